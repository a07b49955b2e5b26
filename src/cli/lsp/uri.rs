//! Between `file:` URIs and paths.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;

use crate::cli::output::percent_encode;

/// The URIs that an editor sent with characters which a URI may not hold, by their valid form.
///
/// Editors differ in what they escape: `[id]`, a space and `é` all arrive raw from some. Such a URI is
/// repaired on the way in, and spelled as the editor spells it on the way out.
#[derive(Default)]
pub(super) struct Spellings(HashMap<String, String>);

impl Spellings {
    pub(super) fn repair(&mut self, params: &mut Value) {
        each_uri(params, &mut |uri| {
            let valid = escaped(uri);
            if valid != *uri {
                self.0.insert(valid.clone(), std::mem::replace(uri, valid));
            }
        });
    }

    pub(super) fn restore(&self, result: &mut Value) {
        each_uri(result, &mut |uri| {
            if let Some(original) = self.0.get(uri) {
                uri.clone_from(original);
            }
        });
    }
}

fn each_uri(value: &mut Value, visit: &mut dyn FnMut(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| each_uri(item, visit)),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), field) {
                    ("uri" | "rootUri", Value::String(uri)) => visit(uri),
                    // A workspace edit has URIs as its keys.
                    ("changes", Value::Object(edits)) => {
                        for (mut uri, in_file) in std::mem::take(edits) {
                            visit(&mut uri);
                            edits.insert(uri, in_file);
                        }
                    }
                    (_, field) => each_uri(field, visit),
                }
            }
        }
        _ => {}
    }
}

/// A file has no query or fragment, so `?` and `#` are part of its name, as is a `%` that starts no escape.
fn escaped(uri: &str) -> String {
    let mut valid = String::new();
    for (index, byte) in uri.bytes().enumerate() {
        let digits = uri.as_bytes().get(index + 1..index + 3);
        let starts_escape =
            byte == b'%' && digits.is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        if starts_escape || byte.is_ascii_alphanumeric() || b"/-._~:@!$&'()*+,;=".contains(&byte) {
            valid.push(char::from(byte));
        } else {
            valid.push_str(&format!("%{byte:02X}"));
        }
    }
    valid
}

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
