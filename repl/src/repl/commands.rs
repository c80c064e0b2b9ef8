//! The commands that start with a colon.

use std::path::PathBuf;

use stackc_lang::check::{self, Builtin, Options};
use stackc_lang::diagnostic::{printable, quoted};
use stackc_lang::standard;

use super::Repl;
use super::stack::Base;
use crate::files;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::Output;
use crate::reference::{self, Entry, Section};
use crate::style::{self, Role};

pub struct Command {
    pub name: &'static str,
    /// In brackets if it may be left out.
    pub argument: &'static str,
    pub summary: &'static str,
    action: Action,
}

type Action = fn(&mut Repl, &str) -> Outcome;

const fn command(name: &'static str, argument: &'static str, summary: &'static str, action: Action) -> Command {
    Command { name, argument, summary, action }
}

pub const COMMANDS: &[Command] = &[
    command(":bits", "[CODE]", "show the top value bit by bit", |repl, code| repl.bits(code)),
    command(":base", "[2|8|10|16]", "choose how the stack shows Wholes", |repl, base| repl.base(base)),
    command(":stack", "", "show the whole stack", |repl, _| repl.show_whole_stack()),
    command(":effect", "CODE", "show what code would take and leave, without running it", |repl, code| {
        repl.effect(code)
    }),
    command(":trace", "CODE", "run code, and show the stack after each word", |repl, code| repl.trace(code)),
    command(":ir", "[FUNCTION|CODE]", "show the IR; by default of the last entry", |repl, what| repl.ir(what)),
    command(":asm", "[FUNCTION|CODE]", "show the machine code; by default of the last entry", |repl, what| {
        repl.asm(what)
    }),
    command(":time", "[CODE]", "run code and time it; alone, switch timing on or off", |repl, code| repl.time(code)),
    command(":load", "FILE", "run a file as one entry", |repl, path| repl.load(path)),
    command(":words", "[MODULE|PART]", "list names and builtins", |repl, filter| repl.words(filter)),
    command(":help", "[WORD|MODULE]", "show this list, or the reference", |repl, topic| repl.help(topic)),
    command(":clear", "", "empty the stack; names stay", |repl, _| repl.clear()),
    command(":quit", "", "leave, as Ctrl-D does", |_, _| Err(Failure::Status(Status::SUCCESS))),
];

/// The name and the argument, if an entry is a command.
pub fn split(entry: &str) -> Option<(&str, &str)> {
    let entry = Some(entry.trim_start()).filter(|entry| entry.starts_with(':'))?;
    Some(entry.split_once(char::is_whitespace).unwrap_or((entry, "")))
}

fn find(name: &str) -> Option<&'static Command> {
    let name = match name {
        ":q" => ":quit",
        ":h" | ":?" => ":help",
        _ => name,
    };
    COMMANDS.iter().find(|command| command.name == name)
}

/// The part of an entry that is stk, if any is.
pub fn code_in(entry: &str) -> Option<&str> {
    let Some((name, argument)) = split(entry) else { return Some(entry) };
    find(name).filter(|command| command.argument.contains("CODE")).map(|_| argument)
}

const LIST_WIDTH: usize = 80;

impl Repl<'_> {
    pub(super) fn command(&mut self, entry: &str) -> Outcome {
        let (name, argument) = split(entry).unwrap_or_default();
        let Some(command) = find(name) else {
            let nearest = check::nearest(name, COMMANDS.iter().map(|command| command.name));
            let advice = match nearest {
                _ if name == ":" => "a word is defined as in `double: [2 *];`".into(),
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => "`:help` lists them".into(),
            };
            return Err(Failure::Trouble(format!("there is no command {}; {advice}", quoted(name))));
        };
        let argument = argument.trim();
        let is_given = !argument.is_empty() && !argument.starts_with('#');
        if !command.argument.starts_with('[') && command.argument.is_empty() == is_given {
            return Err(Failure::Trouble(format!("write `{}`", [command.name, command.argument].join(" ").trim_end())));
        }
        (command.action)(self, if is_given { argument } else { "" })
    }

    fn base(&mut self, name: &str) -> Outcome {
        if name.is_empty() {
            return Output::print(format_args!("base {}\n", self.base as u32));
        }
        let unknown = || Failure::Trouble(format!("the base is 2, 8, 10 or 16, not {}", quoted(name)));
        self.base = Base::named(name).ok_or_else(unknown)?;
        if self.driver.session.depth() == 0 { Ok(()) } else { self.show_stack() }
    }

    fn trace(&mut self, code: &str) -> Outcome {
        self.execute(self.code(code), Options { trace: true, ..Options::ENTRY })
    }

    fn time(&mut self, code: &str) -> Outcome {
        if code.is_empty() {
            self.timed = !self.timed;
            return Output::print(if self.timed { "timing is on\n" } else { "timing is off\n" });
        }
        let before = std::mem::replace(&mut self.timed, true);
        let outcome = self.enter(self.code(code), Options::ENTRY);
        self.timed = before;
        outcome
    }

    /// The path may be written as it is, or quoted as for a shell, which is how Tab completes it.
    fn load(&mut self, written: &str) -> Outcome {
        let unquoted = shlex::split(written).filter(|words| words.len() == 1 && !PathBuf::from(written).exists());
        let path = unquoted.map_or(written.to_owned(), |words| words.concat());
        let path = match (path.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ if path == "-" => "./-".into(),
            _ => path.into(),
        };
        self.enter(files::read_source(&path)?, Options::ENTRY)
    }

    fn clear(&mut self) -> Outcome {
        self.driver.session.clear_stack();
        self.kept.collect(&mut self.driver);
        self.show_stack()
    }

    fn words(&self, filter: &str) -> Outcome {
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

    fn help(&self, topic: &str) -> Outcome {
        let line =
            |Command { name, argument, summary, .. }: &_| format!("{:24}{summary}\n", format!("{name} {argument}"));
        if topic.is_empty() {
            let introduction = "Type stk code, such as `0xF0n8 4 rshift`. The stack follows each entry, top on the right.\n\
                Tab completes names, and Ctrl-C ends an entry that is running.\n\n";
            return Output::print(COMMANDS.iter().map(line).fold(introduction.to_owned(), |text, line| text + &line));
        }
        let session = &self.driver.session;
        let fields = session.fields(topic).into_iter().map(|field| Entry::of(&field, session.sources()));
        let fields: Vec<Entry> =
            fields.map(|entry| Entry { name: format!("{topic}.{}", entry.name), ..entry }).collect();
        let sections = match (find(topic), self.describe(topic)) {
            (Some(command), _) => return Output::print(line(command)),
            _ if !fields.is_empty() => vec![Section { entries: fields, ..Section::default() }],
            (None, Some(entry)) => vec![Section { entries: vec![entry], ..Section::default() }],
            (None, None) => match find(&format!(":{topic}")) {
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
        if let check::NameKind::Word { body: Some(body) } = name.kind
            && entry.meaning.is_empty()
            && session.sources().get(body.file).is_some()
        {
            entry.meaning = style::source_line(&session.sources().snippet(body).replace('\n', " "), 1000);
        }
        Some(entry)
    }
}
