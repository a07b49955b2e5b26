//! Valid Kotlin that the grammar refuses or misreads. Each function sees the code without comments
//! and the text of strings.

use crate::lang::tree::repair::{
    Repair, Site, blank, end_statements_before, first_word, group_end, is_among, is_word,
    last_word, sites,
};

pub(super) const ALL: &[Repair] = &[
    soft_keywords,
    primary_constructors,
    bodies_on_one_line,
    when_guards,
    context_parameters,
    backing_fields,
    suspending,
    late_imports,
    annotations,
    needless_punctuation,
];

const MODIFIERS: &str = "abstract actual annotation companion const crossinline data enum expect \
    external final infix inline inner internal lateinit noinline open operator out override private \
    protected public reified sealed tailrec value vararg";
const DECLARATIONS: &str =
    "class constructor fun get interface object set suspend typealias val var";

/// What the grammar misreads without an error.
pub(super) fn misread(code: &str, copy: &mut [u8]) {
    // Before a statement, these read as an infix call.
    for name in ["@Suppress(", "@OptIn(", "@SuppressLint(", "@SuppressWarnings("] {
        sites(code, name).for_each(|site| blank_annotation(code, site, copy));
    }
    // So does `actual object A { .. }` after any annotation at the top level.
    for site in sites(code, "@").filter(|site| code[..site.at].ends_with('\n')) {
        let declaration = site.after.lines().skip(1).take(8).find(|it| it.starts_with(is_word));
        if declaration.is_some_and(|line| sites(line, "object").next().is_some()) {
            blank_annotation(code, site, copy);
        }
    }
    // A sign or a `::` that starts a line belongs to that line.
    end_statements_before(code, copy, |line| {
        let operand = line.strip_prefix("::").unwrap_or(line.trim_start_matches(['-', '+']));
        operand.len() < line.len() && operand.starts_with(is_word)
    });
    // After `val a = this`, a lambda on the next line is no argument of `this`.
    for site in sites(code, "{").filter(|site| site.starts_line && site.before.ends_with(is_word)) {
        let line = site.near_before().rsplit('\n').next().unwrap_or_default().trim_start();
        let value = line.split_once(" = ").map_or(" ", |(_, value)| value);
        if is_among("val var", first_word(line)) && matches!(value, "this" | "it") {
            copy[site.before.len()] = b';';
        }
    }
    // After a variable, any `get` or `set` reads as its accessor.
    for word in ["get", "set"] {
        for site in sites(code, word).filter(|site| !site.before.ends_with('@')) {
            if !is_accessor(code, site, word) {
                site.overwrite(copy, "x");
            }
        }
    }
}

fn is_accessor(code: &str, site: Site<'_>, word: &str) -> bool {
    if site.before.ends_with('.') || last_word(site.before) == "fun" {
        return false;
    }
    let Some(end) = site.after.starts_with('(').then(|| group_end(code, site.at)).flatten() else {
        let has_modifier = is_among(MODIFIERS, last_word(site.before)) && !site.starts_line;
        let is_annotated = site.line_before().trim_start().starts_with('@');
        let is_alone = site.starts_line && !site.after.starts_with(['}', '.', '?']);
        return (has_modifier || is_annotated || is_alone)
            && (site.ends_line || site.after.starts_with([';', '}']));
    };
    let inside = code[site.at + word.len()..end - 1].trim_start()[1..].trim();
    let is_parameter = inside.contains(':') || inside.chars().all(is_word);
    let fits = if word == "get" { inside.is_empty() } else { is_parameter };
    fits && code[end..].trim_start().starts_with(['{', '=', ':'])
}

/// An annotation says nothing about the flow of values, and the grammar takes many for expressions.
fn annotations(code: &str, copy: &mut [u8]) {
    let is_label = |site: &Site<'_>| code[..site.at].ends_with(is_word);
    for site in sites(code, "@").filter(|site| !is_label(site)) {
        blank_annotation(code, site, copy);
    }
}

fn blank_annotation(code: &str, site: Site<'_>, copy: &mut [u8]) {
    let name = code[site.at + 1..].split(|it| !is_word(it) && it != '.' && it != ':').next();
    let mut end = site.at + 1 + name.map_or(0, str::len);
    for opener in ['[', '<', '('] {
        end =
            code[end..].starts_with(opener).then(|| group_end(code, end)).flatten().unwrap_or(end);
    }
    blank(copy, site.at..end);
}

/// An import after the first statement of a script.
fn late_imports(code: &str, copy: &mut [u8]) {
    for site in sites(code, "import").filter(|site| site.starts_line && site.before.ends_with('}'))
    {
        let imports = code[site.at..].split_inclusive('\n');
        let length: usize = imports.take_while(|it| it.starts_with("import ")).map(str::len).sum();
        blank(copy, site.at..site.at + length);
    }
}

/// A keyword's word as the name of a variable: `!final`, `inline = true`, `by.write(..)`.
fn soft_keywords(code: &str, copy: &mut [u8]) {
    for word in MODIFIERS.split(' ') {
        for site in sites(code, word) {
            let next = first_word(site.after);
            let is_declared = is_among(MODIFIERS, next) || is_among(DECLARATIONS, next);
            let takes_name = is_among("crossinline noinline out reified vararg", word)
                && (site.after.starts_with('(') && code[site.at + word.len()..].starts_with(' ')
                    || !next.is_empty() && !is_among("and as else in is or to", next))
                && !site.ends_line;
            let is_modifier = is_declared || takes_name || site.after.starts_with('@');
            let is_operand = site.before.ends_with(['.', '!', '=', '$']) && !site.starts_line;
            if !is_modifier || is_operand {
                site.overwrite(copy, "x");
            }
        }
    }
    let others = "by catch constructor context delegate dynamic field file finally import init param \
        property receiver suspend where";
    for word in others.split(' ') {
        for site in sites(code, word).filter(|site| !site.before.ends_with('@')) {
            let takes_brackets = is_among("by catch constructor context suspend", word);
            let is_used = site.after.starts_with(|next| ".=),?[]&|+-*/%:}".contains(next))
                || site.after.starts_with('(') && !takes_brackets
                || is_among("and as in is or to", first_word(site.after))
                || code[..site.at].ends_with(['!', '.', '$']);
            if is_used || word == "dynamic" {
                site.overwrite(copy, "x");
            }
        }
    }
    // `in1` reads as `in 1`, and `set1` as a setter.
    for (at, word) in ["in", "is", "get", "set"].into_iter().flat_map(|it| code.match_indices(it)) {
        if code[at + word.len()..].starts_with(|next: char| next == '_' || next.is_ascii_digit()) {
            copy[at] = b'x';
        }
    }
}

/// Only the parameters of `class A<T> @Inject internal constructor(..)` are left after its name.
fn primary_constructors(code: &str, copy: &mut [u8]) {
    for site in sites(code, "class").filter(|site| !site.before.ends_with("::")) {
        let mut start = code.len() - site.after.len() + first_word(site.after).len();
        if code[start..].trim_start().starts_with('<') {
            start = group_end(code, start).unwrap_or(start);
        }
        let mut rest = code[start..].trim_start();
        while rest.starts_with('@') || is_among(MODIFIERS, first_word(rest)) {
            rest = rest[1..].trim_start_matches(|it| is_word(it) || it == '.');
            if rest.starts_with('(') {
                rest = &rest[group_end(rest, 0).unwrap_or(1)..];
            }
            rest = rest.trim_start();
        }
        if first_word(rest) == "constructor" {
            copy[start..code.len() - rest.len() + "constructor".len()].fill(b' ');
        }
    }
}

/// `class A { fun f() = 1 }`: the grammar wants a line break before the closing brace.
fn bodies_on_one_line(code: &str, copy: &mut [u8]) {
    let mut start = 0;
    for line in code.split_inclusive('\n') {
        let words = ["class", "object", "interface", "constructor", "override"];
        if words.iter().any(|word| sites(line, word).next().is_some()) {
            line.match_indices(" }").for_each(|(at, _)| copy[start + at] = b'\n');
        }
        start += line.len();
    }
}

/// `is Cat if cat.purrs ->` becomes two conditions. The translation finds the `if` between them.
fn when_guards(code: &str, copy: &mut [u8]) {
    for site in sites(code, "if").filter(|site| !site.starts_line) {
        let head = site.line_before().trim();
        let follows_condition = head.ends_with(is_word) || head.ends_with(['>', '?', ')', '"']);
        let is_expression = is_among("else return throw", last_word(head)) || head.contains("->");
        let is_statement = head.contains(['{', '=']) || is_among("if for while", first_word(head));
        if follows_condition && !is_expression && !is_statement {
            site.overwrite(copy, ", ");
        } else if head == "else" && !site.after.starts_with('(') {
            // The grammar allows no second condition after the keyword.
            copy[site.before.len() - 1] = b'x';
            site.overwrite(copy, ", ");
        }
    }
}

/// `context(logger: Logger) fun ..`, and the type `context(Logger) () -> Unit`.
fn context_parameters(code: &str, copy: &mut [u8]) {
    for site in sites(code, "context(").filter(|site| !site.before.ends_with('.')) {
        let Some(end) = group_end(code, site.at) else { continue };
        let mut words = code[site.at..end].split(|letter| !is_word(letter));
        let has_types = words.any(|word| word.starts_with(char::is_uppercase));
        let next = code[end..].trim_start();
        if has_types && (next.starts_with(is_word) || next.starts_with(['(', '@'])) {
            blank(copy, site.at..end);
        }
    }
}

/// `val all: List<T>` with `field = ..` on the next line becomes `val all: List<T> = ..`.
fn backing_fields(code: &str, copy: &mut [u8]) {
    for site in sites(code, "field").filter(|site| site.starts_line) {
        let property = site.near_before().rsplit('\n').next().unwrap_or_default();
        let lacks_value = sites(property, "val").next().is_some() && !property.contains('=');
        let value = site.line_after().find('=').filter(|_| site.after.starts_with(['=', ':']));
        if let Some(value) = value.filter(|_| lacks_value) {
            copy[site.before.len()..code.len() - site.after.len() + value].fill(b' ');
        }
    }
}

/// `suspend` on a local function or in a type, and as a name in `suspend { .. }` or `suspend(a)`.
fn suspending(code: &str, copy: &mut [u8]) {
    for site in sites(code, "suspend") {
        let is_type = || {
            let after = group_end(code, site.at).map_or("", |end| code[end..].trim_start());
            site.before.ends_with(':') || after.starts_with("->") || after.starts_with('.')
        };
        if site.after.starts_with(is_word) || site.after.starts_with('(') && is_type() {
            site.overwrite(copy, "       ");
        } else if site.after.starts_with(['{', '(']) {
            site.overwrite(copy, "x");
        }
    }
}

/// The `?` of `String?::plus`, the last comma of `<A, B,>` or `[a, b,]`, an annotation's `= []`
/// and the first brackets of `{ (f)(x) }`.
fn needless_punctuation(code: &str, copy: &mut [u8]) {
    let commas = sites(code, ",").filter(|site| site.after.starts_with(['>', ']']));
    sites(code, "?::").chain(commas).for_each(|site| site.overwrite(copy, " "));
    sites(code, "= []").for_each(|site| site.overwrite(copy, "= xx"));
    for site in sites(code, "(").filter(|site| site.before.ends_with('{')) {
        let name = first_word(site.after);
        if !name.is_empty()
            && code[site.at + 1..].strip_prefix(name).is_some_and(|it| it.starts_with(")("))
        {
            copy[site.at] = b' ';
            copy[site.at + 1 + name.len()] = b' ';
        }
    }
}
