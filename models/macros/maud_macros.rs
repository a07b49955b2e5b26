//! maud's `html!`: the splices, the toggles and the control flow of a template. Its text has no effect.

#[macro_export] macro_rules! html {
    ($($markup:tt)*) => {{
        let mut out = ::std::string::String::new();
        $crate::markup!(out $($markup)*);
        $crate::maud::PreEscaped(out)
    }};
}

macro_rules! markup {
    ($out:tt) => {};
    ($out:tt @let $pattern:pat_param $(: $ty:ty)? = $value:expr; $($rest:tt)*) => {
        let $pattern $(: $ty)? = $value;
        $crate::markup!($out $($rest)*)
    };
    ($out:tt @ $($rest:tt)*) => { $crate::header!($out [] [] $($rest)*) };
    ($out:tt ($($splice:tt)*) $($rest:tt)*) => { $crate::render!($out ($($splice)*)); $crate::markup!($out $($rest)*) };
    ($out:tt = [$($optional:tt)*] $($rest:tt)*) => {
        if let ::std::option::Option::Some(value) = ($($optional)*) { $crate::render!($out value); }
        $crate::markup!($out $($rest)*)
    };
    ($out:tt [$($toggle:tt)*] $($rest:tt)*) => { let _ = ($($toggle)*); $crate::markup!($out $($rest)*) };
    ($out:tt { $($inside:tt)* } $($rest:tt)*) => { { $crate::markup!($out $($inside)*); } $crate::markup!($out $($rest)*) };
    ($out:tt $name:ident = $text:literal $($rest:tt)*) => { $crate::markup!($out $($rest)*) };
    ($out:tt $text:tt $($rest:tt)*) => { $crate::markup!($out $($rest)*) };
}

/// Gathers the tokens of `@if`, `@for`, `@while` or `@match` up to its braces.
macro_rules! header {
    ($out:tt [] [match $($subject:tt)*] { $($arms:tt)* } $($rest:tt)*) => {
        $crate::arms!($out [$($subject)*] [] $($arms)*);
        $crate::markup!($out $($rest)*)
    };
    // These braces are a pattern's.
    ($out:tt $done:tt [$($head:tt)*] { $($fields:tt)* } = $($rest:tt)*) => { $crate::header!($out $done [$($head)* { $($fields)* } =] $($rest)*) };
    ($out:tt [$($done:tt)*] [$($head:tt)*] { $($inside:tt)* } @else $($rest:tt)*) => {
        $crate::header!($out [$($done)* $($head)* { $crate::markup!($out $($inside)*); } else] [] $($rest)*)
    };
    ($out:tt [$($done:tt)*] [$($head:tt)*] { $($inside:tt)* } $($rest:tt)*) => {
        $($done)* $($head)* { $crate::markup!($out $($inside)*); }
        $crate::markup!($out $($rest)*)
    };
    ($out:tt $done:tt [$($head:tt)*] $next:tt $($rest:tt)*) => { $crate::header!($out $done [$($head)* $next] $($rest)*) };
}

macro_rules! arms {
    ($out:tt [$($subject:tt)*] [$($done:tt)*]) => { match $($subject)* { $($done)* } };
    ($out:tt $subject:tt $done:tt , $($rest:tt)*) => { $crate::arms!($out $subject $done $($rest)*) };
    ($out:tt $subject:tt [$($done:tt)*] $pattern:pat $(if $guard:expr)? => $markup:tt $($rest:tt)*) => {
        $crate::arms!($out $subject [$($done)* $pattern $(if $guard)? => { $crate::markup!($out $markup); }] $($rest)*)
    };
}

macro_rules! render { ($out:tt $value:tt) => { $crate::maud::macro_private::render_to!(&$value, &mut $out) }; }
