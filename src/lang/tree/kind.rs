//! The node kinds and field names of the grammars, as enums, so that a misspelt one does not compile.

macro_rules! names {
    ($(#[$doc:meta])* $name:ident { $($(#[$own_doc:meta])* $own:ident),* ; $($variant:ident)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $name {
            $($(#[$own_doc])* $own,)*
            $($variant,)*
        }

        impl $name {
            /// The variant for a grammar's `snake_case` name.
            pub(super) fn from_name(name: &str) -> $name {
                let mut camel_case = String::with_capacity(name.len());
                for mut letters in name.split('_').map(str::chars) {
                    camel_case.extend(letters.next().map(|first| first.to_ascii_uppercase()));
                    camel_case.push_str(letters.as_str());
                }
                match camel_case.as_str() {
                    $(stringify!($variant) => $name::$variant,)*
                    _ => $name::Other,
                }
            }
        }
    };
}

names! {
    /// Grammars that use one name share its variant.
    Kind {
        /// A named node that no front end asks about.
        Other,
        /// A keyword, an operator or punctuation. Its text says which.
        Token,
        /// Text that the parser could not place.
        Error,
        /// Stands for all that lies beyond the nesting limit.
        TooDeep,
        /// Stands for a child that is not there.
        Absent;

        ArgumentList Block BreakStatement Comment ContinueStatement Decorator ElseClause ExpressionList
        ExpressionStatement False FinallyClause ForStatement Identifier IfStatement ImportStatement Pair
        ParenthesizedExpression ReturnStatement String True TryStatement WhileStatement WithStatement

        AliasedImport AsPattern AsPatternTarget AssertStatement Assignment Attribute AugmentedAssignment Await
        BinaryOperator BooleanOperator Call CaseClause CasePattern Chevron ClassDefinition ClassPattern
        ComparisonOperator ConcatenatedString ConditionalExpression DecoratedDefinition DefaultParameter
        DeleteStatement DictPattern Dictionary DictionaryComprehension DictionarySplat DictionarySplatPattern
        DottedName ElifClause Ellipsis ExceptClause ExecStatement Float ForInClause FormatExpression FormatSpecifier
        FunctionDefinition FutureImportStatement GeneratorExpression GlobalStatement IfClause ImportFromStatement
        Integer Interpolation KeywordArgument KeywordPattern Lambda LineContinuation List ListComprehension
        ListPattern ListSplat ListSplatPattern MatchStatement NamedExpression None NonlocalStatement NotOperator
        ParenthesizedListSplat PassStatement PatternList PrintStatement RaiseStatement Set SetComprehension Slice
        SplatPattern StringContent StringStart Subscript Tuple TuplePattern Type TypeAliasStatement
        TypedDefaultParameter TypedParameter UnaryOperator UnionPattern WithClause Yield

        AbstractClassDeclaration AmbientDeclaration Arguments Array ArrayPattern ArrowFunction AsExpression
        AssignmentExpression AssignmentPattern AugmentedAssignmentExpression AwaitExpression BinaryExpression
        CallExpression CatchClause Class ClassBody ClassDeclaration ClassHeritage ClassStaticBlock
        ComputedPropertyName DebuggerStatement DoStatement EmptyStatement EnumAssignment EnumDeclaration
        EscapeSequence ExportStatement ExtendsClause FieldDefinition ForInStatement FunctionDeclaration
        FunctionExpression FunctionSignature GeneratorFunction GeneratorFunctionDeclaration HtmlCharacterReference
        HtmlComment ImplementsClause Import ImportAlias InstantiationExpression InterfaceDeclaration InternalModule
        JsxAttribute JsxClosingElement JsxElement JsxExpression JsxOpeningElement JsxSelfClosingElement JsxText
        LabeledStatement LexicalDeclaration MemberExpression MetaProperty MethodDefinition Module NewExpression
        NonNullExpression Null Number Object ObjectAssignmentPattern ObjectPattern OptionalChain OptionalParameter
        PairPattern PrivatePropertyIdentifier PropertyIdentifier PublicFieldDefinition Regex RequiredParameter
        RestPattern SatisfiesExpression SequenceExpression ShorthandPropertyIdentifier
        ShorthandPropertyIdentifierPattern SpreadElement StatementBlock SubscriptExpression Super SwitchDefault
        SwitchStatement TemplateString TemplateSubstitution TernaryExpression This ThrowStatement
        TypeAliasDeclaration TypeArguments TypeAssertion TypeIdentifier TypeQuery UnaryExpression Undefined
        UpdateExpression UsingDeclaration VariableDeclaration VariableDeclarator YieldExpression

        ArrayType AssignmentStatement ChannelType CompositeLiteral ConstDeclaration ConstSpec DecStatement
        DefaultCase DeferStatement ExpressionSwitchStatement FallthroughStatement FloatLiteral ForClause FuncLiteral
        FunctionType GenericType GoStatement GotoStatement ImaginaryLiteral ImplicitLengthArrayType
        ImportDeclaration ImportSpec IncStatement IndexExpression IntLiteral InterfaceType InterpretedStringLiteral
        Iota KeyedElement LiteralElement LiteralValue MapType MethodDeclaration Nil PackageIdentifier ParameterDeclaration
        ParameterList ParenthesizedType PointerType QualifiedType RangeClause RawStringLiteral ReceiveStatement
        RuneLiteral SelectStatement SelectorExpression SendStatement ShortVarDeclaration SliceExpression SliceType
        StatementList StructType TypeAlias TypeAssertionExpression TypeConversionExpression TypeDeclaration
        TypeInstantiationExpression TypeParameterDeclaration TypeSpec TypeSwitchStatement VarDeclaration VarSpec
        VariadicArgument VariadicParameterDeclaration
    }
}

names! {
    /// The role of a node in its parent.
    #[expect(clippy::enum_variant_names, reason = "Go's grammar has a field named `field`")]
    Field {
        /// None, or one that no front end asks about.
        Other;

        Alias Alternative Argument Arguments Attribute Body Communication Condition Consequence Constructor
        Declaration Definition Element Field Finalizer Function Guard Handler Increment Index Initializer Key Kind
        Label Left Name Object Operand Operator Operators Parameter Parameters Path Pattern Property Receiver Result
        ReturnType Right Subject Subscript Superclasses Type TypeParameters Update Value
    }
}

impl Kind {
    /// Whether it has parameters and a scope of its own.
    pub(crate) fn is_function(self) -> bool {
        use Kind::*;
        matches!(
            self,
            FunctionDefinition | Lambda | FuncLiteral | MethodDeclaration | MethodDefinition
        ) || matches!(self, FunctionDeclaration | FunctionExpression | ArrowFunction)
            || matches!(self, GeneratorFunction | GeneratorFunctionDeclaration)
    }

    /// Whether it may name a variable.
    pub(crate) fn is_name(self) -> bool {
        matches!(
            self,
            Kind::Identifier
                | Kind::ShorthandPropertyIdentifier
                | Kind::ShorthandPropertyIdentifierPattern
        )
    }

    pub(super) fn is_block(self) -> bool {
        matches!(self, Kind::Block | Kind::StatementBlock | Kind::StatementList)
    }

    pub(super) fn is_trivia(self) -> bool {
        matches!(self, Kind::Comment | Kind::HtmlComment | Kind::LineContinuation)
    }

    /// Whether it is kept as one token, whatever the grammar sees inside it.
    pub(super) fn is_one_token(self) -> bool {
        matches!(
            self,
            Kind::StringContent
                | Kind::InterpretedStringLiteral
                | Kind::RawStringLiteral
                | Kind::Regex
        )
    }

    /// Whether evaluating it may run code that is written elsewhere.
    pub(super) fn runs_code(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Call | CallExpression
                | NewExpression
                | Await
                | AwaitExpression
                | Yield
                | YieldExpression
        )
    }

    /// Whether it is a way for an expression, or for a closure, to assign a variable of the code around it.
    pub(super) fn assigns(self) -> bool {
        use Kind::*;
        matches!(
            self,
            NamedExpression | NonlocalStatement | AssignmentStatement | IncStatement | DecStatement
        ) || matches!(self, AssignmentExpression | AugmentedAssignmentExpression | UpdateExpression)
    }

    /// Whether it is a level of nesting as a reader counts them, and not a mere part of its parent.
    pub(super) fn is_level(self, field: Field) -> bool {
        use Kind::*;
        match self {
            Attribute | MemberExpression | SelectorExpression => field != Field::Function,
            Block | StatementBlock => !matches!(field, Field::Body | Field::Consequence),
            ElseClause | StatementList | ExpressionStatement | ExpressionList | ArgumentList
            | Arguments => false,
            _ => true,
        }
    }
}
