//! Features, on random workspaces. `PURELENS_LAYOUTS=1000` tries more of them.

use std::fmt::Write;

use fastrand::Rng;

use super::Project;

const PACKAGES: usize = 7;
/// The packages before this one are members, and the first is the root.
const MEMBERS: usize = 3;
const TABLES: [&str; 7] = [
    "dependencies",
    "dependencies",
    "dependencies",
    "build-dependencies",
    "dev-dependencies",
    "target.'cfg(any(unix, windows))'.dependencies",
    "target.'cfg(target_os = \"none\")'.dependencies",
];

fn folder(package: usize) -> String {
    match package {
        0 => "{top}/app".into(),
        1..MEMBERS => format!("{{top}}/app/p{package}"),
        _ => format!("{{top}}/p{package}"),
    }
}

/// A package that depends only on later ones.
fn package(rng: &mut Rng, index: usize) -> String {
    let edition = ["2018", "2021"][rng.usize(..2)];
    let mut text = format!("//- {}: p{index} 1.0.0 {edition}\n", folder(index));
    if index == 0 {
        text.push_str("workspace.members = ['p1', 'p2']\n");
    }
    if index > 0 && rng.u8(..5) == 0 {
        text.push_str("lib.proc-macro = true\n");
    }
    let mut switches = vec!["'c'".to_owned()];
    for other in index + 1..PACKAGES {
        let mut tables: Vec<&str> = (0..rng.usize(..3)).map(|_| TABLES[rng.usize(..7)]).collect();
        tables.dedup();
        for table in tables {
            let is_optional = table != "dev-dependencies" && rng.bool();
            let features = ["", "'a'", "'b'", "'c'"][rng.usize(..4)];
            let _ = writeln!(
                text,
                "{table}.p{other} = {{ path = '{}', optional = {is_optional}, \
                 default-features = {}, features = [{features}] }}",
                folder(other),
                rng.bool()
            );
            switches.push(format!("'p{other}/a'"));
            if is_optional {
                switches.extend([format!("'dep:p{other}'"), format!("'p{other}?/b'")]);
            }
        }
    }
    for feature in ["default", "a", "b"] {
        let chosen: Vec<&str> =
            switches.iter().filter(|_| rng.u8(..4) == 0).map(|it| &**it).collect();
        let _ = writeln!(text, "features.{feature} = [{}]", chosen.join(", "));
    }
    text + "features.c = []\n" + &format!("//- {}/build.rs\n", folder(index))
}

#[test]
fn random_workspaces_get_cargos_features() {
    let count = std::env::var("PURELENS_LAYOUTS").map_or(30, |count| count.parse().unwrap());
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let fixture: String = (0..PACKAGES).map(|index| package(rng, index)).collect();
        let mut project = Project::new(&fixture);
        let settings = &mut project.settings;
        settings.no_default_features = rng.u8(..3) == 0;
        settings.all_features = rng.u8(..8) == 0;
        settings
            .features
            .extend(["a", "p1/b"].into_iter().filter(|_| rng.bool()).map(String::from));
        settings.target = (rng.u8(..4) == 0).then(|| "thumbv6m-none-eabi".into());
        let expected = project.cargos_graph();
        let ours = project.our_graph();
        let differing: Vec<_> =
            ours.symmetric_difference(&expected).map(|it| (ours.contains(it), it)).collect();
        assert!(
            differing.is_empty(),
            "seed {seed}, ours marked true: {differing:#?}\n{:?}\n{fixture}",
            project.settings
        );
    }
}
