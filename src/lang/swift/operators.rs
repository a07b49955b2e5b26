//! Swift's operators. The grammar does not know their precedence: it reads `a + b.c(1) * 2` as
//! `((a + b.c)(1)) * 2`. So an expression is laid out as a row of pieces, and parsed again.

use std::iter::Peekable;
use std::vec;

use super::expressions::{self, expression};
use super::kind::{HasKind, Kind};
use super::type_in;
use crate::base::grow_stack;
use crate::ir::{BinaryOp, Store, UnaryOp};
use crate::lang::tree::{Node, Type, binary_operator};
use crate::lang::typed::{Code, Conversion, Form, Pattern, Range};

#[derive(Clone, Copy)]
enum Piece<'t> {
    Prefix(Node<'t>),
    Operand(Node<'t>),
    /// A member, a call, a subscript, or a sign such as `!` or `?`.
    Suffix(Node<'t>),
    Infix(Node<'t>),
    /// The whole `as` or `is` expression, for its operator and its type.
    Cast(Node<'t>),
    /// What stands between the `?` and the `:`.
    Ternary(Node<'t>),
}

const ASSIGNMENT: u8 = 0;
const TERNARY: u8 = 1;
const COALESCING: u8 = 6;
const CASTING: u8 = 7;

/// Higher binds tighter. An operator of the program's own has the default precedence.
fn level(operator: &str) -> u8 {
    match operator {
        "||" => 3,
        "&&" => 4,
        "<" | "<=" | ">" | ">=" | "==" | "!=" | "===" | "!==" | "~=" => 5,
        "??" => COALESCING,
        "..." | "..<" => 8,
        "+" | "-" | "&+" | "&-" | "|" | "^" => 9,
        "*" | "/" | "%" | "&*" | "&" => 10,
        "<<" | ">>" | "&<<" | "&>>" => 11,
        _ if operator.ends_with('=') => ASSIGNMENT,
        _ => 2,
    }
}

pub(super) fn row(node: Node<'_>) -> Code<'_> {
    let mut pieces = Vec::new();
    lay_out(node, &mut pieces);
    let mut parser = Parser { pieces: pieces.into_iter().peekable(), whole: node };
    let code = parser.binary(ASSIGNMENT);
    if parser.pieces.next().is_some() { Form::Unsupported(node).at(node.pos()) } else { code }
}

fn lay_out<'t>(node: Node<'t>, pieces: &mut Vec<Piece<'t>>) {
    use Kind::*;
    let children: Vec<_> = node.all_children().filter(|it| !it.is(Error)).collect();
    grow_stack(|| match (node.kind(), &children[..]) {
        (
            AdditiveExpression
            | MultiplicativeExpression
            | ComparisonExpression
            | EqualityExpression
            | ConjunctionExpression
            | DisjunctionExpression
            | BitwiseOperation
            | InfixExpression
            | NilCoalescingExpression
            | RangeExpression
            | Assignment,
            &[left, ref middle @ .., operator, right],
        ) => {
            lay_out(left, pieces);
            pieces.extend(middle.iter().map(|&sign| Piece::Suffix(sign)));
            pieces.push(Piece::Infix(operator));
            lay_out(right, pieces);
        }
        (TernaryExpression, &[condition, _, then, _, otherwise]) => {
            lay_out(condition, pieces);
            pieces.push(Piece::Ternary(then));
            lay_out(otherwise, pieces);
        }
        (AsExpression | CheckExpression, &[operand, ..]) => {
            lay_out(operand, pieces);
            pieces.push(Piece::Cast(node));
        }
        (PrefixExpression, &[dot, _]) if dot.text() == "." => pieces.push(Piece::Operand(node)),
        (
            PrefixExpression
            | TryExpression
            | AwaitExpression
            | OpenStartRangeExpression
            | ConsumeExpression
            | UnsafeExpression
            | ValuePackExpansion
            | ValueParameterPack,
            &[sign, ref rest @ ..],
        ) if let Some((&operand, suffixes)) = rest.split_first() => {
            pieces.push(Piece::Prefix(sign));
            lay_out(operand, pieces);
            pieces.extend(suffixes.iter().map(|&suffix| Piece::Suffix(suffix)));
        }
        (
            NavigationExpression
            | CallExpression
            | PostfixExpression
            | OpenEndRangeExpression
            | DirectlyAssignableExpression,
            &[operand, ref suffixes @ ..],
        ) => {
            lay_out(operand, pieces);
            pieces.extend(suffixes.iter().map(|&suffix| Piece::Suffix(suffix)));
        }
        _ => pieces.push(Piece::Operand(node)),
    });
}

struct Parser<'t> {
    pieces: Peekable<vec::IntoIter<Piece<'t>>>,
    whole: Node<'t>,
}

impl<'t> Parser<'t> {
    fn binary(&mut self, least: u8) -> Code<'t> {
        let mut left = grow_stack(|| self.unary());
        let binds = |piece: &Piece<'t>| match piece {
            Piece::Infix(operator) => level(operator.text()) >= least,
            Piece::Cast(_) => CASTING >= least,
            Piece::Ternary(_) => TERNARY >= least,
            _ => false,
        };
        while let Some(piece) = self.pieces.next_if(binds) {
            left = match piece {
                Piece::Infix(operator) => {
                    let level = level(operator.text());
                    let groups_right = matches!(level, ASSIGNMENT | COALESCING);
                    let right = grow_stack(|| self.binary(level + u8::from(!groups_right)));
                    infix(operator, left, right)
                }
                Piece::Ternary(then) => {
                    Code::conditional(left, expression(then), grow_stack(|| self.binary(TERNARY)))
                }
                Piece::Cast(node) => expressions::suffixed(cast(node, left), &self.suffixes()),
                _ => left,
            };
        }
        left
    }

    fn unary(&mut self) -> Code<'t> {
        match self.pieces.next() {
            Some(Piece::Prefix(sign)) => {
                // `try` and `await` cover all that follows, but `try?` ends before `??`.
                let covers_all =
                    sign.text().starts_with(char::is_alphabetic) && sign.text() != "try?";
                let operand =
                    if covers_all { self.binary(TERNARY) } else { grow_stack(|| self.unary()) };
                prefix(sign, operand)
            }
            Some(Piece::Operand(node)) => expressions::primary(node, &self.suffixes()),
            _ => Form::Unsupported(self.whole).at(self.whole.pos()),
        }
    }

    fn suffixes(&mut self) -> Vec<Node<'t>> {
        let mut suffixes = Vec::new();
        while let Some(Piece::Suffix(suffix)) =
            self.pieces.next_if(|it| matches!(it, Piece::Suffix(_)))
        {
            suffixes.push(suffix);
        }
        suffixes
    }
}

fn prefix<'t>(sign: Node<'t>, operand: Code<'t>) -> Code<'t> {
    let form = match sign.text() {
        "-" => Form::Unary(UnaryOp::Neg, operand),
        "+" => Form::Unary(UnaryOp::Plus, operand),
        "!" => Form::Unary(UnaryOp::Not, operand),
        "~" => Form::Unary(UnaryOp::BitNot, operand),
        "&" => Form::ByReference { target: operand, is_read: true },
        "await" => Form::Foreign("await", vec![operand]),
        "try" | "try!" | "consume" | "unsafe" => return operand,
        _ => Form::Unknown(Type::UNKNOWN, vec![operand]),
    };
    form.at(sign.pos())
}

fn infix<'t>(operator: Node<'t>, left: Code<'t>, right: Code<'t>) -> Code<'t> {
    let text = operator.text();
    let form = match (text, binary_operator(text)) {
        ("=", _) if matches!(*left.form, Form::Build(..)) => {
            Form::Declare(targets(left), Some(right), Store::Assign)
        }
        ("..." | "..<", _) => {
            Form::Range(Range { start: left, end: right, includes_end: text == "...", step: 1 })
        }
        ("&+", _) => Form::Wrapping(BinaryOp::Add, left, right),
        ("&-", _) => Form::Wrapping(BinaryOp::Sub, left, right),
        ("&*", _) => Form::Wrapping(BinaryOp::Mul, left, right),
        (_, Some(op)) if level(text) != 2 => Form::Binary(op, left, right),
        _ if level(text) != ASSIGNMENT => Form::Foreign("operator", vec![left, right]),
        _ if text == "=" || text.strip_suffix('=').and_then(binary_operator).is_some() => {
            return left.assigned(operator, right);
        }
        // `&+=`, or an operator of the program's own that may write its left side.
        _ => {
            let target = Form::ByReference { target: left, is_read: true }.at(operator.pos());
            Form::New(Type::named("operator"), vec![target, right])
        }
    };
    form.at(operator.pos())
}

/// The left side of `(a, b) = ..`.
fn targets(left: Code<'_>) -> Pattern<'_> {
    match *left.form {
        Form::Build(_, parts) => {
            grow_stack(|| Pattern::Parts(parts.into_iter().map(targets).collect()))
        }
        other => Pattern::Target(other.at(left.pos)),
    }
}

fn cast<'t>(node: Node<'t>, operand: Code<'t>) -> Code<'t> {
    let ty = type_in(node);
    let form = match node.child(Kind::AsOperator).text() {
        "as?" => Form::Unknown(ty.nullable(), vec![operand]),
        "as" | "as!" => Form::Convert(Conversion::Cast, ty, operand),
        _ if ty.is_nullable => Form::Matches(operand, Pattern::Opaque(Vec::new())),
        _ => Form::Matches(operand, Pattern::instance(Pattern::Any)),
    };
    form.at(node.last_pos())
}
