use std::collections::HashMap;

struct Loud;

impl Drop for Loud {
    fn drop(&mut self) {
        println!("gone");
    }
}

struct Holder {
    inner: Option<Box<Loud>>,
}

fn counted() -> usize { //~ purity impure io
    (0..3).map(|_| Loud).count()
}

fn filtered() -> Vec<Loud> { //~ purity impure io
    (0..3).map(|_| Loud).filter(|_| false).collect()
}

fn skipped() -> Vec<Loud> { //~ purity impure io
    (0..3).map(|_| Loud).skip(1).collect()
}

fn collected() -> Vec<Loud> { //~ purity pure certain
    (0..3).map(|_| Loud).collect()
}

fn overwritten(mut holder: Holder) -> Holder { //~ purity impure io
    holder.inner = None;
    holder
}

fn cleared(mut all: Vec<Loud>) -> Vec<Loud> { //~ purity impure io
    all.clear();
    all
}

fn replaced(mut all: HashMap<u32, Loud>) -> HashMap<u32, Loud> { //~ purity impure io
    all.insert(1, Loud);
    all
}

fn unused_default(given: Option<Loud>) -> Loud { //~ purity impure io
    given.unwrap_or(Loud)
}

fn error_dropped(given: Result<u32, Loud>) -> Option<u32> { //~ purity impure io
    given.ok()
}

fn sometimes_moved(loud: Loud, keep: bool) -> Option<Loud> { //~ purity impure io
    if keep { Some(loud) } else { None }
}

fn forgotten(loud: Loud) { //~ purity pure certain
    std::mem::forget(loud);
}

fn captured_and_never_called(loud: Loud) { //~ purity impure io
    let _hold = move || {
        let _ = &loud;
    };
}

fn erased() { //~ never-certain-pure
    let _any: Box<dyn std::any::Any> = Box::new(Loud);
}

fn ignore<T>(_: T) {} //~ purity pure certain

fn supplied() { //~ purity impure io
    ignore(Loud);
}
