//! What a path in an expression or a pattern refers to, as far as that can be told without types.

use super::*;
use crate::base::DefKind;
use crate::ir::TyKind;
use crate::lang::rust::items::item;
use crate::lang::rust::names::{Meaning, Namespace, Resolver, primitive, value_member};
use crate::lang::rust::syntax::{Node, spell};
use crate::lang::rust::types::{PathSegments, Predicate, hole, supertraits};

impl BodyBuilder<'_> {
    pub(super) fn path_expr(&mut self, node: Node<'_>) -> ExprId {
        if let [name] = node.tokens()
            && let Some(binding) = self.variable(*name)
        {
            return self.use_variable(binding, name.pos);
        }
        if let [name] = node.tokens()
            && let Some(ty) = self.const_parameter(name.text)
        {
            return self.add(Expr::Literal(Literal::Opaque(name.text), Some(ty)), name.pos);
        }
        let Some(path) = node.child(K::PATH) else { return self.expr_in(node) };
        let segments = PathSegments::new(path);
        let name = segments
            .nodes
            .last()
            .map_or(node.last(), |last| last.child(K::NAME_REF).unwrap_or(*last).first());
        let resolved = self.value_path(&segments);
        // A macro that defines macros can hand a name on in ways that its stamps do not follow.
        if let (None, [name]) = (resolved, path.tokens())
            && !self.types.is_block_item(name.text, Namespace::Values)
            && let Some(&(_, _, binding)) =
                self.variables.iter().rfind(|(text, ..)| *text == name.text)
        {
            return self.use_variable(binding, name.pos);
        }
        let unresolved = || ValuePath::Unresolved {
            name: Symbol::new(&spell(path.tokens())),
            in_unsafe: self.in_unsafe,
        };
        self.add(Expr::Path(resolved.unwrap_or_else(unresolved)), name.pos)
    }

    /// The type of the `const` parameter with this name.
    fn const_parameter(&self, name: Symbol) -> Option<Ty> {
        let param = self.const_parameters.iter().find(|param| param.name == name)?;
        if self.types.is_block_item(name, Namespace::Values) {
            return None;
        }
        Some(primitive(param.type_name).unwrap_or(Ty::UNKNOWN))
    }

    /// The types in the `::<..>` of a segment or a method call.
    pub(super) fn turbofish(&mut self, node: Node<'_>) -> Tys {
        let Some(list) = node.child(K::GENERIC_ARG_LIST) else { return Tys::EMPTY };
        let args = list.children().filter(|arg| matches!(arg.kind(), K::TYPE_ARG | K::CONST_ARG));
        args.map(|arg| self.types.type_in(arg).unwrap_or(Ty::UNKNOWN)).collect()
    }

    pub(super) fn value_path(&mut self, path: &PathSegments<'_>) -> Option<ValuePath> {
        let db = self.db;
        let count = path.nodes.len();
        let (&last, &name) = path.nodes.last().zip(path.names.segments.last())?;
        let mut owner = None;
        if let Some(anchor) = path.qualified {
            if let ((_, Some(predicate)), 1) = (self.types.qualified(anchor), count) {
                return self.trait_member(predicate, name, last);
            }
        } else if let Some(ty) = self.types.local_type(&path.names) {
            if count == 1 {
                return Some(ValuePath::Struct(ty));
            }
        } else {
            match Resolver::new(db).prefix(self.types.scope, &path.names, Namespace::Values)? {
                (Meaning::Def(def), used) if used == count => {
                    return Some(self.item_value(def, last));
                }
                (Meaning::Def(def), used)
                    if used + 1 == count && def.kind(db) == DefKind::Trait =>
                {
                    let args = self.types.arguments(def, path.nodes[used - 1], &[hole()]);
                    if let Some(member) = self.trait_member(Predicate::new(def, &args), name, last)
                    {
                        return Some(member);
                    }
                }
                (Meaning::Def(def), used)
                    if used + 1 == count
                        && matches!(def.kind(db), DefKind::Struct | DefKind::Enum) =>
                {
                    owner = Some(self.types.inferred_type(def, path.nodes[used - 1]));
                }
                (Meaning::Open(module), _) => return Some(ValuePath::Open(module, name)),
                (Meaning::Unknown(_), _) => return None,
                _ => {}
            }
        }
        let ty = owner.unwrap_or_else(|| self.types.segments_type(path, count - 1));
        (ty != Ty::UNKNOWN).then(|| ValuePath::Member {
            ty,
            name,
            generics: self.turbofish(last),
            scope: self.types.scope,
        })
    }

    fn item_value(&mut self, def: Def, segment: Node<'_>) -> ValuePath {
        match def.kind(self.db) {
            DefKind::Struct => ValuePath::Struct(self.types.inferred_type(def, segment)),
            DefKind::Variant => {
                let ty = self.types.inferred_type(def, segment);
                let name = def.name(self.db);
                ValuePath::Member { ty, name, generics: Tys::EMPTY, scope: self.types.scope }
            }
            _ => ValuePath::Item(def, Tys::new(&self.types.arguments(def, segment, &[]))),
        }
    }

    fn trait_member(
        &mut self,
        predicate: Predicate,
        name: Symbol,
        segment: Node<'_>,
    ) -> Option<ValuePath> {
        let inherited = supertraits(self.db, predicate.bound.trait_)
            .iter()
            .map(|outer| outer.substitute(&predicate.trait_args()));
        let (member, declaring) =
            std::iter::once(predicate).chain(inherited).find_map(|candidate| {
                Some((value_member(self.db, candidate.bound.trait_, name)?, candidate))
            })?;
        Some(ValuePath::Item(
            member,
            Tys::new(&self.types.arguments(member, segment, &declaring.trait_args())),
        ))
    }

    /// The struct or variant that the path in a struct expression or pattern names.
    pub(super) fn constructor_in(&mut self, node: Node<'_>) -> Constructor {
        let unknown = Constructor { ty: Ty::UNKNOWN, variant: None };
        let Some(path) = node.child(K::PATH).map(PathSegments::new) else { return unknown };
        let (count, Some(&name)) = (path.nodes.len(), path.names.segments.last()) else {
            return unknown;
        };
        let is_local = path.qualified.is_some() || self.types.local_type(&path.names).is_some();
        let found = if is_local {
            None
        } else {
            Resolver::new(self.db).prefix(self.types.scope, &path.names, Namespace::Types)
        };
        if let Some((Meaning::Def(def), used)) = found
            && used == count
        {
            let variant = (def.kind(self.db) == DefKind::Variant).then(|| def.name(self.db));
            return Constructor {
                ty: self.types.inferred_type(def, path.nodes[count - 1]),
                variant,
            };
        }
        if count > 1 || path.qualified.is_some() {
            let ty = self.types.segments_type(&path, count - 1);
            let has_variant = |def: Def| {
                crate::lang::rust::types::adt(self.db, def).variant(Some(name)).is_some()
            };
            if matches!(ty.kind(), TyKind::Adt(def, _) if has_variant(def)) {
                return Constructor { ty, variant: Some(name) };
            }
        }
        Constructor { ty: self.types.segments_type(&path, count), variant: None }
    }

    /// Whether a lone name in a pattern is a constant, a unit struct or a variant, and not a new
    /// variable.
    pub(super) fn names_a_value(&self, name: Symbol) -> Option<Meaning> {
        let path = crate::lang::rust::names::SimplePath {
            segments: [name].into_iter().collect(),
            ..Default::default()
        };
        match Resolver::new(self.db).prefix(self.types.scope, &path, Namespace::Values)?.0 {
            Meaning::Def(def)
                if matches!(
                    item(self.db, def).kind,
                    crate::lang::rust::syntax::ItemKind::Function { .. }
                ) =>
            {
                None
            }
            Meaning::Open(_) if name.as_str().contains(char::is_lowercase) => None,
            meaning => Some(meaning),
        }
    }
}
