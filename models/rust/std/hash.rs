//! Hashing. A map's hidden seed is no effect, but a hash from a seed of one's own making lets that out.
use crate::fmt::{self, Debug, Formatter};
use crate::marker::PhantomData;

pub trait Hash {
    fn hash<H: Hasher>(&self, state: &mut H);
    fn hash_slice<H: Hasher>(data: &[Self], state: &mut H) where Self: Sized;
}
impl<T: ?Sized + Hash> Hash for &T { fn hash<H: Hasher>(&self, state: &mut H); }
impl<T: ?Sized + Hash> Hash for &mut T { fn hash<H: Hasher>(&self, state: &mut H); }

pub trait Hasher {
    fn finish(&self) -> u64;
    fn write(&mut self, bytes: &[u8]);
    fn write_u8(&mut self, i: u8);
    fn write_u16(&mut self, i: u16);
    fn write_u32(&mut self, i: u32);
    fn write_u64(&mut self, i: u64);
    fn write_u128(&mut self, i: u128);
    fn write_usize(&mut self, i: usize);
    fn write_i8(&mut self, i: i8);
    fn write_i16(&mut self, i: i16);
    fn write_i32(&mut self, i: i32);
    fn write_i64(&mut self, i: i64);
    fn write_i128(&mut self, i: i128);
    fn write_isize(&mut self, i: isize);
}
impl<H: Hasher + ?Sized> Hasher for &mut H { fn finish(&self) -> u64; fn write(&mut self, bytes: &[u8]); }
impl<H: Hasher + ?Sized> Hasher for Box<H> { fn finish(&self) -> u64; #[hazard(no_alloc)] fn write(&mut self, bytes: &[u8]); }

pub trait BuildHasher {
    type Hasher: Hasher;
    fn build_hasher(&self) -> Self::Hasher;
    // It has a body so that a `build_hasher` that is marked `#[direct]` counts here.
    fn hash_one<T: Hash>(&self, x: T) -> u64 where Self: Sized, Self::Hasher: Hasher { let mut hasher = self.build_hasher(); x.hash(&mut hasher); hasher.finish() }
}

#[derive(Clone, Debug, Default)] pub struct DefaultHasher(u64);
impl DefaultHasher { pub fn new() -> DefaultHasher; }
impl Hasher for DefaultHasher { fn finish(&self) -> u64; fn write(&mut self, bytes: &[u8]); }

#[derive(Clone, Debug, Default)] pub struct SipHasher(u64);
impl SipHasher {
    pub fn new() -> SipHasher;
    pub fn new_with_keys(key0: u64, key1: u64) -> SipHasher;
}
impl Hasher for SipHasher { fn finish(&self) -> u64; fn write(&mut self, bytes: &[u8]); }

#[derive(Clone, Debug)] pub struct RandomState(u64);
impl RandomState { #[effect(makes_seed)] pub fn new() -> RandomState; }
impl Default for RandomState { #[effect(makes_seed)] fn default() -> RandomState; }
impl BuildHasher for RandomState {
    type Hasher = DefaultHasher;
    #[direct] #[effect(uses_seed)] fn build_hasher(&self) -> DefaultHasher;
    #[direct] #[effect(uses_seed)] fn hash_one<T: Hash>(&self, x: T) -> u64;
}

pub struct BuildHasherDefault<H>(PhantomData<H>);
impl<H> BuildHasherDefault<H> { pub fn new() -> Self; }
impl<H: Default + Hasher> BuildHasher for BuildHasherDefault<H> { type Hasher = H; fn build_hasher(&self) -> H; }
impl<H> Default for BuildHasherDefault<H> { fn default() -> Self; }
impl<H> Clone for BuildHasherDefault<H> { fn clone(&self) -> Self; }
impl<H> Debug for BuildHasherDefault<H> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
