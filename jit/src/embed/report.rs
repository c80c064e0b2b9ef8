//! What errors and warnings say, free of the sources that they point into.

use std::fmt;

use stackc_lang::diagnostic::{Diagnostic, printable};
use stackc_lang::source::{Position, SourceMap, Span, own_line};

/// A place in a source. It displays as `file:line:column`.
///
/// ```
/// let error = stackc_jit::Compiler::new().name("sum.stk").compile("1 2\n  plus").unwrap_err();
/// assert_eq!(error.location().unwrap().to_string(), "sum.stk:2:3");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Location {
    /// The [name](super::Compiler::name) of the program, or that of a module.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

impl Location {
    fn of(span: Span, sources: &SourceMap) -> Self {
        let source = &sources[span.file];
        let Position { line, column } = source.position(span.start);
        Self { file: source.name().to_owned(), line, column }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", printable(&self.file, MAX_LINE), self.line, self.column)
    }
}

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

#[derive(Clone, Debug)]
pub struct Report {
    pub code: &'static str,
    pub message: String,
    pub location: Option<Location>,
    /// The lines that only the long form shows.
    details: Vec<String>,
}

/// The most characters shown of one line.
const MAX_LINE: usize = 600;
/// How many expansions are shown at each end of a long chain.
const CHAIN_ENDS: usize = 3;

impl Report {
    pub fn new(code: &'static str, message: impl ToString) -> Self {
        Self { code, message: message.to_string(), location: None, details: Vec::new() }
    }

    pub fn of(diagnostic: &Diagnostic, sources: &SourceMap) -> Self {
        let mut report = Self::new(diagnostic.kind.code(), &diagnostic.message);
        report.location = Some(Location::of(diagnostic.location(), sources));
        for label in std::iter::once(&diagnostic.primary).chain(&diagnostic.labels) {
            report.details.push(format!("{}: {}", Location::of(label.span, sources), label.message));
        }
        report.add_chain(&diagnostic.expansions, sources);
        report.details.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
        diagnostic.help.iter().fold(report, Self::with_help)
    }

    /// Blames an operation and the uses of words that led to it, innermost first.
    pub fn at(mut self, trace: &[Span], sources: &SourceMap) -> Self {
        self.location = own_line(trace).map(|span| Location::of(span, sources));
        if let [operation, expansions @ ..] = trace
            && !expansions.is_empty()
        {
            self.details.push(format!("{}: here", Location::of(*operation, sources)));
            self.add_chain(expansions, sources);
        }
        self
    }

    pub fn with_help(mut self, help: impl fmt::Display) -> Self {
        self.details.push(format!("help: {help}"));
        self
    }

    fn add_chain(&mut self, expansions: &[Span], sources: &SourceMap) {
        let omitted = CHAIN_ENDS..expansions.len().saturating_sub(CHAIN_ENDS);
        for (depth, &span) in expansions.iter().enumerate() {
            if !omitted.contains(&depth) {
                self.details.push(format!("{}: expanded from here", Location::of(span, sources)));
            } else if depth == omitted.start {
                self.details.push(format!("and from {} more", omitted.len()));
            }
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        write!(f, "{}", printable(&self.message, MAX_LINE))?;
        if f.alternate() {
            for line in self.details.iter().flat_map(|detail| detail.lines()) {
                write!(f, "\n  {}", printable(line, MAX_LINE))?;
            }
        }
        Ok(())
    }
}
