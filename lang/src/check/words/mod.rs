//! The builtins. Each is one row of [`BUILTINS`], which also feeds help, completion and the word reference.

mod arithmetic;
mod control;
mod io;
mod items;
mod operands;
mod reflect;
mod table;

pub(super) use operands::Block;
pub use table::BUILTINS;

use super::checker::{Checker, Flow};
use super::report::CheckError;
use crate::entity::Entity;
use crate::syntax::Symbol;

pub struct Builtin {
    pub name: &'static str,
    /// The values that it takes and leaves, top last, as in `a b -- c`.
    pub effect: &'static str,
    /// One line, in lower case and with no full stop.
    pub meaning: &'static str,
    pub group: Group,
    /// How many values the effect takes. They have been reached when the handler starts.
    inputs: usize,
    handler: Handler,
}

type Handler = fn(&mut Checker<'_>) -> Flow;

/// A section of the word reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    Schemas,
    Arithmetic,
    Comparison,
    Bits,
    Conversion,
    Stack,
    Control,
    Items,
    Functions,
    Checker,
    InputOutput,
}

impl Group {
    pub const ALL: [Self; 11] = {
        use Group::*;
        [Schemas, Arithmetic, Comparison, Bits, Conversion, Stack, Control, Items, Functions, Checker, InputOutput]
    };

    pub fn title(self) -> &'static str {
        match self {
            Self::Schemas => "Schemas",
            Self::Arithmetic => "Arithmetic",
            Self::Comparison => "Comparison",
            Self::Bits => "Bits and logic",
            Self::Conversion => "Conversion",
            Self::Stack => "Stack",
            Self::Control => "Control",
            Self::Items => "Tuples, Text and buffers",
            Self::Functions => "Functions and modules",
            Self::Checker => "Asking the checker",
            Self::InputOutput => "Input and output",
        }
    }
}

impl Builtin {
    const fn new(
        group: Group,
        name: &'static str,
        effect: &'static str,
        meaning: &'static str,
        handler: Handler,
    ) -> Self {
        let (mut inputs, mut rest) = (0, effect.as_bytes());
        while let [first, tail @ ..] = rest
            && !matches!(rest, [b'-', b'-', ..])
        {
            inputs += (*first == b' ') as usize;
            rest = tail;
        }
        Self { name, effect, meaning, group, inputs, handler }
    }

    pub fn find(name: &str) -> Option<&'static Self> {
        BUILTINS.iter().find(|builtin| builtin.name == name)
    }

    /// How many values it takes, not counting what a block that it runs may take.
    pub fn inputs(&self) -> usize {
        self.inputs
    }
}

/// A row of [`BUILTINS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BuiltinId(u8);

// Scopes keep a set of builtins in one `u128`.
const _: () = assert!(BUILTINS.len() <= 128);

impl BuiltinId {
    #[inline]
    pub fn of(name: Symbol) -> Option<Self> {
        (name.index() < BUILTINS.len()).then_some(Self(name.index() as u8))
    }

    #[inline]
    pub fn get(self) -> &'static Builtin {
        &BUILTINS[usize::from(self.0)]
    }
}

impl Checker<'_> {
    #[inline(always)]
    pub(super) fn builtin(&mut self, id: BuiltinId) -> Flow {
        self.cursor.builtin = id;
        let builtin = id.get();
        if !self.store.stack.reach(builtin.inputs) {
            return self.reject(CheckError::Underflow);
        }
        (builtin.handler)(self)
    }

    /// Takes `TAKEN` values, and puts back those that `order` lists by their places from the bottom.
    #[inline]
    fn shuffle<const TAKEN: usize, const LEFT: usize>(&mut self, order: [usize; LEFT]) -> Flow {
        let taken = self.pop::<TAKEN>();
        self.store.stack.extend(&order.map(|index| taken[index]));
        Ok(())
    }
}
