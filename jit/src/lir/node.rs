use std::hash::{Hash, Hasher};

use stackc_lang::entity;
use stackc_lang::scalar::ScalarSchema;

use super::{CallId, Symbol, Trap};

/// An operation and its operands. Equal nodes without effects compute equal values.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Node {
    pub op: Op,
    /// The type of the result.
    pub ty: Ty,
    /// Filled up with [`Value::NONE`].
    pub args: [Value; 3],
}

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.packed() == other.packed() && self.op == other.op
    }
}

impl Hash for Node {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.packed());
        self.op.hash(state);
    }
}

impl Node {
    /// Value numbering compares and hashes every node, which this makes a few instructions.
    #[inline]
    fn packed(&self) -> u128 {
        self.args.iter().fold(self.ty as u128, |packed, operand| packed << 32 | u128::from(operand.0))
    }

    #[inline]
    pub fn new<const N: usize>(op: Op, ty: Ty, operands: [Value; N]) -> Self {
        let mut args = [Value::NONE; 3];
        args[..N].copy_from_slice(&operands);
        Self { op, ty, args }
    }
}

entity! {
    /// A node, and its result.
    pub struct Value = "v"
}

impl Value {
    /// An absent operand. It indexes a placeholder, so tables need no special case for it.
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn is_some(self) -> bool {
        self != Self::NONE
    }

    /// The [`Op::Second`] of a node with two results.
    #[inline]
    pub fn second(self) -> Self {
        Self(self.0 + 1)
    }
}

/// An `I32` operation reads the low halves of its operands, and clears the high half of its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    I32,
    I64,
    F32,
    F64,
}

impl Ty {
    /// What holds a scalar, or each half of one.
    #[inline]
    pub fn of(schema: ScalarSchema) -> Self {
        match schema {
            ScalarSchema::Real32 => Self::F32,
            ScalarSchema::Real64 => Self::F64,
            _ if schema.width() <= 32 => Self::I32,
            _ => Self::I64,
        }
    }

    #[inline]
    pub fn width(self) -> u32 {
        if matches!(self, Self::I32 | Self::F32) { 32 } else { 64 }
    }

    #[inline]
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width())
    }

    #[inline]
    pub fn is_real(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// The integer type of the same width.
    pub fn integer(self) -> Self {
        if self.width() == 32 { Self::I32 } else { Self::I64 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Belongs to no block: the back end makes it wherever it is needed.
    Constant(u64),
    /// The same for an address that the loader fills in.
    Address(Symbol),
    Parameter,
    /// The other result of the node just before it.
    Second,
    /// A copy about which nothing is known.
    Opaque,

    Int(IntOp),
    Neg,
    Not,
    SignExtend(Size),
    PopCount,
    LeadingZeros,
    TrailingZeros,
    ByteSwap,
    /// The low and high words of a 64-bit product.
    MulWide(Sign),
    /// Quotient and remainder. The divisor is not zero; the least Int by -1 wraps.
    Divide(Sign),
    /// `low high divisor`: the low word of the unsigned quotient, and the remainder. The divisor is not zero.
    DivideWide,
    /// Gives 0 or 1. Unordered Reals count as below, and are not compared for equality here.
    Compare(Condition, Ty),
    /// `condition then otherwise`, on integers.
    Select,

    Real(RealOp),
    RealEqual(Ty),
    Sqrt,
    Floor,
    Ceil,
    /// From an Int64.
    IntToReal,
    /// To an Int64, toward zero. A Real that does not fit gives the least one.
    RealToInt(Ty),
    /// From the other Real type.
    Resize,
    /// The same bits in the other kind of register.
    Bitcast,

    /// A word at this offset that never changes: an array's size or elements, or a global.
    Field(i32),
    /// `base index`
    Load(Access),
    /// `base index value`
    Store(Access),
    /// `condition detail detail`: faults unless the condition holds. The details go into the message.
    Check(Trap),
    Call(CallId),
}

impl Op {
    /// Whether the node must run even if nothing uses its result.
    #[inline]
    pub fn has_effect(self) -> bool {
        matches!(self, Self::Store(_) | Self::Check(_) | Self::Call(_))
    }

    /// Whether the node may also run where the program would not have reached it.
    #[inline]
    pub fn may_speculate(self) -> bool {
        !self.has_effect() && !matches!(self, Self::Load(_) | Self::Divide(_) | Self::DivideWide | Self::Parameter)
    }

    #[inline]
    pub fn has_second(self) -> bool {
        matches!(self, Self::MulWide(_) | Self::Divide(_) | Self::DivideWide | Self::Call(_))
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Address(_))
    }
}

/// Shifts and rotations take their count modulo the width, as the CPU does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Sar,
    Rotl,
    Rotr,
    Deposit,
    Extract,
    /// Clears the bits from the one that the second operand, which is below 256, names.
    KeepLow,
}

impl IntOp {
    #[inline]
    pub fn commutes(self) -> bool {
        matches!(self, Self::Add | Self::Mul | Self::And | Self::Or | Self::Xor)
    }

    #[inline]
    pub fn takes_count(self) -> bool {
        matches!(self, Self::Shl | Self::Shr | Self::Sar | Self::Rotl | Self::Rotr)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RealOp {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    And,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Unsigned,
    Signed,
}

impl Sign {
    #[inline]
    pub fn of(schema: ScalarSchema) -> Self {
        if schema.is_signed() { Self::Signed } else { Self::Unsigned }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Equal,
    NotEqual,
    Less(Sign),
    LessOrEqual(Sign),
    Greater(Sign),
    GreaterOrEqual(Sign),
}

impl Condition {
    pub const BELOW: Self = Self::Less(Sign::Unsigned);
    pub const AT_MOST: Self = Self::LessOrEqual(Sign::Unsigned);

    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less(sign) => Self::GreaterOrEqual(sign),
            Self::LessOrEqual(sign) => Self::Greater(sign),
            Self::Greater(sign) => Self::LessOrEqual(sign),
            Self::GreaterOrEqual(sign) => Self::Less(sign),
        }
    }

    /// The same test with its operands exchanged.
    pub fn swapped(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less(sign) => Self::Greater(sign),
            Self::LessOrEqual(sign) => Self::GreaterOrEqual(sign),
            Self::Greater(sign) => Self::Less(sign),
            Self::GreaterOrEqual(sign) => Self::LessOrEqual(sign),
        }
    }
}

/// A power of two of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Size {
    One,
    Two,
    Four,
    Eight,
}

impl Size {
    pub const ALL: [Self; 4] = [Self::One, Self::Two, Self::Four, Self::Eight];

    /// The size of a scalar, or of each half of one.
    pub fn of(schema: ScalarSchema) -> Self {
        Self::ALL[schema.size().min(8).ilog2() as usize]
    }

    pub fn bytes(self) -> i32 {
        1 << self as u32
    }

    pub fn width(self) -> u32 {
        8 << self as u32
    }

    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width())
    }
}

/// `size` bytes at `base + index * scale + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub region: Region,
    pub size: Size,
    pub scale: Size,
    pub offset: i32,
}

impl Access {
    /// A word of the machine's own state.
    pub fn machine_word(offset: usize) -> Self {
        Self { region: Region::Machine, size: Size::Eight, scale: Size::One, offset: offset as i32 }
    }
}

/// Accesses to different regions never overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    Elements(ScalarSchema),
    /// Transfer areas, reference counts and flags, which are always accessed as written.
    Machine,
}
