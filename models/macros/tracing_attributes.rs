//! `#[instrument]`: the function logs a span, with its parameters and the fields that are listed.

#[macro_export] #[on_function] #[skips(skip, skip_all)]
macro_rules! instrument { () => {
    $crate::tracing::info!("");
    $(let _ = ::std::format_args!("{:?}", $parameter);)*
    $($crate::option!(($result) $option);)*
} }

macro_rules! option {
    ($result:tt fields($($fields:tt)*)) => { let _ = $crate::tracing::info_span!("", $($fields)*); };
    ($result:tt parent = $parent:expr) => { let _ = $parent; };
    ($result:tt follows_from = $causes:expr) => { for _ in $causes {} };
    ($result:tt err(Debug $($rest:tt)*)) => { $crate::error!($result "{:?}") };
    ($result:tt err $($rest:tt)*) => { $crate::error!($result "{}") };
    ($result:tt ret(Display $($rest:tt)*)) => { let _ = ::std::format_args!("{}", $crate::support::value::<&$result>()); };
    ($result:tt ret $($rest:tt)*) => { let _ = ::std::format_args!("{:?}", $crate::support::value::<&$result>()); };
    ($($other:tt)*) => {};
}

macro_rules! error {
    ($result:tt $template:tt) => {
        if let ::std::result::Result::Err(error) = $crate::support::value::<&$result>() {
            let _ = ::std::format_args!($template, error);
        }
    };
}
