//! The hosts behind the open documents: one for each workspace folder, and one for each file outside them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};
use std::time::Duration;

use purelens::{Host, Language, Options, Snapshot, Watcher};

use super::Event;
use super::document::Document;

/// How often a watcher takes in the files that analyses have read since, and sees whether it is still wanted.
const WATCH_ROUND: Duration = Duration::from_secs(2);

pub(super) struct Projects {
    options: Options,
    events: Sender<Event>,
    pub(super) folders: Vec<PathBuf>,
    /// By the path that was loaded.
    loaded: BTreeMap<PathBuf, Project>,
}

struct Project {
    host: Host,
    /// Its watcher ends when this is dropped.
    _alive: Arc<()>,
}

impl Projects {
    pub(super) fn new(options: Options, events: Sender<Event>) -> Projects {
        Projects { options, events, folders: Vec::new(), loaded: BTreeMap::new() }
    }

    pub(super) fn snapshot(&self, file: &Path) -> Option<Snapshot> {
        Some(self.loaded.get(self.target(file))?.host.snapshot())
    }

    /// Loads the projects that `documents` need, and drops those of lone files that were closed. It gives
    /// what the user should be told.
    pub(super) fn follow(&mut self, documents: &BTreeMap<PathBuf, Document>) -> Vec<String> {
        self.loaded
            .retain(|target, _| self.folders.contains(target) || documents.contains_key(target));
        let mut problems = Vec::new();
        for path in documents.keys() {
            let target = self.target(path).to_owned();
            // A lone file that was never saved is loaded once it is.
            if self.loaded.contains_key(&target)
                || target == *path && !(path.is_file() && is_source(path))
            {
                continue;
            }
            match Host::load(&target, &self.options) {
                Ok(mut host) => {
                    documents
                        .values()
                        .for_each(|open| host.set_text(&open.path, open.text.as_str()));
                    let alive = Arc::new(());
                    problems.extend(self.watch(&host, Arc::downgrade(&alive)).err());
                    self.loaded.insert(target, Project { host, _alive: alive });
                }
                Err(error) => problems.push(error.to_string()),
            }
        }
        problems
    }

    /// Every host hears of every file, since one project may depend on another's.
    pub(super) fn hosts(&mut self) -> impl Iterator<Item = &mut Host> {
        self.loaded.values_mut().map(|project| &mut project.host)
    }

    fn target<'p>(&'p self, file: &'p Path) -> &'p Path {
        let around = self.folders.iter().filter(|folder| file.starts_with(folder));
        around.max_by_key(|folder| folder.as_os_str().len()).map_or(file, PathBuf::as_path)
    }

    fn watch(&self, host: &Host, alive: Weak<()>) -> Result<(), String> {
        let (mut watcher, events) =
            (Watcher::new(host).map_err(|error| error.to_string())?, self.events.clone());
        let is_polling = watcher.is_polling();
        let forward = move || {
            while let Ok(paths) = watcher.wait(Some(WATCH_ROUND))
                && alive.strong_count() > 0
                && (paths.is_empty() || events.send(Event::DiskChanged(paths)).is_ok())
            {
            }
        };
        std::thread::Builder::new()
            .spawn(forward)
            .map_err(|error| format!("cannot watch the files: {error}"))?;
        if is_polling { Err(crate::cli::watch::OUT_OF_WATCHES.into()) } else { Ok(()) }
    }
}

fn is_source(path: &Path) -> bool {
    Language::from_path(path).is_some()
}
