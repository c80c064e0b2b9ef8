use stackc_lang::runtime;

/// Stops a program from another thread. Clones share one request.
///
/// Give it to [`Compiler::interrupt`](super::Compiler::interrupt). A request stands until a compilation or a call
/// notices it, which then fails with [`ErrorKind::Interrupted`](super::ErrorKind::Interrupted) and clears it. So one
/// request stops one call. A host function, a C function or a stream that blocks is not stopped.
///
/// ```
/// use stackc_jit::{Compiler, ErrorKind, Interrupt};
///
/// let interrupt = Interrupt::new();
/// let program = Compiler::new().interrupt(&interrupt).compile(r#"{} () {} [[TRUE] loop] "spin" exportFunction"#)?;
/// std::thread::spawn(move || interrupt.request());
/// let error = program.export::<(), ()>("spin")?.call(()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Interrupted);
/// # Ok::<(), stackc_jit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(pub(super) runtime::Interrupt);

impl Interrupt {
    /// An interrupt that has not been requested.
    ///
    /// ```
    /// assert!(!stackc_jit::Interrupt::new().cancel());
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the running call to stop, or the next one if none is running. A signal handler may do this.
    ///
    /// ```
    /// let interrupt = stackc_jit::Interrupt::new();
    /// interrupt.request();
    /// assert!(stackc_jit::Compiler::new().interrupt(&interrupt).compile("[TRUE] loop").is_err());
    /// ```
    pub fn request(&self) {
        self.0.request();
    }

    /// Withdraws a request that came too late for the call it was meant for, and says whether there was one.
    ///
    /// ```
    /// let interrupt = stackc_jit::Interrupt::new();
    /// interrupt.request();
    /// assert!(interrupt.cancel());
    /// assert!(stackc_jit::Compiler::new().interrupt(&interrupt).compile("").is_ok());
    /// ```
    pub fn cancel(&self) -> bool {
        self.0.take()
    }
}
