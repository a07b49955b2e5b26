//! Members, targets and sources.

use super::{Project, succeed};

/// crates.io, replaced by a folder that holds two versions of `rates`.
const VENDORED: &str = "
//- .cargo/config.toml
source.crates-io.replace-with = 'mirror'
source.mirror = { registry = 'sparse+https://mirror.invalid/', replace-with = 'vendored' }
source.vendored.directory = 'vendor'
//- vendor/rates: rates 1.2.0
//- vendor/under-any-name: rates 0.9.0
//- vendor/tax: tax 1.0.0
dependencies.rates = '0.9'
";

fn vendored(fixture: &str) -> Project {
    Project::new(&format!("{VENDORED}{fixture}"))
}

#[test]
fn members_by_pattern_by_dependency_and_from_outside() {
    Project::new(
        "
//- Cargo.toml
[workspace]
resolver = '2'
members = ['services/**/api', 'tools/[a-m]*', 'old/kept', '../beside']
exclude = ['old', 'tools/left-out']
//- services/api: gateway 0.1.0
dependencies.implied.path = '../../implied'
dependencies.retired.path = '../../old/retired'
dependencies.far.path = '../../../far'
//- services/shop/billing/api: billing 0.1.0
//- services/shop/sample: sample 0.1.0
//- tools/lint: lint 0.1.0
//- tools/left-out: left-out 0.1.0
//- tools/zip: zip 0.1.0
//- implied: implied 0.1.0
//- implied/src/main.rs
//- old/kept: kept 0.1.0
//- old/retired: retired 0.1.0
//- old/retired/src/main.rs
//- ../beside: beside 0.1.0
package.workspace = '../app'
//- ../far: far 0.1.0
package.workspace = '../app'
//- ../far/src/main.rs
",
    )
    .assert_same_graph();
}

#[test]
fn targets_in_each_edition() {
    for edition in ["2015", "2018", "2024"] {
        Project::new(&format!(
            "
//- .: my-tool 0.1.0 {edition}
lib.name = 'core_tool'
features = {{ default = ['a'], a = [], b = [] }}
bin = [
    {{ name = 'on', required-features = ['a'] }},
    {{ name = 'off', required-features = ['b'] }},
    {{ name = 'moved', path = 'elsewhere/start.rs' }},
]
//- src/main.rs
//- src/bin/on.rs
//- src/bin/off.rs
//- src/bin/found/main.rs
//- elsewhere/start.rs
"
        ))
        .assert_same_graph();
    }
}

#[test]
fn inherited_fields_and_profiles_from_the_root_and_from_a_member() {
    let mut project = Project::new(
        "
//- Cargo.toml
[workspace]
resolver = '3'
members = ['a', 'b']
package.edition = '2018'
dependencies.cash = { path = '../money', package = 'money', default-features = false, features = ['x'] }
[profile.dev.package]
'*'.debug-assertions = false
'b@0.1'.debug-assertions = false
//- a/Cargo.toml
package = { name = 'a', edition.workspace = true }
dependencies.cash = { workspace = true, features = ['y'] }
//- a/src/lib.rs
//- b: b 0.1.0
dependencies.cash = { workspace = true, default-features = true }
//- ../money: money 1.0.0
features = { default = ['z'], x = [], y = [], z = [] }
",
    );
    project.assert_same_graph();
    project.here = "a";
    project.assert_same_graph();
}

#[test]
fn replaced_sources_patches_replacements_and_overrides() {
    let needs = "//- .: app 0.1.0\ndependencies = { rates = '1', tax = '1' }\n";
    for rest in [
        "",
        "patch.crates-io.rates.path = 'fork'\n//- fork: rates 1.3.0\n",
        "patch.crates-io.rates.path = 'fork'\n//- fork: rates 1.0.0\n",
        "patch.crates-io.rates.path = 'fork'\n//- fork: rates 2.0.0\n",
        "patch.crates-io.old = { path = 'fork', package = 'rates' }\n//- fork: rates 0.9.1\n",
        "patch.'https://example.invalid/rates'.rates.path = 'fork'\n//- fork: rates 1.2.0\n",
        "patch.'https://github.com/rust-lang/crates.io-index'.tax.path = 'fork'\n//- fork: tax 1.0.0\n",
        "replace.'rates:0.9.0'.path = 'fork'\n//- fork: rates 0.9.0\n",
        "//- ../.cargo/config.toml\npaths = ['app/forks']\n//- forks/deep/one: tax 1.0.0\n",
        "patch.crates-io.rates.path = 'fork'\n//- fork: rates 1.3.0\n//- other: rates 1.4.0\n\
         //- ../home/config.toml\npatch.crates-io.rates.path = 'app/other'\n",
    ] {
        println!("{rest}");
        vendored(&format!("{needs}{rest}")).assert_same_graph();
    }
}

#[test]
fn a_patch_that_the_lock_file_has_not_heard_of() {
    let needs = "//- .: app 0.1.0\ndependencies.rates = '1'\n";
    for version in ["1.0.0", "1.2.0", "1.3.0", "2.0.0"] {
        let project = vendored(needs);
        project.assert_same_graph();
        project.write(&format!(
            "{needs}patch.crates-io.rates.path = 'fork'\n//- fork: rates {version}\n"
        ));
        let before_cargo = project.our_graph();
        assert_eq!(before_cargo, project.cargos_graph(), "{version}");
        assert_eq!(before_cargo, project.our_graph(), "{version}");
    }
}

#[test]
fn repositories_by_branch_as_patches_and_vendored() {
    let project = vendored(
        "
//- .: app 0.1.0
dependencies.money = { git = 'file://{top}/repository', branch = 'stable' }
dependencies.next = { git = 'file://{top}/repository', branch = 'topic/next', package = 'money' }
dependencies.rates = '1'
patch.crates-io.rates = { git = 'file://{top}/repository', branch = 'stable' }
//- ../repository/Cargo.toml
workspace = { members = ['crates/*'], package.version = '1.5.0', resolver = '2' }
//- ../repository/crates/money: money 1.0.0
dependencies.cents.path = '../cents'
//- ../repository/crates/cents: cents 1.0.0
//- ../repository/crates/rates/Cargo.toml
package = { name = 'rates', version.workspace = true }
//- ../repository/crates/rates/src/lib.rs
",
    );
    project.commit("../repository", "stable");
    project.write("//- ../repository/crates/cents: cents 1.0.0 2018");
    project.commit("../repository", "topic/next");
    project.assert_same_graph();

    project.write(
        "//- .: app 0.1.0\n\
         dependencies.money = { git = 'file://{top}/repository', branch = 'stable' }",
    );
    let mut cargo = project.command(env!("CARGO"), ".");
    let configuration = succeed(cargo.args(["vendor", "copies"]).output().unwrap()).stdout;
    project.write_file(".cargo/config.toml", str::from_utf8(&configuration).unwrap());
    project.assert_same_graph();
    assert!(project.our_graph().iter().any(|unit| unit.root == "copies/cents/src/lib.rs"));
}

#[test]
fn a_checkout_that_was_cleaned_away_is_unpacked_again() {
    let project = Project::new(
        "//- .: app 0.1.0\ndependencies.money.git = 'file://{top}/money'\n//- ../money: money 1.0.0",
    );
    project.commit("../money", "main");
    let expected = project.cargos_graph();
    std::fs::remove_dir_all(project.path("../home/git/checkouts")).unwrap();
    assert_eq!(project.our_graph(), expected);
}

#[test]
fn dependencies_of_a_target() {
    let mut project = Project::new(
        "
//- .: app 0.1.0
target.'cfg(target_os = \"none\")'.dependencies.bare.path = '../bare'
target.thumbv6m-none-eabi.dependencies.named.path = '../named'
target.'cfg(any(unix, windows))'.dependencies.hosted.path = '../hosted'
target.'cfg(custom)'.dependencies.flagged.path = '../flagged'
//- .cargo/config.toml
target.'cfg(target_arch = \"arm\")'.rustflags = ['--cfg', 'custom']
//- ../bare: bare 1.0.0
//- ../named: named 1.0.0
//- ../hosted: hosted 1.0.0
//- ../flagged: flagged 1.0.0
",
    );
    project.assert_same_graph();
    project.settings.target = Some("thumbv6m-none-eabi".into());
    project.assert_same_graph();
}
