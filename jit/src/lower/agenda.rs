use std::cmp::Ordering;
use std::collections::BinaryHeap;

use smallvec::SmallVec;
use stackc_lang::ir::BlockId;

use crate::optimise::Arrival;

/// The edges that have not been followed yet.
#[derive(Default)]
pub struct Agenda(BinaryHeap<Entry>);

/// Where an edge leads. The order is the one in which they are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Block(BlockId),
    /// The header of the innermost loop.
    Back,
    /// The call after all, when only the quick way out of the function is being inlined.
    Detour,
    /// Past the call, when the function is being inlined.
    Caller,
}

pub type Arrivals = SmallVec<[Arrival; 2]>;

struct Entry(Target, Arrival);

impl Agenda {
    pub fn add(&mut self, target: Target, arrivals: impl IntoIterator<Item = Arrival>) {
        arrivals.into_iter().for_each(|arrival| self.0.push(Entry(target, arrival)));
    }

    /// All edges to the first target, unless that is beyond `limit`.
    pub fn take(&mut self, limit: Target) -> Option<(Target, Arrivals)> {
        let target = self.0.peek().map(|entry| entry.0).filter(|&target| target <= limit)?;
        let mut arrivals = Arrivals::new();
        while self.0.peek().is_some_and(|entry| entry.0 == target) {
            arrivals.extend(self.0.pop().map(|entry| entry.1));
        }
        Some((target, arrivals))
    }
}

/// Reversed, so that the heap gives the first.
impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cmp(&self.0)
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Entry {}
