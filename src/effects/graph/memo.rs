//! Points-to results, by what they were computed from.
//!
//! The instances of a generic function share one program, and most of them give it callees with the
//! same summaries. Those need one analysis between them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pointers::Findings;
use crate::ir::Tys;
use crate::ir::memory::Program;
use crate::lang::link::{Callee, LinkedProgram, MethodId};
use crate::pointsto::{SharedSummary, SummaryTable};

/// It starts afresh at this size, as only neighbouring instances tend to be alike.
const MAX_ANALYSES: usize = 8192;

#[derive(Default)]
pub(super) struct Memo {
    pub(super) summaries: SummaryTable,
    analyses: FxHashMap<Inputs, (SharedSummary, Findings)>,
}

/// All that an analysis reads, unless it resolves a virtual call.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Inputs {
    program: ByAddress,
    erased: Tys,
    callees: Box<[CalleeInput]>,
}

#[derive(PartialEq, Eq, Hash)]
struct CalleeInput {
    kind: CalleeKind,
    receiver_derefs: u8,
    omits_receiver: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum CalleeKind {
    Trivial,
    Direct(SharedSummary, Option<Tys>),
    Virtual(MethodId),
}

struct ByAddress(Arc<Program>);

impl Inputs {
    pub(super) fn of(
        linked: &LinkedProgram,
        mut summary: impl FnMut(u32) -> SharedSummary,
    ) -> Inputs {
        let callees = (0..).zip(&linked.callees).map(|(index, target)| CalleeInput {
            kind: match target.callee {
                Callee::Trivial => CalleeKind::Trivial,
                Callee::Direct { renaming, .. } => CalleeKind::Direct(summary(index), renaming),
                Callee::Virtual(method) => CalleeKind::Virtual(method),
            },
            receiver_derefs: target.receiver_derefs,
            omits_receiver: target.omits_receiver,
        });
        Inputs {
            program: ByAddress(linked.program.clone()),
            erased: linked.erased,
            callees: callees.collect(),
        }
    }
}

impl Memo {
    pub(super) fn analysis(&self, inputs: &Inputs) -> Option<(SharedSummary, Findings)> {
        self.analyses.get(inputs).cloned()
    }

    pub(super) fn remember(&mut self, inputs: Inputs, summary: SharedSummary, found: Findings) {
        if self.analyses.len() == MAX_ANALYSES {
            self.analyses.clear();
        }
        self.analyses.insert(inputs, (summary, found));
    }

    pub(super) fn forget_analyses(&mut self) {
        self.analyses = FxHashMap::default();
    }
}

impl PartialEq for ByAddress {
    fn eq(&self, other: &ByAddress) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for ByAddress {}

impl std::hash::Hash for ByAddress {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}
