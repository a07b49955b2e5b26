//! `rand`, under the names of 0.8, 0.9 and 0.10 together. Only the system's and the thread's generators are `random`.
//! Versions: >=0.8, <0.11
use std::fmt::{self, Display, Formatter};

use distr::uniform::SampleRange;
use distr::{Distribution, Iter, StandardUniform};
use rngs::ThreadRng;

pub use self::distr as distributions;
pub use self::{Rng as RngExt, TryRngCore as TryRng};

pub mod prelude {
    pub use crate::distr::Distribution;
    pub use crate::rngs::{SmallRng, StdRng, ThreadRng};
    pub use crate::seq::{IndexedMutRandom, IndexedRandom, IteratorRandom, SliceRandom};
    pub use crate::{CryptoRng, Rng, RngCore, RngExt, SeedableRng, random, thread_rng};
}
pub mod rand_core { pub use crate::{CryptoRng, Rng, RngCore, SeedableRng, TryRng, TryRngCore, rngs::OsRng}; }

#[effect(random)] pub fn thread_rng() -> ThreadRng;
#[effect(random)] pub fn rng() -> ThreadRng;
#[effect(random)] #[panics] pub fn make_rng<R: SeedableRng>() -> R;
#[effect(random)] pub fn random<T>() -> T where StandardUniform: Distribution<T>;
#[effect(random)] pub fn random_iter<T>() -> Iter<StandardUniform, ThreadRng, T> where StandardUniform: Distribution<T>;
#[effect(random)] #[panics] pub fn random_range<T, R: SampleRange<T>>(range: R) -> T;
#[effect(random)] #[panics] pub fn random_bool(p: f64) -> bool;
#[effect(random)] #[panics] pub fn random_ratio(numerator: u32, denominator: u32) -> bool;
#[effect(random)] pub fn fill<T: Fill + ?Sized>(dest: &mut T);

#[derive(Debug)] pub struct Error(u32);
impl Display for Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl std::error::Error for Error {}

// Each version requires one of these methods.
pub trait Fill {
    fn try_fill<R: RngCore + ?Sized>(&mut self, rng: &mut R) -> Result<(), Error>;
    fn fill<R: RngCore + ?Sized>(&mut self, rng: &mut R);
    fn fill_slice<R: RngCore + ?Sized>(this: &mut [Self], rng: &mut R) where Self: Sized;
}
macro_rules! filled { ($($Type:ty)*) => {$( impl Fill for $Type {} )*}; }
filled!(bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
impl<T: Fill> Fill for [T] {}
impl<T: Fill, const N: usize> Fill for [T; N] {}
impl<T: Fill> Fill for std::num::Wrapping<T> {}

pub trait CryptoRng {}
pub trait RngCore {
    fn next_u32(&mut self) -> u32;
    fn next_u64(&mut self) -> u64;
    fn fill_bytes(&mut self, dest: &mut [u8]);
    fn try_fill_bytes(&mut self, dest: &mut [u8]) -> Result<(), Error>;
}
pub trait TryRngCore {
    type Error;
    fn try_next_u32(&mut self) -> Result<u32, Self::Error>;
    fn try_next_u64(&mut self) -> Result<u64, Self::Error>;
    fn try_fill_bytes(&mut self, dest: &mut [u8]) -> Result<(), Self::Error>;
}
impl<R: RngCore + ?Sized> TryRngCore for R {
    type Error = Error;
    fn try_next_u32(&mut self) -> Result<u32, Error>;
    fn try_next_u64(&mut self) -> Result<u64, Error>;
    fn try_fill_bytes(&mut self, dest: &mut [u8]) -> Result<(), Error>;
}

pub trait Rng: RngCore {
    // In 0.10, `Rng` is the name of `RngCore`.
    fn next_u32(&mut self) -> u32;
    fn next_u64(&mut self) -> u64;
    fn fill_bytes(&mut self, dest: &mut [u8]);
    fn r#gen<T>(&mut self) -> T where StandardUniform: Distribution<T>;
    fn random<T>(&mut self) -> T where StandardUniform: Distribution<T>;
    #[writes(self)] fn random_iter<T>(self) -> Iter<StandardUniform, Self, T> where Self: Sized, StandardUniform: Distribution<T>;
    #[panics] fn gen_range<T, R: SampleRange<T>>(&mut self, range: R) -> T;
    #[panics] fn random_range<T, R: SampleRange<T>>(&mut self, range: R) -> T;
    #[panics] fn gen_bool(&mut self, p: f64) -> bool;
    #[panics] fn random_bool(&mut self, p: f64) -> bool;
    #[panics] fn gen_ratio(&mut self, numerator: u32, denominator: u32) -> bool;
    #[panics] fn random_ratio(&mut self, numerator: u32, denominator: u32) -> bool;
    fn sample<T, D: Distribution<T>>(&mut self, distr: D) -> T;
    #[writes(self)] fn sample_iter<T, D: Distribution<T>>(self, distr: D) -> Iter<D, Self, T> where Self: Sized;
    fn fill<T: Fill + ?Sized>(&mut self, dest: &mut T);
    fn try_fill<T: Fill + ?Sized>(&mut self, dest: &mut T) -> Result<(), Error>;
}
impl<R: RngCore + ?Sized> Rng for R {
    fn next_u32(&mut self) -> u32;
    fn next_u64(&mut self) -> u64;
    fn fill_bytes(&mut self, dest: &mut [u8]);
}

// Seeding calls only `from_seed`, and not the methods that ask the system. So these have bodies.
pub trait SeedableRng: Sized {
    type Seed;
    fn from_seed(seed: Self::Seed) -> Self;
    fn seed_from_u64(state: u64) -> Self { Self::from_seed(__seed(state)) }
    fn from_rng<R: RngCore>(mut rng: R) -> Self { Self::from_seed(__seed(RngCore::next_u64(&mut rng))) }
    fn try_from_rng<R: TryRngCore + ?Sized>(rng: &mut R) -> Result<Self, R::Error> { Ok(Self::from_seed(__seed(rng.try_next_u64()?))) }
    fn from_entropy() -> Self { Self::from_seed(__seed(__entropy())) }
    fn from_os_rng() -> Self { Self::from_seed(__seed(__entropy())) }
    fn try_from_os_rng() -> Result<Self, Error> { Ok(Self::from_seed(__seed(__entropy()))) }
}
#[doc(hidden)] pub fn __seed<S>(state: u64) -> S;
#[doc(hidden)] #[effect(random)] pub fn __entropy() -> u64;

macro_rules! generator {
    ($(#[$effect:meta])? [$($generics:tt)*] $Generator:ty) => {
        $(#[$effect])? impl<$($generics)*> crate::RngCore for $Generator {
            fn next_u32(&mut self) -> u32;
            fn next_u64(&mut self) -> u64;
            fn fill_bytes(&mut self, dest: &mut [u8]);
        }
    };
}
generator!([R: RngCore + ?Sized] &mut R);
generator!([R: RngCore + ?Sized] Box<R>);

pub mod rngs {
    pub use self::OsRng as SysRng;

    #[derive(Clone, Debug)] pub struct ThreadRng(());
    impl ThreadRng { #[effect(random)] pub fn reseed(&mut self) -> Result<(), crate::Error>; }
    impl Default for ThreadRng { #[effect(random)] fn default() -> ThreadRng; }
    generator!(#[effect(random)] [] ThreadRng);
    #[derive(Clone, Copy, Debug, Default)] pub struct OsRng;
    generator!(#[effect(random)] [] OsRng);
    impl crate::CryptoRng for ThreadRng {}
    impl crate::CryptoRng for OsRng {}
    impl crate::CryptoRng for StdRng {}

    macro_rules! seeded {
        ($($Generator:ident)*) => {$(
            #[derive(Clone, Debug, PartialEq, Eq)] pub struct $Generator(u64);
            // In 0.8, `from_rng` gives a `Result`.
            impl $Generator {
                #[doc(hidden)] #[panics] pub fn unwrap(self) -> Self;
                #[doc(hidden)] #[panics] pub fn expect(self, message: &str) -> Self;
            }
            generator!([] $Generator);
            impl crate::SeedableRng for $Generator { type Seed = [u8; 32]; fn from_seed(seed: [u8; 32]) -> Self; }
        )*};
    }
    seeded!(StdRng SmallRng Xoshiro256PlusPlus ChaCha8Rng ChaCha12Rng ChaCha20Rng);

    pub mod mock {
        #[derive(Clone, Debug, PartialEq, Eq)] pub struct StepRng(u64);
        impl StepRng { pub fn new(initial: u64, increment: u64) -> Self; }
        generator!([] StepRng);
    }
}

pub mod distr {
    use crate::Rng;
    use std::marker::PhantomData;

    pub use self::uniform::Uniform;
    pub use self::weighted::WeightedIndex;
    pub use self::{Iter as DistIter, SampleString as DistString, StandardUniform as Standard};

    pub trait Distribution<T> {
        fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> T;
        #[writes(rng)] fn sample_iter<R: Rng>(self, rng: R) -> Iter<Self, R, T> where Self: Sized;
    }
    impl<T, D: Distribution<T> + ?Sized> Distribution<T> for &D { fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> T; }
    pub struct Iter<D, R, T>(D, R, PhantomData<T>);
    impl<D: Distribution<T>, R: Rng, T> Iterator for Iter<D, R, T> { type Item = T; fn next(&mut self) -> Option<T>; }

    macro_rules! samples {
        ($Distribution:ident: $($Value:ty),*) => {$(
            impl Distribution<$Value> for $Distribution { fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> $Value; }
        )*};
    }
    #[derive(Clone, Copy, Debug, Default)] pub struct StandardUniform;
    samples!(StandardUniform: bool, char, f32, f64, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
    impl<T, const N: usize> Distribution<[T; N]> for StandardUniform where StandardUniform: Distribution<T> { fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> [T; N]; }
    impl<A, B> Distribution<(A, B)> for StandardUniform where StandardUniform: Distribution<A> + Distribution<B> { fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> (A, B); }
    #[derive(Clone, Copy, Debug, Default)] pub struct Alphanumeric;
    samples!(Alphanumeric: u8);
    #[derive(Clone, Copy, Debug, Default)] pub struct Alphabetic;
    samples!(Alphabetic: u8);
    #[derive(Clone, Copy, Debug, Default)] pub struct Open01;
    samples!(Open01: f32, f64);
    #[derive(Clone, Copy, Debug, PartialEq)] pub struct Bernoulli(u64);
    samples!(Bernoulli: bool);
    impl Bernoulli {
        pub fn new(p: f64) -> Result<Bernoulli, crate::Error>;
        pub fn from_ratio(numerator: u32, denominator: u32) -> Result<Bernoulli, crate::Error>;
    }

    pub trait SampleString {
        fn append_string<R: Rng + ?Sized>(&self, rng: &mut R, string: &mut String, len: usize);
        fn sample_string<R: Rng + ?Sized>(&self, rng: &mut R, len: usize) -> String;
    }
    impl SampleString for Alphanumeric { fn append_string<R: Rng + ?Sized>(&self, rng: &mut R, string: &mut String, len: usize); }
    impl SampleString for Alphabetic { fn append_string<R: Rng + ?Sized>(&self, rng: &mut R, string: &mut String, len: usize); }

    pub mod uniform {
        use super::Distribution;
        use crate::Rng;
        use std::ops::{Range, RangeInclusive, RangeTo, RangeToInclusive};

        pub trait SampleUniform {}
        pub trait SampleRange<T> {}
        impl<T> SampleRange<T> for Range<T> {}
        impl<T> SampleRange<T> for RangeInclusive<T> {}
        impl<T> SampleRange<T> for RangeTo<T> {}
        impl<T> SampleRange<T> for RangeToInclusive<T> {}

        #[derive(Clone, Copy, Debug, PartialEq)] pub struct Uniform<X>(X);
        impl<X> Uniform<X> {
            #[panics] pub fn new(low: X, high: X) -> Uniform<X>;
            #[panics] pub fn new_inclusive(low: X, high: X) -> Uniform<X>;
            // Since 0.9 the constructors give a `Result`.
            #[doc(hidden)] #[panics] pub fn unwrap(self) -> Self;
            #[doc(hidden)] #[panics] pub fn expect(self, message: &str) -> Self;
        }
        impl<X> From<Range<X>> for Uniform<X> { #[panics] fn from(range: Range<X>) -> Self; }
        impl<X> From<RangeInclusive<X>> for Uniform<X> { #[panics] fn from(range: RangeInclusive<X>) -> Self; }
        impl<X> Distribution<X> for Uniform<X> { fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> X; }
    }

    pub mod weighted {
        use super::Distribution;
        use crate::Rng;

        #[derive(Clone, Debug, PartialEq)] #[heap] pub struct WeightedIndex<X>(X);
        impl<X> WeightedIndex<X> { #[writes(weights)] pub fn new<I: IntoIterator>(weights: I) -> Result<WeightedIndex<X>, crate::Error>; }
        impl<X> Distribution<usize> for WeightedIndex<X> { fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> usize; }
    }
}

pub mod seq {
    use crate::Rng;

    pub use self::{SliceRandom as IndexedMutRandom, SliceRandom as IndexedRandom};

    macro_rules! slice_random {
        ($($method:tt)*) => {
            pub trait SliceRandom { type Item; $($method)* }
            impl<T> SliceRandom for [T] { type Item = T; $($method)* }
        };
    }
    slice_random! {
        fn choose<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<&Self::Item>;
        #[writes(rng)] fn choose_mut<R: Rng + ?Sized>(&mut self, rng: &mut R) -> Option<&mut Self::Item>;
        fn choose_multiple<R: Rng + ?Sized>(&self, rng: &mut R, amount: usize) -> std::slice::Iter<'_, Self::Item>;
        fn sample<R: Rng + ?Sized>(&self, rng: &mut R, amount: usize) -> std::slice::Iter<'_, Self::Item>;
        fn choose_weighted<R: Rng + ?Sized, F: Fn(&Self::Item) -> B, B>(&self, rng: &mut R, weight: F) -> Result<&Self::Item, crate::Error>;
        fn shuffle<R: Rng + ?Sized>(&mut self, rng: &mut R);
        fn partial_shuffle<R: Rng + ?Sized>(&mut self, rng: &mut R, amount: usize) -> (&mut [Self::Item], &mut [Self::Item]);
    }

    pub trait IteratorRandom: Iterator + Sized {
        #[writes(self, rng)] fn choose<R: Rng + ?Sized>(self, rng: &mut R) -> Option<Self::Item>;
        #[writes(self, rng)] fn choose_stable<R: Rng + ?Sized>(self, rng: &mut R) -> Option<Self::Item>;
        #[writes(self, rng)] fn choose_multiple<R: Rng + ?Sized>(self, rng: &mut R, amount: usize) -> Vec<Self::Item>;
        #[writes(self, rng)] fn sample<R: Rng + ?Sized>(self, rng: &mut R, amount: usize) -> Vec<Self::Item>;
    }
    impl<I: Iterator> IteratorRandom for I {}
}
