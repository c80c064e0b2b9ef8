//! `use`.

use std::path::Path;

use super::checker::{Checker, Flow, Halt};
use super::report::{CheckError, Warning};
use super::store::{Floor, ModuleKey, Slot, Value};
use crate::source::{FileId, Source};
use crate::standard;
use crate::syntax::NodeId;

impl Checker<'_> {
    pub(super) fn use_module(&mut self) -> Flow {
        self.expect_top_level()?;
        let [name] = self.pop();
        let text = String::from_utf8_lossy(self.store.code.text(self.known_text(name)?)).into_owned();
        self.spend(256 + text.len() + self.store.modules.len())?;
        let record = self.find_module(&text, name)?;
        self.push(record);
        Ok(())
    }

    fn find_module(&mut self, text: &str, name: Slot) -> Flow<Value> {
        let user = &self.store.sources[self.store.code.span(self.cursor.node).file];
        let inside_standard = user.is_standard();
        let path = user.path().and_then(Path::parent).unwrap_or(Path::new("")).join(text);

        if !inside_standard {
            let key = ModuleKey::Host(text.to_owned());
            if let Some(record) = self.checked_module(&key)? {
                return Ok(record);
            }
            if let Some(source) = self.host.module(text) {
                return self.check_module(key, Source::new(text, source));
            }
        }
        if text.ends_with(".stk") {
            let key = ModuleKey::File(self.host.canonical(&path));
            if let Some(record) = self.checked_module(&key)? {
                return Ok(record);
            }
            return match self.host.read(&path) {
                Ok(bytes) => self.check_module(key, Source::from_file(&path, bytes)),
                Err(error) => self.reject(CheckError::UnreadableModule { name, path: &path, error }),
            };
        }
        let Some(source) = standard::source(text).filter(|_| inside_standard || standard::NAMES.contains(&text)) else {
            return self.reject(CheckError::UnknownModule { name, text });
        };
        let key = ModuleKey::Standard(text.to_owned());
        match self.checked_module(&key)? {
            Some(record) => Ok(record),
            None => self.check_module(key, Source::standard(text, source)),
        }
    }

    /// The record of a module that has been checked. One that is still being checked uses itself.
    fn checked_module(&mut self, key: &ModuleKey) -> Flow<Option<Value>> {
        if let Some((_, record)) = self.store.modules.iter().find(|(other, _)| other == key) {
            return Ok(Some(record.value));
        }
        self.spend(self.using.len())?;
        if let Some(first) = self.using.iter().position(|(other, _)| other == key) {
            return self.reject(CheckError::ModuleCycle { first: first + 1 });
        }
        let program = self.store.sources[self.program].path();
        if matches!((key, program), (ModuleKey::File(path), Some(program)) if *path == self.host.canonical(program)) {
            return self.reject(CheckError::ModuleCycle { first: 0 });
        }
        Ok(None)
    }

    fn check_module(&mut self, key: ModuleKey, source: Source) -> Flow<Value> {
        let file = self.store.sources.add(source);
        let cursor = self.cursor;
        self.using.push((key.clone(), cursor.node));
        let floor = self.store.stack.raise_floor(Floor::Module);
        let record = self.in_frame(|checker| checker.descend(|checker| checker.run_module(file)));
        self.store.stack.lower_floor(floor);
        self.using.pop();
        self.cursor = cursor;

        let value = record?;
        self.store.scopes.pin();
        self.store.aggregates.pin(value);
        self.store.modules.push((key, Slot { value, origin: cursor.node }));
        Ok(value)
    }

    fn run_module(&mut self, file: FileId) -> Flow<Value> {
        let root = self.parse(file)?;
        self.cursor.scope = self.store.scopes.open(None);
        if !self.run_file(root, Self::run)? {
            return Err(Halt::Diverged);
        }
        self.warn_of_leftovers(0);
        self.record_of_scope(|name| !name.starts_with('_'))
    }

    pub(super) fn parse(&mut self, file: FileId) -> Flow<NodeId> {
        let (before, mut warnings) = (self.store.code.size(), Vec::new());
        let root = self.store.code.parse(file, &self.store.sources[file], &mut warnings);
        self.budget.exempt += self.store.code.size() - before;
        for warning in warnings {
            self.log.warn(Warning::Worded(Box::new(warning)));
        }
        root.map_err(|error| Halt::Rejected(Box::new(error.with_expansions(self.expansions()))))
    }
}
