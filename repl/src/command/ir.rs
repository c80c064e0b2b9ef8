use std::path::PathBuf;

use clap::Args;
use stackc_jit::machine;
use stackc_lang::check::Options;

use crate::context::Context;
use crate::driver::Driver;
use crate::files;
use crate::options::Target;
use crate::outcome::Outcome;
use crate::output::Output;

#[derive(Args)]
pub struct Ir {
    /// Show the low-level code that the optimiser hands to the back end
    #[arg(long, alias = "optimized")]
    optimised: bool,
    #[command(flatten)]
    target: Target,
    /// The program, or `-` for standard input
    file: PathBuf,
}

impl Ir {
    pub fn run(self, context: &Context) -> Outcome {
        let mut driver = Driver::for_checking();
        let unit = driver.accept(files::read_source(&self.file)?, Options::PROGRAM, context)?;
        if self.optimised {
            let text = machine::optimised(&unit, self.target.cpu());
            Output::print(text.map_err(|error| context.unloadable(error, driver.session.sources()))?)
        } else {
            Output::print(unit.display())
        }
    }
}
