//! Clarity's notation: lists that apply its bit functions. The module checks the types of their operands.

use super::System;
use super::integer::{self, Integer};
use super::reader::Arity::{self, AtLeast, Exactly};
use super::reader::{Lexicon, Reader, Result, Token, error};
use super::translation::Translation;
use crate::diagnostic::quoted;
use crate::scalar::{Scalar, ScalarSchema};
use crate::source::{FileId, Span};

pub(super) fn translate(text: &str, file: FileId) -> Result<Translation> {
    let mut reader = Reader::new(&LEXICON, text, file);
    let mut out = Translation::new(Some(System::Clarity), Span::new(file, 0..text.len()));
    expression(&mut reader, &mut out)?;
    reader.finish("the end of the expression")?;
    Ok(out)
}

static LEXICON: Lexicon = Lexicon {
    word: |text| text.find(|next: char| next.is_whitespace() || "();".contains(next)).unwrap_or(text.len()),
    symbols: &[],
    comments: &[(";;", "\n")],
};

const FUNCTIONS: [(&str, Arity); 6] = [
    ("bit-and", AtLeast(1)),
    ("bit-or", AtLeast(1)),
    ("bit-xor", AtLeast(1)),
    ("bit-not", Exactly(1)),
    ("bit-shift-left", Exactly(2)),
    ("bit-shift-right", Exactly(2)),
];

fn expression(reader: &mut Reader, out: &mut Translation) -> Result<()> {
    reader.enter()?;
    let first = reader.take();
    match first.text {
        "(" => list(reader, out, first)?,
        _ => out.push(atom(first)?.literal(), first.span),
    }
    reader.leave();
    Ok(())
}

fn list(reader: &mut Reader, out: &mut Translation, open: Token) -> Result<()> {
    let name = reader.take();
    let arity = Arity::of(name, &FUNCTIONS)?;
    let given = out.call(name, arity, |out| {
        let mut given = 0;
        while !matches!(reader.peek().text, ")" | "") {
            expression(reader, out)?;
            given += 1;
        }
        reader.close(open, "`)`").map(|()| given)
    })?;
    arity.check(name, given, reader.since(open.span))
}

fn atom(token: Token) -> Result<Scalar> {
    if let Ok(truth) = token.text.parse::<bool>() {
        return Ok(truth.into());
    }
    if token.text.starts_with("0x") {
        let diagnostic = error("Clarity's bit functions take int or uint, not buffers", token.span, "this is a buffer");
        return Err(diagnostic.with_note("Clarity has no hexadecimal integers").into());
    }
    let (name, schema, integer) = match token.text.split_at_checked(1) {
        Some(("u", digits)) => ("uint", ScalarSchema::Nat128, Integer::read(digits, 10)),
        Some(("-", digits)) => ("int", ScalarSchema::Int128, Integer::read(digits, 10).map(Integer::negated)),
        _ => ("int", ScalarSchema::Int128, Integer::read(token.text, 10)),
    };
    let integer = integer.ok_or_else(|| token.unexpected("an int such as `-5`, a uint such as `u5`, or a list"))?;
    integer.fit(schema).ok_or_else(|| {
        let label = format!("{name} runs {}", integer::range(schema));
        error(format!("{} does not fit {name}", quoted(token.text)), token.span, label).into()
    })
}
