//! Run-time loops.
//!
//! A loop is first tried as if a pass changed nothing, and then again with what did change as parameters of its
//! header, until a try finds nothing new. Only the last try leaves code, output or warnings.
//!
//! Inner loops keep what they learn across the tries of outer ones, and in the first of those take only one try
//! themselves. So a nest of any depth is usually checked twice.

use super::Loop;
use super::carried::Carried;
use super::pass::Try;
use crate::check::checker::{Checker, Flow, Halt};
use crate::check::log::LogMark;
use crate::check::store::ScopesMark;
use crate::ir::{BuilderMark, SiteId};

/// After this many tries, a loop is likely to need many more, and gets a [forecast](super::forecast).
const PATIENCE: usize = 16;

/// What each try of a loop starts from.
#[derive(Clone, Copy)]
struct Start {
    site: SiteId,
    code: BuilderMark,
    log: LogMark,
    scopes: ScopesMark,
}

impl Checker<'_> {
    pub(in crate::check) fn repeat(&mut self, shape: Loop) -> Flow {
        let (mut carried, height) = (self.recall(), self.store.stack.height());
        let result = self.conditionally(|checker| checker.try_until_stable(shape, &mut carried));
        self.memorise(carried, height);
        result
    }

    fn try_until_stable(&mut self, shape: Loop, carried: &mut Vec<Carried>) -> Flow {
        let (before, site) = (self.body.builder.current(), self.site());
        let start =
            Start { site, code: self.body.builder.mark(), log: self.log.mark(), scopes: self.store.scopes.mark() };
        let (outermost, affirmed) = (self.body.lessons.open == 1, self.body.lessons.affirmed);
        self.body.lessons.scouting |= outermost;
        let (steps_before, mut tries) = (self.budget.steps(), 0usize);
        loop {
            tries += 1;
            let attempt = self.try_once(shape, carried, site);
            self.body.lessons.scouting &= !outermost;
            let unsettled = outermost && std::mem::take(&mut self.body.lessons.unsettled);
            match attempt {
                Ok(ref last) if !last.news && !unsettled => return self.close(shape, carried, before, last),
                Ok(ref first) if self.body.lessons.scouting => {
                    // All this code will be taken back, so any new values will do for what has changed.
                    self.body.lessons.unsettled = true;
                    self.body.builder.open_block(site);
                    return self.go_past(carried, &first.exit, &mut |checker, _, ty| checker.parameter(ty));
                }
                Ok(Try { pass: Some(ref pass), .. }) if tries >= PATIENCE && tries.is_power_of_two() => {
                    self.take_back(start);
                    self.forecast(shape, carried, pass, site, self.budget.steps() - steps_before)?;
                }
                Ok(_) => {}
                Err(halt) if self.body.lessons.affirmed == affirmed => return Err(halt),
                Err(halt) => self.doubt(shape, carried, start, halt)?,
            }
            self.take_back(start);
            self.body.lessons.affirmed = affirmed;
        }
    }

    fn take_back(&mut self, start: Start) {
        self.body.builder.rewind(start.code);
        self.log.rewind(start.log);
        self.store.scopes.release(start.scopes);
    }

    /// An error in a try may come from a `known?` that affirmed a value which the rest of the pass changes. So the
    /// last few are made to deny it, until a try gets through. The error stands unless that try finds something new.
    #[cold]
    fn doubt(&mut self, shape: Loop, carried: &mut Vec<Carried>, start: Start, error: Halt) -> Flow {
        const MOST_DOUBTS: usize = 8;
        if self.doomed || !self.body.lessons.doubted.is_empty() {
            return Err(error);
        }
        let (events, suspect) = (self.log.cut(start.log), self.body.lessons.affirmed);
        let mut news = false;
        while let Some(last) =
            self.body.lessons.affirmed.take().filter(|_| self.body.lessons.doubted.len() < MOST_DOUBTS)
        {
            self.body.lessons.doubted.push(last);
            self.take_back(start);
            match self.try_once(shape, carried, start.site) {
                Err(halt) if self.doomed => return Err(halt),
                Err(_) => continue,
                Ok(attempt) => news = attempt.news,
            }
            break;
        }
        self.body.lessons.doubted.clear();
        self.body.lessons.affirmed = suspect;
        self.log.rewind(start.log);
        self.log.paste(events);
        if news { Ok(()) } else { Err(error) }
    }
}
