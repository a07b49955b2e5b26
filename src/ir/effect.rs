//! The vocabulary of effects, shared by the models that declare them and the engine that finds them.

use std::ops::{BitOr, BitOrAssign};

use serde::{Deserialize, Serialize};

use crate::base::Symbol;

/// Something that a function does besides computing its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EffectKind {
    /// Reads a `static mut`, or a cell, atomic, lock or thread-local that it did not create.
    ReadsState,
    /// Reads environment variables, arguments or the working directory.
    Env,
    /// Reads a clock.
    Time,
    /// Writes memory that the caller can see afterwards through an argument.
    WritesArgument,
    /// Writes a static, a thread-local or the process environment.
    WritesGlobal,
    /// Console, logging, files, network or processes.
    Io,
    /// Draws from the system's or a global generator.
    Random,
    /// Spawns, sleeps, parks, joins, or uses a channel that it did not create.
    Thread,
    /// Calls a function declared in an `extern` block, or inline assembly.
    Foreign,
}

/// What an [`EffectKind::Io`] effect touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resource {
    /// Standard input, output or error.
    Console,
    /// The logging and tracing facades.
    Log,
    /// Files and folders.
    Fs,
    /// The network.
    Net,
    /// A database, whatever its driver does to reach it.
    Db,
    /// Starting, waiting for or ending a process.
    Process,
    /// A reader or writer of unknown type.
    Other,
}

impl EffectKind {
    pub(crate) const ALL: [EffectKind; 9] = [
        EffectKind::ReadsState,
        EffectKind::Env,
        EffectKind::Time,
        EffectKind::WritesArgument,
        EffectKind::WritesGlobal,
        EffectKind::Io,
        EffectKind::Random,
        EffectKind::Thread,
        EffectKind::Foreign,
    ];

    /// The name used in JSON and in `purelens.toml`, such as `writes_global`.
    pub fn name(self) -> &'static str {
        match self {
            EffectKind::ReadsState => "reads_state",
            EffectKind::Env => "env",
            EffectKind::Time => "time",
            EffectKind::WritesArgument => "writes_argument",
            EffectKind::WritesGlobal => "writes_global",
            EffectKind::Io => "io",
            EffectKind::Random => "random",
            EffectKind::Thread => "thread",
            EffectKind::Foreign => "foreign",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<EffectKind> {
        EffectKind::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

impl Resource {
    pub(crate) const ALL: [Resource; 7] = [
        Resource::Console,
        Resource::Log,
        Resource::Fs,
        Resource::Net,
        Resource::Db,
        Resource::Process,
        Resource::Other,
    ];

    /// The name used in JSON and in `purelens.toml`, such as `db`.
    pub fn name(self) -> &'static str {
        match self {
            Resource::Console => "console",
            Resource::Log => "log",
            Resource::Fs => "fs",
            Resource::Net => "net",
            Resource::Db => "db",
            Resource::Process => "process",
            Resource::Other => "other",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Resource> {
        Resource::ALL.into_iter().find(|resource| resource.name() == name)
    }
}

/// A set of effect kinds, in which I/O is split by resource, and of a few marks that follow the
/// call graph as effects do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct EffectSet(u32);

const FIRST_RESOURCE: u32 = EffectKind::ALL.len() as u32;
const FIRST_MARK: u32 = FIRST_RESOURCE + Resource::ALL.len() as u32;

impl EffectSet {
    pub(crate) const EMPTY: EffectSet = EffectSet(0);
    pub(crate) const PANICS: EffectSet = EffectSet(1 << FIRST_MARK);
    /// Makes a random hash seed. That is `random` only together with [`EffectSet::USES_SEED`].
    pub(crate) const MAKES_SEED: EffectSet = EffectSet(2 << FIRST_MARK);
    /// Computes a hash from a random seed, other than inside a collection.
    pub(crate) const USES_SEED: EffectSet = EffectSet(4 << FIRST_MARK);

    pub(crate) fn of(kind: EffectKind) -> EffectSet {
        match kind {
            EffectKind::Io => EffectSet::of_resource(Resource::Other),
            _ => EffectSet(1 << kind as u32),
        }
    }

    pub(crate) fn of_resource(resource: Resource) -> EffectSet {
        EffectSet(1 << (FIRST_RESOURCE + resource as u32))
    }

    /// What a model or an assumption means by these words. Other words add nothing.
    pub(crate) fn from_words<'a>(words: impl IntoIterator<Item = &'a str>) -> EffectSet {
        let of_word = |word: &str| match word {
            "panics" => Some(EffectSet::PANICS),
            "makes_seed" => Some(EffectSet::MAKES_SEED),
            "uses_seed" => Some(EffectSet::USES_SEED),
            _ => (EffectKind::from_name(word).map(EffectSet::of))
                .or_else(|| Resource::from_name(word).map(EffectSet::of_resource)),
        };
        words.into_iter().filter_map(of_word).fold(EffectSet::EMPTY, BitOr::bitor)
    }

    pub(crate) fn is_empty(self) -> bool {
        self == EffectSet::EMPTY
    }

    pub(crate) fn has_io(self) -> bool {
        self.without_marks().0 >> FIRST_RESOURCE != 0
    }

    pub(crate) fn contains(self, other: EffectSet) -> bool {
        self.0 & other.0 == other.0
    }

    #[must_use]
    pub(crate) fn without(self, other: EffectSet) -> EffectSet {
        EffectSet(self.0 & !other.0)
    }

    #[must_use]
    pub(crate) fn without_marks(self) -> EffectSet {
        EffectSet(self.0 & ((1 << FIRST_MARK) - 1))
    }

    /// Each effect in it, with its resource if it is I/O.
    pub(crate) fn iter(self) -> impl Iterator<Item = (EffectKind, Option<Resource>)> {
        let kinds = EffectKind::ALL.into_iter().filter(move |&kind| self.0 >> kind as u32 & 1 != 0);
        let is_used = move |&resource: &Resource| self.contains(EffectSet::of_resource(resource));
        let resources = Resource::ALL.into_iter().filter(is_used);
        kinds.map(|kind| (kind, None)).chain(resources.map(|it| (EffectKind::Io, Some(it))))
    }
}

impl BitOr for EffectSet {
    type Output = EffectSet;

    fn bitor(self, other: EffectSet) -> EffectSet {
        EffectSet(self.0 | other.0)
    }
}

impl BitOrAssign for EffectSet {
    fn bitor_assign(&mut self, other: EffectSet) {
        self.0 |= other.0;
    }
}

/// What running some code does, whatever its arguments point to. It is a finite lattice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effects {
    pub(crate) direct: EffectSet,
    /// What destructors do.
    pub(crate) on_drop: EffectSet,
    /// What the known implementations would add behind the calls on a caller's `dyn` values.
    pub(crate) latent: EffectSet,
    /// A bit for each type parameter whose methods it calls.
    pub(crate) generics: u32,
    /// The first few unknown calls by name, so that the set does not depend on the order of work.
    unknown: [Option<Symbol>; 3],
}

impl Effects {
    pub(crate) fn of(direct: EffectSet) -> Effects {
        Effects { direct, ..Effects::default() }
    }

    pub(crate) fn of_unknown(name: Symbol) -> Effects {
        Effects { unknown: [Some(name), None, None], ..Effects::default() }
    }

    pub(crate) fn unknown_calls(self) -> impl Iterator<Item = Symbol> {
        self.unknown.into_iter().flatten()
    }

    pub(crate) fn is_known(self) -> bool {
        self.unknown[0].is_none()
    }

    pub(crate) fn all(self) -> EffectSet {
        self.direct | self.on_drop
    }

    /// The same, when a destructor does it.
    #[must_use]
    pub(crate) fn in_destructor(self) -> Effects {
        Effects { direct: EffectSet::EMPTY, on_drop: self.all(), ..self }
    }

    pub(crate) fn join(&mut self, other: Effects) {
        self.direct |= other.direct;
        self.on_drop |= other.on_drop;
        self.latent |= other.latent;
        self.generics |= other.generics;
        if self.unknown != other.unknown {
            other.unknown_calls().for_each(|name| self.add_unknown(name));
        }
    }

    fn add_unknown(&mut self, name: Symbol) {
        if self.unknown.contains(&Some(name)) {
            return;
        }
        let comes_later =
            |known: &Option<Symbol>| known.is_none_or(|it| it.as_str() > name.as_str());
        if let Some(index) = self.unknown.iter().position(comes_later) {
            self.unknown[index..].rotate_right(1);
            self.unknown[index] = Some(name);
        }
    }
}
