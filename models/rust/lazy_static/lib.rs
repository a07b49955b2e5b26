//! `lazy_static!`: each entry becomes a static of a lazy type.
//! Versions: 1

#[macro_export] macro_rules! lazy_static {
    ($($(#[$attribute:meta])* $visibility:vis static ref $NAME:ident : $Type:ty = $init:expr;)*) => {$(
        $(#[$attribute])* $visibility static $NAME: $crate::Lazy<$Type> = $crate::Lazy::<$Type>::new(|| $init);
    )*};
}

#[doc(hidden)] #[lazy] pub struct Lazy<T>(T);
#[doc(hidden)] impl<T> Lazy<T> { pub fn new<F: FnOnce() -> T>(init: F) -> Lazy<T>; }
#[doc(hidden)] impl<T> std::ops::Deref for Lazy<T> { type Target = T; fn deref(&self) -> &T; }
#[doc(hidden)] impl<T> LazyStatic for Lazy<T> {}
pub trait LazyStatic {}
pub fn initialize<T: LazyStatic>(lazy: &T);
