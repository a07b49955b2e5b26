//! Waiting for saves.
//!
//! Only the folders that loading looked into count. So `target/` and ignored folders wake nobody, and
//! files outside the root, such as a path dependency's, are covered.

mod probes;
mod subscriptions;

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, CreateKind, ModifyKind, RenameMode};
use notify::{Event, EventKind};
use rustc_hash::FxHashSet;

use self::probes::Probes;
use self::subscriptions::{Strategy, Subscriptions};
use super::{Files, MANIFEST, cargo_home, is_settings, paths, walk};
use crate::base::Language;

/// A batch of events ends after this much quiet.
const QUIET: Duration = Duration::from_millis(10);
/// The quiet needed if a file has gone, because some editors move it away before they write it.
const QUIET_AFTER_REMOVAL: Duration = Duration::from_millis(50);
/// The quiet needed while a file is still open for writing.
const QUIET_WHILE_WRITING: Duration = Duration::from_millis(250);
/// A batch ends after this long, however busy the folder is.
const LONGEST_BATCH: Duration = Duration::from_secs(1);
/// How often that which no watch covers is looked at.
const POLL_INTERVAL: Duration = Duration::from_millis(400);
/// Only inotify tells when a writer has closed its file.
const REPORTS_CLOSE: bool = cfg!(target_os = "linux");

pub(crate) struct Watch {
    files: Arc<Files>,
    root: PathBuf,
    subscriptions: Subscriptions,
    probes: Probes,
    events: Receiver<notify::Result<Event>>,
    /// How many of the paths that `files` visited have been taken in.
    visited: usize,
    read_files: FxHashSet<PathBuf>,
    /// The folders to watch, each with its real path while it is watched.
    folders: BTreeMap<PathBuf, Option<PathBuf>>,
    folders_changed: bool,
    /// From a real folder to the other names by which the project knows it.
    links: BTreeMap<PathBuf, BTreeSet<PathBuf>>,
    /// From a link, its target or a missing folder to the paths that lead through it.
    waypoints: BTreeMap<PathBuf, BTreeSet<PathBuf>>,
    changed: BTreeSet<PathBuf>,
    being_written: BTreeSet<PathBuf>,
}

impl Watch {
    pub(crate) fn new(files: Arc<Files>, root: PathBuf) -> Watch {
        Watch::with(files, root, Strategy::OF_THIS_SYSTEM, usize::MAX)
    }

    /// Whether the system's watches have run out, so that some folders are polled.
    pub(crate) fn is_polling(&self) -> bool {
        self.subscriptions.has_run_out()
    }

    /// It takes at most `budget` of the system's watches.
    fn with(files: Arc<Files>, root: PathBuf, strategy: Strategy, budget: usize) -> Watch {
        let (sender, events) = mpsc::channel();
        let mut watch = Watch {
            files,
            subscriptions: Subscriptions::new(strategy, &root, budget, sender),
            root,
            probes: Probes::new(),
            events,
            visited: 0,
            read_files: FxHashSet::default(),
            folders: BTreeMap::new(),
            folders_changed: false,
            links: BTreeMap::new(),
            waypoints: BTreeMap::new(),
            changed: BTreeSet::new(),
            being_written: BTreeSet::new(),
        };
        watch.update_watches();
        watch
    }

    /// The files and folders that may have changed. There are none only when `timeout` has passed.
    pub(crate) fn wait(&mut self, timeout: Option<Duration>) -> notify::Result<Vec<PathBuf>> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        self.update_watches();
        while self.changed.is_empty() {
            let left = deadline.map_or(Duration::MAX, |deadline| {
                deadline.saturating_duration_since(Instant::now())
            });
            let has_root = self.folders.get(&self.root).is_none_or(Option::is_some);
            match self.events.recv_timeout(left.min(self.probes.time_to_next_poll())) {
                Ok(event) => _ = self.take_in(event),
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return Err(notify::Error::generic("the watcher stopped"));
                }
                Err(mpsc::RecvTimeoutError::Timeout) => self.folders_changed |= !has_root,
            }
            self.changed.extend(self.probes.poll_if_due(&self.files));
            self.update_watches();
            if left.is_zero() && self.changed.is_empty() {
                return Ok(Vec::new());
            }
        }
        self.finish_batch();
        self.update_watches();
        self.being_written.clear();
        Ok(mem::take(&mut self.changed).into_iter().collect())
    }

    /// Takes in events until the save, or the branch switch, looks complete.
    fn finish_batch(&mut self) {
        let started = Instant::now();
        let mut last_event = started;
        while started.elapsed() < LONGEST_BATCH {
            let until = |quiet: Duration| {
                self.events.recv_timeout(quiet.saturating_sub(last_event.elapsed())).ok()
            };
            let is_removal = |path: &PathBuf| self.read_files.contains(path) && !path.exists();
            let next = until(QUIET)
                .or_else(|| (!self.being_written.is_empty()).then(|| until(QUIET_WHILE_WRITING))?)
                .or_else(|| {
                    self.changed.iter().any(is_removal).then(|| until(QUIET_AFTER_REMOVAL))?
                });
            let Some(event) = next else { return };
            if self.take_in(event) {
                last_event = Instant::now();
            }
        }
    }

    /// Notes what an event touches, and tells whether that matters.
    fn take_in(&mut self, event: notify::Result<Event>) -> bool {
        tracing::trace!(?event);
        // The poller says so at every round while a folder is missing or unreadable.
        if let Err(notify::Error { kind: notify::ErrorKind::Io(_), paths, .. }) = &event
            && !paths.is_empty()
        {
            return false;
        }
        let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
            self.start_over();
            return true;
        };
        let moves = match event.kind {
            // It repeats the two events before it.
            EventKind::Modify(ModifyKind::Name(RenameMode::Both)) if REPORTS_CLOSE => return false,
            EventKind::Modify(ModifyKind::Data(_) | ModifyKind::Metadata(_))
            | EventKind::Access(_) => false,
            _ => true,
        };
        let mut matters = false;
        for path in
            event.paths.iter().flat_map(|path| self.names_of(path, moves)).collect::<Vec<_>>()
        {
            if moves && (self.folders.contains_key(&path) || self.is_source_folder(&path)) {
                self.forget_watches(&path);
            } else if self.is_source_file(&path) {
                self.note_link(&path);
                match event.kind {
                    EventKind::Create(CreateKind::File)
                    | EventKind::Modify(ModifyKind::Data(_))
                        if REPORTS_CLOSE =>
                    {
                        self.being_written.insert(path.clone());
                    }
                    EventKind::Access(AccessKind::Close(_)) | EventKind::Remove(_) => {
                        self.being_written.remove(&path);
                    }
                    _ => {}
                }
            } else {
                continue;
            }
            self.changed.insert(path);
            matters = true;
        }
        matters
    }

    /// After lost events nothing is known, not even which folders still exist.
    fn start_over(&mut self) {
        self.changed.extend(self.folders.keys().cloned());
        self.forget_watches(Path::new(""));
    }

    fn is_source_file(&self, path: &Path) -> bool {
        let has_source_name = Language::from_path(path).is_some() && !walk::is_hidden(path);
        let is_candidate =
            has_source_name || path.ends_with(MANIFEST) || walk::is_ignore_file(path);
        self.read_files.contains(path) || is_candidate && self.is_in_known_folder(path)
    }

    /// A watch of a whole tree also reports what happens in the folders that loading skipped.
    fn is_in_known_folder(&self, path: &Path) -> bool {
        path.parent().is_some_and(|folder| self.folders.contains_key(folder))
    }

    fn is_source_folder(&self, path: &Path) -> bool {
        path.starts_with(&self.root)
            && self.is_in_known_folder(path)
            && !walk::is_hidden(path)
            && path.is_dir()
            && !walk::is_generated(&self.root, path)
    }

    /// `real`, and the paths that lead to it through a link. If it `moves`, also those that lead to something inside.
    fn names_of(&self, real: &Path, moves: bool) -> BTreeSet<PathBuf> {
        let links = real.parent().and_then(|folder| self.links.get(folder)).into_iter().flatten();
        let through_folder = links.filter_map(|link| Some(link.join(real.file_name()?)));
        let is_touched = |waypoint: &Path| waypoint == real || moves && waypoint.starts_with(real);
        let waypoints = self
            .waypoints
            .range(real.to_owned()..)
            .take_while(|(waypoint, _)| is_touched(waypoint));
        waypoints
            .flat_map(|(_, names)| names)
            .cloned()
            .chain(through_folder)
            .chain([real.to_owned()])
            .collect()
    }

    fn note_link(&mut self, file: &Path) {
        if file.is_symlink() {
            self.note_waypoints(file);
        }
    }

    /// Watches the places that can make `path` lead somewhere else, or somewhere at last.
    fn note_waypoints(&mut self, path: &Path) {
        for waypoint in paths::waypoints(path) {
            self.want_folder(waypoint.parent().unwrap_or(&waypoint));
            if waypoint != path
                && self.waypoints.entry(waypoint).or_default().insert(path.to_owned())
            {
                // It may have changed before anything led from there to here.
                self.changed.extend(path.parent().map(Path::to_owned));
                self.folders_changed = true;
            }
        }
    }

    /// A folder may not exist yet, so those that lead to it from the root are watched too.
    fn want_folder(&mut self, folder: &Path) {
        for above in
            folder.ancestors().take_while(|above| *above == folder || above.starts_with(&self.root))
        {
            if !self.folders.contains_key(above) {
                self.folders.insert(above.to_owned(), None);
                self.folders_changed = true;
            }
        }
    }

    /// A watch follows its folder when that moves, so those at or under `top` are made anew.
    fn forget_watches(&mut self, top: &Path) {
        self.folders_changed = true;
        let under = self
            .folders
            .range_mut(top.to_owned()..)
            .take_while(|(folder, _)| folder.starts_with(top));
        let forgotten: BTreeSet<PathBuf> = under.filter_map(|(_, real)| real.take()).collect();
        for real in &forgotten {
            self.subscriptions.remove(real);
        }
        if !self.links.is_empty() {
            let was_covered =
                |real: &mut PathBuf| real.ancestors().any(|it| forgotten.contains(it));
            self.folders.values_mut().for_each(|real| drop(real.take_if(was_covered)));
        }
    }

    /// Watches the folders that have been looked into, or have appeared, since the last call.
    fn update_watches(&mut self) {
        let visits = self.files.visits_since(self.visited);
        self.visited += visits.len();
        let cargo_home = (!visits.is_empty()).then(cargo_home).flatten();
        for (path, is_folder) in visits {
            let is_cached = cargo_home.as_ref().is_some_and(|home| path.starts_with(home));
            // Settings are looked for in every folder up to the top, and some of those are busy.
            let is_sought_above = || {
                let folder = path
                    .parent()
                    .and_then(|it| if it.ends_with(".cargo") { it.parent() } else { Some(it) });
                is_settings(&path)
                    && folder.is_some_and(|folder| self.root.starts_with(folder))
                    && !path.exists()
            };
            if !path.starts_with(&self.root) && (is_cached || is_sought_above()) {
                let is_in_cache = ["registry", "git"].iter().any(|cache| {
                    cargo_home.as_ref().is_some_and(|home| path.starts_with(home.join(cache)))
                });
                if !is_in_cache {
                    self.probes.add_settings_file(path);
                }
                continue;
            }
            self.want_folder(path.parent().filter(|_| !is_folder).unwrap_or(&path));
            if !is_folder {
                self.note_link(&path);
                self.read_files.insert(path);
            }
        }
        while mem::take(&mut self.folders_changed) {
            let unwatched = self.folders.iter().filter(|(_, real)| real.is_none());
            for folder in unwatched.map(|(folder, _)| folder.clone()).collect::<Vec<_>>() {
                self.watch(folder);
            }
        }
    }

    fn watch(&mut self, folder: PathBuf) {
        let real = folder.canonicalize().ok().filter(|real| real.is_dir());
        // Under the root, the folders that lead to a missing one are watched anyway.
        let is_plain =
            real.as_ref() == Some(&folder) || real.is_none() && folder.starts_with(&self.root);
        if !is_plain || folder.is_symlink() {
            self.note_waypoints(&folder);
        }
        let Some(real) = real else { return };
        match self.subscriptions.add(&real) {
            Err(error) => tracing::debug!(%error, "not watched"),
            Ok(()) => {
                if real != folder {
                    self.links.entry(real.clone()).or_default().insert(folder.clone());
                }
                self.folders.insert(folder.clone(), Some(real));
                // A folder that has been replaced may hold links where the old one held files.
                for entry in folder.read_dir().into_iter().flatten().flatten() {
                    if entry.file_type().is_ok_and(|kind| kind.is_symlink())
                        && self.read_files.contains(&entry.path())
                    {
                        self.note_waypoints(&entry.path());
                    }
                }
                // It may have changed between being read and being watched.
                self.changed.insert(folder);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use notify::event::Flag;

    use super::*;

    #[test]
    fn lost_events_rescan_every_folder_and_watching_goes_on() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        let files = Arc::new(Files::new(true));
        files.note_folder(&root);
        let mut watch = Watch::new(files, root.clone());
        assert_eq!(watch.wait(None).unwrap(), [root.as_path()]);
        assert!(watch.wait(Some(Duration::ZERO)).unwrap().is_empty());

        watch.take_in(Ok(Event::new(EventKind::Other).set_flag(Flag::Rescan)));
        assert_eq!(watch.wait(Some(Duration::ZERO)).unwrap(), [root.as_path()]);
        std::fs::write(root.join("new.rs"), "").unwrap();
        assert_eq!(watch.wait(Some(Duration::from_secs(30))).unwrap(), [root.join("new.rs")]);
    }

    /// Follows a tree of thirty folders and one outside it, and tells whether that took polling.
    fn follows_saves(strategy: Strategy, budget: usize) -> bool {
        let folder = tempfile::tempdir().unwrap();
        let top = folder.path().canonicalize().unwrap();
        let root = top.join("project");
        let files = Arc::new(Files::new(true));
        let inside = (0..30).map(|number| root.join(format!("src/m{number}")));
        for folder in inside.chain([top.join("library")]) {
            std::fs::create_dir_all(&folder).unwrap();
            files.note_folder(&folder);
        }
        std::fs::create_dir_all(root.join("target/debug")).unwrap();
        let mut watch = Watch::with(files, root.clone(), strategy, budget);
        watch.wait(None).unwrap();
        for saved in [root.join("src/m29/a.rs"), top.join("library/b.rs")] {
            std::fs::write(root.join("target/debug/generated.rs"), "").unwrap();
            std::fs::write(&saved, "").unwrap();
            assert_eq!(watch.wait(Some(Duration::from_secs(30))).unwrap(), [saved]);
        }
        watch.is_polling()
    }

    #[test]
    fn whole_trees_need_few_watches_and_hide_what_loading_skipped() {
        assert!(!follows_saves(Strategy::WholeTrees, 2));
    }

    #[test]
    fn folders_are_polled_when_watches_run_out() {
        assert!(follows_saves(Strategy::EachFolder, 5));
        assert!(follows_saves(Strategy::EachFolder, 0));
    }
}
