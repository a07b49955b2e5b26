//! Sets of integers: an interval with exact ends of any size, and whether zero is left out of it.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::ir::IntTy;

/// A computed end with more bits than this becomes open, so that repeated squaring stays cheap.
const MAX_BITS: u64 = 1 << 14;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    Below,
    At(BigInt),
    Above,
}

/// Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ints {
    pub(crate) low: End,
    pub(crate) high: End,
    /// Set only if zero lies strictly between the ends.
    skips_zero: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    TowardZero,
    Down,
}

impl End {
    pub(super) const ZERO: End = End::At(BigInt::ZERO);

    pub(super) fn at(number: impl Into<BigInt>) -> End {
        End::At(number.into())
    }

    pub(crate) fn finite(&self) -> Option<&BigInt> {
        if let End::At(number) = self { Some(number) } else { None }
    }

    pub(super) fn offset(&self, by: i32) -> End {
        self.finite().map_or_else(|| self.clone(), |number| End::At(number + by))
    }

    fn sign(&self) -> i8 {
        self.cmp(&End::ZERO) as i8
    }

    fn infinite(sign: i8) -> End {
        match sign.cmp(&0) {
            Ordering::Less => End::Below,
            Ordering::Equal => End::ZERO,
            Ordering::Greater => End::Above,
        }
    }

    fn neg(&self) -> End {
        self.finite().map_or_else(|| End::infinite(-self.sign()), |number| End::At(-number))
    }

    /// Both must be ends on the same side.
    fn add(&self, other: &End) -> End {
        match (self, other) {
            (End::At(a), End::At(b)) => End::At(a + b),
            (End::At(_), open) | (open, _) => open.clone(),
        }
    }
}

impl Ints {
    pub(super) const ALL: Ints = Ints { low: End::Below, high: End::Above, skips_zero: false };
    pub(super) const NATURAL: Ints = Ints { low: End::ZERO, high: End::Above, skips_zero: false };

    pub(super) fn exactly(number: impl Into<BigInt>) -> Ints {
        let end = End::at(number);
        Ints { low: end.clone(), high: end, skips_zero: false }
    }

    pub(super) fn between(low: End, high: End) -> Option<Ints> {
        (low <= high && low != End::Above && high != End::Below).then_some(Ints {
            low,
            high,
            skips_zero: false,
        })
    }

    pub(super) fn of_type(ty: IntTy) -> Ints {
        let Some((bits, is_signed)) = ty.width() else { return Ints::ALL };
        let (low, high) = match is_signed {
            true => (End::at(i128::MIN >> (128 - bits)), End::at(i128::MAX >> (128 - bits))),
            false => (End::ZERO, End::at(u128::MAX >> (128 - bits))),
        };
        Ints { low, high, skips_zero: false }
    }

    /// From computed ends, of which an oversized one gives way to a looser one.
    fn computed(low: End, high: End) -> Ints {
        let bounded = |end: End, outward: i8| match end.finite() {
            Some(number) if number.bits() > MAX_BITS && end.sign() == outward => {
                End::infinite(outward)
            }
            Some(number) if number.bits() > MAX_BITS => End::at(-outward),
            _ => end,
        };
        Ints { low: bounded(low, -1), high: bounded(high, 1), skips_zero: false }
    }

    pub(crate) fn constant(&self) -> Option<&BigInt> {
        self.low.finite().filter(|_| self.low == self.high)
    }

    pub(super) fn has_zero(&self) -> bool {
        self.low.sign() <= 0 && self.high.sign() >= 0 && !self.skips_zero
    }

    pub(super) fn is_natural(&self) -> bool {
        self.low.sign() >= 0
    }

    pub(super) fn is_within(&self, other: &Ints) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub(super) fn without(&self, number: &BigInt) -> Option<Ints> {
        let step =
            |end: &End, by| if end.finite() == Some(number) { end.offset(by) } else { end.clone() };
        Ints::between(step(&self.low, 1), step(&self.high, -1))?
            .skipping_zero(self.skips_zero || number.is_zero())
    }

    pub(super) fn skipping_zero(mut self, skip: bool) -> Option<Ints> {
        match (self.low.sign(), self.high.sign()) {
            _ if !skip => {}
            (0, 0) => return None,
            (0, _) => self.low = End::at(1),
            (_, 0) => self.high = End::at(-1),
            (low, high) => self.skips_zero = low != high,
        }
        Some(self)
    }

    /// As [`Ints::skipping_zero`], for a set that is known to hold something else.
    fn known_nonzero(self, is_nonzero: bool) -> Ints {
        self.skipping_zero(is_nonzero).unwrap_or(Ints::ALL)
    }

    pub(super) fn join(&self, other: &Ints) -> Ints {
        let (low, high) =
            ((&self.low).min(&other.low).clone(), (&self.high).max(&other.high).clone());
        Ints { low, high, skips_zero: false }.known_nonzero(!self.has_zero() && !other.has_zero())
    }

    /// A join whose moving ends jump to zero, and from there to infinity.
    pub(super) fn widen(&self, other: &Ints) -> Ints {
        let jump =
            |end: &End, outward: i8| End::infinite(if end.sign() == outward { outward } else { 0 });
        let low = if other.low < self.low { jump(&other.low, -1) } else { self.low.clone() };
        let high = if other.high > self.high { jump(&other.high, 1) } else { self.high.clone() };
        Ints { low, high, skips_zero: false }.known_nonzero(!self.has_zero() && !other.has_zero())
    }

    pub(super) fn meet(&self, other: &Ints) -> Option<Ints> {
        Ints::between((&self.low).max(&other.low).clone(), (&self.high).min(&other.high).clone())?
            .skipping_zero(self.skips_zero || other.skips_zero)
    }

    /// The values that these become in a type of fixed width.
    pub(super) fn wrap(self, ty: IntTy) -> Ints {
        let all = Ints::of_type(ty);
        let (Some(min), Some(max)) = (all.low.finite(), all.high.finite()) else { return self };
        if self.is_within(&all) {
            return self;
        }
        let (Some(low), Some(high)) = (self.low.finite(), self.high.finite()) else { return all };
        let modulus: BigInt = max - min + 1;
        let shift = (low - min).div_floor(&modulus) * &modulus;
        let moved =
            Ints { low: End::At(low - &shift), high: End::At(high - &shift), skips_zero: false };
        let stays_nonzero = !self.has_zero() && low.abs().max(high.abs()) < modulus;
        if moved.is_within(&all) { moved } else { all.known_nonzero(stays_nonzero) }
    }

    pub(super) fn clamp(&self, low: &Ints, high: &Ints) -> Option<Ints> {
        let end = |value: &End, low: &End, high: &End| value.max(low).min(high).clone();
        Ints::between(end(&self.low, &low.low, &high.low), end(&self.high, &low.high, &high.high))
    }

    pub(super) fn neg(&self) -> Ints {
        Ints { low: self.high.neg(), high: self.low.neg(), skips_zero: self.skips_zero }
    }

    pub(super) fn not(&self) -> Ints {
        self.neg().add(&Ints::exactly(-1))
    }

    pub(super) fn abs(&self) -> Ints {
        let low = self.low.clone().max(self.high.neg()).max(End::ZERO);
        Ints::computed(low, self.high.clone().max(self.low.neg())).known_nonzero(self.skips_zero)
    }

    pub(super) fn add(&self, other: &Ints) -> Ints {
        Ints::computed(self.low.add(&other.low), self.high.add(&other.high))
    }

    pub(super) fn mul(&self, other: &Ints) -> Ints {
        let product = self.corners(other, |a, b| match (a, b) {
            (End::At(a), End::At(b)) => End::At(a * b),
            _ => End::infinite(a.sign() * b.sign()),
        });
        product.known_nonzero(!self.has_zero() && !other.has_zero())
    }

    /// `None` if the divisor is always zero.
    pub(super) fn div(&self, divisor: &Ints, rounding: Rounding) -> Option<Ints> {
        let quotient = |a: &End, b: &End| match (a, b, rounding) {
            (End::At(a), End::At(b), Rounding::TowardZero) => End::At(a / b),
            (End::At(a), End::At(b), Rounding::Down) => End::At(a.div_floor(b)),
            (_, End::At(_), _) => End::infinite(a.sign() * b.sign()),
            _ => End::at(-i8::from(rounding == Rounding::Down && a.sign() * b.sign() < 0)),
        };
        divisor.by_sign().map(|part| self.corners(&part, quotient)).reduce(|a, b| a.join(&b))
    }

    /// `None` if the divisor is always zero.
    pub(super) fn rem(&self, divisor: &Ints, rounding: Rounding) -> Option<Ints> {
        let remainder = |part: Ints| {
            if let (Some(b), Some(quotient)) =
                (part.constant(), self.div(&part, rounding)?.constant())
            {
                return Some(self.add(&Ints::exactly(-(quotient * b))));
            }
            let limit = part.abs().high.offset(-1);
            let (low, high) = (self.low.clone().min(End::ZERO), self.high.clone().max(End::ZERO));
            match rounding {
                Rounding::Down if !part.is_natural() => Ints::between(limit.neg(), End::ZERO),
                Rounding::Down if !self.is_natural() => Ints::between(End::ZERO, limit),
                _ => Ints::between(low.max(limit.neg()), high.min(limit)),
            }
        };
        divisor.by_sign().filter_map(remainder).reduce(|a, b| a.join(&b))
    }

    /// `exponent` must be natural.
    pub(super) fn pow(&self, exponent: &Ints) -> Ints {
        let power = |base: &End, exponent: &End| {
            let (base, exponent) = (base.finite()?, exponent.finite()?.to_u32()?);
            (base.bits().saturating_sub(1) * u64::from(exponent) <= MAX_BITS)
                .then(|| End::At(base.pow(exponent)))
        };
        let high = || power(&self.high, &exponent.high).unwrap_or(End::Above).max(End::at(1));
        match (self.constant(), exponent.constant(), power(&self.low, &exponent.low)) {
            (Some(_), Some(_), Some(exact)) => Ints::computed(exact.clone(), exact),
            (_, _, low) if self.low.sign() > 0 => Ints::computed(low.unwrap_or(End::at(1)), high()),
            _ if self.is_natural() => Ints::computed(End::ZERO, high()),
            (_, Some(exponent), _) if exponent.is_even() => {
                self.abs().pow(&Ints::exactly(exponent.clone()))
            }
            _ => Ints::ALL,
        }
    }

    /// `count` must be natural.
    pub(super) fn shl(&self, count: &Ints) -> Ints {
        self.mul(&Ints::exactly(2).pow(count))
    }

    /// `count` must be natural.
    pub(super) fn shr(&self, count: &Ints) -> Ints {
        self.div(&Ints::exactly(2).pow(count), Rounding::Down).unwrap_or(Ints::ALL)
    }

    pub(super) fn and(&self, other: &Ints) -> Ints {
        if let (Some(a), Some(b)) = (self.constant(), other.constant()) {
            return Ints::exactly(a & b);
        }
        let limit =
            [self, other].into_iter().filter(|side| side.is_natural()).map(|side| &side.high).min();
        limit.map_or(Ints::ALL, |limit| Ints::computed(End::ZERO, limit.clone()))
    }

    pub(super) fn or(&self, other: &Ints) -> Ints {
        let result = match (self.constant(), other.constant(), self.all_ones(other)) {
            (Some(a), Some(b), _) => Ints::exactly(a | b),
            (_, _, Some(high)) => Ints::computed((&self.low).max(&other.low).clone(), high),
            _ => Ints::ALL,
        };
        result.known_nonzero(!self.has_zero() || !other.has_zero())
    }

    pub(super) fn xor(&self, other: &Ints) -> Ints {
        match (self.constant(), other.constant()) {
            (Some(a), Some(b)) => Ints::exactly(a ^ b),
            _ => self.all_ones(other).map_or(Ints::ALL, |high| Ints::computed(End::ZERO, high)),
        }
    }

    /// The number with every bit set that either side may have, if both are natural.
    fn all_ones(&self, other: &Ints) -> Option<End> {
        let ones = |high: &BigInt| End::At((BigInt::one() << high.bits()) - 1);
        (self.is_natural() && other.is_natural())
            .then(|| (&self.high).max(&other.high).finite().map_or(End::Above, ones))
    }

    /// The negative part and the positive part.
    fn by_sign(&self) -> impl Iterator<Item = Ints> {
        let negative = Ints::between(self.low.clone(), self.high.clone().min(End::at(-1)));
        negative
            .into_iter()
            .chain(Ints::between(self.low.clone().max(End::at(1)), self.high.clone()))
    }

    /// For an operation that is monotonic in each operand.
    fn corners(&self, other: &Ints, op: impl Fn(&End, &End) -> End) -> Ints {
        let mut ends = [&self.low, &self.high].map(|a| [op(a, &other.low), op(a, &other.high)]);
        ends.as_flattened_mut().sort();
        let [[low, _], [_, high]] = ends;
        Ints::computed(low, high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A random set, and a member of it.
    fn sample(rng: &mut fastrand::Rng) -> (Ints, i64) {
        let size = [3, 12, 300][rng.usize(..3)];
        let member = rng.i64(-size..=size);
        let mut end = |sign: i64| match rng.u8(..6) {
            0 => End::infinite(sign as i8),
            1 | 2 => End::at(member),
            _ => End::at(member + sign * rng.i64(0..size)),
        };
        let set = Ints::between(end(-1), end(1)).unwrap();
        (set.known_nonzero(member != 0 && rng.bool()), member)
    }

    #[test]
    fn every_operation_covers_its_concrete_result() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..10_000 {
            let ((x, a), (y, b)) = (sample(&mut rng), sample(&mut rng));
            let covers = |name: &str, set: Ints, result: i64| {
                assert!(
                    set.meet(&Ints::exactly(result)).is_some(),
                    "{name} of {a} in {x:?}, {b} in {y:?}: {set:?}"
                );
            };
            covers("add", x.add(&y), a + b);
            covers("mul", x.mul(&y), a * b);
            covers("and", x.and(&y), a & b);
            covers("or", x.or(&y), a | b);
            covers("xor", x.xor(&y), a ^ b);
            covers("not", x.not(), !a);
            covers("abs", x.abs(), a.abs());
            covers("join", x.join(&y), b);
            covers("widen", x.widen(&y), a);
            covers("widen", x.widen(&y), b);
            covers("wrap", x.clone().wrap(IntTy::I8), (a as i8).into());
            covers("wrap", x.clone().wrap(IntTy::U8), (a as u8).into());
            if b != 0 {
                covers("div", x.div(&y, Rounding::TowardZero).unwrap(), a / b);
                covers("rem", x.rem(&y, Rounding::TowardZero).unwrap(), a % b);
                covers("floor div", x.div(&y, Rounding::Down).unwrap(), Integer::div_floor(&a, &b));
                covers("floor rem", x.rem(&y, Rounding::Down).unwrap(), a.mod_floor(&b));
            }
            if (0..7).contains(&b) {
                let count = y.meet(&Ints::NATURAL).unwrap();
                covers("shl", x.shl(&count), a << b);
                covers("shr", x.shr(&count), a >> b);
                covers("pow", x.pow(&count), a.pow(b as u32));
            }
        }
    }

    #[test]
    fn repeated_squaring_ends_open() {
        let huge = (0..100).fold(Ints::exactly(3), |x, _| x.mul(&x));
        assert_eq!((huge.low, huge.high), (End::at(1), End::Above));
    }
}
