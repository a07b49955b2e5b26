//! The markers of purity verdicts. Each stands on a function's name.

use purelens::Purity;

use super::{Case, Marker, Outcome, spelling, verdict};

pub(super) const WORDS: &str = "purity never-certain-pure";

pub(super) fn check(case: &Case, marker: &Marker) -> Outcome {
    let verdicts = case.purity.get_or_init(|| case.snapshot.purity_report().unwrap().functions);
    let found = verdicts
        .iter()
        .find(|found| found.function.line == marker.line)
        .ok_or("no function on this line")?;
    verdict(found, |found| {
        let holds = match (marker.word.as_str(), &marker.arguments()[..]) {
            ("purity", [levels, facts @ ..]) => {
                levels.split('|').any(|level| is_at(found, level))
                    && facts.iter().all(|fact| has(found, fact))
            }
            ("never-certain-pure", []) => !(found.level.is_pure() && found.certain),
            _ => false,
        };
        holds && is_coherent(found)
    })
}

fn is_at(found: &Purity, level: &str) -> bool {
    level == spelling(found.level) || level == "pure" && found.level.is_pure()
}

fn has(found: &Purity, fact: &str) -> bool {
    match fact {
        "certain" => found.certain,
        "uncertain" => !found.unknown_calls.is_empty(),
        "depends" => !found.depends_on.is_empty(),
        "may-panic" => found.may_panic,
        "no-panic" => !found.may_panic,
        kind => found.effects.iter().any(|effect| spelling(effect.kind) == kind),
    }
}

/// What every verdict promises, whatever its marker says.
fn is_coherent(found: &Purity) -> bool {
    found.certain == (found.unknown_calls.is_empty() && found.depends_on.is_empty())
        && (found.confidence > 0.85 || !found.certain)
}
