//! Saying where and why a file is not valid TOML.

/// The line of the error and its cause.
pub(crate) fn describe(text: &str, error: &toml::de::Error) -> (u32, String) {
    let offset = error.span().map_or(0, |span| span.start).min(text.len().saturating_sub(1));
    let index = text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    // What a web page or a word processor puts in looks right, so the parser's own words would mislead.
    let line = text.lines().nth(index).unwrap_or_default();
    let cause = match line.chars().take_while(|&letter| letter != '#').find_map(lookalike) {
        Some(what) => format!("{} (the line holds {what})", error.message().trim()),
        None => error.message().trim().to_owned(),
    };
    (index as u32 + 1, cause)
}

fn lookalike(letter: char) -> Option<String> {
    let what = match letter {
        '\u{2018}' | '\u{2019}' | '\u{201c}'..='\u{201e}' => "a curly quote",
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "an invisible character",
        _ if letter.is_whitespace() && !letter.is_ascii() => "an unusual space",
        _ => return None,
    };
    Some(format!("{what}, U+{:04X}", u32::from(letter)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_character_that_only_looks_right_is_named() {
        let fault = |text: &str| super::describe(text, &text.parse::<toml::Table>().unwrap_err());
        for (text, ending) in [
            ("a = 1\nb =\u{a0}2\n", "(the line holds an unusual space, U+00A0)"),
            ("a = 1\nb = \u{201c}c\u{201d}\n", "(the line holds a curly quote, U+201C)"),
            ("a = 1\nb # \u{a0}\n", "expected `=`"),
        ] {
            let (line, cause) = fault(text);
            assert!(line == 2 && cause.ends_with(ending), "{line}: {cause}");
        }
    }
}
