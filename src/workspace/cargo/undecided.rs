//! Which `cfg` flags a build script may set, judged from its text because it has not been run.

use super::platform::parse_flag;
use crate::base::{Symbol, UndecidedFlags};

const INSTRUCTION: &str = "rustc-cfg";

/// `has_helpers` tells that the script has dependencies, which can print instructions for it.
/// `read` gives the text of a file by its path from the script's folder, or an empty one.
pub(super) fn flags_of(
    script: &str,
    has_helpers: bool,
    read: impl Fn(&str) -> String,
) -> UndecidedFlags {
    let mut flags = UndecidedFlags { any_custom: has_helpers, ..UndecidedFlags::default() };
    add_flags(script, &mut flags);
    for line in code_lines(script).filter(|line| brings_in_code(line)) {
        // A `#[path]` may put a module anywhere.
        let paths = if script.contains("path =") { Vec::new() } else { files_named_by(line) };
        let text: String = paths.iter().map(|path| read(path)).collect();
        add_flags(&text, &mut flags);
        flags.any_custom |= code_lines(&text).any(brings_in_code);
    }
    flags
}

fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.starts_with("//"))
}

/// Adds those of one file. If that could not be read, it may set any.
fn add_flags(text: &str, flags: &mut UndecidedFlags) {
    flags.any_custom |= text.is_empty();
    for rest in code_lines(text).flat_map(|line| line.split(INSTRUCTION).skip(1)) {
        if let Some(flag) = spelled_flag(rest) {
            flags.named.push(parse_flag(&flag));
        } else if let Some(prefix) = spelled_prefix(rest) {
            flags.prefixes.push(Symbol::new(prefix));
        } else {
            flags.any_custom = true;
            // Even a flag of the compiler's or a feature may be the one, with any value.
            let key = rest.strip_prefix('=').and_then(|rest| rest.split_once('='));
            let key = key.map(|(key, _)| key).filter(|key| key.chars().all(is_in_name));
            flags.keys.extend(key.map(|key| parse_flag(key).0));
        }
    }
}

/// Where the code lies that a line such as `mod probe;` or `include!("probe.rs");` brings in.
fn files_named_by(line: &str) -> Vec<String> {
    let between = |start: &str, end: &str| line.strip_prefix(start)?.strip_suffix(end);
    if let Some(path) = between("include!(\"", "\");") {
        return vec![path.to_owned()];
    }
    let module = between("mod ", ";").filter(|name| name.chars().all(is_in_name));
    module.map_or_else(Vec::new, |name| vec![format!("{name}.rs"), format!("{name}/mod.rs")])
}

/// The start of a name whose rest a format string fills in, as in `has_{}`.
fn spelled_prefix(rest: &str) -> Option<&str> {
    let (prefix, _) = rest.strip_prefix('=')?.split_once('{')?;
    (!prefix.is_empty() && prefix.chars().all(is_in_name)).then_some(prefix)
}

/// The flag at the start of `rest`, if it is written out to the end of its string or line.
fn spelled_flag(rest: &str) -> Option<String> {
    let rest = rest.strip_prefix('=')?;
    let (name, rest) = rest.split_at(rest.find(|letter| !is_in_name(letter))?);
    let (value, rest) = match rest.strip_prefix('=') {
        Some(rest) => {
            let (value, rest) = rest.trim_start_matches('\\').strip_prefix('"')?.split_once('"')?;
            (format!("={}", value.trim_end_matches('\\')), rest)
        }
        None => (String::new(), rest),
    };
    // After `",` more of the name may follow, as in `concat!`.
    let is_complete = rest.starts_with("\\n") || rest.starts_with('"') && !rest.starts_with("\",");
    (is_complete && !name.is_empty() && !value.contains('{')).then(|| format!("{name}{value}"))
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn brings_in_code(line: &str) -> bool {
    line.split_whitespace().any(|word| word == "mod") && line.contains(';')
        || line.contains("include!")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn undecided(script: &str) -> String {
        let read = |path: &str| match path {
            "speed.rs" => r#"println!("cargo:rustc-cfg=fast");"#.to_owned(),
            "outer/mod.rs" => "mod inner;".to_owned(),
            _ => String::new(),
        };
        let flags = flags_of(script, false, read);
        let probes = ["fast", "other", "unix", "feature=\"simd\"", "feature=\"std\""];
        let open = probes.into_iter().filter(|probe| flags.contains(parse_flag(probe)));
        open.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_script_that_spells_out_its_flags_leaves_only_those_open() {
        assert_eq!(undecided("fn main() {}"), "");
        assert_eq!(undecided("// println!(\"cargo:rustc-cfg=fast\");\nfn main() {}"), "");
        assert_eq!(undecided(r#"println!("cargo::rustc-cfg=fast");"#), "fast");
        assert_eq!(undecided(r#"println!("cargo:rustc-cfg=fa{}", it);"#), "fast");
        assert_eq!(undecided("mod speed;"), "fast");
        assert_eq!(undecided(r#"include!("speed.rs");"#), "fast");
        assert_eq!(undecided(r#"print!("cargo:rustc-cfg=unix\n");"#), "unix");
        assert_eq!(
            undecided(r#"println!("cargo:rustc-cfg=feature=\"simd\"");"#),
            "feature=\"simd\""
        );
    }

    #[test]
    fn a_script_that_computes_its_flags_leaves_every_custom_one_open() {
        assert_eq!(undecided(r#"println!("cargo:rustc-cfg={name}");"#), "fast other");
        assert_eq!(undecided("mod outer;"), "fast other");
        assert_eq!(undecided("#[path = \"a.rs\"]\nmod speed;"), "fast other");
        assert_eq!(undecided(r#"concat!("cargo:rustc-cfg=has_", $it)"#), "fast other");
        assert_eq!(undecided("mod probe;\nfn main() { probe::run() }"), "fast other");
        assert_eq!(
            undecided(r#"println!("cargo:rustc-cfg=feature=\"{name}\"");"#),
            "fast other feature=\"simd\" feature=\"std\""
        );
    }
}
