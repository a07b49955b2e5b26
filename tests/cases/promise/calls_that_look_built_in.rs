// Operators, conversions, constants and formatting that run the user's code.

use std::cell::Cell;
use std::{fmt, io, ptr};

struct Offset;
impl std::ops::Add<Offset> for *const i32 {
    type Output = ();
    fn add(self, _: Offset) {
        println!("added");
    }
}
fn operator_on_a_pointer() { //~ purity impure io
    ptr::null::<i32>() + Offset
}
fn comparison_of_pointers(left: *const i32, right: *const i32) -> bool { //~ purity pure certain
    left == right
}

struct Stage<const N: usize>;
impl From<Stage<1>> for Stage<2> {
    fn from(_: Stage<1>) -> Stage<2> {
        println!("converted");
        Stage
    }
}
fn errors_differ_in_a_constant() -> Result<(), Stage<2>> { //~ never-certain-pure
    Err(Stage::<1>)?
}
fn same_array_as_error(found: Result<(), [u8; 2]>) -> Result<(), [u8; 2]> { //~ purity pure certain
    Ok(found?)
}

#[derive(Debug)]
struct Noisy;
impl fmt::LowerHex for Noisy {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(println!("shown"))
    }
}
impl fmt::Display for Noisy {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(eprintln!("shown"))
    }
}
impl std::error::Error for Noisy {}
struct OnlyHex;
impl fmt::LowerHex for OnlyHex {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::LowerHex::fmt(&Noisy, out)
    }
}
fn template_out_of_sight() -> String { //~ purity impure io
    format!(concat!("{:x}", false), OnlyHex)
}
fn wrapped_error_is_shown() -> String { //~ purity impure io
    io::Error::other(Noisy).to_string()
}
fn wrapped_message() -> io::Error { //~ purity pure certain
    io::Error::other("no")
}

impl Default for Noisy {
    fn default() -> Noisy {
        println!("made");
        Noisy
    }
}
struct Maker<T>(T);
impl<T: Default> Maker<T> {
    const MAKE: fn() -> T = T::default;
}
fn constant_of_a_noisy_type() -> Noisy { //~ purity impure io certain
    (Maker::<Noisy>::MAKE)()
}
fn constant_of_a_quiet_type() -> u8 { //~ purity pure certain
    (Maker::<u8>::MAKE)()
}

struct Resetting<'a>(&'a Cell<i32>);
impl Clone for Resetting<'_> {
    fn clone(&self) -> Self {
        Resetting(self.0)
    }
    fn clone_from(&mut self, _: &Self) {
        self.0.set(0)
    }
}
fn clone_from_behind_a_vector(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    vec![Resetting(cell)].clone_from(&vec![Resetting(&own)])
}

fn borrow_copied_from_behind_a_shared_one(slot: &&mut i32) { //~ purity impure writes_argument
    unsafe { *ptr::read(slot) = 1 }
}
fn pointer_kept_in_plain_storage(target: &mut i32) { //~ never-certain-pure
    let mut storage = [0usize; 1];
    unsafe {
        storage.as_mut_ptr().cast::<*mut i32>().write(target);
        **storage.as_ptr().cast::<*mut i32>() = 1;
    }
}

#[derive(Debug)]
struct Compared;
impl PartialEq for Compared {
    fn eq(&self, _: &Compared) -> bool {
        println!("compared");
        false
    }
    fn ne(&self, _: &Compared) -> bool {
        true
    }
}
fn inequality_is_asserted_by_eq() { //~ purity impure io
    assert_ne!(Compared, Compared);
}
