//! tokio's macros that poll several futures at once. Each future runs here to its end, one after another.

#[macro_export] macro_rules! select {
    (biased; $($branches:tt)*) => { $crate::branches!([] $($branches)*) };
    ($($branches:tt)*) => {{ $crate::support::shuffle(); $crate::branches!([] $($branches)*) }};
}

macro_rules! branches {
    ($done:tt , $($rest:tt)*) => { $crate::branches!($done $($rest)*) };
    ($done:tt) => { $crate::branches!($done else => ::std::panic!()) };
    ([$([$value:ident ($($pattern:tt)*) $handler:tt])*] else => $otherwise:expr $(,)?) => {
        $(if let (true, $($pattern)*) = ($crate::support::chance(), $value) { $handler } else)* { $otherwise }
    };
    ($done:tt $pattern:pat = $future:expr $(, if $enabled:expr)? => $handler:block $($rest:tt)*) => {
        $crate::branch!($done ($pattern) ($future) ($($enabled)?) $handler $($rest)*)
    };
    ($done:tt $pattern:pat = $future:expr $(, if $enabled:expr)? => $handler:expr $(, $($rest:tt)*)?) => {
        $crate::branch!($done ($pattern) ($future) ($($enabled)?) ($handler) $($($rest)*)?)
    };
}

macro_rules! branch {
    ([$($done:tt)*] $pattern:tt $future:tt $enabled:tt $handler:tt $($rest:tt)*) => {{
        let _ = $enabled;
        // The future may not finish, so nothing after it is sure to be unreachable.
        let value = if $crate::support::chance() { $future.await } else { $crate::support::value() };
        $crate::branches!([$($done)* [value $pattern $handler]] $($rest)*)
    }};
}

#[macro_export] macro_rules! join {
    (biased; $($futures:tt)*) => { $crate::join!($($futures)*) };
    ($($future:expr),* $(,)?) => { ($($future.await,)*) };
}

#[macro_export] macro_rules! try_join {
    (biased; $($futures:tt)*) => { $crate::try_join!($($futures)*) };
    ($($future:expr),* $(,)?) => { $crate::support::try_join!($($future),*) };
}
