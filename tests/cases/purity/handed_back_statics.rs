use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, OnceLock};

static COUNT: Mutex<u32> = Mutex::new(0);
static HITS: AtomicU32 = AtomicU32::new(0);
static NAME: OnceLock<String> = OnceLock::new();
thread_local!(static DEPTH: Cell<u32> = Cell::new(0));

fn counter() -> &'static Mutex<u32> { //~ purity pure certain
    &COUNT
}

fn bump() { //~ purity impure writes_global
    *counter().lock().unwrap() += 1;
}

fn bump_what<'a>(get: impl Fn() -> &'a AtomicU32) {
    get().fetch_add(1, Ordering::Relaxed);
}

fn bump_through_callback() { //~ never-certain-pure
    bump_what(|| &HITS);
}

trait Source {
    fn hits(&self) -> &AtomicU32;
}

struct Global;

impl Source for Global {
    fn hits(&self) -> &AtomicU32 {
        &HITS
    }
}

fn bump_source(source: &impl Source) {
    source.hits().store(1, Ordering::Relaxed);
}

fn bump_through_trait() { //~ never-certain-pure
    bump_source(&Global);
}

fn any_source() -> Box<dyn Source> {
    Box::new(Global)
}

fn bump_through_dyn() { //~ never-certain-pure
    any_source().hits().store(1, Ordering::Relaxed);
}

fn point_at_static(slot: &mut &AtomicU32) {
    *slot = &HITS;
}

fn bump_through_out_parameter() { //~ purity impure writes_global
    let own = AtomicU32::new(0);
    let mut slot = &own;
    point_at_static(&mut slot);
    slot.store(1, Ordering::Relaxed);
}

fn bump_through_capture() { //~ purity impure writes_global
    let own = AtomicU32::new(0);
    let mut slot = &own;
    [1].iter().for_each(|_| slot = &HITS);
    slot.store(1, Ordering::Relaxed);
}

fn lazy_name() -> usize { //~ purity pure certain
    NAME.get_or_init(|| "fixed".to_owned()).len()
}

fn first_name_wins(name: &str) -> usize { //~ purity impure writes_global
    NAME.get_or_init(|| name.to_owned()).len()
}

fn deeper() { //~ purity impure writes_global
    DEPTH.with(|depth| depth.set(depth.get() + 1));
}

fn depth() -> u32 { //~ purity read_only reads_state
    DEPTH.get()
}
