//! Explicit duplication.

pub trait Clone: Sized {
    fn clone(&self) -> Self;
    #[drops(Self)] fn clone_from(&mut self, source: &Self);
}
