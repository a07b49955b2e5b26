//! Run-time type information.
use crate::fmt::{self, Debug, Formatter};

pub trait Any: 'static { fn type_id(&self) -> TypeId; }
impl<T: 'static + ?Sized> Any for T { fn type_id(&self) -> TypeId; }
pub fn type_name<T: ?Sized>() -> &'static str;
pub fn type_name_of_val<T: ?Sized>(val: &T) -> &'static str;

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct TypeId(u128);
impl TypeId { pub fn of<T: ?Sized + 'static>() -> TypeId; }

// Auto traits hold for every type, so these also serve `dyn Any + Send` and `dyn Any + Send + Sync`.
impl dyn Any {
    #[calls()] pub fn is<T: Any>(&self) -> bool;
    #[calls()] pub fn downcast_ref<T: Any>(&self) -> Option<&T>;
    #[calls()] #[writes()] pub fn downcast_mut<T: Any>(&mut self) -> Option<&mut T>;
}
impl Box<dyn Any> { #[calls()] pub fn downcast<T: Any>(self) -> Result<Box<T>, Self>; }
impl Debug for dyn Any { #[calls()] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
