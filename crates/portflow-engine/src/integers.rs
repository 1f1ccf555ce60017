//! A problem in integers, and its cuts read back as amounts.

use std::borrow::Cow;

use portflow_number::scaled::{Units, Weight};
use portflow_number::{Amount, Interval};
use tracing::debug_span;

use crate::survey::capacities;
use crate::{Error, Problem, Settings, aside};

/// Reading this many fractions takes some milliseconds, which is as long as a cancellation should wait.
const READ_AT_ONCE: usize = 1 << 9;

/// A problem in integers, perhaps shrunk.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Core<'a, W> {
    pub nodes: usize,
    pub terminals: usize,
    pub ends: Cow<'a, [[u32; 2]]>,
    pub capacities: Vec<[W; 2]>,
    pub ceiling: W,
}

impl<'a, W: Weight> Core<'a, W> {
    pub fn new(problem: &'a Problem<'_>, units: &Units<W>) -> Self {
        let _span = debug_span!("scale", to = %W::WIDTH).entered();
        Self {
            nodes: problem.node_count(),
            terminals: problem.terminals.len(),
            ends: Cow::Borrowed(&problem.ends),
            capacities: capacities(problem, units),
            ceiling: units.ceiling().clone(),
        }
    }

    pub fn into_owned(self) -> Core<'static, W> {
        let Self { nodes, terminals, ends, capacities, ceiling } = self;
        Core { nodes, terminals, ends: Cow::Owned(ends.into_owned()), capacities, ceiling }
    }

    /// The same terminals, with no other node and no edge.
    pub(crate) fn terminals_alone(&self) -> Core<'static, W> {
        let (ends, capacities, ceiling) = (Cow::default(), Vec::new(), self.ceiling.clone());
        Core { nodes: self.terminals, terminals: self.terminals, ends, capacities, ceiling }
    }

    pub fn inner(&self) -> usize {
        self.nodes - self.terminals
    }

    /// Whether every set of nodes has the same cut as its complement. It has if each node can let out as much as it
    /// can take in, as with two-way lines, or roads whose two directions are separate arcs.
    pub fn is_symmetric(&self) -> bool {
        let (edges, mut surpluses) = (self.ends.iter().zip(&self.capacities), Vec::new());
        for (ends, [forward, backward]) in edges.filter(|(_, [forth, back])| forth != back) {
            if forward.greatest(backward) >= self.ceiling {
                return false;
            }
            surpluses.resize(self.nodes, W::ZERO);
            for (&end, more) in ends.iter().zip([forward.minus(backward), backward.minus(forward)])
            {
                let surplus = &mut surpluses[end as usize];
                *surplus = surplus.plus(&more);
                // Narrow integers may not hold the sum of all bounds.
                if surplus.greatest(&surplus.negated()) > self.ceiling {
                    return false;
                }
            }
        }
        surpluses.iter().all(|surplus| *surplus == W::ZERO)
    }
}

/// A table as amounts, or `None` if it shows that there is no feasible flow.
pub fn read_cuts<W: Weight>(cuts: &[W], units: &Units<W>) -> Option<Vec<Amount>> {
    is_feasible(cuts).then(|| units.amounts(cuts))
}

/// The same for a table that may be large.
pub(crate) fn read_large_cuts<W: Weight>(
    cuts: Vec<W>,
    units: &Units<W>,
    settings: &Settings,
) -> Result<Option<Vec<Amount>>, Error> {
    if cuts.len() <= READ_AT_ONCE || !is_feasible(&cuts) {
        return Ok(read_cuts(&cuts, units));
    }
    let mut amounts = Vec::with_capacity(cuts.len());
    let read = cuts
        .chunks(READ_AT_ONCE)
        .try_for_each(|cuts| settings.check().map(|()| units.extend_amounts(cuts, &mut amounts)));
    if aside::is_huge::<W>(cuts.len().ilog2()) {
        aside::free(cuts);
    }
    if let Err(stopped) = read {
        // Freeing millions of fractions takes longer than whoever cancelled should wait.
        aside::free(amounts);
        return Err(stopped);
    }
    Ok(Some(amounts))
}

fn is_feasible<W: Weight>(cuts: &[W]) -> bool {
    cuts.first() == Some(&W::ZERO) && cuts.last() == Some(&W::ZERO)
}

/// What the first of two terminals can send. A part that meets only one of them carries nothing.
pub fn range_from(cuts: &[Amount]) -> Interval {
    match cuts {
        [_, sends, takes, _] => {
            Interval::new(-takes, sends.clone()).expect("a feasible problem has a range")
        }
        _ => Interval::ZERO,
    }
}
