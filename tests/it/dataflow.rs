//! Data flow inside functions and value flow across them: marked cases, properties and the commands.

mod cases;
#[cfg(feature = "cli")]
mod commands;
mod inserted;
