// An item holds for its whole block, and an `impl` for the whole crate, whoever wrote it.

fn step() {}

macro_rules! loud { ($name:ident) => { fn $name() { println!("loud") } }; }

pub fn used_before_the_macro() { //~ purity impure io
    step();
    loud!(step);
}

pub fn made_item_hides_a_variable() { //~ purity impure io
    let step = || {};
    step();
    {
        loud!(step);
        step();
    }
}

fn shout() { println!("shout") }

pub fn import_hides_a_variable() { //~ purity impure io
    let step = || {};
    step();
    {
        use self::shout as step;
        step();
    }
}

pub fn variable_hides_an_item() { //~ purity pure certain
    fn step() { println!("inner") }
    let step = || {};
    step();
}

macro_rules! announce { ($name:ty) => { impl Drop for $name { fn drop(&mut self) { println!("bye") } } }; }
macro_rules! announce_later { ($name:ty) => { announce!($name); }; }

pub struct Far;
fn elsewhere() {
    let _ = || { announce_later!(Far); };
}

pub fn drop_from_another_body() { //~ purity impure io
    let _far = Far;
}

pub struct Passed;
macro_rules! as_is { ($($item:item)*) => { $($item)* }; }
fn passes() {
    as_is! { impl Passed { fn clone(&self) { println!("own") } } }
}

pub fn method_from_another_body() { //~ purity impure io
    (&Passed).clone();
}

macro_rules! unit { ($name:ident) => { struct $name; }; }

pub fn written_impl_for_a_made_type() { //~ never-certain-pure
    unit!(Made);
    impl Drop for Made { fn drop(&mut self) { println!("bye") } }
    let _made = Made;
}
