pub struct Loud;

impl base::Encode<Loud> for u32 {
    fn encode(&self) {
        println!("{self}");
    }
}
