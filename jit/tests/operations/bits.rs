//! Every word of the module `bits`, against Rust's integer methods or a loop over the bits.

use stackc_lang::scalar::{Kind, Scalar, ScalarSchema};

use crate::for_each_type;
use crate::rows::{counts, edge_pairs, extended, few_values, product, singles, values};
use crate::verify::{Expected, one, two, verify};

/// The value whose bit `i` is `rule(i)`.
fn build(schema: ScalarSchema, rule: impl Fn(u128) -> bool) -> Scalar {
    Scalar::new(schema, (0..schema.width().into()).filter(|&i| rule(i)).map(|i| 1 << i).sum())
}

fn bit(value: Scalar, index: u128) -> bool {
    index < 128 && value.bits() >> index & 1 == 1
}

fn inside(i: u128, start: Scalar, count: Scalar) -> bool {
    i >= start.bits() && i - start.bits() < count.bits()
}

/// Each schema of a value, with counts of a narrow signed schema and of a wide one.
fn with_counts() -> impl Iterator<Item = (ScalarSchema, Vec<Scalar>)> {
    ScalarSchema::wholes().flat_map(|schema| [ScalarSchema::Int8, ScalarSchema::Nat128].map(|of| (schema, counts(of))))
}

#[test]
fn limits_and_views() {
    for_each_type!(T, schema, {
        let rows = singles(schema);
        verify("bits.allOnes", &rows, &|_| one(!(0 as T)));
        verify("bits.least", &rows, &|_| one(T::MIN));
        verify("bits.greatest", &rows, &|_| one(T::MAX));
        for (code, kind) in [("bits.asNat", Kind::Nat), ("bits.asInt", Kind::Int)] {
            verify(code, &rows, &|row| one(Scalar::new(ScalarSchema::of(kind, T::BITS).unwrap(), row[0].bits())));
        }
    });
}

#[test]
fn masks() {
    for (schema, counts) in with_counts() {
        let (rows, top) = (product(&[&counts]), u128::from(schema.width()) - 1);
        verify(&format!("{schema} bits.bit"), &rows, &|row| one(build(schema, |i| i == row[0].bits())));
        verify(&format!("{schema} bits.lowMask"), &rows, &|row| one(build(schema, |i| i < row[0].bits())));
        verify(&format!("{schema} bits.highMask"), &rows, &|row| one(build(schema, |i| top - i < row[0].bits())));
        verify(&format!("{schema} bits.fieldMask"), &product(&[&counts, &counts]), &|row| {
            one(build(schema, |i| inside(i, row[0], row[1])))
        });
    }
}

#[test]
fn single_bits_and_sign_extension() {
    for (schema, counts) in with_counts() {
        let rows = product(&[&few_values(schema), &counts]);
        let test = |code, rule: fn(Scalar, u128, u128) -> bool| {
            verify(code, &rows, &|row| one(build(schema, |i| rule(row[0], row[1].bits(), i))));
        };
        verify("bits.testBit", &rows, &|row| one(bit(row[0], row[1].bits())));
        test("bits.setBit", |value, index, i| bit(value, i) || i == index);
        test("bits.clearBit", |value, index, i| bit(value, i) && i != index);
        test("bits.toggleBit", |value, index, i| bit(value, i) != (i == index));
        test("bits.signExtend", |value, count, i| count > 0 && bit(value, i.min(count - 1)));
    }
}

#[test]
fn fields() {
    let places = [0, 1, 5, 8, 31, 64, 127, 128, -1].map(Scalar::from);
    for schema in ScalarSchema::wholes() {
        let some = few_values(schema);
        verify("bits.extractField", &product(&[&some, &places, &places]), &|row| {
            one(build(schema, |i| i < row[2].bits() && bit(row[0], i + row[1].bits())))
        });
        verify("bits.insertField", &product(&[&some[4..], &some[4..], &places, &places]), &|row| {
            one(build(
                schema,
                |i| if inside(i, row[2], row[3]) { bit(row[1], i - row[2].bits()) } else { bit(row[0], i) },
            ))
        });
    }
}

#[test]
fn lowest_bits_and_powers_of_two() {
    for_each_type!(T, schema, {
        let rows = singles(schema);
        let test = |code, meaning: &dyn Fn(T) -> Expected| verify(code, &rows, &|row| meaning(row[0].bits() as T));
        let lowest = |a: T| (1 as T).unbounded_shl(a.trailing_zeros());
        let powers = || (0..).map_while(|exponent| (2 as T).checked_pow(exponent));
        test("bits.lowestBit", &|a| one(lowest(a)));
        test("bits.clearLowestBit", &|a| one(a ^ lowest(a)));
        test("bits.floorLog2", &|a| one(a.checked_ilog2().map_or(-1, |log| log as i32)));
        test("bits.isPowerOfTwo", &|a| one(powers().any(|power| power == a)));
        test("bits.floorPowerOfTwo", &|a| one(powers().filter(|&power| power <= a).last().unwrap_or(0)));
        test("bits.ceilPowerOfTwo", &|a| one(powers().find(|&power| power >= a).unwrap_or(0)));
        test("bits.parity", &|a| one(a.count_ones() as i32 % 2));
    });
}

#[test]
fn alignment() {
    let alignments = [1, 2, 16, 128, 256, 1 << 32, 1 << 62, 0, 3, 24, -4, i64::MIN].map(Scalar::from);
    for_each_type!(T, schema, {
        let rows = product(&[&values(schema), &alignments]);
        // Wrapping at 128 bits keeps multiples of a power of two, so one width serves for all.
        let test = |code, meaning: fn(u128, u128) -> Expected| {
            verify(code, &rows, &|row| match u128::try_from(row[1].signed_bits()) {
                Ok(alignment) if alignment.is_power_of_two() => meaning(extended(row[0]) as u128, alignment),
                _ => None,
            });
        };
        test("bits.isAligned", |a, alignment| one(a.is_multiple_of(alignment)));
        test("bits.alignDown", |a, alignment| one((a - a % alignment) as T));
        test("bits.alignUp", |a, alignment| one(a.checked_next_multiple_of(alignment).unwrap_or(0) as T));
    });
}

#[test]
fn codes() {
    for schema in ScalarSchema::wholes() {
        let rows = singles(schema);
        verify("bits.toGray", &rows, &|row| one(build(schema, |i| bit(row[0], i) != bit(row[0], i + 1))));
        verify("bits.fromGray", &rows, &|row| one(build(schema, |i| (row[0].bits() >> i).count_ones() % 2 == 1)));
        verify("bits.deinterleave", &rows, &|row| {
            two(build(schema, |i| bit(row[0], 2 * i)), build(schema, |i| bit(row[0], 2 * i + 1)))
        });
        verify("bits.interleave", &edge_pairs(schema), &|row| one(build(schema, |i| bit(row[i as usize % 2], i / 2))));
    }
}

#[test]
fn arithmetic_that_reports_overflow() {
    for_each_type!(T, schema, {
        let mut rows = edge_pairs(schema);
        // Products that only just fit, and only just do not.
        for a in values(schema).into_iter().map(|a| a.bits() as T) {
            let quotients = [T::MAX, T::MIN].into_iter().filter_map(|limit| limit.checked_div(a));
            let near = quotients.flat_map(|b| [b.wrapping_sub(1), b, b.wrapping_add(1)]);
            rows.extend(near.map(|b| [a.into(), b.into()].into()));
        }
        let test = |code, meaning: fn(T, T) -> (T, bool)| {
            verify(code, &rows, &|row| {
                let (result, overflowed) = meaning(row[0].bits() as T, row[1].bits() as T);
                two(result, overflowed)
            });
        };
        test("bits.addOverflow", T::overflowing_add);
        test("bits.subOverflow", T::overflowing_sub);
        test("bits.mulOverflow", T::overflowing_mul);
        if schema.width() <= 64 {
            verify("bits.mulHigh", &rows, &|row| {
                let [a, b] = [row[0], row[1]].map(|operand| extended(operand) as u128);
                one((a.wrapping_mul(b) >> schema.width()) as T)
            });
        }
    });
}
