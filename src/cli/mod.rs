//! The command line: arguments in, text or JSON out.
//!
//! A subcommand is a module with an `Args` struct and a `run` function, plus a variant of [`Command`]
//! and its arm in [`Command::run`].

mod abstract_interp;
mod almost_pure;
mod args;
mod available;
mod cfg;
mod check;
mod completions;
mod dataflow;
mod deps;
mod diff;
mod explain;
mod failure;
mod flow;
mod init;
#[cfg(feature = "lsp")]
mod lsp;
mod machines;
pub(crate) mod output;
mod purity;
mod report;
mod snippet;
pub(crate) mod verdict;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub(crate) use failure::{Failure, Outcome};

/// Finds which functions are pure, and exactly why the others are not.
#[derive(Parser)]
#[command(name = "purelens", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  purelens purity                   A verdict for every function under this folder
  purelens explain . Cart::total    Why one function has its verdict
  purelens init                     Hold the modules that are pure today to staying so
  purelens check                    Broken contracts and other findings, for CI
  purelens diff --base main         What this branch does to the verdicts
  purelens watch                    The verdicts that change, after each save

Exit status: 0 done, 1 `check` or `diff --deny` found something, 2 the command could not do its job.
PURELENS_LOG=purelens=debug logs each step and its time to stderr.";

#[derive(Subcommand)]
enum Command {
    Dataflow(dataflow::Args),
    Cfg(cfg::Args),
    Flow(flow::Args),
    Available(available::Args),
    AbstractInterp(abstract_interp::Args),
    Purity(purity::Args),
    Explain(explain::Args),
    AlmostPure(almost_pure::Args),
    StateMachines(machines::Args),
    Init(init::Args),
    Check(check::Args),
    Report(report::Args),
    Diff(diff::Args),
    Deps(deps::Args),
    Watch(watch::Args),
    #[cfg(feature = "lsp")]
    Lsp(lsp::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Command::Dataflow(args) => dataflow::run(args),
            Command::Flow(args) => flow::run(args),
            Command::Cfg(args) => cfg::run(args),
            Command::Available(args) => available::run(args),
            Command::AbstractInterp(args) => abstract_interp::run(args),
            Command::Purity(args) => purity::run(args),
            Command::Explain(args) => explain::run(args),
            Command::AlmostPure(args) => almost_pure::run(args),
            Command::StateMachines(args) => machines::run(args),
            Command::Init(args) => init::run(args),
            Command::Check(args) => check::run(args),
            Command::Report(args) => report::run(args),
            Command::Diff(args) => diff::run(args),
            Command::Deps(args) => deps::run(args),
            Command::Watch(args) => watch::run(args),
            #[cfg(feature = "lsp")]
            Command::Lsp(args) => lsp::run(args),
            Command::Completions(args) => completions::run(args),
        }
    }
}

pub(crate) fn run() -> ExitCode {
    let command = Cli::parse().command;
    let outcome = std::panic::catch_unwind(|| command.run()).unwrap_or_else(|_| {
        Err(purelens::Error::Internal("the command panicked (RUST_BACKTRACE=1 shows where)".into())
            .into())
    });
    outcome.unwrap_or_else(Failure::report)
}
