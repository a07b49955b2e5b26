//! Fields, references, raw pointers, closures and std's integer methods.

pub struct Stats {
    sum: u32,
    count: u32,
}

pub fn guarded_field(stats: &Stats) -> u32 {
    if stats.count == 0 {
        return 0;
    }
    stats.sum / stats.count //~ no-div-zero
}

fn reset(stats: &mut Stats) {
    stats.count = 0;
}

pub fn field_after_a_write(stats: &mut Stats) -> u32 {
    if stats.count == 0 {
        return 0;
    }
    let before = stats.sum + stats.count;
    reset(stats);
    let after = stats.sum + stats.count; //~ not-redundant
    (before + after) / stats.count //~ div-zero
}

pub fn disjoint_fields(stats: &mut Stats, step: u32) -> u32 {
    stats.sum = stats.count * step;
    stats.count * step //~ redundant stats.count * step
}

pub fn through_references(a: &u32, b: &u32) -> (u32, u32) {
    let sum = a + b;
    (sum, *a - *b) //~ available a + b
}

pub fn raw_pointer() -> i32 {
    let mut level = 0;
    let pointer = &raw mut level;
    level = 1;
    unsafe { *pointer = 2 };
    level //~ value level covers 2
}

pub fn borrowed_then_assigned(log: fn()) -> u32 {
    let mut level = 0;
    std::mem::swap(&mut level, &mut 3);
    level = 5;
    log();
    level //~ value level const 5
}

pub fn inside_a_closure(values: &[u32]) -> u32 {
    let parts = 4;
    let share = |value: &u32| {
        let whole = *value; //~ value parts const 4
        whole / parts //~ no-div-zero
    };
    values.iter().map(share).sum()
}

pub fn moved_copy() -> u32 {
    let mut seen = 1;
    let mut bump = move || {
        seen += 1; //~ value seen covers 1 2
    };
    bump();
    bump();
    seen //~ value seen const 1
}

pub fn at_least_one(total: u32, count: u32) -> u32 {
    total / count.max(1) //~ no-div-zero
}

pub fn asserted(total: u32, count: u32) -> u32 {
    assert_ne!(count, 0);
    total / count //~ no-div-zero
}

pub fn mean(sum: f64, values: &[f64]) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    sum / values.len() as f64 //~ no-div-zero
}

pub fn matched_zero(total: u32, count: u32) -> u32 {
    match count {
        0 => 0,
        parts => total / parts, //~ no-div-zero
    }
}

pub fn destructured() -> u32 {
    let (low, high) = (2, 9);
    high - low //~ value high const 9
}

pub fn counted(cells: &mut [u8]) {
    for index in 0..10 {
        cells[index] = 0; //~ value index range 0 9
    }
    for index in 250..=255u8 {
        cells[0] = index; //~ value index range 250 255
    }
    let done = true;
    cells[0] = u8::from(done); //~ value done const true
}

pub fn not_a_number(reading: f64) -> i32 {
    let mut sign = 9;
    if reading >= 0.0 {
        sign = 1;
    } else if reading < 0.0 {
        sign = -1;
    }
    sign //~ value sign covers 9
}

pub fn extremes() -> (i8, u128) {
    let lowest = -128i8;
    let highest = 340282366920938463463374607431768211455u128;
    (lowest, highest) //~ value lowest const -128; value highest const 340282366920938463463374607431768211455
}

pub fn hidden_operand(side: u32, depth: u32) -> u32 {
    let area = depth * side;
    let side = area;
    side //~ unavailable depth * side
}

const PAGE: u32 = 4 * (1 << 10);
const SIGN: i32 = 1 << 31;

pub fn named_constants(size: u32) -> (u32, u32) {
    let (pages, sign, most) = (size / PAGE, SIGN as i64, u16::MAX); //~ no-div-zero
    let again = size / PAGE; //~ redundant size / PAGE; value pages range 0 1048575; value most const 65535
    (again, size.clamp(1, 9).saturating_sub(3)) //~ value sign covers -2147483648
}

pub trait Sized {
    const BYTES: u32 = 1;
}

pub fn constants_of_two_types<A: Sized, B: Sized>(count: u32) -> (u32, u32) {
    let first = count / A::BYTES; //~ div-zero
    (first, count / B::BYTES) //~ not-redundant
}
