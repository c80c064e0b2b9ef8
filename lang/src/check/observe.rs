//! What a check reports besides its code: output, warnings, and on request what folded and how the stack changed.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Item;
use super::checker::{Checker, Flow};
use super::limits::MAX_TEXT;
use super::report::{CheckError, Limit, Warning};
use super::store::Value;
use crate::diagnostic::Diagnostic;
use crate::entity::Entity;
use crate::ir::{FunctionId, Op, SiteId, Type};
use crate::scalar::Scalar;
use crate::source::Span;
use crate::syntax::NodeId;

/// What became of one operation, in one expansion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// In the sites of the unit.
    pub site: SiteId,
    /// The builtin, or `call` for the call of a function.
    pub word: &'static str,
    pub outcome: Outcome,
    /// A negative count of a shift or rotation, and the Nat that it counts as.
    pub count: Option<(Scalar, u128)>,
}

/// A result reads as `printStack` would show it, shortened. It is empty if the word leaves nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Folded { result: String, rule: Rule },
    RunTime { result: String },
}

/// Why an operation needs no code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    AllKnown,
    ZeroValue,
    ZeroCount,
    WideCount,
    ZeroOperand,
    AllOnesOperand,
    SameSchema,
    KnownIndex,
    KnownSize,
    Reflection,
    /// The result is the condition, or the value that `case` was given.
    KnownCondition,
    /// The result is the number of expansions.
    Unrolled,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::AllKnown => "every operand is known",
            Self::ZeroValue => "known zero value",
            Self::ZeroCount => "zero count: the value itself",
            Self::WideCount => "count of the width or more",
            Self::ZeroOperand => "one operand is a known zero or FALSE",
            Self::AllOnesOperand => "one operand is known all-ones or TRUE",
            Self::SameSchema => "already of that schema: the value itself",
            Self::KnownIndex => "known index into a tuple",
            Self::KnownSize => "the size is known",
            Self::Reflection => "answered by the checker",
            Self::KnownCondition => "known condition: only the chosen block is expanded",
            Self::Unrolled => "expanded that many times",
        })
    }
}

/// The stack after one word at the top level of an entry. Its globals are stored as the run passes that word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceStep {
    pub span: Span,
    pub stack: Vec<Item>,
}

/// Events in order. They are held back to the end of the check, because a loop may take its own back.
#[derive(Default)]
pub struct Log {
    events: Vec<Event>,
    output_bytes: usize,
    /// The events of functions, which are checked once even if their first call was in a try that was taken back.
    bodies: FxHashMap<FunctionId, Vec<Event>>,
    pub trace: Vec<TraceStep>,
}

enum Event {
    Output(Vec<u8>),
    Warning(Warning),
    Observation(Box<Observation>),
    /// The first of these for a function stands for the events of its body.
    Body(FunctionId),
}

pub struct Events(Vec<Event>);

#[derive(Clone, Copy)]
pub struct LogMark {
    events: usize,
}

/// A program with more warnings than this has one mistake many times over.
const MOST_WARNINGS: usize = 20;

/// All that a [`Log`] held.
#[derive(Default)]
pub struct Transcript {
    pub output: Vec<u8>,
    pub warnings: Vec<Diagnostic>,
    pub observations: Vec<Observation>,
}

impl Log {
    pub fn mark(&self) -> LogMark {
        LogMark { events: self.events.len() }
    }

    pub fn rewind(&mut self, mark: LogMark) {
        self.events.truncate(mark.events);
    }

    /// Takes out the events since a mark.
    pub fn cut(&mut self, mark: LogMark) -> Events {
        Events(self.events.split_off(mark.events))
    }

    pub fn paste(&mut self, events: Events) {
        self.events.extend(events.0);
    }

    pub fn warn(&mut self, warning: Warning) {
        self.events.push(Event::Warning(warning));
    }

    /// Sets the events since the mark aside as those of a function's body.
    pub fn set_aside(&mut self, mark: LogMark, function: FunctionId) {
        if mark.events < self.events.len() {
            self.bodies.insert(function, self.events.split_off(mark.events));
        }
    }

    /// Notes that a function's events belong here, unless they belong somewhere earlier.
    #[inline]
    pub fn place(&mut self, function: FunctionId) {
        if self.bodies.contains_key(&function) {
            self.events.push(Event::Body(function));
        }
    }

    pub fn size(&self) -> usize {
        self.events.len() * size_of::<Event>()
    }
}

impl Checker<'_> {
    pub(super) fn write_output(&mut self, mut line: Vec<u8>) -> Flow {
        line.push(b'\n');
        self.log.output_bytes += line.len();
        if self.log.output_bytes > MAX_TEXT {
            return self.reject(CheckError::Limit(Limit::Output));
        }
        self.budget.retained += 32 + line.len();
        self.log.events.push(Event::Output(line));
        self.spend(8)
    }

    /// Pushes a result that needed no code.
    #[inline]
    pub(super) fn fold(&mut self, result: Value, rule: Rule) {
        self.push(result);
        self.note(Some(result), Some(rule));
    }

    /// Pushes a result that is computed at run time.
    #[inline(always)]
    pub(super) fn leave(&mut self, result: Value) {
        self.push(result);
        self.note(Some(result), None);
    }

    /// Emits an instruction for the current builtin, and pushes its result.
    #[inline(always)]
    pub(super) fn leave_op(&mut self, op: Op, ty: Type) {
        let result = self.compute(op, ty);
        self.leave(result);
    }

    /// Emits an instruction with no result for the current builtin.
    pub(super) fn perform_at_run_time(&mut self, op: Op) {
        self.note(None, None);
        self.emit(op);
    }

    /// Tells the observer that the current builtin folded by a rule, or else was left for run time.
    #[inline]
    pub(super) fn note(&mut self, result: Option<Value>, rule: Option<Rule>) {
        if self.options.explain {
            self.observe(self.cursor.builtin.get().name, result, rule);
        }
    }

    #[cold]
    pub(super) fn observe(&mut self, word: &'static str, result: Option<Value>, rule: Option<Rule>) {
        let result = result.map(|value| self.store.brief(value)).unwrap_or_default();
        self.budget.retained += size_of::<Observation>() + 32 + result.len();
        let outcome = match rule {
            Some(rule) => Outcome::Folded { result, rule },
            None => Outcome::RunTime { result },
        };
        let observation = Observation { site: self.site(), word, outcome, count: None };
        self.log.events.push(Event::Observation(Box::new(observation)));
    }

    /// Adds to the observation that was just made.
    pub(super) fn note_negative_count(&mut self, count: Scalar) {
        if let (true, Some(Event::Observation(last))) = (self.options.explain, self.log.events.last_mut()) {
            last.count = Some((count, count.bits()));
        }
    }

    /// Runs what a source holds, and records the stack after each word.
    pub(super) fn run_traced(&mut self, root: NodeId) -> Flow {
        let mut rest = self.store.code.inside(root).range();
        while rest.start < rest.end {
            let node = NodeId::new(rest.start);
            rest.start += self.step(node)?;
            let mut stack = Vec::new();
            for index in 0..self.store.stack.height() {
                let value = self.globalise(self.store.stack.above(index)[0].value);
                self.budget.retained += 8 * self.store.item_cost(value);
                self.spend(self.store.item_cost(value))?;
                stack.push(self.store.global_item(value));
            }
            self.store_globals();
            self.log.trace.push(TraceStep { span: self.store.code.span(node), stack });
        }
        Ok(())
    }

    pub(super) fn transcript(&mut self) -> Transcript {
        let (mut transcript, mut warned) = (Transcript::default(), FxHashSet::default());
        let mut pending = vec![std::mem::take(&mut self.log.events).into_iter()];
        while let Some(events) = pending.last_mut() {
            match events.next() {
                None => drop(pending.pop()),
                Some(Event::Output(bytes)) => transcript.output.extend(bytes),
                Some(Event::Observation(observation)) => transcript.observations.push(*observation),
                Some(Event::Body(function)) => pending.extend(self.log.bodies.remove(&function).map(Vec::into_iter)),
                Some(Event::Warning(warning)) => {
                    if warned.insert(self.warning_place(&warning)) && warned.len() <= MOST_WARNINGS {
                        transcript.warnings.push(self.word_warning(warning));
                    }
                }
            }
        }
        if let Some(last) = transcript.warnings.last_mut().filter(|_| warned.len() > MOST_WARNINGS) {
            last.notes.push(format!("warnings not shown: {}", warned.len() - MOST_WARNINGS));
        }
        transcript
    }
}
