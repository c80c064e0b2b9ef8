//! Every word of the modules `rue`, `murphi`, `gawk` and `clarity`, against its rule written in Rust.

use stackc_lang::scalar::{Scalar, ScalarSchema};

use crate::for_each_type;
use crate::rows::{counts, edge_pairs, extended, few_values, product, singles};
use crate::verify::{Expected, one, verify};

#[test]
fn operators_that_rue_and_murphi_agree_on() {
    for_each_type!(T, schema, {
        for module in ["rue", "murphi"].into_iter().filter(|_| schema.width() <= 64) {
            let rows = edge_pairs(schema);
            let test = |word, meaning: fn(T, T) -> Option<T>| {
                verify(&format!("{module}.{word}"), &rows, &|row| {
                    one(meaning(row[0].bits() as T, row[1].bits() as T)?)
                });
            };
            test("&", |a, b| Some(a & b));
            test("|", |a, b| Some(a | b));
            test("^", |a, b| Some(a ^ b));
            test("+", T::checked_add);
            test("-", T::checked_sub);
            test("*", T::checked_mul);
            test("/", T::checked_div);
            test("%", T::checked_rem);
            verify(&format!("{module}.~"), &singles(schema), &|row| one(!(row[0].bits() as T)));
            if schema.is_signed() || module == "murphi" {
                verify(&format!("{module}.neg"), &singles(schema), &|row| one((row[0].bits() as T).checked_neg()?));
            }
        }
    });
}

#[test]
fn shifts_of_rue_murphi_and_clarity() {
    for_each_type!(T, schema, {
        let count_schema = if schema.width() == 128 { ScalarSchema::Nat128 } else { schema };
        let rows = product(&[&few_values(schema), &counts(count_schema)]);
        let test = |code, meaning: &dyn Fn(T, i128) -> T| {
            verify(code, &rows, &|row| one(meaning(row[0].bits() as T, extended(row[1]))));
        };
        let either_way = |a: T, count: i128| match count {
            _ if count.unsigned_abs() >= T::BITS.into() => 0,
            0.. => a << count,
            _ => a >> -count,
        };
        if schema.width() == 128 {
            test("clarity.bit-shift-left", &|a, count| a.wrapping_shl(count as u32));
            test("clarity.bit-shift-right", &|a, count| a.wrapping_shr(count as u32));
        } else {
            test("rue.<<", &|a, count| a.wrapping_shl(count as u32));
            test("rue.>>", &|a, count| a.wrapping_shr(count as u32));
            test("murphi.<<", &either_way);
            test("murphi.>>", &|a, count| either_way(a, -count));
        }
    });
}

#[test]
fn clarity_combines_any_number_of_operands() {
    for schema in [ScalarSchema::Int128, ScalarSchema::Nat128] {
        let some = few_values(schema);
        let rows = product(&[&some, &some, &some]);
        let test = |word, meaning: fn(u128, u128) -> u128| {
            verify(&format!("a: b: c:;;; (a b c) clarity.{word}"), &rows, &|row| {
                one(Scalar::new(schema, row.iter().map(|operand| operand.bits()).reduce(meaning)?))
            });
        };
        test("bit-and", |a, b| a & b);
        test("bit-or", |a, b| a | b);
        test("bit-xor", |a, b| a ^ b);
        verify("clarity.bit-not", &singles(schema), &|row| one(Scalar::new(schema, !row[0].bits())));
    }
}

fn gawk_operand(value: Scalar) -> Option<u64> {
    (0.0..2f64.powi(64)).contains(&value.real()).then_some(value.real() as u64)
}

fn gawk_result(n: u64) -> Expected {
    one((u128::from(n) % 2u128.pow(53 + n.trailing_zeros().min(11))) as f64)
}

#[test]
fn gawk_works_on_doubles() {
    let rows = edge_pairs(ScalarSchema::Real64);
    let test = |code, meaning: fn(u64, u64) -> u64| {
        verify(code, &rows, &|row| gawk_result(meaning(gawk_operand(row[0])?, gawk_operand(row[1])?)));
    };
    test("a: b:;; (a b) gawk.and", |a, b| a & b);
    test("a: b:;; (a b) gawk.or", |a, b| a | b);
    test("a: b:;; (a b a) gawk.xor", |_, b| b);
    test("gawk.lshift", |a, count| if count < 64 { a << count } else { 0 });
    test("gawk.rshift", |a, count| if count < 64 { a >> count } else { 0 });
    verify("gawk.compl", &singles(ScalarSchema::Real64), &|row| gawk_result(!gawk_operand(row[0])?));
    for_each_type!(T, schema, {
        verify("gawk.compl", &singles(schema), &|row| gawk_result(!gawk_operand((row[0].bits() as T as f64).into())?));
    });
}
