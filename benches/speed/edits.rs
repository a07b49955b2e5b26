//! The measurements under edits. All edits stay in memory, so the disk is never written.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use purelens::{Function, Host, Level, Options, PurityTracker};

use crate::process::{quantile, resident_mb, timed};
use crate::{Figure, Result, Unit};

const ROUNDS: usize = 31;

#[derive(Clone, Copy)]
enum Edit {
    Comment,
    Body,
    Print,
    Signature,
    NewFunction,
    NewFile,
    Undo,
}

/// Edits each of some functions four times, one edit on top of the other.
pub fn cost(path: &Path) -> Result<Vec<Figure>> {
    use Edit::*;
    let kinds = [
        (Comment, "comment"),
        (Body, "body"),
        (Print, "verdict-changing"),
        (Signature, "signature"),
    ];
    let mut editor = Editor::new(path)?;
    let (mut times, mut changes, mut unnoticed) = (kinds.map(|_| Vec::new()), Vec::new(), 0.0);
    let mut files = BTreeSet::new();
    let targets =
        editor.targets.clone().into_iter().filter(|target| files.insert(target.file.clone()));
    for target in targets.take(ROUNDS) {
        let mut draft = editor.draft(&target)?;
        for ((edit, _), times) in kinds.iter().zip(&mut times) {
            let (changed, ms) = editor.apply(*edit, &mut draft)?;
            times.push(ms);
            if let Print = edit {
                // An earlier print in one of its callees may have made it impure already.
                unnoticed +=
                    f64::from(editor.host.snapshot().purity(&target)?.level != Level::Impure);
                changes.push(changed.len() as f64);
            }
        }
    }
    let mut figures = Vec::new();
    for ((_, name), times) in kinds.iter().zip(times) {
        figures.push(Figure(
            format!("{name} edit, median"),
            quantile(times.clone(), 0.5),
            Unit::Ms,
        ));
        figures.push(Figure("  slowest".into(), quantile(times, 1.0), Unit::Ms));
    }
    figures.push(Figure(
        "verdicts changed by a print, median".into(),
        quantile(changes, 0.5),
        Unit::Count,
    ));
    figures.push(Figure("prints unnoticed".into(), unnoticed, Unit::Count));
    figures.push(editor.differences_from_fresh_run()?);
    Ok(figures)
}

/// Each edit starts from the text on disk, so the code keeps its size. Each brings a name never seen before.
pub fn soak(path: &Path, edits: usize) -> Result<Vec<Figure>> {
    use Edit::*;
    let mut editor = Editor::new(path)?;
    let memory = |done: usize| {
        resident_mb().map(|mb| Figure(format!("memory after {done} edits"), mb, Unit::Mb))
    };
    let (mut figures, mut times, mut random) =
        (Vec::from_iter(memory(0)), Vec::new(), fastrand::Rng::with_seed(2));
    for done in 1..=edits.max(10) {
        let mut draft = editor.draft(&editor.targets[random.usize(..editor.targets.len())])?;
        let kinds =
            [Comment, Comment, Body, Body, Body, Print, Signature, NewFunction, NewFile, Undo];
        times.push(editor.apply(kinds[random.usize(..kinds.len())], &mut draft)?.1);
        if done == edits / 10 || done == edits {
            figures.extend(memory(done));
        }
    }
    if let [_, Figure(_, early, _), Figure(_, late, _)] = figures[..] {
        figures.push(Figure(
            "the last as a multiple of the one before".into(),
            late / early,
            Unit::Ratio,
        ));
    }
    figures.push(Figure("edit, median".into(), quantile(times, 0.5), Unit::Ms));
    figures.push(editor.differences_from_fresh_run()?);
    Ok(figures)
}

struct Editor {
    host: Host,
    tracker: PurityTracker,
    /// Certainly pure functions that can be edited, in a seeded random order.
    targets: Vec<Function>,
    edited: BTreeSet<PathBuf>,
    serial: usize,
}

/// A file, and the index of the line that is a function's whole header.
struct Draft {
    path: PathBuf,
    lines: Vec<String>,
    header: usize,
}

impl Editor {
    fn new(path: &Path) -> Result<Editor> {
        let host = Host::load(path, &Options::default())?;
        let snapshot = host.snapshot();
        let (tracker, mut targets) = (PurityTracker::new(&snapshot)?, Vec::new());
        let mut has_std = BTreeMap::new();
        for verdict in snapshot.purity_report()?.functions {
            let (is_pure, function) =
                (verdict.level == Level::StrictlyPure && verdict.certain, verdict.function);
            let path = snapshot.root().join(&function.file);
            if is_pure && *has_std.entry(path).or_insert_with_key(|path| can_print(path)) {
                let text = snapshot.text(&function.file)?;
                let header = text.lines().nth(function.line as usize - 1).unwrap_or_default();
                targets.extend(
                    parameters_end(header).filter(|_| header.ends_with('{')).map(|_| function),
                );
            }
        }
        if targets.is_empty() {
            return Err(
                "no pure function has its header on one line; give a larger workspace".into()
            );
        }
        fastrand::Rng::with_seed(1).shuffle(&mut targets);
        Ok(Editor { host, tracker, targets, edited: BTreeSet::new(), serial: 0 })
    }

    fn draft(&self, function: &Function) -> Result<Draft> {
        let path = self.host.snapshot().root().join(&function.file);
        let lines = fs::read_to_string(&path)?.lines().map(String::from).collect();
        Ok(Draft { path, lines, header: function.line as usize - 1 })
    }

    /// The names of the verdicts that changed, and the time from handing over the text to knowing them.
    fn apply(&mut self, edit: Edit, draft: &mut Draft) -> Result<(Vec<String>, f64)> {
        self.serial += 1;
        let (name, Draft { path, lines, header }) = (format!("_probe{}", self.serial), draft);
        let module = path.with_extension("probe.rs");
        match edit {
            Edit::Comment => {
                lines.insert(0, format!("// {name}"));
                *header += 1;
            }
            Edit::Body => lines.insert(*header + 1, format!("let {name} = 1;")),
            Edit::Print => lines.insert(*header + 1, format!("println!(\"{name}\");")),
            Edit::Signature => {
                let line = &mut lines[*header];
                let end = parameters_end(line).ok_or("the header has no parameter list")?;
                let comma = if line[..end].ends_with('(') { "" } else { ", " };
                line.insert_str(end, &format!("{comma}{name}: u8"));
            }
            Edit::NewFunction => lines.push(format!("fn {name}(x: u8) -> u8 {{ x / 2 }}")),
            Edit::NewFile => lines.push(format!("#[path = {module:?}] mod probe;")),
            Edit::Undo => {}
        }
        let text = lines.join("\n") + "\n";
        let had_module = self.edited.remove(&module);
        let (update, ms) = timed(|| {
            match edit {
                Edit::NewFile => {
                    self.host.set_text(&module, &format!("pub fn {name}() {{ println!() }}"))
                }
                _ if had_module => self.host.revert_file(&module),
                _ => {}
            }
            self.host.set_text(&path, &text);
            self.tracker.update(&self.host.snapshot())
        });
        self.edited.insert(path.clone());
        self.edited.extend(matches!(edit, Edit::NewFile).then_some(module));
        Ok((update?.changed.into_iter().map(|change| change.name).collect(), ms))
    }

    /// Drops the host before it loads another, so that the two need not fit in memory together.
    fn differences_from_fresh_run(self) -> Result<Figure> {
        let snapshot = self.host.snapshot();
        let (root, kept) = (snapshot.root().to_owned(), snapshot.purity_report()?.functions);
        let texts = self
            .edited
            .iter()
            .map(|path| snapshot.text(path))
            .collect::<purelens::Result<Vec<_>>>()?;
        drop((snapshot, self.host));
        let mut host = Host::load(root, &Options::default())?;
        self.edited.iter().zip(texts).for_each(|(path, text)| host.set_text(path, &text));
        let fresh = host.snapshot().purity_report()?.functions;
        let mut differing = kept.iter().zip(&fresh).filter(|(a, b)| a != b).peekable();
        differing
            .peek()
            .iter()
            .for_each(|(kept, fresh)| eprintln!("kept:  {kept:?}\nfresh: {fresh:?}"));
        let differences = kept.len().abs_diff(fresh.len()) + differing.count();
        Ok(Figure("differences from a fresh run".into(), differences as f64, Unit::Count))
    }
}

/// Whether the file's package has `println!`.
fn can_print(file: &Path) -> bool {
    let root =
        file.ancestors().find_map(|folder| fs::read_to_string(folder.join("src/lib.rs")).ok());
    !root.is_some_and(|text| text.lines().any(|line| line.starts_with("#![no_std]")))
}

/// Where the parameter list closes, if a function with no bracket among its generics starts on this line.
fn parameters_end(line: &str) -> Option<usize> {
    let (start, mut depth) = (line.find("fn ")?, 0);
    let open = start + line[start..].find('(')?;
    if line[start..open].matches('<').count() != line[start..open].matches('>').count() {
        return None;
    }
    let closes = |byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    };
    Some(open + line[open..].bytes().position(closes)?)
}
