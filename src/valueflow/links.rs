//! Connects a call to the code that it runs, when a question first needs it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dispatch::{InstanceId, Instances};
use super::graph::{Argument, Edge, NodeId, Parameter, Passing, Ports, Site, Target};
use super::label::{Label, labels_by_type};
use crate::base::{Db, Def};
use crate::ir::BodyId;
use crate::lang::rust::calls::{Callbacks, callbacks, implemented_method};

/// How many instances are searched for the calls of one closure.
const MAX_HOLDERS: usize = 64;

/// All that one call does in one instance.
#[derive(Default)]
pub(super) struct Links {
    /// Between the call's own nodes.
    pub(super) direct: Vec<Edge>,
    pub(super) runs: Vec<Rc<Run>>,
}

pub(super) struct Run {
    pub(super) callee: InstanceId,
    /// From the caller's nodes to the callee's.
    pub(super) ins: Vec<Edge>,
    /// From the callee's nodes to the caller's.
    pub(super) outs: Vec<Edge>,
}

/// A run, and the instance that it starts from.
pub(super) type Caller = (InstanceId, Rc<Run>);

pub(super) struct Linker<'db> {
    pub(super) instances: Instances<'db>,
    links: FxHashMap<(InstanceId, u32), Rc<Links>>,
    callers: FxHashMap<InstanceId, Rc<[Caller]>>,
}

impl<'db> Linker<'db> {
    pub(super) fn new(db: &'db dyn Db) -> Linker<'db> {
        Linker {
            instances: Instances::new(db),
            links: FxHashMap::default(),
            callers: FxHashMap::default(),
        }
    }

    pub(super) fn links(&mut self, caller: InstanceId, site: u32) -> Rc<Links> {
        if let Some(links) = self.links.get(&(caller, site)) {
            return links.clone();
        }
        let links = Rc::new(self.link(caller, &self.instances.graph(caller).sites[site as usize]));
        self.links.insert((caller, site), links.clone());
        links
    }

    fn link(&mut self, caller: InstanceId, site: &Site) -> Links {
        let (callees, value) = match (site.target, site.arguments.first()) {
            (Target::Block(body), value) => (vec![self.instances.sibling(caller, body)], value),
            (Target::Value, Some(value)) => (self.callables(caller, value), Some(value)),
            _ => (self.instances.callees(caller, site), None),
        };
        if callees.is_empty() {
            return self.link_opaque(caller, site);
        }
        let arguments = &site.arguments[usize::from(value.is_some())..];
        let runs = callees.into_iter().map(|it| self.run(it, value, arguments, site.result));
        Links { direct: Vec::new(), runs: runs.collect() }
    }

    /// When a question starts inside a function, a callee that it is passed is any caller's.
    fn callables(&mut self, caller: InstanceId, value: &Argument) -> Vec<InstanceId> {
        let mut found = self.instances.callables(caller, value);
        let is_passed = value.ty.has_param() || value.erased.params != 0;
        if is_passed && self.instances[caller].is_unbound() {
            for &bound in self.instances.instantiations(self.instances[caller].function).iter() {
                found.extend(self.instances.callables(bound, value));
            }
        }
        self.instances.in_order(found)
    }

    /// A call of a known body, with each argument going to its parameter.
    fn run(
        &self,
        callee: InstanceId,
        value: Option<&Argument>,
        arguments: &[Argument],
        result: NodeId,
    ) -> Rc<Run> {
        let ports = self.instances.ports(callee);
        let mut run = Run { callee, ins: Vec::new(), outs: vec![copy(ports.result, result)] };
        let closure = value.map(|value| (value, &ports.captures));
        for (argument, param) in closure.into_iter().chain(arguments.iter().zip(&ports.params)) {
            run.ins.push(copy(argument.input, param.entry));
            let is_replaced = argument.passing == Passing::Replaced;
            let back = if is_replaced { param.exit } else { param.written };
            run.outs.extend(argument.output.map(|output| copy(back, output)));
        }
        Rc::new(run)
    }

    /// Code that is not read computes its result and what it writes from every argument. It may call
    /// each closure that it is given with any of the others.
    fn link_opaque(&mut self, caller: InstanceId, site: &Site) -> Links {
        let db = self.instances.db;
        let callbacks = site.declared.map_or(Callbacks::Some, |function| callbacks(db, function));
        let mut data: Vec<&Argument> = Vec::new();
        let mut closures = Vec::new();
        for argument in &site.arguments {
            let callees = match callbacks {
                Callbacks::None => Vec::new(),
                Callbacks::Some | Callbacks::Folding => self.instances.callables(caller, argument),
            };
            data.extend(callees.is_empty().then_some(argument));
            closures.extend(callees.into_iter().map(|callee| (argument, callee)));
        }
        let is_written = |it: &&Argument| it.passing == Passing::Written && it.output.is_some();
        let written: Vec<&Argument> = data.iter().copied().filter(is_written).collect();
        let outputs = written.iter().filter_map(|it| Some((Some(it.input), it.output?, it.ty)));
        let mut links = Links::default();
        for (own, to, ty) in outputs.chain([(None, site.result, site.result_ty)]) {
            let sources: Vec<_> = data.iter().filter(|it| Some(it.input) != own).collect();
            let types: Vec<_> = sources.iter().map(|it| it.ty).collect();
            // A callback may put the parts of a value anywhere.
            let labels = match callbacks {
                Callbacks::None => labels_by_type(db, &types, ty),
                _ => (0..types.len()).map(|index| (index, Label::MIX)).collect(),
            };
            let edge =
                |(index, label): (usize, Label)| Edge { from: sources[index].input, to, label };
            links.direct.extend(labels.into_iter().map(edge));
        }
        for (value, callee) in closures {
            let Ports { params, captures, result, .. } = self.instances.ports(callee);
            let mut run = Run {
                callee,
                ins: vec![copy(value.input, captures.entry)],
                outs: vec![mix(*result, site.result)],
            };
            run.outs.extend(written.iter().filter_map(|it| Some(mix(*result, it.output?))));
            if let Some(output) = value.output {
                // It may run again, and see what it wrote.
                run.outs.push(copy(captures.written, output));
                run.ins.push(copy(output, captures.entry));
            }
            for &Parameter { entry, written, .. } in params {
                run.ins.extend(data.iter().map(|data| mix(data.input, entry)));
                run.outs.extend(data.iter().filter_map(|data| Some(mix(written, data.output?))));
            }
            if let (Callbacks::Folding, Some(accumulator)) = (callbacks, params.first()) {
                run.ins.push(mix(site.result, accumulator.entry));
            }
            links.runs.push(Rc::new(run));
        }
        links
    }

    /// The instances in which a search for the calls of an instance starts.
    fn first_holders(&mut self, id: InstanceId, method: Option<Def>) -> Vec<InstanceId> {
        let function = self.instances[id].function;
        let body = self.instances[id].body;
        let mut holders = Vec::new();
        if body == BodyId::FUNCTION || self.instances.graph(id).returned_closures.contains(&body) {
            let users = self.instances.users().of(function).into_iter();
            holders.extend(users.map(|user| self.instances.unbound(user, BodyId::FUNCTION)));
        }
        for user in method.map_or(Vec::new(), |method| self.instances.users().of(method)) {
            holders.extend(self.instances.instantiations(user).iter());
        }
        if body != BodyId::FUNCTION {
            holders.push(self.instances.sibling(id, BodyId::FUNCTION));
        }
        holders
    }

    /// Every call that may run the instance.
    pub(super) fn callers(&mut self, id: InstanceId) -> Rc<[Caller]> {
        if let Some(callers) = self.callers.get(&id) {
            return callers.clone();
        }
        let wanted = self.instances[id].clone();
        let is_function = wanted.body == BodyId::FUNCTION;
        let method = implemented_method(self.instances.db, wanted.function).filter(|_| is_function);
        let is_wanted = |instances: &Instances<'_>, other: InstanceId| {
            let is_same_body = instances[other].function == wanted.function
                && instances[other].body == wanted.body;
            other == id || is_same_body && wanted.is_unbound()
        };
        let mut holders = self.first_holders(id, method);
        if !wanted.is_unbound() {
            // Its type arguments may come from further up.
            for user in self.instances.users().of(wanted.function) {
                holders.extend(self.instances.instantiations(user).iter());
            }
        }
        let mut seen = FxHashSet::default();
        holders.retain(|&holder| seen.insert(holder));
        let most = holders.len() + MAX_HOLDERS;
        let mut found = Vec::new();
        let mut next = 0;
        while let Some(&holder) = holders.get(next).filter(|_| next < most) {
            next += 1;
            for (index, site) in (0..).zip(&self.instances.graph(holder).sites) {
                let names_it = match site.target {
                    Target::Function(callee, _) => is_function && callee == wanted.function,
                    Target::Method(callee, _) => Some(callee) == method,
                    Target::Block(body) => {
                        body == wanted.body && self.instances[holder].function == wanted.function
                    }
                    Target::Value | Target::Opaque => false,
                };
                let mut is_passed = |argument| {
                    let carried = self.instances.carried(holder, argument);
                    carried.into_iter().any(|it| is_wanted(&self.instances, it))
                };
                if !names_it && !site.arguments.iter().any(&mut is_passed) {
                    continue;
                }
                let caller = self.instances.sibling(holder, site.body);
                for run in &self.links(caller, index).runs {
                    if is_wanted(&self.instances, run.callee) {
                        found.push((caller, run.clone()));
                    } else if !names_it
                        && self.instances[run.callee].body == BodyId::FUNCTION
                        && seen.insert(run.callee)
                    {
                        holders.push(run.callee);
                    }
                }
            }
        }
        self.callers.entry(id).or_insert(found.into()).clone()
    }
}

fn copy(from: NodeId, to: NodeId) -> Edge {
    Edge { from, to, label: Label::COPY }
}

fn mix(from: NodeId, to: NodeId) -> Edge {
    Edge { from, to, label: Label::MIX }
}
