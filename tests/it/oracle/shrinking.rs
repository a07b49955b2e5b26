//! Traces many failing programs back to the few carriers at fault.

use std::fmt::Write;

use super::PRELUDE;
use super::program::{Program, Side};
use super::verdicts::keep;

/// How many programs are simplified in one round, and how many rounds there are.
const ROUND_SIZE: usize = 80;
const ROUNDS: usize = 4;
/// How many programs are printed. The saved file has them all.
const PRINTED: usize = 12;

#[derive(Clone)]
pub struct Failure {
    pub program: Program,
    pub complaint: String,
}

/// A smallest failing program, and how many of the failures hold all its carriers.
pub struct Cause {
    pub smallest: Failure,
    pub count: usize,
}

impl Cause {
    fn explains(&self, program: &Program) -> bool {
        let smallest = &self.smallest.program;
        if smallest.steps.is_empty() {
            return smallest.landing.name == program.landing.name;
        }
        smallest.carriers().all(|carrier| program.carriers().any(|other| other == carrier))
    }

    fn title(&self) -> String {
        let program = &self.smallest.program;
        let carriers: Vec<_> = program.carriers().collect();
        let carriers = if carriers.is_empty() { "no carrier".into() } else { carriers.join(" > ") };
        format!("{carriers} ({}): {}", program.landing.name, self.smallest.complaint)
    }
}

/// Groups the failures by cause, commonest first. `judge` gives the complaint about each program.
pub fn causes(
    failures: &[Failure],
    judge: impl Fn(&[Program]) -> Vec<Option<String>>,
) -> Vec<Cause> {
    let mut waiting = failures.to_vec();
    waiting.sort_by_key(|failure| failure.program.steps.len());
    let mut causes: Vec<Cause> = Vec::new();
    for round in 0.. {
        if waiting.is_empty() {
            break;
        }
        let taken: Vec<_> = waiting.drain(..waiting.len().min(ROUND_SIZE)).collect();
        let smallest = if round < ROUNDS { shrink(&taken, &judge) } else { taken };
        for smallest in smallest {
            match causes.iter_mut().find(|cause| cause.explains(&smallest.program)) {
                Some(cause) => cause.count += 1,
                None => causes.push(Cause { smallest, count: 1 }),
            }
        }
        waiting.retain(|failure| {
            let cause = causes.iter_mut().find(|cause| cause.explains(&failure.program));
            cause.map(|cause| cause.count += 1).is_none()
        });
    }
    causes.sort_by_key(|cause| std::cmp::Reverse(cause.count));
    causes
}

/// The shortest simplification of each failure that still fails.
fn shrink(failures: &[Failure], judge: impl Fn(&[Program]) -> Vec<Option<String>>) -> Vec<Failure> {
    let candidates: Vec<_> = failures.iter().map(|it| it.program.simplifications()).collect();
    let mut complaints = judge(&candidates.concat()).into_iter();
    let mut smallest = Vec::new();
    for (failure, simpler) in failures.iter().zip(candidates) {
        let own: Vec<_> = complaints.by_ref().take(simpler.len()).collect();
        let mut failing = simpler
            .into_iter()
            .zip(own)
            .filter_map(|(program, complaint)| Some(Failure { program, complaint: complaint? }));
        smallest.push(failing.next().unwrap_or_else(|| failure.clone()));
    }
    smallest
}

/// Lists the causes, prints the first programs, and saves them all as one file for purelens.
pub fn describe(causes: &[Cause], side: Side, file_name: &str) -> String {
    if causes.is_empty() {
        return String::new();
    }
    let mut text = String::new();
    let mut modules = Vec::new();
    for (index, cause) in causes.iter().enumerate() {
        let title = cause.title();
        let items = cause.smallest.program.unit(side).items;
        writeln!(text, "{:>6} x m{index} {title}", cause.count).unwrap();
        modules.push(format!("\n// {title}\npub mod m{index} {{\n    use super::*;\n{items}}}\n"));
    }
    let path = keep(file_name, &(PRELUDE.to_owned() + &modules.concat()));
    modules.truncate(PRINTED);
    format!("{text}{}\nAll these programs are in {}\n", modules.concat(), path.display())
}
