//! The markers of purity verdicts and hazards. Each stands on a function's name.

use serde_json::Value;

use super::case::list;
use super::{Case, Marker, Outcome, is_one_of, require_known, verdict};

pub(super) const WORDS: &str =
    "purity never-certain-pure unlisted lacks on-drop latent no-latent hazard no-hazard";

const LEVELS: &str = "pure strictly_pure locally_pure read_only impure";
const KINDS_AND_RESOURCES: &str = "reads_state env time writes_argument writes_global io random \
    thread foreign console log fs net db process other";
const HAZARDS: &str = "panic block allocate nondeterminism";

pub(super) fn check(case: &Case, marker: &Marker) -> Outcome {
    let word = marker.word.as_str();
    let names = marker.arguments();
    match word {
        "lacks" | "on-drop" | "latent" => {
            require_known(&names, |name| is_one_of(name, KINDS_AND_RESOURCES))?;
        }
        "hazard" | "no-hazard" => require_known(&names, |name| is_one_of(name, HAZARDS))?,
        _ => {}
    }
    let command = if word.ends_with("hazard") { "purity --hazards" } else { "purity" };
    let functions = case.entries(command, "functions")?;
    let found = functions.iter().find(|found| found["line"] == marker.line);
    if word == "unlisted" {
        return verdict(found, Option::is_none);
    }
    let found = found.ok_or("no function on this line")?;
    let effects = list(found, "effects")?;
    let lists_all = |entries: &[Value]| names.iter().all(|name| lists(entries, name));
    let lists_none = |entries: &[Value]| !names.iter().any(|name| lists(entries, name));
    let holds = match (word, &names[..]) {
        ("purity", [levels, facts @ ..]) => {
            let levels: Vec<_> = levels.split('|').collect();
            require_known(&levels, |level| is_one_of(level, LEVELS))?;
            levels.iter().any(|level| is_at(found, level))
                && facts.iter().all(|fact| has(found, fact) || lists(effects, fact))
        }
        ("never-certain-pure", []) => !(is_at(found, "pure") && has(found, "certain")),
        ("lacks", _) => lists_none(effects),
        ("on-drop", _) => {
            let direct = effects.iter().filter(|effect| effect["on_drop"] != true);
            lists_all(effects) && lists_none(&direct.cloned().collect::<Vec<_>>())
        }
        ("latent", _) => lists_all(list(found, "latent_effects")?),
        ("no-latent", []) => list(found, "latent_effects")?.is_empty(),
        ("hazard", _) => lists_all(list(found, "hazards")?),
        ("no-hazard", _) => lists_none(list(found, "hazards")?) && !has(found, "uncertain"),
        _ => return Err("the marker has the wrong number of words".into()),
    };
    verdict(found, |found| holds && is_coherent(found))
}

/// Whether one of these effects or hazards has this kind or resource.
fn lists(entries: &[Value], name: &str) -> bool {
    entries.iter().any(|entry| entry["kind"] == name || entry["resource"] == name)
}

fn is_at(found: &Value, level: &str) -> bool {
    match level {
        "pure" => is_at(found, "strictly_pure") || is_at(found, "locally_pure"),
        _ => found["level"] == level,
    }
}

fn has(found: &Value, fact: &str) -> bool {
    let has_entries = |key| !list(found, key).unwrap().is_empty();
    match fact {
        "certain" => found["certain"] == true,
        "uncertain" => has_entries("unknown_calls"),
        "depends" => has_entries("depends_on"),
        "may-panic" => found["may_panic"] == true,
        "no-panic" => found["may_panic"] == false,
        _ => false,
    }
}

/// What every verdict promises, whatever its marker says.
fn is_coherent(found: &Value) -> bool {
    let is_certain = has(found, "certain");
    let is_in_doubt = has(found, "uncertain") || has(found, "depends");
    is_certain != is_in_doubt && (!is_certain || found["confidence"].as_f64().unwrap() > 0.85)
}
