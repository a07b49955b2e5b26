//! `memchr`: searching is pure. The real crate caches its choice of instruction set in a static, which cannot be observed.
//! Versions: 2
use std::iter::Rev;

macro_rules! searches {
    ($($Iterator:ident $first:ident $last:ident $all:ident $all_backwards:ident ($($needle:ident)*))*) => {$(
        pub fn $first($($needle: u8,)* haystack: &[u8]) -> Option<usize>;
        pub fn $last($($needle: u8,)* haystack: &[u8]) -> Option<usize>;
        pub fn $all<'h>($($needle: u8,)* haystack: &'h [u8]) -> $Iterator<'h>;
        pub fn $all_backwards<'h>($($needle: u8,)* haystack: &'h [u8]) -> Rev<$Iterator<'h>>;
        #[derive(Clone, Debug)] pub struct $Iterator<'h>(&'h [u8]);
        impl<'h> $Iterator<'h> { pub fn new($($needle: u8,)* haystack: &'h [u8]) -> $Iterator<'h>; }
        impl<'h> Iterator for $Iterator<'h> { type Item = usize; fn next(&mut self) -> Option<usize>; }
        impl<'h> DoubleEndedIterator for $Iterator<'h> { fn next_back(&mut self) -> Option<usize>; }
    )*};
}
searches! {
    Memchr memchr memrchr memchr_iter memrchr_iter (needle)
    Memchr2 memchr2 memrchr2 memchr2_iter memrchr2_iter (needle1 needle2)
    Memchr3 memchr3 memrchr3 memchr3_iter memrchr3_iter (needle1 needle2 needle3)
}

pub mod memmem {
    macro_rules! finders {
        ($($Finder:ident $Iterator:ident $find:ident $find_iter:ident)*) => {$(
            pub fn $find(haystack: &[u8], needle: &[u8]) -> Option<usize>;
            pub fn $find_iter<'h, 'n, N: 'n + ?Sized + AsRef<[u8]>>(haystack: &'h [u8], needle: &'n N) -> $Iterator<'h, 'n>;
            #[derive(Clone, Debug)] pub struct $Finder<'n>(&'n [u8]);
            impl<'n> $Finder<'n> {
                pub fn new<B: ?Sized + AsRef<[u8]>>(needle: &'n B) -> $Finder<'n>;
                pub fn $find_iter<'a, 'h>(&'a self, haystack: &'h [u8]) -> $Iterator<'h, 'a>;
                pub fn into_owned(self) -> $Finder<'static>;
                pub fn as_ref(&self) -> $Finder<'_>;
                pub fn needle(&self) -> &[u8];
            }
            #[derive(Clone, Debug)] pub struct $Iterator<'h, 'n>(&'h [u8], &'n [u8]);
            impl<'h, 'n> Iterator for $Iterator<'h, 'n> { type Item = usize; fn next(&mut self) -> Option<usize>; }
        )*};
    }
    finders!(Finder FindIter find find_iter FinderRev FindRevIter rfind rfind_iter);
    impl<'n> Finder<'n> { pub fn find(&self, haystack: &[u8]) -> Option<usize>; }
    impl<'n> FinderRev<'n> { pub fn rfind<B: AsRef<[u8]>>(&self, haystack: B) -> Option<usize>; }
}
