//! The variants and fields of structs, enums and unions.

use super::header::with_header;
use super::{TyLowering, has_impl, known, substitute};
use crate::base::{Db, Def, Symbol, sym};
use crate::ir::{Ty, Tys};
use crate::lang::rust::items::{cfg_flags, placed_items};
use crate::lang::rust::syntax::{ItemKind, Node, SyntaxKind as K, Visibility};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Adt {
    /// A struct has one, without a name.
    pub(crate) variants: Box<[Variant]>,
    pub(crate) is_enum: bool,
    pub(crate) is_union: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) name: Option<Symbol>,
    pub(crate) fields: Box<[Field]>,
    /// Its name is a function that takes the fields.
    pub(crate) is_tuple: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) name: Symbol,
    /// In the type's own parameters.
    pub(crate) ty: Ty,
    pub(crate) visibility: Visibility,
}

impl Adt {
    pub(crate) fn variant(&self, name: Option<Symbol>) -> Option<&Variant> {
        self.variants.iter().find(|variant| variant.name == name)
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }
}

impl Variant {
    pub(crate) fn field_ty(&self, name: Symbol, args: &[Ty]) -> Option<Ty> {
        self.fields.iter().find(|field| field.name == name).map(|field| substitute(field.ty, args))
    }
}

#[salsa::tracked]
pub(crate) fn adt(db: &dyn Db, def: Def) -> Adt {
    let flags = cfg_flags(db, def);
    let lower = |node: Node<'_>| {
        let mut lowering = TyLowering::for_inside(db, def);
        let mut variant = |node: Node<'_>, is_named: bool| {
            let list = node
                .children()
                .find(|child| matches!(child.kind(), K::RECORD_FIELD_LIST | K::TUPLE_FIELD_LIST));
            let listed = list
                .iter()
                .flat_map(|list| list.children())
                .filter(|field| field.is_enabled(flags));
            let fields = listed.enumerate().map(|(index, field)| Field {
                name: field
                    .child(K::NAME)
                    .map_or_else(|| Symbol::new(&index.to_string()), |name| name.first().text),
                ty: lowering.type_in(field).unwrap_or(Ty::UNKNOWN),
                visibility: field
                    .child(K::VISIBILITY)
                    .map_or(Visibility::Private, |written| Visibility::parse(written.tokens()).0),
            });
            let name = node.child(K::NAME).filter(|_| is_named).map(|name| name.first().text);
            Variant {
                name,
                fields: fields.collect(),
                is_tuple: list.is_some_and(|list| list.kind() == K::TUPLE_FIELD_LIST),
            }
        };
        let variants = match node.child(K::VARIANT_LIST) {
            Some(list) => list
                .children()
                .filter(|child| child.is_enabled(flags))
                .map(|child| variant(child, true))
                .collect(),
            None => Box::from([variant(node, false)]),
        };
        Adt { variants, is_enum: node.kind() == K::ENUM, is_union: node.kind() == K::UNION }
    };
    with_header(db, def, lower).unwrap_or_default()
}

/// For each type in a source, the types of its fields, whether it is a union, and whether it has a
/// `Drop`.
#[salsa::tracked]
pub(super) fn type_layouts(db: &dyn Db, source: Def) -> Vec<(Def, Tys, bool, bool)> {
    let layout = |def: Def| {
        let fields = adt(db, def).fields().map(|field| field.ty).collect();
        (def, fields, adt(db, def).is_union, has_impl(db, def, known(db).get(sym::Drop)))
    };
    let defs = placed_items(db, source).items.iter();
    let types = defs.filter(|it| matches!(it.item.kind, ItemKind::Struct { .. } | ItemKind::Enum));
    types.map(|placed| layout(placed.def)).collect()
}
