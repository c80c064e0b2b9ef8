//! What the line editor does while an entry is typed: completion, hints, colour, and going on to another line.

use std::borrow::Cow;
use std::cell::RefCell;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};
use stackc_lang::check::{BUILTINS, Builtin};
use stackc_lang::diagnostic::printable;
use stackc_lang::scalar::ScalarSchema;
use stackc_lang::standard;
use stackc_lang::syntax::{Lexer, Token, TokenKind};

use super::Repl;
use super::commands::{self, COMMANDS};
use super::pending::Pending;
use crate::style::Role;

pub struct Assistant<'a>(pub &'a RefCell<Repl<'a>>);

/// A longer entry gets no hint and no colour, since each costs a pass over all of it for each key.
const MAX_ASSISTED_BYTES: usize = 2_000;

impl Helper for Assistant<'_> {}

impl Validator for Assistant<'_> {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let mut pending = Pending::default();
        context.input().split_inclusive('\n').for_each(|line| drop(pending.push(line.as_bytes())));
        Ok(if pending.finish().is_some() { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

/// The name that a text ends in, with the fields after it: `bits.par` for `1 @bits.par`. It may be empty.
fn path_at_end(text: &str) -> Option<&str> {
    let tokens: Vec<Token> = Lexer::new(text).collect();
    let mut start = text.len();
    for token in tokens.iter().rev().take_while(|_| !text.ends_with(char::is_whitespace)) {
        match token.kind {
            _ if token.end != start => break,
            TokenKind::Field | TokenKind::QuoteField => start = token.start,
            TokenKind::Name => return Some(&text[token.start..]),
            TokenKind::Quote | TokenKind::Assign => return Some(&text[token.start + 1..]),
            TokenKind::Open(_) | TokenKind::Label | TokenKind::Semicolon => break,
            _ => return None,
        }
    }
    let in_prose = tokens
        .last()
        .is_some_and(|last| last.end == text.len() && matches!(last.kind, TokenKind::Comment | TokenKind::OpenText));
    (start == text.len() && !in_prose).then_some("")
}

impl Completer for Assistant<'_> {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, context: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let session = &self.0.borrow().driver.session;
        let modules = || standard::NAMES.into_iter().map(String::from);
        let (stem, mut candidates): (&str, Vec<String>) = match (commands::split(typed), path_at_end(typed)) {
            (Some((name, _)), _) if typed.ends_with(name) && typed.trim_start().len() == name.len() => {
                (name, COMMANDS.iter().map(|command| command.name.into()).collect())
            }
            (Some((":load", _)), _) => return FilenameCompleter::new().complete(line, cursor, context),
            (_, None) => match Lexer::new(typed).last() {
                Some(text) if text.kind == TokenKind::OpenText => (&typed[text.start + 1..], modules().collect()),
                _ => ("", Vec::new()),
            },
            (command, Some(path)) => match path.rsplit_once('.') {
                Some((record, field)) => {
                    let fields = session.fields(&record.replace('@', "")).into_iter().map(|field| field.name);
                    (field.trim_start_matches('@'), fields.collect())
                }
                None => {
                    let builtins =
                        BUILTINS.iter().map(|builtin| builtin.name).chain(["TRUE", "FALSE"]).map(String::from);
                    let topics = modules().filter(|_| matches!(command, Some((":help" | ":words", _))));
                    let labels = Lexer::new(typed).filter(|token| token.kind == TokenKind::Label);
                    let in_entry = labels
                        .map(|label| typed[label.start..label.end - 1].to_owned())
                        .filter(|name| !name.is_empty());
                    let earlier = session.names().into_iter().map(|name| name.name);
                    (path, earlier.chain(in_entry).chain(builtins).chain(topics).collect())
                }
            },
        };
        candidates.retain(|candidate| candidate.starts_with(stem));
        candidates.sort_unstable();
        candidates.dedup();
        let pairs = candidates.into_iter().map(|name| Pair { display: name.clone(), replacement: name });
        Ok((cursor - stem.len(), pairs.collect()))
    }
}

/// Shown after the cursor. It reads as a comment, and the right arrow does not take it into the line.
pub struct Remark(String);

impl Hint for Remark {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant<'_> {
    type Hint = Remark;

    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Remark> {
        let text = match COMMANDS.iter().find(|command| command.name == line.trim()) {
            _ if cursor < line.len() || line.len() > MAX_ASSISTED_BYTES => return None,
            Some(command) => format!("{} {}", command.placeholder(), command.summary),
            None => {
                let entry = self.0.borrow().describe(path_at_end(line).filter(|path| !path.is_empty())?)?;
                if entry.effect.is_empty() { entry.meaning } else { entry.effect }
            }
        };
        (!text.is_empty()).then(|| Remark(format!("  # {}", printable(text.trim(), 70))))
    }
}

impl Highlighter for Assistant<'_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if line.len() > MAX_ASSISTED_BYTES {
            return line.into();
        }
        let palette = self.0.borrow().context.palette;
        let command = commands::split(line).map_or("", |(name, _)| &line[..line.find(':').unwrap_or(0) + name.len()]);
        let code = &line[command.len()..];
        let mut painted =
            if command.is_empty() { String::new() } else { palette.paint(Role::Strong, command).to_string() };
        let mut done = 0;
        for token in Lexer::new(code) {
            if let Some(role) = role(token.kind, &code[token.range()]) {
                painted += &format!("{}{}", &code[done..token.start], palette.paint(role, &code[token.range()]));
                done = token.end;
            }
        }
        (painted + &code[done..]).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.0.borrow().context.palette.paint(Role::Faint, hint).to_string().into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor && line.len() <= MAX_ASSISTED_BYTES
    }
}

fn role(kind: TokenKind, text: &str) -> Option<Role> {
    match kind {
        TokenKind::Comment => Some(Role::Faint),
        TokenKind::Number => Some(Role::Number),
        TokenKind::Text | TokenKind::OpenText | TokenKind::Character => Some(Role::Text),
        TokenKind::Label | TokenKind::Semicolon | TokenKind::Assign => Some(Role::Strong),
        TokenKind::Name if matches!(text, "TRUE" | "FALSE") => Some(Role::Number),
        TokenKind::Name if text == "Text" || ScalarSchema::ALL.iter().any(|schema| schema.name() == text) => {
            Some(Role::Schema)
        }
        TokenKind::Name => Builtin::find(text).map(|_| Role::Builtin),
        _ => None,
    }
}
