//! Items as the splitter finds them: kinds, names and nesting, with the rest left as tokens.

use std::sync::Arc;

use thin_vec::ThinVec;

use super::{Attrs, Hygiene, SyntaxKind, T, Token, Tokens, group_end};
use crate::base::{Symbol, grow_stack, sym};

/// An item as written, before `cfg` is applied.
#[derive(Debug)]
pub(crate) struct RawItem {
    pub(crate) item: Arc<Item>,
    /// The tokens of a macro call, of a function, `const` or `static` that has a body, or of an
    /// `impl`'s deferred members. Their positions are counted from `first`.
    pub(crate) code: Option<Tokens>,
    /// For a function, the blocks in it that declare items.
    pub(crate) children: Vec<RawItem>,
    /// The lowest position among its tokens, its name's, and the highest.
    pub(crate) first: u32,
    pub(crate) name: u32,
    pub(crate) last: u32,
    /// The expansion that wrote its name.
    pub(crate) named_by: Hygiene,
    /// For a block, the index of its `{` in the code of its function.
    pub(crate) opening: u32,
    /// Its body holds a macro call.
    pub(crate) calls_macros: bool,
}

/// What the rest of the program can see of an item: nothing here changes when a body is edited or
/// moved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    pub(crate) kind: ItemKind,
    /// For an `impl`, as it is shown: `Cart`, `<Cart as Display>`.
    pub(crate) name: Symbol,
    pub(crate) visibility: Visibility,
    pub(crate) attrs: Attrs,
    pub(crate) generics: ThinVec<GenericParam>,
    /// From after the visibility up to the body or the list of members.
    pub(crate) header: Tokens,
    pub(crate) has_body: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Function {
        has_self: bool,
    },
    /// `is_value`: a tuple or unit struct, whose name is also a constructor.
    Struct {
        is_value: bool,
    },
    Enum,
    Variant,
    Trait,
    /// Where the trait's path and the implementing type start in the header.
    Impl {
        trait_at: Option<u16>,
        type_at: u16,
        /// Its members have not been split: they are a source of their own.
        is_deferred: bool,
    },
    TypeAlias,
    Const,
    Static {
        mutable: bool,
    },
    Module,
    Use,
    ExternCrate,
    ExternBlock,
    MacroRules,
    MacroCall,
    Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Visibility {
    Private,
    /// In the module this many levels up.
    Super(u8),
    /// In the nearest module around that has this name.
    Within(Symbol),
    Crate,
    Public,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GenericParam {
    pub(crate) name: Symbol,
    pub(crate) is_const: bool,
    /// For a constant, the name of its type.
    pub(crate) type_name: Symbol,
    pub(crate) has_default: bool,
}

impl Visibility {
    /// Reads the visibility at the start of `tokens`, and tells how many tokens it takes.
    pub(crate) fn parse(tokens: &[Token]) -> (Visibility, usize) {
        let kind = |index: usize| tokens.get(index).map(|token| token.kind);
        match (kind(0), kind(1), kind(2), kind(3)) {
            (Some(T![pub]), Some(T!['(']), Some(T![self]), Some(T![')'])) => {
                (Visibility::Private, 4)
            }
            (Some(T![pub]), Some(T!['(']), Some(T![super]), Some(T![')'])) => {
                (Visibility::Super(1), 4)
            }
            (Some(T![pub]), Some(T!['(']), Some(T![crate]), Some(T![')'])) => {
                (Visibility::Crate, 4)
            }
            (Some(T![pub]), Some(T!['(']), Some(T![in]), _) => {
                let end = group_end(tokens, 1);
                (Visibility::of_path(tokens.get(3..end - 1).unwrap_or_default()), end)
            }
            (Some(T![pub]), ..) => (Visibility::Public, 1),
            _ => (Visibility::Private, 0),
        }
    }

    /// The path in `pub(in path)` can only lead to a module around the item.
    fn of_path(path: &[Token]) -> Visibility {
        let levels = path.iter().filter(|token| token.kind == T![super]).count();
        match path.last() {
            Some(last) if last.kind == T![self] => Visibility::Private,
            Some(last) if last.kind == T![super] => {
                Visibility::Super(levels.try_into().unwrap_or(u8::MAX))
            }
            Some(last) if last.kind == SyntaxKind::IDENT => Visibility::Within(last.text),
            _ => Visibility::Crate,
        }
    }
}

impl Item {
    pub(crate) fn bare(kind: ItemKind, name: Symbol) -> Item {
        Item {
            kind,
            name,
            visibility: Visibility::Public,
            attrs: Attrs::default(),
            generics: ThinVec::new(),
            header: Tokens::default(),
            has_body: false,
        }
    }
}

impl RawItem {
    /// Whether two lists differ at most in positions and in the code of functions.
    pub(super) fn declare_the_same(own: &[RawItem], others: &[RawItem]) -> bool {
        let is_same = |(own, other): (&RawItem, &RawItem)| {
            let is_function = matches!(own.item.kind, ItemKind::Function { .. });
            own.item == other.item
                && (is_function || own.code == other.code)
                && grow_stack(|| RawItem::declare_the_same(&own.children, &other.children))
        };
        own.len() == others.len() && own.iter().zip(others).all(is_same)
    }

    /// Stands for tokens that are no item. Like the call of an unknown macro, they may declare
    /// anything about the types that they name.
    pub(crate) fn unreadable(tokens: &[Token]) -> RawItem {
        let first = tokens.iter().map(|token| token.pos).min().unwrap_or(0);
        RawItem {
            item: Arc::new(Item::bare(ItemKind::MacroCall, sym::unreadable_code)),
            code: Some(Tokens::pack(tokens, first)),
            children: Vec::new(),
            first,
            name: first,
            last: first,
            named_by: Hygiene::WRITTEN,
            opening: 0,
            calls_macros: false,
        }
    }
}
