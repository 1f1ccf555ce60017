//! Solving one block of sets of terminals, by closing the gap between a lower and an upper bound on each.

use portflow_number::scaled::Weight;

use crate::Residual;
use crate::bounds::{Modular, sum_over};
use crate::guided::Guide;
use crate::options::CutOptions;
use crate::paths::PathCache;
use crate::residual::{Effort, Ending};
use crate::search::{Found, Side};
use crate::stop::Spent;

/// Repairs leave circulations behind that block the known paths, so the flow starts afresh after this many.
const RESTART_EVERY: usize = 64;
/// A short memory of cuts keeps the start of a block cheap where nearly every set has a cut of its own.
const REMEMBERED_CUTS: usize = 256;
/// How many scans of the graph a repair may search for. It is generous, since a bulk method leaves no paths to reuse.
const REPAIR_SCANS: u64 = 32;

/// The terminals as bits, weakest first, so that the cheapest ones change sides most often.
pub(crate) struct Lattice<'a, W> {
    pub(crate) terminals: Vec<usize>,
    pub(crate) sends: Vec<W>,
    pub(crate) takes: Vec<W>,
    pub(crate) maps: Vec<Vec<u8>>,
    pub(crate) options: CutOptions<'a>,
    pub(crate) parallel: bool,
}

pub(crate) struct Worker<'a, W> {
    lattice: &'a Lattice<'a, W>,
    residual: Residual<W>,
    block_bits: usize,
    /// What each terminal sends in the present flow.
    outflows: Vec<W>,
    /// Sets whose cuts are known and were not implied by others.
    cuts: Vec<(usize, W)>,
    paths: PathCache,
    guide: Guide,
    lower: Vec<W>,
    start: &'a Residual<W>,
    solves: usize,
    balances: Vec<(u32, W)>,
    sums: Modular<W>,
}

impl<'a, W: Weight> Worker<'a, W> {
    pub(crate) fn new(
        lattice: &'a Lattice<'a, W>,
        residual: &'a Residual<W>,
        block_bits: usize,
    ) -> Self {
        let count = lattice.terminals.len();
        Self {
            lattice,
            block_bits,
            outflows: vec![W::ZERO; count],
            cuts: vec![(0, W::ZERO), ((1 << count) - 1, W::ZERO)],
            paths: PathCache::new(count),
            guide: Guide::new(),
            lower: vec![W::ZERO; 1 << block_bits],
            balances: lattice
                .terminals
                .iter()
                .map(|&index| (residual.terminal(index), W::ZERO))
                .collect(),
            sums: Modular::new(),
            start: residual,
            solves: 0,
            residual: residual.clone(),
        }
    }

    /// Fills `upper` with the cuts of the sets `high`, `high + 1` and so on.
    pub(crate) fn solve_block(&mut self, high: usize, upper: &mut [W]) -> Result<(), Spent> {
        upper.fill(sum_over(usize::MAX, &self.lattice.sends));
        let forgotten = self.cuts.len().saturating_sub(REMEMBERED_CUTS).max(2);
        self.cuts.drain(2..forgotten);
        (0..self.cuts.len()).for_each(|cut| self.bound_from_above(cut, high, upper));
        self.lower.fill(W::ZERO);
        self.bound_from_below(high);
        for set in (0..upper.len()).map(|step| step ^ step >> 1) {
            while self.lower[set] < upper[set] {
                self.lattice.options.check(&self.residual)?;
                let hardest = self.climb(set, upper);
                self.solve_set(high, hardest, upper)?;
            }
        }
        Ok(())
    }

    /// Moves to a neighbouring set for as long as reaching that one's upper bound would prove this one's too.
    fn climb(&self, mut set: usize, upper: &[W]) -> usize {
        for bit in 0..self.block_bits {
            let other = set ^ 1 << bit;
            let limit =
                if other > set { &self.lattice.sends[bit] } else { &self.lattice.takes[bit] };
            if upper[other] >= upper[set].plus(limit) && self.lower[other] < upper[other] {
                set = other;
            }
        }
        set
    }

    fn solve_set(&mut self, high: usize, set: usize, upper: &mut [W]) -> Result<(), Spent> {
        let Lattice { sends, takes, maps, options, .. } = self.lattice;
        self.solves += 1;
        if self.solves.is_multiple_of(RESTART_EVERY) {
            self.residual.room.clone_from(&self.start.room);
            self.outflows.fill(W::ZERO);
        }
        let extreme = |bit: usize| {
            if (high | set) >> bit & 1 == 1 { sends[bit].clone() } else { takes[bit].negated() }
        };
        for (bit, (_, balance)) in self.balances.iter_mut().enumerate() {
            *balance = extreme(bit).minus(&self.outflows[bit]);
        }
        let missing = upper[set].minus(&sum_over(high | set, &self.outflows));
        let missing =
            missing.minus(&self.paths.reuse(&mut self.residual.room, &mut self.balances, &missing));
        let effort =
            Effort { enough: Some(missing.clone()), searches: REPAIR_SCANS, ..options.effort() };
        let find = |residual: &mut Residual<W>, balances: &[(u32, W)], wanted: &W| {
            self.guide.find(&maps[..], residual, balances, wanted)
        };
        let remember = |ends: [usize; 2], path: &[u32]| self.paths.remember(ends, path);
        let (moved, mut ending) =
            self.residual.route_by_paths(&mut self.balances, &effort, find, remember)?;
        if let Ending::TooSlow = ending
            && moved.plus(&self.residual.route_in_bulk(&mut self.balances, &effort)?) < missing
        {
            let Residual { search, graph, room, .. } = &mut self.residual;
            if let Found::Closed(side) = search.find(graph, room, &self.balances) {
                ending = Ending::Closed(side);
            }
        }
        for (bit, (_, balance)) in self.balances.iter().enumerate() {
            self.outflows[bit] = extreme(bit).minus(balance);
        }
        if let Ending::Closed(side) = ending {
            self.learn_cut(side, high, upper);
        }
        self.bound_from_below(high);
        Ok(())
    }

    /// Records the cut round the side of the last search that could not grow.
    fn learn_cut(&mut self, side: Side, high: usize, upper: &mut [W]) {
        let on_source_side =
            |node: u32| self.residual.search.reached(node, side) == (side == Side::Source);
        let members =
            self.balances.iter().enumerate().filter(|(_, (node, _))| on_source_side(*node));
        let set: usize = members.map(|(bit, _)| 1 << bit).sum();
        let value = sum_over(set, &self.outflows);
        let mirrored =
            self.lattice.options.symmetric.then(|| set ^ ((1 << self.outflows.len()) - 1));
        for set in [set].into_iter().chain(mirrored) {
            self.cuts.push((set, value.clone()));
            self.bound_from_above(self.cuts.len() - 1, high, upper);
        }
    }

    fn bound_from_above(&mut self, cut: usize, high: usize, upper: &mut [W]) {
        let (Lattice { sends, takes, .. }, (set, value)) = (self.lattice, &self.cuts[cut]);
        let base = value.plus(&sum_over(high & !set, sends)).plus(&sum_over(set & !high, takes));
        let step = |bit: usize| {
            if set >> bit & 1 == 1 { takes[bit].negated() } else { sends[bit].clone() }
        };
        let steps: Vec<W> = (0..self.block_bits).map(step).collect();
        self.sums.set(base, &steps).apply(upper, |bound, cut| bound.least(&cut));
    }

    fn bound_from_below(&mut self, high: usize) {
        let sums = self.sums.set(sum_over(high, &self.outflows), &self.outflows[..self.block_bits]);
        if self.lattice.options.symmetric {
            // The reverse of the flow is a flow too.
            sums.apply(&mut self.lower, |bound, sent| {
                bound.greatest(&sent).greatest(&sent.negated())
            });
        } else {
            sums.apply(&mut self.lower, |bound, sent| bound.greatest(&sent));
        }
    }
}
