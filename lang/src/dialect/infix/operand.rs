//! The sorts of operands, and the errors about an operator that gets the wrong one.

use super::Parser;
use crate::diagnostic::{Diagnostic, printable};
use crate::dialect::reader::{Result, Token, error};
use crate::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub sort: Sort,
    pub span: Span,
    /// The two sides, if this is a comparison of numbers with no brackets around it.
    compared: Option<(Span, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Number,
    Boolean,
}

impl Operand {
    pub fn new(sort: Sort, span: Span) -> Self {
        Self { sort, span, compared: None }
    }

    pub fn comparison(span: Span, left: Self, right: Self) -> Self {
        Self { sort: Sort::Boolean, span, compared: (left.sort == Sort::Number).then_some((left.span, right.span)) }
    }

    fn label(self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.with_label(self.span, format!("this is a {}", self.sort.name()))
    }
}

impl Sort {
    fn name(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Boolean => "boolean",
        }
    }
}

impl Parser<'_> {
    pub(super) fn check_one(&self, operator: Token, wanted: Sort, operand: Operand) -> Result<()> {
        if operand.sort == wanted {
            return Ok(());
        }
        Err(operand.label(self.refusal(operator, &format!("a {}", wanted.name()))).into())
    }

    /// With no `wanted` sort, the two only have to agree.
    pub(super) fn check_pair(
        &self,
        operator: Token,
        wanted: Option<Sort>,
        left: Operand,
        right: Operand,
    ) -> Result<()> {
        if left.sort == right.sort && wanted.is_none_or(|sort| sort == left.sort) {
            return Ok(());
        }
        let takes = wanted.map_or("two numbers or two booleans".into(), |sort| format!("two {}s", sort.name()));
        let diagnostic = right.label(left.label(self.refusal(operator, &takes)));
        // `7 & 3 = 3` is almost always meant as `(7 & 3) = 3`.
        let meant = match (left.compared, right.compared) {
            _ if wanted == Some(Sort::Boolean) || operator.text == ":" => None,
            (None, Some((inner, _))) if left.sort == Sort::Number => Some((left.span.start, inner.end)),
            (Some((_, inner)), None) if right.sort == Sort::Number => Some((inner.start, right.span.end)),
            _ => None,
        };
        let Some((open, close)) = meant else { return Err(diagnostic.into()) };
        let part = |start, end| printable(self.reader.snippet(Span { start, end, ..left.span }), 60);
        let bracketed =
            format!("{}({}){}", part(left.span.start, open), part(open, close), part(close, right.span.end));
        let help = format!("a comparison binds more tightly than `{}`; use brackets: `{bracketed}`", operator.text);
        Err(diagnostic.with_help(help).into())
    }

    fn refusal(&self, operator: Token, takes: &str) -> Diagnostic {
        let message = format!("{}'s `{}` takes {takes}", self.grammar.title, operator.text);
        error(message, operator.span, format!("needs {takes}"))
    }
}
