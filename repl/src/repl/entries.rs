//! Gathers lines into entries.

use std::io::{self, BufRead};
use std::path::Path;

use stackc_lang::source::MAX_SOURCE_BYTES;
use stackc_lang::source::Source;
use stackc_lang::syntax::{self, Lexer, MAX_NESTING, TokenKind};

use super::{Repl, commands};
use crate::files::{read_bounded, unreadable};
use crate::outcome::{Failure, Outcome};

/// The lines of an entry that is not finished yet.
#[derive(Default)]
pub struct Pending {
    bytes: Vec<u8>,
    /// Where the tokens that `depth` counts end. A Text that is open starts here.
    scanned: usize,
    depth: isize,
    in_text: bool,
}

/// Past this size an entry is not read again for each line, but only when it may have ended.
const SHORT_ENTRY: usize = 4096;

impl Pending {
    /// Adds a line with its line end, and gives the entry if that finishes it.
    pub fn push(&mut self, line: &[u8]) -> Option<Vec<u8>> {
        self.bytes.extend_from_slice(line);
        if !self.in_text || line.contains(&b'"') {
            self.scan();
        }
        let surely_open =
            self.bytes.len() > SHORT_ENTRY && (self.in_text || (1..=MAX_NESTING as isize).contains(&self.depth));
        let open = surely_open || is_incomplete(&String::from_utf8_lossy(&self.bytes));
        (!open || self.bytes.len() > MAX_SOURCE_BYTES).then(|| std::mem::take(self).bytes)
    }

    fn scan(&mut self) {
        // Only ASCII opens or closes anything, and one stand-in for each other byte keeps the offsets.
        let rest = self.bytes[self.scanned..].iter().map(|&byte| if byte.is_ascii() { char::from(byte) } else { '?' });
        (self.scanned, self.in_text) =
            Lexer::new(&rest.collect::<String>()).fold((self.bytes.len(), false), |end, token| {
                match token.kind {
                    TokenKind::Open(_) => self.depth += 1,
                    TokenKind::Label if token.range().len() > 1 => self.depth += 1,
                    TokenKind::Close(_) | TokenKind::Semicolon => self.depth -= 1,
                    TokenKind::OpenText => return (self.scanned + token.start, true),
                    _ => {}
                }
                end
            });
    }

    /// What there is of an entry that the input ends in.
    pub fn finish(self) -> Option<Vec<u8>> {
        Some(self.bytes).filter(|bytes| !bytes.is_empty())
    }
}

/// Whether a bracket, label or Text is open in an entry, or in the code that a command takes.
pub fn is_incomplete(entry: &str) -> bool {
    commands::code_in(entry).is_some_and(syntax::is_incomplete)
}

/// Reads entries from a file or a pipe. It takes one line at a time, so a program's `read` gets those that follow.
pub fn read_piped(repl: &mut Repl) -> Outcome {
    let trouble = |error| unreadable(Path::new("<stdin>"), &error);
    let is_wide = matches!(io::stdin().lock().fill_buf().map_err(trouble)?, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let wide = is_wide.then(|| read_bounded(io::stdin(), 0)).transpose().map_err(trouble)?;
    let decoded = Source::from_bytes("", wide.unwrap_or_default());
    let mut decoded = decoded.text().as_bytes();

    let mut pending = Pending::default();
    loop {
        let line = if is_wide { read_line(&mut decoded) } else { read_line(io::stdin().lock()) }.map_err(trouble)?;
        if line.is_empty() {
            break;
        }
        if let Some(entry) = pending.push(&line) {
            let is_endless = entry.len() > MAX_SOURCE_BYTES;
            repl.submit(entry)?;
            if is_endless {
                return Err(Failure::Rejected);
            }
        }
    }
    pending.finish().map_or(Ok(()), |unfinished| repl.submit(unfinished).and(Err(Failure::Rejected)))
}

fn read_line(input: impl BufRead) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    input.take(MAX_SOURCE_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
    Ok(line)
}
