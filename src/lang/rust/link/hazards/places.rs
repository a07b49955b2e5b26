//! The types of places, and the lengths of those that are arrays.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::base::{CrateOrigin, Db, Def, Symbol, sym};
use crate::ir::*;
use crate::lang::rust::calls::trait_of;
use crate::lang::rust::items::origin;
use crate::lang::rust::syntax::string_value;
use crate::lang::rust::types::{Lengths, Solver, adt, known, substitute, written_lengths};

/// Through how many copies the declaration of an array is looked for.
const MAX_COPIES: u32 = 12;

pub(super) struct Places<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) function: Def,
    pub(super) cfg: Cfg,
    /// By local, the statements that store the whole of it.
    pub(super) stores: FxHashMap<Local, Vec<StatementId>>,
    types: RefCell<FxHashMap<(Local, Path), Ty>>,
    lengths: RefCell<FxHashMap<Local, Lengths>>,
}

impl<'db> Places<'db> {
    pub(super) fn new(db: &'db dyn Db, function: Def, cfg: Cfg) -> Places<'db> {
        let mut stores: FxHashMap<Local, Vec<StatementId>> = FxHashMap::default();
        for (index, statement) in cfg.statements.iter().enumerate() {
            if let StatementKind::Assign { dest, .. } = statement.kind
                && let Some(local) = dest.as_local()
            {
                stores.entry(local).or_default().push(StatementId::new(index));
            }
        }
        Places { db, function, cfg, stores, types: RefCell::default(), lengths: RefCell::default() }
    }

    /// What a local is given, if that happens in one place.
    pub(super) fn only_value(&self, local: Local) -> Option<&Rvalue> {
        let is_given = matches!(self.cfg[local].kind, LocalKind::Parameter | LocalKind::Receiver);
        match self.stores.get(&local)?[..] {
            [only] if !is_given => self.value_at(only),
            _ => None,
        }
    }

    fn value_at(&self, id: StatementId) -> Option<&Rvalue> {
        match &self.cfg[id].kind {
            StatementKind::Assign { value, .. } => Some(value),
            _ => None,
        }
    }

    /// The fields of a union have no known type, because writing one changes the others.
    pub(super) fn type_of(&self, place: Place) -> Ty {
        let whole = self.cfg[place.local].ty;
        if place.path.is_empty() {
            return whole;
        }
        let key = (place.local, place.path);
        *self.types.borrow_mut().entry(key).or_insert_with(|| {
            let mut variant = None;
            place.path.iter().fold(whole, |ty, &step| self.step(ty, step, &mut variant))
        })
    }

    fn step(&self, ty: Ty, step: Projection, variant: &mut Option<Symbol>) -> Ty {
        let found = match (step, ty.kind()) {
            (Projection::Variant(name), _) => {
                *variant = Some(name);
                Some(ty)
            }
            (Projection::Deref(_), TyKind::Ref(_, target) | TyKind::Ptr(_, target)) => Some(target),
            (Projection::Deref(Pointer::Owned), TyKind::Adt(_, args)) => args.first().copied(),
            (Projection::Index(_), TyKind::Array(item) | TyKind::Slice(item)) => Some(item),
            (Projection::Field(name), TyKind::Tuple(items)) => {
                name.as_str().parse().ok().and_then(|index: usize| items.get(index).copied())
            }
            (Projection::Field(name), TyKind::Adt(def, args)) => {
                let declared = Some(adt(self.db, def)).filter(|it| !it.is_union);
                let fields = declared.and_then(|it| it.variant(variant.take()));
                let field = fields.and_then(|it| it.fields.iter().find(|it| it.name == name));
                field.map(|field| substitute(field.ty, &args))
            }
            _ => None,
        };
        match found {
            Some(ty) if ty.has_assoc() => Solver::new(self.db, self.function).simplify(ty),
            found => found.unwrap_or(Ty::UNKNOWN),
        }
    }

    /// The name of a struct or enum of std's model.
    pub(super) fn std_name(&self, ty: Ty) -> &'static str {
        match ty.kind() {
            TyKind::Adt(def, _) if def.krate(self.db) == known(self.db).root.krate(self.db) => {
                def.name(self.db).as_str()
            }
            _ => "",
        }
    }

    pub(super) fn constant_item(&self, constant: Constant) -> Option<Def> {
        self.cfg.constants.iter().find(|(known, _)| *known == constant).map(|(_, def)| *def)
    }

    pub(super) fn array_length(&self, place: Place) -> Option<i128> {
        *self.lengths_of(place, MAX_COPIES).first()?
    }

    fn lengths_of(&self, place: Place, budget: u32) -> Lengths {
        let mut lengths = self.lengths_of_local(place.local, budget);
        let mut ty = self.cfg[place.local].ty;
        let mut variant = None;
        for &step in place.path.iter() {
            match (step, ty.kind()) {
                (Projection::Deref(pointer), _) if pointer != Pointer::Raw => {}
                (Projection::Index(_), _) if !lengths.is_empty() => _ = lengths.remove(0),
                (Projection::Field(name), TyKind::Adt(def, _)) => {
                    lengths = self.lengths_of_field(def, variant, name);
                }
                _ => lengths.clear(),
            }
            ty = self.step(ty, step, &mut variant);
        }
        lengths
    }

    fn lengths_of_field(&self, def: Def, variant: Option<Symbol>, name: Symbol) -> Lengths {
        let variants = adt(self.db, def).variants.iter();
        let mut fields =
            variants.flat_map(|it| it.fields.iter().map(|field| (it.name, field.name)));
        let index = fields.position(|field| field == (variant, name));
        let written = index.and_then(|index| written_lengths(self.db, def).parts.get(index));
        written.cloned().unwrap_or_default()
    }

    /// A local has one type, so any store tells its lengths. They must agree all the same, in case
    /// inference has missed that the arrays are lent as slices.
    fn lengths_of_local(&self, local: Local, budget: u32) -> Lengths {
        if let Some(known) = self.lengths.borrow().get(&local) {
            return known.clone();
        }
        let Some(budget) = budget.checked_sub(1) else { return Lengths::new() };
        self.lengths.borrow_mut().insert(local, Lengths::new());
        let found = match self.cfg.function().params.iter().position(|&param| param == local) {
            Some(index) => written_lengths(self.db, self.function).parts.get(index).cloned(),
            None => {
                let stores = self.stores.get(&local).into_iter().flatten();
                let values = stores.filter_map(|&id| self.value_at(id));
                let mut told = values.map(|it| self.lengths_of_value(it, budget));
                let first = told.find(|lengths| !lengths.is_empty());
                first.filter(|first| told.all(|it| it.is_empty() || it == *first))
            }
        };
        let found = found.unwrap_or_default();
        self.lengths.borrow_mut().insert(local, found.clone());
        found
    }

    fn lengths_of_value(&self, value: &Rvalue, budget: u32) -> Lengths {
        let db = self.db;
        match *value {
            Rvalue::Use(operand) => self.lengths_of_operand(operand, budget),
            Rvalue::Borrow(_, place) => self.lengths_of(place, budget),
            Rvalue::Cast(operand, target) if matches!(target.kind(), TyKind::Ref(..)) => {
                self.lengths_of_operand(operand, budget)
            }
            Rvalue::Static(def, _) => written_lengths(db, def).result.clone(),
            Rvalue::Aggregate(ref array) if array.kind == AggregateKind::Named(sym::array) => {
                let length = match array.fields[..] {
                    [_, (Some(sym::len), Operand::Const(count))] => match count.literal() {
                        Literal::Int(count) => Some(count),
                        _ => None,
                    },
                    _ => Some(array.fields.len() as i128),
                };
                // Rows that are references may be slices of different lengths.
                let row = array.fields.first().and_then(|(_, item)| item.place());
                let row = row.filter(|&it| matches!(self.type_of(it).kind(), TyKind::Array(_)));
                let inner = row.map(|row| self.lengths_of(row, budget));
                std::iter::once(length).chain(inner.unwrap_or_default()).collect()
            }
            Rvalue::Call(ref call) => match call.callee {
                Callee::Function(callee, _)
                    if trait_of(db, callee).is_none()
                        || origin(db, callee) != CrateOrigin::Model =>
                {
                    written_lengths(db, callee).result.clone()
                }
                _ => Lengths::new(),
            },
            _ => Lengths::new(),
        }
    }

    fn lengths_of_operand(&self, operand: Operand, budget: u32) -> Lengths {
        let constant = match operand {
            Operand::Copy(place) | Operand::Move(place) => return self.lengths_of(place, budget),
            Operand::Const(constant) => constant,
        };
        match (self.constant_item(constant), constant.literal()) {
            (Some(def), _) => written_lengths(self.db, def).result.clone(),
            (None, Literal::Opaque(text)) if text.as_str().starts_with("b\"") => {
                let bytes = string_value(text.as_str()).map(|it| it.chars().count() as i128);
                std::iter::once(bytes).collect()
            }
            _ => Lengths::new(),
        }
    }
}
