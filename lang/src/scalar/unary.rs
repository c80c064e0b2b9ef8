use super::{Scalar, ScalarSchema};

/// An operation on one scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Neg,
    Abs,
    Not,
    PopCount,
    LeadingZeros,
    TrailingZeros,
    ByteSwap,
    BitReverse,
    Sqrt,
    Floor,
    Ceil,
}

impl UnaryOp {
    pub const ALL: [Self; 11] = {
        use UnaryOp::*;
        [Neg, Abs, Not, PopCount, LeadingZeros, TrailingZeros, ByteSwap, BitReverse, Sqrt, Floor, Ceil]
    };

    /// The stk word.
    pub fn word(self) -> &'static str {
        match self {
            Self::Neg => "neg",
            Self::Abs => "abs",
            Self::Not => "~",
            Self::PopCount => "popCount",
            Self::LeadingZeros => "leadingZeros",
            Self::TrailingZeros => "trailingZeros",
            Self::ByteSwap => "byteSwap",
            Self::BitReverse => "bitReverse",
            Self::Sqrt => "sqrt",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
        }
    }

    /// The schema of the result, or `None` if the operation does not take this operand.
    #[inline]
    pub fn result(self, operand: ScalarSchema) -> Option<ScalarSchema> {
        match self {
            Self::Neg | Self::Abs => (operand != ScalarSchema::Cond).then_some(operand),
            Self::Not => (!operand.is_real()).then_some(operand),
            Self::PopCount | Self::LeadingZeros | Self::TrailingZeros => {
                operand.is_whole().then_some(ScalarSchema::Int32)
            }
            Self::ByteSwap | Self::BitReverse => operand.is_whole().then_some(operand),
            Self::Sqrt | Self::Floor | Self::Ceil => operand.is_real().then_some(operand),
        }
    }

    /// Computes the operation on an operand that [`result`](Self::result) accepts.
    pub fn apply(self, operand: Scalar) -> Scalar {
        let (schema, bits) = (operand.schema(), operand.bits());
        let spare = 128 - schema.width();
        let same = |bits| Scalar::new(schema, bits);
        let count = |count: u32| Scalar::from(count as i32);
        match self {
            Self::Neg if schema.is_real() => same(bits ^ schema.sign_bit()),
            Self::Abs if schema.is_real() => same(bits & !schema.sign_bit()),
            Self::Abs if !operand.is_negative() => operand,
            Self::Neg | Self::Abs => same(bits.wrapping_neg()),
            Self::Not => same(!bits),
            Self::PopCount => count(bits.count_ones()),
            Self::LeadingZeros => count(bits.leading_zeros() - spare),
            Self::TrailingZeros => count(bits.trailing_zeros().min(schema.width())),
            Self::ByteSwap => same(bits.swap_bytes() >> spare),
            Self::BitReverse => same(bits.reverse_bits() >> spare),
            Self::Sqrt => Scalar::from_real(schema, operand.real().sqrt()),
            Self::Floor => Scalar::from_real(schema, operand.real().floor()),
            Self::Ceil => Scalar::from_real(schema, operand.real().ceil()),
        }
    }
}
