//! The choice between the interpreter and machine code.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};

use clap::{Args, ValueEnum};
use stackc_jit::machine::{self, CodeSymbol, Cpu, Machine};
use stackc_lang::diagnostic::printable;
use stackc_lang::interpret::Interpreter;
use stackc_lang::ir::Unit;
use stackc_lang::runtime::{Engine, Interrupt};

use crate::driver::Halt;
use crate::outcome::reason;

#[derive(Args, Clone, Copy, Debug, Default)]
pub struct EngineOptions {
    /// Run without machine code
    #[arg(long)]
    pub interpret: bool,
    /// The instructions that machine code may use
    #[arg(long, value_name = "LEVEL", default_value = "native")]
    pub cpu: CpuLevel,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum CpuLevel {
    /// All that this CPU has
    #[default]
    Native,
    /// Only those of every x86-64 CPU
    Baseline,
}

impl EngineOptions {
    pub fn cpu(self) -> Cpu {
        match self.cpu {
            CpuLevel::Native => Cpu::detect(),
            CpuLevel::Baseline => Cpu::BASELINE,
        }
    }

    /// The arguments that give these options to another call of stackc.
    pub fn flags(self) -> Vec<&'static str> {
        let flags = [(self.interpret, "--interpret"), (self.cpu == CpuLevel::Baseline, "--cpu=baseline")];
        flags.into_iter().filter_map(|(given, flag)| given.then_some(flag)).collect()
    }
}

pub enum Backend {
    Interpreter(Interpreter),
    Machine(Box<Machine>, Option<PerfMap>),
}

impl Backend {
    pub fn new(options: EngineOptions, interrupt: Option<Interrupt>) -> Self {
        if options.interpret {
            return Self::Interpreter(Interpreter::new(interrupt));
        }
        let options = machine::Options { cpu: options.cpu(), interrupt, ..machine::Options::default() };
        Self::Machine(Box::new(Machine::new(options)), None)
    }

    /// Keeps a perf map of all machine code that is loaded from now on.
    pub fn keep_perf_map(&mut self) {
        if let Self::Machine(_, map) = self {
            *map = Some(PerfMap::default());
        }
    }

    pub fn load(&mut self, unit: &Unit) -> Result<(), Halt> {
        self.engine_mut().load(unit).map_err(Halt::Load)?;
        match self {
            Self::Machine(machine, Some(map)) => map
                .extend(&machine.symbols())
                .map_err(|error| Halt::PerfMap(format!("cannot write `{}`: {}", PerfMap::path(), reason(&error)))),
            _ => Ok(()),
        }
    }

    pub fn engine(&self) -> &dyn Engine {
        match self {
            Self::Interpreter(interpreter) => interpreter,
            Self::Machine(machine, _) => &**machine,
        }
    }

    pub fn engine_mut(&mut self) -> &mut dyn Engine {
        match self {
            Self::Interpreter(interpreter) => interpreter,
            Self::Machine(machine, _) => &mut **machine,
        }
    }
}

/// The file in which Linux `perf` looks up the names of code that was made at run time.
#[derive(Default)]
pub struct PerfMap {
    file: Option<File>,
    /// The lines of the code that was alive at the last load.
    written: HashSet<String>,
}

impl PerfMap {
    /// `perf` looks here whatever `TMPDIR` says.
    fn path() -> String {
        format!("/tmp/perf-{}.map", std::process::id())
    }

    fn extend(&mut self, symbols: &[CodeSymbol]) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            None => {
                // What lies there is stale. It may be a link that someone else left, so it is not written through.
                let _ = fs::remove_file(Self::path());
                self.file.insert(File::create_new(Self::path())?)
            }
        };
        let line = |CodeSymbol { name, address, size }: &_| format!("{address:x} {size:x} {}\n", printable(name, 500));
        let lines: Vec<String> = symbols.iter().map(line).collect();
        let fresh: String = lines.iter().filter(|&line| !self.written.contains(line)).map(String::as_str).collect();
        self.written = lines.into_iter().collect();
        file.write_all(fresh.as_bytes())
    }
}
