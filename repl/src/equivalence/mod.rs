//! Looks for an input on which two functions differ.

mod progress;
mod purity;
mod samples;
mod sweep;
mod total;

use std::collections::HashMap;
use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;
use std::thread;

use stackc_lang::entity::Entity;
use stackc_lang::ir::{self, Function, FunctionId, Unit};
use stackc_lang::runtime::{Console, Datum, Fault, References, Roots, Stop};
use stackc_lang::scalar::{Scalar, ScalarSchema};

use crate::backend::{Backend, Halt};
use crate::options::EngineOptions;
use progress::Progress;
pub use purity::impurity;
pub use samples::Samples;

/// Up to this many bits of input, every input is tried.
pub const MAX_EXHAUSTIVE_BITS: u32 = 32;

/// Two pure functions of one unit, with the same scalar signature.
pub struct Comparison {
    unit: Unit,
    functions: [FunctionId; 2],
    inputs: Inputs,
}

/// The inputs to try, numbered from 0.
enum Inputs {
    /// An input's number is the bits of its arguments, end to end. `sweep` tries a range of them in one call.
    All {
        schemas: Vec<ScalarSchema>,
        sweep: FunctionId,
    },
    Some(Samples),
}

/// What a function gives for one input.
pub type Answer = Result<Vec<Scalar>, Fault>;

pub struct Difference {
    number: u64,
    pub input: Vec<Scalar>,
    pub answers: [Answer; 2],
}

pub enum Finding {
    /// With the number of inputs on which both functions fault.
    Same { faults: u64 },
    /// The first difference in the order of the inputs, however many threads looked for it.
    Different(Difference),
}

/// What the threads of one search share.
#[derive(Default)]
struct Tally {
    next: AtomicU64,
    /// No input from here on needs trying.
    end: AtomicU64,
    tried: AtomicU64,
    faults: AtomicU64,
}

impl Comparison {
    pub fn exhaustive(mut unit: Unit, functions: [FunctionId; 2], schemas: Vec<ScalarSchema>) -> Self {
        let twins = total::add_twins(&mut unit, functions);
        let sweep = sweep::add(&mut unit, twins);
        debug_assert_eq!(ir::verify(&unit), Ok(()));
        Self { unit, functions, inputs: Inputs::All { schemas, sweep } }
    }

    pub fn sampled(unit: Unit, functions: [FunctionId; 2], samples: Samples) -> Self {
        Self { unit, functions, inputs: Inputs::Some(samples) }
    }

    pub fn input_count(&self) -> u64 {
        match &self.inputs {
            Inputs::All { schemas, .. } => 1 << schemas.iter().map(|schema| schema.width()).sum::<u32>(),
            Inputs::Some(samples) => samples.count(),
        }
    }

    /// Searches on all cores. Each has its own engine, which runs the top level with no input and no output.
    pub fn search(&self, engine: EngineOptions) -> Result<Finding, Halt> {
        let tally = Tally { end: self.input_count().into(), ..Tally::default() };
        let (sender, receiver) = mpsc::channel();
        let found = thread::scope(|scope| {
            for _ in 0..thread::available_parallelism().map_or(1, NonZero::get) {
                let (sender, tally) = (sender.clone(), &tally);
                scope.spawn(move || sender.send(Worker::new(self, engine, tally).and_then(Worker::work)).is_ok());
            }
            drop(sender);
            Progress::new(self.input_count(), &tally).watch(&receiver)
        });
        let differences = found.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten();
        let first = differences.min_by_key(|difference| difference.number);
        Ok(first.map_or(Finding::Same { faults: tally.faults.into_inner() }, Finding::Different))
    }
}

/// These functions, and all that they call.
fn reached<'a>(unit: &'a Unit, functions: &[FunctionId]) -> Vec<&'a Function> {
    let references: HashMap<_, _> =
        unit.functions.iter().map(|function| (function.id, References::of(function))).collect();
    let roots = Roots { functions: functions.iter().copied().collect(), ..Roots::default() };
    let reached = roots.closure(|function| references.get(&function)).functions;
    unit.functions.iter().filter(|function| reached.contains(&function.id)).collect()
}

/// This id and all above it are free.
fn unused_id(unit: &Unit) -> FunctionId {
    let ids = unit.functions.iter().map(|function| function.id).chain(unit.imports.iter().map(|import| import.id));
    FunctionId::new(ids.map(Entity::index).max().unwrap_or(0) + 1)
}

struct Worker<'a> {
    comparison: &'a Comparison,
    tally: &'a Tally,
    backend: Backend,
    console: Console,
    faults: u64,
}

/// A range that the sweep cannot pass is halved until it is this short.
const SHORT_RANGE: u64 = 16;

impl<'a> Worker<'a> {
    fn new(comparison: &'a Comparison, engine: EngineOptions, tally: &'a Tally) -> Result<Self, Halt> {
        let (mut backend, mut console) = (Backend::new(engine, None), Console::default());
        backend.load(&comparison.unit)?;
        backend.engine_mut().call(comparison.unit.top_level, &[], &mut console).map_err(Halt::Stop)?;
        Ok(Self { comparison, tally, backend, console, faults: 0 })
    }

    fn work(mut self) -> Result<Option<Difference>, Halt> {
        let count = self.comparison.input_count();
        let share = (count / 1024).clamp(1, 1 << 16);
        while let start = self.tally.next.fetch_add(share, Ordering::Relaxed)
            && start < self.tally.end.load(Ordering::Relaxed)
        {
            let end = count.min(start + share);
            if let Some(difference) = self.search(start..end) {
                self.tally.end.fetch_min(difference.number, Ordering::Relaxed);
                return Ok(Some(difference));
            }
            self.tally.tried.fetch_add(end - start, Ordering::Relaxed);
            self.tally.faults.fetch_add(std::mem::take(&mut self.faults), Ordering::Relaxed);
        }
        Ok(None)
    }

    fn search(&mut self, mut numbers: Range<u64>) -> Option<Difference> {
        let Range { start, end } = numbers;
        match self.comparison.inputs {
            Inputs::All { sweep, .. } if end - start > SHORT_RANGE => {
                if let Ok([agree, faults]) = self.answer(sweep, &[start.into(), end.into()]).as_deref()
                    && !agree.is_zero()
                {
                    self.faults += faults.bits() as u64;
                    return None;
                }
                let middle = start.midpoint(end);
                self.search(start..middle).or_else(|| self.search(middle..end))
            }
            _ => numbers.find_map(|number| self.try_input(number)),
        }
    }

    fn try_input(&mut self, number: u64) -> Option<Difference> {
        let input = match &self.comparison.inputs {
            Inputs::All { schemas, .. } => {
                let argument = |(schema, shift)| Scalar::new(schema, u128::from(number) >> shift);
                sweep::fields(schemas).map(argument).collect()
            }
            Inputs::Some(samples) => samples.input(number),
        };
        let answers = self.comparison.functions.map(|function| self.answer(function, &input));
        let is_nan = |value: &Scalar| value.schema().is_real() && value.real().is_nan();
        let agree = match &answers {
            [Ok(left), Ok(right)] => left.iter().zip(right).all(|(a, b)| a == b || is_nan(a) && is_nan(b)),
            [Err(_), Err(_)] => {
                self.faults += 1;
                true
            }
            _ => false,
        };
        (!agree).then_some(Difference { number, input, answers })
    }

    fn answer(&mut self, function: FunctionId, input: &[Scalar]) -> Answer {
        let scalar = |datum| if let Datum::Scalar(scalar) = datum { Some(scalar) } else { None };
        match self.backend.engine_mut().call(function, input, &mut self.console) {
            Ok(results) => Ok(results.into_iter().filter_map(scalar).collect()),
            Err(Stop::Fault(fault)) => Err(fault),
            Err(Stop::Exit(_) | Stop::Output(_)) => unreachable!("a pure function neither exits nor writes"),
        }
    }
}
