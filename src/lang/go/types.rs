//! Go's types, as far as one file shows them.

use std::sync::Arc;

use super::kind::{HasKind, Kind};
use super::package::{Entity, Scope};
use crate::base::{Pos, Symbol};
use crate::ir::{FloatTy, IntTy, Literal, Mutability, Ty, TyKind};
use crate::lang::tree::{Field, Node, Value, literals};

/// What lies deeper in a type than this is unknown, so that no walk over a type goes deep.
const TYPE_DEPTH: usize = 16;

/// Interfaces of the standard library that are often parameters.
const STD_INTERFACES: [&str; 16] = [
    "context.Context",
    "fmt.Stringer",
    "hash.Hash",
    "http.Handler",
    "http.ResponseWriter",
    "io.Closer",
    "io.ReadCloser",
    "io.ReadWriter",
    "io.Reader",
    "io.WriteCloser",
    "io.Writer",
    "net.Conn",
    "net.Listener",
    "reflect.Type",
    "sort.Interface",
    "testing.TB",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Unknown,
    /// A number, a boolean or a string.
    Scalar(Ty),
    /// A constant that has yet to meet a type, with the one that it takes by default.
    Untyped(Ty),
    /// Declared at the top level of this file, or somewhere unseen.
    Named(Symbol),
    Pointer(Arc<Type>),
    Slice(Arc<Type>),
    Array(Arc<Type>),
    Map(Arc<Type>, Arc<Type>),
    Channel(Arc<Type>),
    /// With its results.
    Function(Arc<[Type]>),
    /// The results of a call, if there is not exactly one.
    Tuple(Arc<[Type]>),
    Struct(Arc<[(Symbol, Type)]>),
    Interface,
}

pub(super) fn int(ty: IntTy) -> Ty {
    Ty::new(TyKind::Int(ty))
}

pub(super) fn float64() -> Ty {
    Ty::new(TyKind::Float(FloatTy::F64))
}

pub(super) fn builtin(name: &str) -> Option<Type> {
    Some(Type::Scalar(match name {
        "bool" => Ty::BOOL,
        "string" => Ty::STR,
        "int" => int(IntTy::Isize),
        "int8" => int(IntTy::I8),
        "int16" => int(IntTy::I16),
        "int32" | "rune" => int(IntTy::I32),
        "int64" | "time.Duration" => int(IntTy::I64),
        "uint" | "uintptr" => int(IntTy::Usize),
        "uint8" | "byte" => int(IntTy::U8),
        "uint16" => int(IntTy::U16),
        "uint32" => int(IntTy::U32),
        "uint64" => int(IntTy::U64),
        "float32" => Ty::new(TyKind::Float(FloatTy::F32)),
        "float64" => float64(),
        "any" | "error" => return Some(Type::Interface),
        _ => return STD_INTERFACES.contains(&name).then_some(Type::Interface),
    }))
}

impl Type {
    pub(super) fn int() -> Type {
        Type::Scalar(int(IntTy::Isize))
    }

    pub(super) fn pointer(self) -> Type {
        // `p2 := &p1` can be repeated without end.
        let is_deep = matches!(&self, Type::Pointer(inner) if matches!(**inner, Type::Pointer(_)));
        Type::Pointer(Arc::new(if is_deep { Type::Unknown } else { self }))
    }

    /// The type that `node` spells. For a function's declaration or literal, that is its signature.
    pub(super) fn of(node: Node<'_>, scope: &dyn Scope) -> Type {
        Type::spelled(node, scope, TYPE_DEPTH)
    }

    fn spelled(node: Node<'_>, scope: &dyn Scope, depth: usize) -> Type {
        let Some(depth) = depth.checked_sub(1) else { return Type::Unknown };
        let part = |node| Type::spelled(node, scope, depth);
        let shared = |field| Arc::new(part(node.field(field)));
        match node.kind() {
            Kind::TypeIdentifier | Kind::Identifier => scope
                .type_named(node.text())
                .or_else(|| builtin(node.text()))
                .unwrap_or(Type::Named(node.symbol())),
            Kind::QualifiedType => builtin(node.text()).unwrap_or(Type::Named(node.symbol())),
            Kind::GenericType => part(node.field(Field::Type)),
            Kind::ParenthesizedType => part(node.first()),
            Kind::PointerType => Type::Pointer(Arc::new(part(node.first()))),
            Kind::SliceType => Type::Slice(shared(Field::Element)),
            Kind::ArrayType | Kind::ImplicitLengthArrayType => Type::Array(shared(Field::Element)),
            Kind::MapType => Type::Map(shared(Field::Key), shared(Field::Value)),
            Kind::ChannelType => Type::Channel(shared(Field::Value)),
            Kind::InterfaceType => Type::Interface,
            Kind::StructType => {
                let mut fields = Vec::new();
                for field in node.first().children() {
                    let (written, names) = (field.field(Field::Type), field.fields(Field::Name));
                    let ty =
                        if field.has_token("*") { part(written).pointer() } else { part(written) };
                    let embedded = written
                        .descendants()
                        .find(|name| name.is(Kind::TypeIdentifier))
                        .filter(|_| names.clone().count() == 0);
                    fields.extend(names.chain(embedded).map(|name| (name.symbol(), ty.clone())));
                }
                Type::Struct(fields.into())
            }
            _ if node.is_function() || node.is(Kind::FunctionType) => {
                let result = node.field(Field::Result);
                if !result.is(Kind::ParameterList) {
                    return Type::Function(result.present().map(part).into_iter().collect());
                }
                let group = |group: Node<'_>| {
                    let ty = Type::spelled(group.field(Field::Type), scope, depth);
                    std::iter::repeat_n(ty, group.fields(Field::Name).count().max(1))
                };
                Type::Function(result.children().flat_map(group).collect())
            }
            _ => Type::Unknown,
        }
    }

    /// What is behind its names. It stays [`Type::Named`] if the declaration is not in this file.
    pub(super) fn underlying(&self, scope: &dyn Scope) -> Type {
        let mut ty = self.clone();
        for _ in 0..TYPE_DEPTH {
            let Type::Named(name) = ty else { break };
            let Some(Entity::Type(declared)) = scope.package_entity(name) else { break };
            ty = declared;
        }
        ty
    }

    /// The type of a variable that `:=` declares with a value of this type.
    pub(super) fn by_default(self) -> Type {
        if let Type::Untyped(ty) = self { Type::Scalar(ty) } else { self }
    }

    pub(super) fn scalar(&self, scope: &dyn Scope) -> Option<Ty> {
        if let Type::Scalar(ty) = self.underlying(scope) { Some(ty) } else { None }
    }

    /// For an underlying type other than an interface, whether `nil` is among its values.
    pub(super) fn has_nil(&self) -> bool {
        matches!(
            self,
            Type::Pointer(_)
                | Type::Slice(_)
                | Type::Map(..)
                | Type::Channel(_)
                | Type::Function(_)
        )
    }

    /// The graph's type for a local of this type.
    pub(super) fn lowered(&self, scope: &dyn Scope) -> Ty {
        match self.underlying(scope) {
            Type::Scalar(ty) => ty,
            Type::Unknown | Type::Untyped(_) | Type::Tuple(_) => Ty::UNKNOWN,
            Type::Pointer(target) => {
                let target =
                    target.scalar(scope).unwrap_or_else(|| Ty::new(TyKind::Named(target.name())));
                Ty::new(TyKind::Ptr(Mutability::Mutable, target))
            }
            _ => Ty::new(TyKind::Named(self.name())),
        }
    }

    /// Its own name, or that of its kind.
    pub(super) fn name(&self) -> Symbol {
        Symbol::new(match self {
            Type::Named(name) => return *name,
            Type::Pointer(_) => "pointer",
            Type::Slice(_) => "slice",
            Type::Array(_) => "array",
            Type::Map(..) => "map",
            Type::Channel(_) => "chan",
            Type::Function(_) => "func",
            Type::Struct(_) => "struct",
            Type::Interface => "interface",
            Type::Unknown | Type::Scalar(_) | Type::Untyped(_) | Type::Tuple(_) => "object",
        })
    }

    pub(super) fn zero(&self, scope: &dyn Scope, pos: Pos) -> Value {
        let literal = match self.underlying(scope) {
            Type::Scalar(Ty::BOOL) => Literal::Bool(false),
            Type::Scalar(Ty::STR) => Literal::Str(Symbol::new("")),
            Type::Scalar(ty) if matches!(ty.kind(), TyKind::Float(_)) => Literal::Float(0),
            Type::Scalar(_) => Literal::Int(0),
            Type::Struct(_) | Type::Array(_) => {
                return Value::aggregate(self.name().as_str(), [], pos);
            }
            ty if ty.has_nil() || ty == Type::Interface => literals::null("nil"),
            _ => return Value::unknown([], pos),
        };
        Value::literal(literal, pos)
    }
}
