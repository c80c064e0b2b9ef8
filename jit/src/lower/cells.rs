//! Elements that a loop reads at one place on every pass, such as the state of a generator.
//!
//! The fast version of the loop carries them in registers from one pass to the next. It still stores them, so the
//! buffer is right whenever a fault or other code looks at it.

use stackc_lang::ir::Type;

use super::arrays::Element;
use super::induction::Inductions;
use super::loops::Variable;
use super::{Lowering, word_facts};
use crate::lir::{Access, Condition, IntOp, Region, Symbol, Ty, Value};

/// More would take registers from the loop's own work.
const MOST_CELLS: usize = 8;

/// An element that is carried, and an address for it that can always be read.
pub struct Cell {
    element: Element,
    address: Value,
}

impl Lowering<'_> {
    /// Those among the elements that a try of a loop read whose place is fixed and whose value is at hand at its end.
    pub(super) fn carried_elements(&self, inductions: &Inductions, read: &[Element]) -> Vec<Element> {
        let is_fixed = |element: &&Element| {
            [element.base, element.index, element.size].iter().all(|&value| inductions.is_invariant(value))
        };
        let mut carried = Vec::new();
        for &element in read.iter().filter(is_fixed) {
            if !carried.contains(&element)
                && self.builder.held(element.access(0), element.base, element.index).is_some()
            {
                carried.push(element);
            }
        }
        if carried.len() > MOST_CELLS { Vec::new() } else { carried }
    }

    /// Reads an element before the loop. If its index is out of range, this reads a word of the context instead, which
    /// the loop never gets to use.
    pub(super) fn open_cell(&mut self, inductions: &mut Inductions, element: Element) -> (Cell, Variable) {
        let builder = &mut self.builder;
        let [base, index, size] =
            [element.base, element.index, element.size].map(|value| inductions.line(builder, value).first);
        let distance = builder.int_by(IntOp::Mul, Ty::I64, index, element.schema.size() as u64);
        let (place, harmless) = (builder.int(IntOp::Add, Ty::I64, base, distance), builder.address(Symbol::Context));
        let in_range = builder.compare(Condition::BELOW, Ty::I64, index, size);
        let cell = Cell {
            element: Element { base, index, size, ..element },
            address: builder.select(Ty::I64, in_range, place, harmless),
        };
        let ty = Type::Scalar(element.schema);
        let initial = self.read_cell(&cell);
        (cell, Variable { ty, initial, initial_facts: word_facts(ty), assumed: word_facts(ty) })
    }

    /// Says that a parameter of the loop has a cell's value.
    pub(super) fn enter_cell(&mut self, Cell { element, .. }: &Cell, value: Value) {
        self.builder.hold(element.access(0), element.base, element.index, value);
    }

    pub(super) fn read_cell(&mut self, &Cell { element, address }: &Cell) -> Value {
        self.builder.held(element.access(0), element.base, element.index).unwrap_or_else(|| {
            self.builder.observe();
            self.builder.load(
                Ty::of(element.schema),
                Access { region: Region::Machine, ..element.access(0) },
                address,
                Value::NONE,
            )
        })
    }
}
