//! The folders of `src/` import one way, in the order that ARCHITECTURE.md lists them.

use std::path::Path;

#[test]
fn a_folder_imports_only_from_those_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let map = std::fs::read_to_string(root.join("ARCHITECTURE.md")).unwrap();
    let table = map
        .lines()
        .skip_while(|line| !line.starts_with("| `base/`"))
        .take_while(|line| line.starts_with('|'));
    let first_cells = table.map(|row| row.split('|').nth(1).unwrap());
    let layers: Vec<&str> = first_cells.map(|name| name.trim_matches([' ', '`', '/'])).collect();

    let mut faults = Vec::new();
    for entry in ignore::Walk::new(root.join("src"))
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file())
    {
        let path = entry.path().strip_prefix(root.join("src")).unwrap();
        if path.iter().count() == 1 {
            continue;
        }
        let Some(own) = layers.iter().position(|layer| path.starts_with(layer)) else {
            faults.push(format!("{} is in no folder of the map", path.display()));
            continue;
        };
        let text = std::fs::read_to_string(entry.path()).unwrap();
        let below =
            layers[own + 1..].iter().filter(|layer| text.contains(&format!("crate::{layer}")));
        faults.extend(below.map(|layer| format!("{} imports from {layer}/", path.display())));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
