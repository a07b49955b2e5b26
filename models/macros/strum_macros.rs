//! strum's derives.

#[macro_export] #[on_type(strum)] #[message(to_string)]
macro_rules! Display { () => {
    impl<$generics> ::std::fmt::Display for $ty where $bounds {
        fn fmt(&self, __f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
            match self { $($variant { $($field: $binding,)* } => $crate::show!(__f [$($binding)*] $variant_options),)* }
        }
    }
} }

macro_rules! show {
    ($f:tt $fields:tt [to_string = $($message:tt)*] $($rest:tt)*) => { ::std::write!($f, $($message)*) };
    ($f:tt [$field:tt] [default] $($rest:tt)*) => { ::std::write!($f, "{}", $field) };
    ($f:tt [$field:tt] [transparent] $($rest:tt)*) => { ::std::write!($f, "{}", $field) };
    ($f:tt $fields:tt $option:tt $($rest:tt)*) => { $crate::show!($f $fields $($rest)*) };
    ($f:tt $fields:tt) => { $f.write_str("") };
}

#[macro_export] #[on_type(strum)] #[quoted(default_with)]
macro_rules! EnumString { () => {
    impl<$generics> ::std::str::FromStr for $ty where $bounds {
        type Err = $crate::error_type!($options);
        fn from_str(__text: &str) -> ::std::result::Result<Self, Self::Err> {
            $(if $crate::support::chance() {
                $crate::parse!(__text [$variant] [$([$field ($field_ty) $field_options])*] $variant_options);
            })*
            ::std::result::Result::Err($crate::error!(__text $options))
        }
    }
    impl<$generics> ::std::convert::TryFrom<&str> for $ty where $bounds {
        type Error = $crate::error_type!($options);
        fn try_from(text: &str) -> ::std::result::Result<Self, Self::Error> { <Self as ::std::str::FromStr>::from_str(text) }
    }
    $($crate::if_infallible! { {
        impl<$generics> ::std::convert::From<&str> for $ty where $bounds {
            fn from(text: &str) -> Self { match <Self as ::std::str::FromStr>::from_str(text) { Ok(value) => value, Err(_) => loop {} } }
        }
    } $variant_options })*
} }

/// From 0.28 on, an enum with a `default` variant has `From`.
macro_rules! if_infallible {
    ({ $($from:tt)* } [default] $($rest:tt)*) => { $($from)* };
    ($from:tt $option:tt $($rest:tt)*) => { $crate::if_infallible! { $from $($rest)* } };
    ($from:tt) => {};
}

macro_rules! error_type {
    ([parse_err_ty = $($error:tt)*] $($rest:tt)*) => { $($error)* };
    ($option:tt $($rest:tt)*) => { $crate::error_type!($($rest)*) };
    () => { $crate::strum::ParseError };
}

macro_rules! error {
    ($text:tt [parse_err_fn = $($make:tt)*] $($rest:tt)*) => { $($make)*($text) };
    ($text:tt $option:tt $($rest:tt)*) => { $crate::error!($text $($rest)*) };
    ($text:tt) => { $crate::support::value() };
}

macro_rules! parse {
    ($text:tt $variant:tt $fields:tt [disabled] $($rest:tt)*) => {};
    ($text:tt [$($variant:tt)*] [[$field:tt $ty:tt $($own:tt)*]] [default] $($rest:tt)*) => {
        return ::std::result::Result::Ok($($variant)* { $field: <&str as ::std::convert::Into<$ty>>::into($text) })
    };
    ($text:tt [$($variant:tt)*] [[$field:tt $($own:tt)*]] [default_with = $($make:tt)*] $($rest:tt)*) => {
        return ::std::result::Result::Ok($($variant)* { $field: $($make)*() })
    };
    ($text:tt $variant:tt $fields:tt $option:tt $($rest:tt)*) => { $crate::parse!($text $variant $fields $($rest)*) };
    ($text:tt [$($variant:tt)*] [$([$field:tt $($own:tt)*])*]) => {
        return ::std::result::Result::Ok($($variant)* { $($field: $crate::fill!($($own)*)),* })
    };
}

macro_rules! fill {
    ($ty:tt [default_with = $($make:tt)*] $($rest:tt)*) => { $($make)*() };
    ($ty:tt $option:tt $($rest:tt)*) => { $crate::fill!($ty $($rest)*) };
    ($ty:tt) => { <$ty as ::std::default::Default>::default() };
}

#[macro_export] #[on_type(strum)]
macro_rules! AsRefStr { () => {
    impl<$generics> ::std::convert::AsRef<str> for $ty where $bounds {
        fn as_ref(&self) -> &str {
            match self { $($variant { $($field: $binding,)* } => $crate::name!([$($binding)*] $variant_options),)* }
        }
    }
} }

macro_rules! name {
    ([$field:tt] [transparent] $($rest:tt)*) => { ::std::convert::AsRef::<str>::as_ref($field) };
    ($fields:tt $option:tt $($rest:tt)*) => { $crate::name!($fields $($rest)*) };
    ($fields:tt) => { "" };
}

#[macro_export] #[on_type(strum)]
macro_rules! IntoStaticStr { () => {
    $($crate::not_transparent! { $variant_options })*
    impl<$generics> ::std::convert::From<$ty> for &'static str where $bounds { fn from(value: $ty) -> Self { "" } }
    impl<$generics> ::std::convert::From<&$ty> for &'static str where $bounds { fn from(value: &$ty) -> Self { "" } }
} }

/// A transparent variant is not modelled, which makes the derive an unknown macro.
macro_rules! not_transparent {
    ([transparent] $($rest:tt)*) => { $crate::not_transparent! { . } };
    ([$($option:tt)*] $($rest:tt)*) => { $crate::not_transparent! { $($rest)* } };
    () => {};
}

/// The fields' defaults are made here, and not as the iterator runs.
#[macro_export] #[on_type(strum)]
macro_rules! EnumIter { () => {
    impl<$generics> $crate::strum::IntoEnumIterator for $ty where $bounds {
        type Iterator = ::std::vec::IntoIter<Self>;
        fn iter() -> ::std::vec::IntoIter<Self> {
            ::std::vec![$($variant { $($field: $crate::fill!(($field_ty)),)* },)*].into_iter()
        }
    }
} }

#[macro_export] #[on_type(strum)]
macro_rules! FromRepr { () => {
    impl<$generics> $ty where $bounds {
        pub fn from_repr<__N: Copy>(number: __N) -> ::std::option::Option<Self> {
            $(if $crate::support::chance() {
                return ::std::option::Option::Some($variant { $($field: $crate::fill!(($field_ty)),)* });
            })*
            ::std::option::Option::None
        }
    }
} }

#[macro_export] #[on_type(strum)]
macro_rules! EnumIs { () => {
    impl<$generics> $ty where $bounds {
        $($crate::support::paste! { pub fn [<is_ $variant_name:snake>](&self) -> bool { ::std::matches!(self, $variant { .. }) } })*
    }
} }

#[macro_export] #[on_type(strum)]
macro_rules! EnumMessage { () => {
    impl<$generics> $crate::strum::EnumMessage for $ty where $bounds {
        fn get_message(&self) -> ::std::option::Option<&'static str> { $crate::support::value() }
        fn get_detailed_message(&self) -> ::std::option::Option<&'static str> { $crate::support::value() }
        fn get_documentation(&self) -> ::std::option::Option<&'static str> { $crate::support::value() }
        fn get_serializations(&self) -> &'static [&'static str] { $crate::support::value() }
    }
} }

#[macro_export] #[on_type(strum_discriminants)] #[declares]
macro_rules! EnumDiscriminants { () => { $crate::support::paste! {
    $crate::discriminants! { ([$generics] ($ty) [$bounds] $([$variant_name $variant_options])*) [$vis] [<$name Discriminants>] [] $options }
} } }

/// Gathers the visibility, the name and the attributes of the new enum.
macro_rules! discriminants {
    ($all:tt $vis:tt $name:tt $attributes:tt [name($own:ident)] $($rest:tt)*) => { $crate::discriminants! { $all $vis $own $attributes $($rest)* } };
    ($all:tt $vis:tt $name:tt $attributes:tt [vis($($own:tt)*)] $($rest:tt)*) => { $crate::discriminants! { $all [$($own)*] $name $attributes $($rest)* } };
    ($all:tt $vis:tt $name:tt [$($attributes:tt)*] $option:tt $($rest:tt)*) => { $crate::discriminants! { $all $vis $name [$($attributes)* #$option] $($rest)* } };
    (([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] $([$variant:tt $($own:tt)*])*) [$($vis:tt)*] $name:tt [$($attributes:tt)*]) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)] $($attributes)* $($vis)* enum $name { $($(#$own)* $variant,)* }
        impl<$($generics)*> ::std::convert::From<$ty> for $name where $($bounds)* { fn from(value: $ty) -> $name { $crate::support::value() } }
        impl<$($generics)*> ::std::convert::From<&$ty> for $name where $($bounds)* { fn from(value: &$ty) -> $name { $crate::support::value() } }
        impl<$($generics)*> $crate::strum::IntoDiscriminant for $ty where $($bounds)* {
            type Discriminant = $name;
            fn discriminant(&self) -> $name { $crate::support::value() }
        }
    };
}
