// A modelled macro has the effects of the code that it generates, and no others.

use serde::de::value::{Error as Fault, U8Deserializer};
use serde::{Deserialize as Read, Deserializer, Serialize};
use std::pin::Pin;

fn loud() -> u8 {
    println!("called");
    1
}

#[derive(derive_more::Display, derive_more::From, derive_more::Into, derive_more::Deref, derive_more::Add)]
pub struct Cents(u32);

pub fn sum(cents: u32) -> String { //~ purity pure certain
    let total = Cents::from(cents) + 1.into();
    format!("{total} {}", total.count_ones())
}

pub fn unwrapped(cents: Cents) -> u32 { //~ purity pure certain
    cents.into()
}

#[derive(derive_more::Debug, derive_more::Display)]
pub enum Shown {
    #[display("{_0} and {}", loud())]
    Loud(u8),
    Quiet { #[debug(skip)] inner: u8 },
}

pub fn shown(value: &Shown) -> String { //~ purity impure io certain
    value.to_string()
}

pub fn debugged(value: &Shown) -> String { //~ purity pure certain
    format!("{value:?}")
}

#[derive(strum::Display, strum::EnumString, strum::EnumIter, strum::AsRefStr, strum::IntoStaticStr, strum::EnumIs)]
pub enum Colour {
    #[strum(serialize = "r")]
    Red,
    DarkGrey(u8),
}

pub fn colours(text: &str) -> usize { //~ purity pure certain
    use strum::IntoEnumIterator;
    let name: &str = Colour::Red.into();
    let parsed = text.parse::<Colour>().is_ok_and(|colour| colour.is_dark_grey());
    Colour::iter().map(|it| it.to_string().len() + it.as_ref().len()).sum::<usize>() + name.len() + usize::from(parsed)
}

#[derive(strum::EnumString)]
pub enum Filled {
    #[strum(default_with = "loud")]
    Value(u8),
}

pub fn filled(text: &str) -> bool { //~ purity impure io certain
    text.parse::<Filled>().is_ok()
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{path} is missing")]
    Missing { path: std::path::PathBuf },
    #[error(transparent)]
    Number(#[from] std::num::ParseIntError),
    #[error("{0:?} {}", .1.len())]
    Both(u8, String),
}

pub fn converted(text: &str) -> Result<u8, Failure> { //~ purity pure certain
    Ok(text.parse()?)
}

pub fn message(failure: &Failure) -> String { //~ purity pure certain
    failure.to_string()
}

fn loudly<'de, D: Deserializer<'de>>(_: D) -> Result<u8, D::Error> {
    Ok(loud())
}

#[derive(Read)]
#[serde(transparent)]
pub struct Custom(#[serde(deserialize_with = "loudly")] u8);

pub fn custom() -> bool { //~ purity impure io
    Custom::deserialize(U8Deserializer::<Fault>::new(1)).is_ok()
}

#[derive(Read)]
#[serde(try_from = "u8")]
pub struct Checked(u8);

impl TryFrom<u8> for Checked {
    type Error = String;
    fn try_from(_: u8) -> Result<Self, String> {
        Ok(Checked(loud()))
    }
}

pub fn checked() -> bool { //~ purity impure io
    Checked::deserialize(U8Deserializer::<Fault>::new(1)).is_ok()
}

fn is_loud(_: &u8) -> bool {
    loud() == 1
}

#[derive(Serialize)]
pub struct Sparse {
    #[serde(rename = "v", skip_serializing_if = "is_loud")]
    value: u8,
}

pub fn sparse<S: serde::Serializer>(value: &Sparse, out: S) -> bool { //~ purity impure io
    value.serialize(out).is_ok()
}

#[pin_project::pin_project]
pub struct Counted<F> {
    #[pin]
    inner: F,
    polls: u32,
}

pub fn count<F>(counted: Pin<&mut Counted<F>>) { //~ purity impure writes_argument certain
    *counted.project().polls += 1;
}

paste::paste! { fn [<get_ Loud:lower>]() -> u8 { loud() } }

pub fn pasted() -> u8 { //~ purity impure io certain
    get_loud()
}

pub async fn joined() -> u8 { //~ purity pure certain
    let (first, second) = tokio::join!(async { 1u8 }, async { 2u8 });
    first.max(second)
}

pub async fn tried() -> Result<u8, String> { //~ purity pure certain
    let (first, second) = tokio::try_join!(async { Ok::<u8, String>(1) }, async { Ok(2u8) })?;
    Ok(first.max(second))
}

pub async fn selected(enabled: bool) -> u8 { //~ purity impure io random certain
    tokio::select! {
        Some(value) = async { Some(1u8) }, if enabled => value.pow(2),
        _ = async { loud() } => { 0 }
    }
}
