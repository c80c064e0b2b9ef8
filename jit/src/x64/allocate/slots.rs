//! Stack slots. Values whose slots are in use at different times share one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use stackc_lang::entity::Table;

use crate::lir::Value;
use crate::x64::inst::Position;

#[derive(Default)]
pub struct Slots {
    /// For each value, where its span is in `spans`.
    entries: Table<Value, Option<u32>>,
    spans: Vec<Span>,
}

/// From the first to the last instruction, inclusive, at which a value's slot matters.
#[derive(Clone, Copy)]
struct Span {
    value: Value,
    first: Position,
    last: Position,
}

impl Slots {
    pub fn reset(&mut self, values: usize) {
        self.entries.reset(values, None);
        self.spans.clear();
    }

    pub fn cover(&mut self, value: Value, first: Position, last: Position) {
        let entry = *self.entries[value].get_or_insert_with(|| {
            self.spans.push(Span { value, first, last });
            self.spans.len() as u32 - 1
        });
        let span = &mut self.spans[entry as usize];
        (span.first, span.last) = (span.first.min(first), span.last.max(last));
    }

    /// Numbers the slots, and gives their count.
    pub fn assign(&mut self, numbers: &mut Table<Value, u32>) -> u32 {
        numbers.reset(if self.spans.is_empty() { 0 } else { self.entries.len() }, 0);
        self.spans.sort_unstable_by_key(|span| (span.first, span.value));
        let mut taken = BinaryHeap::<Reverse<(Position, u32)>>::new();
        for span in &self.spans {
            let number = match taken.peek() {
                Some(&Reverse((last, number))) if last < span.first => {
                    taken.pop();
                    number
                }
                _ => taken.len() as u32,
            };
            taken.push(Reverse((span.last, number)));
            numbers[span.value] = number;
        }
        taken.len() as u32
    }
}
