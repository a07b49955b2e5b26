//! Hints to the compiler.

pub fn black_box<T>(dummy: T) -> T;
pub fn spin_loop();
pub fn cold_path();
#[drops(T)] pub fn select_unpredictable<T>(condition: bool, true_val: T, false_val: T) -> T;
pub unsafe fn assert_unchecked(cond: bool);
pub unsafe fn unreachable_unchecked() -> !;
