//! Bounds on what is analysed, each well above real code. Past one, the file or function gets a
//! diagnostic and is never called certainly pure.

/// Bytes in one source file.
pub(crate) const FILE_BYTES: usize = 64 << 20;

/// How deep expressions, statements, patterns and types may nest. Each link of an `else if` ladder,
/// an operator chain or a method chain is a level.
pub(crate) const NESTING: usize = 4_000;

/// Macro calls inside macro calls.
pub(crate) const MACRO_DEPTH: usize = 256;

/// Tokens that one macro call may produce, and that the calls in one function may produce together.
pub(crate) const MACRO_TOKENS: usize = 2_000_000;

/// Tokens that all the calls in item position of one crate may produce together.
pub(crate) const CRATE_MACRO_TOKENS: usize = 10_000_000;

/// How many types one type may be made of.
pub(crate) const TYPE_SIZE: usize = 2_000;

/// How many closures one function may hold for taint and escape to step into each at its calls. Each
/// closure may run all the others, so the work grows with the square of their number.
pub(crate) const FOLLOWED_CLOSURES: usize = 1_000;
