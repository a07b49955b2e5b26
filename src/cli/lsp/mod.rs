//! `purelens lsp`, the language server. It uses only the library's public API.
//!
//! One thread owns the hosts and the output, and takes every [`Event`] in order. Questions run on two
//! other threads against snapshots, one for requests and one for diagnostics, so an edit never waits
//! for an analysis: it cancels it.

mod actions;
mod diagnostics;
mod document;
mod half_typed;
mod projects;
mod requests;
mod server;
mod uri;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{self, Sender};

use lsp_server::{Message, Response};
use purelens::Options;

use super::Outcome;
use super::args::LoadArgs;

const WORKER_STACK_BYTES: usize = 16 << 20;

/// Serve verdicts and findings to an editor, over the Language Server Protocol on stdio
#[derive(clap::Args)]
#[command(after_help = "\
An editor starts it, beside rust-analyzer. It offers a hover and an inlay hint on each
Rust function, the findings of `purelens check` as diagnostics, and quick fixes that add a
contract or an `allow`.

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
    Ok(serve(args.load.options())?)
}

enum Event {
    /// `None` when the editor has closed the connection.
    Client(io::Result<Option<Message>>),
    Answered(Response),
    /// The diagnostics of all open documents, as of this many changes.
    Checked(u64, diagnostics::Checked),
    DiskChanged(Vec<PathBuf>),
}

/// Runs until the editor says `exit` or goes away.
fn serve(options: Options) -> io::Result<ExitCode> {
    let (sender, events) = mpsc::channel();
    let from_client = sender.clone();
    std::thread::Builder::new().spawn(move || {
        loop {
            let message = Message::read(&mut io::stdin().lock());
            let is_last = matches!(message, Ok(None))
                || message.as_ref().is_err_and(|error| !is_malformed(error));
            if from_client.send(Event::Client(message)).is_err() || is_last {
                return;
            }
        }
    })?;
    // The hosts live until the process ends, and freeing them would only delay that.
    Box::leak(Box::new(server::Server::new(options, sender)?)).run(&events)
}

fn is_malformed(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::InvalidData
}

/// A thread that runs jobs in order, and sends on what they give.
struct Worker(Sender<Box<dyn FnOnce() -> Option<Event> + Send>>);

impl Worker {
    fn start(events: Sender<Event>) -> io::Result<Worker> {
        let (sender, jobs) = mpsc::channel();
        let worker = Worker(sender);
        let run = move || {
            jobs.into_iter().filter_map(|job| job()).try_for_each(|event| events.send(event).ok())
        };
        std::thread::Builder::new().stack_size(WORKER_STACK_BYTES).spawn(run)?;
        Ok(worker)
    }

    fn run(&self, job: impl FnOnce() -> Option<Event> + Send + 'static) {
        let _ = self.0.send(Box::new(job));
    }
}
