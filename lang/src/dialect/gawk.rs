//! gawk's notation: nested calls of its bit functions on doubles.

use super::System;
use super::reader::Arity::{self, AtLeast, Exactly};
use super::reader::{Lexicon, Reader, Result, Token, c_word};
use super::translation::Translation;
use crate::scalar::Scalar;
use crate::source::{FileId, Span};

pub(super) fn translate(text: &str, file: FileId) -> Result<Translation> {
    let mut reader = Reader::new(&LEXICON, text, file);
    let mut out = Translation::new(Some(System::Gawk), Span::new(file, 0..text.len()));
    expression(&mut reader, &mut out)?;
    reader.finish("the end of the expression")?;
    Ok(out)
}

// `--` and `++` are tokens so that they are refused: in gawk they change a variable.
static LEXICON: Lexicon = Lexicon { word, symbols: &["--", "++"], comments: &[("#", "\n")] };

const FUNCTIONS: [(&str, Arity); 6] = [
    ("and", AtLeast(2)),
    ("or", AtLeast(2)),
    ("xor", AtLeast(2)),
    ("compl", Exactly(1)),
    ("lshift", Exactly(2)),
    ("rshift", Exactly(2)),
];

const NUMBER_FORMS: &str =
    "gawk writes numbers in decimal (`1.5`, `1e3`), in hexadecimal after `0x`, or in octal after a leading 0";

fn expression(reader: &mut Reader, out: &mut Translation) -> Result<()> {
    reader.enter()?;
    let first = reader.take();
    match first.text {
        "(" => {
            expression(reader, out)?;
            reader.close(first, "`)`")?;
        }
        "+" => expression(reader, out)?,
        "-" => {
            expression(reader, out)?;
            out.push("neg", first.span);
        }
        text if first.is_number() || text.starts_with('.') => {
            push_number(out, number(text).ok_or_else(|| first.bad_number(NUMBER_FORMS))?, first.span);
        }
        text if text.starts_with(char::is_alphabetic) => call(reader, out, first)?,
        _ => return Err(first.unexpected("a number or a call").into()),
    }
    reader.leave();
    Ok(())
}

fn call(reader: &mut Reader, out: &mut Translation, name: Token) -> Result<()> {
    let arity = Arity::of(name, &FUNCTIONS)?;
    let open = reader.take();
    if open.text != "(" {
        return Err(open.unexpected("`(`").into());
    }
    let given = out.call(name, arity, |out| {
        let mut given = 0;
        while if given == 0 { reader.peek().text != ")" } else { reader.take_if(",").is_some() } {
            expression(reader, out)?;
            given += 1;
        }
        reader.close(open, "`,` or `)`").map(|()| given)
    })?;
    arity.check(name, given, reader.since(name.span))
}

/// stk has no literal for infinity, which is what gawk makes of a number too large for a double.
pub(super) fn push_number(out: &mut Translation, number: f64, origin: Span) {
    if number.is_finite() { out.push(Scalar::from(number).literal(), origin) } else { out.push("1.0 0.0 /", origin) }
}

/// As in C, but the exponent of a decimal number may have a sign.
fn word(text: &str) -> usize {
    let length = c_word(text);
    let has_exponent = text[..length].strip_suffix(['e', 'E']).is_some_and(|digits| digits.parse::<f64>().is_ok());
    match text[length..].strip_prefix(['+', '-']) {
        Some(exponent) if has_exponent => length + 1 + c_word(exponent),
        _ => length,
    }
}

fn number(text: &str) -> Option<f64> {
    // gawk rounds after every digit, which can differ from rounding once.
    let by_digit = |digits: &str, radix: u32| {
        digits.chars().try_fold(0.0, |sum, digit| Some(sum * f64::from(radix) + f64::from(digit.to_digit(radix)?)))
    };
    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) if !digits.is_empty() => by_digit(digits, 16),
        _ => text.strip_prefix('0').and_then(|digits| by_digit(digits, 8)).or_else(|| text.parse().ok()),
    }
}

/// As gawk's `print` does: a whole number in full, and any other with `%.6g`.
pub(super) fn format(number: f64) -> String {
    const DIGITS: i32 = 6;
    if number.is_infinite() {
        return format!("{number:+}");
    }
    if number.fract() == 0.0 {
        // Adding zero turns -0 into 0.
        return format!("{:.0}", number + 0.0);
    }
    let trimmed = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    let scientific = format!("{number:.*e}", DIGITS as usize - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse().unwrap_or(0) {
        exponent @ -4..DIGITS => trimmed(&format!("{number:.*}", (DIGITS - 1 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", trimmed(mantissa)),
    }
}
