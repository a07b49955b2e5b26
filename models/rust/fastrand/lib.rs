//! `fastrand`: the free functions draw from the thread's generator, and an `Rng`'s methods only write it.
//! Versions: 2
use std::ops::RangeBounds;

#[derive(Clone, Debug, PartialEq, Eq)] pub struct Rng(u64);
impl Rng {
    #[effect(random)] pub fn new() -> Rng;
    pub fn with_seed(seed: u64) -> Self;
    pub fn seed(&mut self, seed: u64);
    pub fn get_seed(&self) -> u64;
    pub fn fork(&mut self) -> Self;
}
impl Default for Rng { #[effect(random)] fn default() -> Rng; }
#[effect(writes_global)] pub fn seed(seed: u64);
#[effect(reads_state)] pub fn get_seed() -> u64;

macro_rules! draws {
    ($($(#[$attribute:meta])* fn $name:ident [$($generics:tt)*] ($($parameter:tt)*) -> $Value:ty;)*) => {
        $(#[effect(random)] $(#[$attribute])* pub fn $name<$($generics)*>($($parameter)*) -> $Value;)*
        impl Rng { $($(#[$attribute])* pub fn $name<$($generics)*>(&mut self, $($parameter)*) -> $Value;)* }
    };
}
draws! {
    fn bool[]() -> bool;
    fn f32[]() -> f32;
    fn f64[]() -> f64;
    fn alphabetic[]() -> char;
    fn alphanumeric[]() -> char;
    fn lowercase[]() -> char;
    fn uppercase[]() -> char;
    #[panics] fn digit[](base: u32) -> char;
    fn fill[](slice: &mut [u8]) -> ();
    fn shuffle[T](slice: &mut [T]) -> ();
}
macro_rules! ranges {
    ($($scalar:ident)*) => { draws! { $(#[panics] fn $scalar[](range: impl RangeBounds<$scalar>) -> $scalar;)* } };
}
ranges!(char u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
#[effect(random)] pub fn choice<I: IntoIterator>(iter: I) -> Option<I::Item> where I::IntoIter: ExactSizeIterator;
#[effect(random)] pub fn choose_multiple<I: IntoIterator>(source: I, amount: usize) -> Vec<I::Item>;
impl Rng {
    pub fn choice<I: IntoIterator>(&mut self, iter: I) -> Option<I::Item> where I::IntoIter: ExactSizeIterator;
    pub fn choose_multiple<I: IntoIterator>(&mut self, source: I, amount: usize) -> Vec<I::Item>;
}
