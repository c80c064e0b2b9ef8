use std::fmt;

use super::Location;
use super::report::Report;

/// Something doubtful in a program that was accepted. It displays as an [`Error`](super::Error) does.
///
/// ```
/// let program = stackc_jit::compile("1n8 9 lshift drop")?;
/// let [warning] = program.warnings() else { panic!() };
/// assert!(warning.to_string().starts_with("<source>:1:"));
/// # Ok::<(), stackc_jit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Warning(pub(super) Report);

impl Warning {
    /// A short name for what it is about, as [`Error::code`](super::Error::code) gives.
    ///
    /// ```
    /// assert_eq!(stackc_jit::compile("1")?.warnings()[0].code(), "leftover-values");
    /// # Ok::<(), stackc_jit::Error>(())
    /// ```
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// What is doubtful, without its place.
    ///
    /// ```
    /// assert!(stackc_jit::compile("1")?.warnings()[0].message().contains("1 value on the stack"));
    /// # Ok::<(), stackc_jit::Error>(())
    /// ```
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The user's own line, if a place is to blame.
    ///
    /// ```
    /// assert_eq!(stackc_jit::compile("\n1")?.warnings()[0].location().unwrap().line, 2);
    /// # Ok::<(), stackc_jit::Error>(())
    /// ```
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
