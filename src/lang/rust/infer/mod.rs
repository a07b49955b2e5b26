//! Type inference for one body, far enough to know what each call calls.
//!
//! It follows the compiler's order of events, and never reports an error: what it cannot work out
//! has the unknown type, and a call on that is an unknown call.

mod call;
mod coerce;
mod expr;
mod log;
mod method;
mod operator;
mod pattern;
mod traits;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) use operator::operator_trait;
pub(super) use pattern::positions;

use super::body::{Body, ExprId, LabelId};
use super::types::{Predicate, Solver, VarKind, map_children, signature};
use crate::base::{Db, Def, Symbol};
use crate::ir::{Mutability, Ty, TyKind, Tys};
use coerce::Merge;

/// Types may still hold variables: read them through the solver that comes with them.
#[derive(Default)]
pub(super) struct Inference {
    /// By expression, before its adjustment.
    pub(super) exprs: Vec<Ty>,
    pub(super) resolved: Vec<Resolved>,
    pub(super) adjustments: FxHashMap<ExprId, Adjustment>,
    pub(super) pats: Vec<PatType>,
    pub(super) bindings: Vec<Ty>,
    pub(super) params: Vec<Ty>,
    /// With what each `impl Trait` really is.
    pub(super) result: Option<Ty>,
}

/// What a path or a method call means, where its type does not say.
#[derive(Clone, Copy, Default)]
pub(super) enum Resolved {
    #[default]
    Nothing,
    Method(Def, Tys),
    Const(Def, Tys),
    Static(Def),
    /// A unit struct, or a unit variant by its name.
    Unit(Option<Symbol>),
}

/// What the compiler inserts around an expression, in this order.
#[derive(Clone, Default)]
pub(super) struct Adjustment {
    /// The type after each dereference.
    pub(super) derefs: SmallVec<[Ty; 2]>,
    pub(super) borrow: Option<Mutability>,
    /// To a `dyn`, a function pointer or a raw pointer.
    pub(super) cast: Option<Ty>,
}

#[derive(Clone, Copy)]
pub(super) struct PatType {
    /// The type of what it is matched against, and how many references it looks through.
    pub(super) ty: Ty,
    pub(super) peeled: u8,
    /// For a variable, how it borrows.
    pub(super) by_ref: Option<Mutability>,
}

struct Inferrer<'a> {
    db: &'a dyn Db,
    owner: Def,
    body: &'a Body,
    solver: Solver<'a>,
    out: Inference,
    /// The result of the innermost closure, or of the function.
    returns: Merge,
    breaks: Vec<(LabelId, Merge)>,
    /// Whether the code so far cannot finish.
    diverges: bool,
    /// Pairs that become equal if nothing else decides one of them: a value that never arrives and
    /// `()`, or the errors on either side of a `?`.
    fallbacks: Vec<(Ty, Ty)>,
}

pub(super) fn infer<'a>(db: &'a dyn Db, owner: Def, body: &'a Body) -> (Inference, Solver<'a>) {
    let out = Inference {
        exprs: vec![Ty::UNKNOWN; body.exprs.len()],
        resolved: vec![Resolved::Nothing; body.exprs.len()],
        pats: vec![PatType { ty: Ty::UNKNOWN, peeled: 0, by_ref: None }; body.pats.len()],
        bindings: vec![Ty::UNKNOWN; body.bindings.len()],
        ..Inference::default()
    };
    let solver = Solver::new(db, owner);
    let returns = Merge::new(None);
    let mut this = Inferrer {
        db,
        owner,
        body,
        solver,
        out,
        returns,
        breaks: Vec::new(),
        diverges: false,
        fallbacks: Vec::new(),
    };
    let declared = signature(db, owner);
    for (index, &pat) in body.params.iter().enumerate() {
        let ty = this.solver.normalize(declared.params.get(index).copied().unwrap_or(Ty::UNKNOWN));
        this.out.params.push(ty);
        this.pattern(pat, ty, None);
    }
    let result = this.reveal_opaques(declared.result);
    let result = this.solver.normalize(result);
    this.returns = Merge::fixed(result);
    this.out.result = Some(result);
    if let Some(root) = body.root {
        this.coerced(root, result);
    }
    this.solver.solve_all_goals();
    this.solver.default_numbers();
    this.solver.solve_all_goals();
    for (open, fallback) in std::mem::take(&mut this.fallbacks) {
        if this.solver.var_kind(open).is_some() {
            this.solver.unify(open, fallback);
        }
    }
    this.solver.solve_all_goals();
    this.solver.goals.clear();
    this.log_first_unknown();
    (this.out, this.solver)
}

impl Inferrer<'_> {
    /// Inside its own function, an `impl Trait` is a type still to be found.
    fn reveal_opaques(&mut self, ty: Ty) -> Ty {
        match ty.kind() {
            _ if !ty.has_opaque() => ty,
            TyKind::Opaque(function, index, _) if function == self.owner => {
                let hidden = self.solver.fresh();
                for &bound in signature(self.db, function)
                    .opaques
                    .get(index as usize)
                    .into_iter()
                    .flat_map(|bounds| bounds.iter())
                {
                    let predicate = Predicate { ty, bound }
                        .map(|inner| if inner == ty { hidden } else { self.reveal_opaques(inner) });
                    let predicate = predicate.map(|inner| self.solver.normalize(inner));
                    self.solver.require(predicate);
                }
                hidden
            }
            _ => map_children(ty, |child| self.reveal_opaques(child)),
        }
    }

    /// The type's outer layer, after doing what can be done to find it.
    fn known_now(&mut self, ty: Ty) -> Ty {
        if self.solver.var_kind(ty).is_some() {
            self.solver.solve_goals();
        }
        self.solver.shallow(ty)
    }

    fn written(&mut self, ty: Ty) -> Ty {
        let filled = self.solver.fill_holes(ty);
        self.solver.normalize(filled)
    }

    fn is_open(&self, ty: Ty) -> bool {
        self.solver.var_kind(ty) == Some(VarKind::General)
    }
}
