//! Compact storage for millions of names.

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// Strings end to end in one buffer.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    pub(super) fn push(&mut self, string: &str) {
        self.text.push_str(string);
        self.ends.push(self.text.len());
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
    }
}

/// Unique node names, with look-up in both directions.
#[derive(Debug, Clone, Default)]
pub(super) struct NodeNames {
    /// The first nodes are named `1`, `2`, ... and take no space.
    numbered: usize,
    strings: Strings,
    /// Each string's position, with its hash so that growing and probing need not read the text.
    index: HashTable<(u32, u32)>,
    hasher: RandomState,
}

/// The table takes a bucket from a hash's low bits and a tag from its top bits.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl NodeNames {
    pub(super) fn numbered(count: usize) -> Self {
        Self { numbered: count, ..Self::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.numbered + self.strings.ends.len()
    }

    pub(super) fn get(&self, node: usize) -> Cow<'_, str> {
        match node.checked_sub(self.numbered) {
            Some(position) => self.strings.get(position).into(),
            None => (node + 1).to_string().into(),
        }
    }

    #[inline]
    fn find_numbered(&self, name: &str) -> Option<usize> {
        if self.numbered == 0 || name.starts_with(['0', '+']) {
            return None;
        }
        name.parse::<usize>()
            .ok()
            .filter(|&number| number <= self.numbered)
            .map(|number| number - 1)
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.find_numbered(name).or_else(|| {
            let hash = self.hasher.hash_one(name) as u32;
            let found =
                self.index.find(spread(hash), |&(at, _)| self.strings.get(at as usize) == name);
            found.map(|&(at, _)| self.numbered + at as usize)
        })
    }

    #[inline]
    pub(super) fn find_or_add(&mut self, name: &str) -> usize {
        if let Some(node) = self.find_numbered(name) {
            return node;
        }
        let hash = self.hasher.hash_one(name) as u32;
        let same =
            |&(at, other): &(u32, u32)| other == hash && self.strings.get(at as usize) == name;
        match self.index.entry(spread(hash), same, |&(_, hash)| spread(hash)) {
            Entry::Occupied(entry) => self.numbered + entry.get().0 as usize,
            Entry::Vacant(entry) => {
                entry.insert((self.strings.ends.len() as u32, hash));
                self.strings.push(name);
                self.len() - 1
            }
        }
    }

    /// Drops the names from `len` on, which is never among the numbered ones.
    pub(super) fn truncate(&mut self, len: usize) {
        let kept = len - self.numbered;
        self.index.retain(|&mut (at, _)| (at as usize) < kept);
        self.strings.truncate(kept);
    }
}

impl PartialEq for NodeNames {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && (0..self.len()).all(|node| self.get(node) == other.get(node))
    }
}
