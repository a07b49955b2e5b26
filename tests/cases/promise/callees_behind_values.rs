// Calls and drops that go through a `dyn`, a function pointer or a closure's captures.

use std::cell::Cell;
use std::fmt::{self, Debug};
use std::sync::atomic::{AtomicI32, Ordering};

#[derive(Debug)]
struct Loud;
impl Drop for Loud {
    fn drop(&mut self) {
        println!("dropped");
    }
}

trait Update: Fn(&mut i32) {}
impl<T: Fn(&mut i32)> Update for T {}
fn subtrait_of_fn(number: &mut i32) { //~ purity impure writes_argument
    let update: Box<dyn Update> = Box::new(|number: &mut i32| *number = 1);
    update(number)
}
fn upcast_to_a_marker() { //~ purity impure io
    let shown: Box<dyn Debug + Send> = Box::new(Loud);
    let _sent: Box<dyn Send> = shown;
}
fn pointer_is_read_before_the_arguments() { //~ purity impure io
    let mut call: fn(u8) = |_| println!("called");
    call({
        call = |_| ();
        1
    });
}
fn one_field_moved_and_one_shared(cell: &Cell<i32>) { //~ purity impure writes_argument
    let pair = (Cell::new(None), String::new());
    (|| {
        pair.0.set(Some(cell));
        drop(pair.1)
    })();
    pair.0.get().unwrap().set(1)
}
fn move_in_dead_code() { //~ purity impure io
    let value = Loud;
    let closure = move || {
        return;
        std::mem::forget(value)
    };
    closure()
}
fn parameter_is_configured_out(cell: &Cell<i32>) { //~ purity impure writes_argument
    let set = |#[cfg(any())] _gone: &Cell<i32>, first: &Cell<i32>, _: &Cell<i32>| first.set(1);
    set(cell, &Cell::new(0))
}

#[repr(C)]
struct Pair<'a>(&'a Cell<i32>, &'a Cell<i32>);
fn offset_reaches_the_next_field(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let pair = Pair(&own, cell);
    let whole = &raw const pair;
    unsafe { (*(&raw const (*whole).0).add(1)).set(1) }
}

trait OfSafe { fn run(&self) {} }
trait OfUnsafe { fn run(&self) { println!("ran") } }
impl OfSafe for fn() {}
impl OfUnsafe for &unsafe fn() {}
fn method_of_an_unsafe_pointer(pointer: unsafe fn()) { //~ never-certain-pure
    (&pointer).run()
}

#[derive(Debug)]
struct Counted(AtomicI32);
impl fmt::Display for Counted {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(())
    }
}
impl std::error::Error for Counted {}
fn payload_of_an_error(error: &std::io::Error) { //~ purity impure
    error.get_ref().unwrap().downcast_ref::<Counted>().unwrap().0.store(1, Ordering::SeqCst)
}
fn payload_is_only_shown(error: &std::io::Error) -> String { //~ purity pure certain
    error.get_ref().unwrap().to_string()
}
