use std::path::PathBuf;

use clap::Args;

use crate::context::Context;
use crate::engine::EngineOptions;
use crate::files;
use crate::outcome::Outcome;
use crate::repl;

#[derive(Args, Default)]
pub struct Repl {
    #[command(flatten)]
    engine: EngineOptions,
    /// Write /tmp/perf-PID.map, so that Linux perf can name the machine code
    #[arg(long, conflicts_with = "interpret")]
    perf_map: bool,
    /// A program to load first; its `main` is not run
    file: Option<PathBuf>,
}

impl Repl {
    pub fn run(self, context: &Context) -> Outcome {
        let first = self.file.as_deref().map(files::read_source).transpose()?;
        repl::run(self.engine, self.perf_map, first, context)
    }
}
