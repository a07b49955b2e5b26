//! Readers on snapshots against a writer: no deadlock, no stale answer, and cancellation.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, mpsc};
use std::thread;

use purelens::{Error, Host, Level, PurityTracker, Snapshot, Watcher};

use crate::support::host;

const CHAIN: usize = 60;

/// A chain of calls down to `leaf::leaf`.
fn chain() -> Host {
    let links: String = (1..CHAIN).map(|i| format!("fn f{i}() {{ f{}() }}\n", i - 1)).collect();
    host(&[
        ("main.rs", &format!("mod leaf;\nfn f0() {{ leaf::leaf() }}\n{links}")),
        ("leaf.rs", &leaf(0)),
    ])
}

/// It prints in odd versions, and stands on the line after the version.
fn leaf(version: usize) -> String {
    format!(
        "{}pub fn leaf() {{ {} }}",
        "\n".repeat(version),
        if version % 2 == 1 { "println!()" } else { "" }
    )
}

fn check_answers(snapshot: &Snapshot, version: usize, whole: bool) -> Result<(), Error> {
    let level = if version % 2 == 1 { Level::Impure } else { Level::StrictlyPure };
    assert_eq!(snapshot.find_function("leaf")?.line as usize, version + 1);
    assert_eq!(snapshot.purity(&snapshot.find_function("f40")?)?.level, level);
    if whole {
        let report = snapshot.purity_report()?;
        assert_eq!(
            report.functions.iter().filter(|it| it.level == level && it.certain).count(),
            CHAIN + 1
        );
        assert_eq!(report.diagnostics, []);
    }
    Ok(())
}

#[test]
fn the_public_types_can_cross_threads() {
    fn shared<T: Send + Sync>() {}
    fn sent<T: Send>() {}
    shared::<(Snapshot, Error, PurityTracker)>();
    sent::<(Host, Watcher)>();
}

#[test]
fn a_held_snapshot_goes_stale_and_blocks_no_edit() {
    let mut host = host(&[("a.rs", "")]);
    let held = host.snapshot();
    host.set_text("a.rs", "");
    assert!(held.files().is_ok(), "an edit that changes nothing cancels nothing");
    host.set_text("a.rs", "fn f() {}");
    assert_eq!(held.functions(), Err(Error::Cancelled));

    let last = host.snapshot();
    drop(host);
    assert_eq!(&*last.text("a.rs").unwrap(), "fn f() {}");
}

#[test]
fn an_edit_cancels_a_running_query() {
    let mut host = chain();
    let (snapshot, (started, has_started)) = (host.snapshot(), mpsc::channel());
    let reader = thread::spawn(move || {
        snapshot.purity_report_with_progress(|_, _| {
            let _ = started.send(());
            while !snapshot.is_stale() {
                thread::yield_now();
            }
        })
    });
    has_started.recv().unwrap();
    host.set_text("leaf.rs", &leaf(1));
    assert_eq!(reader.join().unwrap(), Err(Error::Cancelled));
    check_answers(&host.snapshot(), 1, true).unwrap();
}

#[test]
fn readers_get_their_own_versions_answer_or_none() {
    let mut host = chain();
    let mut tracker = PurityTracker::new(&host.snapshot()).unwrap();
    let latest = Mutex::new((host.snapshot(), 0));
    let (is_over, attempts) = (AtomicBool::new(false), AtomicUsize::new(0));
    let read = |ask: &mut dyn FnMut(&Snapshot, usize) -> Result<(), Error>| loop {
        let is_last = is_over.load(Ordering::Acquire);
        let (snapshot, version) = latest.lock().unwrap().clone();
        attempts.fetch_add(1, Ordering::Relaxed);
        match ask(&snapshot, version) {
            Ok(()) if is_last => return,
            Ok(()) | Err(Error::Cancelled) => thread::yield_now(),
            Err(error) => panic!("{error}"),
        }
    };
    thread::scope(|scope| {
        let mut readers = Vec::from([true, false, false].map(|whole| {
            scope.spawn(move || read(&mut |it, version| check_answers(it, version, whole)))
        }));
        readers.push(scope.spawn(|| {
            let mut seen = 0;
            read(&mut |snapshot, version| {
                let changed = tracker.update(snapshot)?.changed.len();
                assert_eq!(changed, if (version - seen) % 2 == 1 { CHAIN + 1 } else { 0 });
                seen = version;
                Ok(())
            })
        }));
        let mut random = fastrand::Rng::with_seed(1);
        for version in 1..200 {
            host.set_text("leaf.rs", &leaf(version));
            *latest.lock().unwrap() = (host.snapshot(), version);
            // Sometimes the next edit interrupts the readers, and sometimes they get to finish.
            let goal = attempts.load(Ordering::Relaxed) + random.usize(0..8);
            while attempts.load(Ordering::Relaxed) < goal
                && !readers.iter().any(|reader| reader.is_finished())
            {
                thread::yield_now();
            }
        }
        is_over.store(true, Ordering::Release);
    });
}
