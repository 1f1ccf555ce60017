//! What routes put on each capacity, and each capacity's length in the proof.

use portflow_graph::{ArcId, NodeId};
use portflow_number::Amount;
use portflow_route::Lengths;

use super::Route;
use super::traffic::{Link, Traffic};
use crate::Measures;

/// The use of every declared arc in each direction, and of every node that has a capacity.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Loading {
    pub(super) arcs: Vec<(ArcId, [Usage; 2])>,
    pub(super) nodes: Vec<(NodeId, Usage)>,
    is_shared: bool,
}

/// The use of one capacity.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Usage {
    pub(super) load: Amount,
    pub(super) capacity: Amount,
    pub(super) length: Amount,
}

impl Usage {
    /// All that the routes put on it.
    pub fn load(&self) -> &Amount {
        &self.load
    }

    /// The most that it may carry. It is zero for a port, a loop, and an arc that was added to ask a question.
    pub fn capacity(&self) -> &Amount {
        &self.capacity
    }

    /// The load as a share of the capacity, and zero if that is zero or infinite.
    pub fn share(&self) -> Amount {
        self.load.checked_div(&self.capacity).unwrap_or_default()
    }

    /// Its length in the proof. Each [`Objective`](crate::Objective) says how the bound follows from the *need*, each
    /// demand's amount times its shortest distance, and the *room*, each capacity times its length.
    pub fn length(&self) -> &Amount {
        &self.length
    }

    fn room(&self) -> Amount {
        if self.length.is_zero() { Amount::ZERO } else { &self.length * &self.capacity }
    }
}

impl Loading {
    pub(super) fn new(
        traffic: &Traffic,
        ids: &[ArcId],
        routes: &[Route],
        lengths: &Lengths,
    ) -> Self {
        let mut loads = vec![[Amount::ZERO; 2]; ids.len()];
        // Whole demands go first, since every sum is slow once a fraction is in it.
        let is_whole = |route: &&Route| route.amount == traffic.demands[route.demand].2;
        for route in
            routes.iter().filter(is_whole).chain(routes.iter().filter(|route| !is_whole(route)))
        {
            for &(arc, is_against) in &route.steps {
                loads[arc.index()][usize::from(is_against)] += &route.amount;
            }
        }
        let sent = routes.iter().map(|route| (route.from(), &route.amount));
        let mut loading = Self::sending(traffic, ids, loads, sent);
        for ((_, ways), lengths) in loading.arcs.iter_mut().zip(lengths.arcs()) {
            ways.iter_mut().zip(lengths).for_each(|(way, length)| way.length = length.clone());
        }
        loading.nodes.iter_mut().for_each(|(node, it)| it.length = lengths.node(node.index()));
        loading
    }

    /// Loads that deliver every demand, with no lengths.
    pub(super) fn of_loads(traffic: &Traffic, ids: &[ArcId], loads: Vec<[Amount; 2]>) -> Self {
        Self::sending(traffic, ids, loads, traffic.demands.iter().map(|(from, _, it)| (*from, it)))
    }

    fn sending<'a>(
        traffic: &Traffic,
        ids: &[ArcId],
        loads: Vec<[Amount; 2]>,
        sent: impl Iterator<Item = (NodeId, &'a Amount)>,
    ) -> Self {
        let arc = |((&id, link), loads): ((_, &Option<Link>), [Amount; 2])| {
            let mut ways = loads.map(|load| Usage { load, ..Usage::default() });
            let capacities = link.iter().flat_map(|link| link.capacities.clone());
            ways.iter_mut().zip(capacities).for_each(|(way, capacity)| way.capacity = capacity);
            (id, ways)
        };
        let arcs: Vec<_> = ids.iter().zip(&traffic.links).zip(loads).map(arc).collect();
        let mut passing = vec![Amount::ZERO; traffic.is_zone.len()];
        if !traffic.node_capacities.is_empty() {
            sent.for_each(|(node, amount)| passing[node.index()] += amount);
            for (link, (_, [with, against])) in traffic.links.iter().zip(&arcs) {
                if let Some(link) = link {
                    passing[link.ends[1]] += &with.load;
                    passing[link.ends[0]] += &against.load;
                }
            }
        }
        let node = |(node, capacity): &(NodeId, Amount)| {
            let load = passing[node.index()].clone();
            (*node, Usage { load, capacity: capacity.clone(), length: Amount::ZERO })
        };
        Self {
            arcs,
            nodes: traffic.node_capacities.iter().map(node).collect(),
            is_shared: traffic.is_shared,
        }
    }

    /// Every declared arc in order, ports included, with its use forwards and backwards.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = (ArcId, &[Usage; 2])> + Clone {
        self.arcs.iter().map(|(arc, ways)| (*arc, ways))
    }

    /// Every node that has a capacity, in order. Its load is all that starts at it, ends at it or passes through it.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (NodeId, &Usage)> + Clone {
        self.nodes.iter().map(|(node, usage)| (*node, usage))
    }

    /// Whether an arc's two directions share it.
    pub fn is_shared(&self) -> bool {
        self.is_shared
    }

    /// How full an arc is: the greater of its two shares, or their sum if its directions share it.
    ///
    /// # Panics
    /// If it is no declared arc of the network.
    pub fn share(&self, arc: ArcId) -> Amount {
        let [with, against] = self.arcs[arc.index()].1.each_ref().map(Usage::share);
        if self.is_shared { with + against } else { with.max(against) }
    }

    /// Whether the loads on the arcs are within the capacities of other traffic on the same network.
    #[cfg(feature = "build")]
    pub(super) fn fits_in(&self, traffic: &Traffic) -> bool {
        let links = traffic
            .links
            .iter()
            .zip(&self.arcs)
            .filter_map(|(link, (_, ways))| Some((link.as_ref()?, ways)));
        links.into_iter().all(|(Link { capacities, .. }, [with, against])| {
            let is_joint = self.is_shared && capacities.iter().all(Amount::is_positive);
            with.load <= capacities[0]
                && against.load <= capacities[1]
                && (!is_joint
                    || &with.load / &capacities[0] + &against.load / &capacities[1] <= 1.into())
        })
    }

    pub(super) fn forget_lengths(&mut self) {
        let nodes = self.nodes.iter_mut().map(|(_, usage)| usage);
        let usages = self.arcs.iter_mut().flat_map(|(_, ways)| ways).chain(nodes);
        usages.for_each(|usage| usage.length = Amount::ZERO);
    }

    pub(super) fn is_used(&self, arc: ArcId) -> bool {
        self.arcs[arc.index()].1.iter().any(|way| way.load.is_positive())
    }

    /// A number for each capacity. Those of a shared arc's two directions are joined.
    fn each(
        &self,
        number: fn(&Usage) -> Amount,
        join: fn(Amount, Amount) -> Amount,
    ) -> Vec<Amount> {
        let mut numbers: Vec<_> = self.nodes.iter().map(|(_, usage)| number(usage)).collect();
        for (_, ways) in &self.arcs {
            let [with, against] = ways.each_ref().map(number);
            if self.is_shared {
                numbers.push(join(with, against))
            } else {
                numbers.extend([with, against])
            }
        }
        numbers.retain(|number| !number.is_zero());
        numbers
    }

    /// How full each capacity in use is.
    pub(super) fn shares(&self) -> Vec<Amount> {
        self.each(Usage::share, |with, against| with + against)
    }

    /// The terms of the room.
    pub(super) fn rooms(&self) -> Vec<Amount> {
        self.each(Usage::room, Amount::max)
    }

    pub(super) fn measures(&self) -> Measures {
        let used = self.arcs.iter().filter(|(arc, _)| self.is_used(*arc));
        Measures::of_shares(used.count(), &self.shares())
    }
}
