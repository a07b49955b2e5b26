//! A first `purelens.toml`, which holds a project to what is true of it today.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::baseline::quoted;
use super::functions::functions_of;
use super::groups::module_names;
use super::purity::prepare;
use super::snapshot::isolate;
use super::unenforced::comments;
use super::{CheckOptions, CheckReport, Result, Snapshot};
use crate::advice::findings::{self, Concern, Contract, Pattern, Policy, Rule, Severity};
use crate::base::{Db, Language, parallel_map};
use crate::effects::{EffectKind, Level};
use crate::lang::{self, FunctionInfo};
use crate::workspace::CONFIG;

/// The weaker contract is only suggested, so a few of the largest modules are enough.
const SUGGESTED_MODULES: usize = 10;

/// A `purelens.toml` for [`Snapshot::root`]. Nothing has been written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProposedConfig {
    /// The file, with comments.
    pub text: String,
    /// The largest modules in which every function is pure, which it holds to that.
    pub modules: Vec<String>,
    /// How many functions those have.
    pub functions_under_contract: usize,
    /// How many Rust functions there are.
    pub functions: usize,
    /// The files that it excludes, because `strict` would fail on their diagnostics.
    pub excluded: Vec<String>,
    /// Whether `strict` is on. It is off if a file that has diagnostics also has contracts.
    pub strict: bool,
    /// The broken contracts and the mistakes that the code's own comments have today. The check
    /// passes if there are none.
    pub remaining_faults: usize,
}

/// Qualified names of modules, each with the number of functions in and below it.
type Modules = Vec<(&'static str, usize)>;

impl Snapshot {
    /// A configuration under which [`Snapshot::check`] passes today, and fails once a module that is
    /// pure stops being so.
    pub fn propose_config(&self) -> Result<ProposedConfig> {
        self.query(|db| {
            let reported = functions_of(db, &self.reported_rust_files(db)?);
            // A pattern binds whatever it matches, reported or not.
            let all = functions_of(db, &lang::rust::source_files(db));
            let today =
                self.check_files(db, None, &CheckOptions { strict: true, ..Default::default() });
            prepare(db, &all, &|| {});
            let mut troubled = first_diagnostics(&today);
            let strict = !troubled.keys().any(|file| self.has_contracts(db, file));
            if !strict {
                troubled.clear();
            }
            let mut checked = reported.clone();
            checked.retain(|it| !troubled.contains_key(&*self.file_name(db, it.def.file(db))));

            let nothing = Contract::at(db.file(&self.root().join(CONFIG)), 1);
            let pure = Contract { level: Level::LocallyPure, ..nothing.clone() };
            let pure = largest_modules(db, &all, &checked, &pure);
            let quiet = Contract { forbid: vec![Concern::Kind(EffectKind::Io)], ..nothing };
            let mut quiet = largest_modules(db, &all, &checked, &quiet);
            quiet.retain(|module| !pure.contains(module));
            quiet.sort_by_key(|&(_, functions)| std::cmp::Reverse(functions));
            quiet.truncate(SUGGESTED_MODULES);

            let sections = [
                preamble(strict),
                exclusions(&troubled),
                lowered_rules(&today),
                pure_contract(&pure),
                suggested_contract(&quiet),
                ASSUME.to_owned(),
            ];
            let broken = today.findings.iter().filter(|it| it.rule == Rule::PurityContract);
            Ok(ProposedConfig {
                text: sections.concat(),
                modules: pure.iter().map(|(name, _)| name.to_string()).collect(),
                functions_under_contract: pure.iter().map(|(_, functions)| functions).sum(),
                functions: reported.len(),
                excluded: troubled.keys().map(|file| file.to_string()).collect(),
                strict,
                remaining_faults: broken.count() + today.mistakes.len(),
            })
        })
    }

    /// Whether excluding the file would leave a contract unchecked, or is not possible from here.
    fn has_contracts(&self, db: &dyn Db, name: &str) -> bool {
        let file = db.file(&self.root().join(name));
        let has_any = || {
            comments(db, file).is_some_and(|it| !it.contracts.is_empty() || !it.unloaded.is_empty())
        };
        name.starts_with("../") || Language::from_path(file.path(db)).is_some() && has_any()
    }
}

/// The modules of `checked` in and below which every function meets the contract, without those
/// inside another such module.
fn largest_modules(
    db: &dyn Db,
    all: &[&FunctionInfo],
    checked: &[&FunctionInfo],
    contract: &Contract,
) -> Modules {
    let policy = Policy { is_strict: true, ..Policy::default() };
    let meets = parallel_map(db, all, |db, info| {
        isolate(|| findings::meets(db, &policy, info, contract)) == Ok(true)
    });
    let failing: Vec<&FunctionInfo> =
        all.iter().zip(meets).filter(|(_, meets)| !meets).map(|(&info, _)| info).collect();
    let spoiled: BTreeSet<&str> = failing.iter().flat_map(|it| module_names(db, it.def)).collect();
    let mut sizes: BTreeMap<&'static str, usize> = BTreeMap::new();
    for info in checked {
        let clean = module_names(db, info.def).take_while(|name| !spoiled.contains(name));
        if let Some(largest) = clean.last() {
            *sizes.entry(largest).or_default() += 1;
        }
    }
    // A pattern also matches at the end of a longer name.
    sizes.retain(|name, _| {
        let pattern = Pattern(format!("{name}::*"));
        !failing.iter().any(|info| pattern.matches(info.name.as_str()))
    });
    sizes.into_iter().collect()
}

/// Each file that has diagnostics, with the first.
fn first_diagnostics(report: &CheckReport) -> BTreeMap<&str, &str> {
    let backwards = report.diagnostics.iter().rev();
    backwards.map(|found| (found.file.as_str(), found.message.as_str())).collect()
}

fn preamble(strict: bool) -> String {
    let why_not = "# It is off because `purelens check` has diagnostics today. Turn it on once they are gone.\n";
    format!(
        "# What `purelens check` holds this project to. `purelens check --help` says more.\n\
         version = 1\n\n\
         # Under `strict`, latent effects count against contracts, and any diagnostic fails the check.\n\
         {}strict = {strict}\n",
        if strict { "" } else { why_not }
    )
}

fn exclusions(troubled: &BTreeMap<&str, &str>) -> String {
    if troubled.is_empty() {
        return "\n# Files that get no findings, written as in .gitignore.\n\
                # exclude = [\"src/generated\"]\n"
            .to_owned();
    }
    let entry = |(file, diagnostic): (&&str, &&str)| {
        let comment = diagnostic.replace(char::is_control, " ");
        format!("    # {comment}\n    {},\n", quoted(&format!("/{}", globset::escape(file))))
    };
    format!(
        "\n# These files have diagnostics today, and are left out. Remove each line once that is cured.\n\
         exclude = [\n{}]\n",
        troubled.iter().map(entry).collect::<String>()
    )
}

fn lowered_rules(today: &CheckReport) -> String {
    let mut failing: BTreeMap<Rule, usize> = BTreeMap::new();
    for finding in &today.findings {
        if finding.rule != Rule::PurityContract && finding.severity >= Severity::Warning {
            *failing.entry(finding.rule).or_default() += 1;
        }
    }
    if failing.is_empty() {
        return String::new();
    }
    let entry =
        |(rule, number): (&Rule, _)| format!("{} = \"note\" # {number} today\n", rule.name());
    format!(
        "\n# These rules have findings today, which as notes fail nothing. Remove each line once they\n\
         # are fixed, or are recorded with `purelens check --write-baseline`.\n[rules]\n{}",
        failing.iter().map(entry).collect::<String>()
    )
}

fn pure_contract(modules: &Modules) -> String {
    if modules.is_empty() {
        return "\n# No module is wholly pure today. `// purelens: pure` above a function holds just\n\
                # that one, and `purelens purity --level pure` lists those that qualify.\n"
            .to_owned();
    }
    format!(
        "\n# Every function in these modules is pure today, and must stay so. `allow = [\"time\"]`\n\
         # tolerates an effect, and `except = \"name\"` leaves a function out.\n{}",
        requirement(modules, "level = \"pure\"")
    )
}

fn suggested_contract(modules: &Modules) -> String {
    if modules.is_empty() {
        return String::new();
    }
    let contract = requirement(modules, "forbid = [\"io\"]");
    let commented: String = contract.lines().map(|line| format!("# {line}\n")).collect();
    format!(
        "\n# These are not pure, but do no I/O today. Uncomment this to keep them so.\n{commented}"
    )
}

fn requirement(modules: &Modules, demand: &str) -> String {
    let entry = |&(name, functions): &(&str, usize)| {
        let plural = if functions == 1 { "" } else { "s" };
        format!("    {}, # {functions} function{plural}\n", quoted(&format!("{name}::*")))
    };
    let entries: String = modules.iter().map(entry).collect();
    format!("[[require]]\nfunctions = [\n{entries}]\n{demand}\n")
}

const ASSUME: &str = "
# What a function does, where purelens cannot tell. `purelens purity --unknown-calls` lists such calls.
# [assume]
# \"vendor_sdk::checksum\" = \"pure\"
";
