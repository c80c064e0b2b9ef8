//! The bases in which the stack shows Wholes.

use stackc_lang::scalar::Scalar;

use crate::style::grouped;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Binary = 2,
    Octal = 8,
    Decimal = 10,
    Hex = 16,
}

impl Base {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "2" | "bin" | "binary" => Some(Self::Binary),
            "8" | "oct" | "octal" => Some(Self::Octal),
            "10" | "dec" | "decimal" => Some(Self::Decimal),
            "16" | "hex" => Some(Self::Hex),
            _ => None,
        }
    }

    /// Outside decimal, a Whole shows its bits, so that -1 is all ones.
    pub fn show(self, value: Scalar) -> String {
        match self {
            _ if !value.schema().is_whole() => value.to_string(),
            Self::Binary => format!("0b{}", grouped(&value.binary().to_string(), 4, '_')),
            Self::Octal => format!("0o{:o}", value.bits()),
            Self::Decimal => value.to_string(),
            Self::Hex => format!("0x{}", value.hex()),
        }
    }
}
