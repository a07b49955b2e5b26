//! How an edge changes the part of a value that is being followed.

use crate::base::Db;
use crate::dataflow::solver::Direction;
use crate::ir::Ty;
use crate::ir::fields::{FieldPath, Key};
use crate::lang::rust::calls::leaves;

/// What an edge does to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    /// One part of the source becomes one part of the target, and keeps its structure.
    Copy(FieldPath, FieldPath),
    /// One part of the target is computed from one part of the source.
    Mix(FieldPath, FieldPath),
    /// Everything but this part stays as it was.
    Except(FieldPath),
}

impl Label {
    pub(super) const COPY: Label = Label::Copy(FieldPath::EMPTY, FieldPath::EMPTY);
    pub(super) const MIX: Label = Label::Mix(FieldPath::EMPTY, FieldPath::EMPTY);

    #[must_use]
    pub(super) fn reversed(self) -> Label {
        match self {
            Label::Copy(from, to) => Label::Copy(to, from),
            Label::Mix(from, to) => Label::Mix(to, from),
            Label::Except(_) => self,
        }
    }

    /// The part at the other end of the edge, if the followed part crosses it.
    pub(super) fn apply(self, path: FieldPath, direction: Direction) -> Option<FieldPath> {
        let (near, far) = match (self, direction) {
            (Label::COPY, _) => return Some(path),
            (Label::Except(replaced), _) => return (!path.starts_with(&replaced)).then_some(path),
            (Label::Copy(from, to) | Label::Mix(from, to), Direction::Forward) => (from, to),
            (Label::Copy(from, to) | Label::Mix(from, to), Direction::Backward) => (to, from),
        };
        match path.strip_prefix(&*near) {
            Some(rest) if matches!(self, Label::Copy(..)) => Some(far.join(rest)),
            Some(_) => Some(far),
            None => near.starts_with(&path).then_some(far),
        }
    }
}

/// How code that is not read makes a value of type `made` from arguments of the types `given`. Each
/// label comes with the index of its argument.
///
/// Generic code can only move a value that it is given. So where an argument and the result hold the
/// same type, as with `unwrap`, `clone` or `Box::new`, that part keeps its structure.
pub(super) fn labels_by_type(db: &dyn Db, given: &[Ty], made: Ty) -> Vec<(usize, Label)> {
    let given: Vec<_> = given.iter().map(|&ty| leaves(db, ty)).collect();
    let made = leaves(db, made);
    let is_same = |a: Ty, b: Ty| a == b && a != Ty::UNKNOWN;
    let is_given = |ty: Ty| given.iter().flatten().any(|it| is_same(it.1, ty));
    let is_made = |ty: Ty| made.iter().any(|it| is_same(it.1, ty));
    let mut labels = Vec::new();
    for (index, parts) in given.iter().enumerate() {
        let is_scalar = matches!(parts[..], [(path, ty)] if path.is_empty() && ty.is_scalar());
        if is_scalar || !parts.iter().any(|it| is_made(it.1)) {
            labels.push((index, Label::MIX));
            continue;
        }
        for &(from, ty) in parts {
            for &(to, made_ty) in &made {
                if is_same(ty, made_ty) {
                    labels.push((index, Label::Copy(from, to)));
                } else if !is_given(made_ty) {
                    labels.push((index, Label::Mix(from, to)));
                }
            }
            // What `unwrap` leaves out of a `Result` is no part of its value.
            let is_alternative = from.iter().any(|key| matches!(key, Key::Variant(_)));
            if !is_made(ty) && !is_alternative {
                labels.push((index, Label::Mix(from, FieldPath::EMPTY)));
            }
        }
    }
    labels
}
