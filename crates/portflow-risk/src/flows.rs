//! The least unserved demand in one state, where flows obey only their bounds.

use portflow_maxflow::{Adjacency, Residual};
use portflow_number::Amount;

use crate::table::CEILING;
use crate::{Halt, Judge, Kind, Offer, Short, Table, fair};

/// Rounded numbers are off by less than one part in two to this power.
const TRUSTED_BITS: u32 = 48;
/// The levels of stores are floats, whose errors add up from step to step.
const TRUSTED_BITS_OF_STORES: u32 = 40;

/// The least shortfalls of one step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Totals {
    /// Of the demands.
    pub unserved: Amount,
    /// Of forced production.
    pub stranded: Amount,
}

/// What a node's ports and supplies can do together.
#[derive(Debug, Clone, Copy, Default)]
struct Place {
    /// The least and the most that they put in, besides the two below.
    free: [i128; 2],
    demand: i128,
    forced: i128,
    /// What they put into the first feasible flow.
    first: i128,
}

/// Solves the states of one table. Its buffers serve from one to the next.
#[derive(Debug)]
pub struct Flows<'a> {
    table: &'a Table,
    /// The items that are arcs, and their graph.
    arcs: Vec<u32>,
    graph: Adjacency,
    /// With an arc from the outside to each node as well.
    grounded: Option<Adjacency>,
    pub(crate) bounds: Vec<[i128; 2]>,
    places: Vec<Place>,
    /// Each node that has something to give, or lacks something.
    balances: Vec<(u32, i128)>,
}

impl<'a> Flows<'a> {
    /// Indexes the table's arcs.
    pub fn new(table: &'a Table) -> Self {
        let is_arc = |&item: &u32| matches!(table.kinds[item as usize], Kind::Arc(_));
        let arcs: Vec<u32> = (0..table.kinds.len() as u32).filter(is_arc).collect();
        let ends: Vec<_> = arcs.iter().map(|&arc| table.kinds[arc as usize].nodes()).collect();
        let (graph, (bounds, places, balances)) =
            (Adjacency::new(table.nodes, &ends), Default::default());
        Self { table, arcs, graph, grounded: None, bounds, places, balances }
    }

    /// The exact totals of a step with nothing lost. It gives none if the other bounds fail, or if numbers were rounded
    /// and the step is not served with room to spare.
    pub fn totals(&mut self, step: usize) -> Option<Totals> {
        self.table.load(step, &mut self.bounds);
        if !self.table.is_exact() {
            let served = Totals { unserved: Amount::ZERO, stranded: Amount::ZERO };
            return self.is_served_whatever_the_rounding().then_some(served);
        }
        let first = self.first_flow()?;
        let mut stranded = 0;
        if self.places.iter().any(|place| place.forced > 0) {
            self.balance(|it| it.free[0] + it.forced - it.demand);
            first.clone().route(&mut self.balances);
            stranded = self.balances.iter().map(|&(_, left)| left.max(0)).sum();
        }
        let unserved = self.serve(first).1;
        Some(Totals {
            unserved: self.table.amount(unserved)?,
            stranded: self.table.amount(stranded)?,
        })
    }

    /// Tries the step with every capacity a little less, and every demand a little more.
    fn is_served_whatever_the_rounding(&mut self) -> bool {
        let error = |value: i128| (value.abs() >> TRUSTED_BITS) + value.abs().min(1);
        for (bounds, kind) in self.bounds.iter_mut().zip(&self.table.kinds) {
            let [lower, upper] = *bounds;
            *bounds = match kind {
                Kind::Supply(_) if upper < 0 => [upper - error(upper); 2],
                Kind::Out(_) if lower > 0 => [lower + error(lower); 2],
                _ if lower > 0 || upper < 0 => return false,
                _ => [lower + error(lower), upper - error(upper)],
            };
        }
        self.serves_all(&[])
    }

    /// Whether the bounds that are loaded serve every demand, and some more at some nodes, to the last unit.
    pub(crate) fn serves_all(&mut self, more: &[(u32, i128)]) -> bool {
        let Some(first) = self.first_flow() else { return false };
        more.iter().for_each(|&(node, demand)| self.places[node as usize].demand += demand);
        self.serve(first).1 == 0
    }

    /// Takes items out of the bounds that are loaded, and gives the demands that are lost with them.
    pub(crate) fn lose(&mut self, out: &[u32]) -> Vec<(u32, f64)> {
        let mut lost = Vec::new();
        for &item in out {
            let kind = self.table.kinds[item as usize];
            let (_, [demand, _]) = kind.parts(std::mem::take(&mut self.bounds[item as usize]));
            lost.extend((demand > 0).then(|| (kind.nodes()[0], demand as f64 / self.table.unit)));
        }
        lost
    }

    /// A flow that meets the bounds that must hold.
    fn first_flow(&mut self) -> Option<Residual<i128>> {
        self.places.clear();
        self.places.resize(self.table.nodes, Place::default());
        let mut rooms = Vec::with_capacity(self.arcs.len());
        for (&kind, &bounds) in self.table.kinds.iter().zip(&self.bounds) {
            if let Kind::Arc(_) = kind {
                rooms.push([bounds[1], -bounds[0]]);
                continue;
            }
            let (place, (free, firm)) =
                (&mut self.places[kind.nodes()[0] as usize], kind.parts(bounds));
            place.free = [place.free[0] + free[0], place.free[1] + free[1]];
            place.demand += firm[0];
            place.forced += firm[1];
        }
        let outside = |it: &Place| [it.free[1] + it.forced, it.demand - it.free[0]];
        let mut all = rooms.iter().copied().chain(self.places.iter().map(outside));
        if all.any(|[forward, backward]| forward < 0 || backward < 0) {
            let (nodes, arcs) = (self.table.nodes as u32, rooms.len());
            let grounded = self.grounded.get_or_insert_with(|| {
                let inner = self.arcs.iter().map(|&arc| self.table.kinds[arc as usize].nodes());
                let ends: Vec<_> = inner.chain((0..nodes).map(|node| [nodes, node])).collect();
                Adjacency::new(nodes as usize + 1, &ends)
            });
            rooms.extend(self.places.iter().map(|it| outside(it).map(|room| room.min(CEILING))));
            let residual = Residual::new(grounded, rooms.clone(), 1, &CEILING).ok()?;
            for (place, edge) in self.places.iter_mut().zip(arcs..) {
                place.first = rooms[edge][0] - residual.room()[edge][0];
            }
            rooms = residual.room()[..arcs].to_vec();
        }
        Residual::new(&self.graph, rooms, 0, &CEILING).ok()
    }

    /// Sets each node's balance to how far it is below `aim`.
    fn balance(&mut self, aim: impl Fn(&Place) -> i128) {
        let gaps = self.places.iter().map(|it| (aim(it) - it.first).clamp(-CEILING, CEILING));
        self.balances.clear();
        self.balances.extend((0..).zip(gaps).filter(|&(_, gap)| gap != 0));
    }

    /// The flow that serves most, and what it leaves unserved.
    fn serve(&mut self, mut residual: Residual<i128>) -> (Residual<i128>, i128) {
        self.balance(|it| it.free[1] + it.forced - it.demand);
        if !self.arcs.is_empty() {
            residual.route(&mut self.balances);
        }
        (residual, self.lacking())
    }

    fn lacking(&self) -> i128 {
        self.balances.iter().map(|&(_, left)| -left.min(0)).sum()
    }

    /// The greatest shortfall that may be no more than rounding.
    fn negligible(&self, has_stores: bool) -> i128 {
        let demand = || self.places.iter().map(|place| place.demand).sum::<i128>();
        match (has_stores, self.table.is_exact()) {
            (true, _) => demand() >> TRUSTED_BITS_OF_STORES,
            (false, false) => demand() >> TRUSTED_BITS,
            (false, true) => 0,
        }
    }

    /// Lets each store in turn serve what is lacking, and then each that did not take what is spare.
    fn use_stores(&mut self, residual: &mut Residual<i128>, offers: &mut [Offer]) {
        let mut order: Vec<_> = offers.iter_mut().collect();
        order.sort_by(|one, other| other.endurance.total_cmp(&one.endurance));
        for offer in order.iter_mut().filter(|offer| offer.give > 0.0) {
            offer.used = self.exchange(residual, offer.node, offer.give);
        }
        for offer in order.iter_mut().rev().filter(|offer| offer.used == 0.0 && offer.take > 0.0) {
            offer.used = self.exchange(residual, offer.node, -offer.take);
        }
    }

    /// Offers an amount at a node to the nodes that lack, or asks it of those that can give. Gives how much of it moved.
    fn exchange(&mut self, residual: &mut Residual<i128>, node: u32, amount: f64) -> f64 {
        let offered = self.table.integer(amount);
        let (mut partners, mut others): (Vec<_>, Vec<_>) =
            self.balances.iter().partition(|(_, left)| left.signum() == -offered.signum());
        let mut left = offered;
        // A partner at the store's own node needs no arc. Whichever of the two has any left then stands for the node.
        if let Some(at) = partners.iter().position(|&(other, _)| other == node) {
            let sum = partners[at].1 + offered;
            if sum.signum() != offered.signum() {
                let own = self.balances.iter_mut().find(|(other, _)| *other == node);
                own.expect("a partner is among the balances").1 = sum;
                return amount;
            }
            partners.swap_remove(at);
            left = sum;
        }
        if !partners.is_empty() {
            partners.push((node, left));
            residual.route(&mut partners);
            left = partners.pop().map_or(left, |(_, left)| left);
        }
        others.append(&mut partners);
        self.balances = others;
        if left == 0 { amount } else { (offered - left) as f64 / self.table.unit }
    }

    fn diagnose(&self, residual: Residual<i128>, short: &mut Short) {
        let lacks = self.balances.iter().filter(|&&(_, left)| left < 0);
        let starved = residual.reaching(lacks.clone().map(|&(node, _)| node));
        let mut unserved = vec![0; self.table.nodes];
        lacks.for_each(|&(node, left)| unserved[node as usize] = -left);
        let demands = (0..).zip(&self.places).map(|(node, place)| (node, place.demand));
        let demands = demands.filter(|&(node, demand)| demand > 0 && starved[node as usize]);
        let shares = fair::share(residual, demands.collect(), &mut unserved);
        short
            .nodes
            .extend(shares.into_iter().map(|(node, it)| (node, it as f64 / self.table.unit)));
        short.worth = starved.iter().map(|&is_starved| f64::from(u8::from(is_starved))).collect();
        for (item, (&kind, bounds)) in (0..).zip(self.table.kinds.iter().zip(&self.bounds)) {
            let rise = kind.rise(|node| short.worth[node as usize]);
            let brings = (rise > 0.0 && bounds[1] > 0) || (rise < 0.0 && bounds[0] < 0);
            short.limits.extend((brings && !matches!(kind, Kind::Supply(_))).then_some(item));
        }
    }
}

impl Judge for Flows<'_> {
    fn judge(
        &mut self,
        step: usize,
        out: &[u32],
        offers: &mut [Offer],
    ) -> Result<Option<Short>, Halt> {
        self.table.load(step, &mut self.bounds);
        let mut short = Short { nodes: self.lose(out), ..Short::default() };
        let Some(first) = self.first_flow() else { return Ok(Some(self.table.blocked(step))) };
        let (mut residual, _) = self.serve(first);
        if !offers.is_empty() {
            self.use_stores(&mut residual, offers);
        }
        if self.lacking() > self.negligible(!offers.is_empty()) {
            self.diagnose(residual, &mut short);
        } else if short.nodes.is_empty() {
            return Ok(None);
        }
        short.worth.resize(self.table.nodes, 0.0);
        Ok(Some(short))
    }

    fn is_short(&mut self, step: usize, out: &[u32]) -> Result<bool, Halt> {
        self.table.load(step, &mut self.bounds);
        Ok(!self.lose(out).is_empty()
            || self.first_flow().is_none_or(|first| self.serve(first).1 > self.negligible(false)))
    }
}

impl Table {
    /// The demands among the items `out`, which go unserved, each as its node and its size.
    pub fn lost_demands(&self, step: usize, out: &[u32]) -> impl Iterator<Item = (u32, f64)> {
        let demand = move |item: usize| (self.kinds[item].nodes()[0], self.demand(item, step));
        out.iter().map(move |&item| demand(item as usize)).filter(|it| it.1 > 0.0)
    }

    /// The shortfall of a state in which the bounds that must hold fail by themselves.
    pub fn blocked(&self, step: usize) -> Short {
        let demand = |(item, kind): (usize, &Kind)| (kind.nodes()[0], self.demand(item, step));
        let nodes = self.kinds.iter().enumerate().map(demand).filter(|it| it.1 > 0.0).collect();
        Short { nodes, worth: vec![0.0; self.nodes], limits: Vec::new(), is_blocked: true }
    }
}
