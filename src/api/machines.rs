//! The state machines that are written as enums, matches and assignments.

use serde::{Deserialize, Serialize};

use super::functions::functions_of;
use super::snapshot::isolate;
use super::{Diagnostic, Result, Snapshot};
use crate::advice::machines::{self, Machine};
use crate::base::{Db, Def, parallel_map};
use crate::lang::{self, rust::qualified_name};

/// The state machines that the reported functions drive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StateMachineReport {
    /// The most confident first, then by file and line.
    pub machines: Vec<StateMachine>,
    /// What could not be read or analysed.
    pub diagnostics: Vec<Diagnostic>,
}

/// An enum that some variable or field holds, and that is both tested and reassigned there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StateMachine {
    /// The enum's qualified name.
    #[serde(rename = "type")]
    pub type_name: String,
    /// Where the enum is declared: relative to [`Snapshot::root`], with `/`.
    pub file: String,
    /// The line of the enum's name.
    pub line: u32,
    /// All its variants, in the order of their declaration.
    pub states: Vec<String>,
    /// From 0 to 1. It grows with the share of transitions whose source is known, and of states that take part.
    pub confidence: f32,
    /// In the order of their source and target states, with those from any state last.
    pub transitions: Vec<Transition>,
}

/// A change of state, at the place that names the new one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Transition {
    /// A variant's bare name, or `None` for any state.
    pub from: Option<String>,
    /// A variant's bare name.
    pub to: String,
    /// The qualified name of the function.
    pub function: String,
    /// Relative to [`Snapshot::root`], with `/`.
    pub file: String,
    /// Starts at 1.
    pub line: u32,
}

impl Snapshot {
    /// The state machines in the reported Rust functions.
    ///
    /// ```
    /// # fn main() -> purelens::Result<()> {
    /// let code = "enum Door { Shut, Open }
    ///             fn push(door: &mut Door) { if let Door::Shut = door { *door = Door::Open } }";
    /// let snapshot = purelens::Host::from_files([("door.rs", code)], &Default::default())?.snapshot();
    /// let found = &snapshot.state_machines()?.machines[0].transitions[0];
    /// assert_eq!((found.from.as_deref(), found.to.as_str()), (Some("Shut"), "Open"));
    /// # Ok(())
    /// # }
    /// ```
    pub fn state_machines(&self) -> Result<StateMachineReport> {
        self.query(|db| {
            let files = self.reported_rust_files(db)?;
            let infos = functions_of(db, &files);
            let (mut functions, mut failures) = (Vec::new(), Vec::new());
            for (info, read) in infos.iter().zip(parallel_map(db, &infos, |db, info| {
                isolate(|| machines::prepare(db, info.def))
            })) {
                match read {
                    Ok(()) => functions.push(info.def),
                    Err(error) => failures.push(self.not_analysed(db, info, &error)),
                }
            }
            let candidates = machines::candidates(db, &functions);
            let explored = parallel_map(db, &candidates, |db, candidate| {
                isolate(|| candidate.explore(db)).unwrap_or_else(|error| Err(error.to_string()))
            });
            let mut machines = Vec::new();
            for (candidate, machine) in candidates.iter().zip(explored) {
                match machine {
                    Ok(machine) => machines.extend(
                        machine.map(|found| self.present_machine(db, candidate.enum_, found)),
                    ),
                    Err(reason) => {
                        let (name, file, line) = self.describe_enum(db, candidate.enum_);
                        let message =
                            format!("`{name}` was not searched for transitions: {reason}");
                        failures.push(Diagnostic { file, line, message });
                    }
                }
            }
            machines.sort_by(|a, b| {
                b.confidence
                    .total_cmp(&a.confidence)
                    .then((&a.file, a.line).cmp(&(&b.file, b.line)))
            });
            Ok(StateMachineReport {
                machines,
                diagnostics: self.diagnostics_of(db, &files, failures),
            })
        })
    }

    fn describe_enum(&self, db: &dyn Db, enum_: Def) -> (String, String, u32) {
        (
            qualified_name(db, enum_).to_string(),
            self.file_name(db, enum_.file(db)),
            lang::rust::name_line(db, enum_),
        )
    }

    fn present_machine(&self, db: &dyn Db, enum_: Def, machine: Machine) -> StateMachine {
        let states: Vec<String> = machine.states.iter().map(ToString::to_string).collect();
        let links: Vec<_> = machine.transitions.iter().map(|transition| transition.at).collect();
        let placed = machine.transitions.iter().zip(self.chain_steps(db, &links));
        let mut found: Vec<_> = placed
            .map(|(it, at)| (it.from.is_none(), it.from, it.to, at.file, at.line, at.function))
            .collect();
        found.sort();
        found.dedup();
        let transitions = found.into_iter().map(|(_, from, to, file, line, function)| Transition {
            from: from.map(|from| states[from].clone()),
            to: states[to].clone(),
            function,
            file,
            line,
        });
        let (type_name, file, line) = self.describe_enum(db, enum_);
        StateMachine {
            type_name,
            file,
            line,
            confidence: machine.confidence,
            transitions: transitions.collect(),
            states,
        }
    }
}
