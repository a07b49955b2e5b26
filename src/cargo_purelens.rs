//! `cargo purelens`. It only starts the `purelens` that was installed beside it, so that the analyser
//! is not compiled and stored twice.

use std::env;
use std::io;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let name = format!("purelens{}", env::consts::EXE_SUFFIX);
    let beside = env::current_exe().map(|own| own.with_file_name(&name));
    let program = beside.ok().filter(|path| path.exists()).unwrap_or(name.into());
    let mut arguments = env::args_os().skip(1).peekable();
    // Cargo passes the subcommand's name first.
    arguments.next_if(|first| first == "purelens");
    run(Command::new(&program).args(arguments)).unwrap_or_else(|error| {
        eprintln!("error: cannot start {}: {error}; install purelens again", program.display());
        ExitCode::from(2)
    })
}

/// Taking this process's place leaves signals and the exit status to purelens itself.
#[cfg(unix)]
fn run(command: &mut Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn run(command: &mut Command) -> io::Result<ExitCode> {
    let code = command.status()?.code();
    Ok(ExitCode::from(code.and_then(|code| u8::try_from(code).ok()).unwrap_or(2)))
}
