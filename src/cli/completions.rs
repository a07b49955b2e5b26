//! `purelens completions`.

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Outcome, output};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  purelens completions bash > ~/.local/share/bash-completion/completions/purelens
  purelens completions zsh > ~/.zfunc/_purelens
  purelens completions fish > ~/.config/fish/completions/purelens.fish")]
pub(super) struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub(super) fn run(args: Args) -> Outcome {
    output::print_text(|out| {
        clap_complete::generate(args.shell, &mut Cli::command(), "purelens", out);
        Ok(())
    })?;
    Ok(ExitCode::SUCCESS)
}
