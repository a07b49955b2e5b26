//! serde_with's derives. What `serde_as` does to a field is in the model of serde's.

#[macro_export] #[on_type]
macro_rules! SerializeDisplay { () => {
    impl<$generics> $crate::serde::Serialize for $ty where $bounds {
        fn serialize<__S: $crate::serde::Serializer>(&self, __s: __S) -> ::std::result::Result<__S::Ok, __S::Error> {
            $crate::serde::Serializer::collect_str(__s, self)
        }
    }
} }

#[macro_export] #[on_type]
macro_rules! DeserializeFromStr { () => {
    impl<'de, $generics> $crate::serde::Deserialize<'de> for $ty where $bounds {
        fn deserialize<__D: $crate::serde::Deserializer<'de>>(__d: __D) -> ::std::result::Result<Self, __D::Error> {
            let text = <::std::string::String as $crate::serde::Deserialize>::deserialize(__d)?;
            <Self as ::std::str::FromStr>::from_str(&text).map_err(<__D::Error as $crate::serde::de::Error>::custom)
        }
    }
} }
