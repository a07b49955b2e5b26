//! The shape of each statement in the tree.

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{self as ast, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::{Field, Kind, Walk, cover};

impl Walk<'_> {
    pub(super) fn statement(&mut self, statement: &Stmt) {
        let decorators = match statement {
            Stmt::FunctionDef(function) => &function.decorator_list[..],
            Stmt::ClassDef(class) => &class.decorator_list[..],
            _ => &[],
        };
        if decorators.is_empty() {
            return self.undecorated(statement, Field::Other, statement.range());
        }
        self.node(Kind::DecoratedDefinition, Field::Other, statement.range(), |walk| {
            for decorator in decorators {
                walk.node(Kind::Decorator, Field::Other, decorator.range, |walk| {
                    walk.expression(Field::Value, &decorator.expression);
                });
            }
            walk.undecorated(statement, Field::Definition, walk.up_to(statement.end()));
        });
    }

    fn undecorated(&mut self, statement: &Stmt, field: Field, range: TextRange) {
        self.node(kind(statement), field, range, |walk| walk.statement_parts(statement));
    }

    fn statement_parts(&mut self, statement: &Stmt) {
        match statement {
            Stmt::FunctionDef(function) => {
                self.leaf(Kind::Identifier, Field::Name, &function.name);
                self.type_parameters(function.type_params.as_deref());
                self.parameters(&function.parameters);
                self.expressions(Field::ReturnType, function.returns.as_deref());
                self.block(Field::Body, &function.body);
            }
            Stmt::ClassDef(class) => {
                self.leaf(Kind::Identifier, Field::Name, &class.name);
                self.type_parameters(class.type_params.as_deref());
                if let Some(bases) = &class.arguments {
                    self.arguments(Field::Superclasses, bases);
                }
                self.block(Field::Body, &class.body);
            }
            Stmt::TypeAlias(alias) => {
                self.expression(Field::Name, &alias.name);
                self.type_parameters(alias.type_params.as_deref());
                self.expression(Field::Right, &alias.value);
            }
            Stmt::Assign(assignment) => {
                self.expressions(Field::Left, &assignment.targets);
                self.expression(Field::Right, &assignment.value);
            }
            Stmt::AnnAssign(assignment) => {
                self.expression(Field::Left, &assignment.target);
                self.expression(Field::Type, &assignment.annotation);
                self.expressions(Field::Right, assignment.value.as_deref());
            }
            Stmt::AugAssign(assignment) => self.operation(&assignment.target, &assignment.value),
            Stmt::For(each) => {
                self.expression(Field::Left, &each.target);
                self.expression(Field::Right, &each.iter);
                self.block(Field::Body, &each.body);
                self.clause(Kind::ElseClause, TokenKind::Else, &each.orelse);
            }
            Stmt::While(repeat) => {
                self.expression(Field::Condition, &repeat.test);
                self.block(Field::Body, &repeat.body);
                self.clause(Kind::ElseClause, TokenKind::Else, &repeat.orelse);
            }
            Stmt::If(choice) => self.if_parts(choice),
            Stmt::Try(attempt) => self.try_parts(attempt),
            Stmt::With(with) => {
                for item in &with.items {
                    self.node(Kind::WithItem, Field::Item, item.range, |walk| {
                        walk.expression(Field::Value, &item.context_expr);
                        walk.expressions(Field::Alias, item.optional_vars.as_deref());
                    });
                }
                self.block(Field::Body, &with.body);
            }
            Stmt::Match(choice) => {
                self.expression(Field::Subject, &choice.subject);
                choice.cases.iter().for_each(|case| self.case(case));
            }
            Stmt::Import(import) => self.imported(&import.names),
            Stmt::ImportFrom(import) => {
                self.leaves_while(import.end(), |kind| {
                    matches!(kind, TokenKind::Lazy | TokenKind::From)
                });
                let path = self.rest.iter().take_while(|token| {
                    token.range.start() < import.end() && token.kind != TokenKind::Import
                });
                if let Some(path) = path.map(|token| token.range).reduce(TextRange::cover) {
                    self.leaf(Kind::Other, Field::Source, path);
                }
                self.imported(&import.names);
            }
            Stmt::Global(ast::StmtGlobal { names, .. })
            | Stmt::Nonlocal(ast::StmtNonlocal { names, .. }) => {
                names.iter().for_each(|name| self.leaf(Kind::Identifier, Field::Name, name));
            }
            Stmt::Raise(raise) => {
                self.expressions(Field::Value, raise.exc.as_deref());
                self.expressions(Field::Value, raise.cause.as_deref());
            }
            Stmt::Assert(assertion) => {
                self.expression(Field::Condition, &assertion.test);
                self.expressions(Field::Value, assertion.msg.as_deref());
            }
            Stmt::Return(exit) => self.expressions(Field::Value, exit.value.as_deref()),
            Stmt::Delete(deletion) => self.expressions(Field::Left, &deletion.targets),
            Stmt::Expr(statement) => self.expression(Field::Value, &statement.value),
            Stmt::Pass(_) | Stmt::Break(_) | Stmt::Continue(_) | Stmt::IpyEscapeCommand(_) => {}
        }
    }

    fn if_parts(&mut self, choice: &ast::StmtIf) {
        self.expression(Field::Condition, &choice.test);
        self.block(Field::Consequence, &choice.body);
        for clause in &choice.elif_else_clauses {
            let kind = if clause.test.is_some() { Kind::Other } else { Kind::ElseClause };
            self.node(kind, Field::Alternative, clause.range, |walk| {
                walk.expressions(Field::Condition, &clause.test);
                let field = if clause.test.is_some() { Field::Consequence } else { Field::Body };
                walk.block(field, &clause.body);
            });
        }
    }

    fn try_parts(&mut self, attempt: &ast::StmtTry) {
        self.block(Field::Body, &attempt.body);
        for ast::ExceptHandler::ExceptHandler(handler) in &attempt.handlers {
            self.node(Kind::ExceptClause, Field::Handler, handler.range, |walk| {
                walk.expressions(Field::Value, handler.type_.as_deref());
                walk.alias(handler.name.as_ref());
                walk.block(Field::Body, &handler.body);
            });
        }
        self.clause(Kind::ElseClause, TokenKind::Else, &attempt.orelse);
        self.clause(Kind::FinallyClause, TokenKind::Finally, &attempt.finalbody);
    }

    fn imported(&mut self, names: &[ast::Alias]) {
        for name in names.iter().filter(|name| name.name.as_str() != "*") {
            self.node(Kind::ImportedName, Field::Name, name.range, |walk| {
                walk.node(Kind::Other, Field::Path, name.name.range, |walk| {
                    if let Some(first) = walk.next_before(name.name.end()) {
                        walk.leaf(Kind::Identifier, Field::Name, first.range);
                    }
                });
                walk.alias(name.asname.as_ref());
            });
        }
    }

    /// The name that an `as` or a pattern binds.
    pub(super) fn alias(&mut self, name: Option<&ast::Identifier>) {
        name.into_iter().for_each(|name| self.leaf(Kind::Identifier, Field::Alias, name));
    }

    fn type_parameters(&mut self, parameters: Option<&ast::TypeParams>) {
        parameters.into_iter().for_each(|it| self.leaf(Kind::Other, Field::TypeParameters, it));
    }

    fn clause(&mut self, kind: Kind, keyword: TokenKind, body: &[Stmt]) {
        if let Some(range) = cover(body) {
            let range = self.starting_at(keyword, range);
            self.node(kind, Field::Other, range, |walk| walk.block(Field::Body, body));
        }
    }

    pub(super) fn block(&mut self, field: Field, body: &[Stmt]) {
        if let Some(range) = cover(body) {
            self.node(Kind::Block, field, range, |walk| {
                body.iter().for_each(|statement| walk.statement(statement));
            });
        }
    }
}

fn kind(statement: &Stmt) -> Kind {
    match statement {
        Stmt::FunctionDef(_) => Kind::FunctionDefinition,
        Stmt::ClassDef(_) => Kind::ClassDefinition,
        Stmt::Return(_) => Kind::ReturnStatement,
        Stmt::Delete(_) => Kind::DeleteStatement,
        Stmt::TypeAlias(_) => Kind::TypeAliasStatement,
        Stmt::Assign(_) | Stmt::AnnAssign(_) => Kind::Assignment,
        Stmt::AugAssign(_) => Kind::AugmentedAssignment,
        Stmt::For(_) => Kind::ForStatement,
        Stmt::While(_) => Kind::WhileStatement,
        Stmt::If(_) => Kind::IfStatement,
        Stmt::With(_) => Kind::WithStatement,
        Stmt::Match(_) => Kind::MatchStatement,
        Stmt::Raise(_) => Kind::RaiseStatement,
        Stmt::Try(_) => Kind::TryStatement,
        Stmt::Assert(_) => Kind::AssertStatement,
        Stmt::Import(_) => Kind::ImportStatement,
        Stmt::ImportFrom(_) => Kind::ImportFromStatement,
        Stmt::Global(_) => Kind::GlobalStatement,
        Stmt::Nonlocal(_) => Kind::NonlocalStatement,
        Stmt::Expr(_) => Kind::ExpressionStatement,
        Stmt::Pass(_) => Kind::PassStatement,
        Stmt::Break(_) => Kind::BreakStatement,
        Stmt::Continue(_) => Kind::ContinueStatement,
        Stmt::IpyEscapeCommand(_) => Kind::Error,
    }
}
