//! sqlx's checked queries, as the unchecked ones that they become. A database gives the types of a
//! record's fields, so they are unknown here.

#[macro_export] macro_rules! expand_query {
    (record = $record:ty, $source:ident = $text:expr $(, args = [$($args:tt)*])? $(, checked = false)?) => {
        $crate::query!(($record) $($($args)*)?)
    };
    (scalar = _, $source:ident = $text:expr $(, args = [$($args:tt)*])? $(, checked = false)?) => {
        $crate::bind!(($crate::sqlx::query_scalar::<_, _>("")) $($($args)*)?)
    };
    ($source:ident = $text:expr $(, args = [$($args:tt)*])? $(, checked = false)?) => {
        $crate::query!(($crate::Record) $($($args)*)?)
    };
}

macro_rules! query {
    (($record:ty) $($args:tt)*) => { $crate::Checked::<$record>::new($crate::bind!(($crate::sqlx::query::<_>("")) $($args)*)) };
}

macro_rules! bind {
    ($query:tt $(,)?) => { $query };
    ($query:tt $arg:ident as _ $(, $($rest:tt)*)?) => { $crate::bind!(($query.bind(&$arg)) $($($rest)*)?) };
    ($query:tt $arg:expr $(, $($rest:tt)*)?) => { $crate::bind!(($query.bind(&$arg)) $($($rest)*)?) };
}

struct Record(());

/// A query whose rows are `R`s.
struct Checked<R, Q = ()>(Q, std::marker::PhantomData<R>);

impl<R> Checked<R> {
    pub fn new<Q>(query: Q) -> Checked<R, Q> { Checked(query, std::marker::PhantomData) }
}

use crate::sqlx::{Database, Error, Executor, query::Query};

impl<'q, R, DB: Database, A> Checked<R, Query<'q, DB, A>> {
    pub async fn execute<'c, E: Executor<'c, Database = DB>>(self, executor: E) -> Result<DB::QueryResult, Error> {
        self.0.execute(executor).await
    }
    pub async fn fetch_one<'c, E: Executor<'c, Database = DB>>(self, executor: E) -> Result<R, Error> {
        self.0.execute(executor).await?;
        Ok(crate::support::value())
    }
    pub async fn fetch_optional<'c, E: Executor<'c, Database = DB>>(self, executor: E) -> Result<Option<R>, Error> {
        self.0.execute(executor).await?;
        Ok(crate::support::value())
    }
    pub async fn fetch_all<'c, E: Executor<'c, Database = DB>>(self, executor: E) -> Result<Vec<R>, Error> {
        self.0.execute(executor).await?;
        Ok(crate::support::value())
    }
    pub fn map<O, F: FnMut(R) -> O>(self, mut convert: F) -> Checked<O, Query<'q, DB, A>> {
        convert(crate::support::value());
        Checked(self.0, std::marker::PhantomData)
    }
    pub fn try_map<O, F: FnMut(R) -> Result<O, Error>>(self, mut convert: F) -> Checked<O, Query<'q, DB, A>> {
        let _ = convert(crate::support::value());
        Checked(self.0, std::marker::PhantomData)
    }
}

#[macro_export] macro_rules! migrate { ($($folder:tt)*) => { $crate::support::value::<$crate::sqlx::migrate::Migrator>() }; }

/// A field's own `Decode` is left to the query, whose caller cannot be pure.
#[macro_export] #[on_type(sqlx)] #[quoted(try_from)]
macro_rules! FromRow { () => {
    impl<'r, $generics __R: $crate::sqlx::Row> $crate::sqlx::FromRow<'r, __R> for $ty where $bounds {
        fn from_row(__row: &'r __R) -> ::std::result::Result<Self, $crate::sqlx::Error> {
            $crate::convert!(__row (Self) $options);
            $($($crate::convert!(__row ($field_ty) $field_options);)*)*
            $crate::support::value()
        }
    }
} }

macro_rules! convert {
    ($row:tt $ty:tt [default] $($rest:tt)*) => { <$ty as ::std::default::Default>::default(); $crate::convert!($row $ty $($rest)*) };
    ($row:tt $ty:tt [skip] $($rest:tt)*) => { <$ty as ::std::default::Default>::default() };
    ($row:tt $ty:tt [flatten] $($rest:tt)*) => { <$ty as $crate::sqlx::FromRow<__R>>::from_row($row); $crate::convert!($row $ty $($rest)*) };
    ($row:tt $ty:tt [try_from = $other:ty] $($rest:tt)*) => {
        <$ty as ::std::convert::TryFrom<$other>>::try_from($crate::support::value());
        $crate::convert!($row $ty $($rest)*)
    };
    ($row:tt $ty:tt $option:tt $($rest:tt)*) => { $crate::convert!($row $ty $($rest)*) };
    ($row:tt $ty:tt) => {};
}

#[macro_export] #[on_function] #[blocks] macro_rules! test { () => { $crate::support::unknown!("sqlx::test"); } }
