//! `format_args!`: which values are shown, and through which trait.

use smallvec::SmallVec;

use super::*;
use crate::ir::TyKind;
use crate::lang::rust::syntax::{Node, T, Token};

/// One use of an argument in a template.
struct Placeholder<'t> {
    /// A name or an index. Empty for the next in order.
    argument: &'t str,
    /// `None` for a width or a precision.
    trait_: Option<Symbol>,
}

const FORMATTING_TRAITS: [Symbol; 9] = [
    sym::Display,
    sym::Debug,
    sym::LowerHex,
    sym::UpperHex,
    sym::Octal,
    sym::Binary,
    sym::LowerExp,
    sym::UpperExp,
    sym::Pointer,
];

impl BodyBuilder<'_> {
    pub(super) fn format_args(&mut self, args: &[Node<'_>]) -> Option<Expr> {
        let Some((&template, args)) = args.split_first() else {
            return Some(Expr::Format(Vec::new()));
        };
        let template_expr = self.expr(template);
        let mut shown: Vec<(ExprId, SmallVec<[Symbol; 2]>)> = Vec::new();
        let mut names: Vec<(Symbol, usize)> = Vec::new();
        for &arg in args {
            let value = match arg.tokens() {
                [name, equals, ..]
                    if name.is_word() && equals.kind == T![=] && arg.own_tokens().count() == 1 =>
                {
                    names.push((name.text, shown.len()));
                    arg.exprs().nth(1)?
                }
                _ => arg,
            };
            shown.push((self.expr(value), SmallVec::new()));
        }
        let Expr::Literal(Literal::Str(text), _) = self.body[template_expr].expr else {
            // The template is out of sight, or it is the payload of an old-style `panic!`.
            shown.iter_mut().for_each(|(_, traits)| traits.extend(FORMATTING_TRAITS));
            shown.insert(0, (template_expr, SmallVec::new()));
            return Some(Expr::Format(shown));
        };
        let mut next = 0..;
        let mut counts = Vec::new();
        for Placeholder { argument, trait_ } in placeholders(text.as_str()) {
            let index = if argument.is_empty() { next.next() } else { argument.parse().ok() };
            let index = index.or_else(|| {
                let name = Symbol::new(argument);
                if names.iter().all(|(known, _)| *known != name) {
                    let captured = self.captured(Token { text: name, ..template.last() })?;
                    names.push((name, shown.len()));
                    shown.push((captured, SmallVec::new()));
                }
                names.iter().find(|(known, _)| *known == name).map(|(_, index)| *index)
            });
            if let Some((_, traits)) = index.and_then(|index| shown.get_mut(index)) {
                traits.extend(trait_.filter(|trait_| !traits.contains(trait_)));
                counts.extend(index.filter(|index| trait_.is_none() && !counts.contains(index)));
            }
        }
        // A width or a precision is borrowed, and coerced to `&usize`.
        for index in counts {
            if let (place, true) = (shown[index].0, shown[index].1.is_empty()) {
                let pos = self.body[place].pos.0;
                let borrow = Expr::Ref { mutability: Mutability::Shared, is_raw: false, place };
                let wanted = Ty::new(TyKind::Ref(Mutability::Shared, Ty::USIZE));
                let count = Expr::Cast(self.add(borrow, pos), wanted);
                shown[index].0 = self.add(count, pos);
            }
        }
        Some(Expr::Format(shown))
    }

    /// The variable, constant, static or variant that `{name}` shows.
    fn captured(&mut self, name: Token) -> Option<ExprId> {
        if let Some(binding) = self.variable(name) {
            return Some(self.use_variable(binding, name.pos));
        }
        let word = Token { kind: K::IDENT, ..name };
        let tree = Tree::parse(vec![word], Entry::Expr)?;
        Some(self.expr(tree.root()))
    }
}

/// The names in a text that may be a template.
pub(super) fn named_arguments(text: &str) -> impl Iterator<Item = Symbol> + '_ {
    placeholders(text)
        .into_iter()
        .filter(|found| !found.argument.is_empty())
        .map(|found| Symbol::new(found.argument))
}

fn placeholders(mut rest: &str) -> Vec<Placeholder<'_>> {
    let mut found = Vec::new();
    while let Some((_, after)) = rest.split_once('{') {
        if let Some(after) = after.strip_prefix('{') {
            rest = after;
            continue;
        }
        let Some(mut end) = after.find('}') else { break };
        // In `{:}>5}`, the first brace is what the text is padded with.
        if after[..end].ends_with(':') && after[end + 1..].starts_with(['<', '^', '>']) {
            end += after[end + 1..].find('}').map_or(0, |rest| rest + 1);
        }
        let (inside, after) = (&after[..end], &after[end + 1..]);
        let (argument, spec) = inside.split_once(':').unwrap_or((inside, ""));
        if spec.contains(".*") {
            found.push(Placeholder { argument: "", trait_: None });
        }
        found.push(Placeholder {
            argument: argument.trim(),
            trait_: Some(trait_of(spec.trim_end())),
        });
        for (end, _) in spec.match_indices('$') {
            let before = spec[..end]
                .trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
            let count = &spec[before.len()..end];
            // A leading zero asks for padding.
            let argument = count.strip_prefix('0').filter(|rest| !rest.is_empty()).unwrap_or(count);
            found.extend((!argument.is_empty()).then_some(Placeholder { argument, trait_: None }));
        }
        rest = after;
    }
    found
}

fn trait_of(spec: &str) -> Symbol {
    match spec.chars().last() {
        Some('?') => sym::Debug,
        Some('x') => sym::LowerHex,
        Some('X') => sym::UpperHex,
        Some('o') => sym::Octal,
        Some('b') => sym::Binary,
        Some('e') => sym::LowerExp,
        Some('E') => sym::UpperExp,
        Some('p') => sym::Pointer,
        _ => sym::Display,
    }
}
