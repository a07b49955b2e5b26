//! The node kinds of Swift's grammar, by class.

crate::lang::tree::kinds! {
    Comment: Comment MultilineComment;
    Atom: RegexLiteral;
    Function: FunctionDeclaration InitDeclaration DeinitDeclaration LambdaLiteral ComputedProperty
        ComputedGetter ComputedSetter ComputedModify WillsetClause DidsetClause;
    Type: ClassDeclaration;
    Name: SimpleIdentifier;
    TypeName: TypeIdentifier;
    Statements: Statements;
    Part: CallSuffix ValueArguments ValueArgument NavigationExpression NavigationSuffix;
    Assignment: Assignment InfixExpression PrefixExpression;
    Other: AdditiveExpression ArrayLiteral ArrayType AsExpression AsOperator Attribute
        AvailabilityCondition AwaitExpression Bang BinLiteral BitwiseOperation BooleanLiteral
        CallExpression CaptureList CatchBlock CheckExpression ComparisonExpression
        ConjunctionExpression ConstructorExpression ConstructorSuffix ConsumeExpression
        ControlTransferStatement CustomOperator Diagnostic DictionaryLiteral DictionaryType
        Directive DirectlyAssignableExpression DiscardStatement DisjunctionExpression DoStatement
        Else EqualityExpression ExistentialType ForStatement FullyOpenRange FunctionType
        GuardStatement HexLiteral IfStatement ImportDeclaration IntegerLiteral
        InterpolatedExpression KeyPathExpression KeyPathStringExpression
        LambdaFunctionTypeParameters LambdaParameter LineStringLiteral MacroInvocation Modifiers
        MultiLineStringLiteral MultiplicativeExpression NilCoalescingExpression NilLiteral
        OctLiteral OpaqueType OpenEndRangeExpression OpenStartRangeExpression OptionalType Parameter
        ParameterModifiers Pattern PlaygroundLiteral PostfixExpression PropertyDeclaration
        ProtocolDeclaration RangeExpression RawStrInterpolation RawStringLiteral RealLiteral
        RepeatWhileStatement SelectorExpression SelfExpression SpecialLiteral StatementLabel
        SubscriptDeclaration SuperExpression SwitchEntry SwitchPattern SwitchStatement
        TernaryExpression ThrowKeyword TryExpression TupleExpression TypeAnnotation
        TypealiasDeclaration UnsafeExpression UserType ValueBindingPattern ValuePackExpansion
        ValueParameterPack WhereClause WhereKeyword WhileStatement WildcardPattern
        WillsetDidsetBlock;
}
