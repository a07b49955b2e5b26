//! The expressions of TypeScript and JavaScript.

use super::kind::{HasKind, Kind};
use super::{Script, inner, is_transparent, member_name, undefined};
use crate::base::{Language, Symbol, grow_stack};
use crate::ir::{
    BinaryOp, BlockId, Callee, Literal, Operand, Place, Rvalue, Semantics, Store, Ty, UnaryOp,
};
use crate::lang::tree::{
    Field, Lower, Lowering, Node, Outcome, Value, binary_operator, holds, literals, modelled_call,
};

impl<'t> Lower<'t> for Script<'t> {
    fn lowering(&mut self) -> &mut Lowering<'t> {
        &mut self.cx
    }

    fn lower_value(&mut self, node: Node<'t>) -> Value {
        let pos = node.pos();
        match node.kind() {
            Kind::Identifier | Kind::ShorthandPropertyIdentifier => self.name(node),
            Kind::This | Kind::Super => match self.cx.lookup("this") {
                Some(this) => Value::copy(Place::new(this, pos)),
                None => Value::literal(Literal::Opaque(node.symbol()), pos),
            },
            Kind::Number => Value::literal(number(node.text()), pos),
            Kind::True | Kind::False => Value::literal(Literal::Bool(node.is(Kind::True)), pos),
            Kind::Null | Kind::Undefined => Value::literal(literals::null(node.text()), pos),
            Kind::String | Kind::TemplateString => self.string(node),
            Kind::Regex => Value::aggregate("object", [], pos),
            Kind::Import | Kind::PrivatePropertyIdentifier => {
                Value::literal(Literal::Opaque(node.symbol()), pos)
            }
            Kind::MetaProperty if node.has_token("new") => Value::unknown([], pos),
            Kind::MetaProperty => Value::literal(Literal::Opaque(node.symbol()), pos),
            Kind::MemberExpression | Kind::SubscriptExpression | Kind::CallExpression => {
                self.chain(node)
            }
            Kind::NewExpression => {
                self.mention_types(node.child(Kind::TypeArguments));
                let built =
                    self.call(node.field(Field::Constructor), None, node.field(Field::Arguments));
                Value::aggregate("object", [self.cx.operand(built)], pos)
            }
            Kind::BinaryExpression => {
                let operator = node.field(Field::Operator);
                match binary_operator(operator.text()) {
                    Some(op @ (BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce)) => self
                        .plain_short_circuit(op, node)
                        .unwrap_or_else(|| self.value_by_test(node, Ty::UNKNOWN)),
                    Some(op) => {
                        let left = self.value(node.field(Field::Left));
                        self.combine(op, left, node.field(Field::Right), operator.pos())
                    }
                    None => self.cx.unsupported(node),
                }
            }
            Kind::UnaryExpression => self.unary(node),
            Kind::TernaryExpression => self.choose(
                node.field(Field::Condition),
                node.field(Field::Consequence),
                node.field(Field::Alternative),
            ),
            Kind::AssignmentExpression => self.assignment(node),
            Kind::AugmentedAssignmentExpression => self.compound_assignment(node),
            Kind::UpdateExpression => self.update(node, true),
            Kind::SequenceExpression => {
                let last = self.all_but_last(node);
                self.value(last)
            }
            Kind::Array => Value::aggregate("array", self.operands(node.children()), pos),
            Kind::Object => self.object(node),
            Kind::SpreadElement => Value::unknown([self.operand(node.first())], pos),
            Kind::ComputedPropertyName | Kind::TemplateSubstitution => self.value(node.first()),
            Kind::AwaitExpression => Value::foreign("await", self.operands(node.children()), pos),
            Kind::YieldExpression => Value::foreign("yield", self.operands(node.children()), pos),
            Kind::Class => self.class(node),
            Kind::JsxElement | Kind::JsxSelfClosingElement => self.jsx(node),
            _ if node.is_function() => self.closure(node),
            _ if is_transparent(node) => {
                node.children()
                    .filter(|&part| part != inner(node))
                    .for_each(|ty| self.mention_types(ty));
                self.value(inner(node))
            }
            _ => self.cx.unsupported(node),
        }
    }

    fn lower_test(&mut self, node: Node<'t>, yes: Outcome, no: Outcome) {
        match (node.kind(), node.field(Field::Operator).text()) {
            (Kind::ParenthesizedExpression, _) => self.test(node.first(), yes, no),
            (Kind::UnaryExpression, "!") => self.test_not(node.field(Field::Argument), yes, no),
            (Kind::BinaryExpression, operator @ ("&&" | "||")) => {
                self.test_both(operator == "&&", node, yes, no)
            }
            (Kind::BinaryExpression, "??") => {
                let left = self.value(node.field(Field::Left));
                let left = self.cx.simple_operand(left);
                let [nullish, present] = self.cx.blocks();
                self.cx.branch_on_null(left, nullish, present, node.field(Field::Operator).pos());
                self.cx.graph.switch_to(present);
                self.cx.decide(Value::of(left, node.pos()), yes, no);
                self.cx.graph.switch_to(nullish);
                self.test(node.field(Field::Right), yes, no);
            }
            (Kind::SequenceExpression, _) => {
                let last = self.all_but_last(node);
                self.test(last, yes, no);
            }
            (Kind::MemberExpression | Kind::SubscriptExpression | Kind::CallExpression, _) => {
                let mut cut_short = None;
                let value = self.link(node, &mut cut_short);
                self.cx.decide(value, yes, no);
                if let Some(block) = cut_short {
                    self.cx.graph.switch_to(block);
                    self.cx.decide(undefined(node.pos()), no, no);
                }
            }
            _ => self.test_value(node, yes, no),
        }
    }
}

impl<'t> Script<'t> {
    fn name(&mut self, name: Node<'t>) -> Value {
        match name.text() {
            "NaN" | "Infinity" if self.cx.is_builtin(name) => {
                Value::literal(number(name.text()), name.pos())
            }
            "arguments" if self.cx.lookup("arguments").is_none() => {
                let parameters = self
                    .arguments
                    .iter()
                    .map(|&local| Operand::Copy(Place::new(local, name.pos())));
                Value::aggregate("object", parameters, name.pos())
            }
            _ => self.cx.read_name(name),
        }
    }

    /// Evaluates the parts of a comma expression up to the last, which it gives.
    fn all_but_last(&mut self, sequence: Node<'t>) -> Node<'t> {
        let last = sequence.children().last().unwrap_or(sequence.absent());
        sequence.children().filter(|&part| part != last).for_each(|part| self.effect(part));
        last
    }

    /// A run of members, subscripts and calls. A `?.` skips all the rest of it.
    fn chain(&mut self, node: Node<'t>) -> Value {
        let mut cut_short = None;
        let value = self.link(node, &mut cut_short);
        let Some(cut_short) = cut_short else { return value };
        let [after] = self.cx.blocks();
        let result = self.cx.keep(value);
        self.cx.graph.goto(after);
        self.cx.graph.switch_to(cut_short);
        self.cx.store(result, undefined(node.pos()), Store::Hidden);
        self.cx.continue_in(after);
        Value::copy(result)
    }

    fn link(&mut self, node: Node<'t>, cut_short: &mut Option<BlockId>) -> Value {
        if !node.is(Kind::CallExpression) || node.has_token("?.") {
            return self.plain_link(node, cut_short);
        }
        let callee = node.field(Field::Function);
        modelled_call(self, callee, node.field(Field::Arguments), |it| {
            it.plain_link(node, cut_short)
        })
    }

    fn plain_link(&mut self, node: Node<'t>, cut_short: &mut Option<BlockId>) -> Value {
        let base = match node.kind() {
            Kind::MemberExpression | Kind::SubscriptExpression => node.field(Field::Object),
            Kind::CallExpression => node.field(Field::Function),
            Kind::NonNullExpression => return grow_stack(|| self.link(node.first(), cut_short)),
            _ => return self.value(node),
        };
        let mut value = grow_stack(|| self.link(base, cut_short));
        if node.child(Kind::OptionalChain).present().is_some() || node.has_token("?.") {
            let operand = self.cx.simple_operand(value);
            let nullish = *cut_short.get_or_insert_with(|| self.cx.graph.new_block());
            let [present] = self.cx.blocks();
            self.cx.branch_on_null(operand, nullish, present, base.pos());
            self.cx.graph.switch_to(present);
            value = Value::of(operand, base.pos());
        }
        match node.kind() {
            Kind::MemberExpression => {
                Value::copy(self.cx.member(value, node.field(Field::Property)))
            }
            Kind::SubscriptExpression => {
                Value::copy(self.element(value, node.field(Field::Index), node))
            }
            _ => {
                self.mention_types(node.child(Kind::TypeArguments));
                self.call(base, Some(value), node.field(Field::Arguments))
            }
        }
    }

    /// Calls `callee`, whose value may be at hand. A template in place of the arguments passes its substitutions.
    fn call(&mut self, callee: Node<'t>, value: Option<Value>, arguments: Node<'t>) -> Value {
        let pos = callee.last_pos();
        let function = value.unwrap_or_else(|| self.value(callee));
        let function = self.cx.operand_before(function, arguments.effects() & holds::ASSIGNMENT);
        let is_passed = |part: &Node<'t>| {
            !arguments.is(Kind::TemplateString) || part.is(Kind::TemplateSubstitution)
        };
        let mut args = self.operands(arguments.children().filter(is_passed));
        if callee.text() != "eval" || !self.cx.is_builtin(callee) {
            return Value::call(Callee::Value(function), args, pos);
        }
        let visible: Vec<_> =
            self.cx.visible_locals().into_iter().map(|local| Place::new(local, pos)).collect();
        args.extend(visible.iter().copied().map(Operand::Copy));
        let result = self.cx.keep(Value::call(Callee::Value(function), args, pos));
        visible.into_iter().for_each(|variable| self.cx.forget(variable));
        Value::copy(result)
    }

    fn unary(&mut self, node: Node<'t>) -> Value {
        let (argument, pos) = (node.field(Field::Argument), node.pos());
        let op = match node.field(Field::Operator).text() {
            "-" => UnaryOp::Neg,
            "+" => UnaryOp::Plus,
            "!" => UnaryOp::Not,
            "~" => UnaryOp::BitNot,
            "typeof" => UnaryOp::TypeOf,
            "void" => {
                self.effect(argument);
                return undefined(pos);
            }
            _ => {
                let deleted = self.operand(argument);
                match deleted.place().filter(|place| place.as_local().is_none()) {
                    Some(property) => self.cx.store(property, undefined(pos), Store::Assign),
                    None => self.cx.read(deleted),
                }
                return Value::unknown([], pos);
            }
        };
        let value = self.value(argument);
        let negated = match value.as_literal().filter(|_| op == UnaryOp::Neg) {
            Some(Literal::Int(0)) => Some(Literal::Float((-0.0f64).to_bits())),
            literal => literal.and_then(literals::negated),
        };
        negated.map_or_else(
            || Value::new(Rvalue::Unary(op, self.cx.operand(value)), pos),
            |literal| Value::literal(literal, pos),
        )
    }

    fn object(&mut self, node: Node<'t>) -> Value {
        let (mut keys, mut parts) = (Vec::new(), Vec::new());
        for member in node.children() {
            let key = if member.is(Kind::ShorthandPropertyIdentifier) {
                member
            } else {
                member_name(member)
            };
            if key.is(Kind::ComputedPropertyName) {
                keys.push(None);
                parts.push(key);
            }
            keys.push(
                matches!(key.kind(), Kind::PropertyIdentifier | Kind::ShorthandPropertyIdentifier)
                    .then(|| key.symbol()),
            );
            parts.push(if member.is(Kind::Pair) { member.field(Field::Value) } else { member });
        }
        Value::record("object", keys.into_iter().zip(self.operands(parts)), node.pos())
    }

    fn string(&mut self, node: Node<'t>) -> Value {
        let substitutions =
            self.operands(node.children().filter(|part| part.is(Kind::TemplateSubstitution)));
        let text =
            substitutions.is_empty().then(|| node.children().map(Node::text).collect::<String>());
        match text.and_then(|text| literals::unescape(&text, Language::JavaScript)) {
            Some(text) => Value::literal(Literal::Str(Symbol::new(&text)), node.pos()),
            None => Value::aggregate("str", substitutions, node.pos()),
        }
    }

    /// An element with all the elements in it, as one object that holds its components and expressions.
    fn jsx(&mut self, element: Node<'t>) -> Value {
        use Kind::*;
        let is_markup = |node: Node<'t>| {
            matches!(
                node.kind(),
                JsxElement | JsxSelfClosingElement | JsxOpeningElement | JsxAttribute
            )
        };
        let parts = element.walk(is_markup).filter_map(|node| match node.kind() {
            JsxExpression => node.first().present(),
            // A tag in lower case is the browser's own.
            Identifier
                if node.text().starts_with(|letter: char| letter.is_ascii_lowercase())
                    || node.text().contains('-') =>
            {
                Option::None
            }
            Identifier | MemberExpression => Some(node),
            _ => Option::None,
        });
        Value::aggregate("object", self.operands(parts), element.pos())
    }
}

/// Every number but a `bigint` is a double. One that is whole is given as an integer.
fn number(text: &str) -> Literal {
    // Beyond 2^53 the doubles are whole too, and this bound only keeps them inside an `i128`.
    const LARGEST_INTEGER: f64 = 1e38;
    if let Some(digits) = text.strip_suffix('n') {
        let is_zero = literals::integer(digits) == Some(0);
        return Literal::BigInt(Symbol::new(if is_zero { Semantics::BIG_ZERO } else { text }));
    }
    match literals::integer(text).map(|value| value as f64).or_else(|| literals::float(text)) {
        Some(value) if value.fract() == 0.0 && value < LARGEST_INTEGER => {
            Literal::Int(value as i128)
        }
        Some(value) => Literal::Float(value.to_bits()),
        None => Literal::Opaque(Symbol::new(text)),
    }
}
