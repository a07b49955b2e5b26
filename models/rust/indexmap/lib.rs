//! `indexmap`: hash maps and sets that keep their order.
//! Versions: >=1.6, <3
use std::borrow::Borrow;

pub use map::IndexMap;
pub use set::IndexSet;

#[macro_export] macro_rules! indexmap { ($($key:expr => $value:expr),* $(,)?) => { $crate::IndexMap::<_, _>::from([$(($key, $value)),*]) }; }
#[macro_export] macro_rules! indexset { ($($value:expr),* $(,)?) => { $crate::IndexSet::<_>::from([$($value),*]) }; }

pub trait Equivalent<K: ?Sized> { fn equivalent(&self, key: &K) -> bool; }
impl<Q: ?Sized + Eq, K: ?Sized + Borrow<Q>> Equivalent<K> for Q { fn equivalent(&self, key: &K) -> bool; }

macro_rules! iterators {
    ($($(#[$owns:meta])? $Iterator:ident [$($generics:tt)*] ($($field:ty),*) -> $Item:ty;)*) => {$(
        $(#[$owns])? pub struct $Iterator<$($generics)*>($($field),*);
        impl<$($generics)*> Iterator for $Iterator<$($generics)*> { type Item = $Item; fn next(&mut self) -> Option<$Item>; }
        impl<$($generics)*> ExactSizeIterator for $Iterator<$($generics)*> {}
        impl<$($generics)*> DoubleEndedIterator for $Iterator<$($generics)*> { fn next_back(&mut self) -> Option<$Item>; }
    )*};
}

pub mod map {
    use crate::Equivalent;
    use std::fmt::{self, Debug, Formatter};
    use std::hash::{BuildHasher, Hash};
    use std::ops::{Index, IndexMut, RangeBounds};
    use std::cmp::Ordering;
    use std::hash::RandomState;

    #[derive(Clone)] #[heap] pub struct IndexMap<K, V, S = RandomState>(K, V, S);
    impl<K, V> IndexMap<K, V> {
        #[hazard(no_alloc)] pub fn new() -> Self;
        pub fn with_capacity(n: usize) -> Self;
    }
    impl<K, V, S: Default> Default for IndexMap<K, V, S> { #[hazard(no_alloc)] fn default() -> Self; }
    impl<K: Debug, V: Debug, S> Debug for IndexMap<K, V, S> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    impl<K: Hash + Eq, V: PartialEq, S: BuildHasher> PartialEq for IndexMap<K, V, S> { fn eq(&self, other: &Self) -> bool; }
    impl<K: Hash + Eq, V: Eq, S: BuildHasher> Eq for IndexMap<K, V, S> {}
    impl<K: Hash + Eq, V, S: BuildHasher> Extend<(K, V)> for IndexMap<K, V, S> { #[drops(K, V)] fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, iter: I); }
    impl<K: Hash + Eq, V, S: BuildHasher + Default> FromIterator<(K, V)> for IndexMap<K, V, S> { #[drops(K, V)] fn from_iter<I: IntoIterator<Item = (K, V)>>(iter: I) -> Self; }
    impl<K: Hash + Eq, V, const N: usize> From<[(K, V); N]> for IndexMap<K, V> { #[drops(K, V)] fn from(array: [(K, V); N]) -> Self; }
    impl<K, V, S> IntoIterator for IndexMap<K, V, S> { type Item = (K, V); type IntoIter = IntoIter<K, V>; fn into_iter(self) -> Self::IntoIter; }
    impl<'a, K, V, S> IntoIterator for &'a IndexMap<K, V, S> { type Item = (&'a K, &'a V); type IntoIter = Iter<'a, K, V>; fn into_iter(self) -> Self::IntoIter; }
    impl<'a, K, V> Clone for Iter<'a, K, V> { fn clone(&self) -> Self; }
    impl<K, V, S> IndexMap<K, V, S> {
        #[hazard(no_alloc)] pub fn with_hasher(hasher: S) -> Self;
        pub fn with_capacity_and_hasher(n: usize, hasher: S) -> Self;
        pub fn hasher(&self) -> &S;
        pub fn capacity(&self) -> usize;
        pub fn len(&self) -> usize;
        pub fn is_empty(&self) -> bool;
        pub fn iter(&self) -> Iter<'_, K, V>;
        #[drops(K, V)] #[hazard(no_alloc)] pub fn clear(&mut self);
        pub fn reserve(&mut self, additional: usize);
        pub fn shrink_to_fit(&mut self);
        #[panics] pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_, K, V>;
        #[drops(K, V)] pub fn truncate(&mut self, len: usize);
        #[panics] pub fn split_off(&mut self, at: usize) -> Self where S: Clone;
        pub fn pop(&mut self) -> Option<(K, V)>;
        pub fn first(&self) -> Option<(&K, &V)>;
        pub fn last(&self) -> Option<(&K, &V)>;
        pub fn get_index(&self, index: usize) -> Option<(&K, &V)>;
        pub fn swap_remove_index(&mut self, index: usize) -> Option<(K, V)>;
        pub fn shift_remove_index(&mut self, index: usize) -> Option<(K, V)>;
        #[panics] pub fn move_index(&mut self, from: usize, to: usize);
        #[panics] pub fn swap_indices(&mut self, a: usize, b: usize);
        pub fn reverse(&mut self);
        #[writes()] pub fn iter_mut(&mut self) -> IterMut<'_, K, V>;
        pub fn keys(&self) -> Keys<'_, K, V>;
        pub fn values(&self) -> Values<'_, K, V>;
        #[writes()] pub fn values_mut(&mut self) -> ValuesMut<'_, K, V>;
        pub fn into_keys(self) -> IntoKeys<K, V>;
        pub fn into_values(self) -> IntoValues<K, V>;
        #[drops(K, V, F)] pub fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, keep: F);
        #[writes()] pub fn get_index_mut(&mut self, index: usize) -> Option<(&K, &mut V)>;
        #[writes()] pub fn first_mut(&mut self) -> Option<(&K, &mut V)>;
        #[writes()] pub fn last_mut(&mut self) -> Option<(&K, &mut V)>;
        pub fn sort_keys(&mut self) where K: Ord;
        pub fn sort_unstable_keys(&mut self) where K: Ord;
        pub fn sort_by<F: FnMut(&K, &V, &K, &V) -> Ordering>(&mut self, cmp: F);
        pub fn sort_unstable_by<F: FnMut(&K, &V, &K, &V) -> Ordering>(&mut self, cmp: F);
        pub fn sorted_by<F: FnMut(&K, &V, &K, &V) -> Ordering>(self, cmp: F) -> IntoIter<K, V>;
        pub fn sort_by_key<T: Ord, F: FnMut(&K, &V) -> T>(&mut self, key: F);
        pub fn sort_by_cached_key<T: Ord, F: FnMut(&K, &V) -> T>(&mut self, key: F);
    }
    impl<K: Hash + Eq, V, S: BuildHasher> IndexMap<K, V, S> {
        #[drops(K)] pub fn insert(&mut self, key: K, value: V) -> Option<V>;
        #[writes()] pub fn entry(&mut self, key: K) -> Entry<'_, K, V>;
        pub fn contains_key<Q: ?Sized + Hash + Equivalent<K>>(&self, key: &Q) -> bool;
        pub fn get<Q: ?Sized + Hash + Equivalent<K>>(&self, key: &Q) -> Option<&V>;
        pub fn get_key_value<Q: ?Sized + Hash + Equivalent<K>>(&self, key: &Q) -> Option<(&K, &V)>;
        #[writes()] pub fn get_mut<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<&mut V>;
        #[drops(K)] pub fn remove<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<V>;
        pub fn remove_entry<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<(K, V)>;
        #[drops(K)] pub fn swap_remove<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<V>;
        pub fn swap_remove_entry<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<(K, V)>;
        #[drops(K)] pub fn shift_remove<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<V>;
        pub fn shift_remove_entry<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<(K, V)>;
        pub fn swap_remove_full<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<(usize, K, V)>;
        pub fn shift_remove_full<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<(usize, K, V)>;
        pub fn get_index_of<Q: ?Sized + Hash + Equivalent<K>>(&self, key: &Q) -> Option<usize>;
        pub fn get_full<Q: ?Sized + Hash + Equivalent<K>>(&self, key: &Q) -> Option<(usize, &K, &V)>;
        #[writes()] pub fn get_full_mut<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<(usize, &K, &mut V)>;
        #[drops(K)] pub fn insert_full(&mut self, key: K, value: V) -> (usize, Option<V>);
        #[drops(K)] pub fn insert_sorted(&mut self, key: K, value: V) -> (usize, Option<V>) where K: Ord;
        #[drops(K)] #[panics] pub fn insert_before(&mut self, index: usize, key: K, value: V) -> (usize, Option<V>);
        #[drops(K)] #[panics] pub fn shift_insert(&mut self, index: usize, key: K, value: V) -> Option<V>;
        #[drops(K, V)] pub fn append<S2>(&mut self, other: &mut IndexMap<K, V, S2>);
    }
    impl<'a, K, V, S> IntoIterator for &'a mut IndexMap<K, V, S> { type Item = (&'a K, &'a mut V); type IntoIter = IterMut<'a, K, V>; #[writes()] fn into_iter(self) -> Self::IntoIter; }
    impl<K, V, Q: ?Sized + Hash + Equivalent<K>, S: BuildHasher> Index<&Q> for IndexMap<K, V, S> { type Output = V; #[panics] fn index(&self, key: &Q) -> &V; }
    impl<K, V, Q: ?Sized + Hash + Equivalent<K>, S: BuildHasher> IndexMut<&Q> for IndexMap<K, V, S> { #[writes()] #[panics] fn index_mut(&mut self, key: &Q) -> &mut V; }
    impl<K, V, S> Index<usize> for IndexMap<K, V, S> { type Output = V; #[panics] fn index(&self, index: usize) -> &V; }
    impl<K, V, S> IndexMut<usize> for IndexMap<K, V, S> { #[writes()] #[panics] fn index_mut(&mut self, index: usize) -> &mut V; }
    iterators! {
        Iter['a, K, V](&'a K, &'a V) -> (&'a K, &'a V);
        IterMut['a, K, V](&'a K, &'a mut V) -> (&'a K, &'a mut V);
        IterMut2['a, K, V](&'a mut K, &'a mut V) -> (&'a mut K, &'a mut V);
        #[heap] IntoIter[K, V](K, V) -> (K, V);
        Keys['a, K, V](&'a K, &'a V) -> &'a K;
        #[heap] IntoKeys[K, V](K, V) -> K;
        Values['a, K, V](&'a K, &'a V) -> &'a V;
        ValuesMut['a, K, V](&'a K, &'a mut V) -> &'a mut V;
        #[heap] IntoValues[K, V](K, V) -> V;
        Drain['a, K, V](&'a mut (K, V), K, V) -> (K, V);
    }

    pub trait MutableKeys {
        type Key;
        type Value;
        #[writes()] fn get_full_mut2<Q: ?Sized + Hash + Equivalent<Self::Key>>(&mut self, key: &Q) -> Option<(usize, &mut Self::Key, &mut Self::Value)>;
        #[writes()] fn get_index_mut2(&mut self, index: usize) -> Option<(&mut Self::Key, &mut Self::Value)>;
        #[writes()] fn iter_mut2(&mut self) -> IterMut2<'_, Self::Key, Self::Value>;
        fn retain2<F: FnMut(&mut Self::Key, &mut Self::Value) -> bool>(&mut self, keep: F);
    }
    impl<K, V, S: BuildHasher> MutableKeys for IndexMap<K, V, S> {
        type Key = K;
        type Value = V;
        #[writes()] fn get_full_mut2<Q: ?Sized + Hash + Equivalent<K>>(&mut self, key: &Q) -> Option<(usize, &mut K, &mut V)>;
        #[writes()] #[calls()] fn get_index_mut2(&mut self, index: usize) -> Option<(&mut K, &mut V)>;
        #[writes()] #[calls()] fn iter_mut2(&mut self) -> IterMut2<'_, K, V>;
        #[calls(F)] #[drops(K, V, F)] fn retain2<F: FnMut(&mut K, &mut V) -> bool>(&mut self, keep: F);
    }
    pub trait MutableEntryKey {
        type Key;
        #[writes()] fn key_mut(&mut self) -> &mut Self::Key;
    }
    impl<K, V> MutableEntryKey for Entry<'_, K, V> { type Key = K; #[writes()] fn key_mut(&mut self) -> &mut K; }
    impl<K, V> MutableEntryKey for OccupiedEntry<'_, K, V> { type Key = K; #[writes()] fn key_mut(&mut self) -> &mut K; }
    impl<K, V> MutableEntryKey for VacantEntry<'_, K, V> { type Key = K; #[writes()] fn key_mut(&mut self) -> &mut K; }

    pub enum Entry<'a, K, V> { Occupied(OccupiedEntry<'a, K, V>), Vacant(VacantEntry<'a, K, V>) }
    pub struct OccupiedEntry<'a, K, V>(&'a mut (K, V));
    pub struct VacantEntry<'a, K, V>(&'a mut (K, V), K);
    impl<'a, K, V> Entry<'a, K, V> {
        pub fn key(&self) -> &K;
        pub fn index(&self) -> usize;
        #[writes(self)] #[drops(K, V)] #[hazard(allocates)] pub fn or_insert(self, default: V) -> &'a mut V;
        #[writes(self)] #[drops(K, F)] #[hazard(allocates)] pub fn or_insert_with<F: FnOnce() -> V>(self, call: F) -> &'a mut V;
        #[writes(self)] #[drops(K, F)] #[hazard(allocates)] pub fn or_insert_with_key<F: FnOnce(&K) -> V>(self, call: F) -> &'a mut V;
        #[writes(self)] #[drops(K)] #[hazard(allocates)] pub fn or_default(self) -> &'a mut V where V: Default;
        #[writes(self)] pub fn and_modify<F: FnOnce(&mut V)>(self, f: F) -> Self;
    }
    impl<'a, K, V> OccupiedEntry<'a, K, V> {
        pub fn key(&self) -> &K;
        pub fn index(&self) -> usize;
        pub fn get(&self) -> &V;
        #[writes()] pub fn get_mut(&mut self) -> &mut V;
        pub fn into_mut(self) -> &'a mut V;
        pub fn insert(&mut self, value: V) -> V;
        #[writes(self)] #[drops(K)] pub fn remove(self) -> V;
        #[writes(self)] pub fn remove_entry(self) -> (K, V);
        #[writes(self)] #[drops(K)] pub fn swap_remove(self) -> V;
        #[writes(self)] pub fn swap_remove_entry(self) -> (K, V);
        #[writes(self)] #[drops(K)] pub fn shift_remove(self) -> V;
        #[writes(self)] pub fn shift_remove_entry(self) -> (K, V);
    }
    impl<'a, K, V> VacantEntry<'a, K, V> {
        pub fn key(&self) -> &K;
        pub fn index(&self) -> usize;
        pub fn into_key(self) -> K;
        #[writes(self)] #[hazard(allocates)] pub fn insert(self, value: V) -> &'a mut V;
    }
}

pub mod set {
    use crate::Equivalent;
    use std::fmt::{self, Debug, Formatter};
    use std::hash::{BuildHasher, Hash};
    use std::ops::{Index, RangeBounds};
    use std::cmp::Ordering;
    use std::hash::RandomState;

    #[derive(Clone)] #[heap] pub struct IndexSet<T, S = RandomState>(T, S);
    impl<T> IndexSet<T> {
        #[hazard(no_alloc)] pub fn new() -> Self;
        pub fn with_capacity(n: usize) -> Self;
    }
    impl<T, S: Default> Default for IndexSet<T, S> { #[hazard(no_alloc)] fn default() -> Self; }
    impl<T: Debug, S> Debug for IndexSet<T, S> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    impl<T: Hash + Eq, S: BuildHasher> PartialEq for IndexSet<T, S> { fn eq(&self, other: &Self) -> bool; }
    impl<T: Hash + Eq, S: BuildHasher> Eq for IndexSet<T, S> {}
    impl<T: Hash + Eq, S: BuildHasher> Extend<T> for IndexSet<T, S> { #[drops(T)] fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
    impl<T: Hash + Eq, S: BuildHasher + Default> FromIterator<T> for IndexSet<T, S> { #[drops(T)] fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }
    impl<T: Hash + Eq, const N: usize> From<[T; N]> for IndexSet<T> { #[drops(T)] fn from(array: [T; N]) -> Self; }
    impl<T, S> IntoIterator for IndexSet<T, S> { type Item = T; type IntoIter = IntoIter<T>; fn into_iter(self) -> Self::IntoIter; }
    impl<'a, T, S> IntoIterator for &'a IndexSet<T, S> { type Item = &'a T; type IntoIter = Iter<'a, T>; fn into_iter(self) -> Self::IntoIter; }
    impl<'a, T> Clone for Iter<'a, T> { fn clone(&self) -> Self; }
    impl<T, S> IndexSet<T, S> {
        #[hazard(no_alloc)] pub fn with_hasher(hasher: S) -> Self;
        pub fn with_capacity_and_hasher(n: usize, hasher: S) -> Self;
        pub fn hasher(&self) -> &S;
        pub fn capacity(&self) -> usize;
        pub fn len(&self) -> usize;
        pub fn is_empty(&self) -> bool;
        pub fn iter(&self) -> Iter<'_, T>;
        #[drops(T)] #[hazard(no_alloc)] pub fn clear(&mut self);
        pub fn reserve(&mut self, additional: usize);
        pub fn shrink_to_fit(&mut self);
        #[panics] pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_, T>;
        #[drops(T)] pub fn truncate(&mut self, len: usize);
        #[panics] pub fn split_off(&mut self, at: usize) -> Self where S: Clone;
        pub fn pop(&mut self) -> Option<T>;
        pub fn first(&self) -> Option<&T>;
        pub fn last(&self) -> Option<&T>;
        pub fn get_index(&self, index: usize) -> Option<&T>;
        pub fn swap_remove_index(&mut self, index: usize) -> Option<T>;
        pub fn shift_remove_index(&mut self, index: usize) -> Option<T>;
        #[panics] pub fn move_index(&mut self, from: usize, to: usize);
        #[panics] pub fn swap_indices(&mut self, a: usize, b: usize);
        pub fn reverse(&mut self);
        #[drops(T, F)] pub fn retain<F: FnMut(&T) -> bool>(&mut self, keep: F);
        pub fn sort(&mut self) where T: Ord;
        pub fn sort_unstable(&mut self) where T: Ord;
        pub fn sort_by<F: FnMut(&T, &T) -> Ordering>(&mut self, cmp: F);
        pub fn sort_unstable_by<F: FnMut(&T, &T) -> Ordering>(&mut self, cmp: F);
    }
    impl<T: Hash + Eq, S: BuildHasher> IndexSet<T, S> {
        #[drops(T)] pub fn insert(&mut self, value: T) -> bool;
        pub fn replace(&mut self, value: T) -> Option<T>;
        pub fn contains<Q: ?Sized + Hash + Equivalent<T>>(&self, value: &Q) -> bool;
        pub fn get<Q: ?Sized + Hash + Equivalent<T>>(&self, value: &Q) -> Option<&T>;
        #[drops(T)] pub fn remove<Q: ?Sized + Hash + Equivalent<T>>(&mut self, value: &Q) -> bool;
        pub fn take<Q: ?Sized + Hash + Equivalent<T>>(&mut self, value: &Q) -> Option<T>;
        #[drops(T)] pub fn swap_remove<Q: ?Sized + Hash + Equivalent<T>>(&mut self, value: &Q) -> bool;
        pub fn swap_take<Q: ?Sized + Hash + Equivalent<T>>(&mut self, value: &Q) -> Option<T>;
        #[drops(T)] pub fn shift_remove<Q: ?Sized + Hash + Equivalent<T>>(&mut self, value: &Q) -> bool;
        pub fn shift_take<Q: ?Sized + Hash + Equivalent<T>>(&mut self, value: &Q) -> Option<T>;
        pub fn is_disjoint<S2: BuildHasher>(&self, other: &IndexSet<T, S2>) -> bool;
        pub fn is_subset<S2: BuildHasher>(&self, other: &IndexSet<T, S2>) -> bool;
        pub fn is_superset<S2: BuildHasher>(&self, other: &IndexSet<T, S2>) -> bool;
        pub fn difference<'a, S2: BuildHasher>(&'a self, other: &'a IndexSet<T, S2>) -> Difference<'a, T, S2>;
        pub fn intersection<'a, S2: BuildHasher>(&'a self, other: &'a IndexSet<T, S2>) -> Intersection<'a, T, S2>;
        pub fn union<'a, S2: BuildHasher>(&'a self, other: &'a IndexSet<T, S2>) -> Union<'a, T, S>;
        #[drops(T)] pub fn insert_full(&mut self, value: T) -> (usize, bool);
        #[drops(T)] #[panics] pub fn shift_insert(&mut self, index: usize, value: T) -> bool;
        pub fn get_full<Q: ?Sized + Hash + Equivalent<T>>(&self, value: &Q) -> Option<(usize, &T)>;
        pub fn get_index_of<Q: ?Sized + Hash + Equivalent<T>>(&self, value: &Q) -> Option<usize>;
    }
    impl<T, S> Index<usize> for IndexSet<T, S> { type Output = T; #[panics] fn index(&self, index: usize) -> &T; }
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
