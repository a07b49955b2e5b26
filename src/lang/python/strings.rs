//! String literals, of which several may stand side by side.

use super::Python;
use super::kind::Kind;
use crate::base::{Language, Symbol};
use crate::ir::Literal;
use crate::lang::tree::{Field, Lower, Node, Value, literals};

const QUOTES: [char; 2] = ['"', '\''];

impl<'t> Python<'t> {
    pub(super) fn string(&mut self, node: Node<'t>) -> Value {
        let holds_fields = |it: Node<'t>| it.is(Kind::FormattedPiece) || it.is(Kind::Interpolation);
        let fields = node.walk(holds_fields).filter(|part| part.is(Kind::Interpolation));
        let parts = self.operands(fields.map(|field| field.field(Field::Value)));
        if node.is(Kind::Template) {
            return Value::aggregate("Template", parts, node.pos());
        }
        let pieces = parts.is_empty().then(|| node.children().map(content));
        match pieces.and_then(Iterator::collect::<Option<String>>) {
            Some(text) => Value::literal(Literal::Str(Symbol::new(&text)), node.pos()),
            None => Value::aggregate("str", parts, node.pos()),
        }
    }
}

/// What a piece without interpolations stands for, if that can be told.
fn content(piece: Node<'_>) -> Option<String> {
    let start = piece.words().next()?;
    let (prefix, quoted) = start.split_at(start.find(QUOTES)?);
    let decode = |written: &str| {
        if prefix.contains(['r', 'R']) {
            Some(written.replace("\r\n", "\n"))
        } else {
            literals::unescape(written, Language::Python)
        }
    };
    if piece.is(Kind::FormattedPiece) {
        let written: String = piece.children().map(Node::text).collect();
        return decode(&written.replace("{{", "{").replace("}}", "}"));
    }
    let quotes = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|it| quoted.starts_with(it))?;
    decode(quoted[quotes.len()..].strip_suffix(quotes)?)
}
