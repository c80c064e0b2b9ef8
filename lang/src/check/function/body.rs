//! Checking the body of a function, once.

use smallvec::SmallVec;

use super::{Capture, Unchecked};
use crate::check::checker::{Checker, Flow, reaches_end};
use crate::check::report::CheckError;
use crate::check::store::{Floor, Interface, Runnable, Slot, Value};
use crate::ir::{FunctionId, Heading, Operand, Terminator};

impl Checker<'_> {
    /// Checks a function, unless that has been done or begun.
    #[inline]
    pub(super) fn check_body(&mut self, function: FunctionId) -> Flow {
        // A forecast may get to a call that no real try does, and a body depends on when it is checked.
        if self.budget.forecast_ends.is_some() {
            return Ok(());
        }
        let result = match self.definitions.unchecked.remove(&function) {
            Some(unchecked) => self.check_apart(function, unchecked),
            None => Ok(()),
        };
        self.log.place(function);
        result
    }

    /// Puts the current body aside meanwhile.
    #[inline(never)]
    fn check_apart(&mut self, function: FunctionId, unchecked: Unchecked) -> Flow {
        let mut body = self.definitions.spare.pop().unwrap_or_default();
        body.capture = Some(Capture::new(function, self.store.scopes.mark().binding));
        // Boxed, to keep the native frame small in a long chain of first calls.
        let mut outer = Box::new(std::mem::replace(&mut self.body, body));
        let waiting = outer.builder.size();
        self.budget.retained += waiting;
        let (cursor, log, floor) = (self.cursor, self.log.mark(), self.store.stack.raise_floor(Floor::Function));

        self.cursor.repeater = None;
        let result = self.descend(|checker| checker.build(function, unchecked));

        self.doomed |= result.is_err();
        self.store.stack.lower_floor(floor);
        self.log.set_aside(log, function);
        self.cursor = cursor;
        self.budget.retained -= waiting;
        std::mem::swap(&mut self.body, &mut outer);
        self.definitions.spare.push(*outer);
        self.store_globals();
        result
    }

    fn build(&mut self, id: FunctionId, unchecked: Unchecked) -> Flow {
        let interface = self.store.functions[&id].interface.clone();
        self.cursor.node = unchecked.definition;
        let site = self.site();
        self.body.builder.open_block(site);
        for (index, (_, schema)) in interface.inputs.iter().enumerate() {
            let value = self.assemble(schema, &mut Self::parameter);
            self.store.stack.push(Slot { value, ..self.store.aggregates.parts(unchecked.inputs)[index] });
        }
        let ran = match unchecked.body.runnable {
            Runnable::Closure(closure) => self.in_scope(closure.node, closure.view, |checker| {
                let itself = Slot { value: Value::Block(Runnable::Function(id)), origin: unchecked.definition };
                checker.store.scopes.define(checker.cursor.scope, unchecked.name, itself, unchecked.definition);
                checker.run(closure.node)
            }),
            _ => self.perform(unchecked.body),
        };
        if reaches_end(ran)? {
            self.give_results(&interface, unchecked)?;
        }

        let (name, signature) = (interface.name.clone(), interface.signature());
        self.budget.retained += self.body.builder.size();
        let function = self.body.builder.finish(Heading { id, name, exported: unchecked.exported, signature, site });
        self.unit.functions.push(function);
        if let Some(declaration) = self.store.functions.get_mut(&id) {
            declaration.callees = drain_distinct(&mut self.body.callees);
            declaration.files = drain_distinct(&mut self.body.files);
        }
        Ok(())
    }

    fn give_results(&mut self, interface: &Interface, unchecked: Unchecked) -> Flow {
        let (left, mut leaves) = (self.store.stack.visible(), SmallVec::<[Value; 4]>::new());
        let mut pairs = interface.outputs.iter().zip(left);
        let wrong = pairs.position(|(schema, slot)| !schema.take_apart(&self.store, slot.value, &mut leaves));
        if wrong.is_some() || left.len() != interface.outputs.len() {
            let (body, outputs) = (unchecked.body.origin, unchecked.outputs);
            let wrong = wrong.filter(|_| left.len() == interface.outputs.len());
            return self.reject(CheckError::Results { interface, body, outputs, wrong });
        }
        let operands: SmallVec<[Operand; 8]> = leaves.iter().map(|&leaf| self.operand(leaf)).collect();
        let (results, site) = (self.body.builder.operands(&operands), self.site());
        self.body.builder.end(self.body.builder.current(), Terminator::Return(results), site);
        Ok(())
    }
}

fn drain_distinct<T: Copy + Ord>(items: &mut Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    let distinct = items.clone();
    items.clear();
    distinct
}
