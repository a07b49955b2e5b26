//! Bounds on what is analysed, each well above real code. Past one, the file or function gets a
//! diagnostic and is never called certainly pure.

/// Bytes in one source file.
pub(crate) const FILE_BYTES: usize = 64 << 20;

/// How deep expressions, statements, patterns and types may nest. Each link of an `else if` ladder,
/// an operator chain or a method chain is a level.
pub(crate) const NESTING: usize = 4_000;
