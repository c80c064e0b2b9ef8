//! Diagnostics, faults and load errors, written to standard error for people or for tools.

mod excerpt;
mod fault;
mod human;
mod plain;

use std::io::{self, IsTerminal, Write};

use clap::ValueEnum;
use stackc_lang::diagnostic::{Diagnostic, Label, Severity};
use stackc_lang::source::{SourceMap, Span};

use crate::output::Output;
use crate::style::Palette;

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

/// How many expansions are shown at each end of a long chain.
const CHAIN_ENDS: usize = 3;
/// The most characters shown of one message or of one line of a note.
const MAX_MESSAGE: usize = 600;

impl Report {
    /// Such as `error[underflow]`.
    fn heading(&self) -> String {
        self.code.map_or(self.level.name().into(), |code| format!("{}[{code}]", self.level.name()))
    }
}

impl Place {
    /// The start of the chain of expansions, how many are left out, and its end.
    fn shortened_chain(&self) -> (&[Span], usize, &[Span]) {
        match self.expansions.len().saturating_sub(2 * CHAIN_ENDS) {
            0 => (&self.expansions, 0, &[]),
            omitted => (&self.expansions[..CHAIN_ENDS], omitted, &self.expansions[CHAIN_ENDS + omitted..]),
        }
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
        let Diagnostic { kind, message, primary, labels, mut expansions, notes, help } = diagnostic;
        let level = if kind.severity() == Severity::Error { Level::Error } else { Level::Warning };
        expansions.reverse();
        let place = Some(Place { location, primary, labels, expansions });
        Self { level, code: Some(kind.code()), message, place, notes, help }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With source lines and labels
    #[default]
    Human,
    /// One line each, as FILE:LINE:COLUMN: LEVEL[CODE]: MESSAGE
    Short,
    /// One JSON object a line
    Json,
}

/// Writes to standard error. A failure to do so is ignored, since there is nowhere left to report it.
#[derive(Clone, Copy, Debug)]
pub struct Reporter {
    pub format: MessageFormat,
    pub palette: Palette,
}

/// Further warnings are left out once this many bytes have been shown to a person.
const WARNING_BUDGET: usize = 6_000;

impl Reporter {
    pub fn report(&self, report: impl Into<Report>, sources: &SourceMap) {
        write_stderr(&self.render(&report.into(), sources));
    }

    pub fn report_all(&self, diagnostics: impl IntoIterator<Item = Diagnostic>, sources: &SourceMap) {
        let (mut text, mut is_cut) = (String::new(), false);
        for diagnostic in diagnostics {
            if diagnostic.is_error() || self.format != MessageFormat::Human || text.len() < WARNING_BUDGET {
                text += &self.render(&diagnostic.into(), sources);
            } else {
                is_cut = true;
            }
        }
        if is_cut {
            text += "some warnings are left out; `--message-format short` has room for more\n";
        }
        write_stderr(&text);
    }

    /// Reports a problem that lies outside any program, such as a file that cannot be read.
    pub fn complain(&self, message: impl ToString) {
        self.say(Level::Error, message.to_string());
    }

    pub fn warn(&self, message: impl ToString) {
        self.say(Level::Warning, message.to_string());
    }

    fn say(&self, level: Level, message: String) {
        let report = Report { level, code: None, message, place: None, notes: Vec::new(), help: None };
        self.report(report, &SourceMap::default());
    }

    fn render(&self, report: &Report, sources: &SourceMap) -> String {
        match self.format {
            MessageFormat::Human => human::render(report, sources, self.palette),
            MessageFormat::Short => plain::short(report, sources),
            MessageFormat::Json => plain::json(report, sources),
        }
    }
}

fn write_stderr(text: &str) {
    // On a shared screen, a message must not go on where a program's output broke off.
    if !text.is_empty() && io::stderr().is_terminal() && io::stdout().is_terminal() {
        let _ = Output::start_line();
    }
    let _ = io::stderr().write_all(text.as_bytes());
}
