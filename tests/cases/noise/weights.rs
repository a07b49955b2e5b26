// One name of an unpacking is a note, and a value that is simply unused is a warning.
pub fn second(pair: (u32, u32)) -> u32 {
    let (first, second) = pair; //~ finding dead-store note
    let double = second * 2; //~ finding dead-store warning
    second
}
