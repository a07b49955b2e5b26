//! One spelling for each path, and the short one that results show.

use std::io;
use std::path::{Component, Path, PathBuf};

/// An existing `path` with the links among its folders resolved. A file keeps the name that it was given.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = path.canonicalize()?;
    Ok(if real.is_dir() {
        real
    } else {
        in_real_folder(&std::path::absolute(path)?).unwrap_or(real)
    })
}

/// `path` as the database spells it, given relative to `root` or absolute, perhaps through a link to `root`.
pub(crate) fn absolute(root: &Path, path: &Path) -> PathBuf {
    let path = normalize(&root.join(path));
    if path.starts_with(root) {
        return path;
    }
    let through_link = path.ancestors().find_map(|above| {
        let real =
            above.canonicalize().ok().filter(|real| real.starts_with(root) && real.is_dir())?;
        Some(normalize(&real.join(path.strip_prefix(above).ok()?)))
    });
    through_link.unwrap_or(path)
}

fn in_real_folder(file: &Path) -> Option<PathBuf> {
    Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?))
}

/// The real places that decide what `path` leads to: each link on the way, then its end or the first part that
/// does not exist.
pub(super) fn waypoints(path: &Path) -> Vec<PathBuf> {
    const MOST_LINKS: usize = 40;
    let (mut found, mut here, mut ahead) = (Vec::new(), PathBuf::new(), path.to_owned());
    while found.len() < MOST_LINKS {
        let mut parts = ahead.components();
        let Some(part) = parts.next() else { break };
        here = normalize(&here.join(part));
        ahead = match here.read_link() {
            Ok(target) => {
                found.push(here.clone());
                here.pop();
                target.join(parts.as_path())
            }
            Err(_) if here.exists() => parts.as_path().to_owned(),
            Err(_) => break,
        };
    }
    found.push(here);
    found
}

/// `path` without `.` and `..`.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}

/// The way from the folder `root` to `path`, written with `/`.
pub(crate) fn relative(root: &Path, path: &Path) -> String {
    let common = root.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    if common == 0 {
        return path.to_string_lossy().into_owned();
    }
    let up = root.components().skip(common).map(|_| "..".into());
    let down = path.components().skip(common).map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relative_paths_lead_back_to_the_file() {
        let root = Path::new("/shop/core");
        for (path, expected) in
            [("/shop/core/src/lib.rs", "src/lib.rs"), ("/shop/shared/a.rs", "../shared/a.rs")]
        {
            assert_eq!(relative(root, Path::new(path)), expected);
            assert_eq!(normalize(&root.join(expected)), Path::new(path));
        }
    }
}
