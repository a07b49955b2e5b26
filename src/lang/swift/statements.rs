//! Swift's statements, functions and closures.

use super::expressions::expression;
use super::kind::{HasKind, Kind};
use super::patterns::{binding_of, conditions, pattern};
use super::{body_of, type_in};
use crate::base::grow_stack;
use crate::ir::Store;
use crate::lang::tree::{self, Class, Field, Jump, Node, Type, holds};
use crate::lang::typed::*;

pub(super) fn function<'t>(node: Node<'t>) -> Function<'t> {
    let signature = node.field(Field::Type).child(Kind::LambdaFunctionTypeParameters).present();
    let mut parameters: Vec<(Pattern<'t>, Option<Code<'t>>)> = Vec::new();
    for part in signature.unwrap_or(node).children() {
        match (part.kind(), parameters.last_mut()) {
            (Kind::Parameter | Kind::LambdaParameter, _) => {
                parameters.push((parameter(part), None))
            }
            (_, Some((_, default))) if part.role() == Field::DefaultValue => {
                *default = Some(expression(part));
            }
            // The name that a setter or an observer gives the new value.
            (Kind::SimpleIdentifier, _) if part.role() == Field::Other => {
                parameters.push((Pattern::bind(part, None, Binding::Immutable), None));
            }
            _ => {}
        }
    }
    let names = node.walk(|it| !it.is(Kind::LambdaLiteral) && node.is(Kind::LambdaLiteral));
    let mut numbered: Vec<_> = names.filter(|it| it.is_name() && is_numbered(it.text())).collect();
    numbered.sort_by_key(|name| name.text());
    numbered.dedup_by_key(|name| name.text());
    parameters.extend(numbered.into_iter().map(|name| (Pattern::variable(name, None), None)));
    // A closure's parameter that is assigned is `inout`, whether or not that is written.
    let assignments =
        node.walk(|it| it.holds(holds::ASSIGNMENT)).filter(|it| it.is_a(Class::Assignment));
    let assigned: Vec<_> = assignments.filter_map(|it| it.words().next()).collect();
    for (pattern, _) in &mut parameters {
        if let Pattern::Bind(name, None, binding) = pattern {
            *binding =
                if assigned.contains(&name.text) { Binding::Shared } else { Binding::Mutable };
        }
    }
    let body = body_of(node);
    let gives_value = body.children().count() == 1;
    Function { node, parameters, body: block(body), gives_value }
}

fn is_numbered(name: &str) -> bool {
    name.strip_prefix('$').is_some_and(|digits| digits.parse::<u8>().is_ok())
}

fn parameter(node: Node<'_>) -> Pattern<'_> {
    let is_shared = node.child(Kind::ParameterModifiers).words().any(|word| word == "inout");
    let ty = node.has_token(":").then(|| type_in(node));
    let binding = if is_shared { Binding::Shared } else { Binding::Immutable };
    Pattern::bind(node.field(Field::Name), ty, binding)
}

/// A closure, after the copies that its capture list makes.
pub(super) fn closure<'t>(node: Node<'t>) -> Code<'t> {
    let capture = |item: Node<'t>| {
        let name = item.field(Field::Name).present().unwrap_or(item.first());
        let mut value = expression(item.field(Field::Value).present().unwrap_or(name));
        if item.words().next() == Some("weak") {
            value = Code::unknown(vec![value], name.pos());
        }
        Form::Declare(Pattern::bind(name, None, Binding::Immutable), Some(value), Store::Bind)
            .at(name.pos())
    };
    let mut parts: Vec<_> = node.child(Kind::CaptureList).children().map(capture).collect();
    let closure = Form::Function(function(node)).at(node.pos());
    if parts.is_empty() {
        return closure;
    }
    parts.push(closure);
    Code::block(parts, node)
}

fn block(statements: Node<'_>) -> Code<'_> {
    let nodes: Vec<_> = statements.all_children().filter(|it| it.text() != ";").collect();
    rest_of_block(&nodes, statements)
}

fn rest_of_block<'t>(mut nodes: &[Node<'t>], block: Node<'t>) -> Code<'t> {
    let mut rows = Rows::default();
    let mut depth = 0usize;
    while let Some((&node, rest)) = nodes.split_first() {
        nodes = rest;
        match (node.kind(), node.words().next().unwrap_or_default()) {
            (Kind::Directive, "#if") => {
                depth += 1;
                rows.open();
            }
            (Kind::Directive, word @ ("#else" | "#elseif")) => rows.next_arm(word == "#else"),
            (Kind::Directive, "#endif") => {
                depth = depth.saturating_sub(1);
                rows.close(node.pos());
            }
            (Kind::Directive | Kind::TypealiasDeclaration | Kind::ImportDeclaration, _) => {}
            (Kind::StatementLabel, _) if let Some((&inner, rest)) = nodes.split_first() => {
                nodes = rest;
                let label = node.text().trim_end_matches([':', ' ']);
                rows.push(Form::Labelled(label, statement(inner)).at(node.pos()));
            }
            // The grammar ends a `return` with its line, and the language does not.
            (Kind::ControlTransferStatement, _)
                if node.text() == "return"
                    && let [value] = *nodes
                    && !value.is(Kind::Directive) =>
            {
                nodes = &[];
                rows.push(Form::Return(Some(expression(value))).at(node.pos()).stated(node));
            }
            // The grammar takes it for a call. It runs on every way out of the rest of the block.
            (Kind::CallExpression, "defer") if node.first().is_name() => {
                let deferred = node.child(Kind::CallSuffix).child(Kind::LambdaLiteral);
                if depth > 0 {
                    // It may not be compiled, and so may run at any later call.
                    rows.push(closure(deferred).stated(node));
                    continue;
                }
                let finally = Some(self::block(deferred.child(Kind::Statements)));
                let body = grow_stack(|| rest_of_block(std::mem::take(&mut nodes), block));
                rows.push(
                    Form::Try(Try { body, catches: Vec::new(), finally })
                        .at(node.pos())
                        .stated(node),
                );
            }
            _ => rows.push(statement(node)),
        }
    }
    Code::block(rows.finish(), block)
}

fn statement(node: Node<'_>) -> Code<'_> {
    match node.kind() {
        Kind::Token | Kind::SimpleIdentifier if node.text() == "fallthrough" => {
            Form::Goto(Destination::NextArm).at(node.pos())
        }
        Kind::Token => Code::nothing(node),
        Kind::FunctionDeclaration => {
            let name = Name::of(node.field(Field::Name));
            Form::LocalFunction { name, function: grow_stack(|| function(node)), is_hoisted: true }
                .at(name.pos)
        }
        // A type cannot capture the variables around it.
        Kind::ClassDeclaration | Kind::ProtocolDeclaration if !node.holds(holds::ERROR) => {
            Code::nothing(node)
        }
        _ => expression(node).stated(node),
    }
}

/// The constructs that hold statements or end a path.
pub(super) fn compound<'t>(node: Node<'t>) -> Form<'t> {
    let body = || block(node.child(Kind::Statements));
    let end = node.last_pos();
    match node.kind() {
        Kind::PropertyDeclaration => declarations(node),
        Kind::IfStatement => {
            let before_else = node.children().take_while(|it| !it.is(Kind::Else));
            let then = before_else.last().filter(|it| it.is(Kind::Statements));
            let otherwise = match node.children().skip_while(|it| !it.is(Kind::Else)).nth(1) {
                Some(ladder) if ladder.is(Kind::IfStatement) => statement(ladder),
                other => block(other.unwrap_or(node.absent())),
            };
            Form::If(If {
                condition: conditions(node),
                then: block(then.unwrap_or(node.absent())),
                otherwise,
                scope_end: Some(then.map_or(end, Node::last_pos)),
            })
        }
        Kind::GuardStatement => Form::Guard(conditions(node), body()),
        Kind::WhileStatement | Kind::RepeatWhileStatement => {
            let tests_first = node.is(Kind::WhileStatement);
            let condition = if tests_first {
                conditions(node)
            } else {
                expression(node.field(Field::Condition))
            };
            Form::Loop(Loop {
                condition: Some(condition),
                tests_first,
                body: body(),
                steps: Vec::new(),
                end,
            })
        }
        Kind::ForStatement => {
            let parts: Vec<_> = [node.field(Field::Item)]
                .into_iter()
                .chain(node.child(Kind::TypeAnnotation).present())
                .collect();
            let item = pattern(&parts, Some(Binding::Immutable)).guarded(filter(node));
            Form::Each(Each {
                item,
                source: expression(node.field(Field::Collection)),
                body: body(),
                end,
            })
        }
        Kind::SwitchStatement => Form::Switch(Switch {
            subject: expression(node.field(Field::Expr)),
            arms: node.children().filter(|it| it.is(Kind::SwitchEntry)).map(arm).collect(),
            is_exhaustive: true,
            is_breakable: true,
            is_expression: false,
            end,
        }),
        Kind::DoStatement => {
            let catches = node.children().filter(|it| it.is(Kind::CatchBlock)).map(catch).collect();
            Form::Try(Try { body: body(), catches, finally: None })
        }
        Kind::ControlTransferStatement => {
            let value = node.children().find(|it| !it.is(Kind::ThrowKeyword));
            match node.words().next() {
                Some("throw") => Form::Throw(value.map(expression).into_iter().collect()),
                Some("break") => Form::Jump(Jump::Break, value.map(Node::text)),
                Some("continue") => Form::Jump(Jump::Continue, value.map(Node::text)),
                Some("yield") => {
                    Form::Foreign("yield", value.map(expression).into_iter().collect())
                }
                _ => Form::Return(value.map(expression)),
            }
        }
        _ => Form::Unsupported(node),
    }
}

fn filter(node: Node<'_>) -> Option<Code<'_>> {
    let clause = node.child(Kind::WhereClause).present().unwrap_or(node);
    clause.children().skip_while(|it| !it.is(Kind::WhereKeyword)).nth(1).map(expression)
}

fn arm(entry: Node<'_>) -> Arm<'_> {
    let patterns = entry.children().filter(|it| it.is(Kind::SwitchPattern));
    let mut patterns: Vec<_> = patterns.map(|it| pattern(&[it], None)).collect();
    // A `where` belongs to the pattern before it alone.
    let guarded = entry
        .children()
        .take_while(|it| !it.is(Kind::WhereKeyword))
        .filter(|it| it.is(Kind::SwitchPattern));
    if let Some(guarded) = guarded.count().checked_sub(1).and_then(|index| patterns.get_mut(index))
    {
        *guarded = std::mem::replace(guarded, Pattern::Any).guarded(filter(entry));
    }
    let falls = entry
        .has_token("fallthrough")
        .then(|| Form::Goto(Destination::NextArm).at(entry.last_pos()));
    let body = [block(entry.child(Kind::Statements))].into_iter().chain(falls);
    Arm {
        pattern: (!patterns.is_empty()).then_some(Pattern::Either(patterns)),
        label: "",
        body: Code::sequence(body.collect(), entry.pos()),
        falls_through: false,
        end: entry.last_pos(),
    }
}

fn catch(clause: Node<'_>) -> Catch<'_> {
    let error = Pattern::Bind(Name { text: "error", pos: clause.pos() }, None, Binding::Immutable);
    let tested = clause.field(Field::Error).present().map_or(error, |it| pattern(&[it], None));
    Catch {
        classes: Vec::new(),
        pattern: tested.guarded(filter(clause)),
        body: block(clause.child(Kind::Statements)),
        end: clause.last_pos(),
    }
}

/// `var a = 1, b: Int?`, whose parts the grammar gives in one row.
fn declarations<'t>(node: Node<'t>) -> Form<'t> {
    let keyword = node.child(Kind::ValueBindingPattern);
    // A wrapper, an accessor, an observer, `weak` or `lazy` makes it more than its storage.
    let has_code =
        |it: Node<'t>| matches!(it.kind(), Kind::ComputedProperty | Kind::WillsetDidsetBlock);
    let is_shared = node.children().any(|it| has_code(it) || it.is(Kind::Modifiers));
    let binding = if is_shared { Binding::Shared } else { binding_of(keyword) };
    let store = if is_shared { Store::Bind } else { Store::Declare };
    let parts: Vec<_> = node.children().skip_while(|it| it.role() != Field::Name).collect();
    let mut declared = Vec::new();
    for row in parts.chunk_by(|_, next| next.role() != Field::Name) {
        let annotation = row.get(1).copied().filter(|it| it.is(Kind::TypeAnnotation));
        let variables = pattern(&row[..=usize::from(annotation.is_some())], Some(binding));
        let mut values: Vec<_> =
            row.iter().filter(|it| it.role() == Field::Value).map(|&it| expression(it)).collect();
        let is_nil = values.is_empty()
            && binding == Binding::Mutable
            && annotation.is_some_and(|it| type_in(it).is_nullable);
        let form = if is_shared {
            values.extend(row.iter().filter(|&&it| has_code(it)).flat_map(|&it| closures_of(it)));
            Form::Declare(variables, Some(Code::unknown(values, node.pos())), store)
        } else if is_nil {
            let nil = Form::Literal(tree::literals::null("nil"), Type::UNKNOWN).at(row[0].pos());
            Form::Declare(variables, Some(nil), Store::Hidden)
        } else {
            Form::Declare(variables, values.pop(), store)
        };
        declared.push(form.at(row[0].pos()));
    }
    Form::Block(declared, None)
}

/// The accessors or the observers of a local variable.
fn closures_of(code: Node<'_>) -> Vec<Code<'_>> {
    let all = std::iter::once(code).chain(code.children());
    let functions = all.filter(|it| it.is_function() && body_of(*it).present().is_some());
    functions.map(|it| Form::Function(function(it)).at(it.pos())).collect()
}
