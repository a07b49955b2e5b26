//! `once_cell`: write-once cells and lazy values, which behave as std's do.
//! Versions: 1

macro_rules! cells {
    ($($module:ident)*) => {$(
        pub mod $module {
            use std::fmt::{self, Debug, Formatter};
            use std::ops::{Deref, DerefMut};

            #[cell] pub struct OnceCell<T>(T);
            impl<T> OnceCell<T> {
                pub fn new() -> OnceCell<T>;
                pub fn with_value(value: T) -> OnceCell<T>;
                #[reads(self)] pub fn get(&self) -> Option<&T>;
                #[writes()] pub fn get_mut(&mut self) -> Option<&mut T>;
                #[writes(self)] pub fn set(&self, value: T) -> Result<(), T>;
                #[reads(self)] #[writes(self)] pub fn try_insert(&self, value: T) -> Result<&T, (&T, T)>;
                #[once(self)] pub fn get_or_init<F: FnOnce() -> T>(&self, f: F) -> &T;
                #[once(self)] pub fn get_or_try_init<F: FnOnce() -> Result<T, E>, E>(&self, f: F) -> Result<&T, E>;
                pub fn take(&mut self) -> Option<T>;
                pub fn into_inner(self) -> Option<T>;
            }
            impl<T> Default for OnceCell<T> { fn default() -> Self; }
            impl<T> From<T> for OnceCell<T> { fn from(value: T) -> Self; }
            impl<T: Clone> Clone for OnceCell<T> { #[reads(self)] fn clone(&self) -> Self; }
            impl<T: Debug> Debug for OnceCell<T> { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
            impl<T: PartialEq> PartialEq for OnceCell<T> { #[reads(self, other)] fn eq(&self, other: &Self) -> bool; }
            impl<T: Eq> Eq for OnceCell<T> {}

            #[lazy] pub struct Lazy<T, F = fn() -> T>(T, F);
            impl<T, F: FnOnce() -> T> Lazy<T, F> {
                #[drops(F)] pub fn new(init: F) -> Lazy<T, F>;
                #[calls()] #[once(this)] pub fn force(this: &Lazy<T, F>) -> &T;
                #[calls()] #[writes()] #[once(this)] pub fn force_mut(this: &mut Lazy<T, F>) -> &mut T;
                #[calls()] #[reads(this)] pub fn get(this: &Lazy<T, F>) -> Option<&T>;
                #[calls()] #[writes()] pub fn get_mut(this: &mut Lazy<T, F>) -> Option<&mut T>;
                #[calls()] pub fn into_value(this: Lazy<T, F>) -> Result<T, F>;
            }
            impl<T, F: FnOnce() -> T> Deref for Lazy<T, F> { type Target = T; #[calls()] #[once(self)] fn deref(&self) -> &T; }
            impl<T, F: FnOnce() -> T> DerefMut for Lazy<T, F> { #[calls()] #[writes()] #[once(self)] fn deref_mut(&mut self) -> &mut T; }
            impl<T: Default> Default for Lazy<T> { fn default() -> Self; }
            impl<T: Debug, F> Debug for Lazy<T, F> { #[reads(self)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        }
    )*};
}
cells!(sync unsync);
impl<T> sync::OnceCell<T> {
    #[effect(thread)] #[reads(self)] #[hazard(blocks)] pub fn wait(&self) -> &T;
    #[reads(self)] pub unsafe fn get_unchecked(&self) -> &T;
}

pub mod race {
    #[cell] pub struct OnceBox<T>(Box<T>);
    impl<T> OnceBox<T> {
        pub fn new() -> Self;
        #[reads(self)] pub fn get(&self) -> Option<&T>;
        #[writes(self)] pub fn set(&self, value: Box<T>) -> Result<(), Box<T>>;
        #[once(self)] pub fn get_or_init<F: FnOnce() -> Box<T>>(&self, f: F) -> &T;
        #[once(self)] pub fn get_or_try_init<F: FnOnce() -> Result<Box<T>, E>, E>(&self, f: F) -> Result<&T, E>;
    }
    #[cell] pub struct OnceBool(bool);
    impl OnceBool {
        pub fn new() -> Self;
        #[reads(self)] pub fn get(&self) -> Option<bool>;
        #[writes(self)] pub fn set(&self, value: bool) -> Result<(), ()>;
        #[once(self)] pub fn get_or_init<F: FnOnce() -> bool>(&self, f: F) -> bool;
    }
}
