//! Runs available expressions and abstract interpretation on every function under some folders, on one thread.
//!
//!     cargo bench --bench values -- FOLDER...
//!
//! Without a folder it times generated functions of growing size, which shows whether the cost stays linear.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use purelens::{Host, Language, Options, Result, Snapshot};

fn main() -> ExitCode {
    let mut options = Options::default();
    options.jobs = Some(NonZeroUsize::MIN);
    let folders: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let failures: Result<usize> = match folders[..] {
        [] => scaling(&options).map(|()| 0),
        _ => folders.iter().map(|folder| survey(Path::new(folder), &options)).sum(),
    };
    match failures {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

#[derive(Default)]
struct Totals {
    functions: usize,
    failures: usize,
    /// How often each kind of code was not analysed, and the first place.
    gaps: BTreeMap<String, (usize, String)>,
    slowest: (Duration, String),
}

/// Prints the figures for one folder, and gives the number of functions on which an analysis failed.
fn survey(folder: &Path, options: &Options) -> Result<usize> {
    let start = Instant::now();
    let whole = Host::load(folder, options)?.snapshot();
    let mut totals = Totals::default();
    for file in whole.files()? {
        let path = whole.root().join(&file);
        // Outside Rust a file stands alone, and a host of its own lets its results be freed.
        match Language::from_path(&path) {
            Some(Language::Rust) => totals.add(&whole, &path, &file)?,
            _ => totals.add(&Host::load(&path, options)?.snapshot(), &path, &file)?,
        }
    }
    let (Totals { functions, failures, gaps, slowest }, seconds) =
        (totals, start.elapsed().as_secs_f64());
    println!(
        "{}: {functions} functions in {seconds:.1} s, {:.0} a second, {failures} failed, {} gaps; slowest {:.0?} ({})",
        folder.display(),
        functions as f64 / seconds,
        gaps.values().map(|(count, _)| count).sum::<usize>(),
        slowest.0,
        slowest.1,
    );
    gaps.iter()
        .for_each(|(what, (count, first))| println!("  {count:5}  {what:?}, first at {first}"));
    Ok(failures)
}

impl Totals {
    fn add(&mut self, snapshot: &Snapshot, path: &Path, file: &str) -> Result<()> {
        for function in snapshot.functions_in(path)? {
            let start = Instant::now();
            let outcome = (snapshot.available_expressions(&function))
                .and_then(|_| snapshot.abstract_values(&function, None))
                .and_then(|_| snapshot.gaps(&function));
            if start.elapsed() > self.slowest.0 {
                self.slowest = (start.elapsed(), format!("{file}:{}", function.line));
            }
            self.functions += 1;
            let gaps = outcome.unwrap_or_else(|error| {
                eprintln!("{file}:{}: {error}", function.line);
                self.failures += 1;
                Vec::new()
            });
            for gap in gaps {
                self.gaps
                    .entry(gap.message)
                    .or_insert_with(|| (0, format!("{file}:{}", gap.line)))
                    .0 += 1;
            }
        }
        Ok(())
    }
}

/// A name, a file, the text before the repeated part, that part with `#` for its number, and the text after.
const SHAPES: [[&str; 5]; 7] = [
    ["statements", "a.py", "def f(a):\n v = 1\n", " v# = v + #\n v = a * v#\n", " return v\n"],
    ["branches", "a.py", "def f(a):\n n = 0\n", " v# = a + #\n if a > #: n += 1\n", " return n\n"],
    ["early returns", "a.py", "def f(a):\n", " v# = #\n if a == #: return v#\n", " return 0\n"],
    [
        "loops",
        "a.js",
        "function f(a) { let n = 0;\n",
        "for (let i = 0; i < #; i++) n += i * a;\n",
        "return n; }\n",
    ],
    ["try", "a.py", "def f(a):\n try:\n", "  v# = a.g(#) + a\n", " finally: pass\n return 0\n"],
    [
        "match",
        "a.rs",
        "fn f(a: u32) -> u32 { let mut n = 0; match a {\n",
        "# => { let x = a + #; n = x / 2 }\n",
        "_ => {} }\nn }\n",
    ],
    [
        "match in a loop",
        "a.rs",
        "fn f(mut a: u32) -> u32 { loop { match a {\n",
        "# => a = a * 3 + #,\n",
        "_ => break } }\na }\n",
    ],
];

fn scaling(options: &Options) -> Result<()> {
    for [name, file, before, part, after] in SHAPES {
        print!("{name:16}");
        for count in [2_500, 5_000, 10_000, 20_000] {
            let parts: String =
                (0..count).map(|number| part.replace('#', &number.to_string())).collect();
            let snapshot =
                Host::from_files([(file, [before, &parts, after].concat())], options)?.snapshot();
            let function = snapshot.find_function("f")?;
            // Parsing and lowering are left out of the time.
            snapshot.gaps(&function)?;
            let start = Instant::now();
            snapshot.available_at_line(&function, function.end_line)?;
            snapshot.values_at_line(&function, function.end_line, None)?;
            print!("{count:8}: {:5} ms", start.elapsed().as_millis());
        }
        println!();
    }
    Ok(())
}
