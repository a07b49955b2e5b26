//! What a test leaves of a value. An outcome that leaves nothing cannot happen, which also gives the test's result.

use super::floats::{Floats, to_end};
use super::ints::{End, Ints};
use super::operators::to_number;
use super::value::{Strings, Value, either};
use crate::base::Symbol;
use crate::ir::{BinaryOp, Operands, Semantics, Truthiness};

impl Value {
    /// What is left if the value is true, or false, as a condition.
    pub(super) fn testing(&self, holds: bool, semantics: &Semantics) -> Value {
        let mut left = self.clone();
        left.bools[usize::from(!holds)] = false;
        let nan_is_true = semantics.truthiness == Truthiness::Emptiness;
        let nan = self.floats.is_some_and(|floats| floats.nan) && holds == nan_is_true;
        let zero = Ints::exactly(0);
        if holds {
            left.nulls = 0;
            left.objects.take_if(|_| self.is_big_zero());
            left.ints = left.ints.and_then(|ints| ints.skipping_zero(true));
            left.floats = left.floats.and_then(|floats| floats.without(0.0)?.with_nan(nan));
            left.strings = left
                .strings
                .and_then(|strings| strings.with_length(&Ints::NATURAL.without(&0.into())?));
        } else {
            left.ints = left.ints.and_then(|ints| ints.meet(&zero));
            left.floats =
                left.floats.and_then(|floats| floats.meet(Floats::new(0.0, 0.0, nan, false)?));
            left.strings = left
                .strings
                .and_then(|strings| strings.meet(Strings::exactly(Symbol::new(""), semantics)));
            left.objects = left.objects.filter(|objects| nan_is_true || objects.name.is_none());
        }
        left.tidy()
    }

    /// What is left if `self op other` holds, or does not. `op` is a comparison.
    pub(super) fn comparing(
        &self,
        op: BinaryOp,
        other: &Value,
        holds: bool,
        semantics: &Semantics,
    ) -> Value {
        let is_identity = matches!(op, BinaryOp::Is | BinaryOp::IsNot);
        let operands = if is_identity { Operands::Checked } else { semantics.operands };
        let left = match op {
            BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge
                if semantics.lifts_null && !holds =>
            {
                match other.nulls {
                    0 => Value { nulls: self.nulls, ..self.ordered(op, other, holds, operands) },
                    _ => self.clone(),
                }
            }
            BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => {
                self.ordered(op, other, holds, operands)
            }
            _ if holds == matches!(op, BinaryOp::Eq | BinaryOp::Is) => {
                let nan_is_itself = is_identity && semantics.operands == Operands::Overloadable;
                self.equal_to(other, operands, nan_is_itself)
            }
            // Where operators can be overloaded, two equal numbers or strings may be different objects.
            _ if is_identity
                && semantics.operands == Operands::Overloadable
                && !other.is_singleton() =>
            {
                self.clone()
            }
            _ => self.differing_from(other, operands),
        };
        Value { supplied: self.supplied, ..left }.tidy()
    }

    fn is_singleton(&self) -> bool {
        self.is_only_null() || self.kinds() == 1 && self.has_bools()
    }

    fn equal_to(&self, other: &Value, operands: Operands, nan_is_itself: bool) -> Value {
        let is_strict = operands == Operands::Checked;
        let converts =
            other.objects.is_some() || operands == Operands::Coerced && other.strings.is_some();
        if !is_strict && converts {
            let nulls =
                if other.nulls == 0 && operands == Operands::Coerced { 0 } else { self.nulls };
            return Value { nulls, ..self.clone() };
        }
        let ints = if is_strict { other.ints.clone() } else { other.ints_and_bools() };
        let whole = either(&ints, &other.floats.and_then(Floats::whole), Ints::join);
        let floats = either(&ints.as_ref().map(Floats::around), &other.floats, |a, b| a.join(*b));
        let allows_bool = |truth: usize| match is_strict {
            true => other.bools[truth],
            false => {
                whole.as_ref().is_some_and(|whole| whole.meet(&Ints::exactly(truth)).is_some())
            }
        };
        let mut left = Value {
            nulls: self.nulls & other.nulls,
            bools: [0, 1].map(|truth| self.bools[truth] && allows_bool(truth)),
            ints: self.ints.as_ref().zip(whole.as_ref()).and_then(|(a, b)| a.meet(b)),
            floats: self
                .floats
                .zip(floats)
                .and_then(|(a, b)| a.meet(b.with_nan(b.nan && nan_is_itself)?)),
            strings: self.strings.zip(other.strings).and_then(|(a, b)| a.meet(b)),
            objects: self.objects.clone().filter(|_| !is_strict || other.objects.is_some()),
            supplied: false,
        };
        if operands == Operands::Coerced {
            left.nulls = if other.nulls == 0 { 0 } else { self.nulls };
            left.strings = self.strings.filter(|_| other.has_numbers());
            left.objects = left.objects.filter(|_| other.has_numbers());
        }
        left
    }

    fn differing_from(&self, other: &Value, operands: Operands) -> Value {
        let mut left = self.clone();
        if other.is_only_null() {
            if operands == Operands::Coerced || other.nulls.is_power_of_two() {
                left.nulls &= if operands == Operands::Coerced { 0 } else { !other.nulls };
            }
            return left;
        }
        if other.kinds() != 1 || other.nulls != 0 {
            return left;
        }
        if let Some(strings) = other.strings {
            left.strings = left.strings.and_then(|own| match strings.constant {
                _ if strings.longest == 0 => own.with_length(&Ints::NATURAL.without(&0.into())?),
                Some(text) if own.constant == Some(text) => None,
                _ => Some(own),
            });
        }
        let float = other.floats.and_then(Floats::constant);
        let ints = other.ints_and_bools().or_else(|| Floats::exactly(float?).whole());
        let int = ints.as_ref().and_then(Ints::constant);
        let mixes = operands != Operands::Checked;
        if mixes || other.has_bools() {
            left.bools = [0, 1].map(|truth| left.bools[truth] && int != Some(&truth.into()));
        }
        if mixes || !other.has_bools() {
            if let Some(int) = int {
                left.ints = left.ints.and_then(|own| own.without(int));
            }
            if let Some(float) = float.or_else(|| Floats::around(ints.as_ref()?).constant()) {
                left.floats = left.floats.and_then(|own| own.without(float));
            }
        }
        left
    }

    fn ordered(&self, op: BinaryOp, other: &Value, holds: bool, operands: Operands) -> Value {
        let is_coerced = operands == Operands::Coerced;
        let bound = if is_coerced { to_number(other) } else { other.clone() };
        // Every comparison with NaN fails, so a failed one says nothing if the other side may be NaN.
        if other.objects.is_some()
            || other.strings.is_some()
            || !holds && bound.floats.is_some_and(|floats| floats.nan)
        {
            return self.clone();
        }
        let is_less = matches!(op, BinaryOp::Lt | BinaryOp::Le) == holds;
        let is_strict = matches!(op, BinaryOp::Lt | BinaryOp::Gt) == holds;
        // Worked out as "at most" and mirrored for "at least".
        let (mut int_bound, mut float_bound) = (bound.ints_and_bools(), bound.floats);
        if !is_less {
            (int_bound, float_bound) =
                (int_bound.map(|ints| ints.neg()), float_bound.map(Floats::neg));
        }
        let from_ints = int_bound.as_ref().map(|ints| ints.high.offset(-i32::from(is_strict)));
        let from_floats = float_bound.map(|floats| match is_strict {
            true => to_end(floats.high.ceil()).offset(-1),
            false => to_end(floats.high.floor()),
        });
        let ints = from_ints.max(from_floats).and_then(|high| Ints::between(End::Below, high));
        let ints = ints.map(|ints| if is_less { ints } else { ints.neg() });
        let high = either(&int_bound.as_ref().map(Floats::around), &float_bound, |a, b| a.join(*b))
            .map(|all| all.high);
        let floats = self.floats.zip(high).and_then(|(own, high)| {
            let allowed = Floats::new(f64::NEG_INFINITY, high, !holds, false)?;
            let left = if is_less { own } else { own.neg() }.meet(allowed)?;
            let left = if is_strict { left.without(high)? } else { left };
            Some(if is_less { left } else { left.neg() })
        });
        let allows = |number: usize| {
            ints.as_ref().is_some_and(|ints| ints.meet(&Ints::exactly(number)).is_some())
        };
        Value {
            nulls: if is_coerced {
                self.nulls & (u8::from(allows(0)) | u8::from(!holds) << 1)
            } else {
                0
            },
            bools: [0, 1].map(|truth| self.bools[truth] && allows(truth)),
            ints: self
                .ints
                .as_ref()
                .zip(ints.as_ref())
                .and_then(|(own, allowed)| own.meet(allowed)),
            floats,
            strings: self.strings.filter(|_| is_coerced),
            objects: self.objects.clone(),
            supplied: false,
        }
    }
}

pub(super) fn is_comparison(op: BinaryOp) -> bool {
    use BinaryOp::*;
    matches!(op, Eq | Ne | Is | IsNot | Lt | Le | Gt | Ge)
}

/// What is left of both sides if the comparison holds, or does not. `None` if that cannot happen.
pub(super) fn outcome(
    op: BinaryOp,
    (left, right): (&Value, &Value),
    holds: bool,
    semantics: &Semantics,
) -> Option<(Value, Value)> {
    let mirrored = match op {
        BinaryOp::Lt => BinaryOp::Gt,
        BinaryOp::Le => BinaryOp::Ge,
        BinaryOp::Gt => BinaryOp::Lt,
        BinaryOp::Ge => BinaryOp::Le,
        symmetric => symmetric,
    };
    let sides = (
        left.comparing(op, right, holds, semantics),
        right.comparing(mirrored, left, holds, semantics),
    );
    (!sides.0.is_nothing() && !sides.1.is_nothing()).then_some(sides)
}
