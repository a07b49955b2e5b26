//! What each kind of path stands for, on a real disk.

use std::fs;

use purelens::{Error, Host, Language, Level, Options};

use crate::support::{Folder, PACKAGE};

fn load(folder: &Folder, path: &str) -> Host {
    Host::load(folder.path(path), &Options::default()).unwrap()
}

/// Each function as `file name level`, with `?` if it is not certain.
fn verdicts(host: &Host) -> Vec<String> {
    let show = |it: purelens::Purity| {
        format!(
            "{} {} {}{}",
            it.function.file,
            it.function.name,
            it.level.name(),
            if it.certain { "" } else { "?" }
        )
    };
    host.snapshot().purity_report().unwrap().functions.into_iter().map(show).collect()
}

fn shop() -> Folder {
    Folder::new(&[
        ("Cargo.toml", PACKAGE),
        ("build.rs", "fn main() {}"),
        ("src/lib.rs", "mod cart;\npub fn log() { println!() }"),
        ("src/cart/mod.rs", "fn buy() { crate::log() }"),
        ("src/orphan.rs", "fn alone() {}"),
        ("tools/report.py", "def report(): pass"),
    ])
}

#[test]
fn a_package_reports_what_its_targets_reach() {
    let folder = shop();
    for path in [".", "Cargo.toml", "src/.."] {
        assert_eq!(
            verdicts(&load(&folder, path)),
            ["src/cart/mod.rs shop::cart::buy impure", "src/lib.rs shop::log impure"]
        );
    }
    assert!(load(&folder, ".").snapshot().files().unwrap().contains(&"tools/report.py".into()));
    assert!(!folder.path("Cargo.lock").exists() && !folder.path("target").exists());
}

#[test]
fn a_file_or_folder_inside_a_package_has_the_package_as_context() {
    let folder = shop();
    for path in ["src/cart", "src/cart/mod.rs"] {
        assert_eq!(verdicts(&load(&folder, path)), ["mod.rs shop::cart::buy impure"]);
    }
}

#[test]
fn a_file_that_no_target_reaches_is_loose_until_one_does() {
    let folder = shop();
    let mut host = load(&folder, "src/orphan.rs");
    assert_eq!(verdicts(&host), ["orphan.rs orphan::alone strictly_pure"]);
    host.set_text("lib.rs", "mod orphan;");
    assert_eq!(verdicts(&host), ["orphan.rs shop::orphan::alone strictly_pure"]);
    host.revert_file("lib.rs");
    assert_eq!(verdicts(&host), ["orphan.rs orphan::alone strictly_pure"]);
}

#[test]
fn a_plain_folder_skips_what_is_ignored_or_generated() {
    let folder = Folder::new(&[
        (".gitignore", "/scratch\n*.gen.py\n"),
        ("a.py", ""),
        ("a.gen.py", ""),
        ("scratch/b.py", ""),
        (".venv/c.py", ""),
        ("node_modules/d.js", ""),
        ("target/debug/e.py", ""),
        ("web/F.TS", ""),
        ("web/target/g.go", ""),
    ]);
    assert_eq!(
        load(&folder, ".").snapshot().files().unwrap(),
        ["a.py", "web/F.TS", "web/target/g.go"]
    );
    assert_eq!(load(&folder, "scratch").snapshot().files().unwrap(), ["b.py"]);
}

#[cfg(unix)]
#[test]
fn link_loops_pipes_and_huge_files_do_not_stop_the_rest() {
    let folder = Folder::new(&[("src/good.rs", "fn good() {}")]);
    std::os::unix::fs::symlink("..", folder.path("src/up")).unwrap();
    std::os::unix::fs::symlink("self.rs", folder.path("self.rs")).unwrap();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path("pipe.rs"))
            .status()
            .unwrap()
            .success()
    );
    fs::File::create(folder.path("huge.rs")).unwrap().set_len(65 << 20).unwrap();
    folder.write("binary.rs", [0, 159, 146, 150, 1, 2, 0, 0].repeat(50));

    let host = load(&folder, ".");
    assert_eq!(verdicts(&host), ["src/good.rs good::good strictly_pure"]);
    let diagnostics = host.snapshot().diagnostics().unwrap();
    assert_eq!(diagnostics.len(), 3, "{diagnostics:?}");
    for (found, cause) in diagnostics.iter().zip(["binary data", "64 MiB", "a pipe"]) {
        assert!(found.message.contains(cause), "{found:?}");
    }
}

#[cfg(unix)]
#[test]
fn an_edit_through_a_link_to_the_root_reaches_the_same_file() {
    let folder = Folder::new(&[("real/a.py", "")]);
    std::os::unix::fs::symlink("real", folder.path("link")).unwrap();
    let mut host = load(&folder, "link");
    host.set_text(folder.path("link/a.py"), "x = 1");
    assert_eq!(&*host.snapshot().text("a.py").unwrap(), "x = 1");
}

#[test]
fn unsaved_text_wins_over_the_disk_until_it_is_reverted() {
    let folder = Folder::new(&[("a.py", "saved")]);
    let mut host = load(&folder, ".");
    host.set_text("a.py", "unsaved");
    host.set_text("new.py", "");
    folder.write("a.py", "saved again");
    host.reload(["."]);
    assert_eq!(&*host.snapshot().text("a.py").unwrap(), "unsaved");
    assert_eq!(host.snapshot().files().unwrap(), ["a.py", "new.py"]);

    host.revert_file("new.py");
    host.remove_file("a.py");
    assert!(host.snapshot().files().unwrap().is_empty());
    host.revert_file("a.py");
    assert_eq!(&*host.snapshot().text("a.py").unwrap(), "saved again");
}

#[test]
fn a_reload_names_what_changed() {
    let folder = Folder::new(&[("a.py", ""), ("b.py", ""), ("c.py", "")]);
    let mut host = load(&folder, ".");
    let before = host.snapshot();
    assert!(host.reload([".", "notes.txt"]).is_empty());
    assert_eq!(host.reload(["a.py"]), ["a.py"]);
    assert!(!before.is_stale());

    folder.write("a.py", "x = 1");
    folder.write("d/d.py", "");
    fs::remove_file(folder.path("b.py")).unwrap();
    assert_eq!(host.reload(["."]), ["a.py", "b.py", "d/d.py"]);
    assert!(before.is_stale());
}

#[test]
fn features_and_tests_decide_what_is_read() {
    let manifest = format!("{PACKAGE}[features]\ndefault = ['loud']\nloud = []\nextra = []\n");
    let code = "fn f() { #[cfg(feature = \"loud\")] println!(); }\n#[cfg(feature = \"extra\")] fn g() {}\n#[cfg(test)] fn h() {}";
    let levels = |change: fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        let host =
            Host::from_files([("Cargo.toml", manifest.as_str()), ("src/lib.rs", code)], &options)?;
        Ok(host.snapshot().purity_report()?.functions.iter().map(|it| it.level).collect::<Vec<_>>())
    };
    assert_eq!(levels(|_| {}), Ok(vec![Level::Impure]));
    assert_eq!(levels(|it| it.no_default_features = true), Ok(vec![Level::StrictlyPure]));
    assert_eq!(levels(|it| it.all_features = true), Ok(vec![Level::Impure, Level::StrictlyPure]));
    assert_eq!(levels(|it| it.tests = true), Ok(vec![Level::Impure, Level::StrictlyPure]));
    assert!(matches!(
        levels(|it| it.features = vec!["lod".into()]),
        Err(Error::InvalidArgument(_))
    ));
}

#[test]
fn a_target_decides_what_is_read_and_an_unknown_one_is_an_error() {
    let read_for = |target: &str| {
        let mut options = Options::default();
        options.target = Some(target.into());
        let code = "#[cfg(windows)] fn windows() {}\n#[cfg(target_os = \"none\")] fn bare() {}";
        let functions = Host::from_files([("a.rs", code)], &options)?.snapshot().functions()?;
        Ok(functions.into_iter().map(|it| it.name).collect::<String>())
    };
    assert_eq!(read_for("x86_64-pc-windows-msvc"), Ok("a::windows".into()));
    assert_eq!(read_for("thumbv6m-none-eabi"), Ok("a::bare".into()));
    assert!(matches!(read_for("toaster"), Err(Error::InvalidArgument(_))));
}

#[cfg(feature = "cli")]
#[test]
fn a_build_script_runs_only_when_that_is_asked_for() {
    let script = r#"fn main() { println!("cargo::rustc-cfg=loud") }"#;
    let library = "pub fn f() { #[cfg(loud)] println!(); }";
    let folder =
        Folder::new(&[("Cargo.toml", PACKAGE), ("build.rs", script), ("src/lib.rs", library)]);
    let report = |arguments: &[&str]| {
        let mut command = folder.command(&[&["purity", "--format", "json"], arguments].concat());
        let output = command.env("CARGO_TARGET_DIR", folder.path("target")).output().unwrap();
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()
    };
    assert_eq!(report(&[])["functions"][0]["certain"], false);
    assert!(!folder.path("target").exists() && !folder.path("Cargo.lock").exists());

    // Code that does not compile still gets its script's output.
    folder.write("src/lib.rs", format!("{library}\nconst WRONG: u8 = \"text\";"));
    let built = report(&["--build"]);
    assert_eq!(built["functions"][0]["level"], "impure");
    assert_eq!(built["functions"][0]["certain"], true);
    let message = built["diagnostics"][0]["message"].as_str().unwrap();
    assert!(message.starts_with("`cargo check` failed"), "{message}");
}

#[test]
fn a_package_without_a_name_is_read_and_gets_a_diagnostic() {
    for manifest in ["[package]\nversion = '1.0.0'", "[package]\nname = ''"] {
        let report = crate::support::host(&[("Cargo.toml", manifest), ("src/lib.rs", "fn f() {}")])
            .snapshot()
            .purity_report()
            .unwrap();
        assert_eq!(report.functions.len(), 1);
        assert!(report.diagnostics[0].message.contains("has no `name`"), "{report:?}");
    }
}

#[test]
fn a_file_without_a_known_ending_needs_its_language() {
    let folder = Folder::new(&[("script", "fn main() {}")]);
    let mut options = Options::default();
    assert!(matches!(Host::load(folder.path("script"), &options), Err(Error::Path { .. })));
    options.language = Some(Language::Rust);
    assert_eq!(
        verdicts(&Host::load(folder.path("script"), &options).unwrap()),
        ["script script::main strictly_pure"]
    );
}
