//! Checks that a unit is what the documentation of the IR says. It runs in debug builds and in tests.

mod graph;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BlockId, Function, FunctionId, GlobalId, Op, Operand, OperandKind, Signature, Type, Unit, Value};
use crate::entity::Table;
use graph::Graph;

/// Says what is wrong with a unit, if anything is.
pub fn verify(unit: &Unit) -> Result<(), String> {
    let functions = unit.functions.iter().map(|function| (function.id, &function.signature));
    let signatures: FxHashMap<_, _> =
        functions.chain(unit.imports.iter().map(|import| (import.id, &import.signature))).collect();
    ensure(signatures.len() == unit.functions.len() + unit.imports.len(), "two functions have one id")?;
    ensure(
        signatures.get(&unit.top_level) == Some(&&Signature::default()),
        "the top level is missing or has a signature",
    )?;

    let context = Context { unit, signatures, globals: unit.globals.iter().copied().collect() };
    let mut stored = FxHashSet::default();
    for function in &unit.functions {
        verify_function(&context, function, &mut stored).map_err(|error| format!("in `{}`: {error}", function.name))?;
    }
    ensure(stored.len() == unit.globals.len(), "a global is never stored")
}

/// What a function may refer to. The functions and globals of earlier units are taken on trust.
struct Context<'a> {
    unit: &'a Unit,
    signatures: FxHashMap<FunctionId, &'a Signature>,
    globals: FxHashMap<GlobalId, Type>,
}

type Verdict = Result<(), String>;

fn ensure(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}

/// A place in a block: 0 for its parameters, and then one for each instruction.
type Point = (BlockId, usize);

fn verify_function(context: &Context<'_>, function: &Function, stored: &mut FxHashSet<GlobalId>) -> Verdict {
    let graph = Graph::of(function)?;
    let definitions = definitions(function)?;
    for (id, block) in function.blocks.iter() {
        let mut verify_block = || {
            let available = |position: usize, operand: Operand| match operand.kind() {
                OperandKind::Constant(constant) => function.constants.get(constant).is_some(),
                OperandKind::Value(value) => match definitions.get(value) {
                    Some(&Some((home, at))) if home == id => at <= position,
                    Some(&Some((home, _))) => graph.dominance.holds(home, id),
                    _ => false,
                },
            };
            for (position, inst) in function.body(id).iter().enumerate() {
                let type_of = |operand| available(position, operand).then(|| function.type_of(operand));
                let results = &function.types.values()[inst.results.range()];
                types::inst(context, function, inst.op, results, &type_of)
                    .ok_or_else(|| format!("bad operands or results: {inst:?}"))?;
                ensure(context.unit.sites.get(inst.site).is_some(), "an instruction has no site")?;
                if let Op::StoreGlobal(global, _) = inst.op {
                    ensure(
                        function.id == context.unit.top_level && !graph.in_loop(id),
                        "a global is stored in a function or loop",
                    )?;
                    ensure(stored.insert(global), "a global is stored twice")?;
                }
            }
            let type_of = |operand| available(usize::MAX, operand).then(|| function.type_of(operand));
            types::terminator(function, block.terminator, &type_of)
                .ok_or_else(|| format!("bad operands: {:?}", block.terminator))
        };
        verify_block().map_err(|error| format!("{id}: {error}"))?;
    }
    let entry = &function.types.values()[function.blocks.values()[0].params.range()];
    ensure(entry == function.signature.inputs, "the parameters of the entry are not the inputs")
}

fn definitions(function: &Function) -> Result<Table<Value, Option<Point>>, String> {
    let mut definitions: Table<Value, _> = vec![None; function.types.len()].into();
    for (id, block) in function.blocks.iter() {
        let runs = std::iter::once(block.params).chain(function.body(id).iter().map(|inst| inst.results));
        for (position, value) in
            runs.enumerate().flat_map(|(position, run)| run.iter().map(move |value| (position, value)))
        {
            ensure(definitions.get(value) == Some(&None), "a value is defined twice, or has no type")?;
            definitions[value] = Some((id, position));
        }
    }
    Ok(definitions)
}
