//! Keeps only the ways that end in an argument of one function.
//!
//! That is a backward slice of the search's visits, in the two phases of Horwitz, Reps and Binkley. A
//! way that comes back out of a helper thereby keeps the call that went in, and no other.

use rustc_hash::FxHashMap;

use super::graph::{FlowStepKind, Mark, Role, Site, Target};
use super::search::{Search, Visit};
use super::users::Users;
use crate::base::{Db, Def, Symbol};
use crate::ir::BodyId;
use crate::lang::rust::qualified_name;

/// The function whose arguments a question is about.
pub(crate) enum Sink {
    Function(Def),
    /// Every function with such a path. A re-export may leave out modules, and `sqlx` stands for
    /// `sqlx_core` too.
    Path(Vec<String>),
}

impl Sink {
    pub(crate) fn path(text: &str) -> Sink {
        Sink::Path(segments(text).map(str::to_owned).collect())
    }

    /// Whether any function of the workspace calls it or names it. Never call it inside a query.
    pub(crate) fn is_used(&self, db: &dyn Db) -> bool {
        let users = Users::new(db);
        users.used().any(|it| self.is(db, it)) || users.unresolved().any(|it| self.is_named(it))
    }

    pub(crate) fn is(&self, db: &dyn Db, function: Def) -> bool {
        match self {
            Sink::Function(own) => *own == function,
            Sink::Path(path) => {
                path.last().is_some_and(|last| last == function.name(db).as_str())
                    && self.is_named(qualified_name(db, function))
            }
        }
    }

    fn is_named(&self, name: Symbol) -> bool {
        let Sink::Path(path) = self else { return false };
        let mut theirs: Vec<&str> = segments(name.as_str()).collect();
        let Some((last, outer)) = path.split_last() else { return false };
        if theirs.pop() != Some(last) {
            return false;
        }
        let mut left = theirs.into_iter().enumerate();
        outer.iter().all(|own| {
            left.any(|(index, segment)| {
                let is_family = segment.strip_prefix(own).is_some_and(|it| it.starts_with('_'));
                segment == own || index == 0 && is_family
            })
        })
    }

    fn is_called_at(&self, db: &dyn Db, site: &Site) -> bool {
        let resolved = match site.target {
            Target::Function(function, _) => Some(function),
            _ => None,
        };
        match site.declared {
            Some(declared) => self.is(db, declared) || resolved.is_some_and(|it| self.is(db, it)),
            None => site.is_opaque() && site.name.is_some_and(|name| self.is_named(name)),
        }
    }
}

fn segments(name: &str) -> impl Iterator<Item = &str> {
    let is_separator = |letter: char| !letter.is_alphanumeric() && letter != '_';
    name.split(is_separator).filter(|segment| !segment.is_empty())
}

/// How the search came from one visit to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hop {
    /// Inside a body, across a whole call, or to wherever the question may go on.
    Local,
    Enter,
    Return,
}

/// For each visit, those that lead to it.
#[derive(Default)]
pub(super) struct Trail(FxHashMap<u32, Vec<(u32, Hop)>>);

impl Trail {
    pub(super) fn push(&mut self, from: u32, to: u32, hop: Hop) {
        self.0.entry(to).or_default().push((from, hop));
    }

    fn before(&self, visit: u32) -> &[(u32, Hop)] {
        self.0.get(&visit).map_or(&[], Vec::as_slice)
    }

    /// Adds all that leads to a kept visit, other than by a hop of the kind `barred`.
    fn keep_ways(&self, is_kept: &mut [bool], barred: Hop) {
        let mut waiting: Vec<u32> =
            (0..).zip(&*is_kept).filter(|it| *it.1).map(|it| it.0).collect();
        while let Some(visit) = waiting.pop() {
            for &(from, hop) in self.before(visit) {
                if hop != barred && !std::mem::replace(&mut is_kept[from as usize], true) {
                    waiting.push(from);
                }
            }
        }
    }
}

impl Search<'_, '_> {
    /// For each visit on a way to the sink, the kept visit before it and the mark to show.
    pub(super) fn on_the_way_to(&self, sink: &Sink) -> Vec<(Option<u32>, Option<Mark>)> {
        let Some(trail) = &self.trail else { return Vec::new() };
        let ends: Vec<Option<Mark>> = self.visits.iter().map(|it| self.end(sink, it)).collect();
        let mut is_kept: Vec<bool> = ends.iter().map(Option::is_some).collect();
        trail.keep_ways(&mut is_kept, Hop::Return);
        trail.keep_ways(&mut is_kept, Hop::Enter);
        let shown = |(id, visit): (u32, &Visit)| {
            if !is_kept[id as usize] {
                return (None, None);
            }
            let mut before = trail.before(id).iter().map(|&(from, _)| from);
            let previous = before.find(|&from| from < id && is_kept[from as usize]);
            (previous, ends[id as usize].or(self.mark(visit)))
        };
        (0..).zip(&self.visits).map(shown).collect()
    }

    /// The mark of a visit that is in an argument or a parameter of the sink.
    fn end(&self, sink: &Sink, visit: &Visit) -> Option<Mark> {
        let instances = &self.linker.instances;
        let id = self.instance(visit);
        let graph = instances.graph(id);
        match graph.nodes[visit.node.index()].role {
            Role::Site(index) => {
                let site = &graph.sites[index as usize];
                let is_end = site.arguments.iter().any(|it| it.input == visit.node)
                    && sink.is_called_at(instances.db, site);
                is_end.then_some(Mark {
                    kind: FlowStepKind::Argument,
                    pos: site.pos,
                    name: site.name,
                })
            }
            Role::Port if instances[id].body == BodyId::FUNCTION => {
                let is_end = instances.ports(id).params.iter().any(|it| it.entry == visit.node)
                    && sink.is(instances.db, instances[id].function);
                self.mark(visit).filter(|_| is_end)
            }
            Role::Port | Role::Inner | Role::Static(_) => None,
        }
    }
}
