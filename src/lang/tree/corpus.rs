//! Lowers real code that lies outside the project. Run it with
//! `PURELENS_SOURCES=FOLDER cargo test --lib tree::corpus -- --ignored --nocapture`.

use super::fixture::Fixture;
use crate::base::Language;
use crate::ir::GapKind;
use crate::lang;

#[test]
#[ignore = "needs a folder of sources in PURELENS_SOURCES"]
fn no_construct_is_unsupported() {
    let folder =
        std::env::var("PURELENS_SOURCES").expect("set PURELENS_SOURCES to a folder of sources");
    let walk = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .sort_by_file_name(Ord::cmp)
        .build();
    let (mut files, mut functions, mut faulty_files, mut unsupported) = (0, 0, 0, 0);
    for path in walk.flatten().map(ignore::DirEntry::into_path) {
        let is_read = Language::from_path(&path).is_some_and(|language| language != Language::Rust);
        let (Some(name), Some(Ok(text))) =
            (path.to_str(), is_read.then(|| std::fs::read_to_string(&path)))
        else {
            continue;
        };
        let fixture = Fixture::new(name, text.trim_start_matches('\u{feff}'));
        let db = &fixture.db;
        files += 1;
        if let Some(first) = lang::diagnostics(db, fixture.file).first() {
            println!("{name}:{}: {}", first.line, first.message);
            faulty_files += 1;
        }
        for function in lang::functions(db, fixture.file) {
            functions += 1;
            for gap in lang::cfg(db, function.def)
                .gaps
                .iter()
                .filter(|gap| gap.kind == GapKind::Unsupported)
            {
                println!(
                    "{name}:{}: unsupported: {}",
                    lang::source_map(db, function.def).line(gap.pos),
                    gap.what
                );
                unsupported += 1;
            }
        }
    }
    println!(
        "{files} files, {faulty_files} with a diagnostic, {functions} functions, {unsupported} unsupported constructs"
    );
    assert_eq!(unsupported, 0);
}
