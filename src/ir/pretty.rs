//! Readable text for a graph and its parts, for people and for tests.

use super::*;
use crate::base::{Db, Def};

/// Folding stops at this depth, so that a chain of thousands of operators needs no deep recursion.
const FOLD_DEPTH: u32 = 24;

/// Prints temporaries as `_7` and blocks as `bb2`.
pub(crate) struct Printer<'a> {
    db: &'a dyn Db,
    cfg: &'a Cfg,
    /// For each temporary that is shown as its expression, the statement that assigns it.
    folded: Vec<Option<StatementId>>,
    is_folding: bool,
}

/// Text, and whether it needs brackets inside another expression.
struct Text(String, Binding);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Infix,
    Prefix,
    Atom,
}

impl Text {
    fn at_least(self, binding: Binding) -> String {
        if self.1 < binding { format!("({})", self.0) } else { self.0 }
    }
}

impl<'a> Printer<'a> {
    /// Shows the graph exactly: every statement, move and dereference.
    #[cfg(test)]
    pub(crate) fn new(db: &'a dyn Db, cfg: &'a Cfg) -> Printer<'a> {
        Printer { db, cfg, folded: vec![None; cfg.locals.len()], is_folding: false }
    }

    /// Shows source-like text: a temporary that is assigned once and used once stands as its expression.
    pub(crate) fn folding(db: &'a dyn Db, cfg: &'a Cfg) -> Printer<'a> {
        let mut folded = vec![None; cfg.locals.len()];
        let mut mentions = vec![0u32; cfg.locals.len()];
        let mut depths = vec![0u32; cfg.locals.len()];
        let mut count = |place: Place, _| mentions[place.local.index()] += 1;
        cfg.statements.iter().for_each(|statement| statement.for_each_place(&mut count));
        cfg.blocks.iter().for_each(|block| block.terminator.for_each_place(&mut count));
        for block in cfg.block_ids() {
            let mut assigned = rustc_hash::FxHashMap::default();
            let mut fold = |assigned: &rustc_hash::FxHashMap<Local, StatementId>,
                            depths: &[u32],
                            place: Place| {
                let id =
                    assigned.get(&place.local).filter(|_| depths[place.local.index()] < FOLD_DEPTH);
                id.map_or(0, |&id| {
                    folded[place.local.index()] = Some(id);
                    depths[place.local.index()]
                })
            };
            for (id, statement) in cfg.statements_of(block) {
                let mut depth = 0;
                statement
                    .for_each_place(|place, _| depth = depth.max(fold(&assigned, &depths, place)));
                if let StatementKind::Assign { dest, .. } = statement.kind
                    && let Some(local) = dest.as_local()
                    && cfg[local].kind == LocalKind::Temporary
                    && mentions[local.index()] == 2
                    && cfg[cfg[local].body].result != local
                {
                    depths[local.index()] = depth + 1;
                    assigned.insert(local, id);
                }
            }
            cfg[block].terminator.for_each_place(|place, _| _ = fold(&assigned, &depths, place));
        }
        Printer { db, cfg, folded, is_folding: true }
    }

    /// Every body, block and statement.
    #[cfg(test)]
    pub(crate) fn graph(&self) -> String {
        use std::fmt::Write;

        let mut blocks: Vec<BlockId> = self.cfg.block_ids().collect();
        blocks.sort_by_key(|&block| self.cfg[block].body);
        let mut out = String::new();
        for block in blocks {
            let Block { body, unwind, .. } = self.cfg[block];
            if self.cfg[body].entry == block {
                let params =
                    comma_list(self.cfg[body].params.iter().map(|&param| self.local(param)));
                _ = writeln!(out, "{}({params}):", self.body(body));
            }
            let unwind =
                unwind.map(|handler| format!(" (unwind bb{})", handler.0)).unwrap_or_default();
            _ = writeln!(out, "  bb{}{unwind}:", block.0);
            for text in
                self.cfg.statements_of(block).filter_map(|(_, statement)| self.statement(statement))
            {
                _ = writeln!(out, "    {text}");
            }
            let terminator = &self.cfg[block].terminator;
            let targets = comma_list(terminator.edges().map(|(edge, target)| match edge {
                Edge::Goto => format!("bb{}", target.0),
                _ => format!("{}: bb{}", self.edge(block, edge), target.0),
            }));
            let arrow = if targets.is_empty() { "" } else { " -> " };
            _ = writeln!(out, "    {}{arrow}{targets}", self.terminator(block));
        }
        for gap in &self.cfg.gaps {
            _ = writeln!(out, "gap: {}", gap.what);
        }
        out
    }

    pub(crate) fn body(&self, body: BodyId) -> String {
        match self.cfg[body].kind {
            BodyKind::Function => "function".to_owned(),
            BodyKind::Closure => format!("closure#{}", body.0),
            BodyKind::Deferred => format!("deferred#{}", body.0),
        }
    }

    /// `None` for a marker, and for a statement that is folded into a later one.
    pub(crate) fn statement(&self, statement: &Statement) -> Option<String> {
        Some(match &statement.kind {
            StatementKind::Begin => return None,
            StatementKind::Assign { dest, .. }
                if dest.as_local().is_some_and(|local| self.is_folded(local)) =>
            {
                return None;
            }
            StatementKind::Assign { value, store: Store::Discard, .. } if self.is_folding => {
                self.rvalue(value)
            }
            StatementKind::Assign { dest, value, .. } => {
                format!("{} = {}", self.place(*dest), self.rvalue(value))
            }
            StatementKind::Read(place) => format!("read {}", self.place(*place)),
            StatementKind::Drop(place, _) => format!("drop {}", self.place(*place)),
        })
    }

    /// What the block tests or returns, without its targets.
    pub(crate) fn terminator(&self, block: BlockId) -> String {
        match &self.cfg[block].terminator {
            Terminator::Goto(_) => "goto".to_owned(),
            Terminator::Branch { condition, .. } => format!("if {}", self.operand(*condition)),
            Terminator::Switch { subject, .. } => format!("match {}", self.place(*subject)),
            Terminator::Return => {
                format!("return {}", self.local(self.cfg[self.cfg[block].body].result))
            }
            Terminator::Diverge => "diverge".to_owned(),
        }
    }

    /// When the edge is taken: `true`, `Some`, `1..=9`, `otherwise`. Empty for a plain jump.
    pub(crate) fn edge(&self, block: BlockId, edge: Edge) -> String {
        match (edge, &self.cfg[block].terminator) {
            (Edge::Branch(truth), _) => truth.to_string(),
            (Edge::Case(index), Terminator::Switch { cases, .. }) => match cases[index].0 {
                Case::Variant(_, name) => name.to_string(),
                Case::Equals(value) => self.constant(value),
                Case::Range(low, None) => {
                    format!("{}..", low.map(|low| self.constant(low)).unwrap_or_default())
                }
                Case::Range(low, Some(high)) => {
                    format!(
                        "{}..={}",
                        low.map(|low| self.constant(low)).unwrap_or_default(),
                        self.constant(high)
                    )
                }
                Case::Other => "matches".to_owned(),
            },
            (Edge::Otherwise, _) => "otherwise".to_owned(),
            (Edge::Unwind, _) => "exception".to_owned(),
            (Edge::Goto | Edge::Case(_), _) => String::new(),
        }
    }

    pub(crate) fn local(&self, local: Local) -> String {
        match self.cfg[local].name {
            Some(name) => name.to_string(),
            None if self.is_folding && self.cfg[self.cfg[local].body].result == local => {
                "<result>".to_owned()
            }
            None => format!("_{}", local.0),
        }
    }

    pub(crate) fn place(&self, place: Place) -> String {
        self.place_text(place).0
    }

    pub(crate) fn operand(&self, operand: Operand) -> String {
        self.operand_text(operand).0
    }

    pub(crate) fn rvalue(&self, value: &Rvalue) -> String {
        self.rvalue_text(value).0
    }

    pub(crate) fn constant(&self, constant: Constant) -> String {
        let bool_words = self.cfg.semantics().notation.bool_words;
        match constant.literal() {
            _ if let Some(name) = constant.name() => name.to_string(),
            Literal::Unit => "()".to_owned(),
            Literal::Bool(truth) => bool_words[usize::from(truth)].to_owned(),
            Literal::Int(number) => number.to_string(),
            Literal::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Literal::Char(character) => format!("{character:?}"),
            Literal::Str(text) => format!("{:?}", text.as_str()),
            Literal::BigInt(text) | Literal::Null(text) | Literal::Opaque(text) => text.to_string(),
            Literal::Function(def, _) => self.name(def),
        }
    }

    pub(crate) fn callee(&self, call: &Call) -> String {
        match (&call.callee, call.std_name) {
            (_, Some(name)) => name.to_string(),
            (Callee::Function(def, _), _) => self.name(*def),
            (Callee::Value(callee), _) => self.operand_text(*callee).at_least(Binding::Atom),
            (Callee::Unresolved(name) | Callee::Foreign(name), _) => name.to_string(),
        }
    }

    fn is_folded(&self, local: Local) -> bool {
        self.folded[local.index()].is_some()
    }

    fn name(&self, def: Def) -> String {
        def.name(self.db).to_string()
    }

    fn local_text(&self, local: Local) -> Text {
        match self.folded[local.index()].map(|id| &self.cfg[id].kind) {
            Some(StatementKind::Assign { value, .. }) => self.rvalue_text(value),
            _ => Text(self.local(local), Binding::Atom),
        }
    }

    fn place_text(&self, place: Place) -> Text {
        let mut text = self.local_text(place.local);
        for (index, step) in place.path.iter().enumerate() {
            let suffix = match *step {
                Projection::Deref(pointer) => {
                    // The source leaves out a dereference before a field or an index.
                    let is_implied = index + 1 < place.path.len()
                        && (self.is_folding || pointer == Pointer::Object);
                    if !is_implied {
                        text =
                            Text(format!("*{}", text.at_least(Binding::Prefix)), Binding::Prefix);
                    }
                    continue;
                }
                Projection::Variant(name) => {
                    text = Text(
                        format!("{} as {name}", text.at_least(Binding::Prefix)),
                        Binding::Infix,
                    );
                    continue;
                }
                Projection::Field(name) => format!(".{name}"),
                Projection::Index(index) => format!("[{}]", self.local_text(index).0),
                Projection::Element => "[..]".to_owned(),
            };
            text = Text(text.at_least(Binding::Atom) + &suffix, Binding::Atom);
        }
        text
    }

    fn operand_text(&self, operand: Operand) -> Text {
        match operand {
            Operand::Move(place) if !self.is_folding => {
                Text(format!("move {}", self.place(place)), Binding::Prefix)
            }
            Operand::Copy(place) | Operand::Move(place) => self.place_text(place),
            Operand::Const(constant) => Text(self.constant(constant), Binding::Atom),
        }
    }

    fn rvalue_text(&self, value: &Rvalue) -> Text {
        let language = self.cfg.language;
        let inner = |operand: &Operand| self.operand_text(*operand).at_least(Binding::Prefix);
        let list = |operands: &[Operand]| {
            comma_list(operands.iter().map(|&operand| self.operand(operand)))
        };
        match value {
            Rvalue::Use(operand) => self.operand_text(*operand),
            Rvalue::Borrow(mutability, place) => {
                let sign = if *mutability == Mutability::Mutable {
                    self.cfg.semantics().notation.mutable_borrow
                } else {
                    "&"
                };
                Text(
                    format!("{sign}{}", self.place_text(*place).at_least(Binding::Prefix)),
                    Binding::Prefix,
                )
            }
            Rvalue::Static(def, _) => Text(format!("&{}", self.name(*def)), Binding::Prefix),
            Rvalue::Unary(UnaryOp::Len, operand) => {
                Text(format!("len({})", self.operand(*operand)), Binding::Atom)
            }
            Rvalue::Unary(op, operand) => {
                Text(format!("{}{}", op.text(language), inner(operand)), Binding::Prefix)
            }
            Rvalue::Binary(op, left, right) => Text(
                format!("{} {} {}", inner(left), op.text(language), inner(right)),
                Binding::Infix,
            ),
            Rvalue::Cast(operand, ty) => {
                Text(format!("{} as {}", inner(operand), self.ty(*ty)), Binding::Infix)
            }
            Rvalue::Aggregate(aggregate) => Text(self.aggregate(aggregate), Binding::Atom),
            Rvalue::Closure(body) => Text(self.body(*body), Binding::Atom),
            Rvalue::Call(call) => {
                Text(format!("{}({})", self.callee(call), list(&call.args)), Binding::Atom)
            }
            Rvalue::Unknown(operands) => Text(format!("from({})", list(operands)), Binding::Atom),
        }
    }

    fn aggregate(&self, aggregate: &Aggregate) -> String {
        let label =
            |name: &Option<Symbol>| name.filter(|name| name.as_str().parse::<u32>().is_err());
        let fields = comma_list(aggregate.fields.iter().map(|(name, operand)| match label(name) {
            Some(name) => format!("{name}: {}", self.operand(*operand)),
            None => self.operand(*operand),
        }));
        let name = match aggregate.kind {
            AggregateKind::Tuple => return format!("({fields})"),
            AggregateKind::Adt(def, variant) => {
                variant.map_or_else(|| self.name(def), |name| name.to_string())
            }
            AggregateKind::Named(name) => name.to_string(),
        };
        if aggregate.fields.iter().any(|(name, _)| label(name).is_some()) {
            format!("{name} {{ {fields} }}")
        } else if fields.is_empty() && matches!(aggregate.kind, AggregateKind::Adt(..)) {
            name
        } else {
            format!("{name}({fields})")
        }
    }

    /// The outermost part of a type, which is all that a cast needs.
    fn ty(&self, ty: Ty) -> String {
        match ty.kind() {
            TyKind::Int(IntTy::Unbounded) => "int".to_owned(),
            TyKind::Int(int) => format!("{int:?}").to_lowercase(),
            TyKind::Float(float) => format!("{float:?}").to_lowercase(),
            kind @ (TyKind::Bool | TyKind::Char | TyKind::Str) => {
                format!("{kind:?}").to_lowercase()
            }
            TyKind::Named(name) => name.to_string(),
            TyKind::Adt(def, _) => self.name(def),
            TyKind::Ptr(Mutability::Shared, _) => "*const _".to_owned(),
            TyKind::Ptr(Mutability::Mutable, _) => "*mut _".to_owned(),
            _ => "_".to_owned(),
        }
    }
}

fn comma_list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

impl UnaryOp {
    /// As the language spells it, with a space after a word.
    pub(crate) fn text(self, language: Language) -> &'static str {
        let own =
            super::semantics(language).notation.unary_signs.iter().find(|(op, _)| *op == self);
        match self {
            _ if let Some((_, sign)) = own => sign,
            UnaryOp::Neg => "-",
            UnaryOp::Plus => "+",
            UnaryOp::Not => "!",
            UnaryOp::BitNot => "~",
            UnaryOp::Len => "len ",
            UnaryOp::TypeOf => "typeof ",
        }
    }
}

impl BinaryOp {
    /// As the language spells it.
    pub(crate) fn text(self, language: Language) -> &'static str {
        let own =
            super::semantics(language).notation.binary_signs.iter().find(|(op, _)| *op == self);
        match self {
            _ if let Some((_, sign)) = own => sign,
            BinaryOp::Add => "+",
            BinaryOp::Sub => "-",
            BinaryOp::Mul => "*",
            BinaryOp::Div => "/",
            BinaryOp::Rem => "%",
            BinaryOp::FloorDiv => "//",
            BinaryOp::Pow => "**",
            BinaryOp::MatMul => "@",
            BinaryOp::BitAnd => "&",
            BinaryOp::BitOr => "|",
            BinaryOp::BitXor => "^",
            BinaryOp::BitClear => "&^",
            BinaryOp::Shl => "<<",
            BinaryOp::Shr => ">>",
            BinaryOp::UnsignedShr => ">>>",
            BinaryOp::Eq => "==",
            BinaryOp::Ne => "!=",
            BinaryOp::Is => "===",
            BinaryOp::IsNot => "!==",
            BinaryOp::Lt => "<",
            BinaryOp::Le => "<=",
            BinaryOp::Gt => ">",
            BinaryOp::Ge => ">=",
            BinaryOp::In => "in",
            BinaryOp::NotIn => "not in",
            BinaryOp::InstanceOf => "instanceof",
            BinaryOp::And => "&&",
            BinaryOp::Or => "||",
            BinaryOp::Coalesce => "??",
        }
    }
}
