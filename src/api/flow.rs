//! Value flow across Rust functions: where a value can go, and where it can have come from.

use std::path::Path;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::folding::dependency_file;
use super::functions::functions_of;
use super::{DependencySteps, Error, Result, Snapshot};
use crate::base::{Db, File, Location, SourceMap};
use crate::dataflow::solver::Direction;
use crate::lang::{self, FunctionInfo};
use crate::valueflow::{FlowStepKind, Mention, Sink, Step, search, value_graph};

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
    /// How many steps inside dependencies have been left out. See [`Flow::with_dependencies`].
    #[serde(default)]
    pub folded: u32,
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
    /// If it lies in a dependency, its file as `CRATE-VERSION/src/..`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dependency_file: Option<String>,
}

impl Flow {
    /// The same flow as the command shows it, without a path into Cargo's cache.
    #[must_use]
    pub fn with_dependencies(mut self, how: DependencySteps) -> Flow {
        // By old index, the new index of the step, or of the last one before it that stays.
        let mut kept: Vec<Option<u32>> = Vec::with_capacity(self.steps.len());
        for mut step in std::mem::take(&mut self.steps) {
            step.previous = step.previous.and_then(|previous| *kept.get(previous as usize)?);
            if step.dependency_file.is_some() && how == DependencySteps::Folded {
                kept.push(step.previous);
                self.folded += 1;
            } else {
                kept.push(Some(self.steps.len() as u32));
                step.file = step.dependency_file.clone().unwrap_or(step.file);
                self.steps.push(step);
            }
        }
        self
    }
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
        self.follow((path.as_ref(), line, column), direction, None)
    }

    /// Like [`Snapshot::flow`], with only the steps on a way to an argument of `function`.
    ///
    /// That is a name, the end of a qualified name, or `NAME@LINE`. It may be a dependency's or std's,
    /// as `Command::arg` is, and it stands for every function that it fits. It is an error if it
    /// names nothing.
    pub fn flow_to(
        &self,
        path: impl AsRef<Path>,
        line: u32,
        column: u32,
        direction: FlowDirection,
        function: &str,
    ) -> Result<Flow> {
        self.follow((path.as_ref(), line, column), direction, Some(function))
    }

    fn follow(
        &self,
        (path, line, column): (&Path, u32, u32),
        direction: FlowDirection,
        to: Option<&str>,
    ) -> Result<Flow> {
        // An unreadable file is a better explanation than a position that matches nothing.
        self.text(path)?;
        self.query(|db| {
            let file = self.source_file(db, path)?;
            self.require_rust(db, file)?;
            let (info, at, starts) = self.flow_starts(db, file, line, column)?;
            let sink = to.map(|name| self.sink(db, name)).transpose()?;
            let way = match direction {
                FlowDirection::Forward => Direction::Forward,
                FlowDirection::Backward => Direction::Backward,
            };
            let found = search(db, (info.def, &starts), way, sink.as_ref());
            let start = FlowStart {
                file: self.file_name(db, file),
                line: at.line,
                column: at.column,
                function: info.name.to_string(),
                var: starts[0].name.to_string(),
            };
            let steps = self.flow_steps(db, &found.steps);
            Ok(Flow { direction, start, steps, truncated: found.is_truncated, folded: 0 })
        })
    }

    /// A misspelt name must not pass for a function that the value never reaches.
    fn sink(&self, db: &dyn Db, name: &str) -> Result<Sink> {
        if name.contains('@') {
            return Ok(Sink::Function(self.resolve(db, &self.find_function(name)?)?.def));
        }
        let sink = Sink::path(name);
        let own = functions_of(db, &lang::rust::source_files(db));
        let exists = own.iter().any(|info| sink.is(db, info.def))
            || sink.is_used(db)
            || lang::rust::overlays::names_something(db, name);
        exists.then_some(sink).ok_or_else(|| {
            Error::InvalidArgument(format!(
                "the workspace neither has nor calls a function `{name}`; check its spelling, \
                 or give its whole path, such as `std::fs::write`"
            ))
        })
    }

    fn flow_steps(&self, db: &dyn Db, steps: &[Step]) -> Vec<FlowStep> {
        let mut maps = FxHashMap::default();
        let present = |&Step { function, mark, previous }: &Step| {
            let map = maps.entry(function).or_insert_with(|| lang::source_map(db, function));
            let Location { line, column, length } = map.locate(mark.pos);
            FlowStep {
                file: self.file_name(db, function.file(db)),
                line,
                column,
                length,
                function: lang::rust::qualified_name(db, function).to_string(),
                var: mark.name.map(|name| name.to_string()),
                kind: mark.kind,
                previous,
                dependency_file: dependency_file(db, function),
            }
        };
        steps.iter().map(present).collect()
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
