//! Clocks, and what Linux tells of this process. Elsewhere those readings are `None`, and their figures left out.

use std::fs;
use std::time::Instant;

/// The result, and the milliseconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64() * 1e3)
}

/// The value that `share` of the others lie below. There must be one at least.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// User and system time of all threads, and of the children that have ended. The kernel counts hundredths of a second.
pub fn cpu_ms() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let fields = stat.rsplit_once(')')?.1.split_whitespace();
    fields.skip(11).take(4).map(|ticks| Some(ticks.parse::<f64>().ok()? * 10.0)).sum()
}

pub fn resident_mb() -> Option<f64> {
    memory("VmRSS:")
}

pub fn peak_mb() -> Option<f64> {
    memory("VmHWM:")
}

fn memory(key: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once(key)?.1.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}
