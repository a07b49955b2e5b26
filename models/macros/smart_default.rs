//! smart-default. A string as a field's default is converted with `into`.

#[macro_export] #[on_type(default)] #[quoted(_code)]
macro_rules! SmartDefault { () => {
    impl<$generics> ::std::default::Default for $ty where $bounds {
        fn default() -> Self {
            $($crate::if_default!([$variant] [$variant_attributes] {
                return $variant { $($field: $crate::initial!(($field_ty) $field_options),)* };
            });)*
            loop {}
        }
    }
} }

macro_rules! if_default {
    ([$struct:ident] $attributes:tt $make:tt) => { $make };
    ($variant:tt [] $make:tt) => {};
    ($variant:tt $attributes:tt $make:tt) => { $make };
}

macro_rules! initial {
    ($ty:tt) => { <$ty as ::std::default::Default>::default() };
    ($ty:tt [_code = $value:expr]) => { $value };
    ($ty:tt [$value:literal]) => {{ use $crate::{Converted as _, Unconverted as _}; $value.initial::<$ty>() }};
    ($ty:tt [$value:expr]) => { $value };
}

trait Converted<'a> { fn initial<T: From<&'a str>>(self) -> T; }
impl<'a> Converted<'a> for &'a str { fn initial<T: From<&'a str>>(self) -> T { T::from(self) } }
trait Unconverted { fn initial<T>(self) -> T; }
macro_rules! unconverted { ($($ty:ty)*) => { $(impl Unconverted for $ty { fn initial<T>(self) -> T { crate::support::value() } })* }; }
unconverted!(bool char f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize);
