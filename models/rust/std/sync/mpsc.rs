//! Channels. Dropping an end uses the channel too: the other end sees it close.
use crate::error::Error;
use crate::fmt::{self, Debug, Display, Formatter};
use crate::time::Duration;

pub fn channel<T>() -> (Sender<T>, Receiver<T>);
pub fn sync_channel<T>(bound: usize) -> (SyncSender<T>, Receiver<T>);

macro_rules! ends {
    ($($End:ident)*) => {$(
        #[cell] #[shared] pub struct $End<T>(T);
        impl<T> Debug for $End<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<T> Drop for $End<T> { #[channel(self)] #[writes()] fn drop(&mut self); }
    )*};
}
ends!(Sender SyncSender Receiver);
impl<T> Sender<T> { #[channel(self)] pub fn send(&self, t: T) -> Result<(), SendError<T>>; }
impl<T> SyncSender<T> {
    #[channel(self)] #[hazard(blocks)] pub fn send(&self, t: T) -> Result<(), SendError<T>>;
    #[channel(self)] pub fn try_send(&self, t: T) -> Result<(), TrySendError<T>>;
}
impl<T> Clone for Sender<T> { #[hazard(no_alloc)] fn clone(&self) -> Self; }
impl<T> Clone for SyncSender<T> { #[hazard(no_alloc)] fn clone(&self) -> Self; }
impl<T> Receiver<T> {
    #[channel(self)] #[hazard(blocks)] pub fn recv(&self) -> Result<T, RecvError>;
    #[channel(self)] pub fn try_recv(&self) -> Result<T, TryRecvError>;
    #[effect(thread)] #[channel(self)] #[hazard(blocks)] pub fn recv_timeout(&self, timeout: Duration) -> Result<T, RecvTimeoutError>;
    #[channel(self)] pub fn iter(&self) -> Iter<'_, T>;
    #[channel(self)] pub fn try_iter(&self) -> TryIter<'_, T>;
}

pub struct Iter<'a, T: 'a>(&'a Receiver<T>);
pub struct TryIter<'a, T: 'a>(&'a Receiver<T>);
pub struct IntoIter<T>(Receiver<T>);
impl<'a, T> Iterator for Iter<'a, T> { type Item = T; #[channel(self)] #[hazard(blocks)] fn next(&mut self) -> Option<T>; }
impl<'a, T> Iterator for TryIter<'a, T> { type Item = T; #[channel(self)] fn next(&mut self) -> Option<T>; }
impl<T> Iterator for IntoIter<T> { type Item = T; #[channel(self)] #[hazard(blocks)] fn next(&mut self) -> Option<T>; }
impl<'a, T> IntoIterator for &'a Receiver<T> { type Item = T; type IntoIter = Iter<'a, T>; #[channel(self)] fn into_iter(self) -> Iter<'a, T>; }
impl<T> IntoIterator for Receiver<T> { type Item = T; type IntoIter = IntoIter<T>; #[channel(self)] fn into_iter(self) -> IntoIter<T>; }

#[derive(Clone, Copy, PartialEq, Eq)] pub struct SendError<T>(pub T);
#[derive(Clone, Copy, PartialEq, Eq)] pub enum TrySendError<T> { Full(T), Disconnected(T) }
#[derive(Clone, Copy, PartialEq, Eq)] pub struct RecvError;
#[derive(Clone, Copy, PartialEq, Eq)] pub enum TryRecvError { Empty, Disconnected }
#[derive(Clone, Copy, PartialEq, Eq)] pub enum RecvTimeoutError { Timeout, Disconnected }
macro_rules! errors {
    ($($Error:ident $(<$T:ident>)?),*) => {$(
        impl$(<$T>)? Debug for $Error$(<$T>)? { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl$(<$T>)? Display for $Error$(<$T>)? { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl$(<$T>)? Error for $Error$(<$T>)? {}
    )*};
}
errors!(SendError<T>, TrySendError<T>, RecvError, TryRecvError, RecvTimeoutError);
