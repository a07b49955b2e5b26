// Types that inference learns late, patterns that look like variables, and values that are refilled.

use std::cell::Cell;
use std::future::{Future, pending};
use std::mem::forget;
use std::sync::LazyLock;
use std::task::{Context, Waker};

#[derive(Default)]
struct Loud;
impl Drop for Loud {
    fn drop(&mut self) {
        println!("dropped");
    }
}

struct Guard<'a> {
    armed: Option<&'a Cell<i32>>,
    _uses: u8,
}
impl Drop for Guard<'_> {
    fn drop(&mut self) {
        self.armed.inspect(|cell| cell.set(1));
    }
}
async fn guarded(cell: &Cell<i32>) {
    let mut guard = Guard { armed: Some(cell), _uses: 0 };
    pending::<()>().await;
    guard.armed = None;
}
fn guard_is_disarmed_too_late(cell: &Cell<i32>) { //~ purity impure writes_argument
    let _ = std::pin::pin!(guarded(cell)).poll(&mut Context::from_waker(Waker::noop()));
}

fn refilled_through_a_borrow(mut slot: Option<Loud>) -> Option<Loud> { //~ purity impure io
    if let Some(value) = slot {
        return Some(value);
    }
    slot.get_or_insert_default();
    None
}
fn target_leaves_early(mut slots: [Option<Loud>; 1], at: Option<usize>) -> Option<()> { //~ purity impure io
    slots[at?] = Some(Loud);
    Some(forget(slots))
}

trait Speak {
    fn speak(&self) {}
}
impl Speak for u8 {}
impl Speak for i32 {}
impl Speak for usize {
    fn speak(&self) {
        println!("usize")
    }
}
fn erased_before_its_type_is_known() { //~ purity impure io
    let mut all: Vec<Box<dyn Speak>> = vec![Box::new(1u8)];
    let mut add = |value| all.push(Box::new(value));
    add(1usize);
    all.iter().for_each(|value| value.speak());
}
fn typed_by_a_constant_pattern() { //~ purity impure io
    let number = 1;
    if let usize::MAX = number {}
    Speak::speak(&number)
}
fn typed_as_a_width() { //~ purity impure io
    let width = 3;
    format!("{:width$}", 1);
    Speak::speak(&width)
}

struct Factor;
impl std::ops::Mul<Factor> for i32 {
    type Output = Loud;
    fn mul(self, _: Factor) -> Loud {
        Loud
    }
}
fn right_side_is_known_late() { //~ purity impure io
    let scale = |factor| { let _product = 2i32 * factor; };
    scale(Factor)
}
fn right_side_is_a_number() -> bool { //~ purity pure certain
    let double = |number| 2i32 * number;
    let is_large = |number| 9 < number;
    is_large(double(3))
}

#[allow(non_upper_case_globals)]
const one: i32 = 1;
fn constant_in_lower_case(value: Loud) { //~ purity impure io
    match 2 {
        one => forget(value),
        _ => {}
    }
}

struct Both<'a> {
    cell: &'a Cell<i32>,
    count: i32,
}
fn field_of_the_target_is_configured_out(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let mut chosen = cell;
    let count;
    Both { #[cfg(any())] cell: chosen, count, .. } = Both { cell: &own, count: 1 };
    chosen.set(count)
}

static NOISY: LazyLock<i32> = LazyLock::new(|| { println!(); 1 });
const fn erased() -> &'static (dyn std::ops::Deref<Target = i32> + Sync) {
    &NOISY
}
static FROM_A_FUNCTION: &(dyn std::ops::Deref<Target = i32> + Sync) = erased();
fn lazy_from_a_const_function() -> i32 { //~ purity impure io
    **FROM_A_FUNCTION
}
