//! What integer operators and comparisons say of their results.
//!
//! An operation that may overflow says nothing, because a release build wraps and goes on.

use super::facts::{Fact, Facts, Number, Range};
use crate::ir::BinaryOp;

/// What holds if `a op b` does, or if it does not.
pub(super) fn comparison(op: BinaryOp, a: Number, b: Number, holds: bool) -> Vec<Fact> {
    match (op, holds) {
        (BinaryOp::Lt, true) | (BinaryOp::Ge, false) => vec![Fact::AtMost(a, b, -1)],
        (BinaryOp::Le, true) | (BinaryOp::Gt, false) => vec![Fact::AtMost(a, b, 0)],
        (BinaryOp::Gt, true) | (BinaryOp::Le, false) => vec![Fact::AtMost(b, a, -1)],
        (BinaryOp::Ge, true) | (BinaryOp::Lt, false) => vec![Fact::AtMost(b, a, 0)],
        (BinaryOp::Eq, true) | (BinaryOp::Ne, false) => {
            vec![Fact::AtMost(a, b, 0), Fact::AtMost(b, a, 0)]
        }
        (BinaryOp::Ne, true) | (BinaryOp::Eq, false) if a == Number::ZERO => {
            vec![Fact::Differ(b, a)]
        }
        (BinaryOp::Ne, true) | (BinaryOp::Eq, false) => vec![Fact::Differ(a, b)],
        _ => Vec::new(),
    }
}

impl Facts {
    /// Notes that `result` is `a op b`. Nothing is known of `result` yet but its type's range.
    pub(super) fn compute(&mut self, result: Number, op: BinaryOp, a: Number, b: Number) {
        let Some(range) = self.exact_range(result, op, a, b) else { return };
        if !result.range.contains(range) {
            return;
        }
        let left = self.range(a);
        let right = self.range(b);
        self.narrow(result, range);
        match op {
            BinaryOp::Add => {
                self.offset(result, a, right);
                self.offset(result, b, left);
            }
            BinaryOp::Sub => self.offset(result, a, Range { low: -right.high, high: -right.low }),
            BinaryOp::Rem if left.low >= 0 && right.low >= 0 => {
                self.assume_at_most(result, b, -1);
            }
            BinaryOp::Div | BinaryOp::Shr if left.low >= 0 => {
                let shrinks = op == BinaryOp::Div && left.low > 0 && right.low > 1;
                self.assume_at_most(result, a, -i128::from(shrinks));
            }
            BinaryOp::BitAnd => {
                for (operand, _) in [(a, left), (b, right)].iter().filter(|it| it.1.low >= 0) {
                    self.assume_at_most(result, *operand, 0);
                }
            }
            _ => {}
        }
    }

    /// `result - base` lies in `by`.
    pub(super) fn offset(&mut self, result: Number, base: Number, by: Range) {
        self.assume_at_most(result, base, by.high);
        self.assume_at_most(base, result, -by.low);
    }

    /// The interval of `a op b` in unbounded integers.
    fn exact_range(&self, result: Number, op: BinaryOp, a: Number, b: Number) -> Option<Range> {
        let left = self.range(a);
        let right = self.range(b);
        let are_natural = left.low >= 0 && right.low >= 0;
        // A shift by the type's width or more is masked.
        let width = 128 - (result.range.high - result.range.low).leading_zeros();
        let is_plain_shift = are_natural && right.high < i128::from(width);
        let (low, high) = match op {
            BinaryOp::Add => (left.low + right.low, left.high + right.high),
            BinaryOp::Sub => (-self.difference(b, a), self.difference(a, b)),
            BinaryOp::Mul if are_natural => {
                (left.low.checked_mul(right.low)?, left.high.checked_mul(right.high)?)
            }
            BinaryOp::Div if are_natural => {
                (left.low / right.high.max(1), left.high / right.low.max(1))
            }
            BinaryOp::Rem => {
                let largest = (right.high.max(-right.low) - 1).max(0);
                (left.low.clamp(-largest, 0), left.high.clamp(0, largest))
            }
            BinaryOp::BitAnd if are_natural => (0, left.high.min(right.high)),
            BinaryOp::BitAnd if left.low >= 0 => (0, left.high),
            BinaryOp::BitAnd if right.low >= 0 => (0, right.high),
            BinaryOp::BitOr | BinaryOp::BitXor if are_natural => {
                let bits = 128 - left.high.max(right.high).leading_zeros();
                let low = if op == BinaryOp::BitOr { left.low.max(right.low) } else { 0 };
                (low, (1 << bits) - 1)
            }
            BinaryOp::Shr if is_plain_shift => (left.low >> right.high, left.high >> right.low),
            BinaryOp::Shr if left.low >= 0 => (0, left.high),
            BinaryOp::Shl if is_plain_shift => {
                (left.low.checked_mul(1 << right.low)?, left.high.checked_mul(1 << right.high)?)
            }
            _ => return None,
        };
        Some(Range { low, high })
    }
}
