//! derive_builder, for a struct without type parameters. With an option that is not read here, the builder stays unknown.

#[macro_export] #[on_type(builder)] #[quoted(default)] #[declares]
macro_rules! Builder { () => { $($crate::support::paste! {
    $crate::read_type! { ([$vis] $name [<$name Builder>] [<$name BuilderError>] [$generics] $([$field ($field_ty) $field_options])*) [&mut] [] $options }
})* } }

/// Gathers how a setter takes the builder, and the options that all fields inherit.
macro_rules! read_type {
    ($all:tt $this:tt $common:tt [pattern = "owned"] $($rest:tt)*) => { $crate::read_type! { $all [] $common $($rest)* } };
    ($all:tt $this:tt $common:tt [pattern = "mutable"] $($rest:tt)*) => { $crate::read_type! { $all $this $common $($rest)* } };
    ($all:tt $this:tt [$($common:tt)*] [setter $words:tt] $($rest:tt)*) => { $crate::read_type! { $all $this [$($common)* [setter $words]] $($rest)* } };
    ($all:tt $this:tt [$($common:tt)*] [default] $($rest:tt)*) => { $crate::read_type! { $all $this [$($common)* [whole_default]] $($rest)* } };
    ($all:tt $this:tt $common:tt [derive $traits:tt] $($rest:tt)*) => { $crate::read_type! { $all $this $common $($rest)* } };
    (([$($vis:tt)*] $name:tt $builder:tt $error:tt [] $([$field:tt $ty:tt $($own:tt)*])*) $this:tt $common:tt) => {
        #[derive(Clone, Debug, Default)] $($vis)* struct $builder { $(pub $field: ::std::option::Option<$ty>,)* }
        #[derive(Debug)] $($vis)* enum $error { UninitializedField(&'static str), ValidationError(::std::string::String) }
        impl ::std::fmt::Display for $error { fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result { f.write_str("") } }
        impl ::std::error::Error for $error {}
        impl $builder {
            $($crate::setter! { $this $field $ty [] [] $common $($own)* })*
            $crate::build! { $this $name $error $common $([$field $ty $($own)*])* }
        }
    };
    ($($other:tt)*) => {};
}

/// Gathers whether the setter converts its value, and whether it wraps it in `Some`.
macro_rules! setter {
    ($this:tt $field:tt $ty:tt $into:tt $strip:tt [$($common:tt)+] $($rest:tt)*) => { $crate::setter! { $this $field $ty $into $strip [] $($common)+ $($rest)* } };
    ($this:tt $field:tt $ty:tt $into:tt $strip:tt [] [setter(into $(, $($words:tt)*)?)] $($rest:tt)*) => {
        $crate::setter! { $this $field $ty [into] $strip [] [setter($($($words)*)?)] $($rest)* }
    };
    ($this:tt $field:tt $ty:tt $into:tt $strip:tt [] [setter(strip_option $(, $($words:tt)*)?)] $($rest:tt)*) => {
        $crate::setter! { $this $field $ty $into [strip] [] [setter($($($words)*)?)] $($rest)* }
    };
    ($this:tt $field:tt $ty:tt $into:tt $strip:tt [] [setter($($other:tt)+)] $($rest:tt)*) => {};
    ($this:tt $field:tt $ty:tt $into:tt $strip:tt [] $option:tt $($rest:tt)*) => { $crate::setter! { $this $field $ty $into $strip [] $($rest)* } };
    ($this:tt $field:tt (Option<$inner:ty>) $into:tt [strip] []) => { $crate::method! { $this $field ($inner) $into (::std::option::Option::Some) } };
    ($this:tt $field:tt $ty:tt $into:tt $strip:tt []) => { $crate::method! { $this $field $ty $into (::std::convert::identity) } };
}

macro_rules! method {
    ([$($this:tt)*] $field:tt $ty:tt [] $wrap:tt) => {
        pub fn $field($($this)* self, value: $ty) -> $($this)* Self { self.$field = ::std::option::Option::Some($wrap(value)); self }
    };
    ([$($this:tt)*] $field:tt $ty:tt [into] $wrap:tt) => {
        pub fn $field($($this)* self, value: impl ::std::convert::Into<$ty>) -> $($this)* Self {
            self.$field = ::std::option::Option::Some($wrap(value.into()));
            self
        }
    };
}

macro_rules! build {
    ([] $name:tt $error:tt $common:tt $([$field:tt $ty:tt $($own:tt)*])*) => {
        pub fn build(self) -> ::std::result::Result<$name, $error> {
            ::std::result::Result::Ok($name { $($field: match self.$field {
                ::std::option::Option::Some(value) => value,
                ::std::option::Option::None => $crate::fallback!($name $field $ty $common $($own)*),
            },)* })
        }
    };
    ([&mut] $name:tt $error:tt $common:tt $([$field:tt $ty:tt $($own:tt)*])*) => {
        pub fn build(&self) -> ::std::result::Result<$name, $error> {
            ::std::result::Result::Ok($name { $($field: match &self.$field {
                ::std::option::Option::Some(value) => <$ty as ::std::clone::Clone>::clone(value),
                ::std::option::Option::None => $crate::fallback!($name $field $ty $common $($own)*),
            },)* })
        }
    };
}

macro_rules! fallback {
    ($name:tt $field:tt $ty:tt [$($common:tt)+] $($own:tt)*) => { $crate::fallback!($name $field $ty [] $($own)* $($common)+) };
    ($name:tt $field:tt $ty:tt [] [default = $value:expr] $($rest:tt)*) => { $value };
    ($name:tt $field:tt $ty:tt [] [default] $($rest:tt)*) => { <$ty as ::std::default::Default>::default() };
    ($name:tt $field:tt $ty:tt [] [whole_default] $($rest:tt)*) => { <$name as ::std::default::Default>::default().$field };
    ($name:tt $field:tt $ty:tt [] [setter(skip)] $($rest:tt)*) => { $crate::fallback!($name $field $ty [] $($rest)* [default]) };
    ($name:tt $field:tt $ty:tt [] [field $how:tt] $($rest:tt)*) => {{ $crate::support::unknown!("derive_builder::Builder"); $crate::support::value() }};
    ($name:tt $field:tt $ty:tt [] $option:tt $($rest:tt)*) => { $crate::fallback!($name $field $ty [] $($rest)*) };
    ($name:tt $field:tt $ty:tt []) => { return ::std::result::Result::Err($crate::support::value()) };
}
