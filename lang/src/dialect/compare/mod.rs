//! One bit operation in C notation, as stk and each of the four systems would do it.

mod rule;

use super::integer::{Integer, IntegerType};
use super::reader::{Lexicon, Reader, Result, c_word, error};
use super::translation::Translation;
use super::{System, gawk};
use crate::diagnostic::quoted;
use crate::scalar::ScalarSchema;
use crate::source::{FileId, Span};

#[derive(Clone, Debug)]
pub struct Operation {
    operator: Operator,
    /// One for `~`, and otherwise two.
    operands: Vec<Integer>,
    ty: IntegerType,
    span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    And,
    Or,
    Xor,
    Not,
    Left,
    Right,
}

static LEXICON: Lexicon = Lexicon { word: c_word, symbols: &["<<", ">>", "&&", "||"], comments: &[] };

impl Operation {
    /// Reads `text`, which is the whole of `file`.
    pub fn read(text: &str, file: FileId, ty: IntegerType) -> Result<Self> {
        let mut reader = Reader::new(&LEXICON, text, file);
        let (operator, operands) = if reader.take_if("~").is_some() {
            (Operator::Not, vec![number(&mut reader)?])
        } else {
            let left = number(&mut reader)?;
            let token = reader.take();
            let operator = Operator::BINARY.into_iter().find(|operator| operator.word(Some(System::Rue)) == token.text);
            let operator = operator.ok_or_else(|| token.unexpected("`&`, `|`, `^`, `<<` or `>>`"))?;
            (operator, vec![left, number(&mut reader)?])
        };
        reader.finish("the end of the one operation")?;
        Ok(Self { operator, operands, ty, span: Span::new(file, 0..text.len()) })
    }

    /// The stk that does it in a system, or with the builtins if there is none. The error says why the system cannot
    /// even write the numbers.
    pub fn translate(&self, system: Option<System>) -> std::result::Result<Translation, String> {
        let mut out = Translation::new(system, self.span);
        let variadic = matches!(self.operator, Operator::And | Operator::Or | Operator::Xor);
        let in_tuple = variadic && matches!(system, Some(System::Gawk | System::Clarity));
        if in_tuple {
            out.push('(', self.span);
        }
        for (index, &operand) in self.operands.iter().enumerate() {
            let (sign, magnitude) = (if operand.negative { -1.0 } else { 1.0 }, operand.magnitude.unwrap_or(u128::MAX));
            if system == Some(System::Gawk) {
                gawk::push_number(&mut out, sign * magnitude as f64, self.span);
                continue;
            }
            let (schema, name) = match system {
                Some(System::Clarity) => self.clarity_type(index),
                _ => (self.ty.schema(), self.ty.to_string()),
            };
            let unfit = || format!("{}{magnitude} does not fit {name}", if operand.negative { "-" } else { "" });
            out.push(operand.fit(schema).ok_or_else(unfit)?.literal(), self.span);
        }
        if in_tuple {
            out.close(')');
        }
        out.push_word(self.operator.word(system), self.span);
        Ok(out)
    }

    /// A count is a uint, and so is a value of an unsigned type, unless a minus sign shows that it cannot be.
    fn clarity_type(&self, index: usize) -> (ScalarSchema, String) {
        let signed = match self.operator {
            Operator::Left | Operator::Right => self.operands[index].negative || index == 0 && self.is_signed(),
            _ => self.is_signed() || self.operands.iter().any(|operand| operand.negative),
        };
        if signed { (ScalarSchema::Int128, "int".into()) } else { (ScalarSchema::Nat128, "uint".into()) }
    }

    fn is_signed(&self) -> bool {
        self.ty.schema().is_signed()
    }
}

impl Operator {
    const BINARY: [Self; 5] = [Self::And, Self::Or, Self::Xor, Self::Left, Self::Right];

    fn word(self, system: Option<System>) -> &'static str {
        let [builtin, infix, gawk, clarity] = match self {
            Self::And => ["and", "&", "and", "bit-and"],
            Self::Or => ["or", "|", "or", "bit-or"],
            Self::Xor => ["xor", "^", "xor", "bit-xor"],
            Self::Not => ["~", "~", "compl", "bit-not"],
            Self::Left => ["lshift", "<<", "lshift", "bit-shift-left"],
            Self::Right => ["rshift", ">>", "rshift", "bit-shift-right"],
        };
        match system {
            None => builtin,
            Some(System::Rue | System::Murphi) => infix,
            Some(System::Gawk) => gawk,
            Some(System::Clarity) => clarity,
        }
    }
}

/// A literal, with any signs and brackets.
fn number(reader: &mut Reader) -> Result<Integer> {
    reader.enter()?;
    let first = reader.take();
    let integer = match first.text {
        "-" => number(reader)?.negated(),
        "+" => number(reader)?,
        "(" => number(reader).and_then(|inside| reader.close(first, "`)`").map(|()| inside))?,
        text if first.is_number() => match text.split_at_checked(2) {
            Some(("0b" | "0B", digits)) => Integer::read(digits, 2),
            _ => Integer::read_c(text),
        }
        .ok_or_else(|| first.bad_number(NUMBER_FORMS))?,
        _ => return Err(first.unexpected("a number").into()),
    };
    if integer.magnitude.is_none() {
        let message = format!("{} is too large for every system", quoted(first.text));
        return Err(error(message, first.span, "this needs more than 128 bits").into());
    }
    reader.leave();
    Ok(integer)
}

const NUMBER_FORMS: &str = "write an integer in decimal, after `0x` or `0b`, or in octal after a leading 0; `--type` takes the place of a suffix";
