//! What is known at one point: intervals, bounds on differences, variants, and what a test would show.
//!
//! Forgetting a fact is always sound, so each list is bounded and loses its oldest entries.

use crate::base::{Symbol, sym};
use crate::ir::{Local, Path, Place};

const MAX_RANGES: usize = 96;
const MAX_RELATIONS: usize = 160;
const MAX_OTHERS: usize = 48;
/// A looser bound on a difference proves nothing that the intervals do not.
const MAX_DIFFERENCE: i128 = 1 << 32;

/// The value or the length of a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Term {
    pub(super) local: Local,
    pub(super) path: Path,
    pub(super) is_length: bool,
}

impl Term {
    pub(super) fn is_under(self, place: Place) -> bool {
        self.local == place.local && self.path.starts_with(&place.path)
    }

    /// The same part of `to`, given that this is a part of `from`.
    pub(super) fn moved(self, from: Place, to: Place) -> Term {
        let path = match &self.path[from.path.len()..] {
            [] => to.path,
            rest => to.path.iter().chain(rest).copied().collect(),
        };
        Term { local: to.local, path, ..self }
    }
}

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub(super) low: i128,
    pub(super) high: i128,
}

impl Range {
    /// Far beyond every tracked type, and small enough that sums of its ends do not overflow.
    pub(super) const ANY: Range = Range { low: -(1 << 100), high: 1 << 100 };
    pub(super) const LENGTH: Range = Range { low: 0, high: usize::MAX as i128 };

    pub(super) fn contains(self, other: Range) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    fn meet(self, other: Range) -> Range {
        Range { low: self.low.max(other.low), high: self.high.min(other.high) }
    }
}

/// An integer: where it is kept, if that is tracked, and what its type or its literal allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Number {
    pub(super) term: Option<Term>,
    pub(super) range: Range,
}

impl Number {
    pub(super) const UNKNOWN: Number = Number { term: None, range: Range::ANY };
    pub(super) const ZERO: Number = Number { term: None, range: Range { low: 0, high: 0 } };

    pub(super) fn exactly(value: i128) -> Number {
        let range = Range { low: value, high: value };
        if Range::ANY.contains(range) { Number { term: None, range } } else { Number::UNKNOWN }
    }

    /// Any value of the same type.
    pub(super) fn untracked(self) -> Number {
        Number { term: None, ..self }
    }

    pub(super) fn of(term: Term) -> Number {
        Number { term: Some(term), range: if term.is_length { Range::LENGTH } else { Range::ANY } }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fact {
    /// `first - second <= third`.
    AtMost(Number, Number, i128),
    Differ(Number, Number),
    Is(Term, Symbol),
    IsNot(Term, Symbol),
}

impl Fact {
    fn terms_mut(&mut self) -> [Option<&mut Term>; 2] {
        match self {
            Fact::AtMost(a, b, _) | Fact::Differ(a, b) => [a.term.as_mut(), b.term.as_mut()],
            Fact::Is(term, _) | Fact::IsNot(term, _) => [Some(term), None],
        }
    }

    fn mentions(mut self, test: &impl Fn(Term) -> bool) -> bool {
        self.terms_mut().into_iter().flatten().any(|term| test(*term))
    }
}

/// `fact` holds if `subject` is the variant `when`, or that boolean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Guard {
    pub(super) subject: Term,
    pub(super) when: Symbol,
    pub(super) fact: Fact,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Facts {
    ranges: Vec<(Term, Range)>,
    /// `first - second <= third`. It is transitively closed, so forgetting a term loses no other's.
    relations: Vec<(Term, Term, i128)>,
    /// Only [`Fact::Is`] and [`Fact::IsNot`]. A number that is not zero is not the empty symbol.
    variants: Vec<Fact>,
    guards: Vec<Guard>,
    /// They contradict each other, so no run gets here.
    pub(super) is_impossible: bool,
}

fn push_bounded<T>(list: &mut Vec<T>, item: T, limit: usize) {
    if list.len() >= limit {
        list.remove(0);
    }
    list.push(item);
}

impl Facts {
    pub(super) fn is_trivial(&self) -> bool {
        *self == Facts::default()
    }

    pub(super) fn range(&self, number: Number) -> Range {
        let known = self.ranges.iter().find(|(term, _)| Some(*term) == number.term);
        known.map_or(number.range, |(_, range)| range.meet(number.range))
    }

    /// The least known bound on `a - b`.
    pub(super) fn difference(&self, a: Number, b: Number) -> i128 {
        let by_ranges = self.range(a).high - self.range(b).low;
        let Some(pair) = a.term.zip(b.term) else { return by_ranges };
        if pair.0 == pair.1 {
            return 0;
        }
        let related = self.relations.iter().find(|it| (it.0, it.1) == pair);
        related.map_or(by_ranges, |it| it.2.min(by_ranges))
    }

    pub(super) fn proves(&self, fact: Fact) -> bool {
        match fact {
            Fact::AtMost(a, b, bound) => self.difference(a, b) <= bound,
            Fact::Differ(a, b) => {
                let is_marked = |term| self.variants.contains(&Fact::IsNot(term, sym::empty));
                self.difference(a, b) < 0
                    || self.difference(b, a) < 0
                    || b == Number::ZERO && a.term.is_some_and(is_marked)
            }
            Fact::Is(..) => self.variants.contains(&fact),
            Fact::IsNot(term, variant) => self.variants.iter().any(|known| {
                *known == fact
                    || matches!(*known, Fact::Is(it, other) if it == term && other != variant)
            }),
        }
    }

    pub(super) fn assume(&mut self, fact: Fact) {
        match fact {
            Fact::AtMost(a, b, bound) => self.assume_at_most(a, b, bound),
            Fact::Differ(a, b) if self.difference(a, b) <= 0 => self.assume_at_most(a, b, -1),
            Fact::Differ(a, b) if self.difference(b, a) <= 0 => self.assume_at_most(b, a, -1),
            Fact::Differ(Number { term: Some(term), .. }, Number::ZERO) => {
                self.add_variant(Fact::IsNot(term, sym::empty));
            }
            Fact::Differ(..) => {}
            Fact::Is(term, variant) => {
                self.is_impossible |= self.proves(Fact::IsNot(term, variant));
                self.add_variant(fact);
                self.release_guards(term, variant);
            }
            Fact::IsNot(term, variant) => {
                self.is_impossible |= self.proves(Fact::Is(term, variant));
                self.add_variant(fact);
            }
        }
    }

    pub(super) fn assume_equal(&mut self, a: Number, b: Number) {
        self.assume_at_most(a, b, 0);
        self.assume_at_most(b, a, 0);
    }

    fn add_variant(&mut self, fact: Fact) {
        if !self.proves(fact) {
            push_bounded(&mut self.variants, fact, MAX_OTHERS);
        }
    }

    pub(super) fn add_guard(&mut self, guard: Guard) {
        push_bounded(&mut self.guards, guard, MAX_OTHERS);
    }

    pub(super) fn guards_of(&self, subject: Term) -> Vec<Guard> {
        self.guards.iter().copied().filter(|guard| guard.subject == subject).collect()
    }

    fn release_guards(&mut self, subject: Term, outcome: Symbol) {
        let guards = self.guards_of(subject);
        self.guards.retain(|guard| guard.subject != subject);
        for guard in guards.into_iter().filter(|guard| guard.when == outcome) {
            self.assume(guard.fact);
        }
    }

    pub(super) fn assume_at_most(&mut self, a: Number, b: Number, bound: i128) {
        if self.difference(b, a) + bound < 0 {
            self.is_impossible = true;
            return;
        }
        let upper = Range { high: self.range(b).high + bound, ..Range::ANY };
        let lower = Range { low: self.range(a).low - bound, ..Range::ANY };
        if let Some((a, b)) = a.term.zip(b.term) {
            self.relate(a, b, bound);
        }
        self.narrow(a, upper);
        self.narrow(b, lower);
    }

    fn relate(&mut self, a: Term, b: Term, bound: i128) {
        if a == b || bound > MAX_DIFFERENCE {
            return;
        }
        let below = self.relations.iter().filter(|it| it.1 == a).map(|it| (it.0, it.2));
        let below: Vec<(Term, i128)> = below.chain([(a, 0)]).collect();
        let above = self.relations.iter().filter(|it| it.0 == b).map(|it| (it.1, it.2));
        let above: Vec<(Term, i128)> = above.chain([(b, 0)]).collect();
        for &(lower, before) in &below {
            for &(upper, after) in above.iter().filter(|(upper, _)| *upper != lower) {
                let total = (before + bound + after).max(-MAX_DIFFERENCE);
                match self.relations.iter_mut().find(|it| (it.0, it.1) == (lower, upper)) {
                    Some(known) => known.2 = known.2.min(total),
                    None if total > MAX_DIFFERENCE => {}
                    None => push_bounded(&mut self.relations, (lower, upper, total), MAX_RELATIONS),
                }
            }
        }
    }

    /// Narrows a number's interval, and those of the terms that are related to it.
    pub(super) fn narrow(&mut self, number: Number, to: Range) {
        let range = self.range(number).meet(to);
        self.is_impossible |= range.low > range.high;
        let Some(term) = number.term.filter(|_| !self.is_impossible) else { return };
        self.meet(term, range);
        for index in 0..self.relations.len() {
            match self.relations[index] {
                (lower, upper, bound) if upper == term => {
                    self.meet(lower, Range { high: range.high + bound, ..Range::ANY });
                }
                (lower, upper, bound) if lower == term => {
                    self.meet(upper, Range { low: range.low - bound, ..Range::ANY });
                }
                _ => {}
            }
        }
    }

    fn meet(&mut self, term: Term, range: Range) {
        match self.ranges.iter_mut().find(|(known, _)| *known == term) {
            Some((_, known)) => *known = known.meet(range),
            None => push_bounded(&mut self.ranges, (term, range.meet(Range::ANY)), MAX_RANGES),
        }
    }

    pub(super) fn forget(&mut self, is_gone: impl Fn(Term) -> bool) {
        self.ranges.retain(|(term, _)| !is_gone(*term));
        self.relations.retain(|&(a, b, _)| !is_gone(a) && !is_gone(b));
        self.variants.retain(|fact| !fact.mentions(&is_gone));
        self.guards.retain(|guard| !is_gone(guard.subject) && !guard.fact.mentions(&is_gone));
    }

    pub(super) fn is_in_guard(&self, local: Local) -> bool {
        let is_it = |term: Term| term.local == local;
        self.guards.iter().any(|guard| is_it(guard.subject) || guard.fact.mentions(&is_it))
    }

    /// Says of `to` all that is known of `from`.
    pub(super) fn copy(&mut self, from: Place, to: Place) {
        let terms = self.ranges.iter().map(|(term, _)| *term).filter(|it| it.is_under(from));
        for term in terms.collect::<Vec<_>>() {
            self.assume_equal(Number::of(term.moved(from, to)), Number::of(term));
        }
        self.copy_variants(from, to);
    }

    pub(super) fn copy_variants(&mut self, from: Place, to: Place) {
        for mut fact in self.variants.clone() {
            if let [Some(term), _] = fact.terms_mut()
                && term.is_under(from)
            {
                *term = term.moved(from, to);
                self.add_variant(fact);
            }
        }
        for guard in self.guards.clone().into_iter().filter(|it| it.subject.is_under(from)) {
            self.add_guard(Guard { subject: guard.subject.moved(from, to), ..guard });
        }
    }

    /// Nothing may be known of `to` yet.
    pub(super) fn rename(&mut self, from: Place, to: Place) {
        let ranges = self.ranges.iter_mut().map(|(term, _)| term);
        let relations = self.relations.iter_mut().flat_map(|(a, b, _)| [a, b]);
        let variants = self.variants.iter_mut().flat_map(Fact::terms_mut).flatten();
        let guards = self.guards.iter_mut().flat_map(|Guard { subject, fact, .. }| {
            fact.terms_mut().into_iter().flatten().chain([subject])
        });
        for term in ranges.chain(relations).chain(variants).chain(guards) {
            if term.is_under(from) {
                *term = term.moved(from, to);
            }
        }
    }

    /// Keeps what holds in both, and tells whether that changed anything.
    pub(super) fn join(&mut self, other: &Facts) -> bool {
        let mut joined = Facts::default();
        for &(term, ours) in &self.ranges {
            let theirs = other.range(Number::of(term));
            let range = Range { low: ours.low.min(theirs.low), high: ours.high.max(theirs.high) };
            joined.ranges.extend((range != Range::ANY).then_some((term, range)));
        }
        for &(a, b, _) in self.relations.iter().chain(&other.relations) {
            let in_facts = |facts: &Facts| facts.difference(Number::of(a), Number::of(b));
            let bound = in_facts(self).max(in_facts(other));
            let is_new = !joined.relations.iter().any(|it| (it.0, it.1) == (a, b));
            if is_new && bound <= MAX_DIFFERENCE && joined.relations.len() < MAX_RELATIONS {
                joined.relations.push((a, b, bound));
            }
        }
        for &fact in self.variants.iter().chain(&other.variants) {
            if self.proves(fact) && other.proves(fact) {
                joined.add_variant(fact);
            }
        }
        joined.guards = self.guards.clone();
        joined.guards.retain(|guard| other.guards.contains(guard));
        let has_changed = *self != joined;
        *self = joined;
        has_changed
    }

    /// Drops each fact that `other` lacks, so that a loop settles. Tells whether there was one.
    pub(super) fn widen(&mut self, other: &Facts) -> bool {
        let before = self.clone();
        for (term, range) in &mut self.ranges {
            let theirs = other.range(Number::of(*term));
            if theirs.low < range.low {
                range.low = if theirs.low >= 0 { 0 } else { Range::ANY.low };
            }
            if theirs.high > range.high {
                range.high = Range::ANY.high;
            }
        }
        let holds = |&(a, b, bound): &(Term, Term, i128)| {
            other.difference(Number::of(a), Number::of(b)) <= bound
        };
        self.relations.retain(holds);
        self.variants.retain(|&fact| other.proves(fact));
        self.guards.retain(|guard| other.guards.contains(guard));
        *self != before
    }
}
