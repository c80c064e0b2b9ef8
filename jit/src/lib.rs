//! Compiles stk to x86-64 and runs it.

mod compile;
mod lir;
mod lower;
#[doc(hidden)]
pub mod machine;
mod optimise;
mod runtime;
mod x64;
