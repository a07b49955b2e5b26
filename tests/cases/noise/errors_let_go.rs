//! A last call that only lets go of an error is there to satisfy `must_use`.
use std::num::ParseIntError;

fn saved(text: &str) -> Result<u8, ParseIntError> {
    println!("{text}");
    text.parse()
}

pub fn quietly(text: &str, known: Result<u8, u8>) {
    saved(text).ok(); //~ no-finding unused-pure-result
    saved(text).err(); //~ no-finding unused-pure-result
    saved(text).unwrap_or(0); //~ no-finding unused-pure-result
    known.unwrap_or(0); //~ finding unused-pure-result
}
