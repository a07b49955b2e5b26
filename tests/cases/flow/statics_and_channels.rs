//! Flow through statics and channels, each kept apart from the others.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

static LIMIT: AtomicU32 = AtomicU32::new(0);
static OTHER: AtomicU32 = AtomicU32::new(0);
static NAMES: Mutex<Vec<String>> = Mutex::new(Vec::new());
static mut LAST: u32 = 0;
thread_local! { static DEPTH: Cell<u32> = Cell::new(0); }

pub fn configure(given: u32, name: String) {
    let limit = given; //~ forward limit limit; reached origin
    LIMIT.store(limit, Ordering::Relaxed);
    let entry = name; //~ forward name entry; missed origin
    NAMES.lock().unwrap().push(entry);
}

pub fn report() -> (u32, u32, String) {
    let limit = LIMIT.load(Ordering::Relaxed); //~ reached limit; missed name; backward origin limit
    let other = OTHER.load(Ordering::Relaxed); //~ missed limit
    let names = NAMES.lock().unwrap().join(","); //~ reached name; missed limit
    (limit, other, names)
}

pub fn remember(first: u32, second: u32) {
    let last = first; //~ forward last last
    unsafe { LAST = last };
    let depth = second; //~ forward depth depth
    DEPTH.with(|cell| cell.set(depth));
}

pub fn recall() -> (u32, u32) {
    let last = unsafe { LAST }; //~ reached last; missed depth
    let depth = DEPTH.with(|cell| cell.get()); //~ reached depth; missed last
    (last, depth)
}

fn produce(out: &Sender<u32>, reading: u32) {
    out.send(reading).unwrap();
}

fn consume(jobs: Receiver<u32>) {
    for job in jobs { //~ reached job; missed tick
        println!("{job}");
    }
}

pub fn two_channels(first: u32, second: u32) -> u32 {
    let (jobs, queue) = mpsc::channel();
    let (ticks, clock) = mpsc::channel();
    thread::spawn(move || consume(queue));
    let job = first; //~ forward job job; missed source
    let tick = second; //~ forward tick tick; reached source
    produce(&jobs.clone(), job);
    ticks.send(tick).unwrap();
    let seen: u32 = clock.recv().unwrap(); //~ reached tick; missed job; backward source seen
    seen
}
