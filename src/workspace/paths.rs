//! Path arithmetic that never touches the disk.

use std::path::{Component, Path, PathBuf};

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
        for (path, expected) in [("/shop/core/src/lib.rs", "src/lib.rs"), ("/shop/shared/a.rs", "../shared/a.rs")] {
            assert_eq!(relative(root, Path::new(path)), expected);
            assert_eq!(normalize(&root.join(expected)), Path::new(path));
        }
    }
}
