//! The sentence that tells someone what to change, in the words of their own code.

use super::strategy::Strategy;
use super::violations::Violation;
use crate::base::{Db, Def, Location};
use crate::effects::EffectKind;
use crate::ir::{Ty, TyKind};
use crate::lang::rust::calls::is_trait_method;
use crate::lang::{self, rust::type_name};

/// Longer code is cut.
const LONGEST_QUOTE: usize = 60;

pub(super) fn suggestion(db: &dyn Db, function: Def, violations: &[Violation]) -> String {
    let map = lang::source_map(db, function);
    let text = function.file(db).contents(db).text();
    let mut sentences: Vec<String> = Vec::new();
    for violation in violations {
        let at = map.locate(violation.site.pos);
        let code = match (quote(text, at), violation.site.via) {
            (Some(code), _) => format!("`{code}`"),
            (None, Some(callee)) => {
                format!("the implicit call of `{}`", lang::rust::qualified_name(db, callee))
            }
            (None, None) => "the operation".to_owned(),
        };
        sentences.push(sentence(db, function, violation, &format!("{code} on line {}", at.line)));
    }
    sentences.dedup();
    if is_trait_method(db, function) {
        sentences.push(
            "A trait fixes this signature, so put the pure part in a function of its own."
                .to_owned(),
        );
    }
    sentences.join(" ")
}

fn sentence(db: &dyn Db, function: Def, violation: &Violation, site: &str) -> String {
    let parameter = match violation.value.and_then(|ty| plain_type(db, function, ty)) {
        Some(name) => format!("a parameter of type `{name}`"),
        None => "a parameter".to_owned(),
    };
    match violation.strategy {
        Strategy::ExtractLogging => {
            format!("Move {site} to the caller, and return any value that it needs.")
        }
        Strategy::ParameterizeTime => {
            format!("Replace {site} with {parameter}, and read the clock in the caller.")
        }
        Strategy::InjectRandom => {
            format!("Replace {site} with {parameter}, and draw the value in the caller.")
        }
        Strategy::ParameterizeState if violation.site.kind == EffectKind::Env => {
            format!("Replace {site} with {parameter}, and read the environment in the caller.")
        }
        Strategy::ParameterizeState => {
            format!("Replace {site} with {parameter}, and read the shared state in the caller.")
        }
        Strategy::ReturnInsteadOfMutate => {
            format!(
                "Return the change that {site} makes along with the result, and apply it in the \
                 caller."
            )
        }
        Strategy::SeparateIo => {
            format!("Move {site} to the caller, and pass in the data that it yields.")
        }
    }
}

/// The name of a type that has no arguments.
fn plain_type(db: &dyn Db, function: Def, ty: Ty) -> Option<String> {
    (ty.is_scalar() || matches!(ty.kind(), TyKind::Adt(_, args) if args.is_empty()))
        .then(|| type_name(db, function, ty))
}

/// The path or chain of fields around a token: `SystemTime::now`, `warnings.push`, `println!`.
fn quote(text: &str, at: Location) -> Option<String> {
    let line = text.lines().nth(at.line as usize - 1)?;
    let (before, after) = line.split_at(line.char_indices().nth(at.column as usize - 1)?.0);
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_path = |c: char| is_word(c) || matches!(c, '.' | ':');
    if !after.starts_with(is_word) {
        return None;
    }
    let start = before.trim_end_matches(is_path).len();
    let rest = after.trim_start_matches(is_path);
    // In a range such as `0..limit.get()`, only the last part is the path.
    let path = line[start..line.len() - rest.len()].rsplit("..").next()?.trim_matches([':', '.']);
    let bang = if rest.starts_with('!') && !rest.starts_with("!=") { "!" } else { "" };
    Some(path.chars().take(LONGEST_QUOTE).chain(bang.chars()).collect())
}
