//! Walks a crate's sources in textual order, expanding the macro calls in item position, to fill
//! its [`DefMap`].

use super::path::imports_of;
use super::*;
use crate::base::{grow_stack, limits};
use crate::lang::rust::items::{
    Outline, OutlineEntry, expansion_of, is_library, missing_variable, origin, outline,
    release_code, scope_around, source_file,
};
use crate::lang::rust::macros::ExpandError;
use crate::lang::rust::syntax::{Item, ItemKind, T};

#[salsa::tracked(no_eq)]
pub(crate) fn def_map(db: &dyn Db, root: Def) -> DefMap {
    let _span = tracing::debug_span!("def_map", name = %root.name(db)).entered();
    let (map, last_macro, waiting, expanded_tokens, has_macro_use) = Default::default();
    let mut collector =
        Collector { db, root, map, last_macro, waiting, expanded_tokens, has_macro_use };
    collector.source(root, Site { scope: root, depth: 0 });
    loop {
        collector.resolve_globs();
        let waiting = std::mem::take(&mut collector.waiting);
        let mut progressed = false;
        for call in waiting {
            collector.last_macro = call.last_macro;
            progressed |= collector.macro_call(call);
        }
        if !progressed {
            for call in std::mem::take(&mut collector.waiting) {
                collector.give_up(&call);
            }
            return collector.map;
        }
    }
}

struct Collector<'db> {
    db: &'db dyn Db,
    root: Def,
    map: DefMap,
    last_macro: Option<Def>,
    /// Calls whose macro is not known yet: a later import may bring it.
    waiting: Vec<MacroCall>,
    expanded_tokens: usize,
    /// The modules whose files say `#![macro_use]`.
    has_macro_use: Vec<Def>,
}

/// Where items are being declared.
#[derive(Clone, Copy)]
struct Site {
    scope: Def,
    /// How many expansions and files deep.
    depth: usize,
}

struct MacroCall {
    def: Def,
    path: SimplePath,
    site: Site,
    last_macro: Option<Def>,
}

impl Collector<'_> {
    fn source(&mut self, source: Def, site: Site) {
        self.outlined(source, &outline(self.db, source), site);
    }

    fn outlined(&mut self, source: Def, outline: &Outline, site: Site) {
        self.map.sources.push(source);
        self.has_macro_use.extend(outline.attrs.has(sym::macro_use).then_some(source));
        if outline.attrs.has(sym::open) {
            self.open(site.scope);
        }
        grow_stack(|| self.entries(&outline.entries, 0, outline.entries.len(), site));
    }

    fn open(&mut self, module: Def) {
        let is_model =
            module.krate(self.db).is_some_and(|krate| krate.origin(self.db) == CrateOrigin::Model);
        self.scope(module).is_open = is_model;
    }

    fn entries(&mut self, entries: &[OutlineEntry], mut at: usize, end: usize, site: Site) {
        while at < end {
            grow_stack(|| self.entry(entries, at, site));
            at = entries[at].end as usize;
        }
    }

    fn entry(&mut self, entries: &[OutlineEntry], at: usize, site: Site) {
        let OutlineEntry { def, ref item, end } = entries[at];
        let outer_macro = self.last_macro;
        let inside = |this: &mut Self, scope| {
            this.entries(entries, at + 1, end as usize, Site { scope, ..site })
        };
        let own_name = Target::Item(Meaning::Def(def), Namespace::Types);
        match item.kind {
            ItemKind::Enum => self.bind(site.scope, item.name, own_name, item.visibility),
            ItemKind::Block => {
                inside(self, def);
                self.last_macro = outer_macro;
            }
            ItemKind::Module => {
                self.bind(site.scope, item.name, own_name, item.visibility);
                inside(self, def);
                if item.attrs.has(sym::open) {
                    self.open(def);
                }
                let is_file = !item.has_body && self.file(def, Site { scope: def, ..site });
                let lends_macros = is_file && self.has_macro_use.contains(&def);
                if !lends_macros && !item.attrs.has(sym::macro_use) {
                    self.last_macro = outer_macro;
                }
            }
            ItemKind::MacroRules => {
                self.map.macro_before.extend(outer_macro.map(|last| (def, last)));
                self.last_macro = Some(def);
                self.map.macros_by_name.insert(item.name, def);
                let target = Target::Item(Meaning::Def(def), Namespace::Macros);
                if item.attrs.has(sym::macro_export) {
                    self.bind(self.root, item.name, target, Visibility::Public);
                } else if origin(self.db, def) == CrateOrigin::Model && site.scope == self.root {
                    // A model's helpers are reached through `$crate`, and no glob carries them out.
                    self.bind(self.root, item.name, target, Visibility::Crate);
                }
            }
            ItemKind::MacroCall => {
                let path = SimplePath::parse(&item.header.unpack()).0;
                self.macro_call(MacroCall { def, path, site, last_macro: outer_macro });
            }
            ItemKind::Use => self.use_item(site.scope, item),
            ItemKind::ExternCrate => self.extern_crate_item(site.scope, item),
            _ => inside(self, site.scope),
        }
        if matches!(item.kind, ItemKind::MacroRules | ItemKind::MacroCall | ItemKind::Module) {
            self.map.macro_after.extend(self.last_macro.map(|last| (def, last)));
        }
    }

    /// Collects the file behind a module or an `include!`, and tells whether there is one.
    fn file(&mut self, source: Def, site: Site) -> bool {
        // Files that name each other through `#[path]` can describe a tree of any size.
        let is_found = self.map.sources.len() < 200_000
            && site.depth < limits::MACRO_DEPTH
            && source_file(self.db, source).is_some();
        if is_found {
            self.source(source, Site { depth: site.depth + 1, ..site });
        } else if source.kind(self.db) == DefKind::Module {
            let name = source.name(self.db);
            let problem = format!(
                "the file of module `{name}` is missing or includes itself; create `{name}.rs` or `{name}/mod.rs`, or correct its `#[path]`"
            );
            self.map.problems.push((source, problem));
        } else {
            let problem = match missing_variable(self.db, source) {
                Some(name) => format!(
                    "this `include!` needs `{name}`, which a build sets; run `cargo check`, or pass `--build`"
                ),
                None => "the file of this `include!` was not found; correct its path, or if a build writes it, run `cargo check`".to_owned(),
            };
            self.map.problems.push((source, problem));
        }
        is_found
    }

    fn resolver(&self) -> Resolver<'_> {
        Resolver::collecting(self.db, self.root, &self.map)
    }

    fn scope(&mut self, def: Def) -> &mut Scope {
        self.map.scopes.entry(def).or_default()
    }

    fn bind(&mut self, scope: Def, name: Symbol, target: Target, visibility: Visibility) {
        self.scope(scope).names.entry(name).or_default().push(Binding { target, visibility });
    }

    fn use_item(&mut self, scope: Def, item: &Item) {
        for import in imports_of(item) {
            let path = import.path;
            let visibility = item.visibility;
            let Some(name) = import.name else {
                self.scope(scope).globs.push(Glob { path, visibility, module: None });
                continue;
            };
            if let Some(flag) = item.attrs.undecided().filter(|_| !is_library(self.db, scope)) {
                let meaning = Meaning::Unknown(flag);
                for namespace in [Namespace::Types, Namespace::Values, Namespace::Macros] {
                    self.bind(scope, name, Target::Item(meaning, namespace), visibility);
                }
            }
            if let Some(def) = path
                .as_name()
                .and_then(|name| self.map.textual_macro(self.db, self.last_macro, name))
            {
                self.bind(
                    scope,
                    name,
                    Target::Item(Meaning::Def(def), Namespace::Macros),
                    visibility,
                );
            }
            self.bind(scope, name, Target::Import(Box::new(path)), visibility);
        }
    }

    fn extern_crate_item(&mut self, scope: Def, item: &Item) {
        let tokens = item.header.unpack();
        let name =
            tokens.iter().rfind(|token| token.kind != T![;]).map_or(item.name, |last| last.text);
        let meaning = match self.root.krate(self.db) {
            Some(krate) if item.name == sym::self_value => Meaning::Def(crate_root(self.db, krate)),
            krate => krate
                .and_then(|krate| extern_crate(self.db, krate, item.name))
                .unwrap_or(Meaning::Unknown(item.name)),
        };
        self.bind(scope, name, Target::Item(meaning, Namespace::Types), item.visibility);
        if scope == self.root {
            self.map.externs.names.insert(name, meaning);
        }
        if let (Meaning::Def(root), true) = (meaning, item.attrs.has(sym::macro_use)) {
            self.map.externs.macro_crates.push(root);
        }
    }

    /// Expands the call, or puts it aside if its macro is not known yet. Tells which.
    fn macro_call(&mut self, call: MacroCall) -> bool {
        let db = self.db;
        let textual =
            call.path.as_name().and_then(|name| self.map.textual_macro(db, call.last_macro, name));
        let scope = scope_around(db, call.def);
        // A map inside another sees the macros that stand before it.
        let outer = || textual::macro_before(db, self.root.parent(db)?, call.path.as_name()?);
        let by_path = || self.resolver().macro_path(scope, &call.path);
        let Some(macro_def) = textual.or_else(outer).or_else(by_path) else {
            self.waiting.push(call);
            return false;
        };
        if macro_def.name(db) == sym::include && macro_def.krate(db) == std_root(db).krate(db) {
            if self.file(call.def, call.site) {
                self.map.expansions.insert(call.def, call.def);
            }
            return true;
        }
        let expansion = expansion_of(db, call.def, macro_def);
        if self.expanded_tokens > limits::CRATE_MACRO_TOKENS {
            self.give_up(&call);
            return true;
        }
        let outline = outline(db, expansion);
        if outline.failure.is_some() {
            self.give_up(&call);
        } else {
            release_code(db, call.def);
        }
        // Even an empty expansion has a cost, which stops a macro that only multiplies its calls.
        self.expanded_tokens += outline.expanded_tokens + 128;
        let is_endless = call.site.depth >= limits::MACRO_DEPTH
            || outline.failure == Some(ExpandError::TooLarge);
        if is_endless || self.expanded_tokens > limits::CRATE_MACRO_TOKENS {
            self.map.problems.push((call.def, ExpandError::limit_message(call.def.name(db))));
            self.expanded_tokens += limits::CRATE_MACRO_TOKENS / 16;
        } else {
            self.map.expansions.insert(call.def, expansion);
            self.outlined(expansion, &outline, Site { depth: call.site.depth + 1, ..call.site });
        }
        true
    }

    fn give_up(&mut self, call: &MacroCall) {
        let db = self.db;
        let name = if call.path.segments.is_empty() {
            call.def.name(db)
        } else {
            let mut resolver = self.resolver();
            macro_name(resolver.macro_meaning(scope_around(db, call.def), &call.path), &call.path)
        };
        self.map.unexpanded.push((call.def, name));
    }

    /// One glob may bring the name that another starts with, so this repeats until none is left
    /// that resolves.
    fn resolve_globs(&mut self) {
        loop {
            let mut resolved = Vec::new();
            for (&scope, contents) in &self.map.scopes {
                for (index, glob) in
                    contents.globs.iter().enumerate().filter(|(_, glob)| glob.module.is_none())
                {
                    let meaning = self.resolver().import(scope, &glob.path, Namespace::Types);
                    if let Some(Meaning::Def(module)) = meaning {
                        resolved.push((scope, index, module));
                    }
                }
            }
            if resolved.is_empty() {
                return;
            }
            for (scope, index, module) in resolved {
                self.scope(scope).globs[index].module = Some(module);
            }
        }
    }
}
