// What a macro that cannot be expanded may have done is unknown. This file is not compiled.

#[derive(secrets::Wiped)]
pub struct Key(u8);

pub fn dropped(key: Key) {} //~ purity pure uncertain

pub fn only_read(key: &Key) -> u8 { //~ purity pure certain
    key.0
}

pub fn may_be_derived(key: &Key) { //~ purity pure uncertain
    key.clone();
}

#[derive(Clone, Copy, secrets::Shown)]
pub struct Plain(u8);

pub fn copies_have_no_destructor(plain: Plain) {} //~ purity pure certain

pub struct Registered;
plugins::register!(Registered);

pub fn named_in_a_call(value: Registered) {} //~ purity pure uncertain

pub struct Service;

#[remote::service]
impl Service {
    pub fn inside(&self) {} //~ purity pure uncertain
}

#[remote::call]
pub fn rewritten() {} //~ purity pure uncertain

#[cold]
#[rustfmt::skip]
#[unsafe(no_mangle)]
pub fn built_in() {} //~ purity pure certain
