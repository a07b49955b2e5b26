// The types that a derive declares can be named, and have the effects of the code that it generates.

use snafu::{OptionExt, ResultExt, Snafu};

fn loud() -> u8 {
    println!("called");
    1
}

pub struct Noisy;

impl From<Noisy> for String {
    fn from(_: Noisy) -> String {
        loud().to_string()
    }
}

#[derive(Debug, Snafu)]
pub enum Fault {
    #[snafu(display("bad {text}: {source}"))]
    ParseError { text: String, source: std::num::ParseIntError },
    Empty,
    #[snafu(display("{}", loud()))]
    Loud,
}

pub fn number(text: &str) -> Result<u8, Fault> { //~ purity pure certain
    text.lines().next().context(EmptySnafu)?.parse().context(ParseSnafu { text })
}

pub fn converted(text: &str) -> Result<u8, Fault> { //~ purity impure console certain
    text.parse().context(ParseSnafu { text: Noisy })
}

pub fn refused() -> Result<u8, Fault> { //~ purity pure certain
    EmptySnafu.fail()
}

pub fn message(fault: &Fault) -> String { //~ purity impure console certain
    fault.to_string()
}

#[derive(strum::EnumDiscriminants)]
#[strum_discriminants(name(Kind), derive(strum::Display))]
pub enum Shape {
    Dot,
    Line(u8),
}

pub fn kind_of(shape: &Shape) -> Option<String> { //~ purity pure certain
    let kind = Kind::from(shape);
    (kind != Kind::Dot).then(|| kind.to_string())
}

#[derive(derive_builder::Builder)]
#[builder(setter(into))]
pub struct Quiet {
    pub name: String,
    #[builder(default, setter(strip_option))]
    pub size: Option<u8>,
}

#[derive(derive_builder::Builder)]
pub struct Counted {
    #[builder(default = "loud()")]
    pub count: u8,
}

pub fn built() -> Option<Quiet> { //~ purity pure certain
    QuietBuilder::default().name("a").size(1).build().ok()
}

pub fn built_with_default() -> Option<Counted> { //~ purity impure console certain
    CountedBuilder::default().build().ok()
}

#[derive(smart_default::SmartDefault)]
pub struct Plain {
    #[default = "a"]
    pub name: String,
    #[default(3)]
    pub size: u8,
}

#[derive(smart_default::SmartDefault)]
pub struct Asked(#[default(loud())] pub u8);

pub fn plain() -> Plain { //~ purity pure certain
    Plain::default()
}

pub fn asked() -> Asked { //~ purity impure console certain
    Asked::default()
}

#[ouroboros::self_referencing]
pub struct Words {
    text: String,
    #[borrows(text)]
    #[covariant]
    words: Vec<&'this str>,
}

pub fn count_words(text: String) -> usize { //~ purity pure certain
    Words::new(text, |text| text.split(' ').collect()).borrow_words().len()
}

pub fn forget_words(words: &mut Words) { //~ purity impure writes_argument certain
    words.with_words_mut(|words| words.clear());
}

pub struct Logged;

impl zeroize::Zeroize for Logged {
    fn zeroize(&mut self) {
        loud();
    }
}

#[derive(zeroize::ZeroizeOnDrop)]
pub struct Key(Logged);

pub fn discard(_key: Key) {} //~ purity impure console certain

#[derive(derive_more::AsRef)]
#[as_ref(str)]
pub struct Name(String);

pub fn letters(name: &Name) -> usize { //~ purity pure certain
    let text: &str = name.as_ref();
    text.len()
}

#[derive(derive_more::Mul)]
pub struct Metres(u32);

pub fn dropped(_length: Metres) {} //~ purity pure certain

pub fn doubled(length: Metres) -> Metres { //~ never-certain-pure
    length * 2
}

pub struct Announced;

impl std::fmt::Display for Announced {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", loud())
    }
}

#[serde_with::serde_as]
#[derive(serde::Serialize)]
pub struct Record {
    #[serde_as(as = "serde_with::DisplayFromStr")]
    pub value: Announced,
}

pub fn saved(record: &Record) -> Option<String> { //~ never-certain-pure
    serde_json::to_string(record).ok()
}
