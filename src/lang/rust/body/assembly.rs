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
