//! Lists of operands to try.

use fastrand::Rng;
use smallvec::SmallVec;
use stackc_lang::scalar::{Scalar, ScalarSchema};

use crate::common::{edges, random};

/// The operands of one try, or its results.
pub type Row = SmallVec<[Scalar; 2]>;

/// A Whole at 128 bits, extended by its own sign.
pub fn extended(value: Scalar) -> i128 {
    if value.schema().is_signed() { value.signed_bits() } else { value.bits() as i128 }
}

/// Every value of 8 bits. Of a wider schema, the edges and a few seeded random values.
pub fn values(schema: ScalarSchema) -> Vec<Scalar> {
    if schema.width() == 8 {
        return (0..256).map(|bits| Scalar::new(schema, bits)).collect();
    }
    let mut rng = Rng::with_seed(schema as u64);
    edges(schema).into_iter().chain((0..12).map(|_| random(&mut rng, schema))).collect()
}

/// Enough to show a wrong bit anywhere, for operations whose other operands have many values.
pub fn few_values(schema: ScalarSchema) -> Vec<Scalar> {
    let noise = 0x9E37_79B9_7F4A_7C15_F39C_C060_5CED_C834_u128;
    let patterns = [0, 1, u128::MAX, schema.sign_bit(), schema.sign_bit() - 1, noise, !noise];
    patterns.map(|bits| Scalar::new(schema, bits)).into()
}

/// Counts around every width, and those that look small if their upper bits are lost or their sign is kept.
pub fn counts(schema: ScalarSchema) -> Vec<Scalar> {
    let widths = [1u128, 8, 16, 32, 64, 128].into_iter().flat_map(|width| [width - 1, width, width + 1]);
    let wrapped = [8, 16, 32, 64].into_iter().flat_map(|bit| [1 << bit, (1 << bit) + 1]);
    let negative = [u128::MAX, u128::MAX - 7, schema.sign_bit(), schema.sign_bit() + 1, schema.sign_bit() - 1];
    let mut counts: Vec<_> = widths.chain(wrapped).chain(negative).map(|bits| Scalar::new(schema, bits)).collect();
    counts.sort_by_key(|count| count.bits());
    counts.dedup();
    counts
}

/// Every way to take one value from each list.
pub fn product(lists: &[&[Scalar]]) -> Vec<Row> {
    lists.iter().fold(vec![Row::new()], |rows, list| {
        rows.iter().flat_map(|row| list.iter().map(|&value| row.iter().copied().chain([value]).collect())).collect()
    })
}

pub fn singles(schema: ScalarSchema) -> Vec<Row> {
    product(&[&values(schema)])
}

pub fn pairs(schema: ScalarSchema) -> Vec<Row> {
    product(&[&values(schema), &values(schema)])
}

/// Like [`pairs`], but not all 65,536 of them at 8 bits.
pub fn edge_pairs(schema: ScalarSchema) -> Vec<Row> {
    let some = if schema.width() == 8 { [edges(schema), few_values(schema)].concat() } else { values(schema) };
    product(&[&some, &some])
}
