//! What the differential tests share: awkward values, and how to write and compare them.

use fastrand::Rng;
use stackc_lang::scalar::{Kind, Scalar, ScalarSchema};

/// The values at which an operation on this schema is most likely to go wrong.
pub fn edges(schema: ScalarSchema) -> Vec<Scalar> {
    let mut values: Vec<Scalar> = match schema.kind() {
        Kind::Cond => vec![false.into(), true.into()],
        Kind::Int | Kind::Nat => {
            let limits = [0, 7, 8, 15, 16, 31, 32, 63, 64, 127].map(|bit| 1u128 << bit);
            let near = limits.into_iter().flat_map(|limit| [limit - 1, limit, limit + 1, limit.wrapping_neg()]);
            let patterns = [3, 10, u128::MAX - 1, u128::MAX / 3, u128::MAX / 3 * 2, 0xDEAD_BEEF];
            near.chain(patterns).map(|bits| Scalar::new(schema, bits)).collect()
        }
        Kind::Real => {
            let limits = [7, 8, 15, 16, 24, 31, 32, 53, 63, 64, 127, 128].map(|bit| 2f64.powi(bit));
            let others = [0.0, 0.1, 0.5, 1.0, 1.5, 2.5, 3.0, 1e-45, 5e-324, f64::MAX, f64::INFINITY, f64::NAN];
            let near = limits.into_iter().flat_map(|limit| {
                let below = Scalar::new(schema, real(schema, limit).bits() - 1);
                [below.real(), limit]
            });
            near.chain(others).flat_map(|value| [real(schema, value), real(schema, -value)]).collect()
        }
    };
    values.sort_by_key(|value| value.bits());
    values.dedup();
    values
}

fn real(schema: ScalarSchema, value: f64) -> Scalar {
    if schema == ScalarSchema::Real32 { (value as f32).into() } else { value.into() }
}

/// A value of any magnitude and either sign.
pub fn random(rng: &mut Rng, schema: ScalarSchema) -> Scalar {
    if schema.is_real() {
        return real(schema, (rng.f64() - 0.5) * 2f64.powi(rng.i32(-4..70)));
    }
    let bits = (rng.u128(..) & schema.mask()) >> if rng.bool() { 0 } else { rng.u32(..schema.width()) };
    Scalar::new(schema, if rng.u8(..4) == 0 { !bits } else { bits })
}

/// Code that pushes the known value. NaN and the infinities have no literal.
pub fn known(value: Scalar) -> String {
    let schema = value.schema();
    if schema.is_real() && !value.real().is_finite() {
        format!("{:#x}n{} {schema} reinterpret", value.bits(), schema.width())
    } else {
        value.literal().to_string()
    }
}

/// Engines may differ in the sign and payload of a NaN, and in nothing else.
pub fn canonical(value: Scalar) -> Scalar {
    if value.schema().is_real() && value.real().is_nan() { real(value.schema(), f64::NAN) } else { value }
}
