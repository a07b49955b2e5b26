//! `#[tokio::main]`, and actix's. The function starts a runtime and runs its body to the end.

#[macro_export] #[on_function] #[blocks]
macro_rules! main { () => { let _ = $crate::tokio::runtime::Builder::new_current_thread().enable_all().build(); $crate::start_threads(); } }

#[macro_export] #[on_function] #[blocks]
macro_rules! main_rt { () => { let _ = $crate::tokio::runtime::Builder::new_current_thread().enable_all().build(); } }

pub use main_rt as test;
pub use main_rt as test_rt;

#[effect(thread)] fn start_threads();
