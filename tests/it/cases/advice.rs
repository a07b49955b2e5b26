//! The markers of `almost-pure`, `state-machines` and `check`.

use std::collections::BTreeSet;

use purelens::{Finding, Transition};

use super::{Case, Marker, Outcome, verdict};

pub(super) const WORDS: &str = "almost-pure not-almost-pure machine no-machine finding no-finding";

pub(super) fn check(case: &Case, marker: &Marker) -> Outcome {
    let (word, expected) = (marker.word.as_str(), marker.arguments());
    match word {
        "almost-pure" | "not-almost-pure" => {
            let mut found = case.snapshot.almost_pure().unwrap().functions;
            found.retain(|it| it.function.line == marker.line);
            verdict(found, |found| found.iter().map(|it| it.strategy.name()).eq(expected))
        }
        "machine" | "no-machine" => {
            let machines = case.snapshot.state_machines().unwrap().machines;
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
            let here: Vec<_> =
                findings(case).iter().filter(|it| it.span.line == marker.line).collect();
            verdict(here, |here| {
                here.iter().any(|it| it.rule.name() == marker.rest) == (word == "finding")
            })
        }
    }
}

pub(super) fn no_other_finding(case: &Case) -> Outcome {
    let is_marked = |found: &Finding| {
        case.markers.iter().any(|it| {
            it.line == found.span.line && it.word == "finding" && it.rest == found.rule.name()
        })
    };
    verdict(
        findings(case).iter().filter(|found| !is_marked(found)).collect::<Vec<_>>(),
        Vec::is_empty,
    )
}

fn findings(case: &Case) -> &[Finding] {
    case.findings.get_or_init(|| {
        let report = case.snapshot.check().unwrap();
        assert_eq!(report.mistakes, [], "{}", case.name);
        report.findings
    })
}
