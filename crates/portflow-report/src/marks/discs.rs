//! Amounts at nodes, which are drawn as discs of their size.

use std::collections::BTreeMap;

use portflow::{Amount, NodeId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Disc {
    Unserved,
    Stranded,
    AtRisk,
    Built,
    Stored,
}

impl Disc {
    /// Its colour in the palette, the word after an amount, and the legend's words.
    pub(crate) fn words(self) -> [&'static str; 3] {
        match self {
            Self::Unserved => ["alarm", "unserved", "unserved demand"],
            Self::Stranded => ["stranded", "stranded", "stranded production"],
            Self::AtRisk => ["alarm", "unserved", "expected energy unserved"],
            Self::Built => ["in", "more", "supply to build"],
            Self::Stored => ["out", "stored", "level of the stores"],
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Discs {
    pub(crate) kind: Disc,
    pub(crate) amounts: BTreeMap<usize, Amount>,
    /// The amount of the largest disc.
    pub(crate) most: f64,
}

impl Discs {
    /// Adds up the amounts at each node, and leaves out those with none.
    pub(crate) fn new(kind: Disc, each: impl Iterator<Item = (NodeId, Amount)>) -> Self {
        let mut amounts = BTreeMap::<usize, Amount>::new();
        for (node, amount) in each.filter(|(_, amount)| amount.is_positive()) {
            *amounts.entry(node.index()).or_default() += amount;
        }
        let most = amounts.values().max().map_or(0.0, Amount::to_f64);
        Self { kind, amounts, most }
    }

    /// Each node with its amount, and with that as a share of the largest.
    pub(crate) fn sized(&self) -> impl Iterator<Item = (usize, &Amount, f64)> {
        self.amounts
            .iter()
            .map(|(&node, amount)| (node, amount, (amount.to_f64() / self.most).min(1.0)))
    }
}
