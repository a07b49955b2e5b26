//! The node kinds of the grammar of C#, by class.

crate::lang::tree::kinds! {
    Comment: Comment DocumentationComment;
    Atom: StringLiteral VerbatimStringLiteral RawStringLiteral CharacterLiteral;
    Directive: PreprocDefine PreprocElse PreprocEndif PreprocEndregion PreprocError PreprocIf
        PreprocLine PreprocNullable PreprocPragma PreprocRegion PreprocUndef PreprocWarning;
    Function: MethodDeclaration ConstructorDeclaration DestructorDeclaration OperatorDeclaration
        ConversionOperatorDeclaration PropertyDeclaration IndexerDeclaration AccessorDeclaration
        LocalFunctionStatement LambdaExpression AnonymousMethodExpression;
    Generator: QueryExpression;
    Type: ClassDeclaration StructDeclaration InterfaceDeclaration RecordDeclaration;
    Name: Identifier;
    Block: Block;
    Part: ExpressionStatement ArgumentList;
    Member: MemberAccessExpression;
    Assignment: AssignmentExpression PrefixUnaryExpression PostfixUnaryExpression Argument;
    Other: AliasQualifiedName AndPattern AnonymousObjectCreationExpression ArrayCreationExpression
        ArrayRankSpecifier ArrowExpressionClause AsExpression AttributeList AwaitExpression
        BinaryExpression BooleanLiteral BreakStatement CastExpression CatchClause CatchDeclaration
        CatchFilterClause CheckedExpression CheckedStatement CollectionElement CollectionExpression
        ConditionalAccessExpression ConditionalExpression ConstantPattern ConstructorInitializer
        ContinueStatement DeclarationExpression DeclarationList DeclarationPattern DefaultExpression
        Discard DoStatement ElementAccessExpression ElementBindingExpression EmptyStatement
        EventFieldDeclaration ExpressionElement FieldDeclaration FinallyClause FixedStatement
        ForStatement ForeachStatement GenericName GotoStatement IfStatement
        ImplicitArrayCreationExpression ImplicitObjectCreationExpression ImplicitParameter
        ImplicitStackallocExpression ImplicitType InitializerExpression IntegerLiteral
        InterpolatedStringExpression Interpolation InterpolationAlignmentClause InterpolationBrace
        InterpolationFormatClause InvocationExpression IsExpression IsPatternExpression
        JoinIntoClause LabeledStatement ListPattern LocalDeclarationStatement LockStatement
        MakerefExpression MemberBindingExpression Modifier NamespaceDeclaration NegatedPattern
        NullLiteral NullableType ObjectCreationExpression OrPattern Parameter ParameterList
        ParenthesizedExpression ParenthesizedPattern ParenthesizedVariableDesignation
        PositionalPatternClause PredefinedType PropertyPatternClause QualifiedName RangeExpression
        RealLiteral RecursivePattern RefExpression RefType ReftypeExpression RefvalueExpression
        RelationalPattern ReturnStatement ScopedType SizeofExpression SlicePattern SpreadElement
        StackallocExpression Subpattern SwitchExpression SwitchExpressionArm SwitchStatement
        ThrowExpression ThrowStatement TryStatement TupleExpression TypePattern TypeofExpression
        UnaryExpression UnsafeExpression UnsafeStatement UsingDirective UsingStatement VarPattern
        VariableDeclaration VariableDeclarator WhenClause WhileStatement WithElement WithExpression
        WithInitializer YieldStatement;
}
