//! Which arrays hold a counted reference, and which borrow from those.
//!
//! Inputs, globals and constants outlive the function, and a slice borrows from its array, so using one costs nothing.

use stackc_lang::entity::{Entity, Table};
use stackc_lang::ir::{Function, Op, Operand, Value};

use super::{Shape, as_value};

/// For each value, what keeps its elements alive.
pub struct Owners(Table<Value, Owner>);

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    /// It is no array, or its elements outlive the function.
    None,
    /// This value, which may be the array itself. On some paths the elements may outlive the function instead.
    Value(Value),
}

/// After so many passes, each parameter takes a reference of its own.
const MAX_PASSES: usize = 8;

impl Owners {
    /// An optimistic fixed-point iteration: a parameter borrows until its arguments are found to have different owners.
    pub fn of(function: &Function, shape: &Shape) -> Self {
        let mut owners = Self(vec![Owner::None; function.types.len()].into());
        let mut passes = 1;
        while owners.pass(function, shape, passes >= MAX_PASSES) {
            passes += 1;
        }
        owners
    }

    pub fn owner(&self, value: Value) -> Option<Value> {
        if let Owner::Value(owner) = self.0[value] { Some(owner) } else { None }
    }

    pub fn owns(&self, value: Value) -> bool {
        self.owner(value) == Some(value)
    }

    fn of_operand(&self, operand: Operand) -> Owner {
        as_value(operand).map_or(Owner::None, |value| self.0[value])
    }

    /// Says whether anything changed.
    fn pass(&mut self, function: &Function, shape: &Shape, gives_up: bool) -> bool {
        let mut changed = false;
        let is_array = |value: &Value| function.types[*value].is_array();
        for (id, block) in function.blocks.iter() {
            for param in block.params.iter().filter(|param| id.index() > 0 && is_array(param)) {
                let lenders = shape.arguments(function, param).map(|argument| self.of_operand(argument));
                let mut lenders = lenders.filter(|&lender| lender != Owner::None);
                let first = lenders.next().unwrap_or(Owner::None);
                let outlives = |owner: Value| {
                    let home = shape.definitions[owner].block;
                    home != id && shape.dominance.holds(home, id)
                };
                let can_borrow = match first {
                    _ if gives_up || self.owns(param) => false,
                    Owner::None => true,
                    Owner::Value(owner) => outlives(owner) && lenders.all(|lender| lender == first),
                };
                let owner = if can_borrow { first } else { Owner::Value(param) };
                changed |= std::mem::replace(&mut self.0[param], owner) != owner;
            }
            for inst in function.body(id) {
                for result in inst.results.iter().filter(is_array) {
                    let owner = match (inst.op, inst.op.properties().shared) {
                        (_, Some(array)) => self.of_operand(array),
                        (Op::LoadGlobal(_), None) => Owner::None,
                        _ if shape.statics.get(result).is_some() => Owner::None,
                        (_, None) => Owner::Value(result),
                    };
                    changed |= std::mem::replace(&mut self.0[result], owner) != owner;
                }
            }
        }
        changed
    }
}
