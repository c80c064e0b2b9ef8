//! The entries that the REPL still holds, and when it lets go of what nothing can reach.

use std::collections::HashMap;
use std::rc::Rc;

use stackc_lang::ir::{FunctionId, Unit};
use stackc_lang::runtime::{Datum, Engine};

use crate::driver::Driver;

#[derive(Default)]
pub struct Kept {
    /// The unit that defines each function, for `:ir` and `:asm`.
    units: HashMap<FunctionId, Rc<Unit>>,
    last: Option<Rc<Unit>>,
    /// Roughly the bytes loaded since the last collection, and how many make one worth its cost.
    debt: usize,
    allowance: usize,
}

/// In bytes. An entry's machine code takes a page at least.
const ENTRY_COST: usize = 4096;
const INST_COST: usize = 64;
const MIN_ALLOWANCE: usize = 128 * ENTRY_COST;

impl Kept {
    pub fn last(&self) -> Option<&Rc<Unit>> {
        self.last.as_ref()
    }

    pub fn unit_of(&self, function: FunctionId) -> Option<&Rc<Unit>> {
        self.units.get(&function)
    }

    /// Keeps an entry that ran to its end.
    pub fn keep(&mut self, unit: Rc<Unit>) {
        let named = unit.functions.iter().filter(|function| function.id != unit.top_level);
        self.units.extend(named.map(|function| (function.id, unit.clone())));
        self.last = Some(unit);
    }

    /// Counts an entry that the engine has loaded, whether or not it ran to its end.
    pub fn note_load(&mut self, unit: &Unit, engine: &dyn Engine) {
        let code: usize = unit.functions.iter().map(|function| function.insts.len()).sum();
        let tables = unit.arrays.values().iter().map(|array| array.bytes.len());
        let buffers = unit.globals.iter().filter_map(|&(global, _)| match engine.global(global)? {
            Datum::Buffer { element, size } => Some(size * element.size()),
            Datum::Scalar(_) | Datum::Text(_) => None,
        });
        self.debt += ENTRY_COST + code * INST_COST + tables.chain(buffers).sum::<usize>();
    }

    pub fn collect_if_due(&mut self, driver: &mut Driver) {
        if self.debt >= self.allowance.max(MIN_ALLOWANCE) {
            self.collect(driver);
        }
    }

    pub fn collect(&mut self, driver: &mut Driver) {
        let roots = driver.session.roots();
        driver.backend.engine_mut().collect(&roots);
        self.units.retain(|function, _| roots.functions.contains(function));
        (self.debt, self.allowance) = (0, (roots.functions.len() + roots.globals.len()) * ENTRY_COST / 4);
    }
}
