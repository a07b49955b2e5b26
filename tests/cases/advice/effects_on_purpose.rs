//! Functions that are there for their effect, next to ones that are not.

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Instant, UNIX_EPOCH};

pub fn greet(peer: &mut TcpStream, name: &str) -> io::Result<usize> { //~ not-almost-pure
    let line = format!("HELLO {}", name.trim().to_uppercase());
    peer.write_all(line.as_bytes())?;
    Ok(line.len() + 2)
}

pub fn banner(peer: &mut TcpStream) -> io::Result<Vec<String>> { //~ not-almost-pure
    let mut text = String::new();
    peer.read_to_string(&mut text)?;
    Ok(text.lines().map(|line| line.trim().to_owned()).collect())
}

pub fn branch() -> io::Result<String> { //~ not-almost-pure
    let output = Command::new("git").arg("branch").output()?;
    Ok(String::from_utf8_lossy(&output.stdout).trim().replace('*', ""))
}

pub fn load_percent(cores: usize) -> io::Result<usize> { //~ not-almost-pure
    let output = Command::new("ps").output()?;
    let running = output.stdout.len() / 80 - 1;
    Ok(running * 100 / cores)
}

pub fn sum_aloud(values: &[u32]) -> u32 { //~ not-almost-pure
    let mut sum = 0;
    for value in values {
        sum += value;
        println!("so far {sum}");
    }
    sum
}

pub struct Meter {
    ticks: Cell<u32>,
    total: u32,
}

impl Meter {
    pub fn seconds(&self) -> u32 { //~ not-almost-pure
        self.ticks.get() * 10 / 1000
    }

    pub fn charge(&mut self, units: u32) -> u32 { //~ not-almost-pure
        let cost = units * 3 + 1;
        self.total += cost;
        cost
    }
}

pub fn unix_now() -> u64 { //~ not-almost-pure
    UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}

pub fn age_in_words(born: u64) -> String { //~ almost-pure parameterize_time
    let days = (unix_now() - born) / 86_400;
    if days > 1 { format!("{days} days") } else { "new".to_owned() }
}

pub fn is_valid(until: u64, at: Option<u64>) -> bool { //~ not-almost-pure
    at.unwrap_or(unix_now()) < until
}

pub fn millis_since(start: Instant) -> f64 { //~ not-almost-pure
    let taken = start.elapsed();
    taken.as_secs() as f64 * 1e3 + f64::from(taken.subsec_nanos()) / 1e6
}

pub fn is_stale(fetched: Instant) -> bool { //~ almost-pure parameterize_time
    fetched.elapsed().as_secs() > 60
}

pub fn data_folder(program: &str) -> Option<PathBuf> { //~ not-almost-pure
    Some(PathBuf::from(std::env::var_os("HOME")?).join(".local").join(program))
}

pub fn surcharge(cents: u32) -> u32 { //~ almost-pure parameterize_state
    let percent = std::env::var("PERCENT").ok().and_then(|it| it.parse::<u32>().ok()).unwrap_or(3);
    cents * percent / 100
}

pub fn has_manifest(folder: &Path) -> bool { //~ not-almost-pure
    folder.join("src").join("..").join("Cargo.toml").exists()
}

pub fn port(path: &Path) -> io::Result<Option<u16>> { //~ almost-pure separate_io
    let mut text = String::new();
    std::fs::File::open(path)?.read_to_string(&mut text)?;
    let line = text.lines().find_map(|line| line.strip_prefix("port="));
    Ok(line.and_then(|digits| digits.trim().parse().ok()))
}

pub fn percent(text: &str) -> Result<u8, String> { //~ almost-pure extract_logging
    match text.trim().parse() {
        Ok(percent) => Ok(percent),
        Err(_) => {
            log::error!("no percentage: {text}");
            Err(text.to_owned())
        }
    }
}

pub fn percent_or_zero(text: &str) -> u8 { //~ not-almost-pure
    match text.trim().parse() {
        Ok(percent) => percent,
        Err(_) => {
            eprintln!("no percentage: {text}");
            0
        }
    }
}

pub fn traced_half(cents: u32) -> u32 { //~ not-almost-pure
    log::trace!("halving {cents}");
    cents / 2
}

pub fn span(low: u32, high: u32) -> u32 { //~ not-almost-pure
    let middle = low.midpoint(high);
    println!("{} below, {} above, around {middle}", middle - low, high - middle);
    high - low
}

pub fn print_total(net: u32, tax: u32) -> u32 { //~ not-almost-pure
    println!("{}", net + tax);
    net + tax
}

pub struct Timeout(Instant);

impl Timeout {
    pub fn is_over(&self) -> bool { //~ not-almost-pure
        self.0.elapsed().as_secs() > 5
    }
}

pub fn refusal(reason: &str) -> (u16, String) { //~ not-almost-pure
    eprintln!("refused: {reason}");
    (403, reason.trim().to_uppercase())
}

pub fn is_given_up(since: Instant, line: &mut impl Iterator<Item = u8>) -> bool { //~ not-almost-pure
    line.next().is_none() && since.elapsed().as_secs() > 5
}

fn draw_title(title: &str) {
    println!("== {title} ==");
}

pub fn header(title: &str, row: usize) -> usize { //~ not-almost-pure
    draw_title(title);
    row + 2
}
