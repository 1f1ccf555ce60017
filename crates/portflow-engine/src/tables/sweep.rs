//! Running a sweep: forwards for the cuts, and backwards for a flow.

use std::hint::black_box;

use portflow_number::scaled::Weight;
use portflow_schedule::elimination::{Sweep, SweepStep};
use tracing::debug_span;

use crate::{Core, Error, Settings};

const LANE_BITS: u32 = 4;
const LANES: usize = 1 << LANE_BITS;
/// Capacities are fetched this many steps ahead, so that the cache misses overlap.
const BATCH: usize = 512;
/// This many table entries take a few milliseconds, which is as long as a cancellation should wait.
const ENTRIES_AT_ONCE: usize = 1 << 22;

const LANE_NUMBERS: [u32; LANES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// Aligned, so that no vector straddles two cache lines.
#[derive(Clone)]
#[repr(align(64))]
struct Block<W>([W; LANES]);

impl<W: Weight> Block<W> {
    const ZERO: Self = Self([W::ZERO; LANES]);
}

/// A table whose free slots make no difference to its values. Only the first `len` blocks are current.
#[derive(Clone)]
struct Frontier<W> {
    blocks: Vec<Block<W>>,
    len: usize,
}

impl<W: Weight> Frontier<W> {
    fn new() -> Self {
        Self { blocks: vec![Block::ZERO], len: 1 }
    }

    #[inline(always)]
    fn resize(&mut self, width: u32) -> &mut [Block<W>] {
        let len = 1 << width.saturating_sub(LANE_BITS);
        if len > self.blocks.len() {
            self.blocks.resize(len, Block::ZERO);
        }
        let table = &mut self.blocks[..len];
        for index in self.len..len {
            table[index] = table[index & (self.len - 1)].clone();
            end_of_block();
        }
        self.len = len;
        table
    }

    fn value(&self, index: usize) -> &W {
        &self.blocks[(index / LANES) & (self.len - 1)].0[index % LANES]
    }

    /// Runs `steps`, showing `before_each` the table as each finds it.
    #[inline(always)]
    fn advance(
        &mut self,
        steps: &[SweepStep],
        fetched: &[[W; 2]],
        ceiling: &W,
        mut before_each: impl FnMut(&[Block<W>]),
    ) {
        for (step, capacities) in steps.iter().zip(fetched) {
            let table = self.resize(step.width());
            before_each(table);
            add_edge(table, step.slots(), capacities, ceiling);
            for (slot, finishes) in step.slots().into_iter().zip(step.finishes()) {
                if finishes {
                    eliminate(table, slot);
                }
            }
        }
    }
}

#[inline(always)]
fn add_edge<W: Weight>(
    table: &mut [Block<W>],
    [from, to]: [u32; 2],
    [forward, backward]: &[W; 2],
    ceiling: &W,
) {
    let edge = Crossings::new([from, to]);
    let (forward, backward, ceiling) = (forward.clone(), backward.clone(), ceiling.clone());
    for (high, block) in table.iter_mut().enumerate() {
        let (mut sum, wanted) = (block.0.clone(), edge.wanted(high));
        for (sum, &sides) in sum.iter_mut().zip(&edge.lanes) {
            let cut = forward.when(sides == wanted[0]).plus(&backward.when(sides == wanted[1]));
            *sum = sum.plus(&cut).least(&ceiling);
        }
        block.0 = sum;
        end_of_block();
    }
}

/// Tells for which entries of a table an edge crosses the cut, forwards or backwards.
struct Crossings {
    ends: [u32; 2],
    /// The bits of the edge's ends in each lane's number.
    lanes: [u32; LANES],
}

impl Crossings {
    #[inline(always)]
    fn new(slots: [u32; 2]) -> Self {
        let ends = [1 << slots[0], 1 << slots[1]];
        // Seen as constants, some lanes would be simplified apart from the others, and the vector taken to pieces.
        let mut lanes = *black_box(&LANE_NUMBERS);
        lanes.iter_mut().for_each(|lane| *lane &= ends[0] | ends[1]);
        Self { ends, lanes }
    }

    /// What a lane's bits must be, in this block, for the edge to cross forwards; and backwards.
    #[inline(always)]
    fn wanted(&self, block: usize) -> [u32; 2] {
        let high = (block * LANES) as u32 & (self.ends[0] | self.ends[1]);
        [self.ends[0] ^ high, self.ends[1] ^ high]
    }
}

/// Keeps the compiler from vectorizing across blocks, with gathers, instead of within them.
#[inline(always)]
fn end_of_block() {
    black_box(());
}

/// Gives both sides of `slot` the lesser of their values.
#[inline(always)]
fn eliminate<W: Weight>(table: &mut [Block<W>], slot: u32) {
    #[inline(always)]
    fn within_blocks<W: Weight, const BIT: usize>(table: &mut [Block<W>]) {
        for block in table {
            block.0 = std::array::from_fn(|lane| block.0[lane].least(&block.0[lane ^ BIT]));
            end_of_block();
        }
    }
    match slot {
        0 => within_blocks::<W, 1>(table),
        1 => within_blocks::<W, 2>(table),
        2 => within_blocks::<W, 4>(table),
        3 => within_blocks::<W, 8>(table),
        _ => {
            let stride = 1 << (slot - LANE_BITS);
            for pair in 0..table.len() / 2 {
                let low = pair + (pair & !(stride - 1));
                let (first, second) = (&table[low].0, &table[low + stride].0);
                let least = Block(std::array::from_fn(|lane| first[lane].least(&second[lane])));
                (table[low], table[low + stride]) = (least.clone(), least);
                end_of_block();
            }
        }
    }
}

fn fetch<W: Weight>(steps: &[SweepStep], core: &Core<'_, W>, into: &mut Vec<[W; 2]>) {
    let capacities = core.capacities.as_flattened();
    into.clear();
    into.extend(
        steps.iter().map(|step| [0, 1].map(|way| capacities[step.half_edge() ^ way].clone())),
    );
}

fn run<W: Weight>(frontier: &mut Frontier<W>, steps: &[SweepStep], core: &Core<'_, W>) {
    let mut fetched = Vec::with_capacity(BATCH);
    for steps in steps.chunks(BATCH) {
        fetch(steps, core, &mut fetched);
        W::vectorized(
            #[inline(always)]
            || frontier.advance(steps, &fetched, &core.ceiling, |_| {}),
        );
    }
}

/// The least cut for each set of terminals.
pub(crate) fn cuts<W: Weight>(
    sweep: &Sweep,
    core: &Core<'_, W>,
    settings: &Settings,
) -> Result<Vec<W>, Error> {
    let _span = debug_span!("tables", width = sweep.price().width()).entered();
    settings.expect(sweep.steps().len() as u64);
    let mut frontier = Frontier::new();
    for steps in sweep.steps().chunks((ENTRIES_AT_ONCE >> sweep.price().width()).max(1)) {
        settings.check()?;
        run(&mut frontier, steps, core);
        settings.advance(steps.len() as u64);
    }
    let (low, high) = sweep.terminal_slots().split_at(core.terminals / 2);
    let [low, high] = [low, high].map(|slots| {
        let mut indices = vec![0];
        for bit in slots.iter().map(|slot| slot.map_or(0, |slot| 1 << slot)) {
            (0..indices.len()).for_each(|set| indices.push(indices[set] | bit));
        }
        indices
    });
    let mut cuts = Vec::with_capacity(1 << core.terminals);
    for high in high {
        settings.check()?;
        cuts.extend(low.iter().map(|low| frontier.value(high | low).clone()));
    }
    Ok(cuts)
}

/// How many tables [`flows`] holds at once.
pub(crate) fn tables_held(sweep: &Sweep) -> u64 {
    2 * sweep.steps().len().isqrt() as u64 + 4
}

/// A flow on each edge in which the first of two terminals sends `value`, which must be possible.
///
/// Edges are decided last to first, each as near to zero as the table of those before it allows. So no flow goes round a
/// cycle unless it is forced: the first edge of the cycle to be decided would have been given less.
pub(crate) fn flows<W: Weight>(
    sweep: &Sweep,
    core: &Core<'_, W>,
    value: &W,
    settings: &Settings,
) -> Result<Vec<W>, Error> {
    let _span = debug_span!("pass back").entered();
    let stretches = sweep.steps().chunks(sweep.steps().len().isqrt().max(1));
    let mut frontier = Frontier::new();
    let mut checkpoints = Vec::new();
    for steps in stretches.clone() {
        settings.check()?;
        checkpoints.push(frontier.clone());
        run(&mut frontier, steps, core);
    }

    // What each set of the frontier must send into the edges that are not yet decided.
    let mut demand = Frontier::new();
    if let &[Some(source), Some(sink)] = sweep.terminal_slots() {
        add_edge(
            demand.resize(source.max(sink) + 1),
            [source, sink],
            &[value.clone(), value.negated()],
            &core.ceiling,
        );
    }
    let mut flows = vec![W::ZERO; core.ends.len()];
    let (mut fetched, mut history) = (Vec::new(), Vec::new());
    for (steps, mut frontier) in stretches.zip(checkpoints).rev() {
        settings.check()?;
        fetch(steps, core, &mut fetched);
        W::vectorized(
            #[inline(always)]
            || {
                frontier.advance(steps, &fetched, &core.ceiling, |table| {
                    history.extend_from_slice(table)
                });
                decide(steps, &mut fetched, &mut history, &mut demand, &core.ceiling);
            },
        );
        for (step, along) in steps.iter().zip(&fetched) {
            flows[step.half_edge() / 2] = along[step.half_edge() % 2].clone();
        }
    }
    Ok(flows)
}

/// Replaces each step's capacities by its flow, forwards and backwards, using up the tables in `history`.
#[inline(always)]
fn decide<W: Weight>(
    steps: &[SweepStep],
    edges: &mut [[W; 2]],
    history: &mut Vec<Block<W>>,
    demand: &mut Frontier<W>,
    ceiling: &W,
) {
    for (step, edge) in steps.iter().zip(edges).rev() {
        let demand = demand.resize(step.width());
        let start = history.len() - demand.len();
        let below =
            edge[1].least(&least_slack(&history[start..], demand, step.slots(), 0, ceiling));
        let above =
            edge[0].least(&least_slack(&history[start..], demand, step.slots(), 1, ceiling));
        history.truncate(start);
        let flow = W::ZERO.greatest(&below.negated()).least(&above);
        add_edge(demand, step.slots(), &[flow.negated(), flow.clone()], ceiling);
        *edge = [flow.clone(), flow.negated()];
    }
}

/// The least of `cuts` minus `demand`, among the sets that an edge leaves (`way` 0) or enters (1).
#[inline(always)]
fn least_slack<W: Weight>(
    cuts: &[Block<W>],
    demand: &[Block<W>],
    slots: [u32; 2],
    way: usize,
    ceiling: &W,
) -> W {
    let (edge, ceiling) = (Crossings::new(slots), ceiling.clone());
    // Counted down from the ceiling, so that the other sets can count as zero.
    let mut least = Block::<W>::ZERO;
    for (high, (cuts, demand)) in cuts.iter().zip(demand).enumerate() {
        let (mut slack, wanted) = (cuts.0.clone(), edge.wanted(high)[way]);
        for (lane, slack) in slack.iter_mut().enumerate() {
            let below_ceiling = slack.minus(&demand.0[lane]).minus(&ceiling);
            *slack = least.0[lane].least(&below_ceiling.when(edge.lanes[lane] == wanted));
        }
        least.0 = slack;
        // In memory the lanes stay one vector; in registers they would be sixteen sums.
        black_box(&mut least);
    }
    least.0.iter().fold(W::ZERO, |least, slack| least.least(slack)).plus(&ceiling)
}
