//! What a piece of code does, in terms of its own type parameters, and the means to write that down.

use std::sync::Arc;

use super::Request;
use crate::base::Pos;
use crate::ir::memory::{
    AccessKind, AccessPath, Block, Call, CallMode, Erase, Lvalue, Op, Program, Source, Update,
    Variable,
};
use crate::ir::{Effects, StatementId, Ty, Tys};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Template {
    pub(crate) program: Arc<Program>,
    /// By op of the program.
    pub(crate) origins: Box<[Origin]>,
    /// What the program's calls ask for.
    pub(crate) callees: Box<[Request]>,
    /// The types that the program erases.
    pub(crate) erased: Tys,
    /// The calls that pass no pointer and get none back. Points-to analysis never sees them.
    pub(crate) plain_calls: Box<[PlainCall]>,
    pub(crate) own: Box<[(Origin, Effects)]>,
    /// A hash of the graph that it was made from. A verdict rests on more of that than is kept here.
    pub(crate) fingerprint: u64,
    /// It calls every implementation of a trait, to which any crate may add.
    pub(crate) lists_implementations: bool,
    /// The call statements in it.
    pub(crate) calls: u32,
    /// False if the function plainly assigns nothing twice and holds nothing to write through.
    pub(crate) may_mutate: bool,
    /// The parameters whose use runs code of the caller's without a call that shows it.
    pub(crate) run_params: u32,
}

/// The statement that something was made from. Synthetic code has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) pos: Pos,
    pub(crate) statement: Option<StatementId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PlainCall {
    pub(crate) origin: Origin,
    pub(crate) request: Request,
    pub(crate) mode: CallMode,
}

impl Template {
    /// Whether its instances can differ.
    pub(crate) fn is_generic(&self) -> bool {
        let plain = self.plain_calls.iter().map(|call| call.request);
        self.callees.iter().copied().chain(plain).any(Request::is_generic)
            || self.erased.iter().any(|ty| ty.has_param())
            || self.own.iter().any(|(_, effects)| effects.generics != 0)
    }
}

#[derive(Default)]
pub(crate) struct TemplateBuilder {
    /// Where what is added next comes from.
    pub(crate) origin: Origin,
    params: u32,
    variables: u32,
    ops: Vec<Op>,
    origins: Vec<Origin>,
    blocks: Vec<Block>,
    successors: Vec<u32>,
    callees: Vec<Request>,
    erased: Vec<Ty>,
    plain_calls: Vec<PlainCall>,
    own: Vec<(Origin, Effects)>,
    defers: bool,
}

impl TemplateBuilder {
    pub(crate) fn new(params: usize) -> TemplateBuilder {
        let params = params as u32;
        TemplateBuilder { params, variables: params + 1, ..TemplateBuilder::default() }
    }

    pub(crate) fn param(&self, index: usize) -> Lvalue {
        Lvalue::new(Variable::new(index))
    }

    pub(crate) fn result(&self) -> Lvalue {
        Lvalue::new(Variable(self.params))
    }

    pub(crate) fn variable(&mut self) -> Lvalue {
        self.variables += 1;
        Lvalue::new(Variable(self.variables - 1))
    }

    /// Whether it is a variable that the latest op has defined, so that nothing has read it yet.
    pub(crate) fn is_fresh(&self, lvalue: Lvalue) -> bool {
        let defined = match self.ops.last() {
            Some(Op::Call(call)) => call.dest,
            Some(Op::Erase(erase)) => Some(erase.dest),
            Some(Op::Assign { dest, update: Update::Define, .. }) => Some(dest.variable),
            _ => None,
        };
        let is_same_statement =
            self.origins.last().is_some_and(|it| it.statement == self.origin.statement);
        is_same_statement && lvalue.path.is_empty() && defined == Some(lvalue.variable)
    }

    fn push(&mut self, op: Op) {
        self.ops.push(op);
        self.origins.push(self.origin);
    }

    pub(crate) fn assign(&mut self, dest: Lvalue, source: Source, update: Update) {
        if source != Source::Nothing || update == Update::Strong {
            self.push(Op::Assign { dest, source, update });
        }
    }

    pub(crate) fn define(&mut self, dest: Lvalue, source: Source) {
        let update = if dest.path.is_indirect() { Update::Weak } else { Update::Define };
        self.assign(dest, source, update);
    }

    pub(crate) fn erase(
        &mut self,
        source: Source,
        inline_at: Option<AccessPath>,
        ty: Ty,
    ) -> Lvalue {
        let dest = self.variable();
        let concrete = self.erased.len() as u32;
        self.erased.push(ty);
        self.push(Op::Erase(Box::new(Erase { dest: dest.variable, source, inline_at, concrete })));
        dest
    }

    pub(crate) fn access(&mut self, kind: AccessKind, place: Lvalue) {
        // The code's own variables are nobody else's concern.
        if place.path.is_indirect() {
            self.push(Op::Access(kind, place));
        }
    }

    /// A call in synthetic code, where any argument may have a pointer stored through it.
    pub(crate) fn call(
        &mut self,
        request: Request,
        args: &[Source],
        dest: Option<Lvalue>,
        mode: CallMode,
    ) {
        self.call_with_holders(request, args, dest, mode, u32::MAX);
    }

    /// `dest` is a whole variable. See [`Call::holders`].
    pub(crate) fn call_with_holders(
        &mut self,
        request: Request,
        args: &[Source],
        dest: Option<Lvalue>,
        mode: CallMode,
        holders: u32,
    ) {
        if dest.is_none() && args.iter().all(|&arg| arg == Source::Nothing) {
            if !mode.contains(CallMode::DRY) {
                self.plain_calls.push(PlainCall { origin: self.origin, request, mode });
            }
            return;
        }
        let callee = self.callees.len() as u32;
        self.callees.push(request);
        let dest = dest.map(|dest| dest.variable);
        self.push(Op::Call(Box::new(Call { callee, args: args.into(), dest, mode, holders })));
    }

    /// See [`Program::defers`].
    pub(crate) fn defer(&mut self) {
        self.defers = true;
    }

    pub(crate) fn effects(&mut self, effects: Effects) {
        if effects != Effects::default() {
            self.own.push((self.origin, effects));
        }
    }

    /// Ends a block. Blocks are numbered in the order in which they end.
    pub(crate) fn end_block(&mut self, successors: impl IntoIterator<Item = u32>) {
        let first_op = self.blocks.last().map_or(0, |block| block.ops.end);
        let first_successor = self.successors.len() as u32;
        self.successors.extend(successors);
        self.blocks.push(Block {
            ops: first_op..self.ops.len() as u32,
            successors: first_successor..self.successors.len() as u32,
        });
    }

    /// Ends the only block with a jump to its start, so that the order of its ops does not matter.
    pub(crate) fn repeat(&mut self) {
        self.end_block([0, 1]);
    }

    /// Ends the last block, which leaves the body.
    pub(crate) fn finish(mut self) -> Template {
        self.end_block([]);
        let program = if self.ops.is_empty() {
            Program::default()
        } else {
            Program {
                params: self.params,
                variables: self.variables,
                ops: self.ops.into(),
                blocks: self.blocks.into(),
                successors: self.successors.into(),
                defers: self.defers,
            }
        };
        Template {
            program: Arc::new(program),
            origins: self.origins.into(),
            callees: self.callees.into(),
            erased: Tys::new(&self.erased),
            plain_calls: self.plain_calls.into(),
            own: self.own.into(),
            ..Template::default()
        }
    }
}
