use std::path::PathBuf;

use clap::Args;
use stackc_lang::check::Options;

use crate::context::Context;
use crate::driver::Driver;
use crate::outcome::Outcome;
use crate::output::Output;
use crate::{files, listing};

#[derive(Args)]
pub struct Explain {
    /// The program, or `-` for standard input
    file: PathBuf,
}

impl Explain {
    pub fn run(self, context: &Context) -> Outcome {
        let mut driver = Driver::for_checking();
        let options = Options { explain: true, ..Options::PROGRAM };
        let mut checked = driver.check(files::read_source(&self.file)?, options)?;
        let (file, observations) = (checked.file, std::mem::take(&mut checked.observations));
        let unit = context.accept(checked, driver.session.sources())?;
        let sources = driver.session.sources();
        Output::buffered(|output| {
            listing::write_explanation(output, &observations, &unit.sites, file, sources, context.palette)
        })
    }
}
