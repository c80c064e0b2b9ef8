//! Diagnostics, faults and load errors, written to standard error for people or for tools.

mod excerpt;
mod fault;
mod human;
mod plain;
mod reporter;

use stackc_lang::diagnostic::{Diagnostic, Fix, Label, Severity};
use stackc_lang::source::Span;

pub use plain::without_fixes;
pub use reporter::{MessageFormat, Reporter};

/// Anything that went wrong in a program, in the one shape that is rendered.
#[derive(Clone, Debug)]
pub struct Report {
    level: Level,
    /// Absent for trouble outside the program.
    code: Option<&'static str>,
    message: String,
    /// Absent if no place is to blame.
    place: Option<Place>,
    notes: Vec<String>,
    help: Option<String>,
    fixes: Vec<Fix>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Warning,
    Error,
    Fault,
}

#[derive(Clone, Debug)]
struct Place {
    /// The user's own line, which is named first.
    location: Span,
    primary: Label,
    labels: Vec<Label>,
    /// The uses of words that led to `primary`, outermost first.
    expansions: Vec<Span>,
}

/// The most characters shown of one message or of one line of a note.
const MAX_MESSAGE: usize = 600;

impl Report {
    fn new(level: Level, code: Option<&'static str>, message: String, place: Option<Place>) -> Self {
        Self { level, code, message, place, notes: Vec::new(), help: None, fixes: Vec::new() }
    }

    /// Such as `error[underflow]`.
    fn heading(&self) -> String {
        self.code.map_or(self.level.name().into(), |code| format!("{}[{code}]", self.level.name()))
    }
}

impl Level {
    fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
            Self::Fault => "fault",
        }
    }
}

impl From<Diagnostic> for Report {
    fn from(diagnostic: Diagnostic) -> Self {
        let location = diagnostic.location();
        let Diagnostic { kind, message, primary, labels, mut expansions, notes, help, fixes } = diagnostic;
        let level = if kind.severity() == Severity::Error { Level::Error } else { Level::Warning };
        expansions.reverse();
        let place = Some(Place { location, primary, labels, expansions });
        Self { level, code: Some(kind.code()), message, place, notes, help, fixes }
    }
}
