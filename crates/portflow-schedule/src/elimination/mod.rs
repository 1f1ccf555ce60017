//! Plans that index tables by boundary *nodes*. They need neither planarity nor degree 3.
//!
//! Each works on a bare multigraph whose last nodes are *terminals*, which stay on the boundary to the end.
//!
//! - A [`Sweep`] keeps one table and adds edges to it. It suits long, thin networks, and is the cheapest to plan.
//! - A [`MergeTree`] keeps many tables and merges them. It suits anything that is narrow like a tree.
//!
//! Planners take a [`Budget`] and give up as soon as they pass it, so that trying one on a wide network costs little.
//!
//! ```
//! use portflow_schedule::elimination::{Budget, MergeTree};
//!
//! // A square, 0-1-2-3, between the terminals 4 and 5.
//! let edges = [[4, 0], [0, 1], [1, 2], [2, 3], [3, 0], [2, 5]];
//! let tree = MergeTree::by_min_degree(6, 2, &edges, Budget::new(20, u64::MAX)).expect("it is narrow");
//! assert_eq!(tree.price().width(), 3);
//! ```

mod balance;
mod merge_tree;
mod min_degree;
mod regions;
mod skeleton;
mod sweep;

pub use merge_tree::{MergeTree, Piece};
pub use skeleton::Skeleton;
pub use sweep::{Sweep, SweepStep};

/// Loops are in no cut, so plans leave them out.
fn is_loop(ends: &[u32]) -> bool {
    matches!(ends, [from, to] if from == to)
}

/// The most that a plan may cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Budget {
    width: u32,
    work: u64,
}

impl Budget {
    /// No plan is wider than this, whatever its budget.
    pub const MAX_WIDTH: u32 = 40;

    /// At most `width` variables in one table, and `work` table entries visited in all.
    pub fn new(width: u32, work: u64) -> Self {
        Self { width: width.min(Self::MAX_WIDTH), work }
    }
}

/// What a plan costs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Price {
    width: u32,
    work: u64,
}

impl Price {
    /// The most variables in one table, terminals included.
    pub fn width(self) -> u32 {
        self.width
    }

    /// About how many table entries are visited in all.
    pub fn work(self) -> u64 {
        self.work
    }

    /// Counts `passes` over a table of `width` variables, unless that passes the budget.
    #[inline]
    fn charge(&mut self, width: u32, passes: u64, budget: Budget) -> Option<()> {
        self.width = self.width.max(width);
        (width <= budget.width).then_some(())?;
        self.work = self.work.saturating_add(passes.saturating_mul(1 << width));
        (self.work <= budget.work).then_some(())
    }
}
