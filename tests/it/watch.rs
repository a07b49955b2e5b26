//! `purelens watch` against real file operations. After each, the sum of its updates must equal a fresh run.

mod cargo;

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use purelens::{Host, Options, Watcher};
use serde_json::{Value, json};

use crate::support::{Folder, PACKAGE};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const QUIET: &str = "pub fn record() {}\n";
const LOUD: &str = "pub fn record() { println!() }\n";

/// The level of each function, by file and name.
type Levels = BTreeMap<String, Value>;

struct Watch<'a> {
    folder: &'a Folder,
    path: &'a str,
    child: Child,
    events: Receiver<Value>,
    levels: Levels,
}

impl<'a> Watch<'a> {
    fn start(folder: &'a Folder, path: &'a str) -> Watch<'a> {
        let mut child = folder
            .command(&["watch", path, "--format", "json"])
            .env("CARGO_HOME", folder.path(".home"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (lines, (sender, events)) =
            (BufReader::new(child.stdout.take().unwrap()).lines(), mpsc::channel());
        std::thread::spawn(move || {
            lines.map_while(Result::ok).try_for_each(|line| sender.send(line.parse().unwrap()))
        });
        let watch = Watch { folder, path, child, events, levels: fresh_levels(folder, path) };
        let ready = watch.events.recv_timeout(PATIENCE).unwrap();
        assert_eq!(
            (&ready["event"], &ready["functions"]),
            (&json!("ready"), &json!(watch.levels.len()))
        );
        watch
    }

    #[track_caller]
    fn next_update(&mut self) -> Value {
        let Ok(update) = self.events.recv_timeout(PATIENCE) else {
            panic!("no update; stuck at {:#?}", self.levels)
        };
        for change in update["changed"].as_array().unwrap() {
            assert_eq!(
                self.levels.remove(&key(change)).unwrap_or_default(),
                change["before"],
                "{update}"
            );
            self.levels.extend(change["after"].as_str().map(|after| (key(change), after.into())));
        }
        update
    }

    #[cfg(unix)]
    fn signal(&self, signal: i32) {
        // SAFETY: the child has not been waited for, so the id is still its own.
        assert_eq!(unsafe { libc::kill(self.child.id() as i32, signal) }, 0);
    }

    /// The last operation must have changed a verdict.
    #[track_caller]
    fn catch_up(&mut self) {
        let fresh = fresh_levels(self.folder, self.path);
        assert_ne!(self.levels, fresh, "the operation changed nothing");
        while self.levels != fresh {
            self.next_update();
        }
    }
}

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn key(function: &Value) -> String {
    format!("{} {}", function["file"], function["name"])
}

fn fresh_levels(folder: &Folder, path: &str) -> Levels {
    let mut command = folder.command(&["purity", path, "--format", "json"]);
    let output = command.env("CARGO_HOME", folder.path(".home")).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    report["functions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|function| (key(function), function["level"].clone()))
        .collect()
}

fn shop() -> Folder {
    let library = "mod audit;\npub fn checkout() { audit::record() }\npub fn other() {}\n";
    Folder::new(&[("Cargo.toml", PACKAGE), ("src/lib.rs", library), ("src/audit.rs", QUIET)])
}

fn rename(folder: &Folder, from: &str, to: &str) {
    fs::rename(folder.path(from), folder.path(to)).unwrap();
}

#[test]
fn each_save_gives_one_update_that_says_what_changed_and_why() {
    let folder = shop();
    let mut watch = Watch::start(&folder, ".");
    let save = |text| {
        folder.write("src/audit.tmp", text);
        rename(&folder, "src/audit.tmp", "src/audit.rs");
    };
    save(LOUD);
    let update = watch.next_update();
    assert_eq!(update["files"], json!(["src/audit.rs"]));
    assert_eq!((&update["executed"]["parse"], &update["executed"]["cfg"]), (&json!(1), &json!(1)));
    let [record, checkout] = &update["changed"].as_array().unwrap()[..] else { panic!("{update}") };
    assert_eq!(
        (&record["name"], &record["after"]),
        (&json!("shop::audit::record"), &json!("impure"))
    );
    assert_eq!(
        (&checkout["line"], &checkout["verdict"]["effects"][0]["via"]),
        (&json!(2), &record["name"])
    );

    save(LOUD);
    assert_eq!(watch.next_update()["changed"], json!([]));
    save(QUIET);
    assert_eq!(watch.next_update()["changed"][0]["after"], "strictly_pure");
}

#[test]
fn saves_in_place_and_with_a_backup_are_followed() {
    let folder = shop();
    let mut watch = Watch::start(&folder, ".");
    let mut file = fs::File::create(folder.path("src/audit.rs")).unwrap();
    for part in LOUD.split_inclusive(' ') {
        file.write_all(part.as_bytes()).unwrap();
        std::thread::sleep(Duration::from_millis(15));
    }
    drop(file);
    watch.catch_up();
    rename(&folder, "src/audit.rs", "src/audit.rs~");
    folder.write("src/audit.rs", QUIET);
    watch.catch_up();
}

#[test]
fn files_and_folders_may_be_created_moved_and_deleted() {
    let folder = Folder::new(&[("main.rs", "fn main() {}")]);
    let mut watch = Watch::start(&folder, ".");
    folder.write("a/deep/one.rs", QUIET);
    watch.catch_up();
    rename(&folder, "a", "b");
    watch.catch_up();
    folder.write("b/deep/one.rs", LOUD);
    watch.catch_up();
    rename(&folder, "b/deep/one.rs", "b/two.rs");
    watch.catch_up();
    fs::remove_dir_all(folder.path("b")).unwrap();
    folder.write("b/two.rs", QUIET);
    watch.catch_up();
    folder.write("b/two.rs", LOUD);
    watch.catch_up();
    folder.write(".gitignore", "b\n");
    watch.catch_up();
    fs::remove_file(folder.path(".gitignore")).unwrap();
    watch.catch_up();
}

#[test]
fn the_root_may_be_replaced() {
    let folder = Folder::new(&[("code/a.rs", QUIET), ("next/a.rs", LOUD)]);
    let mut watch = Watch::start(&folder, "code");
    rename(&folder, "code", "old");
    watch.next_update();
    rename(&folder, "next", "code");
    watch.catch_up();
    folder.write("code/a.rs", QUIET);
    watch.catch_up();
}

#[test]
fn a_branch_switch_touches_hundreds_of_files() {
    let folder = shop();
    let check_out = |modules: std::ops::Range<u32>, text| {
        for module in 0..300 {
            let _ = fs::remove_dir_all(folder.path(&format!("src/m{module}")));
            if modules.contains(&module) {
                folder.write(&format!("src/m{module}/mod.rs"), text);
            }
        }
        folder.write(
            "src/lib.rs",
            modules.map(|module| format!("mod m{module};\n")).collect::<String>(),
        );
    };
    check_out(0..200, QUIET);
    let mut watch = Watch::start(&folder, ".");
    check_out(100..300, LOUD);
    watch.catch_up();
    check_out(0..200, QUIET);
    watch.catch_up();
}

#[test]
fn manifests_and_path_dependencies_are_followed() {
    let manifest =
        format!("{PACKAGE}[dependencies]\naudit.path = '../audit'\n[features]\nloud = []\n");
    let folder = Folder::new(&[
        ("shop/Cargo.toml", &manifest),
        (
            "shop/src/lib.rs",
            "fn buy() { audit::record() }\n#[cfg(feature = \"loud\")] fn shout() {}",
        ),
        ("audit/Cargo.toml", "package.name = 'audit'"),
        ("audit/src/lib.rs", QUIET),
    ]);
    let mut watch = Watch::start(&folder, "shop");
    folder.write("audit/src/lib.rs", LOUD);
    watch.catch_up();
    folder.write("shop/Cargo.toml", format!("{manifest}default = ['loud']\n"));
    watch.catch_up();
    folder.write("shop/src/main.rs", "fn main() {}");
    watch.catch_up();
    folder.write("shop/purelens.toml", "[assume]\n\"audit::record\" = \"pure\"\n");
    watch.catch_up();
    folder.write("shop/Cargo.toml", "[package\n");
    watch.catch_up();
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_their_loops_are_not() {
    let library = "mod audit; mod tax;";
    let files = [
        ("shop/Cargo.toml", PACKAGE),
        ("shop/src/lib.rs", library),
        ("audit.rs", QUIET),
        ("tax/mod.rs", QUIET),
    ];
    let folder = Folder::new(&files);
    let link = |to, at| std::os::unix::fs::symlink(to, folder.path(at)).unwrap();
    link("../../audit.rs", "shop/src/audit.rs");
    link("../../tax", "shop/src/tax");
    let mut watch = Watch::start(&folder, "shop");
    link("..", "shop/src/loop");
    folder.write("audit.rs", LOUD);
    watch.catch_up();
    folder.write("tax/mod.rs", LOUD);
    watch.catch_up();
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_when_its_target_appears_moves_or_is_another_link() {
    let folder = Folder::new(&[("code/main.rs", "fn main() {}"), ("store/loud.rs", LOUD)]);
    let link = |to, at| std::os::unix::fs::symlink(to, folder.path(at)).unwrap();
    link("../store/current.rs", "code/audit.rs");
    link("endless.rs", "code/endless.rs");
    let mut watch = Watch::start(&folder, "code");
    link("v1/quiet.rs", "store/current.rs");
    folder.write("store/v1/quiet.rs", QUIET);
    watch.catch_up();
    rename(&folder, "store/v1", "store/v2");
    watch.catch_up();
    link("loud.rs", "store/next");
    rename(&folder, "store/next", "store/current.rs");
    watch.catch_up();

    folder.write("store/other.rs", QUIET);
    fs::create_dir(folder.path("next")).unwrap();
    link("../store/other.rs", "next/audit.rs");
    rename(&folder, "code", "old");
    rename(&folder, "next", "code");
    watch.catch_up();
    folder.write("store/other.rs", LOUD);
    watch.catch_up();
}

#[test]
fn what_is_missing_outside_the_root_is_read_when_it_appears() {
    let manifest = format!("{PACKAGE}[dependencies]\naudit.path = '../libs/audit'\n");
    let folder = Folder::new(&[
        ("shop/Cargo.toml", &manifest),
        ("shop/src/lib.rs", "fn buy() { audit::log::record() }"),
    ]);
    let mut watch = Watch::start(&folder, "shop");
    folder.write("libs/audit/Cargo.toml", "package.name = 'audit'");
    folder.write("libs/audit/src/log.rs", LOUD);
    folder.write("libs/audit/src/lib.rs", "pub mod log;");
    watch.catch_up();
    fs::remove_file(folder.path("libs/audit/src/log.rs")).unwrap();
    watch.catch_up();
    folder.write("libs/audit/src/log/mod.rs", LOUD);
    watch.catch_up();
}

#[cfg(target_os = "linux")]
#[test]
fn a_save_is_found_after_the_systems_queue_has_overflowed() {
    let queue: usize = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events")
        .map_or(0, |it| it.trim().parse().unwrap());
    if !(1..=1 << 20).contains(&queue) {
        return eprintln!("skipped: the queue of events cannot be filled here");
    }
    let folder = shop();
    let mut watch = Watch::start(&folder, ".");
    let mut others = ["a.txt", "b.txt"].map(|name| fs::File::create(folder.path(name)).unwrap());
    watch.signal(libc::SIGSTOP);
    // Two equal events in a row would be merged.
    (0..2 * queue).for_each(|index| others[index % 2].write_all(b".").unwrap());
    folder.write("src/audit.rs", LOUD);
    watch.signal(libc::SIGCONT);
    watch.catch_up();
    folder.write("src/audit.rs", QUIET);
    watch.catch_up();
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_it() {
    use std::os::unix::process::ExitStatusExt;

    // SAFETY: no handler is installed. A test run in the background would hand down that the signal is ignored.
    unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
    let folder = shop();
    let mut watch = Watch::start(&folder, ".");
    watch.signal(libc::SIGINT);
    assert_eq!(watch.events.recv_timeout(PATIENCE), Err(mpsc::RecvTimeoutError::Disconnected));
    assert_eq!(watch.child.wait().unwrap().signal(), Some(libc::SIGINT));
}

#[test]
fn build_output_and_other_files_wake_nobody() {
    let folder = shop();
    folder.write("target/debug/old.rs", "");
    let host = Host::load(folder.root(), &Options::default()).unwrap();
    let mut watcher = Watcher::new(&host).unwrap();
    watcher.wait(Some(Duration::ZERO)).unwrap();
    for path in [
        "target/debug/out.rs",
        "node_modules/a/a.js",
        "notes.txt",
        "src/.audit.rs.swp",
        ".git/HEAD",
    ] {
        folder.write(path, "");
    }
    folder.write("src/audit.rs", LOUD);
    assert_eq!(
        watcher.wait(Some(PATIENCE)).unwrap(),
        [host.snapshot().root().join("src/audit.rs")]
    );
}

#[cfg(unix)]
#[test]
fn the_text_form_shows_the_change_and_ends_when_its_reader_does() {
    let folder = shop();
    let mut child =
        folder.command(&["watch"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().starts_with("3 functions in 2 files"));
    folder.write("src/audit.rs", LOUD);
    let update: Vec<String> =
        lines.skip_while(|line| !line.starts_with("src/audit.rs")).skip(1).take(4).collect();
    let expected = [
        "  shop::audit::record  pure -> impure  src/audit.rs:1",
        "    io:console (line 1)",
        "  shop::checkout  pure -> impure  src/lib.rs:2",
        "    io:console via shop::audit::record (line 2)",
    ];
    assert!(child.wait().unwrap().success());
    assert_eq!(update, expected);
}

#[test]
fn a_contract_is_reported_when_it_breaks_and_when_it_heals() {
    let folder = shop();
    folder.write(
        "src/lib.rs",
        "mod audit;\n// purelens: pure\npub fn checkout() { audit::record() }\n",
    );
    let mut watch = Watch::start(&folder, ".");
    let mut save = |path, text| {
        folder.write("saving.tmp", text);
        rename(&folder, "saving.tmp", path);
        let update = watch.next_update();
        let names = |key: &str| {
            update[key].as_array().unwrap().iter().map(|it| it["function"].clone()).collect()
        };
        (Value::Array(names("broken")), Value::Array(names("healed")))
    };
    assert_eq!(save("src/audit.rs", LOUD), (json!(["shop::checkout"]), json!([])));
    assert_eq!(save("src/audit.rs", "\npub fn record() { eprintln!() }\n"), (json!([]), json!([])));
    let require = "[[require]]\nfunctions = \"audit::*\"\nlevel = \"pure\"\n";
    assert_eq!(save("purelens.toml", require), (json!(["shop::audit::record"]), json!([])));
    assert_eq!(
        save("src/audit.rs", QUIET),
        (json!([]), json!(["shop::audit::record", "shop::checkout"]))
    );
}
