//! From a typed [`Body`] to the shared graph, with every implicit call, borrow and drop spelled out.

mod call;
mod constants;
mod control;
mod drops;
mod moves;
mod pattern;
mod place;
mod value;

use rustc_hash::FxHashMap;

use super::body::{BindingId, Body, ExprId, LabelId, Pat, PatId};
use super::infer::{Inference, infer};
use super::items::release_code;
use super::types::{Solver, shape};
use crate::base::{Db, Def, DefKind, Edition, Language, Pos, sym};
use crate::ir::{
    BlockId, Builder, Cfg, Constant, Local, LocalKind, Operand, Place, Projection, StatementKind,
    Store, Ty,
};
use drops::Owned;
pub(super) use moves::discarded_values;

struct Lowerer<'a> {
    db: &'a dyn Db,
    owner: Def,
    body: &'a Body,
    types: Inference,
    solver: Solver<'a>,
    graph: Builder,
    /// By binding, once it is declared.
    locals: Vec<Option<Local>>,
    /// What the scopes that are open will drop, innermost last.
    owned: Vec<Owned>,
    /// Inside the value of a `let`, the temporaries that live as long as its variables.
    extended: Option<Vec<Local>>,
    loops: Vec<Breakable>,
    /// What the open closures name without capturing it. See [`Lowerer::mention`].
    uncaptured: Vec<Place>,
    /// Takes every `()` that nothing reads.
    unit: Option<Local>,
    /// Whether a type is `Copy`, and whether it needs dropping.
    traits: FxHashMap<Ty, (bool, bool)>,
    /// See [`Cfg::constants`].
    constants: FxHashMap<Constant, Def>,
}

struct Breakable {
    label: LabelId,
    exit: BlockId,
    next: Option<BlockId>,
    dest: Option<Place>,
    /// How much was owned outside it.
    owned: usize,
}

/// The graph of a function, or of the initialiser of a `const` or `static`.
pub(crate) fn lower(db: &dyn Db, owner: Def) -> Cfg {
    let _span = tracing::trace_span!("lower", name = %owner.name(db)).entered();
    let body = Body::build(db, owner);
    let (types, solver) = infer(db, owner, &body);
    let graph =
        Builder::new(Language::Rust, types.result.map_or(Ty::UNKNOWN, |ty| solver.finish(ty)));
    let locals = vec![None; body.bindings.len()];
    let mut this = Lowerer {
        db,
        owner,
        body: &body,
        types,
        solver,
        graph,
        locals,
        owned: Vec::new(),
        extended: None,
        loops: Vec::new(),
        uncaptured: Vec::new(),
        unit: None,
        traits: FxHashMap::default(),
        constants: FxHashMap::default(),
    };
    for gap in &body.gaps {
        this.graph.gap(gap.pos, gap.kind, gap.what.as_str());
    }
    let params: Vec<(PatId, Ty)> =
        body.params.iter().copied().zip(this.types.params.clone()).collect();
    this.body_of(&params, body.root);
    let Lowerer { graph, mut solver, constants, .. } = this;
    let mut cfg = graph.finish();
    cfg.constants = constants.into_iter().collect();
    moves::keep_needed_drops(&mut cfg, &mut solver, captures_fields(db, owner));
    // A constant's code is read again for its value, and a library's graph is made again if it is shown.
    if owner.kind(db) == DefKind::Function && !owner.file(db).is_fixed(db) {
        release_code(db, owner);
    }
    cfg
}

/// Since the 2021 edition a closure captures only the places that it reads, and not whole variables.
fn captures_fields(db: &dyn Db, owner: Def) -> bool {
    owner.krate(db).is_none_or(|krate| krate.edition(db) >= Edition::E2021)
}

impl Lowerer<'_> {
    /// A place is matched against `_`. A closure does not capture it for that, and so the mention
    /// moves to where the closure is made.
    fn mention(&mut self, place: Place) {
        let is_outer = self.graph.locals[place.local.index()].body != self.graph.body_id();
        // An index is checked against the length, which reads both.
        let is_indexed =
            place.path.iter().any(|it| matches!(it, Projection::Index(_) | Projection::Element));
        if is_outer && !is_indexed && captures_fields(self.db, self.owner) {
            self.uncaptured.push(place);
        } else {
            self.graph.push(place.pos, StatementKind::Read(place));
        }
    }

    /// Lowers the parameters and the code of a function or a closure.
    fn body_of(&mut self, params: &[(PatId, Ty)], code: Option<ExprId>) {
        let mut patterns = Vec::new();
        for &(pat, ty) in params {
            let (ty, pos) = (self.solver.finish(ty), self.body.pats[pat.index()].1);
            let local = match self.body[pat] {
                Pat::Bind { binding, by_ref: None, inner: None } => {
                    let is_self = self.body.bindings[binding.index()].name == sym::self_value;
                    self.declare(
                        binding,
                        if is_self { LocalKind::Receiver } else { LocalKind::Parameter },
                    )
                }
                _ => {
                    let local = self.graph.declare(None, LocalKind::Parameter, ty, pos);
                    patterns.push((pat, Place::new(local, pos)));
                    local
                }
            };
            self.own(local);
        }
        for (pat, place) in patterns {
            self.match_pattern(pat, place, None, Store::Bind);
        }
        let result = self.graph.body().result;
        if let Some(code) = code {
            self.store(code, Some(Place::new(result, self.body[code].pos)));
        }
        self.leave_body();
    }

    fn declare(&mut self, binding: BindingId, kind: LocalKind) -> Local {
        let (written, ty) = (
            &self.body.bindings[binding.index()],
            self.solver.finish(self.types.bindings[binding.index()]),
        );
        let local = self.graph.declare(Some(written.name), kind, ty, written.pos);
        let declared = &mut self.graph.locals[local.index()];
        (declared.visible_from, declared.visible_to, declared.from_macro) =
            (written.visible_from, written.visible_to, written.from_macro);
        self.locals[binding.index()] = Some(local);
        local
    }

    fn local(&mut self, binding: BindingId) -> Local {
        self.locals[binding.index()].unwrap_or_else(|| self.declare(binding, LocalKind::Variable))
    }

    /// Before its adjustment.
    fn own_ty(&self, id: ExprId) -> Ty {
        self.solver.finish(self.types.exprs[id.index()])
    }

    /// After its adjustment.
    fn ty(&self, id: ExprId) -> Ty {
        let Some(adjustment) = self.types.adjustments.get(&id) else { return self.own_ty(id) };
        let reached =
            adjustment.derefs.last().map_or_else(|| self.own_ty(id), |&ty| self.solver.finish(ty));
        let borrowed = adjustment
            .borrow
            .map_or(reached, |mutability| Ty::new(crate::ir::TyKind::Ref(mutability, reached)));
        adjustment.cast.map_or(borrowed, |ty| self.solver.finish(ty))
    }

    fn pos(&self, id: ExprId) -> Pos {
        self.body[id].pos
    }

    fn traits_of(&mut self, ty: Ty) -> (bool, bool) {
        if ty.is_trivially_copy() {
            return (true, false);
        }
        *self.traits.entry(ty).or_insert_with(|| {
            let is_copy = self.solver.is_copy(ty);
            (is_copy, !is_copy && shape(self.db, ty).needs_drop())
        })
    }

    /// Copies or moves out of a place, as its type decides.
    fn take(&mut self, place: Place, ty: Ty) -> Operand {
        if self.traits_of(ty).0 || place.is_indirect() {
            Operand::Copy(place)
        } else {
            Operand::Move(place)
        }
    }
}
