//! What a function may do besides its effects: panic, block, allocate, or vary from run to run.

use serde::{Deserialize, Serialize};

use super::purity::distinct;
use super::{ChainStep, Function, Result, Snapshot};
use crate::advice::chain;
use crate::base::{Db, Def};
use crate::effects::HazardKind;
use crate::effects::hazards::{self, HazardSite};
use crate::lang;

/// The first place where a function has a hazard of one kind.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hazard {
    /// Which hazard it is.
    pub kind: HazardKind,
    /// In the function's own file.
    pub line: u32,
    /// The qualified name of the callee that it comes through, if somebody wrote that callee.
    pub via: Option<String>,
    /// What stands at the end of its chain, such as `Option::unwrap` or `an index`.
    pub cause: String,
}

/// The shortest way from a function's first hazard of one kind to its cause.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HazardChain {
    /// Which hazard it is.
    pub kind: HazardKind,
    /// What stands at the last step.
    pub cause: String,
    /// From the function to the cause. Never empty.
    pub steps: Vec<ChainStep>,
}

impl Snapshot {
    /// The hazards of one Rust function, in source order. If its verdict is certain, it has no other.
    ///
    /// ```
    /// # fn main() -> purelens::Result<()> {
    /// let code = "fn opcode(packet: &[u8]) -> u8 { packet[0] }";
    /// let snapshot = purelens::Host::from_files([("net.rs", code)], &Default::default())?.snapshot();
    /// let hazards = snapshot.hazards(&snapshot.find_function("opcode")?)?;
    /// assert_eq!((hazards[0].kind, &*hazards[0].cause), (purelens::HazardKind::Panic, "an index"));
    /// # Ok(())
    /// # }
    /// ```
    pub fn hazards(&self, function: &Function) -> Result<Vec<Hazard>> {
        self.query(|db| {
            let def = self.resolve(db, function)?.def;
            self.require_rust(db, def.file(db))?;
            hazards::prepare(db, &[def]);
            Ok(hazards_of(db, def))
        })
    }

    /// Like [`Snapshot::hazards`] for many functions, computed in parallel.
    pub fn hazards_of_each<'f>(
        &self,
        functions: impl IntoIterator<Item = &'f Function>,
    ) -> Result<Vec<Vec<Hazard>>> {
        self.query(|db| {
            let resolve = |function| {
                let def = self.resolve(db, function)?.def;
                self.require_rust(db, def.file(db)).map(|()| def)
            };
            let defs = functions.into_iter().map(resolve).collect::<Result<Vec<Def>>>()?;
            hazards::prepare(db, &defs);
            Ok(crate::base::parallel_map(db, &defs, |db, &def| hazards_of(db, def)))
        })
    }

    pub(super) fn hazard_chains(&self, db: &dyn Db, function: Def) -> Vec<HazardChain> {
        let chain = |site: &HazardSite| {
            let hops = hazards::chain(db, function, site, usize::MAX);
            let steps = self.chain_steps(db, &chain::of_hops(&hops));
            HazardChain { kind: site.kind, cause: site.cause.to_string(), steps }
        };
        first_sites(db, function).map(chain).collect()
    }
}

fn first_sites(db: &dyn Db, function: Def) -> impl Iterator<Item = &HazardSite> {
    let own = move || hazards::sites(db, function).iter().filter(|site| site.counts);
    distinct(own().map(|site| site.kind)).filter_map(move |kind| own().find(|it| it.kind == kind))
}

pub(super) fn hazards_of(db: &dyn Db, function: Def) -> Vec<Hazard> {
    let line = lang::rust::lines(db, function);
    let present = |site: &HazardSite| Hazard {
        kind: site.kind,
        line: line(site.pos),
        via: site.via.map(|callee| lang::rust::qualified_name(db, callee).to_string()),
        cause: site.cause.to_string(),
    };
    first_sites(db, function).map(present).collect()
}
