//! rust-embed. Under the dev profile it reads the files as they are asked for.

#[macro_export] #[on_type]
macro_rules! RustEmbed { () => {
    impl $ty {
        pub fn get(path: &str) -> ::std::option::Option<$crate::rust_embed::EmbeddedFile> { $crate::read_files(); $crate::support::value() }
        pub fn iter() -> ::std::vec::IntoIter<::std::borrow::Cow<'static, str>> { $crate::read_files(); $crate::support::value() }
    }
    impl $crate::rust_embed::RustEmbed for $ty {
        fn get(path: &str) -> ::std::option::Option<$crate::rust_embed::EmbeddedFile> { <$ty>::get(path) }
        fn iter() -> ::std::vec::IntoIter<::std::borrow::Cow<'static, str>> { <$ty>::iter() }
    }
} }
pub use RustEmbed as Embed;

#[effect(fs)] fn read_files();
