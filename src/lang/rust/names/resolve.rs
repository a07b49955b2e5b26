//! Follows a name through scopes, imports and globs.

use super::scopes::{any_macro_named, declared_items, externs, scope_imports};
use super::*;
use crate::base::grow_stack;
use crate::ir::{FloatTy, IntTy, TyKind};
use crate::lang::rust::items::scope_around;

type Found = Option<(Meaning, Visibility)>;

/// Reads the scopes of one map directly, which is what lets imports be cyclic, and any other scope
/// through a query.
pub(crate) struct Resolver<'a> {
    db: &'a dyn Db,
    root: Option<Def>,
    /// The map, while it is being collected. It knows no names but those of modules, enums and
    /// macros.
    collecting: Option<&'a DefMap>,
    /// A lookup that is still under way finds nothing.
    seen: FxHashMap<(Def, Symbol, Namespace), Found>,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(db: &'a dyn Db) -> Self {
        Resolver { db, root: None, collecting: None, seen: FxHashMap::default() }
    }

    pub(super) fn within(db: &'a dyn Db, root: Def) -> Self {
        Resolver { root: Some(root), ..Resolver::new(db) }
    }

    pub(super) fn collecting(db: &'a dyn Db, root: Def, map: &'a DefMap) -> Self {
        Resolver { collecting: Some(map), ..Resolver::within(db, root) }
    }

    /// Resolves as many leading segments as name modules and their items, and tells how many. What
    /// is left belongs to a type or a trait. `namespace` is that of the last segment.
    pub(crate) fn prefix(
        &mut self,
        scope: Def,
        path: &SimplePath,
        namespace: Namespace,
    ) -> Option<(Meaning, usize)> {
        let found = self.prefix_from(scope, path, namespace, false);
        // `str` and `u8` are also modules of std, and importing those hides no type.
        let is_module =
            |meaning| matches!(meaning, Meaning::Def(def) if def.kind(self.db) == DefKind::Module);
        if found.is_none_or(|(meaning, _)| is_module(meaning))
            && path.anchor == Anchor::Relative
            && (namespace == Namespace::Types || path.segments.len() > 1)
            && let Some(ty) = primitive(*path.segments.first()?)
        {
            return Some((Meaning::Primitive(ty), 1));
        }
        found
    }

    pub(super) fn import(
        &mut self,
        scope: Def,
        path: &SimplePath,
        namespace: Namespace,
    ) -> Option<Meaning> {
        let (meaning, used) = self.prefix_from(scope, path, namespace, true)?;
        Some(if used == path.segments.len() { meaning } else { unseen(path) })
    }

    pub(super) fn macro_meaning(&mut self, scope: Def, path: &SimplePath) -> Option<Meaning> {
        Some(self.prefix_from(scope, path, Namespace::Macros, false)?.0)
    }

    pub(super) fn macro_path(&mut self, scope: Def, path: &SimplePath) -> Option<Def> {
        match self.macro_meaning(scope, path)? {
            Meaning::Def(def) if def.kind(self.db) == DefKind::Macro => {
                Some(replaced_macro(self.db, def))
            }
            _ => None,
        }
    }

    /// A type, trait or module of std, by its path from the root.
    pub(crate) fn std_item(&mut self, path: &str) -> Option<Def> {
        path.split("::").try_fold(std_root(self.db), |module, name| {
            match self.in_module(module, Symbol::new(name), Namespace::Types)? {
                (Meaning::Def(def), _) => Some(def),
                _ => None,
            }
        })
    }

    fn prefix_from(
        &mut self,
        scope: Def,
        path: &SimplePath,
        last: Namespace,
        is_import: bool,
    ) -> Option<(Meaning, usize)> {
        let db = self.db;
        let namespace =
            |index: usize| if index + 1 == path.segments.len() { last } else { Namespace::Types };
        let (mut meaning, mut used) = match path.anchor {
            Anchor::Crate(krate) => (Meaning::Def(crate_root(db, krate)), 0),
            _ => (self.first_segment(scope, path, namespace(0), is_import)?, 1),
        };
        while let Some(&name) = path.segments.get(used) {
            let owner = match meaning {
                Meaning::Def(owner) => owner,
                Meaning::Primitive(_) => break,
                Meaning::Open(_) => return Some((meaning, path.segments.len())),
                Meaning::Unknown(outer) => {
                    meaning = Meaning::Unknown(Symbol::new(&format!("{outer}::{name}")));
                    used += 1;
                    continue;
                }
            };
            meaning = match owner.kind(db) {
                DefKind::Module if name == sym::super_module => {
                    Meaning::Def(parent_module(db, owner)?)
                }
                DefKind::Module => self.seen_from(scope, owner, name, namespace(used))?.0,
                DefKind::Enum if is_import => self.in_module(owner, name, namespace(used))?.0,
                _ => break,
            };
            used += 1;
        }
        Some((meaning, used))
    }

    fn first_segment(
        &mut self,
        scope: Def,
        path: &SimplePath,
        namespace: Namespace,
        is_import: bool,
    ) -> Option<Meaning> {
        let db = self.db;
        let name = *path.segments.first()?;
        let krate = scope.krate(db)?;
        let module = match name {
            sym::crate_root => Some(crate_root(db, krate)),
            sym::self_value => Some(module_of(db, scope)),
            sym::super_module => parent_module(db, scope),
            _ if path.anchor == Anchor::Relative && !is_import => {
                return self.in_scope(scope, name, namespace);
            }
            _ => {
                // In the 2015 edition these paths start at the root. Each edition falls back on the
                // other's rule.
                let root = crate_root(db, krate);
                let from_root = |this: &mut Self| Some(this.in_module(root, name, namespace)?.0);
                let modern = |this: &mut Self| match path.anchor {
                    Anchor::Global => extern_crate(db, krate, name),
                    _ => this.in_scope(scope, name, namespace),
                };
                return if krate.edition(db) == Edition::E2015 {
                    from_root(self).or_else(|| modern(self))
                } else {
                    modern(self).or_else(|| from_root(self))
                };
            }
        };
        module.filter(|_| namespace == Namespace::Types).map(Meaning::Def)
    }

    pub(super) fn in_scope(
        &mut self,
        mut scope: Def,
        name: Symbol,
        namespace: Namespace,
    ) -> Option<Meaning> {
        let db = self.db;
        loop {
            let Some(root) = self.own_root(scope) else {
                return name_in_scope(db, scope, name, namespace);
            };
            if let Some((meaning, _)) = self.declared(scope, name, namespace) {
                return Some(meaning);
            }
            if scope.kind(db) == DefKind::Module {
                return self.everywhere(root, name, namespace);
            }
            scope = scope_around(db, scope);
        }
    }

    /// The root of the map that is read directly, if it holds the scope.
    fn own_root(&self, scope: Def) -> Option<Def> {
        self.root.filter(|&root| map_root(self.db, scope) == root)
    }

    fn imports(&self, scope: Def) -> &'a Scope {
        self.collecting.map_or_else(|| scope_imports(self.db, scope), |map| map.scope(scope))
    }

    /// The names that every module sees: crates, `#[macro_use]` macros, the prelude, primitive
    /// types.
    fn everywhere(&mut self, root: Def, name: Symbol, namespace: Namespace) -> Option<Meaning> {
        let db = self.db;
        let std = std_root(db);
        let krate = root.krate(db)?;
        let collecting = self.collecting;
        let externs = collecting.map_or_else(|| externs(db, root), |map| &map.externs);
        if namespace == Namespace::Macros {
            let anywhere = || match collecting {
                Some(map) => map.macros_by_name.get(&name).copied(),
                None => any_macro_named(db, root, name),
            };
            let exported = externs
                .macro_crates
                .iter()
                .chain([&std])
                .filter_map(|&root| self.in_module(root, name, namespace))
                .find(|(_, visibility)| *visibility == Visibility::Public);
            return exported.map(|(meaning, _)| meaning).or_else(|| anywhere().map(Meaning::Def));
        }
        if namespace == Namespace::Types
            && let Some(found) = primitive(name)
                .map(Meaning::Primitive)
                .or_else(|| externs.names.get(&name).copied())
                .or_else(|| extern_crate(db, krate, name))
        {
            return Some(found);
        }
        // The model of std is its own prelude's home, and may not ask a query for it while it is
        // being collected.
        let prelude = if std.krate(db) == Some(krate) {
            self.std_item(prelude_path(Edition::E2024))
        } else {
            newest_prelude(db)
        };
        Some(self.in_module(prelude?, name, namespace)?.0)
    }

    pub(super) fn in_module(&mut self, module: Def, name: Symbol, namespace: Namespace) -> Found {
        if self.own_root(module).is_none() {
            return name_in_module(self.db, module, name, namespace);
        }
        self.declared(module, name, namespace).or_else(|| {
            let is_open = self.imports(module).is_open && namespace != Namespace::Macros;
            is_open.then_some((Meaning::Open(module), Visibility::Public))
        })
    }

    /// `module::name` as code in `user` sees it. What a stub leaves open may be in the real source
    /// of the package that it stands in for, as most of libc's structs are.
    fn seen_from(&mut self, user: Def, module: Def, name: Symbol, namespace: Namespace) -> Found {
        let found = self.in_module(module, name, namespace)?;
        if !matches!(found.0, Meaning::Open(_)) {
            return Some(found);
        }
        let real = source_behind_stub(self.db, user, module);
        let declared = real.and_then(|root| self.in_module(root, name, namespace));
        declared.filter(|it| matches!(it, (Meaning::Def(_), Visibility::Public))).or(Some(found))
    }

    fn declared(&mut self, module: Def, name: Symbol, namespace: Namespace) -> Found {
        let scope = self.imports(module);
        let bindings = scope.names.get(&name).map_or(&[][..], |bindings| bindings);
        for binding in bindings {
            if let Target::Item(meaning, home) = binding.target
                && home == namespace
            {
                return Some((meaning, binding.visibility));
            }
        }
        if self.collecting.is_none()
            && namespace != Namespace::Macros
            && let Some(found) = declared_items(self.db, module).get(self.db, name, namespace)
        {
            return Some(found);
        }
        if bindings.is_empty() && scope.globs.is_empty() {
            return None;
        }
        if let Some(&known) = self.seen.get(&(module, name, namespace)) {
            return known;
        }
        self.seen.insert((module, name, namespace), None);
        let found = grow_stack(|| {
            self.imported(module, bindings, namespace)
                .or_else(|| self.globbed(module, scope, name, namespace))
        });
        self.seen.insert((module, name, namespace), found);
        found
    }

    fn imported(&mut self, module: Def, bindings: &[Binding], namespace: Namespace) -> Found {
        let mut unknown = None;
        for binding in bindings {
            let Target::Import(path) = &binding.target else { continue };
            match self.import(module, path, namespace) {
                Some(meaning @ Meaning::Unknown(_)) => {
                    unknown = Some((meaning, binding.visibility))
                }
                Some(meaning) => return Some((meaning, binding.visibility)),
                // What exists in no namespace is something that cannot be seen, and it hides the
                // prelude all the same.
                None if self.collecting.is_none()
                    && bindings.len() == 1
                    && path.segments.len() > 1 =>
                {
                    let mut others =
                        [Namespace::Types, Namespace::Values, Namespace::Macros].into_iter();
                    if others.all(|other| {
                        other == namespace || self.import(module, path, other).is_none()
                    }) {
                        unknown = Some((unseen(path), binding.visibility));
                    }
                }
                None => {}
            }
        }
        unknown
    }

    fn globbed(&mut self, module: Def, scope: &Scope, name: Symbol, namespace: Namespace) -> Found {
        let mut best: Found = None;
        for glob in &scope.globs {
            let Some(from) = glob.module else { continue };
            let Some((meaning, visibility)) = self.seen_from(module, from, name, namespace) else {
                continue;
            };
            if !is_visible(self.db, visibility, from, module) {
                continue;
            }
            // A name that a model merely leaves open may as well come from the prelude.
            if matches!(meaning, Meaning::Open(_))
                && (namespace == Namespace::Types || name.as_str().starts_with(char::is_uppercase))
            {
                continue;
            }
            let reach = |visibility| match visibility {
                Visibility::Private => 0,
                Visibility::Super(_) | Visibility::Within(_) => 1,
                Visibility::Crate => 2,
                Visibility::Public => 3,
            };
            let rank = |(meaning, visibility): (Meaning, Visibility)| {
                (matches!(meaning, Meaning::Def(_)), reach(visibility))
            };
            let narrower =
                if visibility == Visibility::Crate && glob.visibility == Visibility::Public {
                    visibility
                } else {
                    glob.visibility
                };
            if best.is_none_or(|best| rank(best) < rank((meaning, narrower))) {
                best = Some((meaning, narrower));
            }
        }
        best
    }
}

/// The root of the package that `stub`, the root of a model, stands in for in the crate of `user`.
fn source_behind_stub(db: &dyn Db, user: Def, stub: Def) -> Option<Def> {
    if stub.parent(db).is_some() {
        return None;
    }
    let mut dependencies = user.krate(db)?.dependencies(db).iter();
    let dependency = dependencies.find(|it| it.has_stub && it.library == stub.name(db))?;
    Some(crate_root(db, dependency.source?))
}

fn unseen(path: &SimplePath) -> Meaning {
    Meaning::Unknown(Symbol::new(&path.to_string()))
}

pub(crate) fn primitive(name: Symbol) -> Option<Ty> {
    Some(Ty::new(match name {
        sym::bool => TyKind::Bool,
        sym::char => TyKind::Char,
        sym::str => TyKind::Str,
        sym::f32 => TyKind::Float(FloatTy::F32),
        sym::f64 => TyKind::Float(FloatTy::F64),
        sym::i8 => TyKind::Int(IntTy::I8),
        sym::i16 => TyKind::Int(IntTy::I16),
        sym::i32 => TyKind::Int(IntTy::I32),
        sym::i64 => TyKind::Int(IntTy::I64),
        sym::i128 => TyKind::Int(IntTy::I128),
        sym::isize => TyKind::Int(IntTy::Isize),
        sym::u8 => TyKind::Int(IntTy::U8),
        sym::u16 => TyKind::Int(IntTy::U16),
        sym::u32 => TyKind::Int(IntTy::U32),
        sym::u64 => TyKind::Int(IntTy::U64),
        sym::u128 => TyKind::Int(IntTy::U128),
        sym::usize => TyKind::Int(IntTy::Usize),
        _ => return None,
    }))
}
