// Runs generated functions, and prints each value, computation and zero divisor in them.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

const ARGUMENTS: [(i128, i128); 7] =
    [(0, 0), (1, 2), (7, -3), (-128, 127), (100, 9), (i64::MAX as i128, 3), (5, i32::MIN as i128)];
static STEPS: AtomicUsize = AtomicUsize::new(0);

fn probe<T: Display>(line: u32, values: [T; 5]) {
    assert!(STEPS.fetch_add(1, Ordering::Relaxed) < 100);
    for (name, value) in "abxyz".chars().zip(values) {
        println!("value {line} {name} {value}");
    }
}

fn computed<T: Display>(line: u32, signature: &str, value: T) -> T {
    println!("computed {line} {signature} {value}");
    value
}

fn divisor<T: Display>(line: u32, value: T) -> T {
    if value.to_string() == "0" {
        println!("zero {line} - -");
    }
    value
}

fn bump<T: Default>(value: &mut T) {
    *value = T::default();
}

fn run(subject: fn(i128, i128)) {
    std::panic::set_hook(Box::new(|_| {}));
    println!("program");
    for (a, b) in ARGUMENTS {
        println!("call");
        STEPS.store(0, Ordering::Relaxed);
        _ = std::panic::catch_unwind(|| subject(a, b));
    }
}

