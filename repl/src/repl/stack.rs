//! How the stack is shown.

use std::borrow::Borrow;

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

/// How much of a large value is shown.
#[derive(Clone, Copy)]
struct Extent {
    width: usize,
    /// Of each tuple or record: enough to fill the width.
    parts: usize,
}

impl Extent {
    const BRIEF: Self = Self { width: 60, parts: 32 };
    const WHOLE: Self = Self { width: usize::MAX, parts: usize::MAX };
}

impl Repl<'_> {
    pub(super) fn show_stack(&self) -> Outcome {
        let hidden = self.driver.session.depth().saturating_sub(MAX_VALUES);
        let summary = self.summary(hidden, self.driver.stack_from(hidden));
        Output::print(format_args!("{} {summary}\n", self.context.palette.paint(Role::Faint, "=")))
    }

    pub(super) fn show_whole_stack(&self) -> Outcome {
        if self.driver.session.depth() == 0 {
            return self.show_stack();
        }
        let mut cells = self.driver.stack_from(0).map(|item| self.cell(&item, Extent::WHOLE));
        Output::buffered(|output| cells.try_for_each(|cell| writeln!(output, "{cell}")))
    }

    /// The top of a stack on one line, after a count of the values below.
    pub(super) fn summary(&self, hidden: usize, top: impl Iterator<Item: Borrow<Item>>) -> String {
        let faint = |text: &str| self.context.palette.paint(Role::Faint, text).to_string();
        let below = (hidden > 0).then(|| faint(&format!("… {hidden} more")));
        let cells: Vec<String> =
            below.into_iter().chain(top.map(|item| self.cell(item.borrow(), Extent::BRIEF))).collect();
        if cells.is_empty() { faint("empty") } else { cells.join(&faint(" | ")) }
    }

    /// A value, its schema, and whether it is known.
    fn cell(&self, item: &Item, Extent { width, parts }: Extent) -> String {
        let palette = self.context.palette;
        let value = self.value(item, parts);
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
