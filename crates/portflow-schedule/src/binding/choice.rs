//! The cheaper of the two planar schedules.

use std::cmp::Reverse;
use std::fmt;

use portflow_graph::planar::Peelings;

use super::assembly::{Assembly, Outline};
use super::{BindingError, BindingSchedule, concentric, spanning_tree};

/// A way to plan a schedule for an embedding. It displays as its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`BindingSchedule::by_algorithm_4`].
    Algorithm4,
    /// [`BindingSchedule::by_spanning_tree`].
    SpanningTree,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Algorithm4 => "Algorithm 4",
            Self::SpanningTree => "the spanning tree",
        })
    }
}

/// The schedule of lower index, or at equal index the one of less work. It displays as which that is, and why.
///
/// For outerplanarity k its index is at most `4k + 1 + ports`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Choice {
    schedule: BindingSchedule,
    /// Each method with its index, the chosen one first.
    ranking: [(Method, usize); 2],
    is_narrow: bool,
}

struct Priced {
    /// The index, then the work.
    cost: (usize, u64),
    schedule: BindingSchedule,
}

impl Priced {
    fn new(outline: &Outline, assembly: Assembly<'_>) -> Self {
        let schedule = BindingSchedule { arcs: assembly.bound };
        Self { cost: (schedule.replay(outline, |_| {}), assembly.work), schedule }
    }
}

/// Algorithm 4, from other outer faces too if the given ones serve it badly. The face of least outerplanarity need not
/// be one round which the cycles are concentric.
fn best_sweep(
    outline: &Outline,
    peelings: &Peelings<'_>,
    concentric_index: usize,
) -> Result<Priced, BindingError> {
    /// Larger networks have long cycles, whose end is the longest face and so already the outer one.
    const SEARCH_UP_TO_ARCS: usize = 1 << 13;
    /// All the further trials together read no more arcs than this.
    const SEARCH_ARCS: usize = 1 << 20;
    /// Planning an arc takes about as long as this many table entries, as a power of two.
    const PLANNING_BITS: usize = 4;
    let sweep = |peelings: &Peelings<'_>| {
        concentric::assemble(outline, peelings).map(|assembly| Priced::new(outline, assembly))
    };
    let mut best = sweep(peelings)?;
    let worthwhile = 1 << best.cost.0.saturating_sub(PLANNING_BITS).min(20);
    let trials = (SEARCH_ARCS / outline.ends.len().max(1)).min(worthwhile);
    if best.cost.0 <= concentric_index || outline.ends.len() > SEARCH_UP_TO_ARCS {
        return Ok(best);
    }
    let mut embedding = peelings.embedding().clone();
    let mut faces: Vec<_> = embedding.faces().collect();
    faces.sort_by_cached_key(|&face| Reverse(embedding.boundary(face).count()));
    for face in faces.into_iter().take(trials) {
        let turned = embedding.clone().with_outer_face(face);
        let trial = sweep(&turned.peelings())?;
        if trial.cost < best.cost {
            (best, embedding) = (trial, turned);
        }
        if best.cost.0 <= concentric_index {
            break;
        }
    }
    Ok(best)
}

impl Choice {
    /// Plans by both methods, and keeps the cheaper. Up to 8,192 arcs, where Algorithm 4 passes `2k + 2 + ports`, its
    /// index on concentric cycles, a search of bounded length runs it from other outer faces as well.
    ///
    /// # Errors
    /// If the network is not 3-regular.
    pub fn new(peelings: &Peelings<'_>) -> Result<Self, BindingError> {
        let outline = Outline::of_embedding(peelings.embedding());
        let ports = outline.ends.len() - outline.inner_arcs().count();
        let concentric_index = 2 * peelings.outerplanarity() + 2 + ports;
        let sweep = best_sweep(&outline, peelings, concentric_index)?;
        let tree = Priced::new(&outline, spanning_tree::assemble(&outline, peelings.embedding()));
        let mut both = [(Method::Algorithm4, sweep), (Method::SpanningTree, tree)];
        both.sort_by_key(|(_, priced)| priced.cost);
        let ranking = both.each_ref().map(|(method, priced)| (*method, priced.cost.0));
        let [(_, Priced { schedule, .. }), _] = both;
        Ok(Self { schedule, ranking, is_narrow: ranking[0].1 <= concentric_index })
    }

    /// The chosen schedule.
    pub fn schedule(&self) -> &BindingSchedule {
        &self.schedule
    }

    /// How it was planned.
    pub fn method(&self) -> Method {
        self.ranking[0].0
    }

    /// Its index.
    pub fn index(&self) -> usize {
        self.ranking[0].1
    }

    /// Whether the index is as low as on concentric cycles: at most `2k + 2 + ports`.
    pub fn is_narrow(&self) -> bool {
        self.is_narrow
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [(method, index), (rival, rival_index)] = self.ranking;
        if index < rival_index {
            write!(f, "{method} has index {index}, and {rival} has {rival_index}")
        } else {
            write!(f, "{method} has index {index}, and {rival} has the same with no less work")
        }
    }
}
