//! The Whole and Cond words. At 8 bits, every operand is tried.

use fastrand::Rng;
use stackc_lang::scalar::{Scalar, ScalarSchema};

use crate::common::{edges, random};
use crate::for_each_type;
use crate::rows::{Row, counts, few_values, pairs, product, singles, values};
use crate::verify::{Expected, one, verify};

/// A test of two-operand words, each with its meaning on `a` and `b` of any integer type.
macro_rules! binary {
    ($test:ident, $T:ident, |$a:ident, $b:ident|, $($code:literal => $meaning:expr,)*) => {
        #[test]
        fn $test() {
            for_each_type!($T, schema, {
                let rows = pairs(schema);
                $(verify($code, &rows, &|row| {
                    let ($a, $b) = (row[0].bits() as $T, row[1].bits() as $T);
                    $meaning
                });)*
            });
        }
    };
}

binary! { arithmetic, T, |a, b|,
    "+" => one(a.wrapping_add(b)),
    "-" => one(a.wrapping_sub(b)),
    "*" => one(a.wrapping_mul(b)),
    "/" => if b == 0 { None } else { one(a.wrapping_div(b)) },
    "mod" => if b == 0 { None } else { one(a.wrapping_rem(b)) },
    "min" => one(a.min(b)),
    "max" => one(a.max(b)),
}

binary! { bitwise, T, |a, b|,
    "and" => one(a & b),
    "or" => one(a | b),
    "xor" => one(a ^ b),
    "depositBits" => {
        let places = (0..T::BITS).filter(|place| b >> place & 1 == 1);
        one(places.enumerate().fold(0, |result: T, (bit, place)| result | (a >> bit & 1) << place))
    },
    "extractBits" => {
        let places = (0..T::BITS).filter(|place| b >> place & 1 == 1);
        one(places.enumerate().fold(0, |result: T, (bit, place)| result | (a >> place & 1) << bit))
    },
}

binary! { comparisons, T, |a, b|,
    "=" => one(a == b),
    "!=" => one(a != b),
    "<" => one(a < b),
    "<=" => one(a <= b),
    ">" => one(a > b),
    ">=" => one(a >= b),
}

// Zeroing a register for one side must not destroy the flags, and a side that calls out cannot become a move.
binary! { comparisons_that_choose, T, |a, b|,
    "< [0] [7] if" => one(if a < b { 0 } else { 7 }),
    "dup2 >= [drop] [nip] if" => one(a.max(b)),
    "<= [\"\" print 1] [2] if" => one(if a <= b { 1 } else { 2 }),
}

#[test]
fn unary() {
    for_each_type!(T, schema, {
        let rows = singles(schema);
        let test = |code, meaning: fn(T) -> Expected| verify(code, &rows, &|row| meaning(row[0].bits() as T));
        test("neg", |a| one(a.wrapping_neg()));
        test("abs", |a| one(if a > 0 { a } else { a.wrapping_neg() }));
        test("~", |a| one(!a));
        test("popCount", |a| one(a.count_ones() as i32));
        test("leadingZeros", |a| one(a.leading_zeros() as i32));
        test("trailingZeros", |a| one(a.trailing_zeros() as i32));
        test("byteSwap", |a| one(a.swap_bytes()));
        test("bitReverse", |a| one(a.reverse_bits()));
    });
}

#[test]
fn shifts_and_rotations_by_counts_of_every_schema() {
    for_each_type!(T, schema, {
        for count_schema in ScalarSchema::wholes() {
            let rows = match (schema.width(), count_schema.width()) {
                (8, 8) => product(&[&values(schema), &values(count_schema)]),
                _ => product(&[&few_values(schema), &counts(count_schema)]),
            };
            let test = |code, meaning: fn(T, u128) -> T| {
                verify(code, &rows, &|row| one(meaning(row[0].bits() as T, row[1].bits())));
            };
            test("lshift", |a, count| a.unbounded_shl(count.try_into().unwrap_or(u32::MAX)));
            test("rshift", |a, count| a.unbounded_shr(count.try_into().unwrap_or(u32::MAX)));
            test("rotl", |a, count| a.rotate_left(count as u32));
            test("rotr", |a, count| a.rotate_right(count as u32));
        }
    });
}

/// A wrong reciprocal shows next to a multiple of the divisor, and most of all next to the largest one.
#[test]
fn division_by_constants() {
    let mut rng = Rng::with_seed(1);
    for_each_type!(T, schema, {
        let small = (2..=20).chain([25, 60, 100, 125, 641, 1000, 65521, 1_000_000_007, 6_700_417]);
        let mut divisors: Vec<T> = small.flat_map(|d: i128| [d as T, -d as T]).collect();
        divisors.extend((0..40).map(|_| random(&mut rng, schema).bits() as T));
        let mut rows: Vec<Row> = Vec::new();
        for divisor in divisors.into_iter().filter(|&divisor| divisor != 0) {
            let multiples = [T::MAX, T::MIN, divisor, 0].map(|limit| limit.wrapping_sub(limit.wrapping_rem(divisor)));
            let near = multiples.into_iter().flat_map(|m| [m.wrapping_sub(1), m, m.wrapping_add(1)]);
            rows.extend(near.chain([T::MAX, T::MIN]).map(|dividend| [dividend.into(), divisor.into()].into()));
        }
        verify("/", &rows, &|row| one((row[0].bits() as T).wrapping_div(row[1].bits() as T)));
        verify("mod", &rows, &|row| one((row[0].bits() as T).wrapping_rem(row[1].bits() as T)));
    });
}

#[test]
fn casts() {
    for_each_type!(T, from, {
        let rows = singles(from);
        for_each_type!(U, to, {
            let meaning = |row: &[Scalar]| one(row[0].bits() as T as U);
            verify(&format!("{to} cast"), &rows, &meaning);
            if from.width() == to.width() {
                verify(&format!("{to} reinterpret"), &rows, &meaning);
            }
        });
        verify(&format!("{from} cast"), &singles(ScalarSchema::Cond), &|row| one(T::from(!row[0].is_zero())));
    });
}

#[test]
fn conds() {
    let both = edges(ScalarSchema::Cond);
    let rows = product(&[&both, &both]);
    let test = |code, meaning: fn(bool, bool) -> bool| {
        verify(code, &rows, &|row| one(meaning(!row[0].is_zero(), !row[1].is_zero())));
    };
    test("and", |a, b| a & b);
    test("or", |a, b| a | b);
    test("xor", |a, b| a ^ b);
    test("=", |a, b| a == b);
    test("!=", |a, b| a != b);
    test("~ and", |a, b| a & !b);
}
