// While the database is not known, the `impl` in the trait's own crate is not the only one.

use base::{Any, Query};

pub fn through_the_driver(id: u32) { //~ purity impure console certain
    Query(None).bind(id).bind(id).run(driver::Loud);
}

pub fn without_it(id: u32) { //~ purity pure certain
    Query(None).bind(id).bind(id).run(Any);
}
