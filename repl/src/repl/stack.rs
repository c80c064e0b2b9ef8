//! How the stack is shown.

use stackc_lang::check::Item;
use stackc_lang::diagnostic::printable;
use stackc_lang::runtime::Datum;
use stackc_lang::scalar::Scalar;

use super::Repl;
use crate::outcome::Outcome;
use crate::output::Output;
use crate::style::{self, Role};

/// How many values, from the top, follow each entry.
pub const MAX_VALUES: usize = 8;
const MAX_VALUE_WIDTH: usize = 60;
const MAX_PARTS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Binary = 2,
    Octal = 8,
    Decimal = 10,
    Hex = 16,
}

impl Base {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "2" | "bin" | "binary" => Some(Self::Binary),
            "8" | "oct" | "octal" => Some(Self::Octal),
            "10" | "dec" | "decimal" => Some(Self::Decimal),
            "16" | "hex" => Some(Self::Hex),
            _ => None,
        }
    }

    /// Outside decimal, a Whole shows its bits, so that -1 is all ones.
    fn show(self, value: Scalar) -> String {
        match self {
            _ if !value.schema().is_whole() => value.to_string(),
            Self::Binary => format!("0b{}", grouped(&value.binary().to_string(), 4, '_')),
            Self::Octal => format!("0o{:o}", value.bits()),
            Self::Decimal => value.to_string(),
            Self::Hex => format!("0x{}", value.hex()),
        }
    }
}

/// Digits in groups, counted from the left.
pub fn grouped(digits: &str, size: usize, separator: char) -> String {
    let starts_group = |index: usize| (index > 0 && index.is_multiple_of(size)).then_some(separator);
    digits.char_indices().flat_map(|(index, digit)| starts_group(index).into_iter().chain([digit])).collect()
}

impl Repl<'_> {
    pub(super) fn show_stack(&self) -> Outcome {
        let depth = self.driver.session.depth();
        let top: Vec<Item> =
            (depth.saturating_sub(MAX_VALUES)..depth).map(|index| self.driver.session.item(index)).collect();
        Output::print(format_args!("{} {}\n", self.context.palette.paint(Role::Faint, "="), self.summary(&top, depth)))
    }

    pub(super) fn show_whole_stack(&self) -> Outcome {
        let stack = self.driver.session.stack();
        if stack.is_empty() {
            return self.show_stack();
        }
        Output::buffered(|output| stack.iter().try_for_each(|item| writeln!(output, "{}", self.cell(item, usize::MAX))))
    }

    /// The top of a stack of this depth, on one line.
    pub(super) fn summary(&self, top: &[Item], depth: usize) -> String {
        let faint = |text: &str| self.context.palette.paint(Role::Faint, text).to_string();
        let hidden = (depth > top.len()).then(|| faint(&format!("… {} more", depth - top.len())));
        let cells: Vec<String> =
            hidden.into_iter().chain(top.iter().map(|item| self.cell(item, MAX_VALUE_WIDTH))).collect();
        if cells.is_empty() { faint("empty") } else { cells.join(&faint(" | ")) }
    }

    /// A value, its schema, and whether it is known.
    fn cell(&self, item: &Item, width: usize) -> String {
        let palette = self.context.palette;
        let value = self.value(item, if width == usize::MAX { usize::MAX } else { MAX_PARTS });
        let value = printable(&value, if self.scalar(item).is_some() { usize::MAX } else { width });
        let schema = palette.paint(Role::Schema, printable(&item.schema(), width).to_string());
        let state =
            if item.is_known() { palette.paint(Role::Faint, "known") } else { palette.paint(Role::Builtin, "dynamic") };
        format!("{} {schema} {state}", palette.paint(Role::Strong, value))
    }

    /// Like a literal, but in the chosen base and without suffixes, since the schema follows.
    fn value(&self, item: &Item, max_parts: usize) -> String {
        let join = |parts: &mut dyn Iterator<Item = String>| parts.take(max_parts).collect::<Vec<_>>().join(" ");
        match (item, self.scalar(item)) {
            (_, Some(scalar)) => self.base.show(scalar),
            (Item::Tuple(items), _) => format!("({})", join(&mut items.iter().map(|item| self.value(item, max_parts)))),
            (Item::Record(fields), _) => {
                let mut fields = fields.iter().map(|(name, item)| format!("{name}: {};", self.value(item, max_parts)));
                format!("{{{}}}", join(&mut fields))
            }
            _ => match self.datum(item) {
                Some(Datum::Buffer { size, .. }) => format!("<{}>", style::count(size, "element")),
                _ => self.driver.literal(item),
            },
        }
    }

    /// The value of a scalar, known or left by a run.
    pub(super) fn scalar(&self, item: &Item) -> Option<Scalar> {
        match (item, self.datum(item)) {
            (&Item::Scalar(scalar), _) | (_, Some(Datum::Scalar(scalar))) => Some(scalar),
            _ => None,
        }
    }

    /// What a run made of a dynamic value, if it came that far.
    pub(super) fn datum(&self, item: &Item) -> Option<Datum> {
        let &Item::Dynamic { global, .. } = item else { return None };
        self.driver.backend.engine().global(global)
    }
}
