//! clap's derives. Building a command evaluates the expressions in the attributes. Which parser clap picks
//! for a field's type is not modelled, so reading a field of any but a plain type is an unknown call.

#[macro_export] #[on_type(clap, command, arg, group)]
macro_rules! Parser { () => {
    impl<$generics> $crate::clap::Parser for $ty where $bounds {}
    impl<$generics> $crate::clap::CommandFactory for $ty where $bounds {
        fn command() -> $crate::clap::Command { <Self as $crate::clap::Args>::augment_args($crate::support::value()) }
        fn command_for_update() -> $crate::clap::Command { <Self as $crate::clap::CommandFactory>::command() }
    }
    $crate::arguments! { [$generics] ($ty) [$bounds] [$options $($variant_options)*] $($([($field_ty) $field_options])*)* }
} }

#[macro_export] #[on_type(clap, command, arg, group)]
macro_rules! Args { () => {
    $crate::arguments! { [$generics] ($ty) [$bounds] [$options] $($([($field_ty) $field_options])*)* }
} }

#[macro_export] #[on_type(clap, command, arg, group)]
macro_rules! Subcommand { () => {
    $crate::arguments! { [$generics] ($ty) [$bounds] [$options $($variant_options)*] $($([($field_ty) $field_options])*)* }
} }

macro_rules! arguments {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($option:tt)*] $([$field_ty:tt $($own:tt)*])*) => {
        impl<$($generics)*> $crate::clap::Args for $ty where $($bounds)* {
            fn augment_args(command: $crate::clap::Command) -> $crate::clap::Command {
                $($crate::evaluate!(() $option);)*
                $($($crate::evaluate!($field_ty $own);)* <$field_ty as $crate::Plain>::parse();)*
                command
            }
            fn augment_args_for_update(command: $crate::clap::Command) -> $crate::clap::Command {
                <Self as $crate::clap::Args>::augment_args(command)
            }
        }
        impl<$($generics)*> $crate::Plain for $ty where $($bounds)* {
            fn parse() { <Self as $crate::clap::Args>::augment_args($crate::support::value()); }
        }
        impl<$($generics)*> $crate::clap::Subcommand for $ty where $($bounds)* {
            fn augment_subcommands(command: $crate::clap::Command) -> $crate::clap::Command {
                <Self as $crate::clap::Args>::augment_args(command)
            }
            fn augment_subcommands_for_update(command: $crate::clap::Command) -> $crate::clap::Command {
                <Self as $crate::clap::Args>::augment_args(command)
            }
            fn has_subcommand(name: &str) -> bool { $crate::support::chance() }
        }
        impl<$($generics)*> $crate::clap::FromArgMatches for $ty where $($bounds)* {
            fn from_arg_matches(matches: &$crate::clap::ArgMatches) -> ::std::result::Result<Self, $crate::clap::Error> {
                $($($crate::evaluate!($field_ty $own);)*)*
                $crate::support::value()
            }
            fn update_from_arg_matches(&mut self, matches: &$crate::clap::ArgMatches) -> ::std::result::Result<(), $crate::clap::Error> {
                *self = <Self as $crate::clap::FromArgMatches>::from_arg_matches(matches)?;
                ::std::result::Result::Ok(())
            }
        }
    };
}

macro_rules! evaluate {
    ($ty:tt [env $($name:tt)*]) => { $crate::support::read_environment(); $crate::evaluate!($ty [name $($name)*]) };
    ($ty:tt [default_value_t]) => { let _ = <$ty as ::std::default::Default>::default(); };
    ($ty:tt [skip]) => { let _ = <$ty as ::std::default::Default>::default(); };
    ($ty:tt [value_parser = $parser:expr]) => { let _ = $parser; $crate::support::unknown!("clap::value_parser") };
    ($ty:tt [$key:tt = $value:expr]) => { let _ = $value; };
    ($ty:tt [$key:tt($($value:expr),* $(,)?)]) => { $(let _ = $value;)* };
    ($ty:tt [$key:tt]) => {};
}

/// The types whose parser is known.
trait Plain { fn parse(); }
macro_rules! plain { ($($ty:ty)*) => { $(impl Plain for $ty { fn parse() {} })* }; }
plain!(bool char f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize String std::path::PathBuf std::ffi::OsString);
impl<T: Plain> Plain for Option<T> { fn parse() { T::parse() } }
impl<T: Plain> Plain for Vec<T> { fn parse() { T::parse() } }

#[macro_export] #[on_type(clap, value)]
macro_rules! ValueEnum { () => {
    impl<$generics> $crate::Plain for $ty where $bounds { fn parse() { $($crate::evaluate_all!($variant_options);)* } }
    impl<$generics> $crate::clap::ValueEnum for $ty where $bounds {
        fn value_variants<'a>() -> &'a [Self] { &[] }
        fn to_possible_value(&self) -> ::std::option::Option<$crate::clap::builder::PossibleValue> {
            <Self as $crate::Plain>::parse();
            $crate::support::value()
        }
    }
} }

macro_rules! evaluate_all { ($($option:tt)*) => { $($crate::evaluate!(() $option);)* }; }
