//! Macro calls inside a body, in the place of an expression, of statements or of a pattern.

use super::items::{Declares, macro_declares, own_declarations};
use super::pattern::Bound;
use super::scope::{FIRST_MARK, Mark};
use super::*;
use crate::base::CrateOrigin;
use crate::lang::rust::items::{configuration, item, origin};
use crate::lang::rust::macros::{ExpandError, Stamp, expand_builtin, macro_rules};
use crate::lang::rust::names::{SimplePath, resolve_macro, unknown_macro_name};
use crate::lang::rust::syntax::{Node, T, Token, spell, string_value};

struct Call<'t> {
    /// The tokens of the macro's path.
    path: &'t [Token],
    input: &'t [Token],
    pos: u32,
}

enum Expansion {
    /// With whether the macro is std's own, which discards nothing.
    Tree(Tree, bool),
    Builtin(Symbol),
    Unknown,
}

impl<'t> Call<'t> {
    fn new(node: Node<'t>) -> Call<'t> {
        let call = node.child(K::MACRO_CALL).unwrap_or(node);
        let path = call.child(K::PATH).map_or(&[][..], |path| path.tokens());
        let group = call.child(K::TOKEN_TREE).map_or(&[][..], |group| group.tokens());
        let input = group.get(1..group.len().saturating_sub(1)).unwrap_or_default();
        Call { path, input, pos: path.last().map_or(node.first().pos, |name| name.pos) }
    }
}

impl BodyBuilder<'_> {
    pub(super) fn macro_expr(&mut self, node: Node<'_>) -> ExprId {
        let mut statements = Vec::new();
        match self
            .scoped(node.last().pos, |this| this.macro_statements(node, false, &mut statements))
        {
            Some(value)
                if statements.iter().all(|statement| matches!(statement, Stmt::Begin(_))) =>
            {
                value
            }
            tail => self.add(Expr::Block(None, statements, tail), node.first().pos),
        }
    }

    /// Adds the statements that the call expands to, and gives their tail. With `is_statement`, the
    /// block around it has opened a scope for the items that it is expected to declare.
    pub(super) fn macro_statements(
        &mut self,
        node: Node<'_>,
        is_statement: bool,
        out: &mut Vec<Stmt>,
    ) -> Option<ExprId> {
        let call = Call::new(node);
        let (tree, is_std) = match self.expand(&call, Entry::MacroStmts) {
            Expansion::Tree(tree, is_std) => (tree, is_std),
            Expansion::Builtin(name) => return Some(self.builtin(name, &call)),
            Expansion::Unknown => return Some(self.unknown_macro(&call)),
        };
        let given = if is_std { Vec::new() } else { self.named_variables(call.input) };
        let uses_before: Vec<u32> =
            given.iter().map(|(binding, _)| self.uses[binding.index()]).collect();
        let first_new = out.len();
        self.expanding.push(call.pos);
        if !(is_statement && self.may_declare_items(&call)) {
            self.enter_items(tree.root(), true);
        }
        let tail = crate::base::grow_stack(|| self.statements(tree.root(), out));
        self.expanding.pop();
        for ((binding, pos), before) in given.into_iter().zip(uses_before) {
            if self.uses[binding.index()] == before {
                self.uses[binding.index()] += 1;
                out.insert(first_new, Stmt::Mention(binding, Pos(pos)));
            }
        }
        tail
    }

    /// The expansion of a call that stands as a statement, if it may hold items.
    pub(super) fn expand_for_items(&mut self, node: Node<'_>) -> Option<Tree> {
        let call = Call::new(node);
        match self.may_declare_items(&call).then(|| self.expand(&call, Entry::MacroStmts))? {
            Expansion::Tree(tree, _) => Some(tree),
            _ => None,
        }
    }

    fn may_declare_items(&self, call: &Call<'_>) -> bool {
        let path = SimplePath::parse(call.path).0;
        if self.macros.iter().any(|local| Some(local.name) == path.as_name()) {
            return true;
        }
        resolve_macro(self.db, self.owner, self.types.scope, &path).is_some_and(|def| {
            macro_declares(self.db, def).max(own_declarations(call.input)) > Declares::Nothing
        })
    }

    pub(super) fn macro_pattern(&mut self, node: Node<'_>, bound: &mut Bound) -> Option<PatId> {
        let call = Call::new(node);
        let Expansion::Tree(tree, _) = self.expand(&call, Entry::Pattern) else { return None };
        self.expanding.push(call.pos);
        let pat = crate::base::grow_stack(|| self.pattern(tree.root(), bound));
        self.expanding.pop();
        Some(pat)
    }

    fn expand(&mut self, call: &Call<'_>, entry: Entry) -> Expansion {
        let db = self.db;
        let path = SimplePath::parse(call.path).0;
        let local =
            path.as_name().and_then(|name| self.macros.iter().rfind(|local| local.name == name));
        let local = local.map(|local| (local.rules.clone(), local.visible));
        let (rules, visible, krate) = match &local {
            Some((rules, visible)) => (&**rules, *visible, self.owner.krate(db)),
            None => match resolve_macro(db, self.owner, self.types.scope, &path) {
                Some(def)
                    if item(db, def).attrs.has(sym::builtin)
                        && origin(db, def) == CrateOrigin::Model =>
                {
                    let name = def.name(db);
                    return match expand_builtin(name, call.input, configuration(db, self.owner)) {
                        Some(tokens) => self.parse_expansion(call, tokens, entry, true),
                        None => Expansion::Builtin(name),
                    };
                }
                Some(def) => {
                    self.unknown.extend(item(db, def).attrs.undecided().map(|it| (it, call.pos)));
                    (macro_rules(db, def), 0, def.krate(db))
                }
                None => return Expansion::Unknown,
            },
        };
        if self.expanding.len() >= limits::MACRO_DEPTH
            || self.expanded_tokens > limits::MACRO_TOKENS
        {
            return self.parse_expansion(call, Err(ExpandError::TooLarge), entry, false);
        }
        let first_new = self.marks.len();
        let marks = &mut self.marks;
        let hygiene = &mut |parent: Hygiene| {
            let known = marks[first_new..]
                .iter()
                .position(|mark| mark.parent == parent)
                .map(|offset| first_new + offset);
            let index = known.unwrap_or_else(|| {
                marks.push(Mark { parent, visible });
                marks.len() - 1
            });
            Hygiene(FIRST_MARK + index as u32)
        };
        let tokens = rules.expand(call.input, Stamp { pos: call.pos, krate, hygiene });
        self.parse_expansion(
            call,
            tokens,
            entry,
            krate.is_some_and(|krate| krate.name(db) == sym::std),
        )
    }

    fn parse_expansion(
        &mut self,
        call: &Call<'_>,
        tokens: Result<Vec<Token>, ExpandError>,
        entry: Entry,
        is_std: bool,
    ) -> Expansion {
        match tokens {
            Ok(tokens) => {
                // Even an empty expansion has a cost, which stops a macro that only multiplies its
                // calls.
                self.expanded_tokens += tokens.len() + 8;
                self.note_undecided(&tokens, call.pos);
                let tree = Tree::parse(tokens, entry).filter(|tree| tree.error.is_none());
                tree.map_or(Expansion::Unknown, |tree| Expansion::Tree(tree, is_std))
            }
            Err(ExpandError::NoRuleMatches) => Expansion::Unknown,
            Err(ExpandError::TooLarge) => {
                self.expanded_tokens = limits::MACRO_TOKENS + 1;
                self.gap(
                    Pos(call.pos),
                    GapKind::Limit,
                    &ExpandError::limit_message(spell(call.path)),
                );
                Expansion::Unknown
            }
        }
    }

    fn builtin(&mut self, name: Symbol, call: &Call<'_>) -> ExprId {
        let expr = match name {
            sym::format_args => self.with_arguments(call, |this, args| this.format_args(args)),
            sym::concat => self.with_arguments(call, |this, args| Some(this.concat(args))),
            sym::stringify => Some(literal::string(&spell(call.input))),
            sym::cfg => {
                // Under an undecided flag either branch may be taken.
                let holds = configuration(self.db, self.owner).decide(call.input);
                Some(Expr::Literal(
                    holds.map_or_else(Literal::Opaque, Literal::Bool),
                    Some(Ty::BOOL),
                ))
            }
            sym::unknown => {
                let name = call.input.first().and_then(|name| string_value(name.text.as_str()));
                return self.hidden_call(Symbol::new(&name.unwrap_or_default()), call.pos);
            }
            sym::env | sym::file | sym::module_path | sym::include_str => {
                Some(Expr::Literal(Literal::Opaque(name), Some(literal::str_ref())))
            }
            sym::__asm => {
                let only_computes = super::assembly::only_computes(call.input);
                let is_variable = |token| self.variable(token).is_some();
                // Only the variables in it are followed, which must then be all that it touches.
                let is_followed =
                    !only_computes || super::assembly::has_plain_operands(call.input, is_variable);
                is_followed.then(|| Expr::Asm(self.mentions(call.input), only_computes))
            }
            _ => None,
        };
        match expr {
            Some(expr) => self.add(expr, call.pos),
            None => self.unknown_macro(call),
        }
    }

    /// Parses the input as expressions between commas.
    fn with_arguments(
        &mut self,
        call: &Call<'_>,
        read: impl FnOnce(&mut Self, &[Node<'_>]) -> Option<Expr>,
    ) -> Option<Expr> {
        let bracket = |kind| [Token::new(kind, sym::empty, call.pos)];
        let tree =
            Tree::parse([&bracket(T!['[']), call.input, &bracket(T![']'])].concat(), Entry::Expr)?;
        let args: Vec<Node<'_>> = tree.root().exprs().collect();
        if tree.error.is_some() { None } else { read(self, &args) }
    }

    fn concat(&mut self, args: &[Node<'_>]) -> Expr {
        let mut text = String::new();
        for &arg in args {
            let part = self.expr(arg);
            match self.body[part].expr {
                Expr::Literal(Literal::Str(part), _) => text.push_str(part.as_str()),
                Expr::Literal(Literal::Char(part), _) => text.push(part),
                Expr::Literal(Literal::Int(part), _) => text.push_str(&part.to_string()),
                _ => return Expr::Literal(Literal::Opaque(sym::concat), Some(literal::str_ref())),
            }
        }
        literal::string(&text)
    }

    fn unknown_macro(&mut self, call: &Call<'_>) -> ExprId {
        let mentioned = self.mentions(call.input);
        let name = unknown_macro_name(self.db, self.types.scope, &SimplePath::parse(call.path).0);
        self.add(Expr::Unknown(name, mentioned), call.pos)
    }

    /// A use of each variable that is named among tokens which cannot be read as code.
    pub(super) fn mentions(&mut self, tokens: &[Token]) -> Exprs {
        self.named_variables(tokens)
            .into_iter()
            .map(|(binding, pos)| self.use_variable(binding, pos))
            .collect()
    }

    fn named_variables(&self, tokens: &[Token]) -> Vec<(BindingId, u32)> {
        let mut found: Vec<(BindingId, u32)> = Vec::new();
        for (index, &token) in tokens.iter().enumerate() {
            let kind_before =
                |distance: usize| index.checked_sub(distance).map(|before| tokens[before].kind);
            let is_member = kind_before(1) == Some(T![.]) && kind_before(2) != Some(T![.]);
            let names: smallvec::SmallVec<[Symbol; 2]> = match token.kind {
                K::IDENT | T![self] if !is_member => [token.text].into_iter().collect(),
                K::STRING => format::named_arguments(token.text.as_str()).collect(),
                _ => continue,
            };
            for binding in
                names.into_iter().filter_map(|text| self.variable(Token { text, ..token }))
            {
                if found.iter().all(|(known, _)| *known != binding) {
                    found.push((binding, token.pos));
                }
            }
        }
        found
    }
}
