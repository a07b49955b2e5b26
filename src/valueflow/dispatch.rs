//! Instances, and which of them a call runs.
//!
//! A generic call is resolved with the instance's type arguments. A call on a `dyn` value or a
//! function pointer is resolved with the concrete types that points-to analysis finds, or that the
//! instance's caller has passed. Where neither tells, every implementation may run.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Argument, Graph, Ports, Site, Target, value_graph};
use super::users::Users;
use crate::base::intern::index_type;
use crate::base::{Db, Def};
use crate::ir::{BodyId, BodyKind, Ty, TyKind, Tys};
use crate::lang::link::{bit, contains, substitute, substitute_all};
use crate::lang::rust::calls::{
    implementations, is_oversized, is_read, leaves, resolve_call, revealed,
};
use crate::lang::{self, rust::qualified_name};

/// How many callers up a function's instances are looked for.
const MAX_DEPTH: u32 = 3;
/// Past these, a type argument is forgotten, and a function's further callers share one instance.
const MAX_TYPE_SIZE: usize = 64;
const MAX_INSTANCES: usize = 256;

index_type!(InstanceId);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub(super) function: Def,
    pub(super) body: BodyId,
    /// Empty if none is known.
    types: Tys,
    /// The concrete types of the erased values that each parameter leads to. The unknown type stands
    /// for any, and so does a parameter without an entry.
    erased: Vec<(usize, Ty)>,
}

impl Instance {
    /// Whether nothing is known of its caller.
    pub(super) fn is_unbound(&self) -> bool {
        self.types.is_empty() && self.erased.is_empty()
    }
}

pub(super) struct Instances<'db> {
    pub(super) db: &'db dyn Db,
    all: Vec<(Instance, &'db Graph)>,
    ids: FxHashMap<Instance, InstanceId>,
    counts: FxHashMap<Def, usize>,
    instantiations: FxHashMap<Def, Rc<[InstanceId]>>,
    users: Option<Users<'db>>,
}

impl std::ops::Index<InstanceId> for Instances<'_> {
    type Output = Instance;

    fn index(&self, id: InstanceId) -> &Instance {
        &self.all[id.index()].0
    }
}

impl<'db> Instances<'db> {
    pub(super) fn new(db: &'db dyn Db) -> Instances<'db> {
        Instances {
            db,
            all: Vec::new(),
            ids: FxHashMap::default(),
            counts: FxHashMap::default(),
            instantiations: FxHashMap::default(),
            users: None,
        }
    }

    pub(super) fn graph(&self, id: InstanceId) -> &'db Graph {
        self.all[id.index()].1
    }

    pub(super) fn ports(&self, id: InstanceId) -> &'db Ports {
        &self.graph(id).ports[self[id].body.index()]
    }

    pub(super) fn users(&mut self) -> &Users<'db> {
        self.users.get_or_insert_with(|| Users::new(self.db))
    }

    pub(super) fn unbound(&mut self, function: Def, body: BodyId) -> InstanceId {
        self.intern(Instance { function, body, types: Tys::EMPTY, erased: Vec::new() })
    }

    /// Another body of the same call of a function.
    pub(super) fn sibling(&mut self, id: InstanceId, body: BodyId) -> InstanceId {
        self.intern(Instance { body, ..self[id].clone() })
    }

    fn intern(&mut self, instance: Instance) -> InstanceId {
        *self.ids.entry(instance).or_insert_with_key(|instance| {
            *self.counts.entry(instance.function).or_default() += 1;
            self.all.push((instance.clone(), value_graph(self.db, instance.function)));
            InstanceId::new(self.all.len() - 1)
        })
    }

    fn instantiate(&mut self, mut instance: Instance) -> InstanceId {
        let bounded = |&ty: &Ty| if is_oversized(ty, MAX_TYPE_SIZE) { Ty::UNKNOWN } else { ty };
        instance.types = instance.types.iter().map(bounded).collect();
        if instance.types.iter().all(|&ty| ty == Ty::UNKNOWN) {
            instance.types = Tys::EMPTY;
        }
        let is_full = self.counts.get(&instance.function).is_some_and(|&it| it >= MAX_INSTANCES);
        if is_full && !self.ids.contains_key(&instance) {
            return self.unbound(instance.function, instance.body);
        }
        self.intern(instance)
    }

    /// The instance that a call with these arguments runs. `types` has no type parameter in it.
    fn bind(
        &mut self,
        within: InstanceId,
        (function, types): (Def, Tys),
        arguments: &[Argument],
    ) -> InstanceId {
        let mut erased = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let concrete = self.concrete_types(within, argument);
            if concrete.iter().any(|&ty| ty != Ty::UNKNOWN) {
                erased.extend(concrete.into_iter().map(|ty| (index, ty)));
            }
        }
        self.instantiate(Instance { function, body: BodyId::FUNCTION, types, erased })
    }

    /// What the erased values in an argument were made from. The unknown type stands for any.
    fn concrete_types(&self, within: InstanceId, argument: &Argument) -> Vec<Ty> {
        let instance = &self[within];
        let mut found = substitute_all(argument.erased.concrete, &instance.types).to_vec();
        found.extend(argument.erased.has_unknown.then_some(Ty::UNKNOWN));
        for param in (0..32).filter(|&param| argument.erased.params & bit(param) != 0) {
            let before = found.len();
            found.extend(instance.erased.iter().filter(|it| it.0 == param).map(|it| it.1));
            found.extend((found.len() == before).then_some(Ty::UNKNOWN));
        }
        found.retain(|&ty| !is_oversized(ty, MAX_TYPE_SIZE));
        found.sort_unstable_by_key(|ty| ty.id());
        found.dedup();
        found
    }

    /// A type of the instance's function, as its caller has filled it in.
    pub(super) fn type_in(&self, within: InstanceId, ty: Ty) -> Ty {
        let instance = &self[within];
        substitute(revealed(self.db, instance.function, ty), &instance.types)
    }

    fn resolved(&self, within: InstanceId, function: Def, types: Tys) -> Option<(Def, Tys)> {
        let target = resolve_call(self.db, self[within].function, function, types)?;
        is_read(self.db, target.0).then_some(target)
    }

    /// The bodies that a call of a function, or of a trait's method, runs.
    pub(super) fn callees(&mut self, within: InstanceId, site: &Site) -> Vec<InstanceId> {
        let filled = |types: Tys| types.iter().map(|&ty| self.type_in(within, ty)).collect();
        let targets = match site.target {
            Target::Function(function, types) => vec![(function, filled(types))],
            Target::Method(method, types) => self.methods(within, site, method, filled(types)),
            Target::Value | Target::Block(_) | Target::Opaque => Vec::new(),
        };
        let bound = targets.into_iter().map(|it| self.bind(within, it, &site.arguments)).collect();
        self.in_order(bound)
    }

    fn methods(&self, within: InstanceId, site: &Site, method: Def, types: Tys) -> Vec<(Def, Tys)> {
        let Some((&own, others)) = types.split_first() else { return Vec::new() };
        let mut receivers = match (own.kind(), site.arguments.first()) {
            (TyKind::Dyn(_), Some(receiver)) => self.concrete_types(within, receiver),
            _ => vec![own],
        };
        let is_any = receivers.is_empty() || receivers.contains(&Ty::UNKNOWN);
        receivers.retain(|&ty| ty != Ty::UNKNOWN);
        let on = |ty: Ty| std::iter::once(ty).chain(others.iter().copied()).collect();
        let mut found: Vec<_> =
            receivers.into_iter().filter_map(|ty| self.resolved(within, method, on(ty))).collect();
        if is_any {
            let all = implementations(self.db, method).into_iter();
            found.extend(all.filter(|&it| is_read(self.db, it)).map(|it| (it, Tys::EMPTY)));
        }
        found
    }

    /// The closures and functions that an argument may be, behind any pointers.
    pub(super) fn callables(&mut self, within: InstanceId, argument: &Argument) -> Vec<InstanceId> {
        let db = self.db;
        let behind_pointers = |ty: Ty| match leaves(db, ty)[..] {
            [(path, leaf)] if path.is_empty() => leaf,
            _ => Ty::UNKNOWN,
        };
        let own = behind_pointers(self.type_in(within, argument.ty));
        let types = match own.kind() {
            TyKind::Dyn(_) | TyKind::FnPtr(_) => self.concrete_types(within, argument),
            _ => vec![own],
        };
        let found = types.into_iter().filter_map(|ty| self.code_of(within, behind_pointers(ty)));
        let found = found.collect();
        self.in_order(found)
    }

    /// The closures and functions anywhere in an argument.
    pub(super) fn carried(&mut self, within: InstanceId, argument: &Argument) -> Vec<InstanceId> {
        let mut types = self.concrete_types(within, argument);
        types.push(self.type_in(within, argument.ty));
        let mut found = Vec::new();
        for ty in types {
            contains(ty, &mut |inner| {
                found.extend(self.code_of(within, inner));
                false
            });
        }
        found
    }

    fn code_of(&mut self, within: InstanceId, ty: Ty) -> Option<InstanceId> {
        let (function, body, types) = match ty.kind() {
            TyKind::Closure(owner, body, types) if is_read(self.db, owner) => {
                // An `async` block has been run where it was made.
                let made = lang::cfg(self.db, owner).bodies.get(body.index());
                made.filter(|it| it.kind == BodyKind::Closure)?;
                if owner == self[within].function {
                    return Some(self.sibling(within, body));
                }
                (owner, body, Tys::new(types.split_last()?.1))
            }
            TyKind::Function(function, types) => {
                let (function, types) = self.resolved(within, function, types)?;
                (function, BodyId::FUNCTION, types)
            }
            _ => return None,
        };
        Some(self.instantiate(Instance { function, body, types, erased: Vec::new() }))
    }

    /// An order that holds from run to run.
    pub(super) fn in_order(&self, mut ids: Vec<InstanceId>) -> Vec<InstanceId> {
        if ids.len() > 1 {
            ids.sort_by_cached_key(|&id| {
                let Instance { function, body, .. } = self[id];
                (qualified_name(self.db, function).as_str(), function.ordinal(self.db), body, id)
            });
            ids.dedup();
        }
        ids
    }

    /// The instances of a function that the workspace's calls run, or else its unbound one.
    pub(super) fn instantiations(&mut self, function: Def) -> Rc<[InstanceId]> {
        self.instantiations_within(function, MAX_DEPTH)
    }

    fn instantiations_within(&mut self, function: Def, depth: u32) -> Rc<[InstanceId]> {
        if let Some(known) = self.instantiations.get(&function) {
            return known.clone();
        }
        let unbound: Rc<[InstanceId]> = Rc::new([self.unbound(function, BodyId::FUNCTION)]);
        if depth == 0 {
            return unbound;
        }
        // This is what a recursive call finds.
        self.instantiations.insert(function, unbound.clone());
        let mut found = Vec::new();
        for user in self.users().of(function) {
            for site in &value_graph(self.db, user).sites {
                let Target::Function(callee, types) = site.target else { continue };
                if callee != function {
                    continue;
                }
                let is_passed_on = types.iter().any(|ty| ty.has_param())
                    || site.arguments.iter().any(|argument| argument.erased.params != 0);
                let callers =
                    self.instantiations_within(user, if is_passed_on { depth - 1 } else { 0 });
                callers.iter().for_each(|&caller| found.extend(self.callees(caller, site)));
            }
        }
        let found = if found.is_empty() { unbound } else { self.in_order(found).into() };
        self.instantiations.insert(function, found.clone());
        found
    }
}
