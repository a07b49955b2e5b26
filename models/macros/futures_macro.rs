//! What futures' `join!` and `select!` expand to. Each future runs here to its end, one after another.

#[macro_export] macro_rules! join_internal { ($($future:expr),* $(,)?) => { ($($future.await,)*) }; }
#[macro_export] macro_rules! try_join_internal { ($($future:expr),* $(,)?) => { $crate::support::try_join!($($future),*) }; }
#[macro_export] macro_rules! select_biased_internal { ($($branches:tt)*) => { $crate::branches!([] [] $($branches)*) }; }
#[macro_export] macro_rules! select_internal {
    ($($branches:tt)*) => {{ $crate::support::shuffle(); $crate::branches!([] [] $($branches)*) }};
}

macro_rules! branches {
    ($done:tt $others:tt , $($rest:tt)*) => { $crate::branches!($done $others $($rest)*) };
    ([$([$value:ident $pattern:tt $handler:tt])*] [$($other:tt)*]) => {
        $(if $crate::support::chance() { let $pattern = $value; $handler } else)*
        $(if $crate::support::chance() { $other } else)* { ::std::panic!() }
    };
    ($done:tt [$($other:tt)*] $keyword:ident => $handler:block $($rest:tt)*) => { $crate::branches!($done [$($other)* $handler] $($rest)*) };
    ($done:tt [$($other:tt)*] $keyword:ident => $handler:expr $(, $($rest:tt)*)?) => {
        $crate::branches!($done [$($other)* ($handler)] $($($rest)*)?)
    };
    // A future that is named is borrowed.
    ($done:tt $others:tt $pattern:pat = $future:ident => $($rest:tt)*) => { $crate::branches!($done $others $pattern = &mut $future => $($rest)*) };
    ($done:tt $others:tt $pattern:pat = $future:expr => $handler:block $($rest:tt)*) => {
        $crate::branch!($done $others ($pattern) ($future) $handler $($rest)*)
    };
    ($done:tt $others:tt $pattern:pat = $future:expr => $handler:expr $(, $($rest:tt)*)?) => {
        $crate::branch!($done $others ($pattern) ($future) ($handler) $($($rest)*)?)
    };
}

macro_rules! branch {
    ([$($done:tt)*] $others:tt $pattern:tt $future:tt $handler:tt $($rest:tt)*) => {{
        let value = if $crate::support::chance() { $future.await } else { $crate::support::value() };
        $crate::branches!([$($done)* [value $pattern $handler]] $others $($rest)*)
    }};
}
