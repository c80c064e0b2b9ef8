//! Which of a system's rules decides an operation. This only names the rule: the result comes from the module.

use super::{Operation, Operator};
use crate::dialect::System;
use crate::dialect::integer::Integer;
use crate::scalar::Scalar;

impl Operation {
    /// The rule behind the `result` that a system gave.
    pub fn rule(&self, system: Option<System>, result: Scalar) -> String {
        let width = if system == Some(System::Gawk) { 64 } else { result.schema().width() };
        let rule = match self.operator {
            Operator::Left | Operator::Right => self.shift_rule(system, result, width),
            Operator::Not => format!("inverts all {width} bits"),
            Operator::And | Operator::Or | Operator::Xor => format!("works bit by bit on {width} bits"),
        };
        if system == Some(System::Gawk) && self.strains_a_double() {
            format!("{rule}; a double keeps only 53 of them")
        } else {
            rule
        }
    }

    fn shift_rule(&self, system: Option<System>, result: Scalar, width: u32) -> String {
        let count = self.operands[1];
        let (sign, size) = (if count.negative { "-" } else { "" }, magnitude(count));
        let wide = size >= width.into();
        let bits = if count.negative { size.wrapping_neg() } else { size };
        let fill = match self.operator {
            Operator::Right if result.schema().is_signed() => "the sign",
            _ => "zeros",
        };
        match system {
            None if count.negative => {
                format!("an Int count is read as a Nat: {sign}{size} counts as {}", bits & self.ty.schema().mask())
            }
            None if wide => format!("a count of {width} or more shifts every bit out, filling with {fill}"),
            Some(System::Rue | System::Clarity) if wide || count.negative => {
                format!("the count is taken modulo {width}: {sign}{size} counts as {}", bits % u128::from(width))
            }
            Some(System::Murphi) if wide => format!("a count whose magnitude is {width} or more gives 0"),
            Some(System::Murphi) if count.negative => "a negative count shifts the other way".into(),
            Some(System::Gawk) if wide => format!("a count of {width} or more gives 0"),
            _ => format!("shifts in {fill}, on {width} bits"),
        }
    }

    /// Whether an operand or the result may need more bits than a double has.
    fn strains_a_double(&self) -> bool {
        let length = |operand| u128::from(u128::BITS - magnitude(operand).leading_zeros());
        let limit = u128::from(f64::MANTISSA_DIGITS);
        match (self.operator, &self.operands[..]) {
            (Operator::Not, _) => true,
            (Operator::Left | Operator::Right, &[_, count]) if magnitude(count) >= 64 => false,
            (_, operands) => operands.iter().any(|&operand| length(operand) > limit),
        }
    }
}

fn magnitude(operand: Integer) -> u128 {
    operand.magnitude.unwrap_or(u128::MAX)
}
