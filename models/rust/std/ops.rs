//! The traits behind operators, calls and drops, and the range types.

macro_rules! binary_operators {
    ($($op:ident $method:ident $assign:ident $assign_method:ident,)*) => {$(
        pub trait $op<Rhs = Self> {
            type Output;
            #[drops()] fn $method(self, rhs: Rhs) -> Self::Output;
        }
        pub trait $assign<Rhs = Self> {
            #[drops()] fn $assign_method(&mut self, rhs: Rhs);
        }
    )*};
}
binary_operators! {
    Add add AddAssign add_assign,
    Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign,
    Rem rem RemAssign rem_assign,
    BitAnd bitand BitAndAssign bitand_assign,
    BitOr bitor BitOrAssign bitor_assign,
    BitXor bitxor BitXorAssign bitxor_assign,
    Shl shl ShlAssign shl_assign,
    Shr shr ShrAssign shr_assign,
}
pub trait Neg { type Output; fn neg(self) -> Self::Output; }
pub trait Not { type Output; fn not(self) -> Self::Output; }

pub trait Deref { type Target: ?Sized; fn deref(&self) -> &Self::Target; }
pub trait DerefMut: Deref { #[writes()] fn deref_mut(&mut self) -> &mut Self::Target; }
impl<T: ?Sized> Deref for &T { type Target = T; fn deref(&self) -> &T; }
impl<T: ?Sized> Deref for &mut T { type Target = T; fn deref(&self) -> &T; }
impl<T: ?Sized> DerefMut for &mut T { #[writes()] fn deref_mut(&mut self) -> &mut T; }

pub trait Index<Idx: ?Sized> { type Output: ?Sized; fn index(&self, index: Idx) -> &Self::Output where Idx: Sized; }
pub trait IndexMut<Idx: ?Sized>: Index<Idx> { #[writes()] fn index_mut(&mut self, index: Idx) -> &mut Self::Output where Idx: Sized; }

pub trait Drop { fn drop(&mut self); }

pub trait FnOnce<Args> { type Output; }
pub trait FnMut<Args>: FnOnce<Args> {}
pub trait Fn<Args>: FnMut<Args> {}
pub trait AsyncFnOnce<Args> { type Output; }
pub trait AsyncFnMut<Args>: AsyncFnOnce<Args> {}
pub trait AsyncFn<Args>: AsyncFnMut<Args> {}

#[doc(hidden)] pub trait Try { type Output; }
impl<T> Try for Option<T> { type Output = T; }
impl<T, E> Try for Result<T, E> { type Output = T; }
impl<B, C> Try for ControlFlow<B, C> { type Output = C; }

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub enum ControlFlow<B, C = ()> { Continue(C), Break(B) }
impl<B, C> ControlFlow<B, C> {
    pub fn is_break(&self) -> bool;
    pub fn is_continue(&self) -> bool;
    #[drops(C)] pub fn break_value(self) -> Option<B>;
    #[drops(B)] pub fn continue_value(self) -> Option<C>;
    #[drops(F)] pub fn map_break<T, F: FnOnce(B) -> T>(self, f: F) -> ControlFlow<T, C>;
    #[drops(F)] pub fn map_continue<T, F: FnOnce(C) -> T>(self, f: F) -> ControlFlow<B, T>;
}

#[derive(Clone, Debug, Default, Hash, PartialEq, Eq)] pub struct Range<Idx> { pub start: Idx, pub end: Idx }
#[derive(Clone, Debug, Hash, PartialEq, Eq)] pub struct RangeFrom<Idx> { pub start: Idx }
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub struct RangeTo<Idx> { pub end: Idx }
#[derive(Clone, Debug, Hash, PartialEq, Eq)] pub struct RangeInclusive<Idx> { start: Idx, end: Idx }
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub struct RangeToInclusive<Idx> { pub end: Idx }
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq)] pub struct RangeFull;

impl<Idx: PartialOrd> Range<Idx> {
    pub fn is_empty(&self) -> bool;
}
impl<Idx> RangeInclusive<Idx> {
    pub fn new(start: Idx, end: Idx) -> Self;
    pub fn start(&self) -> &Idx;
    pub fn end(&self) -> &Idx;
    pub fn into_inner(self) -> (Idx, Idx);
}
impl<Idx: PartialOrd> RangeInclusive<Idx> {
    pub fn is_empty(&self) -> bool;
}

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub enum Bound<T> { Included(T), Excluded(T), Unbounded }
impl<T> Bound<T> {
    pub fn as_ref(&self) -> Bound<&T>;
    #[drops(F)] pub fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Bound<U>;
}
impl<T: Clone> Bound<&T> {
    pub fn cloned(self) -> Bound<T>;
}

pub trait RangeBounds<T: ?Sized> {
    fn start_bound(&self) -> Bound<&T>;
    fn end_bound(&self) -> Bound<&T>;
    fn contains<U: PartialOrd<T> + ?Sized>(&self, item: &U) -> bool where T: PartialOrd<U>;
}
macro_rules! ranges {
    ($($range:ident)*) => {$(
        impl<Idx: PartialOrd> $range<Idx> {
            pub fn contains<U: PartialOrd<Idx> + ?Sized>(&self, item: &U) -> bool where Idx: PartialOrd<U>;
        }
        impl<T> RangeBounds<T> for $range<T> { fn start_bound(&self) -> Bound<&T>; fn end_bound(&self) -> Bound<&T>; }
        impl<T> RangeBounds<T> for $range<&T> { fn start_bound(&self) -> Bound<&T>; fn end_bound(&self) -> Bound<&T>; }
    )*};
}
ranges!(Range RangeFrom RangeTo RangeInclusive RangeToInclusive);
impl<T: ?Sized> RangeBounds<T> for RangeFull { fn start_bound(&self) -> Bound<&T>; fn end_bound(&self) -> Bound<&T>; }
impl<T> RangeBounds<T> for (Bound<T>, Bound<T>) { fn start_bound(&self) -> Bound<&T>; fn end_bound(&self) -> Bound<&T>; }
impl<'a, T: ?Sized + 'a> RangeBounds<T> for (Bound<&'a T>, Bound<&'a T>) { fn start_bound(&self) -> Bound<&T>; fn end_bound(&self) -> Bound<&T>; }
