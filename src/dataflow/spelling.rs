//! Rebuilds an expression's text from the temporaries that hold its parts, with the fewest brackets.
//!
//! Unlike the graph's printer, it follows the language's precedence and can sort operands, so that
//! equal expressions get equal text.

use super::operands::{Stores, assignment, is_implicit_conversion};
use crate::base::{Db, Pos};
use crate::ir::{
    BinaryOp, Callee, Casts, Cfg, Constant, Literal, Local, LocalKind, Notation, Operand, Place,
    Pointer, Projection, Rvalue, StatementId, TyKind, UnaryOp,
};
use crate::lang::semantics;

/// What lies deeper is shown as [`ELIDED`].
pub(crate) const MAX_DEPTH: u32 = 64;
const ELIDED: &str = "..";

const CAST: usize = 97;
const PREFIX: usize = 98;
const ATOM: usize = 99;

/// Text, and how tightly its outermost operator binds.
#[derive(Clone)]
pub(crate) struct Spelled {
    pub(crate) text: String,
    level: usize,
}

impl Spelled {
    pub(crate) fn atom(text: impl Into<String>) -> Spelled {
        Spelled { text: text.into(), level: ATOM }
    }

    pub(crate) fn prefix(sign: &str, operand: Spelled) -> Spelled {
        // A word, such as `not`, binds more loosely than any sign.
        Spelled {
            text: sign.to_owned() + &operand.at_least(PREFIX),
            level: if sign.ends_with(' ') { 0 } else { PREFIX },
        }
    }

    pub(crate) fn cast(operand: Spelled, ty: &str) -> Spelled {
        Spelled { text: format!("{} as {ty}", operand.at_least(CAST)), level: CAST }
    }

    pub(crate) fn suffixed(self, suffix: &str) -> Spelled {
        Spelled::atom(self.at_least(ATOM) + suffix)
    }

    /// With `sort`, the operands go in the order of their text, constants last.
    pub(crate) fn binary(
        op: BinaryOp,
        sign: &str,
        mut sides: [Spelled; 2],
        sort: bool,
        notation: &Notation,
    ) -> Spelled {
        if sort {
            sides.sort_by(|a, b| (a.is_number(), &a.text).cmp(&(b.is_number(), &b.text)));
        }
        let level = notation.level(op);
        // Comparisons do not associate, and in Python they would chain.
        let chains = [BinaryOp::Eq, BinaryOp::Lt].iter().any(|&op| notation.level(op) == level);
        let least = if op == BinaryOp::Pow {
            [ATOM, level]
        } else {
            [level + usize::from(chains), level + 1]
        };
        let [left, right] = sides;
        Spelled {
            text: format!("{} {sign} {}", left.at_least(least[0]), right.at_least(least[1])),
            level,
        }
    }

    fn is_number(&self) -> bool {
        self.level >= PREFIX
            && self.text.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit())
    }

    fn at_least(self, level: usize) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text }
    }
}

pub(crate) struct Speller<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) cfg: &'a Cfg,
    pub(crate) stores: &'a Stores,
    /// Whether the source has a `*` before the name at this position. The graph also holds those that it implies.
    pub(crate) is_starred: &'a dyn Fn(Pos) -> bool,
    /// Whether to sort the operands of this statement.
    pub(crate) sorts: &'a dyn Fn(StatementId) -> bool,
}

impl Speller<'_> {
    pub(crate) fn operand(&self, operand: Operand) -> String {
        self.spell_operand(operand, 0).text
    }

    /// The value that the statement assigns.
    pub(crate) fn statement(&self, id: StatementId) -> String {
        self.spell_statement(id, 0).text
    }

    fn spell_operand(&self, operand: Operand, depth: u32) -> Spelled {
        match operand {
            Operand::Copy(place) | Operand::Move(place) => self.spell_place(place, depth),
            Operand::Const(constant) => self.spell_constant(constant),
        }
    }

    fn spell_local(&self, local: Local, depth: u32) -> Spelled {
        match (self.cfg[local].name, self.stores.only(local)) {
            (Some(name), _) => Spelled::atom(name.as_str()),
            (None, Some(id))
                if depth < MAX_DEPTH && self.cfg[local].kind == LocalKind::Temporary =>
            {
                self.spell_statement(id, depth + 1)
            }
            _ => Spelled::atom(format!("({ELIDED})")),
        }
    }

    fn spell_place(&self, place: Place, depth: u32) -> Spelled {
        let mut text = self.spell_local(place.local, depth);
        for (index, step) in place.path.iter().enumerate() {
            text = match *step {
                Projection::Deref(pointer) => {
                    let is_last = index + 1 == place.path.len();
                    let is_written =
                        is_last && (self.is_starred)(place.pos) || pointer == Pointer::Raw;
                    if is_written { Spelled::prefix("*", text) } else { text }
                }
                Projection::Variant(_) => text,
                Projection::Field(name) => text.suffixed(&format!(".{name}")),
                Projection::Index(index) => {
                    text.suffixed(&format!("[{}]", self.spell_local(index, depth).text))
                }
                Projection::Element => text.suffixed(&format!("[{ELIDED}]")),
            };
        }
        text
    }

    fn spell_constant(&self, constant: Constant) -> Spelled {
        let text = match constant.literal() {
            _ if let Some(name) = constant.name() => name.to_string(),
            Literal::Unit => "()".to_owned(),
            Literal::Bool(truth) => {
                semantics(self.cfg.language).notation.bool_words[usize::from(truth)].to_owned()
            }
            Literal::Int(number) => number.to_string(),
            Literal::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Literal::Char(character) => format!("{character:?}"),
            Literal::Str(text) => format!("{:?}", text.as_str()),
            Literal::BigInt(text) | Literal::Null(text) | Literal::Opaque(text) => text.to_string(),
            Literal::Function(def, _) => def.name(self.db).to_string(),
        };
        Spelled { level: if text.starts_with('-') { PREFIX } else { ATOM }, text }
    }

    fn spell_statement(&self, id: StatementId, depth: u32) -> Spelled {
        let (language, notation) = (self.cfg.language, &semantics(self.cfg.language).notation);
        let spell = |operand: &Operand| self.spell_operand(*operand, depth);
        // Only a plain argument is spelled, which keeps the text of nested calls short.
        let arguments = |args: &[Operand]| match args {
            [] => "()".to_owned(),
            [only] => format!("({})", self.spell_operand(*only, depth.max(MAX_DEPTH - 2)).text),
            _ => format!("({ELIDED})"),
        };
        match assignment(&self.cfg[id]).map(|(_, value, _)| value) {
            Some(Rvalue::Use(operand)) => spell(operand),
            Some(Rvalue::Borrow(_, place)) => self.spell_place(*place, depth),
            Some(Rvalue::Unary(UnaryOp::Len, operand)) => {
                Spelled::atom(format!("len({})", spell(operand).text))
            }
            Some(Rvalue::Unary(op, operand)) => Spelled::prefix(op.text(language), spell(operand)),
            Some(Rvalue::Binary(op, left, right)) => Spelled::binary(
                *op,
                op.text(language),
                [spell(left), spell(right)],
                (self.sorts)(id),
                notation,
            ),
            Some(Rvalue::Cast(operand, _)) if is_implicit_conversion(&self.cfg[id]) => {
                spell(operand)
            }
            Some(Rvalue::Cast(operand, ty)) => {
                let name = notation.type_name(ty.kind());
                match notation.casts {
                    Casts::Infix => Spelled::cast(spell(operand), &name),
                    Casts::Call => Spelled::atom(format!("{name}({})", spell(operand).text)),
                    Casts::Prefix => Spelled::prefix(&format!("({name})"), spell(operand)),
                    Casts::Method => spell(operand).suffixed(&format!(".to{name}()")),
                }
            }
            Some(Rvalue::Call(call)) => match (&call.callee, call.std_name, &call.args[..]) {
                (Callee::Value(callee), _, args) => spell(callee).suffixed(&arguments(args)),
                (_, _, [only]) if call.implicit => spell(only),
                (_, Some(name), [receiver, args @ ..]) => {
                    let method = name.as_str().rsplit("::").next().unwrap_or_default();
                    spell(receiver).suffixed(&format!(".{method}{}", arguments(args)))
                }
                (Callee::Function(def, _), _, args) => {
                    Spelled::atom(def.name(self.db).to_string() + &arguments(args))
                }
                (Callee::Unresolved(name) | Callee::Foreign(name), _, args) => {
                    Spelled::atom(name.to_string() + &arguments(args))
                }
            },
            Some(Rvalue::Static(def, _)) => Spelled::atom(def.name(self.db).as_str()),
            _ => Spelled::atom(format!("({ELIDED})")),
        }
    }
}

impl Notation {
    fn type_name(&self, ty: TyKind) -> String {
        let short = match ty {
            _ if let Some((_, name)) = self.type_names.iter().find(|(known, _)| *known == ty) => {
                return (*name).to_owned();
            }
            TyKind::Int(int) => format!("{int:?}"),
            TyKind::Float(float) => format!("{float:?}"),
            TyKind::Bool | TyKind::Char | TyKind::Str => format!("{ty:?}"),
            TyKind::Named(name) => return name.to_string(),
            _ => return "_".to_owned(),
        };
        short.to_lowercase()
    }
}
