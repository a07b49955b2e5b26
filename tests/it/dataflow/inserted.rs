//! Inserts dead stores into working code, and expects exactly those to be reported besides what was before.

use std::collections::BTreeSet;

use syn::spanned::Spanned;
use syn::visit::Visit;

use crate::cases::case_files;
use crate::support::snapshot;

/// Each holds `@` for a fresh name, and says how many of its stores are dead. The others are read.
const INSERTIONS: [(&str, usize); 7] = [
    ("let @ = 1;", 1),
    ("let mut @ = 1; @ = 2; drop(@);", 1),
    ("let mut @ = 1; @ += 2;", 1),
    ("let (@, _) = (String::new(), 2);", 1),
    (
        "let mut @ = 0; if std::env::args().count() > 1 { @ = 1; } else { @ = 2; } let _sum = @ + 1;",
        1,
    ),
    ("let @ = 1; let @ = 2; let _read = || @;", 1),
    ("let mut @ = 0; for _ in 0..3 { let _old = @; @ = 1; }", 0),
];

/// The line and column before each statement of each block.
#[derive(Default)]
struct Gaps(Vec<(usize, usize)>);

impl Visit<'_> for Gaps {
    fn visit_block(&mut self, block: &syn::Block) {
        self.0.extend(
            block
                .stmts
                .iter()
                .map(|statement| statement.span().start())
                .map(|at| (at.line, at.column)),
        );
        syn::visit::visit_block(self, block);
    }

    fn visit_item_const(&mut self, _: &syn::ItemConst) {}

    fn visit_item_static(&mut self, _: &syn::ItemStatic) {}
}

fn dead_stores(text: &str) -> Vec<(u32, String)> {
    let functions = snapshot("lib.rs", text).dataflow_report().unwrap().functions;
    let mut found: Vec<_> = functions
        .into_iter()
        .flat_map(|flow| flow.dead_stores)
        .map(|at| (at.line, at.var))
        .collect();
    found.sort();
    found
}

#[test]
fn every_inserted_dead_store_is_found() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut inserted = 0;
    let files = ["dataflow", "flow"].into_iter().flat_map(case_files);
    for path in files.filter(|path| path.extension().is_some_and(|ending| ending == "rs")) {
        let text = std::fs::read_to_string(&path).unwrap();
        let mut gaps = Gaps::default();
        gaps.visit_file(&syn::parse_file(&text).unwrap());
        let mut lines: Vec<String> = text.lines().map(String::from).collect();
        let mut expected = dead_stores(&text);
        for (line, column) in gaps.0.into_iter().collect::<BTreeSet<_>>().into_iter().rev() {
            let (code, dead) = INSERTIONS[random.usize(..INSERTIONS.len())];
            let name = format!("inserted_{line}_{column}");
            lines[line - 1].insert_str(column, &code.replace('@', &name));
            expected.extend(std::iter::repeat_n((line as u32, name), dead));
            inserted += dead;
        }
        expected.sort();
        assert_eq!(dead_stores(&lines.join("\n")), expected, "{}", path.display());
    }
    assert!(inserted > 400, "{inserted}");
}
