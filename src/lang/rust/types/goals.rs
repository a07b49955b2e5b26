//! Goals: predicates that are kept until enough is known for them to decide a variable.

use super::select::{QUESTION_DEPTH, QUESTION_STEPS};
use super::table::Goal;
use super::{Predicate, Selection, Signature, Solver, signature};
use crate::ir::Ty;

impl Solver<'_> {
    pub(crate) fn require(&mut self, predicate: Predicate) {
        self.goals.push(Goal { predicate, generation: self.depth, tried: false });
    }

    /// Adds as goals those bounds of an item that can decide a variable.
    pub(crate) fn require_bounds(&mut self, item: &Signature, args: &[Ty], generation: u32) {
        if generation >= QUESTION_DEPTH || !args.iter().any(|arg| arg.has_infer()) {
            return;
        }
        // `T: Clone` can only fail, and the code is taken to compile.
        let can_decide = |it: &&Predicate| it.bound.assoc.is_some() || !it.bound.args.is_empty();
        for predicate in item.predicates.iter().filter(can_decide) {
            let predicate = predicate.substitute(args);
            if let Some(result) = self.known_result(predicate) {
                if let Some((_, wanted)) = predicate.bound.assoc {
                    let wanted = self.normalize(wanted);
                    self.unify(result, wanted);
                }
                continue;
            }
            if predicate.any(|ty| self.has_undecided(ty)) {
                let predicate = predicate.map(|ty| self.normalize(ty));
                self.goals.push(Goal { predicate, generation, tried: false });
            }
        }
    }

    /// Works through the goals until none of them decides anything more.
    pub(crate) fn solve_goals(&mut self) {
        // Only the newest are worth another look while a long function is being read.
        const RETRIED: usize = 256;
        loop {
            let decided = self.decided_count();
            let goals = self.goals.split_off(self.goals.len().saturating_sub(RETRIED));
            for goal in goals {
                self.try_goal(goal);
            }
            if self.decided_count() == decided
                && self.goals.iter().rev().take(RETRIED).all(|goal| goal.tried)
            {
                return;
            }
        }
    }

    /// Gives every goal a last look, however old.
    pub(crate) fn solve_all_goals(&mut self) {
        self.solve_goals();
        for goal in std::mem::take(&mut self.goals) {
            self.try_goal(goal);
        }
        self.solve_goals();
    }

    fn try_goal(&mut self, goal: Goal) {
        let Predicate { ty, bound } = goal.predicate;
        let has_news = || self.is_stale(ty) || bound.args.iter().any(|&arg| self.is_stale(arg));
        if goal.tried && !has_news() {
            return self.goals.push(goal);
        }
        let is_settled = match bound.assoc {
            Some((name, wanted)) => {
                let outer_depth = std::mem::replace(&mut self.depth, goal.generation + 1);
                self.fuel = QUESTION_STEPS;
                let found = self.project(goal.predicate, name);
                self.depth = outer_depth;
                found.map(|found| self.unify(found, wanted)).is_some()
            }
            None => match self.select(bound.trait_, &goal.predicate.trait_args()) {
                Selection::Ambiguous => self.shallow(ty) == Ty::UNKNOWN,
                Selection::Impl(def, args) => {
                    self.require_bounds(signature(self.db, def), &args, goal.generation + 1);
                    true
                }
                _ => true,
            },
        };
        if !is_settled {
            self.goals.push(Goal {
                predicate: goal.predicate.map(|ty| self.resolve(ty)),
                tried: true,
                ..goal
            });
        }
    }
}
