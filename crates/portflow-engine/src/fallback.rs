//! A second way to answer many small questions, prepared only if the first proves slow.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::{Engine, Settings};

/// Searches are quickest while they stay near their start. On a long, narrow network they do not, and tables are cheap.
#[derive(Debug)]
pub struct Fallback<T> {
    patience: u64,
    spent: AtomicU64,
    is_tried: AtomicBool,
    tables: OnceLock<T>,
}

impl<T> Fallback<T> {
    /// Searches may take `patience` steps in all, unless the engine says otherwise.
    pub fn new(settings: &Settings, patience: u64) -> Self {
        let patience = match settings.engine {
            Engine::Tables => 0,
            Engine::Flows => u64::MAX,
            _ => patience,
        };
        let (spent, is_tried, tables) = Default::default();
        Self { patience, spent, is_tried, tables }
    }

    /// Counts the steps of a search.
    pub fn spend(&self, steps: u64) {
        /// Counting a shorter search would only keep the threads fighting over one word.
        const UNCOUNTED: u64 = 1 << 6;
        if steps > UNCOUNTED {
            self.spent.fetch_add(steps, Ordering::Relaxed);
        }
    }

    /// The tables, once the patience has run out and `prepare` has given them. It runs once, and no other thread waits.
    pub fn tables(&self, prepare: impl FnOnce() -> Option<T>) -> Option<&T> {
        if !self.is_tried.load(Ordering::Relaxed)
            && self.spent.load(Ordering::Relaxed) >= self.patience
            && !self.is_tried.swap(true, Ordering::Relaxed)
        {
            return prepare().map(|tables| self.tables.get_or_init(|| tables));
        }
        self.tables.get()
    }
}
