//! Formatting. The values inside `Arguments` are formatted where `format_args!` stands, so it holds only text.

pub type Result = crate::result::Result<(), Error>;
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Error;
impl Display for Error { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
impl crate::error::Error for Error {}
#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub enum Alignment { Left, Right, Center }

pub trait Debug { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
pub trait Display { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
pub trait Binary { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
pub trait Octal { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
pub trait LowerHex { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
pub trait UpperHex { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
pub trait LowerExp { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
pub trait UpperExp { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
pub trait Pointer { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }

macro_rules! through_references {
    ($($Trait:ident)*) => {$(
        impl<T: ?Sized + $Trait> $Trait for &T { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
        impl<T: ?Sized + $Trait> $Trait for &mut T { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    )*};
}
through_references!(Debug Display Binary Octal LowerHex UpperHex LowerExp UpperExp);
impl<T: ?Sized> Pointer for &T { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
impl<T: ?Sized> Pointer for &mut T { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
impl<T: ?Sized> Pointer for *const T { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
impl<T: ?Sized> Pointer for *mut T { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }

pub trait Write {
    fn write_str(&mut self, s: &str) -> Result;
    fn write_char(&mut self, c: char) -> Result;
    fn write_fmt(&mut self, args: Arguments<'_>) -> Result;
}
impl<W: Write + ?Sized> Write for &mut W { fn write_str(&mut self, s: &str) -> Result; }
impl Write for Formatter<'_> { fn write_str(&mut self, s: &str) -> Result; }

pub fn format(args: Arguments<'_>) -> String;
pub fn write(output: &mut dyn Write, args: Arguments<'_>) -> Result;

#[derive(Clone, Copy, Debug)] pub struct Arguments<'a>(&'a str);
impl<'a> Arguments<'a> { pub fn as_str(&self) -> Option<&'static str>; }
impl Display for Arguments<'_> { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }

pub struct FromFn<F>(F);
pub fn from_fn<F: Fn(&mut Formatter<'_>) -> Result>(f: F) -> FromFn<F>;
impl<F: Fn(&mut Formatter<'_>) -> Result> Debug for FromFn<F> { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
impl<F: Fn(&mut Formatter<'_>) -> Result> Display for FromFn<F> { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }

// It is only ever lent, so writing the formatter stands for writing its output.
pub struct Formatter<'a>(&'a String);
impl<'a> Formatter<'a> {
    pub fn write_str(&mut self, data: &str) -> Result;
    pub fn write_fmt(&mut self, fmt: Arguments<'_>) -> Result;
    pub fn pad(&mut self, s: &str) -> Result;
    pub fn pad_integral(&mut self, is_nonnegative: bool, prefix: &str, buf: &str) -> Result;
    pub fn flags(&self) -> u32;
    pub fn fill(&self) -> char;
    pub fn align(&self) -> Option<Alignment>;
    pub fn width(&self) -> Option<usize>;
    pub fn precision(&self) -> Option<usize>;
    pub fn sign_plus(&self) -> bool;
    pub fn sign_minus(&self) -> bool;
    pub fn alternate(&self) -> bool;
    pub fn sign_aware_zero_pad(&self) -> bool;
    pub fn debug_struct<'b>(&'b mut self, name: &str) -> DebugStruct<'b, 'a>;
    pub fn debug_tuple<'b>(&'b mut self, name: &str) -> DebugTuple<'b, 'a>;
    pub fn debug_list<'b>(&'b mut self) -> DebugList<'b, 'a>;
    pub fn debug_set<'b>(&'b mut self) -> DebugSet<'b, 'a>;
    pub fn debug_map<'b>(&'b mut self) -> DebugMap<'b, 'a>;
}

macro_rules! builders {
    ($($Builder:ident { $($method:tt)* })*) => {$(
        pub struct $Builder<'a, 'b: 'a>(&'a mut Formatter<'b>);
        impl<'a, 'b: 'a> $Builder<'a, 'b> {
            $($method)*
            pub fn finish(&mut self) -> Result;
            pub fn finish_non_exhaustive(&mut self) -> Result;
        }
    )*};
}
builders! {
    DebugStruct { pub fn field(&mut self, name: &str, value: &dyn Debug) -> &mut Self; }
    DebugTuple { pub fn field(&mut self, value: &dyn Debug) -> &mut Self; }
    DebugList {
        pub fn entry(&mut self, entry: &dyn Debug) -> &mut Self;
        pub fn entries<D: Debug, I: IntoIterator<Item = D>>(&mut self, entries: I) -> &mut Self;
    }
    DebugSet {
        pub fn entry(&mut self, entry: &dyn Debug) -> &mut Self;
        pub fn entries<D: Debug, I: IntoIterator<Item = D>>(&mut self, entries: I) -> &mut Self;
    }
    DebugMap {
        pub fn entry(&mut self, key: &dyn Debug, value: &dyn Debug) -> &mut Self;
        #[panics] pub fn key(&mut self, key: &dyn Debug) -> &mut Self;
        #[panics] pub fn value(&mut self, value: &dyn Debug) -> &mut Self;
        pub fn entries<K: Debug, V: Debug, I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) -> &mut Self;
    }
}
