//! Graded tables, merged along a tree: linear time on narrow networks.
//!
//! Two pieces share the losses, so an entry of their sum at `k` losses is the least, over `i`, of one's at `i` and the
//! other's at `k - i`. Each entry carries the losses that attain it.

use portflow_engine::{Error, Settings};
use portflow_number::scaled::{Units, Weight};
use portflow_schedule::elimination::{Budget, MergeTree, Piece};
use smallvec::SmallVec;
use tracing::debug_span;

use super::grades::{Grades, Lost, saturated};
use super::network::Graded;

/// Fills the places of an entry that has fewer losses than its grade.
const NOTHING: u32 = u32::MAX;
/// This many entries take a few milliseconds, so a stop is looked for that often.
const ENTRIES_BETWEEN_CHECKS: usize = 1 << 14;

struct Layers<W> {
    /// Bit `i` of an index stands for the `i`th. One may be listed twice.
    variables: Vec<u32>,
    /// The most losses that make a difference.
    depth: usize,
    /// For each index, its value at each grade.
    values: Vec<W>,
    /// For each index, `k` places at each grade `k`.
    lost: Vec<u32>,
}

/// How many places the grades before this one have.
fn places(grade: usize) -> usize {
    grade * grade.saturating_sub(1) / 2
}

/// How many ways two tables have to share up to this many losses.
pub(super) fn shares(losses: usize) -> u64 {
    places(losses + 2) as u64
}

/// A tree whose merges fit the memory and visit no more than `work` entries, counting every share of the losses.
pub(super) fn plan<W: Weight>(
    core: &Graded<W>,
    losses: usize,
    work: u64,
    units: &Units<W>,
    settings: &Settings,
) -> Option<MergeTree> {
    let distinct = |points: &[u32]| {
        let mut points = SmallVec::<[u32; 2]>::from(points);
        points.sort_unstable();
        points.dedup();
        points
    };
    let tables = core.tables.iter().map(|(points, _)| distinct(points));
    let leaves: Vec<_> = core.ends.iter().map(|ends| distinct(ends)).chain(tables).collect();
    let entry_bytes = units.weight_bytes() * (losses as u64 + 1) + 4 * shares(losses);
    let widest = portflow_engine::widest_table(settings.room(), entry_bytes);
    MergeTree::by_min_degree(
        core.points(),
        core.terminals,
        &leaves,
        Budget::new(widest, work / shares(losses)),
    )
}

/// The cut of each set of terminals. The first and the last are negative where losses leave no flow.
pub(super) fn cuts<W: Weight>(
    core: &Graded<W>,
    tree: &MergeTree,
    losses: usize,
    units: &Units<W>,
    settings: &Settings,
) -> Result<Vec<Grades<W>>, Error> {
    let _span = debug_span!("graded tables", width = tree.price().width()).entered();
    let closed = Grades::fixed(W::ZERO);
    let leaf = |leaf: usize| {
        let variables = |points: &[u32]| points.iter().map(|&point| tree.variable(point)).collect();
        match leaf.checked_sub(core.ends.len()) {
            None => {
                let cuts = [&closed, &core.halves[2 * leaf], &core.halves[2 * leaf + 1], &closed];
                Layers::new(variables(&core.ends[leaf]), cuts.into_iter())
            }
            Some(table) => {
                Layers::new(variables(&core.tables[table].0), core.tables[table].1.iter())
            }
        }
    };
    settings.expect(tree.merge_count() as u64);
    let mut merged: Vec<Option<Box<Layers<W>>>> = Vec::with_capacity(tree.merge_count());
    for merge in 0..tree.merge_count() {
        let [first, second] = tree.pieces(merge).map(|piece| match piece {
            Piece::Empty => Layers::new(Vec::new(), [&closed].into_iter()),
            Piece::Edge(at) => leaf(at as usize),
            Piece::Merged(at) => *merged[at as usize].take().expect("a piece is merged once"),
        });
        merged.push(Some(Box::new(first.merge(
            &second,
            tree.eliminated(merge),
            losses,
            units,
            settings,
        )?)));
        settings.advance(1);
    }
    let root = merged.pop().flatten().expect("a tree has a root");
    let terminals: Vec<u32> = (0..core.terminals as u32).collect();
    Ok(root.indices(&terminals).into_iter().map(|index| root.grades(index)).collect())
}

impl<W: Weight> Layers<W> {
    fn new<'a>(variables: Vec<u32>, cuts: impl Iterator<Item = &'a Grades<W>> + Clone) -> Self {
        let depth = cuts.clone().map(Grades::depth).max().unwrap_or(0);
        let mut layers = Self { variables, depth, values: Vec::new(), lost: Vec::new() };
        for (cut, grade) in
            cuts.flat_map(|cut| (0..=depth).map(move |grade| (cut.at(grade), grade)))
        {
            layers.values.push(cut.value.clone());
            layers
                .lost
                .extend((0..grade).map(|place| cut.lost.get(place).copied().unwrap_or(NOTHING)));
        }
        layers
    }

    #[inline]
    fn value(&self, index: usize, grade: usize) -> &W {
        &self.values[index * (self.depth + 1) + grade]
    }

    #[inline]
    fn lost(&self, index: usize, grade: usize) -> &[u32] {
        &self.lost[index * places(self.depth + 1) + places(grade)..][..grade]
    }

    fn grades(&self, index: usize) -> Grades<W> {
        let mut grades = Grades::fixed(self.value(index, 0).clone());
        for grade in 1..=self.depth {
            let lost = || {
                self.lost(index, grade)
                    .iter()
                    .copied()
                    .filter(|&it| it != NOTHING)
                    .collect::<Lost>()
            };
            grades.lower(grade, self.value(index, grade).clone(), lost);
        }
        grades
    }

    /// Its index for each choice of sides of `variables`, with the others at 0.
    fn indices(&self, variables: &[u32]) -> Vec<usize> {
        let mut indices = Vec::with_capacity(1 << variables.len());
        indices.push(0);
        for variable in variables {
            let bits = self.variables.iter().enumerate().filter(|&(_, own)| own == variable);
            let stride: usize = bits.map(|(bit, _)| 1 << bit).sum();
            (0..indices.len()).for_each(|at| indices.push(indices[at] + stride));
        }
        indices
    }

    fn merge(
        &self,
        other: &Self,
        eliminated: &[u32],
        losses: usize,
        units: &Units<W>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let mut variables: Vec<u32> =
            self.variables.iter().chain(&other.variables).copied().collect();
        variables.sort_unstable();
        variables.dedup();
        variables.retain(|variable| !eliminated.contains(variable));
        let pairs =
            |variables: &[u32]| self.indices(variables).into_iter().zip(other.indices(variables));
        let hidden: Vec<(usize, usize)> = pairs(eliminated).collect();
        let (depth, entries) = (losses.min(self.depth + other.depth), 1 << variables.len());
        let mut values = Vec::with_capacity(entries * (depth + 1));
        let mut lost = Vec::with_capacity(entries * places(depth + 1));
        for (entry, (own_base, other_base)) in pairs(&variables).enumerate() {
            if entry.is_multiple_of(ENTRIES_BETWEEN_CHECKS) {
                settings.check()?;
            }
            for grade in 0..=depth {
                let mut least: Option<(W, [usize; 3])> = None;
                for &(own, others) in &hidden {
                    let (own, others) = (own_base + own, other_base + others);
                    for share in grade.saturating_sub(other.depth)..=grade.min(self.depth) {
                        let sum = self.value(own, share).plus(other.value(others, grade - share));
                        if least.as_ref().is_none_or(|(least, _)| sum < *least) {
                            least = Some((sum, [own, others, share]));
                        }
                    }
                }
                let (sum, [own, others, share]) = least.expect("the two have that many grades");
                values.push(saturated(sum, units));
                lost.extend(self.lost(own, share).iter().chain(other.lost(others, grade - share)));
            }
        }
        Ok(Self { variables, depth, values, lost })
    }
}
