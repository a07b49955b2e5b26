//! purelens
