//! Kotlin's statements, functions and local classes.

use super::expressions::{arguments, expression, last, test};
use super::kind::{HasKind, Kind};
use super::{after, annotation, is_type};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, Store};
use crate::lang::tree::{Class, Field, Node, Type};
use crate::lang::typed::*;

pub(super) fn function<'t>(node: Node<'t>) -> Function<'t> {
    if node.is(Kind::LambdaLiteral) {
        return lambda(node);
    }
    let mut parameters: Vec<(Pattern<'t>, Option<Code<'t>>)> = Vec::new();
    let mut is_array = false;
    for part in node.child(Kind::FunctionValueParameters).children() {
        match (part.kind(), parameters.last_mut()) {
            (Kind::ParameterModifiers, _) => is_array = part.words().any(|word| word == "vararg"),
            (Kind::Parameter, _) => {
                let ty = if std::mem::take(&mut is_array) {
                    Some(Type::named("Array"))
                } else {
                    annotation(part)
                };
                parameters.push((Pattern::bind(part.first(), ty, Binding::Immutable), None));
            }
            (_, Some((_, default))) => *default = Some(expression(part)),
            (_, None) => {}
        }
    }
    if node.is(Kind::Setter) {
        parameters.push((Pattern::variable(node.child(Kind::Identifier), None), None));
    }
    let body = node.child(Kind::FunctionBody).present().unwrap_or(node);
    let gives_value = body.has_token("=");
    let delegation =
        node.child(Kind::ConstructorDelegationCall).child(Kind::ValueArguments).present();
    let delegation = delegation.map(|it| Form::Foreign("constructor", arguments(it)).at(it.pos()));
    let body = statement(if gives_value { last(body) } else { body.child(Kind::Block) });
    let body = Code::sequence(delegation.into_iter().chain([body]).collect(), node.pos());
    Function { node, parameters, body, gives_value }
}

fn lambda(node: Node<'_>) -> Function<'_> {
    let list = node.child(Kind::LambdaParameters);
    let mut parameters: Vec<_> =
        list.children().map(|it| (variables(it, Binding::Immutable), None)).collect();
    if !node.has_token("->") {
        let it = Name { text: "it", pos: node.pos() };
        let is_used = node.words().any(|word| word.starts_with("it"));
        parameters.extend(is_used.then_some((Pattern::Bind(it, None, Binding::Immutable), None)));
    }
    let statements = node.statements().filter(|&it| it != list).map(statement);
    Function {
        node,
        parameters,
        body: Code::sequence(statements.collect(), node.pos()),
        gives_value: true,
    }
}

/// One variable, or several in brackets.
fn variables(node: Node<'_>, binding: Binding) -> Pattern<'_> {
    match node.kind() {
        Kind::MultiVariableDeclaration => {
            Pattern::Parts(node.children().map(|it| variables(it, binding)).collect())
        }
        _ => Pattern::bind(node.child(Kind::Identifier), annotation(node), binding),
    }
}

fn declared(node: Node<'_>) -> Node<'_> {
    let is_declared = |it: &Node<'_>| {
        matches!(it.kind(), Kind::VariableDeclaration | Kind::MultiVariableDeclaration)
    };
    node.children().find(is_declared).unwrap_or(node.absent())
}

fn statement(node: Node<'_>) -> Code<'_> {
    grow_stack(|| match node.kind() {
        Kind::Absent | Kind::TypeAlias => Code::nothing(node),
        Kind::Block => Code::block(node.statements().map(statement).collect(), node),
        _ => expression(node).stated(node),
    })
}

/// The statement after the token `word`, which may be left out.
fn body_after<'t>(node: Node<'t>, word: &str) -> Code<'t> {
    statement(after(node, word).unwrap_or(node.absent()))
}

/// The constructs that hold statements. Most of them are expressions too.
pub(super) fn compound<'t>(node: Node<'t>) -> Form<'t> {
    let condition = || expression(node.field(Field::Condition));
    let looping = match node.kind() {
        Kind::PropertyDeclaration => return declaration(node),
        Kind::LambdaLiteral | Kind::AnonymousFunction => return Form::Function(function(node)),
        Kind::FunctionDeclaration => {
            let name = Name::of(node.field(Field::Name));
            return Form::LocalFunction { name, function: function(node), is_hoisted: false };
        }
        _ if node.is_a(Class::Type) => {
            let class = class(node);
            return if node.is(Kind::ObjectLiteral) {
                Form::New(Type::named("object"), class)
            } else {
                Form::Block(class, None)
            };
        }
        Kind::IfExpression => {
            return Form::If(If {
                condition: condition(),
                then: body_after(node, ")"),
                otherwise: body_after(node, "else"),
                scope_end: None,
            });
        }
        Kind::WhenExpression => return when(node),
        Kind::TryExpression => {
            return Form::Try(Try {
                body: statement(node.child(Kind::Block)),
                catches: node.children().filter(|it| it.is(Kind::CatchBlock)).map(catch).collect(),
                finally: node.child(Kind::FinallyBlock).present().map(|it| statement(it.first())),
            });
        }
        Kind::ForStatement => Form::Each(Each {
            item: variables(declared(node), Binding::Immutable),
            source: expression(after(node, "in").unwrap_or(node.absent())),
            body: body_after(node, ")"),
            end: node.last_pos(),
        }),
        Kind::WhileStatement | Kind::DoWhileStatement => {
            let tests_first = node.is(Kind::WhileStatement);
            let body = match after(node, if tests_first { ")" } else { "do" }) {
                // The condition of a `do` sees the variables of its block.
                Some(block) if block.is_block() => {
                    Code::sequence(block.statements().map(statement).collect(), block.pos())
                }
                body => statement(body.unwrap_or(node.absent())),
            };
            let condition = Some(condition());
            Form::Loop(Loop {
                condition,
                tests_first,
                body,
                steps: Vec::new(),
                end: node.last_pos(),
            })
        }
        _ => return Form::Unsupported(node),
    };
    match node.child(Kind::Label).present() {
        Some(label) => Form::Labelled(label.text().trim_end_matches('@'), looping.at(node.pos())),
        None => looping,
    }
}

fn declaration(node: Node<'_>) -> Form<'_> {
    // A local has no accessors, so the statement after it has been misread as one.
    if node.children().any(|it| matches!(it.kind(), Kind::Getter | Kind::Setter)) {
        return Form::Unsupported(node);
    }
    if let Some(delegate) = node.child(Kind::PropertyDelegate).present() {
        // Its value is whatever the delegate gives each time.
        let value = Code::unknown(vec![expression(last(delegate))], delegate.pos());
        return Form::Declare(variables(declared(node), Binding::Shared), Some(value), Store::Bind);
    }
    let binding = if node.has_token("var") { Binding::Mutable } else { Binding::Immutable };
    Form::Declare(
        variables(declared(node), binding),
        after(node, "=").map(expression),
        Store::Declare,
    )
}

fn catch(clause: Node<'_>) -> Catch<'_> {
    Catch {
        classes: clause.children().filter(|&it| is_type(it)).map(Name::of).collect(),
        pattern: Pattern::bind(clause.child(Kind::Identifier), None, Binding::Immutable),
        body: statement(clause.child(Kind::Block)),
        end: clause.last_pos(),
    }
}

fn when<'t>(node: Node<'t>) -> Form<'t> {
    let head = node.child(Kind::WhenSubject);
    let condition = |it: Node<'t>| match it.kind() {
        Kind::RangeTest | Kind::TypeTest => test(it),
        // An `else` with a guard.
        Kind::Identifier if it.text() == "else" => Pattern::Any,
        _ if head.is(Kind::Absent) => Pattern::Holds(expression(it)),
        _ => Pattern::Compare(BinaryOp::Eq, expression(it)),
    };
    let arm = |entry: Node<'t>| {
        let guard = after(entry, "if");
        let conditions = entry.fields(Field::Condition).filter(|&it| Some(it) != guard);
        let pattern =
            Pattern::Either(conditions.map(condition).collect()).guarded(guard.map(expression));
        Arm {
            pattern: (!entry.has_token("else")).then_some(pattern),
            label: "",
            body: body_after(entry, "->"),
            falls_through: false,
            end: entry.last_pos(),
        }
    };
    let variable = declared(head).child(Kind::Identifier).present();
    let subject = match (variable, head.present()) {
        (Some(name), _) => Code::name(name),
        (None, Some(head)) => expression(last(head)),
        (None, None) => Code::nothing(node),
    };
    let switch = Switch {
        subject,
        arms: node.children().filter(|it| it.is(Kind::WhenEntry)).map(arm).collect(),
        is_exhaustive: false,
        is_breakable: false,
        is_expression: false,
        end: node.last_pos(),
    };
    let parts = variable.map(|_| declaration(head)).into_iter().chain([Form::Switch(switch)]);
    Form::Block(parts.map(|part| part.at(node.pos())).collect(), Some(node.last_pos()))
}

/// What a local class or an object passes to its supertypes, and then the class itself.
fn class<'t>(node: Node<'t>) -> Vec<Code<'t>> {
    let mut members = Vec::new();
    let is_container = |it: Node<'t>| {
        use Kind::*;
        matches!(
            it.kind(),
            ClassBody | EnumClassBody | PrimaryConstructor | ClassParameters | PropertyDeclaration
        ) || matches!(it.kind(), DelegationSpecifiers | DelegationSpecifier | ConstructorInvocation)
    };
    let mut passed = Vec::new();
    for member in node.walk(is_container) {
        let initialiser = match member.kind() {
            Kind::PropertyDeclaration | Kind::ClassParameter => after(member, "="),
            Kind::PropertyDelegate | Kind::ExplicitDelegation => Some(last(member)),
            _ => None,
        };
        match member.kind() {
            Kind::ValueArguments => passed.extend(arguments(member)),
            _ if member.is_a(Class::Type) && !member.is(Kind::ObjectLiteral) => {
                members.extend(grow_stack(|| class(member)));
            }
            _ if member.is_function()
                && !matches!(member.kind(), Kind::LambdaLiteral | Kind::AnonymousFunction) =>
            {
                members.push(Form::Function(function(member)).at(member.pos()));
            }
            _ => members.extend(initialiser.map(|it| Code::thunk(expression(it), it))),
        }
    }
    // In an initialiser such as `val size = size`, the name is still the local's. Taking it for that
    // everywhere only adds a capture.
    passed.push(Form::Class(Vec::new(), members).at(node.last_pos()));
    passed
}
