//! A map from small integers whose copies share structure, for the states of "must" analyses.
//!
//! A copy costs nothing, and a join visits only what differs. So a state for each of thousands of blocks,
//! over thousands of keys, takes time and memory in proportion to the changes.

use std::sync::Arc;

const BITS: u32 = 3;
const WIDTH: usize = 1 << BITS;

#[derive(Clone, Debug)]
pub(crate) struct SparseMap<V> {
    root: Link<V>,
    /// A key's digit in the root is `key >> shift`.
    shift: u32,
    /// The map last joined in, if nothing was written since. What the next one shares with it needs no visit.
    absorbed: Link<V>,
}

type Link<V> = Option<Arc<Node<V>>>;

#[derive(Clone, Debug)]
enum Node<V> {
    Inner([Link<V>; WIDTH]),
    Leaf([Option<V>; WIDTH]),
}

impl<V: Clone> SparseMap<V> {
    /// Holds keys below `keys`. Maps that are joined must agree on it.
    pub(crate) fn new(keys: usize) -> SparseMap<V> {
        let shift = keys.saturating_sub(1).checked_ilog2().unwrap_or(0) / BITS * BITS;
        SparseMap { root: None, shift, absorbed: None }
    }

    pub(crate) fn get(&self, key: u32) -> Option<&V> {
        let (mut node, mut shift) = (self.root.as_deref()?, self.shift);
        loop {
            match node {
                Node::Leaf(values) => return values[digit(key, 0)].as_ref(),
                Node::Inner(children) => node = children[digit(key, shift)].as_deref()?,
            }
            shift -= BITS;
        }
    }

    pub(crate) fn insert(&mut self, key: u32, value: V) {
        self.absorbed = None;
        let (mut link, mut shift) = (&mut self.root, self.shift);
        loop {
            let empty = || {
                if shift == 0 {
                    Node::Leaf(Default::default())
                } else {
                    Node::Inner(Default::default())
                }
            };
            match Arc::make_mut(link.get_or_insert_with(|| Arc::new(empty()))) {
                Node::Leaf(values) => return values[digit(key, 0)] = Some(value),
                Node::Inner(children) => link = &mut children[digit(key, shift)],
            }
            shift -= BITS;
        }
    }

    pub(crate) fn remove(&mut self, key: u32) {
        self.remove_all(&[key]);
    }

    /// `keys` must be sorted and distinct. Runs of them that the map lacks are skipped.
    pub(crate) fn remove_all(&mut self, keys: &[u32]) {
        if holds_any(&self.root, self.shift, keys) {
            self.absorbed = None;
            remove_all(&mut self.root, self.shift, keys);
        }
    }

    pub(crate) fn clear(&mut self) {
        (self.root, self.absorbed) = (None, None);
    }

    /// Keeps the keys that both maps hold, and tells whether anything changed. `merge` gives a key's new
    /// value, or `None` to leave it.
    pub(crate) fn intersect(
        &mut self,
        other: &SparseMap<V>,
        merge: impl Fn(&V, &V) -> Option<V>,
    ) -> bool {
        let changed = intersect(&self.root, &other.root, &self.absorbed, &merge);
        self.absorbed.clone_from(&other.root);
        changed.map(|root| self.root = root).is_some()
    }

    /// Visits the entries in the order of their keys.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(u32, &V)) {
        for_each(&self.root, 0, &mut visit);
    }
}

fn digit(key: u32, shift: u32) -> usize {
    (key >> shift) as usize % WIDTH
}

/// Splits sorted keys by the child that they belong to.
fn by_child(mut keys: &[u32], shift: u32) -> impl Iterator<Item = (usize, &[u32])> {
    std::iter::from_fn(move || {
        let child = digit(*keys.first()?, shift);
        Some((child, keys.split_off(..keys.partition_point(|&key| digit(key, shift) == child))?))
    })
}

fn holds_any<V>(link: &Link<V>, shift: u32, keys: &[u32]) -> bool {
    match link.as_deref() {
        None => false,
        Some(Node::Leaf(values)) => keys.iter().any(|&key| values[digit(key, 0)].is_some()),
        Some(Node::Inner(children)) => by_child(keys, shift)
            .any(|(child, keys)| holds_any(&children[child], shift - BITS, keys)),
    }
}

fn remove_all<V: Clone>(link: &mut Link<V>, shift: u32, keys: &[u32]) {
    let covers_subtree = keys.len() as u64 == (WIDTH as u64) << shift;
    let Some(node) = link.as_mut().filter(|_| !covers_subtree) else { return *link = None };
    let node = Arc::make_mut(node);
    match node {
        Node::Leaf(values) => keys.iter().for_each(|&key| values[digit(key, 0)] = None),
        Node::Inner(children) => {
            for (child, keys) in by_child(keys, shift) {
                if holds_any(&children[child], shift - BITS, keys) {
                    remove_all(&mut children[child], shift - BITS, keys);
                }
            }
        }
    }
    if node.is_empty() {
        *link = None;
    }
}

/// The new subtree, or `None` if `ours` stays as it is.
fn intersect<V: Clone>(
    ours: &Link<V>,
    theirs: &Link<V>,
    absorbed: &Link<V>,
    merge: &impl Fn(&V, &V) -> Option<V>,
) -> Option<Link<V>> {
    let ours = ours.as_ref()?;
    let Some(theirs) = theirs else { return Some(None) };
    if Arc::ptr_eq(ours, theirs)
        || absorbed.as_ref().is_some_and(|absorbed| Arc::ptr_eq(absorbed, theirs))
    {
        return None;
    }
    let node = match (&**ours, &**theirs) {
        (Node::Leaf(ours), Node::Leaf(theirs)) => {
            Node::Leaf(patched(ours, |index| {
                match theirs[index].as_ref().map(|theirs| (&ours[index], theirs)) {
                    None => ours[index].is_some().then_some(None),
                    Some((ours, theirs)) => merge(ours.as_ref()?, theirs).map(Some),
                }
            })?)
        }
        (Node::Inner(ours), Node::Inner(theirs)) => Node::Inner(patched(ours, |index| {
            let absorbed = match absorbed.as_deref() {
                Some(Node::Inner(children)) => &children[index],
                _ => &None,
            };
            intersect(&ours[index], &theirs[index], absorbed, merge)
        })?),
        _ => return Some(None),
    };
    Some((!node.is_empty()).then(|| Arc::new(node)))
}

/// A copy of `items` with the changes, or `None` if there are none.
fn patched<T: Clone>(
    items: &[T; WIDTH],
    change: impl Fn(usize) -> Option<T>,
) -> Option<[T; WIDTH]> {
    let mut copy = None;
    for (index, item) in (0..WIDTH).filter_map(|index| Some((index, change(index)?))) {
        copy.get_or_insert_with(|| items.clone())[index] = item;
    }
    copy
}

fn for_each<V>(link: &Link<V>, prefix: u32, visit: &mut impl FnMut(u32, &V)) {
    let keys = prefix << BITS..;
    match link.as_deref() {
        None => {}
        Some(Node::Inner(children)) => {
            keys.zip(children).for_each(|(key, child)| for_each(child, key, visit))
        }
        Some(Node::Leaf(values)) => {
            keys.zip(values)
                .filter_map(|(key, value)| Some((key, value.as_ref()?)))
                .for_each(|(k, v)| visit(k, v));
        }
    }
}

impl<V> Node<V> {
    fn is_empty(&self) -> bool {
        match self {
            Node::Inner(children) => children.iter().all(Option::is_none),
            Node::Leaf(values) => values.iter().all(Option::is_none),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn agrees_with_an_ordinary_map() {
        let mut rng = fastrand::Rng::with_seed(1);
        for keys in [1, 8, 9, 64, 65, 600] {
            let mut maps = vec![(SparseMap::new(keys as usize), BTreeMap::new()); 4];
            for _ in 0..3000 {
                let (other, other_model) = maps[rng.usize(..4)].clone();
                let (map, model) = &mut maps[rng.usize(..4)];
                match rng.u8(..12) {
                    0 => (*map, *model) = (other, other_model),
                    1 => {
                        let (start, share) = (rng.u32(..keys), rng.u8(1..=4));
                        let doomed: Vec<u32> =
                            (start..keys).filter(|_| rng.u8(..4) < share).collect();
                        map.remove_all(&doomed);
                        model.retain(|key, _| !doomed.contains(key));
                    }
                    2 | 3 => {
                        let before = model.clone();
                        model.retain(|key, value: &mut u8| {
                            other_model.get(key).map(|more| *value |= more).is_some()
                        });
                        let merge = |a: &u8, b: &u8| Some(a | b).filter(|both| both != a);
                        assert_eq!(map.intersect(&other, merge), before != *model);
                    }
                    _ => {
                        let (key, value) = (rng.u32(..keys), rng.u8(..));
                        map.insert(key, value);
                        model.insert(key, value);
                    }
                }
                let mut entries = Vec::new();
                map.for_each(|key, value| entries.push((key, *value)));
                assert_eq!(entries, model.clone().into_iter().collect::<Vec<_>>());
                let key = rng.u32(..keys);
                assert_eq!(map.get(key), model.get(&key));
            }
        }
    }
}
