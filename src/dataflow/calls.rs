//! What the calls in a function do to their arguments, as far as its own data flow needs to know.

use crate::base::Symbol;
use crate::ir::*;
use crate::lang::{self, Library};

/// The effect of each call statement of one graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct CallEffects {
    /// In order, leaving out the calls that do nothing.
    calls: Box<[(StatementId, CallEffect)]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CallEffect {
    /// The arguments that it writes through: what a `&mut` points to, a cell behind a `&`, or what a
    /// reference inside a by-value argument points to. What a closure argument writes is not listed here.
    pub(crate) writes: Arguments,
    /// The arguments whose value may outlive the call.
    pub(crate) keeps: Arguments,
    /// Outside Rust, `x.f()` writes to `x`.
    pub(crate) writes_receiver: bool,
    /// It has an effect besides `writes`, so its result and what it writes are tainted.
    pub(crate) is_impure: bool,
    /// Some of the code that it runs could not be resolved.
    pub(crate) is_unknown: bool,
}

/// A set of argument indices. Those from 31 on are not told apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Arguments(u32);

impl Arguments {
    pub(crate) fn contains(self, index: usize) -> bool {
        self.0 >> index.min(31) & 1 != 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl FromIterator<usize> for Arguments {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Arguments {
        Arguments(indices.into_iter().fold(0, |set, index| set | 1 << index.min(31)))
    }
}

impl CallEffects {
    /// Asks `effect` about each call statement.
    pub(crate) fn new(
        cfg: &Cfg,
        mut effect: impl FnMut(StatementId, &Call) -> CallEffect,
    ) -> CallEffects {
        let calls = cfg.statements.iter().enumerate().filter_map(|(index, statement)| {
            let StatementKind::Assign { value: Rvalue::Call(call), .. } = &statement.kind else {
                return None;
            };
            let id = StatementId::new(index);
            Some((id, effect(id, call))).filter(|(_, effect)| *effect != CallEffect::default())
        });
        CallEffects { calls: calls.collect() }
    }

    /// What can be assumed without looking at any callee.
    pub(crate) fn assumed(cfg: &Cfg) -> CallEffects {
        CallEffects::new(cfg, |id, call| CallEffect::assumed(cfg, id, call))
    }

    pub(crate) fn get(&self, call: StatementId) -> CallEffect {
        self.calls
            .binary_search_by_key(&call, |(id, _)| *id)
            .map(|index| self.calls[index].1)
            .unwrap_or_default()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (StatementId, CallEffect)> + '_ {
        self.calls.iter().copied()
    }
}

impl CallEffect {
    /// The model of the language's library decides, if it has one. Otherwise a call writes through each
    /// `&mut` and keeps whatever is not a reference.
    pub(crate) fn assumed(cfg: &Cfg, id: StatementId, call: &Call) -> CallEffect {
        if let Some(library) = lang::library(cfg.language) {
            return CallEffect::modelled(library, cfg, id, call);
        }
        let having = |test: fn(TyKind) -> bool| {
            let kind = |index: usize| Some(value_type(cfg, call.args[index].place()?).kind());
            (0..call.args.len()).filter(|&index| kind(index).is_some_and(test)).collect()
        };
        CallEffect {
            writes: having(|kind| {
                matches!(
                    kind,
                    TyKind::Ref(Mutability::Mutable, _) | TyKind::Ptr(Mutability::Mutable, _)
                )
            }),
            keeps: having(|kind| {
                !matches!(
                    kind,
                    TyKind::Ref(..)
                        | TyKind::Bool
                        | TyKind::Char
                        | TyKind::Int(_)
                        | TyKind::Float(_)
                )
            }),
            is_unknown: matches!(call.callee, Callee::Unresolved(_) | Callee::Foreign(_)),
            ..CallEffect::default()
        }
    }

    fn modelled(library: &Library, cfg: &Cfg, id: StatementId, call: &Call) -> CallEffect {
        if call.implicit {
            return CallEffect::default();
        }
        let path = callee_path(cfg, id, call);
        let is_discarded =
            matches!(cfg[id].kind, StatementKind::Assign { store: Store::Discard, .. });
        let is_impure = library.impure.matches(&path);
        let only_reads = library.only_reads.matches(&path);
        let writes_first = library.writes_first.matches(&path);
        // A method that is called only for its effect most likely has it on its receiver.
        let may_write_receiver = library.writes_receiver.matches(&path)
            || is_discarded && !library.keeps_receiver.matches(&path);
        let is_method = spelling(cfg, id, call).1.is_some();
        let is_address = |index: &usize| {
            let ty = call.args[*index].place().map(|place| value_type(cfg, place).kind());
            matches!(ty, Some(TyKind::Ptr(..)))
                || call.args[*index].place().is_some_and(|place| is_borrow(cfg, id, place))
        };
        let all = 0..call.args.len();
        CallEffect {
            writes: all
                .clone()
                .filter(|index| writes_first && *index == 0 || !only_reads && is_address(index))
                .collect(),
            keeps: all.filter(|&index| !(only_reads || writes_first && index == 0)).collect(),
            writes_receiver: is_method
                && may_write_receiver
                && !(is_impure || only_reads || writes_first),
            is_impure,
            is_unknown: !is_impure && !only_reads,
        }
    }
}

/// The callee as a [`Library`] names it.
pub(crate) fn callee_path(cfg: &Cfg, id: StatementId, call: &Call) -> String {
    match spelling(cfg, id, call) {
        (Some(root), Some(method)) => format!("{root}.{method}"),
        (Some(root), None) => root.to_string(),
        (None, Some(method)) => format!("?.{method}"),
        (None, None) => String::new(),
    }
}

/// The global name that the callee starts with, if it does, and the method's name.
pub(super) fn spelling(
    cfg: &Cfg,
    id: StatementId,
    call: &Call,
) -> (Option<Symbol>, Option<Symbol>) {
    let global = |operand: Operand| match operand {
        Operand::Const(constant) => match constant.literal() {
            Literal::Opaque(name) => Some(name),
            _ => None,
        },
        Operand::Copy(place) | Operand::Move(place) => {
            let name = cfg[place.local].name?;
            // Go's `os.Stdout` is a variable of a package. Any other variable may hold anything.
            let is_imported = name.as_str().contains('.');
            Some(if is_imported { name } else { Symbol::new(&format!("?.{name}")) })
        }
    };
    match call.callee {
        Callee::Value(callee @ (Operand::Copy(place) | Operand::Move(place))) => {
            let root = global(callee).or_else(|| match recent_value(cfg, id, place)? {
                Rvalue::Use(operand) => global(*operand),
                _ => None,
            });
            let mut fields = place.path.as_slice().iter().filter_map(|step| match step {
                Projection::Field(name) => Some(*name),
                _ => None,
            });
            let method = fields.next_back();
            (
                root.map(|root| {
                    fields.fold(root, |path, field| Symbol::new(&format!("{path}.{field}")))
                }),
                method,
            )
        }
        Callee::Value(constant) => (global(constant), None),
        Callee::Unresolved(name) => (Some(name), None),
        Callee::Function(..) | Callee::Foreign(_) => (None, None),
    }
}

fn is_borrow(cfg: &Cfg, id: StatementId, place: Place) -> bool {
    matches!(recent_value(cfg, id, place), Some(Rvalue::Borrow(..)))
}

/// What a temporary was given, shortly before the statement that uses it.
fn recent_value(cfg: &Cfg, id: StatementId, place: Place) -> Option<&Rvalue> {
    let recent = cfg.statements[..id.index()].iter().rev().take(32);
    recent.take_while(|_| cfg[place.local].name.is_none()).find_map(|statement| {
        match &statement.kind {
            StatementKind::Assign { dest, value, .. } if dest.as_local() == Some(place.local) => {
                Some(value)
            }
            _ => None,
        }
    })
}

/// The type of a whole local. Fields have no types in the graph.
pub(super) fn value_type(cfg: &Cfg, place: Place) -> Ty {
    place.as_local().map_or(Ty::UNKNOWN, |local| cfg[local].ty)
}
