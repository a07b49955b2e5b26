//! All that the effects engine knows of a language: the [`Linker`].
//!
//! - *Code* is a body of a function or closure, or something that the language writes itself, such
//!   as a type's destructor or the body of a function that is only declared.
//! - A [`Template`] is what code does in terms of its type parameters: a pointer program, its own
//!   effects, and the [`Request`]s that it makes, such as "call `Clone::clone` for `T`".
//! - An [`Instance`] is code with type arguments. Linking one resolves each request to a
//!   [`Target`], and gives a [`Unit`].
//!
//! For `fn twice<T: Clone>(x: &T)`, the instance `twice::<String>` links its request to the model
//! of `String::clone`. The *root* instance `twice::<T>`, on which the function's own verdict rests,
//! links it to code that records a dependence on `T`.
//!
//! There is no target for "nothing was found": a request that cannot be resolved links to code
//! whose effect is an unknown call.

pub(crate) mod hazards;
mod template;
mod whole;

use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use template::{Origin, Template, TemplateBuilder};
pub(crate) use whole::{Capabilities, NamedPart, TypeLayouts, Wanted, WholeFunction};

pub(crate) use super::rust::calls::{contains, substitute, substitute_all};
use crate::base::intern::Interner;
use crate::base::{Crate, Db, Def, File, Language, Symbol};
use crate::ir::memory::{CallMode, Program};
use crate::ir::{BodyId, EffectSet, Effects, Ty, Tys};

/// What a language supplies. Every answer must come from tracked queries.
pub(crate) trait Linker: Sync {
    /// A function with its type parameters left open.
    fn root(&self, db: &dyn Db, function: Def) -> Instance;

    fn template<'db>(&self, db: &'db dyn Db, owner: Def, code: Code) -> &'db Template;

    /// What a request comes to. Its type parameters are those of `bounds`.
    fn resolve(&self, db: &dyn Db, bounds: Option<Def>, request: Request) -> Arc<Target>;

    /// What a virtual call runs on a value that was erased from `concrete`, or on any value.
    fn devirtualise(
        &self,
        db: &dyn Db,
        bounds: Option<Def>,
        method: MethodId,
        concrete: Option<Ty>,
    ) -> Instance;

    /// The closures and futures that an instance makes and returns, as its result type shows them.
    fn returned_code(&self, db: &dyn Db, instance: Instance) -> Vec<Instance>;

    /// The same for a value that was erased from `concrete`.
    fn erased_code(&self, bounds: Option<Def>, concrete: Ty) -> Vec<Instance>;

    /// Whether a user knows it as a function, so that a call chain may name it.
    fn is_visible(&self, db: &dyn Db, instance: Instance) -> bool;

    fn name(&self, db: &dyn Db, function: Def) -> Symbol;

    /// What to tell a user of the parameters, and type parameters, that a function calls through.
    fn name_dependencies(&self, db: &dyn Db, function: Def, on: Dependencies) -> Vec<Symbol>;

    fn layouts(&self) -> &dyn TypeLayouts;

    /// Whether it is the body of an async function or block.
    fn is_async(&self, db: &dyn Db, instance: Instance) -> bool;

    /// What a function's own statements say of hazards. `None` if its body is not read.
    fn hazard_source<'db>(
        &self,
        db: &'db dyn Db,
        function: Def,
    ) -> Option<Box<dyn hazards::Source + 'db>>;

    /// What an instance, which is linked as `unit`, adds by its declaration and its type arguments.
    fn instance_hazards(
        &self,
        db: &dyn Db,
        instance: Instance,
        unit: &Unit,
    ) -> hazards::InstanceHazards;

    /// Whether an edit of the file can matter to code outside it. See [`Interfaces`].
    fn interfaces(&self) -> Box<dyn Interfaces>;
}

/// Remembers all that other code can see of each file, to tell how far an edit reaches.
pub(crate) trait Interfaces: Send + Sync {
    /// Looks at the files as they are now, `edited` being those that changed since the last call.
    fn update(&mut self, db: &dyn Db, edited: &[File]) -> Reach;
}

/// The code whose units an edit may have changed, besides that in the edited files.
#[derive(Debug, Default)]
pub(crate) struct Reach {
    /// The items whose meaning may have changed, by name.
    pub(crate) names: FxHashSet<Symbol>,
    /// The files that mention one of `names`.
    pub(crate) mentioning: Vec<File>,
    /// For functions in those files and in the edited ones, whether each may have changed.
    pub(crate) functions: FxHashMap<Def, bool>,
    /// More than bodies has changed in the edited files.
    pub(crate) changes_declarations: bool,
    /// A list of a trait's implementations may have changed.
    pub(crate) changes_implementors: bool,
    /// The crates in which anything may have changed.
    pub(crate) crates: FxHashSet<Crate>,
    /// The files of those crates, before and after.
    pub(crate) files: Vec<File>,
    /// Any code may have changed.
    pub(crate) is_unbounded: bool,
}

impl Reach {
    pub(crate) fn extend(&mut self, other: Reach) {
        self.names.extend(other.names);
        self.mentioning.extend(other.mentioning);
        for (function, is_touched) in other.functions {
            *self.functions.entry(function).or_default() |= is_touched;
        }
        self.changes_declarations |= other.changes_declarations;
        self.changes_implementors |= other.changes_implementors;
        self.crates.extend(other.crates);
        self.files.extend(other.files);
        self.is_unbounded |= other.is_unbounded;
    }
}

/// The linker of a language, if it has one.
pub(crate) fn linker(language: Language) -> Option<&'static dyn Linker> {
    (language == Language::Rust).then_some(&super::rust::RustLinker)
}

/// Which code of its owner is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Code {
    Body(BodyId),
    /// Code that the language writes itself, by a number that only its linker reads.
    Synthetic(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    pub(crate) owner: Def,
    pub(crate) code: Code,
    pub(crate) types: Tys,
    /// The item whose type parameters occur in `types`, if any do.
    pub(crate) bounds: Option<Def>,
}

/// An operation whose code depends on types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Request {
    pub(crate) operation: Operation,
    pub(crate) types: Tys,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// Calls a function or a trait's method, or runs an initialiser.
    Call(Def),
    /// Drops what a call of this async function holds when it is not run to its end.
    Cancel(Def),
    /// The same for the async block that the argument points to.
    CancelBlock,
    /// Calls any method of a trait, as a function that is only declared may.
    AnyMethod(Def),
    /// Calls what the first argument points to, with the others.
    Invoke,
    /// Drops what the argument points to.
    Drop,
    /// Drops what is left of the callable that the argument points to, after its only call.
    Consume,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Target {
    pub(crate) callee: Callee,
    /// How many references stand between the first argument and what the callee expects there.
    pub(crate) receiver_derefs: u8,
    /// The first argument only says what is called, and is not passed on.
    pub(crate) omits_receiver: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    /// The operation is known to run no code, as dropping a number does.
    Trivial,
    /// With a `renaming`, the instance has type parameters of its own, which stand for these types.
    Direct { instance: Instance, renaming: Option<Tys> },
    /// It depends on the concrete type behind a `dyn` value or a function pointer.
    Virtual(MethodId),
}

/// A request whose first type is erased.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Method {
    pub(crate) request: Request,
    /// The trait, or any other item to file its code under.
    pub(crate) owner: Def,
    pub(crate) arity: u8,
    pub(crate) receiver: Receiver,
    /// What it is taken to do while the concrete type is unknown, as a writer does I/O.
    pub(crate) implied: EffectSet,
    /// A bit for each argument that it is then taken to write through.
    pub(crate) writes: u32,
    /// The unknown call that it is on a value of any type, unless all such types are in sight.
    pub(crate) unlisted: Option<Symbol>,
}

/// How a virtual call is given its erased object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Receiver {
    Pointer,
    /// Both of the first two arguments point to it, the second only if it may be written.
    TwoPointers,
    /// The first argument is the object, as a `Box<Self>` is.
    Value,
}

/// An interned [`Method`]. Its order depends on thread timing, and must never show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct MethodId(u32);

static METHODS: LazyLock<Interner<Method>> = LazyLock::new(Interner::new);

impl MethodId {
    pub(crate) fn new(method: Method) -> MethodId {
        MethodId(METHODS.intern(&method, || Box::new(method)).get())
    }

    pub(crate) fn get(self) -> &'static Method {
        METHODS.get(self.0)
    }

    #[must_use]
    pub(crate) fn substitute(self, types: &[Ty]) -> MethodId {
        MethodId::new(Method { request: self.get().request.substitute(types), ..*self.get() })
    }
}

impl Request {
    pub(crate) fn new(operation: Operation, types: &[Ty]) -> Request {
        Request { operation, types: Tys::new(types) }
    }

    pub(crate) fn is_generic(self) -> bool {
        self.types.iter().any(|ty| ty.has_param())
    }

    #[must_use]
    pub(crate) fn substitute(self, types: &[Ty]) -> Request {
        Request { types: substitute_all(self.types, types), ..self }
    }
}

/// What a function calls through, with a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dependencies {
    /// The parameters that hold a `dyn` value or a function pointer.
    pub(crate) params: u32,
    pub(crate) generics: u32,
}

/// A linked instance: everything that its summary is computed from. It holds no position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unit {
    pub(crate) pointers: LinkedProgram,
    /// The calls that pass no pointer and get none back, as in [`Template::plain_calls`].
    pub(crate) plain_calls: Box<[(Arc<Target>, CallMode)]>,
    pub(crate) own: Effects,
    pub(crate) returned_code: Box<[Instance]>,
    /// See [`Template::fingerprint`].
    pub(crate) fingerprint: u64,
    /// See [`Template::lists_implementations`].
    pub(crate) lists_implementations: bool,
}

/// A pointer program, with the callees and the erased types that it refers to by index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct LinkedProgram {
    pub(crate) program: Arc<Program>,
    pub(crate) callees: Box<[Arc<Target>]>,
    pub(crate) erased: Tys,
}

pub(crate) fn link(db: &dyn Db, linker: &dyn Linker, instance: Instance) -> Unit {
    let template = linker.template(db, instance.owner, instance.code);
    let resolve = |request| resolve_in(db, linker, instance, request);
    let mut own = Effects::default();
    template.own.iter().for_each(|&(_, effects)| own.join(effects));
    own.generics = rename_generics(own.generics, &instance.types);
    let pointers = link_pointers(db, linker, instance, template);
    let plain_calls = template.plain_calls.iter();
    Unit {
        pointers,
        plain_calls: plain_calls.map(|call| (resolve(call.request), call.mode)).collect(),
        own,
        returned_code: linker.returned_code(db, instance).into(),
        fingerprint: template.fingerprint,
        lists_implementations: template.lists_implementations,
    }
}

/// The pointer program of a template that is written in the type parameters of `instance`.
pub(crate) fn link_pointers(
    db: &dyn Db,
    linker: &dyn Linker,
    instance: Instance,
    template: &Template,
) -> LinkedProgram {
    let resolve = |&request| resolve_in(db, linker, instance, request);
    LinkedProgram {
        program: template.program.clone(),
        callees: template.callees.iter().map(resolve).collect(),
        erased: substitute_all(template.erased, &instance.types),
    }
}

fn resolve_in(
    db: &dyn Db,
    linker: &dyn Linker,
    instance: Instance,
    request: Request,
) -> Arc<Target> {
    let request = request.substitute(&instance.types);
    // Without type parameters the answer is the same everywhere.
    linker.resolve(db, instance.bounds.filter(|_| request.is_generic()), request)
}

/// The bit of a parameter or type parameter. Those from the 32nd on share one.
pub(crate) fn bit(index: usize) -> u32 {
    1 << index.min(31)
}

/// The type parameters that occur in `ty`.
pub(crate) fn generics_in(ty: Ty) -> u32 {
    let mut found = 0;
    if ty.has_param() {
        contains(ty, &mut |inner| {
            if let crate::ir::TyKind::Param(index) = inner.kind() {
                found |= bit(index as usize);
            }
            false
        });
    }
    found
}

/// The type parameters that occur in those of `types` whose bit is set in `generics`.
pub(crate) fn rename_generics(generics: u32, types: &[Ty]) -> u32 {
    let chosen = types.iter().enumerate().filter(|&(index, _)| generics & bit(index) != 0);
    chosen.fold(0, |found, (_, &ty)| found | generics_in(ty))
}
