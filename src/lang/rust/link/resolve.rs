//! Resolves a request to the code that it runs: through traits, references and `impl Trait`.

use std::sync::Arc;

use super::declaration::{declaration, implied_effects, overlaid_effects};
use super::layout::{has_model_attribute, principal_trait};
use super::synthesis::{Glue, Names, Unseen, exchanged_types};
use super::{RustLinker, opaque, root_instance};
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol, limits, sym};
use crate::ir::{BodyId, Bound, EffectSet, Ty, TyKind, Tys};
use crate::lang::link::{
    Callee, Code, Instance, Linker, Method, MethodId, Operation, Receiver, Request, Target, bit,
};
use crate::lang::rust::calls::{has_body, trait_of, type_name};
use crate::lang::rust::items::origin;
use crate::lang::rust::names::{members, value_member};
use crate::lang::rust::overlays;
use crate::lang::rust::types::{
    Predicate, Selection, Solver, contains, identity_args, is_oversized, known, shape, signature,
    substitute, supertraits,
};

/// How deep the type arguments of a function with a body may nest. Only a function that calls itself
/// with ever larger types gets there, and it may have twice as many instances at each level.
const MAX_TYPE_DEPTH: usize = 24;

#[salsa::tracked(returns(clone))]
pub(super) fn resolve(db: &dyn Db, home: Def, request: Request) -> Arc<Target> {
    let mut resolver = Resolver {
        db,
        home,
        solver: Solver::new(db, home),
        receiver_derefs: 0,
        omits_receiver: false,
    };
    let callee = resolver.request(request);
    Arc::new(Target {
        callee,
        receiver_derefs: resolver.receiver_derefs,
        omits_receiver: resolver.omits_receiver,
    })
}

struct Resolver<'db> {
    db: &'db dyn Db,
    /// The item whose type parameters the request is in, or std's root.
    home: Def,
    solver: Solver<'db>,
    receiver_derefs: u8,
    omits_receiver: bool,
}

/// Whether only a caller knows what the type is.
fn is_rigid(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Param(_) | TyKind::Assoc(..))
}

fn is_erased(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Dyn(_) | TyKind::FnPtr(_))
}

pub(super) fn is_implemented_all_over(db: &dyn Db, trait_: Def) -> bool {
    origin(db, trait_) == CrateOrigin::Model || overlays::is_async_trait(db, trait_)
}

/// Whether the trait and every part of the type belong to modelled libraries, which is how sqlx's
/// `Encode` comes to be implemented for a `Uuid`. Whichever `impl` is meant, a model covers it, and
/// says that no method of the trait has an effect.
fn is_library_s_own(db: &dyn Db, trait_: Def, ty: Ty) -> bool {
    let is_quiet = |def: Def| overlays::modelled(db, def).is_some_and(|it| !it.does_something());
    let mut is_foreign = |part: Ty| match part.kind() {
        TyKind::Adt(def, _) => {
            origin(db, def) != CrateOrigin::Model && !overlays::is_in_modelled_crate(db, def)
        }
        TyKind::Ref(..) | TyKind::Slice(_) | TyKind::Array(_) | TyKind::Tuple(_) | TyKind::Str => {
            false
        }
        _ => !part.is_scalar(),
    };
    let functions = members(db, trait_).iter().map(|member| member.def);
    overlays::is_in_modelled_crate(db, trait_)
        && !contains(ty, &mut is_foreign)
        && !overlays::is_async_trait(db, trait_)
        && functions.filter(|def| def.kind(db) == DefKind::Function).all(is_quiet)
}

impl Resolver<'_> {
    fn request(&mut self, request: Request) -> Callee {
        if request.types.iter().any(|&ty| is_oversized(ty, limits::TYPE_SIZE)) {
            return self.unknown(sym::too_generic);
        }
        let types: Tys = request.types.iter().map(|&ty| self.normalise(ty)).collect();
        let subject = types.first().copied().unwrap_or(Ty::UNKNOWN);
        match request.operation {
            Operation::Call(function) => self.call(function, types),
            Operation::Cancel(function) => self.cancel(function, types),
            Operation::CancelBlock => self.closure_glue(subject, |body| Glue::Cancel(body).code()),
            Operation::AnyMethod(trait_) => self.any_method(trait_, types),
            Operation::Invoke => self.invoke(subject),
            Operation::Consume if matches!(subject.kind(), TyKind::Closure(..)) => {
                self.closure_glue(subject, |body| Glue::Consume(body).code())
            }
            Operation::Drop | Operation::Consume => self.drop(subject),
        }
    }

    /// An `impl Trait` inside another type stays as it is, until a request is about it.
    fn normalise(&mut self, ty: Ty) -> Ty {
        let ty = self.solver.simplify(ty);
        if ty.has_opaque() && matches!(ty.kind(), TyKind::Opaque(..) | TyKind::Assoc(..)) {
            let revealed = opaque::reveal(&mut self.solver, ty);
            return self.solver.simplify(revealed);
        }
        ty
    }

    fn instance(&self, owner: Def, code: Code, types: Tys) -> Callee {
        let db = self.db;
        let direct = |types, bounds| Callee::Direct {
            instance: Instance { owner, code, types, bounds },
            renaming: None,
        };
        // The code of a library never changes, so looking into it ties nothing to an edit.
        let is_fixed = owner.file(db).is_fixed(db) && matches!(code, Code::Body(_));
        if types.is_empty() || is_fixed && !RustLinker.template(db, owner, code).is_generic() {
            return direct(Tys::EMPTY, None);
        }
        let is_written = matches!(code, Code::Body(_)) && origin(db, owner) != CrateOrigin::Model;
        if is_written && types.iter().any(|&ty| depth(ty) > MAX_TYPE_DEPTH) {
            return self.unknown(sym::too_generic);
        }
        if !types.iter().any(|ty| ty.has_param()) {
            return direct(types, None);
        }
        // Type parameters tell the callee nothing, so its root instance serves all generic callers.
        if is_written
            && types.iter().all(|ty| matches!(ty.kind(), TyKind::Param(_)))
            && !self.knows_destructors()
        {
            let root = Instance { code, ..root_instance(db, owner) };
            return Callee::Direct {
                instance: root,
                renaming: (root.types != types).then_some(types),
            };
        }
        direct(types, Some(self.home))
    }

    /// Whether a bound such as `I: Iterator<Item = File>` names a type that has a destructor.
    fn knows_destructors(&self) -> bool {
        let bounds = signature(self.db, self.home).predicates.iter();
        let mut named = bounds.filter_map(|it| it.bound.assoc).map(|(_, ty)| ty);
        named.any(|ty| !is_rigid(ty) && shape(self.db, ty).needs_drop())
    }

    fn unseen(&self, unseen: Unseen, types: Tys) -> Callee {
        let types = if unseen.generics == 0 { Tys::EMPTY } else { types };
        self.instance(known(self.db).root, Glue::Unseen(unseen).code(), types)
    }

    fn unknown(&self, name: Symbol) -> Callee {
        self.unseen(Unseen { unknown: Some(name), ..Unseen::ACCOUNTED }, Tys::EMPTY)
    }

    /// A trait's method for types whose implementation a caller supplies, or that could not be found.
    fn unseen_impl(&self, trait_: Def, args: &[Ty], method: Symbol, is_callers: bool) -> Unseen {
        let db = self.db;
        let name =
            || format!("<{} as {}>::{method}", type_name(db, self.home, args[0]), trait_.name(db));
        let subjects = if args[0].has_param() { 1 } else { args.len() };
        Unseen {
            unknown: (!is_callers).then(|| Symbol::new(&name())),
            generics: if is_callers {
                (0..subjects).fold(0, |all, index| all | bit(index))
            } else {
                0
            },
            implied: implied_effects(db, trait_),
        }
    }

    fn call(&mut self, function: Def, types: Tys) -> Callee {
        match trait_of(self.db, function) {
            Some(trait_) => self.trait_method(trait_, function, types),
            None => self.function(function, types),
        }
    }

    fn function(&self, function: Def, types: Tys) -> Callee {
        self.instance(function, Code::Body(BodyId::FUNCTION), types)
    }

    /// A caller goes by the trait's signature, and an `impl` need not agree with that on `async`.
    fn implementation(&self, is_declared_async: bool, function: Def, types: Tys) -> Callee {
        match (is_declared_async, signature(self.db, function).is_async) {
            (true, false) => self.instance(function, Glue::Awaited.code(), types),
            (false, true) => self.instance(function, Glue::Indirect.code(), types),
            _ => self.function(function, types),
        }
    }

    fn cancel(&mut self, function: Def, types: Tys) -> Callee {
        let db = self.db;
        match self.call(function, types) {
            Callee::Direct { instance, renaming }
                if instance.code == Code::Body(BodyId::FUNCTION)
                    && has_body(db, instance.owner)
                    && declaration(db, instance.owner).is_none() =>
            {
                // A callee whose instances are all alike may still drop a value of a type parameter.
                let types = if instance.types.is_empty() {
                    types
                } else {
                    renaming.unwrap_or(instance.types)
                };
                self.instance(instance.owner, Glue::Cancel(BodyId::FUNCTION).code(), types)
            }
            // A virtual or a declared call is charged with all that it does.
            _ => Callee::Trivial,
        }
    }

    fn select(&mut self, trait_: Def, args: &[Ty]) -> Selection {
        // The unknown type fits every `impl`, and the one that is really meant may not be in sight.
        if args.contains(&Ty::UNKNOWN) {
            return Selection::Ambiguous;
        }
        let selection = self.solver.probe(|solver| match solver.select(trait_, args) {
            Selection::Impl(def, own) => {
                solver.require_bounds(signature(solver.db, def), &own, 0);
                solver.solve_goals();
                Selection::Impl(def, own.iter().map(|&ty| solver.finish(ty)).collect())
            }
            selection => selection,
        });
        let depends_on_caller = args.iter().any(|ty| ty.has_param() && !ty.has_unknown());
        match selection {
            Selection::None | Selection::Ambiguous if depends_on_caller => Selection::Assumed,
            Selection::None | Selection::Ambiguous if args.iter().any(|ty| ty.has_opaque()) => {
                let revealed: Tys =
                    args.iter().map(|&ty| opaque::reveal(&mut self.solver, ty)).collect();
                self.select(trait_, &revealed)
            }
            _ => selection,
        }
    }

    fn trait_method(&mut self, trait_: Def, method: Def, types: Tys) -> Callee {
        let db = self.db;
        let declared = signature(db, method);
        let Some((trait_args @ &[ty, ..], own_args)) =
            types.split_at_checked(declared.inherited as usize)
        else {
            return self.unknown(method.name(db));
        };
        if ty == Ty::NEVER {
            // A library's serialiser is accounted for, but the value that it is handed is not.
            if own_args.iter().any(|&arg| arg != Ty::NEVER) {
                return self.instance(method, Glue::UnseenMethod(Unseen::ACCOUNTED).code(), types);
            }
            return self.unseen(Unseen::ACCOUNTED, Tys::EMPTY);
        }
        // Its only implementation is std's, for every type.
        if self.solver.known.name(trait_) == sym::Any {
            return Callee::Trivial;
        }
        let is_callers = match self.select(trait_, trait_args) {
            Selection::Impl(owner, inherited) => {
                return match value_member(db, owner, method.name(db)) {
                    Some(function) => {
                        let types = inherited.iter().chain(own_args).copied().collect();
                        self.implementation(declared.is_async, function, types)
                    }
                    None => self.function(method, types),
                };
            }
            Selection::Structural => return self.function(method, types),
            Selection::Callable => return self.invoke(ty),
            Selection::Assumed if is_erased(ty) => {
                return self.virtual_method(trait_, method, types);
            }
            Selection::Assumed if self.is_same_for_all_types(method) => {
                return self.function(method, types);
            }
            Selection::Assumed => true,
            Selection::Ambiguous | Selection::None => false,
        };
        let mut unseen = self.unseen_impl(trait_, trait_args, method.name(db), is_callers);
        unseen.implied |= overlaid_effects(db, method);
        self.instance(method, Glue::UnseenMethod(unseen).code(), types)
    }

    /// Whether a model's method does with a type parameter all that it does with any type: it calls
    /// that type's own methods, or it only wraps the value.
    fn is_same_for_all_types(&self, method: Def) -> bool {
        let db = self.db;
        let own = Ty::new(TyKind::Param(0));
        let is_adaptor = signature(db, method).params.first() == Some(&own);
        origin(db, method) == CrateOrigin::Model
            && declaration(db, method)
                .is_none_or(|it| is_adaptor || it.calls.iter().any(|bound| bound.ty == own))
    }

    fn virtual_method(&self, trait_: Def, method: Def, types: Tys) -> Callee {
        let db = self.db;
        let declared = signature(db, method);
        let receiver = declared.params.first().map(|&ty| super::layout::peel(db, ty).kind());
        let is_by_value = matches!(receiver, Some(TyKind::Param(_)));
        self.virtual_call(Method {
            receiver: if is_by_value { Receiver::Value } else { Receiver::Pointer },
            implied: implied_effects(db, trait_) | overlaid_effects(db, method),
            writes: declaration(db, method).map_or(0, |it| it.writes),
            ..self.method(
                Request { operation: Operation::Call(method), types },
                declared.params.len(),
            )
        })
    }

    fn method(&self, request: Request, arity: usize) -> Method {
        let db = self.db;
        let trait_ = principal_trait(request.types[0]);
        // A `dyn Error` is data, and never a closure that holds who knows what.
        let holds_only_data =
            |trait_| request.operation == Operation::Drop && known(db).name(trait_) == sym::Error;
        let is_listed =
            trait_.is_some_and(|it| !is_implemented_all_over(db, it) || holds_only_data(it));
        let receiver = type_name(db, self.home, request.types[0]);
        let name = match request.operation {
            Operation::Call(method) => format!("<{receiver}>::{}", method.name(db)),
            Operation::AnyMethod(trait_) => format!("<{receiver} as {}>::_", trait_.name(db)),
            Operation::Invoke => format!("a `{receiver}` from elsewhere"),
            _ => format!("the drop of a `{receiver}`"),
        };
        Method {
            request,
            owner: trait_.unwrap_or(known(db).root),
            arity: arity.try_into().unwrap_or(u8::MAX),
            receiver: Receiver::Pointer,
            implied: EffectSet::EMPTY,
            writes: 0,
            unlisted: (!is_listed).then(|| Symbol::new(&name)),
        }
    }

    fn virtual_call(&self, method: Method) -> Callee {
        Callee::Virtual(MethodId::new(method))
    }

    fn any_method(&mut self, trait_: Def, types: Tys) -> Callee {
        let db = self.db;
        let ty = types[0];
        if ty == Ty::NEVER {
            return self.unseen(Unseen::ACCOUNTED, Tys::EMPTY);
        }
        let methods = |names, is_modelled| Glue::Methods { names, is_modelled }.code();
        let is_callers = match self.select(trait_, &types) {
            Selection::Impl(owner, _) => {
                let names = defined_methods(db, trait_, owner);
                return if names.is_empty() {
                    Callee::Trivial
                } else {
                    let is_modelled = origin(db, owner) == CrateOrigin::Model;
                    self.instance(trait_, methods(names, is_modelled), types)
                };
            }
            Selection::Callable => {
                let names =
                    members(db, trait_).iter().filter(|it| it.def.kind(db) == DefKind::Function);
                let names = names.map(|it| it.name).collect();
                return self.instance(trait_, methods(names, true), types);
            }
            Selection::Structural => return self.structural(trait_, ty),
            Selection::Assumed if is_erased(ty) => {
                let request = Request { operation: Operation::AnyMethod(trait_), types };
                return self.virtual_call(Method {
                    receiver: Receiver::TwoPointers,
                    implied: implied_effects(db, trait_),
                    ..self.method(request, 2 * exchanged_types(db, trait_).len())
                });
            }
            Selection::Assumed => true,
            _ if is_library_s_own(db, trait_, ty) => return Callee::Trivial,
            Selection::Ambiguous | Selection::None => false,
        };
        self.unseen(self.unseen_impl(trait_, &types, sym::underscore, is_callers), types)
    }

    fn structural(&self, trait_: Def, ty: Ty) -> Callee {
        match self.skeleton(ty) {
            Some((owner, skeleton, args)) => {
                self.instance(owner, Glue::Structural(trait_, skeleton).code(), args)
            }
            None => Callee::Trivial,
        }
    }

    /// A type that has parts, as the item that it belongs to, its generic form, and its arguments.
    fn skeleton(&self, ty: Ty) -> Option<(Def, Ty, Tys)> {
        let root = known(self.db).root;
        let (owner, kind, args) = match ty.kind() {
            TyKind::Adt(def, args) => (def, TyKind::Adt(def, identity_args(args.len())), args),
            TyKind::Tuple(items) => (root, TyKind::Tuple(identity_args(items.len())), items),
            TyKind::Array(item) | TyKind::Slice(item) => {
                (root, TyKind::Slice(identity_args(1)[0]), Tys::new(&[item]))
            }
            TyKind::Closure(owner, body, types) => {
                let args = closure_args(types);
                let generic = identity_args(args.len()).iter().copied().chain([Ty::UNIT]).collect();
                (owner, TyKind::Closure(owner, body, generic), args)
            }
            _ => return None,
        };
        Some((owner, Ty::new(kind), args))
    }

    fn closure_glue(&self, closure: Ty, code: impl FnOnce(BodyId) -> Code) -> Callee {
        match closure.kind() {
            TyKind::Closure(owner, body, types) => {
                self.instance(owner, code(body), closure_args(types))
            }
            _ => self.unknown(sym::unknown_callee),
        }
    }

    fn invoke(&mut self, ty: Ty) -> Callee {
        let db = self.db;
        match ty.kind() {
            TyKind::Ref(_, target) => {
                self.receiver_derefs = self.receiver_derefs.saturating_add(1);
                self.request(Request::new(Operation::Invoke, &[target]))
            }
            // A wrapper such as `Box` or `AssertUnwindSafe`, which has the layout of what it holds.
            TyKind::Adt(def, inner)
                if origin(db, def) == CrateOrigin::Model && inner.len() == 1 =>
            {
                self.request(Request { operation: Operation::Invoke, types: inner })
            }
            TyKind::Closure(..) => self.closure_glue(ty, Code::Body),
            TyKind::Function(function, types) => {
                self.receiver_derefs = 0;
                self.omits_receiver = true;
                match function.kind(db) {
                    DefKind::Function if needs_call_statement(db, function) => {
                        self.instance(function, Glue::Indirect.code(), types)
                    }
                    DefKind::Function => {
                        self.request(Request { operation: Operation::Call(function), types })
                    }
                    _ => self.instance(function, Glue::Constructor.code(), Tys::EMPTY),
                }
            }
            TyKind::Dyn(_) | TyKind::FnPtr(_) => {
                let request = Request::new(Operation::Invoke, &[ty]);
                match parameter_count(db, ty) {
                    Some(count) => self.virtual_call(self.method(request, 1 + count)),
                    None => self.unknown(sym::unknown_callee),
                }
            }
            TyKind::Never => self.unseen(Unseen::ACCOUNTED, Tys::EMPTY),
            _ if is_rigid(ty) => {
                self.unseen(Unseen { generics: bit(0), ..Unseen::ACCOUNTED }, Tys::new(&[ty]))
            }
            _ => self.unknown(sym::unknown_callee),
        }
    }

    fn drop(&mut self, ty: Ty) -> Callee {
        // Dropping a generic value is charged to the caller that supplies its type.
        if !shape(self.db, ty).needs_drop() || is_rigid(ty) {
            return Callee::Trivial;
        }
        if is_erased(ty) {
            return self.virtual_call(self.method(Request::new(Operation::Drop, &[ty]), 1));
        }
        match self.skeleton(ty) {
            Some((owner, skeleton, args)) => {
                self.instance(owner, Glue::Drop(skeleton).code(), args)
            }
            None => self.unknown(sym::unknown_drop),
        }
    }
}

/// Whether extraction adds something at each written call of the function. See [`Glue::Indirect`].
fn needs_call_statement(db: &dyn Db, function: Def) -> bool {
    let declared = signature(db, function);
    let fills_cell = declaration(db, function).is_some_and(|it| it.once != 0);
    declared.is_async || fills_cell && declared.params.len() > 1
}

/// The type arguments of the function that a closure is written in.
pub(super) fn closure_args(types: Tys) -> Tys {
    Tys::new(types.split_last().map_or(&[], |(_, args)| args))
}

/// Of a function pointer, or of a `dyn` of `Fn` or of a trait that extends it.
fn parameter_count(db: &dyn Db, callable: Ty) -> Option<usize> {
    let params_of = |bound: Bound| {
        let own = Predicate { ty: callable, bound };
        let mut implied = supertraits(db, bound.trait_).iter().map(|it| it.bound);
        match implied.find(|it| known(db).is_fn_trait(it.trait_)) {
            _ if known(db).is_fn_trait(bound.trait_) => bound.args.first().copied(),
            found => Some(substitute(*found?.args.first()?, &own.trait_args())),
        }
    };
    match callable.kind() {
        TyKind::FnPtr(types) => types.len().checked_sub(1),
        TyKind::Dyn(bounds) => match bounds.iter().copied().find_map(params_of)?.kind() {
            TyKind::Tuple(params) => Some(params.len()),
            _ => None,
        },
        _ => None,
    }
}

/// The methods that an `impl` defines, and those that it inherits with a body that is no model's.
fn defined_methods(db: &dyn Db, trait_: Def, impl_: Def) -> Names {
    let is_defined = |member: Def| match value_member(db, impl_, member.name(db)) {
        Some(defined) => {
            !has_model_attribute(db, defined, sym::direct)
                && !overlays::modelled(db, defined).is_some_and(|rule| rule.is_direct)
        }
        None => {
            origin(db, trait_) != CrateOrigin::Model
                && has_body(db, member)
                && overlays::modelled(db, member).is_none()
        }
    };
    let functions =
        members(db, trait_).iter().filter(|member| member.def.kind(db) == DefKind::Function);
    functions.filter(|member| is_defined(member.def)).map(|member| member.name).collect()
}

fn depth(ty: Ty) -> usize {
    let mut deepest = 0;
    ty.kind()
        .for_each_child(|child| deepest = deepest.max(crate::base::grow_stack(|| depth(child))));
    deepest + 1
}
