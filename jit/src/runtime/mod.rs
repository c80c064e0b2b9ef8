//! What machine code needs while it runs: its context, its stack, the heap, and the services that it calls.

mod c;
mod context;
mod foreign;
mod heap;
mod services;
mod shared;
mod stack;
mod words;

pub use c::{CFrame, CFunction};
pub use context::{Cell, Context, Reason};
pub use foreign::{Foreign, HostCall, HostError, HostFunction, Provider, panic_message};
pub use heap::{Header, Heap, checked_size};
pub use services::{address_of, word};
pub use shared::Shared;
pub use stack::Stack;
pub use words::Words;

/// The two words that a function returns in registers.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Pair(pub u64, pub u64);

impl From<u128> for Pair {
    fn from(bits: u128) -> Self {
        Self(bits as u64, (bits >> 64) as u64)
    }
}

#[inline]
pub fn join_words(low: u64, high: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}
