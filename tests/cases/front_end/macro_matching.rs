// A call takes the rule that the compiler takes.

macro_rules! backs_off { ($(@a)* @b) => { println!("first") }; ($($rest:tt)*) => {}; }
pub fn repetition_gives_a_token_back() { //~ purity impure io
    backs_off!(@a @a @b);
}

macro_rules! last_word { ($(go)* go home) => { println!("home") }; ($($rest:tt)*) => {}; }
pub fn repetition_gives_a_round_back() { //~ purity impure io
    last_word!(go go home);
}

macro_rules! by_type { (u8) => {}; ($other:ty) => { println!("other") }; }
macro_rules! pass_type { ($ty:ty) => { by_type!($ty) }; }
macro_rules! pass_name { ($name:ident) => { by_type!($name) }; }
pub fn forwarded_type() { //~ purity impure io
    pass_type!(u8);
}
pub fn forwarded_name() { //~ purity pure certain
    pass_name!(u8);
}

macro_rules! by_kind { ($name:ident) => {}; ($value:expr) => { println!("{}", $value) }; }
macro_rules! pass_value { ($value:expr) => { by_kind!($value) }; }
pub fn forwarded_variable() { //~ purity impure io
    let x = 1;
    pass_value!(x);
}

macro_rules! type_first { ($ty:ty) => {}; ($value:expr) => { println!("{}", $value) }; }
macro_rules! pass_to_type { ($value:expr) => { type_first!($value) }; }
pub fn an_expression_is_no_type() { //~ purity impure io
    pass_to_type!(u8::MAX);
}

macro_rules! by_braces { ({ $($inside:tt)* }) => {}; ($block:block) => { $block }; }
macro_rules! pass_block { ($block:block) => { by_braces!($block) }; }
pub fn forwarded_block() { //~ purity impure io
    pass_block!({ println!("block") });
}

macro_rules! by_literal { ($value:literal) => { println!("literal") }; ($value:expr) => {}; }
macro_rules! pass_literal { ($value:expr) => { by_literal!($value) }; }
pub fn forwarded_negative_literal() { //~ purity impure io
    pass_literal!(-1);
}
pub fn forwarded_sum() { //~ purity pure certain
    pass_literal!(1 + 1);
}

macro_rules! by_meta { (#[quiet]) => {}; (#[$other:meta]) => { println!("meta") }; }
macro_rules! pass_meta { (#[$meta:meta]) => { by_meta!(#[$meta]) }; }
pub fn forwarded_attribute() { //~ purity impure io
    pass_meta!(#[quiet]);
}

macro_rules! by_operator { (> >) => {}; (>>) => { println!("shift") }; }
pub fn glued_operator() { //~ purity impure io
    by_operator!(>>);
}

macro_rules! older { ($value:expr_2021) => {}; (_) => { println!("hole") }; }
pub fn underscore_is_no_older_expression() { //~ purity impure io
    older!(_);
}

macro_rules! one_tree { ($only:tt) => {}; ($($many:tt)*) => { println!("many") }; }
macro_rules! documents { () => { one_tree!(/** text */ x) }; }
pub fn doc_comment_in_a_template() { //~ purity impure io
    documents!();
}

macro_rules! ignores_docs { (/** text */ x) => { println!("plain") }; ($($other:tt)*) => {}; }
pub fn doc_comment_in_a_pattern() { //~ purity impure io
    ignores_docs!(x);
}

thread_local! { static DEPTH: std::cell::Cell<u8> = const { std::cell::Cell::new(0) }; }
pub fn constant_block(depth: u8) { //~ purity impure writes_global certain
    DEPTH.set(depth);
}
