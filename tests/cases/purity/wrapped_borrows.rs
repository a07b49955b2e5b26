use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;
use std::io::{Cursor, IoSliceMut, Read, Write};
use std::pin::Pin;
use std::sync::Mutex;

fn through_cursor(out: &mut [u8]) { //~ purity impure writes_argument
    let _ = Cursor::new(out).write_all(b"x");
}

fn through_slice(mut out: &mut [u8]) { //~ purity impure writes_argument
    let _ = out.write(b"x");
}

fn through_own_cursor() -> [u8; 4] { //~ purity pure certain
    let mut out = [0; 4];
    let _ = Cursor::new(&mut out[..]).write_all(b"x");
    out
}

fn through_io_slices(out: &mut [u8]) { //~ purity impure writes_argument
    let mut source: &[u8] = b"abc";
    let _ = source.read_vectored(&mut [IoSliceMut::new(out)]);
}

fn through_debug_list(f: &mut fmt::Formatter<'_>) { //~ purity impure writes_argument
    f.debug_list().entry(&1);
}

fn through_entry(map: &mut HashMap<u8, u8>) { //~ purity impure writes_argument
    if let Entry::Occupied(mut entry) = map.entry(1) {
        entry.insert(2);
    }
}

fn through_pin(number: &mut u32) { //~ purity impure writes_argument
    Pin::new(number).set(1);
}

fn only_steps(numbers: &mut [u32]) -> bool { //~ purity pure certain
    numbers.iter_mut().next().is_some()
}

fn through_ref_cell(number: &mut u32) { //~ purity impure writes_argument
    let cell = RefCell::new(number);
    **cell.borrow_mut() = 1;
}

fn reset(lock: &Mutex<&mut u32>) {
    **lock.lock().unwrap() = 0;
}

fn through_lent_lock(number: &mut u32) { //~ purity impure writes_argument
    reset(&Mutex::new(number));
}

fn through_own_lock() -> u32 { //~ purity pure certain
    let mut number = 1;
    reset(&Mutex::new(&mut number));
    number
}

fn through_taken_cell(number: &mut u32) { //~ purity impure writes_argument
    let cell = Cell::new(Some(number));
    if let Some(number) = cell.take() {
        *number = 1;
    }
}

struct Raw(*mut u32);

impl Raw {
    fn poke(&self) {
        unsafe { *self.0 = 1 }
    }
}

impl Clone for Raw {
    fn clone(&self) -> Raw {
        self.poke();
        Raw(self.0)
    }
}

#[derive(Clone)]
struct HoldsRaw(Raw);

fn through_shared_raw(number: &mut u32) { //~ purity impure writes_argument
    let raw = Raw(number);
    let shared = &raw;
    unsafe { *shared.0 = 1 }
}

fn through_raw_method(number: &mut u32) { //~ purity impure writes_argument
    Raw(number).poke();
}

fn through_derived_clone(number: &mut u32) { //~ purity impure writes_argument
    let _ = HoldsRaw(Raw(number)).clone();
}

struct Drained(u32);

impl<'a> std::iter::Sum<&'a mut u32> for Drained {
    fn sum<I: Iterator<Item = &'a mut u32>>(numbers: I) -> Drained {
        Drained(numbers.map(std::mem::take).fold(0, |all, number| all + number))
    }
}

impl<'a> FromIterator<&'a mut u32> for Drained {
    fn from_iter<I: IntoIterator<Item = &'a mut u32>>(numbers: I) -> Drained {
        for number in numbers {
            *number = 0;
        }
        Drained(0)
    }
}

fn through_sum(numbers: &mut [u32]) -> u32 { //~ purity impure writes_argument
    numbers.iter_mut().sum::<Drained>().0
}

fn through_collect(numbers: &mut [u32]) -> u32 { //~ purity impure writes_argument
    numbers.iter_mut().collect::<Drained>().0
}

fn through_collected_option(numbers: &mut [u32]) -> bool { //~ purity impure writes_argument
    numbers.iter_mut().map(Some).collect::<Option<Drained>>().is_some()
}

fn drains_own() -> u32 { //~ purity pure certain
    [1, 2].iter_mut().sum::<Drained>().0
}

fn only_collects(numbers: &mut [u32]) -> Vec<&mut u32> { //~ purity pure certain
    numbers.iter_mut().collect()
}
