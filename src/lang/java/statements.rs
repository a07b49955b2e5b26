//! Java's statements, functions and local classes.

use super::declared_type;
use super::expressions::{expression, expressions, pattern};
use super::kind::{HasKind, Kind};
use crate::base::grow_stack;
use crate::ir::Store;
use crate::lang::tree::{Class, Field, Jump, Node, Type};
use crate::lang::typed::*;

pub(super) fn function(node: Node<'_>) -> Function<'_> {
    let list = node.field(Field::Parameters);
    let all = Some(list).filter(|it| it.is_name()).into_iter().chain(list.children());
    let parameters =
        all.filter(|it| !it.is(Kind::ReceiverParameter)).map(|it| (parameter(it), None));
    let body = node.field(Field::Body).present().unwrap_or(node.child(Kind::Block));
    let gives_value = !body.is_block();
    Function {
        node,
        parameters: parameters.collect(),
        body: if gives_value { expression(body).stated(body) } else { statement(body) },
        gives_value,
    }
}

fn parameter(node: Node<'_>) -> Pattern<'_> {
    match node.kind() {
        Kind::Identifier => Pattern::variable(node, None),
        Kind::SpreadParameter => {
            let name = node.child(Kind::VariableDeclarator).field(Field::Name);
            Pattern::variable(name, Some(Type::named("Object[]").nullable()))
        }
        _ => Pattern::variable(node.field(Field::Name), declared_type(node, node)),
    }
}

/// The body of a local or an anonymous class.
pub(super) fn class(body: Node<'_>) -> Code<'_> {
    let mut fields = Vec::new();
    let mut members = Vec::new();
    for member in body.walk(|node| node.is(Kind::EnumBodyDeclarations)) {
        match member.kind() {
            Kind::FieldDeclaration => {
                for variable in member.fields(Field::Declarator) {
                    fields.push(Name::of(variable.field(Field::Name)));
                    let value = variable.field(Field::Value).present();
                    members.extend(value.map(|value| Code::thunk(expression(value), value)));
                }
            }
            Kind::Block => members.push(Code::thunk(statement(member), member)),
            _ if member.field(Field::Body).is_a(Class::Type) => {
                members.push(grow_stack(|| class(member.field(Field::Body))));
            }
            _ if member.is_function() && member.last_word() == "}" => {
                members.push(Form::Function(function(member)).at(member.pos()));
            }
            _ => {}
        }
    }
    Form::Class(fields, members).at(body.last_pos())
}

fn statement(node: Node<'_>) -> Code<'_> {
    grow_stack(|| match node.kind() {
        Kind::Absent | Kind::Token => Code::nothing(node),
        _ if node.is_block() => Code::block(node.statements().map(statement).collect(), node),
        _ => translate(node).stated(node),
    })
}

fn translate(node: Node<'_>) -> Code<'_> {
    let part = |field| expression(node.field(field));
    let body = || statement(node.field(Field::Body));
    let label = || node.first().present().map(Node::text);
    let form = match node.kind() {
        Kind::ExpressionStatement => return expression(node.first()),
        Kind::LocalVariableDeclaration => {
            let variables =
                node.fields(Field::Declarator).map(|it| declare(node, it, Store::Declare));
            Form::Block(variables.collect(), None)
        }
        Kind::ExplicitConstructorInvocation => {
            let outer = node.field(Field::Object).present().map(expression);
            let arguments = outer.into_iter().chain(expressions(node.field(Field::Arguments)));
            Form::New(Type::named(node.field(Field::Constructor).text()), arguments.collect())
        }
        Kind::IfStatement => {
            let then = node.field(Field::Consequence);
            let condition = node.field(Field::Condition);
            // What `!(x instanceof T t)` binds is in scope after the `if`, and not in it.
            let mut words = condition.words().skip_while(|word| *word != "!");
            let binds_when_false = words.any(|word| word == "instanceof");
            Form::If(If {
                condition: expression(condition),
                then: statement(then),
                otherwise: statement(node.field(Field::Alternative)),
                scope_end: (!binds_when_false).then(|| then.last_pos()),
            })
        }
        Kind::WhileStatement | Kind::DoStatement | Kind::ForStatement => {
            let start = |part| match HasKind::kind(part) {
                Kind::LocalVariableDeclaration => translate(part),
                _ => expression(part),
            };
            let mut parts: Vec<_> = node.fields(Field::Init).map(start).collect();
            let looping = Loop {
                condition: node.field(Field::Condition).present().map(expression),
                tests_first: !node.is(Kind::DoStatement),
                body: body(),
                steps: node.fields(Field::Update).map(expression).collect(),
                end: node.last_pos(),
            };
            parts.push(Form::Loop(looping).at(node.pos()));
            return Code::block(parts, node);
        }
        Kind::EnhancedForStatement => Form::Each(Each {
            item: parameter(node),
            source: part(Field::Value).wrapped(Form::Unwrap),
            body: body(),
            end: node.last_pos(),
        }),
        Kind::SwitchExpression => return switch(node, false),
        Kind::TryStatement | Kind::TryWithResourcesStatement => Form::Try(attempt(node)),
        Kind::SynchronizedStatement => {
            let monitor = expression(node.first()).wrapped(Form::Unwrap);
            Form::Block(vec![Form::Foreign("lock", vec![monitor]).at(node.pos()), body()], None)
        }
        Kind::AssertStatement => {
            let message = node.children().skip(1).map(expression).collect();
            let fails = Form::Throw(message).at(node.pos());
            return Code::conditional(expression(node.first()), Code::nothing(node), fails);
        }
        Kind::LabeledStatement => {
            let inner = node.children().nth(1).unwrap_or(node.absent());
            Form::Labelled(node.first().text(), statement(inner))
        }
        Kind::BreakStatement => Form::Jump(Jump::Break, label()),
        Kind::ContinueStatement => Form::Jump(Jump::Continue, label()),
        Kind::YieldStatement => Form::Yield(expression(node.first())),
        Kind::ReturnStatement => Form::Return(node.first().present().map(expression)),
        Kind::ThrowStatement => Form::Throw(expressions(node)),
        _ if node.field(Field::Body).is_a(Class::Type) => return class(node.field(Field::Body)),
        _ => Form::Unsupported(node),
    };
    form.at(node.pos())
}

fn declare<'t>(declaration: Node<'t>, variable: Node<'t>, store: Store) -> Code<'t> {
    let name = Pattern::variable(variable.field(Field::Name), declared_type(declaration, variable));
    let value = variable.field(Field::Value).present().map(expression);
    Form::Declare(name, value, store).at(variable.pos())
}

fn attempt<'t>(node: Node<'t>) -> Try<'t> {
    let resources = node.field(Field::Resources).children();
    let opened = resources.clone().map(|resource| match resource.field(Field::Name).present() {
        Some(_) => declare(resource, resource, Store::Bind),
        None => expression(resource.first()),
    });
    let block = node.field(Field::Body);
    let mut parts: Vec<_> = opened.chain([statement(block)]).collect();
    parts
        .extend(resources.take(1).map(|_| Form::Foreign("close", Vec::new()).at(block.last_pos())));
    let catch = |clause: Node<'t>| {
        let parameter = clause.first();
        Catch {
            classes: parameter.child(Kind::CatchType).children().map(Name::of).collect(),
            pattern: Pattern::variable(parameter.field(Field::Name), None),
            body: statement(clause.field(Field::Body)),
            end: clause.last_pos(),
        }
    };
    Try {
        body: Code::block(parts, block),
        catches: node.children().filter(|it| it.is(Kind::CatchClause)).map(catch).collect(),
        finally: node.child(Kind::FinallyClause).present().map(|it| statement(it.first())),
    }
}

pub(super) fn switch<'t>(node: Node<'t>, is_expression: bool) -> Code<'t> {
    let arm = |group: Node<'t>| {
        let labels = group.children().filter(|it| it.is(Kind::SwitchLabel));
        let is_default = labels.clone().any(|it| it.words().any(|word| word == "default"));
        let label = |label: Node<'t>| {
            let patterns = label.children().filter(|it| !it.is(Kind::Guard)).map(pattern);
            let guard = label.child(Kind::Guard).present().map(|it| expression(it.first()));
            Pattern::Either(patterns.collect()).guarded(guard)
        };
        let statements = group.statements().filter(|it| !it.is(Kind::SwitchLabel));
        Arm {
            pattern: (!is_default).then(|| Pattern::Either(labels.map(label).collect())),
            label: "",
            body: Code::sequence(statements.map(statement).collect(), group.pos()),
            falls_through: !group.is(Kind::SwitchRule),
            end: group.last_pos(),
        }
    };
    let groups = node.field(Field::Body).children();
    let has_patterns = groups.clone().any(|it| it.first().child(Kind::Pattern).present().is_some());
    let switch = Switch {
        subject: expression(node.field(Field::Condition)),
        arms: groups.map(arm).collect(),
        is_exhaustive: is_expression || has_patterns,
        is_breakable: !is_expression,
        is_expression,
        end: node.last_pos(),
    };
    Form::Switch(switch).at(node.pos())
}
