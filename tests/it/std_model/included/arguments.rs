// Makes the arguments of the probes and watches the calls. It is compiled, and never analysed.
// Nothing here makes a file, a socket or a process, so no probe can be given one.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, Ref, RefCell, RefMut, UnsafeCell};
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::collections::{btree_map, hash_map};
use std::ffi::{CStr, CString};
use std::ops::{ControlFlow, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use std::rc::{self, Rc};
use std::sync::{self, Arc, Mutex, OnceLock, RwLock, atomic};

/// How often each probe is called, with other arguments.
const ROUNDS: usize = 40;

thread_local!(static DICE: Cell<u64> = const { Cell::new(0) });

fn roll(sides: usize) -> usize {
    DICE.set(DICE.get().wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407));
    (DICE.get() >> 33) as usize % sides
}

fn note(event: &str) {
    if harness::is_watched() {
        harness::report(event);
    }
}

fn repeat(call: fn()) {
    DICE.set(1);
    for _ in 0..ROUNDS {
        _ = std::panic::catch_unwind(call);
        harness::end();
    }
}

/// Shows what an argument refers to. Method lookup picks `Shown` if it can, and else `NotShown`.
struct View<T: ?Sized>(*const T);
trait Shown { fn text(&self) -> String; }
trait NotShown { fn text(&self) -> String { String::new() } }
impl<T: ?Sized> NotShown for &View<T> {}
impl<T: fmt::Debug + ?Sized> Shown for View<T> {
    fn text(&self) -> String { format!("{:?}", unsafe { &*self.0 }) }
}

fn compare(before: String, after: String) {
    // A guard that the probe kept is no write.
    if before != after && !after.contains("<locked>") && !after.contains("<borrowed>") {
        harness::report("writes_argument");
    }
}

fn leak<T: Make + 'static>() -> &'static mut T {
    make()
}

fn several<T: Make, C: FromIterator<T>>() -> C {
    // Some algorithms treat long collections differently.
    let length = if roll(12) == 0 { 30 } else { roll(5) };
    (0..length).map(|_| T::make()).collect()
}

makers! {
    [] &Path = one_of(&["", "a", "a/b.c"]).as_ref();
    [] std::path::PathBuf = <&Path>::make().into();
    [] &CStr = one_of(&[c"", c"ab", c"\xff"]);
    [] CString = <&CStr>::make().into();
    [] std::str::Chars<'static> = <&str>::make().chars();
    [] io::ErrorKind = io::ErrorKind::Other;
    [] io::Error = if make() { io::Error::other("text") } else { io::ErrorKind::Other.into() };
    [] io::SeekFrom = if make() { Self::Start(make()) } else { Self::Current(make()) };
    [] Context<'static> = Context::from_waker(std::task::Waker::noop());
    [] std::hash::RandomState = Self::new();
    [] std::hash::DefaultHasher = Self::new();
    [] atomic::Ordering = one_of(&[Self::Relaxed, Self::Acquire, Self::Release, Self::AcqRel]);
    [] atomic::AtomicBool = Self::new(make());
    [] atomic::AtomicUsize = Self::new(make());
    [] sync::Once = Self::new();
    [] std::time::Instant = Self::now();
    [] std::time::SystemTime = Self::UNIX_EPOCH + make();
    [] std::task::Waker = Self::noop().clone();
    [] std::path::Components<'static> = <&Path>::make().components();
    [] RangeFull = ..;
    [T] Range<T> = make()..make();
    [T] RangeInclusive<T> = make()..=make();
    [T] RangeFrom<T> = make()..;
    [T] RangeTo<T> = ..make();
    [T] RangeToInclusive<T> = ..=make();
    [T] Bound<T> = if make() { Bound::Included(make()) } else { Bound::Unbounded };
    [B, C] ControlFlow<B, C> = if make() { Self::Break(make()) } else { Self::Continue(make()) };
    [T] (T,) = (make(),);
    [T] &[T] = Vec::make().leak();
    [T] &mut [T] = Vec::make().leak();
    [T] Box<[T]> = several::<T, _>();
    [T] Vec<T> = { let mut all: Self = several(); all.reserve_exact(roll(2) * 9); all };
    [T] VecDeque<T> = Vec::make().into();
    [T] LinkedList<T> = several::<T, _>();
    [T: Ord] BinaryHeap<T> = Vec::make().into();
    [T: Ord] BTreeSet<T> = several::<T, _>();
    [K: Ord, V] BTreeMap<K, V> = several::<(K, V), _>();
    [T: Hash | Eq, S: BuildHasher | Default] HashSet<T, S> = several::<T, _>();
    [K: Hash | Eq, V, S: BuildHasher | Default] HashMap<K, V, S> = several::<(K, V), _>();
    [K: Ord, V] btree_map::Entry<'static, K, V> = leak::<BTreeMap<K, V>>().entry(make());
    [K: Hash | Eq, V] hash_map::Entry<'static, K, V> = leak::<HashMap<K, V>>().entry(make());
    [K: Ord, V] btree_map::VacantEntry<'static, K, V> =
        loop { if let btree_map::Entry::Vacant(entry) = make() { break entry } };
    [K: Ord, V] btree_map::OccupiedEntry<'static, K, V> =
        loop { if let btree_map::Entry::Occupied(entry) = make() { break entry } };
    [K: Hash | Eq, V] hash_map::VacantEntry<'static, K, V> =
        loop { if let hash_map::Entry::Vacant(entry) = make() { break entry } };
    [K: Hash | Eq, V] hash_map::OccupiedEntry<'static, K, V> =
        loop { if let hash_map::Entry::Occupied(entry) = make() { break entry } };
    [T: Ord] std::collections::binary_heap::PeekMut<'static, T> =
        loop { if let Some(top) = leak::<BinaryHeap<T>>().peek_mut() { break top } };
    [T] std::vec::Drain<'static, T> = leak::<Vec<T>>().drain(..);
    [T] std::vec::IntoIter<T> = Vec::make().into_iter();
    [T] std::slice::Iter<'static, T> = <&[T]>::make().iter();
    [T] std::slice::IterMut<'static, T> = <&mut [T]>::make().iter_mut();
    [I: Iterator] std::iter::Peekable<I> = I::make().peekable();
    [T] Box<T> = Box::new(make());
    [T] Rc<T> = { let one = Self::new(make()); forget(bool::make().then(|| one.clone())); one };
    [T] Arc<T> = { let one = Self::new(make()); forget(bool::make().then(|| one.clone())); one };
    [T] rc::Weak<T> = Rc::downgrade(&make());
    [T] sync::Weak<T> = Arc::downgrade(&make());
    [T] Cell<T> = Cell::new(make());
    [T] UnsafeCell<T> = UnsafeCell::new(make());
    [T] RefCell<T> = {
        let cell = RefCell::new(make());
        forget((roll(4) == 0).then(|| cell.borrow_mut()));
        cell
    };
    [T] Ref<'static, T> = Box::leak(Box::new(RefCell::new(make()))).try_borrow().unwrap();
    [T] RefMut<'static, T> = RefCell::borrow_mut(Box::leak(Box::new(RefCell::new(make()))));
    [T] OnceCell<T> = Option::<T>::make().map_or_else(Self::new, Self::from);
    [T] OnceLock<T> = Option::<T>::make().map_or_else(Self::new, Self::from);
    [T] Mutex<T> = Mutex::new(make());
    [T] RwLock<T> = RwLock::new(make());
    [T] sync::MutexGuard<'static, T> = leak::<Mutex<T>>().lock().unwrap();
    [T] sync::RwLockReadGuard<'static, T> = RwLock::read(leak()).unwrap();
    [T] sync::RwLockWriteGuard<'static, T> = RwLock::write(leak()).unwrap();
    [T] sync::PoisonError<T> = Self::new(make());
    [T] std::mem::ManuallyDrop<T> = Self::new(make());
    [T] std::mem::MaybeUninit<T> = Self::new(make());
    [T] std::cmp::Reverse<T> = Self(make());
    [T] std::future::Ready<T> = std::future::ready(make());
    [P: Deref] Pin<P> = unsafe { Pin::new_unchecked(make()) };
    [T] io::Cursor<T> = Self::new(make());
    [R: io::Read] io::BufReader<R> = Self::with_capacity(4, make());
    [R: io::Read] io::Take<R> = R::make().take(make());
    [A: io::Read, B: io::Read] io::Chain<A, B> = A::make().chain(make());
    [W: io::Write] io::BufWriter<W> = filled(Self::with_capacity(4, make()));
    [W: io::Write] io::LineWriter<W> = filled(Self::with_capacity(4, make()));
}

impl<T: Make, const N: usize> Make for [T; N] {
    fn make() -> Self { std::array::from_fn(|_| make()) }
}

fn filled<W: io::Write>(mut writer: W) -> W {
    writer.write_all(b"a").unwrap();
    writer
}

impl<B: ToOwned + ?Sized + 'static> Make for Cow<'static, B> where &'static B: Make {
    fn make() -> Self {
        let borrowed: &B = make();
        if make() { Cow::Borrowed(borrowed) } else { Cow::Owned(borrowed.to_owned()) }
    }
}
