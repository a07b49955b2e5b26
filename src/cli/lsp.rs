//! `purelens lsp`.

use super::Outcome;
use super::args::LoadArgs;

/// Serve verdicts and findings to an editor, over the Language Server Protocol on stdio
#[derive(clap::Args)]
#[command(after_help = "\
An editor starts it, beside rust-analyzer. It offers a hover and an inlay hint on each
Rust function, and the findings of `purelens check` as diagnostics.

Examples:
  purelens lsp
  purelens lsp --all-features --tests")]
pub(super) struct Args {
    /// Some editors pass this. There is no other transport.
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
    #[command(flatten)]
    load: LoadArgs,
}

pub(super) fn run(args: Args) -> Outcome {
    Ok(crate::lsp::serve(args.load.options())?)
}
