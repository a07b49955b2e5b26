//! The data flow inside a function: definitions and uses, dead stores, escapes, captures and taint.

use serde::{Deserialize, Serialize};

use super::functions::functions_of;
use super::purity::prepare;
use super::snapshot::isolate;
use super::{Diagnostic, Function, Result, Snapshot};
use crate::base::{Db, Def, Language, SourceMap, limits, parallel_map};
use crate::dataflow::TaintSource;
use crate::dataflow::liveness::liveness;
use crate::dataflow::reaching::reaching;
use crate::effects::local::{escape, taint};
use crate::ir::{self, BodyKind, Cfg, Local};
use crate::lang::{self, FunctionInfo};

/// The data flow of every reported function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DataFlowReport {
    /// In file and line order.
    pub functions: Vec<DataFlow>,
    /// What could not be analysed.
    pub diagnostics: Vec<Diagnostic>,
}

/// The data flow of one function and of the closures in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DataFlow {
    /// The function.
    #[serde(flatten)]
    pub function: Function,
    /// Each parameter and each store to a whole variable, in source order.
    pub def_use: Vec<Definition>,
    /// Over a million uses would be listed, so later ones are missing. Nothing else depends on them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub uses_truncated: bool,
    /// In source order. A function that could not be read in full has none.
    pub dead_stores: Vec<DeadStore>,
    /// The variables whose value is returned, captured, stored outside or given to a callee that may keep it. Sorted.
    pub escaping: Vec<String>,
    /// The variables that the result depends on, by data or by control. Sorted.
    pub return_dependencies: Vec<String>,
    /// In source order.
    pub closures: Vec<Closure>,
    /// What mutations and impure calls can reach.
    pub taint: Taint,
}

/// A value that a variable is given, and where that value may be read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Definition {
    /// The variable's name.
    pub var: String,
    /// Counts the variable's definitions in source order, from 0. A shadowing variable starts again.
    pub version: u32,
    /// The line of the name.
    pub line: u32,
    /// The column of the name.
    pub column: u32,
    /// The lines that may read it, in order.
    pub uses: Vec<u32>,
}

/// A value that is put in a local and that no path reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DeadStore {
    /// The variable's name.
    pub var: String,
    /// The line of the name.
    pub line: u32,
    /// The column of the name.
    pub column: u32,
}

/// A closure, a lambda or, outside Rust, a nested function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Closure {
    /// The line of its first token.
    pub line: u32,
    /// The column of its first token.
    pub column: u32,
    /// Whether it is written with Rust's `move`.
    pub is_move: bool,
    /// One for each outer variable that it or a closure inside it uses, in order of declaration.
    pub captures: Vec<Capture>,
}

/// An outer variable that a closure uses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Capture {
    /// The variable's name.
    pub var: String,
    /// The strongest way in which any part of it is taken.
    pub mode: CaptureMode,
    /// Whether the closure writes it, or writes through it.
    pub mutated: bool,
}

/// How a closure takes a variable, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CaptureMode {
    /// It only reads it.
    ByRef,
    /// It borrows it mutably or, outside Rust, assigns it.
    ByMutRef,
    /// It moves or copies it in.
    ByValue,
}

/// What the mutations and impure calls of a function can reach.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Taint {
    /// Whether the result may be computed from one.
    pub return_tainted: bool,
    /// One for each line where a variable is given a value from a source, in source order.
    pub vars: Vec<TaintedVariable>,
}

/// A variable that is given a tainted value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TaintedVariable {
    /// The variable's name.
    pub var: String,
    /// What the taint started at.
    pub source: TaintSource,
    /// Where the variable is given the value.
    pub line: u32,
}

impl CaptureMode {
    /// The name used in JSON, such as `by_mut_ref`.
    pub fn name(self) -> &'static str {
        match self {
            CaptureMode::ByRef => "by_ref",
            CaptureMode::ByMutRef => "by_mut_ref",
            CaptureMode::ByValue => "by_value",
        }
    }
}

impl Snapshot {
    /// The data flow of one function, in any language.
    ///
    /// ```
    /// # fn main() -> purelens::Result<()> {
    /// let code = "fn area(side: u32) -> u32 { let unused = side + 1; side * side }";
    /// let snapshot = purelens::Host::from_files([("shapes.rs", code)], &Default::default())?.snapshot();
    /// let flow = snapshot.dataflow(&snapshot.find_function("area")?)?;
    /// assert_eq!(flow.dead_stores[0].var, "unused");
    /// assert_eq!(flow.return_dependencies, ["side"]);
    /// # Ok(())
    /// # }
    /// ```
    pub fn dataflow(&self, function: &Function) -> Result<DataFlow> {
        self.query(|db| Ok(self.dataflow_of(db, self.resolve(db, function)?)))
    }

    /// The data flow of every reported function, computed in parallel.
    pub fn dataflow_report(&self) -> Result<DataFlowReport> {
        self.query(|db| {
            let files = self.reported_files(db);
            let all = functions_of(db, &files);
            let in_rust =
                all.iter().copied().filter(|info| info.def.file(db).language(db) == Language::Rust);
            prepare(db, &in_rust.collect::<Vec<_>>(), &|| {});
            let (mut functions, mut failures) = (Vec::with_capacity(all.len()), Vec::new());
            for (info, flow) in all
                .iter()
                .zip(parallel_map(db, &all, |db, info| isolate(|| self.dataflow_of(db, info))))
            {
                match flow {
                    Ok(flow) => {
                        failures.extend(too_many_closures(&flow));
                        functions.push(flow);
                    }
                    Err(error) => {
                        let Function { file, line, name, .. } = self.describe(db, info);
                        failures.push(Diagnostic {
                            file,
                            line,
                            message: format!("`{name}` was not analysed: {error}"),
                        });
                    }
                }
            }
            Ok(DataFlowReport { functions, diagnostics: self.diagnostics_of(db, &files, failures) })
        })
    }

    fn dataflow_of(&self, db: &dyn Db, info: &FunctionInfo) -> DataFlow {
        let (cfg, map) = (lang::cfg(db, info.def), lang::source_map(db, info.def));
        let escape = escape(db, info.def);
        let dead_stores = liveness(db, info.def).dead_stores.iter().filter_map(|store| {
            let at = map.locate(store.pos);
            Some(DeadStore {
                var: variable_name(cfg, store.local)?,
                line: at.line,
                column: at.column,
            })
        });
        DataFlow {
            function: self.describe(db, info),
            def_use: definitions(db, info.def, &map),
            uses_truncated: reaching(db, info.def).is_truncated,
            dead_stores: dead_stores.collect(),
            escaping: variable_names(cfg, &escape.escaping),
            return_dependencies: variable_names(cfg, &escape.return_dependencies),
            closures: closures(cfg, &map),
            taint: tainted(db, info.def, &map),
        }
    }
}

/// `None` for a temporary, and for a variable that a macro made up.
pub(super) fn variable_name(cfg: &Cfg, local: Local) -> Option<String> {
    cfg[local].name.filter(|_| !cfg[local].from_macro).map(|name| name.as_str().to_owned())
}

pub(super) fn variable_names(cfg: &Cfg, locals: &[Local]) -> Vec<String> {
    let mut names: Vec<String> =
        locals.iter().filter_map(|&local| variable_name(cfg, local)).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn definitions(db: &dyn Db, function: Def, map: &SourceMap) -> Vec<Definition> {
    let cfg = lang::cfg(db, function);
    let found = reaching(db, function).definitions.iter().filter_map(|definition| {
        let at = map.locate(definition.pos);
        let uses = definition.uses.iter().map(|&pos| map.line(pos)).collect();
        let var = variable_name(cfg, definition.local)?;
        Some(Definition {
            var,
            version: definition.version,
            line: at.line,
            column: at.column,
            uses,
        })
    });
    let mut definitions: Vec<Definition> = found.collect();
    definitions.sort_by_key(|definition| (definition.line, definition.column));
    // A macro that repeats its argument declares the variables in it more than once.
    definitions.dedup_by(|copy, first| {
        let is_copy = (copy.line, copy.column, &copy.var) == (first.line, first.column, &first.var);
        first.uses.extend(copy.uses.iter().filter(|_| is_copy));
        is_copy
    });
    for definition in &mut definitions {
        definition.uses.sort_unstable();
        definition.uses.dedup();
    }
    definitions
}

fn closures(cfg: &Cfg, map: &SourceMap) -> Vec<Closure> {
    let capture = |capture: &ir::Capture| {
        let mode = match capture.mode {
            ir::CaptureMode::Ref => CaptureMode::ByRef,
            ir::CaptureMode::MutRef => CaptureMode::ByMutRef,
            ir::CaptureMode::Value => CaptureMode::ByValue,
        };
        Some(Capture { var: variable_name(cfg, capture.local)?, mode, mutated: capture.mutated })
    };
    let found = cfg.bodies.iter().filter(|body| body.kind == BodyKind::Closure).map(|body| {
        let at = map.locate(body.pos);
        let captures = body.captures.iter().filter_map(capture).collect();
        Closure { line: at.line, column: at.column, is_move: body.is_move, captures }
    });
    let mut closures: Vec<Closure> = found.collect();
    closures.sort_by_key(|closure| (closure.line, closure.column));
    closures.dedup();
    closures
}

fn tainted(db: &dyn Db, function: Def, map: &SourceMap) -> Taint {
    let (cfg, taint) = (lang::cfg(db, function), taint(db, function));
    let found = taint.variables.iter().filter_map(|found| {
        Some(TaintedVariable {
            var: variable_name(cfg, found.local)?,
            source: found.source,
            line: map.line(found.pos),
        })
    });
    let mut vars: Vec<TaintedVariable> = found.collect();
    vars.sort_by(|a, b| (a.line, &a.var, a.source).cmp(&(b.line, &b.var, b.source)));
    vars.dedup();
    Taint { return_tainted: taint.return_tainted, vars }
}

fn too_many_closures(flow: &DataFlow) -> Option<Diagnostic> {
    let Function { file, line, name, .. } = &flow.function;
    (flow.closures.len() > limits::FOLLOWED_CLOSURES).then(|| Diagnostic {
        file: file.clone(),
        line: *line,
        message: format!(
            "`{name}` holds more than {} closures, so its taint and escapes leave out what they \
             do; ask about one of them by name",
            limits::FOLLOWED_CLOSURES
        ),
    })
}
