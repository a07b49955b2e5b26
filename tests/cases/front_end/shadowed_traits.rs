// A trait that a glob would import is not in scope where its name is taken.

pub struct Query;

mod quiet {
    pub trait Run { fn run(self) where Self: Sized {} }
    impl Run for super::Query {}
}

mod loud {
    pub trait Run { fn run(&self) { println!("running") } }
    impl Run for super::Query {}
}

use loud::Run;
#[allow(unused_imports)]
use quiet::*;

pub fn runs() { //~ purity impure io
    Query.run();
}
