//! From the syntax of an expression to an [`Expr`]. Parts are built in the order in which they run.

use super::scope::Label;
use super::*;
use crate::base::grow_stack;
use crate::lang::rust::syntax::{Node, T, Token};

impl BodyBuilder<'_> {
    pub(super) fn expr(&mut self, node: Node<'_>) -> ExprId {
        let before = (self.writes, self.leaves);
        let id = grow_stack(|| self.expr_by_kind(node));
        let built = &mut self.body.exprs[id.index()];
        built.may_write = self.writes > before.0;
        built.may_leave = self.leaves > before.1;
        id
    }

    /// The n-th expression among the children of `node`. Only a syntax error leaves one out.
    fn nth_expr(&mut self, node: Node<'_>, index: usize) -> ExprId {
        match node.exprs().nth(index) {
            Some(child) => self.expr(child),
            None => self.unreadable(
                node,
                GapKind::SyntaxError,
                "syntax error: an expression is missing",
            ),
        }
    }

    pub(super) fn expr_in(&mut self, node: Node<'_>) -> ExprId {
        self.nth_expr(node, 0)
    }

    fn all_exprs(&mut self, node: Node<'_>) -> Exprs {
        let flags = self.flags;
        node.exprs().filter(|child| child.is_enabled(flags)).map(|child| self.expr(child)).collect()
    }

    fn unreadable(&mut self, node: Node<'_>, kind: GapKind, why: &str) -> ExprId {
        self.gap(Pos(node.first().pos), kind, why);
        let mentioned = self.mentions(node.tokens());
        self.add(Expr::Unknown(sym::unreadable_code, mentioned), node.first().pos)
    }

    fn expr_by_kind(&mut self, node: Node<'_>) -> ExprId {
        let own_token = || node.own_tokens().next().copied().unwrap_or(node.first());
        let mutability =
            || if node.has(T![mut]) { Mutability::Mutable } else { Mutability::Shared };
        let (expr, token) = match node.kind() {
            K::PATH_EXPR => return self.path_expr(node),
            K::PAREN_EXPR => return self.expr_in(node),
            K::MACRO_EXPR => return self.macro_expr(node),
            K::BLOCK_EXPR => return self.block_expr(node),
            K::BIN_EXPR => return self.binary(node),
            K::LITERAL => (literal::literal(node.last()), node.last()),
            K::CALL_EXPR => {
                let callee = self.expr_in(node);
                let args =
                    node.child(K::ARG_LIST).map(|list| self.all_exprs(list)).unwrap_or_default();
                return self.add(Expr::Call(callee, args), self.body[callee].pos.0);
            }
            K::METHOD_CALL_EXPR => {
                let mut args = Exprs::from_slice(&[self.expr_in(node)]);
                args.extend(
                    node.child(K::ARG_LIST).map(|list| self.all_exprs(list)).unwrap_or_default(),
                );
                let name = node.child(K::NAME_REF).map_or(node.last(), |name| name.first());
                (
                    Expr::MethodCall {
                        name: name.text,
                        generics: self.turbofish(node),
                        args,
                        scope: self.types.scope,
                    },
                    name,
                )
            }
            K::FIELD_EXPR => (Expr::Field(self.expr_in(node), node.last().text), node.last()),
            K::INDEX_EXPR => (Expr::Index(self.expr_in(node), self.nth_expr(node, 1)), own_token()),
            K::PREFIX_EXPR => match (own_token(), self.expr_in(node)) {
                (token, operand) if token.kind == T![*] => (Expr::Deref(operand), token),
                (token, operand) if token.kind == T![!] => {
                    (Expr::Unary(UnaryOp::Not, operand), token)
                }
                (token, operand) => (self.negated(operand), token),
            },
            K::REF_EXPR => {
                let is_raw = node.own_tokens().any(|token| token.text == sym::raw);
                (
                    Expr::Ref { mutability: mutability(), is_raw, place: self.expr_in(node) },
                    own_token(),
                )
            }
            K::CAST_EXPR => (
                Expr::Cast(self.expr_in(node), self.types.type_in(node).unwrap_or(Ty::UNKNOWN)),
                own_token(),
            ),
            K::TRY_EXPR => (Expr::Try(self.expr_in(node)), node.last()),
            K::AWAIT_EXPR => (Expr::Await(self.expr_in(node)), node.last()),
            K::TUPLE_EXPR => (Expr::Tuple(self.all_exprs(node)), node.first()),
            K::ARRAY_EXPR if node.has(T![;]) => {
                let item = self.expr_in(node);
                let length = node.exprs().nth(1).and_then(|it| self.types.constants().length(it));
                self.body.repeats.push((item, length));
                (Expr::Array(Exprs::from_slice(&[item])), node.first())
            }
            K::ARRAY_EXPR => (Expr::Array(self.all_exprs(node)), node.first()),
            K::RECORD_EXPR => (self.record(node), node.first()),
            K::RANGE_EXPR => {
                let has_start = node.first().kind != T![.];
                let start = has_start.then(|| self.expr_in(node));
                let end = node.exprs().nth(usize::from(has_start)).map(|end| self.expr(end));
                (Expr::Range { start, end, is_inclusive: node.has(T![=]) }, own_token())
            }
            K::IF_EXPR => {
                let end = node.exprs().nth(1).unwrap_or(node).last().pos;
                let (condition, then) =
                    self.scoped(end, |this| (this.expr_in(node), this.nth_expr(node, 1)));
                (
                    Expr::If(
                        condition,
                        then,
                        node.exprs().nth(2).map(|otherwise| self.as_statement(otherwise)),
                    ),
                    own_token(),
                )
            }
            K::LET_EXPR => {
                let value = self.expr_in(node);
                (
                    Expr::Let(self.binding_pattern(node.patterns().next(), node.last().pos), value),
                    own_token(),
                )
            }
            K::MATCH_EXPR => (Expr::Match(self.expr_in(node), self.arms(node)), own_token()),
            K::LOOP_EXPR | K::WHILE_EXPR | K::FOR_EXPR => (self.loop_expr(node), own_token()),
            K::BREAK_EXPR | K::CONTINUE_EXPR => {
                let Some(label) =
                    self.jump_target(node.child(K::LIFETIME).map(|name| name.first()))
                else {
                    return self.unreadable(
                        node,
                        GapKind::SyntaxError,
                        "there is no loop or label to leave here",
                    );
                };
                let value = node.exprs().next().map(|value| self.expr(value));
                (
                    if node.kind() == K::BREAK_EXPR {
                        Expr::Break(label, value)
                    } else {
                        Expr::Continue(label)
                    },
                    own_token(),
                )
            }
            K::RETURN_EXPR | K::BECOME_EXPR => {
                (Expr::Return(node.exprs().next().map(|value| self.expr(value))), own_token())
            }
            K::CLOSURE_EXPR => (self.closure(node, BodyKind::Closure), first_after_attrs(node)),
            // Only the model of a macro such as `stream!` declares this variable.
            K::YIELD_EXPR
                if let Some(&(.., emit)) =
                    self.variables.iter().rfind(|it| it.0 == sym::__yield) =>
            {
                let callee = self.use_variable(emit, node.first().pos);
                (Expr::Call(callee, self.all_exprs(node)), node.first())
            }
            K::ERROR | K::EXPR_STMT | K::UNDERSCORE_EXPR => {
                return self.unreadable(
                    node,
                    GapKind::SyntaxError,
                    "syntax error: expected an expression",
                );
            }
            _ => {
                return self.unreadable(
                    node,
                    GapKind::Unsupported,
                    "this unstable syntax is not supported",
                );
            }
        };
        self.add(expr, token.pos)
    }

    /// An `else if` or a match arm counts as a statement, so that its line can be asked about.
    fn as_statement(&mut self, node: Node<'_>) -> ExprId {
        let mut statements = Vec::new();
        if node.kind() != K::BLOCK_EXPR {
            self.begin(node, &mut statements);
        }
        let value = self.expr(node);
        if statements.is_empty() {
            value
        } else {
            self.add(Expr::Block(None, statements, Some(value)), node.first().pos)
        }
    }

    pub(super) fn negated(&mut self, operand: ExprId) -> Expr {
        match self.body[operand].expr {
            Expr::Literal(Literal::Int(value), ty) => {
                Expr::Literal(Literal::Int(value.wrapping_neg()), ty)
            }
            Expr::Literal(Literal::Float(bits), ty) => {
                Expr::Literal(Literal::Float((-f64::from_bits(bits)).to_bits()), ty)
            }
            _ => Expr::Unary(UnaryOp::Neg, operand),
        }
    }

    fn binary(&mut self, node: Node<'_>) -> ExprId {
        let mut spelled = node.own_tokens().map(|token| token.kind);
        let kinds = [(); 3].map(|()| spelled.next().unwrap_or(K::EOF));
        let pos = node.own_tokens().next().map_or(0, |token| token.pos);
        let op = match kinds {
            [T![=], K::EOF, _] => {
                let value = self.nth_expr(node, 1);
                let target = self.assignee(node.exprs().next().unwrap_or(node));
                return self.add(Expr::Assign(target, value), pos);
            }
            [T![=], ..] => BinaryOp::Eq,
            [T![!], ..] => BinaryOp::Ne,
            [T![&], T![&], _] => BinaryOp::And,
            [T![|], T![|], _] => BinaryOp::Or,
            [T![<], T![<], _] => BinaryOp::Shl,
            [T![>], T![>], _] => BinaryOp::Shr,
            [T![<], T![=], _] => BinaryOp::Le,
            [T![>], T![=], _] => BinaryOp::Ge,
            [T![<], ..] => BinaryOp::Lt,
            [T![>], ..] => BinaryOp::Gt,
            [T![+], ..] => BinaryOp::Add,
            [T![-], ..] => BinaryOp::Sub,
            [T![*], ..] => BinaryOp::Mul,
            [T![/], ..] => BinaryOp::Div,
            [T![%], ..] => BinaryOp::Rem,
            [T![&], ..] => BinaryOp::BitAnd,
            [T![|], ..] => BinaryOp::BitOr,
            _ => BinaryOp::BitXor,
        };
        let expr = if kinds.contains(&T![=]) && !is_comparison(op) {
            let value = self.nth_expr(node, 1);
            Expr::CompoundAssign(op, self.expr_in(node), value)
        } else {
            Expr::Binary(op, self.expr_in(node), self.nth_expr(node, 1))
        };
        self.add(expr, pos)
    }

    fn record(&mut self, node: Node<'_>) -> Expr {
        let path = self.constructor_in(node);
        let mut fields = Vec::new();
        let mut base = None;
        for child in node.child(K::RECORD_EXPR_FIELD_LIST).iter().flat_map(|list| list.children()) {
            if child.is_expr() {
                base = Some(self.expr(child));
            } else if child.kind() == K::RECORD_EXPR_FIELD && child.is_enabled(self.flags) {
                let name = child.child(K::NAME_REF).map_or(child.last(), |name| name.first());
                fields.push((name.text, self.expr_in(child)));
            }
        }
        Expr::Struct { path, fields, base }
    }

    fn arms(&mut self, node: Node<'_>) -> Vec<Arm> {
        let list = node.child(K::MATCH_ARM_LIST);
        let flags = self.flags;
        let arms = list
            .iter()
            .flat_map(|list| list.children_of_kind(K::MATCH_ARM))
            .filter(|arm| arm.is_enabled(flags));
        let build = |arm: Node<'_>| {
            self.scoped(arm.last().pos, |this| {
                let pattern = arm.patterns().next();
                let pat = this.binding_pattern(pattern, pattern.unwrap_or(arm).last().pos);
                let guard = arm.child(K::MATCH_GUARD).map(|guard| this.expr_in(guard));
                let body = match arm.exprs().next() {
                    Some(body) => this.as_statement(body),
                    None => this.expr_in(arm),
                };
                Arm { pat, guard, body }
            })
        };
        arms.map(build).collect()
    }

    fn labelled<R>(
        &mut self,
        node: Node<'_>,
        is_loop: bool,
        work: impl FnOnce(&mut Self, LabelId) -> R,
    ) -> R {
        let id = LabelId::new(self.label_count);
        self.label_count += 1;
        self.labels.push(Label {
            id,
            name: node.child(K::LABEL).map(|label| label.first()),
            is_loop,
        });
        let result = self.scoped(node.last().pos, |this| work(this, id));
        self.labels.pop();
        result
    }

    fn jump_target(&self, name: Option<Token>) -> Option<LabelId> {
        let find = |test: &dyn Fn(&Label) -> bool| {
            self.labels.iter().rfind(|label| test(label)).map(|label| label.id)
        };
        let Some(name) = name else { return find(&|label| label.is_loop) };
        find(&|label| {
            label.name.is_some_and(|own| (own.text, own.hygiene) == (name.text, name.hygiene))
        })
        .or_else(|| find(&|label| label.name.is_some_and(|own| own.text == name.text)))
    }

    fn loop_expr(&mut self, node: Node<'_>) -> Expr {
        match node.kind() {
            K::LOOP_EXPR => {
                self.labelled(node, true, |this, label| Expr::Loop(label, None, this.expr_in(node)))
            }
            K::WHILE_EXPR => self.labelled(node, true, |this, label| {
                Expr::Loop(label, Some(this.expr_in(node)), this.nth_expr(node, 1))
            }),
            _ => {
                let items = self.expr_in(node);
                let body_start = node.exprs().nth(1).unwrap_or(node).first().pos;
                self.labelled(node, true, |this, label| {
                    Expr::For(
                        label,
                        this.binding_pattern(node.patterns().next(), body_start),
                        items,
                        this.nth_expr(node, 1),
                    )
                })
            }
        }
    }

    fn block_expr(&mut self, node: Node<'_>) -> ExprId {
        let Some(list) =
            node.child(K::STMT_LIST).filter(|_| node.child(K::TRY_BLOCK_MODIFIER).is_none())
        else {
            return self.unreadable(
                node,
                GapKind::Unsupported,
                "this unstable syntax is not supported",
            );
        };
        if node.first().kind == T!['{'] {
            return self.block(list, None);
        }
        if node.has(T![async]) {
            let closure = self.closure(node, BodyKind::Deferred);
            return self.add(closure, first_after_attrs(node).pos);
        }
        let outer = self.in_unsafe;
        self.in_unsafe |= node.has(T![unsafe]);
        let block = match node.child(K::LABEL) {
            Some(_) => self.labelled(node, false, |this, label| this.block(list, Some(label))),
            None => self.block(list, None),
        };
        self.in_unsafe = outer;
        block
    }

    fn closure(&mut self, node: Node<'_>, kind: BodyKind) -> Expr {
        self.closure_count += 1;
        let id = BodyId::new(self.closure_count);
        let labels = std::mem::take(&mut self.labels);
        let leaves = self.leaves;
        let closure = self.scoped(node.last().pos, |this| {
            let listed = node
                .child(K::PARAM_LIST)
                .into_iter()
                .flat_map(|list| list.children_of_kind(K::PARAM));
            let flags = this.flags;
            let params = listed
                .filter(|param| param.is_enabled(flags))
                .map(|param| {
                    (
                        this.binding_pattern(param.patterns().next(), param.last().pos),
                        this.types.type_in(param),
                    )
                })
                .collect();
            let result = node.child(K::RET_TYPE).and_then(|result| this.types.type_in(result));
            let body = match (node.child(K::STMT_LIST), node.exprs().next()) {
                (Some(list), _) => this.block(list, None),
                (_, Some(body)) => this.as_statement(body),
                _ => this.expr_in(node),
            };
            let is_async = kind == BodyKind::Closure && node.has(T![async]);
            Closure { id, kind, params, result, body, is_move: node.has(T![move]), is_async }
        });
        self.labels = labels;
        self.leaves = leaves;
        Expr::Closure(Box::new(closure))
    }
}

fn first_after_attrs(node: Node<'_>) -> Token {
    let skipped: usize = node.children_of_kind(K::ATTR).map(|attr| attr.tokens().len()).sum();
    node.tokens().get(skipped).copied().unwrap_or(node.first())
}

pub(crate) fn is_comparison(op: BinaryOp) -> bool {
    matches!(
        op,
        BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge
    )
}
