//! Writes, for each stub, small functions that make one call of it and nothing else.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{ReturnType, Safety, Type};

use super::catalogue::{Catalogue, Stub};
use super::instance::{Argument, Instance};
use super::mirror::words;
use crate::oracle::execution::Unit;

/// The modules that are safe to call with random arguments: none of them changes the machine.
const MODULES: &str = "any array ascii borrow boxed cell char clone cmp collections convert \
    default ffi fmt future hash hint io iter marker mem num ops option path pin rc result slice \
    str string sync task time vec";
/// Functions with these words in their names or modules wait, or reach the outside.
const AVOIDED: &str = "wait recv mpsc pipe stdin stdout stderr";
/// The stubs of all number types come from the same macros, so a few types stand for these.
const OTHER_NUMBERS: &str = "i8 i16 i64 i128 isize u16 u64 u128 f32";
const ENDLESS_ITERATORS: &str = "Repeat RepeatWith Cycle";

pub struct Probe {
    /// The stub's `FILE:LINE` and name, and what the probe does with the result.
    pub title: String,
    /// The position of the stub in the catalogue.
    pub stub: usize,
    pub unit: Unit,
}

/// `prelude` is the source that the probes will stand on, which tells what arguments can be made.
pub fn probes(catalogue: &Catalogue, prelude: &str) -> Vec<Probe> {
    let known = HashSet::from_iter(words(&prelude.parse().unwrap()));
    let mut probes = Vec::new();
    for (index, stub) in catalogue.stubs.iter().enumerate().filter(|(_, stub)| is_probed(stub)) {
        let first = Instance::new(catalogue, stub, false);
        let second = first.has_variants.then(|| Instance::new(catalogue, stub, true));
        for instance in [first].into_iter().chain(second).filter(|it| can_be_called(it, &known)) {
            for (label, sequel) in sequels(catalogue, stub, &instance) {
                let owner = stub.owner.self_type.as_ref().map(|ty| format!("{ty}::"));
                let name = format!("{}{}", owner.unwrap_or_default(), stub.signature.ident);
                let title = format!("{} {}{label}", stub.origin, name.replace(' ', ""));
                probes.push(Probe { title, stub: index, unit: unit(stub, &instance, &sequel) });
            }
        }
    }
    probes
}

fn is_probed(stub: &Stub) -> bool {
    let is_among = |word: &str, list: &str| list.split(' ').any(|listed| listed == word);
    let top_module = stub.module.iter().next().and_then(|name| name.to_str()).unwrap_or_default();
    let place = format!("{} {}", stub.module.display(), stub.signature.ident);
    let self_type = &stub.owner.self_type;
    let trait_ = &stub.owner.trait_;
    is_among(top_module, MODULES)
        && !matches!(stub.signature.safety, Safety::Unsafe(_))
        && !AVOIDED.split(' ').any(|word| place.contains(word))
        && !words(&quote!(#self_type #trait_)).iter().any(|word| is_among(word, OTHER_NUMBERS))
}

/// Spares rustc the probes with a parameter whose type the prelude does not even name.
fn can_be_called(instance: &Instance, known: &HashSet<String>) -> bool {
    // `_` is the type of a closure, which a parameter cannot spell.
    let is_unknown = |word: &String| {
        word == "_" || word.starts_with(char::is_uppercase) && !known.contains(word)
    };
    instance.arguments().iter().all(|argument| match argument {
        Argument::Value(ty) => {
            !words(&ty.to_string().replace("'_", "'a").parse().unwrap()).iter().any(is_unknown)
        }
        Argument::Closure { .. } => true,
    })
}

/// What to do with `result`. Much of std does its work only when a result is used or dropped.
fn sequels(
    catalogue: &Catalogue,
    stub: &Stub,
    instance: &Instance,
) -> Vec<(&'static str, TokenStream)> {
    let mut sequels = vec![("", quote!(forget(result);))];
    let ReturnType::Type(_, ty) = &stub.signature.output else { return sequels };
    let Type::Path(path) = &**ty else { return sequels };
    let name = path.path.segments.last().unwrap().ident.to_string();
    let step = |method: TokenStream| quote!(let mut result = result; for _ in 0..6 { forget(result.#method); } forget(result););
    if name.starts_with("Lazy") {
        sequels.push((", then deref", quote!(let _value = &*result; forget(result);)));
    }
    if catalogue.iterators.contains(&name) || name == "IntoIter" {
        sequels.push((", then next", step(quote!(next()))));
        if instance.is_generic() {
            sequels.push((", then drop", quote!(drop(result);)));
        }
        // The adaptors pass each of these on to another method of what they wrap.
        if stub.module.starts_with("iter") {
            sequels.push((", then next_back", step(quote!(next_back()))));
            sequels.push((", then nth", step(quote!(nth(1)))));
            sequels.push((", then size_hint", step(quote!(size_hint()))));
            if !ENDLESS_ITERATORS.split(' ').any(|endless| name == endless) {
                sequels.push((", then count", quote!(result.count();)));
            }
        }
    }
    sequels
}

fn unit(stub: &Stub, instance: &Instance, sequel: &TokenStream) -> Unit {
    let mut names = Vec::new();
    let mut types = Vec::new();
    let mut passed = Vec::new();
    for (index, argument) in instance.arguments().into_iter().enumerate() {
        let name = format_ident!("a{index}");
        match argument {
            Argument::Value(ty) if words(&ty).contains(&"Formatter".into()) && index > 0 => {
                continue;
            }
            Argument::Value(ty) => {
                types.push(ty);
                passed.push(name.to_token_stream());
            }
            Argument::Closure { arity, result } => {
                let is_first = !types.iter().any(|ty| ty.to_string() == "Capture");
                let event = if is_first { "closure::first" } else { "closure::second" };
                let given: Vec<_> = (0..arity).map(|index| format_ident!("p{index}")).collect();
                types.push(quote!(Capture));
                passed.push(quote!(move |#(#given),*| {
                    note(#event);
                    let _owned = &#name;
                    #(forget(#given);)*
                    <#result as Make>::make()
                }));
            }
        }
        names.push(name);
    }
    let trait_name =
        stub.owner.trait_.as_ref().map(|it| it.segments.last().unwrap().ident.to_string());
    let call = match trait_name.as_deref() {
        // Stable Rust can neither call `drop` as a method nor make a `Formatter`.
        Some("Drop") => quote!(drop(a0)),
        Some("Debug") => quote!(fmt::write(&mut Plain(0), format_args!("{:?}", a0))),
        Some("Display") => quote!(fmt::write(&mut Plain(0), format_args!("{}", a0))),
        _ => {
            let callee = instance.callee();
            quote!(#callee(#(#passed),*))
        }
    };
    let items = quote!(pub fn run<'a>(#(#names: #types),*) { let result = #call; #sequel });
    Unit {
        items: items.to_string().replace("note (", "note(").replace("\") ;", "\");"),
        call: caller(&names, &types),
    }
}

/// Makes the arguments, calls the probe, and compares what the references lead to.
fn caller(names: &[syn::Ident], types: &[TokenStream]) -> String {
    let is_reference = |(_, ty): &(_, &TokenStream)| ty.to_string().starts_with('&');
    let borrowed: Vec<_> = names.iter().zip(types).filter(is_reference).map(|it| it.0).collect();
    let views: Vec<_> = borrowed.iter().map(|name| format_ident!("view_{name}")).collect();
    let texts: Vec<_> = borrowed.iter().map(|name| format_ident!("text_{name}")).collect();
    let call = quote!(repeat(|| {
        #(let #names: #types = make();)*
        #(let #views = &View(&raw const *#borrowed); let #texts = #views.text();)*
        harness::begin();
        run(#(#names),*);
        harness::end();
        #(compare(#texts, #views.text());)*
    }));
    call.to_string().replace("'a ", "'static ")
}
