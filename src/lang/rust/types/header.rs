//! The generics, bounds, parameters and result of an item, lowered from its header.

use super::{ImplTrait, Predicate, TyLowering, identity_args, known};
use crate::base::intern::interned_list;
use crate::base::{Db, Def, DefKind, Symbol, sym};
use crate::ir::{Bounds, Mutability, Ty, TyKind, Tys};
use crate::lang::rust::items::{cfg_flags, impl_or_trait, item};
use crate::lang::rust::names::{AppliedMacro, applied_macros, type_member};
use crate::lang::rust::syntax::{Entry, ItemKind, Node, SyntaxKind as K, T, Token, Tree};

interned_list!(Symbols, Symbol, SYMBOL_LISTS);
interned_list!(Predicates, Predicate, PREDICATE_LISTS);
interned_list!(Opaques, Bounds, OPAQUE_LISTS);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    /// Its type parameters: first those of the `impl` or trait around it, where a trait's first is
    /// `Self`, then its own, then one for each `impl Trait` parameter.
    pub(crate) generics: Symbols,
    pub(crate) inherited: u32,
    /// Its own and the inherited ones. A trait counts itself.
    pub(crate) predicates: Predicates,
    /// Of a function, its parameters. Of a trait or its `impl`, the trait's arguments from `Self`
    /// on.
    pub(crate) params: Tys,
    pub(crate) param_names: Symbols,
    /// What a function returns, the type of a constant or an alias, or the implementing type.
    pub(crate) result: Ty,
    pub(crate) trait_: Option<Def>,
    /// The bounds of each `impl Trait` in the result.
    pub(crate) opaques: Opaques,
    pub(crate) has_self: bool,
    /// A call gives `Ready<result>`.
    pub(crate) is_async: bool,
    /// The result is written with a lifetime, which its type does not show.
    pub(crate) result_has_lifetime: bool,
    /// The result is written with a `&'static`.
    pub(crate) result_is_static: bool,
    /// A bit for each type parameter that is `?Sized`.
    pub(super) maybe_unsized: u64,
    /// A bit for each that must be `Send`, `Sync`, `Unpin` or safe to unwind.
    pub(super) auto_bounded: u64,
    /// It asks for something else that types and predicates leave out: a constant, or an unseen
    /// trait.
    pub(super) is_inexact: bool,
}

impl Signature {
    fn unknown() -> Signature {
        Signature {
            generics: Symbols::EMPTY,
            inherited: 0,
            predicates: Predicates::EMPTY,
            params: Tys::EMPTY,
            param_names: Symbols::EMPTY,
            result: Ty::UNKNOWN,
            trait_: None,
            opaques: Opaques::EMPTY,
            has_self: false,
            is_async: false,
            result_has_lifetime: false,
            result_is_static: false,
            maybe_unsized: 0,
            auto_bounded: 0,
            is_inexact: false,
        }
    }

    /// For a trait or an `impl` of one: `Self: Trait<..>`.
    pub(crate) fn trait_ref(&self) -> Option<Predicate> {
        Some(Predicate::new(self.trait_?, &self.params))
    }

    /// The type of a call.
    pub(crate) fn call_result(&self, db: &dyn Db) -> Ty {
        if self.is_async { known(db).ty(sym::Ready, &[self.result]) } else { self.result }
    }
}

#[salsa::tracked(cycle_result = cyclic_signature)]
pub(crate) fn signature(db: &dyn Db, def: Def) -> Signature {
    with_header(db, def, |node| {
        let mut lowering = TyLowering::for_header(db, def);
        let mut signature = Signature::unknown();
        let own = item(db, def).generics.iter().filter(|param| !param.is_const).count();
        signature.inherited = (lowering.generics.len() - own) as u32;
        match node.kind() {
            K::TRAIT => lower_trait_subject(&mut lowering, def),
            K::IMPL => lower_impl_subject(db, &mut lowering, node, def),
            _ => {}
        }
        lower_bounds(db, &mut lowering, node, def);
        match node.kind() {
            K::FN => lower_function(db, &mut lowering, node, def, &mut signature),
            K::TRAIT | K::IMPL | K::STRUCT | K::ENUM | K::UNION => {
                signature.result = lowering.self_ty.unwrap_or(Ty::UNKNOWN);
                signature.trait_ = lowering.own_trait.map(|own| own.bound.trait_);
                signature.params = lowering.own_trait.map_or(Tys::EMPTY, Predicate::trait_args);
            }
            _ => signature.result = lowering.type_in(node).unwrap_or(Ty::UNKNOWN),
        }
        let TyLowering {
            generics,
            predicates,
            opaques,
            maybe_unsized,
            auto_bounded,
            is_inexact,
            ..
        } = lowering;
        Signature {
            generics: Symbols::new(&generics),
            predicates: Predicates::new(&predicates),
            opaques: Opaques::new(&opaques),
            maybe_unsized,
            auto_bounded,
            is_inexact,
            ..signature
        }
    })
    .unwrap_or_else(Signature::unknown)
}

/// Inside a trait, `Self` is the first type parameter, may be unsized, and has the trait.
fn lower_trait_subject(lowering: &mut TyLowering<'_>, trait_: Def) {
    let own = Predicate::new(trait_, &identity_args(lowering.generics.len()));
    lowering.predicates.push(own);
    lowering.maybe_unsized = 1;
    lowering.self_ty = Some(own.ty);
    lowering.own_trait = Some(own);
}

/// The type and the trait of an `impl`.
fn lower_impl_subject(db: &dyn Db, lowering: &mut TyLowering<'_>, node: Node<'_>, def: Def) {
    let mut types = node.types();
    let trait_ = if node.has(T![for]) { types.next() } else { None };
    let self_ty = types.next();
    // The header may name `T::Item`, and the bounds may name `Self`.
    for _ in 0..2 {
        lowering.missed_bound = false;
        let ty = self_ty.map_or(Ty::UNKNOWN, |ty| lowering.ty(ty));
        lowering.self_ty = Some(ty);
        lowering.own_trait = trait_.and_then(|trait_| Some(lowering.trait_ref(trait_, ty)?.0));
        if !lowering.missed_bound {
            break;
        }
        lower_bounds(db, lowering, node, def);
    }
}

fn cyclic_signature(db: &dyn Db, _: salsa::Id, def: Def) -> Signature {
    Signature { generics: Symbols::new(&generic_names(db, def)), ..Signature::unknown() }
}

/// Parses an item's header, closed so that it stands alone.
pub(super) fn with_header<R>(db: &dyn Db, def: Def, read: impl FnOnce(Node<'_>) -> R) -> Option<R> {
    let item = item(db, def);
    let mut tokens = item.header.unpack();
    let ending: &[K] = match item.kind {
        ItemKind::Trait | ItemKind::Impl { .. } => &[T!['{'], T!['}']],
        ItemKind::Function { .. } | ItemKind::Const | ItemKind::Static { .. } if item.has_body => {
            &[T![;]]
        }
        _ => &[],
    };
    tokens.extend(ending.iter().map(|&kind| Token::new(kind, sym::empty, 0)));
    // Only an `extern` block may say `safe`.
    if tokens.first()?.text == sym::safe {
        tokens.remove(0);
    }
    let tree = Tree::parse(tokens, Entry::MacroItems)?;
    tree.root().children().next().map(read)
}

pub(super) fn generic_names(db: &dyn Db, def: Def) -> Vec<Symbol> {
    let mut names = impl_or_trait(db, def).map_or_else(Vec::new, |outer| generic_names(db, outer));
    if def.kind(db) == DefKind::Trait {
        names.push(sym::self_type);
    }
    names.extend(
        item(db, def).generics.iter().filter(|param| !param.is_const).map(|param| param.name),
    );
    names
}

/// By the parameter's index, its default.
#[salsa::tracked(returns(deref), cycle_result = no_defaults)]
pub(super) fn generic_defaults(db: &dyn Db, def: Def) -> Vec<Ty> {
    let lower = |node: Node<'_>| {
        let mut lowering = TyLowering::for_header(db, def);
        let is_trait = def.kind(db) == DefKind::Trait;
        if is_trait {
            lowering.self_ty = Some(Ty::new(TyKind::Param(0)));
        }
        let own = type_params(node).map(|param| lowering.type_in(param).unwrap_or(Ty::UNKNOWN));
        is_trait.then_some(Ty::UNKNOWN).into_iter().chain(own).collect()
    };
    with_header(db, def, lower).unwrap_or_default()
}

fn no_defaults(_: &dyn Db, _: salsa::Id, _: Def) -> Vec<Ty> {
    Vec::new()
}

fn type_params(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.child(K::GENERIC_PARAM_LIST)
        .into_iter()
        .flat_map(|list| list.children_of_kind(K::TYPE_PARAM))
}

/// A bound may name `T::Item` before the bound that declares `Item`, so they are lowered until none
/// is missed.
fn lower_bounds(db: &dyn Db, lowering: &mut TyLowering<'_>, node: Node<'_>, def: Def) {
    let given = lowering.predicates.len();
    let mut earlier = 0;
    for _ in 0..3 {
        lowering.missed_bound = false;
        match (node.kind(), lowering.own_trait) {
            (K::TRAIT, Some(own)) => lowering.add_bounds(node, own.ty),
            (K::TYPE_ALIAS, Some(own)) => {
                lowering.add_bounds(
                    node,
                    Ty::new(TyKind::Assoc(own.bound.trait_, def.name(db), own.trait_args())),
                );
            }
            _ => {}
        }
        for param in type_params(node) {
            let name = param.child(K::NAME).map(|name| name.first().text);
            if let Some(index) = lowering.generics.iter().rposition(|&known| Some(known) == name) {
                lowering.add_bounds(param, Ty::new(TyKind::Param(index as u32)));
            }
        }
        for clause in node.child(K::WHERE_CLAUSE).iter().flat_map(|clauses| clauses.children()) {
            if let Some(ty) = lowering.type_in(clause) {
                lowering.add_bounds(clause, ty);
            }
        }
        if !lowering.missed_bound {
            break;
        }
        earlier = lowering.predicates.len();
    }
    if !lowering.missed_bound {
        // What an earlier round could not name has since been lowered again.
        let is_superseded = |index: usize, predicate: &Predicate| {
            (given..earlier).contains(&index) && predicate.any(Ty::has_unknown)
        };
        let all = std::mem::take(&mut lowering.predicates).into_iter().enumerate();
        let current = all.filter(|(index, predicate)| !is_superseded(*index, predicate));
        lowering.predicates = current.map(|(_, predicate)| predicate).collect();
    }
}

fn lower_function(
    db: &dyn Db,
    lowering: &mut TyLowering<'_>,
    node: Node<'_>,
    def: Def,
    signature: &mut Signature,
) {
    let mut params = Vec::new();
    let mut names = Vec::new();
    let listed = node.child(K::PARAM_LIST).into_iter().flat_map(|list| list.children());
    for param in listed.filter(|param| param.is_enabled(cfg_flags(db, def)) && !param.has(T![.])) {
        let name = match param.kind() {
            K::SELF_PARAM => sym::self_value,
            K::PARAM => param
                .child(K::IDENT_PAT)
                .and_then(|pattern| pattern.child(K::NAME))
                .map_or(sym::underscore, |name| name.first().text),
            _ => continue,
        };
        signature.has_self |= param.kind() == K::SELF_PARAM;
        lowering.impl_trait = ImplTrait::Parameter(name);
        let self_ty =
            lowering.self_ty.filter(|_| param.kind() == K::SELF_PARAM).unwrap_or(Ty::UNKNOWN);
        params.push(lowering.type_in(param).unwrap_or_else(|| {
            match (param.has(T![&]), param.has(T![mut])) {
                (true, true) => Ty::new(TyKind::Ref(Mutability::Mutable, self_ty)),
                (true, false) => Ty::new(TyKind::Ref(Mutability::Shared, self_ty)),
                (false, _) => self_ty,
            }
        }));
        names.push(name);
    }
    lowering.impl_trait = ImplTrait::Opaque;
    signature.result = lowering.result_type(node);
    signature.params = Tys::new(&params);
    signature.param_names = Symbols::new(&names);
    // `#[tokio::main]` makes a plain function of an `async` one.
    let blocks = |applied| match applied {
        AppliedMacro::Modelled(model, _) => item(db, model).attrs.has(sym::blocks),
        _ => false,
    };
    signature.is_async = node.has(T![async]) && !applied_macros(db, def).into_iter().any(blocks);
    let result = node.child(K::RET_TYPE).map_or(&[][..], |result| result.tokens());
    signature.result_is_static =
        result.windows(2).any(|pair| pair[0].kind == T![&] && pair[1].text == sym::static_lifetime);
    signature.result_has_lifetime = result
        .iter()
        .any(|token| token.kind == K::LIFETIME_IDENT && token.text != sym::static_lifetime);
}

/// Generic supertraits can double at each level.
const MAX_SUPERTRAITS: usize = 256;

/// All that `Self: Trait` implies about `Self`, in the trait's own parameters, leaving out the
/// trait itself.
#[salsa::tracked(returns(deref), cycle_result = no_supertraits)]
pub(crate) fn supertraits(db: &dyn Db, trait_: Def) -> Vec<Predicate> {
    let mut found: Vec<Predicate> = Vec::new();
    let own = signature(db, trait_);
    let is_supertrait = |it: &&Predicate| it.ty == own.result && it.bound.trait_ != trait_;
    for &direct in own.predicates.iter().filter(is_supertrait) {
        let args = direct.trait_args();
        let indirect = crate::base::grow_stack(|| supertraits(db, direct.bound.trait_));
        let inherited = indirect.iter().map(|inherited| inherited.substitute(&args));
        for predicate in std::iter::once(direct).chain(inherited) {
            if !found.contains(&predicate) && found.len() < MAX_SUPERTRAITS {
                found.push(predicate);
            }
        }
    }
    found
}

fn no_supertraits(_: &dyn Db, _: salsa::Id, _: Def) -> Vec<Predicate> {
    Vec::new()
}

/// The bound itself, or the supertrait of it, that declares the associated type `name`.
pub(crate) fn declaring_trait(
    db: &dyn Db,
    predicate: Predicate,
    name: Symbol,
) -> Option<Predicate> {
    let declares = |candidate: &Predicate| type_member(db, candidate.bound.trait_, name).is_some();
    if declares(&predicate) {
        return Some(predicate);
    }
    let declaring = supertraits(db, predicate.bound.trait_).iter().copied().find(declares)?;
    Some(declaring.substitute(&predicate.trait_args()))
}
