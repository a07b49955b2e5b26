//! A function and its closures as one pointer program, for the analyses inside that function.
//!
//! The templates that effects are computed from leave out all that cannot lead to an effect. This
//! program has a variable for each local and follows every pointer, so that what points-to analysis
//! finds can be told in the source's terms.
//!
//! A closure's blocks branch off where it is made, and never lead back. They are there only to be
//! observed: what running the closure does is still taken from its summary, at each call.

use super::Template;
use crate::base::{Db, Def};
use crate::ir::fields::FieldPath;
use crate::ir::memory::{AccessPath, Variable};
use crate::ir::{BodyId, Cfg, Local, Place, Ty};

pub(crate) struct WholeFunction {
    pub(crate) template: Template,
    /// What each parameter of the program stands for: a parameter of the function or of a closure,
    /// or a pointer to a static, under the first local that holds it.
    pub(crate) inputs: Vec<(Local, Option<Def>)>,
}

impl WholeFunction {
    pub(crate) fn variable(&self, local: Local) -> Variable {
        Variable::new(self.inputs.len() + 1 + local.index())
    }

    /// `None` for a variable that the program has added.
    pub(crate) fn local(&self, cfg: &Cfg, variable: Variable) -> Option<Local> {
        let index = variable.index().checked_sub(self.inputs.len() + 1)?;
        (index < cfg.locals.len()).then(|| Local::new(index))
    }
}

/// The part of a value that an access path leads to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NamedPart {
    pub(crate) fields: FieldPath,
    pub(crate) ty: Ty,
    /// If false, the memory that was asked for lies somewhere inside this part.
    pub(crate) is_precise: bool,
}

/// A wrapper has the access path of what it wraps. This says which of them is meant.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wanted {
    Outermost,
    Pointer,
    /// The one of this type, or that a pointer of this type points to.
    Type(Ty),
}

/// What a language tells of its types, so that an access path can be given names.
pub(crate) trait TypeLayouts: Sync {
    fn whole_function(&self, db: &dyn Db, cfg: &Cfg) -> WholeFunction;

    /// The part at `path` of a value of type `ty`, which `function` has.
    fn name_part(
        &self,
        db: &dyn Db,
        function: (Def, &Cfg),
        ty: Ty,
        path: AccessPath,
        wanted: Wanted,
    ) -> NamedPart;

    fn place_type(&self, db: &dyn Db, cfg: &Cfg, place: Place) -> Ty;

    fn capabilities(&self, db: &dyn Db, ty: Ty) -> Capabilities;

    /// The type that an erased value was made from, given what its vtable is known by.
    fn concrete_type(&self, vtable: Ty) -> Ty;

    /// The function's own closures that a value of this type is or holds.
    fn closures_in(&self, db: &dyn Db, function: Def, ty: Ty) -> Vec<BodyId>;
}

/// What a type allows its values to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Capabilities {
    /// It is or holds a pointer or a closure.
    pub(crate) points: bool,
    /// What it points to can be written without a cell.
    pub(crate) points_mutably: bool,
    pub(crate) reaches_cell: bool,
    /// It leads to a value whose type has been erased.
    pub(crate) reaches_erased: bool,
}
