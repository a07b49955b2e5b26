//! The statements and functions of C#.

use super::expressions::{expression, expressions, last_part, parts};
use super::kind::{HasKind, Kind};
use super::{body_of, patterns, type_of};
use crate::base::grow_stack;
use crate::ir::Store;
use crate::lang::tree::{Class, Field, Jump, Node, holds};
use crate::lang::typed::*;

pub(super) fn function<'t>(node: Node<'t>) -> Function<'t> {
    let list = node.field(Field::Parameters);
    let parameter = |it: Node<'t>| match it.kind() {
        Kind::Parameter => {
            let is_shared = it.words().any(|word| matches!(word, "ref" | "out" | "in"));
            let binding = if is_shared { Binding::Shared } else { Binding::Mutable };
            Some(Pattern::bind(it.field(Field::Name), type_of(it.field(Field::Type)), binding))
        }
        // The grammar gives the parts of a `params` one by one.
        _ => (it.is(Kind::ImplicitParameter) || it.role() == Field::Name)
            .then(|| Pattern::variable(it, None)),
    };
    let mut parameters: Vec<_> =
        std::iter::once(list).chain(list.children()).filter_map(parameter).collect();
    let name = node.field(Field::Name);
    if node.is(Kind::AccessorDeclaration) && name.text() != "get" {
        parameters.push(Pattern::Bind(
            Name { text: "value", pos: name.pos() },
            None,
            Binding::Mutable,
        ));
    }
    let body = body_of(node);
    let gives_value = !body.is_block();
    let chained = node.child(Kind::ConstructorInitializer).child(Kind::ArgumentList).present();
    let mut parts: Vec<_> = chained
        .map(|it| Form::Foreign("constructor", expressions(it)).at(it.pos()))
        .into_iter()
        .collect();
    parts.extend(unseen_branches(node));
    parts.push(if gives_value { expression(body).stated(body) } else { statement(body) });
    Function {
        node,
        parameters: parameters.into_iter().map(|it| (it, None)).collect(),
        body: Code::sequence(parts, body.pos()),
        gives_value,
    }
}

/// The grammar leaves an `#else` unparsed, so it is only known what it names. These are the ones in
/// `node`, but not in its blocks.
fn unseen_branches<'t>(node: Node<'t>) -> impl Iterator<Item = Code<'t>> {
    let enter = |it: Node<'t>| it.holds(holds::DIRECTIVE) && !it.is_block();
    let branches = node.walk(enter).filter(|it| it.is(Kind::PreprocElse));
    branches.map(|branch| Form::Mention(branch).at(branch.pos()))
}

/// A row of statements, with the `#if`s among them.
pub(super) fn statements<'t>(nodes: impl Iterator<Item = Node<'t>>) -> Vec<Code<'t>> {
    let mut rows = Rows::default();
    for node in nodes {
        match node.kind() {
            Kind::PreprocIf => rows.open(),
            Kind::PreprocElse => {
                rows.next_arm(true);
                rows.push(Form::Unparsed(node).at(node.pos()));
            }
            Kind::PreprocEndif => rows.close(node.pos()),
            Kind::Token => {}
            _ if node.is_a(Class::Directive) => {}
            _ => {
                let mut inner = node;
                while inner.is(Kind::LabeledStatement) {
                    rows.push(Form::Label(inner.first().text()).at(inner.pos()));
                    inner = last_part(inner);
                }
                rows.push(statement(inner));
            }
        }
    }
    rows.finish()
}

fn statement(node: Node<'_>) -> Code<'_> {
    grow_stack(|| match node.kind() {
        Kind::Absent | Kind::EmptyStatement => Code::nothing(node),
        Kind::Block => Code::block(statements(node.all_children()), node),
        Kind::LocalFunctionStatement if body_of(node).is(Kind::Absent) => Code::nothing(node),
        Kind::LocalFunctionStatement => {
            let name = Name::of(node.field(Field::Name));
            Form::LocalFunction { name, function: function(node), is_hoisted: true }.at(name.pos)
        }
        _ if node.holds(holds::DIRECTIVE) => {
            let parts = unseen_branches(node).chain([translate(node)]);
            Code::sequence(parts.collect(), node.pos()).stated(node)
        }
        _ => translate(node).stated(node),
    })
}

fn translate<'t>(node: Node<'t>) -> Code<'t> {
    let body = || statement(node.field(Field::Body));
    let form = match node.kind() {
        Kind::ExpressionStatement => return expression(last_part(node)),
        Kind::LocalDeclarationStatement => {
            // The end of the block reads a `using` variable, to dispose of it.
            let store = if node.has_token("using") { Store::Bind } else { Store::Declare };
            return declarations(node.child(Kind::VariableDeclaration), store);
        }
        Kind::IfStatement => Form::If(If {
            condition: expression(node.field(Field::Condition)),
            then: statement(node.field(Field::Consequence)),
            otherwise: statement(node.field(Field::Alternative)),
            scope_end: None,
        }),
        Kind::WhileStatement | Kind::DoStatement | Kind::ForStatement => {
            let start = node.fields(Field::Initializer).map(|it| declarations(it, Store::Declare));
            let looping = Loop {
                condition: node.field(Field::Condition).present().map(expression),
                tests_first: !node.is(Kind::DoStatement),
                body: body(),
                steps: node.fields(Field::Update).map(expression).collect(),
                end: node.last_pos(),
            };
            return Code::block(start.chain([Form::Loop(looping).at(node.pos())]).collect(), node);
        }
        Kind::ForeachStatement => {
            let target = node.field(Field::Left);
            let ty = node.field(Field::Type);
            let item = patterns::deconstruction(target).unwrap_or_else(|| match target.kind() {
                Kind::Identifier => Pattern::bind(target, type_of(ty), binding_of(ty)),
                _ => patterns::designation(target),
            });
            let source = expression(node.field(Field::Right)).wrapped(Form::Unwrap);
            Form::Each(Each { item, source, body: body(), end: node.last_pos() })
        }
        Kind::SwitchStatement => Form::Switch(patterns::switch_statement(node)),
        Kind::TryStatement => Form::Try(Try {
            body: body(),
            catches: node.children().filter(|it| it.is(Kind::CatchClause)).map(catch).collect(),
            finally: node.child(Kind::FinallyClause).present().map(|it| statement(it.first())),
        }),
        Kind::UsingStatement | Kind::FixedStatement | Kind::LockStatement => {
            let held = declarations(parts(node).next().unwrap_or(node), Store::Bind);
            let edge = |pos| Form::Foreign("dispose", Vec::new()).at(pos);
            let parts =
                vec![held, edge(node.pos()), statement(last_part(node)), edge(node.last_pos())];
            return Code::block(parts, node);
        }
        Kind::CheckedStatement => Form::Checked(node.has_token("checked"), statement(node.first())),
        Kind::UnsafeStatement => return statement(node.first()),
        Kind::LabeledStatement => return Code::block(statements(std::iter::once(node)), node),
        Kind::GotoStatement if node.has_token("default") => Form::Goto(Destination::Arm("default")),
        Kind::GotoStatement if node.has_token("case") => {
            Form::Goto(Destination::Arm(node.first().text()))
        }
        Kind::GotoStatement => Form::Goto(Destination::Label(node.first().text())),
        Kind::BreakStatement => Form::Jump(Jump::Break, None),
        Kind::ContinueStatement => Form::Jump(Jump::Continue, None),
        Kind::YieldStatement if node.has_token("return") => {
            Form::Foreign("yield", expressions(node))
        }
        Kind::ReturnStatement | Kind::YieldStatement => Form::Return(expressions(node).pop()),
        Kind::ThrowStatement => Form::Throw(expressions(node)),
        _ => Form::Unsupported(node),
    };
    form.at(node.pos())
}

fn binding_of(ty: Node<'_>) -> Binding {
    if ty.words().any(|word| word == "ref") { Binding::Shared } else { Binding::Mutable }
}

/// A declaration of variables, or the expression that may stand in its place.
fn declarations<'t>(node: Node<'t>, store: Store) -> Code<'t> {
    if !node.is(Kind::VariableDeclaration) {
        return expression(node);
    }
    let ty = node.field(Field::Type);
    let declare = |variable: Node<'t>| {
        let pattern = match variable.first() {
            name if name.is_name() => Pattern::bind(name, type_of(ty), binding_of(ty)),
            parts => patterns::designation(parts),
        };
        let value = variable.has_token("=").then(|| expression(last_part(variable)));
        Form::Declare(pattern, value, store).at(variable.pos())
    };
    let variables = node.children().filter(|it| it.is(Kind::VariableDeclarator));
    Code::sequence(variables.map(declare).collect(), node.pos())
}

fn catch(clause: Node<'_>) -> Catch<'_> {
    let declaration = clause.child(Kind::CatchDeclaration);
    let filter =
        clause.child(Kind::CatchFilterClause).present().map(|it| expression(last_part(it)));
    Catch {
        classes: declaration.field(Field::Type).present().map(Name::of).into_iter().collect(),
        pattern: Pattern::variable(declaration.field(Field::Name), None).guarded(filter),
        body: statement(clause.field(Field::Body)),
        end: clause.last_pos(),
    }
}
