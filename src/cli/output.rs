//! Writing results. Never use `println!`, which panics on a closed pipe.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use anstyle::{AnsiColor, Style};
use purelens::Diagnostic;
use serde::Serialize;

// Written as `{BOLD}text{BOLD:#}`.
pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();
pub(crate) const GREEN: Style = AnsiColor::Green.on_default();
pub(crate) const CYAN: Style = AnsiColor::Cyan.on_default();
pub(crate) const YELLOW: Style = AnsiColor::Yellow.on_default();
pub(crate) const RED: Style = AnsiColor::Red.on_default();
pub(crate) const WARNING: Style = YELLOW.bold();
pub(crate) const ERROR: Style = RED.bold();

const BUFFER_BYTES: usize = 64 << 10;

/// Runs `write` on a buffered stdout, which drops styles unless it is a terminal, and flushes it.
pub(crate) fn print_text(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut text = Vec::new();
    write(&mut text)?;
    let mut out = anstream::stdout().lock();
    if out.current_choice() == anstream::ColorChoice::Never {
        // Stripped up front, the text goes out in one write and not in one for each line.
        text = anstream::adapter::strip_bytes(&text).into_vec();
    }
    out.write_all(&text)?;
    out.flush()
}

/// Prints `value` as one flushed line of JSON.
pub(crate) fn print_json(value: &impl Serialize) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    serde_json::to_writer(&mut out, value)?;
    out.write_all(b"\n")?;
    out.flush()
}

/// Prints the fields of `value` after `"schema": 1`.
pub(crate) fn print_json_with_schema(value: &impl Serialize) -> io::Result<()> {
    #[derive(Serialize)]
    struct Versioned<T> {
        schema: u32,
        #[serde(flatten)]
        value: T,
    }
    print_json(&Versioned { schema: 1, value })
}

/// Prints diagnostics to stderr, for the formats that have no place for them.
pub(crate) fn print_diagnostics(diagnostics: &[Diagnostic]) {
    for Diagnostic { file, line, message, .. } in diagnostics {
        print_warning(&format!("{file}:{line}: {message}"));
    }
}

pub(crate) fn print_warning(message: &str) {
    let _ = writeln!(anstream::stderr(), "{WARNING}warning:{WARNING:#} {}", escape(message));
}

/// Tells the user what was done, apart from the results.
pub(crate) fn print_note(message: &str) {
    let _ = writeln!(anstream::stderr(), "{BOLD}note:{BOLD:#} {}", escape(message));
}

/// Makes users' text safe for a terminal: characters that steer it, or reorder text, are spelled out.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control() && c != '\t'
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(steers) {
        return text.into();
    }
    text.chars()
        .map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// A path with `/`, as it stands in a URI.
pub(crate) fn percent_encode(path: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
    path.bytes()
        .map(
            |byte| {
                if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") }
            },
        )
        .collect()
}

/// `1 file`, `2 files`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
