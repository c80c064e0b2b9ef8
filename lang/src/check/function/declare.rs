//! `function`, `exportFunction` and `importFunction`.

use std::sync::Arc;

use super::Unchecked;
use crate::check::checker::{Checker, Flow};
use crate::check::limits::MAX_SIGNATURE;
use crate::check::report::{CheckError, Expected, Limit};
use crate::check::schema::Schema;
use crate::check::store::{AggregateId, Declaration, Interface, Runnable, Slot, Value};
use crate::ir::{FunctionId, Import, Signature, Type};
use crate::syntax::{Symbol, is_name};

/// Whether the host can call a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Linkage {
    Private,
    Exported,
}

impl Interface {
    pub fn signature(&self) -> Signature {
        let mut signature = Signature::default();
        self.inputs.iter().for_each(|(_, input)| input.flatten(&mut signature.inputs));
        self.outputs.iter().for_each(|output| output.flatten(&mut signature.outputs));
        signature
    }

    /// As in `a: Int32 b: Int32 -- Int32`.
    pub fn effect(&self) -> String {
        let inputs = self.inputs.iter().map(|(name, schema)| format!("{name}: {schema}"));
        let outputs = self.outputs.iter().map(Schema::to_string);
        inputs.chain(["--".to_owned()]).chain(outputs).collect::<Vec<_>>().join(" ")
    }
}

impl Checker<'_> {
    pub(in crate::check) fn define_function(&mut self, linkage: Linkage) -> Flow {
        self.expect_top_level()?;
        let [inputs, outputs, options, body, name] = self.pop();
        let (id, symbol, interface) = self.declare(inputs, outputs, name)?;
        let body = self.block(body)?;
        if let Some((name, slot)) = self.options_of(options)?.first().copied() {
            return self.reject(CheckError::UnknownOption { name, slot });
        }

        let is_main = linkage == Linkage::Exported && &*interface.name == "main";
        // The `main` of a module is not the program's.
        let exported = linkage == Linkage::Exported && (!is_main || self.using.is_empty());
        if exported && is_main {
            if !interface.inputs.is_empty() {
                return self.reject(CheckError::MainSignature(inputs));
            }
            if !matches!(*interface.outputs, [] | [Schema::Leaf(Type::INT32)]) {
                return self.reject(CheckError::MainSignature(outputs));
            }
            self.unit.main = Some(id);
        }
        if exported {
            self.definitions.replaced.extend(self.definitions.exports.insert(symbol, id));
        }

        self.store.scopes.pin();
        self.store.aggregates.pin(inputs.value);
        let (definition, inputs) = (self.cursor.node, self.record_id(inputs, Expected::Inputs)?);
        let unchecked = Unchecked { name: symbol, definition, inputs, outputs: outputs.origin, body, exported };
        self.definitions.unchecked.insert(id, unchecked);
        self.definitions.in_order.push(id);
        self.definitions.newest = Some(id);
        Ok(())
    }

    pub(in crate::check) fn import_function(&mut self) -> Flow {
        self.expect_top_level()?;
        let [inputs, outputs, options, name] = self.pop();
        let (id, _, interface) = self.declare(inputs, outputs, name)?;
        let mut library = None;
        for (name, slot) in self.options_of(options)? {
            if self.store.code.symbols.name(name) != "library" {
                return self.reject(CheckError::UnknownOption { name, slot });
            }
            library = Some(String::from_utf8_lossy(self.store.code.text(self.known_text(slot)?)).into());
        }
        let site = self.site();
        let files = self.unit.sites.trace(site).iter().map(|span| span.file).collect();
        self.store.functions.entry(id).and_modify(|declaration| declaration.files = files);
        self.unit.imports.push(Import {
            id,
            name: interface.name.clone(),
            library,
            signature: interface.signature(),
            site,
        });
        Ok(())
    }

    /// Reads a signature, and defines the name.
    fn declare(&mut self, inputs: Slot, outputs: Slot, name: Slot) -> Flow<(FunctionId, Symbol, Arc<Interface>)> {
        let text = self.store.code.text(self.known_text(name)?);
        let Some(spelling) = str::from_utf8(text).ok().filter(|text| is_name(text)).map(Arc::<str>::from) else {
            return self.reject(CheckError::FunctionName(name));
        };
        self.spend(64 + spelling.len())?;
        self.budget.retained += spelling.len();
        let Schema::Record(inputs) = self.model(inputs)? else {
            return self.reject(CheckError::Operand { expected: Expected::Inputs, found: inputs });
        };
        let outputs = match self.model(outputs)? {
            Schema::Tuple(several) => several,
            one => vec![one],
        };

        let (id, symbol) = (self.new_function_id(), self.store.code.symbols.intern(&spelling));
        let definition = self.store.code.span(name.origin);
        let interface = Arc::new(Interface { name: spelling, definition, inputs, outputs });
        let declaration = Declaration { interface: interface.clone(), callees: Vec::new(), files: Vec::new() };
        self.store.functions.insert(id, declaration);
        let slot = Slot { value: Value::Block(Runnable::Function(id)), origin: name.origin };
        self.store.scopes.define(self.cursor.scope, symbol, slot, name.origin);
        Ok((id, symbol, interface))
    }

    fn model(&mut self, slot: Slot) -> Flow<Schema> {
        if self.store.aggregates.weight(slot.value) - 1 > MAX_SIGNATURE {
            return self.reject(CheckError::Limit(Limit::Signature));
        }
        let cost = self.store.item_cost(slot.value);
        self.budget.retained += 8 * cost;
        self.spend(cost)?;
        Schema::of(&self.store, slot.value).map_or_else(|| self.reject(CheckError::BlockInSignature(slot)), Ok)
    }

    fn options_of(&self, options: Slot) -> Flow<Vec<(Symbol, Slot)>> {
        let id = self.record_id(options, Expected::Options)?;
        Ok(self.store.aggregates.names(id).zip(self.store.aggregates.parts(id).iter().copied()).collect())
    }

    fn record_id(&self, found: Slot, expected: Expected) -> Flow<AggregateId> {
        match found.value {
            Value::Record(id) => Ok(id),
            _ => self.reject(CheckError::Operand { expected, found }),
        }
    }

    /// Definitions of functions and uses of modules happen once, so they stand where code runs once.
    pub(in crate::check) fn expect_top_level(&self) -> Flow {
        match (&self.body.capture, self.body.conditional) {
            (Some(capture), _) => self.reject(CheckError::InFunction(capture.function)),
            (None, Some((_, word))) => self.reject(CheckError::InConditional(word)),
            (None, None) => Ok(()),
        }
    }
}
