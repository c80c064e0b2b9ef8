//! What word processors and web pages make of the characters of a program.

/// In place of `-`.
pub const DASHES: [char; 5] = ['−', '–', '—', '‐', '‑'];
/// In place of `"`.
pub const DOUBLE_QUOTES: [char; 5] = ['“', '”', '„', '«', '»'];
/// In place of `'`.
pub const SINGLE_QUOTES: [char; 3] = ['‘', '’', '‚'];

pub fn has_curly_quotes(text: &str) -> bool {
    text.contains(DOUBLE_QUOTES) || text.contains(SINGLE_QUOTES)
}
