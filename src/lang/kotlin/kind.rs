//! The node kinds of Kotlin's grammar, by class.

crate::lang::tree::kinds! {
    Comment: LineComment BlockComment;
    Atom: CharacterLiteral StringContent;
    Function: FunctionDeclaration SecondaryConstructor AnonymousInitializer Getter Setter
        LambdaLiteral AnonymousFunction;
    Type: ClassDeclaration ObjectDeclaration CompanionObject ObjectLiteral EnumEntry;
    Name: Identifier;
    Block: Block;
    Part: ValueArguments ValueArgument NavigationExpression AnnotatedLambda;
    Assignment: Assignment UnaryExpression;
    Other: AnnotatedExpression AsExpression BinaryExpression CallExpression CallableReference
        CatchBlock ClassBody ClassParameter ClassParameters CollectionLiteral
        ConstructorDelegationCall ConstructorInvocation DelegationSpecifier DelegationSpecifiers
        DoWhileStatement EnumClassBody ExplicitDelegation FinallyBlock FloatLiteral ForStatement
        FunctionBody FunctionType FunctionValueParameters IfExpression Import InExpression
        IndexExpression InfixExpression Interpolation IsExpression Label LabeledExpression
        LambdaParameters Modifiers MultiVariableDeclaration MultilineStringLiteral NonNullableType
        NullableType NumberLiteral Parameter ParameterModifiers ParenthesizedExpression
        ParenthesizedType PrimaryConstructor PropertyDeclaration PropertyDelegate RangeExpression
        RangeTest ReturnExpression SpreadExpression StringLiteral SuperExpression ThisExpression
        ThrowExpression TryExpression Type TypeAlias TypeTest UserType VariableDeclaration WhenEntry
        WhenExpression WhenSubject WhileStatement;
}
