//! Places a drop wherever a value goes out of scope. [`super::moves`] then removes those of moved values.

use super::*;

pub(super) struct Owned {
    local: Local,
    /// A block that drops this and all that is older, and returns. Every later `return` shares it.
    unwinding: Option<BlockId>,
}

impl Lowerer<'_> {
    /// Makes the innermost scope drop the local.
    pub(super) fn own(&mut self, local: Local) {
        if self.traits_of(self.graph.locals[local.index()].ty).1
            && self.owned.iter().rev().take(64).all(|owned| owned.local != local)
        {
            self.owned.push(Owned { local, unwinding: None });
        }
    }

    /// Runs `work` on the value of a `let`, whose scope takes the temporaries that the value borrows.
    pub(super) fn extending<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.extended.replace(Vec::new());
        let result = work(self);
        let extended = std::mem::replace(&mut self.extended, outer);
        extended.into_iter().flatten().for_each(|local| self.own(local));
        result
    }

    /// Hands what has been owned since `outer` to the `let` around, if there is one.
    pub(super) fn extend_temporaries(&mut self, outer: usize) {
        if let Some(extended) = &mut self.extended {
            extended.extend(self.owned.drain(outer..).map(|owned| owned.local));
        }
    }

    /// Runs `work` in a scope of its own.
    pub(super) fn scoped<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.owned.len();
        let result = work(self);
        self.end_scope(outer);
        result
    }

    pub(super) fn end_scope(&mut self, outer: usize) {
        self.drop_down_to(outer);
        self.owned.truncate(outer);
    }

    /// Drops what the scopes inside `outer` own, on the way out of them.
    pub(super) fn drop_down_to(&mut self, outer: usize) {
        if self.graph.is_open() {
            (outer..self.owned.len())
                .rev()
                .for_each(|index| self.drop_local(self.owned[index].local));
        }
    }

    fn drop_local(&mut self, local: Local) {
        let declared = &self.graph.locals[local.index()];
        self.graph
            .push(declared.pos, StatementKind::Drop(Place::new(local, declared.pos), declared.ty));
    }

    /// Drops everything and goes to the exit.
    pub(super) fn leave_body(&mut self) {
        if !self.graph.is_open() {
            return;
        }
        for index in (0..self.owned.len()).rev() {
            if let Some(shared) = self.owned[index].unwinding {
                return self.graph.goto(shared);
            }
            let block = self.graph.new_block();
            self.graph.goto(block);
            self.graph.switch_to(block);
            self.owned[index].unwinding = Some(block);
            self.drop_local(self.owned[index].local);
        }
        self.graph.goto(self.graph.body().exit);
    }
}
