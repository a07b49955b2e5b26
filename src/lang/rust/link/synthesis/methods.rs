//! "Any method of this trait", which is what a declared function may call of a bound.
//!
//! Such a call *exchanges* values of a few types with the methods: `Self`, the trait's other
//! arguments, and its associated types. For each it passes two pointers, one to all values of that
//! type and one to those that may be changed. The result has two fields for each: the values that
//! the methods return, and the addresses that they return.

use super::flow::{Flow, Supply, Taker};
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol, sym};
use crate::ir::memory::{AccessPath, CallMode, Source, Step};
use crate::ir::{Mutability, Ty, TyKind, Tys};
use crate::lang::link::{Operation, Request, Template, TemplateBuilder};
use crate::lang::rust::items::origin;
use crate::lang::rust::names::{members, value_member};
use crate::lang::rust::types::{
    Predicate, Selection, Signature, Solver, identity_args, known, signature, substitute,
    supertraits,
};

/// In the trait's own type parameters.
#[salsa::tracked(returns(deref))]
pub(in crate::lang::rust::link) fn exchanged_types(db: &dyn Db, trait_: Def) -> Vec<Ty> {
    // No trait that a model calls has more, and a parameter set has room for twice as many.
    const MAX_TYPES: usize = 8;
    let args = identity_args(signature(db, trait_).generics.len().max(1));
    let mut types = args.to_vec();
    let inherited = supertraits(db, trait_).iter().copied().filter(|it| it.bound.assoc.is_none());
    for owner in std::iter::once(Predicate::new(trait_, &args)).chain(inherited) {
        let declared = members(db, owner.bound.trait_).iter();
        let aliases = declared.filter(|member| member.def.kind(db) == DefKind::TypeAlias);
        types.extend(
            aliases
                .map(|it| Ty::new(TyKind::Assoc(owner.bound.trait_, it.name, owner.trait_args()))),
        );
    }
    types.truncate(MAX_TYPES);
    types
}

fn functions(db: &dyn Db, trait_: Def) -> impl Iterator<Item = Def> + '_ {
    members(db, trait_)
        .iter()
        .map(|member| member.def)
        .filter(|def| def.kind(db) == DefKind::Function)
}

pub(super) fn has_methods(db: &dyn Db, trait_: Def) -> bool {
    functions(db, trait_).next().is_some()
}

/// Whether some method of the trait returns a value that owns a `ty`.
pub(super) fn is_returned_by_value(db: &dyn Db, trait_: Def, ty: Ty) -> bool {
    fn owns(whole: Ty, ty: Ty) -> bool {
        let mut found = whole == ty;
        if !matches!(whole.kind(), TyKind::Ref(..) | TyKind::Ptr(..) | TyKind::Assoc(..)) {
            whole.kind().for_each_child(|part| found |= owns(part, ty));
        }
        found
    }
    functions(db, trait_).any(|method| owns(signature(db, method).result, ty))
}

/// Whether some method of the trait takes more than references.
pub(super) fn takes_by_value(db: &dyn Db, trait_: Def) -> bool {
    let mut params = functions(db, trait_).flat_map(|method| {
        let declared = signature(db, method);
        declared.params.iter().skip(usize::from(declared.has_self))
    });
    params.any(|param| !matches!(param.kind(), TyKind::Ref(..)))
}

/// Calls each of these methods, in the trait's own type parameters.
pub(super) fn call_methods(
    db: &dyn Db,
    trait_: Def,
    names: &[Symbol],
    is_modelled: bool,
) -> Template {
    let exchanged = exchanged_types(db, trait_);
    let mut flow = Flow::new(db, trait_, 2 * exchanged.len());
    flow.hidden_type = Some(Ty::NEVER);
    for (index, &ty) in exchanged.iter().enumerate() {
        for (offset, mutability) in [(0, Mutability::Shared), (1, Mutability::Mutable)] {
            let pointer = Supply::owned(ty, flow.template.param(2 * index + offset));
            flow.supply(pointer.behind(mutability, ty));
        }
    }
    let given = flow.supplies.len();
    let mut results = Vec::new();
    for method in names.iter().filter_map(|&name| value_member(db, trait_, name)) {
        let declared = signature(db, method);
        // The method's own type arguments come from the declared function, which answers for them.
        let own = declared.generics.len() - declared.inherited as usize;
        let inherited = identity_args(declared.inherited as usize);
        let types: Tys =
            inherited.iter().copied().chain(std::iter::repeat_n(Ty::NEVER, own)).collect();
        let args: Vec<Source> =
            declared.params.iter().map(|&it| flow.argument(substitute(it, &types))).collect();
        let result = flow.template.variable();
        flow.template.call(
            Request { operation: Operation::Call(method), types },
            &args,
            Some(result),
            CallMode::PLAIN,
        );
        if !is_modelled {
            flow.drop_items(declared, exchanged);
        }
        results.push(Supply::owned(substitute(declared.result, &types), result));
    }
    results.into_iter().for_each(|result| _ = flow.supply(result));
    let result = flow.template.result();
    for (index, &ty) in exchanged.iter().enumerate() {
        for supply in flow.supplies[given..].iter().filter(|supply| supply.ty == ty) {
            let (field, source) = match supply.pointers {
                0 => (2 * index, Source::Copy(supply.place)),
                _ => (2 * index + 1, Source::Address(supply.place)),
            };
            flow.template.define(result.then(Step::field(field)), source);
        }
    }
    flow.template.finish()
}

impl Flow<'_> {
    /// A method such as `from_iter` is followed without the type of its iterator, and so it does not
    /// show whether it drops the items.
    fn drop_items(&mut self, method: &Signature, exchanged: &[Ty]) {
        let own_bounds = method
            .predicates
            .iter()
            .filter(|it| matches!(it.ty.kind(), TyKind::Param(index) if index >= method.inherited));
        for (_, item) in own_bounds.filter_map(|it| it.bound.assoc) {
            if exchanged.contains(&item) {
                let items = self.pointer_to(item, |_| true);
                let request = Request::new(Operation::Drop, &[item]);
                self.template.call(request, &[items], None, CallMode::ON_DROP);
            }
        }
    }

    fn argument(&mut self, ty: Ty) -> Source {
        if ty != Ty::NEVER {
            return self.make(ty, Taker::Callee);
        }
        let anything = self.template.variable();
        self.fill_with_anything(anything);
        Source::Copy(anything)
    }
}

/// What a derive, or the language itself, does for a trait: the same for each part of the type.
pub(super) fn structural_methods(
    db: &dyn Db,
    trait_: Def,
    ty: Ty,
    parts: &[(AccessPath, Ty)],
) -> Template {
    let known = known(db);
    let arity = signature(db, trait_).generics.len().max(1);
    let mut template = TemplateBuilder::new(2 * exchanged_types(db, trait_).len());
    // A model's fields say what it holds, and need not have all the traits that it has.
    let model = match ty.kind() {
        TyKind::Adt(def, _) => Some(def).filter(|&def| origin(db, def) == CrateOrigin::Model),
        _ => None,
    };
    let mut solver = model.map(|def| Solver::new(db, def));
    let is_derived = model.is_none() && matches!(ty.kind(), TyKind::Adt(..));
    let passes_on_clone_from = !is_derived && known.name(trait_) == sym::Clone;
    let mut seen = Vec::new();
    for &(path, part) in parts {
        let types = vec![part; arity];
        let is_copied = matches!(part.kind(), TyKind::Ref(Mutability::Shared, _))
            && known.name(trait_) == sym::Clone;
        let lacks_trait = |solver: &mut Solver<'_>| {
            !part.has_param()
                && solver.probe(|solver| solver.select(trait_, &types)) == Selection::None
        };
        if part.is_scalar() || is_copied || solver.as_mut().is_some_and(lacks_trait) {
            continue;
        }
        let request = Request::new(Operation::AnyMethod(trait_), &types);
        let shared = Ty::new(TyKind::Ref(Mutability::Shared, part));
        if !super::super::layout::is_tracked(db, shared)
            && !super::super::layout::is_tracked(db, part)
        {
            if !seen.contains(&request) {
                seen.push(request);
                template.call(request, &[], None, CallMode::PLAIN);
            }
            continue;
        }
        // Derived methods only share the values that they are given, but std's own types pass
        // `clone_from` on to their parts.
        let part_of = |param| Source::Address(template.param(param).then(Step::DEREF).join(path));
        let lend = |index| {
            let changed =
                if passes_on_clone_from { part_of(2 * index + 1) } else { Source::Nothing };
            [part_of(2 * index), changed]
        };
        let args: Vec<Source> = (0..arity).flat_map(lend).collect();
        let result = template.variable();
        template.call(request, &args, Some(result), CallMode::PLAIN);
        let made = Step::field(0);
        template.define(template.result().then(made).join(path), Source::Copy(result.then(made)));
    }
    template.finish()
}
