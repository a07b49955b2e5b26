//! The markers of `almost-pure`, `state-machines` and `check`.

use std::collections::BTreeSet;

use purelens::{Rule, Transition};
use serde_json::Value;

use super::{Case, Marker, Outcome, is_one_of, require_known, verdict};

pub(super) const WORDS: &str = "almost-pure not-almost-pure machine no-machine finding no-finding";

pub(super) fn check(case: &Case, marker: &Marker) -> Outcome {
    let word = marker.word.as_str();
    let expected = marker.arguments();
    match word {
        "almost-pure" | "not-almost-pure" => {
            let mut found = case.snapshot().almost_pure().unwrap().functions;
            found.retain(|it| it.function.line == marker.line);
            verdict(found, |found| found.iter().map(|it| it.strategy.name()).eq(expected))
        }
        "machine" | "no-machine" => {
            let machines = case.snapshot().state_machines().unwrap().machines;
            let arrow =
                |it: &Transition| format!("{}>{}", it.from.as_deref().unwrap_or("*"), it.to);
            let machine = machines.iter().find(|it| it.line == marker.line);
            let found: Option<BTreeSet<_>> =
                machine.map(|it| it.transitions.iter().map(arrow).collect());
            verdict(found, |found| {
                *found
                    == (word == "machine").then(|| expected.into_iter().map(String::from).collect())
            })
        }
        _ => {
            let (rule, severity) = expected.split_first().ok_or("the marker needs a rule")?;
            require_known(&[rule], |name| Rule::ALL.iter().any(|rule| rule.name() == name))?;
            if !severity.is_empty() {
                require_known(severity, |name| is_one_of(name, "note warning error"))?;
            }
            let mut here = case.entries("check", "findings")?;
            here.retain(|found| found["line"] == marker.line);
            verdict(here, |here| {
                here.iter().any(|found| describes(marker, found)) == (word == "finding")
            })
        }
    }
}

pub(super) fn no_other_finding(case: &Case) -> Outcome {
    let marked = || case.markers.iter().filter(|marker| marker.word == "finding");
    let mut unmarked = case.entries("check", "findings")?;
    unmarked.retain(|found| !marked().any(|marker| describes(marker, found)));
    verdict(unmarked, Vec::is_empty)
}

fn describes(marker: &Marker, finding: &Value) -> bool {
    let mut named = marker.arguments().into_iter().zip(["rule", "severity"]);
    finding["line"] == marker.line && named.all(|(name, key)| finding[key] == name)
}
