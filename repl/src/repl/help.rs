//! `:words` and `:help`: what names there are, and what they mean.

use stackc_lang::check::{Builtin, NameKind};
use stackc_lang::diagnostic::{printable, quoted};
use stackc_lang::standard;

use super::Repl;
use super::commands::{self, COMMANDS, Command};
use crate::outcome::{Failure, Outcome};
use crate::output::Output;
use crate::reference::{self, Entry, Section};
use crate::style::{self, Role};

const LIST_WIDTH: usize = 80;
const MAX_BODY_WIDTH: usize = 1000;

impl Repl<'_> {
    pub(super) fn words(&self, filter: &str) -> Outcome {
        let session = &self.driver.session;
        let names_of =
            |section: Section| (section.title, section.entries.into_iter().map(|entry| entry.name).collect());
        let fields: Vec<String> = session.fields(filter).into_iter().map(|field| field.name).collect();
        let groups: Vec<(String, Vec<String>)> = if !fields.is_empty() {
            vec![(format!("Fields of {}", quoted(filter)), fields)]
        } else if standard::NAMES.contains(&filter) {
            reference::look_up(filter, self.context)?.into_iter().map(names_of).collect()
        } else {
            let own = ("Your names".into(), session.names().into_iter().map(|name| name.name).collect());
            let mut groups: Vec<(_, Vec<String>)> = reference::builtins().map(names_of).chain([own]).collect();
            let part = filter.to_lowercase();
            groups.iter_mut().for_each(|(_, names)| names.retain(|name| name.to_lowercase().contains(&part)));
            groups.retain(|(_, names)| !names.is_empty());
            groups
        };
        if groups.is_empty() {
            return Err(Failure::Trouble(format!("no name contains {}", quoted(filter))));
        }
        Output::buffered(|output| {
            groups.iter().try_for_each(|(title, names)| {
                let names: Vec<String> = names.iter().map(|name| printable(name, LIST_WIDTH).to_string()).collect();
                let list = style::wrap(names.iter().map(String::as_str), "  ", LIST_WIDTH);
                write!(output, "{}\n{list}", self.context.palette.paint(Role::Strong, title))
            })
        })
    }

    pub(super) fn help(&self, topic: &str) -> Outcome {
        let line = |command: &Command| format!("{:24}{}\n", command.usage(), command.summary);
        if topic.is_empty() {
            let introduction = "Type stk code, such as `0xF0n8 4 rshift`. The stack follows each entry, top on the right.\n\
                Tab completes names, and Ctrl-C ends an entry that is running.\n\n";
            return Output::print(COMMANDS.iter().map(line).fold(introduction.to_owned(), |text, line| text + &line));
        }
        let session = &self.driver.session;
        let fields = Entry::of_each(&session.fields(topic), session.sources());
        let fields: Vec<Entry> = fields.into_iter().map(|entry| entry.within(topic)).collect();
        let sections = match (commands::find(topic), self.describe(topic)) {
            (Some(command), _) => return Output::print(line(command)),
            _ if !fields.is_empty() => vec![Section { entries: fields, ..Section::default() }],
            (None, Some(entry)) => vec![Section { entries: vec![entry], ..Section::default() }],
            (None, None) => match commands::find(&format!(":{topic}")) {
                Some(command) if !standard::NAMES.contains(&topic) => {
                    return Output::print(line(command));
                }
                _ => reference::look_up(topic, self.context)?,
            },
        };
        Output::print(reference::text(&sections, self.context.palette))
    }

    /// What a name or a path of fields means now. A word with no comment is described by its body.
    pub(super) fn describe(&self, path: &str) -> Option<Entry> {
        let session = &self.driver.session;
        let Some(name) = session.lookup(path) else { return Builtin::find(path).map(Entry::from) };
        let mut entry = Entry { name: path.into(), ..Entry::of(&name, session.sources()) };
        if let NameKind::Word { body: Some(body) } = name.kind
            && entry.meaning.is_empty()
            && session.sources().get(body.file).is_some()
        {
            entry.meaning = style::source_line(&session.sources().snippet(body).replace('\n', " "), MAX_BODY_WIDTH);
        }
        Some(entry)
    }
}
