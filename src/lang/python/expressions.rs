//! Python's expressions.

use super::Python;
use super::kind::{HasKind, Kind};
use crate::base::Symbol;
use crate::ir::{
    BinaryOp, Callee, Literal, Operand, Place, Pointer, Projection, Rvalue, Store, Ty, UnaryOp,
};
use crate::lang::tree::{
    Field, Lower, Lowering, Meaning, Node, Outcome, Value, binary_operator, holds, literals,
    modelled_call,
};

/// The builtin classes, none of which has `None` as an instance.
const BUILTIN_CLASSES: [&str; 13] = [
    "bool",
    "bytearray",
    "bytes",
    "complex",
    "dict",
    "float",
    "frozenset",
    "int",
    "list",
    "range",
    "set",
    "str",
    "tuple",
];

impl<'t> Lower<'t> for Python<'t> {
    fn lowering(&mut self) -> &mut Lowering<'t> {
        &mut self.cx
    }

    fn lower_value(&mut self, node: Node<'t>) -> Value {
        let pos = node.pos();
        match node.kind() {
            Kind::Identifier => self.cx.read_name(node),
            Kind::Integer | Kind::Float => Value::literal(number(node), pos),
            Kind::True | Kind::False => Value::literal(Literal::Bool(node.is(Kind::True)), pos),
            Kind::None => Value::literal(literals::null("None"), pos),
            Kind::Ellipsis => Value::literal(Literal::Opaque(node.symbol()), pos),
            Kind::String | Kind::Template => self.string(node),
            Kind::Bytes => Value::aggregate("bytes", [], pos),
            Kind::Attribute if self.is_submodule(node) => {
                Value::literal(Literal::Opaque(node.symbol()), pos)
            }
            Kind::Attribute => {
                let object = self.value(node.field(Field::Object));
                Value::copy(self.cx.member(object, node.field(Field::Attribute)))
            }
            Kind::Subscript => Value::copy(self.subscript(node)),
            Kind::Call => {
                let callee = node.field(Field::Function);
                modelled_call(self, callee, node.field(Field::Arguments), |this| this.call(node))
            }
            Kind::BinaryOperator => {
                let operator = node.field(Field::Operator);
                let Some(op) = binary_operator(operator.text()) else {
                    return self.cx.unsupported(node);
                };
                let left = self.value(node.field(Field::Left));
                self.combine(op, left, node.field(Field::Right), operator.pos())
            }
            Kind::UnaryOperator => self.unary(node),
            Kind::NotOperator => {
                Value::new(Rvalue::Unary(UnaryOp::Not, self.operand(node.field(Field::Value))), pos)
            }
            Kind::BooleanOperator => {
                let op = if node.field(Field::Operator).text() == "and" {
                    BinaryOp::And
                } else {
                    BinaryOp::Or
                };
                self.plain_short_circuit(op, node)
                    .unwrap_or_else(|| self.value_by_test(node, Ty::UNKNOWN))
            }
            Kind::ComparisonOperator => match comparisons(node)[..] {
                [(op, operator, right)] => {
                    let left = self.value(node.first());
                    self.combine(op, left, right, operator.pos())
                }
                _ => self.value_by_test(node, Ty::UNKNOWN),
            },
            Kind::ConditionalExpression => self.choose(
                node.field(Field::Condition),
                node.field(Field::Consequence),
                node.field(Field::Alternative),
            ),
            Kind::NamedExpression => {
                let value = self.value(node.field(Field::Value));
                let variable = self.cx.variable(node.field(Field::Name));
                self.cx.store(variable, value, Store::Assign);
                Value::copy(variable)
            }
            Kind::KeywordArgument => self.value(node.field(Field::Value)),
            Kind::Starred => Value::unknown([self.operand(node.first())], pos),
            Kind::Tuple => self.collection("tuple", node),
            Kind::List => self.collection("list", node),
            Kind::Set => self.collection("set", node),
            Kind::Dictionary => self.collection("dict", node),
            Kind::Slice => self.collection("slice", node),
            Kind::ListComprehension => self.comprehension(node, "list"),
            Kind::SetComprehension => self.comprehension(node, "set"),
            Kind::DictionaryComprehension => self.comprehension(node, "dict"),
            Kind::GeneratorExpression => self.generator(node),
            Kind::Lambda => self.closure(node, false),
            Kind::Await => Value::foreign("await", self.operands(node.children()), pos),
            Kind::Yield => Value::foreign("yield", self.operands(node.children()), pos),
            _ => self.cx.unsupported(node),
        }
    }

    fn lower_test(&mut self, node: Node<'t>, yes: Outcome, no: Outcome) {
        match node.kind() {
            Kind::NotOperator => self.test_not(node.field(Field::Value), yes, no),
            Kind::BooleanOperator => {
                self.test_both(node.field(Field::Operator).text() == "and", node, yes, no)
            }
            Kind::ComparisonOperator => self.test_chain(node, yes, no),
            Kind::Call if yes != no => self.test_call(node, yes, no),
            _ => self.test_value(node, yes, no),
        }
    }
}

impl<'t> Python<'t> {
    /// The place that an assignment to a name, an attribute or a subscript writes.
    pub(super) fn target(&mut self, node: Node<'t>) -> Option<Place> {
        match node.kind() {
            Kind::Identifier => Some(self.cx.variable(node)),
            _ => {
                let value = self.value(node);
                self.cx.operand(value).place().filter(|place| place.as_local().is_none())
            }
        }
    }

    /// `a < b < c` evaluates `b` once, and `c` only if the first comparison holds.
    fn test_chain(&mut self, node: Node<'t>, yes: Outcome, no: Outcome) {
        let mut left = self.value(node.first());
        let links = comparisons(node);
        let Some((&(last_op, last_operator, last), links)) = links.split_last() else {
            return self.cx.decide(left, yes, no);
        };
        for &(op, operator, right) in links {
            let left_operand = self.cx.operand_before(left, right.effects());
            let right = self.value(right);
            let right = self.cx.simple_operand(right);
            let [holds] = self.cx.blocks();
            self.cx.decide(
                Value::binary(op, left_operand, right, operator.pos()),
                holds.into(),
                no,
            );
            self.cx.graph.switch_to(holds);
            left = Value::of(right, operator.pos());
        }
        let value = self.combine(last_op, left, last, last_operator.pos());
        self.cx.decide(value, yes, no);
    }

    /// Where `isinstance(x, C)` holds, `x` is not `None`.
    fn test_call(&mut self, call: Node<'t>, yes: Outcome, no: Outcome) {
        let tested = match self.builtin_arguments(call, "isinstance").as_deref() {
            Some(&[name, class]) if name.is(Kind::Identifier) && self.excludes_none(class) => name,
            _ => return self.test_value(call, yes, no),
        };
        let [holds, impossible] = self.cx.blocks();
        self.test_value(call, Outcome { block: holds, ..yes }, no);
        self.cx.graph.switch_to(holds);
        let none = Operand::literal(literals::null("None"));
        let test = Value::binary(BinaryOp::IsNot, self.operand(tested), none, call.pos());
        self.cx.branch_hidden(test, yes.block, impossible);
    }

    /// Whether `class`, or each class in that tuple, is known not to have `None` as an instance.
    pub(super) fn excludes_none(&self, class: Node<'t>) -> bool {
        let excludes = |class: Node<'t>| {
            let name = class.text();
            let is_class_name =
                name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
            BUILTIN_CLASSES.contains(&name) && self.cx.is_builtin(class)
                || is_class_name && !matches!(name, "NoneType" | "Hashable") && self.is_fixed(class)
        };
        if class.is(Kind::Tuple) { class.children().all(excludes) } else { excludes(class) }
    }

    /// Whether `name` is an import, a function or a class from outside this graph.
    pub(super) fn is_fixed(&self, name: Node<'t>) -> bool {
        name.is(Kind::Identifier)
            && self.cx.lookup(name.text()).is_none()
            && self.cx.meaning(name.symbol()).is_some_and(Meaning::is_fixed)
    }

    /// Whether an attribute is `os.path`, or the `a.b` of an `import a.b`.
    fn is_submodule(&self, attribute: Node<'t>) -> bool {
        self.is_fixed(attribute.field(Field::Object))
            && (attribute.text() == "os.path"
                || self.cx.meaning(attribute.symbol()) == Some(Meaning::Fixed))
    }

    /// The arguments of `call`, if it calls the builtin `name` and passes each by position.
    pub(super) fn builtin_arguments(&self, call: Node<'t>, name: &str) -> Option<Vec<Node<'t>>> {
        let (callee, arguments) = (call.field(Field::Function), call.field(Field::Arguments));
        let is_positional =
            |it: Node<'t>| !matches!(it.kind(), Kind::KeywordArgument | Kind::Starred);
        (callee.text() == name
            && arguments.children().all(is_positional)
            && self.cx.is_builtin(callee))
        .then(|| arguments.children().collect())
    }

    fn call(&mut self, node: Node<'t>) -> Value {
        let (callee, arguments) = (node.field(Field::Function), node.field(Field::Arguments));
        let pos = callee.last_pos();
        if let Some(&[argument]) = self.builtin_arguments(node, "len").as_deref() {
            return Value::new(Rvalue::Unary(UnaryOp::Len, self.operand(argument)), pos);
        }
        let function = self.value(callee);
        let function = self.cx.operand_before(function, arguments.effects() & holds::ASSIGNMENT);
        let mut args = self.operands(arguments.children());
        let sees_locals = match callee.text() {
            "locals" | "vars" | "dir" | "breakpoint" => args.is_empty(),
            "eval" | "exec" => args.len() == 1,
            _ => false,
        };
        if sees_locals && self.cx.is_builtin(callee) {
            args.extend(
                self.cx
                    .visible_locals()
                    .into_iter()
                    .map(|local| Operand::Copy(Place::new(local, pos))),
            );
        }
        let call = Value::call(Callee::Value(function), args, pos);
        if callee.text() == "super" && self.cx.is_builtin(callee) {
            return Value::aggregate("super", [self.cx.operand(call)], pos);
        }
        call
    }

    fn subscript(&mut self, node: Node<'t>) -> Place {
        let object = self.value(node.field(Field::Value));
        let index = node.field(Field::Subscript);
        let object = self.cx.operand_before(object, index.effects() & holds::ASSIGNMENT);
        let index = self.value(index);
        let index = self.cx.index(index);
        let object = self.cx.place(Value::of(object, node.pos()), node.last_pos());
        object.project(Projection::Deref(Pointer::Object)).project(index)
    }

    fn unary(&mut self, node: Node<'t>) -> Value {
        let value = self.value(node.field(Field::Value));
        let op = match node.words().next() {
            Some("-") => UnaryOp::Neg,
            Some("+") => UnaryOp::Plus,
            _ => UnaryOp::BitNot,
        };
        match value.as_literal().filter(|_| op == UnaryOp::Neg).and_then(literals::negated) {
            Some(literal) => Value::literal(literal, node.pos()),
            None => Value::new(Rvalue::Unary(op, self.cx.operand(value)), node.pos()),
        }
    }

    fn collection(&mut self, type_name: &str, node: Node<'t>) -> Value {
        Value::aggregate(type_name, self.operands(node.children()), node.pos())
    }
}

/// The links of a comparison: each operator, its token, and the operand after it.
fn comparisons(node: Node<'_>) -> Vec<(BinaryOp, Node<'_>, Node<'_>)> {
    let operators = node.all_children().filter(|child| child.role() == Field::Operator);
    let links = operators.zip(node.children().skip(1));
    links
        .filter_map(|(operator, right)| Some((binary_operator(operator.text())?, operator, right)))
        .collect()
}

fn number(node: Node<'_>) -> Literal {
    let digits = node.text().replace('_', "");
    let is_decimal = digits.bytes().all(|digit| digit.is_ascii_digit());
    let literal = match node.kind() {
        Kind::Integer => literals::integer(&digits)
            .map(Literal::Int)
            .or_else(|| is_decimal.then(|| Literal::BigInt(Symbol::new(&digits)))),
        _ => literals::float(&digits).map(|value| Literal::Float(value.to_bits())),
    };
    literal.unwrap_or(Literal::Opaque(node.symbol()))
}
