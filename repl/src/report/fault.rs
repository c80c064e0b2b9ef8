//! Reports of what goes wrong after checking.

use stackc_lang::diagnostic::Label;
use stackc_lang::runtime::{Fault, FaultKind, Handle, LoadError, LoadErrorKind};
use stackc_lang::source::{Span, own_line};

use super::{Level, Place, Report};

impl From<Fault> for Report {
    fn from(Fault { kind, trace }: Fault) -> Self {
        let label = match &kind {
            FaultKind::ZeroDivisor { .. } => "the divisor is zero".into(),
            FaultKind::Index { size, .. } => valid_indices(*size, "there are no elements"),
            FaultKind::Range { size, .. } => format!("the range must lie between 0 and {size}"),
            FaultKind::Argument { count, .. } => valid_indices(*count, "there are no arguments"),
            FaultKind::WriteCount { size, .. } => format!("the count must be from 0 to {size}"),
            FaultKind::BufferSize { .. } | FaultKind::OutOfMemory { .. } => "this buffer cannot be made".into(),
            FaultKind::Assert => "the condition is FALSE".into(),
            FaultKind::Fail(_) => "the program fails here".into(),
            FaultKind::StackOverflow => "there is no room for another call of this function".into(),
            FaultKind::Interrupted => "the program had come this far".into(),
            FaultKind::Input(_) => "while reading here".into(),
            FaultKind::File { .. } => "the file is used here".into(),
            FaultKind::NotOpen { handle: Handle::NONE } => "this handle comes from an open that gave FALSE".into(),
            FaultKind::NotOpen { .. } => "this file has been closed, or was never opened".into(),
            FaultKind::HostPanic { .. } => "in this call".into(),
        };
        let help = match kind {
            FaultKind::StackOverflow => {
                Some("check that the recursion ends, or write it as a loop: a tail call takes stack too")
            }
            FaultKind::File { .. } if trace.is_empty() => {
                Some("the file was still open when the run ended; `io.close` gives the fault a place")
            }
            _ => None,
        };
        Self {
            help: help.map(String::from),
            ..Self::at(place(trace, label), Level::Fault, kind.code(), kind.to_string())
        }
    }
}

impl From<LoadError> for Report {
    fn from(LoadError { kind, trace }: LoadError) -> Self {
        let (label, help) = match kind {
            LoadErrorKind::TooLarge | LoadErrorKind::TooLargeForC { .. } | LoadErrorKind::NoMemory { .. }
                if !trace.is_empty() =>
            {
                ("compiling had come this far", Some("loop with `for` or `times`, and share code with `function`"))
            }
            LoadErrorKind::MissingHostFunction { .. } => (
                "declared here",
                Some("to call a C function, name its library in the options: `{library: \"libm.so.6\";}`"),
            ),
            _ => ("declared here", None),
        };
        let (place, help) = (place(trace, label.into()), help.map(String::from));
        Self { help, ..Self::at(place, Level::Error, kind.code(), kind.to_string()) }
    }
}

impl Report {
    /// Why `equiv` refuses a function.
    pub fn impure(message: String, trace: Vec<Span>) -> Self {
        let notes = vec!["only a function whose results depend on its arguments alone can be compared".into()];
        Self { notes, ..Self::at(place(trace, "here".into()), Level::Error, "impure", message) }
    }

    fn at(place: Option<Place>, level: Level, code: &'static str, message: String) -> Self {
        Self::new(level, Some(code), message, place)
    }
}

fn valid_indices(size: usize, if_empty: &str) -> String {
    size.checked_sub(1).map_or(if_empty.into(), |last| format!("the index must be from 0 to {last}"))
}

fn place(mut trace: Vec<Span>, message: String) -> Option<Place> {
    let location = own_line(&trace)?;
    trace.reverse();
    Some(Place { location, primary: Label { span: trace.pop()?, message }, labels: Vec::new(), expansions: trace })
}
