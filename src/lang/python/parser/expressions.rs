//! The shape of each expression in the tree.

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{self as ast, ArgOrKeyword, Expr, FStringPart};
use ruff_text_size::{Ranged, TextRange};

use super::{Field, Kind, Walk};

impl Walk<'_> {
    pub(super) fn expression(&mut self, field: Field, expression: &Expr) {
        let kind = kind(expression);
        if matches!(kind, Kind::Identifier | Kind::Integer | Kind::Float | Kind::None) {
            return self.leaf(kind, field, expression);
        }
        self.node(kind, field, expression.range(), |walk| walk.expression_parts(expression));
    }

    pub(super) fn expressions<'e>(
        &mut self,
        field: Field,
        all: impl IntoIterator<Item = &'e Expr>,
    ) {
        all.into_iter().for_each(|expression| self.expression(field, expression));
    }

    fn expression_parts(&mut self, expression: &Expr) {
        match expression {
            Expr::BoolOp(chain) => self.boolean_parts(&chain.values),
            Expr::BinOp(binary) => self.operation(&binary.left, &binary.right),
            Expr::Compare(chain) => {
                self.expression(Field::Left, &chain.left);
                for right in &chain.comparators {
                    self.operator(right.start());
                    self.expression(Field::Right, right);
                }
            }
            Expr::Named(named) => {
                self.expression(Field::Name, &named.target);
                self.expression(Field::Value, &named.value);
            }
            Expr::Lambda(lambda) => {
                lambda.parameters.iter().for_each(|parameters| self.parameters(parameters));
                self.expression(Field::Body, &lambda.body);
            }
            Expr::If(choice) => {
                self.expression(Field::Consequence, &choice.body);
                self.expression(Field::Condition, &choice.test);
                self.expression(Field::Alternative, &choice.orelse);
            }
            Expr::Call(call) => {
                self.expression(Field::Function, &call.func);
                self.arguments(Field::Arguments, &call.arguments);
            }
            Expr::Attribute(member) => {
                self.expression(Field::Object, &member.value);
                self.leaf(Kind::Other, Field::Attribute, &member.attr);
            }
            Expr::Subscript(indexed) => {
                self.expression(Field::Value, &indexed.value);
                self.expression(Field::Subscript, &indexed.slice);
            }
            Expr::Slice(slice) => {
                let bounds = [&slice.lower, &slice.upper, &slice.step];
                self.expressions(Field::Element, bounds.into_iter().flat_map(Option::as_deref));
            }
            Expr::Dict(dictionary) => {
                dictionary.items.iter().for_each(|item| self.entry(item.key.as_ref(), &item.value));
            }
            Expr::Set(ast::ExprSet { elts, .. })
            | Expr::List(ast::ExprList { elts, .. })
            | Expr::Tuple(ast::ExprTuple { elts, .. }) => self.expressions(Field::Element, elts),
            Expr::ListComp(ast::ExprListComp { elt, generators, .. })
            | Expr::SetComp(ast::ExprSetComp { elt, generators, .. })
            | Expr::Generator(ast::ExprGenerator { elt, generators, .. }) => {
                self.expression(Field::Element, elt);
                self.loops(generators);
            }
            Expr::DictComp(comprehension) => {
                self.entry(comprehension.key.as_deref(), &comprehension.value);
                self.loops(&comprehension.generators);
            }
            Expr::UnaryOp(ast::ExprUnaryOp { operand: value, .. })
            | Expr::Await(ast::ExprAwait { value, .. })
            | Expr::YieldFrom(ast::ExprYieldFrom { value, .. })
            | Expr::Starred(ast::ExprStarred { value, .. }) => self.expression(Field::Value, value),
            Expr::Yield(suspension) => self.expressions(Field::Value, suspension.value.as_deref()),
            Expr::StringLiteral(string) => {
                string.value.iter().for_each(|it| self.leaf(Kind::PlainPiece, Field::Other, it));
            }
            Expr::FString(string) => string.value.iter().for_each(|piece| match piece {
                FStringPart::Literal(plain) => self.leaf(Kind::PlainPiece, Field::Other, plain),
                FStringPart::FString(piece) => self.formatted(piece.range, &piece.elements),
            }),
            Expr::TString(template) => {
                template.value.iter().for_each(|it| self.formatted(it.range, &it.elements));
            }
            Expr::Name(_)
            | Expr::BytesLiteral(_)
            | Expr::NumberLiteral(_)
            | Expr::BooleanLiteral(_)
            | Expr::NoneLiteral(_)
            | Expr::EllipsisLiteral(_)
            | Expr::IpyEscapeCommand(_) => {}
        }
    }

    pub(super) fn operation(&mut self, left: &Expr, right: &Expr) {
        self.expression(Field::Left, left);
        self.operator(right.start());
        self.expression(Field::Right, right);
    }

    /// Ruff lists the operands of `a or b or c`. Here it is `(a or b) or c`, as in the other languages.
    fn boolean_parts(&mut self, operands: &[Expr]) {
        match operands {
            [left, right] => self.operation(left, right),
            [.., previous, right] => {
                self.node(Kind::BooleanOperator, Field::Left, self.up_to(previous.end()), |walk| {
                    walk.boolean_parts(&operands[..operands.len() - 1]);
                });
                self.operator(right.start());
                self.expression(Field::Right, right);
            }
            _ => self.expressions(Field::Left, operands),
        }
    }

    /// `key: value`, or `**value`.
    fn entry(&mut self, key: Option<&Expr>, value: &Expr) {
        if let Some(key) = key {
            return self.expressions(Field::Element, [key, value]);
        }
        let range = self.starting_at(TokenKind::DoubleStar, value.range());
        self.node(Kind::Starred, Field::Element, range, |walk| {
            walk.expression(Field::Value, value)
        });
    }

    fn loops(&mut self, loops: &[ast::Comprehension]) {
        for each in loops {
            self.node(Kind::ForInClause, Field::Other, each.range, |walk| {
                walk.expression(Field::Left, &each.target);
                walk.expression(Field::Right, &each.iter);
                walk.expressions(Field::Condition, &each.ifs);
            });
        }
    }

    pub(super) fn arguments(&mut self, field: Field, arguments: &ast::Arguments) {
        self.node(Kind::ArgumentList, field, arguments.range, |walk| {
            for argument in arguments.iter_source_order() {
                match argument {
                    ArgOrKeyword::Arg(value) => walk.expression(Field::Argument, value),
                    ArgOrKeyword::Keyword(keyword) => walk.keyword(keyword),
                }
            }
        });
    }

    fn keyword(&mut self, keyword: &ast::Keyword) {
        let kind = if keyword.arg.is_some() { Kind::KeywordArgument } else { Kind::Starred };
        self.node(kind, Field::Argument, keyword.range, |walk| {
            walk.expression(Field::Value, &keyword.value);
        });
    }

    pub(super) fn parameters(&mut self, parameters: &ast::Parameters) {
        self.node(Kind::Other, Field::Parameters, parameters.range, |walk| {
            for parameter in parameters {
                walk.node(Kind::Other, Field::Parameter, parameter.range(), |walk| {
                    walk.leaf(Kind::Identifier, Field::Name, parameter.name());
                    walk.expressions(Field::Type, parameter.annotation());
                    walk.expressions(Field::Value, parameter.default());
                });
            }
        });
    }

    fn formatted(&mut self, range: TextRange, elements: &ast::InterpolatedStringElements) {
        self.node(Kind::FormattedPiece, Field::Other, range, |walk| walk.interpolations(elements));
    }

    fn interpolations(&mut self, elements: &ast::InterpolatedStringElements) {
        for element in elements.interpolations() {
            self.node(Kind::Interpolation, Field::Other, element.range, |walk| {
                walk.expression(Field::Value, &element.expression);
                element.format_spec.iter().for_each(|it| walk.interpolations(&it.elements));
            });
        }
    }
}

fn kind(expression: &Expr) -> Kind {
    match expression {
        Expr::BoolOp(_) => Kind::BooleanOperator,
        Expr::Named(_) => Kind::NamedExpression,
        Expr::BinOp(_) => Kind::BinaryOperator,
        Expr::UnaryOp(unary) if unary.op == ast::UnaryOp::Not => Kind::NotOperator,
        Expr::UnaryOp(_) => Kind::UnaryOperator,
        Expr::Lambda(_) => Kind::Lambda,
        Expr::If(_) => Kind::ConditionalExpression,
        Expr::Dict(_) => Kind::Dictionary,
        Expr::Set(_) => Kind::Set,
        Expr::ListComp(_) => Kind::ListComprehension,
        Expr::SetComp(_) => Kind::SetComprehension,
        Expr::DictComp(_) => Kind::DictionaryComprehension,
        Expr::Generator(_) => Kind::GeneratorExpression,
        Expr::Await(_) => Kind::Await,
        Expr::Yield(_) | Expr::YieldFrom(_) => Kind::Yield,
        Expr::Compare(_) => Kind::ComparisonOperator,
        Expr::Call(_) => Kind::Call,
        Expr::StringLiteral(_) | Expr::FString(_) => Kind::String,
        Expr::TString(_) => Kind::Template,
        Expr::BytesLiteral(_) => Kind::Bytes,
        Expr::NumberLiteral(number) if number.value.is_int() => Kind::Integer,
        Expr::NumberLiteral(_) => Kind::Float,
        Expr::BooleanLiteral(boolean) if boolean.value => Kind::True,
        Expr::BooleanLiteral(_) => Kind::False,
        Expr::NoneLiteral(_) => Kind::None,
        Expr::EllipsisLiteral(_) => Kind::Ellipsis,
        Expr::Attribute(_) => Kind::Attribute,
        Expr::Subscript(_) => Kind::Subscript,
        Expr::Starred(_) => Kind::Starred,
        Expr::Name(_) => Kind::Identifier,
        Expr::List(_) => Kind::List,
        Expr::Tuple(_) => Kind::Tuple,
        Expr::Slice(_) => Kind::Slice,
        Expr::IpyEscapeCommand(_) => Kind::Error,
    }
}
