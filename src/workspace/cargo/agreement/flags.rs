//! The `cfg` flags that rustc really gets, told by code that fails to compile under each.

use super::Project;
use crate::base::Db;
use crate::workspace::cargo::platform::parse_flag;

const PROBES: [&str; 7] = [
    "a",
    "b",
    "c",
    "key=\"some value\"",
    "debug_assertions",
    "panic=\"abort\"",
    "target_feature=\"crt-static\"",
];

/// `manifest` is the end of the package's manifest, and may start further files.
#[track_caller]
fn assert_same_flags(manifest: &str, variables: &[(&str, &str)]) {
    let mut project = Project::new(&format!("//- .: app 0.1.0\n{manifest}"));
    for (name, value) in variables {
        project = project.with_variable(name, value);
    }
    let probes = PROBES.iter().enumerate();
    let code =
        probes.map(|(at, flag)| format!("#[cfg({flag})] compile_error!(\"probe {at};\");\n"));
    project.write_file("src/lib.rs", &(code.collect::<String>() + "compile_error!(\"reached\");"));
    let errors = String::from_utf8(project.check(&["--message-format=short"]).stderr).unwrap();
    assert!(errors.contains("reached"), "{errors}");
    let is_reported = |at: &usize| errors.contains(&format!("probe {at};"));
    let expected: Vec<&str> = (0..PROBES.len()).filter(is_reported).map(|at| PROBES[at]).collect();

    let db = project.load();
    let cfg = db.project().members(&db)[0].cfg(&db);
    let ours: Vec<&str> = PROBES.into_iter().filter(|it| cfg.contains(&parse_flag(it))).collect();
    assert_eq!(ours, expected, "{manifest}{variables:?}");
}

const NEAR: &str = "//- .cargo/config.toml\n";
const FAR: &str = "//- ../.cargo/config.toml\n";
const HOME: &str = "//- ../home/config.toml\n";

#[test]
fn files_are_merged_and_included() {
    for files in [
        format!("{NEAR}build.rustflags = ['--cfg=a']\n{HOME}build.rustflags = ['--cfg', 'b']"),
        format!("{NEAR}build.rustflags = '--cfg a'\n{FAR}build.rustflags = '--cfg b'"),
        format!(
            "{NEAR}build.rustflags = '--cfg a'\n//- .cargo/config\nbuild.rustflags = '--cfg b'"
        ),
        format!(
            "{NEAR}include = ['more/b.toml', {{ path = 'none.toml', optional = true }}]\n\
             build.rustflags = ['--cfg=a']\n//- .cargo/more/b.toml\nbuild.rustflags = ['--cfg=b']"
        ),
        format!(
            "{NEAR}build.rustflags = ['--cfg=c']\ntarget.'cfg(all())'.rustflags = ['--cfg=a']\n\
             target.'cfg(any())'.rustflags = ['--cfg=b']"
        ),
        format!("{NEAR}build.rustflags = ['--cfg=a']\ntarget.'cfg(a)'.rustflags = ['--cfg=b']"),
    ] {
        assert_same_flags(&files, &[]);
    }
}

#[test]
fn variables_add_to_files_or_replace_them() {
    let list = format!("{NEAR}build.rustflags = ['--cfg=a']");
    let of_host = format!("CARGO_TARGET_{}_RUSTFLAGS", env!("HOST_TRIPLE"));
    let of_host = of_host.to_uppercase().replace('-', "_");
    assert_same_flags(&list, &[("RUSTFLAGS", "--cfg b")]);
    assert_same_flags(&list, &[("RUSTFLAGS", "")]);
    assert_same_flags(&list, &[("CARGO_BUILD_RUSTFLAGS", "--cfg b")]);
    assert_same_flags(&list, &[(&of_host, "--cfg c")]);
    assert_same_flags(
        &format!("{NEAR}build.rustflags = '--cfg a'"),
        &[("CARGO_BUILD_RUSTFLAGS", "--cfg b")],
    );
    assert_same_flags(
        &list,
        &[("RUSTFLAGS", "--cfg b"), ("CARGO_ENCODED_RUSTFLAGS", "--cfg\x1fkey=\"some value\"")],
    );
}

#[test]
fn profiles_and_code_generation_options() {
    let strict = "profile.dev = { debug-assertions = false, panic = 'abort' }\n";
    assert_same_flags(strict, &[]);
    assert_same_flags(&format!("{strict}{NEAR}profile.dev.debug-assertions = true"), &[]);
    assert_same_flags(strict, &[("CARGO_PROFILE_DEV_PANIC", "unwind")]);
    assert_same_flags(strict, &[("RUSTFLAGS", "-Cdebug-assertions -C panic=unwind")]);
    assert_same_flags("profile.dev.opt-level = 3", &[("RUSTFLAGS", "-O")]);
    assert_same_flags("", &[("RUSTFLAGS", "-C opt-level=2 -Ctarget-feature=+crt-static")]);
    assert_same_flags(
        "lib.proc-macro = true\nprofile.dev = { panic = 'abort', build-override.debug-assertions = false }",
        &[("RUSTFLAGS", "--cfg a")],
    );
    assert_same_flags(
        &format!("lib.proc-macro = true\n{NEAR}build.target = 'host-tuple'"),
        &[("RUSTFLAGS", "--cfg a")],
    );
}
