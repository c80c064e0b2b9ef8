use std::io;
use std::mem::offset_of;
use std::ptr;

use rustc_hash::FxHashMap;
use stackc_lang::ir::FunctionId;
use stackc_lang::runtime::{Console, FaultKind};

use super::{Foreign, Heap, HostError};

/// The state of one machine that its code and its services reach. The code holds its address.
#[repr(C)]
pub struct Context {
    /// Whether the run has stopped early or used the console, so that there is more to do when it ends.
    pub is_unsettled: bool,
    pub stack_top: usize,
    /// After a failed check, the address that follows its stub; otherwise zero.
    pub trap_return: usize,
    /// One more word, for a service's third result or a fault's third detail.
    pub scratch: u64,
    /// The general registers at a failed check.
    pub registers: [u64; 16],

    /// Valid during a run.
    pub console: *mut Console,
    /// Why a service failed.
    pub reason: Option<Reason>,
    /// What a host function gave as the cause of the last fault.
    pub host_error: Option<HostError>,
    pub heap: Heap,
    pub imports: FxHashMap<FunctionId, Foreign>,
    /// Whether C code may have left output in the C library's own buffers.
    pub c_has_run: bool,
}

impl Context {
    pub const IS_UNSETTLED: usize = offset_of!(Self, is_unsettled);
    pub const STACK_TOP: usize = offset_of!(Self, stack_top);
    pub const TRAP_RETURN: usize = offset_of!(Self, trap_return);
    pub const SCRATCH: usize = offset_of!(Self, scratch);
    pub const REGISTERS: usize = offset_of!(Self, registers);

    pub fn new(memory_limit: Option<usize>) -> Self {
        Self {
            is_unsettled: false,
            stack_top: 0,
            trap_return: 0,
            scratch: 0,
            registers: [0; 16],
            console: ptr::null_mut(),
            reason: None,
            host_error: None,
            heap: Heap::new(memory_limit),
            imports: FxHashMap::default(),
            c_has_run: false,
        }
    }

    /// Sends on what C code has printed, so that it stays in order with the program's own output.
    #[inline]
    pub fn flush_c_output(&mut self) {
        if std::mem::take(&mut self.c_has_run) {
            // SAFETY: a null stream asks for all open streams.
            unsafe { libc::fflush(ptr::null_mut()) };
        }
    }
}

/// A [`Stop`](stackc_lang::runtime::Stop) that does not know its place yet.
pub enum Reason {
    Fault(FaultKind),
    Host { message: String, error: HostError },
    Exit(i32),
    Output(io::Error),
}

impl From<FaultKind> for Reason {
    fn from(kind: FaultKind) -> Self {
        Self::Fault(kind)
    }
}

/// The memory of a global.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Cell {
    pub words: [u64; 2],
    /// Not zero once the top level has stored it.
    pub stored: u64,
}

impl Cell {
    pub const STORED: usize = offset_of!(Self, stored);
}
