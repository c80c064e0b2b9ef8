//! Showing code without running it.

use std::sync::Arc;

use stackc_lang::entity::Entity;
use stackc_lang::ir::{FunctionId, Unit};
use stackc_lang::runtime::LoadError;

use super::{Cpu, Listing, Machine};
use crate::compile::{compile_annotated, optimise, verdicts};
use crate::lir::encoding::Immediate;
use crate::lir::print::{print, snake_case};
use crate::lir::{Op, SimdOp, Symbol};
use crate::lower::{Environment, LoopVerdict};
use crate::x64::listing::list;

/// Where a function is in memory, for profilers.
#[derive(Clone, Debug)]
pub struct CodeSymbol {
    pub name: Arc<str>,
    pub address: usize,
    pub size: usize,
}

/// The instructions of a unit's functions. It loads no library, and works on any host.
pub fn assembly(unit: &Unit, cpu: Cpu) -> Result<Vec<Listing>, LoadError> {
    listings(&Environment::new(unit, cpu, false, std::iter::empty()), None)
}

/// Refuses a unit that is too large to be loaded. It loads no library.
pub fn check_size(unit: &Unit, cpu: Cpu) -> Result<(), LoadError> {
    optimise(&Environment::new(unit, cpu, false, std::iter::empty()), |_, _, _| {})
}

/// The low-level IR of a unit's functions, as the optimiser leaves it.
pub fn optimised(unit: &Unit, cpu: Cpu) -> Result<String, LoadError> {
    let environment = Environment::new(unit, cpu, false, std::iter::empty());
    let mut parts = Vec::new();
    optimise(&environment, |function, graph, schedule| {
        let mut text = format!("function {}\n", function.name.escape_debug());
        let _ = print(graph, schedule, &|symbol| name(symbol, &environment, None), &mut text);
        parts.push(text);
    })?;
    Ok(parts.join("\n"))
}

/// Whether each loop of a unit is vectorised, or why not. A loop has a verdict for each place where it is inlined, and
/// none where it is fully unrolled.
pub fn loop_verdicts(unit: &Unit, cpu: Cpu) -> Result<Vec<LoopVerdict>, LoadError> {
    verdicts(&Environment::new(unit, cpu, false, std::iter::empty()))
}

/// The mnemonic of each vector instruction that a CPU may be given, and whether it takes an immediate.
pub fn vector_instructions(cpu: Cpu) -> impl Iterator<Item = (&'static str, bool)> {
    let rows = SimdOp::ALL.iter().filter(move |&&op| cpu.has_vectors() && cpu.supports(Op::Simd(op, 0)));
    rows.map(|op| (op.details().mnemonic, op.details().immediate == Immediate::Ib))
}

impl Machine {
    /// Like [`assembly`], for a unit that builds on those in this machine. The polls for an interrupt are left out.
    pub fn assembly(&self, unit: &Unit) -> Result<Vec<Listing>, LoadError> {
        listings(&Environment { polls: false, ..self.environment(unit) }, Some(self))
    }

    /// The loaded functions, in the order of their addresses.
    pub fn symbols(&self) -> Vec<CodeSymbol> {
        let symbol = |function: &super::LoadedFunction| CodeSymbol {
            name: function.name.clone(),
            address: function.code.start,
            size: function.code.len(),
        };
        let mut symbols: Vec<_> = self.functions.values().map(symbol).collect();
        symbols.sort_by_key(|symbol| symbol.address);
        symbols
    }

    fn function_name(&self, id: FunctionId) -> Option<&Arc<str>> {
        self.functions
            .get(&id)
            .map(|function| &function.name)
            .or_else(|| Some(&self.context.get().imports.get(&id)?.name))
    }
}

fn listings(environment: &Environment, machine: Option<&Machine>) -> Result<Vec<Listing>, LoadError> {
    Ok(list(&compile_annotated(environment)?, &|symbol| name(symbol, environment, machine)))
}

fn name(symbol: Symbol, environment: &Environment, machine: Option<&Machine>) -> String {
    let function = |id: FunctionId| {
        let import = || environment.unit.imports.iter().find(|import| import.id == id).map(|import| &import.name);
        let name = environment.functions.get(&id).map(|function| &function.name).or_else(import);
        name.or_else(|| machine?.function_name(id))
            .map_or_else(|| id.to_string(), |name| name.escape_debug().to_string())
    };
    match symbol {
        Symbol::Function(id) | Symbol::Earlier(id) => function(id),
        Symbol::Transfer(id) => format!("{}.words", function(id)),
        Symbol::Global(id) => format!("global{}", id.index()),
        Symbol::Array(id) => format!("array{}", id.index()),
        Symbol::Elements(id) => format!("array{}.elements", id.index()),
        Symbol::Service(service) => format!("runtime.{}", snake_case(service)),
        Symbol::CallC | Symbol::Unowned | Symbol::Context | Symbol::Interrupt | Symbol::StackLimit => {
            format!("runtime.{}", snake_case(symbol))
        }
    }
}
