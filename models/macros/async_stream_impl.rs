//! async-stream's `stream!` and `try_stream!`. In their code, `yield x` calls the variable `__yield`.

use crate::futures_core::Stream;
use std::future::Future;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

#[macro_export] macro_rules! stream_inner {
    ($library:tt $($code:tt)*) => {{
        let __yield = $crate::emit;
        $crate::stream(__yield, async move { $($code)* })
    }};
}

#[macro_export] macro_rules! try_stream_inner {
    ($library:tt $($code:tt)*) => {{
        let __yield = $crate::emit;
        $crate::try_stream(__yield, async move { { $($code)* }; ::std::result::Result::Ok(()) })
    }};
}

fn emit<T>(item: T) { std::mem::forget(item) }

/// An item, which may hold what the code has taken.
#[calls()] #[writes()] fn emitted<T, F>(code: &mut F) -> T;

struct Generator<T, F>(F, PhantomData<T>);

fn stream<T, F: Future<Output = ()>>(emit: impl Fn(T), code: F) -> Generator<T, F> { Generator(code, PhantomData) }

fn try_stream<T, E, F: Future<Output = Result<(), E>>>(emit: impl Fn(T), code: F) -> Generator<Result<T, E>, F> {
    Generator(code, PhantomData)
}

impl<T, F: Future> Stream for Generator<T, F> {
    type Item = T;
    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T>> {
        let code = unsafe { &mut self.get_unchecked_mut().0 };
        let _ = F::poll(unsafe { Pin::new_unchecked(&mut *code) }, context);
        Poll::Ready(emitted(code))
    }
}
