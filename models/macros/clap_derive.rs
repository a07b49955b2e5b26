//! clap's derives, and structopt's. Building a command evaluates the expressions in the attributes, and is
//! charged with the parser of each field, which clap runs later.

#[macro_export] #[on_type(clap, command, arg, group)]
macro_rules! Parser { () => {
    impl<$generics> $crate::clap::Parser for $ty where $bounds {}
    impl<$generics> $crate::clap::CommandFactory for $ty where $bounds {
        fn command() -> $crate::clap::Command { <Self as $crate::clap::Args>::augment_args($crate::support::value()) }
        fn command_for_update() -> $crate::clap::Command { <Self as $crate::clap::CommandFactory>::command() }
    }
    $crate::arguments! { [$generics] ($ty) [$bounds] [$options $($variant_options)*] $($([$field ($field_ty) [$variant_options] $field_options])*)* }
} }

#[macro_export] #[on_type(clap, command, arg, group)]
macro_rules! Args { () => {
    $crate::arguments! { [$generics] ($ty) [$bounds] [$options] $($([$field ($field_ty) [] $field_options])*)* }
} }

#[macro_export] #[on_type(clap, command, arg, group)]
macro_rules! Subcommand { () => {
    $crate::arguments! { [$generics] ($ty) [$bounds] [$options $($variant_options)*] $($([$field ($field_ty) [$variant_options] $field_options])*)* }
} }

macro_rules! arguments {
    ([$($generics:tt)*] ($ty:ty) [$($bounds:tt)*] [$($option:tt)*] $([$field:tt $field_ty:tt $outer:tt $($own:tt)*])*) => {
        impl<$($generics)*> $crate::clap::Args for $ty where $($bounds)* {
            fn augment_args(command: $crate::clap::Command) -> $crate::clap::Command {
                $($crate::evaluate!(() $option);)*
                $($($crate::evaluate!($field_ty $own);)* $crate::unwrap!(parser $field_ty $field $outer $($own)*);)*
                command
            }
            fn augment_args_for_update(command: $crate::clap::Command) -> $crate::clap::Command {
                <Self as $crate::clap::Args>::augment_args(command)
            }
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
            // Before clap 4 the parsers run here.
            fn from_arg_matches(matches: &$crate::clap::ArgMatches) -> ::std::result::Result<Self, $crate::clap::Error> {
                $($($crate::evaluate!($field_ty $own);)* $crate::unwrap!(parser $field_ty $field $outer $($own)*);)*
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
    ($ty:tt [default_value_t = $value:expr]) => { let _: $ty = $value; };
    (() [skip]) => {};
    ($ty:tt [skip]) => { let _ = <$ty as ::std::default::Default>::default(); };
    ($ty:tt [value_parser $($parser:tt)*]) => {};
    ($ty:tt [parse $($parser:tt)*]) => {};
    ($ty:tt [$key:tt = None]) => {};
    ($ty:tt [validator = $check:expr]) => { let _ = $check($crate::support::value()); };
    ($ty:tt [$key:tt = $value:expr]) => { let _ = $value; };
    ($ty:tt [$key:tt($($value:expr),* $(,)?)]) => { $(let _ = $value;)* };
    ($ty:tt [$key:tt]) => {};
}

/// Calls the macro with the type of one value of a field. As in clap, that goes by the spelling.
macro_rules! unwrap {
    ($then:ident (Option<Vec<Vec<$one:ty>>>) $($rest:tt)*) => { $crate::$then!(($one) $($rest)*) };
    ($then:ident (Option<Vec<$one:ty>>) $($rest:tt)*) => { $crate::$then!(($one) $($rest)*) };
    ($then:ident (Option<Option<$one:ty>>) $($rest:tt)*) => { $crate::$then!(($one) $($rest)*) };
    ($then:ident (Option<$one:ty>) $($rest:tt)*) => { $crate::$then!(($one) $($rest)*) };
    ($then:ident (Vec<Vec<$one:ty>>) $($rest:tt)*) => { $crate::$then!(($one) $($rest)*) };
    ($then:ident (Vec<$one:ty>) $($rest:tt)*) => { $crate::$then!(($one) $($rest)*) };
    ($then:ident $one:tt $($rest:tt)*) => { $crate::$then!($one $($rest)*) };
}

/// Takes the type, the field, the options of its variant in brackets, and its own.
macro_rules! parser {
    ((()) $($rest:tt)*) => {};
    ($one:tt $field:tt [[skip] $($outer:tt)*] $($own:tt)*) => {};
    ($one:tt $field:tt [[external_subcommand] $($outer:tt)*] $($own:tt)*) => {};
    ($one:tt $field:tt [[subcommand] $($outer:tt)*]) => { $crate::parser!($one $field [] [subcommand]) };
    ($one:tt $field:literal [[flatten] $($outer:tt)*]) => { $crate::parser!($one $field [] [subcommand]) };
    ($one:tt $field:tt [$option:tt $($outer:tt)*] $($own:tt)*) => { $crate::parser!($one $field [$($outer)*] $($own)*) };
    ($one:tt $field:tt [] [skip $($value:tt)*] $($own:tt)*) => {};
    ($one:tt $field:tt [] [from_global] $($own:tt)*) => {};
    ($one:tt $field:tt [] [flatten] $($own:tt)*) => {
        <$one as $crate::clap::Args>::augment_args($crate::support::value());
        let _ = <$one as $crate::clap::FromArgMatches>::from_arg_matches($crate::support::value());
    };
    ($one:tt $field:tt [] [subcommand] $($own:tt)*) => {
        <$one as $crate::clap::Subcommand>::augment_subcommands($crate::support::value());
        let _ = <$one as $crate::clap::FromArgMatches>::from_arg_matches($crate::support::value());
    };
    ($one:tt $field:tt [] [value_parser $(=)? $parser:expr] $($own:tt)*) => { $crate::clap::Arg::value_parser($crate::support::value(), $parser); };
    ($one:tt $field:tt [] [parse $how:tt] $($own:tt)*) => { $crate::parse!($one $how) };
    ($one:tt $field:tt [] $option:tt $($own:tt)*) => { $crate::parser!($one $field [] $($own)*) };
    ($one:tt $field:literal []) => { $crate::parser!($one $field [] [flatten]) };
    ($one:tt $field:tt []) => {
        let _ = $crate::clap::value_parser!($one);
        // clap 3 takes this before all others.
        use $crate::{FromText as _, NotFromText as _};
        $crate::Probe::<$one>(::std::marker::PhantomData).parse_text();
    };
}

/// `parse(..)`, of structopt and clap 3.
macro_rules! parse {
    ($one:tt ($how:ident = $read:expr)) => { let _ = $read($crate::support::value()); };
    ($one:tt (try_from_str)) => { let _ = <$one as ::std::str::FromStr>::from_str(""); };
    ($one:tt (from_str)) => { let _ = <$one as ::std::convert::From<&str>>::from(""); };
    ($one:tt (from_os_str)) => { let _ = <$one as ::std::convert::From<&::std::ffi::OsStr>>::from($crate::support::value()); };
    ($one:tt (from_flag)) => { let _ = <$one as ::std::convert::From<bool>>::from(true); };
    ($one:tt (from_occurrences)) => {};
}

/// Method lookup finds the first of these traits if `T` has `FromStr`, and else the second.
struct Probe<T>(pub std::marker::PhantomData<T>);
trait FromText { fn parse_text(self); }
impl<T: std::str::FromStr> FromText for Probe<T> { fn parse_text(self) { let _ = T::from_str(""); } }
trait NotFromText { fn parse_text(&self); }
impl<T> NotFromText for Probe<T> { fn parse_text(&self) {} }

#[macro_export] #[on_type(clap, value)]
macro_rules! ValueEnum { () => {
    impl<$generics> $crate::clap::ValueEnum for $ty where $bounds {
        fn value_variants<'a>() -> &'a [Self] { &[] }
        fn to_possible_value(&self) -> ::std::option::Option<$crate::clap::builder::PossibleValue> {
            $($crate::evaluate_all!($variant_options);)*
            $crate::support::value()
        }
    }
} }
pub use ValueEnum as ArgEnum;

macro_rules! evaluate_all { ($($option:tt)*) => { $($crate::evaluate!(() $option);)* }; }

#[macro_export] #[on_type(structopt)]
macro_rules! StructOpt { () => {
    impl<$generics> $crate::structopt::StructOpt for $ty where $bounds {
        fn clap<'a, 'b>() -> $crate::structopt::clap::App<'a, 'b> {
            $crate::evaluate_all!($options);
            $($crate::evaluate_all!($variant_options); $($crate::read_field!($field ($field_ty) $field_options);)*)*
            $crate::support::value()
        }
        fn from_clap(matches: &$crate::structopt::clap::ArgMatches<'_>) -> Self {
            <Self as $crate::structopt::StructOpt>::clap();
            $crate::support::value()
        }
    }
} }

macro_rules! read_field {
    ($field:tt $ty:tt $($own:tt)*) => { $($crate::evaluate!($ty $own);)* $crate::unwrap!(structopt_parser $ty $field $($own)*); };
}

macro_rules! structopt_parser {
    ($one:tt $field:tt [skip $($value:tt)*] $($own:tt)*) => {};
    ($one:tt $field:tt [flatten] $($own:tt)*) => { $crate::structopt_parser!($one 0) };
    ($one:tt $field:tt [subcommand] $($own:tt)*) => { $crate::structopt_parser!($one 0) };
    ($one:tt $field:tt [parse $how:tt] $($own:tt)*) => { $crate::parse!($one $how) };
    ($one:tt $field:tt $option:tt $($own:tt)*) => { $crate::structopt_parser!($one $field $($own)*) };
    ($one:tt $field:literal) => { let _ = <$one as $crate::structopt::StructOpt>::from_clap($crate::support::value()); };
    ($one:tt $field:tt) => { $crate::parse!($one (try_from_str)) };
}
