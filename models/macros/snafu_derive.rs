//! snafu's derive, with the context selectors that it declares. `module` and `whatever` are not modelled.

#[macro_export] #[on_type(snafu)] #[declares]
macro_rules! Snafu { () => {
    impl<$generics> ::std::fmt::Display for $ty where $bounds {
        fn fmt(&self, __f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
            match self { $($variant { $($field: $binding,)* } => $crate::message!(__f [$($binding)*] $variant_options),)* }
        }
    }
    impl<$generics> ::std::error::Error for $ty where $bounds {
        fn source(&self) -> ::std::option::Option<&(dyn ::std::error::Error + 'static)> {
            use $crate::snafu::AsErrorSource as _;
            match self { $($variant { $($field: $binding,)* } => {
                $($crate::role!(source ($binding) $binding $field_options);)*
            })* }
            ::std::option::Option::None
        }
    }
    impl<$generics> $crate::snafu::ErrorCompat for $ty where $bounds {}
    $($crate::sort_fields! {
        ([$generics] ($ty) [$bounds] [$variant] $variant_name [$variant_options $options]) [] [] []
        $([$field ($field_ty) $field_options])*
    })*
} }

macro_rules! message {
    ($f:tt $fields:tt [display($($message:tt)*)] $($rest:tt)*) => { ::std::write!($f, $($message)*) };
    ($f:tt [$field:tt] [transparent] $($rest:tt)*) => { ::std::fmt::Display::fmt($field, $f) };
    ($f:tt $fields:tt $option:tt $($rest:tt)*) => { $crate::message!($f $fields $($rest)*) };
    ($f:tt []) => { $f.write_str("") };
    // The message is a doc comment, which is not kept.
    ($f:tt $fields:tt) => {{ $crate::support::unknown!("snafu::Snafu"); $f.write_str("") }};
}

/// Calls the macro with what a field is: the `source`, with any conversion, `implicit` data, or `given` by the user.
macro_rules! role {
    ($then:ident $args:tt $name:tt [source(from($from:ty, $convert:expr))] $($rest:tt)*) => { $crate::$then! { source($from, $convert) $args } };
    ($then:ident $args:tt $name:tt [source(false)] $($rest:tt)*) => { $crate::$then! { given $args } };
    ($then:ident $args:tt $name:tt [backtrace(false)] $($rest:tt)*) => { $crate::$then! { given $args } };
    ($then:ident $args:tt $name:tt [source $((true))?] $($rest:tt)*) => { $crate::$then! { source() $args } };
    ($then:ident $args:tt $name:tt [implicit $((true))?] $($rest:tt)*) => { $crate::$then! { implicit $args } };
    ($then:ident $args:tt $name:tt $option:tt $($rest:tt)*) => { $crate::role! { $then $args $name $($rest)* } };
    ($then:ident $args:tt source) => { $crate::$then! { source() $args } };
    ($then:ident $args:tt backtrace) => { $crate::$then! { implicit $args } };
    ($then:ident $args:tt $name:tt) => { $crate::$then! { given $args } };
}

macro_rules! source {
    (source $how:tt ($field:tt)) => { if $crate::support::chance() { return ::std::option::Option::Some($field.as_error_source()); } };
    ($role:tt $field:tt) => {};
}

/// Sorts the fields into the source, the implicit and the given ones.
macro_rules! sort_fields {
    ($head:tt $source:tt $implicit:tt $given:tt [$field:tt $ty:tt $($options:tt)*] $($rest:tt)*) => {
        $crate::role! { sorted ($head $source $implicit $given $field $ty $($rest)*) $field $($options)* }
    };
    (($generics:tt $ty:tt $bounds:tt $variant:tt $name:tt [$($options:tt)*]) $($sorted:tt)*) => {
        $crate::name_selector! { ($generics $ty $bounds $variant $($sorted)*) $name [] [] $($options)* }
    };
}

macro_rules! sorted {
    (source() ($head:tt $source:tt $implicit:tt $given:tt $field:tt $ty:tt $($rest:tt)*)) => {
        $crate::sort_fields! { $head [$field $ty (::std::convert::identity)] $implicit $given $($rest)* }
    };
    (source($from:ty, $convert:expr) ($head:tt $source:tt $implicit:tt $given:tt $field:tt $ty:tt $($rest:tt)*)) => {
        $crate::sort_fields! { $head [$field ($from) ($convert)] $implicit $given $($rest)* }
    };
    (implicit ($head:tt $source:tt [$($implicit:tt)*] $given:tt $field:tt $ty:tt $($rest:tt)*)) => {
        $crate::sort_fields! { $head $source [$($implicit)* $field] $given $($rest)* }
    };
    (given ($head:tt $source:tt $implicit:tt [$($given:tt)*] $field:tt $ty:tt $($rest:tt)*)) => {
        $crate::sort_fields! { $head $source $implicit [$($given)* [$field $ty]] $($rest)* }
    };
}

/// Reads the selector's suffix and visibility from the options. Those of the variant come first.
macro_rules! name_selector {
    (($generics:tt $ty:tt $bounds:tt $variant:tt $source:tt $implicit:tt []) $name:tt $suffix:tt $vis:tt [context(false)] $($rest:tt)*) => {
        $crate::conversion! { $generics $ty $bounds $variant $source $implicit }
    };
    ($all:tt $name:tt $suffix:tt $vis:tt [transparent] $($rest:tt)*) => { $crate::name_selector! { $all $name $suffix $vis [context(false)] } };
    ($all:tt $name:tt $suffix:tt $vis:tt [module $($module:tt)*] $($rest:tt)*) => {};
    ($all:tt $name:tt $suffix:tt $vis:tt [whatever] $($rest:tt)*) => {};
    ($all:tt $name:tt [] $vis:tt [context(suffix(false))] $($rest:tt)*) => { $crate::name_selector! { $all $name [""] $vis $($rest)* } };
    ($all:tt $name:tt [] $vis:tt [context(suffix($suffix:ident))] $($rest:tt)*) => { $crate::name_selector! { $all $name [$suffix] $vis $($rest)* } };
    ($all:tt $name:tt [] $vis:tt [context(name($own:ident))] $($rest:tt)*) => { $crate::name_selector! { $all $own [""] $vis $($rest)* } };
    ($all:tt $name:tt $suffix:tt [] [visibility($($vis:tt)+)] $($rest:tt)*) => { $crate::name_selector! { $all $name $suffix [$($vis)+] $($rest)* } };
    ($all:tt $name:tt $suffix:tt $vis:tt $option:tt $($rest:tt)*) => { $crate::name_selector! { $all $name $suffix $vis $($rest)* } };
    ($all:tt $name:tt [] $vis:tt) => { $crate::name_selector! { $all $name [Snafu] $vis } };
    (($($all:tt)*) $name:tt [$suffix:tt] $vis:tt) => {
        $crate::support::paste! { $crate::selector! { $vis [<$name - Error $suffix>] $($all)* } }
    };
}

macro_rules! conversion {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($variant:tt)*] [$field:tt $from:tt $convert:tt] [$($implicit:tt)*]) => {
        impl<$($generics)*> ::std::convert::From<$from> for $ty where $($bounds)* {
            fn from(source: $from) -> Self {
                $($variant)* { $field: $convert(source), $($implicit: $crate::snafu::GenerateImplicitData::generate(),)* }
            }
        }
    };
}

/// Each type parameter of the selector is named after its field.
macro_rules! selector {
    ([$($vis:tt)*] $name:tt [$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($variant:tt)*] [$($source:tt $from:tt $convert:tt)?]
        [$($implicit:tt)*] [$([$field:tt $field_ty:tt])*]) => { $crate::support::paste! {
        $crate::declare! { [$($vis)*] $name $($field [<Given_ $field>])* }
        impl<$($generics)* $([<Given_ $field>]: ::std::convert::Into<$field_ty>,)*> $crate::snafu::IntoError<$ty>
            for $name<$([<Given_ $field>],)*> where $($bounds)*
        {
            type Source = $crate::source_type!($($from)?);
            fn into_error(self, source: $crate::source_type!($($from)?)) -> $ty {
                $($variant)* {
                    $($source: $convert(source),)?
                    $($implicit: $crate::snafu::GenerateImplicitData::generate(),)*
                    $($field: ::std::convert::Into::<$field_ty>::into(self.$field),)*
                }
            }
        }
        impl<$([<Given_ $field>]: ::std::convert::Into<$field_ty>,)*> $name<$([<Given_ $field>],)*> {
            pub fn build<$($generics)*>(self) -> $ty where $($bounds)* {
                <Self as $crate::snafu::IntoError<$ty>>::into_error(self, $crate::support::value())
            }
            pub fn fail<$($generics)* __T>(self) -> ::std::result::Result<__T, $ty> where $($bounds)* { ::std::result::Result::Err(self.build()) }
        }
    } };
}

macro_rules! declare {
    ([$($vis:tt)*] $name:tt) => { #[derive(Clone, Copy, Debug)] $($vis)* struct $name; };
    ([$($vis:tt)*] $name:tt $($field:tt $param:tt)*) => { #[derive(Clone, Copy, Debug)] $($vis)* struct $name<$($param,)*> { $(pub $field: $param,)* } };
}

macro_rules! source_type { () => { $crate::snafu::NoneError }; ($from:tt) => { $from }; }
