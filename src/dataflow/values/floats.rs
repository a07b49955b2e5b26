//! Sets of floating-point numbers: an interval, whether zero is left out of it, and whether NaN is in.
//!
//! Rounding is monotonic, so doing an operation on the ends gives exact ends. The two zeros count as one.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::ints::{End, Ints};

/// Up to here, every integer is a double.
pub(crate) const EXACT_LIMIT: f64 = (1u64 << 53) as f64;

/// Never empty. With NaN alone, `low` is above `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Floats {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) nan: bool,
    skips_zero: bool,
}

impl Floats {
    pub(super) const ALL: Floats =
        Floats { low: f64::NEG_INFINITY, high: f64::INFINITY, nan: true, skips_zero: false };
    pub(super) const NAN: Floats =
        Floats { low: f64::INFINITY, high: f64::NEG_INFINITY, nan: true, skips_zero: false };

    pub(super) fn exactly(number: f64) -> Floats {
        Floats::new(number, number, number.is_nan(), false).unwrap_or(Floats::NAN)
    }

    pub(super) fn new(low: f64, high: f64, nan: bool, skips_zero: bool) -> Option<Floats> {
        if low <= high && !(skips_zero && low == 0.0 && high == 0.0) {
            return Some(Floats {
                low,
                high,
                nan,
                skips_zero: skips_zero && low <= 0.0 && high >= 0.0,
            });
        }
        nan.then_some(Floats::NAN)
    }

    /// What the integers round to. An open end becomes `open`, or its negation.
    pub(super) fn from_ints(ints: &Ints, open: f64) -> Floats {
        let convert = |end: &End| match end {
            End::Below => -open,
            End::At(number) => number.to_f64().unwrap_or(open).clamp(-open, open),
            End::Above => open,
        };
        Floats::new(convert(&ints.low), convert(&ints.high), false, !ints.has_zero())
            .unwrap_or(Floats::ALL)
    }

    /// Every double that compares like one of the integers.
    pub(super) fn around(ints: &Ints) -> Floats {
        let near = Floats::from_ints(ints, f64::INFINITY);
        let is_exact = |end: &End, near: f64| {
            end.finite().is_none() || BigInt::from_f64(near).as_ref() == end.finite()
        };
        let low = if is_exact(&ints.low, near.low) { near.low } else { near.low.next_down() };
        let high = if is_exact(&ints.high, near.high) { near.high } else { near.high.next_up() };
        Floats { low, high, ..near }
    }

    /// The whole numbers in the set.
    pub(super) fn whole(self) -> Option<Ints> {
        Ints::between(to_end(self.low.ceil()), to_end(self.high.floor()))?
            .skipping_zero(self.skips_zero)
    }

    /// The finite members, with their fractions cut off.
    pub(super) fn truncated(self) -> Option<Ints> {
        Ints::between(to_end(self.low.trunc()), to_end(self.high.trunc()))
    }

    pub(crate) fn constant(self) -> Option<f64> {
        (self.low == self.high && !self.nan).then_some(self.low)
    }

    pub(super) fn has_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0 && !self.skips_zero
    }

    fn has_numbers(self) -> bool {
        self.low <= self.high
    }

    fn has_infinity(self) -> bool {
        self.has_numbers() && (self.low.is_infinite() || self.high.is_infinite())
    }

    pub(super) fn with_nan(self, nan: bool) -> Option<Floats> {
        Floats::new(self.low, self.high, nan, self.skips_zero)
    }

    pub(super) fn without(self, number: f64) -> Option<Floats> {
        match self.low == number && self.high == number {
            true => self.nan.then_some(Floats::NAN),
            false => Floats::new(self.low, self.high, self.nan, self.skips_zero || number == 0.0),
        }
    }

    pub(super) fn join(self, other: Floats) -> Floats {
        self.grown(other, self.low.min(other.low), self.high.max(other.high))
    }

    /// A join whose moving ends jump to zero, to the largest finite number, and to infinity.
    pub(super) fn widen(self, other: Floats) -> Floats {
        let jump = |end: f64| {
            [0.0, f64::MAX].into_iter().find(|&stop| end <= stop).unwrap_or(f64::INFINITY)
        };
        let low = if other.low < self.low { -jump(-other.low) } else { self.low };
        self.grown(other, low, if other.high > self.high { jump(other.high) } else { self.high })
    }

    fn grown(self, other: Floats, low: f64, high: f64) -> Floats {
        Floats::new(low, high, self.nan || other.nan, !self.has_zero() && !other.has_zero())
            .unwrap_or(Floats::ALL)
    }

    pub(super) fn meet(self, other: Floats) -> Option<Floats> {
        let skips_zero = self.skips_zero || other.skips_zero;
        Floats::new(
            self.low.max(other.low),
            self.high.min(other.high),
            self.nan && other.nan,
            skips_zero,
        )
    }

    /// Rounded to single precision, where a tiny number may become zero.
    pub(super) fn single(self) -> Floats {
        Floats {
            low: f64::from(self.low as f32),
            high: f64::from(self.high as f32),
            nan: self.nan,
            skips_zero: false,
        }
    }

    pub(super) fn neg(self) -> Floats {
        Floats { low: -self.high, high: -self.low, ..self }
    }

    pub(super) fn abs(self) -> Floats {
        Floats::new(
            self.low.max(-self.high).max(0.0),
            self.high.max(-self.low),
            self.nan,
            self.skips_zero,
        )
        .unwrap_or(Floats::ALL)
    }

    pub(super) fn add(self, other: Floats) -> Floats {
        self.corners(other, |a, b| a + b)
    }

    pub(super) fn mul(self, other: Floats) -> Floats {
        let product = self.corners(other, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b });
        let nan =
            self.has_zero() && other.has_infinity() || other.has_zero() && self.has_infinity();
        Floats { nan: product.nan || nan, ..product }
    }

    pub(super) fn div(self, divisor: Floats) -> Floats {
        if divisor.low <= 0.0 && divisor.high >= 0.0 {
            return Floats::ALL;
        }
        let quotient = self.corners(divisor, |a, b| a / b);
        // A corner of infinity over infinity stands in for quotients down to zero.
        if self.has_infinity() && divisor.has_infinity() {
            quotient.join(Floats::exactly(0.0))
        } else {
            quotient
        }
    }

    /// The remainder with the sign of the dividend.
    pub(super) fn rem(self, divisor: Floats) -> Floats {
        if let (Some(a), Some(b)) = (self.constant(), divisor.constant()) {
            return Floats::exactly(a % b);
        }
        let limit = divisor.abs().high;
        let nan = self.nan || divisor.nan || self.has_infinity() || divisor.has_zero();
        Floats::new(self.low.min(0.0).max(-limit), self.high.max(0.0).min(limit), nan, false)
            .unwrap_or(Floats::ALL)
    }

    /// The remainder with the sign of the divisor.
    pub(super) fn floor_rem(self, divisor: Floats) -> Floats {
        let truncated = self.rem(divisor);
        match (truncated.constant(), divisor.constant()) {
            (Some(rest), Some(b)) if rest != 0.0 && (rest < 0.0) != (b < 0.0) => {
                Floats::exactly(rest + b)
            }
            (Some(_), Some(_)) => truncated,
            _ => Floats::new(divisor.low.min(0.0), divisor.high.max(0.0), truncated.nan, false)
                .unwrap_or(Floats::ALL),
        }
    }

    /// The quotient that goes with [`Floats::floor_rem`].
    pub(super) fn floor_div(self, divisor: Floats) -> Floats {
        match (self.constant(), divisor.constant(), self.floor_rem(divisor).constant()) {
            (Some(a), Some(b), Some(rest))
                if b.is_finite() && (a / b).abs() < f64::from(u32::MAX) =>
            {
                Floats::exactly(((a - rest) / b).round())
            }
            _ if self.low >= 0.0 && divisor.low > 0.0 && !self.has_infinity() => {
                Floats { low: 0.0, nan: self.nan || divisor.nan, ..Floats::ALL }
            }
            _ => Floats::ALL,
        }
    }

    fn corners(self, other: Floats, op: impl Fn(f64, f64) -> f64) -> Floats {
        if !self.has_numbers() || !other.has_numbers() {
            return Floats::NAN;
        }
        let results = [self.low, self.high].map(|a| [op(a, other.low), op(a, other.high)]);
        let results = results.as_flattened().iter().copied();
        let nan = self.nan || other.nan || results.clone().any(f64::is_nan);
        let (low, high) = (
            results.clone().fold(f64::INFINITY, f64::min),
            results.fold(f64::NEG_INFINITY, f64::max),
        );
        Floats { low, high, nan, skips_zero: false }
    }
}

/// `number` must be whole or infinite.
pub(super) fn to_end(number: f64) -> End {
    BigInt::from_f64(number).map_or(if number < 0.0 { End::Below } else { End::Above }, End::At)
}

#[cfg(test)]
mod tests {
    use super::*;

    const NUMBERS: [f64; 8] = [0.0, 5e-324, 0.1, 1.0, 2.5, 1e300, f64::MAX, f64::INFINITY];

    /// A random set, and a member of it.
    fn sample(rng: &mut fastrand::Rng) -> (Floats, f64) {
        let members = [(); 3].map(|()| match rng.u8(..20) {
            0 => f64::NAN,
            sign => NUMBERS[rng.usize(..NUMBERS.len())] * if sign < 8 { -1.0 } else { 1.0 },
        });
        let set =
            members[..rng.usize(1..=3)].iter().copied().map(Floats::exactly).reduce(Floats::join);
        (set.unwrap(), members[0])
    }

    #[test]
    fn every_operation_covers_its_concrete_result() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..50_000 {
            let ((x, a), (y, b)) = (sample(&mut rng), sample(&mut rng));
            let covers = |name: &str, set: Floats, result: f64| {
                assert!(
                    set.meet(Floats::exactly(result)).is_some(),
                    "{name} of {a} in {x:?}, {b} in {y:?}: {set:?}"
                );
            };
            covers("add", x.add(y), a + b);
            covers("sub", x.add(y.neg()), a - b);
            covers("mul", x.mul(y), a * b);
            covers("div", x.div(y), a / b);
            covers("rem", x.rem(y), a % b);
            covers("abs", x.abs(), a.abs());
            covers("single", x.single(), f64::from(a as f32));
            covers("widen", x.widen(y), a);
            covers("widen", x.widen(y), b);
        }
    }
}
