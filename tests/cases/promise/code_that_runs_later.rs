// Futures, lazy values and format arguments run after the call that makes them, or never.

use std::cell::{Cell, LazyCell};
use std::fmt;
use std::future::Future;
use std::pin::pin;
use std::sync::{LazyLock, Once, OnceLock};
use std::task::{Context, Waker};

struct Loud;
impl Drop for Loud {
    fn drop(&mut self) {
        println!("dropped");
    }
}

fn speak() {
    println!("called");
}
fn rest() {}

fn run(future: impl Future) {
    let _ = pin!(future).poll(&mut Context::from_waker(Waker::noop()));
}

async fn call_current(slot: &Cell<fn()>) {
    slot.get()()
}
fn future_sees_later_store() { //~ purity impure io
    let slot = Cell::new(rest as fn());
    let future = call_current(&slot);
    slot.set(speak);
    run(future);
}
fn future_sees_no_store() { //~ purity pure certain
    let slot = Cell::new(rest as fn());
    let future = call_current(&slot);
    run(future);
}
fn prepare(slot: &Cell<fn()>) -> impl Future<Output = ()> + '_ {
    call_current(slot)
}
fn future_of_a_callee_sees_later_store() { //~ never-certain-pure
    let slot = Cell::new(rest as fn());
    let future = prepare(&slot);
    slot.set(speak);
    run(future);
}
fn lazy_sees_later_store() { //~ purity impure io
    let slot = Cell::new(rest as fn());
    let lazy = LazyCell::new(|| slot.get()());
    slot.set(speak);
    *lazy
}

struct Shown<'a>(&'a Cell<fn()>);
impl fmt::Display for Shown<'_> {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        self.0.get()();
        Ok(())
    }
}
fn text_sees_later_store() -> String { //~ purity impure io
    let slot = Cell::new(rest as fn());
    let shown = Shown(&slot);
    let text = format_args!("{shown}");
    slot.set(speak);
    text.to_string()
}
struct Record<'a>(fmt::Arguments<'a>);
fn text_in_a_field(record: &Record) -> String { //~ purity pure depends
    record.0.to_string()
}

fn forces_callers_lazy(lazy: &LazyCell<i32>) -> i32 { //~ purity impure writes_argument
    **lazy
}
static NOISY: LazyLock<i32> = LazyLock::new(|| { speak(); 1 });
static QUIET: LazyLock<i32> = LazyLock::new(|| 1);
fn forces_quiet_static() -> i32 { //~ purity pure certain
    *QUIET
}
trait Names { const LAZY: &'static LazyLock<i32>; }
impl Names for u8 { const LAZY: &'static LazyLock<i32> = &NOISY; }
impl Names for u16 { const LAZY: &'static LazyLock<i32> = &QUIET; }
fn lazy_of_a_trait() -> i32 { //~ purity impure io
    **u8::LAZY
}
fn quiet_lazy_of_a_trait() -> i32 { //~ purity pure certain
    **u16::LAZY
}
static ERASED: &(dyn std::ops::Deref<Target = i32> + Sync) = &NOISY;
fn lazy_behind_dyn() -> i32 { //~ purity impure io
    **ERASED
}

static FIRST: OnceLock<i32> = OnceLock::new();
fn fills_through_a_value(number: i32) { //~ purity impure writes_global
    let fill = OnceLock::get_or_init;
    fill(&FIRST, || number);
}
static STARTED: Once = Once::new();
fn completes_once() { //~ purity impure writes_global
    STARTED.call_once(|| {});
}

async fn forget(value: Loud) {
    std::mem::forget(value)
}
fn async_function_as_value() { //~ purity impure io
    Some(Loud).map(forget);
}
fn async_closure_unpolled() { //~ purity impure io
    let closure = async |value: Loud| std::mem::forget(value);
    let _future = closure(Loud);
}
fn async_closure_keeps_capture() { //~ purity impure io
    let value = Loud;
    let closure = async move || std::mem::forget(value);
    let _future = closure();
}

trait Service {
    async fn serve(&self, count: &mut i32);
    fn keep(&self, value: Loud) -> impl Future<Output = ()>;
}
impl Service for u8 {
    fn serve(&self, count: &mut i32) -> impl Future<Output = ()> {
        async move { *count += 1 }
    }
    async fn keep(&self, value: Loud) {
        std::mem::forget(value)
    }
}
async fn declared_async_and_written_out(count: &mut i32) { //~ purity impure writes_argument certain
    1u8.serve(count).await
}
async fn written_out_on_a_local() { //~ purity pure certain
    1u8.serve(&mut 0).await
}
fn written_async_and_unpolled() { //~ purity impure io
    let _future = 1u8.keep(Loud);
}

fn splice_inserts_when_it_is_dropped(cell: &Cell<i32>) { //~ purity impure writes_argument
    let own = Cell::new(0);
    let slot = Cell::new(&own);
    let mut all = vec![];
    let splice = all.splice(.., std::iter::once_with(|| slot.get()));
    slot.set(cell);
    drop(splice);
    all[0].set(1)
}
fn splice_of_a_local() -> Vec<u8> { //~ purity pure certain
    let mut all = vec![1];
    all.splice(.., [2]);
    all
}
