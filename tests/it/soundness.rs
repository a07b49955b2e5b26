//! Soundness by execution: random programs are analysed and then run for real.
//!
//! Every value that a run shows must lie inside the reported one, every zero divisor must have a warning,
//! and every redundant computation must give the value that it gave before. `PURELENS_SEED` and
//! `PURELENS_PROGRAMS` widen the search.

mod programs;
mod spellings;
mod typed;

use std::collections::HashMap;
use std::env;
use std::io::{ErrorKind, Write};
use std::process::Command;

use programs::{Dialect, Program, signature};
use purelens::{Snapshot, ValuesAtLine};

use spellings::Spelling;

use crate::cases::allows;
use crate::support::{Folder, host};

#[test]
#[cfg(feature = "python")]
fn python_runs_stay_inside_the_analysis() {
    check(Dialect::Python, 120, |folder, file| {
        output(Command::new("python3").arg(folder.path(file)))
    });
}

#[test]
#[cfg(feature = "typescript")]
fn javascript_runs_stay_inside_the_analysis() {
    check(Dialect::JavaScript, 120, |folder, file| {
        output(Command::new("node").arg(folder.path(file)))
    });
}

#[test]
fn rust_runs_stay_inside_the_analysis() {
    check(Dialect::Rust, 60, |folder, file| {
        let binary = folder.path(&format!("programs{}", env::consts::EXE_SUFFIX));
        // Wrapping goes on where checked arithmetic would stop, so it shows every value of either.
        let flags = ["--edition=2021", "--cap-lints=allow", "-Coverflow-checks=off", "-o"];
        let rustc = env::var_os("RUSTC").unwrap_or("rustc".into());
        output(Command::new(rustc).args(flags).arg(&binary).arg(folder.path(file)))?;
        output(&mut Command::new(binary))
    });
}

#[test]
#[cfg(feature = "go")]
fn go_runs_stay_inside_the_analysis() {
    check_typed(&spellings::GO, |folder, file| {
        output(Command::new("go").arg("run").arg(folder.path(file)).env("GOTOOLCHAIN", "local"))
    });
}

#[test]
#[cfg(feature = "java")]
fn java_runs_stay_inside_the_analysis() {
    check_typed(&spellings::JAVA, |folder, file| {
        output(Command::new("java").arg(folder.path(file)))
    });
}

#[test]
#[cfg(feature = "kotlin")]
#[ignore = "needs the Kotlin compiler, which is large and slow"]
fn kotlin_runs_stay_inside_the_analysis() {
    check_typed(&spellings::KOTLIN, |folder, file| {
        let jar = folder.path("programs.jar");
        let flags = ["-nowarn", "-include-runtime", "-d"];
        output(Command::new("kotlinc").arg(folder.path(file)).args(flags).arg(&jar))?;
        output(Command::new("java").arg("-jar").arg(jar))
    });
}

#[test]
#[cfg(feature = "csharp")]
#[ignore = "needs Mono"]
fn csharp_runs_stay_inside_the_analysis() {
    check_typed(&spellings::CSHARP, |folder, file| {
        output(Command::new("mcs").arg("-warn:0").arg(folder.path(file)))?;
        output(Command::new("mono").arg(folder.path(file).with_extension("exe")))
    });
}

/// A generated function.
#[derive(Default)]
struct Traced {
    seed: u64,
    /// Declares a function `subject`.
    source: String,
    /// A copy that prints what happens in it.
    traced: String,
    /// The lines that compute exactly one expression with that signature.
    claims: Vec<(u32, String)>,
}

/// What the tool prints, or `None` if it is not installed.
fn output(command: &mut Command) -> Option<String> {
    let tool = command.get_program().to_string_lossy().into_owned();
    match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            assert!(env::var_os("PURELENS_REQUIRE_TOOLS").is_none(), "`{tool}` is not installed");
            // Written directly, because the test harness hides what `eprintln!` prints.
            _ = writeln!(
                std::io::stderr(),
                "skipped: soundness by execution with `{tool}`, which is not installed"
            );
            None
        }
        result => {
            let output = result.unwrap();
            assert!(output.status.success(), "{tool}: {}", String::from_utf8_lossy(&output.stderr));
            Some(String::from_utf8(output.stdout).unwrap())
        }
    }
}

/// Compiles and runs the file of that name in the folder.
type Runner = fn(&Folder, &str) -> Option<String>;

fn seeds(count: u64) -> std::ops::Range<u64> {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let first = setting("PURELENS_SEED", 0);
    first..first + setting("PURELENS_PROGRAMS", count)
}

fn check(dialect: Dialect, count: u64, run: Runner) {
    let programs: Vec<_> = seeds(count).map(|seed| Program::new(dialect, seed)).collect();
    let harness = dialect.harness(&programs);
    let programs: Vec<_> = programs.into_iter().map(Program::finish).collect();
    compare(dialect.file_name(), &harness, &programs, run);
}

fn check_typed(spelling: &Spelling, run: Runner) {
    let programs: Vec<_> = seeds(80).map(|seed| typed::program(spelling, seed)).collect();
    let functions: String = programs.iter().map(|program| &*program.traced).collect();
    let call = |program: &Traced| spelling.run.replace("$V", &format!("subject{}", program.seed));
    let runs = programs.iter().map(call).collect::<Vec<_>>().join("\n");
    let harness = spelling.harness.replace("$FUNCTIONS", &functions).replace("$RUNS", &runs);
    compare(spelling.file_name, &harness, &programs, run);
}

fn compare(file: &str, harness: &str, programs: &[Traced], run: Runner) {
    let Some(log) = run(&Folder::new(&[(file, harness)]), file) else { return };
    let (mut tally, mut host) = (Tally::default(), host(&[(file, "")]));
    let logs: Vec<_> = log.split("program\n").skip(1).collect();
    assert_eq!(logs.len(), programs.len());
    for (program, log) in programs.iter().zip(logs) {
        host.set_text(file, &program.source);
        if let Err(failure) = check_program(&host.snapshot(), program, log, &mut tally) {
            let lines =
                program.source.lines().zip(1..).map(|(text, line)| format!("{line:3} {text}"));
            panic!("seed {}: {failure}\n{}", program.seed, lines.collect::<Vec<_>>().join("\n"));
        }
    }
    println!("{file}: {tally:?}");
    // An analysis that claims nothing would pass all of the above.
    assert!(
        tally.bounded * 8 > tally.values && tally.repeats > 0 && tally.zero_divisors > 0,
        "{tally:?}"
    );
}

#[derive(Debug, Default)]
struct Tally {
    values: usize,
    /// Those whose reported range is short.
    bounded: usize,
    repeats: usize,
    zero_divisors: usize,
}

fn check_program(
    snapshot: &Snapshot,
    program: &Traced,
    log: &str,
    tally: &mut Tally,
) -> Result<(), String> {
    assert_eq!(snapshot.diagnostics().unwrap(), [], "{}", program.source);
    let function = snapshot.find_function("subject").unwrap();
    let redundant = snapshot.redundant_computations(&function).unwrap();
    let warnings = snapshot.abstract_values(&function, Some("x")).unwrap().potential_div_zero;
    let mut states: HashMap<u32, ValuesAtLine> = HashMap::new();
    let mut earlier: HashMap<&str, &str> = HashMap::new();
    for event in log.lines() {
        let [kind, line, name, value] = event.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            earlier.clear();
            continue;
        };
        let line = line.parse().unwrap();
        match kind {
            "value" => {
                let at = states
                    .entry(line)
                    .or_insert_with(|| snapshot.values_at_line(&function, line, None).unwrap());
                let reported = at.state.get(name);
                if !at.reachable || reported.is_some_and(|reported| !allows(reported, value)) {
                    return Err(format!(
                        "before line {line}, {name} is {value}, and not {reported:?}"
                    ));
                }
                let range = reported
                    .and_then(|reported| reported.range.clone())
                    .and_then(|(low, high)| low.zip(high));
                tally.bounded += usize::from(
                    range.is_some_and(|(low, high)| high.as_f64() - low.as_f64() < 100.0),
                );
                tally.values += 1;
            }
            "zero" if warnings.iter().any(|warning| warning.line == line) => {
                tally.zero_divisors += 1
            }
            "zero" => return Err(format!("line {line} divides by zero without a warning")),
            _ => {
                let before = earlier.insert(name, value);
                let is_claimed = redundant
                    .iter()
                    .any(|found| found.redundant_at == line && signature(&found.expr) == name);
                if is_claimed && program.claims.contains(&(line, name.to_owned())) {
                    tally.repeats += 1;
                    if before != Some(value) {
                        return Err(format!(
                            "line {line} computes {value} for what was {before:?}: {redundant:?}"
                        ));
                    }
                }
            }
        }
    }
    Ok(())
}
