// Runs the calls of a batch from a given position on, and prints what each did, after a `@`.

mod harness {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::cell::Cell;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    use std::time::Duration;
    use std::{env, panic, process, thread};

    /// A call that holds more than this is collecting an endless iterator.
    const MEMORY_LIMIT: usize = 1 << 26;
    /// A call that takes longer than this is waiting for ever.
    const TIME_LIMIT: Duration = Duration::from_secs(2);

    static POSITION: AtomicUsize = AtomicUsize::new(0);

    thread_local! {
        static IS_WATCHED: Cell<bool> = const { Cell::new(false) };
        static HAS_ALLOCATED: Cell<bool> = const { Cell::new(false) };
    }

    /// Starts the part of a call that is charged to the function under test.
    pub fn begin() {
        IS_WATCHED.set(true);
    }

    pub fn end() {
        IS_WATCHED.set(false);
    }

    /// Nothing is charged while a panic unwinds.
    pub fn is_watched() -> bool {
        IS_WATCHED.get() && !thread::panicking()
    }

    pub fn report(event: &str) {
        let was_watched = IS_WATCHED.replace(false);
        println!("@event {event}");
        IS_WATCHED.set(was_watched);
    }

    pub fn report_result(result: usize) {
        println!("@result {result}");
    }

    struct Counting;

    #[global_allocator]
    static ALLOCATOR: Counting = Counting;

    unsafe impl GlobalAlloc for Counting {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            if layout.size() > MEMORY_LIMIT {
                process::exit(3);
            }
            HAS_ALLOCATED.set(HAS_ALLOCATED.get() || is_watched());
            unsafe { System.alloc(layout) }
        }

        unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
            HAS_ALLOCATED.set(HAS_ALLOCATED.get() || is_watched());
            unsafe { System.dealloc(pointer, layout) }
        }
    }

    fn exit_when_stuck() {
        loop {
            let position = POSITION.load(Relaxed);
            thread::sleep(TIME_LIMIT);
            if POSITION.load(Relaxed) == position {
                process::exit(3);
            }
        }
    }

    pub fn run(calls: &[fn()]) {
        let first = env::args().nth(1).unwrap().parse().unwrap();
        thread::spawn(exit_when_stuck);
        panic::set_hook(Box::new(|info| {
            // These count as arithmetic overflow, which is no hazard.
            let is_overflow = info.payload_as_str().is_some_and(|text| text.contains("overflow"));
            if IS_WATCHED.replace(false) && !is_overflow {
                report("panic");
            }
        }));
        for (position, call) in calls.iter().enumerate().skip(first) {
            POSITION.store(position, Relaxed);
            println!("@start");
            _ = panic::catch_unwind(call);
            end();
            if HAS_ALLOCATED.take() {
                report("allocate");
            }
        }
    }
}
