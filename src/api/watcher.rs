//! Waiting for changes on the disk.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use super::{Error, Host, Result};
use crate::workspace::Watch;

/// Tells which of a host's files and folders have changed on the disk. It uses no CPU while it waits,
/// and does not borrow the host.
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
        Watch::new(workspace.files.clone(), workspace.root.clone()).map(Watcher).map_err(explain)
    }

    /// Blocks until a save is complete, and gives the paths to pass to [`Host::reload`]. Some may turn out
    /// unchanged. There are none only if `timeout` has passed.
    pub fn wait(&mut self, timeout: Option<Duration>) -> Result<Vec<PathBuf>> {
        self.0.wait(timeout).map_err(explain)
    }
}

fn explain(error: notify::Error) -> Error {
    Error::Watch(format!(
        "{error}; on Linux, raise fs.inotify.max_user_watches and max_user_instances with sysctl"
    ))
}

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watcher").finish_non_exhaustive()
    }
}
