use std::path::PathBuf;

use clap::Args;

use crate::context::Context;
use crate::files;
use crate::options::RunOptions;
use crate::outcome::Outcome;
use crate::repl;

#[derive(Args, Default)]
pub struct Repl {
    #[command(flatten)]
    options: RunOptions,
    /// A program to load first; its `main` is not run
    file: Option<PathBuf>,
}

impl Repl {
    pub fn run(self, context: &Context) -> Outcome {
        let first = self.file.as_deref().map(files::read_source).transpose()?;
        repl::run(self.options, first, context)
    }
}
