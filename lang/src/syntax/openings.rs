//! What a text leaves open, for a reader that must decide whether to wait for more.

use super::{Lexer, MAX_NESTING, TokenKind};

/// The brackets, labels and Text that some lines leave open.
#[derive(Default)]
pub struct Openings {
    /// What closes each bracket and label, innermost last.
    awaited: Vec<TokenKind>,
    in_text: bool,
}

impl Openings {
    /// Reads whole lines. Says whether more could complete them: something is open, and nothing has closed wrongly.
    pub fn add(&mut self, lines: &str) -> bool {
        let continued = std::mem::take(&mut self.in_text).then(|| format!("\"{lines}"));
        for token in Lexer::new(continued.as_deref().unwrap_or(lines)) {
            match token.kind {
                TokenKind::Open(bracket) => self.awaited.push(TokenKind::Close(bracket)),
                TokenKind::Label if token.range().len() > 1 => self.awaited.push(TokenKind::Semicolon),
                TokenKind::Close(_) | TokenKind::Semicolon if self.awaited.pop() != Some(token.kind) => return false,
                TokenKind::OpenText => self.in_text = true,
                _ => {}
            }
        }
        self.in_text || !self.awaited.is_empty()
    }

    pub fn is_too_deep(&self) -> bool {
        self.awaited.len() > MAX_NESTING
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_goes_on_while_something_is_open() {
        for text in ["[1", "x: 1", "\"a", "f: [(1) # ]", "{a: ';'"] {
            assert!(Openings::default().add(text), "{text}");
        }
        for text in ["", "[1]", "x: 1;", "[1)", "] [", "'['", ": a"] {
            assert!(!Openings::default().add(text), "{text}");
        }
    }
}
