//! Valid Kotlin that the grammar refuses or misreads.

use crate::lang::tree::repair::{Repair, end_statements_before, is_word, sites};

pub(super) const ALL: &[Repair] = &[
    soft_keywords,
    constructors_on_their_own_line,
    bodies_on_one_line,
    when_guards,
    context_parameters,
    dollar_prefixes,
    suspend_lambdas,
    late_imports,
    annotations,
];

/// What the grammar misreads without an error.
pub(super) fn misread(text: &str, copy: &mut [u8]) {
    // Before a statement, these read as an infix call.
    for name in ["@Suppress(", "@OptIn(", "@SuppressLint(", "@SuppressWarnings("] {
        for site in sites(text, name).filter(|site| is_in_code(site.before)) {
            blank_call(text, site.at, copy);
        }
    }
    // A sign that starts a line belongs to that line.
    end_statements_before(text, copy, |line| {
        let operand = line.trim_start_matches(['-', '+']);
        operand.len() < line.len() && operand.starts_with(is_word)
    });
    // After a local variable, a call of `get` or `set` reads as its accessor.
    for site in sites(text, "get(").chain(sites(text, "set(")).filter(|site| site.starts_line) {
        let end = call_end(text, site.at).unwrap_or(site.at);
        if !text[end..].trim_start().starts_with(['{', '=', ':', '/']) {
            site.overwrite(copy, "x");
        }
    }
}

/// Whether the line that `before` ends has no string or comment open.
fn is_in_code(before: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or(before);
    line.matches('"').count().is_multiple_of(2)
}

/// The offset after the first pair of brackets from `start` on.
fn call_end(text: &str, start: usize) -> Option<usize> {
    let mut depth = 0;
    let closes = |byte: u8| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        byte == b')' && depth == 0
    };
    Some(start + 1 + text[start..].bytes().take(1024).position(closes)?)
}

/// Blanks a name and the brackets after it.
fn blank_call(text: &str, start: usize, copy: &mut [u8]) {
    let blanked = copy[start..call_end(text, start).unwrap_or(start)].iter_mut();
    blanked.filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
}

/// Annotations that start a line, which the grammar may take for the start of an expression.
fn annotations(text: &str, copy: &mut [u8]) {
    for site in sites(text, "@").filter(|site| site.starts_line) {
        let rest = site.after.trim_start_matches(|it| is_word(it) || matches!(it, '.' | ':'));
        if rest.starts_with('(') {
            blank_call(text, site.at, copy);
        } else if rest.starts_with([' ', '\n']) {
            copy[site.at..text.len() - rest.len()].fill(b' ');
        }
    }
}

/// An import after the first statement of a script, read as a comment.
fn late_imports(text: &str, copy: &mut [u8]) {
    for site in sites(text, "import").filter(|site| site.starts_line && site.before.ends_with('}'))
    {
        let imports =
            text[site.at..].split_inclusive('\n').take_while(|it| it.starts_with("import "));
        imports.fold(site.at, |start, line| {
            copy[start..start + 2].fill(b'/');
            start + line.len()
        });
    }
}

/// A modifier's word as the name of a variable: `!final`, `inline = true`, `by.write(..)`.
fn soft_keywords(text: &str, copy: &mut [u8]) {
    let words = "abstract actual annotation by catch companion const constructor crossinline data \
        dynamic enum expect external file final finally get import infix init inline inner internal \
        lateinit noinline open operator out override private property protected public receiver \
        reified sealed set suspend tailrec value vararg where";
    for word in words.split(' ') {
        let takes_brackets =
            matches!(word, "by" | "catch" | "constructor" | "get" | "set" | "suspend");
        for site in sites(text, word).filter(|site| !site.before.ends_with('@')) {
            let is_used = site.after.starts_with(|next| ".=),?[&|+-:".contains(next))
                || text[site.at + word.len()..].starts_with('(') && !takes_brackets
                || ["and ", "or "].iter().any(|operator| site.after.starts_with(operator))
                || text[..site.at].ends_with(['!', '.']);
            if is_used {
                site.overwrite(copy, "x");
            }
        }
    }
    // `in1` reads as `in 1`.
    for (at, _) in text.match_indices("in").chain(text.match_indices("is")) {
        if text[at + 2..].starts_with(|next: char| next == '_' || next.is_ascii_digit()) {
            copy[at] = b'x';
        }
    }
}

/// A primary constructor that starts a line, after the class's name.
fn constructors_on_their_own_line(text: &str, copy: &mut [u8]) {
    for site in sites(text, "constructor").filter(|site| site.after.starts_with('(')) {
        let mut start = site.at;
        let head = site.before.rsplit('\n').take(24).find(|line| {
            start = line.as_ptr().addr() - text.as_ptr().addr() + line.len();
            let is_comment = line.trim_start().starts_with(['/', '*']);
            !is_comment && (sites(line, "class").next().is_some() || line.contains(['{', '}']))
        });
        if head.is_some_and(|line| {
            !line.contains(['{', '}']) && (!line.contains('(') || line.contains('@'))
        }) {
            let keyword_end = site.at + "constructor".len();
            copy[start..keyword_end].fill(b' ');
        }
    }
}

/// `class A { fun f() = 1 }`: the grammar wants a line break before the closing brace.
fn bodies_on_one_line(text: &str, copy: &mut [u8]) {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let declares = ["class", "object", "interface", "constructor"]
            .iter()
            .any(|it| sites(line, it).next().is_some());
        for (at, _) in line.match_indices(" }").filter(|_| declares && !line.contains(['\'', '$']))
        {
            if is_in_code(&line[..at]) && !line[..at].contains("//") {
                copy[start + at] = b'\n';
            }
        }
        start += line.len();
    }
}

/// `is Cat if cat.purrs ->` becomes two conditions. The translation finds the `if` between them.
fn when_guards(text: &str, copy: &mut [u8]) {
    for site in sites(text, "if").filter(|site| !site.starts_line && site.before.ends_with(is_word))
    {
        let line = site.after.split('\n').next().unwrap_or_default();
        let earlier = site.before.rsplit(|it| !is_word(it)).next();
        let is_expression =
            matches!(earlier, Some("else" | "return" | "throw")) && line.starts_with('(');
        if line.contains("->") && !is_expression && earlier != Some("else") {
            site.overwrite(copy, ", ");
        }
    }
}

/// `context(logger: Logger) fun ..`
fn context_parameters(text: &str, copy: &mut [u8]) {
    for site in sites(text, "context(").filter(|site| site.starts_line) {
        let inside = site.after.split(')').next().unwrap_or_default();
        if inside.contains(':') || inside.starts_with(char::is_uppercase) {
            blank_call(text, site.at, copy);
        }
    }
}

/// `$$"a $ that is no template"`
fn dollar_prefixes(text: &str, copy: &mut [u8]) {
    for site in sites(text, "$$\"")
        .filter(|site| site.before.ends_with(['=', '(', ',']) || site.starts_line)
    {
        site.overwrite(copy, "  ");
    }
}

/// `suspend { .. }`
fn suspend_lambdas(text: &str, copy: &mut [u8]) {
    for site in sites(text, "suspend").filter(|site| site.after.starts_with('{')) {
        site.overwrite(copy, "x");
    }
}
