//! The vocabulary of hazards: what a function may do besides its effects.

use std::ops::{BitOr, BitOrAssign};

use serde::{Deserialize, Serialize};

/// Something that a function may do besides its effects. It never changes a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum HazardKind {
    /// Panics, other than by arithmetic overflow or failed allocation.
    Panic,
    /// Makes its thread wait.
    Block,
    /// Allocates, grows or frees heap memory, other than while panicking.
    Allocate,
    /// Gives different results for equal arguments.
    Nondeterminism,
}

impl HazardKind {
    pub(crate) const ALL: [HazardKind; 4] =
        [HazardKind::Panic, HazardKind::Block, HazardKind::Allocate, HazardKind::Nondeterminism];

    /// The name used in JSON and in `purelens.toml`, such as `allocate`.
    pub fn name(self) -> &'static str {
        match self {
            HazardKind::Panic => "panic",
            HazardKind::Block => "block",
            HazardKind::Allocate => "allocate",
            HazardKind::Nondeterminism => "nondeterminism",
        }
    }

    /// The word with which a contract rules it out, such as `no_alloc`.
    pub fn contract_word(self) -> &'static str {
        match self {
            HazardKind::Panic => "no_panic",
            HazardKind::Block => "no_block",
            HazardKind::Allocate => "no_alloc",
            HazardKind::Nondeterminism => "deterministic",
        }
    }
}

/// What follows the call graph: the four hazards, and what tells more of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    Panic,
    /// The panic of a library's function, which a caller may prove cannot happen.
    FailedCheck,
    Block,
    /// A block with no async body on the way to it.
    SynchronousBlock,
    Allocate,
    Nondeterminism,
    /// A formatter makes an error of its own. Whoever formats into a string panics on that.
    FormatError,
}

impl Mark {
    pub(crate) const ALL: [Mark; 7] = [
        Mark::Panic,
        Mark::FailedCheck,
        Mark::Block,
        Mark::SynchronousBlock,
        Mark::Allocate,
        Mark::Nondeterminism,
        Mark::FormatError,
    ];

    pub(crate) fn kind(self) -> Option<HazardKind> {
        match self {
            Mark::Panic | Mark::FailedCheck => Some(HazardKind::Panic),
            Mark::Block | Mark::SynchronousBlock => Some(HazardKind::Block),
            Mark::Allocate => Some(HazardKind::Allocate),
            Mark::Nondeterminism => Some(HazardKind::Nondeterminism),
            Mark::FormatError => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Marks(u8);

impl Marks {
    pub(crate) const NONE: Marks = Marks(0);
    pub(crate) const ALL: Marks = Marks(u8::MAX);
    pub(crate) const PANIC: Marks = Marks::of(Mark::Panic);
    pub(crate) const FAILED_CHECK: Marks = Marks::of(Mark::FailedCheck);
    pub(crate) const BLOCK: Marks =
        Marks(Marks::of(Mark::Block).0 | Marks::of(Mark::SynchronousBlock).0);
    pub(crate) const ALLOCATE: Marks = Marks::of(Mark::Allocate);
    pub(crate) const NONDETERMINISM: Marks = Marks::of(Mark::Nondeterminism);

    pub(crate) const fn of(mark: Mark) -> Marks {
        Marks(1 << mark as u8)
    }

    pub(crate) fn contains(self, mark: Mark) -> bool {
        self.0 & Marks::of(mark).0 != 0
    }

    #[must_use]
    pub(crate) fn without(self, other: Marks) -> Marks {
        Marks(self.0 & !other.0)
    }

    /// These if `holds`, and otherwise none.
    #[must_use]
    pub(crate) fn when(self, holds: bool) -> Marks {
        if holds { self } else { Marks::NONE }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Mark> {
        Mark::ALL.into_iter().filter(move |&mark| self.contains(mark))
    }
}

impl BitOr for Marks {
    type Output = Marks;

    fn bitor(self, other: Marks) -> Marks {
        Marks(self.0 | other.0)
    }
}

impl BitOrAssign for Marks {
    fn bitor_assign(&mut self, other: Marks) {
        self.0 |= other.0;
    }
}
