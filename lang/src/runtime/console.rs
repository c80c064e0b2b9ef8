use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

use crate::ir::Style;
use crate::scalar::Scalar;

/// A program's input, buffered output and arguments.
pub struct Console {
    input: Box<dyn Read + Send>,
    output: Box<dyn Write + Send>,
    pending: Vec<u8>,
    by_line: bool,
    arguments: Vec<Vec<u8>>,
}

const FLUSH_AT: usize = 64 * 1024;

/// No input, no arguments, and output that goes nowhere.
impl Default for Console {
    fn default() -> Self {
        Self {
            input: Box::new(io::empty()),
            output: Box::new(io::sink()),
            pending: Vec::new(),
            by_line: false,
            arguments: Vec::new(),
        }
    }
}

impl Console {
    pub fn with_input(self, input: impl Read + Send + 'static) -> Self {
        Self { input: Box::new(input), ..self }
    }

    pub fn with_output(self, output: impl Write + Send + 'static) -> Self {
        Self { output: Box::new(output), ..self }
    }

    /// Also flushes after each line, for a person who is watching.
    pub fn by_line(self, by_line: bool) -> Self {
        Self { by_line, ..self }
    }

    pub fn with_arguments(self, arguments: Vec<Vec<u8>>) -> Self {
        Self { arguments, ..self }
    }

    pub fn arguments(&self) -> &[Vec<u8>] {
        &self.arguments
    }

    pub fn print_scalar(&mut self, style: Style, value: Scalar) -> io::Result<()> {
        match style {
            Style::Plain => write!(self.pending, "{value}"),
            Style::Line => writeln!(self.pending, "{value}"),
            Style::Hex => write!(self.pending, "{}", value.hex()),
            Style::Bits => write!(self.pending, "{}", value.binary()),
        }?;
        self.flush_if_due(style == Style::Line)
    }

    pub fn print_text(&mut self, style: Style, text: &[u8]) -> io::Result<()> {
        self.write(text)?;
        if style == Style::Line { self.write(b"\n") } else { Ok(()) }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.len() >= FLUSH_AT {
            self.flush()?;
            return self.output.write_all(bytes).and_then(|()| self.output.flush());
        }
        self.pending.extend_from_slice(bytes);
        self.flush_if_due(self.by_line && bytes.contains(&b'\n'))
    }

    fn flush_if_due(&mut self, ends_line: bool) -> io::Result<()> {
        if self.pending.len() >= FLUSH_AT || self.by_line && ends_line { self.flush() } else { Ok(()) }
    }

    #[inline]
    pub fn flush(&mut self) -> io::Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let result = self.output.write_all(&self.pending).and_then(|()| self.output.flush());
        self.pending.clear();
        result
    }

    /// Fills `bytes`, falling short only at the end of the input. The caller flushes first, since a failure to do so
    /// is a different [`Stop`](super::Stop).
    pub fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < bytes.len() {
            match self.input.read(&mut bytes[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }
}

/// Output that is kept in memory. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Captured(Arc<Mutex<Vec<u8>>>);

impl Captured {
    /// What has been written since the last call.
    pub fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
