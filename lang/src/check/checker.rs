//! The walk over the syntax, and the expansion of blocks.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::emit::UnitParts;
use super::flow::Lessons;
use super::function::{Capture, Definitions};
use super::limits::Budget;
use super::log::Log;
use super::report::CheckError;
use super::store::{Closure, ModuleKey, Runnable, ScopeId, Slot, Store, Value, View};
use super::words::BuiltinId;
use super::{Host, Options};
use crate::diagnostic::Diagnostic;
use crate::entity::Entity;
use crate::ir::{BlockId, Builder, FunctionId, SiteId};
use crate::scalar::Scalar;
use crate::source::FileId;
use crate::syntax::{Node, NodeId};

/// One check of one source.
pub struct Checker<'h> {
    pub store: Store,
    pub host: &'h mut dyn Host,
    pub options: Options,
    /// The source that the check began with.
    pub program: FileId,
    pub cursor: Cursor,
    pub body: Body,
    pub unit: UnitParts,
    pub definitions: Definitions,
    /// The modules that are being checked, outermost first, each with the `use` that asked for it.
    pub using: Vec<(ModuleKey, NodeId)>,
    pub log: Log,
    pub budget: Budget,
    /// How many levels deep the checker has recursed.
    pub depth: usize,
    /// Whether there has been an error that no other try of a loop can avoid.
    pub doomed: bool,
}

/// Where the checker is. An expansion puts it back when it ends.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub node: NodeId,
    pub scope: ScopeId,
    /// The builtin that ran last, which is the one to blame for an error in a handler.
    pub builtin: BuiltinId,
    pub route: Route,
    /// The outermost `unroll` or `each` that is repeating its body, and how many frames lie outside it.
    pub repeater: Option<(NodeId, u32)>,
}

/// A hash of the expansions that led to a place. It is the same in every try of the loops around.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Route(u64);

impl Route {
    /// Further, by a use of a block or by one round of `unroll`.
    #[inline]
    pub fn then(self, step: impl Hash) -> Self {
        Self(FxBuildHasher.hash_one((self, step)))
    }
}

/// The function that is being checked, or the top level.
#[derive(Default)]
pub struct Body {
    pub builder: Builder,
    /// The uses of words that are being expanded, outermost first.
    pub frames: Vec<Frame>,
    /// Inside a run-time branch or loop: the last block before the outermost one, and the word that began that.
    pub conditional: Option<(BlockId, NodeId)>,
    pub lessons: Lessons,
    /// `None` at the top level.
    pub capture: Option<Capture>,
    pub callees: Vec<FunctionId>,
    /// The sources that its sites point into, with repeats.
    pub files: Vec<FileId>,
}

pub struct Frame {
    pub call: NodeId,
    /// Made when the first instruction needs it.
    pub site: Option<SiteId>,
}

/// Why checking does not go on to the next word.
pub enum Halt {
    Rejected(Box<Diagnostic>),
    /// `fail` or `exit`: no run gets further. The enclosing run-time branch, loop, function or file takes over.
    Diverged,
    /// The forecast of a loop cannot be trusted, or costs too much. The loop takes over.
    Abandoned,
}

pub type Flow<T = ()> = Result<T, Halt>;

/// Whether the end of some code can be reached.
#[inline]
pub fn reaches_end(flow: Flow) -> Flow<bool> {
    match flow {
        Ok(()) => Ok(true),
        Err(Halt::Diverged) => Ok(false),
        Err(rejected) => Err(rejected),
    }
}

/// An expansion that leaves more values than this keeps its names, rather than search the values for blocks.
const MOST_TO_SEARCH: usize = 64;

impl Checker<'_> {
    /// Runs what a bracket or a source holds.
    pub fn run(&mut self, parent: NodeId) -> Flow {
        let mut rest = self.store.code.inside(parent).range();
        while rest.start < rest.end {
            rest.start += self.step(NodeId::new(rest.start))?;
        }
        Ok(())
    }

    /// Runs one node, and says how many nodes that was with those inside it.
    #[inline(always)]
    pub fn step(&mut self, id: NodeId) -> Flow<usize> {
        self.cursor.node = id;
        self.budget.charge(1);
        let node = self.store.code.node(id);
        match node {
            Node::Small(schema, bits) => self.push(Value::Scalar(Scalar::new(schema, bits.into()))),
            Node::Number(number) => self.push(Value::Scalar(self.store.code.number(number))),
            Node::Text(text) => self.push(Value::Text(self.store.code.literal(text))),
            Node::Name(name) => match self.store.scopes.sure_builtin(name) {
                Some(builtin) => self.builtin(builtin)?,
                None => self.mention(name)?,
            },
            Node::Quote(name) => self.quote(name)?,
            Node::Assign(name) => self.assign_name(name)?,
            Node::Field(name) => self.mention_field(name)?,
            Node::QuoteField(name) => self.quote_field(name)?,
            Node::Define(name) => self.define(name)?,
            Node::Discard => drop(self.pop_one()?),
            Node::Block { .. } => {
                let view = self.store.scopes.view(self.cursor.scope);
                self.push(Value::Block(Runnable::Closure(Closure { node: id, view })));
            }
            Node::Tuple { .. } => self.tuple(id)?,
            Node::Record { .. } => self.record(id)?,
            Node::File { .. } => unreachable!("a source lies in no other"),
        }
        Ok(1 + node.inside())
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        self.store.stack.push(Slot { value, origin: self.cursor.node });
    }

    /// The operand of a label, an assignment or a field.
    #[inline(always)]
    pub fn pop_one(&mut self) -> Flow<Slot> {
        if !self.store.stack.reach(1) {
            return self.reject(CheckError::NothingToTake);
        }
        let [top] = self.store.stack.pop();
        Ok(top)
    }

    /// Does what the name of a value does: pushes it, or expands it if it is a block.
    #[inline(always)]
    pub fn invoke(&mut self, value: Value) -> Flow {
        match value {
            Value::Block(Runnable::Closure(closure)) => self.expand_word(closure),
            Value::Block(Runnable::Builtin(builtin)) => self.builtin(builtin),
            Value::Block(Runnable::Function(function)) => self.call_function(function),
            _ => {
                self.push(value);
                Ok(())
            }
        }
    }

    /// Runs a block for the builtin that took it. `origin` is where the block came from.
    #[inline]
    pub fn run_block(&mut self, block: Runnable, origin: NodeId) -> Flow {
        match block {
            // A block that is written in place is no news in a chain of expansions.
            Runnable::Closure(closure) if closure.node == origin && closure.view.scope == self.cursor.scope => {
                self.expand(closure)
            }
            Runnable::Closure(closure) => self.expand_word(closure),
            _ => self.descend(|checker| {
                let cursor = checker.cursor;
                let result = checker.invoke(Value::Block(block));
                checker.cursor = cursor;
                result
            }),
        }
    }

    /// Makes the current node a link in the chain of expansions.
    #[inline]
    pub fn in_frame<T>(&mut self, expansion: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.body.frames.push(Frame { call: self.cursor.node, site: None });
        let result = expansion(self);
        self.body.frames.pop();
        result
    }

    #[inline(never)]
    fn expand_word(&mut self, closure: Closure) -> Flow {
        self.in_frame(|checker| checker.expand(closure))
    }

    fn expand(&mut self, closure: Closure) -> Flow {
        self.in_scope(closure.node, closure.view, |checker| checker.run(closure.node))
    }

    /// Runs code in a new scope. Afterwards frees that scope, and the tuples and records that were made in it, as
    /// far as the values that it leaves do not refer to them.
    #[inline]
    pub fn in_scope(&mut self, node: NodeId, parent: View, code: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let cursor = self.cursor;
        let (scopes, mut aggregates) = (self.store.scopes.mark(), self.store.aggregates.count());
        let watch = self.store.stack.watch();
        self.cursor.scope = self.store.scopes.open(Some(parent));
        self.cursor.route = cursor.route.then((cursor.node, node));
        let result = self.descend(code);
        self.cursor = cursor;

        let left = self.store.stack.unwatch(watch);
        let mut escapes = left.len() > MOST_TO_SEARCH;
        for slot in left.iter().take(MOST_TO_SEARCH) {
            escapes |= self.store.aggregates.scope(slot.value) >= Some(scopes.scope);
            aggregates = aggregates.max(slot.value.aggregate().map_or(0, |id| id.index() + 1));
        }
        if !escapes && self.store.scopes.release(scopes) {
            self.store.aggregates.release(aggregates);
        }
        result
    }
}
