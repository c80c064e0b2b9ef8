//! What the checker knows about a program at one point in it.
//!
//! Values are small and `Copy`, and refer to each other by indices into flat tables. So nothing is allocated for a
//! value or an expansion, and nothing recurses when it is dropped. The tables grow and shrink like stacks.

mod aggregates;
mod scopes;
mod stack;
mod value;

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use aggregates::{AggregateId, Aggregates};
pub use scopes::{BindingId, HistoryId, ScopeId, Scopes, ScopesMark, View};
pub use stack::{Floor, Stack};
pub use value::{Closure, Home, Runnable, Slot, Value};

use super::schema::Schema;
use super::words::BUILTINS;
use crate::ir::FunctionId;
use crate::source::{FileId, SourceMap, Span};
use crate::syntax::Code;

#[derive(Default)]
pub struct Store {
    pub sources: SourceMap,
    pub code: Code,
    pub stack: Stack,
    pub scopes: Scopes,
    pub aggregates: Aggregates,
    pub functions: FxHashMap<FunctionId, Declaration>,
    /// The record of each module that has been checked.
    pub modules: Vec<(ModuleKey, Slot)>,
    /// How many functions and globals have been given ids. A rejected entry does not return its own.
    pub function_count: usize,
    pub global_count: usize,
}

/// What callers need to know of a function or an import.
pub struct Declaration {
    pub interface: Arc<Interface>,
    /// The functions that its code calls, and the sources that its faults point into.
    pub callees: Vec<FunctionId>,
    pub files: Vec<FileId>,
}

pub struct Interface {
    pub name: Arc<str>,
    pub definition: Span,
    pub inputs: Vec<(Box<str>, Schema)>,
    pub outputs: Vec<Schema>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModuleKey {
    Host(String),
    Standard(String),
    File(PathBuf),
}

/// A point that the stack and the names can be taken back to. The cost is that of what has changed since.
/// Checkpoints nest, and only the innermost may be used.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub stack: stack::Checkpoint,
    pub names: scopes::Checkpoint,
}

impl Store {
    /// A store with nothing but the builtins and an empty top scope.
    pub fn new() -> Self {
        let mut store = Self::default();
        // Being first, each builtin's symbol is its place in the table.
        for builtin in BUILTINS {
            store.code.symbols.intern(builtin.name);
        }
        store.scopes.open(None);
        store
    }

    #[inline]
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint { stack: self.stack.checkpoint(), names: self.scopes.checkpoint() }
    }

    /// Undoes every change since the checkpoint, and closes it.
    #[inline]
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.stack.rewind(checkpoint.stack);
        self.scopes.rewind(checkpoint.names);
    }

    /// The bytes in use, roughly.
    pub fn size(&self) -> usize {
        self.code.size() + self.stack.size() + self.scopes.size() + self.aggregates.size() + self.functions.len() * 512
    }
}
