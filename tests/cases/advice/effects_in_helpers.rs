//! Which functions are worth splitting, and which exist for their effect.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

fn log(message: &str) {
    eprintln!("{message}");
}

fn now() -> Instant { //~ not-almost-pure
    Instant::now()
}

pub fn tax(cents: u32) -> u32 { //~ almost-pure extract_logging
    log("taxing");
    cents / 5
}

pub fn gross(cents: u32) -> u32 { //~ not-almost-pure
    cents + tax(cents)
}

pub fn is_late(deadline: Instant) -> bool { //~ almost-pure parameterize_time
    now() > deadline
}

pub fn timed_sum(values: &[u32]) -> u32 { //~ not-almost-pure
    let started = Instant::now();
    let sum = values.iter().sum();
    println!("{started:?}");
    sum
}

pub struct Order {
    id: u32,
    placed: Instant,
}

pub fn place(id: u32) -> Order { //~ not-almost-pure
    Order { id, placed: Instant::now() }
}

pub fn workers() -> u32 { //~ not-almost-pure
    if std::env::var("SERIAL").is_ok() { 1 } else { 8 }
}

pub fn words(file: &mut File) -> io::Result<usize> { //~ almost-pure separate_io
    let mut text = String::new();
    file.read_to_string(&mut text)?;
    Ok(text.split_whitespace().filter(|word| word.len() > 3).count())
}

pub fn size(path: &str) -> Option<usize> { //~ not-almost-pure
    std::fs::read(path).ok().map(|bytes| bytes.len() * 8)
}

pub fn open(path: &str) -> Result<File, String> { //~ not-almost-pure
    File::open(path.trim()).map_err(|error| format!("{path}: {error}"))
}

pub fn create(path: &str) -> Result<File, String> { //~ not-almost-pure
    match File::create(path) {
        Ok(file) => Ok(file),
        Err(error) => Err(format!("{path}: {error}")),
    }
}

pub fn open_log(number: u32) -> io::Result<File> { //~ not-almost-pure
    File::open(format!("{}.log", number + 1))
}

pub fn is_file(path: &str) -> bool { //~ not-almost-pure
    std::fs::metadata(path).is_ok_and(|found| found.is_file())
}

pub fn lock(count: &Mutex<u32>) -> MutexGuard<'_, u32> { //~ not-almost-pure
    count.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

pub fn add(names: &mut Vec<String>, name: String) -> usize { //~ not-almost-pure
    names.push(name);
    names.len()
}

pub fn append(text: &mut String, at: usize, notify: &mut dyn FnMut(usize)) -> bool { //~ not-almost-pure
    notify(at);
    text.push('!');
    at == 0
}

macro_rules! getter {
    ($name:ident) => {
        fn $name() -> u32 { NEXT_ID.load(Ordering::Relaxed) }
    };
}
getter!(issued);

pub fn ids_left(limit: u32) -> u32 { //~ almost-pure parameterize_state
    limit - issued()
}

#[tracing::instrument]
pub fn traced(cents: u32) -> u32 { //~ not-almost-pure
    cents / 5
}

pub enum Amount {
    Own(u32),
    Shared(Cell<u32>),
}

pub fn is_large(amount: &Amount) -> bool { //~ not-almost-pure
    match amount {
        Amount::Own(cents) => *cents > 100,
        Amount::Shared(cents) => cents.get() > 100,
    }
}

pub fn scaled(cents: u32, rate: &Cell<u32>) -> u32 { //~ not-almost-pure
    cents * rate.get()
}

fn advance(position: &mut usize) {
    *position += 1;
}

pub fn eat(text: &[u8], position: &mut usize) -> bool { //~ not-almost-pure
    let is_space = text[*position] == b' ';
    advance(position);
    is_space
}

pub fn set_bit(bits: &mut u32, bit: u32) -> sdk::Outcome<()> { //~ not-almost-pure
    *bits |= 1 << bit;
    Ok(())
}

static NEXT_ID: AtomicU32 = AtomicU32::new(0);

pub fn label(prefix: &str) -> String { //~ not-almost-pure
    format!("{prefix}-{}", NEXT_ID.fetch_add(1, Ordering::Relaxed))
}

fn count_lines(text: &str) -> usize {
    text.lines().count()
}

pub fn already_split(path: &str) -> io::Result<usize> { //~ not-almost-pure
    Ok(count_lines(&std::fs::read_to_string(path)?))
}

pub fn next_digit(file: &mut File) -> io::Result<u8> { //~ not-almost-pure
    let mut byte = [0];
    while file.read(&mut byte)? > 0 && !byte[0].is_ascii_digit() {}
    Ok(byte[0] - b'0')
}

pub fn take_pair(stack: &mut Vec<u32>) -> Option<u32> { //~ not-almost-pure
    Some(stack.pop()? + stack.pop()?)
}

pub struct Halved(File);

impl Read for Halved {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> { //~ not-almost-pure
        Ok(self.0.read(buffer)? / 2)
    }
}

pub struct Countdown(u32);

impl Iterator for Countdown {
    type Item = u32;

    fn next(&mut self) -> Option<u32> { //~ almost-pure extract_logging
        self.0 = self.0.checked_sub(1)?;
        println!("{} to go", self.0);
        Some(self.0)
    }
}
