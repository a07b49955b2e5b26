//! From the syntax of a pattern, or of the left side of an assignment, to a [`Pat`].

use super::*;
use crate::base::{DefKind, grow_stack};
use crate::ir::TyKind;
use crate::lang::rust::names::{Meaning, may_name_constant};
use crate::lang::rust::syntax::{Node, T, Token};
use crate::lang::rust::types::PathSegments;

/// The variables of one pattern. The alternatives of `a | b` share them.
pub(super) type Bound = Vec<(Token, BindingId)>;

impl BodyBuilder<'_> {
    /// Builds a pattern, and brings its variables into scope after the token at `end`.
    pub(super) fn binding_pattern(&mut self, node: Option<Node<'_>>, end: u32) -> PatId {
        let mut bound = Bound::new();
        let pat = match node {
            Some(node) => self.pattern(node, &mut bound),
            None => self.add_pat(Pat::Wild, end),
        };
        self.bring_into_scope(&bound, end);
        pat
    }

    pub(super) fn pattern(&mut self, node: Node<'_>, bound: &mut Bound) -> PatId {
        let mut pos = node.first().pos;
        let pat = match node.kind() {
            K::IDENT_PAT => {
                let name = node.child(K::NAME).map_or(node.last(), |name| name.first());
                pos = name.pos;
                self.identifier(node, name, bound)
            }
            K::WILDCARD_PAT | K::REST_PAT => Pat::Wild,
            K::PAREN_PAT | K::OR_PAT => match &self.patterns(node, bound)[..] {
                [only] => return *only,
                alternatives => Pat::Or(alternatives.to_vec()),
            },
            K::REF_PAT => self.patterns(node, bound).pop().map_or(Pat::Wild, Pat::Ref),
            K::LITERAL_PAT => Pat::Literal(self.pattern_value(node)),
            K::RANGE_PAT => {
                let has_start = node.first().kind != T![.];
                let mut ends = node.patterns().map(|end| self.pattern_value(end));
                let start = if has_start { ends.next() } else { None };
                Pat::Range(start, ends.next(), node.own_tokens().count() == 3)
            }
            K::TUPLE_PAT => {
                let (items, rest) = self.listed_patterns(node, bound);
                Pat::Tuple(items, rest)
            }
            K::TUPLE_STRUCT_PAT => {
                let (items, rest) = self.listed_patterns(node, bound);
                Pat::TupleStruct(self.constructor_in(node), items, rest)
            }
            K::RECORD_PAT => {
                let listed = node
                    .child(K::RECORD_PAT_FIELD_LIST)
                    .into_iter()
                    .flat_map(|list| list.children_of_kind(K::RECORD_PAT_FIELD));
                let flags = self.flags;
                let fields = listed.filter(|field| field.is_enabled(flags)).filter_map(|field| {
                    let name = field.child(K::NAME_REF).map_or(field.last(), |name| name.first());
                    Some((name.text, self.patterns(field, bound).pop()?))
                });
                let fields = fields.collect();
                Pat::Struct(self.constructor_in(node), fields)
            }
            K::PATH_PAT => self.path_pattern(node),
            K::SLICE_PAT => {
                let takes_rest = |item: Node<'_>| {
                    item.kind() == K::REST_PAT
                        || (item.kind() == K::IDENT_PAT && item.child(K::REST_PAT).is_some())
                };
                Pat::Slice(self.patterns(node, bound), node.patterns().position(takes_rest))
            }
            K::MACRO_PAT => match self.macro_pattern(node, bound) {
                Some(pat) => return pat,
                None => Pat::Opaque(Vec::new()),
            },
            _ => Pat::Opaque(self.patterns(node, bound)),
        };
        self.add_pat(pat, pos)
    }

    fn patterns(&mut self, node: Node<'_>, bound: &mut Bound) -> Vec<PatId> {
        node.patterns().map(|child| grow_stack(|| self.pattern(child, bound))).collect()
    }

    fn listed_patterns(
        &mut self,
        node: Node<'_>,
        bound: &mut Bound,
    ) -> (Vec<PatId>, Option<usize>) {
        let rest = node.patterns().position(|item| item.kind() == K::REST_PAT);
        let mut items = self.patterns(node, bound);
        rest.map(|rest| items.remove(rest));
        (items, rest)
    }

    fn identifier(&mut self, node: Node<'_>, name: Token, bound: &mut Bound) -> Pat {
        let may_be_item =
            node.tokens().len() == 1 && may_name_constant(self.db, self.types.scope, name.text);
        match may_be_item.then(|| self.names_a_value(name.text)).flatten() {
            Some(Meaning::Def(def))
                if matches!(def.kind(self.db), DefKind::Struct | DefKind::Variant) =>
            {
                let variant = (def.kind(self.db) == DefKind::Variant).then(|| def.name(self.db));
                return Pat::Struct(
                    Constructor { ty: self.types.item_type(def, node), variant },
                    Vec::new(),
                );
            }
            Some(Meaning::Def(def)) if def.kind(self.db) == DefKind::Const => {
                return Pat::Literal(
                    self.add(Expr::Path(ValuePath::Item(def, Tys::EMPTY)), name.pos),
                );
            }
            Some(Meaning::Def(def)) if def.kind(self.db) == DefKind::Function => {}
            Some(_) => return Pat::Opaque(Vec::new()),
            None => {}
        }
        let by_ref = node
            .has(T![ref])
            .then(|| if node.has(T![mut]) { Mutability::Mutable } else { Mutability::Shared });
        let known = bound
            .iter()
            .find(|(other, _)| (other.text, other.hygiene) == (name.text, name.hygiene));
        let binding = known.map(|(_, binding)| *binding).unwrap_or_else(|| {
            let binding = self.new_binding(name, node.has(T![mut]) && by_ref.is_none());
            bound.push((name, binding));
            binding
        });
        Pat::Bind { binding, by_ref, inner: self.patterns(node, bound).pop() }
    }

    fn path_pattern(&mut self, node: Node<'_>) -> Pat {
        let constructor = self.constructor_in(node);
        let is_struct = matches!(constructor.ty.kind(), TyKind::Adt(def, _) if def.kind(self.db) == DefKind::Struct);
        if constructor.variant.is_some() || is_struct {
            Pat::Struct(constructor, Vec::new())
        } else {
            Pat::Literal(self.pattern_value(node))
        }
    }

    /// A literal or a constant, as one end of a range or on its own.
    fn pattern_value(&mut self, node: Node<'_>) -> ExprId {
        let pos = node.first().pos;
        let expr = match (node.child(K::LITERAL), node.child(K::PATH)) {
            (Some(value), _) if node.first().kind == T![-] => {
                let magnitude = self.expr(value);
                self.negated(magnitude)
            }
            (Some(value), _) => return self.expr(value),
            (_, path) => {
                let unresolved = ValuePath::Unresolved { name: node.last().text, in_unsafe: false };
                Expr::Path(
                    path.and_then(|path| self.value_path(&PathSegments::new(path)))
                        .unwrap_or(unresolved),
                )
            }
        };
        self.add(expr, pos)
    }

    /// The left side of `=`, which may take a tuple, a slice or a struct apart.
    pub(super) fn assignee(&mut self, node: Node<'_>) -> PatId {
        let flags = self.flags;
        let mut list = |parent: Option<Node<'_>>| {
            let is_rest = |item: &Node<'_>| item.kind() == K::RANGE_EXPR;
            let items = || {
                parent
                    .into_iter()
                    .flat_map(|parent| parent.exprs())
                    .filter(|item| item.is_enabled(flags))
            };
            let listed: Vec<PatId> = items()
                .filter(|item| !is_rest(item))
                .map(|item| grow_stack(|| self.assignee(item)))
                .collect();
            (listed, items().position(|item| is_rest(&item)))
        };
        let pat = match node.kind() {
            K::UNDERSCORE_EXPR => Pat::Wild,
            K::PAREN_EXPR if let Some(inner) = node.exprs().next() => {
                return grow_stack(|| self.assignee(inner));
            }
            K::TUPLE_EXPR => {
                let (items, rest) = list(Some(node));
                Pat::Tuple(items, rest)
            }
            K::ARRAY_EXPR => Pat::Slice(list(Some(node)).0, None),
            K::CALL_EXPR => {
                let (items, rest) = list(node.child(K::ARG_LIST));
                Pat::TupleStruct(
                    self.constructor_in(node.exprs().next().unwrap_or(node)),
                    items,
                    rest,
                )
            }
            K::RECORD_EXPR => {
                let listed = node
                    .child(K::RECORD_EXPR_FIELD_LIST)
                    .into_iter()
                    .flat_map(|list| list.children_of_kind(K::RECORD_EXPR_FIELD));
                let fields = listed
                    .filter(|field| field.is_enabled(flags))
                    .filter_map(|field| {
                        Some((
                            field.child(K::NAME_REF).map_or(field.last(), |name| name.first()).text,
                            grow_stack(|| Some(self.assignee(field.exprs().next()?)))?,
                        ))
                    })
                    .collect();
                Pat::Struct(self.constructor_in(node), fields)
            }
            _ => {
                let target = self.expr(node);
                let is_taken_apart = matches!(
                    self.body[target].expr,
                    Expr::Tuple(_) | Expr::Array(_) | Expr::Struct { .. } | Expr::Call(..)
                );
                if is_taken_apart {
                    let what = "a macro makes the pattern of an assignment, which was not analysed";
                    self.gap(Pos(node.first().pos), GapKind::Unsupported, what);
                }
                Pat::Target(target)
            }
        };
        self.add_pat(pat, node.first().pos)
    }
}
