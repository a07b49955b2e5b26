//! Verdicts counted by crate or by module.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Effect, Purity, Result, Snapshot};
use crate::base::{Db, Def, DefKind, parallel_map};
use crate::effects::{EffectKind, Level, Resource};
use crate::lang;

/// What [`Snapshot::groups`] counts by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GroupBy {
    /// A library and a binary of one name count together.
    Crate,
    /// A function counts in the nearest module around it only.
    Module,
}

/// The verdicts in one crate or module, counted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// Qualified, such as `shop::cart`.
    pub name: String,
    /// How many functions it has.
    pub functions: usize,
    /// How many of them have each level.
    pub levels: BTreeMap<Level, usize>,
    /// How many have each kind of effect and each resource. One that none has is left out.
    pub effects: BTreeMap<String, usize>,
    /// How many are [in doubt](Purity::is_in_doubt).
    pub in_doubt: usize,
}

impl Effect {
    /// The name of its kind, and that of its resource if it has one.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        [self.kind.name()].into_iter().chain(self.resource.map(Resource::name))
    }

    /// Every name that [`Effect::names`] can give. Later versions may add more.
    pub fn all_names() -> impl Iterator<Item = &'static str> {
        EffectKind::ALL.into_iter().map(EffectKind::name).chain(Resource::ALL.map(Resource::name))
    }
}

impl Purity {
    /// Whether an unknown call may make its level worse than it seems.
    pub fn is_in_doubt(&self) -> bool {
        self.level != Level::Impure && !self.unknown_calls.is_empty()
    }
}

impl Snapshot {
    /// Counts verdicts, such as those of [`Snapshot::purity_report`]. The groups are in name order.
    pub fn groups(&self, verdicts: &[Purity], by: GroupBy) -> Result<Vec<Group>> {
        self.query(|db| {
            let mut groups: BTreeMap<Vec<&str>, Group> = BTreeMap::new();
            for (purity, module) in verdicts.iter().zip(self.modules_of(db, verdicts)?) {
                let depth = if by == GroupBy::Crate { 1 } else { usize::MAX };
                let path: Vec<&str> = module.split("::").take(depth).collect();
                groups
                    .entry(path)
                    .or_insert_with_key(|path| Group::new(path.join("::")))
                    .add(purity);
            }
            Ok(groups.into_values().collect())
        })
    }

    /// The qualified name of the module that each function is in.
    pub(super) fn modules_of(&self, db: &dyn Db, verdicts: &[Purity]) -> Result<Vec<&'static str>> {
        let module_of = |db: &dyn Db, purity: &Purity| {
            let function = self.resolve(db, &purity.function)?.def;
            Ok(module_names(db, function).next().unwrap_or_default())
        };
        parallel_map(db, verdicts, module_of).into_iter().collect()
    }
}

/// The qualified names of the modules around an item, from the nearest to the crate.
pub(super) fn module_names(db: &dyn Db, item: Def) -> impl Iterator<Item = &'static str> {
    let around = std::iter::successors(Some(item), |inner| inner.parent(db));
    let modules = around.filter(|outer| outer.kind(db) == DefKind::Module);
    modules.map(|module| lang::rust::qualified_name(db, module).as_str())
}

impl Group {
    fn new(name: String) -> Group {
        let levels = [Level::StrictlyPure, Level::LocallyPure, Level::ReadOnly, Level::Impure];
        Group { name, levels: levels.map(|level| (level, 0)).into(), ..Group::default() }
    }

    fn add(&mut self, purity: &Purity) {
        self.functions += 1;
        *self.levels.entry(purity.level).or_default() += 1;
        self.in_doubt += usize::from(purity.is_in_doubt());
        let names: BTreeSet<&str> = purity.effects.iter().flat_map(Effect::names).collect();
        for name in names {
            *self.effects.entry(name.to_owned()).or_default() += 1;
        }
    }
}
