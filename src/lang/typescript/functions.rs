//! Functions, classes and enums, and the hoisting of what a function or a block declares.

use super::kind::{HasKind, Kind};
use super::names::{self, bound_names};
use super::{Script, is_class, member_name, undefined};
use crate::base::{Pos, Symbol};
use crate::ir::{BodyKind, Callee, Literal, LocalKind, Operand, Place, Store, Ty};
use crate::lang::tree::{Field, Lower, Node, Value, holds};

impl<'t> Script<'t> {
    /// Lowers a function into the current body. An arrow function has no `this` of its own unless it `is_outermost`.
    pub(super) fn function_body(&mut self, function: Node<'t>, is_outermost: bool) {
        let (body, start) = (function.field(Field::Body), Pos(function.pos().0 + 1));
        let is_arrow = function.is(Kind::ArrowFunction);
        if !is_arrow || is_outermost {
            self.declare_this(function);
        }
        let own_name = function.field(Field::Name);
        if names::is_function_expression(function)
            && body.descendants().any(|node| node.is_name() && node.text() == own_name.text())
        {
            let local = self.cx.declare(own_name, LocalKind::Variable, Ty::UNKNOWN, start);
            let itself = Value::literal(Literal::Opaque(own_name.symbol()), own_name.pos());
            self.cx.store(Place::new(local, own_name.pos()), itself, Store::Hidden);
        }
        self.mention_types(function.field(Field::TypeParameters));
        self.cx.open_scope();
        let parameters: Vec<_> = names::parameters(function)
            .map(|parameter| self.declare_parameter(parameter, start))
            .collect();
        self.mention_types(function.field(Field::ReturnType));
        let own_arguments = parameters.iter().map(|(place, ..)| place.local).collect();
        let outer_arguments =
            (!is_arrow).then(|| std::mem::replace(&mut self.arguments, own_arguments));
        for (place, pattern, default) in parameters {
            self.initialise_parameter(place, pattern, default);
        }
        if body.is(Kind::StatementBlock) {
            self.hoist_vars(body, start);
            self.statements(body, body.statements());
        } else {
            self.cx.begin(body);
            let value = self.value(body);
            self.cx.set_result(value);
        }
        self.cx.skip_remaining_faults(function);
        if body.is(Kind::StatementBlock) && self.cx.graph.is_open() {
            self.cx.set_result(undefined(body.last_pos()));
        }
        if let Some(arguments) = outer_arguments {
            self.arguments = arguments;
        }
        self.cx.close_scope(function);
    }

    fn declare_this(&mut self, owner: Node<'t>) {
        if owner.holds(holds::THIS) {
            let this = self.cx.graph.declare(
                Some(Symbol::new("this")),
                LocalKind::Receiver,
                Ty::UNKNOWN,
                owner.pos(),
            );
            self.cx.graph.locals[this.index()].visible_to = owner.last_pos();
            self.cx.bind("this", this);
        }
    }

    /// Gives the place that receives the argument, its pattern and its default.
    fn declare_parameter(
        &mut self,
        parameter: Node<'t>,
        start: Pos,
    ) -> (Place, Node<'t>, Node<'t>) {
        let (pattern, default) = match parameter.kind() {
            Kind::RequiredParameter | Kind::OptionalParameter => {
                (parameter.field(Field::Pattern), parameter.field(Field::Value))
            }
            Kind::AssignmentPattern => {
                (parameter.field(Field::Left), parameter.field(Field::Right))
            }
            _ => (parameter, parameter.absent()),
        };
        self.mention_types(parameter.field(Field::Type));
        if pattern.is(Kind::RestPattern) && pattern.first().is(Kind::Identifier) {
            return (
                self.cx.declare_rest(pattern.first(), "array", start),
                pattern.first(),
                default,
            );
        }
        let local = if pattern.is(Kind::Identifier) {
            self.cx.declare(pattern, LocalKind::Parameter, names::annotation(parameter), start)
        } else {
            for name in bound_names(pattern) {
                self.cx.declare(name, LocalKind::Variable, Ty::UNKNOWN, start);
            }
            self.cx.graph.declare(None, LocalKind::Parameter, Ty::UNKNOWN, pattern.pos())
        };
        (Place::new(local, pattern.pos()), pattern, default)
    }

    fn initialise_parameter(&mut self, argument: Place, pattern: Node<'t>, default: Node<'t>) {
        if let Some(default) = default.present() {
            self.apply_default(argument, default, Store::Bind);
        }
        if !pattern.is(Kind::Identifier) {
            self.assign(pattern, Value::copy(argument), Store::Bind);
        }
    }

    /// Each `var` belongs to the whole function, and starts as `undefined`.
    fn hoist_vars(&mut self, body: Node<'t>, start: Pos) {
        for node in body.walk(|node| !node.is_function() && !node.is(Kind::ClassBody)) {
            let declared: Vec<_> = match node.kind() {
                Kind::VariableDeclaration => node
                    .children()
                    .map(|declarator| (declarator.field(Field::Name), declarator))
                    .collect(),
                Kind::ForInStatement if node.field(Field::Kind).text() == "var" => {
                    vec![(node.field(Field::Left), node)]
                }
                _ => continue,
            };
            for (pattern, declarator) in declared {
                for variable in self.declare_new(pattern, names::annotation(declarator), start) {
                    self.cx.store(variable, undefined(variable.pos), Store::Hidden);
                }
            }
        }
    }

    /// Declares those of a pattern's names that the innermost scope lacks.
    pub(super) fn declare_new(
        &mut self,
        pattern: Node<'t>,
        ty: Ty,
        visible_from: Pos,
    ) -> Vec<Place> {
        let mut declared = Vec::new();
        for name in bound_names(pattern) {
            if self.cx.lookup_in_innermost(name.text()).is_none() {
                declared.push(Place::new(
                    self.cx.declare(name, LocalKind::Variable, ty, visible_from),
                    name.pos(),
                ));
            }
        }
        declared
    }

    /// Declares what the statements of one block declare, and creates its functions ahead of them.
    pub(super) fn hoist(
        &mut self,
        statements: impl Iterator<Item = Node<'t>> + Clone,
        visible_from: Pos,
    ) {
        for node in statements.clone() {
            if matches!(node.kind(), Kind::LexicalDeclaration | Kind::UsingDeclaration) {
                for declarator in node.children() {
                    self.declare_new(
                        declarator.field(Field::Name),
                        names::annotation(declarator),
                        visible_from,
                    );
                }
            } else if node.is(Kind::ExpressionStatement) && node.first().has_token("using") {
                self.declare_new(node.first().field(Field::Left), Ty::UNKNOWN, visible_from);
            } else if is_class(node)
                || names::is_function_declaration(node)
                || node.is(Kind::EnumDeclaration)
            {
                self.declare_new(node.field(Field::Name), Ty::UNKNOWN, visible_from);
            }
        }
        for function in statements.filter(|&node| names::is_function_declaration(node)) {
            let closure = self.closure(function);
            self.assign(function.field(Field::Name), closure, Store::Bind);
        }
    }

    pub(super) fn closure(&mut self, function: Node<'t>) -> Value {
        let around = self.cx.begin_closure(BodyKind::Closure, function);
        self.function_body(function, false);
        self.cx.end_closure(around, function)
    }

    pub(super) fn class(&mut self, class: Node<'t>) -> Value {
        let mut parts = Vec::new();
        self.decorators(class, &mut parts);
        let heritage = class.child(Kind::ClassHeritage);
        self.mention_types(class.field(Field::TypeParameters));
        self.mention_types(heritage);
        let base = heritage.child(Kind::ExtendsClause).present().unwrap_or(heritage).first();
        if !matches!(base.kind(), Kind::Absent | Kind::ImplementsClause) {
            parts.push(self.snapshot(base));
        }
        self.cx.open_scope();
        let own_name =
            if class.is(Kind::Class) { class.field(Field::Name) } else { class.absent() };
        for variable in self.declare_new(own_name, Ty::UNKNOWN, class.pos()) {
            self.cx.store(
                variable,
                Value::literal(Literal::Opaque(own_name.symbol()), variable.pos),
                Store::Hidden,
            );
        }
        let body = class.field(Field::Body);
        self.decorators(body, &mut parts);
        for member in body.children() {
            self.decorators(member, &mut parts);
            for parameter in member.field(Field::Parameters).children() {
                self.decorators(parameter, &mut parts);
            }
            if member_name(member).is(Kind::ComputedPropertyName) {
                parts.push(self.snapshot(member_name(member)));
            }
            self.mention_types(member.field(Field::Type));
            let value = match member.kind() {
                Kind::MethodDefinition => self.closure(member),
                Kind::ClassStaticBlock => self.initialiser(member),
                _ if member.field(Field::Value).present().is_some() => self.initialiser(member),
                // A signature, or a field without a value.
                _ => {
                    self.mention_types(member);
                    continue;
                }
            };
            parts.push(self.cx.snapshot(value));
        }
        self.cx.close_scope(class);
        Value::aggregate("function", parts, class.pos())
    }

    fn decorators(&mut self, decorated: Node<'t>, parts: &mut Vec<Operand>) {
        for decorator in decorated.children().filter(|child| child.is(Kind::Decorator)) {
            let applied =
                Value::call(Callee::Value(self.operand(decorator.first())), [], decorator.pos());
            parts.push(self.cx.snapshot(applied));
        }
    }

    /// A field's value or a static block, which has its own `this`. A static one runs at once.
    fn initialiser(&mut self, member: Node<'t>) -> Value {
        let around = self.cx.begin_closure(BodyKind::Deferred, member);
        self.declare_this(member);
        if let Some(block) = member.field(Field::Body).present() {
            self.hoist_vars(block, block.pos());
            self.statements(block, block.statements());
        } else {
            let value = self.value(member.field(Field::Value));
            self.cx.set_result(value);
        }
        let closure = self.cx.end_closure(around, member);
        if !member.has_token("static") {
            return closure;
        }
        Value::call(Callee::Value(self.cx.operand(closure)), [], member.pos())
    }

    pub(super) fn enumeration(&mut self, declaration: Node<'t>) -> Value {
        let assigned = declaration
            .field(Field::Body)
            .children()
            .filter(|member| member.is(Kind::EnumAssignment));
        Value::aggregate(
            "object",
            self.operands(assigned.map(|member| member.field(Field::Value))),
            declaration.pos(),
        )
    }

    /// A variable that a type names, after `typeof` or as a computed key, is in use.
    pub(super) fn mention_types(&mut self, node: Node<'t>) {
        for query in node
            .descendants()
            .filter(|node| matches!(node.kind(), Kind::TypeQuery | Kind::ComputedPropertyName))
        {
            self.cx.mention(query);
        }
    }
}
