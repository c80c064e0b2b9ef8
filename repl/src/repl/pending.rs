//! Gathers lines into entries, in time that grows with their length alone.

use stackc_lang::source::{MAX_SOURCE_BYTES, Source};
use stackc_lang::syntax::{Lexer, MAX_NESTING, TokenKind};

use super::commands;

/// The lines of an entry that is not finished yet.
#[derive(Default)]
pub struct Pending {
    bytes: Vec<u8>,
    /// What closes each open bracket and label, innermost last.
    awaited: Vec<TokenKind>,
    in_text: bool,
}

impl Pending {
    /// Adds a line with its line end, and gives the entry if that finishes it.
    pub fn push(&mut self, line: &[u8]) -> Option<Vec<u8>> {
        let decoded = Source::from_bytes("", line.to_vec());
        let is_open = if self.bytes.is_empty() {
            // Nothing can mend a line that nests too deeply, so it must not swallow those that follow.
            commands::code_in(decoded.text()).is_some_and(|code| self.scan(code)) && self.awaited.len() <= MAX_NESTING
        } else if self.in_text {
            self.scan(&format!("\"{}", decoded.text()))
        } else {
            self.scan(decoded.text())
        };
        self.bytes.extend_from_slice(line);
        (!is_open || self.bytes.len() > MAX_SOURCE_BYTES).then(|| std::mem::take(self).bytes)
    }

    /// What there is of an entry that the input ends in.
    pub fn finish(self) -> Option<Vec<u8>> {
        Some(self.bytes).filter(|bytes| !bytes.is_empty())
    }

    /// Whether a bracket, label or Text is open after this line, and nothing has closed wrongly.
    fn scan(&mut self, line: &str) -> bool {
        self.in_text = false;
        for token in Lexer::new(line) {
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
}

#[cfg(test)]
mod tests {
    use stackc_lang::syntax::is_incomplete;

    use super::*;

    #[test]
    fn an_entry_ends_where_the_parser_has_all_of_it() {
        let pieces = ["[", "]", "(", ")", "x:", ";", "\"", "\\", "#", "'", " ", "\u{a0}", "é"];
        let mut random = fastrand::Rng::with_seed(0);
        let (mut pending, mut entry) = (Pending::default(), String::new());
        for _ in 0..20_000 {
            let line: String = (0..random.u8(..4)).filter_map(|_| random.choice(pieces)).chain(["\n"]).collect();
            entry += &line;
            let whole = (!is_incomplete(&entry)).then(|| std::mem::take(&mut entry).into_bytes());
            assert_eq!(pending.push(line.as_bytes()), whole, "{entry}");
        }
    }
}
