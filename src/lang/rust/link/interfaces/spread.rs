//! Follows the names of changed items through the declarations that mention them.
//!
//! Throughout, `None` says that names cannot bound the reach.

use rustc_hash::{FxHashMap, FxHashSet};

use super::CrateInterfaces;
use super::view::{Audience, FileView, ItemView};
use crate::base::{Crate, Db, Def, File, Symbol, sym};
use crate::lang::rust::macros::library_macros_mention;
use crate::lang::rust::names::{Import, imports_of};
use crate::lang::rust::syntax::{ItemKind, Visibility};

/// Past this, following names costs more than it saves.
const MAX_FILES: usize = 256;

#[derive(Default)]
pub(super) struct Spread {
    /// The names whose meaning may have changed.
    pub(super) names: FxHashSet<Symbol>,
    /// Those of them that have not been looked for yet.
    unfollowed: Vec<Symbol>,
    /// The files that mention one of them, as they are now.
    pub(super) views: Vec<FileView>,
    pub(super) changes_implementors: bool,
    pub(super) changes_declarations: bool,
}

impl Spread {
    /// `crates` are those that can see the edited file.
    pub(super) fn from_edit(
        db: &dyn Db,
        known: &CrateInterfaces,
        crates: &FxHashSet<Crate>,
        old: &FileView,
        new: FileView,
    ) -> Option<Spread> {
        let mut spread = Spread::default();
        spread.compare_items(old, &new)?;
        spread.compare_imports(db, old, &new)?;
        spread.changes_declarations = old.items != new.items || old.imports != new.imports;
        spread.views.push(new);
        // A name that `paste!` puts together occurs in no file.
        if !spread.names.is_empty() && spread.names.insert(sym::paste) {
            spread.unfollowed.push(sym::paste);
        }
        while !spread.unfollowed.is_empty() {
            spread.follow(db, known, crates)?;
        }
        Some(spread)
    }

    fn compare_items(&mut self, old: &FileView, new: &FileView) -> Option<()> {
        let mut unpaired: FxHashMap<Def, &ItemView> =
            old.items.iter().map(|item| (item.def, item)).collect();
        for item in &new.items {
            let before = unpaired.remove(&item.def);
            if before == Some(item) {
                continue;
            }
            let generated_before = before.map_or(&[][..], |it| &it.generated);
            (generated_before == &item.generated[..]).then_some(())?;
            before.into_iter().chain([item]).try_for_each(|it| self.notify(it))?;
        }
        unpaired
            .values()
            .try_for_each(|gone| self.notify(gone).filter(|_| gone.generated.is_empty()))
    }

    /// A private import of a name changes only what its own file declares.
    fn compare_imports(&mut self, db: &dyn Db, old: &FileView, new: &FileView) -> Option<()> {
        if old.imports == new.imports {
            return Some(());
        }
        let leaves = |view: &FileView| -> Vec<_> {
            let items = view.imports.iter();
            items
                .flat_map(|(scope, item)| {
                    let leaves = imports_of(item).into_iter();
                    leaves.map(|leaf| (*scope, item.visibility, item.attrs.clone(), leaf))
                })
                .collect()
        };
        let (before, after) = (leaves(old), leaves(new));
        let lost = before.iter().filter(|leaf| !after.contains(leaf));
        let mut names = Vec::new();
        for (_, visibility, _, leaf) in lost.chain(after.iter().filter(|it| !before.contains(it))) {
            (*visibility == Visibility::Private && !new.shares_imports(db)).then_some(())?;
            names.push(leaf.name?);
        }
        let is_imported = |word: Symbol| word != sym::empty && names.contains(&word);
        // Another import that goes through one of these may be anyone's.
        let mut others = after.iter().filter(|leaf| before.contains(leaf));
        (!others.any(|(.., leaf)| leaf.path.segments.first().is_some_and(|&it| is_imported(it))))
            .then_some(())?;
        for item in old.items.iter().chain(&new.items) {
            // The import of a trait gives methods a meaning, and so may change a hidden type.
            let hides_type =
                item.open_body.is_some() && matches!(item.item.kind, ItemKind::Function { .. });
            if hides_type || item.mentions(&is_imported) {
                self.notify(item)?;
            }
        }
        Some(())
    }

    /// Notes that an item may have changed.
    fn notify(&mut self, item: &ItemView) -> Option<()> {
        self.changes_implementors |= item.changes_implementors;
        match &item.audience {
            Audience::Callers { of_type: Some(ty), .. } if self.names.contains(ty) => Some(()),
            Audience::Callers { name, .. } => self.add(*name),
            Audience::Users(names) => names.iter().try_for_each(|&name| self.add(name)),
            Audience::Anyone => None,
        }
    }

    fn add(&mut self, name: Symbol) -> Option<()> {
        if name != sym::empty && self.names.insert(name) {
            self.unfollowed.push(name);
            (!library_macros_mention(name)).then_some(())?;
        }
        Some(())
    }

    /// Looks through the files that hold the names found last.
    fn follow(
        &mut self,
        db: &dyn Db,
        known: &CrateInterfaces,
        crates: &FxHashSet<Crate>,
    ) -> Option<()> {
        // The words of an expansion need not occur in its file.
        let expanding = self.views.iter().filter(|view| view.has_expansions());
        let mut files: FxHashSet<File> = expanding.map(|view| view.file).collect();
        for name in std::mem::take(&mut self.unfollowed) {
            files.extend(known.mentions.files_with(name)?);
        }
        let views = files.iter().filter_map(|file| known.views.get(file)).flatten();
        let views: Vec<&FileView> = views.filter(|view| crates.contains(&view.krate)).collect();
        (views.len().max(self.views.len()) <= MAX_FILES).then_some(())?;
        views.into_iter().try_for_each(|old| self.visit(db, old))
    }

    fn visit(&mut self, db: &dyn Db, old: &FileView) -> Option<()> {
        let is_same_file = |it: &FileView| (it.file, it.krate) == (old.file, old.krate);
        let new = match self.views.iter().position(is_same_file) {
            Some(index) => self.views.swap_remove(index),
            None => {
                // The subject of an `impl` may have changed with the meaning of a name.
                let new = old.read_again(db)?;
                self.compare_items(old, &new)?;
                new
            }
        };
        for item in &new.items {
            if item.mentions(&|word| self.names.contains(&word)) {
                self.notify(item)?;
            }
        }
        for Import { path, name } in new.imports.iter().flat_map(|(_, item)| imports_of(item)) {
            if path.segments.iter().any(|segment| self.names.contains(segment)) {
                self.add(name?)?;
            }
        }
        self.views.push(new);
        Some(())
    }
}
