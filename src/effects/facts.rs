//! What one function does by itself, and what it asks of others. Nothing here depends on a callee's
//! body, so an edit changes the facts of the edited function alone.

use smallvec::smallvec;

use super::EffectKind;
use super::aliases::Aliases;
use super::assume::{assumed, has_assumptions};
use super::dispatch::{Node, behaviour, derived_request, drop_requests};
use super::erased::with_receiver;
use super::feeds::Feed;
use super::given::Given;
use super::origins::{Arg, Args, Origins, SLOTS, Ways};
use super::summary::{Deeds, Op, Request, Touch};
use crate::base::{CrateOrigin, Db, Def, Pos, Symbol, sym};
use crate::ir::*;
use crate::lang::rust::calls::*;
use crate::lang::{self, rust::qualified_name};

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Facts {
    pub(super) bodies: Box<[BodyFacts]>,
    /// What each `impl Trait` in the result really is.
    pub(super) hidden: Tys,
    pub(super) calls: u32,
    pub(super) calls_resolved: u32,
    /// False if it plainly assigns nothing twice and holds nothing that can be written through.
    pub(super) may_mutate: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct BodyFacts {
    pub(super) sites: Box<[Site]>,
    pub(super) may_panic: bool,
    /// The slots' memory that can hold a cell.
    pub(super) cells: Origins,
    /// The global memory, or calls' results, that it hands to its caller.
    pub(super) exposed: Origins,
    /// The results of calls that something here touches.
    pub(super) watched: Origins,
    pub(super) param_count: usize,
    /// For a closure, the body that makes it, and each capture as that body sees it.
    pub(super) parent: Option<BodyId>,
    pub(super) captures: Box<[Arg]>,
    /// For a closure, the types of what it has taken.
    pub(super) owned: Tys,
}

/// A statement that may matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Site {
    pub(super) pos: Pos,
    pub(super) action: Action,
    pub(super) args: Given,
    /// The origin that stands for what it hands back.
    pub(super) result: Origins,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    /// Calls a function that has a body.
    Run(Def, Tys),
    Request(Request),
    Own(Box<Deeds>),
}

#[salsa::tracked]
pub(super) fn facts(db: &dyn Db, function: Def) -> Facts {
    // Nothing else asks for the graph of a function that cannot be edited.
    let is_fixed = function.file(db).is_fixed(db);
    let cfg =
        &if is_fixed { lang::rust::lower(db, function) } else { lang::cfg_once(db, function) };
    let mut known = rustc_hash::FxHashMap::default();
    let shapes: Vec<Shape> = cfg
        .locals
        .iter()
        .map(|local| *known.entry(local.ty).or_insert_with(|| shape(db, local.ty)))
        .collect();
    let mut statements: Vec<Vec<StatementId>> = vec![Vec::new(); cfg.bodies.len()];
    for (block, _) in
        cfg.blocks.iter().zip(reachable_blocks(cfg)).filter(|(_, is_reached)| *is_reached)
    {
        statements[block.body.index()].extend(block.statements.clone().map(StatementId));
    }
    let reassigns = |statement: &Statement| {
        matches!(
            statement.kind,
            StatementKind::Assign { store: Store::Assign | Store::Compound, .. }
        )
    };
    let may_mutate =
        cfg.statements.iter().any(reassigns) || shapes.iter().any(|shape| shape.allows_writes());
    let mut found =
        Facts { hidden: hidden_types(db, function, cfg), may_mutate, ..Facts::default() };
    let mut bodies = vec![BodyFacts::default(); cfg.bodies.len()];
    for (body, statements) in cfg.body_ids().zip(&statements) {
        let aliases = Aliases::new(db, cfg, &shapes, body, statements);
        let mut reader = Reader {
            db,
            function,
            cfg,
            shapes: &shapes,
            aliases,
            sites: Vec::new(),
            may_panic: false,
            vouched: Vec::new(),
            totals: &mut found,
        };
        if body == BodyId::FUNCTION {
            reader.whole_function();
        }
        for &id in statements {
            reader.statement(id);
            if let StatementKind::Assign { value: Rvalue::Closure(closure), .. } = cfg[id].kind {
                bodies[closure.index()].captures = cfg[closure]
                    .captures
                    .iter()
                    .map(|&capture| reader.aliases.capture_arg(capture))
                    .collect();
            }
        }
        let captures = std::mem::take(&mut bodies[body.index()].captures);
        bodies[body.index()] = BodyFacts { captures, ..reader.finish(body) };
    }
    if let Some(deeds) =
        has_assumptions(db).then(|| assumed(db, qualified_name(db, function))).flatten()
    {
        let args = Given::slots(cfg.function().params.len());
        bodies[0].sites = Box::new([Site {
            pos: Pos(0),
            action: Action::Own(Box::new(deeds)),
            args,
            result: Origins::NONE,
        }]);
    }
    for index in 1..bodies.len() {
        let captured = bodies[index]
            .captures
            .iter()
            .fold(Origins::NONE, |all, arg| all | arg.near.any | arg.far.any);
        bodies[index]
            .parent
            .into_iter()
            .for_each(|parent| bodies[parent.index()].watched |= captured & Origins::RESULTS);
    }
    Facts { bodies: bodies.into(), ..found }
}

/// The facts of code that the compiler writes: a type's drop, a derive, or the dispatch of a `dyn`.
pub(super) fn generated_facts(db: &dyn Db, node: Node) -> &BodyFacts {
    generated_facts_in(db, node.owner(), node)
}

#[salsa::tracked]
fn generated_facts_in(db: &dyn Db, owner: Def, node: Node) -> BodyFacts {
    let mut solver = Solver::new(db, owner);
    let mut actions: Vec<Action> = Vec::new();
    let (requests, args): (Vec<Request>, Args) = match node {
        Node::Drop(def) => (drop_requests(&mut solver, def), Arg::slots(1)),
        Node::Derived(def, trait_) => {
            if matches!(trait_.name(db), sym::Serialize | sym::Deserialize)
                && customises_serde(db, def)
            {
                let name = Symbol::new(&format!("<{} as {}>", def.name(db), trait_.name(db)));
                actions.push(Action::Own(Box::new(Deeds::of_unknown(name))));
            }
            // A derived message may show a field either way.
            let traits = [
                Some(trait_),
                (solver.known.name(trait_) == sym::Display).then(|| solver.known.get(sym::Debug)),
            ];
            let pairs = adt(db, def)
                .fields()
                .flat_map(|field| traits.into_iter().flatten().map(|trait_| (trait_, field.ty)));
            // The fields are only shared, which does not stop a write through a raw pointer.
            let mut value = Arg::slot(0).shared();
            if shape(db, signature(db, def).result).reaches_raw_pointer() {
                value.far = Arg::slot(0).far;
            }
            (
                pairs
                    .filter_map(|(trait_, field)| derived_request(&mut solver, trait_, field))
                    .collect(),
                smallvec![value; 3],
            )
        }
        Node::ClosureDrop(function, body) | Node::ClosureClone(function, body) => {
            let owned = facts(db, function)
                .bodies
                .get(body.index())
                .map_or(Tys::EMPTY, |closure| closure.owned);
            let op = if matches!(node, Node::ClosureDrop(..)) {
                Op::Drop
            } else {
                Op::AnyMethod(solver.known.get(sym::Clone))
            };
            (owned.iter().map(|&ty| Request::new(op, &[ty])).collect(), Arg::slots(1))
        }
        Node::Implementors(trait_, request) => (
            implementors(db, trait_).iter().map(|&ty| with_receiver(request, ty)).collect(),
            Arg::slots(SLOTS),
        ),
        Node::Body(..) => Default::default(),
    };
    let mut seen = rustc_hash::FxHashSet::default();
    let matters = |request: &Request| {
        seen.insert(*request) && *behaviour(db, node.owner(), *request) != Default::default()
    };
    actions.extend(requests.into_iter().filter(matters).map(Action::Request));
    // What an implementation hands back, the call does, and so for the `Default` of a field.
    let result = if matches!(node, Node::Implementors(..) | Node::Derived(..)) {
        Origins::result(0)
    } else {
        Origins::NONE
    };
    let site = |action| Site { pos: Pos(0), action, args: Given::of(&args), result };
    let own = shape(db, signature(db, node.owner()).result);
    let has_cells = matches!(node, Node::ClosureDrop(..) | Node::ClosureClone(..))
        || own.reaches_cell()
        || own.reaches_raw_pointer();
    BodyFacts {
        sites: actions.into_iter().map(site).collect(),
        cells: if has_cells { Origins::SLOTS } else { Origins::NONE },
        exposed: result,
        watched: result,
        param_count: 1,
        ..BodyFacts::default()
    }
}

/// The request that a call makes, if its callee is known.
pub(super) fn request_of(cfg: &Cfg, call: &Call) -> Option<Request> {
    match call.callee {
        Callee::Function(function, types) => Some(Request { op: Op::Call(function), types }),
        Callee::Value(callee) => Some(Request::new(Op::Invoke, &[cfg[callee.place()?.local].ty])),
        Callee::Unresolved(_) | Callee::Foreign(_) => None,
    }
}

/// Code under `if cfg!(..)` for another target never runs.
fn reachable_blocks(cfg: &Cfg) -> Vec<bool> {
    let mut is_reached = vec![false; cfg.blocks.len()];
    // What follows a `todo!()` or a `return` still counts: it is there to be run one day.
    let mut is_entered = vec![false; cfg.blocks.len()];
    cfg.blocks
        .iter()
        .flat_map(|block| block.terminator.successors())
        .for_each(|next| is_entered[next.index()] = true);
    let unentered = cfg.block_ids().filter(|block| !is_entered[block.index()]);
    let mut waiting: Vec<BlockId> =
        cfg.bodies.iter().map(|body| body.entry).chain(unentered).collect();
    while let Some(block) = waiting.pop() {
        if std::mem::replace(&mut is_reached[block.index()], true) {
            continue;
        }
        match cfg[block].terminator {
            // A named constant may have another value in another build.
            Terminator::Branch { condition: Operand::Const(constant), then, otherwise }
                if let (Literal::Bool(holds), None) = (constant.literal(), constant.name()) =>
            {
                waiting.push(if holds { then } else { otherwise });
            }
            ref other => waiting.extend(other.successors()),
        }
    }
    is_reached
}

fn hidden_types(db: &dyn Db, function: Def, cfg: &Cfg) -> Tys {
    fn pair_up(declared: Ty, actual: Ty, hidden: &mut [Ty]) {
        match declared.kind() {
            TyKind::Opaque(_, index, _) => {
                hidden.get_mut(index as usize).into_iter().for_each(|slot| *slot = actual)
            }
            _ if declared.has_opaque() => {
                let mut parts = Vec::new();
                actual.kind().for_each_child(|part| parts.push(part));
                let mut parts = parts.into_iter();
                declared.kind().for_each_child(|part| {
                    pair_up(part, parts.next().unwrap_or(Ty::UNKNOWN), hidden)
                });
            }
            _ => {}
        }
    }
    let declared = signature(db, function);
    let mut hidden = vec![Ty::UNKNOWN; declared.opaques.len()];
    pair_up(declared.result, cfg[cfg.function().result].ty, &mut hidden);
    // One inside the bounds of another, as in `impl Iterator<Item = impl Display>`.
    for (index, bounds) in declared.opaques.iter().enumerate() {
        for bound in bounds.iter() {
            if let Some((name, value)) = bound.assoc.filter(|(_, value)| value.has_opaque()) {
                let args = Predicate { ty: hidden[index], bound: *bound }.trait_args();
                pair_up(
                    value,
                    Solver::new(db, function).simplify(Ty::new(TyKind::Assoc(
                        bound.trait_,
                        name,
                        args,
                    ))),
                    &mut hidden,
                );
            }
        }
    }
    Tys::new(&hidden)
}

struct Reader<'a> {
    db: &'a dyn Db,
    function: Def,
    cfg: &'a Cfg,
    shapes: &'a [Shape],
    aliases: Aliases<'a>,
    sites: Vec<Site>,
    may_panic: bool,
    /// The results of unresolved calls that the user vouches for, which covers dropping them.
    vouched: Vec<Local>,
    totals: &'a mut Facts,
}

impl Reader<'_> {
    fn add(&mut self, pos: Pos, action: Action, args: Args, result: Origins) {
        self.sites.push(Site { pos, action, args: Given::of(&args), result });
    }

    fn own(&mut self, pos: Pos, deeds: Deeds, args: Args) {
        self.add(pos, Action::Own(Box::new(deeds)), args, Origins::NONE);
    }

    fn whole_function(&mut self) {
        for gap in &self.cfg.gaps {
            self.own(gap.pos, Deeds::of_unknown(sym::unreadable_code), Args::new());
        }
        // Other attribute macros are taken to leave a function as it is written. This one adds logging.
        if has_attribute(self.db, self.function, sym::instrument) {
            self.own(Pos(0), Deeds::of_effect(EffectKind::Io), Args::new());
        }
    }

    fn statement(&mut self, id: StatementId) {
        let statement = &self.cfg[id];
        statement.for_each_place(|place, access| self.access(place, access));
        match statement.kind {
            StatementKind::Drop(place, Ty::UNKNOWN) if self.vouched.contains(&place.local) => {}
            StatementKind::Drop(place, ty) => {
                self.request(
                    statement.pos,
                    Request::new(Op::Drop, &[ty]),
                    |aliases| smallvec![aliases.place_arg(place)],
                    Origins::NONE,
                );
            }
            StatementKind::Assign { dest, ref value, .. } => match *value {
                Rvalue::Call(ref call) => self.call(id, dest, call),
                Rvalue::Static(def) => {
                    if shape(self.db, signature(self.db, def).result).reaches_lazy() {
                        self.add(
                            statement.pos,
                            Action::Run(def, Tys::EMPTY),
                            Args::new(),
                            Origins::NONE,
                        );
                    }
                    if is_mutable_static(self.db, def) && self.is_read(dest.local, id) {
                        self.own(
                            statement.pos,
                            Deeds::of_effect(EffectKind::ReadsState),
                            Args::new(),
                        );
                    }
                }
                Rvalue::Binary(BinaryOp::Div | BinaryOp::Rem, _, divisor) => {
                    let is_float = matches!(self.cfg[dest.local].ty.kind(), TyKind::Float(_));
                    let is_safe = matches!(divisor, Operand::Const(constant) if !matches!(constant.literal(), Literal::Int(0) | Literal::Opaque(_)));
                    self.may_panic |= !is_float && !is_safe;
                }
                _ => {}
            },
            StatementKind::Begin | StatementKind::Read(_) => {}
        }
    }

    /// False if the pointer to a static is only assigned through, by the statement that follows.
    fn is_read(&self, pointer: Local, id: StatementId) -> bool {
        let next = self.cfg.statements.get(id.index() + 1).map(|next| &next.kind);
        !matches!(next, Some(StatementKind::Assign { dest, store: Store::Assign, .. }) if dest.local == pointer)
    }

    fn access(&mut self, place: Place, access: Access) {
        self.may_panic |= place.path != Path::EMPTY && place.indices().next().is_some();
        if access != Access::Write
            || (place.path == Path::EMPTY
                && self.cfg[place.local].body == BodyId::FUNCTION
                && self.cfg.bodies.len() == 1)
        {
            return;
        }
        let near = self.aliases.ways(&self.aliases.locate(place));
        if !(near.writable | near.unlocked).is_empty() {
            let mut deeds = Deeds::default();
            deeds.touch(Touch::Write, Origins::near(0));
            self.own(
                place.pos,
                deeds,
                smallvec![Arg {
                    near: Ways { any: near.writable | near.unlocked, ..near },
                    ..Arg::default()
                }],
            );
        }
    }

    fn call(&mut self, id: StatementId, dest: Place, call: &Call) {
        let (db, pos) = (self.db, self.cfg[id].pos);
        let callee = if let Callee::Value(callee) = call.callee { Some(callee) } else { None };
        let result = Origins::result(id.index());
        let feed = Feed::of(db, self.function, call);
        if let Some(step) = feed.and_then(|feed| feed.step) {
            self.request(pos, step, |_| Args::new(), result);
        }
        let args = |aliases: &Aliases<'_>| {
            let callee = callee.map(|callee| aliases.arg(callee).flattened());
            let mut args: Args =
                callee.into_iter().chain(call.args.iter().map(|&arg| aliases.arg(arg))).collect();
            if feed.is_some() {
                args[0].far |= Ways::writable(result);
            }
            args
        };
        self.totals.calls += 1;
        self.fill_once(pos, call);
        let is_resolved = match (&call.callee, request_of(self.cfg, call)) {
            (&Callee::Function(function, types), _)
                if call.std_name.is_none()
                    && trait_of(db, function).is_none()
                    && has_body(db, function) =>
            {
                self.add(pos, Action::Run(function, types), args(&self.aliases), result);
                true
            }
            (_, Some(request)) => self.request(pos, request, args, result),
            (&Callee::Unresolved(name), _) => {
                let vouched = has_assumptions(db).then(|| assumed(db, name)).flatten();
                let is_vouched = vouched.is_some();
                self.vouched.extend(is_vouched.then_some(dest.local));
                self.own(
                    pos,
                    vouched.unwrap_or_else(|| Deeds::of_unknown(name)),
                    args(&self.aliases),
                );
                self.hand_over_closures(pos, call);
                is_vouched
            }
            _ => {
                self.own(pos, Deeds::of_effect(EffectKind::Foreign), Args::new());
                true
            }
        };
        self.totals.calls_resolved += u32::from(is_resolved);
    }

    /// Code that cannot be seen may call the closures and functions that it is given.
    fn hand_over_closures(&mut self, pos: Pos, call: &Call) {
        let all = call
            .args
            .iter()
            .fold(Arg::default(), |all, &arg| all.join(self.aliases.arg(arg).flattened()));
        for &arg in &call.args {
            let ty = match arg {
                Operand::Const(constant) => match constant.literal() {
                    Literal::Function(function, types) => {
                        Ty::new(TyKind::Function(function, types))
                    }
                    _ => continue,
                },
                Operand::Copy(place) | Operand::Move(place) => self.cfg[place.local].ty,
            };
            contains(ty, &mut |inner| {
                if matches!(inner.kind(), TyKind::Closure(..) | TyKind::Function(..)) {
                    // What it passes to them is as unknown as the rest of it.
                    self.request(
                        pos,
                        Request::new(Op::Invoke, &[inner]),
                        |_| smallvec![all],
                        Origins::NONE,
                    );
                }
                false
            });
        }
    }

    /// Keeps a site for the request unless it can be seen to do nothing here, and tells whether it resolves.
    fn request(
        &mut self,
        pos: Pos,
        request: Request,
        args: impl FnOnce(&Aliases<'_>) -> Args,
        result: Origins,
    ) -> bool {
        let found = behaviour(self.db, self.function, request);
        self.may_panic |= found.deeds.may_panic;
        let always_matters = !found.onward.is_empty()
            || found.deeds.has_outside_effect()
            || !found.deeds.unknown.is_empty();
        if always_matters || found.deeds.touches_slots() {
            let args = args(&self.aliases);
            if always_matters || args.iter().any(|arg| !(arg.near.any | arg.far.any).is_empty()) {
                self.add(pos, Action::Request(request), args, result);
            }
        }
        found.deeds.unknown.is_empty()
    }

    /// A write-once static that is filled from a variable is no lazy constant: it keeps what one caller gave.
    fn fill_once(&mut self, pos: Pos, call: &Call) {
        let Callee::Function(function, _) = call.callee else { return };
        if origin(self.db, function) != CrateOrigin::Model
            || call.args.len() < 2
            || stub(self.db, function).once == 0
        {
            return;
        }
        let varies = |place: Place| match self.cfg[place.local].ty.kind() {
            TyKind::Closure(owner, closure, _) => {
                owner != self.function || !self.cfg[closure].captures.is_empty()
            }
            kind => !matches!(kind, TyKind::Function(..)),
        };
        if call.args[1..].iter().filter_map(|arg| arg.place()).any(varies) {
            let mut deeds = Deeds::default();
            deeds.touch(Touch::WriteCell, Origins::near(0));
            self.own(pos, deeds, smallvec![self.aliases.arg(call.args[0])]);
        }
    }

    fn finish(self, id: BodyId) -> BodyFacts {
        let body = &self.cfg[id];
        let returned = self.aliases.arg(Operand::Copy(Place::new(body.result, body.pos)));
        let can_change = self.shapes[body.result.index()].allows_writes();
        let exposed =
            (if can_change { returned.near.any | returned.far.any } else { Origins::NONE }
                | self.aliases.leaked)
                .without(Origins::SLOTS);
        let touched = self
            .sites
            .iter()
            .flat_map(|site| site.args.as_slice())
            .fold(exposed, |all, arg| all | arg.near.any | arg.far.any);
        let taken = body.captures.iter().filter(|capture| {
            capture.mode == CaptureMode::Value && !self.cfg[capture.local].ty.is_trivially_copy()
        });
        BodyFacts {
            may_panic: self.may_panic,
            cells: self.aliases.cells,
            exposed,
            watched: touched & Origins::RESULTS,
            param_count: body.params.len(),
            parent: body.parent,
            captures: Box::default(),
            owned: taken.map(|capture| self.cfg[capture.local].ty).collect(),
            sites: self.sites.into(),
        }
    }
}
