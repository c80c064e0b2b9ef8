//! How a function sees the names around it: with the values that they had at its definition.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Definitions;
use crate::check::checker::Checker;
use crate::check::store::{BindingId, Scopes, Value};
use crate::ir::FunctionId;

/// The function whose body is being checked.
pub struct Capture {
    pub function: FunctionId,
    /// The bindings before this one lie outside it.
    first_own: BindingId,
    /// The outer tuples and records that it has used, with their dynamic parts in globals.
    copies: FxHashMap<BindingId, Value>,
}

/// The values that a binding lost to assignments while bodies were waiting to be checked.
pub(super) struct History {
    binding: BindingId,
    /// Each with the newest function at the time when it was lost. Only the first loss after a definition is kept.
    values: SmallVec<[(FunctionId, Value); 1]>,
}

impl Capture {
    pub(super) fn new(function: FunctionId, first_own: BindingId) -> Self {
        Self { function, first_own, copies: FxHashMap::default() }
    }
}

impl Definitions {
    /// Keeps the value of a binding that is about to be assigned, if a function may yet ask for it.
    #[inline]
    pub fn remember(&mut self, scopes: &mut Scopes, binding: BindingId) {
        let Some(newest) = self.newest.filter(|_| !self.unchecked.is_empty()) else { return };
        let lost = (newest, scopes[binding].slot.value);
        match scopes[binding].history.filter(|_| self.history(scopes, binding).is_some()) {
            Some(id) if self.histories[id].values.last().is_some_and(|&(last, _)| last == newest) => {}
            Some(id) => self.histories[id].values.push(lost),
            None => scopes[binding].history = Some(self.histories.push(History { binding, values: [lost].into() })),
        }
    }

    /// A binding from an earlier check may still point into the histories of that one.
    fn history(&self, scopes: &Scopes, binding: BindingId) -> Option<&History> {
        self.histories.get(scopes[binding].history?).filter(|history| history.binding == binding)
    }

    /// What a binding held when a function was defined, or its first value if it was defined later.
    fn value_for(&self, function: FunctionId, scopes: &Scopes, binding: BindingId) -> Value {
        let lost = self.history(scopes, binding).map_or(&[][..], |history| &history.values);
        let first_since = lost.get(lost.partition_point(|&(newest, _)| newest < function));
        first_since.map_or(scopes[binding].slot.value, |&(_, value)| value)
    }

    pub fn size(&self) -> usize {
        self.histories.len() * size_of::<History>()
    }
}

impl Checker<'_> {
    /// Whether a binding lies outside the function that is being checked.
    #[inline]
    pub(in crate::check) fn is_outer(&self, binding: BindingId) -> bool {
        self.body.capture.as_ref().is_some_and(|capture| binding < capture.first_own)
    }

    /// The value of such a binding.
    pub(in crate::check) fn captured(&mut self, binding: BindingId) -> Value {
        let Some(capture) = &self.body.capture else { return self.store.scopes[binding].slot.value };
        let value = self.definitions.value_for(capture.function, &self.store.scopes, binding);
        if value.aggregate().is_none() || !self.store.aggregates.has_locals(value) {
            return self.globalise_leaf(value);
        }
        if let Some(&copy) = capture.copies.get(&binding) {
            return copy;
        }
        let copy = self.globalise(value);
        self.store.aggregates.pin(copy);
        self.body.capture.iter_mut().for_each(|capture| capture.copies.extend([(binding, copy)]));
        copy
    }
}
