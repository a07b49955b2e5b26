//! The lengths of arrays, which types leave out, as declarations write them.

use smallvec::SmallVec;

use super::header::with_header;
use super::{PathSegments, signature};
use crate::base::{Db, Def, DefKind, Symbol, sym};
use crate::ir::{Ty, TyKind};
use crate::lang::rust::items::{cfg_flags, code, impl_or_trait, item, scope_around};
use crate::lang::rust::names::{Meaning, Namespace, Resolver, value_member};
use crate::lang::rust::syntax::{Entry, Node, SyntaxKind as K, T, Tree};

/// How far expressions nest, and aliases lead.
const MAX_DEPTH: u32 = 16;

/// For the lists that a type nests, outermost first and through references: `&[[u8; 4]]` has no
/// length, then 4. Those that are left off the end are not known.
pub(crate) type Lengths = SmallVec<[Option<i128>; 2]>;

/// The lengths in an item's header.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct WrittenLengths {
    /// Of a function's parameters, or of the fields of all variants, in order.
    pub(crate) parts: Vec<Lengths>,
    /// Of a function's result, or of the type of a constant or a static.
    pub(crate) result: Lengths,
}

#[salsa::tracked]
pub(crate) fn written_lengths(db: &dyn Db, def: Def) -> WrittenLengths {
    let reader = ConstantReader::new(db, def);
    let is_enabled = |node: &Node<'_>| node.is_enabled(cfg_flags(db, def));
    let read = |node: Node<'_>| {
        let variants = node.child(K::VARIANT_LIST).into_iter().flat_map(Node::children);
        let owners = std::iter::once(node).chain(variants.filter(is_enabled));
        let lists = owners.flat_map(Node::children).filter(|list| {
            matches!(list.kind(), K::PARAM_LIST | K::RECORD_FIELD_LIST | K::TUPLE_FIELD_LIST)
        });
        let parts = lists.flat_map(Node::children).filter(is_enabled);
        WrittenLengths {
            parts: parts.map(|part| reader.lengths_in(part, MAX_DEPTH)).collect(),
            result: reader.lengths_in(node.child(K::RET_TYPE).unwrap_or(node), MAX_DEPTH),
        }
    };
    with_header(db, def, read).unwrap_or_default()
}

/// The value of an integer `const`, if arithmetic on literals and other constants gives it.
#[salsa::tracked(returns(copy), cycle_result = cyclic_constant)]
pub(crate) fn integer_constant(db: &dyn Db, def: Def) -> Option<i128> {
    let owner = impl_or_trait(db, def);
    if def.kind(db) != DefKind::Const || owner.is_some_and(|it| it.kind(db) == DefKind::Trait) {
        return None;
    }
    let ty = signature(db, def).result;
    if !item(db, def).has_body {
        // The model of std declares this one for each integer type.
        let TyKind::Int(int) = signature(db, owner?).result.kind() else { return None };
        return int.width().filter(|_| def.name(db).as_str() == "BITS").map(|it| it.0.into());
    }
    let tree = Tree::parse(code(db, def)?.tokens.unpack(), Entry::MacroItems)?;
    let value = tree.root().children().next()?.exprs().last()?;
    ConstantReader::new(db, def).integer(value, ty, MAX_DEPTH).filter(|&it| fits(it, ty))
}

fn cyclic_constant(_: &dyn Db, _: salsa::Id, _: Def) -> Option<i128> {
    None
}

fn fits(value: i128, ty: Ty) -> bool {
    let TyKind::Int(int) = ty.kind() else { return false };
    int.width().is_some_and(|(bits, is_signed)| {
        value >= 0 && value.checked_shr(bits - u32::from(is_signed)).unwrap_or(0) == 0
    })
}

/// Reads the constant expressions of one item. It knows no negative number.
pub(crate) struct ConstantReader<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) owner: Def,
    /// The innermost module or block.
    pub(crate) scope: Def,
}

impl<'db> ConstantReader<'db> {
    fn new(db: &'db dyn Db, owner: Def) -> ConstantReader<'db> {
        ConstantReader { db, owner, scope: scope_around(db, owner) }
    }

    pub(crate) fn length(&self, expr: Node<'_>) -> Option<i128> {
        self.integer(expr, Ty::USIZE, MAX_DEPTH)
    }

    fn lengths_in(&self, holder: Node<'_>, depth: u32) -> Lengths {
        let Some((node, depth)) = holder.types().next().zip(depth.checked_sub(1)) else {
            return Lengths::new();
        };
        match node.kind() {
            K::REF_TYPE | K::PAREN_TYPE => self.lengths_in(node, depth),
            K::ARRAY_TYPE | K::SLICE_TYPE => {
                let written = node.child(K::CONST_ARG).and_then(|it| it.exprs().next());
                let mut lengths = self.lengths_in(node, depth);
                lengths.insert(0, written.and_then(|expr| self.length(expr)));
                lengths
            }
            K::PATH_TYPE => self.lengths_behind(node, depth).unwrap_or_default(),
            _ => Lengths::new(),
        }
    }

    /// Of an alias, or of what a `Box` holds.
    fn lengths_behind(&self, path_type: Node<'_>, depth: u32) -> Option<Lengths> {
        let db = self.db;
        let path = PathSegments::new(path_type.child(K::PATH)?);
        let def = self.resolve(&path, Namespace::Types)?;
        if def == super::known(db).get(sym::Box) {
            let argument = path.nodes.last()?.child(K::GENERIC_ARG_LIST)?.child(K::TYPE_ARG)?;
            return Some(self.lengths_in(argument, depth));
        }
        let is_alias = def.kind(db) == DefKind::TypeAlias && impl_or_trait(db, def).is_none();
        let read = |alias: Node<'_>| ConstantReader::new(db, def).lengths_in(alias, depth);
        is_alias.then(|| with_header(db, def, read))?
    }

    fn resolve(&self, path: &PathSegments<'_>, namespace: Namespace) -> Option<Def> {
        let db = self.db;
        let segments = &path.names.segments[..];
        let outer = impl_or_trait(db, self.owner);
        if path.qualified.is_some() || self.is_parameter(*segments.first()?) {
            return None;
        }
        if let &[sym::self_type, name] = segments {
            // An inherent constant would come before one of a trait.
            let is_inherent =
                |it: &Def| it.kind(db) == DefKind::Impl && signature(db, *it).trait_.is_none();
            return value_member(db, outer.filter(is_inherent)?, name);
        }
        match Resolver::new(db).prefix(self.scope, &path.names, namespace)? {
            (Meaning::Def(def), used) if used == segments.len() => Some(def),
            _ => None,
        }
    }

    fn is_parameter(&self, name: Symbol) -> bool {
        let mut owners = std::iter::once(self.owner).chain(impl_or_trait(self.db, self.owner));
        owners.any(|owner| item(self.db, owner).generics.iter().any(|param| param.name == name))
    }

    /// The compiler refuses a constant that overflows, so only shifts and casts can lose bits.
    fn integer(&self, node: Node<'_>, ty: Ty, depth: u32) -> Option<i128> {
        let depth = depth.checked_sub(1)?;
        let mut operands = node.exprs();
        match node.kind() {
            K::LITERAL if node.last().kind == K::INT_NUMBER => number(node.last().text.as_str()),
            K::PAREN_EXPR => self.integer(operands.next()?, ty, depth),
            K::PATH_EXPR => {
                let path = PathSegments::new(node.child(K::PATH)?);
                integer_constant(self.db, self.resolve(&path, Namespace::Values)?)
            }
            K::CAST_EXPR => {
                let [name] = node.types().next()?.tokens() else { return None };
                let target = crate::lang::rust::names::primitive(name.text)?;
                self.integer(operands.next()?, Ty::UNKNOWN, depth).filter(|&it| fits(it, target))
            }
            K::BIN_EXPR => {
                let operator: SmallVec<[K; 2]> = node.own_tokens().map(|it| it.kind).collect();
                let is_shift = operator.len() == 2;
                let left = self.integer(operands.next()?, ty, depth)?;
                let right =
                    self.integer(operands.next()?, if is_shift { Ty::UNKNOWN } else { ty }, depth)?;
                match operator[..] {
                    [T![+]] => left.checked_add(right),
                    [T![-]] => left.checked_sub(right).filter(|&it| it >= 0),
                    [T![*]] => left.checked_mul(right),
                    [T![/]] => left.checked_div(right),
                    [T![%]] => left.checked_rem(right),
                    [T![&]] => Some(left & right),
                    [T![|]] => Some(left | right),
                    [T![>], T![>]] => left.checked_shr(right.try_into().ok()?),
                    [T![<], T![<]] => {
                        let factor = 2_i128.checked_pow(right.try_into().ok()?)?;
                        left.checked_mul(factor).filter(|&it| fits(it, ty))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

fn number(text: &str) -> Option<i128> {
    let (radix, text) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text),
    };
    let digits = text.split(['i', 'u']).next()?.replace('_', "");
    i128::from_str_radix(&digits, radix).ok()
}
