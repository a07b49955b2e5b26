use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

struct Cursor<'a> {
    out: &'a mut Vec<u8>,
}

fn pick<'a>(first: &'a mut u32, second: &'a mut u32, which: bool) -> &'a mut u32 { //~ purity pure certain
    if which { first } else { second }
}

fn through_choice(out: &mut u32, which: bool) { //~ purity impure writes_argument
    let mut own = 0;
    *pick(&mut own, out, which) = 1;
}

fn choice_of_locals(which: bool) -> u32 { //~ purity locally_pure certain
    let (mut a, mut b) = (0, 0);
    *pick(&mut a, &mut b, which) = 1;
    a + b
}

fn through_vector(out: &mut u32) { //~ purity impure writes_argument
    let mut all = Vec::new();
    all.push(out);
    for one in all {
        *one = 1;
    }
}

fn through_map(out: &mut u32) { //~ purity impure writes_argument
    let mut all = HashMap::new();
    all.insert(1, out);
    if let Some(one) = all.get_mut(&1) {
        **one = 2;
    }
}

fn through_swap(out: &mut u32) { //~ purity impure writes_argument
    let mut own = 0;
    let (mut near, mut far) = (&mut own, out);
    std::mem::swap(&mut near, &mut far);
    *near = 1;
}

fn through_struct(out: &mut Vec<u8>) { //~ purity impure writes_argument
    let cursor = Cursor { out };
    cursor.out.push(1);
}

fn own_struct() -> usize { //~ purity locally_pure certain
    let mut own = Vec::new();
    let cursor = Cursor { out: &mut own };
    cursor.out.push(1);
    own.len()
}

fn stored_by_closure(out: &mut u32) { //~ purity impure writes_argument
    let mut slot = None;
    let mut keep = |given| slot = Some(given);
    keep(out);
    *slot.unwrap() = 1;
}

fn capture_stored_in_capture(out: &mut u32) { //~ purity impure writes_argument
    let mut slot: Option<&mut u32> = None;
    let keep = || {
        let moved = out;
        slot = Some(moved);
    };
    keep();
    if let Some(kept) = slot {
        *kept = 1;
    }
}

fn returned_by_closure(out: &mut u32) { //~ purity impure writes_argument
    let give = move || out;
    *give() = 1;
}

fn through_clone(shared: &Rc<RefCell<u32>>) { //~ purity impure writes_argument
    let other = Rc::clone(shared);
    *other.borrow_mut() += 1;
}

fn through_weak(shared: &Arc<Mutex<u32>>) { //~ purity impure writes_argument
    let weak = Arc::downgrade(shared);
    *weak.upgrade().unwrap().lock().unwrap() = 1;
}

fn own_shared() -> u32 { //~ purity locally_pure certain
    let shared = Rc::new(Cell::new(1));
    let other = shared.clone();
    other.set(2);
    shared.get()
}

fn through_split(all: &mut [u32]) { //~ purity impure writes_argument
    let (head, _) = all.split_at_mut(1);
    head[0] = 1;
}

fn through_zip(from: &[u32], to: &mut [u32]) { //~ purity impure writes_argument
    from.iter().zip(to.iter_mut()).for_each(|(from, to)| *to = *from);
}

fn through_entry(counts: &mut HashMap<u32, u32>) { //~ purity impure writes_argument
    *counts.entry(1).or_default() += 1;
}

fn through_raw(out: &mut u32) { //~ purity impure writes_argument
    let address = out as *mut u32;
    unsafe { address.add(0).write(1) }
}

fn through_box(out: &mut u32) { //~ purity impure writes_argument
    let mut boxed = Box::new(out);
    **boxed = 1;
}

fn cell_from_borrow(out: &mut u32) { //~ purity impure writes_argument
    Cell::from_mut(out).set(1);
}

fn copy_then_write(given: &mut Vec<u32>) -> Vec<u32> { //~ purity locally_pure certain
    let mut own = given.clone();
    own.push(1);
    own
}
