//! Standard output, and the files that programs come from.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use stackc_lang::runtime::Console;
use stackc_lang::source::MAX_SOURCE_BYTES;
use stackc_lang::source::Source;

use crate::context::{Failure, Outcome, reason};

/// Standard output, which remembers whether it stands in the middle of a line.
pub struct Output;

static MID_LINE: AtomicBool = AtomicBool::new(false);

impl Output {
    /// Ends a line that a program left open, so that what follows has a line of its own.
    pub fn start_line() -> io::Result<()> {
        if MID_LINE.load(Ordering::Relaxed) { Self.write_all(b"\n") } else { Ok(()) }
    }

    /// Lends a buffered writer, and flushes it.
    pub fn buffered(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
        let mut output = BufWriter::new(Self);
        Ok(write(&mut output).and_then(|()| output.flush())?)
    }

    /// Writes a text that ends its own last line.
    pub fn print(text: impl std::fmt::Display) -> Outcome {
        Self::buffered(|output| write!(output, "{text}"))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = io::stdout().write(bytes)?;
        if let Some(&last) = bytes[..written].last() {
            MID_LINE.store(last != b'\n', Ordering::Relaxed);
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// The standard streams, for a program.
pub fn console() -> Console {
    Console::default().with_input(io::stdin()).with_output(Output).by_line(io::stdout().is_terminal())
}

/// Reads a program, from standard input if the path is `-`.
pub fn read_source(path: &Path) -> Outcome<Source> {
    let source = if path == "-" {
        read_bounded(io::stdin(), 0).map(|bytes| Source::from_bytes("<stdin>", bytes))
    } else {
        read_file(path).map(|bytes| Source::from_file(path, bytes))
    };
    source.map_err(|error| unreadable(path, &error))
}

pub fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::Trouble(format!("cannot read `{}`: {}", path.display(), reason(error)))
}

pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    read_bounded(&file, file.metadata()?.len())
}

/// Stops just past the size that the checker refuses, so that an endless stream is an error like any other.
pub fn read_bounded(stream: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let limit = MAX_SOURCE_BYTES as u64 + 1;
    let mut bytes = Vec::with_capacity(expected.min(limit) as usize);
    stream.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}
