//! The kinds of node that `parser/` makes, by class.

crate::lang::tree::kinds! {
    Function: FunctionDefinition Lambda;
    Generator: GeneratorExpression;
    Name: Identifier;
    Literal: True False None Integer Float;
    Block: Block;
    Part: ElseClause ExpressionStatement ArgumentList PlainPiece FormattedPiece StringContent;
    Member: Attribute;
    Call: Call Await Yield;
    Assignment: NamedExpression NonlocalStatement;
    Decorator: Decorator;
    Other: AssertStatement Assignment AugmentedAssignment BinaryOperator BooleanOperator
        BreakStatement Bytes CapturePattern CaseClause ClassDefinition ClassPattern
        CollectionPattern ComparisonOperator ConditionalExpression ContinueStatement
        DecoratedDefinition DeleteStatement Dictionary DictionaryComprehension Ellipsis
        ExceptClause FinallyClause ForInClause ForStatement GlobalStatement IfStatement
        ImportedName ImportFromStatement ImportStatement Interpolation KeywordArgument List
        ListComprehension MatchStatement NotOperator PassStatement RaiseStatement ReturnStatement
        Set SetComprehension Slice Starred String Subscript Template TryStatement Tuple
        TypeAliasStatement UnaryOperator UnionPattern WhileStatement WithItem WithStatement;
}
