//! The traits of std that prost's derives add. Encoding and decoding are not modelled.

#[macro_export] #[on_type]
macro_rules! Message { () => {
    impl<$generics> ::std::default::Default for $ty where $bounds { fn default() -> Self { $crate::support::value() } }
    $crate::debug! { [$generics] ($ty) [$bounds] $($variant { $($field: $binding,)* } => [$($binding)*])* }
} }

#[macro_export] #[on_type]
macro_rules! Oneof { () => { $crate::debug! { [$generics] ($ty) [$bounds] $($variant { $($field: $binding,)* } => [$($binding)*])* } } }

macro_rules! debug {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] $($pattern:pat => [$($binding:tt)*])*) => {
        impl<$($generics)*> ::std::fmt::Debug for $ty where $($bounds)* {
            fn fmt(&self, __f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                match self { $($pattern => { $(::std::write!(__f, "{:?}", $binding)?;)* })* }
                __f.write_str("")
            }
        }
    };
}

#[macro_export] #[on_type]
macro_rules! Enumeration { () => {
    impl $ty {
        pub fn is_valid(value: i32) -> bool { $crate::support::chance() }
        pub fn from_i32(value: i32) -> ::std::option::Option<Self> { $crate::support::value() }
    }
    impl ::std::default::Default for $ty { fn default() -> Self { $crate::support::value() } }
    impl ::std::convert::From<$ty> for i32 { fn from(value: $ty) -> i32 { value as i32 } }
    impl ::std::convert::TryFrom<i32> for $ty {
        type Error = $crate::prost::DecodeError;
        fn try_from(value: i32) -> ::std::result::Result<Self, Self::Error> { $crate::support::value() }
    }
} }
