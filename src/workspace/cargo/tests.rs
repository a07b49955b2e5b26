//! Crate graphs from manifests in memory, and Cargo as a second opinion on this package's own.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use expect_test::{Expect, expect};

use crate::base::{Crate, Database, Db};
use crate::workspace::{Files, Settings, Workspace, paths};

pub(super) fn load(files: Files, target: &Path, settings: Settings) -> (Database, Workspace) {
    let files = Arc::new(files);
    let mut db = Database::new(files.clone(), 1, None);
    let workspace = Workspace::load(&mut db, files, target.to_owned(), settings);
    (db, workspace)
}

/// The members, then every crate that they depend on.
pub(super) fn all_crates(db: &dyn Db) -> Vec<Crate> {
    let (mut crates, mut next) = (db.project().members(db).to_vec(), 0);
    while let Some(&krate) = crates.get(next) {
        for source in krate.dependencies(db).iter().filter_map(|dependency| dependency.source) {
            crates.extend((!crates.contains(&source)).then_some(source));
        }
        next += 1;
    }
    crates
}

pub(super) fn features(db: &dyn Db, krate: Crate) -> Vec<&'static str> {
    krate
        .cfg(db)
        .iter()
        .filter(|flag| flag.0.as_str() == "feature")
        .filter_map(|flag| Some(flag.1?.as_str()))
        .collect()
}

/// In `fixture`, a line `//- PATH` starts a file.
fn check(fixture: &str, target: &str, settings: Settings, expected: Expect) {
    let (root, files) = (PathBuf::from("/w"), Files::new(false));
    for file in fixture.split("//- ").skip(1) {
        let (path, text) = file.split_once('\n').unwrap_or((file, ""));
        files.set_overlay(&root.join(path.trim()), Some(text));
    }
    let (db, workspace) = load(files, &paths::normalize(&root.join(target)), settings);
    let mut text = String::new();
    for krate in all_crates(&db) {
        let (name, path) = (krate.name(&db), paths::relative(&root, krate.root(&db)));
        write!(
            text,
            "{name} {path} {:?} {:?} {:?}",
            krate.origin(&db),
            krate.edition(&db),
            features(&db, krate)
        )
        .unwrap();
        for flag in
            krate.cfg(&db).iter().filter(|flag| ["test", "custom"].contains(&flag.0.as_str()))
        {
            write!(text, " cfg({})", flag.0).unwrap();
        }
        for dependency in krate.dependencies(&db) {
            let library = if dependency.name == dependency.library {
                String::new()
            } else {
                format!("={}", dependency.library)
            };
            write!(
                text,
                " +{}{library}{}",
                dependency.name,
                if dependency.source.is_none() { "?" } else { "" }
            )
            .unwrap();
        }
        text.push('\n');
    }
    for file in db.project().loose_rust_files(&db) {
        writeln!(text, "loose {}", paths::relative(&root, file.path(&db))).unwrap();
    }
    for found in &workspace.layout.diagnostics {
        writeln!(
            text,
            "{}:{}: {}",
            paths::relative(&root, found.file.path(&db)),
            found.line,
            found.message
        )
        .unwrap();
    }
    expected.assert_eq(&text);
}

const SHOP: &str = r#"
//- Cargo.toml
[workspace]
resolver = "2"
members = ["crates/*"]
exclude = ["crates/old"]
package.edition = "2021"
dependencies.money = { path = "money", package = "shop-money", default-features = false, features = ["round"] }
//- crates/app/Cargo.toml
[package]
name = "shop-app"
edition.workspace = true
[[bin]]
name = "admin"
required-features = ["admin"]
[features]
default = ["money/std"]
admin = ["log?/color"]
[dependencies]
money = { workspace = true, features = ["tax"] }
log = { path = "../../../log", optional = true }
derive = { path = "../../../derive" }
[target.'cfg(target_os = "none")'.dependencies]
bare = "1"
[build-dependencies]
cc = "1"
//- crates/app/build.rs
//- crates/app/src/lib.rs
//- crates/app/src/main.rs
//- crates/app/src/bin/admin/main.rs
//- crates/app/tests/buy.rs
//- crates/old/Cargo.toml
package.name = "old"
//- crates/old/src/lib.rs
//- money/Cargo.toml
[package]
name = "shop-money"
[lib]
name = "cents"
path = "cents.rs"
[features]
default = ["std"]
std = []
round = []
tax = []
[dev-dependencies]
shop-app = { path = "../crates/app", default-features = false }
//- money/cents.rs
//- /log/Cargo.toml
package = { name = "log", edition = "2018" }
features.color = []
//- /log/src/lib.rs
//- /derive/Cargo.toml
package.name = "derive"
lib.proc-macro = true
dependencies.syn = "2"
//- /derive/src/lib.rs
"#;

#[test]
fn a_workspace_has_its_listed_and_implied_members() {
    check(
        SHOP,
        ".",
        Settings::default(),
        expect![[r#"
        shop_app crates/app/src/lib.rs Member E2021 ["default"] +derive? +money=cents
        cents money/cents.rs Member E2015 ["default", "round", "std", "tax"]
        shop_app crates/app/src/main.rs Member E2021 ["default"] +shop_app +derive? +money=cents
    "#]],
    );
}

#[test]
fn a_member_alone_sees_the_others_as_dependencies() {
    check(
        SHOP,
        "crates/app",
        Settings { no_default_features: true, ..Settings::default() },
        expect![[r#"
        shop_app crates/app/src/lib.rs Member E2021 [] +derive? +money=cents
        shop_app crates/app/src/main.rs Member E2021 [] +shop_app +derive? +money=cents
        cents money/cents.rs Local E2015 ["round", "tax"]
    "#]],
    );
}

#[test]
fn a_weak_feature_waits_for_its_dependency() {
    let with = |features: &[&str]| Settings {
        features: features.iter().map(|it| it.to_string()).collect(),
        ..Settings::default()
    };
    check(
        SHOP,
        "crates/app",
        with(&["shop-app/admin"]),
        expect![[r#"
        shop_app crates/app/src/lib.rs Member E2021 ["admin", "default"] +derive? +money=cents
        admin crates/app/src/bin/admin/main.rs Member E2021 ["admin", "default"] +shop_app +derive? +money=cents
        shop_app crates/app/src/main.rs Member E2021 ["admin", "default"] +shop_app +derive? +money=cents
        cents money/cents.rs Local E2015 ["default", "round", "std", "tax"]
    "#]],
    );
    check(
        SHOP,
        "crates/app",
        with(&["admin", "log"]),
        expect![[r#"
        shop_app crates/app/src/lib.rs Member E2021 ["admin", "default", "log"] +derive? +log +money=cents
        admin crates/app/src/bin/admin/main.rs Member E2021 ["admin", "default", "log"] +shop_app +derive? +log +money=cents
        shop_app crates/app/src/main.rs Member E2021 ["admin", "default", "log"] +shop_app +derive? +log +money=cents
        log ../log/src/lib.rs Local E2018 ["color"]
        cents money/cents.rs Local E2015 ["default", "round", "std", "tax"]
    "#]],
    );
}

#[test]
fn tests_add_targets_and_a_cycle_of_dev_dependencies_is_cut() {
    check(
        SHOP,
        ".",
        Settings { tests: true, all_features: true, ..Settings::default() },
        expect![[r#"
        shop_app crates/app/src/lib.rs Member E2021 ["admin", "default", "log"] cfg(test) +derive? +log +money=cents
        cents money/cents.rs Member E2015 ["default", "round", "std", "tax"] cfg(test) +shop_app?
        admin crates/app/src/bin/admin/main.rs Member E2021 ["admin", "default", "log"] cfg(test) +shop_app +derive? +log +money=cents
        shop_app crates/app/src/main.rs Member E2021 ["admin", "default", "log"] cfg(test) +shop_app +derive? +log +money=cents
        buy crates/app/tests/buy.rs Member E2021 ["admin", "default", "log"] cfg(test) +shop_app +derive? +log +money=cents
        log ../log/src/lib.rs Local E2018 ["color"]
    "#]],
    );
}

#[test]
fn a_plain_folder_holds_packages_and_loose_files() {
    let fixture =
        "//- a/Cargo.toml\npackage.name = 'a'\n//- a/src/main.rs\n//- a/build.rs\n//- notes/b.rs\n";
    check(
        fixture,
        ".",
        Settings::default(),
        expect![[r#"
        a a/src/main.rs Member E2015 []
        loose notes/b.rs
    "#]],
    );
}

#[test]
fn the_lock_file_chooses_among_vendored_versions_and_a_patch_overrides_it() {
    let fixture = r#"
//- Cargo.toml
package.name = "app"
dependencies = { dice = ">=1", fixed = "1", unlocked = "0.3", absent = "1" }
patch.crates-io.fixed.path = "/fixed"
//- src/lib.rs
//- .cargo/config.toml
source.crates-io.replace-with = "vendored"
source.vendored.directory = "vendor"
build.rustflags = "--cfg custom"
//- Cargo.lock
package = [
  { name = "app", version = "0.0.0", dependencies = ["dice 1.2.0", "dice 2.0.0"] },
  { name = "dice", version = "1.2.0", source = "sparse+https://index.crates.io/" },
  { name = "dice", version = "2.0.0", source = "sparse+https://index.crates.io/" },
]
//- vendor/dice/Cargo.toml
package = { name = "dice", version = "2.0.0" }
//- vendor/dice-1.2.0/Cargo.toml
package = { name = "dice", version = "1.2.0" }
//- vendor/dice-1.2.0/src/lib.rs
//- vendor/unlocked-0.3.7/Cargo.toml
package = { name = "unlocked", version = "0.3.7" }
//- vendor/unlocked-0.3.7/src/lib.rs
//- vendor/unlocked-0.4.0/Cargo.toml
package = { name = "unlocked", version = "0.4.0" }
//- /fixed/Cargo.toml
package = { name = "fixed", version = "1.0.1" }
//- /fixed/src/lib.rs
"#;
    check(
        fixture,
        ".",
        Settings::default(),
        expect![[r#"
        app src/lib.rs Member E2015 [] cfg(custom) +absent? +dice +fixed +unlocked
        dice vendor/dice-1.2.0/src/lib.rs Cached E2015 [] cfg(custom)
        fixed ../fixed/src/lib.rs Local E2015 [] cfg(custom)
        unlocked vendor/unlocked-0.3.7/src/lib.rs Cached E2015 [] cfg(custom)
        Cargo.toml:1: some dependencies (absent) are not downloaded, so calls into them are unknown; some dependencies (unlocked) are not in Cargo.lock, so the newest matching versions on this machine are read; run `cargo fetch`
    "#]],
    );
}

#[test]
fn a_broken_manifest_keeps_what_can_be_read() {
    let half_typed = "//- Cargo.toml\n[package]\nname = 'a'\n[features]\ndefault = ['x']\nx = []\n[dependencies]\ngone.path = 'gone'\nser\n//- src/lib.rs\n";
    check(
        half_typed,
        ".",
        Settings::default(),
        expect![[r#"
            a src/lib.rs Member E2015 ["default", "x"] +gone?
            Cargo.toml:1: the dependency `gone` has no Cargo.toml at its path, so calls into it are unknown; correct the path
            Cargo.toml:8: broken manifest: key with no value, expected `=`; until it is fixed, targets and dependencies may be missing
        "#]],
    );
    check(
        "//- Cargo.toml\n//- src/lib.rs\n",
        ".",
        Settings::default(),
        expect![[r#"
            w src/lib.rs Member E2024 []
            Cargo.toml:1: broken manifest: no [package] or [workspace] table; until it is fixed, targets and dependencies may be missing
        "#]],
    );
    check(
        "//- Cargo.toml\n[workspace\n//- a.rs\n",
        ".",
        Settings::default(),
        expect![[r#"
        loose a.rs
        Cargo.toml:1: broken manifest: unclosed table, expected `]`; until it is fixed, targets and dependencies may be missing
    "#]],
    );
}

#[test]
fn a_broken_lock_file_or_configuration_gets_a_diagnostic() {
    let fixture = "//- Cargo.toml\npackage.name = 'a'\n//- src/lib.rs\n\
                   //- Cargo.lock\nversion = 4\n<<<<<<< HEAD\n\
                   //- .cargo/config.toml\ninclude = ['gone.toml', 'config.toml']\n\
                   build.rustflags = '--cfg custom'\nbuild.target = 'toaster'\n[env\n";
    check(
        fixture,
        ".",
        Settings::default(),
        expect![[r#"
        a src/lib.rs Member E2015 []
        .cargo/config.toml:1: broken Cargo configuration: including `config.toml` leads in a circle; until it is fixed, flags and sources may be wrong
        .cargo/config.toml:1: broken Cargo configuration: the included file `gone.toml` does not exist; until it is fixed, flags and sources may be wrong
        .cargo/config.toml:4: broken Cargo configuration: unclosed table, expected `]`; until it is fixed, flags and sources may be wrong
        Cargo.lock:2: broken lock file: invalid unquoted key, expected letters, numbers, `-`, `_`; other versions may be read until it is merged, or made again with `cargo generate-lockfile`
        Cargo.toml:1: rustc does not accept `--target=toaster`; `rustc --print target-list` gives the known targets; until then, code is read as for this machine
    "#]],
    );
}

#[test]
fn packages_that_depend_on_each_other_still_load() {
    let fixture = "//- Cargo.toml\npackage.name = 'a'\ndependencies.b.path = 'b'\n//- src/lib.rs\n\
                   //- b/Cargo.toml\npackage.name = 'b'\ndependencies.a.path = '..'\n//- b/src/lib.rs\n";
    check(
        fixture,
        ".",
        Settings::default(),
        expect![[r#"
        a src/lib.rs Member E2015 [] +b
        b b/src/lib.rs Local E2015 [] +a?
    "#]],
    );
}

#[test]
fn this_package_has_the_dependencies_and_features_that_cargo_gives_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let output = Command::new(env!("CARGO"))
        .args([
            "tree",
            "--offline",
            "--locked",
            "--no-default-features",
            "--edges=normal,no-proc-macro",
        ])
        .args(["--prefix=none", "--no-dedupe", "--format={lib} {f}"])
        .current_dir(root)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let expected: BTreeSet<String> =
        str::from_utf8(&output.stdout).unwrap().lines().map(String::from).collect();

    let mut settings = Settings { no_default_features: true, ..Settings::default() };
    settings.inherit_environment();
    let (db, workspace) = load(Files::new(true), root, settings);
    let show = |krate: Crate| format!("{} {}", krate.name(&db), features(&db, krate).join(","));
    assert_eq!(workspace.layout.diagnostics, []);
    assert_eq!(all_crates(&db).into_iter().map(show).collect::<BTreeSet<_>>(), expected);
}
