//! From the syntax of types and bounds to [`Ty`] and [`Predicate`].

use smallvec::SmallVec;

use super::header::{generic_defaults, generic_names};
use super::{
    Known, Predicate, bounded, declaring_trait, hole, identity_args, known, signature, substitute,
};
use crate::base::{Db, Def, DefKind, Symbol, grow_stack, sym};
use crate::ir::{Bound, Bounds, Mutability, Ty, TyKind, Tys};
use crate::lang::rust::items::{container, impl_or_trait, item, scope_around};
use crate::lang::rust::macros::{Stamp, macro_rules};
use crate::lang::rust::names::{
    Anchor, Meaning, Namespace, Resolver, SimplePath, is_declared_in, resolve_macro, type_member,
};
use crate::lang::rust::syntax::{Entry, Hygiene, Node, SyntaxKind as K, T, Tree};

/// What `impl Trait` means at the place being lowered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ImplTrait {
    Unknown,
    /// One more type parameter, named after this parameter.
    Parameter(Symbol),
    Opaque,
}

pub(crate) struct TyLowering<'a> {
    db: &'a dyn Db,
    known: &'a Known,
    owner: Def,
    /// The innermost module or block.
    pub(crate) scope: Def,
    pub(crate) generics: Vec<Symbol>,
    pub(crate) predicates: Vec<Predicate>,
    pub(crate) opaques: Vec<Bounds>,
    /// What `Self` means, and in an `impl` of a trait, that trait.
    pub(crate) self_ty: Option<Ty>,
    pub(crate) own_trait: Option<Predicate>,
    pub(crate) impl_trait: ImplTrait,
    /// In a body, type arguments may be left out.
    pub(crate) in_body: bool,
    /// Set when `T::Name` met no bound that declares the name: a later bound may.
    pub(crate) missed_bound: bool,
    /// See [`super::Signature`] for these three.
    pub(super) maybe_unsized: u64,
    pub(super) auto_bounded: u64,
    pub(super) is_inexact: bool,
    macro_budget: u32,
}

/// A path taken apart.
pub(crate) struct PathSegments<'t> {
    /// `<T>` or `<T as Trait>` at its start.
    pub(crate) qualified: Option<Node<'t>>,
    pub(crate) names: SimplePath,
    /// The syntax of each of `names`' segments.
    pub(crate) nodes: SmallVec<[Node<'t>; 4]>,
}

impl<'t> PathSegments<'t> {
    pub(crate) fn new(path: Node<'t>) -> Self {
        let mut segments: SmallVec<[Node<'t>; 4]> =
            std::iter::successors(Some(path), |path| path.child(K::PATH))
                .filter_map(|path| path.child(K::PATH_SEGMENT))
                .collect();
        let mut found =
            PathSegments { qualified: None, names: SimplePath::default(), nodes: SmallVec::new() };
        if path.first().kind == T![:] {
            found.names.anchor = Anchor::Global;
        }
        while let Some(segment) = segments.pop() {
            match segment.children().next() {
                Some(anchor) if anchor.kind() == K::TYPE_ANCHOR => found.qualified = Some(anchor),
                Some(name) => {
                    found.names.push(name.first());
                    if found.names.segments.len() > found.nodes.len() {
                        found.nodes.push(segment);
                    }
                }
                None => {}
            }
        }
        found
    }
}

impl<'a> TyLowering<'a> {
    /// For the header of `owner`: it knows the generics, and the bounds of the `impl` or trait
    /// around it.
    pub(crate) fn for_header(db: &'a dyn Db, owner: Def) -> Self {
        let mut lowering = TyLowering {
            db,
            known: known(db),
            owner,
            scope: scope_around(db, owner),
            generics: generic_names(db, owner),
            predicates: Vec::new(),
            opaques: Vec::new(),
            self_ty: None,
            own_trait: None,
            impl_trait: ImplTrait::Unknown,
            in_body: false,
            missed_bound: false,
            maybe_unsized: 0,
            auto_bounded: 0,
            is_inexact: false,
            macro_budget: 256,
        };
        match (owner.kind(db), impl_or_trait(db, owner)) {
            (DefKind::Struct | DefKind::Enum, _) => {
                lowering.self_ty =
                    Some(Ty::new(TyKind::Adt(owner, identity_args(lowering.generics.len()))));
            }
            (_, Some(outer)) => {
                let outer = signature(db, outer);
                lowering.predicates = outer.predicates.to_vec();
                lowering.maybe_unsized = outer.maybe_unsized;
                lowering.self_ty = Some(outer.result);
                lowering.own_trait = outer.trait_ref();
            }
            _ => {}
        }
        lowering
    }

    /// For the body of `owner`, or the fields of a struct: it knows the whole signature.
    pub(crate) fn for_inside(db: &'a dyn Db, owner: Def) -> Self {
        let own = signature(db, owner);
        TyLowering {
            generics: own.generics.to_vec(),
            predicates: own.predicates.to_vec(),
            ..Self::for_header(db, owner)
        }
    }

    pub(crate) fn constants(&self) -> super::ConstantReader<'a> {
        super::ConstantReader { db: self.db, owner: self.owner, scope: self.scope }
    }

    /// The first type among the children of `node`.
    pub(crate) fn type_in(&mut self, node: Node<'_>) -> Option<Ty> {
        Some(self.ty(node.types().next()?))
    }

    fn inner(&mut self, node: Node<'_>) -> Ty {
        self.type_in(node).unwrap_or(Ty::UNKNOWN)
    }

    pub(crate) fn ty(&mut self, node: Node<'_>) -> Ty {
        let mutability =
            || if node.has(T![mut]) { Mutability::Mutable } else { Mutability::Shared };
        grow_stack(|| match node.kind() {
            K::PATH_TYPE => node.child(K::PATH).map_or(Ty::UNKNOWN, |path| self.path_type(path)),
            K::REF_TYPE => Ty::new(TyKind::Ref(mutability(), self.inner(node))),
            K::PTR_TYPE => Ty::new(TyKind::Ptr(mutability(), self.inner(node))),
            K::ARRAY_TYPE => {
                self.note_constant(node.child(K::CONST_ARG));
                Ty::new(TyKind::Array(self.inner(node)))
            }
            K::SLICE_TYPE => Ty::new(TyKind::Slice(self.inner(node))),
            K::TUPLE_TYPE => {
                Ty::new(TyKind::Tuple(node.types().map(|item| self.ty(item)).collect()))
            }
            K::PAREN_TYPE | K::FOR_TYPE => self.inner(node),
            K::NEVER_TYPE => Ty::NEVER,
            K::INFER_TYPE => self.left_out(),
            K::FN_PTR_TYPE => {
                let params = node
                    .child(K::PARAM_LIST)
                    .into_iter()
                    .flat_map(|list| list.children_of_kind(K::PARAM));
                // `unsafe` and the ABI are left out.
                self.is_inexact = true;
                let mut list: Vec<Ty> = params.map(|param| self.inner(param)).collect();
                list.push(self.result_type(node));
                Ty::new(TyKind::FnPtr(Tys::new(&list)))
            }
            K::DYN_TRAIT_TYPE => Ty::new(TyKind::Dyn(self.bound_list(node, Ty::UNKNOWN))),
            K::IMPL_TRAIT_TYPE => self.impl_trait_type(node),
            K::MACRO_TYPE => self.macro_type(node).unwrap_or(Ty::UNKNOWN),
            _ => Ty::UNKNOWN,
        })
    }

    pub(crate) fn result_type(&mut self, node: Node<'_>) -> Ty {
        node.child(K::RET_TYPE).map_or(Ty::UNIT, |result| self.inner(result))
    }

    /// A constant is left out of its type, which only loses nothing if it is a parameter.
    fn note_constant(&mut self, written: Option<Node<'_>>) {
        let params = &item(self.db, self.owner).generics;
        let is_parameter = |name: Symbol| params.iter().any(|it| it.is_const && it.name == name);
        self.is_inexact |=
            !matches!(written.map(Node::tokens), Some([name]) if is_parameter(name.text));
    }

    fn left_out(&self) -> Ty {
        if self.in_body { hole() } else { Ty::UNKNOWN }
    }

    fn impl_trait_type(&mut self, node: Node<'_>) -> Ty {
        match self.impl_trait {
            ImplTrait::Unknown => self.left_out(),
            ImplTrait::Parameter(name) => {
                let ty = Ty::new(TyKind::Param(self.generics.len() as u32));
                // The space keeps it from being found as a type's name.
                self.generics.push(Symbol::new(&format!(" {name}")));
                self.add_bounds(node, ty);
                ty
            }
            ImplTrait::Opaque => {
                let index = self.opaques.len();
                let ty = Ty::new(TyKind::Opaque(
                    self.owner,
                    index as u32,
                    identity_args(self.generics.len()),
                ));
                self.opaques.push(Bounds::EMPTY);
                self.opaques[index] = self.bound_list(node, ty);
                ty
            }
        }
    }

    fn macro_type(&mut self, node: Node<'_>) -> Option<Ty> {
        self.macro_budget = self.macro_budget.checked_sub(1)?;
        let (path, rest) = SimplePath::parse(node.tokens());
        let def = resolve_macro(self.db, self.owner, self.scope, &path)?;
        let stamp = Stamp { pos: 0, krate: def.krate(self.db), hygiene: &mut |_| Hygiene::WRITTEN };
        let tokens = macro_rules(self.db, def)
            .expand(rest.get(2..rest.len().checked_sub(1)?)?, stamp)
            .ok()?;
        let tree =
            Tree::parse(tokens, Entry::Type).filter(|tree| tree.root().tokens().len() < 10_000)?;
        Some(self.ty(tree.root()))
    }

    pub(crate) fn path_type(&mut self, path: Node<'_>) -> Ty {
        let segments = PathSegments::new(path);
        self.segments_type(&segments, segments.nodes.len())
    }

    /// The type that the first `count` segments name.
    pub(crate) fn segments_type(&mut self, path: &PathSegments<'_>, count: usize) -> Ty {
        let names = &path.names.segments[..count];
        let (mut ty, mut used) = match (path.qualified, self.local_type(&path.names)) {
            (Some(anchor), _) => match (self.qualified(anchor), names.first()) {
                ((_, Some(predicate)), Some(&name)) => {
                    (self.assoc_of(predicate, name).unwrap_or(Ty::UNKNOWN), 1)
                }
                ((ty, _), _) => (ty, 0),
            },
            (None, Some(ty)) => (ty, 1),
            (None, None) => {
                let prefix = SimplePath { anchor: path.names.anchor, segments: names.into() };
                match Resolver::new(self.db).prefix(self.scope, &prefix, Namespace::Types) {
                    Some((Meaning::Primitive(ty), used)) => (ty, used),
                    Some((Meaning::Def(def), used @ 1..)) => {
                        (self.item_type(def, path.nodes[used - 1]), used)
                    }
                    _ => return Ty::UNKNOWN,
                }
            }
        };
        while let Some(&name) = names.get(used) {
            ty = self.assoc_type(ty, name);
            used += 1;
        }
        ty
    }

    /// `Self` or a type parameter, if the path starts with one.
    pub(crate) fn local_type(&self, path: &SimplePath) -> Option<Ty> {
        let first = *path.segments.first().filter(|_| path.anchor == Anchor::Relative)?;
        if first == sym::self_type {
            return Some(self.self_ty.unwrap_or(Ty::UNKNOWN));
        }
        let index = self.generics.iter().rposition(|&name| name == first)?;
        let is_shadowed = self.in_body && self.is_block_item(first, Namespace::Types);
        (!is_shadowed).then(|| Ty::new(TyKind::Param(index as u32)))
    }

    /// Whether a block that is open in the body declares the name, which hides a generic parameter.
    pub(crate) fn is_block_item(&self, name: Symbol, namespace: Namespace) -> bool {
        let db = self.db;
        let outside = scope_around(db, self.owner);
        let scopes =
            std::iter::successors(Some(self.scope), |&inner| Some(scope_around(db, inner)));
        let is_inside = |scope: &Def| *scope != outside && scope.kind(db) != DefKind::Module;
        scopes.take_while(is_inside).any(|scope| is_declared_in(db, scope, name, namespace))
    }

    /// The type and the trait of `<T as Trait>`.
    pub(crate) fn qualified(&mut self, anchor: Node<'_>) -> (Ty, Option<Predicate>) {
        let mut types = anchor.types();
        let ty = types.next().map_or(Ty::UNKNOWN, |ty| self.ty(ty));
        let Some(written) = types.next() else { return (ty, None) };
        let Some((trait_, segment)) = self.trait_path(written) else { return (Ty::UNKNOWN, None) };
        // Here a bare trait takes its defaults, as it does in a header.
        let may_hold_holes = self.in_body && segment.child(K::GENERIC_ARG_LIST).is_some();
        let in_body = std::mem::replace(&mut self.in_body, may_hold_holes);
        let args = self.arguments(trait_, segment, &[ty]);
        self.in_body = in_body;
        (ty, Some(Predicate::new(trait_, &args)))
    }

    pub(crate) fn item_type(&mut self, def: Def, segment: Node<'_>) -> Ty {
        match def.kind(self.db) {
            DefKind::Struct | DefKind::Enum => {
                Ty::new(TyKind::Adt(def, Tys::new(&self.arguments(def, segment, &[]))))
            }
            DefKind::TypeAlias => {
                let alias = signature(self.db, def);
                self.is_inexact |= alias.is_inexact;
                bounded(substitute(alias.result, &self.arguments(def, segment, &[])))
            }
            DefKind::Variant => {
                container(self.db, def).map_or(Ty::UNKNOWN, |enum_| self.item_type(enum_, segment))
            }
            // A trait object without `dyn`.
            DefKind::Trait => {
                let mut found = Vec::new();
                self.bound_on(def, segment, Ty::UNKNOWN, &mut found);
                Ty::new(TyKind::Dyn(found.iter().map(|predicate| predicate.bound).collect()))
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// `inherited`, then an argument for each of the item's own type parameters.
    pub(crate) fn arguments(
        &mut self,
        def: Def,
        segment: Node<'_>,
        inherited: &[Ty],
    ) -> SmallVec<[Ty; 4]> {
        let mut args = SmallVec::from_slice(inherited);
        let params = &item(self.db, def).generics;
        if params.is_empty() {
            return args;
        }
        let list = segment.child(K::GENERIC_ARG_LIST);
        let mut written = list
            .iter()
            .flat_map(|list| list.children())
            .filter(|arg| matches!(arg.kind(), K::TYPE_ARG | K::CONST_ARG));
        // A body may leave out all arguments, unless all have defaults that stand for them.
        let are_all_optional = params[0].has_default && def.kind(self.db) != DefKind::Trait;
        let takes_defaults = !self.in_body || list.is_some() || are_all_optional;
        for param in params {
            let given = written.next();
            if param.is_const {
                self.note_constant(given);
                continue;
            }
            args.push(match given {
                Some(arg) => self.inner(arg),
                None if param.has_default && takes_defaults => {
                    let default = generic_defaults(self.db, def).get(args.len()).copied();
                    substitute(default.unwrap_or(Ty::UNKNOWN), &args)
                }
                None => self.left_out(),
            });
        }
        args
    }

    /// The type at the start of an expression's path. In `Router::new()` the compiler infers even
    /// the arguments that have defaults.
    pub(crate) fn inferred_type(&mut self, def: Def, segment: Node<'_>) -> Ty {
        let ty = self.item_type(def, segment);
        let is_bare = segment.child(K::GENERIC_ARG_LIST).is_none();
        match ty.kind() {
            TyKind::Adt(adt, args) if is_bare && def.kind(self.db) != DefKind::TypeAlias => {
                Ty::new(TyKind::Adt(adt, args.iter().map(|_| hole()).collect()))
            }
            _ => ty,
        }
    }

    /// `ty::name`, through the bounds in scope.
    fn assoc_type(&mut self, ty: Ty, name: Symbol) -> Ty {
        // Written bounds come first: in `impl<I: Iterator> IntoIterator for I`, `I::Item` is the
        // iterator's.
        let mut bounds: SmallVec<[Predicate; 4]> = self
            .predicates
            .iter()
            .chain(&self.own_trait)
            .filter(|predicate| predicate.ty == ty)
            .copied()
            .collect();
        if let TyKind::Assoc(trait_, outer, args) = ty.kind()
            && let Some(declaration) =
                type_member(self.db, trait_, outer).filter(|&declaration| declaration != self.owner)
        {
            let declared = signature(self.db, declaration)
                .predicates
                .iter()
                .map(|predicate| predicate.substitute(&args));
            bounds.extend(declared.filter(|predicate| predicate.ty == ty));
        }
        let found = bounds.into_iter().find_map(|predicate| self.assoc_of(predicate, name));
        self.missed_bound |= found.is_none();
        found.unwrap_or(Ty::UNKNOWN)
    }

    fn assoc_of(&self, predicate: Predicate, name: Symbol) -> Option<Ty> {
        // The supertraits of a trait are not known while its own header is being lowered.
        if predicate.bound.trait_ == self.owner && type_member(self.db, self.owner, name).is_none()
        {
            return None;
        }
        let declaring = declaring_trait(self.db, predicate, name)?;
        Some(Ty::new(TyKind::Assoc(declaring.bound.trait_, name, declaring.trait_args())))
    }

    /// Adds `ty: ..` for the bounds listed in `node`.
    pub(crate) fn add_bounds(&mut self, node: Node<'_>, ty: Ty) {
        let mut listed =
            node.child(K::TYPE_BOUND_LIST).into_iter().flat_map(|list| list.children());
        if let TyKind::Param(index @ ..64) = ty.kind()
            && listed.any(|bound| bound.has(T![?]))
        {
            self.maybe_unsized |= 1 << index;
        }
        for bound in bound_nodes(node) {
            let mut found = Vec::new();
            self.is_inexact |= self.bound(bound, ty, &mut found).is_none();
            for predicate in found {
                if !self.predicates.contains(&predicate) {
                    self.predicates.push(predicate);
                }
            }
        }
    }

    fn bound_list(&mut self, node: Node<'_>, ty: Ty) -> Bounds {
        let mut found = Vec::new();
        let mut is_complete = true;
        for bound in bound_nodes(node) {
            is_complete &= self.bound(bound, ty, &mut found).is_some();
        }
        // A trait that cannot be seen still makes this something other than `dyn Send`.
        let unseen = Bound { trait_: self.known.root, args: Tys::EMPTY, assoc: None };
        let own =
            found.iter().filter(|predicate| predicate.ty == ty).map(|predicate| predicate.bound);
        own.chain((!is_complete).then_some(unseen)).collect()
    }

    fn bound(&mut self, mut node: Node<'_>, ty: Ty, found: &mut Vec<Predicate>) -> Option<()> {
        while node.kind() != K::PATH_TYPE {
            node = node.types().next()?;
        }
        let (trait_, segment) = self.trait_path(node)?;
        if !self.known.is_marker(trait_) {
            self.bound_on(trait_, segment, ty, found);
        } else if self.known.name(trait_) != sym::Sized && ty != Ty::UNKNOWN {
            match ty.kind() {
                TyKind::Param(index @ ..64) => self.auto_bounded |= 1 << index,
                _ => self.is_inexact = true,
            }
        }
        Some(())
    }

    fn trait_path<'t>(&mut self, node: Node<'t>) -> Option<(Def, Node<'t>)> {
        let path = PathSegments::new(node.child(K::PATH)?);
        match Resolver::new(self.db).prefix(self.scope, &path.names, Namespace::Types)? {
            (Meaning::Def(def), _) if def.kind(self.db) == DefKind::Trait => {
                Some((def, *path.nodes.last()?))
            }
            _ => None,
        }
    }

    /// `ty: Trait<..>` for the path type in `node`, and the path's last segment.
    pub(crate) fn trait_ref<'t>(
        &mut self,
        node: Node<'t>,
        ty: Ty,
    ) -> Option<(Predicate, Node<'t>)> {
        let (trait_, segment) = self.trait_path(node)?;
        Some((Predicate::new(trait_, &self.arguments(trait_, segment, &[ty])), segment))
    }

    fn bound_on(&mut self, trait_: Def, segment: Node<'_>, ty: Ty, found: &mut Vec<Predicate>) {
        if let Some(list) = segment.child(K::PARENTHESIZED_ARG_LIST) {
            let params =
                Ty::new(TyKind::Tuple(list.children().map(|arg| self.inner(arg)).collect()));
            let result = self.result_type(segment);
            // An async closure is a closure whose future is ready: its effects count at the call.
            let (trait_, result) = match self.known.name(trait_) {
                sym::AsyncFn | sym::AsyncFnMut | sym::AsyncFnOnce => {
                    (self.known.get(sym::FnMut), self.known.ty(sym::Ready, &[result]))
                }
                _ => (trait_, result),
            };
            let output = Bound {
                trait_: self.known.get(sym::FnOnce),
                args: Tys::new(&[params]),
                assoc: Some((sym::Output, result)),
            };
            return found
                .extend([Predicate::new(trait_, &[ty, params]), Predicate { ty, bound: output }]);
        }
        let in_body = std::mem::replace(&mut self.in_body, false);
        let predicate = Predicate::new(trait_, &self.arguments(trait_, segment, &[ty]));
        self.in_body = in_body;
        found.push(predicate);
        for binding in segment
            .child(K::GENERIC_ARG_LIST)
            .iter()
            .flat_map(|list| list.children_of_kind(K::ASSOC_TYPE_ARG))
        {
            let name = binding.first().text;
            let Some(assoc) = self.assoc_of(predicate, name) else { continue };
            if let (Some(value), TyKind::Assoc(declaring, _, args)) =
                (self.type_in(binding), assoc.kind())
            {
                let bound = Predicate::new(declaring, &args).bound;
                found.push(Predicate { ty, bound: Bound { assoc: Some((name, value)), ..bound } });
            }
            bound_nodes(binding).for_each(|bound| _ = self.bound(bound, assoc, found));
        }
    }
}

/// The types among the bounds of `node`, leaving out lifetimes and `?Sized`.
fn bound_nodes(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let bounds = node.child(K::TYPE_BOUND_LIST).into_iter().flat_map(|list| list.children());
    bounds.filter(|bound| !bound.has(T![?])).filter_map(|bound| bound.types().next())
}
