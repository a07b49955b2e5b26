//! The macros of std. The front end itself expands those marked `#[builtin]`.

#[macro_export] #[builtin] macro_rules! format_args { () => {}; }
#[macro_export] #[builtin] macro_rules! concat { () => {}; }
#[macro_export] #[builtin] macro_rules! stringify { () => {}; }
#[macro_export] #[builtin] macro_rules! env { () => {}; }
#[macro_export] #[builtin] macro_rules! file { () => {}; }
#[macro_export] #[builtin] macro_rules! module_path { () => {}; }
#[macro_export] #[builtin] macro_rules! include_str { () => {}; }
#[macro_export] #[builtin] macro_rules! include { () => {}; }
#[macro_export] #[builtin] macro_rules! cfg { () => {}; }
#[macro_export] #[builtin] macro_rules! cfg_select { () => {}; }
#[macro_export] #[builtin] macro_rules! __asm { () => {}; }

#[doc(hidden)] pub fn __constant<T>() -> T;
#[doc(hidden)] #[panics] pub fn __panic(message: crate::fmt::Arguments<'_>) -> !;
#[doc(hidden)] #[effect(console)] #[hazard(panics)] pub fn __print(text: crate::fmt::Arguments<'_>);
#[doc(hidden)] pub fn __vec<T>(items: [T; 0]) -> crate::vec::Vec<T>;
#[doc(hidden)] #[drops(T)] pub fn __repeat<T: Clone>(item: T, count: usize) -> crate::vec::Vec<T>;
#[doc(hidden)] #[writes()] pub fn __pin<T>(value: &mut T) -> crate::pin::Pin<&mut T>;

#[macro_export] macro_rules! line { () => { $crate::macros::__constant::<u32>() }; }
#[macro_export] macro_rules! column { () => { $crate::macros::__constant::<u32>() }; }
#[macro_export] macro_rules! option_env { ($($name:tt)*) => { $crate::macros::__constant::<$crate::option::Option<&str>>() }; }
#[macro_export] macro_rules! include_bytes { ($($path:tt)*) => { $crate::macros::__constant::<&[u8; 0]>() }; }
#[macro_export] macro_rules! compile_error { ($($message:tt)*) => {}; }
#[macro_export] macro_rules! is_x86_feature_detected { ($($name:tt)*) => { $crate::macros::__constant::<bool>() }; }
#[macro_export] macro_rules! __offset_of { ($($field:tt)*) => { $crate::macros::__constant::<usize>() }; }
#[macro_export] macro_rules! __addr_of { ($place:expr) => { &raw const $place }; }
#[macro_export] macro_rules! __addr_of_mut { ($place:expr) => { &raw mut $place }; }
#[macro_export] macro_rules! __pin { ($value:expr $(,)?) => { $crate::macros::__pin(&mut { $value }) }; }
#[macro_export] macro_rules! __ready {
    ($poll:expr) => {
        match $poll { $crate::task::Poll::Ready(value) => value, $crate::task::Poll::Pending => return $crate::task::Poll::Pending }
    };
}

#[macro_export] macro_rules! format { ($($arg:tt)*) => { $crate::fmt::format($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! write { ($out:expr, $($arg:tt)*) => { $out.write_fmt($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! writeln { ($out:expr $(, $($arg:tt)*)?) => { $out.write_fmt($crate::format_args!($($($arg)*)?)) }; }
#[macro_export] macro_rules! print { ($($arg:tt)*) => { $crate::macros::__print($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! println { ($($arg:tt)*) => { $crate::macros::__print($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! eprint { ($($arg:tt)*) => { $crate::macros::__print($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! eprintln { ($($arg:tt)*) => { $crate::macros::__print($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! dbg {
    () => { $crate::eprintln!() };
    ($value:expr $(,)?) => { match $value { value => { $crate::eprintln!("{:?}", value); value } } };
    ($($value:expr),+ $(,)?) => { ($($crate::dbg!($value)),+,) };
}

#[macro_export] macro_rules! panic { ($($arg:tt)*) => { $crate::macros::__panic($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! unreachable { ($($arg:tt)*) => { $crate::macros::__panic($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! unimplemented { ($($arg:tt)*) => { $crate::macros::__panic($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! todo { ($($arg:tt)*) => { $crate::macros::__panic($crate::format_args!($($arg)*)) }; }
#[macro_export] macro_rules! assert {
    ($holds:expr $(, $($arg:tt)*)?) => { if !$holds { $crate::macros::__panic($crate::format_args!($($($arg)*)?)) } };
}
#[macro_export] macro_rules! assert_eq {
    ($($left:ident).+, $right:tt $(, $($arg:tt)*)?) => { $crate::__compare_names!($($left).+, [!], $right, $($($arg)*)?) };
    ($left:expr, $right:expr $(, $($arg:tt)*)?) => { $crate::__compare!($left, [!], $right, $($($arg)*)?) };
}
#[macro_export] macro_rules! assert_ne {
    ($($left:ident).+, $right:tt $(, $($arg:tt)*)?) => { $crate::__compare_names!($($left).+, [], $right, $($($arg)*)?) };
    ($left:expr, $right:expr $(, $($arg:tt)*)?) => { $crate::__compare!($left, [], $right, $($($arg)*)?) };
}
#[macro_export] macro_rules! __compare {
    ($left:expr, $negation:tt, $right:expr, $($arg:tt)*) => {
        match (&$left, &$right) { (left, right) => $crate::__compare_names!(*left, $negation, *right, $($arg)*) }
    };
}
// Names can be read twice. Comparing them as they are lets range analysis learn from the assertion.
#[macro_export] macro_rules! __compare_names {
    ($left:expr, [$($not:tt)?], $right:expr, $($arg:tt)*) => {
        if $($not)? ($left == $right) {
            $crate::format_args!("{:?} {:?}", $left, $right);
            $crate::macros::__panic($crate::format_args!($($arg)*))
        }
    };
}
#[macro_export] macro_rules! debug_assert { ($($arg:tt)*) => { if $crate::cfg!(debug_assertions) { $crate::assert!($($arg)*) } }; }
#[macro_export] macro_rules! debug_assert_eq { ($($arg:tt)*) => { if $crate::cfg!(debug_assertions) { $crate::assert_eq!($($arg)*) } }; }
#[macro_export] macro_rules! debug_assert_ne { ($($arg:tt)*) => { if $crate::cfg!(debug_assertions) { $crate::assert_ne!($($arg)*) } }; }

#[macro_export] macro_rules! matches {
    ($value:expr, $pattern:pat $(if $guard:expr)? $(,)?) => { match $value { $pattern $(if $guard)? => true, _ => false } };
}
#[macro_export] macro_rules! r#try { ($result:expr $(,)?) => { $result? }; }
#[macro_export] macro_rules! vec {
    () => { $crate::vec::Vec::new() };
    ($item:expr; $count:expr) => { $crate::macros::__repeat($item, $count) };
    ($($item:tt)*) => { $crate::macros::__vec([$($item)*]) };
}
#[macro_export] macro_rules! thread_local {
    () => {};
    ($(#[$attr:meta])* $vis:vis static $name:ident: $ty:ty = $init:expr $(; $($rest:tt)*)?) => {
        $(#[$attr])* $vis static $name: $crate::thread::LocalKey<$ty> = $crate::thread::LocalKey::new(|| $init);
        $($crate::thread_local! { $($rest)* })?
    };
}
