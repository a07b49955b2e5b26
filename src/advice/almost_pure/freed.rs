//! How many callers would turn pure with each function.
//!
//! Effects flow from one root through the functions that have their own, and on to their callers. A
//! caller turns pure with a function exactly when every such path passes through it, so the counts
//! are the sizes of the subtrees of the dominator tree, found for all functions at once.

use rustc_hash::FxHashMap;

use crate::base::{Db, Def};
use crate::effects::{EffectKind, EffectSite, purity};
use crate::lang::rust::calls::is_write_dictated;

/// For each of `functions`, how many of the others have no effect but those that come through it.
pub(crate) fn freed_callers(db: &dyn Db, functions: &[Def]) -> Vec<u32> {
    let root = functions.len();
    let index_of: FxHashMap<Def, usize> = functions.iter().copied().zip(0..).collect();
    let source_of = |site: &EffectSite| {
        let callee = site.via?;
        let index = *index_of.get(&callee)?;
        let stays = site.kind == EffectKind::WritesArgument && is_write_dictated(db, callee);
        // A generic callee may owe the effect to this caller's types.
        let is_callers_own = purity(db, callee).effects.is_empty();
        (!stays && !is_callers_own).then_some(index)
    };
    let sources_of = |&function: &Def| {
        let sites = purity(db, function).effects.iter();
        sites.map(|site| source_of(site).unwrap_or(root)).collect()
    };
    let sources: Vec<Vec<usize>> = functions.iter().map(sources_of).collect();
    dominated(&sources)
}

/// How many nodes each one dominates, by the iterative algorithm of Cooper, Harvey and Kennedy.
/// `sources` lists each node's predecessors, and the root is the index past them.
fn dominated(sources: &[Vec<usize>]) -> Vec<u32> {
    let root = sources.len();
    let order = postorder(sources);
    let mut rank = vec![0; root + 1];
    for (index, &node) in order.iter().enumerate() {
        rank[node] = index;
    }
    let below_root = &order[..order.len() - 1];
    let mut parent: Vec<Option<usize>> = vec![None; root + 1];
    parent[root] = Some(root);
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for &node in below_root.iter().rev() {
            let common_ancestor = |mut left: usize, mut right: usize| {
                while left != right && left != root && right != root {
                    let lower = if rank[left] < rank[right] { &mut left } else { &mut right };
                    *lower = parent[*lower].unwrap_or(root);
                }
                if left == right { left } else { root }
            };
            let placed = sources[node].iter().copied().filter(|&source| parent[source].is_some());
            let found = placed.reduce(common_ancestor);
            has_changed |= parent[node] != found;
            parent[node] = found;
        }
    }
    let mut counts = vec![0; root + 1];
    for &node in below_root {
        counts[parent[node].unwrap_or(root)] += counts[node] + 1;
    }
    counts.truncate(root);
    counts
}

/// The nodes that the root reaches, with the root last.
fn postorder(sources: &[Vec<usize>]) -> Vec<usize> {
    let root = sources.len();
    let mut targets = vec![Vec::new(); root + 1];
    for (node, sources) in sources.iter().enumerate() {
        for &source in sources {
            targets[source].push(node);
        }
    }
    let mut order = Vec::new();
    let mut stack = vec![root];
    let mut is_seen = vec![false; root];
    while let Some(&node) = stack.last() {
        match targets[node].pop() {
            Some(next) if is_seen[next] => {}
            Some(next) => {
                is_seen[next] = true;
                stack.push(next);
            }
            None => order.extend(stack.pop()),
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_equal_what_removing_each_node_cuts_off() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let size = random.usize(1..12);
            let sources: Vec<Vec<usize>> = (0..size)
                .map(|_| (0..random.usize(0..3)).map(|_| random.usize(..=size)).collect())
                .collect();
            let cut_off = |node: usize| {
                let mut without = sources.clone();
                without[node].clear();
                (postorder(&sources).len() - postorder(&without).len()).saturating_sub(1) as u32
            };
            assert_eq!(
                dominated(&sources),
                (0..size).map(cut_off).collect::<Vec<_>>(),
                "{sources:?}"
            );
        }
    }
}
