//! Between `file:` URIs and paths.

use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;

use crate::cli::output::percent_encode;

/// The path as a host spells it, with the links among its folders resolved. `None` for another scheme.
pub(super) fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.as_str().eq_ignore_ascii_case("file"))?;
    let decoded = uri.path().as_estr().decode().into_string_lossy();
    let path = Path::new(if cfg!(windows) { decoded.trim_start_matches('/') } else { &decoded });
    let real = path.ancestors().filter(|above| above.is_dir()).find_map(|above| {
        Some(above.canonicalize().ok()?.join(path.strip_prefix(above).ok()?).components().collect())
    });
    Some(real.unwrap_or_else(|| path.to_owned()))
}

/// The URI of a file that a result names relative to `root`.
pub(super) fn of_file(root: &Path, file: &str) -> Option<Uri> {
    let text = resolve(root, file).to_string_lossy().into_owned();
    let text = if cfg!(windows) {
        format!("/{}", text.trim_start_matches(r"\\?\").replace('\\', "/"))
    } else {
        text
    };
    format!("file://{}", percent_encode(&text)).parse().ok()
}

pub(super) fn resolve(root: &Path, file: &str) -> PathBuf {
    let mut path = root.to_owned();
    for part in Path::new(file).components() {
        match part {
            Component::ParentDir => drop(path.pop()),
            part => path.push(part),
        }
    }
    path
}
