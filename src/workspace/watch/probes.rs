//! Polling the few paths that matter and lie where a watch would be wasteful: configuration above
//! the root, Cargo's cache, and what build scripts read and write.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::POLL_INTERVAL;
use crate::workspace::Files;
use crate::workspace::files::Stamp;

/// Polling takes at most one part in this many of the time.
const IDLE_FACTOR: u32 = 100;

/// Each path with its stamp when it was read, and its stamp now.
type Differences = BTreeMap<PathBuf, (Stamp, Stamp)>;

pub(super) struct Probes {
    /// Files that are read once and not at each discovery, each with its last stamp.
    settings: BTreeMap<PathBuf, Stamp>,
    at_last_poll: Differences,
    reported: Differences,
    next_poll: Instant,
}

impl Probes {
    pub(super) fn new() -> Probes {
        Probes {
            settings: BTreeMap::new(),
            at_last_poll: Differences::new(),
            reported: Differences::new(),
            next_poll: Instant::now(),
        }
    }

    pub(super) fn add_settings_file(&mut self, path: PathBuf) {
        let stamp = Stamp::of(&path);
        self.settings.insert(path, stamp);
    }

    pub(super) fn time_to_next_poll(&self) -> Duration {
        self.next_poll.saturating_duration_since(Instant::now())
    }

    /// The paths that have changed, once two polls agree: Cargo may be in the middle of its work.
    pub(super) fn poll_if_due(&mut self, files: &Files) -> Vec<PathBuf> {
        let started = Instant::now();
        if started < self.next_poll {
            return Vec::new();
        }
        let known = files.probes().into_iter().chain(self.settings.clone());
        let with_present = known.map(|(path, then)| {
            let now = Stamp::of(&path);
            (path, (then, now))
        });
        let differences: Differences =
            with_present.filter(|(_, (then, now))| then != now).collect();
        self.next_poll = Instant::now() + POLL_INTERVAL.max(started.elapsed() * IDLE_FACTOR);
        if differences != self.at_last_poll {
            self.at_last_poll = differences;
            return Vec::new();
        }
        let is_news = |(path, stamps): &(&PathBuf, _)| self.reported.get(*path) != Some(*stamps);
        let changed = differences.iter().filter(is_news).map(|(path, _)| path.clone()).collect();
        for (path, &(_, now)) in &differences {
            self.settings.entry(path.clone()).and_modify(|stamp| *stamp = now);
        }
        self.reported = differences;
        changed
    }
}
