//! Whether an assignment satisfies a typing.

use std::cmp::Reverse;

use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, Interval, with_weight};

use crate::{Assignment, Component, PortSet, Typing, TypingError};

/// One type, beside the net inflow that an assignment gives its ports.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Constraint {
    ports: PortSet,
    value: Amount,
    range: Interval,
    #[cfg_attr(feature = "serde", serde(default))]
    given: PortSet,
}

impl Constraint {
    /// The constraint that `value`, the net inflow through `ports`, lies in their type `range`.
    pub fn new(ports: PortSet, value: Amount, range: Interval) -> Self {
        Self { ports, value, range, given: PortSet::default() }
    }

    pub(crate) fn when(self, given: PortSet) -> Self {
        Self { given, ..self }
    }

    /// The set of ports.
    pub fn ports(&self) -> &PortSet {
        &self.ports
    }

    /// What the assignment sends in through them, minus what it takes out.
    pub fn value(&self) -> &Amount {
        &self.value
    }

    /// Other ports whose values the [`range`](Self::range) assumes. There are some only where a [contract](crate::Contract::check)
    /// refuses values that no set's type explains.
    pub fn given(&self) -> &PortSet {
        &self.given
    }

    /// Their type, or what is left of it once the [`given`](Self::given) ports have their values.
    pub fn range(&self) -> &Interval {
        &self.range
    }

    /// The distance from the value to the nearer end of the type: negative if the value is outside.
    pub fn room(&self) -> Amount {
        let above = self.range.upper().checked_sub(&self.value);
        above.min(self.value.checked_sub(self.range.lower())).unwrap_or(Amount::NEG_INFINITY)
    }
}

/// Whether an assignment can be carried, and how narrowly.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Verdict {
    tightest: Option<Constraint>,
    imbalance: Option<Constraint>,
    tolerance: Amount,
}

impl Verdict {
    /// The verdict from candidates for the tightest constraint. Each of `balances` is the type of all the ports of one
    /// component, where the assignment leaves none of them free.
    pub fn from_constraints(
        candidates: impl IntoIterator<Item = Constraint>,
        balances: impl IntoIterator<Item = Constraint>,
    ) -> Self {
        let unbalanced = balances.into_iter().filter(|balance| balance.room().is_negative());
        let imbalance = unbalanced.min_by_key(Constraint::room);
        let candidates =
            candidates.into_iter().filter(|candidate| candidate.room() != Amount::INFINITY);
        let tightest =
            candidates.min_by_key(|candidate| (candidate.room(), candidate.ports.clone()));
        // On a tie, a plain failure to balance is the clearer reason.
        let tightest = imbalance.iter().cloned().chain(tightest).min_by_key(Constraint::room);
        Self { tightest, imbalance, tolerance: Amount::ZERO }
    }

    /// Forgives values that pass no type by more than `tolerance`, such as those that balance only to rounding. The
    /// [`tightest`](Self::tightest) constraint of a "yes" may then have a negative room.
    #[must_use]
    pub fn within(self, tolerance: &Amount) -> Self {
        Self { tolerance: tolerance.abs(), ..self }
    }

    /// Whether some flow carries the assignment, [`within`](Self::within) any tolerance.
    pub fn is_satisfied(&self) -> bool {
        self.tightest.as_ref().is_none_or(|constraint| -constraint.room() <= self.tolerance)
    }

    /// The constraint with the least room: for a "no", the most violated. There is none if nothing bounds the assigned
    /// ports. The equation that all of a component's ports balance counts only when it fails.
    pub fn tightest(&self) -> Option<&Constraint> {
        self.tightest.as_ref()
    }

    /// The type of all the ports of a component, if all were assigned and they do not balance.
    pub fn imbalance(&self) -> Option<&Constraint> {
        self.imbalance.as_ref()
    }
}

impl Typing {
    /// Decides whether some flow gives the ports these values. Ports left out are free.
    ///
    /// It takes time proportional to the number of sets of assigned ports.
    ///
    /// # Errors
    /// If a port is unknown or repeated, or a value is infinite.
    pub fn check(&self, assignment: &Assignment) -> Result<Verdict, TypingError> {
        let values = assignment.resolve(self.ports())?;
        let inflow =
            |port: usize| Some(self.ports()[port].direction().inward(values[port].clone()?));
        let (mut candidates, mut balances) = (Vec::new(), Vec::new());
        for component in self.components() {
            let inflows: Vec<Option<Amount>> = component.ports().iter().map(inflow).collect();
            let constraint = |mask: usize| {
                let members = inflows.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
                let value = members.filter_map(|(_, inflow)| inflow.as_ref());
                let value =
                    value.fold(Amount::ZERO, |sum, inflow| sum.checked_add(inflow).unwrap_or(sum));
                Constraint::new(component.set_of(mask), value, component.type_of_mask(mask))
            };
            if inflows.iter().all(Option::is_some) {
                balances.push(constraint((1 << inflows.len()) - 1));
            }
            let scale = component.scale()?.join(&Scale::of(inflows.iter().flatten())?)?;
            let tightest = with_weight!(scale.width(), W => {
                tightest_mask(component, &inflows, &scale.saturating_units::<W>())
            });
            candidates.extend(tightest.map(constraint));
        }
        Ok(Verdict::from_constraints(candidates, balances))
    }
}

/// Walks the sets of assigned ports in Gray-code order, so that each sum takes one addition.
fn tightest_mask<W: Weight>(
    component: &Component,
    inflows: &[Option<Amount>],
    units: &Units<W>,
) -> Option<usize> {
    let assigned =
        inflows.iter().enumerate().filter_map(|(bit, inflow)| Some((bit, inflow.as_ref()?)));
    let assigned: Vec<(usize, W)> =
        assigned.map(|(bit, inflow)| (1 << bit, units.weight(inflow))).collect();
    let cuts = component.cuts();
    let everything = cuts.len() - 1;
    let (mut mask, mut sum) = (0, W::ZERO);
    let rooms = (1..1_usize << assigned.len()).filter_map(|step| {
        let (bit, inflow) = &assigned[step.trailing_zeros() as usize];
        mask ^= bit;
        sum = if mask & bit == 0 { sum.minus(inflow) } else { sum.plus(inflow) };
        let above = units.weight(&cuts[mask]).minus(&sum);
        let below = units.weight(&cuts[everything ^ mask]).plus(&sum);
        let is_balance = mask + 1 == 1 << inflows.len() && above.plus(&below) == W::ZERO;
        (!is_balance)
            .then(|| (above.least(&below), mask.count_ones(), Reverse(mask.reverse_bits())))
    });
    rooms.min().map(|(_, _, Reverse(mirrored))| mirrored.reverse_bits())
}
