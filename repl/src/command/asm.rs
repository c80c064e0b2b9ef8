use std::path::PathBuf;

use clap::Args;
use stackc_jit::machine;
use stackc_lang::check::Options;
use stackc_lang::diagnostic::quoted;

use crate::context::Context;
use crate::driver::Driver;
use crate::files;
use crate::listing;
use crate::options::Target;
use crate::outcome::{Failure, Outcome};
use crate::output::Output;

#[derive(Args)]
pub struct Asm {
    #[command(flatten)]
    target: Target,
    /// Show only the functions of this name
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// The program, or `-` for standard input
    file: PathBuf,
}

impl Asm {
    pub fn run(self, context: &Context) -> Outcome {
        let mut driver = Driver::for_checking();
        let unit = driver.accept(files::read_source(&self.file)?, Options::PROGRAM, context)?;
        let sources = driver.session.sources();
        let mut listings =
            machine::assembly(&unit, self.target.cpu()).map_err(|error| context.unloadable(error, sources))?;
        if let Some(name) = self.function {
            listings.retain(|listing| *listing.name == name);
            if listings.is_empty() {
                return Err(Failure::Trouble(format!("the program has no code for a function {}", quoted(&name))));
            }
        }
        Output::buffered(|output| listing::write_assembly(output, &listings, &unit.sites, sources, context.palette))
    }
}
