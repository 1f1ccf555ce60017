//! What is to be dispatched.

use std::sync::Arc;

use crate::{Column, Line};

/// Bounds on a weighted sum of lines' flows and units' values.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// Lines, each with its weight.
    pub lines: Vec<(usize, f64)>,
    /// Units, each with its weight.
    pub units: Vec<(usize, f64)>,
    /// It may be `-inf`.
    pub lower: f64,
    /// It may be `inf`.
    pub upper: f64,
}

impl Limit {
    /// Bounds on a sum that has no terms yet. Weights should be near 1.
    pub fn new(lower: f64, upper: f64) -> Self {
        Self { lines: Vec::new(), units: Vec::new(), lower, upper }
    }

    /// Adds lines' flows to the sum.
    #[must_use]
    pub fn on_lines(mut self, terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        self.lines.extend(terms);
        self
    }

    /// Adds units' values to the sum.
    #[must_use]
    pub fn on_units(mut self, terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        self.units.extend(terms);
        self
    }

    pub(crate) fn sum(&self, flows: &[f64], values: &[f64]) -> f64 {
        let of_lines = self.lines.iter().map(|&(line, weight)| weight * flows[line]);
        of_lines.chain(self.units.iter().map(|&(unit, weight)| weight * values[unit])).sum()
    }
}

/// Nodes that must balance, rated lines between them, units that feed them, and further limits.
///
/// # Panics
/// Methods that take the index of a node, line, unit or limit panic if there is none, as indexing does.
#[derive(Debug, Clone, Default)]
pub struct Model {
    pub(super) nodes: usize,
    pub(super) lines: Vec<Line>,
    pub(super) ratings: Vec<[f64; 2]>,
    pub(super) units: Vec<Column>,
    /// Unit, node and share, ascending by unit.
    pub(super) feeds: Arc<Vec<(usize, usize, f64)>>,
    pub(super) limits: Arc<Vec<Limit>>,
}

impl Model {
    /// This many nodes, and nothing else.
    pub fn new(nodes: usize) -> Self {
        Self { nodes, ..Self::default() }
    }

    /// Adds a line with bounds on its flow, and gives its index. The bounds of a line that is out do not count.
    pub fn add_line(&mut self, line: Line, lower: f64, upper: f64) -> usize {
        self.lines.push(line);
        self.ratings.push([lower, upper]);
        self.lines.len() - 1
    }

    /// Adds a unit that puts a share of its value into each of some nodes, and gives its index. A negative share takes out.
    pub fn add_unit(
        &mut self,
        unit: Column,
        feeds: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        let (index, all) = (self.units.len(), Arc::make_mut(&mut self.feeds));
        for (node, share) in feeds {
            assert!(node < self.nodes, "there is no node {node}");
            all.push((index, node, share));
        }
        self.units.push(unit);
        index
    }

    pub(crate) fn set_unit(&mut self, index: usize, unit: Column) {
        self.units[index] = unit;
    }

    /// Adds a limit, and gives its index.
    pub fn add_limit(&mut self, limit: Limit) -> usize {
        assert!(limit.lines.iter().all(|it| it.0 < self.lines.len()), "a line is unknown");
        assert!(limit.units.iter().all(|it| it.0 < self.units.len()), "a unit is unknown");
        Arc::make_mut(&mut self.limits).push(limit);
        self.limits.len() - 1
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    /// The lines.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The least and the greatest flow of each line.
    pub fn ratings(&self) -> &[[f64; 2]] {
        &self.ratings
    }

    /// The bounds and the cost of each unit.
    pub fn units(&self) -> &[Column] {
        &self.units
    }

    /// A unit, a node, and the share of the unit's value that enters there; ascending by unit.
    pub fn feeds(&self) -> &[(usize, usize, f64)] {
        &self.feeds
    }

    /// The limits.
    pub fn limits(&self) -> &[Limit] {
        &self.limits
    }

    pub(crate) fn feeds_of(&self, unit: usize) -> &[(usize, usize, f64)] {
        let rest = &self.feeds[self.feeds.partition_point(|feed| feed.0 < unit)..];
        &rest[..rest.iter().take_while(|feed| feed.0 == unit).count()]
    }

    /// What these values put into each node.
    pub(crate) fn injections(&self, values: &[f64]) -> Vec<f64> {
        let mut injections = vec![0.0; self.nodes];
        self.feeds.iter().for_each(|&(unit, node, share)| injections[node] += share * values[unit]);
        injections
    }

    /// The bounds that hold for a line's flow.
    #[inline]
    pub(crate) fn rating(&self, line: usize) -> [f64; 2] {
        if self.lines[line].is_out { [0.0; 2] } else { self.ratings[line] }
    }
}
