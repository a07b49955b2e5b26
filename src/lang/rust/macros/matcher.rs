//! Matches a call's tokens against one rule.
//!
//! A pattern is compiled to a list of [`Step`]s, as a regular expression is. `$($x:expr),* ;`
//! gives:
//!
//! ```text
//! 0 Repeat(x)   1 Fork(6)   2 Fragment(x)   3 Fork(6)   4 Token(,)   5 Jump(2)   6 Token(;)
//! ```
//!
//! The compiler follows both sides of each fork at once and rejects a call that is ambiguous, so
//! for code that compiles it finds what a depth-first search does. One thing is never taken back:
//! once a fragment has begun it must parse, and if it does not, no later rule is tried.

use std::ops::Range;

use super::fragment::{Fragment, opaque, operator_length};
use super::rules::{Piece, Rule};
use crate::lang::rust::syntax::{T, Token};

#[derive(Clone, Debug, Default)]
pub(crate) enum Binding {
    #[default]
    Unbound,
    /// A range of the call's tokens.
    Tokens(Range<usize>),
    Repeated(Vec<Binding>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// One token of the compiler's, which for an operator is several of ours.
    Token(Box<[Token]>),
    Crate,
    /// `depth` counts the repetitions around it.
    Fragment {
        variable: usize,
        fragment: Fragment,
        depth: usize,
    },
    /// A repetition starts, with no rounds yet.
    Repeat {
        variables: Box<[usize]>,
        depth: usize,
    },
    /// Goes on, and if that fails, to this step.
    Fork(usize),
    Jump(usize),
}

pub(super) enum Outcome {
    Matched(Vec<Binding>),
    /// The next rule may be tried.
    Differs,
    /// A fragment began and did not parse. If the call compiles, this may well be its rule.
    Undecided,
}

pub(super) fn compile(pieces: &[Piece], depth: usize, steps: &mut Vec<Step>) {
    let as_token = |piece: &Piece| match piece {
        Piece::Token(token) => Some(*token),
        _ => None,
    };
    let mut at = 0;
    while let Some(piece) = pieces.get(at) {
        let mut length = 1;
        match piece {
            Piece::Token(_) => {
                let next: Vec<Token> = pieces[at..].iter().take(3).map_while(as_token).collect();
                length = operator_length(&next);
                steps.push(Step::Token(next[..length].into()));
            }
            Piece::Crate => steps.push(Step::Crate),
            &Piece::Variable(variable, fragment) => {
                steps.push(Step::Fragment { variable, fragment, depth })
            }
            Piece::Repeat(repeat) => {
                steps.push(Step::Repeat { variables: repeat.variables[..].into(), depth });
                let mut exits = Vec::new();
                if !repeat.at_least_one {
                    exits.push(steps.len());
                    steps.push(Step::Fork(0));
                }
                let round = steps.len();
                compile(&repeat.pieces, depth + 1, steps);
                if !repeat.at_most_one {
                    exits.push(steps.len());
                    steps.push(Step::Fork(0));
                    if !repeat.separator.is_empty() {
                        steps.push(Step::Token(repeat.separator[..].into()));
                    }
                    steps.push(Step::Jump(round));
                }
                for exit in exits {
                    steps[exit] = Step::Fork(steps.len());
                }
            }
        }
        at += length;
    }
}

/// A fork's other side.
struct Alternative {
    step: usize,
    at: usize,
    taken: usize,
}

pub(super) fn match_rule(rule: &Rule, input: &[Token]) -> Outcome {
    // The steps that bind something, with the tokens that each took.
    let mut taken: Vec<(usize, Range<usize>)> = Vec::new();
    let mut alternatives: Vec<Alternative> = Vec::new();
    let mut has_unparsed_fragment = false;
    let mut step = 0;
    let mut at = 0;
    // Only a pattern that the compiler rejects, such as `$($($x:tt)*)*`, needs more.
    let budget = (input.len() + 16) * (rule.pattern.len() + 16) * 2;
    for _ in 0..budget {
        let rest = &input[at..];
        let length = match rule.pattern.get(step) {
            None if rest.is_empty() => return Outcome::Matched(bindings(rule, taken)),
            None => None,
            Some(Step::Token(wanted)) => starts_with(rest, wanted).then_some(wanted.len()),
            Some(Step::Crate) => rest.first().filter(|token| token.kind == T![crate]).map(|_| 1),
            Some(Step::Fragment { fragment, .. }) if !fragment.may_begin(rest) => None,
            Some(Step::Fragment { fragment, .. }) => {
                let length = fragment.length(rest);
                has_unparsed_fragment |= length.is_none();
                taken.extend(length.map(|length| (step, at..at + length)));
                length
            }
            Some(Step::Repeat { .. }) => {
                taken.push((step, at..at));
                Some(0)
            }
            Some(&Step::Fork(other)) => {
                alternatives.push(Alternative { step: other, at, taken: taken.len() });
                Some(0)
            }
            Some(&Step::Jump(target)) => {
                step = target;
                continue;
            }
        };
        if let Some(length) = length {
            step += 1;
            at += length;
        } else if let Some(alternative) = alternatives.pop() {
            step = alternative.step;
            at = alternative.at;
            taken.truncate(alternative.taken);
        } else if has_unparsed_fragment {
            break;
        } else {
            return Outcome::Differs;
        }
    }
    Outcome::Undecided
}

fn starts_with(input: &[Token], wanted: &[Token]) -> bool {
    let is_same = |(found, wanted): (&Token, &Token)| {
        found.text == wanted.text && (found.kind == wanted.kind || found.is_word())
    };
    input.len() >= wanted.len()
        && input.iter().zip(wanted).all(is_same)
        && operator_length(input) == wanted.len()
        && opaque(input).is_none()
}

fn bindings(rule: &Rule, taken: Vec<(usize, Range<usize>)>) -> Vec<Binding> {
    let mut bindings = vec![Binding::Unbound; rule.variable_count];
    for (step, range) in taken {
        match &rule.pattern[step] {
            Step::Fragment { variable, depth, .. } => {
                bindings[*variable].add(*depth, Binding::Tokens(range))
            }
            Step::Repeat { variables, depth } => {
                for &variable in variables {
                    bindings[variable].add(*depth, Binding::Repeated(Vec::new()));
                }
            }
            _ => {}
        }
    }
    bindings
}

impl Binding {
    /// Adds a round to the latest repetition at `depth`. At depth 0 it sets the binding itself.
    pub(crate) fn add(&mut self, depth: usize, round: Binding) {
        match (depth, self) {
            (0, whole) => *whole = round,
            (1, Binding::Repeated(rounds)) => rounds.push(round),
            (_, Binding::Repeated(rounds)) => {
                if let Some(latest) = rounds.last_mut() {
                    latest.add(depth - 1, round);
                }
            }
            _ => {}
        }
    }
}
