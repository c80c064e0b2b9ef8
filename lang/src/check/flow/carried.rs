//! What the passes of a loop change, and so must hand to each other.

use rustc_hash::FxHashMap;

use super::{Effect, Place};
use crate::check::checker::{Checker, Flow};
use crate::check::store::{BindingId, Slot, Value};
use crate::ir::Type;
use crate::syntax::NodeId;

/// A place whose value a pass changes, wholly or in part.
pub(super) struct Carried {
    pub place: Place,
    /// What it holds before the loop.
    pub initial: Slot,
    parts: Parts,
}

/// The parts of a value that change, in order. The value itself is 0, and its parts are numbered depth first.
type Parts = Vec<u32>;

/// What inner loops found out in earlier tries of the loops around them. Without it, each try of a loop would try
/// the loops inside afresh, and nesting would cost 2^depth.
#[derive(Default)]
pub struct Lessons {
    by_path: FxHashMap<Occurrence, Vec<(Lesson, Parts)>>,
    /// How many loops are being checked.
    pub(super) open: usize,
    /// Whether the outermost loop is in its first try, in which inner loops do not wait to be stable.
    pub(super) scouting: bool,
    /// Whether one of them was not, so that there must be another try.
    pub(super) unsettled: bool,
    /// The last `known?` that has said `TRUE` in the current try.
    pub(super) affirmed: Option<Occurrence>,
    /// Those that must say `FALSE` for now.
    pub(super) doubted: Vec<Occurrence>,
}

/// A word in one expansion, by its path and its node.
type Occurrence = (u64, NodeId);

/// A [`Place`] in a form that can be recognised in another try.
enum Lesson {
    Stack { depth: usize },
    Name { id: BindingId, definition: NodeId },
}

impl Checker<'_> {
    /// The answer of `known?` for a value that the checker holds.
    pub(in crate::check) fn affirm(&mut self) -> bool {
        let (lessons, here) = (&mut self.body.lessons, (self.cursor.path, self.cursor.node));
        let trusted = !lessons.doubted.contains(&here);
        if trusted {
            lessons.affirmed = Some(here);
        }
        trusted
    }

    /// Starts a loop with what its earlier tries carried.
    pub(super) fn recall(&mut self) -> Vec<Carried> {
        self.body.lessons.open += 1;
        let lessons = self.body.lessons.by_path.remove(&(self.cursor.path, self.cursor.node)).unwrap_or_default();
        let (stack, scopes) = (&self.store.stack, &self.store.scopes);
        let place = |lesson| match lesson {
            Lesson::Stack { depth } => (depth <= stack.visible().len()).then(|| Place::Stack(stack.height() - depth)),
            Lesson::Name { id, definition } => {
                (id < scopes.mark().binding && scopes[id].definition == definition).then_some(Place::Name(id))
            }
        };
        let carried = |place: Place, parts| Carried { place, initial: place.get(&self.store), parts };
        lessons.into_iter().filter_map(|(lesson, parts)| Some(carried(place(lesson)?, parts))).collect()
    }

    /// Ends a loop that began on a stack of this height.
    pub(super) fn memorise(&mut self, carried: Vec<Carried>, height: usize) {
        self.body.lessons.open -= 1;
        if self.body.lessons.open == 0 {
            self.body.lessons.by_path = FxHashMap::default();
            return;
        }
        let lesson = |place| match place {
            Place::Stack(below) => Lesson::Stack { depth: height - below },
            Place::Name(id) => Lesson::Name { id, definition: self.store.scopes[id].definition },
        };
        let lessons = carried.into_iter().map(|carried| (lesson(carried.place), carried.parts)).collect();
        self.body.lessons.by_path.insert((self.cursor.path, self.cursor.node), lessons);
    }

    /// Adds what a pass changed to `carried`, which stays in the order of its places. The store is as the pass found
    /// it. Says whether anything was new.
    pub(super) fn learn(&mut self, carried: &mut Vec<Carried>, pass: &Effect) -> Flow<bool> {
        let (known, mut news) = (carried.len(), false);
        let places =
            (pass.base..pass.height()).map(Place::Stack).chain(pass.names.iter().map(|&(id, _)| Place::Name(id)));
        for place in places {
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
