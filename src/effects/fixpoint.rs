//! The least fixed point of a system of equations, solved on demand and kept from edit to edit.
//!
//! Each node has a value, which is a monotone function of the values of the nodes that it *uses*.
//! A depth-first search finds the strongly connected components, and solves each once all that it
//! uses is solved. A node may turn out to use more than was known, as when a virtual call is
//! resolved. The search then goes on from its component, which may grow.
//!
//! A component is solved from the bottom, in rounds that read only the values of the round before.
//! So its solution depends neither on the order of its nodes nor on earlier solutions.
//!
//! After an edit, the changed nodes and all that use them are *suspect*. A suspect component is solved
//! again only if its own inputs, or a value that it uses, have really changed.
//!
//! An equation may unwind, when a query is cancelled. Nothing is stored until a component is done.

use rustc_hash::FxHashMap;
use thin_vec::ThinVec;

use crate::base::intern::index_type;

index_type!(NodeId);

pub(super) trait Equations {
    type Value: Clone + Default + PartialEq;

    /// A number that changes whenever the node's equation does.
    fn version(&mut self, node: NodeId) -> u64;

    /// Some nodes that it is sure to use, so that they can be solved first.
    fn known_uses(&mut self, node: NodeId) -> Vec<NodeId>;

    fn evaluate(&mut self, node: NodeId, values: &mut Values<'_, Self::Value>) -> Self::Value;

    /// The least value that is above both.
    fn join(&mut self, old: &Self::Value, new: Self::Value) -> Self::Value;
}

#[derive(Default)]
pub(super) struct Fixpoint<V> {
    entries: Vec<Entry<V>>,
    /// Counts the components that have been solved.
    clock: u64,
    /// The nodes that have been solved again because their equation, or a value in it, changed.
    pub(super) touched: Vec<NodeId>,
}

#[derive(Clone, Default)]
struct Entry<V> {
    value: V,
    status: Status,
    /// That of the equation which the value solves.
    version: u64,
    solved_at: u64,
    changed_at: u64,
    /// In order.
    uses: ThinVec<NodeId>,
    users: ThinVec<NodeId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Unsolved,
    Suspect,
    Solved,
}

/// What an equation reads other nodes' values from.
pub(super) struct Values<'a, V> {
    entries: &'a [Entry<V>],
    search: &'a Search,
    /// The place on the stack where the component starts.
    start: usize,
    /// By member of the component.
    current: &'a [V],
    bottom: &'a V,
    uses: Vec<NodeId>,
    /// The nodes that were asked for, and are neither solved nor in the component.
    missing: &'a mut Vec<NodeId>,
}

/// Gabow's path-based search, which can take new edges until a component is complete.
#[derive(Default)]
struct Search {
    /// The nodes that have been met and are not solved yet.
    stack: Vec<NodeId>,
    positions: FxHashMap<NodeId, usize>,
    /// The places on the stack where a component may start.
    boundaries: Vec<usize>,
}

struct Frame<V> {
    node: NodeId,
    unvisited: Vec<NodeId>,
    /// The rounds that its component has been through, if it had to wait for other nodes.
    rounds: Option<Rounds<V>>,
}

/// A component that is being solved. All is by member.
struct Rounds<V> {
    values: Vec<V>,
    uses: Vec<Vec<NodeId>>,
    readers: Vec<Vec<usize>>,
    /// The members to evaluate in the next round.
    due: Vec<usize>,
}

impl<V> Values<'_, V> {
    pub(super) fn get(&mut self, node: NodeId) -> &V {
        self.uses.push(node);
        if let Some(entry) = self.entries.get(node.index()).filter(|it| it.status == Status::Solved)
        {
            return &entry.value;
        }
        match self.search.positions.get(&node).and_then(|position| position.checked_sub(self.start))
        {
            Some(member) => &self.current[member],
            None => {
                self.missing.push(node);
                self.bottom
            }
        }
    }
}

impl<V: Clone + Default + PartialEq> Fixpoint<V> {
    pub(super) fn get(&self, node: NodeId) -> Option<&V> {
        let entry = self.entries.get(node.index())?;
        (entry.status == Status::Solved).then_some(&entry.value)
    }

    /// When the node was last evaluated.
    pub(super) fn solved_at(&self, node: NodeId) -> u64 {
        self.entries.get(node.index()).map_or(0, |entry| entry.solved_at)
    }

    pub(super) fn uses(&self, node: NodeId) -> &[NodeId] {
        self.entries.get(node.index()).map_or(&[], |entry| &entry.uses)
    }

    pub(super) fn users(&self, node: NodeId) -> &[NodeId] {
        self.entries.get(node.index()).map_or(&[], |entry| &entry.users)
    }

    /// Notes that the equation of a node may have changed. Gives the nodes that become suspect.
    pub(super) fn suspect(&mut self, changed: NodeId) -> Vec<NodeId> {
        let mut suspects = Vec::new();
        let mut waiting = vec![changed];
        while let Some(node) = waiting.pop() {
            if let Some(entry) =
                self.entries.get_mut(node.index()).filter(|it| it.status == Status::Solved)
            {
                entry.status = Status::Suspect;
                waiting.extend(&entry.users);
                suspects.push(node);
            }
        }
        suspects
    }

    /// Solves a node and all that it uses.
    pub(super) fn solve(&mut self, root: NodeId, equations: &mut impl Equations<Value = V>) {
        if self.get(root).is_some() {
            return;
        }
        let mut search = Search::default();
        let mut frames = vec![self.visit(root, &mut search, equations)];
        while let Some(frame) = frames.last_mut() {
            if let Some(next) = frame.unvisited.pop() {
                if let Some(&position) = search.positions.get(&next) {
                    while search.boundaries.pop_if(|boundary| *boundary > position).is_some() {}
                } else if self.get(next).is_none() {
                    frames.push(self.visit(next, &mut search, equations));
                }
                continue;
            }
            let start = search.positions[&frame.node];
            if search.boundaries.last() == Some(&start) {
                frame.unvisited =
                    self.solve_component(&search, start, &mut frame.rounds, equations);
                if !frame.unvisited.is_empty() {
                    continue;
                }
                search.boundaries.pop();
                for solved in search.stack.drain(start..) {
                    search.positions.remove(&solved);
                }
            }
            frames.pop();
        }
    }

    fn visit(
        &mut self,
        node: NodeId,
        search: &mut Search,
        equations: &mut impl Equations<Value = V>,
    ) -> Frame<V> {
        if self.entries.len() <= node.index() {
            self.entries.resize(node.index() + 1, Entry::default());
        }
        search.positions.insert(node, search.stack.len());
        search.boundaries.push(search.stack.len());
        search.stack.push(node);
        let unvisited = match self.has_same_equation(node, equations) {
            true => self.uses(node).to_vec(),
            false => equations.known_uses(node),
        };
        Frame { node, unvisited, rounds: None }
    }

    fn has_same_equation(&self, node: NodeId, equations: &mut impl Equations<Value = V>) -> bool {
        let entry = &self.entries[node.index()];
        entry.status == Status::Suspect && entry.version == equations.version(node)
    }

    fn is_untouched(&self, node: NodeId, equations: &mut impl Equations<Value = V>) -> bool {
        let entry = &self.entries[node.index()];
        let is_older = |used: &NodeId| self.entries[used.index()].changed_at <= entry.solved_at;
        entry.uses.iter().all(is_older) && self.has_same_equation(node, equations)
    }

    /// Solves the component at the top of the stack, or gives the nodes that it must wait for.
    fn solve_component(
        &mut self,
        search: &Search,
        start: usize,
        paused: &mut Option<Rounds<V>>,
        equations: &mut impl Equations<Value = V>,
    ) -> Vec<NodeId> {
        let members = &search.stack[start..];
        if members.iter().all(|&member| self.is_untouched(member, equations)) {
            members.iter().for_each(|member| self.entries[member.index()].status = Status::Solved);
            return Vec::new();
        }
        let resumed = paused.take().filter(|rounds| rounds.values.len() == members.len());
        let mut rounds = resumed.unwrap_or_else(|| Rounds::new(members.len()));
        while !rounds.due.is_empty() {
            let missing = self.round(search, start, &mut rounds, equations);
            if !missing.is_empty() {
                *paused = Some(rounds);
                return missing;
            }
        }
        let versions: Vec<u64> = members.iter().map(|&member| equations.version(member)).collect();
        self.store(members, rounds, &versions);
        Vec::new()
    }

    /// Evaluates the members that are due. If some node is missing, the round counts for nothing.
    fn round<E: Equations<Value = V>>(
        &self,
        search: &Search,
        start: usize,
        rounds: &mut Rounds<V>,
        equations: &mut E,
    ) -> Vec<NodeId> {
        let bottom = V::default();
        let mut missing = Vec::new();
        let mut results = Vec::with_capacity(rounds.due.len());
        for &member in &rounds.due {
            let mut values = Values {
                entries: &self.entries,
                search,
                start,
                current: &rounds.values,
                bottom: &bottom,
                uses: Vec::new(),
                missing: &mut missing,
            };
            let value = equations.evaluate(search.stack[start + member], &mut values);
            results.push((member, value, values.uses));
        }
        if !missing.is_empty() {
            return missing;
        }
        let mut changed = Vec::new();
        for (member, value, mut uses) in results {
            uses.sort_unstable();
            uses.dedup();
            for used in uses.iter().filter(|used| rounds.uses[member].binary_search(used).is_err())
            {
                if let Some(position) = search.positions.get(used) {
                    rounds.readers[position - start].push(member);
                }
            }
            rounds.uses[member] = uses;
            let old = &mut rounds.values[member];
            let new = if *old == bottom { value } else { equations.join(old, value) };
            if new != *old {
                *old = new;
                changed.push(member);
            }
        }
        rounds.due =
            changed.into_iter().flat_map(|member| rounds.readers[member].iter().copied()).collect();
        rounds.due.sort_unstable();
        rounds.due.dedup();
        Vec::new()
    }

    fn store(&mut self, members: &[NodeId], rounds: Rounds<V>, versions: &[u64]) {
        self.clock += 1;
        for (node, value) in members.iter().zip(rounds.values) {
            let entry = &mut self.entries[node.index()];
            if entry.value != value || entry.status == Status::Unsolved {
                entry.value = value;
                entry.changed_at = self.clock;
            }
        }
        for ((&node, uses), &version) in members.iter().zip(rounds.uses).zip(versions) {
            let entry = &self.entries[node.index()];
            let has_changed =
                |used: &NodeId| self.entries[used.index()].changed_at > entry.solved_at;
            if entry.status == Status::Suspect
                && (entry.version != version || uses.iter().any(has_changed))
            {
                self.touched.push(node);
            }
            self.link(node, &uses);
            let entry = &mut self.entries[node.index()];
            entry.status = Status::Solved;
            entry.version = version;
            entry.solved_at = self.clock;
        }
    }

    fn link(&mut self, node: NodeId, uses: &[NodeId]) {
        let old = std::mem::replace(&mut self.entries[node.index()].uses, uses.into());
        for lost in old.iter().filter(|used| uses.binary_search(used).is_err()) {
            self.entries[lost.index()].users.retain(|&user| user != node);
        }
        for gained in uses.iter().filter(|used| old.binary_search(used).is_err()) {
            self.entries[gained.index()].users.push(node);
        }
    }
}

impl<V: Clone + Default> Rounds<V> {
    fn new(members: usize) -> Rounds<V> {
        Rounds {
            values: vec![V::default(); members],
            uses: vec![Vec::new(); members],
            readers: vec![Vec::new(); members],
            due: (0..members).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each node has its own bits and those of its callees. Some calls open up only with a bit.
    struct Bits(Vec<(u32, Vec<GuardedCall>, u64)>);

    type GuardedCall = (u32, NodeId);

    impl Equations for Bits {
        type Value = u32;

        fn version(&mut self, node: NodeId) -> u64 {
            self.0[node.index()].2
        }

        fn known_uses(&mut self, node: NodeId) -> Vec<NodeId> {
            self.0[node.index()].1.iter().filter(|call| call.0 == 0).map(|call| call.1).collect()
        }

        fn evaluate(&mut self, node: NodeId, values: &mut Values<'_, u32>) -> u32 {
            self.value(node.index(), |callee| *values.get(callee))
        }

        fn join(&mut self, old: &u32, new: u32) -> u32 {
            old | new
        }
    }

    impl Bits {
        fn value(&self, node: usize, mut get: impl FnMut(NodeId) -> u32) -> u32 {
            let (own, calls, _) = &self.0[node];
            let add = |found: u32, &(needs, callee): &(u32, NodeId)| {
                if found & needs == needs { found | get(callee) } else { found }
            };
            calls.iter().fold(*own, add)
        }

        fn by_iteration(&self) -> Vec<u32> {
            let mut values = vec![0; self.0.len()];
            loop {
                let next: Vec<u32> = (0..values.len())
                    .map(|node| self.value(node, |it| values[it.index()]))
                    .collect();
                if next == values {
                    return values;
                }
                values = next;
            }
        }
    }

    #[test]
    fn any_edits_give_the_least_fixed_point() {
        const NODES: usize = 12;
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut version = 0;
            let mut equation = |random: &mut fastrand::Rng| {
                let bit = |random: &mut fastrand::Rng| (1 << random.u32(..12)) & 0x3f;
                let calls = (0..random.usize(..4))
                    .map(|_| (bit(random), NodeId::new(random.usize(..NODES))))
                    .collect();
                version += 1;
                (bit(random), calls, version)
            };
            let mut bits = Bits((0..NODES).map(|_| equation(&mut random)).collect());
            let mut fixpoint = Fixpoint::default();
            for _ in 0..40 {
                let asked = NodeId::new(random.usize(..NODES));
                fixpoint.solve(asked, &mut bits);
                assert_eq!(
                    fixpoint.get(asked),
                    Some(&bits.by_iteration()[asked.index()]),
                    "seed {seed}"
                );
                let edited = random.usize(..NODES);
                bits.0[edited] = equation(&mut random);
                fixpoint.suspect(NodeId::new(edited));
            }
        }
    }
}
