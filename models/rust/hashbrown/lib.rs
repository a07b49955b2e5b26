//! `hashbrown`: its hash map and set. The hidden seed is no effect, as with std's.
//! Versions: >=0.12, <0.18
use std::borrow::Borrow;

pub use hash_map::HashMap;
pub use hash_set::HashSet;

#[derive(Clone, Debug)] pub struct DefaultHashBuilder(u64);
impl Default for DefaultHashBuilder { #[effect(makes_seed)] fn default() -> DefaultHashBuilder; }
#[derive(Clone)] pub struct DefaultHasher(u64);
impl std::hash::BuildHasher for DefaultHashBuilder {
    type Hasher = DefaultHasher;
    #[direct] #[effect(uses_seed)] fn build_hasher(&self) -> DefaultHasher;
    #[direct] #[effect(uses_seed)] fn hash_one<T: std::hash::Hash>(&self, x: T) -> u64;
}
impl std::hash::Hasher for DefaultHasher { fn finish(&self) -> u64; fn write(&mut self, bytes: &[u8]); }

pub trait Equivalent<K: ?Sized> { fn equivalent(&self, key: &K) -> bool; }
impl<Q: ?Sized + Eq, K: ?Sized + Borrow<Q>> Equivalent<K> for Q { fn equivalent(&self, key: &K) -> bool; }

macro_rules! iterators {
    ($($(#[$owns:meta])? $Iterator:ident [$($generics:tt)*] ($($field:ty),*) -> $Item:ty;)*) => {$(
        $(#[$owns])? pub struct $Iterator<$($generics)*>($($field),*);
        impl<$($generics)*> Iterator for $Iterator<$($generics)*> { type Item = $Item; fn next(&mut self) -> Option<$Item>; }
        impl<$($generics)*> ExactSizeIterator for $Iterator<$($generics)*> {}
    )*};
}

pub mod hash_map {
    use crate::Equivalent;
    use std::fmt::{self, Debug, Formatter};
    use std::hash::{BuildHasher, Hash};
    use std::ops::Index;
    use crate::DefaultHashBuilder;

    #[derive(Clone)] #[heap] #[hashed] pub struct HashMap<K, V, S = DefaultHashBuilder>(K, V, S);
    impl<K, V> HashMap<K, V> {
        #[hazard(no_alloc)] pub fn new() -> Self;
        pub fn with_capacity(n: usize) -> Self;
    }
    impl<K, V, S: Default> Default for HashMap<K, V, S> { #[hazard(no_alloc)] fn default() -> Self; }
    impl<K: Debug, V: Debug, S> Debug for HashMap<K, V, S> { #[hazard(hash_order)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    impl<K: Hash + Eq, V: PartialEq, S: BuildHasher> PartialEq for HashMap<K, V, S> { fn eq(&self, other: &Self) -> bool; }
    impl<K: Hash + Eq, V: Eq, S: BuildHasher> Eq for HashMap<K, V, S> {}
    impl<K: Hash + Eq, V, S: BuildHasher> Extend<(K, V)> for HashMap<K, V, S> { #[drops(K, V)] fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, iter: I); }
    impl<K: Hash + Eq, V, S: BuildHasher + Default> FromIterator<(K, V)> for HashMap<K, V, S> { #[drops(K, V)] fn from_iter<I: IntoIterator<Item = (K, V)>>(iter: I) -> Self; }
    impl<K: Hash + Eq, V, const N: usize> From<[(K, V); N]> for HashMap<K, V> { #[drops(K, V)] fn from(array: [(K, V); N]) -> Self; }
    impl<K, V, S> IntoIterator for HashMap<K, V, S> { type Item = (K, V); type IntoIter = IntoIter<K, V>; #[hazard(hash_order)] fn into_iter(self) -> Self::IntoIter; }
    impl<'a, K, V, S> IntoIterator for &'a HashMap<K, V, S> { type Item = (&'a K, &'a V); type IntoIter = Iter<'a, K, V>; #[hazard(hash_order)] fn into_iter(self) -> Self::IntoIter; }
    impl<'a, K, V> Clone for Iter<'a, K, V> { fn clone(&self) -> Self; }
    impl<K, V, S> HashMap<K, V, S> {
        #[hazard(no_alloc)] pub fn with_hasher(hasher: S) -> Self;
        pub fn with_capacity_and_hasher(n: usize, hasher: S) -> Self;
        pub fn hasher(&self) -> &S;
        pub fn capacity(&self) -> usize;
        pub fn len(&self) -> usize;
        pub fn is_empty(&self) -> bool;
        #[hazard(hash_order)] pub fn iter(&self) -> Iter<'_, K, V>;
        #[drops(K, V)] #[hazard(no_alloc)] pub fn clear(&mut self);
        #[hazard(hash_order)] pub fn drain(&mut self) -> Drain<'_, K, V>;
        #[writes()] #[hazard(hash_order)] pub fn iter_mut(&mut self) -> IterMut<'_, K, V>;
        #[hazard(hash_order)] pub fn keys(&self) -> Keys<'_, K, V>;
        #[hazard(hash_order)] pub fn values(&self) -> Values<'_, K, V>;
        #[writes()] #[hazard(hash_order)] pub fn values_mut(&mut self) -> ValuesMut<'_, K, V>;
        #[hazard(hash_order)] pub fn into_keys(self) -> IntoKeys<K, V>;
        #[hazard(hash_order)] pub fn into_values(self) -> IntoValues<K, V>;
        #[drops(K, V, F)] #[hazard(hash_order)] pub fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, keep: F);
    }
    impl<K: Hash + Eq, V, S: BuildHasher> HashMap<K, V, S> {
        pub fn reserve(&mut self, additional: usize);
        pub fn shrink_to_fit(&mut self);
        #[drops(K)] pub fn insert(&mut self, key: K, value: V) -> Option<V>;
        #[writes()] pub fn entry(&mut self, key: K) -> Entry<'_, K, V, S>;
        pub fn contains_key<Q: ?Sized + Hash + Equivalent<K>>(&self, key: &Q) -> bool;
        pub fn get<Q: ?Sized + Hash + Equivalent<K>>(&self, key: &Q) -> Option<&V>;
        pub fn get_key_value<Q: ?Sized + Hash + Equivalent<K>>(&self, key: &Q) -> Option<(&K, &V)>;
        #[writes()] pub fn get_mut<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<&mut V>;
        #[drops(K)] pub fn remove<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<V>;
        pub fn remove_entry<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<(K, V)>;
    }
    impl<'a, K, V, S> IntoIterator for &'a mut HashMap<K, V, S> { type Item = (&'a K, &'a mut V); type IntoIter = IterMut<'a, K, V>; #[writes()] #[hazard(hash_order)] fn into_iter(self) -> Self::IntoIter; }
    impl<K: Hash + Eq, V, Q: ?Sized + Hash + Equivalent<K>, S: BuildHasher> Index<&Q> for HashMap<K, V, S> { type Output = V; #[panics] fn index(&self, key: &Q) -> &V; }
    iterators! {
        Iter['a, K, V](&'a K, &'a V) -> (&'a K, &'a V);
        IterMut['a, K, V](&'a K, &'a mut V) -> (&'a K, &'a mut V);
        #[heap] IntoIter[K, V](K, V) -> (K, V);
        Keys['a, K, V](&'a K, &'a V) -> &'a K;
        #[heap] IntoKeys[K, V](K, V) -> K;
        Values['a, K, V](&'a K, &'a V) -> &'a V;
        ValuesMut['a, K, V](&'a K, &'a mut V) -> &'a mut V;
        #[heap] IntoValues[K, V](K, V) -> V;
        Drain['a, K, V](&'a mut (K, V), K, V) -> (K, V);
    }

    pub enum Entry<'a, K, V, S> { Occupied(OccupiedEntry<'a, K, V, S>), Vacant(VacantEntry<'a, K, V, S>) }
    pub struct OccupiedEntry<'a, K, V, S>(&'a mut (K, V, S));
    pub struct VacantEntry<'a, K, V, S>(&'a mut (K, V, S), K);
    impl<'a, K, V, S> Entry<'a, K, V, S> {
        pub fn key(&self) -> &K;
        #[writes(self)] #[drops(K, V)] #[hazard(allocates)] pub fn or_insert(self, default: V) -> &'a mut V where K: Hash, S: BuildHasher;
        #[writes(self)] #[drops(K, F)] #[hazard(allocates)] pub fn or_insert_with<F: FnOnce() -> V>(self, call: F) -> &'a mut V where K: Hash, S: BuildHasher;
        #[writes(self)] #[drops(K, F)] #[hazard(allocates)] pub fn or_insert_with_key<F: FnOnce(&K) -> V>(self, call: F) -> &'a mut V where K: Hash, S: BuildHasher;
        #[writes(self)] #[drops(K)] #[hazard(allocates)] pub fn or_default(self) -> &'a mut V where V: Default, K: Hash, S: BuildHasher;
        #[writes(self)] pub fn and_modify<F: FnOnce(&mut V)>(self, f: F) -> Self;
    }
    impl<'a, K, V, S> OccupiedEntry<'a, K, V, S> {
        pub fn key(&self) -> &K;
        pub fn get(&self) -> &V;
        #[writes()] pub fn get_mut(&mut self) -> &mut V;
        pub fn into_mut(self) -> &'a mut V;
        pub fn insert(&mut self, value: V) -> V;
        #[writes(self)] #[drops(K)] pub fn remove(self) -> V;
        #[writes(self)] pub fn remove_entry(self) -> (K, V);
    }
    impl<'a, K, V, S> VacantEntry<'a, K, V, S> {
        pub fn key(&self) -> &K;
        pub fn into_key(self) -> K;
        #[writes(self)] #[hazard(allocates)] pub fn insert(self, value: V) -> &'a mut V where K: Hash, S: BuildHasher;
    }
}

pub mod hash_set {
    use crate::Equivalent;
    use std::fmt::{self, Debug, Formatter};
    use std::hash::{BuildHasher, Hash};
    use crate::DefaultHashBuilder;

    #[derive(Clone)] #[heap] #[hashed] pub struct HashSet<T, S = DefaultHashBuilder>(T, S);
    impl<T> HashSet<T> {
        #[hazard(no_alloc)] pub fn new() -> Self;
        pub fn with_capacity(n: usize) -> Self;
    }
    impl<T, S: Default> Default for HashSet<T, S> { #[hazard(no_alloc)] fn default() -> Self; }
    impl<T: Debug, S> Debug for HashSet<T, S> { #[hazard(hash_order)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    impl<T: Hash + Eq, S: BuildHasher> PartialEq for HashSet<T, S> { fn eq(&self, other: &Self) -> bool; }
    impl<T: Hash + Eq, S: BuildHasher> Eq for HashSet<T, S> {}
    impl<T: Hash + Eq, S: BuildHasher> Extend<T> for HashSet<T, S> { #[drops(T)] fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
    impl<T: Hash + Eq, S: BuildHasher + Default> FromIterator<T> for HashSet<T, S> { #[drops(T)] fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }
    impl<T: Hash + Eq, const N: usize> From<[T; N]> for HashSet<T> { #[drops(T)] fn from(array: [T; N]) -> Self; }
    impl<T, S> IntoIterator for HashSet<T, S> { type Item = T; type IntoIter = IntoIter<T>; #[hazard(hash_order)] fn into_iter(self) -> Self::IntoIter; }
    impl<'a, T, S> IntoIterator for &'a HashSet<T, S> { type Item = &'a T; type IntoIter = Iter<'a, T>; #[hazard(hash_order)] fn into_iter(self) -> Self::IntoIter; }
    impl<'a, T> Clone for Iter<'a, T> { fn clone(&self) -> Self; }
    impl<T, S> HashSet<T, S> {
        #[hazard(no_alloc)] pub fn with_hasher(hasher: S) -> Self;
        pub fn with_capacity_and_hasher(n: usize, hasher: S) -> Self;
        pub fn hasher(&self) -> &S;
        pub fn capacity(&self) -> usize;
        pub fn len(&self) -> usize;
        pub fn is_empty(&self) -> bool;
        #[hazard(hash_order)] pub fn iter(&self) -> Iter<'_, T>;
        #[drops(T)] #[hazard(no_alloc)] pub fn clear(&mut self);
        #[hazard(hash_order)] pub fn drain(&mut self) -> Drain<'_, T>;
        #[drops(T, F)] #[hazard(hash_order)] pub fn retain<F: FnMut(&T) -> bool>(&mut self, keep: F);
    }
    impl<T: Hash + Eq, S: BuildHasher> HashSet<T, S> {
        pub fn reserve(&mut self, additional: usize);
        pub fn shrink_to_fit(&mut self);
        #[drops(T)] pub fn insert(&mut self, value: T) -> bool;
        pub fn replace(&mut self, value: T) -> Option<T>;
        pub fn contains<Q: ?Sized + Hash + Equivalent<T>>(&self, value: &Q) -> bool;
        pub fn get<Q: ?Sized + Hash + Equivalent<T>>(&self, value: &Q) -> Option<&T>;
        #[drops(T)] pub fn remove<Q: ?Sized + Hash + Equivalent<T>>(&mut self, value: &Q) -> bool;
        pub fn take<Q: ?Sized + Hash + Equivalent<T>>(&mut self, value: &Q) -> Option<T>;
        pub fn is_disjoint(&self, other: &HashSet<T, S>) -> bool;
        pub fn is_subset(&self, other: &HashSet<T, S>) -> bool;
        pub fn is_superset(&self, other: &HashSet<T, S>) -> bool;
        #[hazard(hash_order)] pub fn difference<'a>(&'a self, other: &'a HashSet<T, S>) -> Difference<'a, T, S>;
        #[hazard(hash_order)] pub fn intersection<'a>(&'a self, other: &'a HashSet<T, S>) -> Intersection<'a, T, S>;
        #[hazard(hash_order)] pub fn union<'a>(&'a self, other: &'a HashSet<T, S>) -> Union<'a, T, S>;
    }
    iterators! {
        Iter['a, T](&'a T) -> &'a T;
        #[heap] IntoIter[T](T) -> T;
        Drain['a, T](&'a mut T, T) -> T;
    }
    macro_rules! combinations {
        ($($Iterator:ident)*) => {$(
            pub struct $Iterator<'a, T, S>(&'a T, &'a S);
            impl<'a, T: Hash + Eq, S: BuildHasher> Iterator for $Iterator<'a, T, S> { type Item = &'a T; fn next(&mut self) -> Option<&'a T>; }
        )*};
    }
    combinations!(Difference Intersection Union);
}
