pub trait Encode<Database> {
    fn encode(&self);
}

pub struct Any;

impl Encode<Any> for u32 {
    fn encode(&self) {}
}

pub struct Query<Database>(pub Option<Database>);

impl<Database> Query<Database> {
    pub fn bind(self, value: impl Encode<Database>) -> Self {
        value.encode();
        self
    }

    pub fn run(self, _: Database) {}
}
