//! The engine that runs checked units as machine code. Internal to stackc: it changes without notice.

mod costs;
mod inspect;
mod link;
mod run;

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use stackc_lang::ir::{FunctionId, GlobalId, PartialUnit, Signature, Type, Unit};
use stackc_lang::runtime::{Console, Datum, Engine, Interrupt, LoadError, References, Roots, Stop};
use stackc_lang::scalar::Scalar;
use stackc_lang::vector::Vector;

pub use self::costs::{Cost, LoopCost, loop_costs};
pub use self::inspect::{CodeSymbol, assembly, check_size, loop_verdicts, optimised, vector_instructions};
use self::link::Image;
pub(crate) use self::run::Entry;
use crate::compile::Background;
pub use crate::cpu::{Cpu, Feature};
pub use crate::lower::{LoopVerdict, Obstacle, Refusal, Vectorised};
pub use crate::optimise::{Rule, RuleCounts};
use crate::runtime::{Array, Cell, Context, Heap, HostError, HostFunction, MAX_WORDS, Shared, Stack, join_words};
pub use crate::runtime::{DefaultFloatMode, affordable_threads, expect_allocations};
pub use crate::x64::listing::{Line, Listing};

#[derive(Clone, Debug)]
pub struct Options {
    /// Features that the host lacks are left out.
    pub cpu: Cpu,
    /// If there is one, loops and calls poll it.
    pub interrupt: Option<Interrupt>,
    /// The most bytes that live buffers, and the Texts that the program builds, may hold.
    pub memory_limit: Option<usize>,
    /// The most bytes that nested calls may take. By default that is 256 MiB, or less if address space is short.
    pub stack_limit: Option<usize>,
    /// Whether imports may load shared libraries.
    pub libraries: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { cpu: Cpu::detect(), interrupt: None, memory_limit: None, stack_limit: None, libraries: true }
    }
}

/// Compiles, holds and runs a series of units.
pub struct Machine {
    options: Options,
    context: Shared<Context>,
    /// Made when the first function that needs it is loaded.
    stack: Option<Stack>,
    /// By their addresses.
    images: BTreeMap<usize, Image>,
    functions: FxHashMap<FunctionId, LoadedFunction>,
    globals: FxHashMap<GlobalId, Global>,
    host_functions: FxHashMap<String, HostFunction>,
    rules: RuleCounts,
    /// The work that has begun on a unit that is still being checked.
    background: Option<Background>,
    /// Whether any function that was loaded handles Reals.
    has_reals: bool,
    /// A write error that a fault took precedence over.
    lost_output: Option<io::Error>,
}

// SAFETY: every pointer in a machine leads to memory that it alone owns, none of which is tied to a thread, and the
// host's closures are `Send`.
unsafe impl Send for Machine {}

struct LoadedFunction {
    name: Arc<str>,
    signature: Signature,
    code: Range<usize>,
    /// The address of its image.
    image: usize,
    is_directly_callable: bool,
    /// Whether it, or a function that it calls, may handle Reals.
    needs_float_mode: bool,
    transfer: Shared<[u64]>,
    references: References,
}

struct Global {
    cell: Shared<Cell>,
    ty: Type,
}

impl Global {
    fn words(&self) -> Option<[u64; MAX_WORDS]> {
        Some(self.cell.get()).filter(|cell| cell.stored != 0).map(|cell| cell.words)
    }

    fn array(&self) -> Option<Array> {
        self.words()
            .filter(|_| self.ty.is_array())
            .map(|[owner, elements, size, _]| Array::from_words([owner, elements, size]))
    }
}

impl Machine {
    /// # Safety
    /// Machine code trusts its IR and its imports. Every unit that is loaded must be well formed and follow on from
    /// those before it, as the units of one checker session do, and nothing that a later one uses may be collected. If
    /// `options` allows libraries, the units must declare and call C functions soundly.
    pub unsafe fn new(options: Options) -> Self {
        Self {
            context: Shared::new(Box::new(Context::new(options.memory_limit))),
            options: Options { cpu: options.cpu.on_host(), ..options },
            stack: None,
            images: BTreeMap::new(),
            functions: FxHashMap::default(),
            globals: FxHashMap::default(),
            host_functions: FxHashMap::default(),
            rules: RuleCounts::default(),
            background: None,
            has_reals: false,
            lost_output: None,
        }
    }

    /// How often each optimisation has applied, in all that was loaded.
    pub fn rule_counts(&self) -> &RuleCounts {
        &self.rules
    }

    /// How many buffers, tables and Texts are allocated, so that tests can look for leaks.
    pub fn live_arrays(&self) -> usize {
        self.context.get().heap.count()
    }

    /// Why the final flush failed, in a run that ended with a fault and so could not say.
    pub fn take_lost_output(&mut self) -> Option<io::Error> {
        self.lost_output.take()
    }

    /// Offers a function to the imports of the units that are loaded from now on.
    pub(crate) fn provide(&mut self, name: String, function: HostFunction) {
        self.host_functions.insert(name, function);
    }

    /// From now on, flushes the program's files before each import and at the end of each call.
    pub(crate) fn keep_files_flushed(&mut self) {
        self.context.get_mut().flushes_files = true;
    }

    /// What a host function gave as the cause of the last fault.
    pub(crate) fn take_host_error(&mut self) -> Option<HostError> {
        self.context.get_mut().host_error.take()
    }

    #[inline]
    pub(crate) fn heap(&mut self) -> &mut Heap {
        &mut self.context.get_mut().heap
    }
}

impl Engine for Machine {
    fn prepare(&mut self, unit: PartialUnit<'_>) {
        self.background.take_if(|stale| stale.top_level() != unit.top_level);
        let start = || Background::new(unit.top_level, self.options.cpu, self.options.interrupt.is_some());
        self.background.get_or_insert_with(start).add(unit);
    }

    fn load(&mut self, unit: &Unit) -> Result<(), LoadError> {
        self.link(unit)
    }

    fn call(&mut self, function: FunctionId, arguments: &[Scalar], console: &mut Console) -> Result<Vec<Datum>, Stop> {
        let (entry, signature) = (self.entry(function), &self.functions[&function].signature);
        let types = arguments.iter().map(|argument| Type::Scalar(argument.schema()));
        assert!(types.eq(signature.inputs.iter().copied()), "the arguments must be the function's inputs");
        assert!(
            signature.outputs.iter().all(|ty| ty.vector().is_none()),
            "only stk can call a function that gives a vector"
        );
        // Library constructors may have printed.
        self.context.get_mut().stdio.flush().map_err(Stop::Output)?;
        // SAFETY: the entry is this machine's, and the words are those of the function's inputs.
        let mut results = unsafe {
            let mut words = entry.arguments();
            arguments.iter().for_each(|argument| words.put(Type::Scalar(argument.schema()), argument.bits()));
            self.run(entry, words, console)?
        };
        let take = |&ty: &Type| {
            // SAFETY: the function returned a value of this type, and an array with a reference for its caller.
            unsafe {
                if let Some(schema) = ty.scalar() {
                    return Datum::Scalar(Scalar::new(schema, results.take(ty)));
                }
                let array = results.take_array();
                let datum = datum(ty, &array.to_words());
                self.context.get_mut().heap.release(array.owner);
                datum
            }
        };
        Ok(self.functions[&function].signature.outputs.iter().map(take).collect())
    }

    fn global(&self, global: GlobalId) -> Option<Datum> {
        let global = self.globals.get(&global)?;
        // SAFETY: a stored global holds a value of its type, and pins it if it is an array.
        global.words().map(|words| unsafe { datum(global.ty, &words) })
    }

    fn footprint(&self, global: GlobalId) -> usize {
        let array = self.globals.get(&global).and_then(Global::array);
        // SAFETY: a stored global pins its owner.
        array.map_or(0, |array| unsafe { array.owner.as_ref() }.bytes())
    }

    fn collect(&mut self, roots: &Roots) {
        let live = roots.closure(|id| self.functions.get(&id).map(|function| &function.references));
        let context = self.context.get_mut();
        self.functions.retain(|id, _| live.functions.contains(id));
        context.imports.retain(|id, _| live.functions.contains(id));
        let in_use: FxHashSet<usize> = self.functions.values().map(|function| function.image).collect();
        let globals = self.globals.extract_if(|id, _| !live.globals.contains(id));
        let stored = globals.filter_map(|(_, global)| global.array());
        let constants =
            self.images.extract_if(.., |base, _| !in_use.contains(base)).flat_map(|(_, image)| image.arrays);
        // SAFETY: each global and each image holds one pin on each of its arrays, and has just been dropped.
        stored.chain(constants).for_each(|array| unsafe { context.heap.unpin(array.owner) });
    }
}

/// # Safety
/// The words are a live value of this type.
unsafe fn datum(ty: Type, words: &[u64]) -> Datum {
    let elements = || Array::from_words([words[0], words[1], words[2]]).elements;
    match ty {
        Type::Vector(schema) => {
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
            Datum::Vector(Vector::from_le_bytes(schema, &bytes))
        }
        Type::Scalar(schema) => Datum::Scalar(Scalar::new(schema, join_words(words[0], words[1]))),
        // SAFETY: by the caller's promise.
        Type::Text => Datum::Text(unsafe { elements().as_slice() }.to_vec()),
        Type::Buffer(element) => Datum::Buffer { element, size: elements().size },
        Type::Records(record) => Datum::Records { record, size: elements().size },
    }
}
