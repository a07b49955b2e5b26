//! Makes the templates of a function from its control-flow graph.
//!
//! A closure's first parameter points to the closure itself, which has a field for each capture.
//! A temporary that only copies or borrows a place gets no variable: its uses name that place.

mod calls;
mod lazies;
mod locals;
mod values;
mod whole;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::layout;
use crate::base::{Db, Def, sym};
use crate::ir::memory::{AccessKind, AccessPath, CallMode, Lvalue, Source, Step, Update};
use crate::ir::*;
use crate::lang::link::{Operation, Origin, Request, Template, TemplateBuilder, bit};
use crate::lang::rust::types::{contains, known, shape};
use locals::Usage;
pub(super) use whole::whole_function;

/// What the bodies of one function share.
pub(super) struct Function<'a> {
    db: &'a dyn Db,
    cfg: &'a Cfg,
    /// By local.
    usage: Vec<Usage>,
    tracked: std::cell::RefCell<FxHashMap<Ty, bool>>,
    /// Shared borrows of plain data are followed too.
    tracks_every_pointer: bool,
    /// A `fmt::Arguments` is kept in a variable or returned, so its formatters may run later.
    keeps_formatted_text: bool,
    /// By block, whether another jumps to it.
    is_entered: Vec<bool>,
    /// By body, its blocks.
    blocks: Vec<Vec<BlockId>>,
}

/// A value that a closure owns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct OwnedCapture {
    pub(super) path: AccessPath,
    pub(super) ty: Ty,
    /// Every run of the closure gives it away.
    pub(super) is_always_moved: bool,
}

/// Which part of what a body does is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Run {
    Whole,
    /// Only the destructors that run if its future is dropped before it ends.
    Cancelled,
}

struct Extractor<'a> {
    db: &'a dyn Db,
    cfg: &'a Cfg,
    function: &'a Function<'a>,
    run: Run,
    template: TemplateBuilder,
    /// What each local's name stands for: a copy of, or for a pointer the address of, some memory.
    bindings: FxHashMap<Local, Source>,
    /// The variables that get strong updates. What is read from one cannot be read again later.
    reassigned: Vec<memory::Variable>,
    /// Whether a pointer may lead to one of those.
    has_pointer_to_reassigned: bool,
    /// The locals whose drop is known to run nothing.
    undropped: Vec<Local>,
    numeric_addresses: Option<Lvalue>,
    /// The statics that are parameters of the program, with their indices.
    statics: FxHashMap<Def, usize>,
    calls: u32,
}

impl<'a> Function<'a> {
    pub(super) fn new(db: &'a dyn Db, cfg: &'a Cfg) -> Function<'a> {
        let mut is_entered = vec![false; cfg.blocks.len()];
        let mut blocks = vec![Vec::new(); cfg.bodies.len()];
        for id in cfg.block_ids() {
            blocks[cfg[id].body.index()].push(id);
            cfg[id].terminator.successors().for_each(|next| is_entered[next.index()] = true);
        }
        let variables = cfg.locals.iter().filter(|local| local.kind == LocalKind::Variable);
        let mut kept = variables.chain(cfg.bodies.iter().map(|body| &cfg[body.result]));
        let is_text = |local: &LocalDecl| shape(db, local.ty).reaches_formatter();
        let passes_text_early = |statement: &Statement| {
            let StatementKind::Assign { value: Rvalue::Call(call), .. } = &statement.kind else {
                return false;
            };
            let mut early = call.args.iter().rev().skip(1).filter_map(|arg| arg.place());
            early.any(|place| {
                place.path.is_empty() && known(db).adt(cfg[place.local].ty).0 == sym::Arguments
            })
        };
        Function {
            keeps_formatted_text: kept.any(is_text) || cfg.statements.iter().any(passes_text_early),
            db,
            cfg,
            usage: locals::usage(cfg),
            tracked: Default::default(),
            tracks_every_pointer: false,
            is_entered,
            blocks,
        }
    }

    fn is_tracked(&self, ty: Ty) -> bool {
        !ty.is_scalar()
            && *self.tracked.borrow_mut().entry(ty).or_insert_with(|| {
                layout::is_tracked(self.db, ty)
                    || self.tracks_every_pointer && shape(self.db, ty).points()
            })
    }

    pub(super) fn template(&self, body: BodyId, run: Run) -> Template {
        let has_environment = body != BodyId::FUNCTION;
        let params = self.cfg[body].params.len() + usize::from(has_environment);
        let mut extractor = Extractor::new(self, run, params);
        extractor.body(body);
        let template = Template { calls: extractor.calls, ..extractor.template.finish() };
        if has_environment { template } else { self.with_verdict_facts(template) }
    }

    fn with_verdict_facts(&self, template: Template) -> Template {
        let cfg = self.cfg;
        let reassigns = |statement: &Statement| {
            matches!(
                statement.kind,
                StatementKind::Assign { store: Store::Assign | Store::Compound, .. }
            )
        };
        let allows_writes = |local: &LocalDecl| {
            self.is_tracked(local.ty) || shape(self.db, local.ty).reaches_cell()
        };
        Template {
            may_mutate: cfg.statements.iter().any(reassigns)
                || cfg.locals.iter().any(allows_writes),
            run_params: self.formatted_params(),
            ..template
        }
    }

    /// Printing a `fmt::Arguments` runs the formatters of whoever made it, and they are charged there.
    fn formatted_params(&self) -> u32 {
        let params = self.cfg.function().params.iter().enumerate();
        params
            .filter(|&(_, &param)| {
                self.usage[param.index()].is_read
                    && shape(self.db, self.cfg[param].ty).reaches_formatter()
            })
            .fold(0, |found, (index, _)| found | bit(index))
    }

    /// The blocks of a body that may run, in reverse postorder, each with its successors.
    fn order(&self, body: BodyId) -> Vec<(BlockId, smallvec::SmallVec<[BlockId; 2]>)> {
        let entry = self.cfg[body].entry;
        let mut is_seen = rustc_hash::FxHashSet::default();
        let mut postorder = Vec::new();
        let mut stack = vec![(entry, None)];
        while let Some((block, finished)) = stack.pop() {
            if let Some(successors) = finished {
                postorder.push((block, successors));
            } else if is_seen.insert(block) {
                let mut successors = live_successors(&self.cfg[block].terminator);
                // What follows a `todo!()` or a `return` still counts: it is there to be run one day.
                if block == entry {
                    let all = self.blocks[body.index()].iter();
                    successors.extend(
                        all.copied().filter(|it| *it != entry && !self.is_entered[it.index()]),
                    );
                }
                stack.push((block, Some(successors.clone())));
                stack.extend(successors.into_iter().map(|next| (next, None)));
            }
        }
        postorder.reverse();
        postorder
    }
}

/// Code under `if cfg!(..)` for another target never runs.
fn live_successors(terminator: &Terminator) -> smallvec::SmallVec<[BlockId; 2]> {
    match *terminator {
        // A named constant may have another value in another build.
        Terminator::Branch { condition: Operand::Const(constant), then, otherwise }
            if let (Literal::Bool(holds), None) = (constant.literal(), constant.name()) =>
        {
            smallvec::smallvec![if holds { then } else { otherwise }]
        }
        _ => terminator.successors().collect(),
    }
}

pub(super) fn fingerprint(cfg: &PackedCfg) -> u64 {
    FxBuildHasher.hash_one(cfg.bytes())
}

impl<'a> Extractor<'a> {
    fn new(function: &'a Function<'a>, run: Run, params: usize) -> Extractor<'a> {
        Extractor {
            db: function.db,
            cfg: function.cfg,
            function,
            run,
            template: TemplateBuilder::new(params),
            bindings: FxHashMap::default(),
            reassigned: Vec::new(),
            has_pointer_to_reassigned: function.has_pointer_to_reassigned(),
            undropped: Vec::new(),
            numeric_addresses: None,
            calls: 0,
            statics: FxHashMap::default(),
        }
    }

    fn body(&mut self, body: BodyId) {
        let cfg = self.cfg;
        self.bind_parameters(body);
        if self.function.keeps_formatted_text {
            self.template.defer();
        }
        if body == BodyId::FUNCTION {
            for gap in &cfg.gaps {
                self.template.origin = Origin { pos: gap.pos, statement: None };
                self.effects(Effects::of_unknown(sym::unreadable_code));
            }
        }
        let order = self.function.order(body);
        let ranks: FxHashMap<BlockId, u32> =
            order.iter().map(|(block, _)| *block).zip(0..).collect();
        let last = order.len() as u32;
        for (block, successors) in &order {
            for (id, statement) in cfg.statements_of(*block) {
                self.template.origin = Origin { pos: statement.pos, statement: Some(id) };
                self.statement(id, statement);
            }
            cfg[*block].terminator.for_each_place(|place, access| self.access(place, access));
            let leaves = *block == cfg[body].exit || self.run == Run::Cancelled;
            let successors = successors.iter().map(|next| ranks[next]);
            self.template.end_block(successors.chain(leaves.then_some(last)));
        }
        // No call of an async closure shows whether its future is run to the end.
        let is_async_closure = cfg[body].is_async_closure;
        if is_async_closure {
            self.template.defer();
        }
        if self.run == Run::Cancelled || is_async_closure {
            self.drop_unfinished(body);
        }
    }

    fn effects(&mut self, effects: Effects) {
        if self.run == Run::Whole {
            self.template.effects(effects);
        }
    }

    fn statement(&mut self, id: StatementId, statement: &Statement) {
        statement.for_each_place(|place, access| self.access(place, access));
        self.template.origin.pos = statement.pos;
        match statement.kind {
            StatementKind::Assign { dest, ref value, store } => {
                let source = self.rvalue(id, dest, value);
                self.assign(dest, source, store);
            }
            StatementKind::Drop(place, ty) => {
                if self.run == Run::Whole && !self.undropped.contains(&place.local) {
                    self.drop(place, ty);
                }
            }
            StatementKind::Begin | StatementKind::Read(_) => {}
        }
    }

    fn access(&mut self, place: Place, access: Access) {
        if self.run == Run::Cancelled {
            return;
        }
        self.template.origin.pos = place.pos;
        if place.indices().next().is_some() {
            self.effects(Effects::of(EffectSet::PANICS));
        }
        let last_pointer = place.path.iter().rev().find_map(|step| match step {
            Projection::Deref(pointer) if *pointer != Pointer::Owned => Some(*pointer),
            _ => None,
        });
        let is_captured =
            || self.cfg.bodies.len() > 1 && self.function.usage[place.local.index()].is_captured;
        let kind = match access {
            Access::Write if last_pointer.is_some() || is_captured() => AccessKind::Write,
            Access::Copy | Access::Move | Access::Borrow(_)
                if last_pointer == Some(Pointer::Raw) =>
            {
                AccessKind::ReadRaw
            }
            _ => return,
        };
        if let Some((lvalue, _)) = self.place(place) {
            self.template.access(kind, lvalue);
        }
    }

    fn drop(&mut self, place: Place, ty: Ty) {
        let address =
            if self.function.is_tracked(ty) { self.address(place) } else { Source::Nothing };
        let request = Request::new(Operation::Drop, &[ty]);
        self.template.call(request, &[address], None, CallMode::ON_DROP);
    }

    /// A variable that the body drops on every path is charged when the body runs. One that it gives
    /// away, changes, or holds for ever, is dropped after all if the future is dropped first.
    fn drop_unfinished(&mut self, body: BodyId) {
        let cfg = self.cfg;
        let can_stop = self.function.blocks[body.index()].iter().any(|&block| {
            cfg.statements_of(block).any(|(_, statement)| calls::is_await(self.db, statement))
        });
        for (index, local) in cfg.locals.iter().enumerate() {
            let is_held =
                can_stop || !matches!(local.kind, LocalKind::Variable | LocalKind::Temporary);
            let usage = self.function.usage[index];
            let is_result = Local::new(index) == cfg[body].result;
            let is_uncharged =
                usage.is_moved || usage.is_reassigned || !usage.is_dropped && !is_result;
            if local.body == body
                && is_held
                && is_uncharged
                && shape(self.db, local.ty).needs_drop()
            {
                self.template.origin = Origin { pos: local.pos, statement: None };
                self.drop(Place::new(Local::new(index), local.pos), local.ty);
            }
        }
    }
}
