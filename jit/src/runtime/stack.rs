use std::io;

use memmap2::{MmapMut, MmapOptions};

/// The stack that a machine's code runs on, so that its limit is the same on any thread.
/// Its pages cost nothing until they are touched.
pub struct Stack(MmapMut);

const FRAMES: usize = 256 << 20;
/// Below the limit: for services, host functions and C, which do not check.
const RESERVE: usize = 8 << 20;
const GUARD: usize = 64 << 10;

impl Stack {
    pub fn new() -> io::Result<Self> {
        let mut memory = MmapOptions::new().len(GUARD + RESERVE + FRAMES).stack().no_reserve_swap().map_anon()?;
        // SAFETY: the range is the start of the new mapping, which is never read or written as a slice.
        #[cfg(unix)]
        if unsafe { libc::mprotect(memory.as_mut_ptr().cast(), GUARD, libc::PROT_NONE) } != 0 {
            return Err(io::Error::last_os_error());
        }
        Ok(Self(memory))
    }

    pub fn top(&self) -> usize {
        self.limit() + FRAMES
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
