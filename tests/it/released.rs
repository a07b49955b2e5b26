//! What has been released keeps working: the library, the flags, the JSON fields and version 1 of
//! `purelens.toml`. The record is in `tests/released`.

#[cfg(feature = "cli")]
mod command;
mod library;
