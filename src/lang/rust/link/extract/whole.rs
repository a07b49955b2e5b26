//! Makes one pointer program of a function and its closures. See [`WholeFunction`].

use super::*;
use crate::base::DefKind;
use crate::lang::link::WholeFunction;

pub(in crate::lang::rust::link) fn whole_function(db: &dyn Db, cfg: &Cfg) -> WholeFunction {
    let function = Function { tracks_every_pointer: true, ..Function::new(db, cfg) };
    let params = cfg.bodies.iter().flat_map(|body| &body.params);
    let mut inputs: Vec<(Local, Option<Def>)> = params.map(|&param| (param, None)).collect();
    let mut extractor = {
        let statics = statics(&function, &mut inputs);
        Extractor { statics, ..Extractor::new(&function, Run::Whole, inputs.len()) }
    };
    for local in (0..cfg.locals.len()).map(Local::new) {
        // A local that is bound beforehand is never folded into its uses.
        let variable = extractor.template.variable();
        extractor.bindings.insert(local, Source::Copy(variable));
        if function.usage[local.index()].is_reassigned && function.is_tracked(cfg[local].ty) {
            extractor.reassigned.push(variable.variable);
        }
    }
    extractor.all_bodies();
    WholeFunction { template: extractor.template.finish(), inputs }
}

/// Makes an input of each static that the function names, so that they are told apart.
fn statics(
    function: &Function<'_>,
    inputs: &mut Vec<(Local, Option<Def>)>,
) -> FxHashMap<Def, usize> {
    let mut indices = FxHashMap::default();
    for statement in &function.cfg.statements {
        if let StatementKind::Assign { dest, value: Rvalue::Static(def, _), .. } = statement.kind
            && def.kind(function.db) != DefKind::Const
        {
            indices.entry(def).or_insert_with(|| {
                inputs.push((dest.local, Some(def)));
                inputs.len() - 1
            });
        }
    }
    indices
}

impl Extractor<'_> {
    fn all_bodies(&mut self) {
        let cfg = self.cfg;
        let order: Vec<_> = cfg.body_ids().flat_map(|body| self.function.order(body)).collect();
        let ranks: FxHashMap<BlockId, u32> =
            order.iter().map(|(block, _)| *block).zip(0..).collect();
        let mut inputs = 0..;
        for (block, mut successors) in order {
            let body = &cfg[cfg[block].body];
            if block == body.entry {
                for (&param, index) in body.params.iter().zip(&mut inputs) {
                    let given = Source::Copy(self.template.param(index));
                    self.assign(Place::new(param, cfg[param].pos), given, Store::Declare);
                }
            }
            for (id, statement) in cfg.statements_of(block) {
                self.template.origin = Origin { pos: statement.pos, statement: Some(id) };
                self.statement(id, statement);
                if let StatementKind::Assign { value: Rvalue::Closure(made), .. } = statement.kind {
                    successors.push(cfg[made].entry);
                }
            }
            // A closure may run again, and see what it has stored.
            if block == body.exit && body.parent.is_some() {
                successors.push(body.entry);
            }
            self.template.end_block(successors.iter().map(|next| ranks[next]));
        }
    }

    /// What stands for a pointer to a static that may change.
    pub(super) fn named_static(&self, def: Def, anonymous: Source) -> Source {
        match (self.statics.get(&def), anonymous) {
            (Some(&index), Source::Static | Source::Volatile) => {
                Source::Copy(self.template.param(index))
            }
            _ => anonymous,
        }
    }
}
