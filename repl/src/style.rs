//! Colour, and other small matters of how text looks.

use std::fmt::{self, Display};
use std::io::IsTerminal;

use clap::ColorChoice;
use clap::builder::styling::{AnsiColor, Style};
use stackc_lang::diagnostic::is_unprintable;

/// Whether one stream gets colour.
#[derive(Clone, Copy, Debug)]
pub struct Palette {
    colored: bool,
}

/// What a piece of text is, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Strong,
    Faint,
    Error,
    Warning,
    Good,
    Number,
    Text,
    Builtin,
    Schema,
}

impl Palette {
    /// `--color` decides if it is given. Otherwise a terminal gets colour, unless `NO_COLOR` is set or it is dumb.
    pub fn new(choice: ColorChoice, stream: &impl IsTerminal) -> Self {
        let is_set = |name, wanted: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| wanted(&value));
        let colored = match choice {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                !is_set("NO_COLOR", |value| !value.is_empty())
                    && !is_set("TERM", |value| value == "dumb")
                    && stream.is_terminal()
            }
        };
        Self { colored }
    }

    pub fn is_colored(self) -> bool {
        self.colored
    }

    pub fn paint(self, role: Role, text: impl Display) -> impl Display {
        let style = match role {
            _ if !self.colored => Style::new(),
            Role::Strong => Style::new().bold(),
            Role::Faint => Style::new().dimmed(),
            Role::Error => AnsiColor::Red.on_default().bold(),
            Role::Warning => AnsiColor::Yellow.on_default().bold(),
            Role::Good | Role::Text => AnsiColor::Green.on_default(),
            Role::Number => AnsiColor::Cyan.on_default(),
            Role::Builtin => AnsiColor::Magenta.on_default(),
            Role::Schema => AnsiColor::Yellow.on_default(),
        };
        fmt::from_fn(move |f| write!(f, "{style}{text}{style:#}"))
    }
}

/// A character of a source, or a picture of it if a terminal would act on it or hide it.
pub fn visible(character: char) -> char {
    match character {
        '\t' => character,
        '\0'..' ' => char::from_u32(0x2400 + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f' => '␡',
        _ if is_unprintable(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// At most `limit` characters of a line of source, each of them [`visible`].
pub fn source_line(line: &str, limit: usize) -> String {
    let mut characters = line.chars();
    let mut shown: String = characters.by_ref().take(limit).map(visible).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}

/// Such as `1 test` or `2 tests`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Fills lines with words. Each line is indented and ended.
pub fn wrap<'a>(words: impl IntoIterator<Item = &'a str>, indent: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => line.extend([" ", word]),
            _ => lines.push(format!("{indent}{word}")),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

/// Digits in groups, counted from the left.
pub fn grouped(digits: &str, size: usize, separator: char) -> String {
    let starts_group = |index: usize| (index > 0 && index.is_multiple_of(size)).then_some(separator);
    digits.char_indices().flat_map(|(index, digit)| starts_group(index).into_iter().chain([digit])).collect()
}
