//! Data flow inside functions and value flow across them: properties and the commands.

#[cfg(feature = "cli")]
mod commands;
mod inserted;
