// Values that look moved or copied, and are dropped all the same.

use std::any::Any;
use std::mem::forget;

struct Loud(i32);
impl Drop for Loud {
    fn drop(&mut self) {
        println!("dropped");
    }
}

fn guard_of_alternatives_fails(either: Result<Loud, Loud>) { //~ purity impure io
    match either {
        Ok(value) | Err(value) if value.0 == 7 => forget(value),
        _ => {}
    }
}
fn alternatives_take_one_of_two(pair: (Loud, Loud)) { //~ purity impure io
    match pair {
        (value, _) | (_, value) if value.0 == 7 => forget(value),
        whole => forget(whole),
    }
}
fn capture_is_refilled() { //~ purity impure io
    let mut value = Loud(1);
    let closure = move || {
        forget(value);
        value = Loud(2);
    };
    closure()
}
fn repeated_no_times() { //~ purity impure io
    forget([Loud(1); 0])
}
fn payload_of_a_panic() { //~ purity impure io
    let _ = std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(Loud(1))));
}

struct Sometimes<T>(T);
trait Small: Copy {}
impl<T: Small> Clone for Sometimes<T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T: Small> Copy for Sometimes<T> {}
fn copy_does_not_apply(_value: Sometimes<Loud>) {} //~ purity impure io

struct TailFirst<T: ?Sized, U>(U, T);
fn tail_is_not_the_last_argument() { //~ purity impure io
    let _boxed: Box<TailFirst<dyn Any, u8>> = Box::new(TailFirst(1, Loud(1)));
}

struct Counted;
impl FromIterator<Loud> for Counted {
    fn from_iter<I: IntoIterator<Item = Loud>>(items: I) -> Counted {
        items.into_iter().count();
        Counted
    }
}
fn collector_drops_items() -> Result<Counted, ()> { //~ purity impure io
    (0..1).map(|number| Ok(Loud(number))).collect()
}

macro_rules! loud_drop { () => { fn drop(&mut self) { println!() } } }
struct InDiscriminant;
enum Hiding {
    Only = { impl Drop for InDiscriminant { loud_drop!(); } 1 },
}
fn destructor_in_a_discriminant() { //~ never-certain-pure
    let _value = InDiscriminant;
}
struct InLength;
type Bytes = [u8; { impl Drop for InLength { loud_drop!(); } 1 }];
fn destructor_in_a_length() { //~ never-certain-pure
    let _value = InLength;
}

fn zip_drops_the_item_without_a_partner() { //~ purity impure io
    for (value, _) in std::iter::repeat_with(|| Loud(1)).zip(0..0) {
        forget(value)
    }
}
fn chain_drops_what_has_run_out(both: &mut std::iter::Chain<std::vec::IntoIter<Loud>, std::iter::Empty<Loud>>) { //~ purity impure io
    forget(both.next())
}
struct Shared(*const u8);
unsafe impl Send for Shared {}
fn unsafe_impl_hides_nothing(_value: Shared) {} //~ purity pure certain
