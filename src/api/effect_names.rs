//! Sets of effect kinds and resources, as `diff` and `deps` compare and list them.

use std::ops::{BitAnd, BitOr, Sub};

use super::{Effect, Purity};
use crate::effects::{EffectKind, Resource};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct EffectNames(u32);

/// In the order in which they are listed, which is also that of their bits.
fn all_names() -> impl Iterator<Item = &'static str> {
    EffectKind::ALL.into_iter().map(EffectKind::name).chain(Resource::ALL.map(Resource::name))
}

impl EffectNames {
    pub(super) fn of(kind: EffectKind) -> EffectNames {
        EffectNames::parse([kind.name()])
    }

    pub(super) fn with_resource(kind: EffectKind, resource: Option<Resource>) -> EffectNames {
        EffectNames::of(kind) | EffectNames::parse(resource.map(Resource::name))
    }

    pub(super) fn parse(names: impl IntoIterator<Item = impl AsRef<str>>) -> EffectNames {
        let index = |name: &str| all_names().position(|known| known == name);
        let indices = names.into_iter().filter_map(|name| index(name.as_ref()));
        EffectNames(indices.fold(0, |bits, index| bits | 1 << index))
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn list(self) -> Vec<String> {
        let held = all_names().enumerate().filter(|(index, _)| self.0 & 1 << index != 0);
        held.map(|(_, name)| name.to_owned()).collect()
    }

    /// `writes_global`, if this has it and a callee's `others` have the write that it may stand for.
    pub(super) fn writes_matching(self, others: EffectNames) -> EffectNames {
        if (others & EffectNames::of(EffectKind::WritesArgument)).is_empty() {
            return EffectNames::default();
        }
        self & EffectNames::of(EffectKind::WritesGlobal)
    }
}

impl BitOr for EffectNames {
    type Output = EffectNames;

    fn bitor(self, other: EffectNames) -> EffectNames {
        EffectNames(self.0 | other.0)
    }
}

impl BitAnd for EffectNames {
    type Output = EffectNames;

    fn bitand(self, other: EffectNames) -> EffectNames {
        EffectNames(self.0 & other.0)
    }
}

impl Sub for EffectNames {
    type Output = EffectNames;

    fn sub(self, other: EffectNames) -> EffectNames {
        EffectNames(self.0 & !other.0)
    }
}

impl FromIterator<EffectNames> for EffectNames {
    fn from_iter<I: IntoIterator<Item = EffectNames>>(sets: I) -> EffectNames {
        sets.into_iter().fold(EffectNames::default(), BitOr::bitor)
    }
}

/// A verdict's effects, without their places.
pub(super) struct Profile {
    /// What a call of the function does.
    pub(super) actual: EffectNames,
    /// That, and its latent effects.
    all: EffectNames,
    pub(super) only_on_drop: EffectNames,
}

impl Profile {
    pub(super) fn of(purity: &Purity) -> Profile {
        let actual: EffectNames = purity.effects.iter().map(names).collect();
        let all: EffectNames = all_effects(purity).map(names).collect();
        let otherwise = all_effects(purity).filter(|effect| !effect.on_drop).map(names).collect();
        Profile { actual, all, only_on_drop: all - otherwise }
    }

    /// What is gained and what is lost. An effect that was latent and is now actual is a gain.
    pub(super) fn difference_from(&self, old: &Profile) -> (EffectNames, EffectNames) {
        let beyond = |a: &Profile, b: &Profile| (a.actual - b.actual) | (a.all - b.all);
        (beyond(self, old), beyond(old, self))
    }
}

/// Each effect of a verdict, latent or not, with the callee that it comes through.
pub(super) fn routes(purity: &Purity) -> impl Iterator<Item = (Option<&str>, EffectNames)> {
    all_effects(purity).map(|effect| (effect.via.as_deref(), names(effect)))
}

fn all_effects(purity: &Purity) -> impl Iterator<Item = &Effect> {
    purity.effects.iter().chain(purity.latent_effects.iter().map(|latent| &latent.effect))
}

fn names(effect: &Effect) -> EffectNames {
    EffectNames::with_resource(effect.kind, effect.resource)
}
