use std::fmt;

use stackc_lang::diagnostic::printable;
use stackc_lang::source::{Position, SourceMap, Span};

use super::report::MAX_LINE;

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
    pub(super) fn of(span: Span, sources: &SourceMap) -> Self {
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
