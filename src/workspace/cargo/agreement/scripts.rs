//! The output of build scripts, in a target folder that Cargo has really filled.

use std::time::{Duration, SystemTime};

use super::{Project, succeed};
use crate::base::{Db, Symbol};

const GENERATOR: &str = r#"
//- .: app 0.1.0
features.extra = []
//- .cargo/config.toml
build.target-dir = 'built here'
env.GREETING = 'hello'
//- schema/a.txt
//- build.rs
fn main() {
    println!("cargo::rerun-if-changed=schema");
    println!("cargo::rerun-if-env-changed=FLAVOUR");
    println!("cargo:rustc-env=MADE=yes");
    if cfg!(feature = "extra") {
        println!("cargo::rustc-cfg=with_extra");
    }
}
"#;

/// `pending`, or what the output gives the library.
fn state(project: &Project) -> String {
    let db = project.load();
    let library = db.project().members(&db)[0];
    let build = library.build(&db);
    let variable = |name| build.env.iter().find(|it| it.0.as_str() == name).map(|it| it.1.as_str());
    let flag = (Symbol::new("with_extra"), None);
    assert_eq!(variable("GREETING"), Some("hello"));
    assert_eq!(build.undecided.contains(flag), build.script_is_pending);
    assert_eq!(variable("OUT_DIR").is_none(), build.script_is_pending);
    if build.script_is_pending {
        return "pending".into();
    }
    assert!(std::path::Path::new(variable("OUT_DIR").unwrap()).is_dir());
    format!("{} {}", variable("MADE").unwrap(), library.cfg(&db).contains(&flag))
}

fn set_time(project: &Project, file: &str, time: SystemTime) {
    let file = std::fs::File::options().write(true).open(project.path(file)).unwrap();
    file.set_modified(time).unwrap();
}

#[test]
fn output_counts_only_while_it_is_of_this_build_and_of_these_inputs() {
    let mut project = Project::new(GENERATOR);
    assert_eq!(state(&project), "pending");
    succeed(project.check(&[]));
    assert_eq!(state(&project), "yes false");

    project.settings.all_features = true;
    assert_eq!(state(&project), "pending");
    succeed(project.check(&[]));
    assert_eq!(state(&project), "yes true");
    project.settings.all_features = false;
    assert_eq!(state(&project), "yes false");

    let hour = Duration::from_secs(3600);
    for (file, expected) in
        [("src/lib.rs", "yes false"), ("schema/a.txt", "pending"), ("build.rs", "pending")]
    {
        set_time(&project, file, SystemTime::now() + hour);
        assert_eq!(state(&project), expected, "{file}");
        set_time(&project, file, SystemTime::now() - hour);
    }
    for (name, value) in [("FLAVOUR", "mint"), ("RUSTFLAGS", "--cfg other")] {
        project = project.with_variable(name, value);
        assert_eq!(state(&project), "pending", "{name}");
        project.settings.environment.remove(name);
    }
    assert_eq!(state(&project), "yes false");
}
