//! What every subcommand shares: how it reports, and how it ends.

use std::io;

use stackc_lang::check::Checked;
use stackc_lang::ir::Unit;
use stackc_lang::runtime::Stop;
use stackc_lang::source::SourceMap;

use crate::driver::Halt;
use crate::report::Reporter;
use crate::style::Palette;

pub struct Context {
    pub reporter: Reporter,
    /// For standard output.
    pub palette: Palette,
}

pub type Outcome<T = ()> = Result<T, Failure>;

/// Why a subcommand ends early.
#[derive(Debug)]
pub enum Failure {
    /// The checker or the loader refused the program, and that has been reported.
    Rejected,
    /// A fault, which has been reported.
    Faulted,
    /// A wrong call or an unusable file, with the message to give.
    Trouble(String),
    /// Standard output cannot be written.
    Output(io::Error),
    /// There is nothing more to say: a program chose its status, or the status is the answer.
    Status(i32),
}

/// Only for errors of standard output. Any other needs words that say what was being done.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub const TROUBLE: i32 = 2;

impl Context {
    /// Reports the diagnostics of a check, and gives the unit if it was accepted.
    pub fn accept(&self, checked: Checked, sources: &SourceMap) -> Outcome<Unit> {
        self.reporter.report_all(checked.diagnostics, sources);
        checked.unit.ok_or(Failure::Rejected)
    }

    /// Reports why a run ended early.
    pub fn halted(&self, halt: Halt, sources: &SourceMap) -> Failure {
        match halt {
            Halt::Load(error) => {
                self.reporter.report(error, sources);
                Failure::Rejected
            }
            Halt::Stop(Stop::Fault(fault)) => {
                self.reporter.report(fault, sources);
                Failure::Faulted
            }
            Halt::Stop(Stop::Exit(status)) => Failure::Status(status),
            Halt::Stop(Stop::Output(error)) => Failure::Output(error),
            Halt::PerfMap(message) => Failure::Trouble(message),
        }
    }

    /// Ends the process. Nothing is dropped, so a caller that holds a large program does not wait for it to be freed.
    pub fn exit(&self, outcome: Outcome) -> ! {
        std::process::exit(match outcome {
            Ok(()) => 0,
            Err(Failure::Rejected) => 1,
            Err(Failure::Faulted) => 3,
            Err(Failure::Status(status)) => status,
            Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Err(Failure::Output(error)) => {
                self.reporter.complain(format_args!("cannot write to standard output: {}", reason(&error)));
                TROUBLE
            }
            Err(Failure::Trouble(message)) => {
                self.reporter.complain(message);
                TROUBLE
            }
        })
    }
}

/// What the system says about an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
