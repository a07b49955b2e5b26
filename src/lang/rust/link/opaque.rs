//! The types behind `impl Trait` in a function's result.

use super::declaration::declaration;
use super::function_templates;
use crate::base::{Db, Def};
use crate::ir::{Cfg, Ty, TyKind, Tys};
use crate::lang::rust::calls::{has_body, trait_of};
use crate::lang::rust::names::value_member;
use crate::lang::rust::types::{Predicate, Selection, Solver, map_children, signature, substitute};

/// How many `impl Trait`s are looked behind for one type. A function may hide its own result.
const MAX_REVEALED: u32 = 64;

/// What each `impl Trait` in the result of a function really is, given what its body returns.
pub(super) fn hidden_types(db: &dyn Db, function: Def, cfg: &Cfg) -> Tys {
    pair_opaques(db, function, cfg[cfg.function().result].ty)
}

fn pair_opaques(db: &dyn Db, function: Def, returned: Ty) -> Tys {
    let declared = signature(db, function);
    let mut hidden = vec![Ty::UNKNOWN; declared.opaques.len()];
    pair_up(declared.result, returned, &mut hidden);
    // One inside the bounds of another, as in `impl Iterator<Item = impl Display>`.
    for (index, bounds) in declared.opaques.iter().enumerate() {
        for &bound in bounds.iter() {
            if let Some((name, value)) = bound.assoc.filter(|(_, value)| value.has_opaque()) {
                let args = Predicate { ty: hidden[index], bound }.trait_args();
                let actual = Solver::new(db, function).simplify(Ty::new(TyKind::Assoc(
                    bound.trait_,
                    name,
                    args,
                )));
                pair_up(value, actual, &mut hidden);
            }
        }
    }
    Tys::new(&hidden)
}

fn pair_up(declared: Ty, actual: Ty, hidden: &mut [Ty]) {
    if let TyKind::Opaque(_, index, _) = declared.kind() {
        hidden.get_mut(index as usize).into_iter().for_each(|slot| *slot = actual);
    } else if declared.has_opaque() {
        let mut parts = Vec::new();
        actual.kind().for_each_child(|part| parts.push(part));
        let mut parts = parts.into_iter();
        declared
            .kind()
            .for_each_child(|part| pair_up(part, parts.next().unwrap_or(Ty::UNKNOWN), hidden));
    }
}

/// Replaces each `impl Trait` in `ty` with what its function returns.
pub(super) fn reveal(solver: &mut Solver<'_>, ty: Ty) -> Ty {
    reveal_within(solver, ty, &mut { MAX_REVEALED })
}

fn reveal_within(solver: &mut Solver<'_>, ty: Ty, budget: &mut u32) -> Ty {
    match ty.kind() {
        _ if !ty.has_opaque() => ty,
        TyKind::Opaque(function, index, args) => {
            let Some(left) = budget.checked_sub(1) else { return Ty::UNKNOWN };
            *budget = left;
            let hidden = hidden_type(solver, function, index as usize, args, budget);
            reveal_within(solver, hidden, budget)
        }
        _ => map_children(ty, |child| reveal_within(solver, child, budget)),
    }
}

fn hidden_type(
    solver: &mut Solver<'_>,
    function: Def,
    index: usize,
    args: Tys,
    budget: &mut u32,
) -> Ty {
    let db = solver.db;
    let at = |hidden: Tys| hidden.get(index).copied().unwrap_or(Ty::UNKNOWN);
    if let Some(trait_) = trait_of(db, function) {
        let args: Tys = args.iter().map(|&arg| reveal_within(solver, arg, budget)).collect();
        let Some((trait_args, own)) =
            args.split_at_checked(signature(db, function).inherited as usize)
        else {
            return Ty::UNKNOWN;
        };
        match solver.probe(|solver| solver.select(trait_, trait_args)) {
            Selection::Impl(owner, inherited) => {
                if let Some(method) = value_member(db, owner, function.name(db)) {
                    let args: Tys =
                        inherited.iter().chain(own).map(|&ty| solver.finish(ty)).collect();
                    let returned = substitute(signature(db, method).call_result(db), &args);
                    return at(pair_opaques(db, function, returned));
                }
            }
            // The type comes with a caller's implementation, and is as rigid as that caller's type.
            Selection::Assumed => {
                return Ty::new(TyKind::Assoc(trait_, function.name(db), Tys::new(trait_args)));
            }
            _ => return Ty::UNKNOWN,
        }
    }
    if declaration(db, function).is_some() {
        // What it does when it is run has been charged at the call that made it.
        return Ty::NEVER;
    }
    if !has_body(db, function) {
        return Ty::UNKNOWN;
    }
    substitute(at(function_templates(db, function).hidden), &args)
}
