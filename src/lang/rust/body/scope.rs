//! The builder of a [`Body`]: its scopes, and the blocks and statements that open them.

use std::rc::Rc;

use super::*;
use crate::base::{CfgFlag, Edition};
use crate::lang::rust::items::{cfg_flags, impl_or_trait, item, scope_around};
use crate::lang::rust::macros::Rules;
use crate::lang::rust::names::{Namespace, is_declared_in};
use crate::lang::rust::syntax::{GenericParam, Node, T, Token};
use crate::lang::rust::types::TyLowering;

pub(super) struct BodyBuilder<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) owner: Def,
    pub(super) body: Body,
    pub(super) flags: &'a [CfgFlag],
    /// Its `scope` is the innermost module or block.
    pub(super) types: TyLowering<'a>,
    pub(super) const_parameters: Vec<GenericParam>,
    blocks: &'a [(u32, Def)],
    /// The variables in scope, innermost last.
    pub(super) variables: Vec<(Symbol, Hygiene, BindingId)>,
    /// The open scopes that hold items, each with how many variables were in scope outside it.
    item_scopes: Vec<(Def, usize)>,
    /// Code out of sight that runs somewhere in the body, with a position for its unknown call.
    pub(super) unknown: Vec<(Symbol, u32)>,
    /// By binding, how often it has been named.
    pub(super) uses: Vec<u32>,
    pub(super) labels: Vec<Label>,
    pub(super) macros: Vec<LocalMacro>,
    pub(super) marks: Vec<Mark>,
    /// The positions of the macro calls that are being expanded.
    pub(super) expanding: Vec<u32>,
    pub(super) expanded_tokens: usize,
    pub(super) label_count: usize,
    pub(super) closure_count: usize,
    pub(super) in_unsafe: bool,
    /// Counts of the expressions so far that write, and that leave.
    pub(super) writes: u32,
    pub(super) leaves: u32,
}

pub(super) struct Label {
    pub(super) id: LabelId,
    pub(super) name: Option<Token>,
    pub(super) is_loop: bool,
}

pub(super) struct LocalMacro {
    pub(super) name: Symbol,
    pub(super) rules: Rc<Rules>,
    /// How many variables were in scope where it is defined.
    pub(super) visible: usize,
}

/// One expansion's stamp on the tokens that had the hygiene `parent` in the macro's definition.
pub(super) struct Mark {
    pub(super) parent: Hygiene,
    /// How many of the variables in scope those tokens could see there.
    pub(super) visible: usize,
}

/// Hygienes below this come from macros in item position, and are the depth of their expansion.
pub(super) const FIRST_MARK: u32 = 1 << 16;

impl<'a> BodyBuilder<'a> {
    pub(super) fn new(db: &'a dyn Db, owner: Def, blocks: &'a [(u32, Def)]) -> Self {
        let mut types = TyLowering::for_inside(db, owner);
        types.in_body = true;
        let generics = [Some(owner), impl_or_trait(db, owner)]
            .into_iter()
            .flatten()
            .flat_map(|def| &item(db, def).generics);
        BodyBuilder {
            db,
            owner,
            body: Body::default(),
            flags: cfg_flags(db, owner),
            types,
            const_parameters: generics.filter(|param| param.is_const).copied().collect(),
            blocks,
            variables: Vec::new(),
            item_scopes: Vec::new(),
            unknown: Vec::new(),
            uses: Vec::new(),
            labels: Vec::new(),
            macros: Vec::new(),
            marks: Vec::new(),
            expanding: Vec::new(),
            expanded_tokens: 0,
            label_count: 0,
            closure_count: 0,
            in_unsafe: false,
            writes: 0,
            leaves: 0,
        }
    }

    /// Reads a function, `const` or `static`.
    pub(super) fn item(&mut self, tree: &Tree) {
        if let Some((pos, message)) = &tree.error {
            self.gap(Pos(*pos), GapKind::SyntaxError, &format!("syntax error: {message}"));
        }
        let Some(item) = tree.root().children().next() else { return };
        self.in_unsafe = item.has(T![unsafe]);
        self.body.exprs.reserve(item.tokens().len() / 3);
        for param in item.child(K::PARAM_LIST).iter().flat_map(|list| list.children()) {
            let pat = match param.kind() {
                _ if !param.is_enabled(self.flags) => continue,
                K::SELF_PARAM => {
                    let name = param.child(K::NAME).map_or(param.last(), |name| name.first());
                    let binding = self.new_binding(name, param.has(T![mut]));
                    self.bring_into_scope(&[(name, binding)], name.pos);
                    self.add_pat(Pat::Bind { binding, by_ref: None, inner: None }, name.pos)
                }
                K::PARAM => self.binding_pattern(param.patterns().next(), param.last().pos),
                _ => continue,
            };
            self.body.params.push(pat);
        }
        let prologue = self.prologue();
        let root = item.exprs().last().map(|root| self.expr(root));
        self.body.root = root.map(|root| self.with_prologue(prologue, root));
    }

    pub(super) fn gap(&mut self, pos: Pos, kind: GapKind, what: &str) {
        if self.body.gaps.iter().all(|gap| gap.kind != kind) {
            self.body.gaps.push(Gap { pos, kind, what: Symbol::new(what) });
        }
    }

    pub(super) fn add(&mut self, expr: Expr, pos: u32) -> ExprId {
        match expr {
            Expr::Return(_) | Expr::Break(..) | Expr::Continue(_) | Expr::Try(_) => {
                self.leaves += 1
            }
            Expr::Call(..)
            | Expr::MethodCall { .. }
            | Expr::Assign(..)
            | Expr::CompoundAssign(..)
            | Expr::Unknown(..) => self.writes += 1,
            _ => {}
        }
        self.body.exprs.push(ExprNode { expr, pos: Pos(pos), may_write: false, may_leave: false });
        ExprId::new(self.body.exprs.len() - 1)
    }

    pub(super) fn add_pat(&mut self, pat: Pat, pos: u32) -> PatId {
        self.body.pats.push((pat, Pos(pos)));
        PatId::new(self.body.pats.len() - 1)
    }

    pub(super) fn new_binding(&mut self, name: Token, is_mut: bool) -> BindingId {
        let pos = Pos(name.pos);
        let from_macro = name.hygiene != Hygiene::WRITTEN;
        let binding = Binding {
            name: name.text,
            pos,
            is_mut,
            from_macro,
            visible_from: pos,
            visible_to: Pos(u32::MAX),
        };
        self.body.bindings.push(binding);
        self.uses.push(0);
        BindingId::new(self.body.bindings.len() - 1)
    }

    pub(super) fn bring_into_scope(&mut self, bound: &[(Token, BindingId)], from: u32) {
        for &(name, binding) in bound {
            self.body.bindings[binding.index()].visible_from = Pos(from);
            self.variables.push((name.text, name.hygiene, binding));
        }
    }

    /// Runs `work` in a scope that ends with the token at `end`.
    pub(super) fn scoped<R>(&mut self, end: u32, work: impl FnOnce(&mut Self) -> R) -> R {
        let variables = self.variables.len();
        let macros = self.macros.len();
        let item_scopes = self.item_scopes.len();
        let scope = self.types.scope;
        let result = work(self);
        for (_, _, binding) in self.variables.drain(variables..) {
            self.body.bindings[binding.index()].visible_to = Pos(end);
        }
        self.macros.truncate(macros);
        self.item_scopes.truncate(item_scopes);
        self.types.scope = scope;
        result
    }

    /// Opens a scope that holds items, until the end of the present [`BodyBuilder::scoped`].
    pub(super) fn enter_scope(&mut self, scope: Def) {
        self.types.scope = scope;
        self.item_scopes.push((scope, self.variables.len()));
    }

    /// Whether an item in a block inside the scope of the variable at this index hides it.
    fn is_shadowed(&self, index: usize, name: Symbol) -> bool {
        let mut inner = self.item_scopes.iter().filter(|(_, outside)| index < *outside);
        inner.any(|&(scope, _)| is_declared_in(self.db, scope, name, Namespace::Values))
    }

    /// The variable that a name refers to. A macro's own names see what its definition could.
    pub(super) fn variable(&self, name: Token) -> Option<BindingId> {
        let mut hygiene = name.hygiene;
        let mut visible = &self.variables[..];
        loop {
            let matches = |&(text, own, _): &(Symbol, Hygiene, BindingId)| {
                text == name.text && (own == hygiene || text == sym::self_value)
            };
            if let Some(index) = visible.iter().rposition(matches) {
                return (!self.is_shadowed(index, name.text)).then_some(visible[index].2);
            }
            let mark = self.marks.get(hygiene.0.checked_sub(FIRST_MARK)? as usize)?;
            hygiene = mark.parent;
            visible = &visible[..mark.visible.min(visible.len())];
        }
    }

    pub(super) fn use_variable(&mut self, binding: BindingId, pos: u32) -> ExprId {
        self.uses[binding.index()] += 1;
        self.add(Expr::Local(binding), pos)
    }

    pub(super) fn block(&mut self, list: Node<'_>, label: Option<LabelId>) -> ExprId {
        let mut statements = Vec::new();
        let opening = list.first();
        let tail = self.scoped(list.last().pos, |this| {
            let known = this
                .blocks
                .get(opening.hygiene.0 as usize)
                .filter(|_| opening.text == sym::block_with_items);
            let known =
                known.filter(|(_, block)| this.types.scope == scope_around(this.db, *block));
            if let Some(&(_, block)) = known {
                this.enter_scope(block);
            }
            this.enter_items(list, known.is_none());
            this.statements(list, &mut statements)
        });
        self.add(Expr::Block(label, statements, tail), opening.pos)
    }

    pub(super) fn define_macro(&mut self, node: Node<'_>) {
        let name = node.child(K::NAME).map_or(sym::empty, |name| name.first().text);
        let edition = self.owner.krate(self.db).map_or(Edition::E2024, |it| it.edition(self.db));
        let tokens = node.child(K::TOKEN_TREE).map_or(&[][..], |rules| rules.tokens());
        let rules = Rc::new(Rules::parse(tokens, edition));
        self.macros.push(LocalMacro { name, rules, visible: self.variables.len() });
    }

    /// Adds the statements of `list` to `out`, and gives its tail.
    pub(super) fn statements(&mut self, list: Node<'_>, out: &mut Vec<Stmt>) -> Option<ExprId> {
        let mut tail = None;
        for node in list.children() {
            let inner = if node.kind() == K::EXPR_STMT {
                node.children().last().unwrap_or(node)
            } else {
                node
            };
            if node.kind() == K::ATTR
                || !node.is_enabled(self.flags)
                || !inner.is_enabled(self.flags)
            {
                continue;
            }
            if node.kind() == K::MACRO_RULES {
                self.define_macro(node);
            }
            if is_item(node.kind()) {
                continue;
            }
            let earlier_tail = tail;
            let earlier_count = out.len();
            out.extend(tail.take().map(Stmt::Expr));
            self.begin(node, out);
            let value = match inner.kind() {
                K::LET_STMT => {
                    let statement = self.let_statement(node);
                    out.push(statement);
                    continue;
                }
                K::MACRO_EXPR | K::MACRO_CALL => self.macro_statements(inner, true, out),
                _ => Some(self.expr(inner)),
            };
            // A macro that expands to nothing leaves the expression before it the last, as in
            // `cfg_if!`.
            if value.is_none()
                && earlier_tail.is_some()
                && out[earlier_count + 1..]
                    .iter()
                    .all(|statement| matches!(statement, Stmt::Begin(_)))
            {
                out.truncate(earlier_count);
                tail = earlier_tail;
            } else if node.kind() == K::EXPR_STMT && node.last().kind == T![;] {
                out.extend(value.map(Stmt::Expr));
            } else {
                tail = value;
            }
        }
        tail
    }

    pub(super) fn begin(&self, node: Node<'_>, out: &mut Vec<Stmt>) {
        let pos = node.first().pos;
        if !self.expanding.contains(&pos) {
            out.push(Stmt::Begin(Pos(pos)));
        }
    }

    fn let_statement(&mut self, node: Node<'_>) -> Stmt {
        let value = node.exprs().next().map(|value| self.expr(value));
        let otherwise = node.child(K::LET_ELSE).map(|otherwise| self.expr_in(otherwise));
        let ty = self.types.type_in(node);
        Stmt::Let {
            pat: self.binding_pattern(node.patterns().next(), node.last().pos),
            ty,
            value,
            otherwise,
        }
    }
}

pub(super) fn is_item(kind: K) -> bool {
    matches!(
        kind,
        K::FN
            | K::STRUCT
            | K::ENUM
            | K::UNION
            | K::TRAIT
            | K::IMPL
            | K::TYPE_ALIAS
            | K::CONST
            | K::STATIC
            | K::MODULE
            | K::USE
            | K::EXTERN_CRATE
            | K::EXTERN_BLOCK
            | K::MACRO_RULES
            | K::MACRO_DEF
    )
}
