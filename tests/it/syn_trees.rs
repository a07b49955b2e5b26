//! The door for `syn` trees, and syn as a second opinion on which functions there are.

use std::collections::BTreeSet;
use std::path::Path;

use purelens::{EffectKind, Host, Level, Options, SynReport, SynTree, analyse_syn};
use syn::visit::{self, Visit};

use crate::cases::case_files;
use crate::support::snapshot;

fn analyse<'a>(tree: impl Into<SynTree<'a>>) -> SynReport {
    let report = analyse_syn(tree, &Options::default()).unwrap();
    assert_eq!(report.diagnostics, []);
    report
}

fn rust_cases() -> impl Iterator<Item = (String, String)> {
    let files = case_files("")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|ending| ending == "rs"));
    files.map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap()))
}

#[test]
fn a_file_gives_what_its_text_gives() {
    // Each file loads the model of std twice, so a sample must do.
    for (path, text) in rust_cases().step_by(10) {
        let (found, direct) =
            (analyse(&syn::parse_file(&text).unwrap()), snapshot("input.rs", &text));
        let verdicts = direct.purity_report().unwrap().functions;
        assert_eq!(found.functions.len(), verdicts.len(), "{path}");
        for (found, verdict) in found.functions.iter().zip(verdicts) {
            assert_eq!(found.dataflow, direct.dataflow(&verdict.function).unwrap(), "{path}");
            assert_eq!(found.purity, verdict, "{path}");
        }
    }
}

#[test]
fn a_function_keeps_its_place_and_does_not_see_its_neighbours() {
    let code = "fn helper() {}\n\n  fn total(n: u32) -> u32 {\n    let unread = n;\n    helper();\n    n\n}";
    let file = syn::parse_file(code).unwrap();
    let syn::Item::Fn(total) = &file.items[1] else { panic!() };
    let [found] = &analyse(total).functions[..] else { panic!() };
    let (function, dead) = (&found.purity.function, &found.dataflow.dead_stores[0]);
    assert_eq!((&*function.name, function.line, function.column), ("input::total", 3, 6));
    assert_eq!((dead.var.as_str(), dead.line, dead.column), ("unread", 4, 9));
    assert_eq!((found.purity.certain, &*found.purity.unknown_calls[0].name), (false, "helper"));
    assert!(analyse(&file).functions[1].purity.certain);
}

#[test]
fn a_block_is_a_function_without_parameters() {
    let block: syn::Block =
        syn::parse_str("\n{ let unread = 1; let n = 2;\n  fn show() { println!() } show(); n }")
            .unwrap();
    let [found, inner] = &analyse(&block).functions[..] else { panic!() };
    assert_eq!((found.purity.effects[0].kind, found.purity.effects[0].line), (EffectKind::Io, 3));
    assert_eq!((found.dataflow.dead_stores[0].line, found.dataflow.dead_stores[0].column), (2, 7));
    assert_eq!(found.dataflow.return_dependencies, ["n"]);
    assert_eq!(inner.purity.function.name, "input::block::show");
}

#[test]
fn a_block_that_writes_to_what_it_does_not_declare_is_not_certainly_pure() {
    for code in ["{ total += 1; }", "{ self.count = 1; }", "{ items.push(1); }", "{ *out = 1; }"] {
        let purity = &analyse(&syn::parse_str::<syn::Block>(code).unwrap()).functions[0].purity;
        assert!(!(purity.level.is_pure() && purity.certain), "{code}");
    }
}

#[test]
fn a_tree_put_together_from_several_sources_means_what_it_says() {
    let (sum, name): (syn::Expr, syn::Ident) =
        (syn::parse_str("a + b").unwrap(), syn::parse_str("a").unwrap());
    let grouped = proc_macro2::Group::new(proc_macro2::Delimiter::None, quote::quote!(#sum));
    let function: syn::ItemFn = syn::parse_quote! {
        /// Doubles "it".
        fn double<'a>(#name: u32, b: u32, _: &'a str) -> u32 { let mut n = #grouped.pow(2); n <<= 1; n }
    };
    let found = &analyse(&function).functions[0];
    assert_eq!((found.purity.level, found.purity.certain), (Level::LocallyPure, true));
    assert_eq!(found.dataflow.return_dependencies, ["a", "b", "n"]);
}

/// The line and name of each function with a body that no `cfg` may turn off.
#[derive(Default)]
struct Functions(BTreeSet<(u32, String)>);

impl Functions {
    fn of(text: &str, title: &str) -> BTreeSet<(u32, String)> {
        let mut found = Functions::default();
        found.visit_file(&syn::parse_file(text).expect(title));
        found.0
    }

    fn add(&mut self, attributes: &[syn::Attribute], name: &syn::Ident, body: &syn::Block) {
        if is_unconditional(attributes) {
            self.0.insert((
                name.span().start().line as u32,
                syn::ext::IdentExt::unraw(name).to_string(),
            ));
            self.visit_block(body);
        }
    }
}

fn is_unconditional(attributes: &[syn::Attribute]) -> bool {
    !attributes.iter().any(|it| it.path().is_ident("cfg") || it.path().is_ident("test"))
}

impl Visit<'_> for Functions {
    fn visit_item_fn(&mut self, it: &syn::ItemFn) {
        self.add(&it.attrs, &it.sig.ident, &it.block);
    }

    fn visit_impl_item_fn(&mut self, it: &syn::ImplItemFn) {
        self.add(&it.attrs, &it.sig.ident, &it.block);
    }

    fn visit_trait_item_fn(&mut self, it: &syn::TraitItemFn) {
        it.default.iter().for_each(|body| self.add(&it.attrs, &it.sig.ident, body));
    }

    fn visit_item_mod(&mut self, it: &syn::ItemMod) {
        if is_unconditional(&it.attrs) {
            visit::visit_item_mod(self, it);
        }
    }

    fn visit_item_impl(&mut self, it: &syn::ItemImpl) {
        if is_unconditional(&it.attrs) {
            visit::visit_item_impl(self, it);
        }
    }
}

/// Gives how many functions syn sees in the file.
#[track_caller]
fn assert_none_missed(snapshot: &purelens::Snapshot, file: &str, title: &str) -> usize {
    let own_name =
        |name: &str| name.rsplit("::").next().unwrap().trim_start_matches("r#").to_owned();
    let ours = snapshot
        .functions_in(file)
        .unwrap()
        .iter()
        .map(|it| (it.line, own_name(&it.name)))
        .collect();
    let theirs = Functions::of(&snapshot.text(file).unwrap(), title);
    assert_eq!(
        theirs.difference(&ours).collect::<Vec<_>>(),
        Vec::<&(u32, String)>::new(),
        "missed in {title}"
    );
    theirs.len()
}

#[test]
fn no_function_of_this_project_is_missed() {
    let snapshot =
        Host::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Options::default())
            .unwrap()
            .snapshot();
    let files = snapshot.files().unwrap();
    let rust = files.iter().filter(|file| file.ends_with(".rs"));
    let seen: usize = rust.map(|file| assert_none_missed(&snapshot, file, file)).sum();
    assert!(seen > 1500, "only {seen} functions were compared");
}

#[test]
fn no_function_of_the_cases_or_in_an_odd_place_is_missed() {
    let odd = "const _: () = { fn in_const() {} };
        static S: fn() = { fn in_static() {} in_static };
        trait T { const N: u8 = { const fn in_trait_const() -> u8 { 1 } in_trait_const() }; fn provided() {} fn no(); }
        fn r#type() { let _ = || { fn in_closure() {} }; struct L; impl L { fn in_local_impl() { fn deeper() {} } } }
        fn arms(n: u8) { match n { 0 => { mod m { pub(crate) async unsafe extern \"C\" fn in_arm() {} } } _ => {} } }";
    assert_eq!(assert_none_missed(&snapshot("a.rs", odd), "a.rs", "odd places"), 10);
    for (path, text) in rust_cases() {
        assert_none_missed(&snapshot("a.rs", &text), "a.rs", &path);
    }
}
