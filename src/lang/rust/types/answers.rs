//! Remembers the answers to questions that hold no variable.
//!
//! A query builder wraps its type once more with each call, and each call asks again what every
//! layer inside implements. Such an answer decides nothing, so it stands for as long as the solver.

use rustc_hash::FxHashMap;

use super::{Predicate, Selection, Solver};
use crate::base::Symbol;
use crate::ir::Ty;

#[derive(Default)]
pub(super) struct Answers {
    pub(super) selections: Table<Predicate, Selection>,
    pub(super) verdicts: Table<Predicate, bool>,
    pub(super) projections: Table<(Predicate, Symbol), Option<Ty>>,
}

pub(super) type Table<Question, T> = FxHashMap<Question, Answer<T>>;

#[derive(Clone, Copy)]
pub(super) struct Answer<T> {
    value: T,
    is_guess: bool,
}

impl Solver<'_> {
    /// The predicate with its decided variables replaced, if that leaves none.
    pub(super) fn closed(&self, predicate: Predicate) -> Option<Predicate> {
        if !predicate.any(Ty::has_infer) {
            return Some(predicate);
        }
        let is_closed = !predicate.any(|ty| self.has_undecided(ty));
        is_closed.then(|| predicate.map(|ty| self.resolve(ty)))
    }

    /// Looks the question up in `table`, or else asks it. `settle` gives the answer in a form that
    /// holds no variable, if it has one; only that is kept.
    pub(super) fn remembered<Question: Eq + std::hash::Hash, T: Copy>(
        &mut self,
        table: fn(&mut Answers) -> &mut Table<Question, T>,
        question: Question,
        ask: impl FnOnce(&mut Self) -> T,
        settle: impl FnOnce(&Self, T) -> Option<T>,
    ) -> T {
        if let Some(&answer) = table(&mut self.answers).get(&question) {
            self.has_guessed |= answer.is_guess;
            return answer.value;
        }
        let had_guessed = std::mem::take(&mut self.has_guessed);
        let overflows = self.overflows;
        let value = ask(self);
        // An answer that was cut short depends on how deep the question stood.
        if self.overflows == overflows
            && let Some(value) = settle(self, value)
        {
            let answer = Answer { value, is_guess: self.has_guessed };
            table(&mut self.answers).insert(question, answer);
        }
        self.has_guessed |= had_guessed;
        value
    }

    /// The type with its decided variables replaced, if that leaves none.
    pub(super) fn settled(&self, ty: Ty) -> Option<Ty> {
        (!self.has_undecided(ty)).then(|| self.resolve(ty))
    }
}
