//! Whether a function's result depends on its arguments alone, and is all that it leaves behind.

use std::collections::{HashMap, HashSet};

use stackc_lang::diagnostic::quoted;
use stackc_lang::entity::Entity;
use stackc_lang::ir::{BlockId, Function, FunctionId, Op, Operand, OperandKind, SiteId, Terminator, Type, Unit, Value};

/// Something that a function may do, such as "writes output", and where.
pub struct Impurity {
    pub deed: String,
    pub site: SiteId,
}

/// The first reason to refuse a function, in it or in what it calls.
pub fn impurity(unit: &Unit, function: FunctionId) -> Option<Impurity> {
    let functions = super::reached(unit, &[function]);
    let shared = shared_buffers(&functions);

    functions.iter().find_map(|function| {
        let in_insts = function.insts.values().iter().filter_map(|inst| {
            let deed = match inst.op {
                Op::Print(..) | Op::Write { .. } => "writes output".into(),
                Op::Read(_) => "reads input".into(),
                Op::ArgumentCount | Op::Argument(_) => "reads the program's arguments, which are input".into(),
                Op::Store { buffer, .. } if place(function, buffer).is_some_and(|place| shared.contains(&place)) => {
                    "writes to a shared buffer".into()
                }
                Op::Call(callee, _) => {
                    let import = unit.imports.iter().find(|import| import.id == callee)?;
                    format!("calls the imported function {}, which may do input or output", quoted(&import.name))
                }
                _ => return None,
            };
            Some(Impurity { deed, site: inst.site })
        });
        let exits = function.blocks.values().iter().filter(|block| matches!(block.terminator, Terminator::Exit(_)));
        in_insts.chain(exits.map(|block| Impurity { deed: "ends the program".into(), site: block.site })).next()
    })
}

/// Somewhere that a buffer can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Globals,
    Value(FunctionId, Value),
    Result(FunctionId, usize),
}

fn place(function: &Function, operand: Operand) -> Option<Place> {
    match (operand.kind(), function.type_of(operand)) {
        (OperandKind::Value(value), Type::Buffer(_)) => Some(Place::Value(function.id, value)),
        _ => None,
    }
}

/// The places that a buffer of the top level can flow to. Any other buffer was made during the call.
fn shared_buffers(functions: &[&Function]) -> HashSet<Place> {
    let by_id: HashMap<FunctionId, &Function> = functions.iter().map(|&function| (function.id, function)).collect();
    let mut flows: HashMap<Place, Vec<Place>> = HashMap::new();
    let mut flow = |from: Option<Place>, to| from.into_iter().for_each(|from| flows.entry(from).or_default().push(to));
    for function in functions {
        let here = |value| Place::Value(function.id, value);
        let places = |operands| function.operands[operands].iter().map(|&operand| place(function, operand)).enumerate();
        for inst in function.insts.values() {
            match inst.op {
                Op::LoadGlobal(_) => flow(Some(Place::Globals), here(inst.results.at(0))),
                Op::Opaque(operand) => flow(place(function, operand), here(inst.results.at(0))),
                Op::Call(id, arguments) => {
                    let Some(callee) = by_id.get(&id) else { continue };
                    let params = callee.blocks[BlockId::new(0)].params;
                    places(arguments).for_each(|(index, from)| flow(from, Place::Value(id, params.at(index))));
                    inst.results
                        .iter()
                        .enumerate()
                        .for_each(|(index, to)| flow(Some(Place::Result(id, index)), here(to)));
                }
                _ => {}
            }
        }
        for block in function.blocks.values() {
            match block.terminator {
                Terminator::Jump(edge) => {
                    let params = function.blocks[edge.target].params;
                    places(edge.arguments).for_each(|(index, from)| flow(from, here(params.at(index))));
                }
                Terminator::Return(results) => {
                    places(results).for_each(|(index, from)| flow(from, Place::Result(function.id, index)));
                }
                _ => {}
            }
        }
    }

    let (mut shared, mut pending) = (HashSet::new(), vec![Place::Globals]);
    while let Some(from) = pending.pop() {
        pending.extend(flows.get(&from).into_iter().flatten().filter(|&&to| shared.insert(to)));
    }
    shared
}
