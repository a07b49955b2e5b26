//! The results of abstract interpretation, by variable name, block and line.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::points::Points;
use super::{AbstractValue, Constant, Error, Function, Result, Snapshot};
use crate::base::{Db, Pos, Symbol};
use crate::dataflow::Listing;
use crate::dataflow::spelling::Speller;
use crate::dataflow::values::{FaultKind, State, Values, values};
use crate::ir::{BlockId, BodyId, Local, Mutability, Ty, TyKind};
use crate::lang::{self, FunctionInfo};

/// With more variables of one name than this, it is quicker to go through a state than through them.
const FEW_NAMESAKES: usize = 32;

/// The variables that are visible at a point, by name. One without an entry is unknown.
pub type Variables = BTreeMap<String, AbstractValue>;

/// What is known of the variables of a function, for each block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AbstractValues {
    /// The function's own name.
    pub function: String,
    /// By block, the state at its entry. Blocks are numbered as in [`Snapshot::cfg`].
    pub state_in: BTreeMap<u32, Variables>,
    /// By block, the state at its exit, before a branch refines it.
    pub state_out: BTreeMap<u32, Variables>,
    /// Over a million values would be listed, so later blocks list none. Nothing else depends on them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub truncated: bool,
    /// The blocks that no run reaches. Their states are empty.
    pub unreachable_blocks: Vec<u32>,
    /// The variables that have one and the same value at every exit.
    pub constants: BTreeMap<String, Constant>,
    /// Each `/`, `//` or `%` whose divisor may be zero, in source order.
    pub potential_div_zero: Vec<PotentialFault>,
    /// Each member access on something that may be null, in source order.
    pub potential_null_deref: Vec<PotentialFault>,
}

/// The answer of [`Snapshot::values_at_line`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ValuesAtLine {
    /// The line that was asked about.
    pub line: u32,
    /// If not, the state is empty and there are no warnings.
    pub reachable: bool,
    /// Just before the line's first statement.
    pub state: Variables,
    /// Those on this line.
    pub potential_div_zero: Vec<PotentialFault>,
    /// Those on this line.
    pub potential_null_deref: Vec<PotentialFault>,
}

/// An operation that may fail, if only because nothing is known of its operand.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PotentialFault {
    /// The line of the operator or of the object.
    pub line: u32,
    /// The text of the divisor or of the object.
    pub var: String,
}

impl Snapshot {
    /// The type, range, nullness and constant of each variable at the entry and exit of each block. With
    /// `variable`, the states and the constants hold that one alone.
    pub fn abstract_values(
        &self,
        function: &Function,
        variable: Option<&str>,
    ) -> Result<AbstractValues> {
        self.query(|db| {
            let report = Report::new(db, self.resolve(db, function)?, variable)?;
            let (cfg, values) = (report.points.cfg, report.values);
            let (mut state_in, mut state_out, mut unreachable_blocks) =
                (BTreeMap::new(), BTreeMap::new(), Vec::new());
            let (exit, mut listing) = (cfg.function().exit, Listing::default());
            for block in cfg.block_ids() {
                let ([start, end], before) =
                    (report.points.span(block), values.at_start(cfg, block));
                unreachable_blocks.extend(before.is_none().then_some(block.0));
                let list = || {
                    [
                        report.in_block(block, start, before),
                        report.in_block(block, end, values.at_end(cfg, block)),
                    ]
                };
                // The constants are read from the exit.
                let [before, after] =
                    (block == exit || listing.has_room()).then(list).unwrap_or_default();
                listing.add(before.len() + after.len());
                state_in.insert(block.0, before);
                state_out.insert(block.0, after);
            }
            let at_exit = state_out.get(&exit.0).into_iter().flatten();
            Ok(AbstractValues {
                function: report.points.own_name(db),
                constants: at_exit
                    .filter_map(|(name, value)| Some((name.clone(), value.constant.clone()?)))
                    .collect(),
                state_in,
                state_out,
                truncated: listing.is_truncated(),
                unreachable_blocks,
                potential_div_zero: report.faults(FaultKind::DivisionByZero, None),
                potential_null_deref: report.faults(FaultKind::NullDereference, None),
            })
        })
    }

    /// The variables just before the first statement of `line`, which must lie in the function. With
    /// `variable`, the state holds that one alone.
    pub fn values_at_line(
        &self,
        function: &Function,
        line: u32,
        variable: Option<&str>,
    ) -> Result<ValuesAtLine> {
        self.query(|db| {
            let report = Report::new(db, self.resolve(db, function)?, variable)?;
            let (points, cfg) = (&report.points, report.points.cfg);
            let point = points.at_line(line)?;
            let state = match point.statements[..] {
                [] => report.values.at_start(cfg, cfg.function().exit),
                _ => report.values.before(cfg, &point.statements),
            };
            let names = points.names().filter(|&name| report.only.is_none_or(|only| only == name));
            let visible = names.filter_map(|name| points.resolve(name, point.body, point.pos));
            let faults =
                |kind| if state.is_some() { report.faults(kind, Some(line)) } else { Vec::new() };
            Ok(ValuesAtLine {
                line,
                reachable: state.is_some(),
                state: state
                    .as_ref()
                    .map(|state| report.variables(point.body, state, visible))
                    .unwrap_or_default(),
                potential_div_zero: faults(FaultKind::DivisionByZero),
                potential_null_deref: faults(FaultKind::NullDereference),
            })
        })
    }
}

struct Report<'db> {
    db: &'db dyn Db,
    points: Points<'db>,
    values: &'db Values,
    only: Option<Symbol>,
}

impl<'db> Report<'db> {
    fn new(
        db: &'db dyn Db,
        info: &'db FunctionInfo,
        variable: Option<&str>,
    ) -> Result<Report<'db>> {
        let (points, only) = (Points::new(db, info), variable.map(Symbol::new));
        if let Some(name) = only.filter(|&name| points.locals_named(name).is_empty()) {
            let mut names: Vec<&str> = points.names().map(Symbol::as_str).collect();
            names.sort_by_cached_key(|known| {
                (strsim::damerau_levenshtein(known, name.as_str()), *known)
            });
            let advice = match &names[..names.len().min(5)] {
                [] => "it has none at all".to_owned(),
                nearest => format!("the nearest names are: {}", nearest.join(", ")),
            };
            return Err(Error::InvalidArgument(format!(
                "`{}` has no variable `{name}`; {advice}",
                info.name
            )));
        }
        Ok(Report { db, points, values: values(db, info.def), only })
    }

    /// The parameters, and the variables that have a value and whose scope has not ended at `pos`.
    fn in_block(&self, block: BlockId, pos: Pos, state: Option<State>) -> Variables {
        let (cfg, Some(state)) = (self.points.cfg, state) else { return Variables::new() };
        let body = cfg[block].body;
        let mut locals = match self.only.map(|name| self.points.locals_named(name)) {
            Some(few) if few.len() <= FEW_NAMESAKES => few
                .iter()
                .copied()
                .filter(|&local| self.values.knows(cfg, body, &state, local))
                .collect(),
            _ => self.values.known_locals(cfg, &state),
        };
        locals.extend(&cfg[body].params);
        locals.retain(|&local| {
            let is_wanted =
                cfg[local].name.is_some_and(|name| self.only.is_none_or(|only| only == name));
            is_wanted && !cfg[local].from_macro && cfg[local].visible_to >= pos
        });
        locals.sort_by_key(|&local| std::cmp::Reverse(cfg[local].visible_from));
        let mut named = rustc_hash::FxHashSet::default();
        let innermost =
            locals.into_iter().filter(|&local| named.insert(cfg[local].name)).map(|local| {
                let hiding = cfg[local].name.and_then(|name| self.points.resolve(name, body, pos));
                hiding
                    .filter(|&other| cfg[other].visible_from > cfg[local].visible_from)
                    .unwrap_or(local)
            });
        self.variables(body, &state, innermost)
    }

    fn variables(
        &self,
        body: BodyId,
        state: &State,
        locals: impl Iterator<Item = Local>,
    ) -> Variables {
        let cfg = self.points.cfg;
        let semantics = lang::semantics(cfg.language);
        let entry = |local: Local| {
            let value = self.values.value(cfg, body, state, local)?;
            let is_enforced = value.objects.is_some() && semantics.enforces_types();
            let declared = is_enforced.then(|| self.type_name(cfg[local].ty)).flatten();
            Some((cfg[local].name?.to_string(), AbstractValue::new(&value, declared, semantics)))
        };
        locals.filter_map(entry).collect()
    }

    /// The outermost part of a type, behind any references.
    fn type_name(&self, ty: Ty) -> Option<String> {
        Some(match ty.kind() {
            TyKind::Adt(def, _) => def.name(self.db).to_string(),
            TyKind::Named(name) => name.to_string(),
            TyKind::Ref(_, target) if let TyKind::Named(name) = target.kind() => name.to_string(),
            TyKind::Ref(Mutability::Shared, target) => format!("&{}", self.type_name(target)?),
            TyKind::Ref(Mutability::Mutable, target) => format!("&mut {}", self.type_name(target)?),
            TyKind::Ptr(..) => "pointer".into(),
            TyKind::Int(_) => "int".into(),
            TyKind::Float(_) => "float".into(),
            TyKind::Bool => "bool".into(),
            TyKind::Str => "str".into(),
            TyKind::Char => "char".into(),
            TyKind::Tuple(_) => "tuple".into(),
            TyKind::Array(_) => "array".into(),
            TyKind::Slice(_) => "slice".into(),
            TyKind::Function(..) | TyKind::FnPtr(_) | TyKind::Closure(..) => "function".into(),
            _ => return None,
        })
    }

    fn faults(&self, kind: FaultKind, line: Option<u32>) -> Vec<PotentialFault> {
        let (points, stores) = (&self.points, self.values.stores());
        let is_starred = &|pos| points.is_starred(pos);
        let speller =
            Speller { db: self.db, cfg: points.cfg, stores, is_starred, sorts: &|_| false };
        let hazards =
            self.values.hazards.iter().map(|hazard| (hazard, points.map.line(hazard.pos)));
        let wanted = hazards
            .filter(|(hazard, own)| hazard.kind == kind && line.is_none_or(|line| line == *own));
        let mut faults: Vec<_> = wanted
            .map(|(hazard, line)| (hazard.pos, line, speller.operand(hazard.subject)))
            .collect();
        let mut seen = rustc_hash::FxHashSet::default();
        faults.retain(|(pos, _, var)| seen.insert((*pos, var.clone())));
        faults.into_iter().map(|(_, line, var)| PotentialFault { line, var }).collect()
    }
}
