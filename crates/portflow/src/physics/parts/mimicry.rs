//! A proof that the new part carries all that the old one does: it lets each of its units do what one of the old part's does.
//!
//! Every bound of the new part is then a bound on a sum of old units, and a solve checks it. Any pairing of the units that passes
//! is a proof. Where one fails, the flow that breaks a bound most is a likely excess.

use std::collections::BTreeMap;

use super::beyond::{End, Pair, TOLERANCE};
use super::sums::{Linear, Sum};
use crate::ArcId;

/// What a unit of the new part does.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    Follows(usize),
    Stays(f64),
}

/// What a unit belongs to, and how many units of that name come before it.
type Key = (String, usize);

impl Linear<'_> {
    /// The units of the ports, and the others that are not fixed.
    fn keyed_units(&self) -> [Vec<(Key, usize)>; 2] {
        let (layout, units) = (self.run.layout, self.model().units());
        let (network, mut names) = (layout.network(), vec![(1, String::new()); units.len()]);
        for (index, edge) in layout.edges.iter().enumerate().filter(|it| !it.1.pieces.is_empty()) {
            let name = match index.checked_sub(network.arc_count()) {
                Some(at) => (1, format!("at {}", network.node_name(layout.supplied[at]))),
                None => {
                    let arc = network.arc(ArcId::new(index));
                    (usize::from(arc.port().is_none()), format!("arc {arc}"))
                }
            };
            names[edge.pieces()].fill(name);
        }
        let (mut keyed, mut counts) = ([Vec::new(), Vec::new()], BTreeMap::new());
        for (unit, (kind, name)) in names.into_iter().enumerate() {
            let is_turn = name.is_empty() && units[unit].lower == f64::NEG_INFINITY;
            if kind == 0 || (units[unit].lower < units[unit].upper && !is_turn) {
                let count = counts.entry((kind, name.clone())).and_modify(|it| *it += 1);
                keyed[kind].push(((name, *count.or_insert(0)), unit));
            }
        }
        keyed
    }
}

impl Pair<'_, '_> {
    /// Pairs the units by name, and then by order, which is all that a saved part has.
    pub(super) fn is_mimicked(&mut self) -> Result<bool, End> {
        let ([old_ports, old_inner], [new_ports, new_inner]) =
            (self.old.keyed_units(), self.new.keyed_units());
        let units = self.new.model().units().iter();
        let mut by_name: Vec<Role> =
            units.map(|unit| Role::Stays(0f64.clamp(unit.lower, unit.upper))).collect();
        for (old, new) in [(&old_ports, &new_ports), (&old_inner, &new_inner)] {
            let old: BTreeMap<&Key, usize> = old.iter().map(|(key, unit)| (key, *unit)).collect();
            for (key, unit) in new {
                old.get(key).inspect(|&&twin| by_name[*unit] = Role::Follows(twin));
            }
        }
        let mut by_order = by_name.clone();
        if old_inner.len() == new_inner.len() {
            let twins = old_inner.iter().zip(&new_inner);
            twins.for_each(|(old, new)| by_order[new.1] = Role::Follows(old.1));
        }
        Ok(self.holds(&by_name)? || (by_order != by_name && self.holds(&by_order)?))
    }

    /// Whether the new part meets all its bounds in these roles, and gives the same point, whatever the old one does.
    fn holds(&mut self, roles: &[Role]) -> Result<bool, End> {
        let (old, new) = (self.old.model().clone(), self.new.model().clone());
        let is_itself = |(unit, role): (usize, &Role)| match *role {
            Role::Follows(twin) => twin == unit,
            Role::Stays(at) => {
                old.units().get(unit).is_some_and(|it| [it.lower, it.upper] == [at; 2])
            }
        };
        let is_same_grid = old.lines() == new.lines()
            && old.feeds() == new.feeds()
            && roles.iter().enumerate().all(is_itself);
        let is_wider = |new: [f64; 2], old: [f64; 2]| new[0] <= old[0] && old[1] <= new[1];

        let mut holds = true;
        for at in 0..self.coordinates[0].len() {
            let mut difference = self.in_old_units(&self.coordinates[1][at], roles);
            difference.add(-1.0, &self.coordinates[0][at]);
            holds &= self.stays_within(&difference, [0.0; 2])?;
        }
        let check = |pair: &mut Self, sum: Sum, bounds: [f64; 2]| {
            pair.stays_within(&pair.in_old_units(&sum, roles), bounds)
        };
        for (index, (unit, role)) in new.units().iter().zip(roles).enumerate() {
            let bounds = [unit.lower, unit.upper];
            if let Role::Follows(twin) = *role
                && !is_wider(bounds, [old.units()[twin].lower, old.units()[twin].upper])
            {
                holds &= check(self, self.new.of_units([(index, 1.0)]), bounds)?;
            }
        }
        for island in (0..self.new.grid.references().len()).filter(|_| !is_same_grid) {
            holds &= check(self, self.new.balance(island), [0.0; 2])?;
        }
        for (line, &rating) in new.ratings().iter().enumerate() {
            let is_known = is_same_grid && is_wider(rating, old.ratings()[line]);
            if !is_known && !new.lines()[line].is_out && rating.iter().any(|it| it.is_finite()) {
                holds &= check(self, self.new.flow(line), rating)?;
            }
        }
        for (index, limit) in new.limits().iter().enumerate() {
            if !(is_same_grid && old.limits().get(index) == Some(limit)) {
                let mut sum = self.new.of_units(limit.units.iter().copied());
                limit.lines.iter().for_each(|&(line, by)| sum.add(by, &self.new.flow(line)));
                holds &= check(self, sum, [limit.lower, limit.upper])?;
            }
        }
        Ok(holds)
    }

    fn in_old_units(&self, sum: &Sum, roles: &[Role]) -> Sum {
        let mut old = Sum { constant: sum.constant, ..self.old.of_units([]) };
        for (weight, role) in sum.weights.iter().zip(roles) {
            match *role {
                Role::Follows(unit) => old.weights[unit] += weight,
                Role::Stays(value) => old.constant += weight * value,
            }
        }
        old
    }

    fn stays_within(&mut self, sum: &Sum, [lower, upper]: [f64; 2]) -> Result<bool, End> {
        let mut holds = true;
        for (sign, limit) in [(1.0, upper), (-1.0, -lower)] {
            let is_met = |most: f64, size: f64| most <= limit + 0.1 * TOLERANCE * size;
            if !is_met(self.old.ceiling(sum, sign), self.old.first.proof.size) {
                let (most, best) = self.old.greatest(sum, sign)?;
                if !is_met(most, best.proof.size) {
                    self.judge(&best)?;
                    holds = false;
                }
            }
        }
        Ok(holds)
    }
}
