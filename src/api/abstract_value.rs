//! What is known of one variable at one point, and numbers that stay exact at any size.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::dataflow::values::{EXACT_LIMIT, End, Value};
use crate::ir::{Integers, Semantics};

/// Every value that a run can give the variable lies inside this one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AbstractValue {
    /// `int`, `float`, `str`, `bool`, `NoneType` or another name: its type whenever it is not null.
    #[serde(rename = "type")]
    pub type_name: Option<String>,
    /// The lowest and the highest, each `None` if open. For a string it is the length as the language counts
    /// it, and for a boolean 0 or 1.
    pub range: Option<(Option<Number>, Option<Number>)>,
    /// Whether it is the language's null.
    pub nullable: Nullable,
    /// Whether it is never the number zero, although its range reaches there.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub nonzero: bool,
    /// The one value that it has.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    pub constant: Option<Constant>,
}

/// Whether a value is `None`, `null`, `undefined` or `nil`. Nothing in Rust is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Nullable {
    /// On no path.
    Never,
    /// On some paths, or it is not known.
    Maybe,
    /// On every path.
    Always,
}

/// A variable's one value. It is written as the plain JSON value, and can be read back from JSON only.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Constant {
    /// The language's null.
    Null,
    /// A boolean.
    Bool(bool),
    /// An integer or a finite float.
    Number(Number),
    /// A string.
    Str(String),
}

/// An integer of any size, or a finite float. Comparison is exact, so `1` equals `1.0`.
///
/// It is written as a plain JSON number with all its digits, and can be read back from JSON only.
#[derive(Clone, Debug)]
pub struct Number(Digits);

#[derive(Clone, Debug)]
enum Digits {
    Int(BigInt),
    Float(f64),
}

impl AbstractValue {
    /// Whether no run can make it null.
    pub fn is_non_null(&self) -> bool {
        self.nullable == Nullable::Never
    }

    /// `declared` names the type that the language enforces, if there is one.
    pub(super) fn new(
        value: &Value,
        declared: Option<String>,
        semantics: &Semantics,
    ) -> AbstractValue {
        let is_double = semantics.integers == Integers::Doubles
            && value.ints.is_some()
            && value.floats.is_some();
        let kind = match &value.objects {
            _ if value.is_only_null() => Some("NoneType"),
            _ if value.kinds() > 1 + usize::from(is_double) => None,
            Some(objects) => objects.name.map(|name| name.as_str()).filter(|_| declared.is_none()),
            None if value.floats.is_some() => Some("float"),
            None if value.ints.is_some() => Some("int"),
            None if value.strings.is_some() => Some("str"),
            None => Some("bool"),
        };
        let range = range(value);
        let zero = Number::from(0);
        let reaches_zero = range.as_ref().is_none_or(|(low, high)| {
            low.as_ref().is_none_or(|low| *low <= zero)
                && high.as_ref().is_none_or(|high| *high >= zero)
        });
        let is_number = value.ints.is_some() || value.floats.is_some();
        AbstractValue {
            type_name: kind.map(String::from).or(declared),
            range,
            nullable: match value.nulls {
                0 => Nullable::Never,
                _ if value.is_only_null() => Nullable::Always,
                _ => Nullable::Maybe,
            },
            nonzero: is_number && reaches_zero && !value.has_zero(),
            constant: constant(value),
        }
    }
}

fn range(value: &Value) -> Option<(Option<Number>, Option<Number>)> {
    // An object has a range only by way of a comparison with a number, which null does not pass.
    let has_unranged =
        value.objects.as_ref().is_some_and(|objects| objects.name.is_some() || value.nulls != 0);
    if has_unranged || value.floats.is_some_and(|floats| floats.nan) {
        return None;
    }
    let int = |end: &End| end.finite().map(|number| Number(Digits::Int(number.clone())));
    let float = |end: f64| match end {
        _ if end.abs() >= f64::MAX => None,
        _ if value.kinds() > 1 && end.fract() == 0.0 && end.abs() <= EXACT_LIMIT => {
            Some(Number::from(end as i128))
        }
        // Adding zero turns a negative zero into a plain one.
        _ => Some(Number(Digits::Float(end + 0.0))),
    };
    let ints = [value.ints_and_bools(), value.strings.map(|strings| strings.lengths())];
    let ints = ints.into_iter().flatten().map(|ints| (int(&ints.low), int(&ints.high)));
    let hull = ints
        .chain(value.floats.map(|floats| (float(floats.low), float(floats.high))))
        .reduce(|a, b| {
            let low = a.0.zip(b.0).map(|(a, b)| if b < a { b } else { a });
            (low, a.1.zip(b.1).map(|(a, b)| if b > a { b } else { a }))
        });
    hull.filter(|(low, high)| low.is_some() || high.is_some())
}

fn constant(value: &Value) -> Option<Constant> {
    if value.is_only_null() {
        return value.nulls.is_power_of_two().then_some(Constant::Null);
    }
    match (&value.ints, value.floats, value.strings, value.bools) {
        _ if value.nulls != 0 || value.kinds() != 1 => None,
        (Some(ints), ..) => Some(Constant::Number(Number(Digits::Int(ints.constant()?.clone())))),
        (_, Some(floats), ..) => floats
            .constant()
            .filter(|float| float.is_finite())
            .map(|float| Constant::Number(Number(Digits::Float(float)))),
        (_, _, Some(strings), _) => Some(Constant::Str(strings.constant?.to_string())),
        (.., [is_false, is_true]) => (is_false != is_true).then_some(Constant::Bool(is_true)),
    }
}

impl Number {
    /// The value, if it is an integer that fits.
    pub fn as_i128(&self) -> Option<i128> {
        if let Digits::Int(int) = &self.0 { int.to_i128() } else { None }
    }

    /// The nearest double.
    pub fn as_f64(&self) -> f64 {
        match &self.0 {
            Digits::Int(int) => int.to_f64().unwrap_or(f64::NAN),
            Digits::Float(float) => *float,
        }
    }

    fn parse(text: &str) -> Option<Number> {
        let float = || text.parse().ok().filter(|float: &f64| float.is_finite()).map(Digits::Float);
        text.parse().ok().map(Digits::Int).or_else(float).map(Number)
    }
}

impl From<i128> for Number {
    fn from(int: i128) -> Number {
        Number(Digits::Int(int.into()))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Digits::Int(a), Digits::Int(b)) => a.partial_cmp(b),
            (Digits::Float(a), Digits::Float(b)) => a.partial_cmp(b),
            (Digits::Int(a), Digits::Float(b)) => {
                Some(a.cmp(&BigInt::from_f64(*b)?).then(0.0.partial_cmp(&b.fract())?))
            }
            (Digits::Float(_), Digits::Int(_)) => other.partial_cmp(self).map(Ordering::reverse),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Digits::Int(int) => int.fmt(f),
            Digits::Float(float) => fmt::Debug::fmt(float, f),
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Null => f.write_str("null"),
            Constant::Bool(truth) => truth.fmt(f),
            Constant::Number(number) => number.fmt(f),
            Constant::Str(text) => fmt::Debug::fmt(text, f),
        }
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Digits::Float(float) => serializer.serialize_f64(*float),
            Digits::Int(int) if let Some(small) = int.to_i64() => serializer.serialize_i64(small),
            Digits::Int(int) if let Some(small) = int.to_u64() => serializer.serialize_u64(small),
            Digits::Int(int) => RawValue::from_string(int.to_string())
                .map_err(ser::Error::custom)?
                .serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Number, D::Error> {
        match Constant::deserialize(deserializer)? {
            Constant::Number(number) => Ok(number),
            other => Err(de::Error::custom(format!("expected a number, found {other}"))),
        }
    }
}

impl<'de> Deserialize<'de> for Constant {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Constant, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        Ok(match raw.get() {
            "null" => Constant::Null,
            word @ ("true" | "false") => Constant::Bool(word == "true"),
            text if let Some(number) = Number::parse(text) => Constant::Number(number),
            text => Constant::Str(serde_json::from_str(text).map_err(de::Error::custom)?),
        })
    }
}

/// Tells a constant that is null from a missing one.
fn present<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Constant>, D::Error> {
    Constant::deserialize(deserializer).map(Some)
}
