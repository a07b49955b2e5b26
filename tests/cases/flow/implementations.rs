//! Flow into the implementations behind generic and `dyn` calls.

pub trait Store {
    fn put(&mut self, value: u32) -> u32;
}

pub struct Memory(u32);
pub struct Null;

impl Store for Memory {
    fn put(&mut self, value: u32) -> u32 {
        let kept = value; //~ reached generic; missed boxed; reached any; backward origin kept
        self.0 = kept;
        kept
    }
}

impl Store for Null {
    fn put(&mut self, value: u32) -> u32 {
        let _lost = value; //~ missed generic; reached boxed; reached any; reached field
        0
    }
}

fn save<S: Store>(store: &mut S, value: u32) -> u32 {
    store.put(value)
}

fn save_erased(store: &mut dyn Store, value: u32) -> u32 {
    store.put(value)
}

pub fn with_known_types(first: u32, second: u32) -> u32 {
    let price = first; //~ forward generic price; reached origin
    let ignored = second; //~ missed origin
    let mut memory = Memory(0);
    save(&mut memory, price);
    save(&mut Null, ignored);
    let stored = memory.0; //~ reached generic
    stored
}

pub fn with_a_known_box(given: u32) -> u32 {
    let price = given; //~ forward boxed price
    let mut store: Box<dyn Store> = Box::new(Null);
    let answer = save_erased(&mut *store, price);
    let echoed = answer; //~ missed boxed
    echoed
}

pub fn with_any_store(store: &mut dyn Store, given: u32) -> u32 {
    let price = given; //~ forward any price
    store.put(price)
}

pub struct Service {
    store: Box<dyn Store>,
}

impl Service {
    pub fn handle(&mut self, given: u32) -> u32 {
        let price = given; //~ forward field price
        self.store.put(price)
    }
}
