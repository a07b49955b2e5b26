//! Expands the model of a derive or of an attribute macro.
//!
//! Such a model is a *template*: the right side of a macro rule, whose variables are not matched
//! but read off the item that it is applied to. On `struct Id(#[serde(skip)] u32);`, `$name` is
//! `Id`, and in the one round of the one variant, `$field` is `0`, `$binding` is `_0` and
//! `$field_options` is `[skip]`. `docs/macros.md` lists the variables.

use super::fragment::Fragment;
use super::matcher::Binding;
use super::message::format_arguments;
use super::rules::{Piece, pieces};
use super::transcribe::transcribe;
use super::{ExpandError, Stamp};
use crate::base::{Db, Def, Symbol, sym};
use crate::lang::rust::items::{cfg_flags, item};
use crate::lang::rust::syntax::{
    Attr, Attrs, Entry, ItemKind, Node, SyntaxKind as K, T, Token, Tree, Visibility, group_end,
    split_at_commas, string_value, tokens_of,
};

const VARIABLES: [&str; 22] = [
    "name",
    "vis",
    "ty",
    "generics",
    "bounds",
    "reason",
    "args",
    "attributes",
    "options",
    "result",
    "option",
    "param",
    "parameter",
    "variant",
    "variant_name",
    "variant_attributes",
    "variant_options",
    "field",
    "binding",
    "field_ty",
    "field_attributes",
    "field_options",
];
const FIRST_OF_FIELD: usize = 17;
const FIRST_REPEATED: usize = 10;

/// `None` if the model has no template, or a malformed one.
#[salsa::tracked]
fn template(db: &dyn Db, model: Def) -> Option<Vec<Piece>> {
    let tokens = item(db, model).header.unpack();
    super::vocabulary::note_words(db, model, &tokens);
    let arrow = tokens.iter().position(|token| token.kind == T![>])?;
    let inside = tokens.get(arrow + 2..group_end(&tokens, arrow + 1) - 1)?;
    let mut variables = VARIABLES.map(|name| (Symbol::new(name), Fragment::Tt)).to_vec();
    pieces(inside, &mut variables, None, 0)
}

pub(crate) fn has_template(db: &dyn Db, model: Def) -> bool {
    template(db, model).is_some()
}

/// One use of a model.
pub(crate) struct Application<'a> {
    pub(crate) model: Def,
    /// The type or the function that it is applied to.
    pub(crate) subject: Def,
    /// For an attribute macro, the attribute.
    pub(crate) attr: Option<&'a Attr>,
    pub(crate) reason: Symbol,
}

impl Application<'_> {
    pub(crate) fn expand(&self, db: &dyn Db) -> Result<Vec<Token>, ExpandError> {
        let Some(template) = template(db, self.model) else { return Ok(Vec::new()) };
        let subject = item(db, self.subject);
        let mut header = subject.header.unpack();
        if matches!(subject.kind, ItemKind::Function { .. }) {
            header.push(punctuation(T![;]));
        }
        let tree = Tree::parse(header, Entry::MacroItems).filter(|tree| tree.error.is_none());
        let node = tree.as_ref().and_then(|tree| tree.root().children().next());
        let node = node.ok_or(ExpandError::NoRuleMatches)?;
        let mut reader = Reader {
            db,
            subject: self.subject,
            model: &item(db, self.model).attrs,
            tokens: Vec::new(),
            bindings: vec![Binding::Tokens(0..0); FIRST_REPEATED],
        };
        reader.bindings.resize(VARIABLES.len(), Binding::Repeated(Vec::new()));
        let args = self.attr.map_or(&[][..], |attr| &attr.args);
        reader.bind("args", 0, args);
        reader.bind("name", 0, &[word(subject.name)]);
        reader.bind("vis", 0, &visibility_tokens(subject.visibility));
        let reason = Symbol::new(&format!("{:?}", self.reason.as_str()));
        reader.bind("reason", 0, &[Token::new(K::STRING, reason, 0)]);
        if node.kind() == K::FN {
            reader.function(node, args);
        } else {
            reader.generics(node);
            reader.variants(node, &subject.attrs);
        }
        let hygiene = &mut |own| own;
        let stamp = Stamp { pos: 0, krate: self.model.krate(db), hygiene };
        let mut tokens = transcribe(template, &reader.bindings, &reader.tokens, stamp)?;
        tokens.iter_mut().for_each(|token| token.pos = 0);
        Ok(tokens)
    }
}

/// Binds the variables to the parts of an item.
struct Reader<'a> {
    db: &'a dyn Db,
    subject: Def,
    /// The model's own attributes, which say how helper attributes are read.
    model: &'a Attrs,
    tokens: Vec<Token>,
    bindings: Vec<Binding>,
}

impl Reader<'_> {
    fn bind(&mut self, name: &str, depth: usize, tokens: &[Token]) {
        let start = self.tokens.len();
        self.tokens.extend_from_slice(tokens);
        if let Some(variable) = VARIABLES.iter().position(|known| *known == name) {
            self.bindings[variable].add(depth, Binding::Tokens(start..self.tokens.len()));
        }
    }

    fn function(&mut self, node: Node<'_>, args: &[Token]) {
        let options = split_at_commas(args);
        options.iter().for_each(|option| self.bind("option", 1, option));
        let result = node.child(K::RET_TYPE).and_then(|result| result.types().next());
        let unit = [punctuation(T!['(']), punctuation(T![')'])];
        self.bind("result", 0, result.map_or(&unit, |ty| ty.tokens()));
        let is_skipped = |name: Token| {
            let mut skips = options.iter().filter(|option| self.lists(sym::skips, option[0].text));
            skips.any(|skip| skip.len() == 1 || skip[1..].iter().any(|it| it.text == name.text))
        };
        let mut waiting: Vec<Node<'_>> = node.child(K::PARAM_LIST).into_iter().collect();
        let mut names = Vec::new();
        while let Some(part) = waiting.pop() {
            waiting.extend(part.children());
            if part.kind() == K::NAME && !is_skipped(part.first()) {
                names.push(part.first());
            }
        }
        names.into_iter().rev().for_each(|name| self.bind("parameter", 1, &[name]));
    }

    /// Whether the model's attribute `list` holds this word.
    fn lists(&self, list: Symbol, word: Symbol) -> bool {
        self.model.find(list).is_some_and(|attr| attr.words().any(|listed| listed == word))
    }

    fn generics(&mut self, node: Node<'_>) {
        let comma = punctuation(T![,]);
        let mut generics = Vec::new();
        let mut ty = vec![word(self.subject.name(self.db)), punctuation(T![<])];
        for param in node.child(K::GENERIC_PARAM_LIST).iter().flat_map(|list| list.children()) {
            let name = param.child(K::NAME).or(param.child(K::LIFETIME));
            let Some(name) = name.map(|name| name.first()) else { continue };
            // An `impl` may not repeat the default.
            let default = param.children().last().filter(|_| param.has(T![=]));
            let left_out = default.map_or(0, |default| default.tokens().len() + 1);
            generics.extend(&param.tokens()[..param.tokens().len() - left_out]);
            generics.push(comma);
            ty.extend([name, comma]);
            if param.kind() == K::TYPE_PARAM {
                self.bind("param", 1, &[name]);
            }
        }
        if generics.is_empty() {
            ty.pop();
        } else {
            ty.push(punctuation(T![>]));
        }
        let clauses = node.child(K::WHERE_CLAUSE).into_iter().flat_map(|list| list.children());
        let bounds: Vec<Token> =
            clauses.flat_map(|clause| clause.tokens().iter().copied().chain([comma])).collect();
        self.bind("ty", 0, &ty);
        self.bind("generics", 0, &generics);
        self.bind("bounds", 0, &bounds);
    }

    /// A struct is its own only variant, and has its attributes in both roles.
    fn variants(&mut self, node: Node<'_>, attrs: &Attrs) {
        let flags = cfg_flags(self.db, self.subject);
        let name = word(self.subject.name(self.db));
        let own_fields = fields(node, flags);
        self.helpers(["attributes", "options"], 0, attrs, &own_fields);
        let Some(list) = node.child(K::VARIANT_LIST) else {
            return self.variant(&[name], attrs, &own_fields);
        };
        for variant in list.children() {
            let Some(attrs) = variant.attrs().configure(flags) else { continue };
            let Some(own_name) = variant.child(K::NAME) else { continue };
            let colon = punctuation(T![:]);
            let path = [name, Token { joint: true, ..colon }, colon, own_name.first()];
            self.variant(&path, &attrs, &fields(variant, flags));
        }
    }

    fn variant(&mut self, path: &[Token], attrs: &Attrs, fields: &[Field<'_>]) {
        self.bind("variant", 1, path);
        self.bind("variant_name", 1, &path[path.len() - 1..]);
        self.helpers(["variant_attributes", "variant_options"], 1, attrs, fields);
        for binding in &mut self.bindings[FIRST_OF_FIELD..] {
            binding.add(1, Binding::Repeated(Vec::new()));
        }
        for field in fields {
            self.bind("field", 2, &[field.name]);
            self.bind("binding", 2, &[word(field.binding)]);
            self.bind("field_ty", 2, field.ty);
            self.helpers(["field_attributes", "field_options"], 2, &field.attrs, fields);
        }
    }

    /// Binds the helper attributes as `[serde(skip, default)]`, and their options as `[skip]
    /// [default]`.
    fn helpers(&mut self, names: [&str; 2], depth: usize, attrs: &Attrs, fields: &[Field<'_>]) {
        let mut whole = Vec::new();
        let mut options = Vec::new();
        for attr in attrs.0.iter().filter(|attr| self.lists(sym::on_type, attr.name)) {
            whole.extend([punctuation(T!['[']), word(attr.name), punctuation(T!['('])]);
            whole.extend(self.value(attr.name, &attr.args, fields));
            whole.extend([punctuation(T![')']), punctuation(T![']'])]);
            for option in split_at_commas(&attr.args) {
                options.push(punctuation(T!['[']));
                match option {
                    [key, equals, value @ ..] if equals.kind == T![=] => {
                        options.extend([*key, punctuation(T![=])]);
                        options.extend(self.value(key.text, value, fields));
                    }
                    _ => options.extend(option),
                }
                options.push(punctuation(T![']']));
            }
        }
        self.bind(names[0], depth, &whole);
        self.bind(names[1], depth, &options);
    }

    /// The value of an attribute or an option, as code.
    fn value(&self, key: Symbol, written: &[Token], fields: &[Field<'_>]) -> Vec<Token> {
        let text = written.first().filter(|first| first.kind == K::STRING);
        let code = text.and_then(|text| string_value(text.text.as_str())).and_then(|text| {
            if self.lists(sym::quoted, key) {
                tokens_of(&text)
            } else {
                self.lists(sym::message, key)
                    .then(|| format_arguments(&text, &written[1..], fields))?
            }
        });
        code.unwrap_or_else(|| written.to_vec())
    }
}

pub(super) struct Field<'t> {
    name: Token,
    /// The variable that a template binds it to.
    pub(super) binding: Symbol,
    pub(super) ty: &'t [Token],
    attrs: Attrs,
}

fn fields<'t>(variant: Node<'t>, flags: &[crate::base::CfgFlag]) -> Vec<Field<'t>> {
    let list = variant.child(K::RECORD_FIELD_LIST).or(variant.child(K::TUPLE_FIELD_LIST));
    let mut found = Vec::new();
    for field in list.iter().flat_map(|list| list.children()) {
        let Some(attrs) = field.attrs().configure(flags) else { continue };
        let index = found.len();
        let written = field.child(K::NAME).map(|name| name.first());
        found.push(Field {
            name: written.unwrap_or(Token::new(K::INT_NUMBER, Symbol::new(&index.to_string()), 0)),
            binding: written.map_or_else(|| Symbol::new(&format!("_{index}")), |name| name.text),
            ty: field.types().next().map_or(&[], |ty| ty.tokens()),
            attrs,
        });
    }
    found
}

fn visibility_tokens(visibility: Visibility) -> Vec<Token> {
    let text = match visibility {
        Visibility::Public => "pub",
        Visibility::Crate => "pub(crate)",
        Visibility::Super(1) => "pub(super)",
        Visibility::Super(_) | Visibility::Within(_) => "pub(crate)",
        Visibility::Private => "",
    };
    tokens_of(text).unwrap_or_default()
}

pub(super) fn word(text: Symbol) -> Token {
    Token::new(K::IDENT, text, 0)
}

fn punctuation(kind: K) -> Token {
    Token::new(kind, sym::empty, 0)
}
