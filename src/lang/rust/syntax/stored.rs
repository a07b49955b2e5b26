//! Tokens as they are kept between queries. They are most of what is known of a crate, so each
//! takes a byte, and a few more for its text.

use std::sync::Arc;

use super::{Hygiene, SyntaxKind, Token};
use crate::base::{Symbol, sym};

/// Each token is its kind, then its text unless it is punctuation. The bytes below may come before
/// it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tokens(Arc<[u8]>);

const JOINT: u8 = 255;
/// A number follows each of these three.
const FRAGMENT: u8 = 254;
const POSITION: u8 = 253;
/// It holds for every later token that has a text.
const HYGIENE: u8 = 252;
/// The token has the position of the one before it, and not the next.
const SAME_POSITION: u8 = 251;

impl Tokens {
    /// Stores `tokens` with positions counted from `base`.
    pub(crate) fn pack(tokens: &[Token], base: u32) -> Tokens {
        Tokens::of(tokens.iter().map(|&token| Token { pos: token.pos - base, ..token }))
    }

    /// Stores `tokens` for a reader that has no use for positions or hygiene.
    pub(crate) fn pack_plain(tokens: &[Token]) -> Tokens {
        Tokens::of(tokens.iter().zip(0..tokens.len() as u32).map(|(&token, pos)| {
            let hygiene =
                if token.text == sym::dollar_crate { token.hygiene } else { Hygiene::WRITTEN };
            Token { pos, hygiene, ..token }
        }))
    }

    fn of(tokens: impl ExactSizeIterator<Item = Token>) -> Tokens {
        if tokens.len() == 0 {
            return Tokens::default();
        }
        let mut bytes = Vec::with_capacity(tokens.len() * 3 + 8);
        write_number(&mut bytes, tokens.len() as u32);
        let mut next_pos = 0;
        let mut hygiene = Hygiene::WRITTEN;
        for token in tokens {
            let has_text = !token.kind.is_punct();
            if token.joint {
                bytes.push(JOINT);
            }
            if token.fragment > 0 {
                bytes.push(FRAGMENT);
                write_number(&mut bytes, token.fragment.into());
            }
            if token.pos + 1 == next_pos {
                bytes.push(SAME_POSITION);
            } else if token.pos != next_pos {
                bytes.push(POSITION);
                write_number(&mut bytes, token.pos);
            }
            if has_text && token.hygiene != hygiene {
                bytes.push(HYGIENE);
                hygiene = token.hygiene;
                write_number(&mut bytes, hygiene.0);
            }
            debug_assert!(
                (token.kind as u16) < SAME_POSITION.into(),
                "the kinds of tokens come before those of nodes"
            );
            bytes.push(token.kind as u8);
            if has_text {
                write_number(&mut bytes, token.text.id());
            }
            next_pos = token.pos + 1;
        }
        Tokens(bytes.into())
    }

    pub(crate) fn unpack(&self) -> Vec<Token> {
        let mut bytes = self.0.iter();
        // Readers add a closing token or two.
        let mut tokens = Vec::with_capacity(read_number(&mut bytes) as usize + 2);
        let mut token = Token::new(SyntaxKind::EOF, sym::empty, 0);
        let mut hygiene = Hygiene::WRITTEN;
        while let Some(&byte) = bytes.next() {
            match byte {
                JOINT => token.joint = true,
                FRAGMENT => token.fragment = read_number(&mut bytes) as u8,
                POSITION => token.pos = read_number(&mut bytes),
                HYGIENE => hygiene = Hygiene(read_number(&mut bytes)),
                SAME_POSITION => token.pos -= 1,
                kind => {
                    token.kind = SyntaxKind::from(u16::from(kind));
                    if !token.kind.is_punct() {
                        token.text = Symbol::from_id(read_number(&mut bytes));
                        token.hygiene = hygiene;
                    }
                    tokens.push(token);
                    token = Token::new(SyntaxKind::EOF, sym::empty, token.pos + 1);
                }
            }
        }
        tokens
    }
}

/// Seven bits to a byte, lowest first. The top bit says that more follow.
fn write_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut std::slice::Iter<'_, u8>) -> u32 {
    let mut number = 0;
    let mut shift = 0;
    for &byte in bytes {
        number |= u32::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_come_back_as_they_were_stored() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut tokens = super::super::lex::lex(
            "fn f<'a>(x: &'a u8) -> u8 { x >>= 1.5; \"text\"; a::b!(_) }",
            false,
        )
        .tokens;
        for _ in 0..50 {
            assert_eq!(Tokens::pack(&tokens, 0).unpack(), tokens);
            let index = random.usize(..tokens.len());
            let token = &mut tokens[index];
            token.pos = random.u32(..1 << random.clone().u32(..24));
            token.fragment = random.u8(..);
            token.hygiene =
                if token.kind.is_punct() { Hygiene::WRITTEN } else { Hygiene(random.u32(..)) };
        }
    }
}
