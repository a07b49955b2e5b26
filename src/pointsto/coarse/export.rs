//! Turns what the coarse analysis has found into a summary, and tells the context.

use std::collections::BTreeMap;

use super::Coarse;
use super::objects::{ANY_TYPE, Bits, CONSTANT, Heap, Objects, indices};
use crate::ir::Ty;
use crate::ir::memory::{AccessPath, CallMode, Step};
use crate::pointsto::summary::{Access, Arguments, MethodSet, Summary};
use crate::pointsto::value::{Concrete, Content, Fact, Location, Pointee, Region, Root, Value};

/// A value with more concrete types than this may have any.
const MAX_TYPES: u32 = 3;

fn heap_location(region: Region) -> Location {
    Location::new(Root::Heap(0, region)).then(Step::ANY_FIELD)
}

impl Coarse<'_> {
    pub(super) fn export(mut self) -> Summary {
        let mut summary = Summary { defers: self.defers, ..Summary::default() };
        self.report_accesses(&mut summary);
        let result = self.value(self.linked.program.result());
        self.file_types_with_targets(result);
        let given = self.heap.symbolic();
        let escaped = self.reachable(result.objects | self.heap.stored(given).objects);
        let passed = self.pending.iter().flat_map(|call| &call.args);
        let lent = self.reachable(passed.fold(0, |all, arg| all | arg.objects));
        // What a constant holds is global too, but is filed with the rest that escapes.
        let constant = (escaped | lent) & CONSTANT;
        let (escaped, lent) = (escaped & self.heap.locals(), lent & self.heap.locals() & !escaped);

        summary.result = self.exported(result, escaped);
        let regions =
            [(Region::Escaped, escaped), (Region::Lent, lent), (Region::Constant, constant)];
        let made = regions.map(|(region, objects)| (heap_location(region), objects));
        let written = indices(given).map(|index| (Heap::location(index), 1 << index));
        // Many objects hold the same.
        let mut values: Vec<(Bits, Value)> = Vec::new();
        for (location, objects) in written.chain(made) {
            let bits = self.heap.stored(objects);
            let index = values.iter().position(|(known, _)| *known == bits).unwrap_or_else(|| {
                values.push((bits, self.exported(bits, escaped)));
                values.len() - 1
            });
            let held = &values[index].1;
            let stored = held.facts().iter().map(|fact| Fact::new(location.path, fact.content));
            summary.put_store(location.root, Value::of_unrelated(stored));
        }
        for (receiver, (methods, args)) in self.report_pending() {
            let args: Arguments = args.iter().map(|&it| self.exported(it, escaped)).collect();
            summary.add_pending(receiver, &methods, &args);
        }
        summary
    }

    /// Gives all the calls on each receiver as one.
    fn report_pending(&mut self) -> BTreeMap<Location, (MethodSet, Vec<Bits>)> {
        let mut by_receiver = BTreeMap::new();
        for call in &self.pending {
            let pointed_to = indices(call.pointed_to).map(Heap::location);
            for receiver in pointed_to.chain(indices(call.copied).map(Heap::holder)) {
                self.context.pending(call.op, receiver, &call.methods);
                let start = || (call.methods.clone(), Vec::new());
                let (methods, args) = by_receiver.entry(receiver).or_insert_with(start);
                methods.join(&call.methods);
                args.resize(args.len().max(call.args.len()), Bits::default());
                args.iter_mut().zip(&call.args).for_each(|(all, &arg)| *all |= arg);
            }
        }
        by_receiver
    }

    fn report_accesses(&mut self, summary: &mut Summary) {
        for &(op, kind, mode, objects) in &self.accesses {
            for location in indices(objects).map(Heap::location) {
                self.context.access(op, kind, location, mode);
                if location.is_callers() {
                    let object = Location { path: location.path.object(), ..location };
                    let on_drop = mode.contains(CallMode::ON_DROP);
                    summary.add_access(Access { object, kind, on_drop });
                }
            }
        }
    }

    /// Stores the types of each pointer in the body's own objects that it may point to.
    fn file_types_with_targets(&mut self, result: Bits) {
        let passed = self.pending.iter().flat_map(|call| call.args.iter().copied());
        let held = indices(Objects::MAX).map(|index| self.heap.stored(1 << index));
        let values = passed.chain(held).chain([result]);
        for value in values.filter(|it| it.types != 0).collect::<Vec<_>>() {
            self.heap.store(value.objects & self.heap.locals(), Bits { objects: 0, ..value });
        }
    }

    fn reachable(&self, objects: Objects) -> Objects {
        objects | self.heap.load_deeply(objects).objects
    }

    /// The body's own objects are lent, unless they are among `escaped`.
    fn exported(&self, bits: Bits, escaped: Objects) -> Value {
        let local = bits.objects & self.heap.locals();
        let mut locations: Vec<Location> =
            indices(bits.objects & !local).map(Heap::location).collect();
        locations.extend((local & escaped != 0).then(|| heap_location(Region::Escaped)));
        locations.extend((local & !escaped != 0).then(|| heap_location(Region::Lent)));

        let given = bits.objects & self.heap.symbolic();
        let mut contents: Vec<Content> =
            indices(given).map(Heap::holder).map(Content::Initial).collect();
        // A deep copy stands for the addresses too.
        let shallow = locations.iter().filter(|it| it.path.last() != Some(Step::DEEP));
        contents.extend(shallow.copied().map(Content::address));
        let is_any = bits.types & ANY_TYPE != 0 || bits.types.count_ones() > MAX_TYPES;
        // A type may be that of a value held here, or that of a pointer's target. The body's own
        // objects hold theirs, and a static may hold any.
        locations.retain(|it| it.root.is_symbolic() || it.root == Root::Heap(0, Region::Constant));
        locations.push(Location::new(Root::Inert));
        for ty in self.heap.types_of(if is_any { ANY_TYPE } else { bits.types }) {
            contents.push(ty.map_or(Content::UnknownType, |ty| Content::Type(Concrete(ty))));
            let concrete = Some(Concrete(ty.unwrap_or(Ty::UNKNOWN)));
            let wide = locations.iter().map(|&location| Pointee { location, concrete });
            contents.extend(wide.map(Content::Address));
        }
        Value::of_unrelated(contents.into_iter().map(|it| Fact::new(AccessPath::ANY_FIELD, it)))
    }
}
