//! Recent syntax that the grammars lack.

use crate::lang::tree::repair::{Repair, is_among, is_word, last_word, sites};

pub(super) const ALL: &[Repair] = &[
    variance,
    module_types,
    exported_types,
    reserved_attributes,
    call_signatures,
    deferred_imports,
];

/// The grammar reads `a && b!.c` as `(a && b)!.c`, without an error. The `!` itself does nothing.
pub(super) fn misread(text: &str, copy: &mut [u8]) {
    for (at, _) in text.match_indices('!') {
        let before = &text[..at];
        let is_prefix =
            is_among("await case else in of return throw typeof void yield", last_word(before));
        let follows_operand =
            before.ends_with([')', ']']) || before.ends_with(is_word) && !is_prefix;
        let after = &text[at + 1..];
        // In `if (a)!(b)` it is a negation.
        let is_call = after.starts_with('(') && !before.ends_with(')');
        if follows_operand
            && (is_call || after.starts_with('[') || after.trim_start().starts_with('.'))
        {
            copy[at] = b' ';
        }
    }
}

/// `interface Source<out T>`
fn variance(text: &str, copy: &mut [u8]) {
    for word in ["in out", "in", "out"] {
        for site in sites(text, word).filter(|site| site.after.starts_with(char::is_uppercase)) {
            if site.before.ends_with(['<', ',', '/']) {
                site.overwrite(copy, &" ".repeat(word.len()));
            }
        }
    }
}

/// `load<typeof import("path")>()` and `import("path").Name[]`, read as plain names.
fn module_types(text: &str, copy: &mut [u8]) {
    for site in sites(text, "import").filter(|site| site.after.starts_with('(')) {
        let mut inside = site.after.bytes().take(256);
        if let Some(length) = inside.position(|byte| byte == b')') {
            copy[site.at..=text.len() - site.after.len() + length].fill(b'_');
        }
    }
}

/// `export type * from "path"`
fn exported_types(text: &str, copy: &mut [u8]) {
    for site in sites(text, "type") {
        if site.before.ends_with("export") && site.after.starts_with('*') {
            site.overwrite(copy, "    ");
        }
    }
}

/// `<label class="a" for="b">`
fn reserved_attributes(text: &str, copy: &mut [u8]) {
    for word in ["class", "for", "in", "default"] {
        for site in sites(text, word).filter(|site| site.after.starts_with(['=', '-'])) {
            site.overwrite(copy, "_");
        }
    }
}

/// A generic call signature that only a line break parts from the member before it.
fn call_signatures(text: &str, copy: &mut [u8]) {
    for site in sites(text, "<")
        .filter(|site| site.starts_line && site.at > 0 && copy[site.at - 1] != b'\n')
        .collect::<Vec<_>>()
    {
        let follows_type = site.before.ends_with(['>', ']']) || site.before.ends_with(is_word);
        let has_parameters = site.after.starts_with(char::is_uppercase);
        if has_parameters && (follows_type || site.before.ends_with("*/")) {
            copy[site.at - 1] = b';';
        }
    }
}

/// `import defer * as name from "path"`
fn deferred_imports(text: &str, copy: &mut [u8]) {
    for site in sites(text, "defer") {
        if site.before.ends_with("import") && site.after.starts_with('*') {
            site.overwrite(copy, "     ");
        }
    }
}
