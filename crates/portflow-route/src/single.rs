//! Demands that all have one origin, or all one destination, are one commodity. A few minimum-cost flows then solve the linear
//! objectives exactly, however many arcs are full.

use portflow_mincost::{BigInt, Integer, Method, MinCostFlow, Status};
use portflow_number::Amount;

use crate::exact::{Best, bound, common_denominator, in_lowest_terms, whole};
use crate::model::{Graph, NONE, Split, Terms};
use crate::number::Number;
use crate::{Objective, Search};

pub(crate) struct Single<'a> {
    search: &'a Search<'a>,
    graph: &'a Graph,
    terms: &'a Terms<Amount>,
    has_one_origin: bool,
}

/// A cheapest flow, in whole numbers.
struct Flow {
    /// For each lane but the refusal, and then what each trip is refused.
    amounts: Vec<BigInt>,
    /// How many of those make one unit.
    scale: Amount,
    /// For each vertex.
    prices: Vec<BigInt>,
}

/// A lane or a trip's refusal: its ends, its capacity unless that is infinite, and its cost.
type Link = ([u32; 2], Option<BigInt>, BigInt);

impl<'a> Single<'a> {
    pub(crate) fn new(
        search: &'a Search,
        graph: &'a Graph,
        terms: &'a Terms<Amount>,
    ) -> Option<Self> {
        let first = graph.trips.first()?;
        let has_one_origin = graph.trips.iter().all(|trip| trip.from == first.from);
        (has_one_origin || graph.trips.iter().all(|trip| trip.to == first.to)).then_some(Self {
            search,
            graph,
            terms,
            has_one_origin,
        })
    }

    /// Offers the optimum and its proof. Every demand must have a path, unless it may be refused. `None` if it is stopped.
    pub(crate) fn solve(&self, best: &mut Best) -> Option<()> {
        let (objective, lanes) = (self.search.objective, self.graph.ends.len());
        let mut level = Amount::from(1);
        if objective != Objective::Throughput {
            let (least, tolls) = self.least_level()?;
            if objective == Objective::Utilisation || least > level {
                best.offer_level_tolls(in_lowest_terms(&tolls));
                level = least;
            }
        }
        if best.is_settled() {
            return Some(());
        }
        let unit = common_denominator(&self.terms.costs);
        let mut costs: Vec<_> =
            self.terms.costs.iter().map(|cost| whole(&cost.times(&unit))).collect();
        if objective != Objective::Utilisation {
            let tolls = self.tolls(&self.flow(&level, &costs, self.graph.may_refuse)?, &costs);
            best.offer_tolls(tolls.iter().map(|toll| toll.over(&unit)).collect());
        }
        // Hops break the ties, and leave no cycle in the flow.
        for (lane, cost) in costs.iter_mut().enumerate() {
            *cost = &*cost * (lanes + 1) + u8::from(lane < self.graph.arc_lanes as usize);
        }
        best.offer_routes(self.splits(self.flow(&level, &costs, self.graph.may_refuse)?)?);
        Some(())
    }

    /// Dinkelbach's method: the cut that holds back one level gives the next.
    fn least_level(&self) -> Option<(Amount, Vec<Amount>)> {
        let lanes = self.graph.ends.len();
        let mut costs = vec![BigInt::ZERO; lanes];
        costs[lanes - 1] = 1.into();
        let (mut level, mut tolls) = (Amount::ZERO, vec![Amount::ZERO; lanes]);
        loop {
            let flow = self.flow(&level, &costs, true)?;
            if flow.amounts[lanes - 1..].iter().all(|refused| *refused == BigInt::ZERO) {
                return Some((level, tolls));
            }
            tolls = self.tolls(&flow, &costs);
            let next = bound(self.search, Objective::Utilisation, self.graph, self.terms, &tolls)?;
            level = Some(next).filter(|next| *next > level)?;
        }
    }

    /// One commodity gains nothing by using both directions of an arc, so each may have all of a shared one.
    fn capacity(&self, lane: usize) -> Option<Amount> {
        let shared = self.terms.capacities.get(self.graph.rows[lane] as usize)?;
        Some(shared.over(&self.terms.weights[lane]))
    }

    /// The cheapest flow within the capacities times `level`. The last cost is that of refusing.
    fn flow(&self, level: &Amount, costs: &[BigInt], may_refuse: bool) -> Option<Flow> {
        let (graph, refusal) = (self.graph, self.graph.refusal() as usize);
        let capacities: Vec<_> = (0..refusal).map(|lane| self.capacity(lane)).collect();
        let numbers: Vec<_> =
            capacities.iter().flatten().chain(&self.terms.amounts).cloned().collect();
        let (unit, level) = (common_denominator(&numbers), level.to_ratio()?);
        let scaled = |amount: &Amount, factor: &BigInt| whole(&amount.times(&unit)) * factor;
        let lanes = graph.ends.iter().zip(capacities).zip(costs).map(
            |((&ends, capacity), cost)| match ends {
                [NONE, _] => ([0, 0], Some(BigInt::ZERO), BigInt::ZERO),
                _ => (ends, capacity.map(|it| scaled(&it, level.numer())), cost.clone()),
            },
        );
        let refusals = graph.trips.iter().zip(&self.terms.amounts).map(|(trip, amount)| {
            let most = scaled(amount, level.denom()) * u8::from(may_refuse);
            ([trip.from, trip.to], Some(most), costs[refusal].clone())
        });
        let links: Vec<Link> = lanes.chain(refusals).collect();
        let mut supplies = vec![BigInt::ZERO; graph.vertex_count()];
        for (trip, amount) in graph.trips.iter().zip(&self.terms.amounts) {
            let amount = scaled(amount, level.denom());
            supplies[trip.to as usize] -= &amount;
            supplies[trip.from as usize] += amount;
        }
        let [amounts, prices] = self
            .cheapest::<i64>(&links, &supplies)
            .or_else(|| self.cheapest::<BigInt>(&links, &supplies))?;
        Some(Flow { amounts, scale: unit * Amount::from(level.denom().clone()), prices })
    }

    /// The flows and the prices, unless the numbers are too large for `W` or the search is stopped.
    fn cheapest<W: Integer + TryFrom<BigInt>>(
        &self,
        links: &[Link],
        supplies: &[BigInt],
    ) -> Option<[Vec<BigInt>; 2]> {
        let narrow = |number: &BigInt| W::try_from(number.clone()).ok();
        let mut problem = MinCostFlow::<W, W>::with_capacity(supplies.len(), links.len());
        for ([from, to], capacity, cost) in links {
            let capacity =
                if let Some(capacity) = capacity { Some(narrow(capacity)?) } else { None };
            problem.add_arc(*from as usize, *to as usize, capacity, narrow(cost)?);
        }
        for (vertex, supply) in supplies.iter().enumerate() {
            problem.set_supply(vertex, narrow(supply)?);
        }
        let status = problem.solve_with(Method::Auto, || self.search.is_stopped()).ok()?;
        let wide = |numbers: Vec<W>| numbers.into_iter().map(W::into).collect();
        (status == Status::Optimal).then(|| [problem.flows(), problem.prices().to_vec()].map(wide))
    }

    /// For each lane, what the price rises along it beyond its cost.
    fn tolls(&self, flow: &Flow, costs: &[BigInt]) -> Vec<Amount> {
        let toll = |(lane, &[from, to]): (usize, &[u32; 2])| match self.graph.rows[lane] {
            NONE => Amount::ZERO,
            _ => {
                Amount::from(&flow.prices[to as usize] - &flow.prices[from as usize] - &costs[lane])
                    .at_least_zero()
            }
        };
        let mut tolls: Vec<_> = self.graph.ends.iter().enumerate().map(toll).collect();
        // A zone has one length for its two gates, of which one commodity can use only one.
        let mut is_destination = vec![false; self.graph.vertex_count()];
        self.graph.trips.iter().for_each(|trip| is_destination[trip.to as usize] = true);
        for gate in self.graph.gates.iter().map(|&(_, gate)| gate as usize) {
            if let Some(&is_used) = is_destination.get(self.graph.ends[gate + 1][1] as usize) {
                let toll = tolls[gate + usize::from(is_used)].clone();
                tolls[gate..gate + 2].fill(toll);
            }
        }
        tolls
    }

    /// Takes a flow with no cycle apart, walking from each trip's own end to the one that all share.
    fn splits(&self, mut flow: Flow) -> Option<Vec<Split<Amount>>> {
        let (graph, near) = (self.graph, usize::from(self.has_one_origin));
        let refused = flow.amounts.split_off(graph.refusal() as usize);
        let mut onward = vec![Vec::new(); graph.vertex_count()];
        for (lane, _) in flow.amounts.iter().enumerate().filter(|(_, it)| **it > BigInt::ZERO) {
            onward[graph.ends[lane][near] as usize].push(lane as u32);
        }
        let mut splits = Vec::with_capacity(graph.trips.len());
        for ((trip, amount), refused) in graph.trips.iter().zip(&self.terms.amounts).zip(refused) {
            let (ends, mut split) = ([trip.from, trip.to], Split::new());
            let mut left = whole(&amount.times(&flow.scale)) - &refused;
            while left > BigInt::ZERO {
                if self.search.is_hurried() {
                    return None;
                }
                let (mut at, mut path) = (ends[near], Vec::new());
                while at != ends[1 - near] {
                    let lanes = &mut onward[at as usize];
                    while lanes
                        .pop_if(|lane| flow.amounts[*lane as usize] == BigInt::ZERO)
                        .is_some()
                    {}
                    path.push(*lanes.last()?);
                    at = graph.ends[*lanes.last()? as usize][1 - near];
                }
                let most = path
                    .iter()
                    .map(|&lane| &flow.amounts[lane as usize])
                    .fold(&left, Ord::min)
                    .clone();
                path.iter().for_each(|&lane| flow.amounts[lane as usize] -= &most);
                left -= &most;
                if self.has_one_origin {
                    path.reverse();
                }
                split.push((path.into(), Amount::from(most).over(&flow.scale)));
            }
            if refused > BigInt::ZERO {
                split.push(([graph.refusal()].into(), Amount::from(refused).over(&flow.scale)));
            }
            splits.push(split);
        }
        Some(splits)
    }
}
