use clap::Args;

use crate::context::Context;
use crate::outcome::Outcome;
use crate::output::Output;
use crate::reference::{self, Section};

#[derive(Args)]
pub struct Doc {
    /// Write Markdown
    #[arg(long)]
    markdown: bool,
    /// A builtin, a standard module, a module's word such as `bits.parity`, or a .stk file [default: everything]
    #[arg(value_name = "WORD|MODULE", allow_hyphen_values = true)]
    topic: Option<String>,
}

impl Doc {
    pub fn run(self, context: &Context) -> Outcome {
        let sections: Vec<Section> = match &self.topic {
            Some(topic) => reference::look_up(topic, context)?,
            None => reference::everything(context)?,
        };
        Output::print(match (self.markdown, self.topic) {
            (true, None) => reference::page(&sections),
            (true, Some(_)) => reference::markdown(&sections),
            (false, _) => reference::text(&sections, context.palette),
        })
    }
}
