//! Code in any of the languages, with its names resolved.

use std::ops::Range;

use nestfloor::reference::Relation;

/// Bytes of the user's text.
pub(super) type Span = Range<usize>;

/// A place in [`Function::locals`].
pub(super) type LocalId = usize;

pub(super) struct Function {
    pub locals: Vec<Local>,
    pub body: Vec<Statement>,
    /// The declared type of its result.
    pub result: Option<TypeName>,
    /// Whether it is statements or an expression alone, with no signature.
    pub is_bare: bool,
    pub span: Span,
}

/// A parameter or a local variable.
pub(super) struct Local {
    pub name: String,
    pub ty: Option<TypeName>,
    /// For a parameter, the input of its name; or else this default, if it has one.
    pub parameter: Option<Option<Expression>>,
}

#[derive(Clone)]
pub(super) struct TypeName {
    pub name: String,
    pub span: Span,
}

pub(super) enum Statement {
    Assign(LocalId, Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    Return(Expression),
    /// `raise`, `throw` or `panic!`.
    Fail,
}

pub(super) struct Expression {
    pub span: Span,
    pub kind: Kind,
}

pub(super) enum Kind {
    /// As it was written.
    Number(String),
    Truth(bool),
    Local(LocalId),
    /// A constant or an input, such as `math.pi` or `self.rate`.
    Name(String),
    Prefix(Prefix, Box<Expression>),
    Infix(Infix, Box<[Expression; 2]>),
    /// `and` if it goes on where the first is true, and otherwise `or`.
    Logic {
        goes_on_if: bool,
        operands: Box<[Expression; 2]>,
    },
    Conditional(Box<[Expression; 3]>),
    /// A method's name starts with a dot, and its receiver is the first argument.
    Call(String, Vec<Expression>),
    Cast(TypeName, Box<Expression>),
    /// Statements without a `return`, and then its value.
    Block(Vec<Statement>, Box<Expression>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prefix {
    Plus,
    Minus,
    /// `not` or `!`.
    Not,
    /// `~`.
    Invert,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Infix {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    /// `>>>`.
    ShiftRightUnsigned,
    And,
    Or,
    Xor,
    Compare(Relation),
    /// `===` or `!==`.
    CompareStrictly(Relation),
}

impl Infix {
    pub(super) fn new(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "//" => Self::FloorDivide,
            "%" => Self::Remainder,
            "**" => Self::Power,
            "<<" => Self::ShiftLeft,
            ">>" => Self::ShiftRight,
            ">>>" => Self::ShiftRightUnsigned,
            "&" => Self::And,
            "|" => Self::Or,
            "^" => Self::Xor,
            "===" => Self::CompareStrictly(Relation::Equal),
            "!==" => Self::CompareStrictly(Relation::Unequal),
            _ => Self::Compare(*Relation::ALL.iter().find(|relation| relation.symbol() == symbol)?),
        })
    }
}

impl Statement {
    /// Whether some path through it leaves the function.
    pub(super) fn may_leave(&self) -> bool {
        match self {
            Self::Assign(..) => false,
            Self::If(_, then, otherwise) => then.iter().chain(otherwise).any(Self::may_leave),
            Self::Return(_) | Self::Fail => true,
        }
    }
}
