//! Equality and order.

pub trait PartialEq<Rhs: ?Sized = Self> {
    fn eq(&self, other: &Rhs) -> bool;
    fn ne(&self, other: &Rhs) -> bool;
}
pub trait Eq: PartialEq {}
pub trait PartialOrd<Rhs: ?Sized = Self>: PartialEq<Rhs> {
    fn partial_cmp(&self, other: &Rhs) -> Option<Ordering>;
    fn lt(&self, other: &Rhs) -> bool;
    fn le(&self, other: &Rhs) -> bool;
    fn gt(&self, other: &Rhs) -> bool;
    fn ge(&self, other: &Rhs) -> bool;
}
pub trait Ord: Eq + PartialOrd {
    fn cmp(&self, other: &Self) -> Ordering;
    #[drops(Self)] fn max(self, other: Self) -> Self where Self: Sized;
    #[drops(Self)] fn min(self, other: Self) -> Self where Self: Sized;
    #[drops(Self)] #[panics] fn clamp(self, min: Self, max: Self) -> Self where Self: Sized;
}

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum Ordering { Less, Equal, Greater }
impl Ordering {
    pub fn is_eq(self) -> bool;
    pub fn is_ne(self) -> bool;
    pub fn is_lt(self) -> bool;
    pub fn is_gt(self) -> bool;
    pub fn is_le(self) -> bool;
    pub fn is_ge(self) -> bool;
    pub fn reverse(self) -> Ordering;
    pub fn then(self, other: Ordering) -> Ordering;
    pub fn then_with<F: FnOnce() -> Ordering>(self, f: F) -> Ordering;
}

#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Reverse<T>(pub T);

#[drops(T)] pub fn max<T: Ord>(a: T, b: T) -> T;
#[drops(T)] pub fn min<T: Ord>(a: T, b: T) -> T;
#[drops(T, F)] pub fn max_by<T, F: FnOnce(&T, &T) -> Ordering>(a: T, b: T, compare: F) -> T;
#[drops(T, F)] pub fn min_by<T, F: FnOnce(&T, &T) -> Ordering>(a: T, b: T, compare: F) -> T;
#[drops(T, F, K)] pub fn max_by_key<T, F: FnMut(&T) -> K, K: Ord>(a: T, b: T, key: F) -> T;
#[drops(T, F, K)] pub fn min_by_key<T, F: FnMut(&T) -> K, K: Ord>(a: T, b: T, key: F) -> T;

impl<'a, 'b, A: PartialEq<B> + ?Sized, B: ?Sized> PartialEq<&'b B> for &'a A { fn eq(&self, other: &&'b B) -> bool; }
impl<'a, 'b, A: PartialEq<B> + ?Sized, B: ?Sized> PartialEq<&'b mut B> for &'a A { fn eq(&self, other: &&'b mut B) -> bool; }
impl<'a, 'b, A: PartialEq<B> + ?Sized, B: ?Sized> PartialEq<&'b B> for &'a mut A { fn eq(&self, other: &&'b B) -> bool; }
impl<'a, 'b, A: PartialEq<B> + ?Sized, B: ?Sized> PartialEq<&'b mut B> for &'a mut A { fn eq(&self, other: &&'b mut B) -> bool; }
impl<A: Eq + ?Sized> Eq for &A {}
impl<A: Eq + ?Sized> Eq for &mut A {}
impl<'a, 'b, A: PartialOrd<B> + ?Sized, B: ?Sized> PartialOrd<&'b B> for &'a A { fn partial_cmp(&self, other: &&'b B) -> Option<Ordering>; }
impl<'a, 'b, A: PartialOrd<B> + ?Sized, B: ?Sized> PartialOrd<&'b mut B> for &'a mut A { fn partial_cmp(&self, other: &&'b mut B) -> Option<Ordering>; }
impl<A: Ord + ?Sized> Ord for &A { fn cmp(&self, other: &Self) -> Ordering; }
impl<A: Ord + ?Sized> Ord for &mut A { fn cmp(&self, other: &Self) -> Ordering; }
