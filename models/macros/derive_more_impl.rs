//! derive_more's common derives. What is not here is an unknown macro.

#[macro_export] #[on_type(display)] #[message(display, fmt)]
macro_rules! Display { () => {
    impl<$generics> ::std::fmt::Display for $ty where $($param: ::std::fmt::Display,)* $bounds {
        fn fmt(&self, __f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
            use $crate::support::AsDisplay as _;
            let _variant = "";
            match self { $($variant { $($field: $binding,)* } => {
                $crate::show!(__f [] $attributes)?;
                $crate::show!(__f [$(::std::write!(__f, "{}", $binding))*] $variant_attributes)
            })* }
        }
    }
} }

#[macro_export] #[on_type(debug)] #[message(debug)]
macro_rules! Debug { () => {
    impl<$generics> ::std::fmt::Debug for $ty where $($param: ::std::fmt::Debug,)* $bounds {
        fn fmt(&self, __f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
            use $crate::support::AsDisplay as _;
            match self { $($variant { $($field: $binding,)* } => $crate::show!(__f [{
                $($crate::show!(__f [::std::write!(__f, "{:?}", $binding)] $field_attributes)?;)*
                __f.write_str("")
            }] $variant_attributes),)* }
        }
    }
} }

/// Writes the message among the attributes, or else runs the code in brackets.
macro_rules! show {
    ($f:tt $plain:tt [$name:ident($text:literal $($args:tt)*)] $($rest:tt)*) => { ::std::write!($f, $text $($args)*) };
    ($f:tt $plain:tt [$name:ident(fmt = $text:literal $(,)?)] $($rest:tt)*) => { ::std::write!($f, $text) };
    // Before 1.0 an argument may be code in quotes.
    ($f:tt $plain:tt [$name:ident(fmt = $text:literal $(, $arg:ident)* $(,)?)] $($rest:tt)*) => { ::std::write!($f, $text $(, $arg)*) };
    ($f:tt $plain:tt [$name:ident(fmt $($args:tt)*)] $($rest:tt)*) => {{ $crate::support::unknown!("derive_more::Display"); $f.write_str("") }};
    ($f:tt $plain:tt [$name:ident(skip)] $($rest:tt)*) => { $f.write_str("") };
    ($f:tt $plain:tt [$name:ident(ignore)] $($rest:tt)*) => { $f.write_str("") };
    ($f:tt $plain:tt $attribute:tt $($rest:tt)*) => { $crate::show!($f $plain $($rest)*) };
    ($f:tt []) => { $f.write_str("") };
    ($f:tt [$plain:expr]) => { $plain };
}

#[macro_export] #[on_type(error)]
macro_rules! Error { () => {
    impl<$generics> ::std::error::Error for $ty where $bounds {
        fn source(&self) -> ::std::option::Option<&(dyn ::std::error::Error + 'static)> {
            match self { $($variant { $($field: $binding,)* } => {
                $(if $crate::support::chance() { $crate::source!($binding $binding $field_options); })*
            })* }
            ::std::option::Option::None
        }
    }
} }

macro_rules! source {
    ($name:tt $field:tt [source] $($rest:tt)*) => { return ::std::option::Option::Some($field) };
    (source $field:tt) => { return ::std::option::Option::Some($field) };
    (_0 $field:tt) => { return ::std::option::Option::Some($field) };
    ($($other:tt)*) => {};
}

#[macro_export] #[on_type(from)]
macro_rules! From { () => {
    $($crate::from! { [$generics] ($ty) [$bounds] [$variant] [$([$field $binding ($field_ty)])*] $variant_options })*
} }

macro_rules! from {
    ($generics:tt $ty:tt $bounds:tt $variant:tt [] $($options:tt)*) => {};
    ($generics:tt $ty:tt $bounds:tt $variant:tt $fields:tt [skip]) => {};
    ($generics:tt $ty:tt $bounds:tt $variant:tt $fields:tt [ignore]) => {};
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($variant:tt)*] [$([$field:tt $binding:tt $inner:tt])*]) => {
        impl<$($generics)*> ::std::convert::From<($($inner),*)> for $ty where $($bounds)* {
            fn from(($($binding),*): ($($inner),*)) -> Self { $($variant)* { $($field: $binding),* } }
        }
    };
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($variant:tt)*] [[$field:tt $binding:tt ($inner:ty)]] [forward]) => {
        impl<$($generics)* __T> ::std::convert::From<__T> for $ty where $inner: ::std::convert::From<__T>, $($bounds)* {
            fn from(value: __T) -> Self { $($variant)* { $field: <$inner as ::std::convert::From<__T>>::from(value) } }
        }
    };
    ($generics:tt $ty:tt $bounds:tt $variant:tt [$field:tt] $([$source:ty])+) => {
        $($crate::from_listed! { $generics $ty $bounds $variant $field ($source) })+
    };
}

macro_rules! from_listed {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($variant:tt)*] [$field:tt $binding:tt ($inner:ty)] ($source:ty)) => {
        impl<$($generics)*> ::std::convert::From<$source> for $ty where $($bounds)* {
            fn from(value: $source) -> Self { $($variant)* { $field: <$inner as ::std::convert::From<$source>>::from(value) } }
        }
    };
}

#[macro_export] #[on_type(into)]
macro_rules! Into { () => { $($crate::into! { [$generics] ($ty) [$bounds] [$([$field ($field_ty) $field_options])*] $options })* } }

macro_rules! into {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$([$field:tt $inner:tt])*]) => {
        impl<$($generics)*> ::std::convert::From<$ty> for ($($inner),*) where $($bounds)* {
            fn from(value: $ty) -> Self { ($(value.$field),*) }
        }
    };
    // These words ask for conversions of references, which are not modelled.
    ($generics:tt $ty:tt $bounds:tt $fields:tt [owned] $($rest:tt)*) => { $crate::into! { . } };
    ($generics:tt $ty:tt $bounds:tt $fields:tt [ref $($types:tt)*] $($rest:tt)*) => { $crate::into! { . } };
    ($generics:tt $ty:tt $bounds:tt $fields:tt [ref_mut] $($rest:tt)*) => { $crate::into! { . } };
    ($generics:tt $ty:tt $bounds:tt [$field:tt] $([$target:ident])+) => { $($crate::into_listed! { $generics $ty $bounds $field ($target) })+ };
}

macro_rules! into_listed {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$field:tt ($inner:ty)] ($target:ty)) => {
        impl<$($generics)*> ::std::convert::From<$ty> for $target where $($bounds)* {
            fn from(value: $ty) -> Self { <$target as ::std::convert::From<$inner>>::from(value.$field) }
        }
    };
}

/// Calls the macro with the only field, or with the only one that has a helper attribute.
macro_rules! with_field {
    ($then:ident $header:tt [$field:tt $inner:tt $([$name:ident()])?]) => { $crate::$then! { $header $field $inner } };
    ($then:ident $header:tt [$field:tt $inner:tt [$name:ident()]] $($rest:tt)+) => { $crate::$then! { $header $field $inner } };
    ($then:ident $header:tt [$field:tt $inner:tt] $($rest:tt)+) => { $crate::with_field! { $then $header $($rest)+ } };
}

/// A helper attribute on the type, such as `forward`, changes what these do, and then matches no rule.
#[macro_export] #[on_type(deref)]
macro_rules! Deref { () => { $crate::with_field! { deref ([$generics] ($ty) [$bounds] $attributes) $($([$field ($field_ty) $field_attributes])*)* } } }

macro_rules! deref {
    (([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*]) $field:tt ($inner:ty)) => {
        impl<$($generics)*> ::std::ops::Deref for $ty where $($bounds)* {
            type Target = $inner;
            fn deref(&self) -> &$inner { &self.$field }
        }
    };
    (([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [deref(forward)]) $field:tt ($inner:ty)) => {
        impl<$($generics)*> ::std::ops::Deref for $ty where $($bounds)* {
            type Target = <$inner as ::std::ops::Deref>::Target;
            fn deref(&self) -> &Self::Target { &*self.$field }
        }
    };
}

#[macro_export] #[on_type(deref_mut)]
macro_rules! DerefMut { () => { $crate::with_field! { deref_mut ([$generics] ($ty) [$bounds] $attributes) $($([$field ($field_ty) $field_attributes])*)* } } }

macro_rules! deref_mut {
    (([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] $($forward:tt)?) $field:tt ($inner:ty)) => {
        impl<$($generics)*> ::std::ops::DerefMut for $ty where $($bounds)* {
            fn deref_mut(&mut self) -> &mut Self::Target { &mut self.$field }
        }
    };
}

#[macro_export] #[on_type(as_ref)]
macro_rules! AsRef { () => { $crate::with_field! { as_ref ([$generics] ($ty) [$bounds] $attributes) $($([$field ($field_ty) $field_attributes])*)* } } }

macro_rules! as_ref {
    (([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*]) $field:tt ($inner:ty)) => {
        impl<$($generics)*> ::std::convert::AsRef<$inner> for $ty where $($bounds)* {
            fn as_ref(&self) -> &$inner { &self.$field }
        }
    };
    (([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [as_ref(forward)]) $field:tt ($inner:ty)) => {
        impl<$($generics)* __T: ?Sized> ::std::convert::AsRef<__T> for $ty where $inner: ::std::convert::AsRef<__T>, $($bounds)* {
            fn as_ref(&self) -> &__T { <$inner as ::std::convert::AsRef<__T>>::as_ref(&self.$field) }
        }
    };
    (($generics:tt $ty:tt $bounds:tt [as_ref($($target:ty),+)]) $field:tt $inner:tt) => {
        $($crate::as_listed! { $generics $ty $bounds $field $inner ($target) })+
    };
}

macro_rules! as_listed {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] $field:tt ($inner:ty) ($target:ty)) => {
        impl<$($generics)*> ::std::convert::AsRef<$target> for $ty where $($bounds)* {
            fn as_ref(&self) -> &$target { <$inner as ::std::convert::AsRef<$target>>::as_ref(&self.$field) }
        }
    };
}

#[macro_export] #[on_type(from_str)]
macro_rules! FromStr { () => { $crate::from_str! { [$generics] ($ty) [$bounds] [$($([$field ($field_ty)])*)*] $attributes } } }

macro_rules! from_str {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [[$field:tt ($inner:ty)]]) => {
        impl<$($generics)*> ::std::str::FromStr for $ty where $($bounds)* {
            type Err = <$inner as ::std::str::FromStr>::Err;
            fn from_str(text: &str) -> ::std::result::Result<Self, Self::Err> {
                ::std::result::Result::Ok(Self { $field: <$inner as ::std::str::FromStr>::from_str(text)? })
            }
        }
    };
}

#[macro_export] #[on_type]
macro_rules! Constructor { () => {
    impl<$generics> $ty where $bounds {
        $(pub fn new($($binding: $field_ty),*) -> Self { $variant { $($field: $binding),* } })*
    }
} }

#[macro_export] #[on_type(add)]
macro_rules! Add { () => { $crate::operator! { Add add [$generics] ($ty) [$bounds] $([$($field)*])* $attributes } } }
#[macro_export] #[on_type(sub)]
macro_rules! Sub { () => { $crate::operator! { Sub sub [$generics] ($ty) [$bounds] $([$($field)*])* $attributes } } }
#[macro_export] #[on_type(add_assign)]
macro_rules! AddAssign { () => { $crate::assignment! { AddAssign add_assign [$generics] ($ty) [$bounds] $([$($field)*])* $attributes } } }
#[macro_export] #[on_type(sub_assign)]
macro_rules! SubAssign { () => { $crate::assignment! { SubAssign sub_assign [$generics] ($ty) [$bounds] $([$($field)*])* $attributes } } }

macro_rules! operator {
    ($trait:ident $method:ident [$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($field:tt)*]) => {
        impl<$($generics)*> ::std::ops::$trait for $ty where $($bounds)* {
            type Output = Self;
            fn $method(self, other: Self) -> Self { Self { $($field: ::std::ops::$trait::$method(self.$field, other.$field)),* } }
        }
    };
}

macro_rules! assignment {
    ($trait:ident $method:ident [$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($field:tt)*]) => {
        impl<$($generics)*> ::std::ops::$trait for $ty where $($bounds)* {
            fn $method(&mut self, other: Self) { $(::std::ops::$trait::$method(&mut self.$field, other.$field);)* }
        }
    };
}

#[macro_export] #[on_type]
macro_rules! IsVariant { () => {
    impl<$generics> $ty where $bounds {
        $($crate::support::paste! { pub fn [<is_ $variant_name:snake>](&self) -> bool { ::std::matches!(self, $variant { .. }) } })*
    }
} }
