use std::cell::Cell;
use std::io;

use memmap2::{MmapMut, MmapOptions};

use super::Pair;
use crate::lir::REGISTER_ARGUMENTS;

/// The stack that a machine's code runs on, so that its limit is the same on any thread.
/// Its pages cost nothing until they are touched.
pub struct Stack(MmapMut);

/// Below the limit: for services, host functions and C, which do not check.
const RESERVE: usize = 8 << 20;
const GUARD: usize = 64 << 10;
const ALIGNMENT: usize = 16;

thread_local!(static IS_LENT: Cell<bool> = const { Cell::new(false) });

impl Stack {
    /// With room for this many bytes of frames.
    pub fn new(frames: usize) -> io::Result<Self> {
        let size = frames.saturating_add(GUARD + RESERVE + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
        let mut memory = MmapOptions::new().len(size).stack().no_reserve_swap().map_anon()?;
        // SAFETY: the range is the start of the new mapping, which is never read or written as a slice.
        #[cfg(unix)]
        if unsafe { libc::mprotect(memory.as_mut_ptr().cast(), GUARD, libc::PROT_NONE) } != 0 {
            return Err(io::Error::last_os_error());
        }
        Ok(Self(memory))
    }

    /// Calls a function of stk's convention, in which no register is kept, on the stack that has this top.
    ///
    /// The word at the top holds the caller's stack pointer, and the one below it the return address. So a failed check
    /// can return from any depth by pushing the first and jumping to the second.
    ///
    /// # Safety
    /// `top` is that of a stack which is not in use, and `code` is a function that takes these arguments.
    #[inline(always)]
    pub unsafe fn call(top: usize, code: *const (), arguments: [u64; REGISTER_ARGUMENTS]) -> Pair {
        cfg_select! {
            target_arch = "x86_64" => {
                let (first, second);
                // SAFETY: the stack pointer, rbx and rbp are put back, and all other registers are declared lost.
                unsafe {
                    std::arch::asm!(
                        "push rbx",
                        "push rbp",
                        "mov [r10], rsp",
                        "mov rsp, r10",
                        "call rax",
                        "mov rsp, [rsp]",
                        "pop rbp",
                        "pop rbx",
                        in("r10") top,
                        inout("rax") code.addr() as u64 => first,
                        in("rdi") arguments[0],
                        in("rsi") arguments[1],
                        inout("rdx") arguments[2] => second,
                        in("rcx") arguments[3],
                        in("r8") arguments[4],
                        in("r9") arguments[5],
                        lateout("r12") _,
                        lateout("r13") _,
                        lateout("r14") _,
                        lateout("r15") _,
                        clobber_abi("sysv64"),
                    );
                }
                Pair(first, second)
            }
            _ => unreachable!("no code is loaded on this host: {top} {code:?} {arguments:?}"),
        }
    }

    /// Does work that may run the host's code on a machine's stack.
    #[inline]
    pub fn lend<T>(work: impl FnOnce() -> T) -> T {
        let outer = IS_LENT.replace(true);
        let result = work();
        IS_LENT.set(outer);
        result
    }

    /// Whether this thread is inside [`lend`](Self::lend).
    pub fn is_lent() -> bool {
        IS_LENT.get()
    }

    pub fn top(&self) -> usize {
        self.0.as_ptr().expose_provenance() + self.0.len() - ALIGNMENT
    }

    pub fn limit(&self) -> usize {
        self.0.as_ptr().expose_provenance() + GUARD + RESERVE
    }

    /// Gives the pages back after a run that touched them all.
    pub fn shrink(&mut self) {
        // SAFETY: no run is under way, so the contents do not matter.
        #[cfg(unix)]
        let _ = unsafe { self.0.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
    }
}
