//! The worst pairs of losses on a narrow network, where every repair is long and meets every other.
//!
//! Each piece in a balanced tree has two tables: its least cuts as it stands, and those after its worst single loss.
//! Beside the table of all that lies outside the piece, the second bounds every pair that has one member in it. So one pass
//! finds what each edge leaves with its worst partner, and only the few worst edges have their partners sought.

use std::collections::VecDeque;

use portflow_engine::tables::edge_leaf;
use portflow_number::scaled::Weight;
use portflow_schedule::elimination::{MergeTree, Piece};
use portflow_typing::table::Table;

use crate::pairs::LEADING_ROWS;
use crate::solution::Solution;
use crate::trials::{as_job, totals_of};
use crate::worst::{Left, Rank, Worst, left_of};

/// With more table entries for each edge, the dozen passes that this takes are dearer than repairs.
const MOST_WORK: u64 = 1 << 10;

struct Branch<W> {
    parts: Option<[usize; 2]>,
    /// The root is its own parent.
    parent: usize,
    intact: Table<W>,
    /// If the piece has an edge that may be lost.
    damaged: Option<Damaged<W>>,
}

struct Damaged<W> {
    /// For each choice of sides, the least cut after any one loss.
    table: Table<W>,
    /// The least and the greatest number of the edges that may be lost.
    edges: [usize; 2],
}

/// An edge that may be lost.
struct Row<W> {
    /// No pair that it is in leaves less.
    paired: Left<W>,
    edge: usize,
    alone: Left<W>,
}

pub(crate) struct PairTables<'a, W> {
    solution: &'a Solution<'a, W>,
    terminals: Vec<u32>,
    /// First a leaf for each edge. Each branch comes after its parts.
    branches: Vec<Branch<W>>,
}

impl<'a, W: Weight> PairTables<'a, W> {
    /// `None` if the circuit is too wide, or the work is stopped.
    pub(crate) fn new(solution: &'a Solution<'a, W>, edges: &[usize]) -> Option<Self> {
        let count = solution.capacities.len();
        let terminals = (0..solution.circuit.terminals as u32).collect();
        let mut tables = Self { solution, terminals, branches: Vec::with_capacity(2 * count) };
        let tree = as_job(solution, |job, core| {
            let tree = job.tree_for_trials(&core, &solution.units)?;
            let (work, count) = (tree.price().work(), count as u64);
            (work <= MOST_WORK * count).then_some(())?;
            let bytes =
                work * solution.units.weight_bytes() + count * size_of::<Branch<W>>() as u64;
            solution.settings.reserve(2 * bytes).ok()?;
            for (edge, [from, to]) in core.ends.iter().enumerate() {
                let leaf = || edge_leaf(&tree, &core, edge, &core.capacities[edge]);
                tables.add_leaf(if from == to { Table::zero() } else { leaf() });
            }
            Some(tree)
        })?;
        for &edge in edges {
            let Branch { intact, damaged, .. } = &mut tables.branches[edge];
            let table = Table::new(intact.variables(), vec![W::ZERO; intact.values().len()]);
            *damaged = Some(Damaged { table, edges: [edge; 2] });
        }
        tables.fill(&tree).map(|()| tables)
    }

    fn add_leaf(&mut self, intact: Table<W>) -> usize {
        let parent = self.branches.len();
        self.branches.push(Branch { parts: None, parent, intact, damaged: None });
        parent
    }

    fn fill(&mut self, tree: &MergeTree) -> Option<()> {
        let mut merged = Vec::with_capacity(tree.merge_count());
        for merge in 0..tree.merge_count() {
            self.solution.settings.check().ok()?;
            let parts = tree.pieces(merge).map(|piece| match piece {
                Piece::Empty => self.add_leaf(Table::zero()),
                Piece::Edge(edge) => edge as usize,
                Piece::Merged(part) => merged[part as usize],
            });
            merged.push(self.join(parts, tree.eliminated(merge)));
        }
        // The tree leaves out loops, but their loss makes a pair too.
        let is_root = |&at: &usize| self.branches[at].parent == at;
        let mut roots: VecDeque<usize> = (0..self.branches.len()).filter(is_root).collect();
        while let (Some(first), Some(second)) = (roots.pop_front(), roots.pop_front()) {
            roots.push_back(self.join([first, second], &[]));
        }
        Some(())
    }

    fn join(&mut self, parts: [usize; 2], eliminated: &[u32]) -> usize {
        let ([first, second], ceiling) =
            (parts.map(|part| &self.branches[part]), self.solution.units.ceiling());
        let intact = first.intact.merge(&second.intact, eliminated, ceiling);
        let ways = [[first, second], [second, first]].into_iter().filter_map(|[hit, other]| {
            let Damaged { table, edges } = hit.damaged.as_ref()?;
            Some(Damaged { table: table.merge(&other.intact, eliminated, ceiling), edges: *edges })
        });
        let damaged = ways.reduce(|one, other| Damaged {
            table: least(&one.table, &other.table),
            edges: [one.edges[0].min(other.edges[0]), one.edges[1].max(other.edges[1])],
        });
        let parent = self.branches.len();
        parts.into_iter().for_each(|part| self.branches[part].parent = parent);
        self.branches.push(Branch { parts: Some(parts), parent, intact, damaged });
        parent
    }

    /// The sum of two tables, over only the terminals and the `kept` variables.
    fn sum(&self, [first, second]: [&Table<W>; 2], kept: &[u32]) -> Table<W> {
        let all = first.variables().iter().chain(second.variables()).copied();
        let eliminated: Vec<u32> =
            all.filter(|it| !self.terminals.contains(it) && !kept.contains(it)).collect();
        first.merge(second, &eliminated, self.solution.units.ceiling())
    }

    /// Two tables as the branch `at` sees them.
    fn seen_from(&self, at: usize, tables: [&Table<W>; 2]) -> Table<W> {
        self.sum(tables, self.branches[at].intact.variables())
    }

    /// What two tables leave, that cover the whole circuit between them.
    fn left(&self, tables: [&Table<W>; 2]) -> Left<W> {
        left_of(totals_of(&self.sum(tables, &[]).values_over(&self.terminals)))
    }

    /// Adds a row for each edge in a branch. What lies outside it is `intact`, and `damaged` after any one loss.
    fn add_rows(
        &self,
        at: usize,
        (intact, damaged): (&Table<W>, Option<&Table<W>>),
        rows: &mut Vec<Row<W>>,
    ) {
        let branch = &self.branches[at];
        let Some(own) = branch.damaged.as_ref().filter(|_| !self.solution.settings.is_stopped())
        else {
            return;
        };
        let Some([first, second]) = branch.parts else {
            let [alone, paired] =
                [intact, damaged.unwrap_or(intact)].map(|it| self.left([it, &own.table]));
            return rows.push(Row { paired, edge: at, alone });
        };
        for (part, other) in [(first, &self.branches[second]), (second, &self.branches[first])] {
            let far = damaged.map(|damaged| [damaged, &other.intact]);
            let near = other.damaged.as_ref().map(|other| [intact, &other.table]);
            let ways = far.into_iter().chain(near).map(|tables| self.seen_from(part, tables));
            let damaged = ways.reduce(|one, other| least(&one, &other));
            let intact = self.seen_from(part, [intact, &other.intact]);
            self.add_rows(part, (&intact, damaged.as_ref()), rows);
        }
    }

    /// The `most` worst pairs. Of the edges by what each leaves alone, a pair is in the share of its earlier member.
    pub(crate) fn worst(&self, most: usize, is_shared: impl Fn(usize) -> bool) -> Vec<[usize; 2]> {
        let (worst, mut rows) = (Worst::new(self.solution, most), Vec::new());
        self.add_rows(self.branches.len() - 1, (&Table::zero(), None), &mut rows);
        rows.sort_unstable_by(|a, b| (&a.alone, a.edge).cmp(&(&b.alone, b.edge)));
        let mut places = vec![0; self.solution.capacities.len()];
        rows.iter().enumerate().for_each(|(place, row)| places[row.edge] = place);
        let row_of = |[first, second]: [usize; 2]| places[first].min(places[second]);
        let is_wanted = |pair: [usize; 2]| row_of(pair) < LEADING_ROWS || is_shared(row_of(pair));

        // A pair is sought from its member with the lower number.
        let bound = |row: Row<W>| worst.rank(row.paired, [row.edge, row.edge + 1]);
        let mut bounds: Vec<Rank<W>> = rows.into_iter().map(bound).collect();
        bounds.sort_unstable();
        let mut search = Search { tables: self, worst: &worst, is_wanted: &is_wanted, bar: None };
        for bound in bounds {
            if !search.is_open(&bound) {
                break;
            }
            search.try_row(bound.1[0]);
        }
        worst.into_pairs().into_iter().filter(|&pair| is_shared(row_of(pair))).collect()
    }
}

/// The lesser of two tables over the same variables.
fn least<W: Weight>(one: &Table<W>, other: &Table<W>) -> Table<W> {
    let values = one.values().iter().zip(other.values());
    Table::new(one.variables(), values.map(|(one, other)| one.least(other)).collect())
}

struct Search<'a, W> {
    tables: &'a PairTables<'a, W>,
    worst: &'a Worst<'a, W>,
    is_wanted: &'a dyn Fn([usize; 2]) -> bool,
    bar: Option<Rank<W>>,
}

impl<W: Weight> Search<'_, W> {
    fn is_open(&self, bound: &Rank<W>) -> bool {
        self.bar.as_ref().is_none_or(|bar| bound < bar)
            && !self.tables.solution.settings.is_stopped()
    }

    /// The partners of an edge lie in the branches beside its path to the root.
    fn try_row(&mut self, first: usize) {
        let (tables, branches) = (self.tables, &self.tables.branches);
        let (mut at, mut path) = (first, Vec::new());
        while let parent = branches[at].parent
            && let Some([one, other]) = branches[parent].parts.filter(|_| parent != at)
        {
            path.push([at, if at == one { other } else { one }]);
            at = parent;
        }
        let mut outsides = vec![Table::zero()];
        for &[own, beside] in path.iter().rev() {
            let above = &outsides[outsides.len() - 1];
            outsides.push(tables.seen_from(own, [above, &branches[beside].intact]));
        }
        let Some(Damaged { table: lost, .. }) = &branches[first].damaged else { return };
        let (mut inside, mut choices) = (lost.clone(), Vec::new());
        for (&[own, beside], above) in path.iter().zip(outsides.iter().rev().skip(1)) {
            choices.push((beside, tables.seen_from(beside, [above, &inside])));
            inside = tables.seen_from(branches[own].parent, [&inside, &branches[beside].intact]);
        }
        self.descend(first, choices);
    }

    /// Seeks partners for `first` in some branches, each with the table of what lies outside it.
    fn descend(&mut self, first: usize, choices: impl IntoIterator<Item = (usize, Table<W>)>) {
        let (tables, branches) = (self.tables, &self.tables.branches);
        let bounded = choices.into_iter().filter_map(|(at, outside)| {
            let Damaged { table, edges } =
                branches[at].damaged.as_ref().filter(|it| it.edges[1] > first)?;
            let pair = [first, edges[0].max(first + 1)];
            Some((self.worst.rank(tables.left([&outside, table]), pair), at, outside))
        });
        let mut bounded: Vec<_> = bounded.collect();
        bounded.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        for (bound, at, outside) in bounded {
            if !self.is_open(&bound) {
                return;
            } else if let Some([one, other]) = branches[at].parts {
                let choice = |[part, beside]: [usize; 2]| {
                    (part, tables.seen_from(part, [&outside, &branches[beside].intact]))
                };
                self.descend(first, [[one, other], [other, one]].map(choice));
            } else if (self.is_wanted)(bound.1) {
                self.bar = self.worst.offer(Some(bound));
            }
        }
    }
}
