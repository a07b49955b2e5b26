//! The types and traits of std that the language itself relies on.

use rustc_hash::FxHashMap;

use crate::base::{Db, Def, Project, Symbol, sym};
use crate::ir::{Ty, TyKind, Tys};
use crate::lang::rust::names::{Resolver, std_root, value_member};

const MODULES: &[(&str, &str)] = &[
    ("boxed", "Box"),
    ("clone", "Clone"),
    ("cmp", "Eq Ord PartialEq PartialOrd"),
    ("convert", "From Infallible Into TryFrom"),
    ("default", "Default"),
    ("error", "Error"),
    ("fmt", "Arguments Binary Debug Display LowerExp LowerHex Octal Pointer UpperExp UpperHex"),
    ("future", "Future IntoFuture Ready"),
    ("any", "Any"),
    ("hash", "Hash Hasher"),
    ("iter", "IntoIterator Iterator"),
    ("marker", "Copy PhantomData Send Sized Sync Unpin"),
    ("mem", "ManuallyDrop MaybeUninit"),
    ("num", "ParseFloatError ParseIntError TryFromIntError"),
    ("char", "CharTryFromError ParseCharError"),
    ("ffi", "CStr"),
    ("ops", "Add Sub Mul Div Rem BitAnd BitOr BitXor Shl Shr Neg Not"),
    ("ops", "AddAssign SubAssign MulAssign DivAssign RemAssign"),
    ("ops", "BitAndAssign BitOrAssign BitXorAssign ShlAssign ShrAssign"),
    ("ops", "AsyncFn AsyncFnMut AsyncFnOnce Fn FnMut FnOnce"),
    ("ops", "ControlFlow Deref DerefMut Drop Index IndexMut"),
    ("ops", "Range RangeFrom RangeFull RangeInclusive RangeTo RangeToInclusive"),
    ("option", "Option"),
    ("panic", "RefUnwindSafe UnwindSafe"),
    ("pin", "Pin"),
    ("result", "Result"),
    ("str", "FromStr ParseBoolError"),
    ("string", "String"),
    ("task", "Poll"),
    ("vec", "Vec"),
];

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Known {
    by_name: FxHashMap<Symbol, Def>,
    names: FxHashMap<Def, Symbol>,
    pub(crate) root: Def,
}

pub(crate) fn known(db: &dyn Db) -> &Known {
    known_in(db, db.project())
}

/// It is asked for all the time, and a query without a key would intern one on each call.
#[salsa::tracked]
fn known_in(db: &dyn Db, _project: Project) -> Known {
    let mut resolver = Resolver::new(db);
    let mut by_name = FxHashMap::default();
    for (module, names) in MODULES {
        for name in names.split(' ') {
            by_name.extend(
                resolver.std_item(&format!("{module}::{name}")).map(|def| (Symbol::new(name), def)),
            );
        }
    }
    Known {
        names: by_name.iter().map(|(&name, &def)| (def, name)).collect(),
        by_name,
        root: std_root(db),
    }
}

impl Known {
    /// The item with this name. If the model lacks it, std's root: a trait that nothing implements.
    pub(crate) fn get(&self, name: Symbol) -> Def {
        self.by_name.get(&name).copied().unwrap_or(self.root)
    }

    /// The name of a known item, and the empty name for any other.
    pub(crate) fn name(&self, def: Def) -> Symbol {
        self.names.get(&def).copied().unwrap_or(sym::empty)
    }

    pub(crate) fn ty(&self, name: Symbol, args: &[Ty]) -> Ty {
        self.by_name
            .get(&name)
            .map_or(Ty::UNKNOWN, |&def| Ty::new(TyKind::Adt(def, Tys::new(args))))
    }

    /// The name and the arguments of a known struct or enum.
    pub(crate) fn adt(&self, ty: Ty) -> (Symbol, &'static [Ty]) {
        match ty.kind() {
            TyKind::Adt(def, args) => (self.name(def), args.as_slice()),
            _ => (sym::empty, &[]),
        }
    }

    pub(crate) fn method(&self, db: &dyn Db, trait_: Symbol, name: Symbol) -> Option<Def> {
        value_member(db, self.get(trait_), name)
    }

    pub(crate) fn is_fn_trait(&self, def: Def) -> bool {
        matches!(self.name(def), sym::Fn | sym::FnMut | sym::FnOnce)
    }

    /// A trait that every type is taken to implement, and that has no method.
    pub(crate) fn is_marker(&self, def: Def) -> bool {
        matches!(
            self.name(def),
            sym::Sized | sym::Send | sym::Sync | sym::Unpin | sym::UnwindSafe | sym::RefUnwindSafe
        )
    }
}
