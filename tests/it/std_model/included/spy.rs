// A value whose trait methods record themselves. It is copied once for each name.

#[repr(transparent)]
pub struct SPY(u8);

impl Make for SPY { fn make() -> SPY { SPY(roll(3) as u8) } }
impl Default for SPY { fn default() -> SPY { note("SPY::default"); SPY(0) } }
impl Clone for SPY {
    fn clone(&self) -> SPY { note("SPY::clone"); SPY(self.0) }
    fn clone_from(&mut self, other: &SPY) { note("SPY::clone_from"); self.0 = other.0 }
}
impl PartialEq for SPY {
    fn eq(&self, other: &SPY) -> bool { note("SPY::eq"); self.0 == other.0 }
    fn ne(&self, other: &SPY) -> bool { note("SPY::ne"); self.0 != other.0 }
}
impl Eq for SPY {}
impl PartialOrd for SPY {
    fn partial_cmp(&self, other: &SPY) -> Option<Ordering> {
        note("SPY::partial_cmp"); Some(self.0.cmp(&other.0))
    }
    fn lt(&self, other: &SPY) -> bool { note("SPY::lt"); self.0 < other.0 }
    fn ge(&self, other: &SPY) -> bool { note("SPY::ge"); self.0 >= other.0 }
}
impl Ord for SPY {
    fn cmp(&self, other: &SPY) -> Ordering { note("SPY::cmp"); self.0.cmp(&other.0) }
}
impl Hash for SPY {
    fn hash<H: Hasher>(&self, hasher: &mut H) { note("SPY::hash"); hasher.write_u8(self.0) }
}
impl Hasher for SPY {
    fn finish(&self) -> u64 { note("SPY::finish"); 0 }
    fn write(&mut self, _: &[u8]) { note("SPY::hasher_write"); }
}
impl BuildHasher for SPY {
    type Hasher = Inner;
    fn build_hasher(&self) -> Inner { note("SPY::build_hasher"); Inner(0) }
}
impl fmt::Debug for SPY {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        note("SPY::debug"); fmt::Debug::fmt(&self.0, f)
    }
}
impl fmt::Display for SPY {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        note("SPY::display"); f.write_str("spy")
    }
}
impl fmt::Write for SPY {
    fn write_str(&mut self, _: &str) -> fmt::Result { note("SPY::write_str"); Ok(()) }
}
impl std::error::Error for SPY {}
impl std::str::FromStr for SPY {
    type Err = Inner;
    fn from_str(_: &str) -> Result<SPY, Inner> { note("SPY::from_str"); Make::make() }
}
impl<T> FromIterator<T> for SPY {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> SPY {
        note("SPY::from_iter"); consume(items); SPY(0)
    }
}
impl<T> Extend<T> for SPY {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        note("SPY::extend"); consume(items)
    }
}
impl<T> std::iter::Sum<T> for SPY {
    fn sum<I: Iterator<Item = T>>(items: I) -> SPY { note("SPY::sum"); consume(items); SPY(0) }
}
impl<T> std::iter::Product<T> for SPY {
    fn product<I: Iterator<Item = T>>(items: I) -> SPY {
        note("SPY::product"); consume(items); SPY(0)
    }
}
impl AsRef<str> for SPY { fn as_ref(&self) -> &str { note("SPY::as_ref"); "a" } }
impl AsRef<[u8]> for SPY { fn as_ref(&self) -> &[u8] { note("SPY::as_ref"); b"ab" } }
impl AsRef<OsStr> for SPY { fn as_ref(&self) -> &OsStr { note("SPY::as_ref"); OsStr::new("a") } }
impl AsRef<Path> for SPY { fn as_ref(&self) -> &Path { note("SPY::as_ref"); Path::new("a") } }
impl Future for SPY {
    type Output = Inner;
    fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Inner> {
        note("SPY::poll"); Make::make()
    }
}
impl io::Read for SPY {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        note("SPY::read"); Ok(buffer.len().min(roll(3)))
    }
}
impl io::BufRead for SPY {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        note("SPY::fill_buf"); Ok(if roll(3) == 0 { b"" } else { b"a\n" })
    }
    fn consume(&mut self, _: usize) { note("SPY::consume"); }
}
impl io::Write for SPY {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> { note("SPY::write"); Ok(bytes.len()) }
    fn flush(&mut self) -> io::Result<()> { note("SPY::flush"); Ok(()) }
}
impl io::Seek for SPY {
    fn seek(&mut self, _: io::SeekFrom) -> io::Result<u64> { note("SPY::seek"); Ok(100) }
}
