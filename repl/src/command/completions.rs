use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::Cli;
use crate::outcome::Outcome;
use crate::output::Output;

#[derive(Args)]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Outcome {
        // By way of memory, because the generator panics on a write error.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "stackc", &mut script);
        Output::buffered(|output| output.write_all(&script))
    }
}
