// What the probes use, besides the copies of `spy.rs` and `iterator_spy.rs`.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ffi::{OsStr, OsString};
use std::hash::{BuildHasher, Hash, Hasher};
use std::marker::PhantomData;
use std::mem::forget;
use std::num::{NonZero, Saturating, Wrapping};
use std::ops::{Bound, Deref, DerefMut, RangeBounds};
use std::path::Path;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::{fmt, io};

/// Makes a random value. The impls here are those that a spy or a closure may have to return.
pub trait Make { fn make() -> Self; }

impl Make for () { fn make() {} }
impl Make for bool { fn make() -> bool { roll(2) == 0 } }
impl Make for usize { fn make() -> usize { match roll(7) { 6 => 40, small => small } } }
impl Make for u8 { fn make() -> u8 { match roll(4) { 0 => 0, 1 => 1, 2 => b'a', _ => 200 } } }
impl Make for char { fn make() -> char { match roll(3) { 0 => 'a', 1 => ',', _ => 'é' } } }
impl Make for Ordering { fn make() -> Ordering { roll(3).cmp(&1) } }
impl<T: Make> Make for Option<T> {
    fn make() -> Self { if roll(3) == 0 { None } else { Some(T::make()) } }
}
impl<T: Make, E: Make> Make for Result<T, E> {
    fn make() -> Self { if roll(3) == 0 { Err(E::make()) } else { Ok(T::make()) } }
}
impl<T: Make> Make for Poll<T> {
    fn make() -> Self { if roll(3) == 0 { Poll::Pending } else { Poll::Ready(T::make()) } }
}
impl<A: Make, B: Make> Make for (A, B) { fn make() -> Self { (A::make(), B::make()) } }
impl<T: Make> Make for &T { fn make() -> Self { Box::leak(Box::new(T::make())) } }
impl<T: Make> Make for &mut T { fn make() -> Self { Box::leak(Box::new(T::make())) } }

fn make<T: Make>() -> T {
    T::make()
}

fn one_of<T: Copy>(choices: &[T]) -> T {
    choices[roll(choices.len())]
}

/// Each line gives generics, a type, and how to make one. Type parameters are `Make + 'static`.
macro_rules! makers {
    ($([$($name:ident $(: $first:path $(| $bound:path)*)?),*] $made:ty = $value:expr;)*) => {$(
        impl<$($name: Make + 'static $(+ $first $(+ $bound)*)?),*> Make for $made {
            fn make() -> Self { $value }
        }
    )*};
}

makers! {
    [] i32 = one_of(&[0, 1, -1, 2, 7, 40, i32::MIN, i32::MAX]);
    [] u32 = one_of(&[0, 1, 2, 10, 40, u32::MAX]);
    [] u16 = one_of(&[0, 97, 0xd800]);
    [] u64 = one_of(&[0, 1, 2, 40]);
    [] i64 = one_of(&[0, 1, -1, 40]);
    [] u128 = one_of(&[0, 1, 40]);
    [] isize = one_of(&[0, 1, -1]);
    [] f32 = one_of(&[0.0, -1.5, 2.0, f32::NAN]);
    [] f64 = one_of(&[0.0, -1.5, 2.0, f64::NAN, f64::INFINITY]);
    [] NonZero<u32> = NonZero::new(one_of(&[1, 2, u32::MAX])).unwrap();
    [] NonZero<i32> = NonZero::new(one_of(&[1, -1, i32::MIN])).unwrap();
    [] &str = one_of(&["", "a", "12", "a,B é\n c "]);
    [] &mut str = String::make().leak();
    [] String = <&str>::make().into();
    [] Box<str> = <&str>::make().into();
    [] &OsStr = <&str>::make().as_ref();
    [] OsString = <&str>::make().into();
    [] std::time::Duration = Self::from_millis(u64::make() * 700);
    [] fmt::Error = fmt::Error;
    [A, B, C] (A, B, C) = (make(), make(), make());
    [T] Wrapping<T> = Self(make());
    [T] Saturating<T> = Self(make());
}

/// Steps through the items, and drops none of them.
fn consume(items: impl IntoIterator) {
    for item in items {
        forget(item);
    }
}

impl Copy for Plain {}
impl Drop for First { fn drop(&mut self) { note("First::drop"); } }
impl Drop for Second { fn drop(&mut self) { note("Second::drop"); } }
impl Drop for Third { fn drop(&mut self) { note("Third::drop"); } }
impl Drop for Inner { fn drop(&mut self) { note("Inner::drop"); } }

impl Borrow<Plain> for First {
    fn borrow(&self) -> &Plain {
        note("First::borrow");
        match self.0 { 0 => &Plain(0), 1 => &Plain(1), _ => &Plain(2) }
    }
}

/// What a closure owns.
pub struct Capture;

impl Make for Capture { fn make() -> Capture { Capture } }
impl Drop for Capture { fn drop(&mut self) { note("Capture::drop"); } }

pub struct Handle(Inner);

impl Make for Handle { fn make() -> Handle { Handle(Inner::make()) } }
impl Deref for Handle {
    type Target = Inner;
    fn deref(&self) -> &Inner { note("Handle::deref"); &self.0 }
}
impl DerefMut for Handle {
    fn deref_mut(&mut self) -> &mut Inner { note("Handle::deref_mut"); &mut self.0 }
}

pub struct Bounds<T>(T, T);

impl<T: Make> Make for Bounds<T> { fn make() -> Self { Bounds(T::make(), T::make()) } }
impl<T> Drop for Bounds<T> { fn drop(&mut self) { note("Bounds::drop"); } }
impl<T> RangeBounds<T> for Bounds<T> {
    fn start_bound(&self) -> Bound<&T> { note("Bounds::start_bound"); Bound::Included(&self.0) }
    fn end_bound(&self) -> Bound<&T> { note("Bounds::end_bound"); Bound::Excluded(&self.1) }
}
