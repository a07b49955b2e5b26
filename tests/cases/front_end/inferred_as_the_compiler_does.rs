// Defaults of type parameters, coercions and exported macros are read as the compiler reads them.

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Quiet;
pub struct Loud;

pub trait Greet {
    fn greet(&self) {}
}

impl Greet for Quiet {}

impl Greet for Loud {
    fn greet(&self) {
        println!("hello");
    }
}

pub struct Holder<T = Quiet>(Option<T>);

impl<T: Greet> Holder<T> {
    fn new(value: T) -> Self {
        Holder(Some(value))
    }

    fn greet(&self) {
        self.0.iter().for_each(T::greet);
    }
}

pub fn with_the_default() { //~ purity pure certain
    Holder::new(Quiet).greet();
}

pub fn with_another_argument() { //~ purity impure console certain
    Holder::new(Loud).greet();
}

pub fn behind_a_pointer(path: &Arc<PathBuf>) -> &Path { //~ purity pure certain
    path.as_ref()
}

pub fn loopback() -> IpAddr { //~ purity pure certain
    IpAddr::from([127, 0, 0, 1])
}

mod exported {
    #[macro_export]
    macro_rules! inner {
        () => { println!("exported") };
    }

    #[macro_export(local_inner_macros)]
    macro_rules! outer {
        () => { inner!() };
    }
}

macro_rules! inner {
    () => { () };
}

pub fn calls_the_exported_helper() { //~ purity impure console certain
    outer!()
}

#[derive(Debug)]
pub enum Token {
    Comma,
}

pub fn names_a_variant() -> String { //~ purity pure certain
    use Token::*;
    format!("{Comma:?}")
}

pub fn beside_intrinsics(bytes: &[u8]) -> usize { //~ purity pure certain
    use std::arch::x86_64::*;
    let count = bytes.len();
    let _sum = unsafe { _mm_add_epi8(_mm_setzero_si128(), _mm_set1_epi8(1)) };
    count
}
