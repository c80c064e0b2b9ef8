//! All that a check reports besides its code and its error.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::{Checker, Flow};
use super::limits::MAX_TEXT;
use super::report::{CheckError, Limit, Warning};
use super::{Observation, TraceStep};
use crate::diagnostic::Diagnostic;
use crate::ir::FunctionId;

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

    pub fn observe(&mut self, observation: Observation) {
        self.events.push(Event::Observation(Box::new(observation)));
    }

    /// The last event, if it is an observation.
    pub fn last_observation(&mut self) -> Option<&mut Observation> {
        if let Event::Observation(last) = self.events.last_mut()? { Some(last) } else { None }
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
