macro_rules! flags {
    ($name:ident) => {
        struct $name(u32);
        const _: () = {
            methods!($name);
        };
    };
}

macro_rules! methods {
    ($name:ident) => {
        impl $name {
            fn bits(&self) -> u32 {
                self.0
            }
        }
    };
}

macro_rules! second {
    ($_:expr, $kept:expr) => {
        $kept
    };
}

macro_rules! nothing {
    () => {};
}

macro_rules! first_then_nothing {
    ($value:expr) => {
        { $value }
        nothing! {}
    };
}

flags!(Mode);

fn bits(mode: &Mode) -> u32 { //~ purity pure certain
    mode.bits()
}

fn discarded() -> u32 { //~ purity pure certain
    second!(println!("never"), 1)
}

fn tail(text: &str) -> usize { //~ purity pure certain
    let kept = { first_then_nothing! { text.trim() } };
    kept.len()
}

fn other_target() { //~ purity pure certain
    if cfg!(target_os = "no such system") {
        println!("elsewhere");
    }
}

fn this_target() { //~ purity impure io
    if !cfg!(target_os = "no such system") {
        println!("here");
    }
}

struct Buffer<const N: usize>([u8; N]);

impl<const N: usize> Buffer<N> {
    unsafe fn half(&self) -> usize { //~ purity pure certain
        N.next_power_of_two() / 2
    }
}

fn long_chain(all: &[u32]) -> u32 { //~ purity pure certain
    let all = all.iter().map(|x| x + 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1);
    let all = all.map(|x| x + 1).filter(|x| *x > 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1);
    let all = all.map(|x| x + 1).filter(|x| *x > 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1);
    let all = all.map(|x| x + 1).filter(|x| *x > 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1).map(|x| x + 1);
    all.map(|x| x.count_ones()).sum()
}
