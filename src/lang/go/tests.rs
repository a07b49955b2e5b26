//! The shapes of Go's graphs that the analyses rely on.
