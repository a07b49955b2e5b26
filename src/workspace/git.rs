//! An earlier revision, as the edits that turn the working tree into it. Only Git's plumbing is run,
//! and neither the tree nor the index is written.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::walk::{is_generated, walk};
use super::{Files, decode, files};
use crate::base::{Contents, limits};

const ABSENT: &str = "000000";
const LINK: &str = "120000";
const SUBMODULE: &str = "160000";

/// Every error here is the cause and the next step.
type Result<T> = std::result::Result<T, String>;

/// What each file that may differ from the working tree's holds in the revision.
pub(crate) type Edits = BTreeMap<PathBuf, Contents>;

pub(crate) struct Repository {
    top: PathBuf,
}

impl Repository {
    pub(crate) fn around(folder: &Path) -> Result<Repository> {
        let output = git(folder).args(["rev-parse", "--show-cdup"]).output().map_err(cannot_run)?;
        if !output.status.success() {
            return Err(format!(
                "{} is not in a Git repository that can be read ({}); run this in a checkout",
                folder.display(),
                first_line(&output.stderr)
            ));
        }
        Ok(Repository { top: super::paths::normalize(&folder.join(first_line(&output.stdout))) })
    }

    /// The commit at which `HEAD` left the history of `revision`.
    pub(crate) fn merge_base(&self, revision: &str) -> Result<String> {
        let commit = |name: &str| {
            let name = format!("{name}^{{commit}}");
            self.line(&["rev-parse", "--verify", "--quiet", "--end-of-options", &name]).ok()
        };
        let is_shallow = self.line(&["rev-parse", "--is-shallow-repository"])? == "true";
        let deepen =
            "run `git fetch --unshallow`, or in GitHub Actions check out with `fetch-depth: 0`";
        let head = commit("HEAD").ok_or("the repository has no commit yet; make one first")?;
        let Some(other) = commit(revision) else {
            let remote = format!("origin/{revision}");
            return Err(match commit(&remote) {
                Some(_) => format!("Git knows no revision `{revision}`; did you mean `{remote}`?"),
                None if is_shallow => {
                    format!("`{revision}` is not in this shallow clone; {deepen}")
                }
                None => format!(
                    "Git knows no revision `{revision}`; check its spelling, or run `git fetch`"
                ),
            });
        };
        self.line(&["merge-base", &head, &other]).map_err(|_| match is_shallow {
            true => format!("this shallow clone ends before HEAD and `{revision}` meet; {deepen}"),
            false => format!("HEAD and `{revision}` have no common ancestor; choose another base"),
        })
    }

    /// Files that Git ignores are taken to be the same in both.
    pub(crate) fn edits_back_to(&self, commit: &str) -> Result<Edits> {
        let mut edits = Edits::new();
        let untracked = self.run(&["ls-files", "--others", "--exclude-standard", "-z"])?;
        for path in fields(&untracked).map(|name| self.path(name)) {
            self.remove(&path, &mut edits);
        }
        // Each is `:OLD_MODE NEW_MODE OLD_OBJECT NEW_OBJECT STATUS`, then the path.
        let differences = self.run(&["diff-index", "--raw", "--no-renames", "-z", commit, "--"])?;
        let differences: Vec<&[u8]> = fields(&differences).collect();
        let mut wanted = Vec::new();
        for [record, name] in differences.as_chunks().0 {
            let record = String::from_utf8_lossy(record);
            let words: Vec<&str> = record.trim_start_matches(':').split(' ').collect();
            let path = self.path(name);
            match words[..] {
                [ABSENT, ..] => self.remove(&path, &mut edits),
                [SUBMODULE, _, pinned, ..] => edits.extend(submodule_edits(&path, pinned)?),
                [LINK, ..] if !name.contains(&b'\n') => {
                    wanted.push((path, [commit.as_bytes(), b":", name].concat()));
                }
                [_, _, object, ..] => wanted.push((path, object.into())),
                _ => return Err(format!("Git printed `{record}`; try a newer version of it")),
            }
        }
        edits.extend(self.read_objects(wanted)?);
        self.add_aliases(&mut edits)?;
        // Cargo writes a lock file unasked, and without it other versions would be read.
        edits.retain(|path, contents| {
            !path.ends_with("Cargo.lock") || *contents != Contents::Missing
        });
        Ok(edits)
    }

    /// `path` may be a folder that holds a repository of its own. Build output is left alone.
    fn remove(&self, path: &Path, edits: &mut Edits) {
        let mut folders = path.ancestors().skip(1).take_while(|it| *it != self.top);
        if folders.any(|folder| is_generated(&self.top, folder)) {
            return;
        }
        let is_folder = path.is_dir() && !path.is_symlink();
        let files = if is_folder { walk(&Files::new(true), path) } else { vec![path.to_owned()] };
        edits.extend(files.into_iter().map(|file| (file, Contents::Missing)));
    }

    /// A link that has not changed may lead to a file that has.
    fn add_aliases(&self, edits: &mut Edits) -> Result<()> {
        let staged = self.run(&["ls-files", "--stage", "-z"])?;
        let mut aliases = Vec::new();
        for record in fields(&staged).filter(|record| record.starts_with(LINK.as_bytes())) {
            let link = self.path(record.splitn(2, |&byte| byte == b'\t').last().unwrap_or(record));
            let Ok(real) = link.canonicalize() else { continue };
            for (path, contents) in edits.range(real.clone()..) {
                let Ok(rest) = path.strip_prefix(&real) else { break };
                aliases
                    .push((link.components().chain(rest.components()).collect(), contents.clone()));
            }
        }
        for (alias, contents) in aliases {
            edits.entry(alias).or_insert(contents);
        }
        Ok(())
    }

    /// Each path comes with the name of its object.
    fn read_objects(&self, wanted: Vec<(PathBuf, Vec<u8>)>) -> Result<Edits> {
        let mut command = git(&self.top);
        command.args(["cat-file", "--batch", "--follow-symlinks"]).stderr(Stdio::null());
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map_err(cannot_run)?;
        let mut requests = child.stdin.take().expect("it was piped");
        let mut answers = BufReader::new(child.stdout.take().expect("it was piped"));
        let mut read = |(path, object): (PathBuf, Vec<u8>)| {
            let sent = requests.write_all(&[&object[..], b"\n"].concat());
            match sent.and_then(|()| read_object(&mut answers)) {
                Ok(contents) => Ok((path, contents)),
                Err(_) => Err(format!(
                    "Git does not have the earlier contents of {}; in a partial clone, \
                     `git diff --stat` against the base fetches them",
                    path.display()
                )),
            }
        };
        let edits = wanted.into_iter().map(&mut read).collect();
        drop((requests, answers));
        let _ = child.wait();
        edits
    }

    fn run(&self, arguments: &[&str]) -> Result<Vec<u8>> {
        let output = git(&self.top).args(arguments).output().map_err(cannot_run)?;
        if !output.status.success() {
            let said = first_line(&output.stderr);
            return Err(format!("`git {}` failed ({said}); try `git status`", arguments[0]));
        }
        Ok(output.stdout)
    }

    fn line(&self, arguments: &[&str]) -> Result<String> {
        self.run(arguments).map(|output| first_line(&output))
    }

    fn path(&self, name: &[u8]) -> PathBuf {
        #[cfg(unix)]
        let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name);
        #[cfg(not(unix))]
        let name = &*String::from_utf8_lossy(name);
        super::paths::normalize(&self.top.join(name))
    }
}

fn submodule_edits(folder: &Path, pinned: &str) -> Result<Edits> {
    // One that is not checked out is missing in both revisions.
    if !folder.join(".git").exists() {
        return Ok(Edits::new());
    }
    Repository { top: folder.to_owned() }.edits_back_to(pinned).map_err(|_| {
        let folder = folder.display();
        format!(
            "the submodule {folder} lacks its earlier commit; run `git fetch origin {pinned}` in it"
        )
    })
}

/// One answer of `git cat-file --batch`: a header that ends in a size, that many bytes, and a newline.
fn read_object(answers: &mut impl BufRead) -> io::Result<Contents> {
    let mut header = String::new();
    answers.read_line(&mut header)?;
    let size = header.trim_end().rsplit(' ').next().and_then(|size| size.parse::<u64>().ok());
    let size = size.ok_or(io::ErrorKind::NotFound)?;
    let mut body = answers.take(size + 1);
    // Otherwise it is a link that leads to a folder, to nothing, or out of the repository.
    let is_file = header.split(' ').nth(1) == Some("blob");
    if !is_file || size > limits::FILE_BYTES as u64 {
        io::copy(&mut body, &mut io::sink())?;
        return Ok(if is_file { files::too_large() } else { Contents::Missing });
    }
    let mut bytes = Vec::new();
    body.read_to_end(&mut bytes)?;
    bytes.pop();
    Ok(decode::decode(&bytes))
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).stdin(Stdio::null());
    command.args(["--no-optional-locks", "-c", "core.fsmonitor=false"]);
    // A partial clone would go to the network. And in a hook these name the index of the commit
    // in the making, and a repository that is not a submodule's.
    command.env("GIT_NO_LAZY_FETCH", "1");
    command.env_remove("GIT_INDEX_FILE").env_remove("GIT_DIR").env_remove("GIT_WORK_TREE");
    command
}

fn fields(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|&byte| byte == 0).filter(|field| !field.is_empty())
}

fn first_line(output: &[u8]) -> String {
    String::from_utf8_lossy(output).lines().next().unwrap_or_default().to_owned()
}

fn cannot_run(error: io::Error) -> String {
    format!("cannot run git ({error}); install it and put it on the PATH")
}
