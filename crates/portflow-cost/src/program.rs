//! A model on integers, in the kernel.
//!
//! Each edge starts at its anchor, the amount nearest to zero. Each piece above that is an arc of the kernel, and each
//! piece below it an arc the other way. Convexity makes the kernel fill them in order.

use portflow_engine::{Error, Settings};
use portflow_mincost::{BigInt, Integer, Method, MinCostFlow, Status};
use portflow_number::Amount;
use portflow_number::scaled::{Scale, Units, Width};
use tracing::debug_span;

use crate::model::{Model, Step, plain};

/// An amount that is taken from one node and given to another, outside the edges.
pub(crate) type Transfer<'a> = ([usize; 2], &'a Amount);

pub(crate) enum Ending {
    Optimal,
    Infeasible,
    Unbounded(Vec<Step>),
}

/// A problem in whichever integers suit it.
pub(crate) trait Program {
    /// Solves with these transfers in place of the last ones, starting from the last answer.
    fn solve(&mut self, transfers: &[Transfer<'_>], settings: &Settings) -> Result<Ending, Error>;

    /// The least cost.
    fn cost(&self) -> Amount;

    /// A slope of the least cost as a transfer grows.
    fn slope(&self, ends: [usize; 2]) -> Amount;

    /// The amount of which all bounds and transfers are multiples.
    fn unit(&self) -> Amount;

    /// The flow on each edge, and the price of each node.
    fn finish(self: Box<Self>) -> (Vec<Amount>, Vec<Amount>);
}

/// A program whose transfers may be any of `amounts`, or no larger and a multiple of its unit.
pub(crate) fn build(model: &Model<'_>, amounts: &[Amount]) -> Result<Box<dyn Program>, Error> {
    let _span = debug_span!("scale").entered();
    let (network, convexes) = (model.network, || model.terms.iter().map(|term| &term.convex));
    let bounds = network.arc_columns().1.iter().flat_map(|it| [it.lower(), it.upper()]);
    let knots = convexes().flat_map(|convex| &convex.knots);
    let amounts = Scale::of(bounds.chain(knots).chain(amounts))?;
    let slopes = || {
        let prices = network.arcs().filter_map(|arc| arc.price());
        prices.chain(convexes().flat_map(|convex| &convex.slopes))
    };
    let costs = Scale::of(slopes())?;
    let scales = [&amounts, &costs];
    Ok(match amounts.width().max(costs.width()) {
        Width::I32 | Width::I64 => {
            // Narrow costs make the kernel's hottest arrays a quarter smaller.
            let units = costs.saturating_units::<i64>();
            let magnitudes = slopes().map(|slope| units.weight(slope).abs());
            let longest_path =
                || magnitudes.max().unwrap_or(0).saturating_mul(model.node_count() as i64);
            if costs.width() == Width::I32 || longest_path() < NARROW_PATH {
                Box::new(Integers::<i64, i32>::new(model, scales))
            } else {
                Box::new(Integers::<i64, i64>::new(model, scales))
            }
        }
        Width::I128 => Box::new(Integers::<i128, i128>::new(model, scales)),
        _ => Box::new(Integers::<BigInt, BigInt>::new(model, scales)),
    })
}

/// The kernel takes paths that cost up to a sixteenth of the range of `i32`, less a margin.
const NARROW_PATH: i64 = 250_000_000;

struct Integers<F, C> {
    kernel: MinCostFlow<F, C>,
    amounts: Units<F>,
    costs: Units<F>,
    owners: Owners,
    /// Those that are not zero.
    anchors: Vec<(usize, F)>,
    edges: usize,
    /// What the anchors leave at each node.
    supplies: Vec<F>,
    /// What they cost.
    base: Amount,
}

impl<F: Integer + From<C>, C: Integer + TryFrom<F>> Integers<F, C> {
    fn new(model: &Model<'_>, [amounts, costs]: [&Scale; 2]) -> Self {
        let network = model.network;
        let two_way = network.arcs().filter(|arc| arc.bounds().lower().is_negative()).count();
        let pieces = model.terms.iter().map(|term| term.convex.knots.len()).sum::<usize>();
        let room = network.arc_count() + two_way + pieces;
        let mut program = Self {
            kernel: MinCostFlow::with_capacity(model.node_count(), room),
            amounts: amounts.saturating_units(),
            costs: costs.saturating_units(),
            owners: Owners::default(),
            anchors: Vec::new(),
            edges: model.edge_count(),
            supplies: vec![F::ZERO; model.node_count()],
            base: Amount::ZERO,
        };
        for arc in network.arcs() {
            let Some((ends, price)) = plain(arc) else { continue };
            let (edge, cost) = (arc.id().index(), program.costs.weight(price));
            let upper = program.amounts.weight(arc.bounds().upper());
            if arc.bounds().lower().is_zero() {
                program.piece((edge, false), ends, [&F::ZERO, &upper], &cost);
                continue;
            }
            let lower = program.amounts.weight(arc.bounds().lower());
            let anchor = lower.greatest(&F::ZERO).least(&upper);
            if anchor != F::ZERO {
                program.base += program.amounts.finite_amount(&anchor).abs() * price;
                program.anchor(edge, ends, &anchor);
            }
            program.piece((edge, false), ends, [&anchor, &upper], &cost);
            program.piece((edge, true), ends, [&lower, &anchor], &cost);
        }
        for term in &model.terms {
            let (edge, ends) = (term.edge, term.ends);
            let anchor = program.amounts.weight(&term.convex.anchor());
            program.base += &term.convex.base;
            program.anchor(edge, ends, &anchor);
            for (slope, start, end) in term.convex.pieces() {
                let [start, end] = [start, end].map(|knot| program.amounts.weight(knot));
                let cost = program.costs.weight(slope);
                program.piece((edge, false), ends, [&start.greatest(&anchor), &end], &cost);
                program.piece((edge, true), ends, [&start, &end.least(&anchor)], &cost.negated());
            }
        }
        program
    }

    fn anchor(&mut self, edge: usize, ends: [usize; 2], amount: &F) {
        transfer(&mut self.supplies, ends, amount);
        self.anchors.push((edge, amount.clone()));
    }

    #[inline(always)]
    fn piece(&mut self, (edge, against): Step, ends: [usize; 2], [start, end]: [&F; 2], cost: &F) {
        if start >= end {
            return;
        }
        let ceiling = self.amounts.ceiling();
        let is_finite = end < ceiling && start.negated() < *ceiling;
        let [from, to] = if against { [ends[1], ends[0]] } else { ends };
        let cost = C::try_from(cost.clone()).ok().expect("the survey chose the type");
        self.kernel.add_arc(from, to, is_finite.then(|| end.minus(start)), cost);
        self.owners.push((edge, against));
    }

    fn price(&self, price: &C) -> Amount {
        self.costs.finite_amount(&F::from(price.clone()))
    }
}

fn transfer<F: Integer>(supplies: &mut [F], [from, to]: [usize; 2], amount: &F) {
    supplies[from] = supplies[from].minus(amount);
    supplies[to] = supplies[to].plus(amount);
}

/// The step of each arc of the kernel. Often the first arcs are just the first edges, and those take no room.
#[derive(Default)]
struct Owners {
    alike: usize,
    /// Twice the edge, and one more if the arc runs against that.
    others: Vec<u32>,
}

impl Owners {
    #[inline(always)]
    fn push(&mut self, (edge, against): Step) {
        if self.others.is_empty() && (edge, against) == (self.alike, false) {
            self.alike += 1;
        } else {
            self.others.push(2 * edge as u32 + u32::from(against));
        }
    }

    fn step(&self, arc: usize) -> Step {
        let owner = arc.checked_sub(self.alike).map(|other| self.others[other] as usize);
        owner.map_or((arc, false), |owner| (owner / 2, owner % 2 == 1))
    }
}

impl<F: Integer + From<C>, C: Integer + TryFrom<F>> Program for Integers<F, C> {
    fn solve(&mut self, transfers: &[Transfer<'_>], settings: &Settings) -> Result<Ending, Error> {
        let _span = debug_span!("mincost", edges = self.edges).entered();
        settings.check()?;
        let mut supplies = self.supplies.clone();
        for &(ends, amount) in transfers {
            transfer(&mut supplies, ends, &self.amounts.weight(amount));
        }
        for (node, supply) in supplies.into_iter().enumerate() {
            self.kernel.set_supply(node, supply);
        }
        let status = self.kernel.solve_with(Method::Auto, || settings.is_stopped());
        settings.check()?;
        match status {
            Ok(Status::Optimal) => Ok(Ending::Optimal),
            Ok(Status::Infeasible) => Ok(Ending::Infeasible),
            Ok(Status::Unbounded(cycle)) => {
                Ok(Ending::Unbounded(cycle.into_iter().map(|arc| self.owners.step(arc)).collect()))
            }
            _ => Err(Error::failed_check()),
        }
    }

    fn cost(&self) -> Amount {
        let unit = self.unit() * self.costs.finite_amount(&F::power_of_two(0));
        Amount::from(self.kernel.total_cost()) * unit + &self.base
    }

    fn slope(&self, [from, to]: [usize; 2]) -> Amount {
        self.price(&self.kernel.prices()[from]) - self.price(&self.kernel.prices()[to])
    }

    fn unit(&self) -> Amount {
        self.amounts.finite_amount(&F::power_of_two(0))
    }

    fn finish(mut self: Box<Self>) -> (Vec<Amount>, Vec<Amount>) {
        let _span = debug_span!("prices").entered();
        self.kernel.shrink_to_fit();
        let prices = self.kernel.marginal_prices(self.supplies.len() - 2);
        let prices = prices.iter().map(|price| self.price(price)).collect();
        let pieces = self.kernel.flows();
        drop(self.kernel);
        let mut flows = vec![F::ZERO; self.edges];
        self.anchors.into_iter().for_each(|(edge, anchor)| flows[edge] = anchor);
        for (arc, flow) in pieces.into_iter().enumerate() {
            let (edge, against) = self.owners.step(arc);
            flows[edge] = if against { flows[edge].minus(&flow) } else { flows[edge].plus(&flow) };
        }
        (self.amounts.amounts(&flows), prices)
    }
}
