//! Fragments such as `$e:expr`: whether one begins at a token, and where it ends.
//!
//! What a fragment has matched is *opaque* when it is handed on to another macro: it is one token
//! tree, equals no token of a pattern, and only matches fragments of a like kind. Its first token
//! is marked with its kind and its last token as its end.

use ra_ap_parser::{PrefixEntryPoint, Step};

use crate::base::{Edition, Symbol};
use crate::lang::rust::syntax::{
    SyntaxKind, T, Token, Visibility, group_end, spell, tree_end, with_parser_stack,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fragment {
    Block = 1,
    Expr,
    /// An expression other than `_` and `const { .. }`.
    Expr2021,
    Item,
    Literal,
    Meta,
    Pat,
    PatParam,
    Path,
    Stmt,
    Ty,
    Vis,
    Ident,
    Lifetime,
    Tt,
}

/// The kinds that become opaque, by their mark less one.
const OPAQUE: [Fragment; 12] = {
    use Fragment::*;
    [Block, Expr, Expr2021, Item, Literal, Meta, Pat, PatParam, Path, Stmt, Ty, Vis]
};

const END_MARK: u8 = 0x40;

/// The kind and the length of the opaque fragment that `tokens` start with.
pub(super) fn opaque(tokens: &[Token]) -> Option<(Fragment, usize)> {
    let mark = tokens.first()?.fragment & !END_MARK;
    let kind = *OPAQUE.get(usize::from(mark.checked_sub(1)?))?;
    let mut end = 0;
    while !tokens.get(end)?.closes() {
        end = tree_end(tokens, end);
        if tokens[end - 1].fragment & END_MARK != 0 {
            return Some((kind, end));
        }
    }
    None
}

impl Fragment {
    pub(super) fn from_name(name: Symbol, edition: Edition) -> Option<Fragment> {
        Some(match name.as_str() {
            "block" => Fragment::Block,
            "expr" if edition >= Edition::E2024 => Fragment::Expr,
            "expr" | "expr_2021" => Fragment::Expr2021,
            "ident" => Fragment::Ident,
            "item" => Fragment::Item,
            "lifetime" => Fragment::Lifetime,
            "literal" => Fragment::Literal,
            "meta" => Fragment::Meta,
            "pat" if edition >= Edition::E2021 => Fragment::Pat,
            "pat" | "pat_param" => Fragment::PatParam,
            "path" => Fragment::Path,
            "stmt" => Fragment::Stmt,
            "tt" => Fragment::Tt,
            "ty" => Fragment::Ty,
            "vis" => Fragment::Vis,
            _ => return None,
        })
    }

    pub(super) fn is_expr(self) -> bool {
        matches!(self, Fragment::Expr | Fragment::Expr2021)
    }

    /// Marks what this fragment has matched as opaque, if it is of such a kind.
    pub(super) fn seal(self, tokens: &mut [Token]) {
        if !OPAQUE.contains(&self) || tokens.is_empty() {
            return;
        }
        // Fragments inside brackets may still be a macro's input. The others are now out of reach.
        let mut at = 0;
        while at < tokens.len() {
            tokens[at].fragment = 0;
            at = tree_end(tokens, at);
            tokens[at - 1].fragment = 0;
        }
        tokens[0].fragment = self as u8;
        tokens[at - 1].fragment |= END_MARK;
    }

    /// Whether the compiler would commit to this fragment at the first of `tokens`.
    pub(super) fn may_begin(self, tokens: &[Token]) -> bool {
        // An empty visibility that was handed on has left no token, so one may stand anywhere.
        if self == Fragment::Vis {
            return true;
        }
        let Some(&first) = tokens.first().filter(|first| !first.closes()) else { return false };
        if matches!(self, Fragment::Tt | Fragment::Item | Fragment::Stmt) {
            return true;
        }
        if let Some((kind, length)) = opaque(tokens) {
            return self.accepts(kind, &tokens[..length]);
        }
        let is_one_of = |list: &str| {
            let spelling = spell(&tokens[..operator_length(tokens)]);
            list.split(' ').any(|listed| listed == spelling)
        };
        let is_lifetime = first.kind == SyntaxKind::LIFETIME_IDENT;
        let starts_path = || {
            first.kind == SyntaxKind::IDENT
                || first.kind == T![crate]
                || is_one_of(":: < << self Self super")
        };
        match self {
            Fragment::Block => first.kind == T!['{'],
            Fragment::Ident => first.is_word(),
            Fragment::Lifetime => is_lifetime,
            Fragment::Literal => first.kind.is_literal() || is_one_of("- true false"),
            Fragment::Meta | Fragment::Path => first.is_word() || is_one_of("::"),
            Fragment::Ty => {
                starts_path()
                    || is_lifetime
                    || is_one_of("( [ ! * & && ? _ for impl fn unsafe extern dyn")
            }
            Fragment::Pat | Fragment::PatParam => {
                first.is_word()
                    || first.kind.is_literal()
                    || is_one_of("( [ & && - .. ... ..= :: < << _")
                    || (self == Fragment::Pat && is_one_of("|"))
            }
            _ => {
                starts_path()
                    || first.kind.is_literal()
                    || is_lifetime
                    || is_one_of("( [ { ! - * | || & && .. ... ..= # true false")
                    || is_one_of("async break continue for if loop match move return")
                    || is_one_of("static try unsafe while yield")
                    || (self == Fragment::Expr && is_one_of("_ const"))
            }
        }
    }

    /// Whether this fragment may begin with an opaque one.
    fn accepts(self, kind: Fragment, tokens: &[Token]) -> bool {
        use Fragment::*;
        match self {
            Expr | Expr2021 => matches!(kind, Expr | Expr2021 | Block | Literal | Path),
            Literal if kind.is_expr() => match tokens {
                // These parentheses are the transcriber's: written ones are not a literal's.
                [open, inside @ .., _] if open.kind == T!['('] => {
                    inside.len() == 2 && literal_length(inside) == Some(2)
                }
                _ => literal_length(tokens) == Some(tokens.len()),
            },
            Pat | PatParam => matches!(kind, Pat | PatParam | Expr | Expr2021 | Literal | Path),
            Ty | Path => matches!(kind, Ty | Path),
            Meta => matches!(kind, Meta | Path | Ty),
            _ => self == kind,
        }
    }

    /// How many of the leading `tokens` form this fragment, which may begin there.
    pub(super) fn length(self, tokens: &[Token]) -> Option<usize> {
        if let Some((kind, length)) = opaque(tokens) {
            let is_whole = match self {
                Fragment::Tt | Fragment::Literal | Fragment::Path => true,
                // An operator may follow.
                Fragment::Expr | Fragment::Expr2021 | Fragment::Pat => false,
                _ => self == kind,
            };
            if is_whole {
                return Some(length);
            }
        }
        match self {
            Fragment::Vis => Some(Visibility::parse(tokens).1),
            Fragment::Tt => Some(operator_length(tokens).max(tree_end(tokens, 0))),
            Fragment::Ident | Fragment::Lifetime => Some(1),
            Fragment::Block => Some(group_end(tokens, 0)),
            Fragment::Literal => literal_length(tokens),
            Fragment::Meta => meta_length(tokens),
            Fragment::Expr | Fragment::Expr2021 => self.parse(PrefixEntryPoint::Expr, tokens),
            Fragment::Pat => self.parse(PrefixEntryPoint::PatTop, tokens),
            Fragment::PatParam => self.parse(PrefixEntryPoint::Pat, tokens),
            Fragment::Path => self.parse(PrefixEntryPoint::Path, tokens),
            Fragment::Ty => self.parse(PrefixEntryPoint::Ty, tokens),
            Fragment::Stmt => self.parse(PrefixEntryPoint::Stmt, tokens),
            Fragment::Item => self.parse(PrefixEntryPoint::Item, tokens),
        }
    }

    fn parse(self, entry: PrefixEntryPoint, tokens: &[Token]) -> Option<usize> {
        let (shown, ends) = self.outline(tokens);
        match shown[..] {
            [only] if only.kind == SyntaxKind::IDENT && self != Fragment::Item => return Some(1),
            [only] if only.kind.is_literal() && self.is_expr() => return Some(1),
            _ => {}
        }
        let mut consumed = 0_usize;
        for step in with_parser_stack(&shown, |input| entry.parse(input))?.iter() {
            match step {
                Step::Token { n_input_tokens, .. } => consumed += usize::from(n_input_tokens),
                Step::Error { .. } | Step::FloatSplit { .. } => return None,
                Step::Enter { .. } | Step::Exit => {}
            }
        }
        ends.get(consumed.checked_sub(1)?).copied()
    }

    /// The tokens that the parser must see, each with the index after it. They stop where the
    /// fragment must have ended, and leave out what stands inside brackets where that cannot
    /// matter. Without both, a long list of fragments would take quadratic time.
    fn outline(self, tokens: &[Token]) -> (Vec<Token>, Vec<usize>) {
        const DOUBTFUL_COMMAS: usize = 32;
        let mut shown = Vec::<Token>::new();
        let mut ends = Vec::new();
        let mut at = 0;
        let mut commas_left = None;
        while let Some(&token) = tokens.get(at).filter(|token| !token.closes()) {
            let is_arrow = token.kind == T![=]
                && token.joint
                && tokens.get(at + 1).is_some_and(|next| next.kind == T![>]);
            match (token.kind, commas_left) {
                _ if is_arrow => break,
                (T![;], _) if self != Fragment::Item => break,
                (T![,], None | Some(0)) if self != Fragment::Item => break,
                (T![,], Some(left)) => commas_left = Some(usize::saturating_sub(left, 1)),
                (T![<] | T![|], None) => commas_left = Some(DOUBTFUL_COMMAS),
                _ => {}
            }
            let end = tree_end(tokens, at);
            let is_attribute = shown.last().is_some_and(|last| last.kind == T![#]);
            let is_hollow =
                token.kind == T!['{'] || (self.is_expr() && token.kind == T!['('] && !is_attribute);
            for index in (at..end).filter(|&index| !is_hollow || index == at || index == end - 1) {
                shown.push(tokens[index]);
                ends.push(index + 1);
            }
            at = end;
            let continues =
                tokens.get(at).is_some_and(|next| next.kind.is_punct() && next.kind != T![#]);
            let ends_item = token.kind == T![;]
                || (token.kind == T!['{'] && !continues && !has_initialiser(&shown));
            if self == Fragment::Item && ends_item {
                break;
            }
        }
        (shown, ends)
    }
}

fn has_initialiser(item: &[Token]) -> bool {
    let is_value = |pair: &[Token]| {
        matches!(pair[0].kind, T![const] | T![static])
            && !matches!(pair[1].kind, T![fn] | T![unsafe])
    };
    item.windows(2).any(is_value) && !item.iter().any(|token| token.kind == T![fn])
}

/// How many tokens form the operator at the start: 2 for `=>`, 1 for `=-`.
pub(super) fn operator_length(tokens: &[Token]) -> usize {
    let kind = |at: usize| {
        tokens
            .get(at)
            .filter(|_| tokens[..at].iter().all(|token| token.joint))
            .map(|token| token.kind)
    };
    match (kind(0), kind(1), kind(2)) {
        (Some(T![.]), Some(T![.]), Some(T![.] | T![=]))
        | (Some(T![<]), Some(T![<]), Some(T![=]))
        | (Some(T![>]), Some(T![>]), Some(T![=])) => 3,
        (Some(first), Some(second), _) if first == second => {
            if matches!(first, T![.] | T![:] | T![<] | T![>] | T![&] | T![|] | T![=]) {
                2
            } else {
                1
            }
        }
        (Some(T![-] | T![=]), Some(T![>]), _) | (Some(T![<]), Some(T![-]), _) => 2,
        (Some(first), Some(T![=]), _) if !matches!(first, T![.] | T![:] | T![@] | T![~]) => 2,
        _ => 1,
    }
}

fn literal_length(tokens: &[Token]) -> Option<usize> {
    let first = tokens.first()?;
    let sign = usize::from(first.kind == T![-]);
    let kind = tokens.get(sign)?.kind;
    (kind.is_literal() || matches!(kind, T![true] | T![false])).then_some(sign + 1)
}

fn meta_length(tokens: &[Token]) -> Option<usize> {
    let path = tokens.iter().take_while(|token| token.is_word() || token.kind == T![:]).count();
    match tokens.get(path) {
        _ if path == 0 => None,
        Some(token) if token.opens() => Some(group_end(tokens, path)),
        Some(token) if token.kind == T![=] && operator_length(&tokens[path..]) == 1 => {
            Some(path + 1 + Fragment::Expr.length(&tokens[path + 1..])?)
        }
        _ => Some(path),
    }
}
