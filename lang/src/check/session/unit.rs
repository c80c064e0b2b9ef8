//! From one source to one unit.

use std::sync::Arc;

use super::{Mode, Options, Start};
use crate::check::Host;
use crate::check::checker::{Body, Checker, Cursor, Flow};
use crate::check::limits::Budget;
use crate::check::store::{ScopeId, Store};
use crate::entity::Entity;
use crate::ir::{Heading, Signature, Unit};
use crate::source::FileId;
use crate::syntax::NodeId;

impl<'h> Checker<'h> {
    pub(super) fn new(store: Store, program: FileId, options: Options, host: &'h mut dyn Host) -> Self {
        let cursor = Cursor {
            node: NodeId::new(0),
            scope: ScopeId::top(),
            builtin: Default::default(),
            route: Default::default(),
            repeater: None,
        };
        Self {
            budget: Budget::new(store.size()),
            store,
            host,
            options,
            program,
            cursor,
            body: Body::default(),
            unit: Default::default(),
            definitions: Default::default(),
            using: Vec::new(),
            log: Default::default(),
            depth: 0,
            doomed: false,
        }
    }

    /// Gives the unit, and whether a run can reach the end of its top level.
    pub(super) fn check_unit(&mut self, start: Start) -> Flow<(Unit, bool)> {
        let root = self.parse(self.program)?;
        self.cursor.node = root;
        let (id, site) = (self.new_function_id(), self.site());
        self.body.builder.open_block(site);
        let run = if self.options.trace { Self::run_traced } else { Self::run };
        let reached = self.descend(|checker| checker.run_file(root, run))?;
        match self.options.mode {
            _ if !reached => {}
            Mode::Program => self.warn_of_leftovers(start.height),
            Mode::Entry => self.persist(start),
        }

        let heading = Heading { id, name: "top level".into(), exported: false, signature: Signature::default(), site };
        let mut functions = std::mem::take(&mut self.unit.functions);
        functions.push(self.body.builder.finish(heading));
        self.definitions.replaced.sort_unstable();
        for function in &mut functions {
            function.exported &= self.definitions.replaced.binary_search(&function.id).is_err();
        }
        let parts = std::mem::take(&mut self.unit);
        let (imports, main, globals, arrays) = (parts.imports, parts.main, parts.globals, parts.arrays);
        Ok((Unit { functions, imports, top_level: id, main, globals, arrays, sites: Arc::new(parts.sites) }, reached))
    }
}
