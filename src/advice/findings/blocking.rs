//! `blocking-in-async`: async code that may make its thread wait, and every other task on it.
//!
//! The `block` hazard must miss nothing. This rule must be worth reading, so it passes over the
//! waits that happen once, are over at once, or most likely never happen.

use super::finding::Finding;
use super::rule::Rule;
use super::trail;
use crate::advice::chain;
use crate::base::{CrateOrigin, Db, Def, DefKind, File, Language, Symbol};
use crate::effects::hazards::{CallContext, Wait, waits_in_async};
use crate::ir::BodyKind;
use crate::lang;
use crate::lang::rust::calls::{is_async, origin};
use crate::lang::rust::qualified_name;

/// System calls that wait for nothing, and that the async runtimes make directly themselves.
const IMMEDIATE: [&str; 5] = [
    "::Command::spawn",
    "::TcpListener::bind",
    "::UdpSocket::bind",
    "::UnixDatagram::bind",
    "::UnixListener::bind",
];
/// A library most often calls these on a non-blocking descriptor, or for a backtrace that is empty.
const HARMLESS_IN_LIBRARIES: [&str; 3] = ["Backtrace::fmt", "libc::read", "libc::write"];
/// How a contended lock backs off.
const BACK_OFFS: [&str; 3] = ["thread::park", "thread::park_timeout", "thread::sleep"];
/// These run their closure once in the life of a cell, as a static's initialiser is run.
const INITIALISERS: [&str; 3] = ["::Once::call_once", "::get_or_init", "::get_or_try_init"];

/// Whether the function is async or holds an async block. It takes no verdict.
pub(super) fn has_async_code(db: &dyn Db, function: Def) -> bool {
    let has_block =
        || lang::cfg(db, function).bodies.iter().any(|it| it.kind == BodyKind::Deferred);
    function.file(db).language(db) == Language::Rust && (is_async(db, function) || has_block())
}

/// One for each call that blocks in the function's own async code.
pub(super) fn findings(db: &dyn Db, function: Def) -> Vec<Finding> {
    if !has_async_code(db, function) {
        return Vec::new();
    }
    let describe = |Wait { hops, cause }| {
        let chain = chain::of_hops(&hops);
        let action = format!("blocks in `{cause}`");
        let message = format!("this async code {action}{}", trail::through(db, &chain));
        let location = lang::source_map(db, function).locate(chain[0].pos);
        // The finding itself stands at the first.
        let steps = trail::steps(db, &chain, &action).into_iter().skip(1).collect();
        Finding {
            steps,
            causes: vec![action],
            ..Finding::new(Rule::BlockingInAsync, location, message)
        }
    };
    waits_in_async::<Caller>(db, function).into_iter().map(describe).collect()
}

/// Whose code makes a call.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Caller {
    #[default]
    Workspace,
    Library,
    /// Under a library's `lock`, `poll` or `drop`, where it takes its own locks.
    Synchronising,
}

impl CallContext for Caller {
    fn enter(self, db: &dyn Db, callee: Def) -> Option<Caller> {
        let path = qualified_name(db, callee).as_str();
        let is_in = |endings: &[&str]| endings.iter().any(|ending| path.ends_with(ending));
        let runs_once = callee.kind(db) == DefKind::Static || is_in(&INITIALISERS);
        // Most libraries have one `Sender` for both kinds of channel, and only a bounded one waits.
        let is_unbounded_send = path.ends_with("::Sender::send") && !has_bounded_channel(db);
        if runs_once || is_unbounded_send || is_in(&IMMEDIATE) {
            return None;
        }
        let first_word = callee.name(db).as_str().split('_').next();
        let synchronises = matches!(first_word, Some("lock" | "poll" | "drop"));
        Some(match origin(db, callee) {
            CrateOrigin::Member => Caller::Workspace,
            CrateOrigin::Model => self,
            _ if synchronises || self == Caller::Synchronising => Caller::Synchronising,
            _ => Caller::Library,
        })
    }

    fn matters(self, cause: Symbol) -> bool {
        let is_in = |causes: &[&str]| causes.contains(&cause.as_str());
        match self {
            Caller::Workspace => true,
            Caller::Library => !is_in(&HARMLESS_IN_LIBRARIES),
            Caller::Synchronising => !is_in(&HARMLESS_IN_LIBRARIES) && !is_in(&BACK_OFFS),
        }
    }
}

fn has_bounded_channel(db: &dyn Db) -> bool {
    lang::rust::source_files(db).into_iter().any(|file| *calls_bounded(db, file))
}

/// crossbeam, flume and their kin all give the constructor this name.
#[salsa::tracked]
fn calls_bounded(db: &dyn Db, file: File) -> bool {
    let contents = file.contents_once(db);
    let text = contents.text();
    text.match_indices("bounded").any(|(at, word)| {
        let starts_name = !text[..at].ends_with(|it: char| it.is_alphanumeric() || it == '_');
        starts_name && text[at + word.len()..].starts_with(['(', ':', '_'])
    })
}
