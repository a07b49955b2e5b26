use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

static HITS: AtomicU32 = AtomicU32::new(0);
const COUNTER: &AtomicU32 = &HITS;
const DEVICE: *mut u32 = 0x4000_0000 as *mut u32;
const NOWHERE: *mut u32 = std::ptr::null_mut();
const FRESH: AtomicU32 = AtomicU32::new(0);

fn through_reference() { //~ purity impure writes_global
    COUNTER.store(1, Ordering::Relaxed);
}

fn through_address() { //~ purity impure writes_global
    unsafe { *DEVICE = 1 }
}

fn compares_with_null(pointer: *mut u32) -> bool { //~ purity pure certain
    pointer == NOWHERE
}

fn changes_own_copy() -> u32 { //~ purity pure certain
    let copy = FRESH;
    copy.fetch_add(1, Ordering::Relaxed)
}

struct Loud(u32);

impl Drop for Loud {
    fn drop(&mut self) {
        println!("dropped");
    }
}

const LOUD: Loud = Loud(1);

fn drops_constant() -> u32 { //~ purity impure io
    LOUD.0
}

struct Settings {
    home: LazyLock<bool>,
}

static SETTINGS: Settings = Settings { home: LazyLock::new(|| std::env::var("HOME").is_ok()) };

fn forces_lazy_field() -> bool { //~ purity read_only env
    *SETTINGS.home
}

struct Mode<const IS_LOUD: bool>;

impl Mode<false> {
    fn run(&self) {}
}

impl Mode<true> {
    fn run(&self) {
        println!("loud");
    }
}

fn chosen_by_constant(mode: Mode<true>) { //~ never-certain-pure
    mode.run();
}
