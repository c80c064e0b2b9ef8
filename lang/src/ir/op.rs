use std::fmt;

use super::{ConstantId, FunctionId, GlobalId, Value};
use crate::entity::{Entity, Run};
use crate::scalar::{BinaryOp, CompareOp, ScalarSchema, UnaryOp};

/// What an instruction does. The types of its results say what a conversion or `Parse` leads to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    /// A copy of any type that no pass looks through: the word `dynamic`.
    Opaque(Operand),
    Unary(UnaryOp, Operand),
    /// Faults on a zero Whole divisor.
    Binary(BinaryOp, Operand, Operand),
    /// Of two scalars, or of two Texts for equality.
    Compare(CompareOp, Operand, Operand),
    Cast(Operand),
    Reinterpret(Operand),
    /// Faults on `FALSE`.
    Assert(Operand),

    /// A zero-filled buffer of any Whole count. Faults on a count outside 0 to 2^31-1, and if memory runs out.
    NewBuffer(Operand),
    /// The Int32 size of a buffer or Text.
    Size(Operand),
    /// Reads a buffer, table or Text at any Whole index, and faults if that is out of range.
    Load {
        array: Operand,
        index: Operand,
    },
    /// Writes a buffer, with the same check.
    Store {
        buffer: Operand,
        index: Operand,
        value: Operand,
    },

    LoadGlobal(GlobalId),
    /// Only in the top level, outside its loops.
    StoreGlobal(GlobalId, Operand),
    /// Of a function or an import.
    Call(FunctionId, Run<Operand>),

    /// Writes a scalar or a Text.
    Print(Style, Operand),
    /// Fills a Nat8 buffer from the input, and gives the Int32 count.
    Read(Operand),
    /// Faults if the count, of any Whole schema, is negative or beyond the size of the Nat8 buffer.
    Write {
        buffer: Operand,
        count: Operand,
    },
    ArgumentCount,
    /// The Text at any Whole index; faults if that is out of range.
    Argument(Operand),
    /// From a Text to a Whole or Real, and a Cond.
    Parse(Operand),
}

/// Which of the printing words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Style {
    Plain,
    Line,
    Hex,
    Bits,
}

/// The schema of a value that exists at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Scalar(ScalarSchema),
    Text,
    Buffer(ScalarSchema),
}

impl Type {
    pub const COND: Self = Self::Scalar(ScalarSchema::Cond);
    pub const INT32: Self = Self::Scalar(ScalarSchema::Int32);
    /// What `read` and `write` take.
    pub const BYTES: Self = Self::Buffer(ScalarSchema::Nat8);

    /// The schema of the elements, or of the scalar itself.
    #[inline]
    pub fn element(self) -> ScalarSchema {
        match self {
            Self::Scalar(schema) | Self::Buffer(schema) => schema,
            Self::Text => ScalarSchema::Nat8,
        }
    }

    #[inline]
    pub fn scalar(self) -> Option<ScalarSchema> {
        match self {
            Self::Scalar(schema) => Some(schema),
            Self::Text | Self::Buffer(_) => None,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar(schema) => schema.fmt(f),
            Self::Text => f.write_str("Text"),
            Self::Buffer(element) => write!(f, "{element} Buffer"),
        }
    }
}

/// An [`OperandKind`] in four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    Value(Value),
    Constant(ConstantId),
}

impl Operand {
    #[inline]
    pub fn kind(self) -> OperandKind {
        let index = (self.0 >> 1) as usize;
        if self.0 & 1 == 0 {
            OperandKind::Value(Value::new(index))
        } else {
            OperandKind::Constant(ConstantId::new(index))
        }
    }
}

impl From<Value> for Operand {
    #[inline]
    fn from(value: Value) -> Self {
        Self((value.index() as u32) << 1)
    }
}

impl From<ConstantId> for Operand {
    #[inline]
    fn from(constant: ConstantId) -> Self {
        Self((constant.index() as u32) << 1 | 1)
    }
}
