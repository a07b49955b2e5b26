//! Finds where a fragment such as `$e:expr` ends, asking the parser only when the tokens leave doubt.

use ra_ap_parser::{PrefixEntryPoint, Step};

use crate::base::Symbol;
use crate::lang::rust::syntax::{
    SyntaxKind, T, Token, Visibility, group_end, tree_end, with_parser_stack,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fragment {
    Block,
    Expr,
    Ident,
    Item,
    Lifetime,
    Literal,
    Meta,
    Pat,
    PatParam,
    Path,
    Stmt,
    Tt,
    Ty,
    Vis,
}

impl Fragment {
    pub(super) fn from_name(name: Symbol) -> Option<Fragment> {
        Some(match name.as_str() {
            "block" => Fragment::Block,
            "expr" | "expr_2021" => Fragment::Expr,
            "ident" => Fragment::Ident,
            "item" => Fragment::Item,
            "lifetime" => Fragment::Lifetime,
            "literal" => Fragment::Literal,
            "meta" => Fragment::Meta,
            "pat" => Fragment::Pat,
            "pat_param" => Fragment::PatParam,
            "path" => Fragment::Path,
            "stmt" => Fragment::Stmt,
            "tt" => Fragment::Tt,
            "ty" => Fragment::Ty,
            "vis" => Fragment::Vis,
            _ => return None,
        })
    }

    /// How many of the leading `tokens` form this fragment. A closing bracket ends the input.
    pub(super) fn length(self, tokens: &[Token]) -> Option<usize> {
        if self == Fragment::Vis {
            return Some(Visibility::parse(tokens).1);
        }
        let first = *tokens.first().filter(|first| !first.closes())?;
        let is_opaque = first.fragment > 1 && usize::from(first.fragment) <= tokens.len();
        match self {
            Fragment::Tt if is_opaque && is_whole(&tokens[..first.fragment.into()]) => {
                Some(first.fragment.into())
            }
            Fragment::Tt => Some(operator_length(tokens).max(tree_end(tokens, 0))),
            Fragment::Ident => (first.is_word() && !is_opaque).then_some(1),
            Fragment::Lifetime => (first.kind == SyntaxKind::LIFETIME_IDENT).then_some(1),
            Fragment::Block => (first.kind == T!['{']).then(|| group_end(tokens, 0)),
            Fragment::Literal => literal_length(tokens),
            Fragment::Meta => meta_length(tokens),
            Fragment::Expr if first.kind == T![let] => None,
            Fragment::Expr => self.parse(PrefixEntryPoint::Expr, tokens),
            Fragment::Pat => self.parse(PrefixEntryPoint::PatTop, tokens),
            Fragment::PatParam => self.parse(PrefixEntryPoint::Pat, tokens),
            Fragment::Path => self.parse(PrefixEntryPoint::Path, tokens),
            Fragment::Ty => self.parse(PrefixEntryPoint::Ty, tokens),
            Fragment::Stmt => self.parse(PrefixEntryPoint::Stmt, tokens),
            Fragment::Item | Fragment::Vis => self.parse(PrefixEntryPoint::Item, tokens),
        }
    }

    fn parse(self, entry: PrefixEntryPoint, tokens: &[Token]) -> Option<usize> {
        let (shown, ends) = self.outline(tokens);
        match shown[..] {
            [only] if only.kind == SyntaxKind::IDENT && self != Fragment::Item => return Some(1),
            [only] if only.kind.is_literal() && self == Fragment::Expr => return Some(1),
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

    /// The tokens that the parser must see, each with the index after it. They stop where the fragment
    /// must have ended, and leave out what stands inside brackets where that cannot matter. Without
    /// both, a long list of fragments would take quadratic time.
    fn outline(self, tokens: &[Token]) -> (Vec<Token>, Vec<usize>) {
        const DOUBTFUL_COMMAS: usize = 32;
        let (mut shown, mut ends) = (Vec::<Token>::new(), Vec::new());
        let (mut at, mut commas_left) = (0, None);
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
            let is_hollow = token.kind == T!['{']
                || (self == Fragment::Expr && token.kind == T!['('] && !is_attribute);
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

/// A macro may take a fragment apart, which leaves its recorded length pointing past its end.
fn is_whole(tokens: &[Token]) -> bool {
    let depth = |depth: usize, token: &Token| {
        if token.closes() { depth.checked_sub(1) } else { Some(depth + usize::from(token.opens())) }
    };
    tokens.iter().try_fold(0, depth) == Some(0)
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
    if first.kind == T!['('] && first.fragment == 4 {
        return (literal_length(&tokens[1..])? == 2).then_some(4);
    }
    let sign = usize::from(first.kind == T![-]);
    let kind = tokens.get(sign)?.kind;
    (kind.is_literal() || matches!(kind, T![true] | T![false])).then_some(sign + 1)
}

fn meta_length(tokens: &[Token]) -> Option<usize> {
    let path = tokens.iter().take_while(|token| token.is_word() || token.kind == T![:]).count();
    match tokens.get(path) {
        _ if path == 0 => None,
        Some(token) if token.opens() => Some(group_end(tokens, path)),
        Some(token) if token.kind == T![=] && !token.joint => {
            Some(path + 1 + Fragment::Expr.length(&tokens[path + 1..])?)
        }
        _ => Some(path),
    }
}
