//! For each kind of stub, the Rust that compiles only if the real item is as the stub declares it.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{
    Data, DeriveInput, FnArg, GenericParam, Generics, Ident, Lifetime, ReceiverKind, ReturnType,
    Safety, Signature, Type, parse_quote,
};

use super::attributes;
use super::expand::{is_punct, trees};

/// What the checks call. `call_N` takes the arguments first and wraps the result, so that no
/// coercion can hide a difference between the declared types and the real ones.
pub fn support() -> TokenStream {
    let calls = (0..=12usize).map(|count| {
        let types: Vec<_> = (0..count).map(|index| format_ident!("A{index}")).collect();
        let (safe, not_safe) = (format_ident!("call_{count}"), format_ident!("unsafe_{count}"));
        quote! {
            pub fn #safe<#(#types,)* R>(#(_: #types,)* _: fn(#(#types),*) -> R) -> (R,) { loop {} }
            pub fn #not_safe<#(#types,)* R>(#(_: #types,)* _: unsafe fn(#(#types),*) -> R) -> (R,) {
                loop {}
            }
        }
    });
    quote! {
        mod support {
            pub use ::std::marker::PhantomData as Is;
            pub fn type_of<T: ?Sized>(_: &T) -> Is<T> { Is }
            #(#calls)*
        }
    }
}

/// The trait, impl or type that a stub belongs to. The default is that of a free item.
#[derive(Clone, Default)]
pub struct Owner {
    pub generics: Generics,
    pub self_type: Option<TokenStream>,
    pub trait_: Option<syn::Path>,
    /// The trait with its lifetimes still elided, so that a method's own can fill them.
    pub trait_as_written: Option<syn::Path>,
    /// In an impl, the associated types that it declares. Any other is a supertrait's.
    own_types: Option<Vec<String>>,
}

impl Owner {
    pub fn of_trait(item: &syn::ItemTrait) -> Owner {
        let (name, arguments) = (&item.ident, item.generics.split_for_impl().1);
        let trait_: syn::Path = parse_quote!(#name #arguments);
        let mut generics = item.generics.clone();
        generics.params.push(parse_quote!(This: #trait_));
        let (trait_as_written, trait_) = (Some(trait_.clone()), Some(trait_));
        Owner { generics, self_type: Some(quote!(This)), trait_, trait_as_written, own_types: None }
    }

    pub fn of_impl(item: &syn::ItemImpl, own_types: Vec<String>) -> Owner {
        let mut elided = Elided::fresh("owner");
        let mut ty = (*item.self_ty).clone();
        let trait_as_written = item.trait_.as_ref().map(|(path, _)| path.clone());
        let mut trait_ = trait_as_written.clone();
        elided.visit_type_mut(&mut ty);
        trait_.iter_mut().for_each(|path| elided.visit_path_mut(path));
        let mut generics = item.generics.clone();
        elided.declare_in(&mut generics);
        let self_type = match &ty {
            Type::TraitObject(_) if !quote!(#ty).to_string().contains('\'') => {
                quote!((#ty + 'static))
            }
            Type::TraitObject(_) => quote!((#ty)),
            _ => quote!(#ty),
        };
        Owner {
            generics,
            self_type: Some(self_type),
            trait_,
            trait_as_written,
            own_types: Some(own_types),
        }
    }

    fn of_type(name: &Ident, generics: &Generics) -> Owner {
        let arguments = generics.split_for_impl().1;
        let self_type = Some(quote!(#name #arguments));
        Owner { generics: generics.clone(), self_type, ..Owner::default() }
    }

    pub fn type_parameters(&self) -> Vec<String> {
        self.generics.type_params().map(|param| param.ident.to_string()).collect()
    }

    pub fn holds(&self) -> TokenStream {
        self.proves(self.trait_.to_token_stream())
    }

    pub fn supertraits(&self, item: &syn::ItemTrait) -> TokenStream {
        self.proves(item.supertraits.to_token_stream())
    }

    fn proves(&self, bounds: TokenStream) -> TokenStream {
        self.within(quote!(fn needs() where Self: #bounds {} fn check() { Here::needs() }))
    }

    pub fn associated_type(&self, name: &Ident, ty: Option<&Type>) -> TokenStream {
        let path = self.path_to(name);
        let declared = ty.map_or(quote!(_), Type::to_token_stream);
        self.within(quote! {
            fn check() { let _: crate::support::Is<#declared> = crate::support::Is::<#path>; }
        })
    }

    pub fn constant(&self, name: &Ident, ty: &Type) -> TokenStream {
        let path = self.path_to(name);
        self.within(quote! {
            fn check() { let _: crate::support::Is<#ty> = unsafe { crate::support::type_of(&#path) }; }
        })
    }

    pub fn function(&self, sig: &Signature) -> TokenStream {
        let (generics, inputs, output) = with_named_lifetimes(sig);
        let names: Vec<_> = (0..inputs.len()).map(|index| format_ident!("a{index}")).collect();
        let arguments = generics.params.iter().filter_map(|param| match param {
            GenericParam::Type(param) => Some(&param.ident),
            GenericParam::Const(param) => Some(&param.ident),
            GenericParam::Lifetime(_) => None,
        });
        let path = self.path_to(&sig.ident);
        let path = quote!(#path::<#(#arguments),*>);
        let kind = if matches!(sig.safety, Safety::Unsafe(_)) { "unsafe" } else { "call" };
        let call = format_ident!("{kind}_{}", names.len());
        let (output, body) = match output {
            // It is no ordinary function: it takes only types whose sizes are known to be equal.
            _ if sig.ident == "transmute" => return TokenStream::new(),
            Type::Never(_) => (quote!(!), quote!(unsafe { #path(#(#names),*) })),
            _ => (quote!((#output,)), quote!(crate::support::#call(#(#names,)* #path))),
        };
        let (parameters, _, bounds) = generics.split_for_impl();
        self.within(quote!(fn check #parameters(#(#names: #inputs),*) -> #output #bounds { #body }))
    }

    fn path_to(&self, name: &Ident) -> TokenStream {
        match (&self.self_type, &self.trait_as_written) {
            (None, _) => quote!(self::#name),
            (Some(_), None) => quote!(<Self>::#name),
            (Some(_), Some(trait_)) => quote!(<Self as #trait_>::#name),
        }
    }

    /// Puts `items` in an impl, named `Here` inside, that has the owner's generics and implied bounds.
    fn within(&self, items: TokenStream) -> TokenStream {
        let mut used = used_parameters(&self.generics);
        used.extend(self.self_type.clone());
        if let Some(last) = self.trait_.as_ref().and_then(|path| path.segments.last())
            && let syn::PathArguments::AngleBracketed(list) = &last.arguments
        {
            let types = list.args.iter().filter(|it| matches!(it, syn::GenericArgument::Type(_)));
            used.extend(types.map(ToTokens::to_token_stream));
        }
        let (parameters, _, bounds) = self.generics.split_for_impl();
        self.replace_self(&quote! {
            const _: () = {
                struct At<T>(T);
                impl #parameters At<(#(crate::support::Is<#used>,)*)> #bounds { #items }
            };
        })
    }

    pub fn replace_self(&self, tokens: &TokenStream) -> TokenStream {
        let trees = trees(tokens);
        let replace = |(index, tree): (usize, &TokenTree)| match (tree, &trees[index + 1..]) {
            (TokenTree::Ident(word), _) if word == "Here" => quote!(Self),
            (TokenTree::Ident(word), [first, second, TokenTree::Ident(name), ..])
                if word == "Self" && is_punct(first, ':') && is_punct(second, ':') =>
            {
                self.owner_of_associated_type(name)
            }
            (TokenTree::Ident(word), _) if word == "Self" => self.self_type.to_token_stream(),
            (TokenTree::Group(group), _) => {
                Group::new(group.delimiter(), self.replace_self(&group.stream())).to_token_stream()
            }
            _ => tree.to_token_stream(),
        };
        trees.iter().enumerate().flat_map(replace).collect()
    }

    /// What to write for `Self` in `Self::name`.
    fn owner_of_associated_type(&self, name: &Ident) -> TokenStream {
        let ty = &self.self_type;
        let (Some(own_types), Some(trait_)) = (&self.own_types, &self.trait_) else {
            return quote!(#ty);
        };
        let arguments = &trait_.segments.last().unwrap().arguments;
        let name = name.to_string();
        let owner = match name.as_str() {
            _ if own_types.contains(&name) => quote!(#trait_),
            "Item" => quote!(::std::iter::Iterator),
            "Target" => quote!(::std::ops::Deref),
            "Output" => quote!(::std::ops::Index #arguments),
            _ => quote!(#trait_),
        };
        let owner = self.replace_self(&owner);
        quote!(<#ty as #owner>)
    }
}

/// The checks of a type's parameters, derives, public fields and variants.
pub fn data_type(item: &DeriveInput) -> Vec<(Span, TokenStream)> {
    let name = &item.ident;
    let owner = Owner::of_type(name, &item.generics);
    let mut checks = vec![(name.span(), owner.holds())];
    for derive in attributes::arguments(&item.attrs, "derive") {
        let module = match derive.as_str() {
            "Clone" => quote!(clone),
            "Copy" => quote!(marker),
            "Debug" => quote!(fmt),
            "Default" => quote!(default),
            "Hash" => quote!(hash),
            _ => quote!(cmp),
        };
        let derive = format_ident!("{derive}");
        let mut owner = Owner::of_type(name, &item.generics);
        for param in owner.generics.type_params_mut() {
            param.bounds.push(parse_quote!(::std::#module::#derive));
        }
        checks.push((name.span(), owner.proves(quote!(::std::#module::#derive))));
    }
    let mut check_fields = |span, path: TokenStream, fields: &syn::Fields, all_public: bool| {
        let is_public = |field: &syn::Field| matches!(field.vis, syn::Visibility::Public(_));
        let fields = fields.members().zip(fields).filter(|(_, it)| all_public || is_public(it));
        let tests = fields.map(|(member, syn::Field { ty, .. })| {
            quote!(if let #path { #member: field, .. } = this {
                let _: crate::support::Is<#ty> = crate::support::type_of(field);
            })
        });
        let exists = all_public.then(|| quote!(if let #path { .. } = this {}));
        checks.push((span, owner.within(quote!(fn check(this: &Self) { #exists #(#tests)* }))));
    };
    match &item.data {
        Data::Struct(data) => check_fields(name.span(), quote!(#name), &data.fields, false),
        Data::Enum(data) => {
            for syn::Variant { ident, fields, .. } in &data.variants {
                check_fields(ident.span(), quote!(#name::#ident), fields, true);
            }
        }
        Data::Union(_) => {}
    }
    checks
}

pub fn alias(item: &syn::ItemType) -> TokenStream {
    let ty = &item.ty;
    Owner::of_type(&item.ident, &item.generics).within(quote! {
        fn check() { let _: crate::support::Is<#ty> = crate::support::Is::<Self>; }
    })
}

pub fn placeholder_type(item: &DeriveInput) -> TokenStream {
    let (name, generics, used) = (&item.ident, &item.generics, used_parameters(&item.generics));
    quote!(pub struct #name #generics(#(crate::support::Is<#used>),*);)
}

pub fn placeholder_trait(item: &syn::ItemTrait) -> TokenStream {
    let (name, generics, supertraits) = (&item.ident, &item.generics, &item.supertraits);
    let members = item.items.iter().filter_map(|member| match member {
        syn::TraitItem::Type(ty) => Some(quote!(#ty)),
        syn::TraitItem::Const(constant) => Some(quote!(#constant)),
        syn::TraitItem::Fn(syn::TraitItemFn { sig, .. }) => Some(quote!(#sig;)),
        _ => None,
    });
    quote!(pub trait #name #generics: #supertraits { #(#members)* })
}

/// For each generic parameter, a type that mentions it.
fn used_parameters(generics: &Generics) -> Vec<TokenStream> {
    let mention = |param: &GenericParam| match param {
        GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => quote!(&#lifetime ()),
        GenericParam::Type(syn::TypeParam { ident, .. }) => quote!(#ident),
        GenericParam::Const(syn::ConstParam { ident, .. }) => quote!([(); #ident]),
    };
    generics.params.iter().map(mention).collect()
}

/// A signature's generics, parameter types and result type, with elision written out, because its
/// rules change once `self` is an ordinary parameter.
fn with_named_lifetimes(sig: &Signature) -> (Generics, Vec<Type>, Type) {
    let mut elided = Elided::fresh("elided");
    let mut of_receiver = None;
    let mut inputs = Vec::new();
    for input in &sig.inputs {
        let mut ty: Type = match input {
            FnArg::Typed(typed) => (*typed.ty).clone(),
            FnArg::Receiver(receiver) => match &receiver.kind {
                ReceiverKind::Reference(_, lifetime, mutability) => {
                    of_receiver = lifetime.clone();
                    parse_quote!(&#lifetime #mutability Self)
                }
                ReceiverKind::Typed(_, ty) => (**ty).clone(),
                _ => parse_quote!(Self),
            },
        };
        elided.visit_type_mut(&mut ty);
        if matches!(input, FnArg::Receiver(_)) {
            of_receiver = of_receiver.or(elided.named.first().cloned());
        }
        inputs.push(ty);
    }
    let mut output = match &sig.output {
        ReturnType::Type(_, ty) => (**ty).clone(),
        ReturnType::Default => parse_quote!(()),
    };
    let only = (elided.named.len() == 1).then(|| elided.named[0].clone());
    if let Some(lifetime) = of_receiver.or(only) {
        Elided { fixed: Some(lifetime), ..Elided::fresh("result") }.visit_type_mut(&mut output);
    }
    let mut generics = sig.generics.clone();
    elided.declare_in(&mut generics);
    (generics, inputs, output)
}

/// Names each elided lifetime: `fixed` if there is one, else a fresh name.
struct Elided {
    prefix: &'static str,
    fixed: Option<Lifetime>,
    named: Vec<Lifetime>,
}

impl Elided {
    fn fresh(prefix: &'static str) -> Elided {
        Elided { prefix, fixed: None, named: Vec::new() }
    }

    fn declare_in(&self, generics: &mut Generics) {
        for lifetime in &self.named {
            generics.params.insert(0, parse_quote!(#lifetime));
        }
    }
}

impl VisitMut for Elided {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            let fresh = format!("'{}{}", self.prefix, self.named.len());
            *lifetime = self.fixed.clone().unwrap_or(Lifetime::new(&fresh, Span::call_site()));
            self.named.push(lifetime.clone());
        }
    }

    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert_with(|| parse_quote!('_));
        visit_mut::visit_type_reference_mut(self, reference);
    }

    // `Fn(&T)` and `fn(&T)` bind their own elided lifetimes.
    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        _: &mut syn::ParenthesizedGenericArguments,
    ) {
    }

    fn visit_type_fn_ptr_mut(&mut self, _: &mut syn::TypeFnPtr) {}
}
