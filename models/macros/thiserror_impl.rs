//! thiserror's derive, and displaydoc's.

#[macro_export] #[on_type(error, from, source)] #[message(error)]
macro_rules! Error { () => {
    impl<$generics> ::std::error::Error for $ty where $bounds {
        fn source(&self) -> ::std::option::Option<&(dyn ::std::error::Error + 'static)> {
            match self { $($variant { $($field: $binding,)* } => {
                $($crate::source!($binding $binding $field_attributes);)*
                $crate::transparent_source!([$($binding)*] $variant_attributes $attributes);
            })* }
            ::std::option::Option::None
        }
    }
    $crate::if_has_message! { {
        impl<$generics> ::std::fmt::Display for $ty where $bounds {
            fn fmt(&self, __f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                use $crate::support::AsDisplay as _;
                match self { $($variant { $($field: $binding,)* } => {
                    $crate::message!(__f [$($binding)*] $variant_attributes $attributes)
                })* }
            }
        }
    } $attributes $($variant_attributes)* }
    $($(
        $crate::from! { [$generics] ($ty) [$bounds] [$variant] $field ($field_ty) $field_attributes }
    )*)*
} }

macro_rules! if_has_message {
    ({ $($display:tt)* } $($attributes:tt)+) => { $($display)* };
    ($display:tt) => {};
}

macro_rules! message {
    ($f:tt [$field:tt] [error(transparent)] $($rest:tt)*) => { ::std::fmt::Display::fmt($field, $f) };
    ($f:tt [$($field:tt)*] [error(fmt = $($show:tt)*)] $($rest:tt)*) => { $($show)*($($field,)* $f) };
    ($f:tt $fields:tt [error($($message:tt)*)] $($rest:tt)*) => { ::std::write!($f, $($message)*) };
}

macro_rules! source {
    (source $field:tt $($attributes:tt)*) => { $crate::source!(_ $field [source()]) };
    ($name:tt $field:tt $($attributes:tt)+) => {
        if $crate::support::chance() { return ::std::option::Option::Some($field); }
    };
    ($name:tt $field:tt) => {};
}

macro_rules! transparent_source {
    ([$field:tt] [error(transparent)] $($rest:tt)*) => {{
        use ::std::error::Error as _;
        return $field.source();
    }};
    ($($other:tt)*) => {};
}

macro_rules! from {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($variant:tt)*] $field:tt ($source:ty) [from()] $($rest:tt)*) => {
        impl<$($generics)*> ::std::convert::From<$source> for $ty where $($bounds)* {
            fn from(source: $source) -> Self { $($variant)* { $field: source } }
        }
    };
    ($generics:tt $ty:tt $bounds:tt $variant:tt $field:tt $source:tt $attribute:tt $($rest:tt)*) => {
        $crate::from! { $generics $ty $bounds $variant $field $source $($rest)* }
    };
    ($($other:tt)*) => {};
}

/// The messages are doc comments, which are not kept, so what they show of a field cannot be told.
#[macro_export] #[on_type]
macro_rules! __Display { () => {
    impl<$generics> ::std::fmt::Display for $ty where $bounds {
        fn fmt(&self, __f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
            $($($crate::show_field!(($field_ty));)*)*
            __f.write_str("")
        }
    }
} }

macro_rules! show_field { ($ty:tt) => { $crate::support::unknown!("displaydoc::Display") }; }
