//! Waiting for changes on the disk.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use super::{Error, Host, Result};
use crate::workspace::Watch;

/// Tells which of a host's files and folders have changed on the disk. It does not borrow the host.
///
/// ```no_run
/// use purelens::{Host, Options, Watcher};
///
/// let mut host = Host::load(".", &Options::default())?;
/// let mut watcher = Watcher::new(&host)?;
/// loop {
///     for file in host.reload(watcher.wait(None)?) {
///         println!("{file} was saved");
///     }
/// }
/// # Ok::<(), purelens::Error>(())
/// ```
pub struct Watcher(Watch);

impl Watcher {
    /// Starts watching. What changed since the host was loaded is covered by the first [`Watcher::wait`].
    pub fn new(host: &Host) -> Result<Watcher> {
        let workspace = &host.workspace;
        if !workspace.files.on_disk() {
            return Err(Error::Watch(
                "this host's files are in memory; load a path instead".into(),
            ));
        }
        Ok(Watcher(Watch::new(workspace.files.clone(), workspace.root.clone())))
    }

    /// Whether the system has refused further watches. The remaining folders are then polled, so
    /// a save there is noticed up to half a second later.
    pub fn is_polling(&self) -> bool {
        self.0.is_polling()
    }

    /// Blocks until a save is complete, and gives the paths to pass to [`Host::reload`]. Some may turn out
    /// unchanged. There are none only if `timeout` has passed.
    pub fn wait(&mut self, timeout: Option<Duration>) -> Result<Vec<PathBuf>> {
        self.0.wait(timeout).map_err(|error| Error::Watch(format!("{error}; start again")))
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watcher").finish_non_exhaustive()
    }
}
