use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use stackc_lang::check::{self, Observation, Options};
use stackc_lang::diagnostic::printable;
use stackc_lang::source::{Source, Span};
use unicode_width::UnicodeWidthStr;

use crate::context::{Context, Outcome};
use crate::driver::Driver;
use crate::streams::{self, Output};
use crate::style::{self, Palette, Role};

#[derive(Args)]
pub struct Explain {
    /// The program, or `-` for standard input
    file: PathBuf,
}

/// An operation in a word may be expanded any number of times, so only its first few outcomes are spelled out.
const MAX_OUTCOMES: usize = 4;
/// Longer lines are cut, and their operations are located by column.
const MAX_WIDTH: usize = 160;

/// What became of the operations at one place.
#[derive(Default)]
struct Remarks {
    /// Each distinct remark, and how often it applies.
    shown: Vec<(Remark, usize)>,
    other_folded: usize,
    other_left: usize,
}

#[derive(PartialEq)]
struct Remark {
    folded: bool,
    text: String,
}

impl Explain {
    pub fn run(self, context: &Context) -> Outcome {
        let mut driver = Driver::for_checking();
        let mut checked =
            driver.check(streams::read_source(&self.file)?, Options { explain: true, ..Options::PROGRAM })?;
        let (file, observations) = (checked.file, std::mem::take(&mut checked.observations));
        let unit = context.accept(checked, driver.session.sources())?;
        let source = &driver.session.sources()[file];

        let mut places: BTreeMap<Span, Remarks> = BTreeMap::new();
        let (mut folded, mut left) = (0, 0);
        for observation in &observations {
            let trace = unit.sites.trace(observation.site);
            let Some(&span) = trace.iter().find(|span| span.file == file) else { continue };
            let used_at = trace.last().filter(|&&outermost| outermost != span && outermost.file == file);
            let remark = Remark::new(observation, used_at.map(|span| source.line_number(span.start)));
            *(if remark.folded { &mut folded } else { &mut left }) += 1;
            places.entry(span).or_default().add(remark);
        }
        Output::buffered(|output| {
            annotate(output, source, &places, context.palette)?;
            writeln!(output, "\n{} folded, {left} left for run time", style::count(folded, "operation"))
        })
    }
}

impl Remark {
    fn new(observation: &Observation, used_on_line: Option<usize>) -> Self {
        let (folded, outcome) = match &observation.outcome {
            check::Outcome::Folded { result, rule } => (true, format!("folded to {}: {rule}", printable(result, 80))),
            check::Outcome::RunTime { result } if result.is_empty() => (false, "left for run time".into()),
            check::Outcome::RunTime { result } => (false, format!("left for run time: {}", printable(result, 80))),
        };
        let mut text = format!("`{}` {outcome}", observation.word);
        text.extend(
            observation.count.map(|(int, nat)| format!("; Int count {} reinterpreted as {nat}", int.literal())),
        );
        text.extend(used_on_line.map(|line| format!(" (from line {line})")));
        Self { folded, text }
    }
}

impl Remarks {
    fn add(&mut self, remark: Remark) {
        // The first remark of each sort is always shown, so that a rare one is not lost among many.
        let is_new_sort = self.shown.iter().all(|(shown, _)| shown.folded != remark.folded);
        match self.shown.iter().position(|(shown, _)| *shown == remark) {
            Some(index) => self.shown[index].1 += 1,
            None if is_new_sort || self.shown.len() < MAX_OUTCOMES => self.shown.push((remark, 1)),
            None if remark.folded => self.other_folded += 1,
            None => self.other_left += 1,
        }
    }

    fn lines(&self) -> impl Iterator<Item = (Role, String)> {
        let shown = self.shown.iter().map(|(Remark { folded, text }, times)| {
            let role = if *folded { Role::Good } else { Role::Warning };
            (role, if *times == 1 { text.clone() } else { format!("{text}, {times} times") })
        });
        let others = [(self.other_folded, "folded"), (self.other_left, "left for run time")];
        let others = others.into_iter().filter(|&(count, _)| count > 0);
        shown.chain(others.map(|(count, fate)| (Role::Faint, format!("and {count} more {fate}"))))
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
