//! The maps, sets and queues of `std::collections`, with their entries and iterators.

use crate::error::Error;
use crate::fmt::{self, Display, Formatter};

pub mod binary_heap;

pub use self::binary_heap::BinaryHeap;
pub use self::btree_map::BTreeMap;
pub use self::btree_set::BTreeSet;
pub use self::hash_map::HashMap;
pub use self::hash_set::HashSet;
pub use self::linked_list::LinkedList;
pub use self::vec_deque::VecDeque;
pub use crate::ops::Bound;

#[derive(Clone, Debug, PartialEq, Eq)] pub struct TryReserveError(());
impl Display for TryReserveError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Error for TryReserveError {}

macro_rules! iterators {
    ($([$($g:tt)*] $t:ty => $item:ty;)*) => {$(
        impl<$($g)*> Iterator for $t { type Item = $item; fn next(&mut self) -> Option<$item>; }
        impl<$($g)*> crate::iter::FusedIterator for $t {}
    )*};
}
macro_rules! exact_iterators {
    ($([$($g:tt)*] $t:ty => $item:ty;)*) => {$(
        iterators! { [$($g)*] $t => $item; }
        impl<$($g)*> ExactSizeIterator for $t {}
    )*};
}
macro_rules! double_ended_iterators {
    ($([$($g:tt)*] $t:ty => $item:ty;)*) => {$(
        exact_iterators! { [$($g)*] $t => $item; }
        impl<$($g)*> DoubleEndedIterator for $t { fn next_back(&mut self) -> Option<$item>; }
    )*};
}

// What the two maps have in common. `$iterators` is one of the macros above.
macro_rules! map {
    ($iterators:ident [$($g:tt)*] $map:ty) => {
        impl<$($g)*> $map {
            pub fn len(&self) -> usize;
            pub fn is_empty(&self) -> bool;
            #[hazard(hash_order)] pub fn iter(&self) -> Iter<'_, K, V>;
            #[hazard(hash_order)] pub fn keys(&self) -> Keys<'_, K, V>;
            #[hazard(hash_order)] pub fn values(&self) -> Values<'_, K, V>;
            #[writes()] #[hazard(hash_order)] pub fn iter_mut(&mut self) -> IterMut<'_, K, V>;
            #[writes()] #[hazard(hash_order)] pub fn values_mut(&mut self) -> ValuesMut<'_, K, V>;
            #[hazard(hash_order, no_alloc)] pub fn into_keys(self) -> IntoKeys<K, V>;
            #[hazard(hash_order, no_alloc)] pub fn into_values(self) -> IntoValues<K, V>;
            #[drops(K, V)] pub fn clear(&mut self);
        }
        impl<$($g)*> IntoIterator for $map { type Item = (K, V); type IntoIter = IntoIter<K, V>; #[hazard(hash_order, no_alloc)] fn into_iter(self) -> IntoIter<K, V>; }
        impl<'a, $($g)*> IntoIterator for &'a $map { type Item = (&'a K, &'a V); type IntoIter = Iter<'a, K, V>; #[hazard(hash_order, no_alloc)] fn into_iter(self) -> Iter<'a, K, V>; }
        impl<'a, $($g)*> IntoIterator for &'a mut $map { type Item = (&'a K, &'a mut V); type IntoIter = IterMut<'a, K, V>; #[writes()] #[hazard(hash_order, no_alloc)] fn into_iter(self) -> IterMut<'a, K, V>; }

        #[derive(Debug)] pub struct Iter<'a, K, V>(&'a K, &'a V);
        pub struct IterMut<'a, K, V>(&'a K, &'a mut V);
        #[heap] pub struct IntoIter<K, V>(K, V);
        #[derive(Debug)] pub struct Keys<'a, K, V>(&'a K, &'a V);
        #[heap] pub struct IntoKeys<K, V>(K, V);
        #[derive(Debug)] pub struct Values<'a, K, V>(&'a K, &'a V);
        pub struct ValuesMut<'a, K, V>(&'a K, &'a mut V);
        #[heap] pub struct IntoValues<K, V>(K, V);
        impl<'a, K, V> Clone for Iter<'a, K, V> { fn clone(&self) -> Self; }
        impl<'a, K, V> Clone for Keys<'a, K, V> { fn clone(&self) -> Self; }
        impl<'a, K, V> Clone for Values<'a, K, V> { fn clone(&self) -> Self; }
        $iterators! {
            ['a, K, V] Iter<'a, K, V> => (&'a K, &'a V);
            ['a, K, V] IterMut<'a, K, V> => (&'a K, &'a mut V);
            [K, V] IntoIter<K, V> => (K, V);
            ['a, K, V] Keys<'a, K, V> => &'a K;
            [K, V] IntoKeys<K, V> => K;
            ['a, K, V] Values<'a, K, V> => &'a V;
            ['a, K, V] ValuesMut<'a, K, V> => &'a mut V;
            [K, V] IntoValues<K, V> => V;
        }
    };
}

// Finding the entry compared the keys already, so nothing here uses the bound of `K`.
macro_rules! entries {
    ($($key:tt)*) => {
        pub struct OccupiedEntry<'a, K, V>(&'a mut (K, V));
        pub struct VacantEntry<'a, K, V>(&'a mut (K, V), K);
        impl<'a, $($key)*, V> Entry<'a, K, V> {
            #[calls()] pub fn key(&self) -> &K;
            #[writes(self)] #[calls()] #[drops(V)] #[hazard(allocates)] pub fn or_insert(self, value: V) -> &'a mut V;
            #[writes(self)] #[calls(F)] #[drops(F)] #[hazard(allocates)] pub fn or_insert_with<F: FnOnce() -> V>(self, f: F) -> &'a mut V;
            #[writes(self)] #[calls(F)] #[drops(F)] #[hazard(allocates)] pub fn or_insert_with_key<F: FnOnce(&K) -> V>(self, f: F) -> &'a mut V;
            #[writes(self)] #[calls(V)] #[drops()] #[hazard(allocates)] pub fn or_default(self) -> &'a mut V where V: Default;
            #[writes(self)] #[calls(F)] pub fn and_modify<F: FnOnce(&mut V)>(self, f: F) -> Self;
            #[writes(self)] #[calls()] #[drops(V)] #[hazard(allocates)] pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V>;
        }
        impl<'a, $($key)*, V> OccupiedEntry<'a, K, V> {
            #[calls()] pub fn key(&self) -> &K;
            #[calls()] pub fn get(&self) -> &V;
            #[writes()] #[calls()] pub fn get_mut(&mut self) -> &mut V;
            #[calls()] #[drops()] pub fn into_mut(self) -> &'a mut V;
            #[calls()] pub fn insert(&mut self, value: V) -> V;
            #[writes(self)] #[calls()] #[drops(K)] #[hazard(allocates)] pub fn remove(self) -> V;
            #[writes(self)] #[calls()] #[hazard(allocates)] pub fn remove_entry(self) -> (K, V);
        }
        impl<'a, $($key)*, V> VacantEntry<'a, K, V> {
            #[calls()] pub fn key(&self) -> &K;
            #[calls()] #[drops()] pub fn into_key(self) -> K;
            #[writes(self)] #[calls()] #[drops()] #[hazard(allocates)] pub fn insert(self, value: V) -> &'a mut V;
            #[writes(self)] #[calls()] #[hazard(allocates)] pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V>;
        }
    };
}

// What sets and queues have in common.
macro_rules! elements {
    ($iterators:ident [$($g:tt)*] $t:ty) => {
        impl<$($g)*> $t {
            pub fn len(&self) -> usize;
            pub fn is_empty(&self) -> bool;
            #[hazard(hash_order)] pub fn iter(&self) -> Iter<'_, T>;
            #[drops(T)] pub fn clear(&mut self);
        }
        impl<$($g)*> IntoIterator for $t { type Item = T; type IntoIter = IntoIter<T>; #[hazard(hash_order, no_alloc)] fn into_iter(self) -> IntoIter<T>; }
        impl<'a, $($g)*> IntoIterator for &'a $t { type Item = &'a T; type IntoIter = Iter<'a, T>; #[hazard(hash_order, no_alloc)] fn into_iter(self) -> Iter<'a, T>; }
        #[derive(Debug)] pub struct Iter<'a, T>(&'a T);
        #[derive(Debug)] #[heap] pub struct IntoIter<T>(T);
        impl<'a, T> Clone for Iter<'a, T> { fn clone(&self) -> Self; }
        $iterators! {
            ['a, T] Iter<'a, T> => &'a T;
            [T] IntoIter<T> => T;
        }
    };
}

macro_rules! capacity {
    ([$($g:tt)*] $t:ty) => {
        impl<$($g)*> $t {
            pub fn reserve(&mut self, additional: usize);
            pub fn try_reserve(&mut self, additional: usize) -> Result<(), crate::collections::TryReserveError>;
            pub fn shrink_to_fit(&mut self);
            pub fn shrink_to(&mut self, capacity: usize);
        }
    };
}

macro_rules! deque {
    ($name:ident) => {
        #[derive(Clone, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] #[heap] pub struct $name<T>(T);
        elements!(double_ended_iterators [T] $name<T>);
        impl<T> $name<T> {
            #[hazard(no_alloc)] pub fn new() -> Self;
            pub fn contains(&self, item: &T) -> bool where T: PartialEq;
            pub fn front(&self) -> Option<&T>;
            pub fn back(&self) -> Option<&T>;
            #[writes()] pub fn front_mut(&mut self) -> Option<&mut T>;
            #[writes()] pub fn back_mut(&mut self) -> Option<&mut T>;
            #[writes()] pub fn iter_mut(&mut self) -> IterMut<'_, T>;
            pub fn push_front(&mut self, value: T);
            pub fn push_back(&mut self, value: T);
            pub fn push_front_mut(&mut self, value: T) -> &mut T;
            pub fn push_back_mut(&mut self, value: T) -> &mut T;
            pub fn pop_front(&mut self) -> Option<T>;
            pub fn pop_back(&mut self) -> Option<T>;
            pub fn append(&mut self, other: &mut Self);
            #[panics] pub fn split_off(&mut self, at: usize) -> Self;
        }
        impl<T> Default for $name<T> { #[hazard(no_alloc)] fn default() -> Self; }
        impl<T, const N: usize> From<[T; N]> for $name<T> { fn from(items: [T; N]) -> $name<T>; }
        impl<T> crate::iter::FromIterator<T> for $name<T> { fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }
        impl<T> Extend<T> for $name<T> { fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
        impl<'a, T: Copy + 'a> Extend<&'a T> for $name<T> { fn extend<I: IntoIterator<Item = &'a T>>(&mut self, iter: I); }
        impl<'a, T> IntoIterator for &'a mut $name<T> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; #[writes()] #[hazard(no_alloc)] fn into_iter(self) -> IterMut<'a, T>; }
        impl<T: Clone> Clone for IntoIter<T> { fn clone(&self) -> Self; }
        #[derive(Debug)] pub struct IterMut<'a, T>(&'a mut T);
        double_ended_iterators! { ['a, T] IterMut<'a, T> => &'a mut T; }
    };
}

pub mod hash_map {
    use crate::borrow::Borrow;
    use crate::fmt::{self, Debug, Formatter};
    use crate::hash::{BuildHasher, Hash};
    use crate::iter::FromIterator;
    use crate::ops::Index;

    pub use crate::hash::{DefaultHasher, RandomState};

    #[derive(Clone)] #[heap] #[hashed] pub struct HashMap<K, V, S = RandomState>(K, V, S);
    pub enum Entry<'a, K, V> { Occupied(OccupiedEntry<'a, K, V>), Vacant(VacantEntry<'a, K, V>) }
    map!(exact_iterators [K, V, S] HashMap<K, V, S>);
    entries!(K);
    capacity!([K: Eq + Hash, V, S: BuildHasher] HashMap<K, V, S>);
    impl<K, V> HashMap<K, V, RandomState> {
        #[effect(makes_seed)] #[hazard(no_alloc)] pub fn new() -> HashMap<K, V, RandomState>;
        #[effect(makes_seed)] pub fn with_capacity(capacity: usize) -> HashMap<K, V, RandomState>;
    }
    impl<K, V, S> HashMap<K, V, S> {
        #[hazard(no_alloc)] pub fn with_hasher(hasher: S) -> HashMap<K, V, S>;
        pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> HashMap<K, V, S>;
        pub fn capacity(&self) -> usize;
        pub fn hasher(&self) -> &S;
        #[hazard(hash_order, no_alloc)] pub fn drain(&mut self) -> Drain<'_, K, V>;
        #[hazard(hash_order)] pub fn extract_if<F: FnMut(&K, &mut V) -> bool>(&mut self, predicate: F) -> ExtractIf<'_, K, V, F>;
        #[drops(K, V, F)] #[hazard(hash_order)] pub fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, f: F);
    }
    impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
        pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool where K: Borrow<Q>;
        pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V> where K: Borrow<Q>;
        pub fn get_key_value<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<(&K, &V)> where K: Borrow<Q>;
        #[writes()] pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut V> where K: Borrow<Q>;
        #[writes()] #[panics] pub fn get_disjoint_mut<Q: Hash + Eq + ?Sized, const N: usize>(&mut self, keys: [&Q; N]) -> [Option<&mut V>; N] where K: Borrow<Q>;
        #[writes()] pub unsafe fn get_disjoint_unchecked_mut<Q: Hash + Eq + ?Sized, const N: usize>(&mut self, keys: [&Q; N]) -> [Option<&mut V>; N] where K: Borrow<Q>;
        #[writes()] #[drops(K)] #[hazard(allocates)] pub fn entry(&mut self, key: K) -> Entry<'_, K, V>;
        #[drops(K)] pub fn insert(&mut self, key: K, value: V) -> Option<V>;
        #[drops(K)] #[hazard(no_alloc)] pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<V> where K: Borrow<Q>;
        #[hazard(no_alloc)] pub fn remove_entry<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<(K, V)> where K: Borrow<Q>;
    }
    impl<K, V, S: Default> Default for HashMap<K, V, S> { #[hazard(no_alloc)] fn default() -> Self; }
    impl<K: Debug, V: Debug, S> Debug for HashMap<K, V, S> { #[hazard(hash_order)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    impl<K: Eq + Hash, V: PartialEq, S: BuildHasher> PartialEq for HashMap<K, V, S> { fn eq(&self, other: &Self) -> bool; }
    impl<K: Eq + Hash, V: Eq, S: BuildHasher> Eq for HashMap<K, V, S> {}
    impl<'a, K: Eq + Hash + Borrow<Q>, Q: Eq + Hash + ?Sized, V, S: BuildHasher> Index<&'a Q> for HashMap<K, V, S> { type Output = V; #[panics] fn index(&self, key: &'a Q) -> &V; }
    impl<K: Eq + Hash, V, const N: usize> From<[(K, V); N]> for HashMap<K, V, RandomState> { #[drops(K, V)] fn from(pairs: [(K, V); N]) -> Self; }
    impl<K: Eq + Hash, V, S: BuildHasher + Default> FromIterator<(K, V)> for HashMap<K, V, S> { #[drops(K, V, I)] fn from_iter<I: IntoIterator<Item = (K, V)>>(iter: I) -> Self; }
    impl<K: Eq + Hash, V, S: BuildHasher> Extend<(K, V)> for HashMap<K, V, S> { #[drops(K, V, I)] fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, iter: I); }
    impl<'a, K: Eq + Hash + Copy, V: Copy, S: BuildHasher> Extend<(&'a K, &'a V)> for HashMap<K, V, S> { #[calls(K, S, I)] fn extend<I: IntoIterator<Item = (&'a K, &'a V)>>(&mut self, iter: I); }

    pub struct Drain<'a, K, V>(&'a mut (K, V), K, V);
    pub struct ExtractIf<'a, K, V, F>(&'a mut (K, V), F);
    exact_iterators! { ['a, K, V] Drain<'a, K, V> => (K, V); }
    iterators! { ['a, K, V, F: FnMut(&K, &mut V) -> bool] ExtractIf<'a, K, V, F> => (K, V); }
}

pub mod btree_map {
    use crate::borrow::Borrow;
    use crate::iter::FromIterator;
    use crate::ops::{Index, RangeBounds};

    #[derive(Clone, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] #[heap] pub struct BTreeMap<K, V>(K, V);
    pub enum Entry<'a, K, V> { Vacant(VacantEntry<'a, K, V>), Occupied(OccupiedEntry<'a, K, V>) }
    map!(double_ended_iterators [K, V] BTreeMap<K, V>);
    entries!(K: Ord);
    impl<K, V> BTreeMap<K, V> {
        #[hazard(no_alloc)] pub fn new() -> BTreeMap<K, V>;
    }
    impl<K: Ord, V> BTreeMap<K, V> {
        pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool where K: Borrow<Q>;
        pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V> where K: Borrow<Q>;
        pub fn get_key_value<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(&K, &V)> where K: Borrow<Q>;
        #[calls()] pub fn first_key_value(&self) -> Option<(&K, &V)>;
        #[calls()] pub fn last_key_value(&self) -> Option<(&K, &V)>;
        #[panics] pub fn range<T: Ord + ?Sized, R: RangeBounds<T>>(&self, range: R) -> Range<'_, K, V> where K: Borrow<T>;
        #[writes()] #[panics] pub fn range_mut<T: Ord + ?Sized, R: RangeBounds<T>>(&mut self, range: R) -> RangeMut<'_, K, V> where K: Borrow<T>;
        #[writes()] pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V> where K: Borrow<Q>;
        #[writes()] #[drops(K)] pub fn entry(&mut self, key: K) -> Entry<'_, K, V>;
        #[writes()] #[calls()] pub fn first_entry(&mut self) -> Option<OccupiedEntry<'_, K, V>>;
        #[writes()] #[calls()] pub fn last_entry(&mut self) -> Option<OccupiedEntry<'_, K, V>>;
        #[calls()] pub fn pop_first(&mut self) -> Option<(K, V)>;
        #[calls()] pub fn pop_last(&mut self) -> Option<(K, V)>;
        #[drops(K)] pub fn insert(&mut self, key: K, value: V) -> Option<V>;
        #[drops(K)] pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V> where K: Borrow<Q>;
        pub fn remove_entry<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<(K, V)> where K: Borrow<Q>;
        #[calls(F)] #[drops(K, V, F)] pub fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, f: F);
        #[drops(K, V)] pub fn append(&mut self, other: &mut Self);
        pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self where K: Borrow<Q>;
        #[hazard(allocates)] pub fn extract_if<F: FnMut(&K, &mut V) -> bool, R: RangeBounds<K>>(&mut self, range: R, predicate: F) -> ExtractIf<'_, K, V, R, F>;
    }
    impl<K, V> Default for BTreeMap<K, V> { #[hazard(no_alloc)] fn default() -> Self; }
    impl<'a, K: Ord + Borrow<Q>, Q: Ord + ?Sized, V> Index<&'a Q> for BTreeMap<K, V> { type Output = V; #[panics] fn index(&self, key: &'a Q) -> &V; }
    impl<K: Ord, V, const N: usize> From<[(K, V); N]> for BTreeMap<K, V> { #[drops(K, V)] fn from(pairs: [(K, V); N]) -> Self; }
    impl<K: Ord, V> FromIterator<(K, V)> for BTreeMap<K, V> { #[drops(K, V, I)] fn from_iter<I: IntoIterator<Item = (K, V)>>(iter: I) -> Self; }
    impl<K: Ord, V> Extend<(K, V)> for BTreeMap<K, V> { #[drops(K, V, I)] fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, iter: I); }
    impl<'a, K: Ord + Copy, V: Copy> Extend<(&'a K, &'a V)> for BTreeMap<K, V> { #[calls(K, I)] fn extend<I: IntoIterator<Item = (&'a K, &'a V)>>(&mut self, iter: I); }

    #[derive(Debug)] pub struct Range<'a, K, V>(&'a K, &'a V);
    pub struct RangeMut<'a, K, V>(&'a K, &'a mut V);
    pub struct ExtractIf<'a, K, V, R, F>(&'a mut (K, V), R, F);
    iterators! {
        ['a, K, V] Range<'a, K, V> => (&'a K, &'a V);
        ['a, K, V] RangeMut<'a, K, V> => (&'a K, &'a mut V);
        ['a, K: PartialOrd, V, R: RangeBounds<K>, F: FnMut(&K, &mut V) -> bool] ExtractIf<'a, K, V, R, F> => (K, V);
    }
    impl<'a, K, V> Clone for Range<'a, K, V> { fn clone(&self) -> Self; }
    impl<'a, K, V> DoubleEndedIterator for Range<'a, K, V> { fn next_back(&mut self) -> Option<(&'a K, &'a V)>; }
    impl<'a, K, V> DoubleEndedIterator for RangeMut<'a, K, V> { fn next_back(&mut self) -> Option<(&'a K, &'a mut V)>; }
}

pub mod hash_set {
    use crate::borrow::Borrow;
    use crate::fmt::{self, Debug, Formatter};
    use crate::hash::{BuildHasher, Hash, RandomState};
    use crate::iter::FromIterator;
    use crate::ops::{BitAnd, BitOr, BitXor, Sub};

    #[derive(Clone)] #[heap] #[hashed] pub struct HashSet<T, S = RandomState>(T, S);
    elements!(exact_iterators [T, S] HashSet<T, S>);
    capacity!([T: Eq + Hash, S: BuildHasher] HashSet<T, S>);
    impl<T> HashSet<T, RandomState> {
        #[effect(makes_seed)] #[hazard(no_alloc)] pub fn new() -> HashSet<T, RandomState>;
        #[effect(makes_seed)] pub fn with_capacity(capacity: usize) -> HashSet<T, RandomState>;
    }
    impl<T, S> HashSet<T, S> {
        #[hazard(no_alloc)] pub fn with_hasher(hasher: S) -> HashSet<T, S>;
        pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> HashSet<T, S>;
        pub fn capacity(&self) -> usize;
        pub fn hasher(&self) -> &S;
        #[hazard(hash_order, no_alloc)] pub fn drain(&mut self) -> Drain<'_, T>;
        #[hazard(hash_order)] pub fn extract_if<F: FnMut(&T) -> bool>(&mut self, predicate: F) -> ExtractIf<'_, T, F>;
        #[drops(T, F)] #[hazard(hash_order)] pub fn retain<F: FnMut(&T) -> bool>(&mut self, f: F);
    }
    impl<T: Eq + Hash, S: BuildHasher> HashSet<T, S> {
        pub fn contains<Q: Hash + Eq + ?Sized>(&self, value: &Q) -> bool where T: Borrow<Q>;
        pub fn get<Q: Hash + Eq + ?Sized>(&self, value: &Q) -> Option<&T> where T: Borrow<Q>;
        pub fn is_disjoint(&self, other: &Self) -> bool;
        pub fn is_subset(&self, other: &Self) -> bool;
        pub fn is_superset(&self, other: &Self) -> bool;
        #[drops(T)] pub fn insert(&mut self, value: T) -> bool;
        pub fn replace(&mut self, value: T) -> Option<T>;
        #[drops(T)] #[hazard(no_alloc)] pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, value: &Q) -> bool where T: Borrow<Q>;
        #[hazard(no_alloc)] pub fn take<Q: Hash + Eq + ?Sized>(&mut self, value: &Q) -> Option<T> where T: Borrow<Q>;
    }
    impl<T, S: Default> Default for HashSet<T, S> { #[hazard(no_alloc)] fn default() -> Self; }
    impl<T: Debug, S> Debug for HashSet<T, S> { #[hazard(hash_order)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    impl<T: Eq + Hash, S: BuildHasher> PartialEq for HashSet<T, S> { fn eq(&self, other: &Self) -> bool; }
    impl<T: Eq + Hash, S: BuildHasher> Eq for HashSet<T, S> {}
    impl<T: Eq + Hash, const N: usize> From<[T; N]> for HashSet<T, RandomState> { #[drops(T)] fn from(items: [T; N]) -> Self; }
    impl<T: Eq + Hash, S: BuildHasher + Default> FromIterator<T> for HashSet<T, S> { #[drops(T, I)] fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }
    impl<T: Eq + Hash, S: BuildHasher> Extend<T> for HashSet<T, S> { #[drops(T, I)] fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
    impl<'a, T: Eq + Hash + Copy + 'a, S: BuildHasher> Extend<&'a T> for HashSet<T, S> { fn extend<I: IntoIterator<Item = &'a T>>(&mut self, iter: I); }

    macro_rules! combinations {
        ($($name:ident $method:ident $op:ident $op_method:ident,)*) => {$(
            impl<T: Eq + Hash, S: BuildHasher> HashSet<T, S> {
                #[calls()] #[hazard(hash_order)] pub fn $method<'a>(&'a self, other: &'a HashSet<T, S>) -> $name<'a, T, S>;
            }
            impl<'a, 'b, T: Eq + Hash + Clone, S: BuildHasher + Default> $op<&'b HashSet<T, S>> for &'a HashSet<T, S> { type Output = HashSet<T, S>; fn $op_method(self, other: &'b HashSet<T, S>) -> HashSet<T, S>; }
            pub struct $name<'a, T, S>(&'a T, &'a S);
            impl<'a, T, S> Clone for $name<'a, T, S> { fn clone(&self) -> Self; }
            iterators! { ['a, T: Eq + Hash, S: BuildHasher] $name<'a, T, S> => &'a T; }
        )*};
    }
    combinations! {
        Difference difference Sub sub,
        Intersection intersection BitAnd bitand,
        SymmetricDifference symmetric_difference BitXor bitxor,
        Union union BitOr bitor,
    }

    pub struct Drain<'a, T>(&'a mut T, T);
    pub struct ExtractIf<'a, T, F>(&'a mut T, F);
    exact_iterators! { ['a, T] Drain<'a, T> => T; }
    iterators! { ['a, T, F: FnMut(&T) -> bool] ExtractIf<'a, T, F> => T; }
}

pub mod btree_set {
    use crate::borrow::Borrow;
    use crate::iter::FromIterator;
    use crate::ops::{BitAnd, BitOr, BitXor, RangeBounds, Sub};

    #[derive(Clone, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] #[heap] pub struct BTreeSet<T>(T);
    elements!(double_ended_iterators [T] BTreeSet<T>);
    impl<T> BTreeSet<T> {
        #[hazard(no_alloc)] pub fn new() -> BTreeSet<T>;
    }
    impl<T: Ord> BTreeSet<T> {
        pub fn contains<Q: Ord + ?Sized>(&self, value: &Q) -> bool where T: Borrow<Q>;
        pub fn get<Q: Ord + ?Sized>(&self, value: &Q) -> Option<&T> where T: Borrow<Q>;
        #[panics] pub fn range<K: Ord + ?Sized, R: RangeBounds<K>>(&self, range: R) -> Range<'_, T> where T: Borrow<K>;
        pub fn is_disjoint(&self, other: &Self) -> bool;
        pub fn is_subset(&self, other: &Self) -> bool;
        pub fn is_superset(&self, other: &Self) -> bool;
        #[calls()] pub fn first(&self) -> Option<&T>;
        #[calls()] pub fn last(&self) -> Option<&T>;
        #[calls()] pub fn pop_first(&mut self) -> Option<T>;
        #[calls()] pub fn pop_last(&mut self) -> Option<T>;
        #[drops(T)] pub fn insert(&mut self, value: T) -> bool;
        pub fn replace(&mut self, value: T) -> Option<T>;
        #[drops(T)] pub fn remove<Q: Ord + ?Sized>(&mut self, value: &Q) -> bool where T: Borrow<Q>;
        pub fn take<Q: Ord + ?Sized>(&mut self, value: &Q) -> Option<T> where T: Borrow<Q>;
        #[calls(F)] #[drops(T, F)] pub fn retain<F: FnMut(&T) -> bool>(&mut self, f: F);
        #[drops(T)] pub fn append(&mut self, other: &mut Self);
        pub fn split_off<Q: Ord + ?Sized>(&mut self, value: &Q) -> Self where T: Borrow<Q>;
        #[hazard(allocates)] pub fn extract_if<F: FnMut(&T) -> bool, R: RangeBounds<T>>(&mut self, range: R, predicate: F) -> ExtractIf<'_, T, R, F>;
    }
    impl<T> Default for BTreeSet<T> { #[hazard(no_alloc)] fn default() -> Self; }
    impl<T: Ord, const N: usize> From<[T; N]> for BTreeSet<T> { #[drops(T)] fn from(items: [T; N]) -> Self; }
    impl<T: Ord> FromIterator<T> for BTreeSet<T> { #[drops(T, I)] fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self; }
    impl<T: Ord> Extend<T> for BTreeSet<T> { #[drops(T, I)] fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I); }
    impl<'a, T: Ord + Copy + 'a> Extend<&'a T> for BTreeSet<T> { fn extend<I: IntoIterator<Item = &'a T>>(&mut self, iter: I); }

    macro_rules! ordered_combinations {
        ($($name:ident $method:ident $op:ident $op_method:ident,)*) => {$(
            impl<T: Ord> BTreeSet<T> {
                pub fn $method<'a>(&'a self, other: &'a BTreeSet<T>) -> $name<'a, T>;
            }
            impl<'a, 'b, T: Ord + Clone> $op<&'b BTreeSet<T>> for &'a BTreeSet<T> { type Output = BTreeSet<T>; fn $op_method(self, other: &'b BTreeSet<T>) -> BTreeSet<T>; }
            pub struct $name<'a, T>(&'a T);
            impl<'a, T> Clone for $name<'a, T> { fn clone(&self) -> Self; }
            iterators! { ['a, T: Ord] $name<'a, T> => &'a T; }
        )*};
    }
    ordered_combinations! {
        Difference difference Sub sub,
        Intersection intersection BitAnd bitand,
        SymmetricDifference symmetric_difference BitXor bitxor,
        Union union BitOr bitor,
    }

    #[derive(Debug)] pub struct Range<'a, T>(&'a T);
    pub struct ExtractIf<'a, T, R, F>(&'a mut T, R, F);
    iterators! {
        ['a, T] Range<'a, T> => &'a T;
        ['a, T: PartialOrd, R: RangeBounds<T>, F: FnMut(&T) -> bool] ExtractIf<'a, T, R, F> => T;
    }
    impl<'a, T> Clone for Range<'a, T> { fn clone(&self) -> Self; }
    impl<'a, T> DoubleEndedIterator for Range<'a, T> { fn next_back(&mut self) -> Option<&'a T>; }
}

pub mod vec_deque {
    use crate::cmp::Ordering;
    use crate::ops::{Index, IndexMut, RangeBounds};

    deque!(VecDeque);
    capacity!([T] VecDeque<T>);
    impl<T> VecDeque<T> {
        pub fn with_capacity(capacity: usize) -> VecDeque<T>;
        pub fn capacity(&self) -> usize;
        pub fn get(&self, index: usize) -> Option<&T>;
        pub fn as_slices(&self) -> (&[T], &[T]);
        #[panics] pub fn range<R: RangeBounds<usize>>(&self, range: R) -> Iter<'_, T>;
        pub fn binary_search(&self, item: &T) -> Result<usize, usize> where T: Ord;
        pub fn binary_search_by<'a, F: FnMut(&'a T) -> Ordering>(&'a self, f: F) -> Result<usize, usize>;
        #[drops(B, F)] pub fn binary_search_by_key<'a, B: Ord, F: FnMut(&'a T) -> B>(&'a self, key: &B, f: F) -> Result<usize, usize>;
        pub fn partition_point<P: FnMut(&T) -> bool>(&self, predicate: P) -> usize;
        #[writes()] pub fn get_mut(&mut self, index: usize) -> Option<&mut T>;
        #[writes()] pub fn as_mut_slices(&mut self) -> (&mut [T], &mut [T]);
        #[writes()] #[panics] pub fn range_mut<R: RangeBounds<usize>>(&mut self, range: R) -> IterMut<'_, T>;
        #[hazard(no_alloc)] pub fn make_contiguous(&mut self) -> &mut [T];
        pub fn reserve_exact(&mut self, additional: usize);
        pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), super::TryReserveError>;
        #[hazard(no_alloc)] pub fn pop_front_if(&mut self, predicate: impl FnOnce(&mut T) -> bool) -> Option<T>;
        #[hazard(no_alloc)] pub fn pop_back_if(&mut self, predicate: impl FnOnce(&mut T) -> bool) -> Option<T>;
        #[hazard(no_alloc)] pub fn remove(&mut self, index: usize) -> Option<T>;
        #[hazard(no_alloc)] pub fn swap_remove_front(&mut self, index: usize) -> Option<T>;
        #[hazard(no_alloc)] pub fn swap_remove_back(&mut self, index: usize) -> Option<T>;
        #[panics] pub fn insert(&mut self, index: usize, value: T);
        #[panics] pub fn insert_mut(&mut self, index: usize, value: T) -> &mut T;
        #[panics] #[hazard(no_alloc)] pub fn swap(&mut self, a: usize, b: usize);
        #[panics] #[hazard(no_alloc)] pub fn rotate_left(&mut self, n: usize);
        #[panics] #[hazard(no_alloc)] pub fn rotate_right(&mut self, n: usize);
        #[panics] #[hazard(no_alloc)] pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_, T>;
        #[drops(T)] #[hazard(no_alloc)] pub fn truncate(&mut self, len: usize);
        #[drops(T)] pub fn resize(&mut self, len: usize, value: T) where T: Clone;
        // The body is there because `drops` cannot name the type of the closure.
        pub fn resize_with(&mut self, len: usize, mut f: impl FnMut() -> T) { self.truncate(len); self.push_back(f()) }
        #[drops(T, F)] #[hazard(hash_order)] pub fn retain<F: FnMut(&T) -> bool>(&mut self, f: F);
        #[drops(T, F)] pub fn retain_mut<F: FnMut(&mut T) -> bool>(&mut self, f: F);
    }
    impl<T> Index<usize> for VecDeque<T> { type Output = T; #[panics] fn index(&self, index: usize) -> &T; }
    impl<T> IndexMut<usize> for VecDeque<T> { #[writes()] #[panics] fn index_mut(&mut self, index: usize) -> &mut T; }
    impl<T> From<Vec<T>> for VecDeque<T> { fn from(items: Vec<T>) -> VecDeque<T>; }
    impl<T> From<VecDeque<T>> for Vec<T> { fn from(items: VecDeque<T>) -> Vec<T>; }
    impl<T: PartialEq<U>, U> PartialEq<Vec<U>> for VecDeque<T> { fn eq(&self, other: &Vec<U>) -> bool; }
    impl<'a, T: PartialEq<U>, U> PartialEq<&'a [U]> for VecDeque<T> { fn eq(&self, other: &&'a [U]) -> bool; }
    impl<T: PartialEq<U>, U, const N: usize> PartialEq<[U; N]> for VecDeque<T> { fn eq(&self, other: &[U; N]) -> bool; }
    impl<'a, T: PartialEq<U>, U, const N: usize> PartialEq<&'a [U; N]> for VecDeque<T> { fn eq(&self, other: &&'a [U; N]) -> bool; }

    pub struct Drain<'a, T>(&'a mut T, T);
    double_ended_iterators! { ['a, T] Drain<'a, T> => T; }
}

pub mod linked_list {
    deque!(LinkedList);
    impl<T> LinkedList<T> {
        pub fn extract_if<F: FnMut(&mut T) -> bool>(&mut self, filter: F) -> ExtractIf<'_, T, F>;
    }
    pub struct ExtractIf<'a, T, F>(&'a mut T, F);
    impl<'a, T, F: FnMut(&mut T) -> bool> Iterator for ExtractIf<'a, T, F> { type Item = T; #[hazard(allocates)] fn next(&mut self) -> Option<T>; }
}
