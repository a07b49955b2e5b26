//! Which variables may still be read, and the stores that nothing reads.

use rustc_hash::{FxHashMap, FxHashSet};

use super::exposure::Exposure;
use super::operands::assignment;
use super::sharing::Sharing;
use super::solver::{Analysis, Direction, solve};
use super::{Bits, Listing};
use crate::base::{Db, Def, Pos};
use crate::ir::*;
use crate::lang;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Liveness {
    /// The ones to report, in source order.
    pub(crate) dead_stores: Box<[DeadStore]>,
    /// Every store to a variable that nothing reads, reported or not, in order.
    unread: Box<[StatementId]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DeadStore {
    /// The variable's name in the store.
    pub(crate) pos: Pos,
    pub(crate) local: Local,
    pub(crate) statement: StatementId,
}

/// The variables that are live at the two ends of a block.
#[derive(Clone, Debug, Default)]
pub(crate) struct LiveSets {
    pub(crate) live_in: Vec<Local>,
    pub(crate) live_out: Vec<Local>,
}

#[salsa::tracked]
pub(crate) fn liveness(db: &dyn Db, function: Def) -> Liveness {
    Liveness::new(db, &lang::cfg_once(db, function))
}

impl Liveness {
    pub(crate) fn new(db: &dyn Db, cfg: &Cfg) -> Liveness {
        if !cfg.gaps.is_empty()
            || !cfg.statements.iter().any(|statement| stored_variable(cfg, statement).is_some())
        {
            return Liveness::default();
        }
        let analysis = LiveVariables::new(cfg);
        let mut unread = Vec::new();
        // Macros and `finally` blocks copy code, and each copy of a `let` has a local of its own.
        let mut copies: FxHashMap<_, Option<DeadStore>> = FxHashMap::default();
        for body in cfg.body_ids() {
            let solution = solve(cfg, body, &analysis);
            for &block in solution.order().blocks() {
                solution.replay(cfg, &analysis, block, |live, id, statement| {
                    let Some((Place { local, pos, .. }, store)) = stored_variable(cfg, statement)
                    else {
                        return;
                    };
                    let is_unread =
                        cfg[local].kind != LocalKind::Outer && !live.contains(local.index());
                    unread.extend((is_unread && cfg[local].body == body).then_some(id));
                    let is_dead = is_unread
                        && is_reported(db, cfg, local, store)
                        && !analysis.may_update_in_place(statement);
                    let dead = is_dead.then_some(DeadStore { pos, local, statement: id });
                    let verdict = copies.entry((cfg[local].name, pos)).or_insert(dead);
                    *verdict = verdict.and(dead);
                });
            }
        }
        let mut dead_stores: Vec<DeadStore> = copies.into_values().flatten().collect();
        dead_stores.sort_unstable();
        unread.sort_unstable();
        Liveness { dead_stores: dead_stores.into(), unread: unread.into() }
    }

    pub(super) fn is_unread(&self, store: StatementId) -> bool {
        self.unread.binary_search(&store).is_ok()
    }
}

/// The sets of each block that is reachable and that `listing` has room for. They are too large to memoize.
pub(crate) fn live_sets(cfg: &Cfg, listing: &mut Listing) -> Vec<LiveSets> {
    let analysis = LiveVariables::new(cfg);
    let list =
        |live: Option<&Bits>| live.into_iter().flat_map(Bits::iter).map(Local::new).collect();
    let mut sets = vec![LiveSets::default(); cfg.blocks.len()];
    for body in cfg.body_ids() {
        let solution = solve(cfg, body, &analysis);
        for &block in solution.order().blocks() {
            if listing.has_room() {
                let live_out = list(solution.end(cfg, &analysis, block).as_ref());
                let live = LiveSets { live_in: list(solution.start(block)), live_out };
                listing.add(live.live_in.len() + live.live_out.len());
                sets[block.index()] = live;
            }
        }
    }
    sets
}

/// The variable that the statement replaces as a whole, if it does.
pub(super) fn stored_variable(cfg: &Cfg, statement: &Statement) -> Option<(Place, Store)> {
    let StatementKind::Assign { dest, store, .. } = statement.kind else { return None };
    cfg[dest.as_local()?].name.map(|_| (dest, store))
}

fn is_reported(db: &dyn Db, cfg: &Cfg, local: Local, store: Store) -> bool {
    let LocalDecl { name, ty, from_macro, .. } = cfg[local];
    // A destructor also runs during a panic, which has no edge. A value of unknown type may have one.
    let may_be_guard = || lang::may_have_destructor(db, cfg.language, ty);
    matches!(store, Store::Declare | Store::Assign | Store::Compound)
        && name.is_some_and(|name| !name.as_str().starts_with('_'))
        && !from_macro
        && !may_be_guard()
}

/// The variables that a `move` closure has its own copy of, and only ever overwrites.
fn unread_copies(cfg: &Cfg) -> FxHashSet<(BodyId, Local)> {
    let moving = cfg.body_ids().filter(|&body| cfg[body].is_move);
    let mut copies: FxHashSet<_> =
        moving.flat_map(|body| cfg[body].captures.iter().map(move |it| (body, it.local))).collect();
    for block in cfg.block_ids().filter(|&block| cfg[block].body != BodyId::FUNCTION) {
        let body = cfg[block].body;
        let mut note = |place: Place, access: Access| {
            if access != Access::Write || place.as_local().is_none() {
                copies.remove(&(body, place.local));
            }
        };
        for (_, statement) in cfg.statements_of(block) {
            statement.for_each_place(&mut note);
            if let StatementKind::Assign { value: Rvalue::Closure(inner), .. } = statement.kind {
                cfg[inner]
                    .captures
                    .iter()
                    .for_each(|it| note(Place::new(it.local, statement.pos), Access::Copy));
            }
        }
        cfg[block].terminator.for_each_place(&mut note);
    }
    copies
}

/// Tracks named locals only.
struct LiveVariables<'a> {
    cfg: &'a Cfg,
    exposure: Exposure,
    sharing: Sharing,
    /// The closure that a local was given, whose borrowed captures are read wherever the local is.
    closures: FxHashMap<Local, BodyId>,
    /// Locals that are given a literal somewhere, and so are taken to hold numbers or strings.
    scalars: Bits,
    unread_copies: FxHashSet<(BodyId, Local)>,
}

impl<'a> LiveVariables<'a> {
    fn new(cfg: &'a Cfg) -> LiveVariables<'a> {
        let mut closures = FxHashMap::default();
        let mut scalars = Bits::default();
        for statement in &cfg.statements {
            match statement.kind {
                StatementKind::Assign {
                    dest,
                    value: Rvalue::Use(Operand::Const(constant)),
                    ..
                } if !matches!(constant.literal(), Literal::Null(_) | Literal::Opaque(_)) => {
                    scalars.insert(dest.local.index())
                }
                StatementKind::Assign { dest, value: Rvalue::Closure(body), .. }
                    if !cfg[body].is_move =>
                {
                    closures.insert(dest.local, body);
                }
                StatementKind::Assign {
                    dest,
                    value: Rvalue::Use(Operand::Move(from) | Operand::Copy(from)),
                    ..
                } => {
                    if let Some(&body) = closures.get(&from.local) {
                        closures.insert(dest.local, body);
                    }
                }
                _ => {}
            }
        }
        LiveVariables {
            cfg,
            exposure: Exposure::new(cfg),
            sharing: Sharing::new(cfg),
            closures,
            scalars,
            unread_copies: unread_copies(cfg),
        }
    }

    /// Python's `items += more` changes a list that others may hold, whether or not `items` is read again.
    fn may_update_in_place(&self, statement: &Statement) -> bool {
        use BinaryOp::{Add, BitAnd, BitOr, BitXor, Sub};
        if matches!(assignment(statement), Some((_, Rvalue::Unknown(_), Store::Compound))) {
            return true;
        }
        let StatementKind::Assign {
            dest,
            value: Rvalue::Binary(op, _, right),
            store: Store::Compound,
        } = statement.kind
        else {
            return false;
        };
        let ty = self.cfg[dest.local].ty;
        lang::semantics(self.cfg.language).compound_mutates
            && matches!(op, Add | Sub | BitOr | BitAnd | BitXor)
            && right.place().is_some()
            && !(ty.is_scalar() || ty == Ty::STR || self.scalars.contains(dest.local.index()))
    }

    fn read(&self, live: &mut Bits, local: Local) {
        if self.cfg[local].name.is_some() {
            live.insert(local.index());
        }
        if let Some(&closure) = self.closures.get(&local) {
            let borrowed = self.cfg[closure]
                .captures
                .iter()
                .filter(|capture| capture.mode != CaptureMode::Value);
            self.read_captures(live, borrowed);
        }
    }

    fn read_captures<'c>(&self, live: &mut Bits, captures: impl IntoIterator<Item = &'c Capture>) {
        let named = captures.into_iter().filter(|capture| self.cfg[capture.local].name.is_some());
        named.for_each(|capture| live.insert(capture.local.index()));
    }

    /// Whatever runs next may read what a closure has stored in the variables around it.
    fn publish(&self, live: &mut Bits, body: BodyId) {
        live.union(self.sharing.stored_by(body));
        let captured = self.cfg[body].captures.iter().map(|capture| capture.local);
        let unread = captured.filter(|&local| self.unread_copies.contains(&(body, local)));
        unread.for_each(|local| live.remove(local.index()));
    }

    fn read_exposed(&self, live: &mut Bits, exposed: Option<&Bits>) {
        if let Some(exposed) = exposed {
            live.union(&self.sharing.readable(exposed));
        }
    }
}

impl Analysis for LiveVariables<'_> {
    type State = Bits;

    const DIRECTION: Direction = Direction::Backward;

    fn initial(&self, _body: BodyId) -> Bits {
        Bits::default()
    }

    fn join(&self, live: &mut Bits, other: &Bits) -> bool {
        live.union(other)
    }

    fn statement(&self, live: &mut Bits, id: StatementId, statement: &Statement) {
        if let Some((dest, _)) = stored_variable(self.cfg, statement) {
            live.remove(dest.local.index());
        }
        statement.for_each_place(|place, access| {
            if access != Access::Write || place.as_local().is_none() {
                self.read(live, place.local);
            }
        });
        if let StatementKind::Assign { value: Rvalue::Closure(body), .. } = statement.kind {
            let captures = self.cfg[body].captures.iter();
            self.read_captures(live, captures.filter(|it| !self.sharing.is_write_only(it.local)));
        }
        if let Some((body, overwritten)) = self.sharing.call(id) {
            let stays_dead = overwritten.filter(|local| !live.contains(local.index()));
            self.publish(live, body);
            stays_dead.into_iter().for_each(|local| live.remove(local.index()));
        }
        self.read_exposed(live, self.exposure.before(id));
    }

    fn terminator(&self, live: &mut Bits, block: BlockId) {
        let Block { terminator, body, .. } = &self.cfg[block];
        terminator.for_each_place(|place, _| self.read(live, place.local));
        if *terminator == Terminator::Return {
            // The enclosing body or the closure's next run may read what it leaves behind.
            let changed = self.cfg[*body].captures.iter().filter(|it| it.mutated);
            self.read_captures(
                live,
                changed.filter(|it| !self.unread_copies.contains(&(*body, it.local))),
            );
        }
        if matches!(terminator, Terminator::Return | Terminator::Diverge) {
            self.publish(live, *body);
        }
        self.read_exposed(live, self.exposure.at_end(block));
    }
}
