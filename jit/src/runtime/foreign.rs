//! Imports: functions of the host, and of shared libraries.

use std::any::Any;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use stackc_lang::ir::{FunctionId, Signature};
use stackc_lang::runtime::FaultKind;

use super::{CFunction, Context, Heap, Reason, Shared};

/// A linked import.
pub struct Foreign {
    pub name: Arc<str>,
    pub signature: Signature,
    /// The words of its arguments, and then of its results.
    pub transfer: Shared<[u64]>,
    pub provider: Provider,
}

pub enum Provider {
    Host(HostFunction),
    C(CFunction),
}

/// One closure may serve several declarations.
#[derive(Clone)]
pub struct HostFunction {
    pub signature: Signature,
    pub call: Arc<Mutex<dyn HostCall>>,
}

/// A closure that reads its arguments from a transfer area, and leaves its results there.
pub trait HostCall: Send {
    /// # Safety
    /// The area holds live values of the function's inputs, and has room for its outputs. Nothing else reaches the
    /// arrays among them during the call, and those that the function may write are writable.
    unsafe fn call(&mut self, transfer: *mut u64, heap: &mut Heap) -> Result<(), HostError>;
}

pub type HostError = Box<dyn Error + Send + Sync>;

impl Context {
    /// `thunk` is the caller's copy of the code that takes a [`CFrame`](super::CFrame).
    pub(super) fn call_import(&mut self, id: FunctionId, thunk: usize) -> Result<(), Reason> {
        // What the import prints must follow what the program has printed.
        self.console().flush().map_err(Reason::Output)?;
        let Foreign { name, signature, transfer, provider } =
            self.imports.get_mut(&id).expect("imports are linked before any code that calls them");
        let heap = &mut self.heap;
        match provider {
            Provider::Host(host) => {
                let mut host = host.call.lock().unwrap_or_else(PoisonError::into_inner);
                let call = AssertUnwindSafe(|| {
                    // SAFETY: the code has just stored the arguments of the signature that was linked. It waits for
                    // the call, and was lent for reading only what it does not pass to a function that writes.
                    unsafe { host.call(transfer.pointer().cast(), heap) }.map_err(|error| match error.downcast() {
                        Ok(fault) => Reason::Fault(*fault),
                        Err(error) => {
                            Reason::Host { message: format!("the host function `{name}` failed: {error}"), error }
                        }
                    })
                });
                catch_unwind(call)
                    .map_err(|panic| FaultKind::HostPanic { name: name.to_string(), message: panic_message(&*panic) })?
            }
            Provider::C(function) => {
                self.c_has_run = true;
                // SAFETY: the code has just stored the arguments, and the program vouches for the signature.
                transfer.get_mut()[0] = unsafe { function.call(thunk, signature, transfer.get(), heap) }?;
                Ok(())
            }
        }
    }
}

pub fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("no message").to_owned()
}
