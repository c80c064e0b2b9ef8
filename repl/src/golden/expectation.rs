use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use similar::{ChangeTag, TextDiff};
use stackc_lang::diagnostic::printable;
use stackc_lang::source::Source;

use crate::style::{self, Palette, Role};

/// Of the files for standard output and for standard error.
pub const EXTENSIONS: [&str; 2] = ["out", "err"];
const MAX_DIFF_LINES: usize = 200;

/// What one stream should hold. A missing file expects nothing.
pub struct Expectation {
    path: PathBuf,
    saved: Option<Vec<u8>>,
}

impl Expectation {
    pub fn beside(program: &Path) -> io::Result<[Self; 2]> {
        let [out, err] = EXTENSIONS.map(|extension| {
            let path = program.with_extension(extension);
            path.is_file().then(|| fs::read(&path)).transpose().map(|saved| Self { path, saved })
        });
        Ok([out?, err?])
    }

    pub fn exists(&self) -> bool {
        self.saved.is_some()
    }

    /// An editor or git may have changed the line ends or the encoding of the file, so it is also tried as text.
    pub fn is_met_by(&self, actual: &[u8]) -> bool {
        self.saved.as_deref().unwrap_or_default() == actual || self.as_text().text().as_bytes() == actual
    }

    fn as_text(&self) -> Source {
        Source::from_bytes("", self.saved.clone().unwrap_or_default())
    }

    pub fn save(&self, actual: &[u8]) -> io::Result<()> {
        fs::write(&self.path, actual)
    }

    pub fn remove(&self) -> io::Result<()> {
        fs::remove_file(&self.path)
    }

    pub fn diff(&self, actual: &[u8], palette: Palette) -> String {
        let (expected, actual) = (self.as_text(), String::from_utf8_lossy(actual));
        let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(expected.text(), &*actual);
        let absent = if self.exists() { "" } else { " (no such file)" };
        let name = self.path.to_string_lossy();
        let mut lines = vec![format!("--- {}{absent}", printable(&name, usize::MAX)), "+++ actual".into()];
        for hunk in diff.unified_diff().iter_hunks() {
            lines.push(palette.paint(Role::Faint, hunk.header()).to_string());
            for change in hunk.iter_changes() {
                let text = printable(change.value().trim_end_matches('\n'), 500);
                lines.push(match change.tag() {
                    ChangeTag::Equal => format!(" {text}"),
                    ChangeTag::Delete => palette.paint(Role::Error, format!("-{text}")).to_string(),
                    ChangeTag::Insert => palette.paint(Role::Good, format!("+{text}")).to_string(),
                });
                lines.extend(change.missing_newline().then(|| "\\ no line end".into()));
            }
        }
        if lines.len() > MAX_DIFF_LINES {
            let hidden = lines.drain(MAX_DIFF_LINES..).count();
            lines.push(format!("… and {}", style::count(hidden, "more line")));
        }
        lines.join("\n") + "\n"
    }
}
