//! A summary without the layout of its values, which is all that the coarse analysis reads of it.
//!
//! A large summary stores much the same few contents in many places. So each distinct content is
//! listed once, and each distinct value once, and a caller translates each only once.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::pointsto::summary::Summary;
use crate::pointsto::value::{Concrete, Content, Fact, Location};

/// The index of a value in [`Digest::values`].
pub(super) type ValueId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Address(Location),
    Initial(Location),
    /// `None` is any type.
    Type(Option<Concrete>),
}

#[derive(Clone, Debug, Default)]
pub(in crate::pointsto) struct Digest {
    pub(super) atoms: Vec<Atom>,
    /// Each is a set of indices into `atoms`.
    pub(super) values: Vec<SmallVec<[u32; 4]>>,
    pub(super) result: ValueId,
    pub(super) stores: Vec<(Location, ValueId)>,
    /// The arguments of each of the summary's pending calls.
    pub(super) pending_args: Vec<SmallVec<[ValueId; 4]>>,
}

#[derive(Default)]
struct Builder {
    digest: Digest,
    atoms: FxHashMap<Atom, u32>,
}

impl Digest {
    pub(in crate::pointsto) fn of(summary: &Summary) -> Digest {
        let mut builder = Builder::default();
        builder.digest.result = builder.value(summary.result.facts());
        for &(root, ref stored) in &summary.stores {
            for facts in stored.facts().chunk_by(|a, b| a.at == b.at) {
                let value = builder.value(facts);
                builder.digest.stores.push((Location { root, path: facts[0].at }, value));
            }
        }
        for pending in &summary.pending {
            let args = pending.args.iter().map(|arg| builder.value(arg.facts())).collect();
            builder.digest.pending_args.push(args);
        }
        builder.digest
    }

    /// The cost of applying it.
    pub(super) fn weight(&self) -> usize {
        self.atoms.len() + self.values.len() + self.stores.len() + self.pending_args.len()
    }
}

impl Builder {
    fn value(&mut self, facts: &[Fact]) -> ValueId {
        let mut atoms: SmallVec<[u32; 4]> = SmallVec::new();
        for fact in facts {
            let (location, concrete) = match fact.content {
                Content::Address(to) => (Some(Atom::Address(to.location)), to.concrete.map(Some)),
                Content::Initial(location) => (Some(Atom::Initial(location)), None),
                Content::Type(concrete) => (None, Some(Some(concrete))),
                Content::UnknownType => (None, Some(None)),
            };
            atoms.extend(
                location.into_iter().chain(concrete.map(Atom::Type)).map(|it| self.atom(it)),
            );
        }
        atoms.sort_unstable();
        atoms.dedup();
        let values = &mut self.digest.values;
        let index = values.iter().position(|known| *known == atoms).unwrap_or_else(|| {
            values.push(atoms);
            values.len() - 1
        });
        index as ValueId
    }

    fn atom(&mut self, atom: Atom) -> u32 {
        *self.atoms.entry(atom).or_insert_with(|| {
            self.digest.atoms.push(atom);
            self.digest.atoms.len() as u32 - 1
        })
    }
}
