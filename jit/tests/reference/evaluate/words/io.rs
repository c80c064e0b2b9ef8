//! Input and output.

use super::Word;
use super::items::{Items, byte};
use crate::case::{ARGUMENTS, Ending};
use crate::evaluate::operands::{Text, expect};
use crate::evaluate::scalar::{Scalar, Whole, WholeSchema};
use crate::evaluate::value::{Buffer, Value};
use crate::evaluate::{Evaluator, Outcome, Unwind, fault, invalid};

pub const WORDS: &[Word] = &[
    ("print", print),
    ("printLine", |e| print(e).map(|()| e.output.push(b'\n'))),
    ("printHex", |e| print_digits(e, 4)),
    ("printBits", |e| print_digits(e, 1)),
    ("read", read),
    ("write", write),
    ("argumentCount", |e| e.push(Whole::int32(ARGUMENTS.len()))),
    ("argument", argument),
    ("parse", parse),
];

/// Those of the module `io`, on the standard streams. Standard error is part of the output, so its order shows.
pub const PRIMITIVES: &[Word] = &[
    ("io/read", read_file),
    ("io/readAll", read_all),
    ("io/write", write_file),
    ("io/die", |e| Err(Unwind::Ended(Ending::Die(e.pop::<Text>()?.to_vec())))),
];

const STDIN: u128 = 0;
const STDOUT: u128 = 1;
const STDERR: u128 = 2;

fn stream(file: Whole, suitable: &[u128]) -> Outcome {
    match file.bits() {
        handle if suitable.contains(&handle) => Ok(()),
        STDIN | STDOUT | STDERR => fault("file"),
        _ => fault("not-open"),
    }
}

fn read_file(e: &mut Evaluator) -> Outcome {
    let buffer = pop_bytes(e)?;
    stream(e.pop()?, &[STDIN])?;
    let count = take_input(e, &buffer);
    e.push(Whole::int32(count))
}

fn read_all(e: &mut Evaluator) -> Outcome {
    stream(e.pop()?, &[STDIN])?;
    let buffer = Buffer::new(byte(0), e.input.len());
    take_input(e, &buffer);
    e.push(Value::Buffer(buffer))
}

fn write_file(e: &mut Evaluator) -> Outcome {
    let (file, items): (_, Items) = e.pop2()?;
    stream(file, &[STDOUT, STDERR])?;
    items.bytes().map(|bytes| e.output.extend(bytes))
}

fn print(e: &mut Evaluator) -> Outcome {
    let plain = |part: &Value| match part {
        Value::Scalar(scalar) => Ok(scalar.to_string().into()),
        other => Ok(expect::<Text>(other.clone())?.to_vec()),
    };
    show(&e.pop()?, &plain).map(|text| e.output.extend(text))
}

/// Writes the brackets and labels of tuples and records, and leaves all other values to `part`.
pub fn show(value: &Value, part: &dyn Fn(&Value) -> Outcome<Vec<u8>>) -> Outcome<Vec<u8>> {
    let field = |name: &str, value| Ok([name.as_bytes(), b": ", &show(value, part)?, b";"].concat());
    let (open, parts, close): (_, Outcome<Vec<_>>, _) = match value {
        Value::Tuple(items) => (b"(", items.iter().map(|item| show(item, part)).collect(), b")"),
        Value::Vector(vector) => return show(&Value::Tuple(vector.items()), part),
        Value::Record(fields) => (b"{", fields.iter().map(|(name, value)| field(name, value)).collect(), b"}"),
        other => return part(other),
    };
    Ok([open, &parts?.join(&b' ')[..], close].concat())
}

fn print_digits(e: &mut Evaluator, digit_bits: u32) -> Outcome {
    let whole: Whole = e.pop()?;
    let digit = |place| b"0123456789abcdef"[(whole.bits() >> (place * digit_bits)) as usize % (1 << digit_bits)];
    e.output.extend((0..whole.schema.width / digit_bits).rev().map(digit));
    Ok(())
}

fn pop_bytes(e: &mut Evaluator) -> Outcome<Buffer> {
    let buffer: Buffer = e.pop()?;
    if buffer.model().has_schema_of(&byte(0)) { Ok(buffer) } else { invalid("a buffer does not hold Nat8") }
}

fn read(e: &mut Evaluator) -> Outcome {
    let buffer = pop_bytes(e)?;
    let count = take_input(e, &buffer);
    e.push(Whole::int32(count))
}

fn take_input(e: &mut Evaluator, buffer: &Buffer) -> usize {
    let (taken, rest) = e.input.split_at(buffer.size().min(e.input.len()));
    e.input = rest;
    taken.iter().enumerate().for_each(|(index, &value)| buffer.set(index, byte(value)));
    taken.len()
}

fn write(e: &mut Evaluator) -> Outcome {
    let count: Whole = e.pop()?;
    let buffer = pop_bytes(e)?;
    let Some(count) = count.below(buffer.size() + 1) else { return fault("write-range") };
    (0..count).try_for_each(|index| expect(buffer.get(index)).map(|byte: Whole| e.output.push(byte.bits() as u8)))
}

fn argument(e: &mut Evaluator) -> Outcome {
    let Some(index) = e.pop::<Whole>()?.below(ARGUMENTS.len()) else { return fault("argument-range") };
    e.push(Value::Text(ARGUMENTS[index].as_bytes().into()))
}

fn parse(e: &mut Evaluator) -> Outcome {
    let (text, model): (Text, Scalar) = e.pop2()?;
    let text = String::from_utf8_lossy(&text).to_lowercase().replace('_', "");
    // Digits that round to infinity do not fit.
    let fits = |real: f64| !real.is_infinite() || text.contains("inf");
    let parsed = match model {
        Scalar::Whole(model) => parse_whole(&text, model.schema).map(Scalar::Whole),
        Scalar::Real32(_) | Scalar::Real64(_) if let Some(real) = parse_hexadecimal(&text) => {
            let rounded = if let Scalar::Real32(_) = model { (real as f32).into() } else { real };
            Scalar::Real64(real).cast(model).filter(|_| fits(rounded))
        }
        Scalar::Real32(_) => text.parse().ok().filter(|&real: &f32| fits(real.into())).map(Scalar::Real32),
        Scalar::Real64(_) => text.parse().ok().filter(|&real| fits(real)).map(Scalar::Real64),
        Scalar::Cond(_) => return invalid("`parse` reads numbers"),
    };
    e.push(parsed.unwrap_or(model.zero()))?;
    e.push(parsed.is_some())
}

/// Exact for the few digits and small exponents that the generator writes.
fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.strip_prefix(['-', '+']).unwrap_or(text).strip_prefix("0x")?.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u64::from_str_radix(&[whole, fraction].concat(), 16).ok()?;
    let magnitude = mantissa as f64 * 2f64.powi(exponent.parse::<i32>().ok()? - 4 * fraction.len() as i32);
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

fn parse_whole(text: &str, schema: WholeSchema) -> Option<Whole> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let mut prefixes = [("0x", 16), ("0b", 2), ("0o", 8), ("", 10)].into_iter();
    let (digits, radix) = prefixes.find_map(|(prefix, radix)| Some((unsigned.strip_prefix(prefix)?, radix)))?;
    let magnitude = u128::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    Whole::if_fits(schema, text.starts_with('-'), magnitude)
}
