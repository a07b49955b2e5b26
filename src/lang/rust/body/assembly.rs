//! Tells inline assembly that can only compute from assembly that may do anything.

use crate::lang::rust::syntax::{SyntaxKind, T, Token, group_end, split_at_commas, string_value};

/// Whether the input of an `asm!` holds no instruction, or is marked both `pure` and `nomem`.
pub(super) fn only_computes(input: &[Token]) -> bool {
    let mut options = Vec::new();
    let mut has_instruction = false;
    for argument in split_at_commas(input) {
        match argument {
            [word, list @ ..] if word.text.as_str() == "options" && !list.is_empty() => {
                options.extend(list[..group_end(list, 0)].iter().map(|token| token.text.as_str()));
            }
            [line] if line.kind == SyntaxKind::STRING => {
                has_instruction |= string_value(line.text.as_str()).is_none_or(|it| !is_blank(&it));
            }
            // An operand has a direction and a register, as in `in(reg) x`.
            operand if is_operand(operand) => {}
            // Anything else, such as a macro call, may be a line of the template.
            _ => has_instruction = true,
        }
    }
    !has_instruction || options.contains(&"pure") && options.contains(&"nomem")
}

/// Whether each output is a variable or `_`, and no input holds a call or a block.
pub(super) fn has_plain_operands(input: &[Token], is_variable: impl Fn(Token) -> bool) -> bool {
    split_at_commas(input).into_iter().filter(|it| is_operand(it)).all(|operand| {
        let Some(open) =
            operand.iter().position(|token| token.kind == T!['(']).filter(|&at| at > 0)
        else {
            return true;
        };
        let value = operand.get(group_end(operand, open)..).unwrap_or_default();
        let is_arrow = |pair: &[Token]| pair[0].kind == T![=] && pair[1].kind == T![>];
        let (read, written) =
            match (operand[open - 1].spelling(), value.windows(2).position(is_arrow)) {
                (_, Some(arrow)) => (&value[..arrow], &value[arrow + 2..]),
                ("out" | "lateout" | "inout" | "inlateout", None) => (&[][..], value),
                (_, None) => (value, &[][..]),
            };
        let is_plain = |token: &Token| token.kind == T![_] || is_variable(*token);
        !read.iter().any(|token| token.opens()) && written.iter().all(is_plain)
    })
}

fn is_operand(argument: &[Token]) -> bool {
    const WORDS: [&str; 8] =
        ["in", "out", "lateout", "inout", "inlateout", "const", "sym", "clobber_abi"];
    match argument {
        [_, equals, named @ ..] if equals.kind == T![=] => is_operand(named),
        [first, ..] => WORDS.contains(&first.spelling()),
        [] => true,
    }
}

/// Whether a template holds only comments and white space.
fn is_blank(mut template: &str) -> bool {
    loop {
        template = template.trim_start();
        let ending = match template.get(..2) {
            Some("/*") => "*/",
            Some("//") => "\n",
            _ => return template.is_empty(),
        };
        template = template[2..].split_once(ending).map_or("", |(_, rest)| rest);
    }
}
