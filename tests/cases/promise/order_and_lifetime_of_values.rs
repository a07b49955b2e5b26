// When operands are evaluated, how long temporaries live, and what a cancelled future holds.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;
use std::rc::Rc;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};

struct Loud;
impl Drop for Loud {
    fn drop(&mut self) {
        println!("dropped");
    }
}

async fn never_ends(_held: Loud) {
    loop {
        std::future::pending::<()>().await
    }
}
fn endless_future_is_dropped() { //~ purity impure io
    let _future = never_ends(Loud);
}

/// Writes the cell that it points to when it is dropped.
struct Aimed<'a>(Cell<&'a Cell<i32>>);
impl Drop for Aimed<'_> {
    fn drop(&mut self) {
        self.0.get().set(1)
    }
}
fn temporary_is_extended(cell: &Cell<i32>, choice: bool) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let aimed = if choice { &Aimed(Cell::new(&own)) } else { &Aimed(Cell::new(&own)) };
    aimed.0.set(cell)
}
fn extended_temporary_stays_local() { //~ purity pure certain
    let own = Cell::new(0);
    let _aimed = { &Aimed(Cell::new(&own)) };
}
fn ignored_by_an_assignment(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let aimed = Aimed(Cell::new(&own));
    _ = aimed;
    aimed.0.set(cell)
}
struct Late<'a, 'b>(&'a Cell<&'b Cell<i32>>);
impl Drop for Late<'_, '_> {
    fn drop(&mut self) {
        self.0.get().set(1)
    }
}
impl fmt::Display for Late<'_, '_> {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(self.0.get().set(1))
    }
}
fn subject_lives_to_the_end_of_the_statement(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let slot = Cell::new(&own);
    slot.set(match Late(&slot).0 { _ => cell });
}
fn formatters_run_after_all_arguments(cell: &Cell<i32>) -> String { //~ purity impure writes_argument
    let own = Cell::new(0);
    let slot = Cell::new(&own);
    let shown = std::mem::ManuallyDrop::new(Late(&slot));
    format!("{}{:?}", *shown, slot.set(cell))
}

struct Fields<'a>(&'a Cell<i32>, i32);
fn field_is_read_before_the_base(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let mut chosen = cell;
    let made = Fields { 0: chosen, ..{ chosen = &own; Fields(&own, 0) } };
    made.0.set(1)
}
fn forgetting(value: Loud) -> impl FnOnce(i32) {
    move |_| std::mem::forget(value)
}
fn callee_is_dropped_if_an_argument_leaves() -> Option<()> { //~ purity impure io
    Some(forgetting(Loud)(None?))
}

fn targets_in_parentheses(number: &mut i32) { //~ purity impure writes_argument
    ((*number, _)) = (1, 1);
}
macro_rules! pair { ($first:expr, $second:expr) => { ($first, $second) } }
fn targets_from_a_macro(first: &mut i32, second: &mut i32) { //~ never-certain-pure
    pair!(*first, *second) = (1, 1);
}

static COUNT: AtomicI32 = AtomicI32::new(0);
struct Counters;
impl Iterator for Counters {
    type Item = &'static AtomicI32;
    fn next(&mut self) -> Option<Self::Item> {
        Some(&COUNT)
    }
}
fn item_kept_by_an_adaptor() { //~ purity impure writes_global
    Counters.peekable().peek().unwrap().fetch_add(1, SeqCst);
}
struct View;
struct Owner(Rc<Cell<i32>>);
impl std::borrow::Borrow<View> for Owner {
    fn borrow(&self) -> &View {
        &View
    }
}
impl ToOwned for View {
    type Owned = Owner;
    fn to_owned(&self) -> Owner {
        Owner(Rc::default())
    }
}
fn owned_form_holds_a_cell(either: Cow<View>) { //~ purity impure writes_argument
    if let Cow::Owned(owner) = either {
        owner.0.set(1)
    }
}
fn payload_leads_to_a_static() { //~ purity impure writes_global
    let payload = std::panic::catch_unwind(|| -> () { std::panic::panic_any(&COUNT) }).unwrap_err();
    payload.downcast_ref::<&'static AtomicI32>().unwrap().fetch_add(1, SeqCst);
}
fn payload_is_a_function() { //~ never-certain-pure
    let payload = std::panic::catch_unwind(|| -> () { std::panic::panic_any((|| println!()) as fn()) }).unwrap_err();
    payload.downcast_ref::<fn()>().unwrap()();
}
fn panic_is_only_caught() -> bool { //~ purity pure certain
    std::panic::catch_unwind(|| 1).is_ok()
}

mod outer {
    pub mod inner {
        pub struct Hidden;
        impl Hidden {
            pub(in crate::outer) fn run(&self) {}
        }
    }
    fn sees_the_restricted_method() { //~ purity pure certain
        inner::Hidden.run()
    }
}
trait Run {
    fn run(&self) {
        println!("ran")
    }
}
impl Run for outer::inner::Hidden {}
fn restricted_method_is_out_of_reach() { //~ purity impure io
    outer::inner::Hidden.run()
}

struct Padded;
impl fmt::Display for Padded {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(())
    }
}
impl fmt::Debug for Padded {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(println!("shown"))
    }
}
fn brace_as_padding() -> String { //~ purity impure io
    format!("{:}>5?}", Padded)
}

fn assembly_writes_through_a_pointer(number: &mut u64) { //~ never-certain-pure
    unsafe { std::arch::asm!("/* {0} */", out(reg) *number, options(pure, nomem)) }
}

/// Puts its cell in the slot when it is dropped.
struct Storing<'a, 'b>(&'a Cell<&'b Cell<i32>>, &'b Cell<i32>);
impl Storing<'_, '_> {
    fn holds(&self) -> bool {
        true
    }
}
impl Drop for Storing<'_, '_> {
    fn drop(&mut self) {
        self.0.set(self.1)
    }
}
fn condition_drops_its_temporaries(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let slot = Cell::new(&own);
    if Storing(&slot, cell).holds() {
        slot.get().set(1)
    }
}
fn let_drops_its_temporaries(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let slot = Cell::new(&own);
    let _holds = Storing(&slot, cell).holds();
    slot.get().set(1)
}

struct Watched(i32);
impl std::ops::Deref for Watched {
    type Target = i32;
    fn deref(&self) -> &i32 {
        &self.0
    }
}
impl std::ops::DerefMut for Watched {
    fn deref_mut(&mut self) -> &mut i32 {
        println!("lent");
        &mut self.0
    }
}
fn mutable_borrow_is_coerced_afterwards() { //~ purity impure io
    let _shared: &i32 = &mut *Watched(1);
}

struct Silent;
impl Run for Silent {
    fn run(&self) {}
}
fn labelled_block_joins_its_breaks(choice: bool) { //~ purity impure io
    let chosen = 'pick: {
        if choice {
            break 'pick &outer::inner::Hidden as &dyn Run;
        }
        &Silent
    };
    chosen.run()
}
