//! Finding the function that a user names.

use expect_test::expect;
use purelens::{Error, Snapshot};

use crate::support::{host, snapshot};

const SHOP: &str = "\
struct Cart;
impl Cart {
    fn total(&self) -> u32 {
        0
    }
}
impl std::fmt::Display for Cart {
    fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) }
}
impl std::fmt::Debug for Cart {
    fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) }
}
fn total() {}
fn subtotal() {}
mod shop { fn subtotal() {} }
";

fn line_of(snapshot: &Snapshot, name: &str) -> u32 {
    snapshot.find_function(name).unwrap().line
}

#[test]
fn any_suffix_or_a_line_names_a_function() {
    let shop = snapshot("shop.rs", SHOP);
    for name in [
        "Cart::total",
        "Cart.total",
        "shop::Cart::total",
        "crate::Cart::total",
        "Cart::total()",
        "total@3",
        "total@4",
    ] {
        assert_eq!(line_of(&shop, name), 3, "{name}");
    }
    for name in ["Display::fmt", "<Cart as Display>::fmt", "Cart::fmt@8", "@8"] {
        assert_eq!(line_of(&shop, name), 8, "{name}");
    }
}

#[test]
fn every_reported_name_finds_its_own_function() {
    let shop = snapshot("shop.rs", SHOP);
    let functions = shop.functions().unwrap();
    assert_eq!(functions.len(), 6);
    for function in functions {
        assert_eq!(shop.find_function(&function.name), Ok(function));
    }
}

#[test]
fn several_matches_are_listed_and_none_gives_the_nearest() {
    let shop = snapshot("shop.rs", SHOP);
    let message = |name| shop.find_function(name).unwrap_err().to_string();
    expect![[r#"
        `Cart::fmt` matches 2 functions; give more of the name, or NAME@LINE:
          shop::<Cart as Display>::fmt@8  (shop.rs)
          shop::<Cart as Debug>::fmt@11  (shop.rs)"#]]
    .assert_eq(&message("Cart::fmt"));
    expect![[r#"
        no function matches `Cart::totl`; the nearest names are:
          shop::Cart::total@3  (shop.rs)
          shop::total@13  (shop.rs)"#]]
    .assert_eq(&message("Cart::totl"));
    for name in ["", "::", "total@99", "otal", "total@x"] {
        assert!(matches!(shop.find_function(name), Err(Error::FunctionNotFound { .. })), "{name}");
    }
}

#[test]
fn a_function_is_followed_when_it_moves_and_missed_when_it_goes() {
    let mut host = host(&[("a.rs", "fn f() {}")]);
    let function = host.snapshot().find_function("f").unwrap();
    host.set_text("a.rs", "fn g() {}\n\nfn f() {}");
    assert_eq!(host.snapshot().purity(&function).unwrap().function.line, 3);
    host.set_text("a.rs", "fn g() {}");
    assert!(matches!(host.snapshot().purity(&function), Err(Error::FunctionNotFound { .. })));
}
