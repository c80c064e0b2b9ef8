//! What the tries of a nest of loops pass on to each other.

use rustc_hash::FxHashMap;

use super::Place;
use super::carried::{Carried, Parts};
use crate::check::checker::{Checker, Route};
use crate::check::store::BindingId;
use crate::syntax::NodeId;

/// What inner loops found out in earlier tries of the loops around them. Without it, each try of a loop would try
/// the loops inside afresh, and nesting would cost 2^depth.
#[derive(Default)]
pub struct Lessons {
    by_route: FxHashMap<Occurrence, Vec<(Lesson, Parts)>>,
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

/// A word in one expansion.
type Occurrence = (Route, NodeId);

/// A [`Place`] in a form that can be recognised in another try.
enum Lesson {
    Stack { depth: usize },
    Name { id: BindingId, definition: NodeId },
}

impl Checker<'_> {
    /// The answer of `known?` for a value that the checker holds.
    pub(in crate::check) fn affirm(&mut self) -> bool {
        let (lessons, here) = (&mut self.body.lessons, (self.cursor.route, self.cursor.node));
        let trusted = !lessons.doubted.contains(&here);
        if trusted {
            lessons.affirmed = Some(here);
        }
        trusted
    }

    /// Starts a loop with what its earlier tries carried.
    pub(super) fn recall(&mut self) -> Vec<Carried> {
        self.body.lessons.open += 1;
        let lessons = self.body.lessons.by_route.remove(&(self.cursor.route, self.cursor.node)).unwrap_or_default();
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
            self.body.lessons.by_route = FxHashMap::default();
            return;
        }
        let lesson = |place| match place {
            Place::Stack(below) => Lesson::Stack { depth: height - below },
            Place::Name(id) => Lesson::Name { id, definition: self.store.scopes[id].definition },
        };
        let lessons = carried.into_iter().map(|carried| (lesson(carried.place), carried.parts)).collect();
        self.body.lessons.by_route.insert((self.cursor.route, self.cursor.node), lessons);
    }
}
