//! Connects a call to the code that it runs, when a question first needs it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::callables::Callable;
use super::callers::Callers;
use super::graph::{
    Argument, Edge, Graph, NodeId, Parameter, Passing, Ports, Site, Target, value_graph,
};
use super::path::Label;
use crate::base::intern::index_type;
use crate::base::{Db, Def};
use crate::ir::BodyId;

/// How deep closures may be bound inside closures, and how many calls away a callable is looked for.
const MOST_DEPTH: u32 = 3;
/// How many instances are searched for the calls of one closure.
const MOST_HOLDERS: usize = 64;

index_type!(InstanceId);

/// A body, with what its function's parameters are known to call. Two calls of a helper that pass
/// different closures run different instances.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub(super) function: Def,
    pub(super) body: BodyId,
    bindings: Vec<(u32, InstanceId)>,
}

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
    db: &'db dyn Db,
    instances: Vec<(Instance, &'db Graph, u32)>,
    ids: FxHashMap<Instance, InstanceId>,
    links: FxHashMap<(InstanceId, u32), Rc<Links>>,
    callers: FxHashMap<InstanceId, Rc<[Caller]>>,
    index: Option<Callers<'db>>,
}

impl<'db> Linker<'db> {
    pub(super) fn new(db: &'db dyn Db) -> Linker<'db> {
        let (ids, links, callers) = Default::default();
        Linker { db, instances: Vec::new(), ids, links, callers, index: None }
    }

    pub(super) fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances[id.index()].0
    }

    pub(super) fn graph(&self, id: InstanceId) -> &'db Graph {
        self.instances[id.index()].1
    }

    pub(super) fn ports(&self, id: InstanceId) -> &'db Ports {
        &self.graph(id).ports[self.instance(id).body.index()]
    }

    /// A body of which nothing is known about its callers.
    pub(super) fn unbound(&mut self, function: Def, body: BodyId) -> InstanceId {
        self.intern(Instance { function, body, bindings: Vec::new() })
    }

    /// Another body of the same call of a function.
    pub(super) fn sibling(&mut self, id: InstanceId, body: BodyId) -> InstanceId {
        self.intern(Instance { body, ..self.instance(id).clone() })
    }

    fn intern(&mut self, instance: Instance) -> InstanceId {
        *self.ids.entry(instance).or_insert_with_key(|instance| {
            let depth = instance
                .bindings
                .iter()
                .map(|(_, bound)| self.instances[bound.index()].2 + 1)
                .max();
            self.instances.push((
                instance.clone(),
                value_graph(self.db, instance.function),
                depth.unwrap_or(0),
            ));
            InstanceId::new(self.instances.len() - 1)
        })
    }

    pub(super) fn links(&mut self, caller: InstanceId, site: u32) -> Rc<Links> {
        if let Some(links) = self.links.get(&(caller, site)) {
            return links.clone();
        }
        let links = Rc::new(self.link(caller, &self.graph(caller).sites[site as usize]));
        self.links.insert((caller, site), links.clone());
        links
    }

    fn link(&mut self, caller: InstanceId, site: &Site) -> Links {
        let runs = match (site.target, site.arguments.split_first()) {
            (Target::Function(function), _) => {
                let callee = self.bind(caller, function, &site.arguments);
                vec![self.run(callee, None, &site.arguments, site.result)]
            }
            (Target::Value, Some((value, arguments))) => {
                let mut callees = self.resolve(caller, &value.callables, 0);
                if callees.is_empty() && self.instance(caller).bindings.is_empty() {
                    callees = self.passed_by_any_caller(
                        self.instance(caller).function,
                        &value.callables,
                        0,
                    );
                }
                callees
                    .into_iter()
                    .map(|callee| self.run(callee, Some(value), arguments, site.result))
                    .collect()
            }
            _ => Vec::new(),
        };
        if runs.is_empty() {
            self.link_opaque(caller, site)
        } else {
            Links { direct: Vec::new(), runs }
        }
    }

    fn bind(&mut self, caller: InstanceId, function: Def, arguments: &[Argument]) -> InstanceId {
        let mut bindings = Vec::new();
        for (index, argument) in (0..).zip(arguments) {
            let mut bound = self.resolve(caller, &argument.callables, 0);
            bound.retain(|bound| self.instances[bound.index()].2 < MOST_DEPTH);
            bindings.extend(bound.into_iter().map(|bound| (index, bound)));
        }
        self.intern(Instance { function, body: BodyId::FUNCTION, bindings })
    }

    fn resolve(
        &mut self,
        within: InstanceId,
        callables: &[Callable],
        depth: u32,
    ) -> Vec<InstanceId> {
        let mut found = Vec::new();
        for &callable in callables {
            match callable {
                Callable::Closure(body) => found.push(self.sibling(within, body)),
                Callable::Function(function) => {
                    found.push(self.unbound(function, BodyId::FUNCTION))
                }
                Callable::Parameter(index) => {
                    found.extend(
                        self.instance(within)
                            .bindings
                            .iter()
                            .filter(|(at, _)| *at == index)
                            .map(|(_, id)| *id),
                    );
                }
                Callable::ResultOf(function) if depth < MOST_DEPTH => {
                    let sites = self
                        .graph(within)
                        .sites
                        .iter()
                        .filter(|site| site.target == Target::Function(function));
                    // With several calls of it, what each was given is not known apart.
                    let maker = match sites.take(2).collect::<Vec<_>>()[..] {
                        [only] if depth == 0 && !holds_a_result(only) => {
                            self.bind(within, function, &only.arguments)
                        }
                        _ => self.unbound(function, BodyId::FUNCTION),
                    };
                    found.extend(self.resolve(maker, &self.graph(maker).returned, depth + 1));
                }
                Callable::ResultOf(_) => {}
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// What the callers of a function pass for its parameters, when a question starts inside it.
    fn passed_by_any_caller(
        &mut self,
        function: Def,
        callables: &[Callable],
        depth: u32,
    ) -> Vec<InstanceId> {
        let mut found = Vec::new();
        for callable in callables.iter().filter(|_| depth < MOST_DEPTH) {
            let Callable::Parameter(index) = *callable else { continue };
            for caller in self.calling(function) {
                let instance = self.unbound(caller, BodyId::FUNCTION);
                let sites = self
                    .graph(instance)
                    .sites
                    .iter()
                    .filter(|site| site.target == Target::Function(function));
                for argument in sites.filter_map(|site| site.arguments.get(index as usize)) {
                    found.extend(self.resolve(instance, &argument.callables, 0));
                    if caller != function {
                        found.extend(self.passed_by_any_caller(
                            caller,
                            &argument.callables,
                            depth + 1,
                        ));
                    }
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// A call of a known body, with each argument going to its parameter.
    fn run(
        &self,
        callee: InstanceId,
        value: Option<&Argument>,
        arguments: &[Argument],
        result: NodeId,
    ) -> Rc<Run> {
        let ports = self.ports(callee);
        let mut run = Run { callee, ins: Vec::new(), outs: vec![copy(ports.result, result)] };
        for (argument, param) in
            value.zip(Some(&ports.captures)).into_iter().chain(arguments.iter().zip(&ports.params))
        {
            run.ins.push(copy(argument.input, param.entry));
            let back =
                if argument.passing == Passing::Replaced { param.exit } else { param.written };
            run.outs.extend(argument.output.map(|output| copy(back, output)));
        }
        Rc::new(run)
    }

    /// Code without a body computes its result and what it writes from every argument, and may call each
    /// closure that it is given with any of the others.
    fn link_opaque(&mut self, caller: InstanceId, site: &Site) -> Links {
        let callees: Vec<Vec<InstanceId>> = (site.arguments.iter())
            .map(|argument| {
                if argument.is_callable {
                    self.resolve(caller, &argument.callables, 0)
                } else {
                    Vec::new()
                }
            })
            .collect();
        let data = || {
            site.arguments
                .iter()
                .zip(&callees)
                .filter(|(_, callees)| callees.is_empty())
                .map(|(data, _)| data)
        };
        let is_value = |index: usize| site.target == Target::Value && index == 0;
        let written: Vec<(NodeId, NodeId)> = (site.arguments.iter().enumerate())
            .filter(|(index, argument)| argument.passing == Passing::Written && !is_value(*index))
            .filter_map(|(_, argument)| Some((argument.input, argument.output?)))
            .collect();
        let mut links = Links {
            direct: data().map(|data| mix(data.input, site.result)).collect(),
            runs: Vec::new(),
        };
        for &(own, output) in &written {
            links.direct.extend(
                data().filter(|data| data.input != own).map(|data| mix(data.input, output)),
            );
        }
        for (value, callee) in site
            .arguments
            .iter()
            .zip(&callees)
            .flat_map(|(value, all)| all.iter().map(move |id| (value, *id)))
        {
            let Ports { params, captures, result, .. } = self.ports(callee);
            let mut run = Run {
                callee,
                ins: vec![copy(value.input, captures.entry)],
                outs: vec![mix(*result, site.result)],
            };
            run.outs.extend(written.iter().map(|&(_, output)| mix(*result, output)));
            if let Some(output) = value.output {
                // It may run again, and see what it wrote.
                run.outs.push(copy(captures.written, output));
                run.ins.push(copy(output, captures.entry));
            }
            for &Parameter { entry, written, .. } in params {
                run.ins.extend(data().map(|data| mix(data.input, entry)));
                run.outs.extend(data().filter_map(|data| Some(mix(written, data.output?))));
            }
            if let (Target::Opaque { repeats: true }, Some(first)) = (site.target, params.first()) {
                run.ins.push(mix(site.result, first.entry));
            }
            links.runs.push(Rc::new(run));
        }
        links
    }

    fn calling(&mut self, function: Def) -> Vec<Def> {
        self.index.get_or_insert_with(|| Callers::new(self.db)).of(function)
    }

    /// Every call that may run the instance.
    pub(super) fn callers(&mut self, id: InstanceId) -> Rc<[Caller]> {
        if let Some(callers) = self.callers.get(&id) {
            return callers.clone();
        }
        let Instance { function, body, bindings } = self.instance(id).clone();
        let is_closure = body != BodyId::FUNCTION;
        let is_returned = self.graph(id).returned.contains(&Callable::Closure(body));
        let users = if !is_closure || is_returned { self.calling(function) } else { Vec::new() };
        let mut holders: Vec<InstanceId> =
            users.into_iter().map(|user| self.unbound(user, BodyId::FUNCTION)).collect();
        holders.extend(is_closure.then(|| self.sibling(id, BodyId::FUNCTION)));
        let mut seen: FxHashSet<InstanceId> = holders.iter().copied().collect();
        let (mut found, most) = (Vec::new(), holders.len() + MOST_HOLDERS);
        let is_wanted = |linker: &Self, other: InstanceId| {
            let other = linker.instance(other);
            (other.function, other.body) == (function, body)
                && (bindings.is_empty() || other.bindings == bindings)
        };
        let mut next = 0;
        while let Some(&holder) = holders.get(next).filter(|_| next < most) {
            next += 1;
            for (index, site) in (0..).zip(&self.graph(holder).sites) {
                let mut passed = site.arguments.iter().map(|argument| &argument.callables);
                if site.target != Target::Function(function)
                    && !passed.any(|callables| {
                        self.resolve(holder, callables, 0).into_iter().any(|id| is_wanted(self, id))
                    })
                {
                    continue;
                }
                let caller = self.sibling(holder, site.body);
                for run in &self.links(caller, index).runs {
                    if is_wanted(self, run.callee) {
                        found.push((caller, run.clone()));
                    } else if self.instance(run.callee).body == BodyId::FUNCTION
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

/// Whether binding the call's arguments would need the result of another call, and so perhaps its own.
fn holds_a_result(site: &Site) -> bool {
    site.arguments
        .iter()
        .flat_map(|argument| &argument.callables)
        .any(|callable| matches!(callable, Callable::ResultOf(_)))
}

fn copy(from: NodeId, to: NodeId) -> Edge {
    Edge { from, to, label: Label::COPY }
}

fn mix(from: NodeId, to: NodeId) -> Edge {
    Edge { from, to, label: Label::MIX }
}
