//! The abstract value: for each kind of thing that a variable may hold, the set of those it may be.
//!
//! Keeping the kinds apart is what lets `x > 0` say one thing of an integer, another of a float, and
//! nothing of an object with its own operators.

use num_bigint::BigInt;
use smallvec::SmallVec;

use super::floats::Floats;
use super::ints::{End, Ints};
use crate::base::Symbol;
use crate::ir::{Integers, Literal, Semantics};

/// A join of more variants than this is any variant.
const MAX_VARIANTS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Value {
    /// A bit for each of the language's null words.
    pub(crate) nulls: u8,
    /// Whether it may be false, and whether it may be true.
    pub(crate) bools: [bool; 2],
    pub(crate) ints: Option<Ints>,
    pub(crate) floats: Option<Floats>,
    pub(crate) strings: Option<Strings>,
    pub(crate) objects: Option<Objects>,
    /// It may be a zero, a null or a `None` that the function's own code wrote.
    pub(super) supplied: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Strings {
    pub(crate) shortest: u64,
    /// `u64::MAX` is open.
    pub(crate) longest: u64,
    pub(crate) constant: Option<Symbol>,
}

/// Values of every other kind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Objects {
    /// The type, if they all have the same.
    pub(crate) name: Option<Symbol>,
    /// The variants of an enum that it may be. Empty for any.
    pub(super) variants: SmallVec<[Symbol; MAX_VARIANTS]>,
}

impl Value {
    pub(super) const NOTHING: Value = Value {
        nulls: 0,
        bools: [false; 2],
        ints: None,
        floats: None,
        strings: None,
        objects: None,
        supplied: false,
    };

    pub(super) fn unknown(semantics: &Semantics) -> Value {
        Value { nulls: (1 << semantics.null_words.len()) - 1, ..Value::not_null() }
    }

    pub(super) fn not_null() -> Value {
        let (ints, floats, strings) = (Some(Ints::ALL), Some(Floats::ALL), Some(Strings::ALL));
        Value { bools: [true; 2], ints, floats, strings, ..Value::object(None) }
    }

    pub(super) fn bool(may_be_false: bool, may_be_true: bool) -> Value {
        Value { bools: [may_be_false, may_be_true], ..Value::NOTHING }
    }

    pub(super) fn int(ints: impl Into<Option<Ints>>) -> Value {
        Value { ints: ints.into(), ..Value::NOTHING }
    }

    pub(super) fn float(floats: impl Into<Option<Floats>>) -> Value {
        Value { floats: floats.into(), ..Value::NOTHING }
    }

    pub(super) fn string(strings: impl Into<Option<Strings>>) -> Value {
        Value { strings: strings.into(), ..Value::NOTHING }
    }

    pub(super) fn object(name: Option<Symbol>) -> Value {
        Value { objects: Some(Objects { name, variants: SmallVec::new() }), ..Value::NOTHING }
    }

    pub(super) fn variant(name: Symbol) -> Value {
        let objects = Some(Objects { name: None, variants: smallvec::smallvec![name] });
        Value { objects, supplied: name.as_str() == Semantics::ABSENT, ..Value::NOTHING }
    }

    pub(super) fn literal(literal: Literal, semantics: &Semantics) -> Value {
        let integer = |number: BigInt| match semantics.integers {
            Integers::Doubles if number.bits() > 53 => {
                Value::double(Floats::from_ints(&Ints::exactly(number), f64::INFINITY))
            }
            _ => Value::int(Ints::exactly(number)),
        };
        let value = match literal {
            Literal::Bool(truth) => Value::bool(!truth, truth),
            Literal::Int(number) => integer(number.into()),
            Literal::BigInt(digits) if semantics.integers == Integers::Doubles => {
                let is_zero = digits.as_str() == Semantics::BIG_ZERO;
                let variant = if is_zero { Semantics::BIG_ZERO } else { Semantics::BIG_NONZERO };
                return Value { supplied: is_zero, ..Value::variant(Symbol::new(variant)) };
            }
            Literal::BigInt(digits) => {
                digits.as_str().parse().map_or_else(|_| Value::not_null(), integer)
            }
            Literal::Float(bits) => Value::float(Floats::exactly(f64::from_bits(bits))),
            Literal::Str(text) => Value::string(Strings::exactly(text, semantics)),
            Literal::Null(word) => {
                let index = semantics.null_words.iter().position(|known| *known == word.as_str());
                Value { nulls: 1 << index.unwrap_or(0), ..Value::NOTHING }
            }
            Literal::Unit | Literal::Char(_) | Literal::Function(..) => Value::object(None),
            Literal::Opaque(_) => return Value::not_null(),
        };
        Value { supplied: true, ..value }.tidy()
    }

    /// A number of a language that has only doubles: an `int` if it is one whole number.
    pub(super) fn double(floats: Floats) -> Value {
        floats.constant().and_then(|_| floats.whole()).map_or(Value::float(floats), Value::int)
    }

    pub(super) fn is_nothing(&self) -> bool {
        self.nulls == 0 && self.is_only_null()
    }

    /// Whether it can be nothing but null.
    pub(crate) fn is_only_null(&self) -> bool {
        !self.has_numbers() && self.strings.is_none() && self.objects.is_none()
    }

    pub(crate) fn has_bools(&self) -> bool {
        self.bools != [false; 2]
    }

    /// Booleans count.
    pub(super) fn has_numbers(&self) -> bool {
        self.has_bools() || self.ints.is_some() || self.floats.is_some()
    }

    /// How many kinds it may be, leaving null aside.
    pub(crate) fn kinds(&self) -> usize {
        [
            self.has_bools(),
            self.ints.is_some(),
            self.floats.is_some(),
            self.strings.is_some(),
            self.objects.is_some(),
        ]
        .into_iter()
        .filter(|&is_possible| is_possible)
        .count()
    }

    /// The integers, with the booleans as 0 and 1.
    pub(crate) fn ints_and_bools(&self) -> Option<Ints> {
        let bools =
            Ints::between(End::at(u8::from(!self.bools[0])), End::at(u8::from(self.bools[1])));
        either(&self.ints, &bools, Ints::join)
    }

    /// Whether it may be the number zero.
    pub(crate) fn has_zero(&self) -> bool {
        self.ints.as_ref().is_some_and(Ints::has_zero) || self.floats.is_some_and(Floats::has_zero)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.has_zero()
            && self.nulls == 0
            && !self.has_bools()
            && self.strings.is_none()
            && self.objects.is_none()
            && self.ints.as_ref().is_none_or(|ints| ints.constant().is_some() && ints.has_zero())
            && self.floats.is_none_or(|floats| floats.constant() == Some(0.0))
    }

    /// Whether the only object that it may be is JavaScript's `0n`.
    pub(super) fn is_big_zero(&self) -> bool {
        self.only_variant().is_some_and(|name| name.as_str() == Semantics::BIG_ZERO)
    }

    pub(super) fn may_be_variant(&self, name: &str) -> bool {
        let allows = |variants: &[Symbol]| {
            variants.is_empty() || variants.iter().any(|known| known.as_str() == name)
        };
        self.objects.as_ref().is_some_and(|objects| allows(&objects.variants))
    }

    pub(super) fn only_variant(&self) -> Option<Symbol> {
        self.objects
            .as_ref()
            .filter(|objects| objects.variants.len() == 1)
            .map(|objects| objects.variants[0])
    }

    /// What is left if it is, or is not, this variant.
    pub(super) fn testing_variant(&self, name: Symbol, holds: bool) -> Value {
        let mut value = self.clone();
        match &mut value.objects {
            _ if holds && !self.may_be_variant(name.as_str()) => return Value::NOTHING,
            _ if holds => return Value { supplied: self.supplied, ..Value::variant(name) }.tidy(),
            Some(objects) if objects.variants[..] == [name] => return Value::NOTHING,
            Some(objects) => objects.variants.retain(|variant| *variant != name),
            None => {}
        }
        value.supplied &= name.as_str() != Semantics::ABSENT;
        value
    }

    /// Drops the mark of a supplied zero, null or `None` once none of them is possible.
    pub(super) fn tidy(mut self) -> Value {
        self.supplied = self.supplied
            && (self.nulls != 0
                || self.has_zero()
                || self.may_be_variant(Semantics::ABSENT)
                || self.may_be_variant(Semantics::BIG_ZERO));
        self
    }

    pub(super) fn join(&self, other: &Value) -> Value {
        self.combine(other, Ints::join, Floats::join, Strings::join)
    }

    pub(super) fn widen(&self, other: &Value) -> Value {
        self.combine(other, Ints::widen, Floats::widen, Strings::widen)
    }

    fn combine(
        &self,
        other: &Value,
        ints: fn(&Ints, &Ints) -> Ints,
        floats: fn(Floats, Floats) -> Floats,
        strings: fn(Strings, Strings) -> Strings,
    ) -> Value {
        Value {
            nulls: self.nulls | other.nulls,
            bools: [self.bools[0] || other.bools[0], self.bools[1] || other.bools[1]],
            ints: either(&self.ints, &other.ints, ints),
            floats: either(&self.floats, &other.floats, |a, b| floats(*a, *b)),
            strings: either(&self.strings, &other.strings, |a, b| strings(*a, *b)),
            objects: either(&self.objects, &other.objects, Objects::join),
            supplied: self.supplied || other.supplied,
        }
    }
}

impl Strings {
    pub(super) const ALL: Strings = Strings { shortest: 0, longest: u64::MAX, constant: None };

    pub(super) fn exactly(text: Symbol, semantics: &Semantics) -> Strings {
        let length = semantics.length(text.as_str()) as u64;
        Strings { shortest: length, longest: length, constant: Some(text) }
    }

    pub(crate) fn lengths(self) -> Ints {
        let high = if self.longest == u64::MAX { End::Above } else { End::at(self.longest) };
        Ints::between(End::at(self.shortest), high).unwrap_or(Ints::NATURAL)
    }

    /// Those whose length is among `lengths`.
    pub(super) fn with_length(self, lengths: &Ints) -> Option<Strings> {
        let left = self.lengths().meet(lengths)?;
        let to_length = |end: &End| end.finite().and_then(|length| u64::try_from(length).ok());
        let shortest = to_length(&left.low).unwrap_or(0).min(u64::MAX - 1);
        Some(Strings { shortest, longest: to_length(&left.high).unwrap_or(u64::MAX), ..self })
    }

    pub(super) fn meet(self, other: Strings) -> Option<Strings> {
        if self.constant.zip(other.constant).is_some_and(|(a, b)| a != b) {
            return None;
        }
        Some(Strings {
            constant: self.constant.or(other.constant),
            ..self.with_length(&other.lengths())?
        })
    }

    fn join(self, other: Strings) -> Strings {
        let constant = self.constant.filter(|_| self.constant == other.constant);
        Strings {
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
            constant,
        }
    }

    fn widen(self, other: Strings) -> Strings {
        let shortest = if other.shortest < self.shortest { 0 } else { self.shortest };
        let longest = if other.longest > self.longest { u64::MAX } else { self.longest };
        Strings { shortest, longest, ..self.join(other) }
    }
}

impl Objects {
    fn join(&self, other: &Objects) -> Objects {
        let mut variants = self.variants.clone();
        variants.extend(
            other.variants.iter().copied().filter(|variant| !self.variants.contains(variant)),
        );
        if self.variants.is_empty() || other.variants.is_empty() || variants.len() > MAX_VARIANTS {
            variants = SmallVec::new();
        }
        Objects { name: self.name.filter(|_| self.name == other.name), variants }
    }
}

/// The union of two sets, either of which may be empty.
pub(super) fn either<T: Clone>(
    a: &Option<T>,
    b: &Option<T>,
    both: impl FnOnce(&T, &T) -> T,
) -> Option<T> {
    match (a, b) {
        (Some(a), Some(b)) => Some(both(a, b)),
        _ => a.as_ref().or(b.as_ref()).cloned(),
    }
}
