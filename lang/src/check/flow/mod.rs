//! Control flow that is left for run time.
//!
//! Each side of a branch and each pass of a loop is checked from a checkpoint, noted as an [`Effect`] and undone. So
//! the cost follows what the code touches, whatever the size of the stack and the scopes.

mod branch;
mod carried;
mod forecast;
mod lessons;
mod pass;
mod propagate;
mod repeat;

use smallvec::SmallVec;

pub use branch::Side;
pub use lessons::Lessons;
pub use pass::{Counter, Loop};

use super::checker::{Checker, Flow};
use super::store::{BindingId, Checkpoint, Slot, Store};

/// What some code did to the stack and the names.
pub struct Effect {
    /// The stack is as it was below this height, and holds `top` above it.
    base: usize,
    top: SmallVec<[Slot; 2]>,
    /// In the order of the bindings.
    names: SmallVec<[(BindingId, Slot); 2]>,
}

impl Effect {
    #[inline]
    fn since(store: &Store, checkpoint: Checkpoint) -> Self {
        let base = store.stack.untouched();
        let mut names: SmallVec<[_; 2]> =
            store.scopes.assigned(checkpoint.names).map(|id| (id, store.scopes[id].slot)).collect();
        names.sort_unstable_by_key(|&(id, _)| id);
        Self { base, top: SmallVec::from_slice(store.stack.above(base)), names }
    }

    fn height(&self) -> usize {
        self.base + self.top.len()
    }

    /// Those that it touched, in order.
    fn places(&self) -> impl Iterator<Item = Place> {
        (self.base..self.height()).map(Place::Stack).chain(self.names.iter().map(|&(id, _)| Place::Name(id)))
    }

    /// The cost of noting or applying it, in steps.
    fn cost(&self) -> usize {
        self.top.len() + self.names.len()
    }

    /// The bytes that it takes, roughly.
    fn size(&self) -> usize {
        size_of::<Self>() + self.cost() * size_of::<Slot>()
    }

    /// What a place holds after the effect, given the store as it was before.
    #[inline]
    fn at(&self, store: &Store, place: Place) -> Slot {
        let changed = match place {
            Place::Stack(height) => height.checked_sub(self.base).map(|index| self.top[index]),
            Place::Name(id) => {
                self.names.binary_search_by_key(&id, |&(id, _)| id).ok().map(|index| self.names[index].1)
            }
        };
        changed.unwrap_or_else(|| place.get(store))
    }

    /// The visible stack after the effect, given the store as it was before.
    pub fn stack(&self, store: &Store) -> Vec<Slot> {
        let visible = store.stack.visible();
        [&visible[..visible.len() - (store.stack.height() - self.base)], &self.top].concat()
    }
}

/// Somewhere that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// By the number of values below it.
    Stack(usize),
    Name(BindingId),
}

impl Place {
    #[inline]
    fn get(self, store: &Store) -> Slot {
        match self {
            Self::Stack(height) => store.stack.above(height)[0],
            Self::Name(id) => store.scopes[id].slot,
        }
    }
}

impl Checker<'_> {
    #[inline]
    fn set(&mut self, place: Place, slot: Slot) {
        match place {
            Place::Stack(height) => self.store.stack.above_mut(height)[0] = slot,
            Place::Name(id) => self.assign(id, slot),
        }
    }

    fn apply(&mut self, effect: &Effect) {
        self.store.stack.truncate(effect.base);
        self.store.stack.extend(&effect.top);
        for &(id, slot) in &effect.names {
            self.assign(id, slot);
        }
    }

    /// Checks a branch or a loop, whose code may not run at all.
    #[inline]
    fn conditionally(&mut self, code: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let outer = self.body.conditional;
        self.body.conditional = outer.or(Some((self.body.builder.current(), self.cursor.node)));
        let result = code(self);
        self.body.conditional = outer;
        result
    }
}
