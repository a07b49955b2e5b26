//! The `Error` trait and boxed errors.
use crate::borrow::Cow;
use crate::fmt::{Debug, Display};
use crate::sync::Arc;

#[wraps] pub trait Error: Debug + Display {
    #[calls()] #[inert] fn source(&self) -> Option<&(dyn Error + 'static)>;
    #[calls()] fn description(&self) -> &str;
    fn cause(&self) -> Option<&dyn Error>;
}
impl<'a, T: Error + ?Sized> Error for &'a T { fn source(&self) -> Option<&(dyn Error + 'static)>; }
impl<T: Error> Error for Box<T> { fn source(&self) -> Option<&(dyn Error + 'static)>; }
impl<T: Error + ?Sized> Error for Arc<T> { fn source(&self) -> Option<&(dyn Error + 'static)>; }

// Auto traits hold for every type, so these also serve `dyn Error + Send + Sync`.
impl dyn Error {
    #[calls()] pub fn is<T: Error + 'static>(&self) -> bool;
    #[calls()] pub fn downcast_ref<T: Error + 'static>(&self) -> Option<&T>;
    #[calls()] #[writes()] pub fn downcast_mut<T: Error + 'static>(&mut self) -> Option<&mut T>;
    #[calls()] pub fn downcast<T: Error + 'static>(self: Box<Self>) -> Result<Box<T>, Box<dyn Error>>;
}
impl<'a, E: Error + 'a> From<E> for Box<dyn Error + 'a> { fn from(err: E) -> Self { Box::new(err) } }
impl<'a> From<&str> for Box<dyn Error + 'a> { fn from(err: &str) -> Self { Box::new(Message(String::from(err))) } }
impl<'a> From<String> for Box<dyn Error + 'a> { fn from(err: String) -> Self { Box::new(Message(err)) } }
impl<'a, 'b> From<Cow<'b, str>> for Box<dyn Error + 'a> { fn from(err: Cow<'b, str>) -> Self { Box::new(Message(err.into_owned())) } }

#[doc(hidden)] #[derive(Debug)] pub struct Message(String);
#[doc(hidden)] impl Display for Message { fn fmt(&self, f: &mut crate::fmt::Formatter<'_>) -> crate::fmt::Result; }
#[doc(hidden)] impl Error for Message {}
