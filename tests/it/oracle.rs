//! Holds the promise of a certain verdict to real runs of generated programs.
//!
//! - A *landing* is where an effect or hazard ends up: an argument, a cell, a static, the console.
//!   It makes a value `x`, whose last use has the effect.
//! - A *carrier* stands between the two. It hands `x` on, or runs the code that uses it.
//! - A program's *twin* has the same carriers and no effect.
//!
//! The landing `cell` with the carriers `in_option` and `generic_result` gives:
//!
//! ```text
//! pub fn run(cell: &Cell<usize>) -> usize {
//!     let own = Cell::new(1_usize);
//!     let x = cell;                       // the twin has `&own`
//!     let x = Some(x);
//!     let x = same2(x);
//!     if let Some(x) = x { x.set(9); }
//!     own.get()
//! }
//! ```
//!
//! rustc compiles a batch of these, and a harness runs each and sees the write. A certain verdict
//! must then list `writes_argument`. Calling everything unknown would satisfy that, so nearly all
//! twins must be certainly pure. `docs/testing.md` tells how to start a long run.

pub mod execution;
mod program;
mod shrinking;
mod table;
pub mod verdicts;

use std::env;

use execution::{Observed, Unit};
use program::{Program, Side};
use shrinking::Failure;
use table::Entry;
use verdicts::{HAZARDS, Verdict};

const PRELUDE: &str = include_str!("oracle/included/prelude.rs");
const BATCH_SIZE: usize = 500;
/// How many chains the ordinary tests try, after each carrier alone.
const CHAINS: usize = 150;
const LEAST_SHARE_OF_CERTAIN_TWINS: f64 = 0.95;

#[test]
fn no_observed_effect_is_ruled_out() {
    let oracle = Oracle::new(Subject::Effects);
    let tally = oracle.search();
    let share = tally.clear_twins as f64 / tally.programs as f64;
    assert!(tally.wrong.is_empty(), "{} verdicts are wrong", tally.wrong.len());
    assert!(share >= LEAST_SHARE_OF_CERTAIN_TWINS, "too few twins are certainly pure");
}

#[test]
fn no_observed_hazard_is_ruled_out() {
    let tally = Oracle::new(Subject::Hazards).search();
    assert!(tally.wrong.is_empty(), "{} verdicts are wrong", tally.wrong.len());
    // Many carriers allocate or may panic themselves, so this only shows that the test has teeth.
    assert!(tally.clear_twins * 3 > tally.programs, "too few twins are free of their hazard");
}

#[test]
fn an_analysis_that_calls_everything_pure_is_caught_at_every_landing() {
    for subject in [Subject::Effects, Subject::Hazards] {
        let mut oracle = Oracle::new(subject);
        oracle.analyse = |_, units, _| {
            vec![Verdict { is_pure: true, is_certain: true, ..Verdict::default() }; units.len()]
        };
        let steps = vec![program::all_steps()[0]];
        let landings = subject.landings().iter();
        let programs: Vec<_> =
            landings.map(|landing| Program { landing, steps: steps.clone() }).collect();
        let mut tally = Tally::default();
        oracle.try_batch(&programs, Scope::ProgramsAndTwins, &mut tally);
        assert_eq!(tally.faults, [""; 0]);
        let causes = shrinking::causes(&tally.wrong, |simpler| oracle.complaints(simpler));
        assert_eq!(causes.len(), programs.len());
        assert!(causes.iter().all(|cause| cause.smallest.program.steps.is_empty()));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Effects,
    Hazards,
}

/// Which programs of a batch are compiled and run.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    ProgramsAndTwins,
    Programs,
    /// Those whose verdict rules out what their landing is meant to show.
    Suspects,
}

struct Oracle {
    subject: Subject,
    analyse: fn(&str, &[Unit], bool) -> Vec<Verdict>,
}

#[derive(Default)]
struct Tally {
    programs: usize,
    /// The programs that were run, and showed what their landing is meant to.
    confirmed: usize,
    /// The twins that are certain, and free of what their program shows.
    clear_twins: usize,
    wrong: Vec<Failure>,
    unclear_twins: Vec<Failure>,
    /// The generator's own: programs that do not compile, or do not do what they are meant to.
    faults: Vec<String>,
}

impl Subject {
    fn landings(self) -> &'static [Entry] {
        match self {
            Subject::Effects => &table::EFFECTS,
            Subject::Hazards => &table::HAZARDS,
        }
    }

    fn covers(self, kind: &str) -> bool {
        HAZARDS.contains(&kind) == (self == Subject::Hazards)
    }
}

impl Oracle {
    fn new(subject: Subject) -> Oracle {
        Oracle { subject, analyse: verdicts::analyse }
    }

    /// Tries as many programs as the environment asks for, and prints what it found.
    fn search(&self) -> Tally {
        let seed = setting("PURELENS_SEED").unwrap_or(0);
        let count = setting("PURELENS_PROGRAMS").unwrap_or(program::all_steps().len() + CHAINS);
        let sequence = Program::sequence(self.subject.landings(), seed as u64);
        let programs: Vec<_> = sequence.take(count).collect();
        let mut tally = Tally::default();
        for batch in programs.chunks(BATCH_SIZE) {
            let scope = match tally.programs {
                _ if env::var_os("PURELENS_SUSPECTS_ONLY").is_some() => Scope::Suspects,
                // A twin differs only in its landing, so one batch shows that twins are sound.
                0 => Scope::ProgramsAndTwins,
                _ => Scope::Programs,
            };
            self.try_batch(batch, scope, &mut tally);
            println!("{} of {count} programs, {} wrong", tally.programs, tally.wrong.len());
        }
        self.print(&tally, seed);
        assert!(tally.faults.len() * 1000 <= count, "the generator is at fault too often");
        tally
    }

    fn print(&self, tally: &Tally, seed: usize) {
        let name = if self.subject == Subject::Effects { "effects" } else { "hazards" };
        for fault in tally.faults.iter().take(40) {
            println!("The generator is at fault: {fault}");
        }
        if self.subject == Subject::Effects {
            let causes = shrinking::causes(&tally.unclear_twins, |simpler| self.doubts(simpler));
            let text = shrinking::describe(&causes, Side::Twin, "oracle/twins.rs");
            println!("\nTwins that are not certainly pure:\n{text}");
        }
        let causes = shrinking::causes(&tally.wrong, |simpler| self.complaints(simpler));
        let text = shrinking::describe(&causes, Side::Effectful, &format!("oracle/{name}.rs"));
        println!("\nWrong verdicts:\n{text}");
        println!(
            "{name}, seed {seed}: {} programs, {} confirmed by running, \
             {} faults of the generator, {} wrong verdicts, {:.1}% of twins certain and clear",
            tally.programs,
            tally.confirmed,
            tally.faults.len(),
            tally.wrong.len(),
            100.0 * tally.clear_twins as f64 / tally.programs as f64
        );
    }

    fn try_batch(&self, programs: &[Program], scope: Scope, tally: &mut Tally) {
        tally.programs += programs.len();
        let complaints = self.judge(programs, scope, tally);
        tally.wrong.extend(failures(programs, complaints));
        let unclear = failures(programs, self.doubts(programs));
        tally.clear_twins += programs.len() - unclear.len();
        tally.unclear_twins.extend(unclear);
        if scope == Scope::ProgramsAndTwins {
            self.run_twins(programs, tally);
        }
    }

    /// What is wrong with the verdict on each program, as a run shows.
    fn judge(&self, programs: &[Program], scope: Scope, tally: &mut Tally) -> Vec<Option<String>> {
        let verdicts = self.verdicts(programs, Side::Effectful);
        let is_suspect = |&index: &usize| verdicts[index].rules_out(&programs[index].landing.shows);
        let chosen: Vec<usize> =
            (0..programs.len()).filter(|it| scope != Scope::Suspects || is_suspect(it)).collect();
        let runs = observe(chosen.iter().map(|&index| &programs[index]), Side::Effectful);
        let mut complaints = vec![None; programs.len()];
        for (index, run) in chosen.into_iter().zip(runs) {
            let program = &programs[index];
            let verdict = &verdicts[index];
            match &run {
                Ok(observed) if observed.contains(&program.landing.shows) => tally.confirmed += 1,
                _ => tally.faults.push(fault(program, Side::Effectful, &run)),
            }
            let mut observed = run.iter().flatten();
            let missed = observed.find(|kind| self.subject.covers(kind) && verdict.rules_out(kind));
            complaints[index] =
                missed.map(|kind| format!("a run shows {kind}, but it is {verdict}"));
        }
        complaints
    }

    fn complaints(&self, programs: &[Program]) -> Vec<Option<String>> {
        self.judge(programs, Scope::Suspects, &mut Tally::default())
    }

    /// The verdict on each twin that is not clear.
    fn doubts(&self, programs: &[Program]) -> Vec<Option<String>> {
        let doubt = |(program, verdict): (&Program, Verdict)| {
            let is_clear = verdict.rules_out(&program.landing.shows)
                && (verdict.is_pure || self.subject == Subject::Hazards);
            (!is_clear).then(|| verdict.to_string())
        };
        programs.iter().zip(self.verdicts(programs, Side::Twin)).map(doubt).collect()
    }

    fn run_twins(&self, programs: &[Program], tally: &mut Tally) {
        let is_unwanted = |kind: &String| self.subject.covers(kind) && kind != "allocate";
        for (program, run) in programs.iter().zip(observe(programs.iter(), Side::Twin)) {
            if run.is_err() || run.iter().flatten().any(is_unwanted) {
                tally.faults.push(fault(program, Side::Twin, &run));
            }
        }
    }

    /// Programs and twins are analysed apart, so that no `dyn` call leads from one to the other.
    fn verdicts(&self, programs: &[Program], side: Side) -> Vec<Verdict> {
        let units: Vec<_> = programs.iter().map(|program| program.unit(side)).collect();
        (self.analyse)(PRELUDE, &units, self.subject == Subject::Hazards)
    }
}

fn observe<'a>(
    programs: impl Iterator<Item = &'a Program>,
    side: Side,
) -> Vec<Result<Observed, String>> {
    let prelude = [PRELUDE, include_str!("oracle/included/world.rs")].concat();
    execution::observe(&prelude, &programs.map(|program| program.unit(side)).collect::<Vec<_>>())
}

fn failures(programs: &[Program], complaints: Vec<Option<String>>) -> Vec<Failure> {
    let failure = |(program, complaint): (&Program, Option<String>)| {
        Some(Failure { program: program.clone(), complaint: complaint? })
    };
    programs.iter().zip(complaints).filter_map(failure).collect()
}

fn fault(program: &Program, side: Side, run: &Result<Observed, String>) -> String {
    let carriers: Vec<_> = program.carriers().collect();
    format!("{carriers:?} ({}) gives {run:?}\n{}", program.landing.name, program.unit(side).items)
}

fn setting(name: &str) -> Option<usize> {
    let text = env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a number, and is `{text}`")))
}
