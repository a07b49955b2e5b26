//! Which of the front end's queries an edit runs again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expect_test::{Expect, expect};
use parking_lot::Mutex;
use salsa::plumbing::FromId;
use salsa::{Database as _, DatabaseKeyIndex, Event, EventKind};

use super::{functions, qualified_name, source_files};
use crate::base::{
    BuildInfo, Contents, Crate, CrateOrigin, Database, Db, Def, Edition, FileSource, ProjectData,
    Symbol,
};

const FILES: [(&str, &str); 3] = [
    ("/shop/lib.rs", "mod cart;\nmod stock;\n#[cfg(audited)] fn audit() {}\n"),
    (
        "/shop/cart.rs",
        "use crate::stock::{Item, Shelf};
        pub fn copy(item: &Item) { item.clone(); }
        pub fn look(shelf: &Shelf) { shelf.clone(); }
        pub fn count() -> u8 { crate::stock::count(1) }",
    ),
    ("/shop/stock.rs", STOCK),
];

const STOCK: &str = "pub struct Item;
    #[derive(Clone)] pub struct Shelf;
    pub fn count(aisle: u8) -> u8 { aisle }
    pub fn idle() {}
";

struct Files;

impl FileSource for Files {
    fn read(&self, path: &Path) -> Contents {
        let found = FILES.iter().find(|(name, _)| Path::new(name) == path);
        found.map_or(Contents::Missing, |(_, text)| Contents::Text((*text).into()))
    }
}

fn set_flags(db: &mut Database, flags: &[&str]) {
    let krate = Crate::new(
        db,
        Symbol::new("shop"),
        PathBuf::from(FILES[0].0),
        Edition::E2024,
        CrateOrigin::Member,
        flags.iter().map(|flag| (Symbol::new(flag), None)).collect(),
        Vec::new(),
        BuildInfo::default(),
    );
    db.set_project(ProjectData { members: vec![krate], ..ProjectData::default() });
}

fn lower_all(db: &dyn Db) {
    for function in source_files(db).into_iter().flat_map(|file| functions(db, file)) {
        crate::lang::packed_cfg(db, function.def);
    }
}

/// Lists the maps, scopes and bodies that are read again after the edit.
fn check(edit: impl FnOnce(&mut Database), expected: Expect) {
    let ran: Arc<Mutex<Vec<DatabaseKeyIndex>>> = Arc::default();
    let record = ran.clone();
    let listener = move |event: Event| {
        if let EventKind::WillExecute { database_key } = event.kind {
            record.lock().push(database_key);
        }
    };
    let mut db = Database::new(Arc::new(Files), 1, Some(Box::new(listener)));
    set_flags(&mut db, &[]);
    lower_all(&db);
    edit(&mut db);
    ran.lock().clear();
    lower_all(&db);

    let keys = std::mem::take(&mut *ran.lock());
    let mut subjects: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for key in keys {
        let query = db.ingredient_debug_name(key.ingredient_index());
        if matches!(&*query, "def_map" | "declared_items" | "impl_index" | "packed_cfg") {
            let subject = qualified_name(&db, Def::from_id(key.key_index())).as_str();
            subjects.entry(query.into_owned()).or_default().push(subject);
        }
    }
    let line = |(query, mut names): (String, Vec<&str>)| {
        names.sort_unstable();
        format!("{query}: {}\n", names.join(", "))
    };
    expected.assert_eq(&subjects.into_iter().map(line).collect::<String>());
}

fn stock(text: String) -> impl FnOnce(&mut Database) {
    move |db| {
        let file = db.file(Path::new(FILES[2].0));
        db.set_contents(file, Contents::Text(text.into()));
    }
}

#[test]
fn a_new_function_leaves_the_map_alone() {
    check(
        stock(format!("{STOCK} pub fn fresh() {{}}")),
        expect![[r#"
        declared_items: shop::stock
        packed_cfg: shop::stock::fresh
    "#]],
    );
}

#[test]
fn a_new_import_reads_no_body() {
    check(
        stock(format!("use std::fmt::Write; {STOCK}")),
        expect![[r#"
        declared_items: shop::stock
        def_map: shop
    "#]],
    );
}

#[test]
fn a_new_derive_reaches_only_the_users_of_its_type() {
    check(
        stock(format!("#[derive(Clone)] {STOCK}")),
        expect![[r#"
        declared_items: shop::stock
        packed_cfg: shop::cart::copy
    "#]],
    );
}

#[test]
fn a_new_impl_reaches_only_the_users_of_its_trait_and_type() {
    let added = "impl Clone for Item { fn clone(&self) -> Item { Item } }";
    check(
        stock(format!("{STOCK} {added}")),
        expect![[r#"
        declared_items: shop::stock
        impl_index: shop
        packed_cfg: shop::cart::copy, shop::stock::<Item as Clone>::clone
    "#]],
    );
}

#[test]
fn a_new_signature_reaches_only_its_callers() {
    check(
        stock(STOCK.replace("aisle: u8", "aisle: u8, _: ()")),
        expect![[r#"
        declared_items: shop::stock
        packed_cfg: shop::cart::count, shop::stock::count
    "#]],
    );
}

#[test]
fn a_new_flag_keeps_the_crate() {
    check(
        |db| set_flags(db, &["audited"]),
        expect![[r#"
        declared_items: shop::cart, shop::stock
        packed_cfg: shop::audit, shop::cart::copy, shop::cart::count, shop::cart::look, shop::stock::count, shop::stock::idle
    "#]],
    );
}
