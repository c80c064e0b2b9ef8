//! What the interpreter and machine code share at run time: their interface, faults, and input and output.

mod console;
mod engine;
mod fault;
mod reach;

pub use console::{Captured, Console};
pub use engine::{Datum, Engine, Interrupt, LoadError, LoadErrorKind, MAX_COMPILED_SIZE};
pub use fault::{Fault, FaultKind, MAX_BUFFER_SIZE, Stop};
pub use reach::{References, Roots};
