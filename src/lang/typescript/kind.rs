//! The node kinds of the grammars of TypeScript and JavaScript, by class.

crate::lang::tree::kinds! {
    Comment: Comment HtmlComment;
    Atom: Regex;
    Function: MethodDefinition FunctionDeclaration FunctionExpression ArrowFunction
        GeneratorFunction GeneratorFunctionDeclaration;
    Name: Identifier ShorthandPropertyIdentifier ShorthandPropertyIdentifierPattern;
    TypeName: TypeIdentifier;
    Literal: True False Null Undefined Number;
    Block: StatementBlock;
    Part: ElseClause ExpressionStatement Arguments;
    Member: MemberExpression;
    Call: CallExpression NewExpression AwaitExpression YieldExpression;
    Assignment: AssignmentExpression AugmentedAssignmentExpression UpdateExpression;
    This: This Super;
    Decorator: Decorator;
    Other: AbstractClassDeclaration AmbientDeclaration Array ArrayPattern AsExpression
        AssignmentPattern BinaryExpression BreakStatement CatchClause Class ClassBody
        ClassDeclaration ClassHeritage ClassStaticBlock ComputedPropertyName ContinueStatement
        DebuggerStatement DoStatement EmptyStatement EnumAssignment EnumDeclaration ExportStatement
        ExtendsClause FieldDefinition ForInStatement ForStatement FunctionSignature IfStatement
        ImplementsClause Import ImportAlias ImportSpecifier ImportStatement InstantiationExpression
        InterfaceDeclaration InternalModule JsxAttribute JsxElement JsxExpression JsxOpeningElement
        JsxSelfClosingElement LabeledStatement LexicalDeclaration MetaProperty Module
        NonNullExpression Object ObjectAssignmentPattern ObjectPattern OptionalChain
        OptionalParameter Pair PairPattern ParenthesizedExpression PrivatePropertyIdentifier
        PropertyIdentifier PublicFieldDefinition RequiredParameter RestPattern ReturnStatement
        SatisfiesExpression SequenceExpression SpreadElement String SubscriptExpression
        SwitchDefault SwitchStatement TemplateString TemplateSubstitution TernaryExpression
        ThrowStatement TryStatement TypeAliasDeclaration TypeArguments TypeAssertion TypeQuery
        UnaryExpression UsingDeclaration VariableDeclaration VariableDeclarator WhileStatement;
}
