//! Flow through references, methods, enums and cells.

use std::cell::{Cell, RefCell};

#[derive(Clone, Copy)]
pub struct Point {
    x: u32,
    y: u32,
}

pub struct Log {
    lines: Vec<String>,
    title: String,
}

impl Log {
    fn add(&mut self, line: String) {
        self.lines.push(line);
    }

    fn rename(&mut self, title: String) {
        self.title = title;
    }
}

pub fn methods_write_one_field(mut log: Log, text: String) -> (usize, usize) {
    let line = text; //~ forward line line
    log.add(line);
    let lines = log.lines.len(); //~ reached line
    let title = log.title.len(); //~ missed line
    (lines, title)
}

pub fn a_callee_overwrites(mut log: Log, first: String, second: String) -> String {
    let old = first; //~ missed title
    let new = second; //~ reached title
    log.rename(old);
    log.rename(new);
    let title = log.title; //~ backward title title
    title
}

pub fn through_a_borrow(input: u32) -> (u32, u32) {
    let secret = input; //~ forward borrow secret
    let mut point = Point { x: 0, y: 0 };
    let across = &mut point.x;
    *across = secret;
    let x = point.x; //~ reached borrow
    let y = point.y; //~ missed borrow
    (x, y)
}

pub fn either_borrow(input: u32, left: bool) -> (u32, u32) {
    let first = input; //~ forward either first
    let (mut a, mut b) = (first, 0);
    let chosen = if left { &mut a } else { &mut b };
    *chosen = 1;
    let kept = a; //~ reached either
    let other = b; //~ missed either
    (kept, other)
}

pub fn a_copy_is_apart(original: Point, input: u32) -> u32 {
    let secret = input; //~ forward apart secret
    let mut copy = original;
    copy.x = secret;
    let x = original.x; //~ missed apart
    x + copy.y
}

pub fn elements(input: u32) -> u32 {
    let secret = input; //~ forward element secret
    let mut values = vec![0, 0];
    values[1] = secret;
    values[0] = 5;
    let mut sum = 0;
    for value in &values {
        sum += value; //~ reached element
    }
    sum
}

fn checked(value: u32, code: u32) -> Result<u32, u32> {
    if value > 9 { Err(code) } else { Ok(value) }
}

pub fn variants(input: u32, other: u32) -> u32 {
    let code = other; //~ forward variant code
    match checked(input, code) {
        Ok(value) => value, //~ missed variant
        Err(failure) => failure, //~ reached variant
    }
}

pub fn question_mark(input: u32) -> Result<u32, u32> {
    let value = input; //~ forward tried value
    let passed = checked(value, 0)?; //~ reached tried
    Ok(passed)
}

pub fn cells(input: u32) -> (u32, usize) {
    let secret = input; //~ forward cell secret
    let (latest, all) = (Cell::new(0), RefCell::new(Vec::new()));
    let before = latest.get(); //~ missed cell
    latest.set(secret);
    all.borrow_mut().push(secret);
    let after = latest.get(); //~ reached cell
    let count = all.borrow().len(); //~ reached cell
    (before + after, count)
}

pub fn short_circuits(input: u32, other: u32) -> bool {
    let level = input; //~ forward test level
    let both = level > 3 && other > 4; //~ reached test
    both
}

pub fn struct_update(base: Point, input: u32) -> (u32, u32) {
    let secret = input; //~ forward update secret
    let moved = Point { x: secret, ..base };
    let x = moved.x; //~ reached update
    let y = moved.y; //~ missed update
    (x, y)
}

pub enum Tree {
    Leaf(u32),
    Node(Box<Tree>, Box<Tree>),
}

fn grow(tree: Tree, depth: u32) -> Tree {
    if depth == 0 { tree } else { grow(Tree::Node(Box::new(Tree::Leaf(0)), Box::new(tree)), depth - 1) }
}

fn total(tree: &Tree) -> u32 {
    match tree {
        Tree::Leaf(value) => *value,
        Tree::Node(left, right) => total(left) + total(right),
    }
}

pub fn a_recursive_type(input: u32, rounds: u32) -> u32 {
    let seed = input; //~ reached tree
    let depth = rounds; //~ missed tree
    let sum = total(&grow(Tree::Leaf(seed), depth)); //~ backward tree sum
    sum
}

pub struct Pair {
    left: u32,
    right: u32,
}

fn right_of(pair: &mut Pair) -> &mut u32 {
    &mut pair.right
}

pub fn through_a_returned_borrow(given: u32) -> (u32, u32) {
    let reading = given; //~ forward accessor reading
    let mut pair = Pair { left: 0, right: 0 };
    *right_of(&mut pair) = reading;
    let left = pair.left; //~ missed accessor
    let right = pair.right; //~ reached accessor
    (left, right)
}

pub fn through_another_handle(given: u32) -> u32 {
    let reading = given; //~ forward handle reading
    let first = std::rc::Rc::new(std::cell::Cell::new(0));
    let second = first.clone();
    let third = first.clone();
    second.set(reading);
    let seen = third.get(); //~ reached handle
    seen
}
