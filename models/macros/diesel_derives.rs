//! diesel's tables and derives, as far as the types of queries need them. Building a query runs no code of the
//! user's but the conversions that `serialize_as` names.

#[macro_export] macro_rules! table_proc {
    ($(use $($import:ident)::+ $(::$all:tt)?;)* $(#[$attr:meta])* $($schema:ident .)? $name:ident $(($($key:ident),* $(,)?))? $columns:tt) => {
        $crate::table! { { $(use $($import)::+ $(::$all)?;)* } $name [$($($key)*)?] $columns }
    };
}

macro_rules! table {
    ($imports:tt $name:ident [] $columns:tt) => { $crate::table! { $imports $name [id] $columns } };
    ({ $($imports:tt)* } $name:ident [$($key:ident)*] { $($(#[$attr:meta])* $column:ident -> $sql:ty),* $(,)? }) => {
        pub mod $name {
            use $crate::diesel::sql_types::*;
            use $crate::diesel::internal::table_macro as __internal;
            $($imports)*
            pub use self::columns::*;
            pub mod dsl { pub use super::columns::{$($column),*}; pub use super::table as $name; }
            pub mod columns {
                $(#[derive(Clone, Copy, Debug, Default)] pub struct $column;)*
                #[derive(Clone, Copy, Debug)] pub struct star;
            }
            #[derive(Clone, Copy, Debug, Default)] pub struct table;
            pub const all_columns: star = star;
            pub type SqlType = ($($sql,)*);
            pub type BoxedQuery<'a, DB, ST = SqlType> = __internal::BoxedSelectStatement<'a, ST, __internal::FromClause<table>, DB>;
            impl table { pub fn star(&self) -> star { star } }
            impl $crate::diesel::QuerySource for table {
                type FromClause = ();
                type DefaultSelection = star;
                fn from_clause(&self) {}
                fn default_selection(&self) -> star { star }
            }
            impl $crate::diesel::query_builder::AsQuery for table {
                type SqlType = SqlType;
                type Query = __internal::SelectStatement<__internal::FromClause<Self>>;
                fn as_query(self) -> Self::Query { $crate::support::value() }
            }
            impl $crate::diesel::Table for table {
                type PrimaryKey = ($($key),*);
                type AllColumns = star;
                fn primary_key(&self) -> Self::PrimaryKey { ($($key),*) }
                fn all_columns() -> star { star }
            }
            impl $crate::diesel::associations::HasTable for table { type Table = Self; fn table() -> Self { table } }
            impl $crate::diesel::query_builder::IntoUpdateTarget for table {
                type WhereClause = <<Self as $crate::diesel::query_builder::AsQuery>::Query as $crate::diesel::query_builder::IntoUpdateTarget>::WhereClause;
                fn into_update_target(self) -> $crate::diesel::query_builder::UpdateTarget<Self, Self::WhereClause> { $crate::support::value() }
            }
            $crate::fragment! { [] (table) }
            $crate::expression! { [] (star) (SqlType) }
            $($crate::column! { $column ($sql) })*
        }
    };
}

macro_rules! column {
    ($column:ident ($sql:ty)) => {
        $crate::expression! { [] ($column) ($sql) }
        impl $crate::diesel::Column for $column { type Table = table; const NAME: &'static str = ""; }
        impl<T: $crate::diesel::expression::AsExpression<$sql>> $crate::diesel::EqAll<T> for $column {
            type Output = $crate::diesel::dsl::Eq<Self, T::Expression>;
            fn eq_all(self, other: T) -> Self::Output { other.as_expression(); $crate::support::value() }
        }
        impl<T> ::std::ops::Add<T> for $column { type Output = Self; fn add(self, other: T) -> Self { self } }
        impl<T> ::std::ops::Sub<T> for $column { type Output = Self; fn sub(self, other: T) -> Self { self } }
    };
}

macro_rules! fragment {
    ([$($generics:tt)*] ($ty:ty)) => {
        impl<$($generics)* __D: $crate::diesel::backend::Backend> $crate::diesel::query_builder::QueryFragment<__D> for $ty {
            fn walk_ast<'b>(&'b self, pass: $crate::diesel::query_builder::AstPass<'_, 'b, __D>) -> $crate::diesel::QueryResult<()> { Ok(()) }
        }
    };
}

/// An expression that may stand anywhere. The compiler has checked that it does.
macro_rules! expression {
    ([$($generics:tt)*] ($ty:ty) ($sql:ty)) => {
        impl<$($generics)*> $crate::diesel::Expression for $ty { type SqlType = $sql; }
        $crate::fragment! { [$($generics)*] ($ty) }
        impl<$($generics)* __Q> $crate::diesel::AppearsOnTable<__Q> for $ty {}
        impl<$($generics)* __Q> $crate::diesel::SelectableExpression<__Q> for $ty {}
        impl<$($generics)* __G> $crate::diesel::expression::ValidGrouping<__G> for $ty {
            type IsAggregate = $crate::diesel::expression::is_aggregate::No;
        }
    };
}

#[macro_export] macro_rules! sql_function_proc {
    ($($(#[$attr:meta])* $vis:vis fn $name:ident $(<$($param:ident $(: $($bound:ident)::+ $(<$($inner:ident $(= $($value:ident)::+)?),*>)? $(+ $($more:ident)::+)*)?),* $(,)?>)?
        ($($arg:ident: $ty:ty),* $(,)?) $(-> $result:ty)? $(;)?)*) => {$(
        $crate::function! { $name [$($($param,)*)?] [$($arg ($ty))*] ($($result)?) }
    )*};
}
pub use sql_function_proc as define_sql_function;

macro_rules! function {
    ($name:ident [$($param:tt)*] [$($arg:ident $ty:tt)*] $result:tt) => {
        pub use $name::$name;
        pub mod $name {
            use super::*;
            use $crate::diesel::sql_types::*;
            pub fn $name<$($param)* $($arg: $crate::diesel::expression::AsExpression<$ty>),*>($($arg: $arg),*) -> $crate::Call<$result> {
                $crate::support::value()
            }
        }
    };
}

/// The call of an SQL function that gives a `T`.
#[derive(Clone, Copy)] struct Call<T>(std::marker::PhantomData<T>);
expression! { [T,] (Call<T>) (T) }

/// diesel goes on to 32 or more. A longer tuple is an unknown type.
#[macro_export] macro_rules! __diesel_for_each_tuple {
    ($then:ident) => { $then! {
        1 { (0) -> T0, ST0, TT0, }
        2 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, }
        3 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, }
        4 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, }
        5 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, (4) -> T4, ST4, TT4, }
        6 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, (4) -> T4, ST4, TT4, (5) -> T5, ST5, TT5, }
        7 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, (4) -> T4, ST4, TT4, (5) -> T5, ST5, TT5, (6) -> T6, ST6, TT6, }
        8 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, (4) -> T4, ST4, TT4, (5) -> T5, ST5, TT5, (6) -> T6, ST6, TT6, (7) -> T7, ST7, TT7, }
        9 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, (4) -> T4, ST4, TT4, (5) -> T5, ST5, TT5, (6) -> T6, ST6, TT6, (7) -> T7, ST7, TT7, (8) -> T8, ST8, TT8, }
        10 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, (4) -> T4, ST4, TT4, (5) -> T5, ST5, TT5, (6) -> T6, ST6, TT6, (7) -> T7, ST7, TT7, (8) -> T8, ST8, TT8, (9) -> T9, ST9, TT9, }
        11 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, (4) -> T4, ST4, TT4, (5) -> T5, ST5, TT5, (6) -> T6, ST6, TT6, (7) -> T7, ST7, TT7, (8) -> T8, ST8, TT8, (9) -> T9, ST9, TT9, (10) -> T10, ST10, TT10, }
        12 { (0) -> T0, ST0, TT0, (1) -> T1, ST1, TT1, (2) -> T2, ST2, TT2, (3) -> T3, ST3, TT3, (4) -> T4, ST4, TT4, (5) -> T5, ST5, TT5, (6) -> T6, ST6, TT6, (7) -> T7, ST7, TT7, (8) -> T8, ST8, TT8, (9) -> T9, ST9, TT9, (10) -> T10, ST10, TT10, (11) -> T11, ST11, TT11, }
    } };
}

#[macro_export] #[on_type(diesel)]
macro_rules! Insertable { () => {
    impl<$generics __T> $crate::diesel::Insertable<__T> for $ty where $bounds {
        type Values = $crate::diesel::query_builder::insert_statement::ValuesClause<(), __T>;
        fn values(self) -> Self::Values { $($($crate::convert!((self.$field) $field_options);)*)* $crate::support::value() }
    }
    impl<$generics __T> $crate::diesel::Insertable<__T> for &$ty where $bounds {
        type Values = <$ty as $crate::diesel::Insertable<__T>>::Values;
        fn values(self) -> Self::Values { $crate::support::value() }
    }
    impl<$generics __T> $crate::diesel::internal::derives::insertable::UndecoratedInsertRecord<__T> for $ty where $bounds {}
} }

#[macro_export] #[on_type(diesel)]
macro_rules! AsChangeset { () => {
    impl<$generics> $crate::diesel::AsChangeset for $ty where $bounds {
        type Target = $crate::table_of!($options);
        type Changeset = ();
        fn as_changeset(self) { $($($crate::convert!((self.$field) $field_options);)*)* }
    }
    impl<$generics> $crate::diesel::AsChangeset for &$ty where $bounds {
        type Target = $crate::table_of!($options);
        type Changeset = ();
        fn as_changeset(self) {}
    }
} }

macro_rules! convert {
    ($value:tt [serialize_as = $other:ty] $($rest:tt)*) => { ::std::convert::Into::<$other>::into($value) };
    ($value:tt $option:tt $($rest:tt)*) => { $crate::convert!($value $($rest)*) };
    ($value:tt) => {};
}

macro_rules! table_of {
    ([table_name = $($module:tt)*] $($rest:tt)*) => { $($module)*::table };
    ($option:tt $($rest:tt)*) => { $crate::table_of!($($rest)*) };
    () => { () };
}

#[macro_export] #[on_type(diesel)]
macro_rules! Identifiable { () => {
    impl<$generics> $crate::diesel::associations::HasTable for $ty where $bounds {
        type Table = $crate::table_of!($options);
        fn table() -> Self::Table { $crate::support::value() }
    }
    impl<$generics> $crate::diesel::Identifiable for &$ty where $bounds {
        type Id = $crate::Call<()>;
        fn id(self) -> Self::Id { $crate::support::unknown!("diesel::Identifiable"); $crate::support::value() }
    }
} }

#[macro_export] #[on_type(diesel)]
macro_rules! Selectable { () => {
    impl<$generics __DB> $crate::diesel::Selectable<__DB> for $ty where $bounds {
        type SelectExpression = $crate::Call<()>;
        fn construct_selection() -> $crate::Call<()> { $crate::support::value() }
    }
} }

#[macro_export] #[on_type]
macro_rules! SqlType { () => {
    impl<$generics> $crate::diesel::sql_types::SqlType for $ty where $bounds {
        type IsNull = $crate::diesel::sql_types::is_nullable::NotNull;
    }
    impl<$generics> $crate::diesel::sql_types::SingleValue for $ty where $bounds {}
} }

#[macro_export] #[on_type]
macro_rules! ValidGrouping { () => {
    impl<$generics __G> $crate::diesel::expression::ValidGrouping<__G> for $ty where $bounds {
        type IsAggregate = $crate::diesel::expression::is_aggregate::No;
    }
} }

#[macro_export] #[on_type]
macro_rules! DieselNumericOps { () => {
    impl<$generics __T> ::std::ops::Add<__T> for $ty where $bounds { type Output = Self; fn add(self, other: __T) -> Self { self } }
    impl<$generics __T> ::std::ops::Sub<__T> for $ty where $bounds { type Output = Self; fn sub(self, other: __T) -> Self { self } }
} }

/// diesel puts this on a struct that only wraps one of std's types, to derive for that.
#[macro_export] #[on_type(diesel)]
macro_rules! AsExpression { () => { $crate::as_expression! { [$generics] ($ty) [$($(($field_ty))*)*] $options } } }

#[macro_export] #[on_type]
macro_rules! DieselNewType { () => { $crate::as_expression! { [$generics] ($ty) [] } } }

macro_rules! as_expression {
    ($generics:tt $ty:tt [$inner:tt] [foreign_derive] $($rest:tt)*) => { $crate::as_expression! { $generics $inner [] } };
    ($generics:tt $ty:tt $fields:tt $option:tt $($rest:tt)*) => { $crate::as_expression! { $generics $ty $fields $($rest)* } };
    ([$($generics:tt)*] ($ty:ty) $fields:tt) => {
        impl<$($generics)* __S> $crate::diesel::expression::AsExpression<__S> for $ty {
            type Expression = $crate::Call<__S>;
            fn as_expression(self) -> $crate::Call<__S> { $crate::support::value() }
        }
        impl<$($generics)* __S> $crate::diesel::expression::AsExpression<__S> for &$ty {
            type Expression = $crate::Call<__S>;
            fn as_expression(self) -> $crate::Call<__S> { $crate::support::value() }
        }
    };
}
