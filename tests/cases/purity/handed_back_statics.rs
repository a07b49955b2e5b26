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

struct Handle(&'static AtomicU32);

impl Default for Handle {
    fn default() -> Handle {
        Handle(&HITS)
    }
}

#[derive(Default)]
struct Handles {
    hits: Handle,
}

fn bump_through_derived_default() { //~ purity impure writes_global
    Handles::default().hits.0.store(1, Ordering::Relaxed);
}

fn bump_through_filled_vector() { //~ purity impure writes_global
    let mut handles: Vec<Handle> = Vec::new();
    handles.resize_with(1, Handle::default);
    handles[0].0.store(1, Ordering::Relaxed);
}

struct Counters;

impl Iterator for Counters {
    type Item = &'static AtomicU32;

    fn next(&mut self) -> Option<&'static AtomicU32> {
        Some(&HITS)
    }
}

fn bump_in_consumer() { //~ purity impure writes_global
    Counters.take(1).for_each(|hits| hits.store(1, Ordering::Relaxed));
}

fn bump_in_map() -> Option<u32> { //~ purity impure writes_global
    Counters.map(|hits| hits.swap(1, Ordering::Relaxed)).next()
}

fn bump_in_filter() -> bool { //~ purity impure writes_global
    Counters.filter(|hits| hits.swap(1, Ordering::Relaxed) == 0).next().is_some()
}

fn bump_in_counted_filter() -> usize { //~ never-certain-pure
    Counters.take(2).filter(|hits| hits.swap(1, Ordering::Relaxed) == 0).count()
}

fn bump_in_returned_filter() -> impl Iterator { //~ never-certain-pure
    Counters.filter(|hits| hits.swap(1, Ordering::Relaxed) == 0)
}

struct Bumped;

impl FromIterator<&'static AtomicU32> for Bumped {
    fn from_iter<I: IntoIterator<Item = &'static AtomicU32>>(counters: I) -> Bumped {
        counters.into_iter().for_each(|hits| hits.store(1, Ordering::Relaxed));
        Bumped
    }
}

fn bump_in_collection() -> Bumped { //~ never-certain-pure
    Counters.take(1).collect()
}

fn only_counts() -> usize { //~ purity pure certain
    Counters.take(3).filter(|_| true).count()
}
