use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::entity;
use crate::entity::{Run, Table};

entity! {
    /// An interned name. Symbols are numbered in the order of their first appearance.
    pub struct Symbol = "symbol"
}

/// Every name, stored once.
#[derive(Default)]
pub struct Symbols {
    letters: String,
    names: Table<Symbol, Run<u8>>,
    index: HashTable<(Key, Symbol)>,
}

/// The bytes of a short name, which settle a comparison alone, or the hash of a longer one with the top bit set.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key(u64);

impl Key {
    const LONG: u64 = 1 << 63;

    #[inline]
    fn of(name: &str) -> Self {
        if name.len() < 8 {
            Self(name.bytes().fold(1, |key, byte| key << 8 | u64::from(byte)))
        } else {
            Self(FxBuildHasher.hash_one(name.as_bytes()) | Self::LONG)
        }
    }

    #[inline]
    fn hash(self) -> u64 {
        FxBuildHasher.hash_one(self.0)
    }

    #[inline]
    fn is_exact(self) -> bool {
        self.0 & Self::LONG == 0
    }
}

impl Symbols {
    #[inline]
    pub fn intern(&mut self, name: &str) -> Symbol {
        let key = Key::of(name);
        let Self { letters, names, index } = self;
        let matches = |&(other, symbol): &(Key, Symbol)| {
            other == key && (key.is_exact() || &letters[names[symbol].range()] == name)
        };
        match index.entry(key.hash(), matches, |(key, _)| key.hash()) {
            Entry::Occupied(entry) => entry.get().1,
            Entry::Vacant(entry) => {
                let symbol = names.push(Run::new(letters.len()..letters.len() + name.len()));
                letters.push_str(name);
                entry.insert((key, symbol));
                symbol
            }
        }
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        let key = Key::of(name);
        self.index.find(key.hash(), |&(_, symbol)| self.name(symbol) == name).map(|&(_, symbol)| symbol)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.letters[self.names[symbol].range()]
    }

    /// The bytes in use, roughly.
    pub fn size(&self) -> usize {
        self.letters.len() + self.names.len() * 32
    }
}
