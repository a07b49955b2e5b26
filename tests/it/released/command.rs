//! Runs the command on a project whose `purelens.toml` uses every key of version 1.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::Folder;

const INTERFACE: &str = include_str!("../../released/interface.txt");
const CONFIG: &str = include_str!("../../released/version-1.toml");
const LIBRARY: &str = include_str!("../../released/shop.rs");
const MANIFEST: &str = "[package]\nname = \"shop\"\nversion = \"0.1.0\"\nedition = \"2024\"\n";

fn project(config: &str) -> Folder {
    Folder::new(&[("Cargo.toml", MANIFEST), ("purelens.toml", config), ("src/lib.rs", LIBRARY)])
}

#[test]
fn every_released_flag_and_field_is_still_there() {
    let project = project(CONFIG);
    let mut gone = Vec::new();
    let mut command = "";
    let mut shown = BTreeSet::new();
    for line in INTERFACE.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if line.starts_with(' ') {
            let missing = line.split_whitespace().filter(|&word| !shown.contains(word));
            gone.extend(missing.map(|word| format!("{command}: {word}")));
        } else {
            command = line;
            shown = interface_of(&project, command);
        }
    }
    assert!(gone.is_empty(), "{gone:#?}");
}

/// The flags that a command's help lists, or else the fields of its JSON and its exit status.
fn interface_of(project: &Folder, command: &str) -> BTreeSet<String> {
    let mut arguments: Vec<_> = command.split(' ').collect();
    if command.ends_with("--help") {
        let help = project.run(&arguments).stdout;
        // A flag opens its line, or follows its short form there.
        let opening = help.lines().flat_map(|line| line.split_whitespace().take(2));
        return opening
            .map(|word| word.split(['[', '=', '.']).next().unwrap().to_owned())
            .collect();
    }
    arguments.extend(["--format", "json"]);
    let run = project.run(&arguments);
    let mut shown = BTreeSet::from([format!("exit={}", run.code)]);
    add_fields(&serde_json::from_str(&run.stdout).unwrap_or_default(), "", &mut shown);
    shown
}

fn add_fields(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    match value {
        Value::Object(members) => {
            for (key, member) in members {
                let key = if key.parse::<u32>().is_ok() { "N" } else { key };
                add_fields(member, &format!("{path}.{key}"), fields);
            }
        }
        Value::Array(items) => items.iter().for_each(|item| add_fields(item, path, fields)),
        _ => drop(fields.insert(path.to_owned())),
    }
}

#[test]
fn every_key_of_version_1_keeps_its_meaning() {
    let findings = |config: &str| -> BTreeSet<String> {
        let project = project(config);
        project.write("src/generated/mod.rs", "pub fn made() -> u8 { let zero = 0; 1 / zero }");
        let added = "pub mod generated;
            // purelens: pure
            pub fn doubtful() -> u32 { mystery() }";
        let library = LIBRARY.replacen(
            "    pub fn rough",
            "    pub fn guess() -> u32 { mystery() }\npub fn rough",
            1,
        );
        project.write("src/lib.rs", library + added);
        let report = project.json(&["check"]);
        let describe = |finding: &Value| {
            ["rule", "severity", "function"].map(|key| finding[key].as_str().unwrap()).join(" ")
        };
        report["findings"].as_array().unwrap().iter().map(describe).collect()
    };
    let released = findings(CONFIG);
    let broken = released.iter().filter_map(|it| it.strip_prefix("purity-contract error "));
    assert_eq!(Vec::from_iter(broken), ["shop::doubtful", "shop::fee"]);

    // Each of these edits undoes one key, and so makes one finding come or go.
    let edits = [
        ("\"src/generated\", ", "", "division-by-zero error shop::generated::made"),
        ("calls = false", "calls = true", "purity-contract error shop::doubtful"),
        ("division-by-zero = \"error\"", "", "division-by-zero error shop::share"),
        ("redundant-computation = \"note\"", "", "redundant-computation note shop::pricing::total"),
        ("except = \"shop::pricing::rough\"", "", "purity-contract error shop::pricing::rough"),
        ("allow = [\"time\"]", "", "purity-contract error shop::pricing::total"),
        ("allow_unknown_calls = true", "", "purity-contract error shop::pricing::guess"),
        ("[\"io\"]", "[\"writes_argument\"]", "purity-contract error shop::advance"),
        ("\"shop::trusted\" = \"pure\"", "", "purity-contract error shop::pricing::total"),
        (
            "stamp\" = [\"time\"]",
            "stamp\" = [\"env\"]",
            "purity-contract error shop::pricing::total",
        ),
    ];
    for (old, new, finding) in edits {
        let edited = findings(&CONFIG.replace(old, new));
        assert_ne!(edited.contains(finding), released.contains(finding), "`{old}`: {edited:#?}");
    }
}
