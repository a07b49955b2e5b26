//! Flow through closures that other functions call, or do not.

fn ignore(_job: impl Fn() -> u32) -> u32 {
    0
}

pub fn handed_over_but_never_called(input: u32) -> u32 {
    let token = input; //~ forward idle token
    let job = || {
        let seen = token; //~ missed idle
        seen
    };
    let outcome = ignore(job); //~ missed idle
    outcome
}

fn apply(value: u32, step: impl Fn(u32) -> u32) -> u32 {
    let stepped = step(value); //~ reached given
    stepped
}

pub fn each_call_has_its_own_closure(input: u32) -> (u32, u32) {
    let amount = input; //~ forward given amount; reached source
    let kept = apply(amount, |n| n + 1); //~ reached given
    let dropped = apply(amount, |_| 0); //~ missed given
    (kept, dropped) //~ backward source kept
}

fn twice(mut job: impl FnMut()) {
    job();
    job();
}

pub fn written_inside_a_helper(input: u32) -> (u32, u32) {
    let reading = input; //~ forward helper reading
    let (mut sum, mut count) = (0, 0);
    twice(|| {
        sum += reading; //~ reached helper
        count += 1; //~ missed helper
    });
    let total = sum; //~ reached helper
    let times = count; //~ missed helper
    (total, times)
}

pub fn a_move_closure_writes_its_copy(input: u32) -> u32 {
    let reading = input; //~ forward copy reading
    let mut latest = 0;
    let mut swap = move || {
        let previous = latest; //~ reached copy
        latest = reading;
        previous
    };
    swap();
    let second = swap(); //~ reached copy
    let outside = latest; //~ missed copy
    second + outside
}

pub fn through_adaptors(values: &[u32], input: u32) -> (u32, Vec<u32>) {
    let weight = input; //~ forward weight weight
    let sum: u32 = values.iter().map(|value| value * weight).sum(); //~ reached weight
    let mut plain = Vec::new();
    let mut scaled = Vec::new();
    values.iter().for_each(|value| {
        plain.push(*value); //~ missed weight
        scaled.push(value * weight); //~ reached weight
    });
    let copies = plain; //~ missed weight
    let products = scaled; //~ reached weight
    (sum + copies[0], products)
}

pub fn nested(input: u32, other: u32) -> u32 {
    let deep = input; //~ reached nest
    let unrelated = other; //~ missed nest
    let outer = || {
        let inner = || deep + 1;
        println!("{unrelated}");
        inner()
    };
    let got = outer(); //~ backward nest got
    got
}

fn halve(number: u32) -> u32 {
    let half = number / 2; //~ reached named
    half
}

pub fn a_function_as_a_value(input: u32) -> Option<u32> {
    let start = Some(input); //~ forward named start
    start.map(halve)
}

fn visit(each: impl Fn(u32)) {
    let item = 7; //~ forward inside item; reached parameter
    each(item);
}

pub fn visitor() {
    visit(|number| {
        let shown = number; //~ reached inside; backward parameter shown
        println!("{shown}");
    });
}

pub fn boxed(input: u32) -> u32 {
    let secret = input; //~ forward boxed secret
    let job: Box<dyn Fn() -> u32> = Box::new(move || {
        let inside = secret; //~ reached boxed
        inside
    });
    let out = job(); //~ reached boxed
    out
}

pub async fn awaited(input: u32) -> u32 {
    let secret = input; //~ forward later secret
    let pending = async move { secret + 1 };
    let out = pending.await; //~ reached later
    out
}
