use super::library::{EMBEDDED, ModelFile};
use super::subject::Subject;
use crate::base::{PackageId, Symbol};

fn model(functions: &str) -> ModelFile {
    let head = "[[library]]\npackages = { sdk = \">=1.2, <3\" }\n[library.functions]\n";
    ModelFile::parse(&format!("{head}{functions}"))
}

#[test]
fn the_embedded_models_have_no_mistakes_and_are_found_by_their_packages() {
    let mut described: Vec<(String, semver::VersionReq)> = Vec::new();
    for (name, text) in EMBEDDED {
        let file = ModelFile::parse(text);
        assert_eq!(file.mistakes, [], "{name}");
        for (package, range) in file.libraries.iter().flat_map(|library| &library.packages) {
            assert!(text.contains(&format!("{package} = ")), "{name}: {package}");
            let mut versions = (0..900).map(|at| semver::Version::new(at / 30, at % 30, 0));
            let others = || described.iter().filter(|(other, _)| other == package);
            let is_shared =
                |it| range.matches(&it) && others().any(|(_, other)| other.matches(&it));
            assert!(!versions.any(is_shared), "a version of {package} is described twice");
            described.push((package.clone(), range.clone()));
        }
    }
    assert!(described.iter().any(|(package, _)| package == "tokio"));
}

#[test]
fn the_most_specific_pattern_wins_in_any_order() {
    let mut lines = vec![
        r#""*" = "unknown""#,
        r#""fs::*" = "fs""#,
        r#""fs::{Options,Builder}::*" = "pure""#,
        r#""Options::open" = "fs blocks""#,
        r#""Read::*" = "other""#,
        r#""Socket::*" = "net""#,
        r#""<Socket as Read>::peek" = "reads(self)""#,
        r#""fmt" = "no_panic""#,
        r#""try_*" = "no_alloc""#,
    ];
    for _ in 0..2 {
        let file = model(&lines.join("\n"));
        for (path, expected) in [
            ("sdk::start", "unknown"),
            ("sdk::fs::private::copy", "fs"),
            ("sdk::refs::copy", "unknown"),
            ("sdk::fs::private::Builder::mode", "pure"),
            ("sdk::fs::Options::open", "fs blocks"),
            ("sdk::fs::Read::File::read", "other"),
            ("sdk::Read::Socket::read", "net"),
            ("sdk::Read::Socket::peek", "reads(self)"),
            ("sdk::Socket::peek", "net"),
            ("sdk::Debug::Socket::fmt", "no_panic"),
            ("sdk::Socket::try_send", "no_alloc"),
        ] {
            let mut around: Vec<Symbol> = path.split("::").map(Symbol::new).collect();
            let subject = Subject::new(around.pop().unwrap(), around);
            let rule = file.libraries[0].rule(&subject).unwrap();
            assert_eq!(rule.text, expected, "{path}");
        }
        lines.reverse();
    }
}

#[test]
fn a_model_describes_only_its_versions() {
    let file = model("");
    for (name, version, expected) in [
        ("sdk", "1.1.9", false),
        ("sdk", "2.7.0", true),
        ("sdk", "3.0.0", false),
        ("sd", "2.0.0", false),
    ] {
        let package = PackageId { name: Symbol::new(name), version: version.parse().unwrap() };
        assert_eq!(file.libraries[0].describes(&package), expected, "{name} {version}");
    }
}

#[test]
fn a_mistake_is_named_and_voids_its_library() {
    for (line, expected) in [
        (r#""a" = "nett""#, "unknown word `nett`; use one of reads_state, env,"),
        (r#""a" = "write(self)""#, "unknown word `write(..)`"),
        (r#""a" = "writes(self""#, "close the `(` after `writes`"),
        (r#""a" = """#, "this rule is empty"),
        (r#""a" = "source net""#, "`source` leaves everything to the analysis"),
        (r#""{a,{b}}" = "net""#, "in `{a,{b}}`, close each `{`"),
        (r#""a::::b" = "net""#, "`a::::b` is no pattern"),
        (r#""a" = 1"#, "this is no model file"),
    ] {
        let file = model(&format!("\"*\" = \"pure\"\n{line}"));
        assert!(file.libraries.is_empty(), "{line}");
        let [(5, message)] = &file.mistakes[..] else { panic!("{line}: {:?}", file.mistakes) };
        assert!(message.starts_with(expected), "{line}: {message}");
    }
}
