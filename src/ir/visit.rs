//! The places that a statement touches, so that no analysis has to list the forms of statements.

use super::{
    Call, Callee, Local, Mutability, Operand, Place, Projection, Rvalue, Statement, StatementKind,
    Terminator,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Copy,
    Move,
    Borrow(Mutability),
    Drop,
    Write,
}

impl Statement {
    /// Visits each place in the order of evaluation, so the destination comes last. An index is a
    /// `Copy` of its own. The captures of a closure that is being created are not visited.
    pub(crate) fn for_each_place(&self, mut visit: impl FnMut(Place, Access)) {
        match &self.kind {
            StatementKind::Begin => {}
            StatementKind::Assign { dest, value, .. } => {
                value.for_each_place(&mut visit);
                visit_place(*dest, Access::Write, &mut visit);
            }
            StatementKind::Read(place) => visit_place(*place, Access::Copy, &mut visit),
            StatementKind::Drop(place, _) => visit_place(*place, Access::Drop, &mut visit),
        }
    }
}

impl Rvalue {
    pub(crate) fn for_each_place(&self, mut visit: impl FnMut(Place, Access)) {
        if let Rvalue::Borrow(mutability, place) = self {
            visit_place(*place, Access::Borrow(*mutability), &mut visit);
        }
        self.for_each_operand(|operand| visit_operand(operand, &mut visit));
    }

    pub(crate) fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match self {
            Rvalue::Use(operand) | Rvalue::Unary(_, operand) | Rvalue::Cast(operand, _) => {
                visit(*operand)
            }
            Rvalue::Binary(_, left, right) => [*left, *right].into_iter().for_each(visit),
            Rvalue::Aggregate(aggregate) => {
                aggregate.fields.iter().for_each(|(_, operand)| visit(*operand))
            }
            Rvalue::Call(call) => {
                if let Callee::Value(callee) = call.callee {
                    visit(callee);
                }
                call.args.iter().copied().for_each(visit);
            }
            Rvalue::Unknown(operands) => operands.iter().copied().for_each(visit),
            Rvalue::Borrow(..) | Rvalue::Static(..) | Rvalue::Closure(_) => {}
        }
    }
}

impl Call {
    /// The callee, if it is a value, and the arguments.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Operand> + '_ {
        let callee = if let Callee::Value(callee) = self.callee { Some(callee) } else { None };
        callee.into_iter().chain(self.args.iter().copied())
    }
}

impl Terminator {
    /// Visits what is tested. The result that `Return` reads is not visited.
    pub(crate) fn for_each_place(&self, mut visit: impl FnMut(Place, Access)) {
        match self {
            Terminator::Branch { condition, .. } => visit_operand(*condition, &mut visit),
            Terminator::Switch { subject, .. } => visit_place(*subject, Access::Copy, &mut visit),
            Terminator::Goto(_) | Terminator::Return | Terminator::Diverge => {}
        }
    }
}

impl Place {
    /// The locals that the place uses as indices.
    pub(crate) fn indices(self) -> impl Iterator<Item = Local> {
        self.path.as_slice().iter().filter_map(|step| match step {
            Projection::Index(index) => Some(*index),
            _ => None,
        })
    }
}

fn visit_operand(operand: Operand, visit: &mut impl FnMut(Place, Access)) {
    match operand {
        Operand::Copy(place) => visit_place(place, Access::Copy, visit),
        Operand::Move(place) => visit_place(place, Access::Move, visit),
        Operand::Const(_) => {}
    }
}

fn visit_place(place: Place, access: Access, visit: &mut impl FnMut(Place, Access)) {
    for index in place.indices() {
        visit(Place::new(index, place.pos), Access::Copy);
    }
    visit(place, access);
}
