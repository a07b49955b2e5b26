//! Matches a call's tokens against one rule. Repetitions are greedy: the compiler rejects any macro
//! that would need more.

use std::ops::Range;

use super::fragment::{Fragment, operator_length};
use super::rules::{Piece, Repeat, Rule};
use crate::lang::rust::syntax::{T, Token};

#[derive(Clone, Debug, Default)]
pub(super) enum Binding {
    #[default]
    Unbound,
    /// A range of the call's tokens.
    Tokens(Range<usize>),
    Repeated(Vec<Binding>),
}

pub(super) fn match_rule(rule: &Rule, input: &[Token]) -> Option<Vec<Binding>> {
    let mut matcher =
        Matcher { input, at: 0, bindings: vec![Binding::Unbound; rule.variable_count] };
    matcher.pieces(&rule.pattern)?;
    (matcher.at == input.len()).then_some(matcher.bindings)
}

struct Matcher<'a> {
    input: &'a [Token],
    at: usize,
    bindings: Vec<Binding>,
}

impl Matcher<'_> {
    fn pieces(&mut self, pieces: &[Piece]) -> Option<()> {
        for (index, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Token(token) => self.token(*token)?,
                Piece::Crate => {
                    self.at += self
                        .input
                        .get(self.at)
                        .filter(|token| token.kind == T![crate])
                        .map(|_| 1)?
                }
                Piece::Variable(variable, fragment) => {
                    // Before 2021 a `pat` stops at `|`, and only then may a rule put one after it.
                    let before_bar = matches!(pieces.get(index + 1), Some(Piece::Token(next)) if next.kind == T![|]);
                    let fragment = if *fragment == Fragment::Pat && before_bar {
                        Fragment::PatParam
                    } else {
                        *fragment
                    };
                    let end = self.at + fragment.length(&self.input[self.at..])?;
                    self.bindings[*variable] = Binding::Tokens(self.at..end);
                    self.at = end;
                }
                Piece::Repeat(repeat) => self.repeat(repeat)?,
            }
        }
        Some(())
    }

    fn token(&mut self, wanted: Token) -> Option<()> {
        let found = self.input.get(self.at)?;
        // The parentheses that keep an expression whole are not the caller's, and `:` is not half of `::`.
        let is_wrapper = found.kind == T!['('] && found.fragment > 0;
        let splits_operator = !wanted.joint
            && found.joint
            && operator_length(&self.input[self.at..]) > 1
            && !matches!(found.kind, T![>] | T![<] | T![&]);
        let is_same = found.text == wanted.text && (found.kind == wanted.kind || found.is_word());
        (is_same && !is_wrapper && !splits_operator).then(|| self.at += 1)
    }

    fn repeat(&mut self, repeat: &Repeat) -> Option<()> {
        let mut rounds: Vec<Vec<Binding>> = vec![Vec::new(); repeat.variables.len()];
        let mut count = 0;
        while self.at < self.input.len() && !(repeat.at_most_one && count == 1) {
            let start = self.at;
            let separated =
                count == 0 || repeat.separator.iter().all(|token| self.token(*token).is_some());
            if !separated || self.pieces(&repeat.pieces).is_none() || self.at == start {
                self.at = start;
                break;
            }
            for (round, &variable) in rounds.iter_mut().zip(&repeat.variables) {
                round.push(std::mem::take(&mut self.bindings[variable]));
            }
            count += 1;
        }
        for (round, &variable) in rounds.into_iter().zip(&repeat.variables) {
            self.bindings[variable] = Binding::Repeated(round);
        }
        (count > 0 || !repeat.at_least_one).then_some(())
    }
}
