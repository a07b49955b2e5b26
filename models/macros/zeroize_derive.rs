//! zeroize's derives.

#[macro_export] #[on_type(zeroize)]
macro_rules! Zeroize { () => {
    impl<$generics> $crate::zeroize::Zeroize for $ty where $($param: $crate::zeroize::Zeroize,)* $bounds {
        fn zeroize(&mut self) { match self { $($variant { $($field: $binding,)* } => { $($crate::wipe!($binding $field_options $variant_options);)* })* } }
    }
    $crate::if_dropped! { {
        impl<$generics> ::std::ops::Drop for $ty where $bounds { fn drop(&mut self) { $crate::zeroize::Zeroize::zeroize(self) } }
    } $options }
} }

#[macro_export] #[on_type(zeroize)]
macro_rules! ZeroizeOnDrop { () => {
    impl<$generics> $crate::zeroize::ZeroizeOnDrop for $ty where $bounds {}
    impl<$generics> ::std::ops::Drop for $ty where $bounds {
        fn drop(&mut self) { match self { $($variant { $($field: $binding,)* } => { $($crate::wipe!($binding $field_options $variant_options);)* })* } }
    }
} }

macro_rules! wipe {
    ($field:tt [skip] $($rest:tt)*) => {};
    ($field:tt $option:tt $($rest:tt)*) => { $crate::wipe!($field $($rest)*) };
    ($field:tt) => { $crate::zeroize::Zeroize::zeroize($field) };
}

macro_rules! if_dropped {
    ({ $($drop:tt)* } [drop] $($rest:tt)*) => { $($drop)* };
    ($drop:tt $option:tt $($rest:tt)*) => { $crate::if_dropped! { $drop $($rest)* } };
    ($drop:tt) => {};
}
