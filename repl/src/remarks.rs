//! What `explain` says at each place of a source.

use std::collections::BTreeMap;

use stackc_lang::check::{Observation, Outcome};
use stackc_lang::diagnostic::printable;
use stackc_lang::ir::Sites;
use stackc_lang::source::{FileId, Source, Span};

use crate::style::{self, Role};

/// An operation in a word may be expanded any number of times, so only its first few outcomes are spelled out.
const MAX_OUTCOMES: usize = 4;
const MAX_WORDS: usize = 8;

/// What became of the operation at one place, or of those in the word that is used there.
#[derive(Default)]
pub struct Remarks {
    /// Each distinct remark, and how often it applies.
    shown: Vec<(Remark, usize)>,
    unshown: Counts,
    expanded: Counts,
    /// The distinct words that the expansion left for run time.
    left_words: Vec<&'static str>,
    /// The last operation of a module's word, whose source is not shown. It usually gives the result.
    last: Option<Remark>,
}

#[derive(PartialEq)]
struct Remark {
    folded: bool,
    text: String,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Counts {
    folded: usize,
    left: usize,
}

pub fn gather(observations: &[Observation], sites: &Sites, file: FileId, source: &Source) -> BTreeMap<Span, Remarks> {
    let mut places: BTreeMap<Span, Remarks> = BTreeMap::new();
    for observation in observations {
        let trace = sites.trace(observation.site);
        let mut own = trace.iter().copied().filter(|span| span.file == file);
        let Some(innermost) = own.next() else { continue };
        let outermost = own.next_back().filter(|&outermost| outermost != innermost);
        let remarks = places.entry(innermost).or_default();
        if trace[0].file == file {
            remarks.add(Remark::new(observation, outermost.map(|span| source.line_number(span.start))));
        } else {
            remarks.add_expanded(observation);
            remarks.last = Some(Remark::new(observation, None));
        }
        if let Some(span) = outermost {
            places.entry(span).or_default().add_expanded(observation);
        }
    }
    places
}

pub fn is_folded(observation: &Observation) -> bool {
    matches!(observation.outcome, Outcome::Folded { .. })
}

impl Remarks {
    fn add(&mut self, remark: Remark) {
        // The first remark of each sort is always shown, so that a rare one is not lost among many.
        let is_new_sort = self.shown.iter().all(|(shown, _)| shown.folded != remark.folded);
        match self.shown.iter().position(|(shown, _)| *shown == remark) {
            Some(index) => self.shown[index].1 += 1,
            None if is_new_sort || self.shown.len() < MAX_OUTCOMES => self.shown.push((remark, 1)),
            None => self.unshown.add(remark.folded),
        }
    }

    fn add_expanded(&mut self, observation: &Observation) {
        self.expanded.add(is_folded(observation));
        if !is_folded(observation) && !self.left_words.contains(&observation.word) {
            self.left_words.push(observation.word);
        }
    }

    pub fn lines(&self) -> Vec<(Role, String)> {
        let role = |folded| if folded { Role::Good } else { Role::Warning };
        let mut lines = Vec::new();
        for (Remark { folded, text }, times) in &self.shown {
            lines.push((role(*folded), if *times == 1 { text.clone() } else { format!("{text}, {times} times") }));
        }
        lines.extend(self.unshown.phrase("more operation").map(|counts| (Role::Faint, format!("and {counts}"))));
        if let Some(counts) = self.expanded.phrase("operation") {
            let mut words: Vec<&str> = self.left_words.iter().copied().take(MAX_WORDS).collect();
            words.extend((self.left_words.len() > MAX_WORDS).then_some("…"));
            let words = if words.is_empty() { String::new() } else { format!(": {}", words.join(" ")) };
            lines.push((role(self.expanded.left == 0), format!("in this word, {counts}{words}")));
        }
        lines.extend(self.last.iter().map(|last| (role(last.folded), format!("last of all, {}", last.text))));
        lines
    }
}

impl Remark {
    fn new(observation: &Observation, used_on_line: Option<usize>) -> Self {
        let outcome = match &observation.outcome {
            Outcome::Folded { result, rule } => format!("folded to {}: {rule}", printable(result, 80)),
            Outcome::RunTime { result } if result.is_empty() => "left for run time".into(),
            Outcome::RunTime { result } => format!("left for run time: {}", printable(result, 80)),
        };
        let mut text = format!("`{}` {outcome}", observation.word);
        text.extend(
            observation.count.map(|(int, nat)| format!("; Int count {} reinterpreted as {nat}", int.literal())),
        );
        text.extend(used_on_line.map(|line| format!(" (from line {line})")));
        Self { folded: is_folded(observation), text }
    }
}

impl Counts {
    fn add(&mut self, folded: bool) {
        *(if folded { &mut self.folded } else { &mut self.left }) += 1;
    }

    fn phrase(self, noun: &str) -> Option<String> {
        match self {
            Self { folded: 0, left: 0 } => None,
            Self { folded: 0, left } => Some(format!("{} left for run time", style::count(left, noun))),
            Self { folded, left: 0 } => Some(format!("{} folded", style::count(folded, noun))),
            Self { folded, left } => {
                Some(format!("{} folded and {left} left for run time", style::count(folded, noun)))
            }
        }
    }
}
