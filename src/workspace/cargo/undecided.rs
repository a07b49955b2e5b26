//! Which `cfg` flags a build script may set, judged from its text because it has not been run.

use super::platform::parse_flag;
use crate::base::UndecidedFlags;

const INSTRUCTION: &str = "rustc-cfg";

/// `has_helpers` tells that the script has dependencies, which can print instructions for it.
pub(super) fn flags_of(script: &str, has_helpers: bool) -> UndecidedFlags {
    let lines = || script.lines().map(str::trim).filter(|line| !line.starts_with("//"));
    let any_custom = has_helpers || script.is_empty() || lines().any(brings_in_code);
    let mut flags = UndecidedFlags { any_custom, ..UndecidedFlags::default() };
    for rest in lines().flat_map(|line| line.split(INSTRUCTION).skip(1)) {
        match spelled_flag(rest) {
            Some(flag) => flags.named.push(parse_flag(&flag)),
            None => {
                flags.any_custom = true;
                // Even a flag of the compiler's or a feature may be the one, with any value.
                let key = rest.strip_prefix('=').and_then(|rest| rest.split_once('='));
                let key = key.map(|(key, _)| key).filter(|key| key.chars().all(is_in_name));
                flags.keys.extend(key.map(|key| parse_flag(key).0));
            }
        }
    }
    flags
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
        let flags = flags_of(script, false);
        let probes = ["fast", "other", "unix", "feature=\"simd\"", "feature=\"std\""];
        let open = probes.into_iter().filter(|probe| flags.contains(parse_flag(probe)));
        open.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_script_that_spells_out_its_flags_leaves_only_those_open() {
        assert_eq!(undecided("fn main() {}"), "");
        assert_eq!(undecided("// println!(\"cargo:rustc-cfg=fast\");\nfn main() {}"), "");
        assert_eq!(undecided(r#"println!("cargo::rustc-cfg=fast");"#), "fast");
        assert_eq!(undecided(r#"print!("cargo:rustc-cfg=unix\n");"#), "unix");
        assert_eq!(
            undecided(r#"println!("cargo:rustc-cfg=feature=\"simd\"");"#),
            "feature=\"simd\""
        );
    }

    #[test]
    fn a_script_that_computes_its_flags_leaves_every_custom_one_open() {
        assert_eq!(undecided(r#"println!("cargo:rustc-cfg={name}");"#), "fast other");
        assert_eq!(undecided(r#"println!("cargo:rustc-cfg=has_{}", it);"#), "fast other");
        assert_eq!(undecided(r#"concat!("cargo:rustc-cfg=has_", $it)"#), "fast other");
        assert_eq!(undecided("mod probe;\nfn main() { probe::run() }"), "fast other");
        assert_eq!(
            undecided(r#"println!("cargo:rustc-cfg=feature=\"{name}\"");"#),
            "fast other feature=\"simd\" feature=\"std\""
        );
    }
}
