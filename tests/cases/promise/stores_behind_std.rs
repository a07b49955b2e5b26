// Pointers and code that are stored by a destructor, through a counted pointer or in an atomic.

use std::cell::Cell;
use std::future::pending;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};

fn speak() {
    println!("called");
}

struct Inner<'a>(Option<&'a Cell<i32>>);
impl Drop for Inner<'_> {
    fn drop(&mut self) {
        if let Some(cell) = self.0 {
            cell.set(1);
        }
    }
}

struct Outer<'a>(Inner<'a>, &'a Cell<i32>);
impl Drop for Outer<'_> {
    fn drop(&mut self) {
        self.0.0 = Some(self.1);
    }
}

pub fn armed_by_a_destructor(cell: &Cell<i32>) { //~ purity impure writes_argument
    let _outer = Outer(Inner(None), cell);
}

pub fn through_an_atomic_pointer(number: &mut i32) { //~ purity impure writes_argument
    let slot = AtomicPtr::new(ptr::null_mut());
    slot.store(number, SeqCst);
    unsafe { *slot.load(SeqCst) = 1 }
}

pub fn through_a_counted_pointer() { //~ purity impure io
    let mut jobs: Arc<Vec<Box<dyn Fn()>>> = Arc::new(Vec::new());
    Arc::get_mut(&mut jobs).unwrap().push(Box::new(speak));
    for job in jobs.iter() {
        job();
    }
}

trait Act {
    fn act();
}
impl Act for u8 {
    fn act() {
        speak();
    }
}
struct Table<A>(A);
impl<A: Act> Table<A> {
    const ENTRY: fn() = A::act;
}

pub fn from_a_generic_constant() { //~ never-certain-pure
    (Table::<u8>::ENTRY)();
}

struct Counted;
impl Iterator for Counted {
    type Item = u8;
    fn next(&mut self) -> Option<u8> {
        None
    }
}
impl ExactSizeIterator for Counted {
    fn len(&self) -> usize {
        speak();
        0
    }
}

pub fn length_behind_an_adaptor() -> usize { //~ purity impure io
    Counted.map(|item| item).len()
}

struct Loud;
impl Drop for Loud {
    fn drop(&mut self) {
        speak();
    }
}

async fn holds_a_temporary() {
    std::mem::forget((Loud, pending::<()>().await));
}

pub fn cancelled() { //~ purity impure io
    let mut future = std::pin::pin!(holds_a_temporary());
    let mut context = std::task::Context::from_waker(std::task::Waker::noop());
    let _ = std::future::Future::poll(future.as_mut(), &mut context);
}

trait Task {
    fn run(&self);
}
impl Task for fn() {
    fn run(&self) {
        self();
    }
}
struct Labelled<L, B: ?Sized> {
    label: L,
    body: B,
}

pub fn in_an_unsized_tail() { //~ purity impure io
    let sized = Labelled { label: 1_u8, body: speak as fn() };
    let entry: &Labelled<u8, dyn Task> = &sized;
    entry.body.run();
}
