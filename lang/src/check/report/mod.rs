//! What the checker can object to, as data. The files beside this one put each objection into words.

mod brief;
mod control;
mod conversion;
mod definitions;
mod expected;
mod names;
mod operands;
mod runaway;
mod suggest;
mod underflow;
mod warning;

use std::io;
use std::path::Path;

pub use expected::Expected;
pub use suggest::{habit, nearest};
pub use warning::Warning;

use super::checker::{Checker, Flow, Halt};
use super::flow::{Effect, Side};
use super::store::{BindingId, Interface, Slot};
use super::words::BuiltinId;
use crate::diagnostic::{Diagnostic, Kind, printable, quoted};
use crate::ir::FunctionId;
use crate::scalar::ScalarSchema;
use crate::source::Span;
use crate::syntax::{NodeId, Symbol, TextRun};

/// Why the word at the cursor is rejected.
pub enum CheckError<'a> {
    UnknownName(Symbol),
    UnknownField {
        record: Slot,
        name: Symbol,
    },
    AssignBuiltin(BuiltinId),
    AssignOuter(BindingId),
    AssignSchema {
        binding: BindingId,
        new: Slot,
    },

    /// Too few values for a builtin.
    Underflow,
    /// No value for a label, an assignment or a field.
    NothingToTake,
    TooFewArguments(&'a Interface),
    Operand {
        expected: Expected,
        found: Slot,
    },
    Argument {
        interface: &'a Interface,
        index: usize,
        found: Slot,
    },
    Mismatch([Slot; 2]),
    Element {
        value: Slot,
        buffer: Slot,
        element: ScalarSchema,
    },
    Conversion {
        value: Slot,
        model: Slot,
        from: ScalarSchema,
        to: ScalarSchema,
    },
    NotKnown(Slot),
    ZeroDivisor(Slot),
    Index {
        items: Slot,
        index: Slot,
        size: usize,
    },
    MixedTuple {
        first: Slot,
        odd: Slot,
        index: Slot,
    },

    Branches {
        sides: [&'a Side; 2],
        about: Disagreement,
    },
    /// `pushes` says whether the loop pushes a value for each pass.
    Pass {
        body: NodeId,
        pushes: bool,
        pass: &'a Effect,
        about: Disagreement,
    },
    /// A block was to leave a Cond.
    NoVerdict {
        block: NodeId,
        found: Option<Slot>,
    },
    Case(CaseError),

    InFunction(FunctionId),
    InConditional(NodeId),
    FunctionName(Slot),
    BlockInSignature(Slot),
    MainSignature(Slot),
    UnknownOption {
        name: Symbol,
        slot: Slot,
    },
    /// `wrong` is the first result of the wrong schema, if their number is right.
    Results {
        interface: &'a Interface,
        body: NodeId,
        outputs: NodeId,
        wrong: Option<usize>,
    },
    UnknownModule {
        name: Slot,
        text: &'a str,
    },
    UnreadableModule {
        name: Slot,
        path: &'a Path,
        error: io::Error,
    },
    /// The cycle starts at the program for 0, and otherwise at the module that many levels below it.
    ModuleCycle {
        first: usize,
    },

    /// `compileError`
    Requested(TextRun),
    Limit(Limit),
    Interrupted,
}

/// How two stacks that should be alike differ.
#[derive(Clone, Copy)]
pub enum Disagreement {
    Depth,
    Schema([Slot; 2]),
}

pub enum CaseError {
    Key { value: Slot, key: Slot },
    Repeated { first: Slot, again: Slot },
    NoDefault(Slot),
}

/// One of the [`limits`](super::limits).
#[derive(Clone, Copy)]
pub enum Limit {
    Depth,
    Steps,
    Memory,
    Parts,
    PartDepth,
    Text,
    Output,
    Signature,
}

impl Checker<'_> {
    #[cold]
    #[inline(never)]
    pub(super) fn reject<T>(&self, error: CheckError<'_>) -> Flow<T> {
        Err(Halt::Rejected(self.diagnose(error)))
    }

    fn diagnose(&self, error: CheckError<'_>) -> Box<Diagnostic> {
        use CheckError::*;
        let diagnostic = match error {
            UnknownName(name) => self.unknown_name(name),
            UnknownField { record, name } => self.unknown_field(record, name),
            AssignBuiltin(builtin) => self.assigned_builtin(builtin),
            AssignOuter(binding) => self.assigned_outer(binding),
            AssignSchema { binding, new } => self.assigned_schema(binding, new),
            Underflow => self.builtin_underflow(),
            NothingToTake => self.nothing_to_take(),
            TooFewArguments(interface) => self.too_few_arguments(interface),
            Operand { expected, found } => self.wrong_operand(expected, found),
            Argument { interface, index, found } => self.wrong_argument(interface, index, found),
            Mismatch(operands) => self.mismatch(operands),
            Element { value, buffer, element } => self.wrong_element(value, buffer, element),
            Conversion { value, model, from, to } => self.bad_conversion([value, model], from, to),
            NotKnown(slot) => self.not_known(slot),
            ZeroDivisor(divisor) => self.zero_divisor(divisor),
            Index { items, index, size } => self.index_out_of_range(items, index, size),
            MixedTuple { first, odd, index } => self.mixed_tuple(first, odd, index),
            Branches { sides, about } => self.branches_disagree(sides, about),
            Pass { body, pushes, pass, about } => self.pass_disagrees(body, pushes, pass, about),
            NoVerdict { block, found } => self.no_verdict(block, found),
            Case(error) => self.bad_case(error),
            InFunction(function) => self.misplaced(self.store.functions[&function].interface.definition, "function"),
            InConditional(word) => self.misplaced(self.span(word), "run-time branch or loop"),
            FunctionName(name) => self.bad_function_name(name),
            BlockInSignature(model) => self.block_in_signature(model),
            MainSignature(model) => self.main_signature(model),
            UnknownOption { name, slot } => self.unknown_option(name, slot),
            Results { interface, body, outputs, wrong } => self.wrong_results(interface, body, outputs, wrong),
            UnknownModule { name, text } => self.unknown_module(name, text),
            UnreadableModule { name, path, error } => self.unreadable_module(name, path, &error),
            ModuleCycle { first } => self.module_cycle(first),
            Requested(text) => {
                let message = printable(&String::from_utf8_lossy(self.store.code.text(text)), 1_000).to_string();
                self.report(Kind::CompileError, message, "rejected by this")
            }
            Limit(limit) => return Box::new(self.ran_away(limit)),
            Interrupted => self.report(Kind::Interrupted, "interrupted", "while checking this"),
        };
        Box::new(diagnostic.with_expansions(self.expansions()))
    }

    /// The uses of words that led to the cursor, innermost first.
    pub(super) fn expansions(&self) -> Vec<Span> {
        self.body.frames.iter().rev().map(|frame| self.span(frame.call)).collect()
    }

    /// A diagnostic at the cursor.
    fn report(&self, kind: Kind, message: impl Into<String>, label: impl Into<String>) -> Diagnostic {
        Diagnostic::new(kind, message, self.span(self.cursor.node), label)
    }

    fn span(&self, node: NodeId) -> Span {
        self.store.code.span(node)
    }

    /// What a node looks like in its source, between backticks.
    fn spelling(&self, node: NodeId) -> String {
        quoted(self.store.sources.snippet(self.span(node))).to_string()
    }

    fn name(&self, name: Symbol) -> String {
        quoted(self.store.code.symbols.name(name)).to_string()
    }

    /// The builtin that is running, between backticks.
    fn word(&self) -> String {
        format!("`{}`", self.cursor.builtin.get().name)
    }
}
