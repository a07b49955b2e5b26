//! Chooses a spy for each generic parameter of a stub, by its bounds.
//!
//! For `fn retain<F: FnMut(&T) -> bool>(&mut self, f: F)` in `impl<T> Vec<T>`, `T` becomes the spy
//! `First`, and `F` a closure that takes one argument and returns a `bool`.

use std::collections::HashMap;

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::punctuated::Punctuated;
use syn::{
    FnArg, GenericArgument, GenericParam, Ident, PathArguments, PathSegment, ReceiverKind,
    ReturnType, Type, TypeParamBound, WherePredicate,
};

use super::catalogue::{Catalogue, Stub};
use super::expand::{is_punct, trees};

/// Substitution stops here, for the parameters whose bounds mention each other.
const DEPTH_LIMIT: usize = 6;

pub struct Instance<'a> {
    catalogue: &'a Catalogue,
    stub: &'a Stub,
    /// What stands for each generic parameter. It may mention other parameters.
    choices: HashMap<String, TokenStream>,
    /// The bounds on each parameter or projection, by its spelling.
    bounds: HashMap<String, Vec<PathSegment>>,
    /// The types of the parameters, with a name for each `impl Trait`.
    inputs: Vec<TokenStream>,
    /// Whether some parameter has a second choice, which the next variant takes.
    pub has_variants: bool,
}

pub enum Argument {
    Value(TokenStream),
    Closure { arity: usize, result: TokenStream },
}

impl<'a> Instance<'a> {
    pub fn new(catalogue: &'a Catalogue, stub: &'a Stub, is_second_variant: bool) -> Instance<'a> {
        let mut instance = Instance {
            catalogue,
            stub,
            choices: HashMap::new(),
            bounds: HashMap::new(),
            inputs: Vec::new(),
            has_variants: false,
        };
        let names = instance.read_signature();
        let mut values = ["First", "Second"].into_iter();
        let mut iterators = ["First"].into_iter();
        for name in names {
            let mut choices = instance.choices_for(&name, &mut values, &mut iterators);
            instance.has_variants |= choices.len() > 1;
            let choice = if is_second_variant { choices.pop().unwrap() } else { choices.remove(0) };
            instance.choices.insert(name, choice);
        }
        instance
    }

    pub fn is_generic(&self) -> bool {
        !self.choices.is_empty()
    }

    pub fn arguments(&self) -> Vec<Argument> {
        let argument = |ty: &TokenStream| match self.call_bound(&ty.to_string()) {
            Some(call) => Argument::Closure {
                arity: call.inputs.len(),
                result: match &call.output {
                    ReturnType::Type(_, ty) => self.spell(ty.to_token_stream()),
                    ReturnType::Default => quote!(()),
                },
            },
            None => Argument::Value(self.spell(ty.clone())),
        };
        self.inputs.iter().map(argument).collect()
    }

    /// The function's path, with its generic arguments.
    pub fn callee(&self) -> TokenStream {
        let signature = &self.stub.signature;
        let name = &signature.ident;
        let generics = signature.generics.params.iter().filter_map(parameter_name);
        let path = match (&self.stub.owner.self_type, &self.stub.owner.trait_as_written) {
            (None, _) => quote!(#name),
            (Some(_), None) => quote!(<Self>::#name),
            (Some(_), Some(trait_)) => quote!(<Self as #trait_>::#name),
        };
        let generics: Vec<_> = generics.collect();
        self.spell(if generics.is_empty() { path } else { quote!(#path::<#(#generics),*>) })
    }

    /// Fills in `bounds` and `inputs`, and gives the names of the type parameters.
    fn read_signature(&mut self) -> Vec<String> {
        let Stub { owner, signature, .. } = self.stub;
        let mut names = Vec::new();
        for generics in [&owner.generics, &signature.generics] {
            for parameter in generics.const_params() {
                self.choices.insert(parameter.ident.to_string(), quote!(2));
            }
            for parameter in generics.type_params() {
                names.push(parameter.ident.to_string());
                self.add_bounds(parameter.ident.to_string(), &parameter.bounds);
            }
            for predicate in generics.where_clause.iter().flat_map(|it| &it.predicates) {
                if let WherePredicate::Type(predicate) = predicate {
                    let bounded = owner.replace_self(&predicate.bounded_ty.to_token_stream());
                    self.add_bounds(bounded.to_string(), &predicate.bounds);
                }
            }
        }
        for (index, input) in signature.inputs.iter().enumerate() {
            let ty = match input {
                FnArg::Receiver(receiver) => match &receiver.kind {
                    ReceiverKind::Reference(_, lifetime, mutable) => {
                        quote!(&#lifetime #mutable Self)
                    }
                    ReceiverKind::Typed(_, ty) => ty.to_token_stream(),
                    _ => quote!(Self),
                },
                FnArg::Typed(typed) => match &*typed.ty {
                    Type::ImplTrait(opaque) => {
                        let name = format_ident!("Impl{index}");
                        names.push(name.to_string());
                        self.add_bounds(name.to_string(), &opaque.bounds);
                        name.to_token_stream()
                    }
                    ty => ty.to_token_stream(),
                },
            };
            self.inputs.push(ty);
        }
        names
    }

    fn add_bounds<P>(&mut self, bounded: String, bounds: &Punctuated<TypeParamBound, P>) {
        let traits = bounds.iter().filter_map(|bound| match bound {
            TypeParamBound::Trait(bound) => bound.path.segments.last().cloned(),
            _ => None,
        });
        self.bounds.entry(bounded).or_default().extend(traits);
    }

    /// The bounds on `bounded` that name one of these traits.
    fn bounds_among(&self, bounded: &str, traits: &str) -> Vec<&PathSegment> {
        let all = self.bounds.get(bounded).into_iter().flatten();
        all.filter(|bound| traits.split(' ').any(|name| bound.ident == name)).collect()
    }

    fn call_bound(&self, name: &str) -> Option<&syn::ParenthesizedGenericArguments> {
        match &self.bounds_among(name, "Fn FnMut FnOnce").first()?.arguments {
            PathArguments::Parenthesized(call) => Some(call),
            _ => None,
        }
    }

    /// One or two types that meet the bounds of a parameter, or that rustc will reject.
    fn choices_for(
        &self,
        name: &str,
        values: &mut dyn Iterator<Item = &str>,
        iterators: &mut dyn Iterator<Item = &str>,
    ) -> Vec<TokenStream> {
        const ITERATORS: &str = "Iterator DoubleEndedIterator ExactSizeIterator FusedIterator";
        let has = |traits| !self.bounds_among(name, traits).is_empty();
        let argument =
            |traits| self.bounds_among(name, traits).into_iter().find_map(first_argument);
        let only = if has("Fn FnMut FnOnce") {
            quote!(_)
        } else if has(ITERATORS) || has("IntoIterator") {
            let suffix = if has(ITERATORS) { "Items" } else { "Source" };
            let spy = format_ident!("{}{suffix}", iterators.next().unwrap_or("Second"));
            let is_nested =
                !self.bounds_among(&format!("{name} :: Item"), "IntoIterator").is_empty();
            let unbound = if is_nested { quote!(SecondSource<Inner>) } else { quote!(Inner) };
            let item = argument("Iterator IntoIterator").unwrap_or(unbound);
            quote!(#spy<#item>)
        } else if let Some(output) = argument("Try") {
            return vec![quote!(Option<#output>), quote!(Result<#output, Third>)];
        } else if has("SliceIndex GetDisjointMutIndex") {
            return vec![quote!(std::ops::Range<usize>), quote!(usize)];
        } else if has("Pattern") {
            return vec![quote!(char), quote!(&str)];
        } else if let Some(end) = argument("RangeBounds") {
            quote!(Bounds<#end>)
        } else if let Some(target) = argument("Into") {
            target
        } else if has("OneSidedRange") {
            quote!(std::ops::RangeTo<usize>)
        } else if has("Step Integer") {
            quote!(u32)
        } else if has("Deref DerefMut") {
            quote!(Handle)
        } else if has("Copy") || self.is_argument_of(name, "Borrow") {
            quote!(Plain)
        } else if self.is_argument_of(name, "PartialEq PartialOrd From") {
            quote!(First)
        } else {
            format_ident!("{}", values.next().unwrap_or("Third")).to_token_stream()
        };
        vec![only]
    }

    /// Whether another parameter has a bound such as `Borrow<name>`.
    fn is_argument_of(&self, name: &str, traits: &str) -> bool {
        let bounds = self.bounds.keys().flat_map(|bounded| self.bounds_among(bounded, traits));
        bounds.filter_map(first_argument).any(|argument| argument.to_string() == name)
    }

    /// Rewrites a piece of the signature so that it can stand outside the model.
    fn spell(&self, tokens: TokenStream) -> TokenStream {
        self.substitute(tokens, 0)
    }

    fn substitute(&self, tokens: TokenStream, depth: usize) -> TokenStream {
        let trees = trees(&self.stub.owner.replace_self(&tokens));
        let replace = |(index, tree): (usize, &TokenTree)| match (&trees[..index], tree) {
            (_, TokenTree::Group(group)) => {
                let inside = self.substitute(group.stream(), depth);
                Group::new(group.delimiter(), inside).to_token_stream()
            }
            ([.., tick], TokenTree::Ident(name)) if is_punct(tick, '\'') => {
                if name == "static" || name == "_" { quote!(#name) } else { quote!(a) }
            }
            ([.., colon], _) if is_punct(colon, ':') => quote!(#tree),
            (_, TokenTree::Ident(name)) => self.replace_name(name, &trees[index + 1..], depth),
            _ => quote!(#tree),
        };
        trees.iter().enumerate().flat_map(replace).collect()
    }

    fn replace_name(&self, name: &Ident, after: &[TokenTree], depth: usize) -> TokenStream {
        let choice = self.choices.get(&name.to_string()).filter(|_| depth < DEPTH_LIMIT);
        let Some(choice) = choice else {
            return match self.catalogue.resolve(&self.stub.module, name) {
                Some(real) => real.clone(),
                None if name == "crate" => quote!(std),
                None => quote!(#name),
            };
        };
        let ty = self.substitute(choice.clone(), depth + 1);
        let trait_ = match after {
            [colon, _, member, ..] if is_punct(colon, ':') => match member.to_string().as_str() {
                "Item" | "IntoIter" => quote!(IntoIterator),
                "Target" => quote!(Deref),
                "Owned" => quote!(ToOwned),
                _ => return quote!(<#ty>),
            },
            _ => return ty,
        };
        quote!(<#ty as #trait_>)
    }
}

fn parameter_name(parameter: &GenericParam) -> Option<&Ident> {
    match parameter {
        GenericParam::Type(parameter) => Some(&parameter.ident),
        GenericParam::Const(parameter) => Some(&parameter.ident),
        GenericParam::Lifetime(_) => None,
    }
}

/// The `T` of `Trait<T>` or of `Trait<Item = T>`.
fn first_argument(bound: &PathSegment) -> Option<TokenStream> {
    let PathArguments::AngleBracketed(list) = &bound.arguments else { return None };
    list.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty.to_token_stream()),
        GenericArgument::AssocType(binding) => Some(binding.ty.to_token_stream()),
        _ => None,
    })
}
