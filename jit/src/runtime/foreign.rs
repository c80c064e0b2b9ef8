//! Imports: functions of the host, and of shared libraries.

use std::any::Any;
use std::ffi::{CStr, c_char, c_void};
use std::mem::offset_of;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::{Arc, Mutex, PoisonError};

use libloading::Library;
use smallvec::SmallVec;
use stackc_lang::ir::{FunctionId, Import, Signature, Type};
use stackc_lang::runtime::{FaultKind, LoadErrorKind};
use stackc_lang::scalar::{Scalar, ScalarSchema};

use super::services::word;
use super::{Context, Header, Pair, Reason, Shared};
use crate::lir::REGISTER_ARGUMENTS;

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
    C { function: *const c_void, _library: Library },
}

/// A closure that reads its arguments from a transfer area, and leaves its results there.
/// One closure may serve several declarations.
#[derive(Clone)]
pub struct HostFunction {
    pub signature: Signature,
    pub call: Arc<Mutex<HostCall>>,
}

/// An error is the message of a fault.
pub type HostCall = dyn FnMut(&mut [u64]) -> Result<(), String> + Send;

impl Provider {
    /// Finds a C function. Loading a library runs its code, so this is for hosts that have allowed it.
    pub fn from_library(import: &Import, library: &Arc<str>) -> Result<Self, LoadErrorKind> {
        let (name, signature) = (import.name.clone(), &import.signature);
        if let Some(what) = beyond_c(signature) {
            return Err(LoadErrorKind::NotForC { name, what });
        }
        // SAFETY: the program vouches for the library and for the signature; the manual says so.
        unsafe {
            let loaded = Library::new(&**library).map_err(|error| {
                let reason = std::error::Error::source(&error).map_or_else(|| error.to_string(), ToString::to_string);
                LoadErrorKind::MissingLibrary { library: library.clone(), reason }
            })?;
            let symbol = loaded
                .get::<*const c_void>(name.as_bytes())
                .ok()
                .map(|symbol| *symbol)
                .filter(|symbol| !symbol.is_null());
            let function = symbol.ok_or(LoadErrorKind::MissingSymbol { library: library.clone(), name })?;
            Ok(Self::C { function, _library: loaded })
        }
    }
}

/// What the signature asks for that a C function cannot do.
fn beyond_c(signature: &Signature) -> Option<String> {
    let is_wide = |ty: &&Type| ty.scalar().is_some_and(|schema| schema.width() > 64);
    match signature.outputs[..] {
        _ if let Some(ty) = signature.inputs.iter().chain(&signature.outputs).find(is_wide) => {
            Some(format!("take or give {ty}: use Wholes of up to 64 bits"))
        }
        [Type::Buffer(_)] => Some("give a buffer: pass it one to fill".to_owned()),
        [_, _, ..] => Some("give more than one result".to_owned()),
        _ => None,
    }
}

/// The arguments of a C function, sorted as the System V convention wants them.
#[repr(C)]
pub struct CFrame {
    function: *const c_void,
    words: [u64; REGISTER_ARGUMENTS],
    reals: [u64; Self::REAL_COUNT],
    stack: *const u64,
    /// Even, so that the stack stays aligned.
    stack_count: usize,
}

impl CFrame {
    pub const REAL_COUNT: usize = 8;
    pub const FUNCTION: usize = offset_of!(Self, function);
    pub const WORDS: usize = offset_of!(Self, words);
    pub const REALS: usize = offset_of!(Self, reals);
    pub const STACK: usize = offset_of!(Self, stack);
    pub const STACK_COUNT: usize = offset_of!(Self, stack_count);
}

impl Context {
    /// `thunk` is the caller's copy of the code that takes a [`CFrame`].
    pub(super) fn call_import(&mut self, id: FunctionId, thunk: usize) -> Result<(), Reason> {
        if matches!(self.imports[&id].provider, Provider::C { .. }) {
            self.console().flush().map_err(Reason::Output)?;
            self.c_has_run = true;
        }
        let foreign = self.imports.get_mut(&id).expect("imports are linked before any code that calls them");
        let words = foreign.transfer.get_mut();
        match &foreign.provider {
            Provider::Host(host) => {
                let mut call = host.call.lock().unwrap_or_else(PoisonError::into_inner);
                let panicked = |panic: Box<_>| FaultKind::HostPanic {
                    name: foreign.name.to_string(),
                    message: panic_message(&*panic),
                };
                Ok(catch_unwind(AssertUnwindSafe(|| call(words))).map_err(panicked)?.map_err(FaultKind::Fail)?)
            }
            &Provider::C { function, .. } => {
                // SAFETY: the words are arguments of these types, and the program vouches that the function takes them.
                let Pair(integer, real) = unsafe { call_c(thunk, function, &foreign.signature.inputs, words) };
                words[0] = match foreign.signature.outputs[..] {
                    [Type::Scalar(ScalarSchema::Cond)] => (integer as u8 != 0).into(),
                    [Type::Scalar(schema)] => {
                        Scalar::new(schema, if schema.is_real() { real } else { integer }.into()).bits() as u64
                    }
                    [Type::Text] => {
                        let start = ptr::with_exposed_provenance::<c_char>(integer as usize);
                        // SAFETY: the program vouches that the result is null or a string.
                        let text = if start.is_null() { &[] } else { unsafe { CStr::from_ptr(start) }.to_bytes() };
                        word(self.heap.copy(text, text.len())?)
                    }
                    _ => 0,
                };
                Ok(())
            }
        }
    }
}

/// # Safety
/// `thunk` is the back end's thunk for C calls, `function` takes these types, and `arguments` are values of them.
unsafe fn call_c(thunk: usize, function: *const c_void, types: &[Type], arguments: &[u64]) -> Pair {
    let mut frame =
        CFrame { function, words: Default::default(), reals: Default::default(), stack: ptr::null(), stack_count: 0 };
    let (mut words, mut reals) = (frame.words.iter_mut(), frame.reals.iter_mut());
    let mut stack = SmallVec::<[u64; 8]>::new();
    for (&ty, &bits) in types.iter().zip(arguments) {
        let (register, passed) = match ty.scalar() {
            Some(schema) if schema.is_real() => (reals.next(), bits),
            Some(schema) => (words.next(), Scalar::new(schema, bits.into()).cast(ScalarSchema::Nat64).bits() as u64),
            None => {
                // SAFETY: an array argument is the address of a live header.
                let elements = unsafe { (*ptr::with_exposed_provenance::<Header>(bits as usize)).elements };
                (words.next(), elements.expose_provenance() as u64)
            }
        };
        match register {
            Some(register) => *register = passed,
            None => stack.push(passed),
        }
    }
    stack.resize(stack.len().next_multiple_of(2), 0);
    (frame.stack, frame.stack_count) = (stack.as_ptr(), stack.len());
    // SAFETY: by the caller's promise.
    unsafe {
        std::mem::transmute::<*const (), extern "C" fn(&CFrame) -> Pair>(ptr::with_exposed_provenance(thunk))(&frame)
    }
}

pub fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("no message").to_owned()
}
