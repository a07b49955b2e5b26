//! Enums that are tested and reassigned. Some hold a state, and some only data that is rewritten.

use std::mem;

pub enum Expr { //~ no-machine
    Number(i64),
    Negate(Box<Expr>),
    Sum(Vec<Term>),
}

pub struct Term(Expr);

pub fn simplify(expr: &mut Expr) {
    if let Expr::Sum(_) = expr {
        *expr = Expr::Number(0);
    }
}

pub enum Game { //~ machine Playing>Paused Playing>Over
    Playing,
    Paused(Box<Game>),
    Over,
}

pub fn press(game: &mut Game, is_pause: bool) {
    if let Game::Playing = game {
        *game = if is_pause { Game::Paused(Box::new(Game::Playing)) } else { Game::Over };
    }
}

#[derive(PartialEq)]
pub enum Key { //~ no-machine
    Enter,
    Escape,
    Other,
}

fn read_key(code: u8) -> Key {
    match code {
        13 => Key::Enter,
        27 => Key::Escape,
        _ => Key::Other,
    }
}

pub fn wait(codes: &[u8]) -> bool {
    let mut key = Key::Other;
    for &code in codes {
        if key == Key::Enter {
            return true;
        }
        key = read_key(code);
    }
    false
}

#[derive(PartialEq)]
pub enum Call { //~ no-machine
    Plain,
    Eval,
}

pub fn classify(names: &[&str], out: &mut Vec<Call>) {
    for name in names {
        let mut call = Call::Plain;
        if call == Call::Plain && *name == "eval" {
            call = Call::Eval;
        }
        out.push(call);
    }
}

#[derive(PartialEq)]
pub enum Stage { //~ machine New>Checked Checked>Sent
    New,
    Checked,
    Sent,
}

pub fn send(mut stage: Stage, is_valid: bool) -> Stage {
    if stage == Stage::New && is_valid {
        stage = Stage::Checked;
    }
    if stage == Stage::Checked {
        stage = Stage::Sent;
    }
    stage
}

#[derive(Clone, Copy)]
pub enum Quote { //~ machine Outside>Inside Inside>Outside
    Outside,
    Inside,
}

fn toggle(quote: &mut Quote) {
    *quote = match *quote {
        Quote::Outside => Quote::Inside,
        Quote::Inside => Quote::Outside,
    };
}

pub fn scan(text: &str) {
    for line in text.lines() {
        let mut quote = Quote::Outside;
        for _ in line.matches('"') {
            toggle(&mut quote);
        }
    }
}

#[derive(PartialEq)]
pub enum Colour { //~ no-machine
    Auto,
    Never,
}

#[derive(PartialEq)]
pub enum Link { //~ machine *>Up *>Down
    Up,
    Down,
}

pub enum Job { //~ machine Waiting>Running Running>Finished
    Waiting(String),
    Running(String),
    Finished,
    Moving,
}

pub struct Client {
    colour: Colour,
    link: Link,
    job: Job,
}

impl Client {
    pub fn plain(&mut self) -> &mut Client {
        self.colour = Colour::Never;
        self
    }

    pub fn automatic(mut self) -> Client {
        self.colour = Colour::Auto;
        self
    }

    pub fn reconfigured(self) -> Client {
        self.automatic().automatic()
    }

    pub fn connect(&mut self) {
        self.link = Link::Up;
    }

    pub fn hang_up(&mut self) {
        self.link = Link::Down;
    }

    pub fn is_fancy(&self) -> bool {
        self.colour == Colour::Auto && self.link == Link::Up
    }

    pub fn step(&mut self) {
        self.job = match mem::replace(&mut self.job, Job::Moving) {
            Job::Waiting(name) => Job::Running(name),
            Job::Running(_) => Job::Finished,
            other => other,
        };
    }
}
