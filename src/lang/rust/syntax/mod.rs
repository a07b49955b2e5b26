//! From text to tokens, items and syntax trees.
//!
//! A file is only lexed and split into items. The parser runs later, on one signature or one
//! function at a time, so that an edit reparses one function and unused library code is never
//! parsed at all.

mod attrs;
mod balance;
mod extent;
mod item;
mod lex;
mod positions;
mod split;
mod stored;
mod token;
mod tree;

use std::any::Any;
use std::sync::Arc;

use parking_lot::Mutex;

pub(super) use attrs::{Attr, Attrs, Configuration};
pub(super) use item::{GenericParam, Item, ItemKind, RawItem, Visibility};
pub(super) use lex::{string_value, tokens_of};
pub(super) use ra_ap_syntax::{SyntaxKind, T};
pub(super) use split::split_items;
pub(super) use stored::Tokens;
pub(super) use token::{Hygiene, Token, group_end, spell, split_at_commas, tree_end};
pub(super) use tree::{Entry, Node, Tree, with_parser_stack};

use crate::base::{Contents, Db, File, Language, Symbol, limits};
use positions::Positions;

#[derive(Debug, Default)]
pub(super) struct ParsedFile {
    /// Where nothing can be edited, the first reader takes them.
    items: Mutex<Option<Arc<FileItems>>>,
    /// The token at which each fault was found.
    pub(super) errors: Vec<(u32, String)>,
    pub(super) positions: Positions,
}

#[derive(Debug, Default)]
pub(super) struct FileItems {
    /// The attributes at the top of the file, which apply to its module.
    pub(super) attrs: Attrs,
    pub(super) items: Vec<RawItem>,
}

/// The items as they are written, but with the function bodies and the positions of
/// [`File::declaring_contents`]. Those of a file that cannot change are not kept, because what is made
/// of them is.
pub(super) fn declared_items(db: &dyn Db, file: File) -> Arc<FileItems> {
    let kept = match (file.is_fixed(db), db.is_frozen()) {
        (true, _) => None,
        (_, true) => declaring_parse(db, file).items.lock().take(),
        (_, false) => declaring_parse(db, file).items.lock().clone(),
    };
    let unkept = || parse_contents(db, file, &file.contents_once(db), false).items.into_inner();
    kept.or_else(unkept).unwrap_or_default()
}

/// The items as they are now.
pub(super) fn file_items(db: &dyn Db, file: File) -> Arc<FileItems> {
    match file.has_edited_bodies(db) {
        true => parse(db, file).items.lock().clone().unwrap_or_default(),
        false => declared_items(db, file),
    }
}

/// The parsed file, if more than function bodies and layout has changed since [`File::declaring_contents`].
pub(crate) fn changed_declarations(db: &dyn Db, file: File) -> Option<Arc<dyn Any + Send + Sync>> {
    if file.language(db) != Language::Rust {
        return None;
    }
    let (then, now) = (declared_items(db, file), file_items(db, file));
    let is_same = then.attrs == now.attrs && RawItem::declare_the_same(&then.items, &now.items);
    (!is_same).then(|| parse_edited(db, file).clone() as _)
}

/// Depends on no crate and no `cfg`, so it can run before the crate graph is known.
pub(super) fn parse(db: &dyn Db, file: File) -> &ParsedFile {
    if file.has_edited_bodies(db) { parse_edited(db, file) } else { declaring_parse(db, file) }
}

fn declaring_parse(db: &dyn Db, file: File) -> &ParsedFile {
    let given = file.parsed(db).as_ref().and_then(|parsed| parsed.downcast_ref());
    given.unwrap_or_else(|| parse_declarations(db, file))
}

#[salsa::tracked(no_eq)]
fn parse_declarations(db: &dyn Db, file: File) -> ParsedFile {
    parse_contents(db, file, &file.declaring_contents(db), true)
}

#[salsa::tracked(no_eq)]
fn parse_edited(db: &dyn Db, file: File) -> Arc<ParsedFile> {
    Arc::new(parse_contents(db, file, file.contents(db), true))
}

fn parse_contents(
    db: &dyn Db,
    file: File,
    contents: &Contents,
    with_positions: bool,
) -> ParsedFile {
    let _span = tracing::debug_span!("parse", file = %file.path(db).display()).entered();
    let failed =
        |message: String| ParsedFile { errors: vec![(0, message)], ..ParsedFile::default() };
    let text = match contents {
        Contents::Text(text) if text.len() > limits::FILE_BYTES => {
            return failed(format!(
                "the file is over {} MiB and was not analysed; split it",
                limits::FILE_BYTES >> 20
            ));
        }
        Contents::Text(text) => text,
        Contents::Missing => return failed("the file does not exist".to_owned()),
        Contents::Unreadable(reason) => return failed(reason.to_string()),
    };
    let mut lexed = lex::lex(text, file.is_fixed(db));
    balance::repair(text, &mut lexed);
    let (attrs, mut items) = split_items(&lexed.tokens, file.is_fixed(db), &mut lexed.errors);
    if lexed.is_cut_short {
        // A quote or a comment that never ends may have swallowed any part of the file.
        let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let names = words.filter(|word| word.starts_with(char::is_alphabetic));
        let tokens: Vec<Token> =
            names.map(|name| Token::new(SyntaxKind::IDENT, Symbol::new(name), 0)).collect();
        items.push(RawItem::unreadable(&tokens));
    }
    let positions =
        if with_positions { Positions::new(text, &lexed.offsets) } else { Positions::default() };
    ParsedFile {
        items: Mutex::new(Some(Arc::new(FileItems { attrs, items }))),
        errors: lexed.errors,
        positions,
    }
}
