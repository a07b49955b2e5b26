//! Reads a model and builds its mirror: the same modules, each importing the real items that its
//! stubs declare, followed by the checks of those stubs, one to a line.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Ident, ImplItem, Item, Signature, TraitItem, Type, UseTree, Visibility};

use super::attributes::{self, is_hidden};
use super::catalogue::{Catalogue, Stub};
use super::checks::{self, Owner};
use super::expand::{expand, trees};

#[derive(Default)]
pub struct Mirror {
    pub lines: Vec<Line>,
    /// What is wrong before anything is compiled.
    pub faults: Vec<String>,
    pub catalogue: Catalogue,
    root: PathBuf,
}

pub struct Line {
    pub code: String,
    /// `FILE:LINE` of the stub.
    pub origin: String,
    pub strictness: Strictness,
    /// The words of the stub's parameter and result types, if it is a function.
    signature: Vec<String>,
}

/// A check that names a hidden item runs against a placeholder, and so can prove less.
#[derive(Clone, Copy)]
pub enum Strictness {
    Exact,
    ApartFromBounds,
    OnlyExists,
}

impl Strictness {
    pub fn excuses(self, error: &str) -> bool {
        let is_missing = ["E0405", "E0412", "E0425", "E0432", "E0433", "E0576", "E0599"]
            .iter()
            .any(|code| error.contains(code) && !error.contains("bounds were not satisfied"));
        match self {
            Strictness::Exact => false,
            Strictness::ApartFromBounds => !is_missing && !error.contains("E0308"),
            Strictness::OnlyExists => !is_missing,
        }
    }
}

/// Where in the model the reader stands.
#[derive(Clone)]
struct Scope {
    file: PathBuf,
    /// The folder of this module's child modules.
    folder: PathBuf,
    /// This module in the real crate. A private module's items are expected in its parent.
    real: TokenStream,
    hidden: bool,
    macros: HashMap<String, TokenStream>,
}

enum Member {
    Function(Vec<Attribute>, Box<Signature>),
    Constant(Vec<Attribute>, Ident, Box<Type>),
    Type(Vec<Attribute>, Ident, Option<Box<Type>>),
}

struct Reader {
    mirror: Mirror,
    /// The types and traits that the real crate does not show.
    hidden: HashSet<String>,
}

impl Mirror {
    /// The mirror of the model in `folder`, against the real crate `name`.
    pub fn of(folder: &Path, name: &str) -> Mirror {
        let mirror = Mirror { root: folder.to_owned(), ..Mirror::default() };
        let mut reader = Reader { mirror, hidden: HashSet::new() };
        let name = Ident::new(name, Span::call_site());
        let mut scope = Scope {
            file: folder.join("lib.rs"),
            folder: folder.to_owned(),
            real: quote!(::#name),
            hidden: false,
            macros: HashMap::new(),
        };
        reader.emit(&scope, Span::call_site(), checks::support());
        reader.file(&mut scope);

        let is_hidden = |word: &String| reader.hidden.contains(word);
        for line in &mut reader.mirror.lines {
            let mut words = line.code.split(|c: char| !c.is_alphanumeric() && c != '_');
            if line.signature.iter().any(is_hidden) {
                line.strictness = Strictness::OnlyExists;
            } else if words.any(|word| reader.hidden.contains(word)) {
                // A type such as `R::Output` may come from the placeholder.
                let is_plain = !line.signature.is_empty() && !line.signature.contains(&"::".into());
                line.strictness =
                    if is_plain { Strictness::ApartFromBounds } else { Strictness::OnlyExists };
            }
        }
        reader.mirror
    }
}

impl Reader {
    fn file(&mut self, scope: &mut Scope) {
        match fs::read_to_string(&scope.file).map(|text| syn::parse_file(&text)) {
            Ok(Ok(file)) => file.items.into_iter().for_each(|item| self.item(scope, item)),
            Ok(Err(error)) => self.fault(scope, error.span(), error),
            Err(error) => self.fault(scope, Span::call_site(), error),
        }
    }

    fn item(&mut self, scope: &mut Scope, item: Item) {
        match item {
            Item::Mod(module) => self.module(scope, module),
            Item::Use(import) => {
                let (vis, colons, tree) = (&import.vis, &import.leading_colon, &import.tree);
                self.emit(scope, import.use_token.span, quote!(#vis use #colons #tree;));
                self.mirror.catalogue.import(&self.module_of(scope), &[], tree);
                if is_shown(scope, vis, &import.attrs) {
                    self.reexports(scope, tree);
                }
            }
            Item::Macro(item) => match item.ident {
                Some(name) => {
                    if item.attrs.iter().any(|it| it.path().is_ident("macro_export")) {
                        let placeholder = quote!(#[macro_export] macro_rules! #name { () => {} });
                        self.emit(scope, name.span(), placeholder);
                    }
                    scope.macros.insert(name.to_string(), item.mac.tokens);
                }
                None => {
                    for item in self.expansion(scope, &item.mac) {
                        self.item(scope, item);
                    }
                }
            },
            Item::Struct(item) => self.data_type(scope, item.into()),
            Item::Enum(item) => self.data_type(scope, item.into()),
            Item::Union(item) => self.data_type(scope, item.into()),
            Item::Type(alias) if is_shown(scope, &alias.vis, &alias.attrs) => {
                self.import(scope, &alias.ident);
                self.emit(scope, alias.ident.span(), checks::alias(&alias));
            }
            Item::Type(alias) => self.emit(scope, alias.ident.span(), alias.to_token_stream()),
            Item::Trait(item) => self.trait_(scope, &item),
            Item::Impl(item) => self.impl_(scope, &item),
            Item::ExternCrate(_) => {}
            other => self.value(scope, other.to_token_stream()),
        }
    }

    fn module(&mut self, scope: &mut Scope, module: syn::ItemMod) {
        let (vis, name, real) = (&module.vis, &module.ident, &scope.real);
        let mut inner = scope.clone();
        inner.folder.push(name.to_string());
        inner.hidden |= is_hidden(&module.attrs);
        if matches!(vis, Visibility::Public(_)) {
            inner.real = quote!(#real::#name);
        }
        // Of the architectures' modules, the real std has only the host's.
        let is_arch = real.to_string().ends_with("arch");
        inner.hidden |= is_arch && name != std::env::consts::ARCH;
        inner.hidden |= real.to_string().ends_with("os") && name == "windows" && !cfg!(windows);

        self.emit(scope, name.span(), format!("{} mod {name} {{", vis.to_token_stream()));
        match module.content {
            Some((_, items)) => items.into_iter().for_each(|item| self.item(&mut inner, item)),
            None => {
                inner.file = inner.folder.join("mod.rs");
                if !inner.file.exists() {
                    inner.file = inner.folder.with_extension("rs");
                }
                self.file(&mut inner);
            }
        }
        self.emit(scope, name.span(), "}");
        if module.attrs.iter().any(|it| it.path().is_ident("macro_use")) {
            scope.macros = inner.macros;
        }
    }

    fn reexports(&mut self, scope: &Scope, tree: &UseTree) {
        let name = match tree {
            UseTree::Path(path) => return self.reexports(scope, &path.tree),
            UseTree::Group(all) => {
                return all.items.iter().for_each(|it| self.reexports(scope, it));
            }
            UseTree::Name(leaf) if leaf.ident != "self" => &leaf.ident,
            UseTree::Rename(leaf) => &leaf.rename,
            _ => return,
        };
        let real = &scope.real;
        self.emit(scope, name.span(), quote!(const _: () = { use #real::#name as _; };));
    }

    fn data_type(&mut self, scope: &Scope, item: syn::DeriveInput) {
        let name = &item.ident;
        if !is_shown(scope, &item.vis, &item.attrs) {
            self.hidden.insert(name.to_string());
            return self.emit(scope, name.span(), checks::placeholder_type(&item));
        }
        self.import(scope, name);
        let origin = self.origin(scope, name.span());
        self.mirror.catalogue.add_type(&origin, &self.module_of(scope), &item);
        for (span, check) in checks::data_type(&item) {
            self.emit(scope, span, check);
        }
    }

    fn trait_(&mut self, scope: &Scope, item: &syn::ItemTrait) {
        let name = &item.ident;
        let mut members = Vec::new();
        item.items.iter().for_each(|it| self.trait_member(scope, it.clone(), &mut members));
        let owner = Owner::of_trait(item);
        self.check_attributes(scope, &owner, &members);
        if !is_shown(scope, &item.vis, &item.attrs) {
            self.hidden.insert(name.to_string());
            return self.emit(scope, name.span(), checks::placeholder_trait(item));
        }
        self.import(scope, name);
        if !cannot_be_used_by_name(name) {
            self.emit(scope, name.span(), owner.supertraits(item));
            self.members(scope, &owner, members);
        }
    }

    fn impl_(&mut self, scope: &Scope, item: &syn::ItemImpl) {
        let mut members = Vec::new();
        item.items.iter().for_each(|it| self.impl_member(scope, it.clone(), &mut members));
        let types = members.iter().filter_map(|member| match member {
            Member::Type(_, name, _) => Some(name.to_string()),
            _ => None,
        });
        let owner = Owner::of_impl(item, types.collect());
        self.check_attributes(scope, &owner, &members);
        // A private method is a helper of the model's own.
        let is_private = |name: &Ident| {
            item.items.iter().any(|member| {
                matches!(member, ImplItem::Fn(method)
                    if method.sig.ident == *name && !matches!(method.vis, Visibility::Public(_)))
            })
        };
        members.retain(|member| item.trait_.is_some() || !is_private(member.name()));
        let trait_name = item.trait_.as_ref().and_then(|(path, _)| path.segments.last());
        if scope.hidden
            || is_hidden(&item.attrs)
            || trait_name.is_some_and(|it| cannot_be_used_by_name(&it.ident))
        {
            return;
        }
        self.mirror.catalogue.note_impl(item);
        self.emit(scope, item.impl_token.span, owner.holds());
        self.members(scope, &owner, members);
    }

    /// A free function, constant or static.
    fn value(&mut self, scope: &Scope, tokens: TokenStream) {
        let Some((vis, member)) = self.declaration(scope, tokens) else { return };
        let (Member::Function(attrs, _) | Member::Constant(attrs, ..) | Member::Type(attrs, ..)) =
            &member;
        let name = member.name().clone();
        let is_shown = is_shown(scope, &vis, attrs);
        let members = vec![member];
        self.check_attributes(scope, &Owner::default(), &members);
        if is_shown {
            self.import(scope, &name);
            self.members(scope, &Owner::default(), members);
        } else {
            self.emit(scope, name.span(), quote!(pub fn #name() {}));
        }
    }

    fn members(&mut self, scope: &Scope, owner: &Owner, members: Vec<Member>) {
        for member in members {
            let mut signature = Vec::new();
            let check = match &member {
                Member::Function(attrs, sig) if !is_hidden(attrs) => {
                    let (inputs, output) = (&sig.inputs, &sig.output);
                    let types = quote!(fn(#inputs) #output);
                    signature = words(&types);
                    signature.extend(types.to_string().contains("::").then(|| "::".to_owned()));
                    self.mirror.catalogue.stubs.push(Stub {
                        origin: self.origin(scope, sig.ident.span()),
                        module: self.module_of(scope),
                        owner: owner.clone(),
                        signature: (**sig).clone(),
                    });
                    owner.function(sig)
                }
                Member::Constant(attrs, name, ty) if !is_hidden(attrs) => owner.constant(name, ty),
                Member::Type(attrs, name, ty) if !is_hidden(attrs) => {
                    owner.associated_type(name, ty.as_deref())
                }
                _ => continue,
            };
            self.emit(scope, member.name().span(), check);
            self.mirror.lines.last_mut().unwrap().signature = signature;
        }
    }

    fn check_attributes(&mut self, scope: &Scope, owner: &Owner, members: &[Member]) {
        for member in members {
            let Member::Function(attrs, sig) = member else { continue };
            for fault in attributes::faults(attrs, sig, &owner.type_parameters()) {
                self.fault(scope, sig.ident.span(), fault);
            }
        }
    }

    fn trait_member(&mut self, scope: &Scope, item: TraitItem, members: &mut Vec<Member>) {
        match item {
            TraitItem::Macro(call) => {
                for item in self.expansion(scope, &call.mac) {
                    self.trait_member(scope, item, members);
                }
            }
            TraitItem::Type(item) => members.push(Member::Type(item.attrs, item.ident, None)),
            other => members.extend(self.declaration(scope, quote!(#other)).map(|it| it.1)),
        }
    }

    fn impl_member(&mut self, scope: &Scope, item: ImplItem, members: &mut Vec<Member>) {
        match item {
            ImplItem::Macro(call) => {
                for item in self.expansion(scope, &call.mac) {
                    self.impl_member(scope, item, members);
                }
            }
            ImplItem::Type(item) => {
                members.push(Member::Type(item.attrs, item.ident, Some(item.ty.into())));
            }
            other => members.extend(self.declaration(scope, quote!(#other)).map(|it| it.1)),
        }
    }

    /// Parses a function, constant or static, with or without a body.
    fn declaration(&mut self, scope: &Scope, tokens: TokenStream) -> Option<(Visibility, Member)> {
        let parser = |input: ParseStream| {
            let attrs = input.call(Attribute::parse_outer)?;
            let vis = input.parse()?;
            let member = if input.fork().parse::<Signature>().is_ok() {
                Member::Function(attrs, input.parse()?)
            } else {
                let _const_or_static: TokenTree = input.parse()?;
                let _: Option<syn::Token![mut]> = input.parse()?;
                let name = input.parse()?;
                let _: syn::Token![:] = input.parse()?;
                Member::Constant(attrs, name, input.parse()?)
            };
            let _body: TokenStream = input.parse()?;
            Ok((vis, member))
        };
        parser.parse2(tokens).map_err(|error| self.fault(scope, error.span(), error)).ok()
    }

    fn expansion<T: Parse>(&mut self, scope: &Scope, call: &syn::Macro) -> Vec<T> {
        let name = &call.path.segments[0].ident;
        let rules = scope.macros.get(&name.to_string());
        let Some(tokens) = rules.and_then(|rules| expand(rules, &call.tokens)) else {
            self.fault(scope, name.span(), format!("no rule of `{name}!` matches this call"));
            return Vec::new();
        };
        let parser = |input: ParseStream| {
            std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse())).collect()
        };
        parser.parse2(tokens).unwrap_or_else(|error| {
            self.fault(scope, error.span(), error);
            Vec::new()
        })
    }

    fn import(&mut self, scope: &Scope, name: &Ident) {
        let real = &scope.real;
        self.emit(scope, name.span(), quote!(pub use #real::#name;));
        self.mirror.catalogue.declare(&self.module_of(scope), name, quote!(#real::#name));
    }

    fn module_of(&self, scope: &Scope) -> PathBuf {
        scope.folder.strip_prefix(&self.mirror.root).unwrap().to_owned()
    }

    fn emit(&mut self, scope: &Scope, span: Span, code: impl ToString) {
        self.mirror.lines.push(Line {
            code: code.to_string().replace('\n', " "),
            origin: self.origin(scope, span),
            strictness: Strictness::Exact,
            signature: Vec::new(),
        });
    }

    fn fault(&mut self, scope: &Scope, span: Span, message: impl std::fmt::Display) {
        self.mirror.faults.push(format!("{}: {message}", self.origin(scope, span)));
    }

    fn origin(&self, scope: &Scope, span: Span) -> String {
        let file = scope.file.strip_prefix(&self.mirror.root).unwrap();
        format!("{}:{}", file.display(), span.start().line)
    }
}

impl Member {
    fn name(&self) -> &Ident {
        match self {
            Member::Function(_, sig) => &sig.ident,
            Member::Constant(_, name, _) | Member::Type(_, name, _) => name,
        }
    }
}

/// Every identifier in `tokens`.
pub fn words(tokens: &TokenStream) -> Vec<String> {
    let of_tree = |tree| match tree {
        TokenTree::Ident(word) => vec![word.to_string()],
        TokenTree::Group(group) => words(&group.stream()),
        _ => Vec::new(),
    };
    trees(tokens).into_iter().flat_map(of_tree).collect()
}

fn is_shown(scope: &Scope, vis: &Visibility, attrs: &[Attribute]) -> bool {
    matches!(vis, Visibility::Public(_)) && !scope.hidden && !is_hidden(attrs)
}

/// Stable Rust cannot spell out a call of these traits' methods. A stub's `Drop` may also stand
/// for that of a private field.
fn cannot_be_used_by_name(trait_name: &Ident) -> bool {
    let names = ["Drop", "Fn", "FnMut", "FnOnce", "AsyncFn", "AsyncFnMut", "AsyncFnOnce"];
    names.iter().any(|name| trait_name == name)
}
