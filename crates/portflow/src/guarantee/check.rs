//! Whether an assignment can be carried after every loss.

use std::collections::BTreeMap;

use portflow_contingency::graded::{Graded, Grades};
use portflow_number::{Amount, Interval};
use portflow_typing::{Assignment, PortSet};

use super::types::members;
use super::{Guarantee, LostArc, Piece, Survivor};
use crate::Error;
use crate::check::TYPED_UP_TO;

/// A set of ports, the net inflow that an assignment gives them, and their guarantee.
type Tight = (PortSet, Amount, Guarantee);

/// Whether an assignment can be carried whatever is lost, and how narrowly.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GuaranteeVerdict {
    tightest: Option<Tight>,
}

impl GuaranteeVerdict {
    /// Whether some flow carries it after every loss.
    pub fn is_satisfied(&self) -> bool {
        !self.room().is_negative()
    }

    /// The set with the least room, its net inflow and its guarantee: for a "no", the most violated. A "yes" has none if
    /// nothing bounds the assigned ports, and does not look for one in a component where more than 12 are assigned.
    pub fn tightest(&self) -> Option<(&PortSet, &Amount, &Guarantee)> {
        self.tightest.as_ref().map(|(set, value, guarantee)| (set, value, guarantee))
    }

    /// The room of that set: negative for a "no", and infinite without one.
    pub fn room(&self) -> Amount {
        self.tightest().map_or(Amount::INFINITY, |(_, value, it)| it.room(value))
    }

    /// The losses that leave that set so little room.
    pub fn lost(&self) -> &[LostArc] {
        let Some((_, value, it)) = self.tightest() else { return &[] };
        if it.max() - value <= value - it.min() { it.max_lost() } else { it.min_lost() }
    }
}

impl Survivor {
    /// Decides for each assignment whether some flow carries it after every loss. Ports left out are free to adapt.
    ///
    /// # Errors
    /// If a port is unknown or repeated, a value is infinite, or the work is out of reach.
    pub fn check_all(&self, assignments: &[Assignment]) -> Result<Vec<GuaranteeVerdict>, Error> {
        let mut tables: BTreeMap<Vec<u32>, Vec<Grades<Amount>>> = BTreeMap::new();
        let verdict = |assignment: &Assignment| {
            self.solver.settings.check()?;
            let values = self.ports.iter().zip(assignment.resolve(&self.ports)?);
            let inflows: Vec<Option<Amount>> =
                values.map(|(port, it)| Some(port.direction().inward(it?))).collect();
            let mut candidates = Vec::new();
            for piece in &self.pieces {
                let given = piece
                    .ports
                    .iter()
                    .filter_map(|&port| Some((port, inflows[port as usize].clone()?)));
                let (ports, values): (Vec<u32>, Vec<Amount>) = given.unzip();
                if ports.len() > TYPED_UP_TO {
                    candidates.extend(self.violated(piece, &inflows)?);
                } else if !ports.is_empty() {
                    if !tables.contains_key(&ports) {
                        let terminal = |port: usize| {
                            ports.binary_search(&(port as u32)).unwrap_or(ports.len())
                        };
                        tables.insert(
                            ports.clone(),
                            self.cuts(&self.side_by_side(&[piece], ports.len() + 1, terminal))?,
                        );
                    }
                    candidates.extend(self.tightest(
                        &tables[&ports],
                        &ports,
                        &values,
                        ports.len() == piece.ports.len(),
                    ));
                }
            }
            let tightest = candidates.into_iter().min_by_key(|(_, value, it)| it.room(value));
            Ok(GuaranteeVerdict { tightest })
        };
        assignments.iter().map(verdict).collect()
    }

    /// The set of `ports` with the least room. That a `whole` component balances counts only where it does not.
    fn tightest(
        &self,
        cuts: &[Grades<Amount>],
        ports: &[u32],
        values: &[Amount],
        is_whole: bool,
    ) -> Option<Tight> {
        let mut sums = vec![Amount::ZERO];
        values.iter().for_each(|value| (0..sums.len()).for_each(|at| sums.push(&sums[at] + value)));
        let room = |mask: usize| {
            let [sends, takes] =
                [mask, cuts.len() - 1 - mask].map(|set| &cuts[set].at(self.losses).value);
            let (above, below) = (sends - &sums[mask], takes + &sums[mask]);
            let is_all = is_whole && mask + 1 == sums.len();
            let is_balance = is_all && above.is_zero() && below.is_zero();
            // On a tie, a plain failure to balance is the clearer reason.
            let is_imbalance = is_all && *sends == -takes;
            let room = above.min(below);
            (!is_balance && room.is_finite()).then_some((
                room,
                !is_imbalance,
                mask.count_ones(),
                mask,
            ))
        };
        let (.., mask) = (1..sums.len()).filter_map(room).min()?;
        Some((members(ports, mask), sums[mask].clone(), self.guarantee(cuts, mask, self.losses)))
    }

    /// The most violated set on either side, where there are too many sets to list.
    fn violated(&self, piece: &Piece, inflows: &[Option<Amount>]) -> Result<Vec<Tight>, Error> {
        let (held, mut found) = (piece.held(&self.terms).into_owned(), Vec::new());
        let given = piece.ports.iter().enumerate();
        let given =
            given.filter_map(|(terminal, &port)| Some((terminal, inflows[port as usize].clone()?)));
        let outflows = given.clone().map(|(terminal, value)| (terminal, -value)).collect();
        for (graded, mut given) in
            [(held.clone(), Vec::from_iter(given)), (held.reversed(), outflows)]
        {
            let least = self.least_room(&graded, &given)?;
            if !least.is_negative() {
                continue;
            }
            // Ports are dropped, in ever smaller runs, while those that are left are as short of room.
            let mut run = given.len();
            while run > 1 {
                run = run.div_ceil(2);
                for start in (0..given.len()).step_by(run).rev() {
                    let rest = [&given[..start], &given[given.len().min(start + run)..]].concat();
                    if self.least_room(&graded, &rest)? == least {
                        given = rest;
                    }
                }
            }
            let set: PortSet =
                given.iter().map(|&(terminal, _)| piece.ports[terminal] as usize).collect();
            let value = set.iter().filter_map(|port| inflows[port].as_ref()).sum();
            found.push((set.clone(), value, self.type_of(&set)?));
        }
        Ok(found)
    }

    /// The least, over the sets of the `given` terminals, of the set's cut less its inflow.
    ///
    /// Each becomes a node between a source and the rest, and a cut pays one of its two edges. Both are widened by all the
    /// forced flow, so that the node can still give and take what the inside needs.
    fn least_room(&self, graded: &Graded, given: &[(usize, Amount)]) -> Result<Amount, Error> {
        let is_free = |terminal: usize| given.binary_search_by_key(&terminal, |it| it.0).is_err();
        let mut fed = graded.regrouped(2, |terminal| is_free(terminal).then_some(1));
        let (source, forced, mut offered) = (fed.inner as u32, graded.forced(), Amount::ZERO);
        for (terminal, inflow) in given {
            let point = (graded.inner + terminal) as u32;
            let [sends, takes] = [inflow.clone(), -inflow].map(|it| it.max(Amount::ZERO) + &forced);
            offered += &sends;
            fed.add_arc([source, point], &Interval::new(Amount::ZERO, sends)?, None);
            fed.add_arc([point, source + 1], &Interval::new(Amount::ZERO, takes)?, None);
        }
        Ok(&self.cuts(&fed)?[1].at(self.losses).value - offered)
    }
}
