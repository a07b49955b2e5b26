//! What a rule reports.

use super::rule::Rule;
use crate::base::{File, Location};

/// One place in a function that a rule objects to.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) rule: Rule,
    pub(crate) location: Location,
    pub(crate) message: String,
    /// How it comes about, from cause to consequence or from caller to callee.
    pub(crate) steps: Vec<Step>,
    /// The file and line of the contract that is broken.
    pub(crate) contract: Option<(File, u32)>,
    /// What to do, where that is more than the rule's usual advice.
    pub(crate) help: Option<String>,
    /// What a baseline knows it by: words that hold no position. The message is about the first.
    pub(crate) causes: Vec<String>,
    /// It is at most a note, whatever the severity of its rule.
    pub(crate) is_minor: bool,
}

impl Finding {
    /// A finding whose only cause is what its message says.
    pub(super) fn new(rule: Rule, location: Location, message: String) -> Finding {
        Finding {
            rule,
            location,
            causes: vec![message.clone()],
            message,
            steps: Vec::new(),
            contract: None,
            help: None,
            is_minor: false,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) file: File,
    pub(crate) location: Location,
    pub(crate) message: String,
}
