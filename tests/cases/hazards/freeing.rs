//! A value that owns heap memory is freed wherever it is left behind.

use std::rc::Rc;

pub struct User {
    name: String,
    tags: Vec<u8>,
}

pub fn rebuilt(user: User) -> User { //~ no-hazard allocate
    User { name: user.name, tags: user.tags }
}

pub fn name(user: User) -> String { //~ hazard allocate
    user.name
}

pub fn rename(user: &mut User, name: String) { //~ hazard allocate
    user.name = name;
}

pub fn swap_name(user: &mut User, name: String) -> String { //~ no-hazard allocate
    std::mem::replace(&mut user.name, name)
}

pub fn or_empty(name: Option<String>) -> String { //~ no-hazard allocate
    match name {
        Some(name) => name,
        None => String::new(),
    }
}

pub fn kept_if(name: String, keeps: bool) -> Option<String> { //~ hazard allocate
    if keeps { Some(name) } else { None }
}

pub fn passed_on(read: std::io::Result<String>) -> std::io::Result<String> { //~ no-hazard allocate
    Ok(read?)
}

pub fn forget_numbers(list: &mut Vec<u8>) { //~ no-hazard allocate
    list.clear();
}

pub fn forget_names(list: &mut Vec<String>) { //~ hazard allocate
    list.clear();
}

pub fn shared(name: &Rc<str>) -> Rc<str> { //~ no-hazard allocate
    name.clone()
}

pub fn captured(name: String) -> usize { //~ hazard allocate
    let length = move || name.len();
    length()
}

fn ignore<T>(_value: T) {}

pub fn ignored(name: String) { //~ hazard allocate
    ignore(name)
}

pub fn unboxed(name: Box<String>) -> String { //~ hazard allocate
    *name
}
