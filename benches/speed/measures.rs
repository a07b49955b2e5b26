//! The measurements on code that does not change.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::path::Path;

use purelens::{Error, FlowDirection, Host, Options, Snapshot};
use ra_ap_syntax::{Edition, SourceFile};

use crate::process::{cpu_ms, peak_mb, quantile, timed};
use crate::{Figure, Result, Unit};

const FLOW_QUERIES: usize = 200;

/// The lines of all `.rs` files, and the median time that one thread takes to parse them from memory.
pub fn bare_parse(path: &Path) -> Result<(usize, f64)> {
    let mut texts = Vec::new();
    let walk =
        ignore::WalkBuilder::new(path).filter_entry(|entry| entry.file_name() != "target").build();
    for entry in walk {
        let path = entry?.into_path();
        if path.extension().is_some_and(|ending| ending == "rs") {
            texts.push(String::from_utf8_lossy(&std::fs::read(path)?).into_owned());
        }
    }
    if texts.is_empty() {
        return Err(format!(
            "{} holds no Rust file; give a Cargo workspace or package",
            path.display()
        )
        .into());
    }
    let parse_all = || {
        texts.iter().for_each(|text| drop(black_box(SourceFile::parse(text, Edition::Edition2024))))
    };
    Ok((
        texts.iter().map(|text| text.lines().count()).sum(),
        quantile((0..3).map(|_| timed(parse_all).1), 0.5),
    ))
}

pub fn cold(path: &Path, is_editable: bool) -> Result<Vec<Figure>> {
    let load = || {
        if is_editable {
            Ok(Host::load(path, &Options::default())?.snapshot())
        } else {
            Snapshot::load(path, &Options::default())
        }
    };
    let (snapshot, load_ms) = timed(load);
    let snapshot = snapshot?;
    let (report, analysis_ms) = timed(|| snapshot.purity_report());
    let (report, total_ms) = (report?, load_ms + analysis_ms);
    let mut figures = vec![
        Figure("time".into(), total_ms, Unit::Ms),
        Figure("  loading, with any call of Cargo".into(), load_ms, Unit::Ms),
        Figure("  analysis".into(), analysis_ms, Unit::Ms),
    ];
    figures.extend(cpu_ms().map(|cpu| Figure("cores used".into(), cpu / total_ms, Unit::Ratio)));
    figures.extend(peak_mb().map(|peak| Figure("peak memory".into(), peak, Unit::Mb)));
    let certain = report.functions.iter().filter(|verdict| verdict.certain).count();
    figures.push(Figure("functions".into(), report.functions.len() as f64, Unit::Count));
    figures.push(Figure("  with a certain verdict".into(), certain as f64, Unit::Count));
    Ok(figures)
}

pub fn pipeline(path: &Path) -> Result<Vec<Figure>> {
    let mut options = Options::default();
    options.jobs = Some(NonZeroUsize::MIN);
    let snapshot = Host::load(path, &options)?.snapshot();
    let (functions, listing_ms) = timed(|| snapshot.functions());
    let (purity, purity_ms) = timed(|| snapshot.purity_report().map(drop));
    let (dataflow, dataflow_ms) = timed(|| snapshot.dataflow_report().map(drop));
    let count = purity.and(dataflow).and(functions)?.len() as f64;
    let each = |name: &str, ms: f64| Figure(name.into(), ms / count.max(1.0), Unit::Ms);
    Ok(vec![
        each("from body to results, per function", purity_ms + dataflow_ms),
        each("  purity", purity_ms),
        each("  the rest of data flow", dataflow_ms),
        each("reading files and items, per function", listing_ms),
        Figure("functions".into(), count, Unit::Count),
    ])
}

pub fn flow(path: &Path) -> Result<Vec<Figure>> {
    let snapshot = Host::load(path, &Options::default())?.snapshot();
    let mut functions = snapshot.purity_report()?.functions;
    let mut random = fastrand::Rng::with_seed(1);
    random.shuffle(&mut functions);
    let (mut times, mut steps, mut truncated) = (Vec::new(), Vec::new(), 0.0);
    for function in functions.iter().map(|verdict| &verdict.function) {
        let Some(start) = random.choice(snapshot.dataflow(function)?.def_use) else { continue };
        let direction = [FlowDirection::Forward, FlowDirection::Backward][times.len() % 2];
        match timed(|| snapshot.flow(&function.file, start.line, start.column, direction)) {
            // A variable that a macro declares has no name at its position.
            (Err(Error::InvalidArgument(_)), _) => {}
            (flow, ms) => {
                let flow = flow?;
                times.push(ms);
                steps.push(flow.steps.len() as f64);
                truncated += f64::from(flow.truncated);
            }
        }
        if times.len() == FLOW_QUERIES {
            break;
        }
    }
    if times.is_empty() {
        return Err("no function has a variable to follow; give a larger workspace".into());
    }
    let time =
        |name: &str, share| Figure(name.into(), quantile(times.iter().copied(), share), Unit::Ms);
    Ok(vec![
        time("median query", 0.5),
        time("95th percentile", 0.95),
        time("slowest", 1.0),
        Figure("steps, median".into(), quantile(steps, 0.5), Unit::Count),
        Figure("queries".into(), times.len() as f64, Unit::Count),
        Figure("  cut off at the search's limit".into(), truncated, Unit::Count),
    ])
}
