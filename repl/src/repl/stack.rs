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
/// Of a value there, and of its schema.
const MAX_WIDTH: usize = 60;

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
        let mut cells = self.driver.stack_from(0).map(|item| self.cell(&item, None));
        Output::buffered(|output| cells.try_for_each(|cell| writeln!(output, "{cell}")))
    }

    /// The top of a stack on one line, after a count of the values below.
    pub(super) fn summary(&self, hidden: usize, top: impl Iterator<Item: Borrow<Item>>) -> String {
        let faint = |text: &str| self.context.palette.paint(Role::Faint, text).to_string();
        let below = (hidden > 0).then(|| faint(&format!("… {hidden} more")));
        let cells: Vec<String> =
            below.into_iter().chain(top.map(|item| self.cell(item.borrow(), Some(MAX_WIDTH)))).collect();
        if cells.is_empty() { faint("empty") } else { cells.join(&faint(" | ")) }
    }

    /// A value, its schema, and whether it is known.
    fn cell(&self, item: &Item, max_width: Option<usize>) -> String {
        let palette = self.context.palette;
        // Each part takes a character at least, so the later ones would be cut anyway.
        let start = max_width.map(|mut parts| first_parts(item, &mut parts));
        let (shown, width) = (start.as_ref().unwrap_or(item), max_width.unwrap_or(usize::MAX));
        let value = self.value(shown);
        let value = printable(&value, if self.scalar(item).is_some() { usize::MAX } else { width });
        let schema = palette.paint(Role::Schema, printable(&shown.schema(), width).to_string());
        let state =
            if item.is_known() { palette.paint(Role::Faint, "known") } else { palette.paint(Role::Builtin, "dynamic") };
        format!("{} {schema} {state}", palette.paint(Role::Strong, value))
    }

    /// Like a literal, but in the chosen base and without suffixes, since the schema follows.
    fn value(&self, item: &Item) -> String {
        let join = |parts: &mut dyn Iterator<Item = String>| parts.collect::<Vec<_>>().join(" ");
        match (item, self.scalar(item)) {
            (_, Some(scalar)) => self.base.show(scalar),
            (Item::Tuple(items), _) => format!("({})", join(&mut items.iter().map(|item| self.value(item)))),
            (Item::Record(fields), _) => {
                let mut fields = fields.iter().map(|(name, item)| format!("{name}: {};", self.value(item)));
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

/// A value without the parts, nested ones included, that come after so many. A Text keeps as many characters.
fn first_parts(item: &Item, room: &mut usize) -> Item {
    let mut part = |item| {
        *room = room.checked_sub(1)?;
        Some(first_parts(item, room))
    };
    match item {
        Item::Tuple(items) => Item::Tuple(items.iter().map_while(part).collect()),
        Item::Record(fields) => {
            Item::Record(fields.iter().map_while(|(name, field)| Some((name.clone(), part(field)?))).collect())
        }
        Item::Text(bytes) => Item::Text(bytes.iter().copied().take(*room * char::MAX_LEN_UTF8).collect()),
        _ => item.clone(),
    }
}
