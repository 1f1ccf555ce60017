//! Running a merge tree: upwards for the cuts, and downwards for a flow.

use foldhash::{HashMap, HashMapExt};
use portflow_number::scaled::Weight;
use portflow_schedule::elimination::{MergeTree, Piece};
use portflow_typing::table::Table;
use rayon::prelude::*;
use tracing::debug_span;

use crate::memory::merging_bytes;
use crate::{Core, Error, Settings};

/// From this many table entries, subtrees are worth other threads.
const PARALLEL_FROM: u64 = 1 << 20;
/// The fixed cost of one merge, in table entries.
const MERGE_OVERHEAD: u64 = 256;
/// A subtree that one thread takes has at most one in this many of the merges, so that threads finish together.
const TASKS: u32 = 8;
/// A subtree this many times smaller than that is not worth handing over.
const SMALLEST_TASK: u32 = 64;
/// Progress is reported after this many merges, or a merge with this many entries, so that threads seldom meet there.
const REPORT_EVERY: u64 = 1024;

/// The table of one edge between two variables.
pub(crate) fn edge_table<W: Weight>(
    [from, to]: [u32; 2],
    [forward, backward]: &[W; 2],
) -> Table<W> {
    let [up, down] = if from < to { [forward, backward] } else { [backward, forward] };
    Table::new(&[from.min(to), from.max(to)], vec![W::ZERO, up.clone(), down.clone(), W::ZERO])
}

/// A tree, and the table of each of its leaves over the tree's variables.
struct Run<'a, W> {
    tree: &'a MergeTree,
    leaves: &'a (dyn Fn(usize) -> Table<W> + Sync),
    ceiling: &'a W,
}

fn variables<W>(tree: &MergeTree, core: &Core<'_, W>, edge: usize) -> [u32; 2] {
    core.ends[edge].map(|node| tree.variable(node))
}

impl<W: Weight> Run<'_, W> {
    fn leaf(&self, piece: Piece) -> Table<W> {
        match piece {
            Piece::Edge(edge) => (self.leaves)(edge as usize),
            _ => Table::zero(),
        }
    }

    /// The table of one subtree. Its larger part goes first, so that few tables wait at any time.
    fn subtree(
        &self,
        root: u32,
        sizes: &[u32],
        ready: &mut HashMap<u32, Table<W>>,
        settings: &Settings,
    ) -> Result<Table<W>, Error> {
        let (mut pending, mut tables) =
            (vec![(Piece::Merged(root), false)], Vec::<Table<W>>::new());
        let mut unreported = 0;
        while let Some((piece, parts_done)) = pending.pop() {
            let Piece::Merged(merge) = piece else {
                tables.push(self.leaf(piece));
                continue;
            };
            if parts_done {
                let parts = tables.len() - 2;
                let eliminated = self.tree.eliminated(merge as usize);
                let (second, stop) = (&tables[parts + 1], || settings.is_stopped());
                let merged = tables[parts].merge_until(second, eliminated, self.ceiling, &stop);
                tables.truncate(parts);
                unreported += 1;
                if unreported.max(merged.values().len() as u64) >= REPORT_EVERY {
                    settings.check()?;
                    settings.advance(std::mem::take(&mut unreported));
                }
                tables.push(merged);
            } else if let Some(table) = ready.remove(&merge) {
                tables.push(table);
            } else {
                let mut parts = self.tree.pieces(merge as usize);
                parts.sort_by_key(|&part| merges_in(part, sizes));
                pending.extend([(piece, true), (parts[0], false), (parts[1], false)]);
            }
        }
        settings.advance(unreported);
        settings.check()?;
        Ok(tables.pop().unwrap_or_else(Table::zero))
    }
}

fn merges_in(piece: Piece, sizes: &[u32]) -> u32 {
    if let Piece::Merged(merge) = piece { sizes[merge as usize] } else { 0 }
}

/// The least cut for each set of terminals.
pub(crate) fn cuts<W: Weight>(
    tree: &MergeTree,
    core: &Core<'_, W>,
    settings: &Settings,
) -> Result<Vec<W>, Error> {
    let leaves = |edge: usize| edge_table(variables(tree, core, edge), &core.capacities[edge]);
    cuts_of_leaves(tree, &leaves, core.terminals, &core.ceiling, settings)
}

/// The same, where a leaf may be any table.
pub(crate) fn cuts_of_leaves<W: Weight>(
    tree: &MergeTree,
    leaves: &(dyn Fn(usize) -> Table<W> + Sync),
    terminals: usize,
    ceiling: &W,
    settings: &Settings,
) -> Result<Vec<W>, Error> {
    let _span = debug_span!("tables", width = tree.price().width()).entered();
    let (run, count) = (Run { tree, leaves, ceiling }, tree.merge_count());
    settings.expect(count as u64);
    let at_once = merging_bytes(tree.price().width(), size_of::<W>() as u64)
        .saturating_mul(rayon::current_num_threads() as u64 + u64::from(TASKS));
    let is_parallel = tree.price().work().max(MERGE_OVERHEAD * count as u64) >= PARALLEL_FROM
        && at_once <= settings.room();
    let largest_task = if is_parallel { count as u32 / TASKS } else { 0 };
    let (mut sizes, mut tasks) = (Vec::with_capacity(count), Vec::new());
    for pieces in (0..count).map(|merge| tree.pieces(merge)) {
        let size = 1 + merges_in(pieces[0], &sizes) + merges_in(pieces[1], &sizes);
        for piece in pieces.into_iter().filter(|_| size > largest_task) {
            if let Piece::Merged(part) = piece
                && (largest_task / SMALLEST_TASK..=largest_task).contains(&sizes[part as usize])
            {
                tasks.push(part);
            }
        }
        sizes.push(size);
    }
    let task = |&root: &u32| Ok((root, run.subtree(root, &sizes, &mut HashMap::new(), settings)?));
    let mut ready = match tasks[..] {
        [] => HashMap::new(),
        _ => tasks.par_iter().map(task).collect::<Result<_, Error>>()?,
    };
    let root = run.subtree(count as u32 - 1, &sizes, &mut ready, settings)?;
    Ok(root.into_values_over(&Vec::from_iter(0..terminals as u32)))
}

/// A flow on each edge in which the first of two terminals sends `value`, which must be possible.
///
/// What a piece's boundary nodes must send into it is divided between its two parts, down to single edges. The result
/// is `None` if a share grows past `limit`, where tables are no longer exact, or if the work is stopped.
pub(crate) fn flows<W: Weight>(
    tree: &MergeTree,
    core: &Core<'_, W>,
    value: &W,
    limit: &W,
    settings: &Settings,
) -> Option<Vec<W>> {
    let _span = debug_span!("pass back").entered();
    let leaves = |edge: usize| edge_table(variables(tree, core, edge), &core.capacities[edge]);
    let run = Run { tree, leaves: &leaves, ceiling: &core.ceiling };
    let mut tables: Vec<Table<W>> = Vec::with_capacity(tree.merge_count());
    let parts = |merge: usize, tables: &[Table<W>]| {
        tree.pieces(merge).map(|piece| match piece {
            Piece::Merged(part) => tables[part as usize].clone(),
            _ => run.leaf(piece),
        })
    };
    for merge in 0..tree.merge_count() {
        settings.check().ok()?;
        let [first, second] = parts(merge, &tables);
        tables.push(first.merge(&second, tree.eliminated(merge), &core.ceiling));
    }

    let mut flows = vec![W::ZERO; core.ends.len()];
    let root = Piece::Merged(tree.merge_count() as u32 - 1);
    let mut pending = vec![(root, vec![(0, value.clone()), (1, value.negated())])];
    while let Some((piece, demand)) = pending.pop() {
        let magnitude = demand.iter().map(|(_, sent)| sent.greatest(&sent.negated()));
        (magnitude.fold(W::ZERO, |sum, size| sum.plus(&size)) <= *limit).then_some(())?;
        match piece {
            Piece::Empty => {}
            Piece::Edge(edge) => {
                flows[edge as usize] = sent_by(variables(tree, core, edge as usize)[0], &demand)
            }
            Piece::Merged(merge) => {
                settings.check().ok()?;
                let shares = divide(&demand, &parts(merge as usize, &tables), &core.ceiling);
                pending.extend(tree.pieces(merge as usize).into_iter().zip(shares));
            }
        }
    }
    Some(flows)
}

/// What some variables send. The others send nothing.
type Demand<W> = Vec<(u32, W)>;

fn sent_by<W: Weight>(variable: u32, demand: &Demand<W>) -> W {
    demand.iter().find(|(other, _)| *other == variable).map_or(W::ZERO, |(_, sent)| sent.clone())
}

/// Divides a demand that two tables can meet together into one that each can meet.
fn divide<W: Weight>(
    demand: &Demand<W>,
    [first, second]: &[Table<W>; 2],
    ceiling: &W,
) -> [Demand<W>; 2] {
    let (shared, own): (Vec<u32>, Vec<u32>) =
        second.variables().iter().partition(|variable| first.variables().contains(variable));
    let share = |variables: &[u32]| -> Demand<W> {
        variables.iter().map(|&v| (v, sent_by(v, demand))).collect()
    };
    let mut shares = [share(first.variables()), share(&own)];
    // The room that each table has left for sets of the shared variables, once its own variables are served.
    let [mut first_room, mut second_room] =
        [(first, &shares[0]), (second, &shares[1])].map(|(table, share)| {
            let mut debts = vec![W::ZERO];
            for (_, sent) in share {
                (0..debts.len()).for_each(|set| debts.push(debts[set].minus(sent)));
            }
            let served: Vec<u32> = share.iter().map(|&(variable, _)| variable).collect();
            let own: Vec<u32> =
                served.iter().copied().filter(|variable| !shared.contains(variable)).collect();
            table.merge(&Table::new(&served, debts), &own, ceiling).values().to_vec()
        });
    for &variable in shared.iter().rev() {
        let half = first_room.len() / 2;
        let least_sum = |with: &[W], without: &[W]| {
            (0..half).fold(ceiling.clone(), |least, set| {
                least.least(&with[half + set].plus(&without[set]))
            })
        };
        let (most, least) =
            (least_sum(&second_room, &first_room), least_sum(&first_room, &second_room).negated());
        let moved = W::ZERO.greatest(&least).least(&most);
        for (room, gain) in [(&mut first_room, moved.clone()), (&mut second_room, moved.negated())]
        {
            (0..half).for_each(|set| room[set] = room[set].least(&room[half + set].plus(&gain)));
            room.truncate(half);
        }
        for (_, sent) in shares[0].iter_mut().filter(|(other, _)| *other == variable) {
            *sent = sent.minus(&moved);
        }
        shares[1].push((variable, moved));
    }
    shares
}
