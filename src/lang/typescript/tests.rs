//! The shapes of the graphs of TypeScript and JavaScript that the analyses rely on.
