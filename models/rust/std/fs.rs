//! Files. Metadata that was already fetched is plain data.
use crate::ffi::OsString;
use crate::fmt::{self, Display, Formatter};
use crate::io::{self, Result};
use crate::path::{Path, PathBuf};
use crate::time::SystemTime;

#[effect(fs)] pub fn read<P: AsRef<Path>>(path: P) -> Result<Vec<u8>>;
#[effect(fs)] pub fn read_to_string<P: AsRef<Path>>(path: P) -> Result<String>;
#[effect(fs)] pub fn write<P: AsRef<Path>, C: AsRef<[u8]>>(path: P, contents: C) -> Result<()>;
#[effect(fs)] pub fn copy<P: AsRef<Path>, Q: AsRef<Path>>(from: P, to: Q) -> Result<u64>;
#[effect(fs)] pub fn rename<P: AsRef<Path>, Q: AsRef<Path>>(from: P, to: Q) -> Result<()>;
#[effect(fs)] pub fn hard_link<P: AsRef<Path>, Q: AsRef<Path>>(original: P, link: Q) -> Result<()>;
#[effect(fs)] pub fn soft_link<P: AsRef<Path>, Q: AsRef<Path>>(original: P, link: Q) -> Result<()>;
#[effect(fs)] pub fn read_link<P: AsRef<Path>>(path: P) -> Result<PathBuf>;
#[effect(fs)] pub fn canonicalize<P: AsRef<Path>>(path: P) -> Result<PathBuf>;
#[effect(fs)] pub fn exists<P: AsRef<Path>>(path: P) -> Result<bool>;
#[effect(fs)] pub fn metadata<P: AsRef<Path>>(path: P) -> Result<Metadata>;
#[effect(fs)] pub fn symlink_metadata<P: AsRef<Path>>(path: P) -> Result<Metadata>;
#[effect(fs)] pub fn set_permissions<P: AsRef<Path>>(path: P, perm: Permissions) -> Result<()>;
#[effect(fs)] pub fn read_dir<P: AsRef<Path>>(path: P) -> Result<ReadDir>;
#[effect(fs)] pub fn create_dir<P: AsRef<Path>>(path: P) -> Result<()>;
#[effect(fs)] pub fn create_dir_all<P: AsRef<Path>>(path: P) -> Result<()>;
#[effect(fs)] pub fn remove_file<P: AsRef<Path>>(path: P) -> Result<()>;
#[effect(fs)] pub fn remove_dir<P: AsRef<Path>>(path: P) -> Result<()>;
#[effect(fs)] pub fn remove_dir_all<P: AsRef<Path>>(path: P) -> Result<()>;

pub struct File(i32);
// The text holds the file's present path, asked of the system.
impl fmt::Debug for File { #[effect(fs)] #[hazard(no_block)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl File { pub fn options() -> OpenOptions; }
#[effect(fs)] impl File {
    pub fn open<P: AsRef<Path>>(path: P) -> Result<File>;
    pub fn create<P: AsRef<Path>>(path: P) -> Result<File>;
    pub fn create_new<P: AsRef<Path>>(path: P) -> Result<File>;
    pub fn try_clone(&self) -> Result<File>;
    pub fn metadata(&self) -> Result<Metadata>;
    pub fn sync_all(&self) -> Result<()>;
    pub fn sync_data(&self) -> Result<()>;
    pub fn set_len(&self, size: u64) -> Result<()>;
    pub fn set_permissions(&self, perm: Permissions) -> Result<()>;
    pub fn set_times(&self, times: FileTimes) -> Result<()>;
    pub fn set_modified(&self, time: SystemTime) -> Result<()>;
    pub fn lock(&self) -> Result<()>;
    pub fn lock_shared(&self) -> Result<()>;
    pub fn try_lock(&self) -> crate::result::Result<(), TryLockError>;
    pub fn try_lock_shared(&self) -> crate::result::Result<(), TryLockError>;
    pub fn unlock(&self) -> Result<()>;
}
impl Drop for File { #[effect(fs)] #[writes()] fn drop(&mut self); }
#[derive(Debug)] pub enum TryLockError { Error(io::Error), WouldBlock }
impl Display for TryLockError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for TryLockError {}

#[derive(Clone, Debug)] pub struct OpenOptions(u32);
impl OpenOptions {
    pub fn new() -> Self;
    pub fn read(&mut self, read: bool) -> &mut Self;
    pub fn write(&mut self, write: bool) -> &mut Self;
    pub fn append(&mut self, append: bool) -> &mut Self;
    pub fn truncate(&mut self, truncate: bool) -> &mut Self;
    pub fn create(&mut self, create: bool) -> &mut Self;
    pub fn create_new(&mut self, create_new: bool) -> &mut Self;
    #[effect(fs)] pub fn open<P: AsRef<Path>>(&self, path: P) -> Result<File>;
}
#[derive(Debug)] pub struct DirBuilder(u32);
impl DirBuilder {
    pub fn new() -> DirBuilder;
    pub fn recursive(&mut self, recursive: bool) -> &mut Self;
    #[effect(fs)] pub fn create<P: AsRef<Path>>(&self, path: P) -> Result<()>;
}

#[derive(Clone, Debug)] pub struct Metadata(u64);
impl Metadata {
    pub fn file_type(&self) -> FileType;
    pub fn is_dir(&self) -> bool;
    pub fn is_file(&self) -> bool;
    pub fn is_symlink(&self) -> bool;
    pub fn len(&self) -> u64;
    pub fn permissions(&self) -> Permissions;
    pub fn modified(&self) -> Result<SystemTime>;
    pub fn accessed(&self) -> Result<SystemTime>;
    pub fn created(&self) -> Result<SystemTime>;
}
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub struct FileType(u32);
impl FileType {
    pub fn is_dir(&self) -> bool;
    pub fn is_file(&self) -> bool;
    pub fn is_symlink(&self) -> bool;
}
#[derive(Clone, Debug, PartialEq, Eq)] pub struct Permissions(u32);
impl Permissions {
    pub fn readonly(&self) -> bool;
    pub fn set_readonly(&mut self, readonly: bool);
}
#[derive(Clone, Copy, Debug, Default)] pub struct FileTimes(u128);
impl FileTimes {
    pub fn new() -> Self;
    pub fn set_accessed(self, t: SystemTime) -> Self;
    pub fn set_modified(self, t: SystemTime) -> Self;
}

#[derive(Debug)] #[heap] pub struct ReadDir(i32);
impl Iterator for ReadDir { type Item = Result<DirEntry>; #[effect(fs)] fn next(&mut self) -> Option<Result<DirEntry>>; }
#[derive(Debug)] pub struct DirEntry(PathBuf);
impl DirEntry {
    pub fn path(&self) -> PathBuf;
    pub fn file_name(&self) -> OsString;
    #[effect(fs)] pub fn metadata(&self) -> Result<Metadata>;
    #[effect(fs)] pub fn file_type(&self) -> Result<FileType>;
}
