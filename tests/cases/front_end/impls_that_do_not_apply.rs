// A method whose `impl` does not apply is passed over. Where that cannot be told, the call is unknown.

use std::ops::Deref;
use std::rc::Rc;

pub struct Loud;
impl Loud {
    pub fn sent(&self) { println!("loud") }
    pub fn copied(&self) { println!("loud") }
    pub fn sized(&self) { println!("loud") }
}

pub struct Wrap<T: ?Sized>(Box<T>);
impl<T: ?Sized> Deref for Wrap<T> {
    type Target = Loud;
    fn deref(&self) -> &Loud { &Loud }
}
impl<T: Send> Wrap<T> { pub fn sent(&self) {} }
impl<T: Copy> Wrap<T> { pub fn copied(&self) {} }
impl<T> Wrap<T> { pub fn sized(&self) {} }

pub fn not_send() { //~ never-certain-pure
    Wrap(Box::new(Rc::new(1))).sent();
}

pub fn option_of_string() { //~ purity impure io
    Wrap(Box::new(Some(String::new()))).copied();
}

pub fn tuple_with_string() { //~ purity impure io
    Wrap(Box::new((1, String::new()))).copied();
}

#[derive(Clone, Copy)]
pub struct Pair<T>(T, T);

pub fn derive_asks_its_argument() { //~ purity impure io
    Wrap(Box::new(Pair(String::new(), String::new()))).copied();
}

pub fn derive_that_holds() { //~ purity pure certain
    Wrap(Box::new(Pair(1, 2))).copied();
}

pub fn unsized_argument() { //~ purity impure io
    let text: Wrap<str> = Wrap("".into());
    text.sized();
}

fn relaxed<T: ?Sized>(wrap: &Wrap<T>) { //~ never-certain-pure
    wrap.sized();
}

pub struct Mode<const QUIET: bool>;
impl Mode<true> { pub fn run(&self) {} }
pub trait Run { fn run(&self) { println!("run") } }
impl<const QUIET: bool> Run for Mode<QUIET> {}

pub fn other_constant() { //~ never-certain-pure
    Mode::<false>.run();
}

pub fn other_constant_by_path() { //~ never-certain-pure
    Mode::<false>::run(&Mode);
}

pub struct Buffer<const N: usize>;
impl Buffer<4> { pub fn only(&self) {} }

pub fn no_rival() { //~ purity pure certain
    Buffer::<4>.only();
}

pub fn plain_data_is_send() { //~ purity pure certain
    Wrap(Box::new(Pair(String::new(), String::new()))).sent();
}
