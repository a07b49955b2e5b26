//! The iterator traits, their adaptors and sources, and iteration over ranges.

use crate::cmp::Ordering;
use crate::ops::{Range, RangeFrom, RangeInclusive, Try};

#[steps] pub trait Iterator {
    type Item;
    fn next(&mut self) -> Option<Self::Item>;
    #[calls()] fn size_hint(&self) -> (usize, Option<usize>);
    fn by_ref(&mut self) -> &mut Self where Self: Sized { self }

    #[calls()] #[drops(Item)] #[panics] fn step_by(self, step: usize) -> StepBy<Self> where Self: Sized;
    #[calls(U)] fn chain<U: IntoIterator<Item = Self::Item>>(self, other: U) -> Chain<Self, U::IntoIter> where Self: Sized;
    #[calls(U)] fn zip<U: IntoIterator>(self, other: U) -> Zip<Self, U::IntoIter> where Self: Sized;
    #[calls(F)] fn map<B, F: FnMut(Self::Item) -> B>(self, f: F) -> Map<Self, F> where Self: Sized;
    #[calls(P)] #[drops(Item)] fn filter<P: FnMut(&Self::Item) -> bool>(self, predicate: P) -> Filter<Self, P> where Self: Sized;
    #[calls(F)] fn filter_map<B, F: FnMut(Self::Item) -> Option<B>>(self, f: F) -> FilterMap<Self, F> where Self: Sized;
    #[calls()] fn enumerate(self) -> Enumerate<Self> where Self: Sized;
    #[calls()] fn peekable(self) -> Peekable<Self> where Self: Sized;
    #[calls(P)] #[drops(Item)] fn skip_while<P: FnMut(&Self::Item) -> bool>(self, predicate: P) -> SkipWhile<Self, P> where Self: Sized;
    #[calls(P)] #[drops(Item)] fn take_while<P: FnMut(&Self::Item) -> bool>(self, predicate: P) -> TakeWhile<Self, P> where Self: Sized;
    #[calls(P)] fn map_while<B, P: FnMut(Self::Item) -> Option<B>>(self, predicate: P) -> MapWhile<Self, P> where Self: Sized;
    #[calls()] #[drops(Item)] fn skip(self, n: usize) -> Skip<Self> where Self: Sized;
    #[calls()] fn take(self, n: usize) -> Take<Self> where Self: Sized;
    #[calls(F)] fn scan<St, B, F: FnMut(&mut St, Self::Item) -> Option<B>>(self, state: St, f: F) -> Scan<Self, St, F> where Self: Sized;
    #[calls(F)] fn flat_map<U: IntoIterator, F: FnMut(Self::Item) -> U>(self, f: F) -> FlatMap<Self, U, F> where Self: Sized;
    #[calls()] fn flatten(self) -> Flatten<Self> where Self: Sized, Self::Item: IntoIterator;
    #[calls()] fn fuse(self) -> Fuse<Self> where Self: Sized;
    #[calls(F)] fn inspect<F: FnMut(&Self::Item)>(self, f: F) -> Inspect<Self, F> where Self: Sized;
    #[calls()] fn rev(self) -> Rev<Self> where Self: Sized + DoubleEndedIterator;
    #[calls()] fn copied<'a, T: Copy + 'a>(self) -> Copied<Self> where Self: Sized + Iterator<Item = &'a T>;
    #[calls()] fn cloned<'a, T: Clone + 'a>(self) -> Cloned<Self> where Self: Sized + Iterator<Item = &'a T>;
    fn cycle(self) -> Cycle<Self> where Self: Sized + Clone;

    #[drops(Self, Item)] fn count(self) -> usize where Self: Sized;
    #[drops(Self, Item)] fn last(self) -> Option<Self::Item> where Self: Sized;
    #[drops(Item)] fn nth(&mut self, n: usize) -> Option<Self::Item>;
    #[drops(Self, F)] fn for_each<F: FnMut(Self::Item)>(self, f: F) where Self: Sized;
    fn collect<B: FromIterator<Self::Item>>(self) -> B where Self: Sized { B::from_iter(self) }
    #[drops(Self, F)] fn partition<B: Default + Extend<Self::Item>, F: FnMut(&Self::Item) -> bool>(self, f: F) -> (B, B) where Self: Sized;
    #[drops(Self)] fn unzip<A, B, FromA: Default + Extend<A>, FromB: Default + Extend<B>>(self) -> (FromA, FromB) where Self: Sized + Iterator<Item = (A, B)>;
    #[drops(F)] fn try_fold<B, F: FnMut(B, Self::Item) -> R, R: Try<Output = B>>(&mut self, init: B, f: F) -> R where Self: Sized;
    fn try_for_each<F: FnMut(Self::Item) -> R, R: Try<Output = ()>>(&mut self, f: F) -> R where Self: Sized;
    #[drops(Self, F)] fn fold<B, F: FnMut(B, Self::Item) -> B>(self, init: B, f: F) -> B where Self: Sized;
    #[drops(Self, F)] fn reduce<F: FnMut(Self::Item, Self::Item) -> Self::Item>(self, f: F) -> Option<Self::Item> where Self: Sized;
    fn all<F: FnMut(Self::Item) -> bool>(&mut self, f: F) -> bool where Self: Sized;
    fn any<F: FnMut(Self::Item) -> bool>(&mut self, f: F) -> bool where Self: Sized;
    #[drops(P, Item)] fn find<P: FnMut(&Self::Item) -> bool>(&mut self, predicate: P) -> Option<Self::Item> where Self: Sized;
    fn find_map<B, F: FnMut(Self::Item) -> Option<B>>(&mut self, f: F) -> Option<B> where Self: Sized;
    fn position<P: FnMut(Self::Item) -> bool>(&mut self, predicate: P) -> Option<usize> where Self: Sized;
    fn rposition<P: FnMut(Self::Item) -> bool>(&mut self, predicate: P) -> Option<usize> where Self: Sized + ExactSizeIterator + DoubleEndedIterator;
    #[drops(Self, Item)] fn max(self) -> Option<Self::Item> where Self: Sized, Self::Item: Ord;
    #[drops(Self, Item)] fn min(self) -> Option<Self::Item> where Self: Sized, Self::Item: Ord;
    #[drops(Self, B, F, Item)] fn max_by_key<B: Ord, F: FnMut(&Self::Item) -> B>(self, f: F) -> Option<Self::Item> where Self: Sized;
    #[drops(Self, B, F, Item)] fn min_by_key<B: Ord, F: FnMut(&Self::Item) -> B>(self, f: F) -> Option<Self::Item> where Self: Sized;
    #[drops(Self, F, Item)] fn max_by<F: FnMut(&Self::Item, &Self::Item) -> Ordering>(self, compare: F) -> Option<Self::Item> where Self: Sized;
    #[drops(Self, F, Item)] fn min_by<F: FnMut(&Self::Item, &Self::Item) -> Ordering>(self, compare: F) -> Option<Self::Item> where Self: Sized;
    fn sum<S: Sum<Self::Item>>(self) -> S where Self: Sized { S::sum(self) }
    fn product<P: Product<Self::Item>>(self) -> P where Self: Sized { P::product(self) }
    fn cmp<I: IntoIterator<Item = Self::Item>>(self, other: I) -> Ordering where Self: Sized, Self::Item: Ord;
    fn partial_cmp<I: IntoIterator>(self, other: I) -> Option<Ordering> where Self: Sized, Self::Item: PartialOrd<I::Item>;
    fn eq<I: IntoIterator>(self, other: I) -> bool where Self: Sized, Self::Item: PartialEq<I::Item>;
    fn ne<I: IntoIterator>(self, other: I) -> bool where Self: Sized, Self::Item: PartialEq<I::Item>;
    fn lt<I: IntoIterator>(self, other: I) -> bool where Self: Sized, Self::Item: PartialOrd<I::Item>;
    fn le<I: IntoIterator>(self, other: I) -> bool where Self: Sized, Self::Item: PartialOrd<I::Item>;
    fn gt<I: IntoIterator>(self, other: I) -> bool where Self: Sized, Self::Item: PartialOrd<I::Item>;
    fn ge<I: IntoIterator>(self, other: I) -> bool where Self: Sized, Self::Item: PartialOrd<I::Item>;
    fn is_sorted(self) -> bool where Self: Sized, Self::Item: PartialOrd;
    fn is_sorted_by<F: FnMut(&Self::Item, &Self::Item) -> bool>(self, compare: F) -> bool where Self: Sized;
    #[drops(Self, F, K)] fn is_sorted_by_key<F: FnMut(Self::Item) -> K, K: PartialOrd>(self, f: F) -> bool where Self: Sized;
}
#[steps] pub trait DoubleEndedIterator: Iterator {
    fn next_back(&mut self) -> Option<Self::Item>;
    #[drops(Item)] fn nth_back(&mut self, n: usize) -> Option<Self::Item>;
    #[drops(F)] fn try_rfold<B, F: FnMut(B, Self::Item) -> R, R: Try<Output = B>>(&mut self, init: B, f: F) -> R where Self: Sized;
    #[drops(Self, F)] fn rfold<B, F: FnMut(B, Self::Item) -> B>(self, init: B, f: F) -> B where Self: Sized;
    #[drops(P, Item)] fn rfind<P: FnMut(&Self::Item) -> bool>(&mut self, predicate: P) -> Option<Self::Item> where Self: Sized;
}
pub trait ExactSizeIterator: Iterator {
    fn len(&self) -> usize { self.size_hint().0 }
}
pub trait FusedIterator: Iterator {}
pub trait IntoIterator {
    type Item;
    type IntoIter: Iterator<Item = Self::Item>;
    fn into_iter(self) -> Self::IntoIter;
}
pub trait FromIterator<A>: Sized {
    fn from_iter<I: IntoIterator<Item = A>>(iter: I) -> Self;
}
pub trait Extend<A> {
    fn extend<I: IntoIterator<Item = A>>(&mut self, iter: I);
}
pub trait Sum<A = Self>: Sized {
    fn sum<I: Iterator<Item = A>>(iter: I) -> Self;
}
pub trait Product<A = Self>: Sized {
    fn product<I: Iterator<Item = A>>(iter: I) -> Self;
}

impl<I: Iterator> IntoIterator for I { type Item = I::Item; type IntoIter = I; #[calls()] fn into_iter(self) -> I; }

// These have bodies because they write to the iterator behind the reference, not to the reference.
impl<I: Iterator + ?Sized> Iterator for &mut I {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> { I::next(&mut **self) }
    fn size_hint(&self) -> (usize, Option<usize>) { I::size_hint(&**self) }
    fn nth(&mut self, n: usize) -> Option<I::Item> { I::nth(&mut **self, n) }
}
impl<I: DoubleEndedIterator + ?Sized> DoubleEndedIterator for &mut I {
    fn next_back(&mut self) -> Option<I::Item> { I::next_back(&mut **self) }
    fn nth_back(&mut self, n: usize) -> Option<I::Item> { I::nth_back(&mut **self, n) }
}
impl<I: ExactSizeIterator + ?Sized> ExactSizeIterator for &mut I { fn len(&self) -> usize { I::len(&**self) } }
impl<I: FusedIterator + ?Sized> FusedIterator for &mut I {}

impl FromIterator<()> for () { fn from_iter<I: IntoIterator<Item = ()>>(iter: I); }
impl Extend<()> for () { #[writes()] fn extend<I: IntoIterator<Item = ()>>(&mut self, iter: I); }
impl<A, B, X: Default + Extend<A>, Y: Default + Extend<B>> FromIterator<(A, B)> for (X, Y) { fn from_iter<I: IntoIterator<Item = (A, B)>>(iter: I) -> Self; }
impl<A, B, C, X: Default + Extend<A>, Y: Default + Extend<B>, Z: Default + Extend<C>> FromIterator<(A, B, C)> for (X, Y, Z) { fn from_iter<I: IntoIterator<Item = (A, B, C)>>(iter: I) -> Self; }
impl<A, B, X: Extend<A>, Y: Extend<B>> Extend<(A, B)> for (X, Y) { fn extend<I: IntoIterator<Item = (A, B)>>(&mut self, iter: I); }
impl<A, B, C, X: Extend<A>, Y: Extend<B>, Z: Extend<C>> Extend<(A, B, C)> for (X, Y, Z) { fn extend<I: IntoIterator<Item = (A, B, C)>>(&mut self, iter: I); }

macro_rules! sums {
    ($($t:ident)*) => {$(
        impl Sum for $t { fn sum<I: Iterator<Item = $t>>(iter: I) -> $t; }
        impl<'a> Sum<&'a $t> for $t { fn sum<I: Iterator<Item = &'a $t>>(iter: I) -> $t; }
        impl Product for $t { fn product<I: Iterator<Item = $t>>(iter: I) -> $t; }
        impl<'a> Product<&'a $t> for $t { fn product<I: Iterator<Item = &'a $t>>(iter: I) -> $t; }
    )*};
}
sums!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64);

// Only std's own types can be stepped over, so a range runs no code of the user's.
#[doc(hidden)] pub trait Step {}
macro_rules! steps {
    ($($t:ty)*) => {$(impl Step for $t {})*};
}
steps!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize char crate::net::Ipv4Addr crate::net::Ipv6Addr);
impl<A: Step> Iterator for Range<A> { type Item = A; #[calls()] fn next(&mut self) -> Option<A>; }
impl<A: Step> Iterator for RangeFrom<A> { type Item = A; #[calls()] fn next(&mut self) -> Option<A>; }
impl<A: Step> Iterator for RangeInclusive<A> { type Item = A; #[calls()] fn next(&mut self) -> Option<A>; }
impl<A: Step> DoubleEndedIterator for Range<A> { #[calls()] fn next_back(&mut self) -> Option<A>; }
impl<A: Step> DoubleEndedIterator for RangeInclusive<A> { #[calls()] fn next_back(&mut self) -> Option<A>; }
impl<A: Step> FusedIterator for Range<A> {}
impl<A: Step> FusedIterator for RangeFrom<A> {}
impl<A: Step> FusedIterator for RangeInclusive<A> {}

#[derive(Clone, Debug)] pub struct Chain<A, B>(A, B);
#[derive(Clone, Debug)] pub struct Cloned<I>(I);
#[derive(Clone, Debug)] pub struct Copied<I>(I);
#[derive(Clone, Debug)] pub struct Cycle<I>(I);
#[derive(Clone, Debug)] pub struct Enumerate<I>(I);
#[derive(Clone)] pub struct Filter<I, P>(I, P);
#[derive(Clone)] pub struct FilterMap<I, F>(I, F);
pub struct FlatMap<I, U: IntoIterator, F>(I, U, F);
pub struct Flatten<I: Iterator>(I, I::Item) where I::Item: IntoIterator;
#[derive(Clone, Debug)] pub struct Fuse<I>(I);
#[derive(Clone)] pub struct Inspect<I, F>(I, F);
#[derive(Clone)] pub struct Map<I, F>(I, F);
#[derive(Clone)] pub struct MapWhile<I, P>(I, P);
pub struct Peekable<I: Iterator>(I, I::Item);
#[derive(Clone, Debug)] pub struct Rev<I>(I);
#[derive(Clone)] pub struct Scan<I, St, F>(I, St, F);
#[derive(Clone, Debug)] pub struct Skip<I>(I);
#[derive(Clone)] pub struct SkipWhile<I, P>(I, P);
#[derive(Clone, Debug)] pub struct StepBy<I>(I);
#[derive(Clone, Debug)] pub struct Take<I>(I);
#[derive(Clone)] pub struct TakeWhile<I, P>(I, P);
#[derive(Clone, Debug)] pub struct Zip<A, B>(A, B);
impl<I: Clone, U: Clone + IntoIterator<IntoIter = J>, J: Clone, F: Clone> Clone for FlatMap<I, U, F> { fn clone(&self) -> Self; }
impl<I: Clone + Iterator<Item = U>, U: IntoIterator<IntoIter = J>, J: Clone + Iterator<Item = U::Item>> Clone for Flatten<I> { fn clone(&self) -> Self; }
impl<I: Clone + Iterator<Item = T>, T: Clone> Clone for Peekable<I> { fn clone(&self) -> Self; }

impl<I: Iterator> Peekable<I> {
    pub fn peek(&mut self) -> Option<&I::Item>;
    pub fn peek_mut(&mut self) -> Option<&mut I::Item>;
    pub fn next_if(&mut self, predicate: impl FnOnce(&I::Item) -> bool) -> Option<I::Item>;
    pub fn next_if_eq<T: ?Sized>(&mut self, expected: &T) -> Option<I::Item> where I::Item: PartialEq<T>;
    pub fn next_if_map<R>(&mut self, f: impl FnOnce(I::Item) -> Result<R, I::Item>) -> Option<R>;
    pub fn next_if_map_mut<R>(&mut self, f: impl FnOnce(&mut I::Item) -> Option<R>) -> Option<R>;
}

// `Item` is what the first type parameter yields. An adaptor that is fused drops what has run out.
// An adaptor's `size_hint` asks the iterators inside it and runs none of its closures.
macro_rules! adaptors {
    ($([$($g:tt)*] $t:ty => $item:ty $(, drops $dropped:tt)?;)*) => {$(
        impl<$($g)*> Iterator for $t {
            type Item = $item;
            $(#[drops $dropped])? fn next(&mut self) -> Option<$item>;
            fn size_hint(&self) -> (usize, Option<usize>) { self.0.size_hint() }
        }
    )*};
}
adaptors! {
    ['a, I: Iterator<Item = &'a T>, T: Clone + 'a] Cloned<I> => T;
    ['a, I: Iterator<Item = &'a T>, T: Copy + 'a] Copied<I> => T;
    [I: Iterator + Clone] Cycle<I> => I::Item, drops(I);
    [I: Iterator] Enumerate<I> => (usize, I::Item);
    [I: Iterator, P: FnMut(&I::Item) -> bool] Filter<I, P> => I::Item, drops(Item);
    [B, I: Iterator, F: FnMut(I::Item) -> Option<B>] FilterMap<I, F> => B;
    [I: Iterator] Fuse<I> => I::Item, drops(I);
    [I: Iterator, F: FnMut(&I::Item)] Inspect<I, F> => I::Item;
    [B, I: Iterator, F: FnMut(I::Item) -> B] Map<I, F> => B;
    [B, I: Iterator, P: FnMut(I::Item) -> Option<B>] MapWhile<I, P> => B;
    [I: Iterator] Peekable<I> => I::Item;
    [I: DoubleEndedIterator] Rev<I> => <I as Iterator>::Item;
    [B, I: Iterator, St, F: FnMut(&mut St, I::Item) -> Option<B>] Scan<I, St, F> => B;
    [I: Iterator] Skip<I> => I::Item, drops(Item);
    [I: Iterator, P: FnMut(&I::Item) -> bool] SkipWhile<I, P> => I::Item, drops(Item);
    [I: Iterator] StepBy<I> => I::Item, drops(Item);
    [I: Iterator] Take<I> => I::Item;
    [I: Iterator, P: FnMut(&I::Item) -> bool] TakeWhile<I, P> => I::Item, drops(Item);
}
macro_rules! joining_adaptors {
    ($([$($g:tt)*] $t:ty => $item:ty $(, drops $dropped:tt)?;)*) => {$(
        impl<$($g)*> Iterator for $t {
            type Item = $item;
            $(#[drops $dropped])? fn next(&mut self) -> Option<$item>;
            fn size_hint(&self) -> (usize, Option<usize>);
        }
    )*};
}
joining_adaptors! {
    [A: Iterator, B: Iterator<Item = A::Item>] Chain<A, B> => A::Item, drops(A, B);
    [I: Iterator, U: IntoIterator, F: FnMut(I::Item) -> U] FlatMap<I, U, F> => U::Item, drops(I, F);
    [I: Iterator<Item = U>, U: IntoIterator] Flatten<I> => U::Item, drops(I);
    [A: Iterator, B: Iterator] Zip<A, B> => (A::Item, B::Item), drops(Item);
}

pub struct Empty<T>(crate::marker::PhantomData<T>);
#[derive(Clone)] pub struct FromFn<F>(F);
#[derive(Clone, Debug)] pub struct Once<T>(T);
#[derive(Clone)] pub struct OnceWith<F>(F);
#[derive(Clone, Debug)] pub struct Repeat<T>(T);
#[derive(Clone, Debug)] pub struct RepeatN<T>(T);
#[derive(Clone, Copy)] pub struct RepeatWith<F>(F);
#[derive(Clone)] pub struct Successors<T, F>(T, F);
impl<T> Clone for Empty<T> { fn clone(&self) -> Self; }
impl<T> Default for Empty<T> { fn default() -> Self; }

pub fn chain<A: IntoIterator, B: IntoIterator<Item = A::Item>>(a: A, b: B) -> Chain<A::IntoIter, B::IntoIter>;
pub fn empty<T>() -> Empty<T>;
pub fn from_fn<T, F: FnMut() -> Option<T>>(f: F) -> FromFn<F>;
pub fn once<T>(value: T) -> Once<T>;
pub fn once_with<T, F: FnOnce() -> T>(f: F) -> OnceWith<F>;
#[calls()] pub fn repeat<T: Clone>(value: T) -> Repeat<T>;
#[calls()] #[drops(T)] pub fn repeat_n<T: Clone>(value: T, count: usize) -> RepeatN<T>;
pub fn repeat_with<T, F: FnMut() -> T>(f: F) -> RepeatWith<F>;
pub fn successors<T, F: FnMut(&T) -> Option<T>>(first: Option<T>, f: F) -> Successors<T, F>;
pub fn zip<A: IntoIterator, B: IntoIterator>(a: A, b: B) -> Zip<A::IntoIter, B::IntoIter>;

impl<T> Iterator for Empty<T> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T, F: FnMut() -> Option<T>> Iterator for FromFn<F> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T> Iterator for Once<T> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T, F: FnOnce() -> T> Iterator for OnceWith<F> { type Item = T; #[drops(F)] fn next(&mut self) -> Option<T>; }
impl<T: Clone> Iterator for Repeat<T> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T: Clone> Iterator for RepeatN<T> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T, F: FnMut() -> T> Iterator for RepeatWith<F> { type Item = T; fn next(&mut self) -> Option<T>; }
impl<T, F: FnMut(&T) -> Option<T>> Iterator for Successors<T, F> { type Item = T; fn next(&mut self) -> Option<T>; }

macro_rules! double_ended {
    ($([$($g:tt)*] $t:ty $(, drops $dropped:tt)?;)*) => {$(
        impl<$($g)*> DoubleEndedIterator for $t { $(#[drops $dropped])? fn next_back(&mut self) -> Option<<Self as Iterator>::Item>; }
    )*};
}
double_ended! {
    [A: DoubleEndedIterator, B: DoubleEndedIterator<Item = A::Item>] Chain<A, B>, drops(A, B);
    ['a, I: DoubleEndedIterator<Item = &'a T>, T: Clone + 'a] Cloned<I>;
    ['a, I: DoubleEndedIterator<Item = &'a T>, T: Copy + 'a] Copied<I>;
    [T] Empty<T>;
    [I: DoubleEndedIterator + ExactSizeIterator] Enumerate<I>;
    [I: DoubleEndedIterator, P: FnMut(&I::Item) -> bool] Filter<I, P>, drops(Item);
    [B, I: DoubleEndedIterator, F: FnMut(I::Item) -> Option<B>] FilterMap<I, F>;
    [I: DoubleEndedIterator, U: IntoIterator<IntoIter = J>, J: DoubleEndedIterator<Item = U::Item>, F: FnMut(I::Item) -> U] FlatMap<I, U, F>, drops(I, F);
    [I: DoubleEndedIterator<Item = U>, U: IntoIterator<IntoIter = J>, J: DoubleEndedIterator<Item = U::Item>] Flatten<I>, drops(I);
    [I: DoubleEndedIterator] Fuse<I>, drops(I);
    [I: DoubleEndedIterator, F: FnMut(&I::Item)] Inspect<I, F>;
    [B, I: DoubleEndedIterator, F: FnMut(I::Item) -> B] Map<I, F>;
    [T] Once<T>;
    [T, F: FnOnce() -> T] OnceWith<F>, drops(F);
    [I: DoubleEndedIterator] Peekable<I>;
    [T: Clone] Repeat<T>;
    [T: Clone] RepeatN<T>;
    [I: DoubleEndedIterator] Rev<I>;
    [I: DoubleEndedIterator + ExactSizeIterator] Skip<I>, drops(Item);
    [I: DoubleEndedIterator + ExactSizeIterator] StepBy<I>, drops(Item);
    [I: DoubleEndedIterator + ExactSizeIterator] Take<I>, drops(Item);
    [A: DoubleEndedIterator + ExactSizeIterator, B: DoubleEndedIterator + ExactSizeIterator] Zip<A, B>, drops(Item);
}

macro_rules! exact_size {
    ($([$($g:tt)*] $t:ty;)*) => {$(impl<$($g)*> ExactSizeIterator for $t {})*};
}
macro_rules! same_len {
    ($([$($g:tt)*] $t:ty;)*) => {$(impl<$($g)*> ExactSizeIterator for $t { fn len(&self) -> usize { self.0.len() } })*};
}
same_len! {
    ['a, I: ExactSizeIterator<Item = &'a T>, T: Clone + 'a] Cloned<I>;
    ['a, I: ExactSizeIterator<Item = &'a T>, T: Copy + 'a] Copied<I>;
    [I: ExactSizeIterator] Enumerate<I>;
    [I: ExactSizeIterator] Fuse<I>;
    [I: ExactSizeIterator, F: FnMut(&I::Item)] Inspect<I, F>;
    [B, I: ExactSizeIterator, F: FnMut(I::Item) -> B] Map<I, F>;
    [I: ExactSizeIterator + DoubleEndedIterator] Rev<I>;
}
exact_size! {
    [T] Empty<T>;
    [T] Once<T>;
    [T, F: FnOnce() -> T] OnceWith<F>;
    [I: ExactSizeIterator] Peekable<I>;
    [T: Clone] RepeatN<T>;
    [I: ExactSizeIterator] Skip<I>;
    [I: ExactSizeIterator] StepBy<I>;
    [I: ExactSizeIterator] Take<I>;
    [A: ExactSizeIterator, B: ExactSizeIterator] Zip<A, B>;
}
macro_rules! exact_ranges {
    ($range:ident: $($t:ident)*) => {$(impl ExactSizeIterator for $range<$t> {})*};
}
exact_ranges!(Range: i8 i16 i32 isize u8 u16 u32 usize);
exact_ranges!(RangeInclusive: i8 i16 u8 u16);

macro_rules! fused {
    ($([$($g:tt)*] $t:ty;)*) => {$(impl<$($g)*> FusedIterator for $t {})*};
}
fused! {
    [A: FusedIterator, B: FusedIterator<Item = A::Item>] Chain<A, B>;
    ['a, I: FusedIterator<Item = &'a T>, T: Clone + 'a] Cloned<I>;
    ['a, I: FusedIterator<Item = &'a T>, T: Copy + 'a] Copied<I>;
    [I: Iterator + Clone] Cycle<I>;
    [T] Empty<T>;
    [I: FusedIterator] Enumerate<I>;
    [I: FusedIterator, P: FnMut(&I::Item) -> bool] Filter<I, P>;
    [B, I: FusedIterator, F: FnMut(I::Item) -> Option<B>] FilterMap<I, F>;
    [I: FusedIterator, U: IntoIterator, F: FnMut(I::Item) -> U] FlatMap<I, U, F>;
    [I: FusedIterator<Item = U>, U: IntoIterator] Flatten<I>;
    [I: Iterator] Fuse<I>;
    [I: FusedIterator, F: FnMut(&I::Item)] Inspect<I, F>;
    [B, I: FusedIterator, F: FnMut(I::Item) -> B] Map<I, F>;
    [T] Once<T>;
    [T, F: FnOnce() -> T] OnceWith<F>;
    [I: FusedIterator] Peekable<I>;
    [T: Clone] Repeat<T>;
    [T: Clone] RepeatN<T>;
    [T, F: FnMut() -> T] RepeatWith<F>;
    [I: FusedIterator + DoubleEndedIterator] Rev<I>;
    [I: FusedIterator] Skip<I>;
    [I: FusedIterator, P: FnMut(&I::Item) -> bool] SkipWhile<I, P>;
    [T, F: FnMut(&T) -> Option<T>] Successors<T, F>;
    [I: FusedIterator] Take<I>;
    [I: FusedIterator, P: FnMut(&I::Item) -> bool] TakeWhile<I, P>;
    [A: FusedIterator, B: FusedIterator] Zip<A, B>;
}
