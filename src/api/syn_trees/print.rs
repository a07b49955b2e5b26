//! Prints tokens so that each stands at the line and column of its span, where it has one.

use proc_macro2::{Delimiter, Group, LineColumn, Spacing, Span, TokenStream, TokenTree};
use syn::Expr;

use crate::base::grow_stack;

pub(super) struct Printer {
    text: String,
    /// Where the next character goes. Lines start at 1 and columns at 0, as in a span.
    at: LineColumn,
    /// The last token is the start of an operator or a lifetime.
    is_joined: bool,
}

impl Printer {
    pub(super) fn print(tokens: TokenStream) -> String {
        let mut printer = Printer {
            text: String::new(),
            at: LineColumn { line: 1, column: 0 },
            is_joined: false,
        };
        printer.stream(tokens);
        printer.text
    }

    fn stream(&mut self, tokens: TokenStream) {
        for tree in tokens {
            match &tree {
                TokenTree::Group(group) => {
                    let (open, close) = brackets(group);
                    self.token(open, group.span_open());
                    grow_stack(|| self.stream(group.stream()));
                    self.token(close, group.span_close());
                }
                _ => self.token(&tree.to_string(), tree.span()),
            }
            self.is_joined =
                matches!(&tree, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
        }
    }

    fn token(&mut self, token: &str, span: Span) {
        if token.is_empty() {
            return;
        }
        let (start, is_joined) = (span.start(), std::mem::take(&mut self.is_joined));
        let is_placed = start != span.end() && start >= self.at;
        if is_placed && !is_joined {
            self.push(&"\n".repeat(start.line - self.at.line));
            self.push(&" ".repeat(start.column - self.at.column));
        }
        // Tokens from different sources may happen to touch, and must not become one word.
        let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '"' | '\'');
        if !is_joined
            && (!is_placed || (self.text.ends_with(is_word) && token.starts_with(is_word)))
        {
            self.push(" ");
        }
        self.push(token);
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.at = match text.rsplit_once('\n') {
            Some((_, last)) => LineColumn {
                line: self.at.line + text.matches('\n').count(),
                column: last.chars().count(),
            },
            None => LineColumn { column: self.at.column + text.chars().count(), ..self.at },
        };
    }
}

fn brackets(group: &Group) -> (&'static str, &'static str) {
    match group.delimiter() {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::Bracket => ("[", "]"),
        // The invisible group that a macro puts around `a + b` still binds it together.
        Delimiter::None => match syn::parse2(group.stream()) {
            Ok(
                Expr::Assign(_)
                | Expr::Binary(_)
                | Expr::Cast(_)
                | Expr::Closure(_)
                | Expr::Range(_)
                | Expr::Reference(_)
                | Expr::Unary(_),
            ) => ("(", ")"),
            _ => ("", ""),
        },
    }
}
