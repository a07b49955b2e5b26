//! How a command ends when it cannot do its job.

use std::io::{self, Write};
use std::process::ExitCode;

use super::output::{ERROR, escape};

/// What every subcommand's `run` returns.
pub(crate) type Outcome = Result<ExitCode, Failure>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Library(#[from] purelens::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// The cause and the next step.
    #[error("{0}")]
    Message(String),
}

impl Failure {
    pub(super) fn report(self) -> ExitCode {
        // A reader such as `head` has all that it wants.
        if matches!(&self, Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        let message = self.to_string();
        let lines: Vec<_> = message.lines().map(escape).collect();
        let _ = writeln!(anstream::stderr(), "{ERROR}error:{ERROR:#} {}", lines.join("\n"));
        ExitCode::from(2)
    }
}
