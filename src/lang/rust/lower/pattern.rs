//! Patterns, as tests on places and then assignments to variables.

use smallvec::SmallVec;

use super::place::{position, reference};
use super::*;
use crate::base::{Symbol, grow_stack};
use crate::ir::*;
use crate::lang::rust::body::{Arm, Expr};
use crate::lang::rust::infer::positions;
use crate::lang::rust::types::adt;

#[derive(Default)]
struct Bindings {
    /// Each variable or assignment's target, with the place that it takes its value from.
    plain: Vec<(PatId, Place)>,
    /// For each or-pattern before a guard, what it matches, and the bindings of each alternative.
    choices: Vec<(Place, Vec<Bindings>)>,
}

type Parts = SmallVec<[(PatId, [Option<Projection>; 2]); 4]>;

/// How a pattern is being lowered.
#[derive(Clone, Copy)]
struct Attempt {
    /// Where to go if it does not match. Without one, it always does.
    failure: Option<BlockId>,
    /// The outermost test has been made already.
    is_tested: bool,
    store: Store,
    /// Values are only looked at: [`Lowerer::move_into`] takes them once the guard has passed.
    is_before_guard: bool,
}

impl Lowerer<'_> {
    pub(super) fn match_pattern(
        &mut self,
        pat: PatId,
        place: Place,
        failure: Option<BlockId>,
        store: Store,
    ) {
        self.attempt(
            pat,
            place,
            Attempt { failure, is_tested: false, store, is_before_guard: false },
        );
    }

    fn attempt(&mut self, pat: PatId, place: Place, attempt: Attempt) -> Bindings {
        let mut bindings = Bindings::default();
        self.test(pat, place, attempt, &mut bindings);
        self.bind(&bindings.plain, attempt.store, attempt.is_before_guard);
        bindings
    }

    pub(super) fn match_arms(&mut self, subject: ExprId, arms: &[Arm], dest: Option<Place>) {
        let access =
            arms.iter().map(|arm| self.pattern_access(arm.pat)).max().unwrap_or(Mutability::Shared);
        let place = self.place(subject, access);
        let is_indexed = place.indices().next().is_some();
        if is_indexed || arms.iter().all(|arm| matches!(self.body[arm.pat], Pat::Wild)) {
            self.mention(place);
        }
        let (mut rest, mut join) = (arms, None);
        while let Some(first) = rest.first() {
            // A run of arms that each make one plain test becomes one switch.
            let run: Vec<SmallVec<[Case; 1]>> = rest
                .iter()
                .map_while(|arm| self.plain_cases(arm.pat).filter(|_| arm.guard.is_none()))
                .collect();
            let (taken, later) = rest.split_at(run.len().max(1));
            let failure =
                (!later.is_empty() || first.guard.is_some()).then(|| self.graph.new_block());
            let attempt = Attempt {
                failure,
                is_tested: !run.is_empty(),
                store: Store::Declare,
                is_before_guard: first.guard.is_some(),
            };
            let blocks: Vec<BlockId> = run.iter().map(|_| self.graph.new_block()).collect();
            if attempt.is_tested {
                let cases = run
                    .iter()
                    .zip(&blocks)
                    .flat_map(|(cases, &block)| cases.iter().map(move |&case| (case, block)));
                let subject = self.peeled(self.first_alternative(first.pat), place).0;
                self.graph.terminate(Terminator::Switch {
                    subject,
                    cases: cases.collect(),
                    otherwise: failure,
                });
            }
            for (index, arm) in taken.iter().enumerate() {
                blocks.get(index).into_iter().for_each(|&block| self.graph.switch_to(block));
                self.scoped(|this| this.arm(arm, place, attempt, dest));
                self.join(&mut join);
            }
            failure.into_iter().for_each(|failure| self.graph.switch_to(failure));
            rest = later;
        }
        if self.graph.is_open() {
            self.graph.terminate(Terminator::Diverge);
        }
        join.into_iter().for_each(|join| self.graph.switch_to(join));
    }

    fn arm(&mut self, arm: &Arm, place: Place, attempt: Attempt, dest: Option<Place>) {
        let retry =
            (arm.guard.is_some() && self.has_alternatives(arm.pat)).then(|| self.graph.new_block());
        retry.into_iter().for_each(|retry| self.continue_in(retry));
        let bindings = self.attempt(arm.pat, place, attempt);
        if let Some((guard, failure)) = arm.guard.zip(attempt.failure) {
            let (outer, passed, failed) =
                (self.owned.len(), self.graph.new_block(), self.graph.new_block());
            self.condition(guard, passed, failed);
            self.graph.switch_to(failed);
            self.drop_down_to(outer);
            // A guard that fails runs again for each later alternative that matches.
            match retry.filter(|&retry| self.graph.mutates_since(retry)) {
                Some(retry) => self.graph.terminate(Terminator::Switch {
                    subject: place,
                    cases: Box::new([(Case::Other, retry)]),
                    otherwise: Some(failure),
                }),
                None => self.graph.goto(failure),
            }
            self.graph.switch_to(passed);
            self.move_into(&bindings);
        }
        self.store(arm.body, dest);
    }

    fn has_alternatives(&self, pat: PatId) -> bool {
        matches!(self.body[pat], Pat::Or(_))
            || self
                .parts(pat)
                .into_iter()
                .any(|(inner, _)| grow_stack(|| self.has_alternatives(inner)))
    }

    fn first_alternative(&self, pat: PatId) -> PatId {
        match &self.body[pat] {
            Pat::Or(alternatives) => alternatives.first().copied().unwrap_or(pat),
            _ => pat,
        }
    }

    /// The cases that decide the pattern, if nothing inside it can fail.
    fn plain_cases(&self, pat: PatId) -> Option<SmallVec<[Case; 1]>> {
        let plain = |pat: PatId, may_bind: bool| {
            let is_settled = |(inner, _): &(PatId, _)| {
                matches!(self.body[*inner], Pat::Wild)
                    || (may_bind && matches!(self.body[*inner], Pat::Bind { inner: None, .. }))
            };
            self.case(pat)
                .filter(|case| *case != Case::Other && self.parts(pat).iter().all(is_settled))
        };
        match &self.body[pat] {
            Pat::Or(alternatives) => {
                alternatives.iter().map(|&alternative| plain(alternative, false)).collect()
            }
            _ => Some([plain(pat, true)?].into()),
        }
    }

    /// The place and the type that a pattern tests, once it has looked through references.
    fn peeled(&self, pat: PatId, mut place: Place) -> (Place, Ty) {
        let known = self.types.pats[pat.index()];
        let mut ty = self.solver.shallow(known.ty);
        for _ in 0..known.peeled {
            if let TyKind::Ref(mutability, inner) = ty.kind() {
                (place, ty) = (
                    place.project(Projection::Deref(reference(mutability))),
                    self.solver.shallow(inner),
                );
            }
        }
        (place, ty)
    }

    fn subject_ty(&self, pat: PatId) -> Ty {
        let known = self.types.pats[pat.index()];
        (0..known.peeled).fold(self.solver.shallow(known.ty), |ty, _| match ty.kind() {
            TyKind::Ref(_, inner) => self.solver.shallow(inner),
            _ => ty,
        })
    }

    /// The test that the pattern itself makes, apart from those inside it.
    fn case(&self, pat: PatId) -> Option<Case> {
        let constant = |value: ExprId| match self.body[value].expr {
            Expr::Literal(literal, _) => Some(Constant::new(literal)),
            _ => None,
        };
        Some(match self.body[pat] {
            Pat::TupleStruct(path, ..) | Pat::Struct(path, _) => {
                match (path.ty.kind(), path.variant) {
                    (TyKind::Adt(def, _), variant) => Case::Variant(def, variant?),
                    _ => Case::Other,
                }
            }
            Pat::Literal(value) => constant(value).map_or(Case::Other, Case::Equals),
            Pat::Range(start, end, is_inclusive) => {
                let last = end.map(|end| match constant(end)?.literal() {
                    Literal::Int(value) if !is_inclusive => {
                        Some(Constant::new(Literal::Int(value.checked_sub(1)?)))
                    }
                    _ => constant(end).filter(|_| is_inclusive),
                });
                match (start.map(constant), last) {
                    (Some(None), _) | (_, Some(None)) => Case::Other,
                    (first, last) => Case::Range(first.flatten(), last.flatten()),
                }
            }
            Pat::Slice(..) if matches!(self.subject_ty(pat).kind(), TyKind::Array(_)) => {
                return None;
            }
            Pat::Slice(..) | Pat::Opaque(_) => Case::Other,
            _ => return None,
        })
    }

    /// The patterns inside one, each with the steps to what it matches.
    fn parts(&self, pat: PatId) -> Parts {
        let field = |variant: Option<Symbol>, name: Symbol| {
            [variant.map(Projection::Variant), Some(Projection::Field(name))]
        };
        match (&self.body[pat], self.subject_ty(pat).kind()) {
            (Pat::Tuple(items, rest), kind) => {
                let count = if let TyKind::Tuple(types) = kind { types.len() } else { 0 };
                positions(items, *rest, count)
                    .map(|(index, item)| (item, field(None, position(index))))
                    .collect()
            }
            (Pat::TupleStruct(path, items, rest), _) => {
                let declared = if let (TyKind::Adt(def, _), Some(_)) = (path.ty.kind(), rest) {
                    adt(self.db, def).variant(path.variant)
                } else {
                    None
                };
                let count = declared.map_or(0, |variant| variant.fields.len());
                positions(items, *rest, count)
                    .map(|(index, item)| (item, field(path.variant, position(index))))
                    .collect()
            }
            (Pat::Struct(path, fields), _) => {
                fields.iter().map(|&(name, inner)| (inner, field(path.variant, name))).collect()
            }
            (Pat::Slice(items, _), _) => {
                items.iter().map(|&item| (item, [Some(Projection::Element), None])).collect()
            }
            (Pat::Ref(inner), TyKind::Ref(mutability, _)) => {
                smallvec::smallvec![(
                    *inner,
                    [Some(Projection::Deref(reference(mutability))), None]
                )]
            }
            (Pat::Ref(inner) | Pat::Bind { inner: Some(inner), .. }, _) => {
                smallvec::smallvec![(*inner, [None; 2])]
            }
            (Pat::Opaque(inner) | Pat::Or(inner), _) => {
                inner.iter().map(|&inner| (inner, [None; 2])).collect()
            }
            _ => Parts::new(),
        }
    }

    /// Makes the pattern's tests. Nothing is bound until all have passed.
    fn test(&mut self, pat: PatId, place: Place, attempt: Attempt, bindings: &mut Bindings) {
        match &self.body[pat] {
            Pat::Or(_) if attempt.is_tested => return,
            Pat::Or(alternatives) => {
                let each = self.alternatives(alternatives, place, attempt);
                return bindings.choices.push((place, each));
            }
            Pat::Bind { .. } | Pat::Target(_) => bindings.plain.push((pat, place)),
            _ => {}
        }
        let (subject, ty) = self.peeled(pat, place);
        if let Some(case) = self.case(pat).filter(|_| !attempt.is_tested) {
            let matched = self.graph.new_block();
            self.graph.terminate(Terminator::Switch {
                subject,
                cases: Box::new([(case, matched)]),
                otherwise: attempt.failure,
            });
            self.graph.switch_to(matched);
        }
        for (inner, steps) in self.parts(pat) {
            let part = steps
                .into_iter()
                .flatten()
                .fold(subject, |place, step| self.project(place, self.solver.finish(ty), step));
            grow_stack(|| {
                self.test(inner, part, Attempt { is_tested: false, ..attempt }, bindings)
            });
        }
    }

    fn alternatives(
        &mut self,
        alternatives: &[PatId],
        place: Place,
        attempt: Attempt,
    ) -> Vec<Bindings> {
        let matched = self.graph.new_block();
        let mut each = Vec::new();
        for (index, &alternative) in alternatives.iter().enumerate() {
            let next = (index + 1 < alternatives.len()).then(|| self.graph.new_block());
            let attempt = Attempt { failure: next.or(attempt.failure), ..attempt };
            each.push(grow_stack(|| self.attempt(alternative, place, attempt)));
            self.graph.goto(matched);
            self.graph.switch_to(next.unwrap_or(matched));
        }
        each
    }

    fn bind(&mut self, bindings: &[(PatId, Place)], store: Store, before_guard: bool) {
        for &(pat, place) in bindings {
            let (known, pos) = (self.types.pats[pat.index()], self.body.pats[pat.index()].1);
            let ty = self.solver.finish(known.ty);
            let value = match known.by_ref {
                Some(mutability) => Rvalue::Borrow(mutability, place),
                None => Rvalue::Use(if before_guard {
                    Operand::Copy(place)
                } else {
                    self.take(place, ty)
                }),
            };
            match self.body[pat] {
                Pat::Target(target) => self.overwrite(pos, target, value, ty),
                Pat::Bind { binding, .. } => {
                    let local = self.local(binding);
                    if bindings.len() > 1 {
                        self.graph.note_unpacked(pos);
                    }
                    self.graph.assign(pos, Place::new(local, pos), value, store);
                    if !before_guard {
                        self.own(local);
                    }
                }
                _ => {}
            }
        }
    }

    /// Whether a variable takes a value that is not copied.
    fn moves_any(&mut self, bindings: &Bindings) -> bool {
        let mut inner = bindings.choices.iter().flat_map(|(_, alternatives)| alternatives);
        inner.any(|it| grow_stack(|| self.moves_any(it)))
            || bindings.plain.iter().any(|&(pat, place)| {
                let known = self.types.pats[pat.index()];
                let ty = self.solver.finish(known.ty);
                known.by_ref.is_none() && matches!(self.take(place, ty), Operand::Move(_))
            })
    }

    fn move_into(&mut self, bindings: &Bindings) {
        for (subject, alternatives) in &bindings.choices {
            if !alternatives.iter().any(|it| self.moves_any(it)) {
                continue;
            }
            // Any of them may be the one that has matched.
            let blocks: Vec<BlockId> =
                alternatives.iter().map(|_| self.graph.new_block()).collect();
            let cases = blocks.iter().map(|&block| (Case::Other, block)).collect();
            self.graph.terminate(Terminator::Switch { subject: *subject, cases, otherwise: None });
            let joined = self.graph.new_block();
            for (alternative, block) in alternatives.iter().zip(blocks) {
                self.graph.switch_to(block);
                grow_stack(|| self.move_into(alternative));
                self.graph.goto(joined);
            }
            self.graph.switch_to(joined);
        }
        for &(pat, place) in &bindings.plain {
            let known = self.types.pats[pat.index()];
            let ty = self.solver.finish(known.ty);
            if let (&Pat::Bind { binding, .. }, None, taken @ Operand::Move(_)) =
                (&self.body[pat], known.by_ref, self.take(place, ty))
            {
                self.graph.evaluate(place.pos, Rvalue::Use(taken), ty);
                let local = self.local(binding);
                self.own(local);
            }
        }
    }

    /// Declares the variables of a `let` without a value.
    pub(super) fn declare_all(&mut self, pat: PatId) {
        if let Pat::Bind { binding, .. } = self.body[pat] {
            let local = self.local(binding);
            self.own(local);
        }
        self.parts(pat).into_iter().for_each(|(inner, _)| grow_stack(|| self.declare_all(inner)));
    }

    /// Mutable if the pattern borrows a part of the matched place itself mutably.
    pub(super) fn pattern_access(&self, pat: PatId) -> Mutability {
        let inner =
            self.parts(pat).into_iter().map(|(inner, _)| grow_stack(|| self.pattern_access(inner)));
        inner.chain(self.types.pats[pat.index()].by_ref).max().unwrap_or(Mutability::Shared)
    }
}
