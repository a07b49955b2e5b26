//! Assembles a [`Cfg`] statement by statement. Every front end lowers through it.

use super::captures::fill_captures;
use super::*;

pub(crate) struct Builder {
    language: Language,
    pub(crate) locals: Vec<LocalDecl>,
    pub(crate) bodies: Vec<Body>,
    blocks: Vec<Block>,
    /// In the order of emission, each with its block.
    statements: Vec<(BlockId, Statement)>,
    gaps: Vec<Gap>,
    unpacked: Vec<Pos>,
    body: BodyId,
    /// `None` after a jump, until something needs a block: code there is unreachable.
    current: Option<BlockId>,
    handler: Option<BlockId>,
}

/// Where lowering resumes once a closure is done.
#[must_use]
pub(crate) struct Suspended {
    body: BodyId,
    current: Option<BlockId>,
    handler: Option<BlockId>,
}

impl Builder {
    /// Starts the function's own body, in its entry block, which is block 0.
    pub(crate) fn new(language: Language, result_ty: Ty) -> Builder {
        let mut builder = Builder {
            language,
            locals: Vec::new(),
            bodies: Vec::new(),
            blocks: Vec::new(),
            statements: Vec::new(),
            gaps: Vec::new(),
            unpacked: Vec::new(),
            body: BodyId::FUNCTION,
            current: None,
            handler: None,
        };
        builder.open_body(BodyKind::Function, None, Pos(0), result_ty);
        builder
    }

    /// Starts a closure inside the current body. Until [`Builder::end_closure`], all goes into it.
    pub(crate) fn begin_closure(&mut self, kind: BodyKind, pos: Pos, result_ty: Ty) -> Suspended {
        let outer =
            Suspended { body: self.body, current: self.current, handler: self.handler.take() };
        self.open_body(kind, Some(outer.body), pos, result_ty);
        outer
    }

    /// Falls through to the closure's exit, and gives its id for an [`Rvalue::Closure`].
    pub(crate) fn end_closure(&mut self, outer: Suspended) -> BodyId {
        self.goto(self.body().exit);
        let closure = self.body;
        Suspended { body: self.body, current: self.current, handler: self.handler } = outer;
        closure
    }

    fn open_body(&mut self, kind: BodyKind, parent: Option<BodyId>, pos: Pos, result_ty: Ty) {
        self.body = BodyId::new(self.bodies.len());
        let (entry, exit) = (self.new_block(), self.new_block());
        self.blocks[exit.index()].terminator = Terminator::Return;
        let result = self.temporary(result_ty, pos);
        let (params, captures) = (Vec::new(), Vec::new());
        self.bodies.push(Body {
            kind,
            parent,
            pos,
            entry,
            exit,
            params,
            result,
            is_move: false,
            is_async_closure: false,
            captures,
        });
        self.current = Some(entry);
    }

    pub(crate) fn body_id(&self) -> BodyId {
        self.body
    }

    pub(crate) fn body(&self) -> &Body {
        &self.bodies[self.body.index()]
    }

    /// Declares a local of the current body, visible from `pos` to the end. A parameter joins the body's list.
    pub(crate) fn declare(
        &mut self,
        name: Option<Symbol>,
        kind: LocalKind,
        ty: Ty,
        pos: Pos,
    ) -> Local {
        let local = Local::new(self.locals.len());
        let body = if kind == LocalKind::Outer { BodyId::FUNCTION } else { self.body };
        let (visible_from, visible_to) = (pos, Pos(u32::MAX));
        self.locals.push(LocalDecl {
            name,
            kind,
            ty,
            pos,
            visible_from,
            visible_to,
            body,
            from_macro: false,
        });
        if matches!(kind, LocalKind::Parameter | LocalKind::Receiver) {
            self.bodies[body.index()].params.push(local);
        }
        local
    }

    pub(crate) fn temporary(&mut self, ty: Ty, pos: Pos) -> Local {
        self.declare(None, LocalKind::Temporary, ty, pos)
    }

    /// A block that diverges until it is given another terminator.
    pub(crate) fn new_block(&mut self) -> BlockId {
        self.blocks.push(Block {
            body: self.body,
            statements: 0..0,
            terminator: Terminator::Diverge,
            unwind: None,
        });
        BlockId::new(self.blocks.len() - 1)
    }

    /// Continues in `block`, which raises to the current handler. The block before it must have been ended.
    pub(crate) fn switch_to(&mut self, block: BlockId) {
        self.blocks[block.index()].unwind = self.handler;
        self.current = Some(block);
    }

    /// Sets where exceptions go from here on, and gives the previous handler. It starts a new block if one is open.
    pub(crate) fn set_handler(&mut self, handler: Option<BlockId>) -> Option<BlockId> {
        let previous = std::mem::replace(&mut self.handler, handler);
        if self.is_open() {
            let next = self.new_block();
            self.goto(next);
            self.switch_to(next);
        }
        previous
    }

    /// False right after a jump, a return or a divergence.
    pub(crate) fn is_open(&self) -> bool {
        self.current.is_some()
    }

    fn current_block(&mut self) -> BlockId {
        self.current.unwrap_or_else(|| {
            let unreachable = self.new_block();
            self.switch_to(unreachable);
            unreachable
        })
    }

    pub(crate) fn push(&mut self, pos: Pos, kind: StatementKind) {
        let block = self.current_block();
        self.statements.push((block, Statement { pos, kind }));
    }

    pub(crate) fn assign(&mut self, pos: Pos, dest: Place, value: Rvalue, store: Store) {
        self.push(pos, StatementKind::Assign { dest, value, store });
    }

    /// Keeps `value` in a new temporary.
    pub(crate) fn evaluate(&mut self, pos: Pos, value: Rvalue, ty: Ty) -> Place {
        let place = Place::new(self.temporary(ty, pos), pos);
        self.assign(pos, place, value, Store::Temporary);
        place
    }

    /// Ends the current block.
    pub(crate) fn terminate(&mut self, terminator: Terminator) {
        let block = self.current_block();
        self.blocks[block.index()].terminator = terminator;
        self.current = None;
    }

    /// Jumps to `target`, unless the block has already been ended.
    pub(crate) fn goto(&mut self, target: BlockId) {
        if self.is_open() {
            self.terminate(Terminator::Goto(target));
        }
    }

    pub(crate) fn branch(&mut self, condition: Operand, then: BlockId, otherwise: BlockId) {
        self.terminate(Terminator::Branch { condition, then, otherwise });
    }

    /// How a call borrows a closure that has been ended. `None` if the call consumes it.
    pub(crate) fn capture_access(&self, closure: BodyId) -> Option<Mutability> {
        let mut touched = Vec::new();
        let Some(entry) = self.bodies.get(closure.index()).map(|body| body.entry) else {
            return Some(Mutability::Shared);
        };
        let is_inside = |body: BodyId| {
            std::iter::successors(Some(body), |inner| self.bodies[inner.index()].parent)
                .any(|outer| outer == closure)
        };
        for (block, statement) in self.statements.iter().filter(|(block, _)| *block >= entry) {
            if is_inside(self.blocks[block.index()].body) {
                statement.for_each_place(|place, access| touched.push((place, access)));
            }
        }
        super::captures::call_access(
            touched
                .into_iter()
                .filter(|(place, _)| self.locals[place.local.index()].body < closure),
            semantics(self.language),
        )
    }

    /// Says that the name at `pos` is one part of an unpacking.
    pub(crate) fn note_unpacked(&mut self, pos: Pos) {
        self.unpacked.push(pos);
    }

    /// Whether the latest statements, from those of `first` on, reassign anything or lend it mutably.
    pub(crate) fn mutates_since(&self, first: BlockId) -> bool {
        let latest = self.statements.iter().rev().take_while(|(block, _)| *block >= first);
        latest.map(|(_, statement)| &statement.kind).any(|kind| {
            matches!(
                kind,
                StatementKind::Assign { store: Store::Assign | Store::Compound, .. }
                    | StatementKind::Assign { value: Rvalue::Borrow(Mutability::Mutable, _), .. }
            )
        })
    }

    pub(crate) fn gap(&mut self, pos: Pos, kind: GapKind, what: &str) {
        self.gaps.push(Gap { pos, kind, what: Symbol::new(what) });
    }

    /// Falls through to the function's exit, and works out the captures.
    pub(crate) fn finish(mut self) -> Cfg {
        self.goto(self.body().exit);
        self.statements.sort_by_key(|(block, _)| *block);
        for (index, (block, _)) in (0..).zip(&self.statements) {
            let range = &mut self.blocks[block.index()].statements;
            *range = if range.start == range.end { index } else { range.start }..index + 1;
        }
        self.unpacked.sort_unstable();
        let mut cfg = Cfg {
            language: self.language,
            locals: self.locals.into(),
            bodies: self.bodies.into(),
            blocks: self.blocks.into(),
            statements: self.statements.drain(..).map(|(_, statement)| statement).collect(),
            gaps: self.gaps.into(),
            unpacked: self.unpacked.into(),
            constants: Box::default(),
        };
        fill_captures(&mut cfg);
        cfg
    }
}
