//! pin-project. The projection of an enum, and one with a name of its own, are not modelled.

#[macro_export] #[on_type(pin)]
macro_rules! pin_project { () => {
    $crate::project! { [$generics] ($ty) [$bounds] $([$variant] [$([$field ($field_ty) $field_attributes])*])* }
    $crate::pinned_drop_impl! { [$generics] ($ty) [$bounds] $args }
} }

macro_rules! project {
    ([$($generics:tt)*] ($($ty:tt)*) [$($bounds:tt)*] [$name:ident] [$([$field:ident $inner:tt $($pin:tt)?])*]) => {
        pub struct Projection<'pin, $($generics)*> where $($bounds)* { $(pub $field: $crate::pinned_type!((&'pin mut $inner) $($pin)?),)* }
        pub struct ProjectionRef<'pin, $($generics)*> where $($bounds)* { $(pub $field: $crate::pinned_type!((&'pin $inner) $($pin)?),)* }
        impl<$($generics)*> $($ty)* where $($bounds)* {
            pub fn project(self: ::std::pin::Pin<&mut Self>) -> $crate::with_arguments!(Projection $($ty)*) {
                let this = unsafe { self.get_unchecked_mut() };
                Projection { $($field: $crate::pinned!((&mut this.$field) $($pin)?),)* }
            }
            pub fn project_ref(self: ::std::pin::Pin<&Self>) -> $crate::with_arguments!(ProjectionRef $($ty)*) {
                let this = self.get_ref();
                ProjectionRef { $($field: $crate::pinned!((&this.$field) $($pin)?),)* }
            }
        }
    };
    ($($other:tt)*) => {};
}

macro_rules! with_arguments { ($projection:ident $name:ident $($arguments:tt)*) => { $projection $($arguments)* }; }
macro_rules! pinned_type { ($reference:tt) => { $reference }; ($reference:tt $pin:tt) => { ::std::pin::Pin<$reference> }; }
macro_rules! pinned {
    ($reference:tt) => { $reference };
    ($reference:tt $pin:tt) => { unsafe { ::std::pin::Pin::new_unchecked($reference) } };
}

macro_rules! pinned_drop_impl {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] PinnedDrop $($rest:tt)*) => {
        impl<$($generics)*> ::std::ops::Drop for $ty where $($bounds)* {
            fn drop(&mut self) { $crate::support::unknown!("pin_project::pinned_drop") }
        }
    };
    ($generics:tt $ty:tt $bounds:tt $other:tt $($rest:tt)*) => { $crate::pinned_drop_impl! { $generics $ty $bounds $($rest)* } };
    ($generics:tt $ty:tt $bounds:tt) => {};
}
