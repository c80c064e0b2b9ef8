use super::{CompareOp, Scalar, ScalarSchema};

/// An operation on two scalars whose result has the schema of the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Min,
    Max,
    And,
    Or,
    Xor,
    Lshift,
    Rshift,
    Rotl,
    Rotr,
    DepositBits,
    ExtractBits,
}

/// A Whole was divided by zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ZeroDivisor;

impl BinaryOp {
    pub const ALL: [Self; 16] = {
        use BinaryOp::*;
        [Add, Sub, Mul, Div, Mod, Min, Max, And, Or, Xor, Lshift, Rshift, Rotl, Rotr, DepositBits, ExtractBits]
    };

    /// The stk word.
    pub fn word(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Mod => "mod",
            Self::Min => "min",
            Self::Max => "max",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Lshift => "lshift",
            Self::Rshift => "rshift",
            Self::Rotl => "rotl",
            Self::Rotr => "rotr",
            Self::DepositBits => "depositBits",
            Self::ExtractBits => "extractBits",
        }
    }

    /// Whether the second operand is a count, which may have any Whole schema.
    #[inline]
    pub fn takes_count(self) -> bool {
        matches!(self, Self::Lshift | Self::Rshift | Self::Rotl | Self::Rotr)
    }

    /// Whether the operation takes operands of these schemas.
    #[inline]
    pub fn accepts(self, left: ScalarSchema, right: ScalarSchema) -> bool {
        match self {
            Self::Lshift | Self::Rshift | Self::Rotl | Self::Rotr => left.is_whole() && right.is_whole(),
            _ if left != right => false,
            Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Min | Self::Max => left != ScalarSchema::Cond,
            Self::And | Self::Or | Self::Xor => !left.is_real(),
            Self::Mod | Self::DepositBits | Self::ExtractBits => left.is_whole(),
        }
    }

    /// Computes the operation on operands that [`accepts`](Self::accepts) allows.
    pub fn apply(self, left: Scalar, right: Scalar) -> Result<Scalar, ZeroDivisor> {
        let schema = left.schema();
        let (a, b) = (left.bits(), right.bits());
        let width = u128::from(schema.width());
        let real = |value| Scalar::from_real(schema, value).bits();
        let left_if = |test: CompareOp| if test.apply(left, right) { a } else { b };
        let bits = match self {
            Self::Add if schema.is_real() => real(left.real() + right.real()),
            Self::Sub if schema.is_real() => real(left.real() - right.real()),
            Self::Mul if schema.is_real() => real(left.real() * right.real()),
            Self::Div if schema.is_real() => real(left.real() / right.real()),
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Div | Self::Mod if b == 0 => return Err(ZeroDivisor),
            Self::Div if schema.is_signed() => left.signed_bits().wrapping_div(right.signed_bits()) as u128,
            Self::Mod if schema.is_signed() => left.signed_bits().wrapping_rem(right.signed_bits()) as u128,
            Self::Div => a / b,
            Self::Mod => a % b,
            Self::Min => left_if(CompareOp::Less),
            Self::Max => left_if(CompareOp::Greater),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Rshift if schema.is_signed() => (left.signed_bits() >> b.min(127)) as u128,
            Self::Lshift | Self::Rshift if b >= width => 0,
            Self::Lshift => a << b,
            Self::Rshift => a >> b,
            Self::Rotl => rotate_left(a, b & (width - 1), width),
            Self::Rotr => rotate_left(a, b.wrapping_neg() & (width - 1), width),
            Self::DepositBits => places(b).fold(0, |result, (rank, place)| result | (a >> rank & 1) << place),
            Self::ExtractBits => places(b).fold(0, |result, (rank, place)| result | (a >> place & 1) << rank),
        };
        Ok(Scalar::new(schema, bits))
    }
}

fn rotate_left(bits: u128, count: u128, width: u128) -> u128 {
    if count == 0 { bits } else { bits << count | bits >> (width - count) }
}

/// The rank and the place of each set bit, lowest first.
fn places(mask: u128) -> impl Iterator<Item = (usize, u32)> {
    let remaining = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    remaining.take_while(|&rest| rest != 0).map(u128::trailing_zeros).enumerate()
}
