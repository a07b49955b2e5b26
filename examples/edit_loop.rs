//! Judges a few functions held in memory, edits one, and shows what changed and what had to be computed again.
//!
//!     cargo run --example edit_loop

use purelens::{Host, Options, PurityTracker};

const SHOP: &str = "
mod audit;

pub fn total(prices: &[u32]) -> u32 {
    prices.iter().sum()
}

pub fn checkout(prices: &[u32]) -> u32 {
    let amount = total(prices);
    audit::record(amount);
    amount
}
";

fn main() -> purelens::Result<()> {
    let mut options = Options::default();
    options.record_queries = true;
    let mut host = Host::from_files(
        [("shop.rs", SHOP), ("audit.rs", "pub fn record(_amount: u32) {}")],
        &options,
    )?;
    for purity in host.snapshot().purity_report()?.functions {
        println!("{}: {}", purity.function.name, purity.level.name());
    }

    let mut tracker = PurityTracker::new(&host.snapshot())?;
    host.take_queries();
    host.set_text("audit.rs", r#"pub fn record(amount: u32) { println!("sold for {amount}") }"#);

    println!("\nAfter `record` starts to print:");
    for change in tracker.update(&host.snapshot())?.changed {
        println!("{}: {:?} -> {:?}", change.name, change.before, change.after);
    }
    println!("\nComputed again:");
    for ran in host.take_queries() {
        println!("{} of {}", ran.query, ran.subject);
    }
    Ok(())
}
