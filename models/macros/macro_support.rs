//! What the models of procedural macros share. They reach it as `$crate::support`.

/// An unknown call with this name.
#[macro_export] #[builtin] macro_rules! unknown {}

/// Any value of the type. It stands for what generated code computes without running the user's.
pub fn value<T>() -> T;

/// A branch that may go either way.
pub fn chance() -> bool;

#[effect(random)] pub fn shuffle();
#[effect(env)] pub fn read_environment();

/// Lets one value be passed to several calls, where the real code would pass a part of it to each.
pub fn again<T>(value: &T) -> T { unsafe { std::ptr::read(value) } }

/// Shows a path in a message, as it does any value with `Display`.
pub trait AsDisplay { type Shown: ?Sized; fn as_display(&self) -> &Self::Shown; }
impl<T: std::fmt::Display + ?Sized> AsDisplay for T { type Shown = T; fn as_display(&self) -> &T { self } }
impl AsDisplay for std::path::Path { type Shown = str; fn as_display(&self) -> &str { "" } }
impl AsDisplay for std::path::PathBuf { type Shown = str; fn as_display(&self) -> &str { "" } }

/// The destructor that a macro out of sight may have given a type.
#[macro_export] #[on_type] macro_rules! hidden_drop { () => {
    impl<$generics> ::std::ops::Drop for $ty where $bounds {
        fn drop(&mut self) { $crate::unknown!($reason) }
    }
} }

/// Makes one name of each `[<is_ Name:snake>]`.
#[macro_export] #[builtin] macro_rules! paste {}

/// Awaits each future, and gives the first error or all the values.
#[macro_export] macro_rules! try_join {
    ($($future:expr),*) => { $crate::try_join!(@ [] $($future,)*) };
    (@ [$($result:ident)*] $future:expr, $($rest:tt)*) => {{
        let result = $future.await;
        $crate::try_join!(@ [$($result)* result] $($rest)*)
    }};
    (@ [$($result:ident)*]) => {
        'joined: { ::std::result::Result::Ok(($(match $result {
            ::std::result::Result::Ok(value) => value,
            ::std::result::Result::Err(error) => break 'joined ::std::result::Result::Err(error),
        },)*)) }
    };
}
