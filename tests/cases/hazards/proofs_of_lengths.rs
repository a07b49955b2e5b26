//! Relations between indices and lengths, each beside a near miss.

const SIZE: usize = 2 * HALF;
const HALF: usize = 1 << 3;
static TABLE: [u32; 256] = [0; 256];
type Block = [u8; SIZE];

pub struct Ring {
    slots: [u32; SIZE],
    grid: [[u8; 4]; 2],
    items: Vec<u8>,
    at: usize,
}

pub fn by_byte(byte: u8) -> u32 { //~ no-hazard panic
    TABLE[usize::from(byte)]
}

pub fn by_word(word: u16) -> u32 { //~ hazard panic
    TABLE[usize::from(word)]
}

pub fn slot(ring: &Ring, turn: usize) -> u32 { //~ no-hazard panic
    ring.slots[turn % SIZE] + u32::from(ring.grid[turn & 1][3])
}

pub fn crossed(ring: &Ring) -> u8 { //~ hazard panic
    ring.grid[3][1]
}

pub fn aliased(block: &Block) -> u8 { //~ no-hazard panic
    block[15]
}

pub fn shadowed<const SIZE: usize>(block: [u8; SIZE]) -> u8 { //~ hazard panic
    block[15]
}

pub fn scratch(at: u8) -> u8 { //~ no-hazard panic
    let buffer = [0; SIZE];
    buffer[(at >> 4) as usize] + b"0123"[(at & 3) as usize]
}

pub fn short_scratch(at: u8) -> u8 { //~ hazard panic
    let buffer = [0; HALF];
    buffer[(at >> 4) as usize]
}

pub fn current(ring: &Ring) -> u8 { //~ no-hazard panic
    if ring.at < ring.items.len() { ring.items[ring.at] } else { 0 }
}

pub fn advanced(ring: &mut Ring) -> u8 { //~ hazard panic
    if ring.at >= ring.items.len() {
        return 0;
    }
    ring.at += 1;
    ring.items[ring.at]
}

pub fn doubled(items: &mut Vec<u32>) { //~ no-hazard panic
    for i in (0..items.len()).rev() {
        items[i] = items[i] * 2;
    }
}

pub fn rises(items: &[u8]) -> usize { //~ no-hazard panic
    let mut count = 0;
    let mut i = 1;
    while i < items.len() {
        count += usize::from(items[i - 1] < items[i]);
        i += 1;
    }
    count
}

pub fn rises_from_zero(items: &[u8]) -> usize { //~ hazard panic
    let mut count = 0;
    for i in 0..items.len() {
        count += usize::from(items[i - 1] < items[i]);
    }
    count
}

pub fn last(items: &[u8]) -> u8 { //~ no-hazard panic
    if items.is_empty() { 0 } else { items[items.len() - 1] }
}

pub fn wrapped_sum(items: &[u8], at: usize) -> u8 { //~ hazard panic
    if at + 4 <= items.len() { items[at] } else { 0 }
}

pub fn header(packet: &[u8]) -> [u8; 4] { //~ no-hazard panic
    let mut head = [0; 4];
    if packet.len() >= 6 {
        head.copy_from_slice(&packet[2..6]);
    }
    head
}

pub fn long_header(packet: &[u8]) -> [u8; 4] { //~ hazard panic
    let mut head = [0; 4];
    if packet.len() >= 6 {
        head.copy_from_slice(&packet[1..6]);
    }
    head
}

pub fn skip_blanks(mut text: &[u8]) -> &[u8] { //~ no-hazard panic
    while !text.is_empty() && text[0] == b' ' {
        text = &text[1..];
    }
    text
}

pub fn skip_pairs(mut text: &[u8]) -> &[u8] { //~ hazard panic
    while !text.is_empty() {
        text = &text[2..];
    }
    text
}

pub fn words(bytes: &[u8]) -> u8 { //~ no-hazard panic
    let mut sum = 0;
    for pair in bytes.chunks_exact(2) {
        sum ^= pair[0] & pair[1];
    }
    sum
}

pub fn ragged_words(bytes: &[u8]) -> u8 { //~ hazard panic
    let mut sum = 0;
    for pair in bytes.chunks(2) {
        sum ^= pair[1];
    }
    sum
}

pub fn emptied_by_closure(items: &mut Vec<u8>) -> u8 { //~ hazard panic
    if items.is_empty() {
        return 0;
    }
    let mut empty = || items.clear();
    empty();
    items[0]
}

pub fn emptied_after_test(mut items: Vec<u8>) -> u8 { //~ hazard panic
    items.truncate(if items.is_empty() { return 0 } else { 0 });
    items[0]
}

pub fn stale_test(items: &mut Vec<u8>, at: usize) -> u8 { //~ hazard panic
    let is_inside = at < items.len();
    items.pop();
    if is_inside { items[at] } else { 0 }
}

pub fn top(stack: &mut Vec<u8>) -> u8 { //~ no-hazard panic
    if stack.len() > 1 { stack.pop().unwrap() } else { 0 }
}

pub fn taken_twice(slot: &mut Option<u8>) -> u8 { //~ hazard panic
    if slot.is_none() {
        return 0;
    }
    slot.take().unwrap() + slot.take().unwrap()
}

pub fn ratio(total: i64, count: i64) -> i64 { //~ no-hazard panic
    if count != 0 { total / count } else { total / count.max(1) }
}

pub fn narrowed(total: u8, count: u32) -> u8 { //~ hazard panic
    if count != 0 { total / count as u8 } else { 0 }
}

pub fn hex(symbol: char, flag: &std::sync::atomic::AtomicBool) -> Option<u32> { //~ no-hazard panic
    flag.store(true, std::sync::atomic::Ordering::Release);
    symbol.to_digit(16)
}

fn quotient<T: std::ops::Div<Output = T>>(a: T, b: T) -> T {
    a / b
}

pub fn whole_quotient(a: u8, b: u8) -> u8 { //~ hazard panic
    quotient(a, b)
}

pub fn real_quotient(a: f32, b: f32) -> f32 { //~ no-hazard panic
    quotient(a, b)
}

pub fn unread(pairs: &[(u8, u8)]) { //~ hazard panic
    let (_, _) = pairs[3];
}
