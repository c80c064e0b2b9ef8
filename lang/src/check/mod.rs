//! The checker: runs a program on a symbolic stack, and emits IR for what it cannot compute itself.
//!
//! | Part | Job |
//! |---|---|
//! | `session` | the interface: checks one source after another, and keeps what each leaves |
//! | `store` | values, names and the stack, in flat tables |
//! | `checker`, `names`, `values`, `emit` | walks the syntax, expands words, and turns values into operands |
//! | `folding` | when an operation needs no code |
//! | `flow` | run-time branches and loops |
//! | `function`, `module` | what is checked once |
//! | `words` | the table of builtins, and their handlers |
//! | `report` | errors as data, and their wording |
//! | `log`, `observe`, `item` | output, warnings, and what `explain` and the REPL show |
//! | `limits` | the budget of one check |

mod checker;
mod emit;
mod flow;
mod folding;
mod function;
mod host;
mod item;
pub mod limits;
mod log;
mod module;
mod names;
mod observe;
mod report;
mod schema;
mod session;
mod store;
mod values;
mod words;

pub use folding::Rule;
pub use host::Host;
pub use item::Item;
pub use observe::{Observation, Outcome, TraceStep};
pub use report::{habit, nearest};
pub use session::{Checked, Known, Mode, Name, NameKind, Options, Session};
pub use words::{BUILTINS, Builtin, Group};
