//! Rue's notation, which has the precedence of Rust.

use super::System;
use super::infix::Infix::{Equality, Logical, Numeric, Order};
use super::infix::Prefix::{Complement, Minus, Not};
use super::infix::{Grammar, Level};
use super::integer::Integer;
use super::reader::{Lexicon, c_word};

pub(super) static GRAMMAR: Grammar = Grammar {
    system: System::Rue,
    title: "Rue",
    lexicon: Lexicon {
        word: c_word,
        symbols: &["<<", ">>", "==", "!=", "<=", ">=", "&&", "||"],
        comments: &[("//", "\n")],
    },
    levels: &[
        Level::prefix(&[("-", Minus), ("!", Not), ("~", Complement)]),
        Level::left(&[("*", Numeric), ("/", Numeric), ("%", Numeric)]),
        Level::left(&[("+", Numeric), ("-", Numeric)]),
        Level::left(&[("<<", Numeric), (">>", Numeric)]),
        Level::left(&[("&", Numeric)]),
        Level::left(&[("^", Numeric)]),
        Level::left(&[("|", Numeric)]),
        Level::unchained(&[
            ("==", Equality("=")),
            ("!=", Equality("!=")),
            ("<", Order("<")),
            (">", Order(">")),
            ("<=", Order("<=")),
            (">=", Order(">=")),
        ]),
        Level::left(&[("&&", Logical("&&"))]),
        Level::left(&[("||", Logical("||"))]),
    ],
    number,
    number_forms: "Rue writes integers in decimal, or after `0x`, `0o` or `0b`, with `_` anywhere among the digits",
    boolean: |word| word.parse().ok(),
    negates_unsigned: false,
};

fn number(text: &str) -> Option<Integer> {
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (text, 10),
    };
    Integer::read(&digits.replace('_', ""), radix)
}
