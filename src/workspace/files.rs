//! All reading of files and folders: unsaved text first, then the disk, if there is one.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, ops};

use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashSet;

use super::decode;
use crate::base::{Contents, FileSource, limits};

pub(crate) struct Files {
    on_disk: bool,
    /// [`Contents::Missing`] here hides a file on the disk.
    overlays: RwLock<BTreeMap<PathBuf, Contents>>,
    visits: Mutex<Visits>,
    /// The paths besides source files and manifests that the last discovery rests on, as it found them.
    probes: Mutex<BTreeMap<PathBuf, Stamp>>,
    /// The folders in which a library's files may be replaced: vendor and target folders.
    replaceable: RwLock<BTreeSet<PathBuf>>,
}

/// The time and size of a file or folder, if it exists. It stands for the contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp(Option<(SystemTime, u64)>);

impl Stamp {
    pub(super) fn of(path: &Path) -> Stamp {
        Stamp(fs::metadata(path).ok().and_then(|found| Some((found.modified().ok()?, found.len()))))
    }
}

/// The paths on the disk that results rest on, and whether each is a folder. A watcher follows this list.
#[derive(Default)]
struct Visits {
    seen: FxHashSet<(PathBuf, bool)>,
    in_order: Vec<(PathBuf, bool)>,
}

impl Files {
    pub(crate) fn new(on_disk: bool) -> Files {
        Files {
            on_disk,
            overlays: RwLock::default(),
            visits: Mutex::default(),
            probes: Mutex::default(),
            replaceable: RwLock::default(),
        }
    }

    pub(crate) fn on_disk(&self) -> bool {
        self.on_disk
    }

    /// Makes `path` read as `text`, or as missing, whatever the disk holds.
    pub(crate) fn set_overlay(&self, path: &Path, text: Option<&str>) {
        let contents = match text {
            Some(text) if text.len() > limits::FILE_BYTES => too_large(),
            Some(text) => decode::from_text(text),
            None => Contents::Missing,
        };
        self.set_overlay_contents(path, contents);
    }

    pub(crate) fn set_overlay_contents(&self, path: &Path, contents: Contents) {
        self.overlays.write().insert(path.to_owned(), contents);
    }

    pub(crate) fn clear_overlay(&self, path: &Path) {
        self.overlays.write().remove(path);
    }

    /// The unsaved files at or under `path`.
    pub(super) fn overlays_under(&self, path: &Path) -> Vec<PathBuf> {
        let overlays = self.overlays.read();
        let from_here =
            overlays.range::<Path, _>((ops::Bound::Included(path), ops::Bound::Unbounded));
        let under = from_here.take_while(|(file, _)| file.starts_with(path));
        under
            .filter(|(_, contents)| **contents != Contents::Missing)
            .map(|(file, _)| file.clone())
            .collect()
    }

    pub(super) fn is_removed(&self, path: &Path) -> bool {
        self.overlays.read().get(path) == Some(&Contents::Missing)
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        match self.overlays.read().get(path) {
            Some(contents) => *contents != Contents::Missing,
            None => self.on_disk && fs::metadata(path).is_ok_and(|found| !found.is_dir()),
        }
    }

    /// What is directly inside `folder`, in path order.
    pub(super) fn children(&self, folder: &Path) -> BTreeSet<PathBuf> {
        let unsaved = self.overlays_under(folder);
        let mut children: BTreeSet<PathBuf> = unsaved
            .iter()
            .filter_map(|file| Some(folder.join(file.strip_prefix(folder).ok()?.iter().next()?)))
            .collect();
        if self.on_disk {
            children.extend(
                fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()),
            );
            children.retain(|child| !self.is_removed(child));
        }
        children
    }

    /// Like [`Files::children`], for a folder that no watch covers.
    pub(super) fn listing(&self, folder: &Path) -> BTreeSet<PathBuf> {
        self.note_probe(folder);
        self.children(folder)
    }

    /// The folders directly inside `folder`, without links and Git's own.
    pub(super) fn subfolders(&self, folder: &Path) -> BTreeSet<PathBuf> {
        let mut children = self.children(folder);
        children.retain(|it| !self.is_file(it) && !it.is_symlink() && !it.ends_with(".git"));
        children
    }

    /// When the disk's file or folder was last written.
    pub(super) fn modified(&self, path: &Path) -> Option<SystemTime> {
        self.note_probe(path).0.map(|(modified, _)| modified)
    }

    /// Unsaved text counts as a change, unless it is what the disk holds.
    pub(super) fn changed_since(&self, path: &Path, time: SystemTime) -> bool {
        let is_newer = self.modified(path).is_some_and(|modified| modified > time);
        let unsaved = self.overlays.read().get(path).cloned();
        is_newer
            || unsaved.is_some_and(|it| it != read_from_disk(path).unwrap_or(Contents::Missing))
    }

    /// Records that a change at `path` calls for a new discovery.
    pub(super) fn note_probe(&self, path: &Path) -> Stamp {
        let stamp = || if self.on_disk { Stamp::of(path) } else { Stamp(None) };
        *self.probes.lock().entry(path.to_owned()).or_insert_with(stamp)
    }

    pub(super) fn is_probe(&self, path: &Path) -> bool {
        self.probes.lock().contains_key(path)
    }

    pub(super) fn probes(&self) -> BTreeMap<PathBuf, Stamp> {
        self.probes.lock().clone()
    }

    pub(super) fn forget_probes(&self) {
        self.probes.lock().clear();
    }

    pub(super) fn note_replaceable(&self, folder: &Path) {
        self.replaceable.write().insert(folder.to_owned());
    }

    pub(super) fn is_replaceable(&self, path: &Path) -> bool {
        self.replaceable.read().iter().any(|folder| path.starts_with(folder))
    }

    pub(super) fn note_folder(&self, folder: &Path) {
        self.note_visit(folder, true);
    }

    pub(super) fn note_file(&self, file: &Path) {
        self.note_visit(file, false);
    }

    /// The visited paths after the first `known`.
    pub(super) fn visits_since(&self, known: usize) -> Vec<(PathBuf, bool)> {
        self.visits.lock().in_order[known..].to_vec()
    }

    fn note_visit(&self, path: &Path, is_folder: bool) {
        let mut visits = self.visits.lock();
        if visits.seen.insert((path.to_owned(), is_folder)) {
            visits.in_order.push((path.to_owned(), is_folder));
        }
    }
}

impl FileSource for Files {
    fn has(&self, path: &Path) -> bool {
        self.is_file(path)
    }

    fn may_change(&self, path: &Path) -> bool {
        self.is_replaceable(path)
    }

    fn read(&self, path: &Path) -> Contents {
        if let Some(contents) = self.overlays.read().get(path) {
            return contents.clone();
        }
        if !self.on_disk {
            return Contents::Missing;
        }
        self.note_file(path);
        read_from_disk(path).unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Contents::Missing,
            _ => Contents::Unreadable(
                format!("cannot read this file: {error}; check its permissions and links").into(),
            ),
        })
    }
}

fn read_from_disk(path: &Path) -> io::Result<Contents> {
    // Opening a pipe would wait for a writer, so look first.
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Ok(Contents::Missing);
    }
    if !metadata.is_file() {
        return Ok(Contents::Unreadable(
            "this is a pipe, socket or device; save the code in an ordinary file".into(),
        ));
    }
    if metadata.len() > limits::FILE_BYTES as u64 {
        return Ok(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    fs::File::open(path)?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(if bytes.len() > limits::FILE_BYTES { too_large() } else { decode::decode(&bytes) })
}

pub(super) fn too_large() -> Contents {
    let mebibytes = limits::FILE_BYTES >> 20;
    Contents::Unreadable(
        format!("this file is over the limit of {mebibytes} MiB; split it into smaller files")
            .into(),
    )
}
