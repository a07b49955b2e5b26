//! The tree that each typed language is translated to. Statements are expressions in it.

use crate::base::Pos;
use crate::ir::{BinaryOp, Literal, Store, UnaryOp};
use crate::lang::tree::{Jump, Node, Type, holds};

pub(crate) struct Code<'t> {
    /// The token that best stands for it.
    pub(crate) pos: Pos,
    pub(crate) form: Box<Form<'t>>,
    /// Which of [`holds::CALL`] and [`holds::ASSIGNMENT`] may happen when it is evaluated.
    pub(super) effects: u8,
}

#[derive(Clone, Copy)]
pub(crate) struct Name<'t> {
    pub(crate) text: &'t str,
    pub(crate) pos: Pos,
}

pub(crate) enum Form<'t> {
    Nothing,
    /// Leaves a gap in the graph, unless it is a syntax error that has left one already.
    Unsupported(Node<'t>),
    Literal(Literal, Type),
    /// Also `this`.
    Name(Name<'t>),
    Member(Code<'t>, Name<'t>),
    Index(Code<'t>, Vec<Code<'t>>),
    Call(Code<'t>, Vec<Code<'t>>),
    /// A constructor's call.
    New(Type, Vec<Code<'t>>),
    /// An array, a tuple or an interpolated string that holds its parts.
    Build(Type, Vec<Code<'t>>),
    /// Some value computed from the parts.
    Unknown(Type, Vec<Code<'t>>),
    /// A point at which code runs that the source does not name, such as `await`.
    Foreign(&'static str, Vec<Code<'t>>),
    /// Reads the variables named in the node, and evaluates nothing.
    Mention(Node<'t>),
    /// Valid code that the grammar gives only as text. It may read and change what it names.
    Unparsed(Node<'t>),
    Unary(UnaryOp, Code<'t>),
    /// Short circuits too.
    Binary(BinaryOp, Code<'t>, Code<'t>),
    /// Wraps, in a language whose arithmetic traps.
    Wrapping(BinaryOp, Code<'t>, Code<'t>),
    /// Says whether the arithmetic inside raises on overflow.
    Checked(bool, Code<'t>),
    Convert(Conversion, Type, Code<'t>),
    /// Fails on null.
    Unwrap(Code<'t>),
    /// Is null as soon as an [`Form::Optional`] in it is.
    Chain(Code<'t>),
    Optional(Code<'t>),
    Range(Range<'t>),
    Matches(Code<'t>, Pattern<'t>),

    /// Without a value, it only brings the variables into scope.
    Declare(Pattern<'t>, Option<Code<'t>>, Store),
    Assign(Code<'t>, Code<'t>),
    Compound(BinaryOp, Code<'t>, Code<'t>),
    /// `++` or `--`.
    Step {
        op: BinaryOp,
        target: Code<'t>,
        gives_old: bool,
    },
    /// An argument that the call writes. An `out` one is not read.
    ByReference {
        target: Code<'t>,
        is_read: bool,
    },
    /// A pointer or a reference that may be kept.
    Address(Code<'t>),

    /// A statement of the source starts here.
    Statement(Node<'t>, Code<'t>),
    /// Has the value of its last part. With the position of its end, it is a scope.
    Block(Vec<Code<'t>>, Option<Pos>),
    If(If<'t>),
    /// Goes on if the condition holds. What it binds is not visible in the code for the other case.
    Guard(Code<'t>, Code<'t>),
    /// The arms of an `#if`, one of which is compiled.
    Alternatives(Vec<Code<'t>>),
    Loop(Loop<'t>),
    Each(Each<'t>),
    Switch(Switch<'t>),
    Try(Try<'t>),
    /// A statement that a `break` or a `continue` may name.
    Labelled(&'t str, Code<'t>),
    /// Where a `goto` leads. It stands directly in a block.
    Label(&'t str),
    Goto(Destination<'t>),
    Jump(Jump, Option<&'t str>),
    /// Gives the nearest [`Switch::is_expression`] its value.
    Yield(Code<'t>),
    Return(Option<Code<'t>>),
    Throw(Vec<Code<'t>>),

    Function(Function<'t>),
    /// Stands directly in a block, and can be called in all of it if it is hoisted.
    LocalFunction {
        name: Name<'t>,
        function: Function<'t>,
        is_hoisted: bool,
    },
    /// A local or anonymous class: its fields, and its code as functions.
    Class(Vec<Name<'t>>, Vec<Code<'t>>),
}

/// How the source asks for a value of another type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conversion {
    Cast,
    /// `x.toInt()`, which is a call unless `x` is a number.
    Method,
    /// `Int(x)`, which is a call that may give null unless `x` is a number.
    Initialiser,
}

pub(crate) struct Range<'t> {
    pub(crate) start: Code<'t>,
    pub(crate) end: Code<'t>,
    pub(crate) includes_end: bool,
    pub(crate) step: i128,
}

pub(crate) struct If<'t> {
    pub(crate) condition: Code<'t>,
    pub(crate) then: Code<'t>,
    pub(crate) otherwise: Code<'t>,
    /// Where the scope of what the condition binds ends, unless that is the enclosing block's.
    pub(crate) scope_end: Option<Pos>,
}

pub(crate) struct Loop<'t> {
    pub(crate) condition: Option<Code<'t>>,
    pub(crate) tests_first: bool,
    pub(crate) body: Code<'t>,
    pub(crate) steps: Vec<Code<'t>>,
    pub(crate) end: Pos,
}

pub(crate) struct Each<'t> {
    /// An item that does not match it is skipped.
    pub(crate) item: Pattern<'t>,
    pub(crate) source: Code<'t>,
    pub(crate) body: Code<'t>,
    pub(crate) end: Pos,
}

pub(crate) struct Switch<'t> {
    pub(crate) subject: Code<'t>,
    pub(crate) arms: Vec<Arm<'t>>,
    /// Some arm always matches, or else it raises.
    pub(crate) is_exhaustive: bool,
    /// A plain `break` leaves it.
    pub(crate) is_breakable: bool,
    pub(crate) is_expression: bool,
    pub(crate) end: Pos,
}

pub(crate) struct Arm<'t> {
    /// `None` for the default, which is taken last wherever it stands.
    pub(crate) pattern: Option<Pattern<'t>>,
    /// What a `goto case` calls it.
    pub(crate) label: &'t str,
    pub(crate) body: Code<'t>,
    /// The next arm runs after it, and sees its variables.
    pub(crate) falls_through: bool,
    pub(crate) end: Pos,
}

pub(crate) struct Try<'t> {
    pub(crate) body: Code<'t>,
    pub(crate) catches: Vec<Catch<'t>>,
    pub(crate) finally: Option<Code<'t>>,
}

pub(crate) struct Catch<'t> {
    /// Empty if it catches everything that matches the pattern.
    pub(crate) classes: Vec<Name<'t>>,
    pub(crate) pattern: Pattern<'t>,
    pub(crate) body: Code<'t>,
    pub(crate) end: Pos,
}

#[derive(Clone, Copy)]
pub(crate) enum Destination<'t> {
    Label(&'t str),
    /// Of the nearest switch.
    Arm(&'t str),
    NextArm,
}

pub(crate) struct Function<'t> {
    pub(crate) node: Node<'t>,
    /// Each with its default.
    pub(crate) parameters: Vec<(Pattern<'t>, Option<Code<'t>>)>,
    pub(crate) body: Code<'t>,
    /// The body's value is the result.
    pub(crate) gives_value: bool,
}

pub(crate) enum Pattern<'t> {
    Any,
    /// Without a type, the variable has that of its value.
    Bind(Name<'t>, Option<Type>, Binding),
    /// An existing variable or member, on the left of an assignment.
    Target(Code<'t>),
    /// Compares the subject, on the left, with a value.
    Compare(BinaryOp, Code<'t>),
    /// In a range or a collection.
    Within(Code<'t>),
    NotNull,
    /// A test of the subject that the graph does not describe, with what else it reads.
    Opaque(Vec<Code<'t>>),
    /// A condition that need not be about the subject.
    Holds(Code<'t>),
    /// Takes the subject apart.
    Parts(Vec<Pattern<'t>>),
    Not(Box<Pattern<'t>>),
    All(Vec<Pattern<'t>>),
    Either(Vec<Pattern<'t>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binding {
    Immutable,
    Mutable,
    /// Stands for storage elsewhere: a `ref` or `inout` parameter, a delegated property.
    Shared,
}

impl<'t> Name<'t> {
    pub(crate) fn of(node: Node<'t>) -> Name<'t> {
        Name { text: node.text().trim_start_matches('@').trim_matches('`'), pos: node.pos() }
    }
}

impl<'t> Form<'t> {
    pub(crate) fn at(self, pos: Pos) -> Code<'t> {
        let all = |parts: &[Code<'_>]| parts.iter().fold(0, |effects, part| effects | part.effects);
        let effects = match &self {
            Form::Nothing | Form::Literal(..) | Form::Name(_) | Form::Function(_) => 0,
            Form::Member(part, _)
            | Form::Unary(_, part)
            | Form::Convert(Conversion::Cast, _, part)
            | Form::Unwrap(part)
            | Form::Chain(part)
            | Form::Optional(part) => part.effects,
            Form::Binary(_, left, right) => left.effects | right.effects,
            Form::Index(object, indices) => object.effects | all(indices),
            Form::Build(_, parts) | Form::Unknown(_, parts) => all(parts),
            Form::Call(callee, arguments) => holds::CALL | callee.effects | all(arguments),
            Form::New(_, arguments) => holds::CALL | all(arguments),
            _ => holds::CALL | holds::ASSIGNMENT,
        };
        Code { pos, form: Box::new(self), effects }
    }
}

impl<'t> Code<'t> {
    pub(crate) fn nothing(node: Node<'t>) -> Code<'t> {
        Form::Nothing.at(node.pos())
    }

    pub(crate) fn name(node: Node<'t>) -> Code<'t> {
        Form::Name(Name::of(node)).at(node.pos())
    }

    pub(crate) fn unknown(parts: Vec<Code<'t>>, pos: Pos) -> Code<'t> {
        Form::Unknown(Type::UNKNOWN, parts).at(pos)
    }

    /// The parts, in a scope that ends with `node`.
    pub(crate) fn block(parts: Vec<Code<'t>>, node: Node<'t>) -> Code<'t> {
        Form::Block(parts, Some(node.last_pos())).at(node.pos())
    }

    /// The parts, in the scope around them.
    pub(crate) fn sequence(parts: Vec<Code<'t>>, pos: Pos) -> Code<'t> {
        Form::Block(parts, None).at(pos)
    }

    pub(crate) fn conditional(
        condition: Code<'t>,
        then: Code<'t>,
        otherwise: Code<'t>,
    ) -> Code<'t> {
        let pos = condition.pos;
        Form::If(If { condition, then, otherwise, scope_end: None }).at(pos)
    }

    /// A function without parameters that runs `body`, which `node` is.
    pub(crate) fn thunk(body: Code<'t>, node: Node<'t>) -> Code<'t> {
        let function = Function { node, parameters: Vec::new(), body, gives_value: true };
        Form::Function(function).at(node.pos())
    }

    /// It, as the statement that `node` is.
    pub(crate) fn stated(self, node: Node<'t>) -> Code<'t> {
        Form::Statement(node, self).at(node.pos())
    }

    pub(crate) fn member(self, name: Node<'t>) -> Code<'t> {
        Form::Member(self, Name::of(name)).at(name.pos())
    }

    pub(crate) fn call(self, arguments: Vec<Code<'t>>) -> Code<'t> {
        let pos = self.pos;
        Form::Call(self, arguments).at(pos)
    }

    /// It, inside the form that `form` makes, at the same position.
    pub(crate) fn wrapped(self, form: impl FnOnce(Code<'t>) -> Form<'t>) -> Code<'t> {
        let pos = self.pos;
        form(self).at(pos)
    }

    /// `++` or `--`, which `operator` is.
    pub(crate) fn stepped(self, operator: Node<'t>, gives_old: bool) -> Code<'t> {
        let op = if operator.text() == "++" { BinaryOp::Add } else { BinaryOp::Sub };
        Form::Step { op, target: self, gives_old }.at(operator.pos())
    }

    /// `self = value`, or a compound assignment, as `operator` says.
    pub(crate) fn assigned(self, operator: Node<'t>, value: Code<'t>) -> Code<'t> {
        match operator.text().strip_suffix('=').and_then(crate::lang::tree::binary_operator) {
            Some(op) => Form::Compound(op, self, value).at(operator.pos()),
            None => Form::Assign(self, value).at(operator.pos()),
        }
    }
}

impl<'t> Pattern<'t> {
    /// A mutable variable, or nothing for `_`.
    pub(crate) fn variable(name: Node<'t>, ty: Option<Type>) -> Pattern<'t> {
        Pattern::bind(name, ty, Binding::Mutable)
    }

    pub(crate) fn bind(name: Node<'t>, ty: Option<Type>, binding: Binding) -> Pattern<'t> {
        match name.text() {
            "" | "_" => Pattern::Any,
            _ => Pattern::Bind(Name::of(name), ty, binding),
        }
    }

    /// Matches an instance of some class, and then `inner`.
    pub(crate) fn instance(inner: Pattern<'t>) -> Pattern<'t> {
        Pattern::All(vec![Pattern::NotNull, Pattern::Opaque(Vec::new()), inner])
    }

    pub(crate) fn guarded(self, guard: Option<Code<'t>>) -> Pattern<'t> {
        match guard {
            Some(guard) => Pattern::All(vec![self, Pattern::Holds(guard)]),
            None => self,
        }
    }

    pub(crate) fn negated(self) -> Pattern<'t> {
        Pattern::Not(Box::new(self))
    }
}
