//! Which queries really ran, taken from salsa's events.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;
use salsa::plumbing::FromId;
use salsa::{DatabaseKeyIndex, Event, EventKind};
use serde::{Deserialize, Serialize};

use super::Host;
use crate::base::{Db, Def, File};
use crate::lang;

/// The stages of the pipeline. The first is keyed by a file, the others by a function.
const STAGES: [&str; 6] = ["parse", "cfg", "liveness", "escape", "taint", "purity"];

/// One run of a stage of the pipeline, as opposed to the reuse of a remembered result.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExecutedQuery {
    /// `parse`, `cfg`, `liveness`, `escape`, `taint` or `purity`.
    pub query: String,
    /// The file that was parsed, or the qualified name of the function.
    pub subject: String,
}

impl Host {
    /// How often each stage ran since the record was last taken: those of [`ExecutedQuery`], and the call
    /// graph's `link`, `points_to` and `effects`. All counts are 0 without
    /// [`Options::record_queries`](super::Options::record_queries).
    pub fn take_query_counts(&self) -> BTreeMap<String, usize> {
        let take =
            |db: &dyn Db| Ok((self.recorder.take(db), Vec::from_iter(db.solver_work().take())));
        let (ran, solver) = self.snapshot().query(take).unwrap_or_default();
        let count = |stage| (stage, ran.iter().filter(|(name, _)| *name == stage).count());
        let is_recording = self.recorder.has_listener();
        let solver =
            solver.into_iter().map(|(step, runs)| (step, if is_recording { runs } else { 0 }));
        let counts = STAGES.into_iter().map(count).chain(solver);
        counts.map(|(stage, runs)| (stage.to_owned(), runs)).collect()
    }

    /// Like [`Host::take_query_counts`], but lists each run of a query, sorted. It is slower, and meant for tests.
    pub fn take_queries(&self) -> Vec<ExecutedQuery> {
        let snapshot = self.snapshot();
        let subject = |db: &dyn Db, stage, key| {
            if stage == STAGES[0] {
                return snapshot.file_name(db, File::from_id(key));
            }
            let def = Def::from_id(key);
            let listed = lang::functions(db, def.file(db)).iter().find(|info| info.def == def);
            listed.map_or_else(|| lang::rust::qualified_name(db, def), |info| info.name).to_string()
        };
        let ran = snapshot.query(|db| {
            let name = |(stage, key)| ExecutedQuery {
                query: String::from(stage),
                subject: subject(db, stage, key),
            };
            let ran: Vec<_> = self.recorder.take(db).into_iter().map(name).collect();
            // Naming may itself have run some.
            self.recorder.take(db);
            Ok(ran)
        });
        let mut ran = ran.unwrap_or_default();
        ran.sort();
        ran
    }
}

#[derive(Default)]
pub(super) struct Recorder(Arc<Mutex<Vec<DatabaseKeyIndex>>>);

impl Recorder {
    pub(super) fn listener(&self) -> Box<dyn Fn(Event) + Send + Sync> {
        let record = self.0.clone();
        Box::new(move |event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                record.lock().push(database_key);
            }
        })
    }

    /// Forgets what has run, and gives a listener for a new database if the last one had one.
    pub(super) fn restart(&self) -> Option<Box<dyn Fn(Event) + Send + Sync>> {
        self.0.lock().clear();
        self.has_listener().then(|| self.listener())
    }

    fn has_listener(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    fn take(&self, db: &dyn Db) -> Vec<(&'static str, salsa::Id)> {
        let record = std::mem::take(&mut *self.0.lock());
        let stage = |key: DatabaseKeyIndex| {
            let query = db.ingredient_debug_name(key.ingredient_index());
            // A graph is built where it is packed. Unpacking it is no stage.
            let name = match &*query {
                "cfg" => return None,
                "packed_cfg" => "cfg",
                "parse_declarations" | "parse_edited" => "parse",
                name => name,
            };
            Some((STAGES.into_iter().find(|stage| *stage == name)?, key.key_index()))
        };
        record.into_iter().filter_map(stage).collect()
    }
}
