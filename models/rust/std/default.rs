//! Default values.

pub trait Default: Sized {
    fn default() -> Self;
}
