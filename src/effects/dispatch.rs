//! Resolves a [`Request`] through traits and models, as far as code with a body or a type that only a
//! caller knows. Models never change, so what they do is worked out here once and needs no solving.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::EffectKind;
use super::given::Given;
use super::origins::{Arg, Args};
use super::stubs::{Scope, StubCall};
use super::summary::{Deeds, Op, Request};
use crate::base::intern::Interner;
use crate::base::{CrateOrigin, Db, Def, DefKind, Symbol, sym};
use crate::ir::{BodyId, Mutability, Ty, TyKind, Tys};
use crate::lang::rust::calls::*;
use crate::lang::rust::{qualified_name, type_name};

/// Code that has a summary of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// A function, one of its closures, or a static's initialiser.
    Body(Def, BodyId),
    /// Dropping a closure, and with it what it has taken.
    ClosureDrop(Def, BodyId),
    /// Cloning a closure, and with it what it has taken.
    ClosureClone(Def, BodyId),
    /// Dropping a struct or an enum.
    Drop(Def),
    /// The methods that a derive gives a struct or an enum, for this trait.
    Derived(Def, Def),
    /// Making this request, whose first type is a `dyn` of this trait, of every type that implements it.
    Implementors(Def, Request),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Node(Node),
    /// The first argument is a closure with this code, and the rest are its arguments.
    Closure(Def, BodyId),
    /// It depends on a type parameter.
    Generic(Op),
    /// It depends on what the `dyn` value or function pointer in the first argument really is.
    Erased(Op),
    /// It depends on what an `impl Trait` really is.
    Opaque(Op),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Onward {
    pub(super) target: Target,
    pub(super) types: Tys,
    pub(super) args: Given,
}

/// What a request comes to, with a slot for each of its arguments.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Behaviour {
    pub(super) deeds: Deeds,
    pub(super) onward: Box<[Onward]>,
}

impl Node {
    /// The item whose type parameters it is written in.
    pub(super) fn owner(self) -> Def {
        let (Node::Body(owner, _)
        | Node::ClosureDrop(owner, _)
        | Node::ClosureClone(owner, _)
        | Node::Drop(owner)
        | Node::Derived(owner, _)
        | Node::Implementors(owner, _)) = self;
        owner
    }
}

/// What `request` does when it is made inside `owner`.
pub(super) fn behaviour(db: &dyn Db, owner: Def, request: Request) -> &'static Behaviour {
    // Without type parameters the answer is the same everywhere.
    behaviour_in(db, request.is_generic().then(|| bounds_owner(db, owner)), request)
}

/// The `impl` or trait around a function that adds no type parameter or bound, so that its functions share their answers.
fn bounds_owner(db: &dyn Db, owner: Def) -> Def {
    let own = signature(db, owner);
    let is_same = |outer: &Def| signature(db, *outer).predicates == own.predicates;
    let has_none = own.inherited > 0 && own.inherited as usize == own.generics.len();
    has_none.then(|| container(db, owner)).flatten().filter(is_same).unwrap_or(owner)
}

/// Most requests come to one of a few things.
static BEHAVIOURS: LazyLock<Interner<Behaviour>> = LazyLock::new(Interner::new);

#[salsa::tracked(returns(copy))]
fn behaviour_in(db: &dyn Db, owner: Option<Def>, request: Request) -> &'static Behaviour {
    let owner = owner.unwrap_or(known(db).root);
    let count = match request.op {
        Op::Call(function) => signature(db, function).params.len(),
        Op::AnyMethod(_) => 3,
        Op::Invoke => super::origins::SLOTS,
        Op::Drop => 1,
    };
    let solver = Solver::new(db, owner);
    let waiting = vec![(request, Arg::slots(count))];
    let mut this =
        Dispatcher { db, owner, solver, deeds: Deeds::default(), onward: Vec::new(), waiting };
    let mut seen = FxHashSet::default();
    while let Some((request, args)) = this.waiting.pop() {
        if seen.len() > MOST_STEPS {
            this.deeds.add_unknown(sym::too_generic);
            break;
        }
        if seen.insert((request, args.clone())) {
            this.resolve(request, args);
        }
    }
    let found = Behaviour { deeds: this.deeds, onward: this.onward.into() };
    BEHAVIOURS.get(BEHAVIOURS.intern(&found, || Box::new(found.clone())).get())
}

/// Only types that grow without end take more.
pub(super) const MOST_STEPS: usize = 50_000;

pub(super) struct Dispatcher<'db> {
    pub(super) db: &'db dyn Db,
    owner: Def,
    pub(super) solver: Solver<'db>,
    pub(super) deeds: Deeds,
    onward: Vec<Onward>,
    waiting: Vec<(Request, Args)>,
}

impl Dispatcher<'_> {
    pub(super) fn request(&mut self, op: Op, types: &[Ty], args: Args) {
        // `!` stands for a type argument that a model's caller has accounted for.
        if op == Op::Drop && !shape(self.db, types[0]).needs_drop()
            || !matches!(op, Op::Call(_)) && types.first() == Some(&Ty::NEVER)
        {
            return;
        }
        self.waiting.push((Request::new(op, types), args));
    }

    fn go_on(&mut self, target: Target, types: Tys, args: Args) {
        let args = Given::of(&args);
        match self
            .onward
            .iter_mut()
            .rev()
            .take(16)
            .find(|known| (known.target, known.types) == (target, types))
        {
            Some(known) => known.args = known.args.join(args),
            None => self.onward.push(Onward { target, types, args }),
        }
    }

    fn resolve(&mut self, request: Request, args: Args) {
        let request = Request {
            types: request.types.iter().map(|&ty| self.solver.simplify(ty)).collect(),
            ..request
        };
        if request.types.iter().any(|ty| ty.has_opaque()) {
            return self.go_on(Target::Opaque(request.op), request.types, args);
        }
        let ty = request.types.first().copied().unwrap_or(Ty::UNKNOWN);
        match request.op {
            Op::Call(function) => match trait_of(self.db, function) {
                Some(trait_) => self.trait_method(trait_, function, request.types, args),
                None => self.function(function, request.types, args),
            },
            _ if ty == Ty::NEVER => {}
            Op::AnyMethod(trait_) => self.any_method(trait_, request.types, args),
            Op::Invoke => self.invoke(ty, args),
            Op::Drop => self.drop(ty, args[0]),
        }
    }

    fn function(&mut self, function: Def, types: Tys, args: Args) {
        if has_body(self.db, function) {
            self.go_on(Target::Node(Node::Body(function, BodyId::FUNCTION)), types, args);
        } else if origin(self.db, function) == CrateOrigin::Model {
            StubCall::new(self, function, types, &args).run(Scope::Whole);
        } else if let Some(assumed) =
            super::assume::assumed(self.db, qualified_name(self.db, function))
        {
            self.deeds.join(&assumed);
        } else if container(self.db, function)
            .is_some_and(|outer| matches!(outer.kind(self.db), DefKind::Impl | DefKind::Trait))
        {
            self.deeds.add_unknown(qualified_name(self.db, function));
        } else {
            self.deeds.add_effect(EffectKind::Foreign);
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
        let is_open = matches!(selection, Selection::None | Selection::Ambiguous)
            && args.iter().any(|ty| ty.has_param() && !ty.has_unknown());
        if is_open { Selection::Assumed } else { selection }
    }

    fn unknown_method(&mut self, ty: Ty, trait_: Def, method: Symbol) {
        let name = format!(
            "<{} as {}>::{method}",
            type_name(self.db, self.owner, ty),
            trait_.name(self.db)
        );
        self.deeds.add_unknown(Symbol::new(&name));
        trait_effects(self.db, trait_)
            .filter_map(|name| EffectKind::from_name(name.as_str()))
            .for_each(|kind| self.deeds.add_effect(kind));
    }

    fn postpone(&mut self, op: Op, types: Tys, args: Args) {
        let is_erased = matches!(types[0].kind(), TyKind::Dyn(_) | TyKind::FnPtr(_));
        self.go_on(if is_erased { Target::Erased(op) } else { Target::Generic(op) }, types, args);
    }

    fn trait_method(&mut self, trait_: Def, method: Def, types: Tys, args: Args) {
        let db = self.db;
        let declared = signature(db, method);
        let Some((trait_args @ [ty, ..], own_args)) =
            types.split_at_checked(declared.inherited as usize)
        else {
            return;
        };
        // Its only implementation is std's, for every type.
        if self.solver.known.name(trait_) == sym::Any {
            return;
        }
        let is_model = origin(db, method) == CrateOrigin::Model && !has_body(db, method);
        match if *ty == Ty::NEVER { return } else { self.select(trait_, trait_args) } {
            Selection::Impl(owner, inherited) => match value_member(db, owner, method.name(db)) {
                Some(function) => self.function(
                    function,
                    inherited.iter().chain(own_args).copied().collect(),
                    args,
                ),
                None => self.function(method, types, args),
            },
            Selection::Structural => {
                StubCall::new(self, method, types, &args).run(Scope::WithoutSelf);
                let all = args
                    .iter()
                    .zip(declared.params.iter())
                    .filter(|(_, param)| mentions_trait(**param, declared.inherited));
                let all = all.fold(Arg::default(), |all, (arg, _)| all.join(arg.flattened()));
                self.structural(trait_, *ty, all);
            }
            Selection::Callable => self.invoke(*ty, args.into_iter().take(1).collect()),
            // What std provides in a trait is the same for every type, and calls what the type must define.
            Selection::Assumed
                if is_model
                    && (!own_args.is_empty()
                        || declared.params.first() == Some(&Ty::new(TyKind::Param(0)))
                            && declared.has_self
                            && members(db, trait_).len() > 8) =>
            {
                StubCall::new(self, method, types, &args).run(Scope::Whole);
            }
            Selection::Assumed => {
                StubCall::new(self, method, types, &args).run(if is_model {
                    Scope::WithoutSelf
                } else {
                    Scope::Closures
                });
                self.postpone(Op::Call(method), types, args);
            }
            Selection::Ambiguous | Selection::None => {
                StubCall::new(self, method, types, &args).run(if is_model {
                    Scope::WithoutSelf
                } else {
                    Scope::Closures
                });
                self.unknown_method(*ty, trait_, method.name(db));
            }
        }
    }

    fn any_method(&mut self, trait_: Def, types: Tys, args: Args) {
        let (db, ty) = (self.db, types[0]);
        let selection = self.select(trait_, &types);
        let has_methods =
            members(db, trait_).iter().any(|member| member.def.kind(db) == DefKind::Function);
        match selection {
            Selection::Assumed => return self.postpone(Op::AnyMethod(trait_), types, args),
            Selection::Impl(owner, inherited) => self.impl_methods(trait_, owner, inherited, &args),
            Selection::Structural if has_methods => {
                self.structural(trait_, ty, args[0].join(args[2]).flattened())
            }
            Selection::Callable => self.invoke(ty, smallvec![args[1]]),
            Selection::Ambiguous | Selection::None if has_methods => {
                self.unknown_method(ty, trait_, sym::underscore)
            }
            _ => {}
        }
        let declared = signature(db, trait_);
        for bound in declared.predicates.iter().filter(|bound| {
            bound.ty == declared.result
                && bound.bound.trait_ != trait_
                && bound.bound.assoc.is_none()
        }) {
            self.request(
                Op::AnyMethod(bound.bound.trait_),
                &bound.substitute(&types).trait_args(),
                args.clone(),
            );
        }
        // What `into_iter` gives is a value of the callee's own, and is then run to its end.
        if self.solver.known.name(trait_) == sym::IntoIterator {
            let iterator = Ty::new(TyKind::Assoc(trait_, sym::IntoIter, types));
            let held = args[1].flattened();
            let by_reference = Arg { near: Default::default(), ..held };
            self.request(
                Op::AnyMethod(self.solver.known.get(sym::Iterator)),
                &[iterator],
                smallvec![by_reference, held, Arg::default()],
            );
        }
    }

    /// Calls each function that an `impl` defines, and each that it inherits with a body.
    fn impl_methods(&mut self, trait_: Def, owner: Def, inherited: Tys, args: &[Arg]) {
        let db = self.db;
        let is_function = |def: &Def| def.kind(db) == DefKind::Function;
        let provided = members(db, trait_).iter().filter(|member| {
            origin(db, trait_) != CrateOrigin::Model
                && value_member(db, owner, member.name).is_none()
        });
        let trait_args: Tys = signature(db, owner)
            .params
            .iter()
            .map(|&param| substitute(param, &inherited))
            .collect();
        let own = members(db, owner).iter().map(|member| (member.def, inherited));
        for (function, inherited) in own
            .chain(provided.map(|member| (member.def, trait_args)))
            .filter(|(def, _)| is_function(def))
        {
            let declared =
                signature(db, value_member(db, trait_, function.name(db)).unwrap_or(function));
            let given =
                declared.params.iter().enumerate().map(|(index, &param)| match param.kind() {
                    TyKind::Ref(..) if index == 0 && declared.has_self => args[0],
                    _ if index == 0 && declared.has_self => args[1],
                    _ if mentions_trait(param, declared.inherited) => {
                        args[0].join(args[2]).flattened()
                    }
                    _ if yields_trait_arg(declared, param) => args[2].flattened(),
                    _ => Arg::default(),
                });
            let unsupplied = signature(db, function).generics.len().saturating_sub(inherited.len());
            self.function(
                function,
                inherited
                    .iter()
                    .copied()
                    .chain(std::iter::repeat_n(Ty::NEVER, unsupplied))
                    .collect(),
                given.collect(),
            );
        }
    }

    /// Does the same for each part of the type. `all` is everything that the values involved lead to.
    fn structural(&mut self, trait_: Def, ty: Ty, all: Arg) {
        let parts: Vec<Ty> = match ty.kind() {
            _ if self.solver.known.name(trait_) == sym::From => return,
            TyKind::Tuple(items) => items.to_vec(),
            TyKind::Array(item) | TyKind::Slice(item) => vec![item],
            TyKind::Adt(def, args) if origin(self.db, def) != CrateOrigin::Model => {
                return self.go_on(Target::Node(Node::Derived(def, trait_)), args, smallvec![all]);
            }
            TyKind::Adt(def, args) => {
                adt(self.db, def).fields().map(|field| substitute(field.ty, &args)).collect()
            }
            TyKind::Closure(owner, body, types) => {
                let target = Target::Node(Node::ClosureClone(owner, body));
                return self.go_on(target, Tys::new(&types[..types.len() - 1]), smallvec![all]);
            }
            _ => return,
        };
        for request in parts
            .into_iter()
            .filter_map(|part| derived_request(&mut self.solver, trait_, part))
            .collect::<Vec<_>>()
        {
            self.request(request.op, &request.types, smallvec![all; 3]);
        }
    }

    fn invoke(&mut self, ty: Ty, mut args: Args) {
        if let Some(inner) = self.solver.callable_behind(ty) {
            return self.request(Op::Invoke, &[inner], args);
        }
        args.truncate(self.solver.call_signature(ty).map_or(args.len(), |types| types.len()));
        match ty.kind() {
            TyKind::Closure(owner, body, types) => {
                self.go_on(Target::Closure(owner, body), Tys::new(&types[..types.len() - 1]), args)
            }
            TyKind::Function(function, types) if function.kind(self.db) == DefKind::Function => {
                let count = signature(self.db, function).params.len();
                let given = (1..=count)
                    .map(|index| args.get(index).or(args.last()).copied().unwrap_or_default());
                self.request(Op::Call(function), &types, given.collect());
            }
            TyKind::Function(..) => {}
            TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Dyn(_) | TyKind::FnPtr(_) => {
                self.postpone(Op::Invoke, Tys::new(&[ty]), args)
            }
            // A wrapper such as `AssertUnwindSafe`.
            TyKind::Adt(def, inner)
                if origin(self.db, def) == CrateOrigin::Model && inner.len() == 1 =>
            {
                self.request(Op::Invoke, &inner, args)
            }
            _ => self.deeds.add_unknown(sym::unknown_callee),
        }
    }

    fn drop(&mut self, ty: Ty, place: Arg) {
        let db = self.db;
        match ty.kind() {
            _ if !shape(db, ty).needs_drop() => {}
            TyKind::Tuple(items) => {
                items.iter().for_each(|&item| self.request(Op::Drop, &[item], smallvec![place]))
            }
            TyKind::Array(item) | TyKind::Slice(item) => {
                self.request(Op::Drop, &[item], smallvec![place])
            }
            TyKind::Adt(def, args) if origin(db, def) == CrateOrigin::Model => {
                let place =
                    if has_attribute(db, def, sym::shared) { place.flattened() } else { place };
                for request in drop_requests(&mut self.solver, def) {
                    self.request(
                        request.op,
                        &request.types.iter().map(|&ty| substitute(ty, &args)).collect::<Tys>(),
                        smallvec![place],
                    );
                }
            }
            TyKind::Adt(def, args) => {
                self.go_on(Target::Node(Node::Drop(def)), args, smallvec![place])
            }
            TyKind::Closure(owner, body, types) => {
                self.go_on(
                    Target::Node(Node::ClosureDrop(owner, body)),
                    Tys::new(&types[..types.len() - 1]),
                    smallvec![place],
                );
            }
            TyKind::Unknown => self.deeds.add_unknown(sym::unknown_drop),
            _ => self.postpone(Op::Drop, Tys::new(&[ty]), smallvec![place]),
        }
    }
}

/// Whether a parameter of a trait's method has to do with `Self` or the trait's other types.
fn mentions_trait(param: Ty, trait_arg_count: u32) -> bool {
    contains(param, &mut |ty| matches!(ty.kind(), TyKind::Param(index) if index < trait_arg_count))
}

/// Whether a parameter of a trait's method is a source of the trait's types, as the iterator that `Sum::sum` takes is.
fn yields_trait_arg(method: &Signature, param: Ty) -> bool {
    let mut yielded = method
        .predicates
        .iter()
        .filter(|bound| bound.ty == param)
        .filter_map(|bound| bound.bound.assoc);
    yielded.any(|(_, item)| mentions_trait(item, method.inherited))
}

/// What dropping a struct or an enum does, in its own type parameters: its `Drop`, then each field's.
pub(super) fn drop_requests(solver: &mut Solver<'_>, def: Def) -> Vec<Request> {
    let db = solver.db;
    let (ty, fields) = (signature(db, def).result, adt(db, def));
    let own = solver.known.method(db, sym::Drop, sym::drop).filter(|_| solver.has_drop_impl(def));
    let owned =
        fields.fields().filter(|field| !fields.is_union && shape(db, field.ty).needs_drop());
    own.map(|method| Request::new(Op::Call(method), &[ty]))
        .into_iter()
        .chain(owned.map(|field| Request::new(Op::Drop, &[field.ty])))
        .collect()
}

/// What a derive of `trait_` asks of a field. A field that lacks the trait is one that the derive skips.
pub(super) fn derived_request(solver: &mut Solver<'_>, trait_: Def, field: Ty) -> Option<Request> {
    let is_copied = matches!(field.kind(), TyKind::Ref(Mutability::Shared, _))
        && solver.known.name(trait_) == sym::Clone;
    let types = vec![field; signature(solver.db, trait_).generics.len().max(1)];
    let is_skipped = field.is_scalar()
        || is_copied
        || (!field.has_param()
            && solver.probe(|solver| solver.select(trait_, &types)) == Selection::None);
    (!is_skipped).then(|| Request::new(Op::AnyMethod(trait_), &types))
}
