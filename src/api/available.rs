//! Available expressions and redundant computations, as text and plain numbers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::points::Points;
use super::{Error, Function, Result, Snapshot};
use crate::base::{Db, Pos};
use crate::dataflow::Listing;
use crate::dataflow::available::{Available, Set, Typed, available};
use crate::dataflow::spelling::Speller;
use crate::ir::Operand;
use crate::lang::FunctionInfo;

/// The expressions that every path has computed, with no operand changed since, for each block of a function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AvailableExpressions {
    /// The function's own name.
    pub function: String,
    /// Blocks are numbered as in [`Snapshot::cfg`].
    pub entry_block: u32,
    /// By block, what is available at its entry, in the order of [`Self::all_expressions`]. Nothing is in an
    /// unreachable block, nor where a closure starts.
    pub avail_in: BTreeMap<u32, Vec<Expression>>,
    /// By block, what is available at its exit.
    pub avail_out: BTreeMap<u32, Vec<Expression>>,
    /// Over a million expressions would be listed, so later blocks list none. Nothing else depends on them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub truncated: bool,
    /// Every expression that is tracked, in source order.
    pub all_expressions: Vec<Expression>,
    /// In source order.
    pub redundant_computations: Vec<RedundantComputation>,
}

/// An expression with a binary operator and no call.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Expression {
    /// In its normal form, such as `a + b` for `b+a`.
    pub text: String,
    /// The variables, fields and named constants in it, sorted.
    pub operands: Vec<String>,
    /// Where it is first computed.
    pub line: u32,
}

/// An expression that is computed where it is already available.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RedundantComputation {
    /// The expression's normal form.
    pub expr: String,
    /// The line of the earliest computation whose value is still good.
    pub first_at: u32,
    /// The line that computes it again.
    pub redundant_at: u32,
}

/// The answer of [`Snapshot::available_at_line`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AvailableAtLine {
    /// The line that was asked about.
    pub line: u32,
    /// If not, nothing is listed.
    pub reachable: bool,
    /// Normal forms, sorted.
    pub available_expressions: Vec<String>,
}

/// The answer of [`Snapshot::check_expression`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExpressionCheck {
    /// The normal form of what was asked about.
    pub expression: String,
    /// The blocks at whose entry it is available.
    pub available_in_blocks: Vec<u32>,
    /// Whether the function computes it anywhere that it is already available.
    pub is_redundant: bool,
}

impl Snapshot {
    /// What is available at the entry and exit of each block, and what is computed needlessly.
    pub fn available_expressions(&self, function: &Function) -> Result<AvailableExpressions> {
        self.query(|db| {
            let report = Report::new(db, self.resolve(db, function)?);
            let (cfg, found) = (report.points.cfg, report.found);
            let (mut avail_in, mut avail_out, mut listing) =
                (BTreeMap::new(), BTreeMap::new(), Listing::default());
            for block in cfg.block_ids() {
                let sets = listing
                    .has_room()
                    .then(|| [found.at_start(cfg, block), found.at_end(cfg, block)]);
                let [start, end] =
                    sets.unwrap_or_default().map(|set| report.list(report.members(set)));
                listing.add(start.len() + end.len());
                avail_in.insert(block.0, start);
                avail_out.insert(block.0, end);
            }
            let all =
                (0..report.expressions.len() as u32).map(|index| (index, report.first_pos(index)));
            Ok(AvailableExpressions {
                function: report.points.own_name(db),
                entry_block: cfg.function().entry.0,
                avail_in,
                avail_out,
                truncated: listing.is_truncated(),
                all_expressions: report.list(all.collect()),
                redundant_computations: report.redundant(),
            })
        })
    }

    /// Only the redundant computations, which is cheaper than [`Snapshot::available_expressions`].
    pub fn redundant_computations(&self, function: &Function) -> Result<Vec<RedundantComputation>> {
        self.query(|db| Ok(Report::new(db, self.resolve(db, function)?).redundant()))
    }

    /// What is available just before the first statement of `line`, which must lie in the function.
    pub fn available_at_line(&self, function: &Function, line: u32) -> Result<AvailableAtLine> {
        self.query(|db| {
            let report = Report::new(db, self.resolve(db, function)?);
            let (points, cfg) = (&report.points, report.points.cfg);
            let point = points.at_line(line)?;
            let set = match point.statements[..] {
                [] => report.found.at_start(cfg, cfg.function().exit),
                _ => report.found.before(cfg, &point.statements),
            };
            // The text of an expression over a variable that is now hidden would mean something else.
            let is_visible = |operand: &Operand| {
                let named =
                    operand.place().and_then(|place| Some((cfg[place.local].name?, place.local)));
                named.is_none_or(|(name, local)| {
                    points.resolve(name, point.body, point.pos) == Some(local)
                })
            };
            let reachable = set.is_some();
            let mut members = report.members(set);
            members.retain(|(index, _)| {
                report.found.table.expressions[*index as usize].operands.iter().all(is_visible)
            });
            let mut available_expressions: Vec<_> =
                report.list(members).into_iter().map(|found| found.text).collect();
            available_expressions.sort();
            Ok(AvailableAtLine { line, reachable, available_expressions })
        })
    }

    /// Where `expression` is available. It is read in the function's language, with any spacing and brackets.
    pub fn check_expression(
        &self,
        function: &Function,
        expression: &str,
    ) -> Result<ExpressionCheck> {
        self.query(|db| {
            let report = Report::new(db, self.resolve(db, function)?);
            let (cfg, found) = (report.points.cfg, report.found);
            let asked = Typed::parse(expression, cfg.language).map_err(|reason| {
                Error::InvalidArgument(format!(
                    "cannot read `{expression}`: {reason}; give an expression such as `a + b`"
                ))
            })?;
            let text = |index: u32| &report.expressions[index as usize].text;
            let is_asked = |&index: &u32| asked.is(text(index), &found.swappable(cfg, index));
            let matches: Vec<u32> = (0..report.expressions.len() as u32).filter(is_asked).collect();
            let holds = |block| {
                found
                    .at_start(cfg, block)
                    .is_some_and(|set| matches.iter().any(|&index| set.get(index).is_some()))
            };
            Ok(ExpressionCheck {
                expression: matches
                    .first()
                    .map_or_else(|| asked.normal_form(), |&index| text(index).clone()),
                available_in_blocks: cfg
                    .block_ids()
                    .filter(|&block| holds(block))
                    .map(|block| block.0)
                    .collect(),
                is_redundant: found
                    .redundant
                    .iter()
                    .any(|repeat| matches.contains(&repeat.expression)),
            })
        })
    }
}

struct Report<'db> {
    points: Points<'db>,
    found: &'db Available,
    /// In the order of the table.
    expressions: Vec<Expression>,
}

impl<'db> Report<'db> {
    fn new(db: &'db dyn Db, info: &'db FunctionInfo) -> Report<'db> {
        let (points, found) = (Points::new(db, info), available(db, info.def));
        let speller = Speller {
            db,
            cfg: points.cfg,
            stores: &found.stores,
            is_starred: &|pos| points.is_starred(pos),
            sorts: &|id| found.table.commutative.contains(id.index()),
        };
        let expressions = found.table.expressions.iter().map(|expression| {
            let mut operands: Vec<_> =
                expression.operands.iter().map(|&operand| speller.operand(operand)).collect();
            operands.sort();
            operands.dedup();
            Expression { text: speller.statement(expression.statement), operands, line: 0 }
        });
        Report { expressions: expressions.collect(), points, found }
    }

    /// Each member's index, and where it was computed.
    fn members(&self, set: Option<Set>) -> Vec<(u32, Pos)> {
        let mut members = Vec::new();
        set.into_iter().for_each(|set| set.for_each(|index, pos| members.push((index, *pos))));
        members
    }

    fn first_pos(&self, index: u32) -> Pos {
        self.points.cfg[self.found.table.expressions[index as usize].statement].pos
    }

    fn list(&self, mut members: Vec<(u32, Pos)>) -> Vec<Expression> {
        members.sort_by_key(|&(index, _)| self.first_pos(index));
        let describe = |(index, pos)| Expression {
            line: self.points.map.line(pos),
            ..self.expressions[index as usize].clone()
        };
        members.into_iter().map(describe).collect()
    }

    fn redundant(&self) -> Vec<RedundantComputation> {
        let repeats = self.found.redundant.iter().map(|repeat| RedundantComputation {
            expr: self.expressions[repeat.expression as usize].text.clone(),
            first_at: self.points.map.line(repeat.first),
            redundant_at: self.points.map.line(self.points.cfg[repeat.statement].pos),
        });
        repeats.collect()
    }
}
