//! Why an assembly has no feasible flow.
//!
//! A negative end of a table is a cut through bindings that needs more than it can carry. Going back down the plan, and
//! always preferring to leave a binding out, finds the smallest such set of bindings.

use std::fmt;

use foldhash::{HashMap, HashMapExt, HashSet};
use portflow_number::Amount;
use portflow_number::scaled::{Units, Weight};
use portflow_typing::table::Table;

use super::cluster::Cluster;
use super::run::{Job, least_end};
use crate::Witness;

/// Why an [`Assembly`](crate::Assembly) has no feasible flow. It displays as a sentence.
///
/// Either one part is an infeasible network, or some parts must send more through a set of bound ports than they can
/// take in through them, or the reverse. If tracing that set would pass the memory limit, a larger one is named.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AssemblyConflict {
    parts: Vec<(usize, String)>,
    ports: Vec<String>,
    shortfall: Amount,
    cause: Cause,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Cause {
    Within(Witness),
    Surplus,
    Deficit,
}

impl AssemblyConflict {
    pub(super) fn within(index: usize, name: String, witness: Witness) -> Self {
        let shortfall = witness.shortfall();
        Self {
            parts: vec![(index, name)],
            ports: Vec::new(),
            shortfall,
            cause: Cause::Within(witness),
        }
    }

    /// The parts in conflict: the position of each in the order of adding, and its name or label.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = (usize, &str)> + Clone {
        self.parts.iter().map(|(index, name)| (*index, name.as_str()))
    }

    /// The bound ports in conflict, each name once. There are none if one part is infeasible by itself.
    pub fn ports(&self) -> &[String] {
        &self.ports
    }

    /// How much flow has nowhere to go, or to come from.
    pub fn shortfall(&self) -> &Amount {
        &self.shortfall
    }

    /// If the one part named is a network that is infeasible by itself, the proof in terms of its nodes.
    pub fn witness(&self) -> Option<&Witness> {
        match &self.cause {
            Cause::Within(witness) => Some(witness),
            Cause::Surplus | Cause::Deficit => None,
        }
    }
}

impl fmt::Display for AssemblyConflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = listing("part", self.parts().map(|(_, name)| name));
        let ports = listing("port", self.ports.iter().map(String::as_str));
        let (must, can) = match &self.cause {
            Cause::Within(witness) => return write!(f, "in {parts}, {witness}"),
            Cause::Surplus => ("sent", "taken in"),
            Cause::Deficit => ("taken in", "sent"),
        };
        let shortfall = &self.shortfall;
        write!(f, "in {parts}, {shortfall} more must be {must} through {ports} than can be {can}")
    }
}

impl std::error::Error for AssemblyConflict {}

fn listing<'a>(noun: &str, names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let count = names.len();
    let shown: Vec<String> = names.take(SHOWN).map(|name| format!("`{name}`")).collect();
    match count {
        1 => format!("the {noun} {}", shown[0]),
        ..=SHOWN => format!("the {noun}s {}", shown.join(", ")),
        _ => format!("the {noun}s {} and {} more", shown.join(", "), count - SHOWN),
    }
}

/// The conflict among the pieces under `root`, whose table has a negative end.
pub(super) fn explain<W: Weight>(job: &Job<'_>, root: u32, units: &Units<W>) -> AssemblyConflict {
    let steps = job.plan.subtree(root);
    let entries = steps.iter().map(|&step| 1_u64 << job.plan.step(step).width());
    let can_trace = entries.fold(0, u64::saturating_add) <= job.room;
    let tables = recompute(job, &steps, can_trace, units);
    let (least, is_deficit) = least_end(&tables[&root]);
    let (slots, shortfall) = if can_trace {
        let cut = trace(job, &steps, &tables, is_deficit, units);
        first_linked(job.cluster, &cut, is_deficit)
    } else {
        let bound =
            steps.iter().flat_map(|&step| &job.plan.step(step).bound).map(|&slot| slot as usize);
        let slots =
            bound.flat_map(|slot| job.cluster.wiring.partner(slot).into_iter().chain([slot]));
        (slots.collect(), -units.amount(least))
    };
    named(job.cluster, slots, shortfall, if is_deficit { Cause::Deficit } else { Cause::Surplus })
}

/// The table of the first of `steps`, and of all the others if `keep`.
fn recompute<W: Weight>(
    job: &Job<'_>,
    steps: &[u32],
    keep: bool,
    units: &Units<W>,
) -> HashMap<u32, Table<W>> {
    let mut tables: HashMap<u32, Table<W>> = HashMap::new();
    for &index in steps.iter().rev() {
        let step = job.plan.step(index);
        let table = match step.inputs {
            Some([first, second]) => {
                tables[&first].merge(&tables[&second], &step.bound, units.ceiling())
            }
            None => job.piece_table(index, units),
        };
        for input in step.inputs.iter().flatten().filter(|_| !keep) {
            tables.remove(input);
        }
        tables.insert(index, table);
    }
    tables
}

/// The variables that differ from the boundary in the smallest cut of least value. The boundary is all 1 if `is_flipped`.
fn trace<W: Weight>(
    job: &Job<'_>,
    steps: &[u32],
    tables: &HashMap<u32, Table<W>>,
    is_flipped: bool,
    units: &Units<W>,
) -> HashSet<u32> {
    let mut cut = HashSet::default();
    for &index in steps {
        let step = job.plan.step(index);
        let value = |table: &Table<W>, choice: usize| {
            let is_in = |variable: &u32| match step.bound.iter().position(|bound| bound == variable)
            {
                Some(bit) => choice >> bit & 1 == 1,
                None => cut.contains(variable),
            };
            let bits = table
                .variables()
                .iter()
                .enumerate()
                .filter(|(_, variable)| is_in(variable) != is_flipped);
            table.values()[bits.map(|(bit, _)| 1 << bit).sum::<usize>()].clone()
        };
        // Least cuts are closed under intersection, so the first is within all the others.
        let choices = 0..1_usize << step.bound.len();
        let choice = match step.inputs {
            Some([first, second]) => choices.min_by_key(|&choice| {
                value(&tables[&first], choice).plus(&value(&tables[&second], choice))
            }),
            None => {
                let table = job.unbound_table(index, units);
                choices.min_by_key(|&choice| value(&table, choice))
            }
        };
        let chosen =
            step.bound.iter().enumerate().filter(|(bit, _)| choice.unwrap_or(0) >> bit & 1 == 1);
        cut.extend(chosen.map(|(_, &variable)| variable));
    }
    cut
}

/// The slots and the shortfall of the first group of pieces that the bindings in `cut` link. As the cut is the smallest,
/// each such group is a conflict by itself.
fn first_linked(
    cluster: &Cluster<'_>,
    cut: &HashSet<u32>,
    is_flipped: bool,
) -> (Vec<usize>, Amount) {
    let links_of =
        |piece: usize| cluster.pieces[piece].links.iter().filter(|link| cut.contains(&link.0));
    let mut pending =
        Vec::from_iter((0..cluster.pieces.len()).find(|&piece| links_of(piece).next().is_some()));
    let mut seen: HashSet<usize> = pending.iter().copied().collect();
    let (mut slots, mut total) = (Vec::new(), Amount::ZERO);
    while let Some(index) = pending.pop() {
        pending.extend(
            links_of(index).map(|link| link.1 as usize).filter(|&other| seen.insert(other)),
        );
        let piece = &cluster.pieces[index];
        let mut mask = 0;
        for (bit, slot) in piece
            .slots()
            .enumerate()
            .filter(|&(_, slot)| cut.contains(&cluster.wiring.variable(slot)))
        {
            mask |= 1 << bit;
            slots.push(slot);
        }
        let cuts = piece.component.cuts();
        total += &cuts[if is_flipped { cuts.len() - 1 - mask } else { mask }];
    }
    (slots, -total)
}

fn named(
    cluster: &Cluster<'_>,
    mut slots: Vec<usize>,
    shortfall: Amount,
    cause: Cause,
) -> AssemblyConflict {
    slots.sort_unstable();
    let mut parts: Vec<(usize, &str)> =
        slots.iter().map(|&slot| cluster.wiring.member(slot)).collect();
    parts.dedup();
    let mut seen = HashSet::default();
    let ports =
        slots.iter().map(|&slot| cluster.wiring.name(slot)).filter(|&name| seen.insert(name));
    AssemblyConflict {
        parts: parts.into_iter().map(|(index, name)| (index, name.to_owned())).collect(),
        ports: ports.map(str::to_owned).collect(),
        shortfall,
        cause,
    }
}
