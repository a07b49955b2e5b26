//! derive-new's constructor of a struct. A field with a helper attribute is not a parameter.

#[macro_export] #[on_type(new)] #[quoted(value)]
macro_rules! new { () => { $crate::constructor! { [$generics] ($ty) [$bounds] [] [] $([$variant] $([$field $binding ($field_ty) $field_options])*)* } } }

macro_rules! constructor {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($params:tt)*] [$($values:tt)*] [$name:ident]) => {
        impl<$($generics)*> $ty where $($bounds)* { pub fn new($($params)*) -> Self { Self { $($values)* } } }
    };
    ($generics:tt $ty:tt $bounds:tt [$($params:tt)*] [$($values:tt)*] [$name:ident] [$field:tt $binding:tt $inner:tt] $($rest:tt)*) => {
        $crate::constructor! { $generics $ty $bounds [$($params)* $binding: $inner,] [$($values)* $field: $binding,] [$name] $($rest)* }
    };
    ($generics:tt $ty:tt $bounds:tt $params:tt [$($values:tt)*] [$name:ident] [$field:tt $binding:tt $inner:tt [default]] $($rest:tt)*) => {
        $crate::constructor! { $generics $ty $bounds $params [$($values)* $field: <$inner as ::std::default::Default>::default(),] [$name] $($rest)* }
    };
    ($generics:tt $ty:tt $bounds:tt $params:tt [$($values:tt)*] [$name:ident] [$field:tt $binding:tt $inner:tt [value = $($value:tt)*]] $($rest:tt)*) => {
        $crate::constructor! { $generics $ty $bounds $params [$($values)* $field: $($value)*,] [$name] $($rest)* }
    };
}
