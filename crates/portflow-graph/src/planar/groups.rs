//! Counting sort.

use std::ops::Range;

/// Items grouped by a small key, end to end in one array. Each group keeps its items' order.
pub(super) struct Groups {
    pub(super) starts: Vec<u32>,
    pub(super) items: Vec<u32>,
}

impl Groups {
    /// Groups pairs of a key below `keys` and an item.
    pub(super) fn new(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0_u32; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![0; starts[keys + 1] as usize];
        pairs.for_each(|(key, item)| {
            let next = &mut starts[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    #[inline]
    pub(super) fn range(&self, key: u32) -> Range<usize> {
        self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize
    }

    #[inline]
    pub(super) fn of(&self, key: u32) -> &[u32] {
        &self.items[self.range(key)]
    }
}
