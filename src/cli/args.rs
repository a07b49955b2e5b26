//! The arguments that several commands share, and loading the code that they describe.

use std::num::NonZeroUsize;
use std::path::Path;

use clap::ValueEnum;
use purelens::{Language, Options, Snapshot};

/// `--format`, for the commands that have no further forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

/// `--lang`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Lang {
    #[value(alias = "rs")]
    Rust,
    #[value(alias = "py")]
    Python,
    #[value(alias = "ts")]
    Typescript,
    #[value(alias = "js")]
    Javascript,
    Go,
    Java,
    #[value(alias = "kt")]
    Kotlin,
    #[value(alias = "cs")]
    Csharp,
    Swift,
}

// Every command that reads code takes these, with `#[command(flatten)]` on its last field.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reading the code")]
pub(crate) struct LoadArgs {
    /// Cargo features to turn on, separated by commas or spaces
    #[arg(long, short = 'F', value_name = "FEATURES")]
    features: Vec<String>,
    /// Turn on all features of the analysed packages
    #[arg(long)]
    all_features: bool,
    /// Leave the `default` feature off
    #[arg(long)]
    no_default_features: bool,
    /// Turn on cfg(test), and add the test, bench and example targets
    #[arg(long)]
    tests: bool,
    /// Read Rust code as for this target, which need not be installed
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// Run `cargo check` first, for the output of build scripts; this runs the analysed code
    #[arg(long)]
    build: bool,
    /// The language of a single file [default: from its ending]
    #[arg(long, value_name = "LANG", ignore_case = true)]
    lang: Option<Lang>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl LoadArgs {
    /// Loads `path` for a command that answers once.
    pub(crate) fn snapshot(&self, path: &Path) -> purelens::Result<Snapshot> {
        let snapshot = Snapshot::load(path, &self.options())?;
        // Freeing the database piece by piece would only delay the exit.
        std::mem::forget(snapshot.clone());
        Ok(snapshot)
    }

    pub(crate) fn options(&self) -> Options {
        let features = self.features.iter().flat_map(|list| list.split([',', ' ']));
        let mut options = Options::default();
        options.features = features.filter(|name| !name.is_empty()).map(String::from).collect();
        options.all_features = self.all_features;
        options.no_default_features = self.no_default_features;
        options.tests = self.tests;
        options.target = self.target.clone();
        options.build = self.build;
        options.jobs = self.jobs;
        options.language = self.lang.map(|lang| match lang {
            Lang::Rust => Language::Rust,
            Lang::Python => Language::Python,
            Lang::Typescript => Language::TypeScript,
            Lang::Javascript => Language::JavaScript,
            Lang::Go => Language::Go,
            Lang::Java => Language::Java,
            Lang::Kotlin => Language::Kotlin,
            Lang::Csharp => Language::CSharp,
            Lang::Swift => Language::Swift,
        });
        options
    }
}
