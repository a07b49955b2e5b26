//! The ways from one function to another that are no calls: statics and channels.
//!
//! Order is not followed there. What is stored in a static reaches every read of it, and what is sent
//! reaches every receive on the same channel.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{ChannelUse, NodeId, Role, Site, StaticUse, value_graph};
use super::label::labels_by_type;
use super::search::Search;
use crate::base::Def;
use crate::dataflow::solver::Direction;
use crate::ir::fields::FieldPath;
use crate::ir::{Ty, TyKind};

/// How many visits the search for a channel's other end may take, each way.
const MAX_VISITS: usize = 50_000;

/// A call, by its function and its index there.
type SiteId = (Def, u32);

/// For each send or receive, the operations on the same channel.
#[derive(Default)]
pub(super) struct Channels(FxHashMap<SiteId, Rc<[SiteId]>>);

impl<'db> Search<'_, 'db> {
    pub(super) fn cross_static(&mut self, here: StaticUse, id: u32) {
        if here.is_write != (self.direction == Direction::Forward) {
            return;
        }
        let db = self.linker.instances.db;
        let path = self.visits[id as usize].path;
        for user in self.linker.instances.users().of(here.item) {
            for other in &value_graph(db, user).statics {
                if other.item == here.item && other.is_write != here.is_write {
                    self.jump(Some(id), user, other.node, path);
                }
            }
        }
    }

    fn site(&self, (function, index): SiteId) -> &'db Site {
        &value_graph(self.linker.instances.db, function).sites[index as usize]
    }

    pub(super) fn cross_channel(&mut self, index: u32, id: u32) {
        let visit = self.visits[id as usize];
        let here = (self.linker.instances[self.instance(&visit)].function, index);
        let Some(message) = message(self.site(here)).filter(|_| self.channels.is_some()) else {
            return;
        };
        let is_forward = self.direction == Direction::Forward;
        if message.node != visit.node || message.is_sent != is_forward {
            return;
        }
        for &other in self.operations_on_the_channel(here).iter() {
            let Some(far) = self::message(self.site(other)).filter(|it| it.is_sent != is_forward)
            else {
                continue;
            };
            let (sent, received) = if is_forward { (message, far) } else { (far, message) };
            for (_, label) in labels_by_type(self.linker.instances.db, &[sent.ty], received.ty) {
                if let Some(path) = label.apply(visit.path, self.direction) {
                    self.jump(Some(id), other.0, far.node, path);
                }
            }
        }
    }

    /// Follows the channel's end back to the call that made the pair, and both ends on from there.
    fn operations_on_the_channel(&mut self, here: SiteId) -> Rc<[SiteId]> {
        if let Some(known) = self.channels.as_ref().and_then(|it| it.0.get(&here)) {
            return known.clone();
        }
        let own = self.site(here);
        let end = [(here.0, own.arguments[0].input)];
        let makers = self.sites_reached(&end, Direction::Backward, |site, node| {
            let is_pair = matches!(site.result_ty.kind(), TyKind::Tuple(ends) if ends.len() == 2);
            is_pair && node == site.result && site.is_opaque() && site.channel.is_none()
        });
        let pairs: Vec<_> = makers.into_iter().map(|it| (it.0, self.site(it).result)).collect();
        let found = self.sites_reached(&pairs, Direction::Forward, |site, node| {
            // A channel may be sent over another, and then leads on to that one's operations.
            let fits = |theirs: ChannelUse| {
                let is_generic = |it: ChannelUse| it.item.has_param() || it.item.has_unknown();
                own.channel.is_some_and(|it| it.item == theirs.item || is_generic(it))
                    || is_generic(theirs)
            };
            site.channel.is_some_and(fits) && node == site.arguments[0].input
        });
        let known = &mut self.channels.get_or_insert_default().0;
        known.entry(here).or_insert(found.into()).clone()
    }

    fn sites_reached(
        &mut self,
        starts: &[(Def, NodeId)],
        direction: Direction,
        is_wanted: impl Fn(&Site, NodeId) -> bool,
    ) -> Vec<SiteId> {
        let mut search = Search::new(self.linker, direction);
        starts.iter().for_each(|&(function, node)| search.start(function, node, FieldPath::EMPTY));
        search.run(MAX_VISITS);
        let mut found = Vec::new();
        for visit in &search.visits {
            let instance = search.instance(visit);
            let graph = search.linker.instances.graph(instance);
            if let Role::Site(index) = graph.nodes[visit.node.index()].role
                && is_wanted(&graph.sites[index as usize], visit.node)
            {
                let site = (search.linker.instances[instance].function, index);
                found.extend((!found.contains(&site)).then_some(site));
            }
        }
        found
    }
}

/// Where a message enters or leaves a channel.
#[derive(Clone, Copy)]
struct Message {
    node: NodeId,
    ty: Ty,
    is_sent: bool,
}

fn message(site: &Site) -> Option<Message> {
    Some(match site.channel?.sent.map(|index| &site.arguments[index]) {
        Some(sent) => Message { node: sent.input, ty: sent.ty, is_sent: true },
        None => Message { node: site.result, ty: site.result_ty, is_sent: false },
    })
}
