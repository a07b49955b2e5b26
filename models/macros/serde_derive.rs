//! serde's derives. Each field is handed the serializer itself, which has the same effects as the real
//! calls of `serialize_field` and `next_value`.

#[macro_export] #[on_type(serde, serde_as)] #[quoted(with, serialize_with, skip_serializing_if, getter, into)]
macro_rules! Serialize { () => {
    impl<$generics> $crate::serde::Serialize for $ty where $($param: $crate::serde::Serialize,)* $bounds {
        fn serialize<__S: $crate::serde::Serializer>(&self, __s: __S) -> ::std::result::Result<__S::Ok, __S::Error> {
            $crate::write_type!(self __s { match self { $(
                $variant { $($field: $binding,)* } => $crate::write_variant!(__s ($($binding)*) {
                    $($crate::write_field!(self __s $binding $field_options);)*
                } $variant_options),
            )* } } $options);
            $crate::serde::Serializer::serialize_unit(__s)
        }
    }
} }

macro_rules! write_type {
    ($this:tt $s:tt $fields:tt [into = $other:ty] $($rest:tt)*) => {
        let other = <Self as ::std::convert::Into<$other>>::into(<Self as ::std::clone::Clone>::clone($this));
        $crate::write_field!($this $s (&other));
    };
    ($this:tt $s:tt $fields:tt $option:tt $($rest:tt)*) => { $crate::write_type!($this $s $fields $($rest)*) };
    ($this:tt $s:tt $fields:tt) => { $fields };
}

macro_rules! write_variant {
    ($s:tt $all:tt $fields:tt [skip] $($rest:tt)*) => { () };
    ($s:tt $all:tt $fields:tt [skip_serializing] $($rest:tt)*) => { () };
    ($s:tt $all:tt $fields:tt [with = $($module:tt)*] $($rest:tt)*) => {
        $crate::write_variant!($s $all $fields [serialize_with = $($module)*::serialize])
    };
    ($s:tt ($($field:tt)*) $fields:tt [serialize_with = $($write:tt)*] $($rest:tt)*) => {
        { $crate::check!($($write)*($($field,)* $crate::support::again(&$s))); }
    };
    ($s:tt $all:tt $fields:tt $option:tt $($rest:tt)*) => { $crate::write_variant!($s $all $fields $($rest)*) };
    ($s:tt $all:tt $fields:tt) => { $fields };
}

macro_rules! write_field {
    ($this:tt $s:tt $field:tt [skip] $($rest:tt)*) => {};
    ($this:tt $s:tt $field:tt [skip_serializing] $($rest:tt)*) => {};
    ($this:tt $s:tt $field:tt [skip_serializing_if = $($test:tt)*] $($rest:tt)*) => {
        if !$($test)*($field) { $crate::write_field!($this $s $field $($rest)*); }
    };
    ($this:tt $s:tt $field:tt [as = $how:tt] $($rest:tt)*) => { $crate::support::unknown!("serde_with::serde_as") };
    ($this:tt $s:tt $field:tt [serialize_as = $how:tt] $($rest:tt)*) => { $crate::support::unknown!("serde_with::serde_as") };
    ($this:tt $s:tt $field:tt [getter = $($get:tt)*] $($rest:tt)*) => { $crate::support::unknown!("serde(getter)") };
    ($this:tt $s:tt $field:tt [with = $($module:tt)*] $($rest:tt)*) => {
        $crate::write_field!($this $s $field [serialize_with = $($module)*::serialize] $($rest)*)
    };
    ($this:tt $s:tt $field:tt [serialize_with = $($write:tt)*] $($rest:tt)*) => {
        $($crate::test_field!($field $rest);)*
        $crate::check!($($write)*($field, $crate::support::again(&$s)))
    };
    ($this:tt $s:tt $field:tt $option:tt $($rest:tt)*) => { $crate::write_field!($this $s $field $($rest)*) };
    ($this:tt $s:tt $field:tt) => {
        $crate::check!($crate::serde::Serialize::serialize($field, $crate::support::again(&$s)))
    };
}

macro_rules! test_field {
    ($field:tt [skip_serializing_if = $($test:tt)*]) => { $($test)*($field) };
    ($field:tt $option:tt) => {};
}

/// As `?`, for an error that needs no conversion.
macro_rules! check {
    ($result:expr) => {
        match $result {
            ::std::result::Result::Ok(value) => value,
            ::std::result::Result::Err(error) => return ::std::result::Result::Err(error),
        }
    };
}

#[macro_export] #[on_type(serde, serde_as)] #[quoted(with, deserialize_with, default, from, try_from)]
macro_rules! Deserialize { () => {
    impl<'de, $generics> $crate::serde::Deserialize<'de> for $ty where $($param: $crate::serde::Deserialize<'de>,)* $bounds {
        fn deserialize<__D: $crate::serde::Deserializer<'de>>(__d: __D) -> ::std::result::Result<Self, __D::Error> {
            $crate::read_field!(__d (()));
            $crate::read_type!(__d {
                $(if $crate::support::chance() {
                    $crate::read_variant!(__d [$variant] [$([$field $binding ($field_ty)])*] {
                        $variant { $($field: $crate::read_field!(__d ($field_ty) $field_options),)* }
                    } $variant_options);
                })*
                $crate::fail!("")
            } $options)
        }
    }
} }

macro_rules! fail {
    ($message:expr) => { ::std::result::Result::Err(<__D::Error as $crate::serde::de::Error>::custom($message)) };
}

macro_rules! read_type {
    ($d:tt $fields:tt [from = $other:ty] $($rest:tt)*) => {
        ::std::result::Result::Ok(<Self as ::std::convert::From<$other>>::from($crate::read_field!($d ($other))))
    };
    ($d:tt $fields:tt [try_from = $other:ty] $($rest:tt)*) => {
        match <Self as ::std::convert::TryFrom<$other>>::try_from($crate::read_field!($d ($other))) {
            ::std::result::Result::Ok(value) => ::std::result::Result::Ok(value),
            ::std::result::Result::Err(error) => { let _ = ::std::format_args!("{}", error); $crate::fail!("") }
        }
    };
    ($d:tt $fields:tt [default] $($rest:tt)*) => {
        $crate::read_type!($d $fields [default = <Self as ::std::default::Default>::default] $($rest)*)
    };
    ($d:tt $fields:tt [default = $($make:tt)*] $($rest:tt)*) => {{
        let made: Self = $($make)*();
        if $crate::support::chance() { return ::std::result::Result::Ok(made); }
        $crate::read_type!($d $fields $($rest)*)
    }};
    ($d:tt $fields:tt $option:tt $($rest:tt)*) => { $crate::read_type!($d $fields $($rest)*) };
    ($d:tt $fields:tt) => { $fields };
}

macro_rules! read_variant {
    ($d:tt $path:tt $all:tt $built:tt [skip] $($rest:tt)*) => {};
    ($d:tt $path:tt $all:tt $built:tt [skip_deserializing] $($rest:tt)*) => {};
    ($d:tt $path:tt $all:tt $built:tt [with = $($module:tt)*] $($rest:tt)*) => {
        $crate::read_variant!($d $path $all $built [deserialize_with = $($module)*::deserialize])
    };
    ($d:tt [$($path:tt)*] [$([$field:tt $binding:tt $ty:tt])*] $built:tt [deserialize_with = $($read:tt)*] $($rest:tt)*) => {
        let ($($binding),*): ($($ty),*) = $crate::check!($($read)*($crate::support::again(&$d)));
        return ::std::result::Result::Ok($($path)* { $($field: $binding),* })
    };
    ($d:tt $path:tt $all:tt $built:tt $option:tt $($rest:tt)*) => { $crate::read_variant!($d $path $all $built $($rest)*) };
    ($d:tt $path:tt $all:tt $built:tt) => { return ::std::result::Result::Ok($built) };
}

macro_rules! read_field {
    ($d:tt $ty:tt [default] $($rest:tt)*) => {
        $crate::read_field!($d $ty [default = <$ty as ::std::default::Default>::default] $($rest)*)
    };
    ($d:tt $ty:tt [default = $($make:tt)*] [skip] $($rest:tt)*) => { $($make)*() };
    ($d:tt $ty:tt [default = $($make:tt)*] $($rest:tt)*) => {
        if $crate::support::chance() { $($make)*() } else { $crate::read_field!($d $ty $($rest)*) }
    };
    ($d:tt $ty:tt [skip_deserializing] $($rest:tt)*) => { $crate::read_field!($d $ty [skip] $($rest)*) };
    ($d:tt $ty:tt [skip] [default = $($make:tt)*] $($rest:tt)*) => { $($make)*() };
    ($d:tt $ty:tt [skip] $option:tt $($rest:tt)*) => { $crate::read_field!($d $ty [skip] $($rest)*) };
    ($d:tt $ty:tt [skip]) => { <$ty as ::std::default::Default>::default() };
    ($d:tt $ty:tt [as = $how:tt] $($rest:tt)*) => { $crate::read_field!($d $ty [deserialize_as = $how]) };
    ($d:tt $ty:tt [deserialize_as = $how:tt] $($rest:tt)*) => {{ $crate::support::unknown!("serde_with::serde_as"); $crate::support::value::<$ty>() }};
    // The function is looked at last, after any default.
    ($d:tt $ty:tt [with = $($module:tt)*] $($rest:tt)*) => {
        $crate::read_field!($d $ty $($rest)* { $($module)*::deserialize })
    };
    ($d:tt $ty:tt [deserialize_with = $($read:tt)*] $($rest:tt)*) => { $crate::read_field!($d $ty $($rest)* { $($read)* }) };
    ($d:tt $ty:tt { $($read:tt)* }) => {{
        let value: $ty = $crate::check!($($read)*($crate::support::again(&$d)));
        value
    }};
    ($d:tt $ty:tt $option:tt $($rest:tt)*) => { $crate::read_field!($d $ty $($rest)*) };
    ($d:tt $ty:tt) => { $crate::check!(<$ty as $crate::serde::Deserialize>::deserialize($crate::support::again(&$d))) };
}
