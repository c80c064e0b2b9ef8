//! Entering machine code, and making sense of how it came back.

use std::mem::transmute;
use std::ptr;

use stackc_lang::ir::FunctionId;
use stackc_lang::runtime::{Console, Fault, FaultKind, Stop};
use stackc_lang::scalar::Scalar;

use super::Machine;
use crate::lir::{REGISTER_ARGUMENTS, REGISTER_RESULTS, Trap};
use crate::runtime::{Context, Pair, Reason, join_words};
use crate::x64::Detail;

/// How to call one function. It is valid until its machine frees the function.
#[derive(Clone, Copy)]
pub struct Entry {
    code: *const (),
    /// The thunk to go through, or null for a function that Rust can call directly.
    thunk: *const (),
    transfer: *mut u64,
}

type Direct = extern "C" fn(u64, u64, u64, u64, u64, u64) -> Pair;
type Thunk = extern "C" fn(u64, u64, u64, u64, u64, u64, *const ()) -> Pair;

impl Machine {
    pub(crate) fn entry(&self, function: FunctionId) -> Entry {
        let function = &self.functions[&function];
        let thunk = if function.is_plain { 0 } else { self.images[&function.image].enter };
        let [code, thunk] = [function.code.start, thunk].map(ptr::with_exposed_provenance);
        Entry { code, thunk, transfer: function.transfer.pointer().cast() }
    }

    /// Calls a function, and flushes the console. The caller gets a reference to each array among the results.
    ///
    /// # Safety
    /// The entry is a valid one of this machine, `arguments` are the words of live values of the function's inputs, and
    /// `results` has the length of the words of its outputs.
    #[inline(always)]
    pub(crate) unsafe fn run(
        &mut self,
        entry: Entry,
        arguments: &[u64],
        results: &mut [u64],
        console: &mut Console,
    ) -> Result<(), Stop> {
        let [a, b, c, d, e, f]: [u64; REGISTER_ARGUMENTS] =
            std::array::from_fn(|slot| arguments.get(slot).copied().unwrap_or(0));
        // SAFETY: the transfer area has a slot for each word that is not in a register, and the code follows the System
        // V convention as `Direct` or through `Thunk`. No reference to the context is alive while the code runs.
        unsafe {
            for (slot, &word) in arguments.iter().enumerate().skip(REGISTER_ARGUMENTS) {
                entry.transfer.add(slot).write(word);
            }
            let Pair(first, second) = if entry.thunk.is_null() {
                transmute::<*const (), Direct>(entry.code)(a, b, c, d, e, f)
            } else {
                self.context.get_mut().console = console;
                let registers = transmute::<*const (), Thunk>(entry.thunk)(a, b, c, d, e, f, entry.code);
                let context = self.context.get();
                if context.trap_return != 0 || context.c_has_run || console.has_pending() {
                    self.conclude(console)?;
                }
                registers
            };
            for (slot, result) in results.iter_mut().enumerate() {
                *result = if slot < REGISTER_RESULTS { [first, second][slot] } else { entry.transfer.add(slot).read() };
            }
        }
        Ok(())
    }

    /// The end of a run that has output to send, or stopped early.
    #[cold]
    #[inline(never)]
    fn conclude(&mut self, console: &mut Console) -> Result<(), Stop> {
        let stop = (self.context.get().trap_return != 0).then(|| self.explain_trap());
        self.context.get_mut().flush_c_output();
        let stop = match (stop, console.flush()) {
            (None, Ok(())) => return Ok(()),
            (None | Some(Stop::Exit(_)), Err(error)) => Stop::Output(error),
            (Some(stop), _) => stop,
        };
        self.context.get_mut().heap.forget_run();
        Err(stop)
    }

    fn explain_trap(&mut self) -> Stop {
        let context = self.context.get_mut();
        let address = std::mem::take(&mut context.trap_return);
        let (base, image) = self.images.range(..address).next_back().expect("a stub lies in a loaded image");
        let site = image.traps[image.traps.partition_point(|site| base + site.return_offset < address)];
        let [first, second] = site.details.map(|detail| read_detail(context, detail));
        let kind = match site.trap {
            Trap::Index(schema) => FaultKind::Index {
                index: Scalar::new(schema, join_words(first, context.scratch)),
                size: second as usize,
            },
            Trap::ZeroDivisor(schema) => {
                FaultKind::ZeroDivisor { dividend: Scalar::new(schema, join_words(first, second)) }
            }
            Trap::Assert => FaultKind::Assert,
            Trap::Interrupted => {
                self.options.interrupt.iter().for_each(|interrupt| _ = interrupt.take());
                FaultKind::Interrupted
            }
            Trap::StackOverflow => {
                self.stack.iter_mut().for_each(|stack| stack.shrink());
                FaultKind::StackOverflow
            }
            Trap::Service => match context.reason.take().expect("a service that fails says why") {
                Reason::Fault(kind) => kind,
                Reason::Exit(status) => return Stop::Exit(status),
                Reason::Output(error) => return Stop::Output(error),
            },
        };
        Stop::Fault(Fault { kind, trace: image.sites.trace(site.site) })
    }
}

fn read_detail(context: &Context, detail: Detail) -> u64 {
    const STACK_POINTER: usize = 4;
    match detail {
        Detail::Constant(bits) => bits,
        Detail::Register(number) => context.registers[usize::from(number)],
        Detail::Stack(offset) => {
            let slot = ptr::with_exposed_provenance::<u64>(context.registers[STACK_POINTER] as usize + offset as usize);
            // SAFETY: the slot is in the frame of the check that failed, on the machine's stack, which has not run since.
            unsafe { slot.read() }
        }
    }
}
