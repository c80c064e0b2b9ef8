//! Whether a function's result depends on its arguments alone, and is all that it leaves behind.

use stackc_lang::diagnostic::quoted;
use stackc_lang::ir::flows::{Flows, Place};
use stackc_lang::ir::{FunctionId, Op, SiteId, Terminator, Unit};

/// Something that a function may do, such as "writes output", and where.
pub struct Impurity {
    pub deed: String,
    pub site: SiteId,
}

/// The first reason to refuse a function, in it or in what it calls.
pub fn impurity(unit: &Unit, function: FunctionId) -> Option<Impurity> {
    let functions = super::reached(unit, &[function]);
    // Any buffer that does not come from the top level was made during the call.
    let shared = Flows::of(functions.iter().copied()).downstream(vec![(Place::Globals, ())]);

    functions.iter().find_map(|function| {
        let in_insts = function.insts.values().iter().filter_map(|inst| {
            let deed = match inst.op {
                Op::Print(..) | Op::Write { .. } => "writes output".into(),
                Op::Read(_) => "reads input".into(),
                Op::ArgumentCount | Op::Argument(_) => "reads the program's arguments, which are input".into(),
                Op::Store { buffer, .. } if Place::of(function, buffer).is_some_and(|it| shared.contains_key(&it)) => {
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
