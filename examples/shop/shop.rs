//! A few functions to try the commands on: `purelens purity examples/shop`.

use std::time::SystemTime;

pub struct Cart {
    prices: Vec<u32>,
}

impl Cart {
    pub fn total(&self) -> u32 {
        self.prices.iter().sum()
    }

    pub fn add(&mut self, price: u32) {
        self.prices.push(price);
    }

    pub fn discounted(&self, rule: impl Fn(u32) -> u32) -> u32 {
        rule(self.total())
    }
}

pub fn sample(count: u32) -> Cart {
    let mut cart = Cart { prices: Vec::new() };
    for price in 0..count {
        cart.add(price);
    }
    cart
}

pub fn is_expired(deadline: SystemTime) -> bool {
    SystemTime::now() > deadline
}

pub fn checkout(cart: &Cart) -> u32 {
    let due = cart.discounted(|total| total * 9 / 10);
    record(due);
    due
}

fn record(due: u32) {
    println!("sold for {due}");
}
