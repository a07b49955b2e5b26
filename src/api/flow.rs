//! Value flow across Rust functions: where a value can go, and where it can have come from.

use std::path::Path;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Error, Result, Snapshot};
use crate::base::{Db, File, Location, SourceMap};
use crate::dataflow::solver::Direction;
use crate::lang::{self, FunctionInfo};
use crate::valueflow::{FlowStepKind, Mention, search, value_graph};

/// Which way to follow a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FlowDirection {
    /// Where can it go?
    Forward,
    /// Where can it have come from?
    Backward,
}

/// The places that a value can reach, or come from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flow {
    /// Which way it was followed.
    pub direction: FlowDirection,
    /// What was followed.
    pub start: FlowStart,
    /// Each place once, nearest first.
    pub steps: Vec<FlowStep>,
    /// The search reached its limit, so that there may be further steps.
    pub truncated: bool,
}

/// The variable or call that a question is about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FlowStart {
    /// Relative to [`Snapshot::root`], with `/`.
    pub file: String,
    /// The line of its name.
    pub line: u32,
    /// The column of its name.
    pub column: u32,
    /// The qualified name of the function that it is in.
    pub function: String,
    /// Its name.
    pub var: String,
}

/// One place on a value's way.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FlowStep {
    /// Relative to [`Snapshot::root`], with `/`.
    pub file: String,
    /// Starts at 1.
    pub line: u32,
    /// In characters, starting at 1.
    pub column: u32,
    /// How many characters the token there has.
    pub length: u32,
    /// The qualified name of the function that it is in.
    pub function: String,
    /// The variable, field or callee. `None` where a returned expression or a callee has no name.
    pub var: Option<String>,
    /// What happens to the value.
    pub kind: FlowStepKind,
    /// The index of the step from which the search first came here. `None` next to the start.
    pub previous: Option<u32>,
}

impl Snapshot {
    /// Follows the value of the variable, or the result of the call, whose name is at a position in a Rust file.
    ///
    /// The path is absolute, or relative to [`Snapshot::root`]. Lines and columns start at 1, and columns
    /// count characters.
    ///
    /// ```
    /// # fn main() -> purelens::Result<()> {
    /// let code = "fn twice(n: u32) -> u32 { n * 2 }\nfn run(a: u32) { let b = twice(a); let c = twice(1); }";
    /// let snapshot = purelens::Host::from_files([("run.rs", code)], &Default::default())?.snapshot();
    /// let flow = snapshot.flow("run.rs", 2, 8, purelens::FlowDirection::Forward)?;
    /// let reaches = |name: &str| flow.steps.iter().any(|step| step.var.as_deref() == Some(name));
    /// assert!(reaches("b") && !reaches("c"));
    /// # Ok(())
    /// # }
    /// ```
    pub fn flow(
        &self,
        path: impl AsRef<Path>,
        line: u32,
        column: u32,
        direction: FlowDirection,
    ) -> Result<Flow> {
        let path = path.as_ref();
        // An unreadable file is a better explanation than a position that matches nothing.
        self.text(path)?;
        self.query(|db| {
            let file = self.source_file(db, path)?;
            self.require_rust(db, file)?;
            let (info, at, starts) = self.flow_starts(db, file, line, column)?;
            let way = if direction == FlowDirection::Forward {
                Direction::Forward
            } else {
                Direction::Backward
            };
            let found = search(db, info.def, &starts, way);
            let mut functions = FxHashMap::default();
            let steps = found.steps.iter().map(|step| {
                let (file, function, map) = functions.entry(step.function).or_insert_with(|| {
                    let name = lang::rust::qualified_name(db, step.function);
                    (
                        self.file_name(db, step.function.file(db)),
                        name,
                        lang::source_map(db, step.function),
                    )
                });
                let Location { line, column, length } = map.locate(step.mark.pos);
                let (file, function, var) = (
                    file.clone(),
                    function.to_string(),
                    step.mark.name.map(|name| name.to_string()),
                );
                FlowStep {
                    file,
                    line,
                    column,
                    length,
                    function,
                    var,
                    kind: step.mark.kind,
                    previous: step.previous,
                }
            });
            let (file, function, var) =
                (self.file_name(db, file), info.name.to_string(), starts[0].name.to_string());
            let start = FlowStart { file, line: at.line, column: at.column, function, var };
            Ok(Flow { direction, start, steps: steps.collect(), truncated: found.is_truncated })
        })
    }

    /// The innermost function with something to follow at the position, and at least one mention there.
    fn flow_starts<'db>(
        &self,
        db: &'db dyn Db,
        file: File,
        line: u32,
        column: u32,
    ) -> Result<(&'db FunctionInfo, Location, Vec<Mention>)> {
        let around = lang::functions(db, file)
            .iter()
            .filter(|info| (info.start_line..=info.end_line).contains(&line));
        let (mut on_line, mut gap) = (None, None);
        for info in around.rev() {
            let (map, mentions) =
                (lang::source_map(db, info.def), value_graph(db, info.def).mentions());
            let mut here: Vec<_> =
                mentions.iter().filter(|mention| map.line(mention.pos) == line).copied().collect();
            let distance = |mention: &Mention| tokens_before(&map, mention, line, column);
            if let Some(nearest) = here.iter().filter_map(distance).min() {
                here.retain(|mention| distance(mention) == Some(nearest));
                return Ok((info, map.locate(here[0].pos), here));
            }
            let found =
                here.iter().map(|mention| (map.locate(mention.pos).column, mention.name.as_str()));
            on_line.get_or_insert_with(Vec::new).extend(found);
            gap = gap
                .or(lang::cfg(db, info.def).gaps.first().map(|gap| (map.line(gap.pos), gap.what)));
        }
        let place = format!("{}:{line}:{column}", self.file_name(db, file));
        let Some(mut on_line) = on_line else {
            return Err(Error::InvalidArgument(format!(
                "{place} is not inside an analysed function; give the position of a variable in one, \
                 and check whether it needs a Cargo feature or the tests turned on"
            )));
        };
        on_line.sort_unstable();
        on_line.dedup();
        let listed: Vec<_> = on_line
            .iter()
            .take(8)
            .map(|(column, name)| format!("`{name}` at column {column}"))
            .collect();
        Err(Error::InvalidArgument(match (listed.is_empty(), gap) {
            (true, Some((line, what))) => {
                format!(
                    "{place} has nothing to follow, and line {line} of its function was not analysed: {what}"
                )
            }
            (true, None) => {
                format!(
                    "{place} is not on a variable or a call, and its line has none that can run; pick another line"
                )
            }
            (false, _) => format!(
                "{place} is not on a variable or a call; its line has {}",
                listed.join(", ")
            ),
        }))
    }
}

/// 0 if the position is on the mention's name, and more if it is on one of the fields that follow.
fn tokens_before(map: &SourceMap, mention: &Mention, line: u32, column: u32) -> Option<usize> {
    let mut tokens =
        map.tokens.iter().skip(mention.pos.0 as usize).take(1 + 2 * mention.path.len());
    tokens.position(|token| {
        token.line == line && (token.column..token.column + token.length).contains(&column)
    })
}
