//! Stack slots. Values whose slots are in use at different times share one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use stackc_lang::entity;
use stackc_lang::entity::{Entity, Table};

use crate::lir::Value;
use crate::x64::inst::Position;

#[derive(Default)]
pub struct Slots {
    entries: Table<Value, Option<SpanId>>,
    spans: Table<SpanId, Span>,
}

entity! {
    /// A word of the frame.
    pub struct Slot = "slot"
}

entity! {
    struct SpanId = "span"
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
        let id = *self.entries[value].get_or_insert_with(|| self.spans.push(Span { value, first, last }));
        let span = &mut self.spans[id];
        (span.first, span.last) = (span.first.min(first), span.last.max(last));
    }

    /// Deals the slots out, and gives their count.
    pub fn assign(&mut self, slots: &mut Table<Value, Slot>) -> usize {
        slots.reset(if self.spans.is_empty() { 0 } else { self.entries.len() }, Slot::new(0));
        self.spans.values_mut().sort_unstable_by_key(|span| (span.first, span.value));
        let mut taken = BinaryHeap::<Reverse<(Position, Slot)>>::new();
        for span in self.spans.values() {
            let slot = match taken.peek() {
                Some(&Reverse((last, slot))) if last < span.first => {
                    taken.pop();
                    slot
                }
                _ => Slot::new(taken.len()),
            };
            taken.push(Reverse((span.last, slot)));
            slots[span.value] = slot;
        }
        taken.len()
    }
}
