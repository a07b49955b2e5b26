//! Runs the real std, and requires that what it does is within what purelens predicts.
//!
//! - A *probe* is a function that makes one call of std, derived from a stub's signature alone.
//! - A *spy* is a type whose trait methods and destructor record themselves, each as an *event*.
//!
//! The probe of `Vec::dedup` is `fn run(a0: &mut Vec<First>) { Vec::dedup(a0) }`. Running it on
//! random vectors records `First::eq` and `First::drop`. To learn whether purelens predicts these,
//! the probe is analysed with spies whose `eq` prints and whose `drop` reads the clock. A certain
//! verdict must then list `io` and `time`. Writes to arguments, panics and allocations are
//! observed directly.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::catalogue::Catalogue;
use super::mirror::Mirror;
use super::probes::{Probe, probes};
use crate::oracle::execution::{Observed, Unit, observe};
use crate::oracle::verdicts::{analyse, keep};

/// Statements that a spy can have in place of recording, and the kinds that tell them apart.
const SIGNALS: [(&str, &str); 5] = [
    ("io", "println!();"),
    ("time", "std::time::Instant::now();"),
    ("env", "std::env::args();"),
    ("thread", "std::thread::park();"),
    ("foreign", "unsafe { outside() };"),
];

/// What the spies use when they are analysed.
const STAND_INS: &str = "fn roll(sides: usize) -> usize { std::hint::black_box(sides) }
    unsafe extern \"C\" { fn outside(); }\n";

const LEAST_SHARE_OF_PROBES_THAT_RUN: f64 = 0.7;
const LEAST_SHARE_OF_CERTAIN_VERDICTS: f64 = 0.85;

/// A probe that compiled, and all that it did.
struct Run {
    probe: Probe,
    observed: Observed,
}

/// For each event, the probes whose verdicts rule it out although it happened.
#[derive(Default)]
struct Misses<'a> {
    by_event: BTreeMap<&'a str, Vec<&'a Probe>>,
    judged: usize,
    in_doubt: Vec<String>,
}

#[test]
fn what_std_calls_drops_and_writes_is_predicted() {
    let runs = std_runs();
    let mut misses = spy_on(runs);
    misses.judge(runs, &[("writes_argument", "writes_argument", "")], false);
    misses.conclude("calls");
}

#[test]
fn where_std_panics_and_allocates_is_predicted() {
    let mut misses = Misses::default();
    misses.judge(std_runs(), &[("panic", "panic", ""), ("allocate", "allocate", "")], true);
    misses.conclude("hazards");
}

#[test]
fn a_call_that_the_verdict_lacks_is_caught() {
    let stubs = "pub mod vec { pub struct Vec<T>(T);
        impl<T> Vec<T> {
            pub fn dedup(&mut self) where T: PartialEq;
            pub fn remove(&mut self, index: usize) -> T;
            pub fn retain<F: FnMut(&T) -> bool>(&mut self, keep: F);
        } }";
    let model = crate::support::Folder::new(&[("lib.rs", stubs)]);
    let mut runs = run_probes(&Mirror::of(model.root(), "std").catalogue).0;
    let events = |run: &Run| Vec::from_iter(run.observed.iter().map(String::as_str)).join(" ");
    let expected = [
        "First::drop allocate",
        "First::drop First::eq writes_argument",
        "panic writes_argument",
        "Capture::drop First::drop closure::first writes_argument",
    ];
    assert_eq!(runs.iter().map(events).collect::<Vec<_>>(), expected);
    assert!(spy_on(&runs).by_event.is_empty());

    runs[1].probe.unit.items = runs[1].probe.unit.items.replace("dedup", "clear");
    assert!(spy_on(&runs).by_event.into_keys().eq(["First::eq"]));
}

/// The runs of the probes of the whole model, which the tests share.
fn std_runs() -> &'static [Run] {
    static RUNS: std::sync::LazyLock<Vec<Run>> = std::sync::LazyLock::new(|| {
        let (runs, rejected) = run_probes(&Mirror::of(&super::model_folder(), "std").catalogue);
        let stubs: BTreeSet<_> = runs.iter().map(|run| run.probe.stub).collect();
        let path = keep("std_model/rejected.txt", &rejected.join("\n"));
        println!("{} probes of {} functions ran", runs.len(), stubs.len());
        println!("{} did not compile: {}", rejected.len(), path.display());
        let share = runs.len() as f64 / (runs.len() + rejected.len()) as f64;
        assert!(share >= LEAST_SHARE_OF_PROBES_THAT_RUN, "too few probes compile");
        runs
    });
    &RUNS
}

/// The runs, and a line on each probe that rustc rejects, mostly because no spy fits.
fn run_probes(catalogue: &Catalogue) -> (Vec<Run>, Vec<String>) {
    let prelude = spies() + include_str!("included/arguments.rs");
    let mut probes = probes(catalogue, &prelude);
    if let Ok(filter) = std::env::var("PURELENS_STUBS") {
        probes.retain(|probe| probe.title.contains(&filter));
    }
    let units: Vec<_> = probes.iter().map(|probe| probe.unit.clone()).collect();
    let outcomes = observe(&prelude, &units);
    let mut runs = Vec::new();
    let mut rejected = Vec::new();
    for (probe, outcome) in probes.into_iter().zip(outcomes) {
        match outcome {
            Ok(observed) => runs.push(Run { probe, observed }),
            Err(error) => rejected.push(format!("{}: {error}", probe.title)),
        }
    }
    (runs, rejected)
}

fn spies() -> String {
    let mut source = include_str!("included/spies.rs").to_owned();
    for name in ["First", "Second", "Third", "Inner", "Plain"] {
        source += &include_str!("included/spy.rs").replace("SPY", name);
    }
    for name in ["First", "Second"] {
        source += &include_str!("included/iterator_spy.rs").replace("SPY", name);
    }
    source
}

/// Judges the spies' events, as many at a time as there are signals.
fn spy_on(runs: &[Run]) -> Misses<'_> {
    let all = runs.iter().flat_map(|run| &run.observed).map(String::as_str);
    let events = Vec::from_iter(all.filter(|event| event.contains("::")).collect::<BTreeSet<_>>());
    let mut misses = Misses::default();
    for events in events.chunks(SIGNALS.len()) {
        let signalled =
            events.iter().zip(SIGNALS).map(|(event, (kind, code))| (*event, kind, code));
        misses.judge(runs, &signalled.collect::<Vec<_>>(), false);
    }
    misses
}

/// An event, the kind that a verdict must list for it, and the statement that has that kind.
type Signal<'a> = (&'a str, &'a str, &'a str);

/// Replaces each `note("EVENT");` by that event's signal, or by nothing.
fn with_signals(source: &str, signals: &[Signal]) -> String {
    let mut pieces = source.split("note(\"");
    let mut replaced = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (event, rest) = piece.split_once("\");").unwrap();
        replaced.extend(signals.iter().find(|signal| signal.0 == event).map(|signal| signal.2));
        replaced.push_str(rest);
    }
    replaced
}

impl<'a> Misses<'a> {
    fn judge(&mut self, runs: &'a [Run], signals: &[Signal<'a>], with_hazards: bool) {
        let is_concerned = |run: &&Run| signals.iter().any(|it| run.observed.contains(it.0));
        let runs: Vec<_> = runs.iter().filter(is_concerned).collect();
        let unit = |run: &&Run| Unit {
            items: with_signals(&run.probe.unit.items, signals),
            call: String::new(),
        };
        let units: Vec<_> = runs.iter().map(unit).collect();
        let verdicts =
            analyse(&(with_signals(&spies(), signals) + STAND_INS), &units, with_hazards);
        for (run, verdict) in runs.into_iter().zip(verdicts) {
            self.judged += 1;
            if !verdict.is_certain {
                self.in_doubt.push(format!("{}: {:?}", run.probe.title, verdict.doubts));
            }
            for &(event, kind, _) in signals {
                if run.observed.contains(event) && verdict.rules_out(kind) {
                    self.by_event.entry(event).or_default().push(&run.probe);
                }
            }
        }
    }

    /// Lists the misses by stub, saves their probes for purelens, and fails if there are any.
    fn conclude(mut self, name: &str) {
        let mut by_probe: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        for (event, probes) in &self.by_event {
            println!("{:>5} x {event}", probes.len());
            for probe in probes {
                by_probe
                    .entry((probe.stub, &probe.title, &probe.unit.items))
                    .or_default()
                    .push(event);
            }
        }
        let mut source = with_signals(&spies(), &[]) + STAND_INS;
        for (index, ((_, title, items), events)) in by_probe.iter().enumerate() {
            let line = format!("{title}: unpredicted {}", events.join(", "));
            println!("{line}");
            let items = with_signals(items, &[]);
            writeln!(source, "// {line}\npub mod m{index} {{ use super::*; {items} }}").unwrap();
        }
        let share = 1.0 - self.in_doubt.len() as f64 / self.judged as f64;
        self.in_doubt.sort();
        self.in_doubt.dedup();
        let doubts = keep(&format!("std_model/{name}-in-doubt.txt"), &self.in_doubt.join("\n"));
        let probes = keep(&format!("std_model/{name}.rs"), &source);
        println!(
            "{:.1}% of {} verdicts are certain: {}",
            share * 100.0,
            self.judged,
            doubts.display()
        );
        assert!(by_probe.is_empty(), "{} probes do more: {}", by_probe.len(), probes.display());
        assert!(share >= LEAST_SHARE_OF_CERTAIN_VERDICTS, "too many verdicts are in doubt");
    }
}
