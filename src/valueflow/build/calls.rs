//! Calls: a node for each argument that goes in, and for each that may come back changed.

use super::super::callables::{Callable, Callables, may_be_callable};
use super::super::graph::{
    Argument, FlowStepKind, Mark, Mention, NodeId, Passing, Role, Site, Target,
};
use super::super::loans::{is_mutable_pointer, structure_kept};
use super::super::path::{AccessPath, Key, Label};
use super::Builder;
use super::writes::{Change, Reach};
use crate::base::Pos;
use crate::dataflow::aliases::operands;
use crate::ir::*;
use crate::lang::rust::{call_target, shape};

impl Builder<'_> {
    pub(super) fn call(&mut self, pos: Pos, call: &Call) -> NodeId {
        let (owner, method) =
            call.std_name.and_then(|name| name.as_str().rsplit_once("::")).unwrap_or_default();
        let opaque = Target::Opaque { repeats: method.contains("fold") || method == "reduce" };
        let (target, name) = match call.callee {
            Callee::Function(def, generics) => {
                let target = call_target(self.db, self.function, def, generics);
                (target.map_or(opaque, Target::Function), Some(def.name(self.db)))
            }
            Callee::Value(callee) => {
                (Target::Value, callee.place().and_then(|place| self.owner_name(place.local)))
            }
            Callee::Unresolved(name) | Callee::Foreign(name) => (opaque, Some(name)),
        };
        let mark = (!call.implicit).then_some(Mark { kind: FlowStepKind::Call, pos, name });
        let result = match (structure_kept(call), call.args.first()) {
            (Some(part), Some(&first)) if target == opaque => {
                let whole = self.node(Role::Inner, None);
                self.feed(first, whole, Some(AccessPath::EMPTY));
                call.args[1..]
                    .iter()
                    .filter_map(|arg| arg.place())
                    .for_each(|place| _ = self.read(place));
                self.follow(whole, Label::Copy(part, AccessPath::EMPTY), mark)
            }
            _ => self.site(call, target, mark, (owner, method)),
        };
        if let Some(name) = name.filter(|_| !call.implicit && target != Target::Value) {
            self.graph.mentions.push(Mention { pos, name, node: result, path: AccessPath::EMPTY });
        }
        result
    }

    fn site(
        &mut self,
        call: &Call,
        target: Target,
        mark: Option<Mark>,
        std_name: (&str, &str),
    ) -> NodeId {
        let role = Role::Site(self.graph.sites.len() as u32);
        let mut arguments = Vec::new();
        for operand in operands(call) {
            let input = self.node(role, None);
            self.feed(operand, input, Some(AccessPath::EMPTY));
            let is_callable = may_be_callable(self.db, self.type_of(operand));
            let callables = self.holders.of(operand);
            arguments.push(Argument {
                input,
                output: None,
                passing: Passing::Read,
                callables,
                is_callable,
            });
        }
        let is_opaque = matches!(target, Target::Opaque { .. });
        for (index, (argument, operand)) in arguments.iter_mut().zip(operands(call)).enumerate() {
            let Some(place) = operand.place() else { continue };
            let ty = self.type_of(operand);
            let sets_cell = index == 0 && sets_a_cell(std_name);
            let may_hold_cell = !is_opaque
                && !is_mutable_pointer(ty)
                && self.loans.can_point(place.local)
                && shape(self.db, ty).reaches_cell();
            let reach =
                match argument.is_callable && !is_mutable_pointer(ty) || sets_cell || may_hold_cell
                {
                    true => Reach::Cells,
                    false if self.loans.is_mutable(place.local) => Reach::Mutable,
                    false => continue,
                };
            let part = AccessPath::of(place);
            argument.passing = match target {
                Target::Function(_) if is_mutable_pointer(ty) && part.is_exact() => {
                    Passing::Replaced
                }
                _ if sets_cell || is_mutable_pointer(ty) && !only_lends(std_name.1) => {
                    Passing::Written
                }
                _ => Passing::Read,
            };
            // The steps inside a callee with a body show what it writes.
            let shown = mark.filter(|_| is_opaque && argument.passing == Passing::Written);
            let output = self.node(role, shown);
            argument.output = Some(output);
            let node = self.follow(output, Label::Copy(AccessPath::EMPTY, part), None);
            let replaces = argument.passing == Passing::Replaced;
            self.change(Change {
                local: place.local,
                node,
                part,
                replaces,
                reach,
                is_owner: false,
            });
        }
        let result = self.node(role, mark);
        self.graph.sites.push(Site { body: self.body(), target, arguments, result });
        result
    }

    /// An `async` block stands for the value that it will give.
    pub(super) fn run_at_once(&mut self, block: BodyId, created: NodeId) -> NodeId {
        let role = Role::Site(self.graph.sites.len() as u32);
        let (input, output, result) =
            (self.node(role, None), self.node(role, None), self.node(role, None));
        self.edge(created, input, Label::COPY);
        for capture in
            self.cfg[block].captures.iter().filter(|capture| capture.mode == CaptureMode::MutRef)
        {
            let part = AccessPath::new(&[Key::Capture(block, capture.local)]);
            let node = self.follow(output, Label::Copy(part, AccessPath::EMPTY), None);
            let (local, part) = (capture.local, AccessPath::EMPTY);
            self.change(Change {
                local,
                node,
                part,
                replaces: false,
                reach: Reach::Mutable,
                is_owner: true,
            });
        }
        let callables = Callables::from_elem(Callable::Closure(block), 1);
        let callee = Argument {
            input,
            output: Some(output),
            passing: Passing::Read,
            callables,
            is_callable: true,
        };
        self.graph.sites.push(Site {
            body: self.body(),
            target: Target::Value,
            arguments: vec![callee],
            result,
        });
        result
    }

    fn type_of(&self, operand: Operand) -> Ty {
        operand.place().and_then(Place::as_local).map_or(Ty::UNKNOWN, |local| self.cfg[local].ty)
    }
}

/// The methods of std that write through a shared receiver.
fn sets_a_cell((owner, method): (&str, &str)) -> bool {
    let is_cell = owner.ends_with("Cell")
        || owner.starts_with("Atomic")
        || owner.ends_with("Sender")
        || owner == "OnceLock";
    let verbs = [
        "set", "replace", "swap", "update", "store", "fetch_", "compare_", "get_or_", "send",
        "try_send",
    ];
    is_cell && verbs.iter().any(|verb| method.starts_with(verb))
}

/// The methods of std that take `&mut` only to hand out a part of it.
fn only_lends(method: &str) -> bool {
    method.ends_with("_mut") || method.starts_with("as_mut")
}
