//! Valid Swift that the grammar refuses or misreads. Each function sees the code without comments
//! and the text of strings.

use crate::lang::tree::repair::{
    Repair, Site, blank, end_statements_before, first_word, group_end, is_among, is_word,
    last_word, sites,
};

pub(super) const ALL: &[Repair] = &[
    attributes,
    modifiers,
    requirements,
    effects_in_headers,
    conditional_parts,
    cases,
    names,
    punctuation,
];

const TYPE_KEYWORDS: &str = "actor class enum extension protocol struct";

/// What the grammar misreads without an error, or refuses in most files.
pub(super) fn misread(code: &str, copy: &mut [u8]) {
    // A line that starts with a bracket starts a statement, and is no call of the line before.
    end_statements_before(code, copy, |line| line.starts_with(['(', '[']));
    // `*` counts as an emoji, so `a*b` reads as one name. Any operator of its level will do.
    for (at, _) in code.match_indices('*') {
        if code[..at].ends_with(is_word) || code[at + 1..].starts_with(is_word) {
            copy[at] = b'%';
        }
    }
    // A name can stand wherever `()` is a value, a pattern or a type.
    for site in sites(code, "()").filter(|site| is_empty_tuple(*site)) {
        site.overwrite(copy, "xx");
    }
    // Any arm may be the one compiled, so the condition does not matter.
    for word in ["#if", "#elseif"] {
        for site in sites(code, word).filter(|site| site.starts_line) {
            let start = code.len() - site.after.len();
            if !site.ends_line && !site.after.is_empty() {
                blank(copy, start..start + site.line_after().len());
                copy[start] = b'x';
            }
        }
    }
}

fn is_empty_tuple(site: Site<'_>) -> bool {
    let follows_keyword = is_among("await case in return try yield", last_word(site.before));
    let is_operand = site.before.ends_with(['(', '[', '{', ':', ',', '=', ';'])
        || site.before.ends_with("??")
        || site.before.ends_with(" ?");
    let is_signature = site.after.starts_with("->")
        || is_among("async in throws", first_word(site.after)) && !site.ends_line;
    let is_member = site.before.trim_end_matches(is_word).ends_with('.');
    (site.starts_line || is_operand || follows_keyword && !is_member) && !is_signature
}

/// Only a wrapper of a variable says something about the flow of values.
fn attributes(code: &str, copy: &mut [u8]) {
    for site in sites(code, "@") {
        let name = first_word(site.after);
        let mut end = site.at + 1 + name.len();
        if code[end..].starts_with('(') {
            // In `@autoclosure() -> Int` the brackets are the type's.
            let is_type = |after: &usize| code[*after..].trim_start().starts_with("->");
            end = group_end(code, end).filter(|after| !is_type(after)).unwrap_or(end);
        }
        let is_variable = site.line_after().split(' ').any(|word| matches!(word, "let" | "var"));
        if !(is_variable && name.starts_with(char::is_uppercase)) {
            blank(copy, site.at..end);
        }
    }
}

/// Words that say nothing about the flow of values.
fn modifiers(code: &str, copy: &mut [u8]) {
    let words = "nonisolated(unsafe) nonisolated(nonsending) sending isolated unsafe borrowing \
        consuming consume nonmutating __consuming __owned __shared _const";
    for word in words.split(' ') {
        for site in sites(code, word).filter(|site| !site.before.ends_with('.')) {
            let is_operand = is_among("as else in is", first_word(site.after));
            let is_modifier =
                site.after.starts_with(is_word) || site.after.starts_with(['(', '@', '[']);
            let is_apart = word.ends_with(')') || code[site.at + word.len()..].starts_with(' ');
            if is_modifier && !is_operand && is_apart {
                blank(copy, site.at..site.at + word.len());
            }
        }
    }
    sites(code, "async let").for_each(|site| site.overwrite(copy, "     "));
    for word in ["#error", "#warning"] {
        for site in sites(code, word).filter(|site| site.starts_line) {
            blank(copy, site.at..group_end(code, site.at).unwrap_or(site.at));
        }
    }
}

/// The `where` of a declaration, and what an associated type conforms to.
fn requirements(code: &str, copy: &mut [u8]) {
    let is_generic =
        |site: &Site<'_>| site.after.starts_with(char::is_uppercase) && declares(*site);
    for site in sites(code, "where").filter(is_generic) {
        blank(copy, site.at..list_end(code, code.len() - site.after.len()));
    }
    for site in sites(code, "associatedtype") {
        let start = code.len() - site.after.len() + first_word(site.after).len();
        blank(copy, start..list_end(code, start));
    }
}

/// Whether the nearest keyword before `site`, outside brackets, starts a declaration.
fn declares(site: Site<'_>) -> bool {
    let declarations = "associatedtype func init subscript typealias";
    let mut depth = 0;
    for piece in site.near_before().split_inclusive(|letter| !is_word(letter)).rev() {
        depth += i32::from(piece.ends_with(')')) - i32::from(piece.ends_with('('));
        let word = first_word(piece);
        if depth == 0 && (is_among(declarations, word) || is_among(TYPE_KEYWORDS, word)) {
            return true;
        }
        if depth <= 0 && (is_among("case catch for", word) || piece.ends_with(['{', '}'])) {
            break;
        }
    }
    false
}

/// Where a list of requirements ends: at a brace, or with a line that nothing continues.
fn list_end(code: &str, start: usize) -> usize {
    let mut end = start;
    let mut depth = 0;
    for line in code[start..].split_inclusive('\n') {
        let listed = line.split(['{', '}']).next().unwrap_or(line);
        end += listed.len();
        depth += listed.matches('<').count() as isize;
        depth -= (listed.matches('>').count() - listed.matches("->").count()) as isize;
        let is_continued = depth > 0 || line.trim_end().ends_with([',', '=', ':', '&']);
        if listed.len() < line.len() || !is_continued {
            break;
        }
    }
    end
}

/// After `await` or `try` in `if let a = await b {`, the block reads as a closure.
fn effects_in_headers(code: &str, copy: &mut [u8]) {
    for word in ["await", "try"] {
        for site in sites(code, word).filter(|site| code[site.at + word.len()..].starts_with(' ')) {
            let head = site.line_before().trim_start().trim_start_matches("} else ");
            let is_header = is_among("for if let switch var while", first_word(head));
            let opens_block = site.line_after().trim_end().ends_with(['{', ',']);
            let is_loop = matches!(head.trim_end(), "for" | "for try");
            if is_header && opens_block && !is_loop {
                blank(copy, site.at..site.at + word.len());
            }
        }
    }
}

/// An `#if` around anything but statements. Without its directives, all its arms are read in a row.
/// Around statements that would be wrong, since one arm would overwrite what another stores.
fn conditional_parts(code: &str, copy: &mut [u8]) {
    // Whether each open bracket holds statements, and whether each open `#if` is left out.
    let (mut brackets, mut groups) = (Vec::new(), Vec::new());
    let (mut start, mut is_type) = (0, false);
    for line in code.split_inclusive('\n') {
        let end = start + line.len();
        let directive = line.trim_start().strip_prefix('#').map_or("", first_word);
        if directive == "if" {
            let next = code[end..].trim_start();
            let is_part =
                next.starts_with(['.', '@']) || is_among("case default", first_word(next));
            groups.push(is_part || brackets.last() != Some(&true));
        }
        let is_left_out = match directive {
            "if" | "elseif" | "else" => groups.last().copied(),
            "endif" => groups.pop(),
            _ => None,
        };
        if is_left_out == Some(true) {
            blank(copy, start..end);
        }
        for piece in line.split_inclusive(|letter| !is_word(letter)) {
            let word = first_word(piece);
            is_type = is_among(TYPE_KEYWORDS, word) || is_type && !is_among("func var", word);
            match piece.as_bytes().last() {
                Some(b'{') => brackets.push(!std::mem::take(&mut is_type)),
                Some(b'(' | b'[') => brackets.push(false),
                Some(b')' | b']' | b'}') => _ = brackets.pop(),
                _ => {}
            }
        }
        start = end;
    }
}

/// `case .done():`, `case named(_: Int)` and such a label in a type, and the ranges `case (a + 1)...b` and `case .min..<0`.
fn cases(code: &str, copy: &mut [u8]) {
    let is_in_case = |site: &Site<'_>| first_word(site.line_before().trim_start()) == "case";
    for site in sites(code, "():").filter(is_in_case).filter(|it| it.before.ends_with(is_word)) {
        site.overwrite(copy, "  ");
    }
    for site in sites(code, "_:").filter(|site| site.after.starts_with(char::is_uppercase)) {
        let is_type = sites(site.line_before(), "typealias").next().is_some();
        if (is_in_case(&site) || is_type) && site.before.ends_with(['(', ',']) {
            site.overwrite(copy, "  ");
        }
    }
    for site in sites(code, "case (") {
        if group_end(code, site.at).is_some_and(|end| code[end..].starts_with("..")) {
            site.overwrite(copy, "case~");
        }
    }
    for site in sites(code, "case .") {
        if site.after.trim_start_matches(is_word).starts_with("..") {
            site.overwrite(copy, "case x");
        }
    }
}

/// A keyword's word as a name, as in `prefix = a` or `store.case`, and a `$` inside a name.
fn names(code: &str, copy: &mut [u8]) {
    let words = "actor any async borrowing consuming convenience distributed dynamic each final \
        indirect infix lazy macro mutating open optional override package postfix prefix required \
        some unowned weak yield";
    for word in words.split_whitespace() {
        for site in sites(code, word) {
            let is_assigned = site.after.starts_with("= ") || site.after.starts_with("+= ");
            if is_assigned || code[site.at + word.len()..].starts_with(['.', '[']) {
                site.overwrite(copy, "x");
            }
        }
    }
    for site in sites(code, ".case").filter(|site| !site.before.ends_with('.')) {
        site.overwrite(copy, ".x");
    }
    // The grammar knows `fallthrough` only as the last word of a case.
    let is_inside = |site: &Site<'_>| site.after.starts_with(['#', '}']);
    let early = sites(code, "fallthrough").filter(is_inside);
    sites(code, "yield()").chain(early).for_each(|site| site.overwrite(copy, "x"));
    for (at, _) in code.match_indices('$').filter(|(at, _)| code[..*at].ends_with(is_word)) {
        copy[at] = b'x';
    }
}

fn punctuation(code: &str, copy: &mut [u8]) {
    // `first() ; second()`
    for site in sites(code, ";").filter(|site| !site.starts_line) {
        copy.swap(site.before.len(), site.at);
    }
    // In `func &<<(..)`, the last `<` reads as the start of type parameters.
    sites(code, "func &<<").for_each(|site| site.overwrite(copy, "func &>>"));
    // A second trailing closure that starts a line.
    for site in sites(code, "}").filter(|site| site.ends_line) {
        if site.after.trim_start_matches(is_word).starts_with(": {") {
            copy[site.at + 1..code.len() - site.after.len()].fill(b' ');
        }
    }
    // `((Int) -> Void).self`
    for site in sites(code, "(").filter(|site| site.after.starts_with(['(', '@'])) {
        let Some(end) = group_end(code, site.at) else { continue };
        if code[end..].starts_with(".self") && !site.before.ends_with(is_word) {
            copy[site.at..end].fill(b'X');
        }
    }
    // In the key path `\.[id: a]`, the subscript reads its arguments like any other.
    sites(code, "\\.[").for_each(|site| site.overwrite(copy, "xx"));
    // A prefix operator of the program's own: `/Action.view`.
    for site in sites(code, "/").filter(|site| site.before.ends_with(['(', ':', ',', '='])) {
        if site.after.starts_with(char::is_uppercase) {
            site.overwrite(copy, "~");
        }
    }
}
