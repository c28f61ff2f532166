//! Items that are found by a key, and kept in the order of their keys.

use gobo_core::Error;

use crate::Result;

pub(crate) struct List<T> {
    /// What errors call an item.
    name: &'static str,
    /// Ascending.
    keys: Vec<u64>,
    pub items: Vec<T>,
}

impl<T> List<T> {
    pub fn new(name: &'static str) -> Self {
        Self { name, keys: Vec::new(), items: Vec::new() }
    }

    /// `key` must not be in the list.
    pub fn insert(&mut self, key: u64, item: T) {
        let index = self.keys.partition_point(|&other| other < key);
        self.keys.insert(index, key);
        self.items.insert(index, item);
    }

    pub fn index_of(&self, key: u64) -> Result<usize> {
        self.keys.binary_search(&key).map_err(|_| Error::StaleHandle(self.name))
    }

    pub fn get(&self, key: u64) -> Result<&T> {
        Ok(&self.items[self.index_of(key)?])
    }

    pub fn remove(&mut self, key: u64) -> Result<T> {
        self.index_of(key).map(|index| self.remove_at(index))
    }

    pub fn remove_at(&mut self, index: usize) -> T {
        self.keys.remove(index);
        self.items.remove(index)
    }
}
