//! The node kinds of Python's grammar, by class.

crate::lang::tree::kinds! {
    Comment: Comment LineContinuation;
    Atom: StringContent;
    Function: FunctionDefinition Lambda;
    Generator: GeneratorExpression;
    Name: Identifier;
    Literal: True False None Integer Float;
    Block: Block;
    Part: ElseClause ExpressionStatement ExpressionList ArgumentList;
    Member: Attribute;
    Call: Call Await Yield;
    Assignment: NamedExpression NonlocalStatement;
    Decorator: Decorator;
    Other: AsPatternTarget AsPattern AssertStatement Assignment AugmentedAssignment BinaryOperator BooleanOperator
        BreakStatement CaseClause CasePattern Chevron ClassDefinition ClassPattern
        ComparisonOperator ConcatenatedString ConditionalExpression ContinueStatement
        DecoratedDefinition DeleteStatement DictPattern Dictionary DictionaryComprehension
        DictionarySplat DictionarySplatPattern DottedName Ellipsis ExceptClause ExecStatement
        FinallyClause ForInClause ForStatement FormatExpression FormatSpecifier
        FutureImportStatement GenericType GlobalStatement IfClause IfStatement ImportFromStatement
        ImportStatement Interpolation KeywordArgument KeywordPattern List ListComprehension
        ListPattern ListSplat ListSplatPattern MatchStatement NotOperator Pair Parameter
        ParenthesizedExpression ParenthesizedListSplat PassStatement PatternList PrintStatement
        RaiseStatement ReturnStatement Set SetComprehension Slice SplatPattern String StringStart
        Subscript TryStatement Tuple TuplePattern Type TypeAliasStatement UnaryOperator UnionPattern
        WhileStatement WithClause WithStatement;
}
