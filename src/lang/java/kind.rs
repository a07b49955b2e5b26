//! The node kinds of Java's grammar, by class.

crate::lang::tree::kinds! {
    Comment: LineComment BlockComment;
    Atom: StringLiteral CharacterLiteral;
    Function: MethodDeclaration ConstructorDeclaration CompactConstructorDeclaration
        StaticInitializer LambdaExpression;
    Type: ClassBody InterfaceBody EnumBody AnnotationTypeBody;
    Name: Identifier;
    TypeName: TypeIdentifier;
    Block: Block ConstructorBody;
    Part: ExpressionStatement ArgumentList;
    Assignment: AssignmentExpression UpdateExpression;
    Other: ArrayAccess ArrayCreationExpression ArrayInitializer AssertStatement Asterisk
        BinaryExpression BinaryIntegerLiteral BreakStatement CastExpression CatchClause CatchType
        ClassLiteral ConstantDeclaration ContinueStatement DecimalFloatingPointLiteral
        DecimalIntegerLiteral DimensionsExpr DoStatement EnhancedForStatement EnumBodyDeclarations
        ExplicitConstructorInvocation False FieldAccess FieldDeclaration FinallyClause ForStatement
        Guard HexFloatingPointLiteral HexIntegerLiteral IfStatement ImportDeclaration
        InferredParameters InstanceofExpression LabeledStatement LocalVariableDeclaration
        MethodInvocation MethodReference Modifiers NullLiteral ObjectCreationExpression
        OctalIntegerLiteral ParenthesizedExpression Pattern ReceiverParameter RecordPattern
        RecordPatternBody RecordPatternComponent ReturnStatement SpreadParameter Super
        SwitchExpression SwitchLabel SwitchRule SynchronizedStatement TernaryExpression This
        ThrowStatement True TryStatement TryWithResourcesStatement TypeArguments TypePattern
        UnaryExpression VariableDeclarator WhileStatement YieldStatement;
}
