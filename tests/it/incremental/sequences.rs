//! Any sequence of edits equals a fresh run. For a long run, or to repeat a failure:
//!
//!     PURELENS_SEED=1000 PURELENS_SEEDS=500 cargo test --test it any_sequence

use std::collections::BTreeSet;

use fastrand::Rng;
use purelens::{Level, Purity, PurityReport, PurityTracker};

use super::program::Program;

const STEPS: usize = 25;

/// All that a tracker promises to follow: the file and name, the level, whether a pure verdict is
/// certain, and the effects without their places.
type Tracked = (String, String, Level, bool, BTreeSet<String>);

fn tracked(purity: &Purity) -> Tracked {
    let effects =
        purity.effects.iter().map(|effect| format!("{:?} {:?}", effect.kind, effect.resource));
    let function = purity.function.clone();
    let is_certainly_pure = purity.level.is_pure() && purity.certain;
    (function.file, function.name, purity.level, is_certainly_pure, effects.collect())
}

fn all_tracked(report: &PurityReport) -> Vec<Tracked> {
    let mut all: Vec<Tracked> = report.functions.iter().map(tracked).collect();
    all.sort();
    all
}

#[test]
fn any_sequence_of_edits_equals_a_fresh_run_in_any_query_order_and_on_any_threads() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let first: u64 = number("PURELENS_SEED", 0);
    (first..first + number("PURELENS_SEEDS", 3)).for_each(follow_edits);
}

fn follow_edits(seed: u64) {
    let mut program = Program::new(seed);
    let mut random = Rng::with_seed(seed);
    let mut host = program.host(1 + seed as usize % 3);
    let mut tracker = PurityTracker::new(&host.snapshot()).unwrap();
    let mut before = all_tracked(&host.snapshot().purity_report().unwrap());
    for step in 0..STEPS {
        let edited: Vec<String> = (0..random.usize(1..=3)).map(|_| program.edit()).collect();
        for path in &edited {
            match program.files.get(path) {
                Some(lines) => host.set_text(path, &lines.join("\n")),
                None => host.remove_file(path),
            }
        }
        let context = format!("seed {seed}, step {step}, after {edited:?}: {:#?}", program.files);
        let snapshot = host.snapshot();
        let fresh = program.host(1).snapshot().purity_report().unwrap();
        let has_panicked = fresh.diagnostics.iter().any(|it| it.message.contains("internal error"));
        assert!(!has_panicked, "{:?}\n{context}", fresh.diagnostics);
        for expected in random.choose_multiple(&fresh.functions, step % 4) {
            assert_eq!(&snapshot.purity(&expected.function).unwrap(), expected, "{context}");
        }

        let after = all_tracked(&fresh);
        let changed = tracker.update(&snapshot).unwrap().changed;
        for verdict in changed.iter().filter_map(|change| change.verdict.as_ref()) {
            assert!(fresh.functions.contains(verdict), "{verdict:?}\n{context}");
        }
        let gone = before.iter().filter(|entry| !after.contains(entry));
        for entry in gone.chain(after.iter().filter(|entry| !before.contains(entry))) {
            let is_reported = changed.iter().any(|it| it.file == entry.0 && it.name == entry.1);
            assert!(is_reported, "no change is reported for {entry:?}\n{context}");
        }
        let mut levels: Vec<_> = before.iter().map(|it| (&it.0, &it.1, it.2)).collect();
        for change in &changed {
            if let Some(level) = change.before {
                let at = levels.iter().position(|it| *it == (&change.file, &change.name, level));
                levels.remove(at.expect(&context));
            }
            levels.extend(change.after.map(|level| (&change.file, &change.name, level)));
        }
        levels.sort();
        assert!(levels.into_iter().eq(after.iter().map(|it| (&it.0, &it.1, it.2))), "{context}");
        before = after;

        // Left out at times, so that the next edit also meets results that nothing has asked for.
        if random.bool() || step + 1 == STEPS {
            let report = snapshot.purity_report().unwrap();
            for (ours, expected) in report.functions.iter().zip(&fresh.functions) {
                assert_eq!(ours, expected, "{context}");
            }
            assert_eq!(report, fresh, "{context}");
        }
    }
}
