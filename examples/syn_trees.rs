//! Asks about trees that a tool already holds: `cargo run --example syn_trees`.

use purelens::{Options, SynFunction, analyse_syn};

const CODE: &str = r#"
fn total(prices: &[u32]) -> u32 {
    let count = prices.len();
    let mut sum = 0;
    prices.iter().for_each(|price| sum += price);
    sum
}

fn checkout(prices: &[u32]) -> u32 {
    let due = total(prices);
    println!("{due} to pay");
    due
}
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = syn::parse_file(CODE)?;
    let block: syn::Block = syn::parse_quote!({
        let started = std::time::Instant::now();
        started.elapsed()
    });
    for report in
        [analyse_syn(&file, &Options::default())?, analyse_syn(&block, &Options::default())?]
    {
        for SynFunction { purity, dataflow, .. } in report.functions {
            println!("{} is {}", purity.function.name, purity.level.name());
            println!("  its result depends on {}", dataflow.return_dependencies.join(", "));
            for effect in purity.effects {
                println!("  line {}: {}", effect.line, effect.kind.name());
            }
            for store in dataflow.dead_stores {
                println!("  line {}: `{}` is never read", store.line, store.var);
            }
        }
    }
    Ok(())
}
