//! A function's code as a tree with macros expanded, `cfg` applied and names resolved.
//!
//! It lives only while its function is being lowered: inference annotates it, and lowering reads
//! both.

mod assembly;
mod expr;
mod format;
mod items;
mod literal;
mod macro_call;
mod path;
mod pattern;
mod prologue;
mod scope;

use std::ops::Index;

pub(super) use expr::is_comparison;
pub(super) use items::{generated_scopes, scopes_made_by};
use scope::BodyBuilder;

use super::items::{code, retain_code};
use super::syntax::{Entry, Hygiene, SyntaxKind as K, Tree};
use crate::base::intern::index_type;
use crate::base::{Db, Def, Pos, Symbol, limits, sym};
use crate::ir::{BinaryOp, BodyId, BodyKind, Gap, GapKind, Literal, Mutability, Ty, Tys, UnaryOp};

index_type!(ExprId);
index_type!(PatId);
index_type!(BindingId);
index_type!(
    /// A loop or a labelled block.
    LabelId
);

#[derive(Default)]
pub(super) struct Body {
    pub(super) exprs: Vec<ExprNode>,
    pub(super) pats: Vec<(Pat, Pos)>,
    pub(super) bindings: Vec<Binding>,
    pub(super) params: Vec<PatId>,
    /// `None` if the code could not be read at all.
    pub(super) root: Option<ExprId>,
    pub(super) gaps: Vec<Gap>,
    /// The scopes of the items that its macros produce.
    generated: Vec<Def>,
    /// The unknown calls that are known to give `()`.
    pub(super) unit_calls: Vec<ExprId>,
    /// The item of each `[item; length]`, with that length if it can be told.
    pub(super) repeats: Vec<(ExprId, Option<i128>)>,
}

pub(super) struct ExprNode {
    pub(super) expr: Expr,
    /// The token that best stands for it.
    pub(super) pos: Pos,
    /// It holds a call or an assignment, and so may change a place that was named before it.
    pub(super) may_write: bool,
    /// It holds a `return`, `?`, `break` or `continue`.
    pub(super) may_leave: bool,
}

pub(super) struct Binding {
    pub(super) name: Symbol,
    pub(super) pos: Pos,
    pub(super) is_mut: bool,
    pub(super) from_macro: bool,
    pub(super) visible_from: Pos,
    pub(super) visible_to: Pos,
}

pub(super) type Exprs = smallvec::SmallVec<[ExprId; 4]>;

pub(super) enum Expr {
    /// Code that cannot be seen, by its name, with the expressions that it is given.
    Unknown(Symbol, Exprs),
    /// Inline assembly, and whether it can only compute.
    Asm(Exprs, bool),
    /// `None` for the type of a number without a suffix.
    Literal(Literal, Option<Ty>),
    Local(BindingId),
    Path(ValuePath),
    Call(ExprId, Exprs),
    /// The receiver is the first of `args`.
    MethodCall {
        name: Symbol,
        generics: Tys,
        args: Exprs,
        scope: Def,
    },
    Field(ExprId, Symbol),
    Index(ExprId, ExprId),
    Deref(ExprId),
    Unary(UnaryOp, ExprId),
    /// `&&` and `||` too.
    Binary(BinaryOp, ExprId, ExprId),
    Assign(PatId, ExprId),
    CompoundAssign(BinaryOp, ExprId, ExprId),
    Ref {
        mutability: Mutability,
        is_raw: bool,
        place: ExprId,
    },
    Cast(ExprId, Ty),
    Try(ExprId),
    Await(ExprId),
    Tuple(Exprs),
    Array(Exprs),
    Struct {
        path: Constructor,
        fields: Vec<(Symbol, ExprId)>,
        base: Option<ExprId>,
    },
    Range {
        start: Option<ExprId>,
        end: Option<ExprId>,
        is_inclusive: bool,
    },
    If(ExprId, ExprId, Option<ExprId>),
    Let(PatId, ExprId),
    Match(ExprId, Vec<Arm>),
    /// `loop`, or with a condition, `while`.
    Loop(LabelId, Option<ExprId>, ExprId),
    For(LabelId, PatId, ExprId, ExprId),
    Block(Option<LabelId>, Vec<Stmt>, Option<ExprId>),
    Break(LabelId, Option<ExprId>),
    Continue(LabelId),
    Return(Option<ExprId>),
    Closure(Box<Closure>),
    /// `format_args!`: each argument, with the formatting traits that it is shown through.
    Format(Vec<(ExprId, smallvec::SmallVec<[Symbol; 2]>)>),
}

pub(super) enum Stmt {
    /// The user wrote a statement here.
    Begin(Pos),
    Let {
        pat: PatId,
        ty: Option<Ty>,
        value: Option<ExprId>,
        otherwise: Option<ExprId>,
    },
    Expr(ExprId),
    /// A variable that a macro was given and did not use.
    Mention(BindingId, Pos),
}

pub(super) struct Arm {
    pub(super) pat: PatId,
    pub(super) guard: Option<ExprId>,
    pub(super) body: ExprId,
}

pub(super) struct Closure {
    pub(super) id: BodyId,
    pub(super) kind: BodyKind,
    pub(super) params: Vec<(PatId, Option<Ty>)>,
    pub(super) result: Option<Ty>,
    pub(super) body: ExprId,
    pub(super) is_move: bool,
    pub(super) is_async: bool,
}

/// Types in paths have a hole for each argument that is left out.
#[derive(Clone, Copy)]
pub(super) enum ValuePath {
    /// A function, constant or static, with the arguments of its trait and its own.
    Item(Def, Tys),
    /// A variant, function or constant that belongs to a type, with the function's own type
    /// arguments.
    Member { ty: Ty, name: Symbol, generics: Tys, scope: Def },
    /// A tuple or unit struct.
    Struct(Ty),
    /// A name that a model leaves open, in this module.
    Open(Def, Symbol),
    /// It can only be read if nothing `unsafe` is near: any other use of it is a call.
    Unresolved { name: Symbol, in_unsafe: bool },
}

/// A struct, or an enum and one of its variants.
#[derive(Clone, Copy)]
pub(super) struct Constructor {
    pub(super) ty: Ty,
    pub(super) variant: Option<Symbol>,
}

pub(super) enum Pat {
    Wild,
    /// A pattern that cannot be seen, or a constant: it may fail, and binds what is inside it.
    Opaque(Vec<PatId>),
    Bind {
        binding: BindingId,
        by_ref: Option<Mutability>,
        inner: Option<PatId>,
    },
    /// The left side of an assignment, or one part of it.
    Target(ExprId),
    Literal(ExprId),
    /// Each end, if there is one, and whether the last is included.
    Range(Option<ExprId>, Option<ExprId>, bool),
    Ref(PatId),
    Or(Vec<PatId>),
    /// With the index at which `..` stands.
    Tuple(Vec<PatId>, Option<usize>),
    TupleStruct(Constructor, Vec<PatId>, Option<usize>),
    /// Also a unit struct or variant.
    Struct(Constructor, Vec<(Symbol, PatId)>),
    /// With the index of the pattern that takes the rest.
    Slice(Vec<PatId>, Option<usize>),
}

impl Body {
    pub(super) fn build(db: &dyn Db, owner: Def) -> Body {
        let Some(code) = code(db, owner) else { return Body::default() };
        let mut tokens = code.tokens.unpack();
        for (index, &(opening, _)) in (0..).zip(&code.blocks) {
            let brace = &mut tokens[opening as usize];
            brace.text = sym::block_with_items;
            brace.hygiene = Hygiene(index);
        }
        let start = Pos(tokens.first().map_or(0, |first| first.pos));
        let mut builder = BodyBuilder::new(db, owner, &code.blocks);
        builder.note_undecided(&tokens, start.0);
        match Tree::parse(tokens, Entry::MacroItems) {
            Some(tree) => builder.item(&tree),
            None => builder.gap(start, GapKind::Limit, &nesting_message()),
        }
        if !builder.body.generated.is_empty() {
            retain_code(db, owner);
        }
        builder.body
    }
}

pub(super) fn nesting_message() -> String {
    format!(
        "the code nests more than {} levels deep and was not analysed; split it up",
        limits::NESTING
    )
}

impl Index<ExprId> for Body {
    type Output = ExprNode;

    fn index(&self, id: ExprId) -> &ExprNode {
        &self.exprs[id.index()]
    }
}

impl Index<PatId> for Body {
    type Output = Pat;

    fn index(&self, id: PatId) -> &Pat {
        &self.pats[id.index()].0
    }
}
