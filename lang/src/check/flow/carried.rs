//! What the passes of a loop change, and so must hand to each other.

use super::{Effect, Place};
use crate::check::checker::{Checker, Flow};
use crate::check::store::{Slot, Value};
use crate::ir::Type;

/// A place whose value a pass changes, wholly or in part.
pub(super) struct Carried {
    pub place: Place,
    /// What it holds before the loop.
    pub initial: Slot,
    pub parts: Parts,
}

/// The parts of a value that change, in order. The value itself is 0, and its parts are numbered depth first.
pub(super) type Parts = Vec<u32>;

impl Checker<'_> {
    /// Adds what a pass changed to `carried`, which stays in the order of its places. The store is as the pass found
    /// it. Says whether anything was new.
    pub(super) fn learn(&mut self, carried: &mut Vec<Carried>, pass: &Effect) -> Flow<bool> {
        let (known, mut news) = (carried.len(), false);
        for place in pass.places() {
            let (before, mut parts) = (place.get(&self.store), Vec::new());
            self.differences(before.value, pass.at(&self.store, place).value, 0, &mut parts);
            self.spend(1)?;
            match carried[..known].binary_search_by_key(&place, |carried| carried.place) {
                Ok(index) => {
                    let all = &mut carried[index].parts;
                    let count = all.len();
                    all.extend(parts);
                    all.sort();
                    all.dedup();
                    news |= all.len() > count;
                }
                Err(_) if parts.is_empty() => {}
                Err(_) => carried.push(Carried { place, initial: before, parts }),
            }
        }
        carried.sort_by_key(|carried| carried.place);
        Ok(news || carried.len() > known)
    }

    /// Lists the parts in which two values of one schema differ.
    fn differences(&mut self, before: Value, after: Value, mut number: u32, parts: &mut Parts) {
        match (before.aggregate(), after.aggregate()) {
            (Some(before), Some(after)) if before != after => {
                number += 1;
                for index in 0..self.store.aggregates.parts(before).len() {
                    let [before, after] = [before, after].map(|id| self.store.aggregates.parts(id)[index].value);
                    self.budget.charge(1);
                    self.differences(before, after, number, parts);
                    number += self.store.aggregates.weight(before);
                }
            }
            _ if self.same_leaf(before, after) => {}
            _ => parts.push(number),
        }
    }

    /// A copy of a value of `carried`'s schema in which `change` has replaced each part that is carried.
    pub(super) fn map_carried(
        &mut self,
        carried: &Carried,
        value: Value,
        change: &mut dyn FnMut(&mut Self, Value, Type) -> Value,
    ) -> Value {
        self.map_parts(value, 0, &carried.parts, change)
    }

    fn map_parts(
        &mut self,
        value: Value,
        mut number: u32,
        chosen: &[u32],
        change: &mut dyn FnMut(&mut Self, Value, Type) -> Value,
    ) -> Value {
        let chosen = &chosen[chosen.partition_point(|&part| part < number)..];
        if chosen.first().is_none_or(|&part| part >= number + self.store.aggregates.weight(value)) {
            return value;
        }
        let Some(id) = value.aggregate() else { return value.ty().map_or(value, |ty| change(self, value, ty)) };
        let mut parts = self.store.aggregates.parts(id).to_vec();
        self.budget.charge(parts.len());
        number += 1;
        for part in &mut parts {
            part.value = self.map_parts(part.value, number, chosen, change);
            number += self.store.aggregates.weight(part.value);
        }
        self.store.aggregates.like(value, &parts, &self.store.code.symbols)
    }
}
