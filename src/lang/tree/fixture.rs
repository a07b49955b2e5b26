//! A database with one file in memory, for the tests of the front ends.

use std::path::Path;
use std::sync::Arc;

use expect_test::Expect;
use parking_lot::Mutex;

use crate::base::{Contents, Database, Db, File, FileSource};
use crate::ir::Cfg;
use crate::ir::pretty::Printer;
use crate::lang;

pub(crate) struct Fixture {
    pub(crate) db: Database,
    pub(crate) file: File,
    executed: Arc<Mutex<Vec<String>>>,
}

struct Text(Arc<str>);

impl FileSource for Text {
    fn read(&self, _: &Path) -> Contents {
        Contents::Text(self.0.clone())
    }
}

impl Fixture {
    pub(crate) fn new(path: &str, text: &str) -> Fixture {
        let executed = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&executed);
        let listener = move |event: salsa::Event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.lock().push(format!("{database_key:?}"));
            }
        };
        let db = Database::new(Arc::new(Text(text.into())), 1, Some(Box::new(listener)));
        Fixture { file: db.file(Path::new(path)), db, executed }
    }

    pub(crate) fn graphs(&self) -> Vec<&Cfg> {
        lang::functions(&self.db, self.file)
            .iter()
            .map(|function| lang::cfg(&self.db, function.def))
            .collect()
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        lang::functions(&self.db, self.file).iter().map(|function| function.name.as_str()).collect()
    }

    /// How many graphs are rebuilt when the file's text becomes `text`.
    pub(crate) fn rebuilt_by(&mut self, text: &str) -> usize {
        self.graphs();
        self.executed.lock().clear();
        self.db.set_contents(self.file, Contents::Text(text.into()));
        self.graphs();
        self.executed.lock().iter().filter(|query| query.starts_with("cfg(")).count()
    }
}

/// Compares the graph of the file's first function.
pub(crate) fn check_graph(path: &str, text: &str, expected: Expect) {
    let fixture = Fixture::new(path, text);
    assert_eq!(lang::diagnostics(&fixture.db, fixture.file), []);
    expected.assert_eq(&Printer::new(&fixture.db, fixture.graphs()[0]).graph());
}

/// Cuts, repeats and swaps pieces of real code. Whatever comes of it is lowered to a graph that holds together.
pub(crate) fn check_mangled(path: &str, source: &str) {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..25 {
        let mut pieces: Vec<_> =
            source.split_inclusive(|letter: char| !letter.is_alphanumeric()).collect();
        for _ in 0..random.usize(1..60) {
            let (from, to) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
            match random.u8(..3) {
                0 => _ = pieces.remove(from),
                1 => pieces.insert(to, pieces[from]),
                _ => pieces.swap(from, to),
            }
        }
        let fixture = Fixture::new(path, &pieces.concat());
        lang::diagnostics(&fixture.db, fixture.file);
        for graph in fixture.graphs() {
            for block in &graph.blocks {
                let mut next = block.terminator.successors().chain(block.unwind);
                assert!(next.all(|next| graph[next].body == block.body), "{}", pieces.concat());
            }
        }
    }
}
