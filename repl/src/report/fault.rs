//! Reports of what goes wrong after checking.

use stackc_lang::diagnostic::Label;
use stackc_lang::runtime::{Fault, FaultKind, LoadError, LoadErrorKind};
use stackc_lang::source::Span;

use super::{Level, Place, Report};

impl From<Fault> for Report {
    fn from(Fault { kind, trace }: Fault) -> Self {
        let (code, label) = match &kind {
            FaultKind::ZeroDivisor { .. } => ("zero-divisor", "the divisor is zero".into()),
            FaultKind::Index { size, .. } => ("index-range", valid_indices(*size, "there are no elements")),
            FaultKind::Argument { count, .. } => ("argument-range", valid_indices(*count, "there are no arguments")),
            FaultKind::WriteCount { size, .. } => ("write-range", format!("the count must be from 0 to {size}")),
            FaultKind::BufferSize { .. } => ("buffer-size", "this buffer cannot be made".into()),
            FaultKind::OutOfMemory { .. } => ("out-of-memory", "this buffer cannot be made".into()),
            FaultKind::Assert => ("assert", "the condition is FALSE".into()),
            FaultKind::Fail(_) => ("fail", "the program fails here".into()),
            FaultKind::StackOverflow => ("out-of-stack", "there is no room for another call of this function".into()),
            FaultKind::Interrupted => ("interrupted", "the program had come this far".into()),
            FaultKind::Input(_) => ("input", "while reading here".into()),
            FaultKind::HostPanic { .. } => ("host-panic", "in this call".into()),
        };
        let help = (kind == FaultKind::StackOverflow)
            .then(|| "check that the recursion ends, or write it as a loop: a tail call takes stack too".into());
        let place = place(trace, label);
        Self { level: Level::Fault, code, message: kind.to_string(), place, notes: Vec::new(), help }
    }
}

impl From<LoadError> for Report {
    fn from(LoadError { kind, trace }: LoadError) -> Self {
        let code = match kind {
            LoadErrorKind::UnsupportedHost => "unsupported-host",
            LoadErrorKind::NoMemory { .. } => "out-of-memory",
            LoadErrorKind::MissingLibrary { .. } | LoadErrorKind::LibrariesDenied { .. } => "missing-library",
            LoadErrorKind::MissingSymbol { .. } | LoadErrorKind::MissingHostFunction { .. } => "missing-symbol",
            _ => "bad-import",
        };
        let help = matches!(kind, LoadErrorKind::MissingHostFunction { .. })
            .then(|| "to call a C function, name its library in the options: `{library: \"libm.so.6\";}`".into());
        let place = place(trace, "declared here".into());
        Self { level: Level::Error, code, message: kind.to_string(), place, notes: Vec::new(), help }
    }
}

impl Report {
    /// Why `equiv` refuses a function.
    pub fn impure(message: String, trace: Vec<Span>) -> Self {
        let notes = vec!["only a function whose results depend on its arguments alone can be compared".into()];
        Self { level: Level::Error, code: "impure", message, place: place(trace, "here".into()), notes, help: None }
    }
}

fn valid_indices(size: usize, if_empty: &str) -> String {
    size.checked_sub(1).map_or(if_empty.into(), |last| format!("the index must be from 0 to {last}"))
}

/// The user's own line in a trace: as for a diagnostic, the innermost one in the source where the expansions start.
pub fn own_line(trace: &[Span]) -> Option<Span> {
    let own_file = trace.last()?.file;
    trace.iter().copied().find(|span| span.file == own_file)
}

fn place(mut trace: Vec<Span>, message: String) -> Option<Place> {
    let location = own_line(&trace)?;
    trace.reverse();
    Some(Place { location, primary: Label { span: trace.pop()?, message }, labels: Vec::new(), expansions: trace })
}
