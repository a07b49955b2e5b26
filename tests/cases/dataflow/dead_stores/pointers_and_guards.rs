//! Stores that a raw pointer or a destructor reads, and stores that a macro repeats.

use std::sync::Mutex;

pub fn behind_a_raw_pointer() -> u32 {
    let mut level = 0; //~ dead level
    level = 1;
    let pointer = &raw const level;
    level = 2;
    unsafe { *pointer }
}

pub fn behind_a_cast() -> u8 {
    let mut bytes = [0u8; 2];
    let pointer = bytes.as_ptr();
    bytes = [1, 2];
    unsafe { *pointer }
}

pub fn held_for_ever(lock: &Mutex<u32>) -> ! {
    let guard = lock.lock().unwrap();
    loop {
        std::thread::yield_now();
    }
}

pub fn held_by_something_unresolved() {
    let guard = elsewhere::enter();
}

macro_rules! twice {
    ($body:block) => {
        $body
        $body
    };
}

pub fn read_by_the_second_copy() {
    let mut count = 0;
    twice!({
        println!("{count}");
        count += 1;
    });
}

macro_rules! with_scratch {
    ($value:expr) => {{
        let scratch = 1;
        $value
    }};
}

pub fn hygiene() -> u32 {
    let scratch = 2;
    with_scratch!(scratch)
}

pub fn unreachable_code() -> u32 {
    return 1;
    let never = 2;
    3
}

#[inline]
pub fn beside_a_block_with_items(value: Option<u32>) -> u32 {
    match value {
        Some(number) => {
            use std::cmp::max;
            max(number, 1)
        }
        None => 0,
    }
}

pub fn in_a_loop_over_an_iterator(values: &[u32]) {
    for value in values.iter().copied() {
        let square = value * value; //~ dead square
    }
}
