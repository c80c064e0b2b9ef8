//! The optimiser: a [`Builder`] that improves each node as it is made.
//!
//! There is no separate pass. Lowering asks for a node, and the builder folds it, rewrites it, reuses an equal one,
//! computes its known bits and range, and places it outside the loops that it does not depend on. A branch whose
//! sides turn out short becomes a conditional move at the join. So the cost is linear in the program.
//!
//! The laws that every rule obeys:
//! - The result has the same bits wherever the program uses it. Real arithmetic is never rearranged.
//! - What is known holds where it was learned, and in the blocks that this place dominates. A node that runs anywhere
//!   else, because it was hoisted or speculated, does not take those facts along.
//! - An older node was simplified with what was known then. An operand of it that is known now may be any value, also
//!   one that the rules never leave as a constant, such as a count of zero.
//! - No fault is added, dropped or reordered with an effect.
//! - A rule calls the builder only on smaller nodes, so rewriting ends.

mod arithmetic;
mod bitwise;
mod builder;
mod cfg;
mod compare;
mod division;
mod facts;
mod if_conversion;
mod loops;
mod memory;
mod range_test;
mod reassociate;
mod relations;
mod rule;
mod scoped_facts;
mod select;
mod shifts;
mod short_circuit;
mod transfer;
mod value_numbers;
mod vectors;

pub use builder::Builder;
pub use cfg::Edge;
pub use facts::{Facts, sign_extend};
pub use memory::{Bounds, Location};
pub use rule::{Rule, RuleCounts};
pub use vectors::{Byte, HALF, Shuffle};
