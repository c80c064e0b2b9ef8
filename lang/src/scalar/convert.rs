//! `cast` and `reinterpret`.

use super::{Kind, Scalar, ScalarSchema};

impl ScalarSchema {
    /// Whether `cast` leads from this schema to `target`. A number becomes a Cond only by a comparison.
    pub fn casts_to(self, target: Self) -> bool {
        target != Self::Cond || self == Self::Cond
    }

    pub fn reinterprets_as(self, target: Self) -> bool {
        self != Self::Cond && self.width() == target.width()
    }
}

impl Scalar {
    /// Converts the value, where [`ScalarSchema::casts_to`] allows it.
    pub fn cast(self, target: ScalarSchema) -> Self {
        use ScalarSchema::{Real32, Real64};
        match (self.schema().kind(), target) {
            _ if self.schema() == target => self,
            (Kind::Real, Real32 | Real64) => Self::from_real(target, self.real()),
            (Kind::Real, _) if target.is_signed() => {
                let (least, greatest) = (Self::least(target).signed_bits(), Self::greatest(target).signed_bits());
                Self::new(target, (self.real() as i128).clamp(least, greatest) as u128)
            }
            (Kind::Real, _) => Self::new(target, (self.real() as u128).min(target.mask())),
            // Straight to Real32: by way of a double, a Whole would be rounded twice.
            (Kind::Int, Real32) => Self::from(self.signed_bits() as f32),
            (Kind::Int, Real64) => Self::from(self.signed_bits() as f64),
            (Kind::Int, _) => Self::new(target, self.signed_bits() as u128),
            (_, Real32) => Self::from(self.bits() as f32),
            (_, Real64) => Self::from(self.bits() as f64),
            _ => Self::new(target, self.bits()),
        }
    }

    /// Keeps the bits, where [`ScalarSchema::reinterprets_as`] allows it.
    pub fn reinterpret(self, target: ScalarSchema) -> Self {
        Self::new(target, self.bits())
    }
}
