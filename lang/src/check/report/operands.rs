//! The wording for values that are missing, or are not what a word takes.

use std::fmt;

use super::brief::counted;
use crate::check::checker::Checker;
use crate::check::schema::Schema;
use crate::check::store::{Floor, Interface, Slot, Value};
use crate::diagnostic::{Diagnostic, Kind, printable, quoted};
use crate::ir::Type;
use crate::scalar::{self, Scalar, ScalarSchema};
use crate::syntax::Node;

/// What a word takes in some place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Exactly(Type),
    Whole,
    WholeOrCond,
    Real,
    Number,
    Scalar,
    ScalarOrText,
    Block,
    NoBlock,
    Tuple,
    Record,
    Buffer,
    Items,
    Cases,
    Inputs,
    Options,
}

impl Expected {
    /// The class of the scalars that an operation accepts.
    pub fn scalars(accepts: impl Fn(ScalarSchema) -> bool) -> Self {
        match [ScalarSchema::Int32, ScalarSchema::Real64, ScalarSchema::Cond].map(accepts) {
            [true, true, true] => Self::Scalar,
            [true, true, false] => Self::Number,
            [true, false, true] => Self::WholeOrCond,
            [true, false, false] => Self::Whole,
            [false, ..] => Self::Real,
        }
    }

    /// For the classes of scalars and Texts.
    pub fn admits(self, value: Value) -> bool {
        use scalar::Kind::{Cond, Int, Nat, Real};
        match (self, value.scalar_schema().map(ScalarSchema::kind)) {
            (Self::Whole | Self::WholeOrCond | Self::Number, Some(Int | Nat))
            | (Self::WholeOrCond, Some(Cond))
            | (Self::Real | Self::Number, Some(Real))
            | (Self::Scalar | Self::ScalarOrText, Some(_)) => true,
            _ => self == Self::ScalarOrText && value.ty() == Some(Type::Text),
        }
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exactly(ty) => return ty.fmt(f),
            Self::Whole => "a Whole",
            Self::WholeOrCond => "a Whole or a Cond",
            Self::Real => "a Real",
            Self::Number => "a Whole or a Real",
            Self::Scalar => "a Whole, a Real or a Cond",
            Self::ScalarOrText => "a scalar or a Text",
            Self::Block => "a block",
            Self::NoBlock => "a value that can exist at run time",
            Self::Tuple => "a tuple",
            Self::Record => "a record",
            Self::Buffer => "a buffer",
            Self::Items => "a tuple, a Text or a buffer",
            Self::Cases => "a tuple of keys and blocks",
            Self::Inputs => "a record of inputs",
            Self::Options => "a record of options",
        })
    }
}

impl Checker<'_> {
    pub(super) fn builtin_underflow(&self) -> Diagnostic {
        let builtin = self.cursor.builtin.get();
        let report = self.underflow(&self.word(), builtin.inputs()).with_note(self.effect_note());
        let operand_follows = self.store.code.next_in_source(self.cursor.node).is_some_and(|next| {
            let (here, there) = (self.span(self.cursor.node), self.span(next));
            let between = self.store.sources[here.file].text().get(here.end as usize..there.start as usize);
            !matches!(self.store.code.node(next), Node::Define(_) | Node::Discard | Node::Name(_))
                && between.is_some_and(|between| between.bytes().all(|byte| byte == b' '))
        });
        match report.help {
            None if operand_follows => report.with_help("operands come before the word that takes them, as in `1 2 +`"),
            _ => report,
        }
    }

    pub(super) fn nothing_to_take(&self) -> Diagnostic {
        self.underflow(&self.spelling(self.cursor.node), 1).with_note(match self.store.code.node(self.cursor.node) {
            Node::Assign(_) => "the new value comes first, as in `count 1 + !count`",
            Node::Field(_) | Node::QuoteField(_) => "the record comes first, as in `point.x`",
            _ => "a label runs what stands between `:` and `;`, and then names the top value",
        })
    }

    pub(super) fn too_few_arguments(&self, interface: &Interface) -> Diagnostic {
        self.with_signature(self.underflow(&quoted(&interface.name).to_string(), interface.inputs.len()), interface)
    }

    fn underflow(&self, word: &str, needed: usize) -> Diagnostic {
        let stack = self.store.stack.visible();
        let has = if stack.is_empty() { "is empty".to_owned() } else { format!("has {}", stack.len()) };
        let message = format!("{word} needs {}, but the stack {has}", counted(needed, "value"));
        let mut report =
            self.report(Kind::Underflow, message, format!("{} missing", counted(needed - stack.len(), "value")));
        if !stack.is_empty() {
            report = report.with_note(format!("the stack holds {}", self.store.brief_stack(stack)));
        }
        match self.store.stack.floor_kind() {
            Floor::Program => report,
            Floor::Tuple => report
                .with_help("a tuple starts on an empty stack of its own; name a value outside it to use it inside"),
            Floor::Function => report.with_help("a function starts with only its inputs on the stack"),
            Floor::Module => report.with_help("a module starts on an empty stack"),
        }
    }

    fn effect_note(&self) -> String {
        format!("the effect of {} is `{}`", self.word(), self.cursor.builtin.get().effect)
    }

    fn with_signature(&self, report: Diagnostic, interface: &Interface) -> Diagnostic {
        let note = format!("the effect of {} is `{}`", quoted(&interface.name), printable(&interface.effect(), 200));
        report.with_label(interface.definition, "defined here").with_note(note)
    }

    /// Labels where a value came from with its schema.
    pub(super) fn with_origin(&self, report: Diagnostic, slot: Slot) -> Diagnostic {
        report.with_label(self.span(slot.origin), format!("this is {}", self.store.noun(slot.value)))
    }

    pub(super) fn wrong_operand(&self, expected: Expected, found: Slot) -> Diagnostic {
        let word = if expected == Expected::Record { self.spelling(self.cursor.node) } else { self.word() };
        let message = format!("{word} takes {expected}, not {}", self.store.noun(found.value));
        let mut report = self.with_origin(self.report(Kind::WrongOperand, message, format!("needs {expected}")), found);
        if expected != Expected::Record {
            report = report.with_note(self.effect_note());
        }
        Diagnostic { help: self.operand_help(expected, found), ..report }
    }

    fn operand_help(&self, expected: Expected, found: Slot) -> Option<String> {
        let name = self.cursor.builtin.get().name;
        let help = match (expected, found.value, found.value.scalar_schema()) {
            (Expected::Exactly(Type::Scalar(target)), ..) => return self.conversion_help(found, target),
            (Expected::Real, _, Some(_)) => return self.conversion_help(found, ScalarSchema::Real64),
            (Expected::Whole | Expected::WholeOrCond, _, Some(schema)) if schema.is_real() => {
                let width = schema.width();
                return Some(format!(
                    "`Int{width} cast` gives its value as a Whole, and `Nat{width} reinterpret` its bits"
                ));
            }
            (Expected::Whole | Expected::Number, _, Some(ScalarSchema::Cond)) => "`Int32 cast` makes a Cond 0 or 1",
            (Expected::Number, value, _) if name == "+" && value.ty() == Some(Type::Text) => {
                "`concat` joins known Texts"
            }
            (Expected::ScalarOrText, value, _) if name.starts_with("print") && value.ty().is_some() => {
                "`write` sends the bytes of a Nat8 buffer, and `[printLine] each` prints every element"
            }
            (Expected::ScalarOrText, Value::Tuple(_), _) if name.starts_with("print") => {
                "`[printLine] each` prints every item"
            }
            (Expected::Block, ..) => "put code in `[ ]`; to pass a word without running it, write `@name`",
            (Expected::NoBlock, ..) => "a block is always known; to choose code at run time, use `if` or `case`",
            (Expected::Buffer, Value::Tuple(_) | Value::Text(_), _) => {
                "only a buffer can be changed; `8 Int32 buffer` makes one"
            }
            (Expected::Cases, ..) => "write the cases as in `(0 [zero] 1 [one] [other])`",
            (Expected::Inputs, ..) => "write the inputs as in `{a: Int32; b: Text;}`, or `{}` for none",
            (Expected::Options, ..) => "write `{}` for no options",
            (_, Value::Block(_), _) => "`call` runs a block, and leaves what it computes",
            _ => return None,
        };
        Some(help.to_owned())
    }

    /// How to make a scalar into one of another schema.
    pub(super) fn conversion_help(&self, slot: Slot, target: ScalarSchema) -> Option<String> {
        let schema = slot.value.scalar_schema()?;
        Some(match self.respelt(slot, target) {
            Some(literal) => format!("write {} in place of {}", quoted(&literal), self.spelling(slot.origin)),
            None if target == ScalarSchema::Cond => {
                format!("to test a number, compare it: `{} !=`", Scalar::zero(schema).literal())
            }
            None => format!("nothing converts by itself; convert the {schema} with `{target} cast`"),
        })
    }

    /// The literal that a value was written as, with the suffix of another schema, if that changes nothing else.
    fn respelt(&self, slot: Slot, target: ScalarSchema) -> Option<String> {
        let known = slot.value.known_scalar()?;
        let written = self.store.sources.snippet(self.span(slot.origin));
        let stem = written.strip_suffix(known.schema().suffix()).unwrap_or(written);
        let is_number = matches!(self.store.code.node(slot.origin), Node::Small(..) | Node::Number(_))
            && written.starts_with(|first: char| first.is_ascii_digit() || first == '-');
        let magnitude = if known.is_negative() { known.signed_bits().unsigned_abs() } else { known.bits() };
        let suffix = if matches!(target, ScalarSchema::Int32 | ScalarSchema::Real64) { "" } else { target.suffix() };
        match (known.schema().is_real(), target.is_real()) {
            _ if !is_number || target == ScalarSchema::Cond => None,
            (false, false) => Scalar::whole(target, known.is_negative(), magnitude).map(|_| format!("{stem}{suffix}")),
            (false, true) => Some(format!("{known}.0{suffix}")),
            (true, true) => Some(format!("{known}{suffix}")),
            (true, false) => None,
        }
    }

    /// Which of two scalars to convert to the other's schema, and how.
    pub(super) fn unifying_help(&self, [left, right]: [Slot; 2]) -> Option<String> {
        let (first, second) = (left.value.scalar_schema()?, right.value.scalar_schema()?);
        // Best a literal, and of two the one with no suffix. Otherwise the one that loses least.
        let appeal = |&(slot, target): &(Slot, ScalarSchema)| {
            let literal = self.respelt(slot, target).is_some();
            (
                literal,
                literal && slot.value.scalar_schema() == Some(ScalarSchema::Int32),
                target.is_real(),
                target.width(),
            )
        };
        let (slot, target) = [(left, second), (right, first)].into_iter().max_by_key(appeal)?;
        self.conversion_help(slot, target)
    }

    pub(super) fn mismatch(&self, operands: [Slot; 2]) -> Diagnostic {
        let [left, right] = operands.map(|slot| self.store.noun(slot.value));
        let message = format!("{} takes two values of one schema, not {left} and {right}", self.word());
        let report = self.report(Kind::MismatchedOperands, message, "the schemas differ");
        let report = operands.into_iter().fold(report, |report, slot| self.with_origin(report, slot));
        Diagnostic { help: self.unifying_help(operands), ..report }
    }

    pub(super) fn wrong_argument(&self, interface: &Interface, index: usize, found: Slot) -> Diagnostic {
        let (name, schema) = &interface.inputs[index];
        let wanted = printable(&schema.to_string(), 60).to_string();
        let (function, found_noun) = (quoted(&interface.name), self.store.noun(found.value));
        let message = format!("{function} takes {wanted} as {}, not {found_noun}", quoted(name));
        let report = self.with_origin(self.report(Kind::WrongOperand, message, format!("needs {wanted}")), found);
        Diagnostic { help: self.schema_help(found, schema), ..self.with_signature(report, interface) }
    }

    pub(super) fn schema_help(&self, found: Slot, wanted: &Schema) -> Option<String> {
        if let &Schema::Leaf(Type::Scalar(target)) = wanted { self.conversion_help(found, target) } else { None }
    }

    pub(super) fn wrong_element(&self, value: Slot, buffer: Slot, element: ScalarSchema) -> Diagnostic {
        let message = format!("a buffer of {element} cannot hold {}", self.store.noun(value.value));
        let report =
            self.with_origin(self.report(Kind::MismatchedOperands, message, format!("needs {element}")), value);
        let report = self.with_origin(report, buffer).with_note(self.effect_note());
        Diagnostic { help: self.conversion_help(value, element), ..report }
    }

    pub(super) fn bad_conversion(&self, operands: [Slot; 2], from: ScalarSchema, to: ScalarSchema) -> Diagnostic {
        let message = format!("{} does not lead from {from} to {to}", self.word());
        let (label, help) = match (from, to) {
            (ScalarSchema::Cond, _) => ("a Cond has no bits to keep", "`cast` makes a Cond 0 or 1".to_owned()),
            (_, ScalarSchema::Cond) => {
                ("no number is a Cond", format!("to test a number, compare it: `{} !=`", Scalar::zero(from).literal()))
            }
            _ => ("the widths differ", "`reinterpret` keeps every bit; `cast` changes the width".to_owned()),
        };
        let report = self.report(Kind::BadConversion, message, label).with_help(help);
        operands.into_iter().fold(report, |report, slot| self.with_origin(report, slot))
    }

    pub(super) fn not_known(&self, slot: Slot) -> Diagnostic {
        let schema = self.store.brief_schema(slot.value);
        let report = self
            .report(Kind::NotKnown, format!("{} needs a known {schema}", self.word()), "this acts while checking")
            .with_label(self.span(slot.origin), "this is dynamic: it exists only at run time");
        match self.cursor.builtin.get().name {
            "unroll" => report.with_help("`for` and `times` take a count at run time"),
            "concat" => {
                report.with_help("at run time, print the parts one after the other, or copy them into a buffer")
            }
            "case" => report.with_help("to compare with a dynamic value, use `=` and `if`"),
            "compileError" => report.with_help("`fail` stops a run with a message"),
            "printCompilerMessage" => report.with_help("`printLine` prints at run time"),
            _ => report,
        }
    }

    pub(super) fn zero_divisor(&self, divisor: Slot) -> Diagnostic {
        self.report(Kind::ZeroDivisor, "division by zero", "this would always fault")
            .with_label(self.span(divisor.origin), "the divisor is a known zero")
    }

    pub(super) fn index_out_of_range(&self, items: Slot, index: Slot, size: usize) -> Diagnostic {
        let position = index.value.known_scalar().map(|known| known.to_string()).unwrap_or_default();
        let unit = if items.value.aggregate().is_some() { "item" } else { "byte" };
        let report = self
            .report(
                Kind::IndexRange,
                format!("index out of range: index {position}, size {size}"),
                "this would always fault",
            )
            .with_label(self.span(items.origin), format!("this has {}", counted(size, unit)))
            .with_label(self.span(index.origin), format!("the index is {position}"));
        if size == 0 { report } else { report.with_note(format!("indices run from 0 to {}", size - 1)) }
    }

    pub(super) fn mixed_tuple(&self, first: Slot, odd: Slot, index: Slot) -> Diagnostic {
        let report = self
            .report(
                Kind::MixedTuple,
                "a dynamic index needs a tuple of one scalar schema",
                "this picks an item at run time",
            )
            .with_label(self.span(index.origin), "the index is dynamic");
        let report = self.with_origin(report, first);
        let report = if first.value == odd.value { report } else { self.with_origin(report, odd) };
        let help = self.unifying_help([first, odd]);
        report.with_help(help.unwrap_or_else(|| "`case` chooses among any values that have one schema".to_owned()))
    }
}
