//! Asking the system for a folder's events, in the way that suits the system.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use notify::{
    Config, ErrorKind, Event, EventKindMask, PollWatcher, RecommendedWatcher, RecursiveMode,
    Watcher,
};

use super::POLL_INTERVAL;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Strategy {
    /// inotify and kqueue watch single folders, so a whole tree would spend watches on `target/`.
    EachFolder,
    /// FSEvents allows about 21 roots by default and restarts its stream for each new one. On
    /// Windows, a watched folder keeps those above it from being renamed. Both cover a tree at no cost.
    WholeTrees,
}

impl Strategy {
    pub(super) const OF_THIS_SYSTEM: Strategy = match cfg!(any(target_os = "macos", windows)) {
        true => Strategy::WholeTrees,
        false => Strategy::EachFolder,
    };
}

/// All folders here are real paths.
pub(super) struct Subscriptions {
    strategy: Strategy,
    root: PathBuf,
    sender: Sender<notify::Result<Event>>,
    /// `None` if the system has refused to make one.
    native: Option<RecommendedWatcher>,
    poller: Option<PollWatcher>,
    watched: BTreeSet<PathBuf>,
    polled: BTreeSet<PathBuf>,
    /// How many watches the system is taken to allow, which shrinks when it refuses one.
    budget: usize,
}

impl Subscriptions {
    pub(super) fn new(
        strategy: Strategy,
        root: &Path,
        budget: usize,
        sender: Sender<notify::Result<Event>>,
    ) -> Subscriptions {
        let config =
            Config::default().with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
        let native = RecommendedWatcher::new(sender.clone(), config).ok();
        Subscriptions {
            strategy,
            root: root.to_owned(),
            sender,
            budget: if native.is_some() { budget } else { 0 },
            native,
            poller: None,
            watched: BTreeSet::new(),
            polled: BTreeSet::new(),
        }
    }

    /// Whether the system's watches have run out, so that some folders are polled.
    pub(super) fn has_run_out(&self) -> bool {
        self.watched.len() >= self.budget && !self.polled.is_empty()
    }

    /// Sees to it that what happens directly inside `folder` is reported. More may be.
    pub(super) fn add(&mut self, folder: &Path) -> notify::Result<()> {
        let mut mode = RecursiveMode::NonRecursive;
        if self.strategy == Strategy::WholeTrees {
            if folder.ancestors().any(|above| self.watched.contains(above)) {
                return Ok(());
            }
            // The tree around the root may be a whole home folder.
            if folder != self.root && self.root.starts_with(folder) {
                return self.poll(folder);
            }
            mode = RecursiveMode::Recursive;
        }
        let has_room = self.watched.len() < self.budget || self.watched.contains(folder);
        let Some(native) = self.native.as_mut().filter(|_| has_room) else {
            return self.poll(folder);
        };
        match native.watch(folder, mode) {
            Err(error) if matches!(error.kind, ErrorKind::MaxFilesWatch) => {
                self.budget = self.watched.len();
                self.poll(folder)
            }
            result => result.map(|()| _ = self.watched.insert(folder.to_owned())),
        }
    }

    /// The caller adds again every folder under this one, since its tree may have covered them.
    pub(super) fn remove(&mut self, folder: &Path) {
        if let Some(native) = self.native.as_mut().filter(|_| self.watched.remove(folder)) {
            let _ = native.unwatch(folder);
        }
        if let Some(poller) = self.poller.as_mut().filter(|_| self.polled.remove(folder)) {
            let _ = poller.unwatch(folder);
        }
    }

    fn poll(&mut self, folder: &Path) -> notify::Result<()> {
        let poller = match &mut self.poller {
            Some(poller) => poller,
            None => {
                let config = Config::default().with_poll_interval(POLL_INTERVAL);
                self.poller.insert(PollWatcher::new(self.sender.clone(), config)?)
            }
        };
        poller.watch(folder, RecursiveMode::NonRecursive)?;
        self.polled.insert(folder.to_owned());
        Ok(())
    }
}
