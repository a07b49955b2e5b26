//! Writes out a rule's template with what its variables matched.

use super::fragment::Fragment;
use super::matcher::Binding;
use super::rules::{Piece, Repeat};
use super::{ExpandError, Stamp};
use crate::base::{limits, sym};
use crate::lang::rust::syntax::{T, Token, tree_end};

pub(super) fn transcribe(
    template: &[Piece],
    bindings: &[Binding],
    input: &[Token],
    stamp: Stamp<'_>,
) -> Result<Vec<Token>, ExpandError> {
    let output = Vec::with_capacity(input.len() + template.len());
    let mut writer = Writer { bindings, input, stamp, rounds: Vec::new(), output };
    writer.pieces(template)?;
    Ok(writer.output)
}

struct Writer<'a, 's> {
    bindings: &'a [Binding],
    input: &'a [Token],
    stamp: Stamp<'s>,
    /// The current round of each repetition that is being written, outermost first.
    rounds: Vec<usize>,
    output: Vec<Token>,
}

impl<'a> Writer<'a, '_> {
    fn pieces(&mut self, pieces: &[Piece]) -> Result<(), ExpandError> {
        for piece in pieces {
            match piece {
                Piece::Token(token) => self.own_token(*token),
                Piece::Crate => self.output.extend(
                    self.stamp.krate.map(|krate| Token::dollar_crate(krate, self.stamp.pos)),
                ),
                Piece::Variable(variable, fragment) => match self.binding(*variable) {
                    Some(Binding::Tokens(range)) => {
                        self.fragment(&self.input[range.clone()], *fragment)
                    }
                    _ => return Err(ExpandError::NoRuleMatches),
                },
                Piece::Repeat(repeat) => self.repeat(repeat)?,
            }
            if self.output.len() > limits::MACRO_TOKENS {
                return Err(ExpandError::TooLarge);
            }
        }
        Ok(())
    }

    fn own_token(&mut self, token: Token) {
        let has_hygiene = token.text != sym::empty && token.text != sym::dollar_crate;
        let hygiene = if has_hygiene { (self.stamp.hygiene)(token.hygiene) } else { token.hygiene };
        self.output.push(Token { pos: self.stamp.pos, hygiene, ..token });
    }

    fn binding(&self, variable: usize) -> Option<&'a Binding> {
        self.rounds.iter().try_fold(&self.bindings[variable], |binding, &round| match binding {
            Binding::Repeated(rounds) => rounds.get(round),
            _ => Some(binding),
        })
    }

    fn repeat(&mut self, repeat: &Repeat) -> Result<(), ExpandError> {
        let count = repeat.variables.iter().find_map(|&variable| match self.binding(variable)? {
            Binding::Repeated(rounds) => Some(rounds.len()),
            _ => None,
        });
        for round in 0..count.ok_or(ExpandError::NoRuleMatches)? {
            if round > 0 {
                repeat.separator.iter().for_each(|token| self.own_token(*token));
            }
            self.rounds.push(round);
            self.pieces(&repeat.pieces)?;
            self.rounds.pop();
        }
        Ok(())
    }

    fn fragment(&mut self, tokens: &[Token], fragment: Fragment) {
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else { return };
        let start = self.output.len();
        let is_macro_call =
            tokens.len() > 3 && tokens[1].kind == T![!] && tree_end(tokens, 2) == tokens.len();
        // Parentheses keep an expression whole, whatever operators end up beside it.
        let needs_parentheses = match fragment {
            Fragment::Expr | Fragment::Expr2021 => {
                tree_end(tokens, 0) < tokens.len() && !is_macro_call && !is_plain_path(tokens)
            }
            Fragment::Pat => first.kind != T![|] && tokens.iter().any(|token| token.kind == T![|]),
            _ => false,
        };
        if needs_parentheses {
            self.output.push(Token::new(T!['('], sym::empty, first.pos));
        }
        self.output.extend_from_slice(tokens);
        self.output.last_mut().into_iter().for_each(|last| last.joint = false);
        if needs_parentheses {
            self.output.push(Token::new(T![')'], sym::empty, last.pos));
        }
        fragment.seal(&mut self.output[start..]);
    }
}

fn is_plain_path(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| {
        token.kind == T![:]
            || (token.is_word() && !matches!(token.kind, T![as] | T![return] | T![break]))
    })
}
