//! Order of evaluation and short circuits, which work alike in each language.

use super::jumps::Guarded;
use super::{Class, Field, Lowering, Node, Value, holds};
use crate::base::{Pos, grow_stack};
use crate::ir::{BinaryOp, BlockId, Constant, Literal, Operand, Place, Store, Ty};

/// Where a test goes when it comes out one way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub(crate) block: BlockId,
    /// Receives the value that decided the test, where `a or b` is wanted for its value.
    pub(crate) result: Option<Place>,
}

impl From<BlockId> for Outcome {
    fn from(block: BlockId) -> Outcome {
        Outcome { block, result: None }
    }
}

pub(crate) trait Lower<'t>: Sized {
    fn lowering(&mut self) -> &mut Lowering<'t>;

    /// Lowers all but the last step of an expression. Call [`Lower::value`], which minds the stack.
    fn lower_value(&mut self, node: Node<'t>) -> Value;

    /// Branches on an expression, and ends the current block. Call [`Lower::test`], which minds the stack.
    fn lower_test(&mut self, node: Node<'t>, yes: Outcome, no: Outcome);

    fn value(&mut self, node: Node<'t>) -> Value {
        grow_stack(|| self.lower_value(node))
    }

    fn test(&mut self, node: Node<'t>, yes: Outcome, no: Outcome) {
        grow_stack(|| self.lower_test(node, yes, no));
    }

    /// Continues where the condition holds, and goes to `otherwise` where it does not.
    fn assume(&mut self, condition: Node<'t>, otherwise: BlockId) {
        let [then] = self.lowering().blocks();
        self.test(condition, then.into(), otherwise.into());
        self.lowering().graph.switch_to(then);
    }

    fn operand(&mut self, node: Node<'t>) -> Operand {
        let value = self.value(node);
        self.lowering().operand(value)
    }

    fn snapshot(&mut self, node: Node<'t>) -> Operand {
        let value = self.value(node);
        self.lowering().snapshot(value)
    }

    fn discard(&mut self, node: Node<'t>) {
        let value = self.value(node);
        self.lowering().discard(value);
    }

    /// Evaluates from left to right, each to the value that it had at its turn.
    fn operands(&mut self, nodes: impl IntoIterator<Item = Node<'t>>) -> Vec<Operand> {
        let mut nodes: Vec<_> = nodes.into_iter().map(|node| (node, 0)).collect();
        let mut later = 0;
        for (node, after) in nodes.iter_mut().rev() {
            *after = later;
            later |= node.effects();
        }
        let lower = |(node, later)| {
            let value = self.value(node);
            self.lowering().operand_before(value, later)
        };
        nodes.into_iter().map(lower).collect()
    }

    /// `left operator right`, where `left` has been lowered.
    fn combine(&mut self, operator: BinaryOp, left: Value, right: Node<'t>, pos: Pos) -> Value {
        let left = self.lowering().operand_before(left, right.effects());
        Value::binary(operator, left, self.operand(right), pos)
    }

    fn test_value(&mut self, node: Node<'t>, yes: Outcome, no: Outcome) {
        let value = self.value(node);
        self.lowering().decide(value, yes, no);
    }

    /// Tests a node with the fields `left` and `right`, as `and` or as `or`.
    fn test_both(&mut self, is_and: bool, node: Node<'t>, yes: Outcome, no: Outcome) {
        let [undecided] = self.lowering().blocks();
        let (left_yes, left_no) =
            if is_and { (undecided.into(), no) } else { (yes, undecided.into()) };
        self.test(node.field(Field::Left), left_yes, left_no);
        self.lowering().graph.switch_to(undecided);
        self.test(node.field(Field::Right), yes, no);
    }

    fn test_not(&mut self, operand: Node<'t>, yes: Outcome, no: Outcome) {
        let (holds, fails) = (self.lowering().approach(no), self.lowering().approach(yes));
        self.test(operand, holds.into(), fails.into());
        self.lowering().arrive(holds, no, Value::literal(Literal::Bool(false), operand.pos()));
        self.lowering().arrive(fails, yes, Value::literal(Literal::Bool(true), operand.pos()));
    }

    /// The value of an expression that [`Lower::lower_test`] takes apart.
    fn value_by_test(&mut self, node: Node<'t>, ty: Ty) -> Value {
        let result = self.lowering().temporary(ty, node.pos());
        let [block] = self.lowering().blocks();
        let outcome = Outcome { block, result: Some(result) };
        self.test(node, outcome, outcome);
        self.lowering().graph.switch_to(block);
        Value::copy(result)
    }

    /// A node with the fields `left`, `operator` and `right` as one step, if skipping `right` would change nothing.
    fn plain_short_circuit(&mut self, operator: BinaryOp, node: Node<'t>) -> Option<Value> {
        let (left, right) = (node.field(Field::Left), node.field(Field::Right));
        let is_plain = |side: Node<'t>| side.is_name() || side.is_a(Class::Literal);
        (is_plain(left) && is_plain(right)).then(|| {
            Value::binary(
                operator,
                self.operand(left),
                self.operand(right),
                node.field(Field::Operator).pos(),
            )
        })
    }

    /// Ends the guarded code, and lowers the `finally` block that every way out of it runs.
    fn finally(&mut self, guarded: Guarded, block: impl FnOnce(&mut Self)) {
        let [after] = self.lowering().blocks();
        self.lowering().end_guarded(guarded, after);
        if let Some(cleanup) = self.lowering().run_cleanup() {
            block(self);
            self.lowering().finish_cleanup(cleanup);
        }
        self.lowering().graph.switch_to(after);
    }

    /// A conditional expression.
    fn choose(&mut self, condition: Node<'t>, then: Node<'t>, otherwise: Node<'t>) -> Value {
        let result = self.lowering().temporary(Ty::UNKNOWN, condition.pos());
        let [yes, no, after] = self.lowering().blocks();
        self.test(condition, yes.into(), no.into());
        for (block, arm) in [(yes, then), (no, otherwise)] {
            self.lowering().graph.switch_to(block);
            let value = self.value(arm);
            self.lowering().store(result, value, Store::Temporary);
            self.lowering().graph.goto(after);
        }
        self.lowering().graph.switch_to(after);
        Value::copy(result)
    }
}

impl Lowering<'_> {
    /// Branches on the truth of a value.
    pub(crate) fn decide(&mut self, value: Value, yes: Outcome, no: Outcome) {
        if yes == no {
            match yes.result {
                Some(result) => self.store(result, value, Store::Temporary),
                None => self.discard(value),
            }
            return self.graph.goto(yes.block);
        }
        let pos = value.pos;
        let is_kept = yes.result.or(no.result).is_some();
        let condition = if is_kept { self.simple_operand(value) } else { self.operand(value) };
        let (then, otherwise) = (self.approach(yes), self.approach(no));
        match condition {
            // The exit of `while True` is no path, even for an analysis that ignores values. A named
            // constant may be false in another build.
            Operand::Const(constant) if constant == Constant::new(Literal::Bool(true)) => {
                self.graph.goto(then)
            }
            _ => self.graph.branch(condition, then, otherwise),
        }
        self.arrive(then, yes, Value::of(condition, pos));
        self.arrive(otherwise, no, Value::of(condition, pos));
    }

    /// The block to branch to for `outcome`: one of its own if there is a result to store on the way.
    fn approach(&mut self, outcome: Outcome) -> BlockId {
        if outcome.result.is_some() { self.graph.new_block() } else { outcome.block }
    }

    fn arrive(&mut self, from: BlockId, outcome: Outcome, value: Value) {
        if let Some(result) = outcome.result {
            self.graph.switch_to(from);
            self.store(result, value, Store::Temporary);
            self.graph.goto(outcome.block);
        }
    }
}

impl Node<'_> {
    /// Which of [`holds::CALL`] and [`holds::ASSIGNMENT`] may happen when it is evaluated.
    pub(crate) fn effects(self) -> u8 {
        let effects =
            [holds::CALL, holds::ASSIGNMENT].into_iter().filter(|&effect| self.holds(effect));
        if self.is_function() { 0 } else { effects.sum() }
    }
}

/// The operator that `text` spells, in whichever language has it.
pub(crate) fn binary_operator(text: &str) -> Option<BinaryOp> {
    Some(match text {
        "+" => BinaryOp::Add,
        "-" => BinaryOp::Sub,
        "*" => BinaryOp::Mul,
        "/" => BinaryOp::Div,
        "%" => BinaryOp::Rem,
        "//" => BinaryOp::FloorDiv,
        "**" => BinaryOp::Pow,
        "@" => BinaryOp::MatMul,
        "&" => BinaryOp::BitAnd,
        "|" => BinaryOp::BitOr,
        "^" => BinaryOp::BitXor,
        "&^" => BinaryOp::BitClear,
        "<<" => BinaryOp::Shl,
        ">>" => BinaryOp::Shr,
        ">>>" => BinaryOp::UnsignedShr,
        "==" => BinaryOp::Eq,
        "!=" | "<>" => BinaryOp::Ne,
        "is" | "===" => BinaryOp::Is,
        "is not" | "!==" => BinaryOp::IsNot,
        "<" => BinaryOp::Lt,
        "<=" => BinaryOp::Le,
        ">" => BinaryOp::Gt,
        ">=" => BinaryOp::Ge,
        "in" => BinaryOp::In,
        "not in" => BinaryOp::NotIn,
        "instanceof" => BinaryOp::InstanceOf,
        "&&" | "and" => BinaryOp::And,
        "||" | "or" => BinaryOp::Or,
        "??" => BinaryOp::Coalesce,
        _ => return None,
    })
}
