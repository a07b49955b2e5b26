//! Walking the call graph from some entry points, and charging each package with what is done in it.
//!
//! A package is charged with the whole verdict of each function through which it is entered, so with
//! what its own dependencies do for it too. A modelled function has no verdict: there the package is
//! charged with what the caller gets from the call.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::api::effect_names::EffectNames;
use crate::api::snapshot::isolate;
use crate::base::{CrateOrigin, Db, Def, PackageId, Pos, parallel_map, sym};
use crate::effects::{self, EffectKind, EffectSite, Latency, Verdict};
use crate::ir::{Callee, Rvalue, StatementKind, Ty, TyKind};
use crate::lang::{self, rust::overlays};

#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    pub(super) effects: EffectNames,
    pub(super) is_in_doubt: bool,
    pub(super) is_modelled: bool,
}

pub(super) type Reaches = FxHashMap<PackageId, Reach>;

/// What one function adds to the walk.
#[derive(Default)]
struct Visit {
    charges: Vec<(PackageId, Reach)>,
    callees: Vec<Def>,
}

pub(super) fn from(db: &dyn Db, entries: Vec<Def>) -> Reaches {
    let mut reaches = Reaches::default();
    let mut seen: FxHashSet<Def> = entries.iter().copied().collect();
    let mut level = entries;
    while !level.is_empty() {
        let _ = isolate(|| effects::prepare(db, &level, &|| {}));
        let visits = parallel_map(db, &level, |db, &function| {
            isolate(|| visit(db, function)).unwrap_or_else(|_| {
                let doubt = Reach { is_in_doubt: true, ..Reach::default() };
                let charges = package_of(db, function, function).map(|package| (package, doubt));
                Visit { charges: charges.into_iter().collect(), callees: Vec::new() }
            })
        });
        level = Vec::new();
        for Visit { charges, callees } in visits {
            level.extend(callees.into_iter().filter(|&callee| seen.insert(callee)));
            for (package, charge) in charges {
                let total = reaches.entry(package).or_default();
                total.effects = total.effects | charge.effects;
                total.is_in_doubt |= charge.is_in_doubt;
                total.is_modelled |= charge.is_modelled;
            }
        }
    }
    reaches
}

fn visit(db: &dyn Db, function: Def) -> Visit {
    let verdict = effects::purity(db, function);
    let mut visit = Visit::default();
    let mut charge = |owner: Def, reach: Reach| {
        visit.charges.extend(package_of(db, function, owner).map(|package| (package, reach)));
    };
    let effects = sites(verdict).map(names).collect();
    charge(
        function,
        Reach { effects, is_in_doubt: !verdict.unknown_calls.is_empty(), is_modelled: false },
    );

    for site in sites(verdict) {
        if let Some(callee) = site.via {
            visit.callees.push(callee);
            if callee.krate(db) != function.krate(db) {
                charge(callee, Reach { effects: names(site), ..Reach::default() });
            }
        }
    }
    for statement in &lang::cfg_once(db, function).statements {
        let StatementKind::Assign { value: Rvalue::Call(call), .. } = &statement.kind else {
            continue;
        };
        let Callee::Function(callee, types) = call.callee else { continue };
        let target = lang::rust::call_target(db, function, callee, types);
        let callee = target.unwrap_or(callee);
        let is_modelled = overlays::modelled(db, callee).is_some();
        if target.is_some() && !is_modelled {
            visit.callees.push(callee);
            continue;
        }
        // A method of std's `Read` is the code of whoever defines the reader.
        let receiver = lang::rust::calls::trait_of(db, callee).and(types.first().copied());
        let reach = Reach { is_modelled, ..outcome_at(verdict, statement.pos) };
        for owner in [callee].into_iter().chain(receiver.and_then(definition)) {
            if owner.krate(db) != function.krate(db) {
                charge(owner, reach);
            }
        }
    }
    visit
}

/// What the call at `pos` gives its caller, other than through a callee with a body.
fn outcome_at(verdict: &Verdict, pos: Pos) -> Reach {
    let own = sites(verdict).filter(|site| site.pos == pos && site.via.is_none());
    Reach {
        effects: own.map(names).collect(),
        is_in_doubt: verdict.unknown_calls.iter().any(|site| site.pos == pos && site.via.is_none()),
        is_modelled: false,
    }
}

/// With what a future or a closure that the function returns will do.
fn sites(verdict: &Verdict) -> impl Iterator<Item = &EffectSite> {
    let latent = verdict.latent.iter().filter(|latent| latent.when == Latency::ResultRuns);
    verdict.effects.iter().chain(latent.map(|latent| &latent.site))
}

/// A write to what the caller lends says nothing about a package.
fn names(site: &EffectSite) -> EffectNames {
    EffectNames::with_resource(site.kind, site.resource)
        - EffectNames::of(EffectKind::WritesArgument)
}

fn definition(ty: Ty) -> Option<Def> {
    match ty.kind() {
        TyKind::Adt(def, _) => Some(def),
        _ => None,
    }
}

/// The package that defines `item`. A stub stands for the one that `user` knows by its name.
fn package_of(db: &dyn Db, user: Def, item: Def) -> Option<PackageId> {
    let krate = item.krate(db)?;
    if krate.origin(db) != CrateOrigin::Model {
        return krate.build(db).package.clone();
    }
    let mut seen = FxHashSet::default();
    let mut crates = vec![user.krate(db)?];
    let mut next = 0;
    // The user may know it only through another crate's re-export or macro.
    while let Some(known_to) = crates.get(next).filter(|_| krate.name(db) != sym::std) {
        let dependencies = known_to.dependencies(db);
        if let Some(found) =
            dependencies.iter().find(|it| it.has_stub && it.library == krate.name(db))
        {
            return found.package.clone();
        }
        crates.extend(dependencies.iter().filter_map(|it| it.source).filter(|&it| seen.insert(it)));
        next += 1;
    }
    None
}
