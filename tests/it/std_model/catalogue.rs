//! The public functions of a model, and what the names in their signatures mean.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{DeriveInput, Ident, ItemImpl, Signature, UseTree, parse_quote};

use super::attributes;
use super::checks::Owner;

#[derive(Default)]
pub struct Catalogue {
    pub stubs: Vec<Stub>,
    /// The names of the types that implement `Iterator`.
    pub iterators: HashSet<String>,
    /// For each module and each name that it declares or imports, the path in the real crate.
    names: HashMap<(PathBuf, String), TokenStream>,
}

pub struct Stub {
    /// `FILE:LINE`.
    pub origin: String,
    /// The path of its module, such as `collections/hash_map`.
    pub module: PathBuf,
    pub owner: Owner,
    pub signature: Signature,
}

impl Catalogue {
    pub fn declare(&mut self, module: &Path, name: &Ident, path: TokenStream) {
        self.names.insert((module.to_owned(), name.to_string()), path);
    }

    /// Declares the names that `use PREFIX::tree` brings in.
    pub fn import(&mut self, module: &Path, prefix: &[Ident], tree: &UseTree) {
        let (last, name) = match tree {
            UseTree::Path(path) => {
                let prefix = [prefix, std::slice::from_ref(&path.ident)].concat();
                return self.import(module, &prefix, &path.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(module, prefix, tree));
            }
            UseTree::Name(leaf) if leaf.ident == "self" => (&leaf.ident, prefix.last().unwrap()),
            UseTree::Name(leaf) => (&leaf.ident, &leaf.ident),
            UseTree::Rename(leaf) => (&leaf.ident, &leaf.rename),
            UseTree::Glob(_) => return,
        };
        let mut path: Vec<_> =
            module.iter().map(|it| format_ident!("{}", it.to_str().unwrap())).collect();
        for segment in prefix.iter().chain([last]) {
            match segment.to_string().as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(segment.clone()),
            }
        }
        self.declare(module, name, quote!(std #(::#path)*));
    }

    /// The real path of a name. One that came by a glob is looked for in the modules around.
    pub fn resolve(&self, module: &Path, name: &Ident) -> Option<&TokenStream> {
        let mut around = module.ancestors().filter(|it| it.parent().is_some());
        around.find_map(|module| self.names.get(&(module.to_owned(), name.to_string())))
    }

    pub fn note_impl(&mut self, item: &ItemImpl) {
        let is_iterator = item.trait_.as_ref().is_some_and(|(path, _)| path.is_ident("Iterator"));
        // A box is an iterator only if it holds one.
        if is_iterator
            && let syn::Type::Path(ty) = &*item.self_ty
            && ty.path.segments[0].ident != "Box"
        {
            self.iterators.insert(ty.path.segments.last().unwrap().ident.to_string());
        }
    }

    /// Adds the methods that a type derives, and dropping it.
    pub fn add_type(&mut self, origin: &str, module: &Path, item: &DeriveInput) {
        let derives = attributes::arguments(&item.attrs, "derive");
        let (parameters, arguments, bounds) = item.generics.split_for_impl();
        let name = &item.ident;
        let derived = derives.iter().filter_map(|derive| derived_method(derive));
        for (trait_, signature) in derived.chain([(quote!(Drop), parse_quote!(fn drop(self)))]) {
            let header = parse_quote!(impl #parameters #trait_ for #name #arguments #bounds {});
            self.stubs.push(Stub {
                origin: origin.into(),
                module: module.into(),
                owner: Owner::of_impl(&header, Vec::new()),
                signature,
            });
        }
    }
}

fn derived_method(derive: &str) -> Option<(TokenStream, Signature)> {
    Some(match derive {
        "Clone" => (quote!(Clone), parse_quote!(fn clone(&self))),
        "Default" => (quote!(Default), parse_quote!(fn default())),
        "PartialEq" => (quote!(PartialEq), parse_quote!(fn eq(&self, other: &Self))),
        "PartialOrd" => (quote!(PartialOrd), parse_quote!(fn lt(&self, other: &Self))),
        "Ord" => (quote!(Ord), parse_quote!(fn cmp(&self, other: &Self))),
        "Hash" => (quote!(std::hash::Hash), parse_quote!(fn hash<H>(&self, hasher: &mut H))),
        "Debug" => (quote!(std::fmt::Debug), parse_quote!(fn fmt(&self))),
        _ => return None,
    })
}
