//! The primitive types under paths that nothing can shadow, and the methods of `bool`.

pub use {bool, char, f32, f64, i8, i16, i32, i64, i128, isize, str, u8, u16, u32, u64, u128, usize};

impl bool {
    pub fn then<T, F: FnOnce() -> T>(self, f: F) -> Option<T>;
    #[drops(T)] pub fn then_some<T>(self, value: T) -> Option<T>;
}
