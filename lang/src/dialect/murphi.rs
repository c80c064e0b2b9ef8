//! Murphi's notation, as Rumur reads it: the bitwise operators bind less tightly than comparisons, as in C.

use super::System;
use super::infix::Infix::{Conditional, Equality, Implies, Logical, Numeric, Order, Overloaded};
use super::infix::Prefix::{Complement, Minus, Not, Plus};
use super::infix::{Grammar, Level};
use super::integer::Integer;
use super::reader::{Lexicon, c_word};

pub(super) static GRAMMAR: Grammar = Grammar {
    system: System::Murphi,
    title: "Murphi",
    lexicon: Lexicon {
        word: c_word,
        symbols: &["<<", ">>", "==", "!=", "<=", ">=", "&&", "||", "->", "/*"],
        comments: &[("--", "\n"), ("/*", "*/")],
    },
    levels: &[
        Level::prefix(&[("~", Complement)]),
        Level {
            prefix: &[("+", Plus), ("-", Minus)],
            ..Level::left(&[("*", Numeric), ("/", Numeric), ("%", Numeric)])
        },
        Level::left(&[("+", Numeric), ("-", Numeric)]),
        Level::left(&[("<<", Numeric), (">>", Numeric)]),
        Level::unchained(&[
            ("<", Order("<")),
            ("<=", Order("<=")),
            ("≤", Order("<=")),
            (">", Order(">")),
            (">=", Order(">=")),
            ("≥", Order(">=")),
            ("=", Equality("=")),
            ("==", Equality("=")),
            ("!=", Equality("!=")),
            ("≠", Equality("!=")),
        ]),
        Level::prefix(&[("!", Not), ("¬", Not)]),
        Level::left(&[("&", Overloaded("&&"))]),
        Level::left(&[("^", Numeric)]),
        Level::left(&[("|", Overloaded("||"))]),
        Level::left(&[("&&", Logical("&&")), ("∧", Logical("&&"))]),
        Level::left(&[("||", Logical("||")), ("∨", Logical("||"))]),
        Level::unchained(&[("->", Implies), ("→", Implies)]),
        Level::unchained(&[("?", Conditional)]),
    ],
    number: Integer::read_c,
    number_forms: "Murphi writes integers in decimal, in hexadecimal after `0x`, or in octal after a leading 0",
    boolean: |word| word.to_ascii_lowercase().parse().ok(),
    negates_unsigned: true,
};
