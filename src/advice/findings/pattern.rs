//! Patterns over qualified names, such as `shop::pricing::*`.

use std::collections::BTreeSet;

/// A qualified name or its last segments, in which `*` stands for any text, `::` included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern(pub(crate) String);

impl Pattern {
    /// `Cart::*` also matches the methods of `<Cart as Display>`, and `crate::` stands for any
    /// crate's name.
    pub(crate) fn matches(&self, name: &str) -> bool {
        self.matches_spelling(name) || name.contains('<') && self.matches_spelling(&by_type(name))
    }

    /// The first segment, which may be a crate's name.
    pub(crate) fn head(&self) -> &str {
        self.0.split("::").next().unwrap_or_default()
    }

    /// What to tell the user, if none of `names` matches.
    pub(crate) fn explain_no_match(&self, names: &[&str]) -> String {
        let Pattern(text) = self;
        let inside = Pattern(format!("{text}::*"));
        let prefixes = |name: &str| {
            let groups = name.match_indices("::").map(|(at, _)| format!("{}::*", &name[..at]));
            if text.ends_with('*') { groups.collect() } else { vec![name.to_owned()] }
        };
        let candidates: BTreeSet<String> = names.iter().copied().flat_map(prefixes).collect();
        let nearest = candidates
            .into_iter()
            .map(|name| (strsim::damerau_levenshtein(text, &name), name))
            .min();
        let nearest =
            nearest.filter(|(distance, _)| *distance <= text.len() / 4).map(|(_, name)| name);
        match names.iter().any(|name| inside.matches(name)).then_some(inside.0).or(nearest) {
            Some(better) => format!("`{text}` matches no function; did you mean `{better}`?"),
            None => format!(
                "`{text}` matches no Rust function; `purelens purity` lists their names, and \
                 some need a Cargo feature"
            ),
        }
    }

    fn matches_spelling(&self, name: &str) -> bool {
        let mut ends = name.match_indices("::").map(|(at, _)| &name[at + 2..]);
        match self.0.strip_prefix("crate::") {
            Some(pattern) => ends.next().is_some_and(|in_crate| fits(pattern, in_crate)),
            None => fits(&self.0, name) || ends.any(|end| fits(&self.0, end)),
        }
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    between
        .and_then(|text| {
            middle.split('*').try_fold(text, |text, part| Some(text.split_once(part)?.1))
        })
        .is_some()
}

/// `shop::<Cart<T> as Display>::fmt` becomes `shop::Cart::fmt`.
fn by_type(name: &str) -> String {
    let (Some(open), Some(close)) = (name.find('<'), name.rfind('>')) else {
        return name.to_owned();
    };
    let before = &name[..open];
    let inside = &name[open + 1..];
    let after = &name[close + 1..];
    if !before.ends_with("::") {
        return format!("{before}{after}");
    }
    let ty =
        inside.split(" as ").next().unwrap_or(inside).split(['<', '>']).next().unwrap_or(inside);
    format!("{before}{}{after}", ty.rsplit([':', ' ', '&']).next().unwrap_or(ty))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_whole_segments() {
        for (pattern, name, expected) in [
            ("shop::pricing::*", "shop::pricing::tax::Rate::apply", true),
            ("shop::pricing::*", "shop::pricing_old::tax", false),
            ("shop::pricing", "shop::pricing::tax", false),
            ("pricing::*", "shop::pricing::tax", true),
            ("icing::*", "shop::pricing::tax", false),
            ("crate::tax", "shop::tax", true),
            ("crate::tax", "shop::pricing::tax", false),
            ("shop::*::parse_*", "shop::io::csv::parse_row", true),
            ("tax*tax", "shop::tax", false),
            ("Cart::*", "shop::<&'a Cart<T> as IntoIterator>::into_iter", true),
            ("Cart::total", "shop::Cart<T>::total", true),
            ("<* as Display>::fmt", "shop::<Cart as Display>::fmt", true),
        ] {
            assert_eq!(Pattern(pattern.into()).matches(name), expected, "{pattern} on {name}");
        }
    }
}
