//! typed-builder. One type stands for the builder in all of its states. A setter with a `transform` is not modelled.

#[macro_export] #[on_type(builder)] #[quoted(default_code)]
macro_rules! TypedBuilder { () => { $(
    pub struct Builder<$generics> where $bounds { $($field: ::std::option::Option<$field_ty>,)* }
    impl<$generics> $ty where $bounds {
        pub fn builder() -> $crate::builder_type!($ty) { Builder { $($field: ::std::option::Option::None,)* } }
    }
    impl<$generics> $crate::builder_type!($ty) where $bounds {
        $($crate::setter! { $field ($field_ty) $field_options $options })*
        pub fn build(self) -> $ty {
            $crate::plain_build!($options);
            $(let $binding = match self.$field {
                ::std::option::Option::Some(value) => value,
                ::std::option::Option::None => $crate::default!(($field_ty) $field_options $options),
            };)*
            $variant { $($field: $binding,)* }
        }
    }
)* } }

macro_rules! builder_type { ($name:ident $($arguments:tt)*) => { Builder $($arguments)* }; }

macro_rules! plain_build {
    ([build_method $($options:tt)*] $($rest:tt)*) => { $crate::support::unknown!("typed_builder::TypedBuilder") };
    ($option:tt $($rest:tt)*) => { $crate::plain_build!($($rest)*) };
    () => {};
}

macro_rules! setter {
    ($field:tt $ty:tt [field_defaults($($name:ident $(($($inside:tt)*))?),* $(,)?)] $($rest:tt)*) => {
        $crate::setter! { $field $ty $([$name $(($($inside)*))?])* }
    };
    ($field:tt $ty:tt [setter($only:ident $(,)?)] $($rest:tt)*) => {
        pub fn $field(mut self, value: impl ::std::convert::Into<$ty>) -> Self { self.$field = ::std::option::Option::Some(value.into()); self }
    };
    ($field:tt $ty:tt [setter $($other:tt)*] $($rest:tt)*) => {};
    ($field:tt $ty:tt $option:tt $($rest:tt)*) => { $crate::setter! { $field $ty $($rest)* } };
    ($field:tt $ty:tt) => {
        pub fn $field(mut self, value: $ty) -> Self { self.$field = ::std::option::Option::Some(value); self }
    };
}

macro_rules! default {
    ($ty:tt [default = $value:expr] $($rest:tt)*) => { $value };
    ($ty:tt [default_code = $value:expr] $($rest:tt)*) => { $value };
    ($ty:tt [default] $($rest:tt)*) => { <$ty as ::std::default::Default>::default() };
    ($ty:tt [field_defaults($($name:ident $(($($inside:tt)*))? $(= $value:expr)?),* $(,)?)] $($rest:tt)*) => {
        $crate::default!($ty $([$name $(= $value)?])*)
    };
    ($ty:tt $option:tt $($rest:tt)*) => { $crate::default!($ty $($rest)*) };
    ($ty:tt) => { loop {} };
}
