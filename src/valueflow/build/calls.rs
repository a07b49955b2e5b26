//! Calls: a node for each argument that goes in, and for each that may come back changed.

use super::super::graph::{
    Argument, ChannelUse, FlowStepKind, Mark, Mention, NodeId, Passing, Role, Site, Target,
};
use super::super::label::Label;
use super::writes::Change;
use super::{Builder, is_mutable_pointer};
use crate::base::{Def, Symbol};
use crate::ir::fields::{FieldPath, Key};
use crate::ir::*;
use crate::lang::rust::calls::{
    Callbacks, callbacks, is_read, place_type, resolve_call, trait_of, uses_channel,
};
use crate::lang::rust::shape;

impl Builder<'_> {
    pub(super) fn call(&mut self, id: StatementId, dest: Place, call: &Call) -> NodeId {
        let pos = self.cfg[id].pos;
        let name = self.callee_name(call);
        let mark = (!call.implicit).then_some(Mark { kind: FlowStepKind::Call, pos, name });
        let role = Role::Site(self.graph.sites.len() as u32);
        let arguments = call.operands().map(|operand| self.argument(role, operand)).collect();
        let mut site = Site {
            body: self.body(),
            pos,
            name,
            target: Target::Opaque,
            declared: None,
            channel: None,
            arguments,
            result: self.node(role, mark),
            result_ty: place_type(self.db, self.cfg, dest),
        };
        match call.callee {
            Callee::Function(function, types) => self.resolve(&mut site, function, types),
            Callee::Value(_) => site.target = Target::Value,
            Callee::Unresolved(_) | Callee::Foreign(_) => {}
        }
        self.add_outputs(&mut site, id, call);
        let result = site.result;
        if let Some(name) = name.filter(|_| !call.implicit && site.target != Target::Value) {
            self.graph.mentions.push(Mention { pos, name, node: result, path: FieldPath::EMPTY });
        }
        self.graph.sites.push(site);
        result
    }

    fn callee_name(&self, call: &Call) -> Option<Symbol> {
        match call.callee {
            Callee::Function(function, _) => Some(function.name(self.db)),
            Callee::Value(callee) => self.owner_name(callee.place()?.local),
            Callee::Unresolved(name) | Callee::Foreign(name) => Some(name),
        }
    }

    fn argument(&mut self, role: Role, operand: Operand) -> Argument {
        let input = self.node(role, None);
        self.feed(operand, input, Some(FieldPath::EMPTY));
        let ty = match operand {
            Operand::Copy(place) | Operand::Move(place) => place_type(self.db, self.cfg, place),
            Operand::Const(constant) => match constant.literal() {
                Literal::Function(function, types) => Ty::new(TyKind::Function(function, types)),
                _ => Ty::UNKNOWN,
            },
        };
        let erased = operand.place().and_then(|it| self.points_to.erased.of(it.local).first());
        let erased = erased.copied().unwrap_or_default();
        Argument { input, output: None, passing: Passing::Read, ty, erased }
    }

    fn resolve(&self, site: &mut Site, function: Def, types: Tys) {
        site.declared = Some(function);
        match resolve_call(self.db, self.function, function, types) {
            Some((target, types)) if is_read(self.db, target) => {
                site.target = Target::Function(target, types);
            }
            Some((target, _)) if uses_channel(self.db, target) => {
                site.channel = channel_use(&site.arguments);
            }
            None if trait_of(self.db, function).is_some() => {
                site.target = Target::Method(function, types);
            }
            _ => {}
        }
    }

    fn add_outputs(&mut self, site: &mut Site, id: StatementId, call: &Call) {
        let Site { target, declared, result, .. } = *site;
        let role = self.graph.nodes[result.index()].role;
        let runs_no_code = target == Target::Opaque
            && declared.is_some_and(|it| callbacks(self.db, it) == Callbacks::None);
        let first = usize::from(target == Target::Value);
        let writes = self.calls.get(id).writes;
        for (index, (argument, operand)) in
            site.arguments.iter_mut().zip(call.operands()).enumerate()
        {
            let Some(place) = operand.place() else { continue };
            let shape = shape(self.db, argument.ty);
            let is_written = index.checked_sub(first).is_some_and(|index| writes.contains(index));
            let may_be_written = shape.points() && shape.allows_writes() && !runs_no_code;
            if !is_written && !may_be_written {
                continue;
            }
            let part = FieldPath::of(place);
            let is_whole = is_mutable_pointer(argument.ty) && part.is_singular();
            argument.passing = match target {
                Target::Function(..) if is_whole => Passing::Replaced,
                _ if is_written => Passing::Written,
                _ => Passing::Read,
            };
            // The steps inside a callee that is read show what it writes.
            let is_shown = !matches!(target, Target::Function(..) | Target::Value) && is_written;
            let output =
                self.node(role, self.graph.nodes[result.index()].mark.filter(|_| is_shown));
            argument.output = Some(output);
            let node = self.follow(output, Label::Copy(FieldPath::EMPTY, part), None);
            let replaces = argument.passing == Passing::Replaced;
            self.change_all(Change { local: place.local, node, part, replaces, is_indirect: true });
        }
    }

    /// An `async` block stands for the value that it will give.
    pub(super) fn run_at_once(&mut self, block: BodyId, created: NodeId) -> NodeId {
        let role = Role::Site(self.graph.sites.len() as u32);
        let [input, output, result] = [(); 3].map(|()| self.node(role, None));
        self.edge(created, input, Label::COPY);
        for capture in &self.cfg[block].captures {
            let local = capture.local;
            let capabilities = self.points_to.capabilities[local.index()];
            let is_shared = capture.mode != CaptureMode::Value || capabilities.points;
            if is_shared && (capture.mutated || capabilities.reaches_cell) {
                let captured = FieldPath::new(&[Key::Capture(block, local)]);
                let part = FieldPath::EMPTY;
                let node = self.follow(output, Label::Copy(captured, part), None);
                self.change_all(Change { local, node, part, replaces: false, is_indirect: true });
            }
        }
        let callee = Argument {
            input,
            output: Some(output),
            passing: Passing::Read,
            ty: Ty::UNKNOWN,
            erased: Default::default(),
        };
        self.graph.sites.push(Site {
            body: self.body(),
            pos: self.cfg[block].pos,
            name: None,
            target: Target::Block(block),
            declared: None,
            channel: None,
            arguments: vec![callee],
            result,
            result_ty: Ty::UNKNOWN,
        });
        result
    }
}

/// An operation on a channel of `T` sends if it is given a `T`, and receives otherwise.
fn channel_use(arguments: &[Argument]) -> Option<ChannelUse> {
    let mut end = arguments.first()?.ty;
    while let TyKind::Ref(_, inner) = end.kind() {
        end = inner;
    }
    let TyKind::Adt(_, types) = end.kind() else { return None };
    let item = *types.first()?;
    // A constant has no type here.
    let is_item = |&index: &usize| [item, Ty::UNKNOWN].contains(&arguments[index].ty);
    Some(ChannelUse { item, sent: (1..arguments.len()).find(is_item) })
}
