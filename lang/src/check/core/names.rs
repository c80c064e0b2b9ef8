//! Defining, reading and assigning names and fields.

use super::{Checker, Flow, Halt};
use crate::check::context::{Finding, Witness};
use crate::check::report::{CheckError, Expected};
use crate::check::store::{AggregateId, BindingId, Callable, Checkpoint, Slot, Value};
use crate::syntax::{Node, NodeId, Symbol};

/// The most parts of a value whose schema a lint compares.
const MOST_COMPARED: u32 = 64;

/// Keeps poison off the stack, where it would pass for a block.
#[inline]
fn sound(value: Value) -> Flow<Value> {
    if matches!(value, Value::Block(Callable::Poison)) { Err(Halt::Poisoned) } else { Ok(value) }
}

impl Checker<'_> {
    #[inline]
    pub(super) fn define(&mut self, name: Symbol) -> Flow {
        let slot = self.pop_one()?;
        self.hint(name, slot.value);
        if self.options.lint {
            self.inspect_hiding(name, slot.value);
        }
        self.store.scopes.define(self.cursor.scope, name, slot, self.cursor.node);
        Ok(())
    }

    /// Notes whether the name that a label hides could take its value instead. It spends none of the budget.
    #[cold]
    fn inspect_hiding(&mut self, name: Symbol, value: Value) {
        let (label, scopes) = (self.cursor.node, &self.store.scopes);
        if self.body.evidence.is_cleared(label) {
            return;
        }
        let hidden = scopes.find(scopes.environment(self.cursor.scope), name, &mut 0).map(|id| scopes[id].slot.value);
        let is_small = self.store.aggregates.weight(value) <= MOST_COMPARED;
        let fits = hidden.is_some_and(|old| is_small && self.store.aggregates.same_schema(old, value));
        let witness = Witness::of(Finding::Assignable, label);
        self.body.evidence.add(label, fits.then_some(witness));
    }

    /// `name`
    pub(super) fn mention(&mut self, name: Symbol) -> Flow {
        let binding = self.find(name);
        // The commonest case is kept short, so that the value is copied in one piece.
        if let Some(own) = binding.filter(|&id| !self.is_outer(id)).map(|id| &self.store.scopes[id].slot)
            && !matches!(own.value, Value::Block(_))
        {
            self.store.stack.push(Slot { origin: self.cursor.node, ..*own });
            self.hint(name, own.value);
            return Ok(());
        }
        let value = self.value_of(name, binding)?;
        self.hint(name, value);
        self.invoke(value)
    }

    /// `@name`
    pub(super) fn quote(&mut self, name: Symbol) -> Flow {
        let binding = self.find(name);
        self.value_of(name, binding).and_then(sound).map(|value| self.push(value))
    }

    /// `.name`
    pub(super) fn mention_field(&mut self, name: Symbol) -> Flow {
        let value = self.field(name)?;
        self.hint(name, value);
        self.invoke(value)
    }

    /// `.@name`
    pub(super) fn quote_field(&mut self, name: Symbol) -> Flow {
        self.field(name).and_then(sound).map(|value| self.push(value))
    }

    /// `!name` and `!name.field`. Gives the number of fields that belonged to it.
    pub(super) fn assign_name(&mut self, name: Symbol) -> Flow<usize> {
        let Some(binding) = self.find(name) else {
            return self.reject(
                self.store.scopes.builtin(name).map_or(CheckError::UnknownName(name), CheckError::AssignBuiltin),
            );
        };
        if self.is_outer(binding) {
            return self.reject(CheckError::AssignOuter(binding));
        }
        let new = self.pop_one()?;
        if !self.same_schema(self.store.scopes[binding].slot.value, new.value)? {
            return self.assign_field(binding, new);
        }
        self.hint(name, new.value);
        self.assign(binding, new);
        Ok(0)
    }

    #[inline(never)]
    fn assign_field(&mut self, binding: BindingId, new: Slot) -> Flow<usize> {
        let (word, old) = (self.cursor.node, self.store.scopes[binding].slot);
        sound(old.value)?;
        let path: Vec<_> =
            std::iter::successors(self.attached_field(word), |&(node, _)| self.attached_field(node)).collect();
        if path.is_empty() || !matches!(old.value, Value::Record(_)) {
            return self.reject(CheckError::AssignSchema { binding, new });
        }
        let value = self.with_field(old, &path, new)?;
        self.cursor.node = word;
        self.assign(binding, Slot { value, ..old });
        Ok(path.len())
    }

    /// The `.name` that follows a node with no space between them.
    pub(super) fn attached_field(&self, node: NodeId) -> Option<(NodeId, Symbol)> {
        let code = &self.store.code;
        let next = code.next_in_source(node).filter(|&next| code.span(next).start == code.span(node).end)?;
        if let Node::Field(name) = code.node(next) { Some((next, name)) } else { None }
    }

    /// A copy of `old` that holds `new` at the end of a path of fields.
    fn with_field(&mut self, old: Slot, path: &[(NodeId, Symbol)], new: Slot) -> Flow<Value> {
        let &[(node, name), ref rest @ ..] = path else {
            let fits = self.same_schema(sound(old.value)?, new.value)?;
            return if fits { Ok(new.value) } else { self.reject(CheckError::AssignField { old, new }) };
        };
        self.cursor.node = node;
        let (id, position) = self.field_position(old, name)?;
        let mut parts = self.store.aggregates.parts(id).to_vec();
        let value = self.with_field(parts[position], rest, new)?;
        parts[position] = Slot { value, origin: new.origin };
        self.rebuild(old.value, &parts)
    }

    /// Changes a name in such a way that checkpoints can undo it, and earlier functions still see the old value.
    #[inline]
    pub fn assign(&mut self, binding: BindingId, slot: Slot) {
        if self.body.capture.is_none() {
            self.definitions.remember(&mut self.store.scopes, binding);
        }
        self.store.aggregates.pin(slot.value);
        self.store.scopes.assign(binding, slot);
    }

    /// Keeps what a rewind to `since` is about to undo, for the functions that were defined on the way.
    pub fn remember_assigned(&mut self, since: Checkpoint) {
        if self.body.capture.is_none() && !self.definitions.unchecked.is_empty() {
            for binding in self.store.scopes.assigned(since.names).collect::<Vec<_>>() {
                self.definitions.remember(&mut self.store.scopes, binding);
            }
        }
    }

    /// Whether a name means nothing at the cursor.
    pub fn is_unknown(&mut self, name: Symbol) -> bool {
        let is_builtin = self.store.scopes.builtin(name).or(self.store.library_word(name, self.cursor.node)).is_some();
        !is_builtin && self.find(name).is_none()
    }

    #[inline(always)]
    pub fn find(&mut self, name: Symbol) -> Option<BindingId> {
        if let Some(found) = self.store.scopes.find_recent(self.cursor.scope, name) {
            return Some(found);
        }
        let mut steps = 0;
        let found = self.store.scopes.find(self.store.scopes.environment(self.cursor.scope), name, &mut steps);
        self.budget.charge(steps / 4);
        found.filter(|&id| !self.store.scopes[id].is_partial)
    }

    fn value_of(&mut self, name: Symbol, binding: Option<BindingId>) -> Flow<Value> {
        match (binding, self.store.scopes.builtin(name)) {
            (Some(binding), _) if self.is_outer(binding) => Ok(self.captured(binding)),
            (Some(binding), _) => Ok(self.store.scopes[binding].slot.value),
            (None, Some(builtin)) => Ok(Value::Block(Callable::Builtin(builtin))),
            (None, None) => match self.store.library_word(name, self.cursor.node) {
                Some(word) => Ok(Value::Block(Callable::Builtin(word))),
                None => self.reject(CheckError::UnknownName(name)),
            },
        }
    }

    fn field(&mut self, name: Symbol) -> Flow<Value> {
        let record = self.pop_one()?;
        self.field_position(record, name).map(|(id, position)| self.store.aggregates.parts(id)[position].value)
    }

    #[inline]
    fn field_position(&self, record: Slot, name: Symbol) -> Flow<(AggregateId, usize)> {
        let Value::Record(id) = record.value else {
            return self.reject(CheckError::Operand { expected: Expected::Record, found: record });
        };
        match self.store.aggregates.position(id, name) {
            Some(position) => Ok((id, position)),
            None => self.reject(CheckError::UnknownField { record, name }),
        }
    }

    /// Whether a binding lies outside the function that is being checked.
    #[inline]
    fn is_outer(&self, binding: BindingId) -> bool {
        self.body.capture.as_ref().is_some_and(|capture| binding < capture.first_own)
    }

    /// The value of such a binding.
    fn captured(&mut self, binding: BindingId) -> Value {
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
