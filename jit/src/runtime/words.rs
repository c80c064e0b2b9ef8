use stackc_lang::ir::Type;

use super::join_words;
use crate::lower::word_count;

/// A cursor over the arguments or the results of one call: the first few words are in registers, and word `n` of the
/// rest is in slot `n` of the callee's transfer area.
pub struct Words<const REGISTERS: usize> {
    registers: [u64; REGISTERS],
    transfer: *mut u64,
    next: usize,
}

impl<const REGISTERS: usize> Words<REGISTERS> {
    #[inline(always)]
    pub fn new(registers: [u64; REGISTERS], transfer: *mut u64) -> Self {
        Self { registers, transfer, next: 0 }
    }

    #[inline(always)]
    pub fn registers(self) -> [u64; REGISTERS] {
        self.registers
    }

    /// Adds the bits of a scalar, extended with zeros, or the address of an array's header.
    ///
    /// # Safety
    /// The callee's signature has this type next, and its code is not running.
    #[inline(always)]
    pub unsafe fn put(&mut self, ty: Type, bits: u128) {
        for half in 0..word_count(ty) {
            let word = (bits >> (64 * half)) as u64;
            match self.registers.get_mut(self.next) {
                Some(register) => *register = word,
                // SAFETY: the area has a slot for each word of the signature that is not in a register.
                None => unsafe { self.transfer.add(self.next).write(word) },
            }
            self.next += 1;
        }
    }

    /// # Safety
    /// As for [`put`](Self::put).
    #[inline(always)]
    pub unsafe fn take(&mut self, ty: Type) -> u128 {
        let mut halves = [0; 2];
        for half in &mut halves[..word_count(ty)] {
            *half = match self.registers.get(self.next) {
                Some(&register) => register,
                // SAFETY: as in `put`.
                None => unsafe { self.transfer.add(self.next).read() },
            };
            self.next += 1;
        }
        join_words(halves[0], halves[1])
    }
}
