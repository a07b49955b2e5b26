// What command-line tools are made of.

use std::hash::BuildHasher;
use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;

use clap::Parser;
use rayon::prelude::*;
use structopt::StructOpt;

#[derive(Clone)]
pub struct Stamp;

impl FromStr for Stamp {
    type Err = String;

    fn from_str(_: &str) -> Result<Stamp, String> {
        let _ = std::time::Instant::now();
        Ok(Stamp)
    }
}

fn file_size(path: &str) -> Result<u64, std::io::Error> {
    Ok(std::fs::metadata(path)?.len())
}

#[derive(Parser)]
pub struct Plain {
    #[arg(long)]
    pub hosts: Vec<IpAddr>,
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    pub port: Option<u16>,
}

#[derive(clap::Args)]
pub struct Timed {
    pub stamp: Option<Stamp>,
    #[arg(value_parser = file_size)]
    pub size: u64,
}

#[derive(Parser)]
pub enum Command {
    Run(Timed),
}

pub fn plain(words: [&str; 2]) -> bool { //~ purity pure certain
    Plain::try_parse_from(words).is_ok()
}

pub fn with_parsers(words: [&str; 2]) -> bool { //~ purity impure time fs certain
    Command::try_parse_from(words).is_ok()
}

#[derive(StructOpt)]
pub struct Older {
    pub stamp: Stamp,
    #[structopt(parse(try_from_str = file_size))]
    pub size: u64,
}

pub fn older() -> Older { //~ purity impure env time fs certain
    Older::from_args()
}

bitflags::bitflags! {
    pub struct Access: u8 {
        const READ = 1;
    }
}

pub fn readable(access: Access) -> bool { //~ purity pure certain
    access.contains(Access::READ)
}

pub fn seconds_used(usage: &libc::rusage) -> i64 { //~ purity pure certain
    usage.ru_utime.tv_sec.max(0)
}

pub fn extension(path: &camino::Utf8Path) -> Option<&str> { //~ purity pure certain
    path.extension()
}

pub fn is_there(path: &camino::Utf8Path) -> bool { //~ purity impure fs certain
    path.exists()
}

pub fn count_files() -> usize { //~ purity impure fs certain
    walkdir::WalkDir::new(".").into_iter().count()
}

pub fn total(numbers: &[u32]) -> u32 { //~ purity impure thread certain
    numbers.par_iter().map(|number| number + 1).sum()
}

pub fn bind(socket: &socket2::Socket, address: SocketAddr) -> bool { //~ purity impure net certain
    socket.bind(&address.into()).is_ok()
}

pub fn seeded(number: u32) -> u64 { //~ purity impure random
    foldhash::fast::RandomState::default().hash_one(number)
}
