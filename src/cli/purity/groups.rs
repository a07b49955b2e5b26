//! The table of `purity --by`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use purelens::{Group, Level};

use super::shortened;
use crate::cli::output::{BOLD, DIM, escape};

/// How many rows an overview may have, to stay near one screen.
const OVERVIEW_ROWS: usize = 50;
/// How many effects a row of an overview names.
const OVERVIEW_EFFECTS: usize = 3;

/// `fits_terminal` keeps each row short. Otherwise nothing is left out.
pub(super) fn write_table(
    out: &mut dyn Write,
    groups: &[Group],
    fits_terminal: bool,
) -> io::Result<()> {
    let name = |group: &Group| {
        let name = escape(&group.name);
        if fits_terminal { shortened(&name) } else { name.into_owned() }
    };
    let width = groups.iter().map(|group| name(group).chars().count()).max().unwrap_or(0);
    writeln!(
        out,
        "{BOLD}{:width$}  functions   pure  read-only  impure  in doubt  effects{BOLD:#}",
        ""
    )?;
    for group in groups {
        let with = |level| group.levels.get(&level).copied().unwrap_or(0);
        let pure = with(Level::StrictlyPure) + with(Level::LocallyPure);
        let mut effects: Vec<_> = group.effects.iter().collect();
        effects.sort_by_key(|&(_, functions)| Reverse(functions));
        let mut effects: Vec<String> =
            effects.iter().map(|(name, functions)| format!("{name} {functions}")).collect();
        if fits_terminal && effects.len() > OVERVIEW_EFFECTS {
            effects.splice(OVERVIEW_EFFECTS.., ["…".to_owned()]);
        }
        write!(
            out,
            "{:width$}  {:>9}  {pure:>5}  {:>9}  {:>6}  {:>8}",
            name(group),
            group.functions,
            with(Level::ReadOnly),
            with(Level::Impure),
            group.in_doubt
        )?;
        if !effects.is_empty() {
            write!(out, "  {DIM}{}{DIM:#}", effects.join(", "))?;
        }
        writeln!(out)?;
    }
    writeln!(out)
}

/// The modules at the greatest depth that still fits a screen, each with those inside it.
pub(super) fn overview(modules: &[Group]) -> Vec<Group> {
    let deepest = modules.iter().map(|group| group.name.split("::").count()).max().unwrap_or(1);
    let mut by_depth = (2..=deepest).rev().map(|depth| merged(modules, depth));
    by_depth.find(|groups| groups.len() <= OVERVIEW_ROWS).unwrap_or_else(|| merged(modules, 1))
}

fn merged(modules: &[Group], depth: usize) -> Vec<Group> {
    let mut merged: BTreeMap<Vec<&str>, Group> = BTreeMap::new();
    for module in modules {
        let path: Vec<&str> = module.name.split("::").take(depth).collect();
        let name = path.join("::");
        let group = merged.entry(path).or_default();
        group.name = name;
        group.functions += module.functions;
        group.in_doubt += module.in_doubt;
        for (&level, functions) in &module.levels {
            *group.levels.entry(level).or_default() += functions;
        }
        for (effect, functions) in &module.effects {
            *group.effects.entry(effect.clone()).or_default() += functions;
        }
    }
    merged.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overview_folds_modules_into_their_parents_until_it_fits() {
        let module = |index: usize| {
            let mut group = Group::default();
            group.name = format!("shop::part{}::leaf{index}", index % 3);
            group.functions = 2;
            group.effects.insert("io".into(), 1);
            group
        };
        let modules: Vec<Group> = (0..60).map(module).collect();
        assert_eq!(overview(&modules[..40]).len(), 40);
        let rows = overview(&modules);
        let rows: Vec<_> =
            rows.iter().map(|it| (&*it.name, it.functions, it.effects["io"])).collect();
        assert_eq!(
            rows,
            [("shop::part0", 40, 20), ("shop::part1", 40, 20), ("shop::part2", 40, 20)]
        );
    }
}
