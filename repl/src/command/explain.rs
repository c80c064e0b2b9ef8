use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use stackc_lang::check::Options;
use stackc_lang::source::{Source, Span};
use unicode_width::UnicodeWidthStr;

use crate::context::Context;
use crate::driver::Driver;
use crate::files;
use crate::outcome::Outcome;
use crate::output::Output;
use crate::remarks::{self, Remarks};
use crate::style::{self, Palette, Role};

#[derive(Args)]
pub struct Explain {
    /// The program, or `-` for standard input
    file: PathBuf,
}

/// Longer lines are cut, and their operations are located by column.
const MAX_WIDTH: usize = 160;

impl Explain {
    pub fn run(self, context: &Context) -> Outcome {
        let mut driver = Driver::for_checking();
        let options = Options { explain: true, ..Options::PROGRAM };
        let mut checked = driver.check(files::read_source(&self.file)?, options)?;
        let (file, observations) = (checked.file, std::mem::take(&mut checked.observations));
        let unit = context.accept(checked, driver.session.sources())?;
        let source = &driver.session.sources()[file];
        let places = remarks::gather(&observations, &unit.sites, file, source);
        let folded = observations.iter().filter(|observation| remarks::is_folded(observation)).count();
        Output::buffered(|output| {
            annotate(output, source, &places, context.palette)?;
            let left = observations.len() - folded;
            writeln!(output, "\n{} folded, {left} left for run time", style::count(folded, "operation"))
        })
    }
}

fn annotate(
    output: &mut dyn Write,
    source: &Source,
    places: &BTreeMap<Span, Remarks>,
    palette: Palette,
) -> io::Result<()> {
    let shown = |text: &str| style::source_line(text, MAX_WIDTH).replace('\t', "    ");
    let line_count = source.text().lines().count();
    let digits = line_count.to_string().len();
    let margin = |number: &str| palette.paint(Role::Faint, format!("{number:>digits$} │")).to_string();
    let mut places = places.iter().peekable();
    for number in 1..=line_count {
        let range = source.line_range(number);
        writeln!(output, "{}", format!("{} {}", margin(&number.to_string()), shown(source.line(number))).trim_end())?;
        let (mut offset, mut column) = (range.start, 1);
        while let Some((span, remarks)) = places.next_if(|(span, _)| span.range().start <= range.end) {
            let Span { start, end, .. } = *span;
            column += source.text()[offset..start as usize].chars().count();
            offset = start as usize;
            let pointer = if column <= MAX_WIDTH {
                let (before, word) =
                    (&source.text()[range.start..offset], &source.text()[offset..range.end.min(end as usize)]);
                " ".repeat(shown(before).width()) + &"^".repeat(shown(word).width().max(1))
            } else {
                format!("column {column}:")
            };
            for (role, text) in remarks.lines() {
                writeln!(output, "{} {}", margin(""), palette.paint(role, format_args!("{pointer} {text}")))?;
            }
        }
    }
    Ok(())
}
