//! Functions that are there for their effect, next to ones that are not.

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::process::Command;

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

pub fn load_percent(cores: usize) -> io::Result<usize> { //~ almost-pure separate_io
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
