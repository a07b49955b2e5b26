//! What a node is: its *kind*, which is its language's own, and its *class*, which is all that the
//! shared code knows of it. Kinds and fields are enums, so that a misspelt one does not compile.

/// What the code that all languages share needs to know of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(dead_code, reason = "each language uses its own part")]
pub(crate) enum Class {
    Other,
    /// A keyword, an operator or punctuation. Its text says which.
    Token,
    /// Text that the parser could not place.
    Error,
    /// Stands for all that lies beyond the nesting limit.
    TooDeep,
    /// Stands for a child that is not there.
    Absent,
    /// Left out of the tree.
    Comment,
    /// Kept as one token, whatever the grammar sees inside it.
    Atom,
    /// A preprocessor's line, which may stand anywhere. It is one token.
    Directive,
    /// Has parameters and a scope of its own.
    Function,
    /// Runs later, like a function, but is not listed as one.
    Generator,
    /// A type whose members its functions may name without a receiver.
    Type,
    /// May name a variable.
    Name,
    /// Names a type, or a variable that the grammar takes for one.
    TypeName,
    /// A literal that is no string.
    Literal,
    Block,
    /// The statements of a block, where the grammar gives them a node.
    Statements,
    /// A mere part of its parent, and no level of nesting as a reader counts them.
    Part,
    /// `object.name`.
    Member,
    /// May run code that is written elsewhere.
    Call,
    /// A way for an expression, or for a closure, to assign a variable of the code around it.
    Assignment,
    This,
    Defer,
    Decorator,
}

impl Class {
    /// Whether a node of this class, in that role, is a level of nesting.
    pub(super) fn is_level(self, field: Field) -> bool {
        match self {
            Class::Member => field != Field::Function,
            Class::Block => !matches!(field, Field::Body | Field::Consequence),
            Class::Statements | Class::Part => false,
            _ => true,
        }
    }
}

/// A language's enum of kinds, as [`kinds!`] declares it.
pub(crate) trait NodeKind: Copy + 'static {
    /// Each kind's name and class, by its id. The first are [`BASIC`].
    const ALL: &'static [(&'static str, Class)];

    fn id(self) -> u8;

    fn with_class(self) -> (u8, Class) {
        (self.id(), Self::ALL[usize::from(self.id())].1)
    }
}

/// The classes that are also the first kinds of every language.
pub(super) const BASIC: [Class; 5] =
    [Class::Other, Class::Token, Class::Error, Class::TooDeep, Class::Absent];

/// Declares a language's `Kind`, and the trait `HasKind` that gives a node's. Each line is a
/// [`Class`] and the grammar's names for the nodes of that class, in camel case. A node that is not
/// listed is `Kind::Other`.
macro_rules! kinds {
    ($($class:ident: $($kind:ident)*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Kind { Other, Token, Error, TooDeep, Absent, $($($kind,)*)* }

        impl $crate::lang::tree::NodeKind for Kind {
            const ALL: &'static [(&'static str, $crate::lang::tree::Class)] = {
                use $crate::lang::tree::Class;
                &[
                    ("", Class::Other),
                    ("", Class::Token),
                    ("", Class::Error),
                    ("", Class::TooDeep),
                    ("", Class::Absent),
                    $($((stringify!($kind), Class::$class),)*)*
                ]
            };

            fn id(self) -> u8 {
                self as u8
            }
        }

        pub(super) trait HasKind: Copy {
            fn kind(self) -> Kind;
        }

        impl HasKind for $crate::lang::tree::Node<'_> {
            fn kind(self) -> Kind {
                const BY_ID: &[Kind] = &[
                    Kind::Other, Kind::Token, Kind::Error, Kind::TooDeep, Kind::Absent,
                    $($(Kind::$kind,)*)*
                ];
                BY_ID[usize::from(self.kind_id())]
            }
        }
    };
}
pub(crate) use kinds;

macro_rules! fields {
    ($($field:ident)*) => {
        /// The role of a node in its parent. Grammars mostly agree on these names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[expect(clippy::enum_variant_names, reason = "Go's grammar has a field named `field`")]
        pub(crate) enum Field {
            /// None, or one that no front end asks about.
            Other,
            $($field,)*
        }

        impl Field {
            pub(super) fn from_name(name: &str) -> Field {
                match camel_case(name).as_str() {
                    $(stringify!($field) => Field::$field,)*
                    _ => Field::Other,
                }
            }
        }
    };
}

fields! {
    Alias Alternative Argument Arguments Array Attribute Body BoundIdentifier Collection
    Communication Condition Consequence Constructor Declaration Declarator DefaultValue Definition
    Dimensions Element Error Expr Expression Field Finalizer Function Guard Handler Increment Index
    Init Initializer Item Key Kind Label Left Name Object Operand Operator Parameter
    Parameters Path Pattern Property Receiver Resources Result ReturnType Returns Right Source
    Subject Subscript Superclasses Type TypeParameters Update Value
}

/// A grammar's `snake_case` name as a variant.
pub(super) fn camel_case(name: &str) -> String {
    let mut camel_case = String::with_capacity(name.len());
    for mut letters in name.split('_').map(str::chars) {
        camel_case.extend(letters.next().map(|first| first.to_ascii_uppercase()));
        camel_case.push_str(letters.as_str());
    }
    camel_case
}
