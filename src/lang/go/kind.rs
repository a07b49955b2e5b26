//! The node kinds of Go's grammar, by class.

crate::lang::tree::kinds! {
    Comment: Comment;
    Atom: InterpretedStringLiteral RawStringLiteral;
    Function: FuncLiteral MethodDeclaration FunctionDeclaration;
    Name: Identifier;
    TypeName: TypeIdentifier;
    Literal: True False;
    Block: Block;
    Statements: StatementList;
    Part: ExpressionStatement ExpressionList ArgumentList;
    Member: SelectorExpression;
    Call: CallExpression;
    Assignment: AssignmentStatement IncStatement DecStatement;
    Defer: DeferStatement;
    Other: ArrayType BinaryExpression BreakStatement ChannelType CompositeLiteral ConstDeclaration
        ConstSpec ContinueStatement DefaultCase EmptyStatement ExpressionSwitchStatement
        FallthroughStatement FloatLiteral ForClause ForStatement FunctionType GenericType
        GoStatement GotoStatement IfStatement ImaginaryLiteral ImplicitLengthArrayType ImportSpec
        IndexExpression IntLiteral InterfaceType Iota KeyedElement LabeledStatement LiteralElement
        LiteralValue MapType Nil PackageIdentifier ParameterDeclaration ParameterList
        ParenthesizedExpression ParenthesizedType PointerType QualifiedType RangeClause
        ReceiveStatement ReturnStatement RuneLiteral SelectStatement SendStatement
        ShortVarDeclaration SliceExpression SliceType StructType Type TypeAlias TypeArguments
        TypeAssertionExpression TypeConversionExpression TypeDeclaration TypeInstantiationExpression
        TypeSpec TypeSwitchStatement UnaryExpression VarDeclaration VarSpec VariadicArgument
        VariadicParameterDeclaration;
}
