//! The report: one HTML page that needs nothing else.
//!
//! The page is `page.html` with its style, its script and the verdicts put in. The verdicts are JSON,
//! whose form `page.js` gives as types. They are written as arrays, and each line of source only once,
//! to keep the page of a large workspace small.

mod hops;

use std::hash::Hash;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Diagnostic, Purity, PurityReport, Result, Snapshot};
use crate::effects::Level;
use hops::Hop;

/// A longer line of source is cut, since a generated one may have any length.
const LINE_CHARACTERS: usize = 160;
/// The page lists this many unknown calls of a function, and counts the rest.
const UNKNOWN_CALLS: usize = 3;

#[derive(Serialize)]
struct Page<'r> {
    title: String,
    modules: Vec<&'r str>,
    files: Vec<&'r str>,
    /// Lines of source, and the names of effects, callees and parameters.
    texts: Vec<String>,
    functions: Vec<Row<'r>>,
    diagnostics: &'r [Diagnostic],
}

/// A function: its name, module, file, place, level, effects, first unknown calls, their number, and
/// the parameters that it depends on.
#[derive(Serialize)]
struct Row<'r>(&'r str, usize, usize, Place, u8, Vec<Step>, Vec<(usize, Place)>, usize, Vec<usize>);

/// A line's number, and its source.
#[derive(Serialize)]
struct Place(u32, usize);

/// The first step to an effect: its name, a remark on it, where it is, the callee that it comes
/// through, and that callee's step.
#[derive(Serialize)]
struct Step(usize, usize, Place, Option<usize>, Option<(usize, usize)>);

impl Snapshot {
    /// The verdicts of `report` as one HTML page: a map of the crates and modules, a filter, and for
    /// each function its chains with their source. It loads nothing, so it can be opened from a file.
    pub fn html_report(&self, report: &PurityReport) -> Result<String> {
        let verdicts = &report.functions;
        let module_names = self.query(|db| self.modules_of(db, verdicts))?;
        let hops = hops::first_hops(verdicts);
        let mut modules = Table::default();
        let mut files = Table::default();
        let mut texts = Table::default();
        let mut functions = Vec::new();
        for in_file in verdicts.chunk_by(|a, b| a.function.file == b.function.file) {
            let file = in_file[0].function.file.as_str();
            let source = self.text(file).unwrap_or_default();
            let mut writer = RowWriter { lines: source.lines().collect(), texts: &mut texts };
            for purity in in_file {
                let index = functions.len();
                let module = modules.index(module_names[index]);
                functions.push(writer.row(purity, module, files.index(file), &hops[index]));
            }
        }
        let folder = self.root().file_name().unwrap_or_default();
        let page = Page {
            title: folder.to_string_lossy().into_owned(),
            modules: modules.items,
            files: files.items,
            texts: texts.items,
            functions,
            diagnostics: &report.diagnostics,
        };
        // Without a `<`, nothing in the data can end its element or open a comment.
        let data = serde_json::to_string(&page)
            .map_err(|error| super::Error::Internal(error.to_string()))?
            .replace('<', "\\u003c");
        Ok(include_str!("page.html")
            .replacen("/* page.css */", include_str!("page.css"), 1)
            .replacen("/* page.js */", include_str!("page.js"), 1)
            .replacen("\"the verdicts\"", &data, 1))
    }
}

/// Makes the rows of one file.
struct RowWriter<'w> {
    lines: Vec<&'w str>,
    texts: &'w mut Table<String>,
}

impl RowWriter<'_> {
    fn row<'r>(&mut self, purity: &'r Purity, module: usize, file: usize, hops: &[Hop]) -> Row<'r> {
        let level = match purity.level {
            Level::StrictlyPure => 0,
            Level::LocallyPure => 1,
            Level::ReadOnly => 2,
            Level::Impure => 3,
        };
        let steps = hops.iter().map(|hop| self.step(hop)).collect();
        let shown = purity.unknown_calls.iter().take(UNKNOWN_CALLS);
        let unknown = shown.map(|call| (self.text(&call.name), self.place(call.line))).collect();
        let parameters = purity.depends_on.iter().map(|name| self.text(name)).collect();
        let place = self.place(purity.function.line);
        let name = &purity.function.name;
        Row(
            name,
            module,
            file,
            place,
            level,
            steps,
            unknown,
            purity.unknown_calls.len(),
            parameters,
        )
    }

    fn step(&mut self, hop: &Hop) -> Step {
        // A callee that has a row is named there.
        let callee = hop.via.filter(|_| hop.next.is_none()).map(|name| self.text(name));
        Step(self.text(&hop.name), self.text(hop.remark), self.place(hop.line), callee, hop.next)
    }

    fn place(&mut self, line: u32) -> Place {
        let source = self.lines.get(line as usize - 1).map_or("", |source| source.trim());
        let shown = match source.char_indices().nth(LINE_CHARACTERS) {
            Some((end, _)) => format!("{}…", &source[..end]),
            None => source.to_owned(),
        };
        Place(line, self.texts.index(shown))
    }

    fn text(&mut self, text: &str) -> usize {
        self.texts.index(text.to_owned())
    }
}

/// Distinct values, in the order of their first use.
#[derive(Default)]
struct Table<T> {
    items: Vec<T>,
    indices: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Table<T> {
    fn index(&mut self, item: T) -> usize {
        *self.indices.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}
