//! Typed `u32` indices, and the flat tables that they index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A typed index. Declare one with [`entity!`](crate::entity!).
pub trait Entity: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares a typed index that displays as `prefix` and its number.
#[macro_export]
macro_rules! entity {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident = $prefix:literal) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::entity::Entity for $name {
            #[inline]
            fn new(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                write!(f, "{}{}", $prefix, self.0)
            }
        }
    };
}

/// A vector indexed by an [`Entity`].
#[derive(Clone, Debug, PartialEq)]
pub struct Table<K, V> {
    items: Vec<V>,
    key: PhantomData<K>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self { items: Vec::new(), key: PhantomData }
    }
}

impl<K: Entity, V> Table<K, V> {
    #[inline]
    pub fn push(&mut self, item: V) -> K {
        let key = self.next_key();
        self.items.push(item);
        key
    }

    /// The key that the next [`push`](Self::push) returns.
    #[inline]
    pub fn next_key(&self) -> K {
        K::new(self.items.len())
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn get(&self, key: K) -> Option<&V> {
        self.items.get(key.index())
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = K> + ExactSizeIterator + use<K, V> {
        (0..self.items.len()).map(K::new)
    }

    pub fn values(&self) -> &[V] {
        &self.items
    }

    pub fn values_mut(&mut self) -> &mut [V] {
        &mut self.items
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (K, &V)> + ExactSizeIterator {
        self.keys().zip(&self.items)
    }

    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    pub fn clear(&mut self) {
        self.items.clear();
    }

    /// Makes the table `len` copies of `item`, keeping its allocation.
    pub fn reset(&mut self, len: usize, item: V)
    where
        V: Clone,
    {
        self.items.clear();
        self.items.resize(len, item);
    }
}

impl<K, V> From<Vec<V>> for Table<K, V> {
    fn from(items: Vec<V>) -> Self {
        Self { items, key: PhantomData }
    }
}

impl<K: Entity, V> Index<K> for Table<K, V> {
    type Output = V;

    #[inline]
    fn index(&self, key: K) -> &V {
        &self.items[key.index()]
    }
}

impl<K: Entity, V> IndexMut<K> for Table<K, V> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut V {
        &mut self.items[key.index()]
    }
}

/// A run of consecutive indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run<K> {
    start: u32,
    end: u32,
    key: PhantomData<K>,
}

impl<K> Run<K> {
    pub const EMPTY: Self = Self { start: 0, end: 0, key: PhantomData };

    #[inline]
    pub fn new(range: std::ops::Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32, key: PhantomData }
    }

    #[inline]
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn len(self) -> usize {
        self.range().len()
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

impl<K: Entity> Run<K> {
    pub fn iter(self) -> impl DoubleEndedIterator<Item = K> + ExactSizeIterator + Clone + use<K> {
        self.range().map(K::new)
    }

    /// The index at `position` in the run.
    #[inline]
    pub fn at(self, position: usize) -> K {
        debug_assert!(position < self.len());
        K::new(self.start as usize + position)
    }
}

/// Short lists stored end to end, so that no list is a heap object of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Pool<T> {
    items: Vec<T>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new() }
    }
}

impl<T> Pool<T> {
    #[inline]
    pub fn add(&mut self, list: impl IntoIterator<Item = T>) -> Run<T> {
        let start = self.items.len();
        self.items.extend(list);
        Run::new(start..self.items.len())
    }

    /// The number of items in all lists together.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    pub fn clear(&mut self) {
        self.items.clear();
    }
}

impl<T> Index<Run<T>> for Pool<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: Run<T>) -> &[T] {
        &self.items[list.range()]
    }
}

impl<T> IndexMut<Run<T>> for Pool<T> {
    #[inline]
    fn index_mut(&mut self, list: Run<T>) -> &mut [T] {
        &mut self.items[list.range()]
    }
}
