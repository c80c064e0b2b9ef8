//! Writes reports to standard error, in the format that was asked for.

use std::io::{self, IsTerminal, Write};

use clap::ValueEnum;
use stackc_lang::diagnostic::Diagnostic;
use stackc_lang::source::SourceMap;

use super::{Level, Report, human, plain};
use crate::output::Output;
use crate::style::Palette;

/// A failure to write is ignored, since there is nowhere left to report it.
#[derive(Clone, Copy, Debug)]
pub struct Reporter {
    pub format: MessageFormat,
    pub palette: Palette,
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

/// Further warnings are left out once this many bytes have been shown to a person.
const WARNING_BUDGET: usize = 6_000;

impl Reporter {
    pub fn report(&self, report: impl Into<Report>, sources: &SourceMap) {
        write_stderr(self.render(&report.into(), sources));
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
    pub fn error(&self, message: impl ToString) {
        self.say(Level::Error, message.to_string());
    }

    pub fn warn(&self, message: impl ToString) {
        self.say(Level::Warning, message.to_string());
    }

    /// Writes the text of `io.die`. It is the program's own output, so no format applies.
    pub fn last_words(&self, text: &[u8]) {
        write_stderr([text, b"\n"].concat());
    }

    fn say(&self, level: Level, message: String) {
        self.report(Report::new(level, None, message, None), &SourceMap::default());
    }

    fn render(&self, report: &Report, sources: &SourceMap) -> String {
        match self.format {
            MessageFormat::Human => human::render(report, sources, self.palette),
            MessageFormat::Short => plain::short(report, sources),
            MessageFormat::Json => plain::json(report, sources),
        }
    }
}

fn write_stderr(text: impl AsRef<[u8]>) {
    let text = text.as_ref();
    // If both streams share a terminal, a message must not continue the program's unfinished line.
    if !text.is_empty() && io::stderr().is_terminal() && io::stdout().is_terminal() {
        let _ = Output::start_line();
    }
    let _ = io::stderr().write_all(text);
}
