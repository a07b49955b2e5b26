//! ouroboros. The struct keeps its fields as written. Its builders and its `async` constructors are not modelled.

#[macro_export] #[on_type(borrows)]
macro_rules! self_referencing { () => { $($crate::support::paste! {
    $(type [<Field_ $field>] = $field_ty;)*
    pub struct Borrowed<'outer, $generics> where $bounds { $(pub $field: &'outer $field_ty,)* }
    pub struct BorrowedMut<'outer, $generics> where $bounds { $(pub $field: &'outer mut $field_ty,)* }
    impl<$generics> $ty where $bounds {
        $(
            pub fn [<borrow_ $field>](&self) -> &$field_ty { &self.$field }
            pub fn [<with_ $field>]<__R>(&self, user: impl FnOnce(&$field_ty) -> __R) -> __R { user(&self.$field) }
            pub fn [<with_ $field _mut>]<__R>(&mut self, user: impl FnOnce(&mut $field_ty) -> __R) -> __R { user(&mut self.$field) }
        )*
        pub fn with<__R>(&self, user: impl FnOnce(Borrowed<'_>) -> __R) -> __R { user(Borrowed { $($field: &self.$field,)* }) }
        pub fn with_mut<__R>(&mut self, user: impl FnOnce(BorrowedMut<'_>) -> __R) -> __R { user(BorrowedMut { $($field: &mut self.$field,)* }) }
        $crate::constructors! { [] [] [] [] $([$field ($field_ty) $field_options])* }
    }
})* } }

/// Gathers the parameters of `new` and of `try_new`, and the statements that make the fields.
macro_rules! constructors {
    ([$($plain:tt)*] [$($trying:tt)*] $made:tt [$($done:tt)*] [$field:tt $ty:tt] $($rest:tt)*) => {
        $crate::constructors! { [$($plain)* mut $field: $ty,] [$($trying)* mut $field: $ty,] $made [$($done)* $field] $($rest)* }
    };
    ([$($plain:tt)*] [$($trying:tt)*] [$($made:tt)*] [$($done:tt)*] [$field:tt $ty:tt $([$lent:ident])+] $($rest:tt)*) => { $crate::support::paste! {
        $crate::constructors! {
            [$($plain)* $field: impl FnOnce($(&[<Field_ $lent>]),+) -> $ty,]
            [$($trying)* $field: impl FnOnce($(&[<Field_ $lent>]),+) -> ::std::result::Result<$ty, __E>,]
            [$($made)* [$field ($(&$lent),+)]] [$($done)* $field] $($rest)*
        }
    } };
    ([$($plain:tt)*] [$($trying:tt)*] [$([$made:tt $lent:tt])*] [$($field:tt)*]) => {
        pub fn new($($plain)*) -> Self { $(let $made = $made $lent;)* Self { $($field,)* } }
        pub fn try_new<__E>($($trying)*) -> ::std::result::Result<Self, __E> { $(let $made = $made $lent?;)* ::std::result::Result::Ok(Self { $($field,)* }) }
    };
    ($($other:tt)*) => {};
}
