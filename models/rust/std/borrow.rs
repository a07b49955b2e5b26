//! Borrowed and owned forms of one value, and `Cow`.

use crate::cmp::Ordering;
use crate::fmt::{self, Debug, Display, Formatter};
use crate::hash::{Hash, Hasher};
use crate::ops::Deref;

pub trait Borrow<Borrowed: ?Sized> {
    fn borrow(&self) -> &Borrowed;
}
pub trait BorrowMut<Borrowed: ?Sized>: Borrow<Borrowed> {
    #[writes()] fn borrow_mut(&mut self) -> &mut Borrowed;
}
pub trait ToOwned {
    type Owned: Borrow<Self>;
    fn to_owned(&self) -> Self::Owned;
    fn clone_into(&self, target: &mut Self::Owned);
}

impl<T: ?Sized> Borrow<T> for T { fn borrow(&self) -> &T; }
impl<T: ?Sized> Borrow<T> for &T { fn borrow(&self) -> &T; }
impl<T: ?Sized> Borrow<T> for &mut T { fn borrow(&self) -> &T; }
impl<T: ?Sized> BorrowMut<T> for T { #[writes()] fn borrow_mut(&mut self) -> &mut T; }
impl<T: ?Sized> BorrowMut<T> for &mut T { #[writes()] fn borrow_mut(&mut self) -> &mut T; }
impl<T: Clone> ToOwned for T {
    type Owned = T;
    fn to_owned(&self) -> T;
    #[drops(T)] fn clone_into(&self, target: &mut T);
}

pub enum Cow<'a, B: ToOwned + ?Sized + 'a> { Borrowed(&'a B), Owned(<B as ToOwned>::Owned) }
impl<'a, B: ToOwned + ?Sized> Cow<'a, B> {
    pub fn into_owned(self) -> <B as ToOwned>::Owned;
    #[hazard(allocates)] pub fn to_mut(&mut self) -> &mut <B as ToOwned>::Owned;
}
impl<'a, B: ToOwned + ?Sized> Deref for Cow<'a, B> { type Target = B; fn deref(&self) -> &B { match self { Cow::Borrowed(it) => it, Cow::Owned(it) => Borrow::<B>::borrow(it) } } }
impl<'a, B: ToOwned + ?Sized> AsRef<B> for Cow<'a, B> { fn as_ref(&self) -> &B { Deref::deref(self) } }
impl<'a, B: ToOwned + ?Sized> Borrow<B> for Cow<'a, B> { fn borrow(&self) -> &B { Deref::deref(self) } }
impl<'a, B: ToOwned + ?Sized> Clone for Cow<'a, B> { fn clone(&self) -> Self; }
impl<'a, B: ToOwned<Owned = O> + ?Sized, O: Default> Default for Cow<'a, B> { #[calls(O)] fn default() -> Self; }
impl<'a, 'b, B: PartialEq<C> + ToOwned + ?Sized, C: ToOwned + ?Sized> PartialEq<Cow<'b, C>> for Cow<'a, B> { fn eq(&self, other: &Cow<'b, C>) -> bool { <B as PartialEq<C>>::eq(Deref::deref(self), Deref::deref(other)) } }
impl<'a, B: Eq + ToOwned + ?Sized> Eq for Cow<'a, B> {}
impl<'a, B: PartialOrd + ToOwned + ?Sized> PartialOrd for Cow<'a, B> { fn partial_cmp(&self, other: &Self) -> Option<Ordering>; }
impl<'a, B: Ord + ToOwned + ?Sized> Ord for Cow<'a, B> { fn cmp(&self, other: &Self) -> Ordering; }
impl<'a, B: Hash + ToOwned + ?Sized> Hash for Cow<'a, B> { fn hash<H: Hasher>(&self, state: &mut H); }
impl<'a, B: Debug + ToOwned<Owned = O> + ?Sized, O: Debug> Debug for Cow<'a, B> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<'a, B: Display + ToOwned<Owned = O> + ?Sized, O: Display> Display for Cow<'a, B> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
