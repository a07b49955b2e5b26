//! The `purelens` command. Its modules belong to this binary, so they can use only the library's public API.

mod cli;

use std::process::ExitCode;

use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::format::FmtSpan;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    if let Ok(filter) = std::env::var("PURELENS_LOG") {
        let logger =
            tracing_subscriber::fmt().with_env_filter(EnvFilter::new(filter)).with_ansi(false);
        logger.with_span_events(FmtSpan::CLOSE).with_writer(std::io::stderr).init();
    } else {
        // The library catches panics and reports each as a diagnostic or an error.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if std::env::var_os("RUST_BACKTRACE").is_some() {
                report(panic);
            }
        }));
    }
    cli::run()
}
