//! Raw allocation, which is no effect.
use crate::fmt::{self, Display, Formatter};

#[hazard(allocates)] pub unsafe fn alloc(layout: Layout) -> *mut u8;
#[hazard(allocates)] pub unsafe fn alloc_zeroed(layout: Layout) -> *mut u8;
#[hazard(allocates)] pub unsafe fn realloc(ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8;
#[hazard(allocates)] pub unsafe fn dealloc(ptr: *mut u8, layout: Layout);
pub fn handle_alloc_error(layout: Layout) -> !;

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub struct Layout(usize);
impl Layout {
    pub fn new<T>() -> Self;
    pub fn for_value<T: ?Sized>(t: &T) -> Self;
    pub fn array<T>(n: usize) -> Result<Self, LayoutError>;
    pub fn from_size_align(size: usize, align: usize) -> Result<Self, LayoutError>;
    pub unsafe fn from_size_align_unchecked(size: usize, align: usize) -> Self;
    pub fn size(&self) -> usize;
    pub fn align(&self) -> usize;
    pub fn align_to(&self, align: usize) -> Result<Self, LayoutError>;
    pub fn pad_to_align(&self) -> Layout;
    pub fn extend(&self, next: Self) -> Result<(Self, usize), LayoutError>;
}
#[derive(Clone, Debug, PartialEq, Eq)] pub struct LayoutError(());
impl Display for LayoutError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for LayoutError {}

pub unsafe trait GlobalAlloc {
    #[hazard(allocates)] unsafe fn alloc(&self, layout: Layout) -> *mut u8;
    #[hazard(allocates)] unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout);
    #[hazard(allocates)] unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8;
    #[hazard(allocates)] unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8;
}
#[derive(Clone, Copy, Debug, Default)] pub struct System;
unsafe impl GlobalAlloc for System {
    #[hazard(allocates)] unsafe fn alloc(&self, layout: Layout) -> *mut u8;
    #[hazard(allocates)] unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout);
}
