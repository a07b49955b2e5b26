// An iterator whose methods record themselves, and a collection that yields one. They are copied
// once for each name.

pub struct SPYItems<T>(usize, PhantomData<T>);

impl<T> Make for SPYItems<T> { fn make() -> Self { SPYItems(roll(5), PhantomData) } }
impl<T> Drop for SPYItems<T> { fn drop(&mut self) { note("SPYItems::drop"); } }
impl<T> Clone for SPYItems<T> {
    fn clone(&self) -> Self { note("SPYItems::clone"); SPYItems(self.0, PhantomData) }
}
impl<T> fmt::Debug for SPYItems<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result { fmt::Debug::fmt(&self.0, f) }
}
impl<T: Make> SPYItems<T> {
    fn step(&mut self, count: usize) -> Option<T> {
        let left = self.0.checked_sub(count);
        self.0 = left.unwrap_or(0);
        left?;
        Some(T::make())
    }
}
impl<T: Make> Iterator for SPYItems<T> {
    type Item = T;
    fn next(&mut self) -> Option<T> { note("SPYItems::next"); self.step(1) }
    fn size_hint(&self) -> (usize, Option<usize>) {
        note("SPYItems::size_hint"); (self.0, Some(self.0))
    }
    fn nth(&mut self, skipped: usize) -> Option<T> { note("SPYItems::nth"); self.step(skipped + 1) }
    fn fold<B, F: FnMut(B, T) -> B>(mut self, mut folded: B, mut combine: F) -> B {
        note("SPYItems::fold");
        while let Some(item) = self.step(1) {
            folded = combine(folded, item);
        }
        folded
    }
}
impl<T: Make> DoubleEndedIterator for SPYItems<T> {
    fn next_back(&mut self) -> Option<T> { note("SPYItems::next_back"); self.step(1) }
}
impl<T: Make> ExactSizeIterator for SPYItems<T> {
    fn len(&self) -> usize { note("SPYItems::len"); self.0 }
}

pub struct SPYSource<T>(PhantomData<T>);

impl<T> Make for SPYSource<T> { fn make() -> Self { SPYSource(PhantomData) } }
impl<T> Drop for SPYSource<T> { fn drop(&mut self) { note("SPYSource::drop"); } }
impl<T: Make> IntoIterator for SPYSource<T> {
    type Item = T;
    type IntoIter = SPYItems<T>;
    fn into_iter(self) -> SPYItems<T> { note("SPYSource::into_iter"); forget(self); Make::make() }
}
