//! The Real words, and casts to and from Reals.

use stackc_lang::scalar::{Scalar, ScalarSchema};

use crate::for_each_type;
use crate::rows::{pairs, product, singles, values};
use crate::verify::{Expected, one, verify};

macro_rules! reals {
    ($module:ident, $R:ty, $Bits:ty, $schema:expr) => {
        mod $module {
            use super::*;

            fn real(value: Scalar) -> $R {
                <$R>::from_bits(value.bits() as $Bits)
            }

            #[test]
            fn binary() {
                let rows = pairs($schema);
                let test = |code, meaning: fn($R, $R) -> Expected| {
                    verify(code, &rows, &|row| meaning(real(row[0]), real(row[1])));
                };
                test("+", |a, b| one(a + b));
                test("-", |a, b| one(a - b));
                test("*", |a, b| one(a * b));
                test("/", |a, b| one(a / b));
                test("min", |a, b| one(if a < b { a } else { b }));
                test("max", |a, b| one(if a > b { a } else { b }));
                test("over * +", |a, b| one(a + b * a));
                let compare = |word: &str, meaning: fn($R, $R) -> bool| {
                    let holds = |row: &[Scalar]| meaning(real(row[0]), real(row[1]));
                    verify(word, &rows, &|row| one(holds(row)));
                    verify(&format!("{word} ~ [0] [7] if"), &rows, &|row| one(if holds(row) { 7 } else { 0 }));
                    verify(&format!("{word} [\"\" print 1] [0] if"), &rows, &|row| one(i32::from(holds(row))));
                };
                compare("=", |a, b| a == b);
                compare("!=", |a, b| a != b);
                compare("<", |a, b| a < b);
                compare("<=", |a, b| a <= b);
                compare(">", |a, b| a > b);
                compare(">=", |a, b| a >= b);
            }

            #[test]
            fn unary() {
                let rows = singles($schema);
                let test = |code, meaning: fn($R) -> Expected| verify(code, &rows, &|row| meaning(real(row[0])));
                test("neg", |a| one(-a));
                test("abs", |a| one(a.abs()));
                test("sqrt", |a| one(a.sqrt()));
                test("floor", |a| one(a.floor()));
                test("ceil", |a| one(a.ceil()));
                test("Real32 cast", |a| one(a as f32));
                test("Real64 cast", |a| one(a as f64));
            }

            #[test]
            fn casts() {
                let numbers: Vec<_> = singles($schema).into_iter().filter(|row| !real(row[0]).is_nan()).collect();
                for_each_type!(T, whole, {
                    let rows = product(&[&[values(whole), ties(whole, <$R>::MANTISSA_DIGITS)].concat()]);
                    verify(&format!("{whole} cast"), &singles($schema), &|row| one(real(row[0]) as T));
                    verify(&format!("{} cast", $schema), &rows, &|row| one(row[0].bits() as T as $R));
                    if whole.width() == $schema.width() {
                        verify(&format!("{whole} reinterpret"), &numbers, &|row| one(real(row[0]).to_bits() as T));
                        verify(&format!("{} reinterpret", $schema), &rows, &|row| one(real(row[0])));
                    }
                });
            }
        }
    };
}

reals!(real32, f32, u32, ScalarSchema::Real32);
reals!(real64, f64, u64, ScalarSchema::Real64);

/// Wholes at and next to the midpoint of two Reals, where rounding twice or dropping the lowest bit goes wrong.
fn ties(schema: ScalarSchema, digits: u32) -> Vec<Scalar> {
    let midpoints = (digits..schema.width()).flat_map(|top| [1, 3].map(|odd| 1u128 << top | odd << (top - digits)));
    let near = midpoints.flat_map(|midpoint| [midpoint - 1, midpoint, midpoint + 1]);
    near.flat_map(|bits| [bits, bits.wrapping_neg()]).map(|bits| Scalar::new(schema, bits)).collect()
}
