//! A network that is scaled and indexed once, for maximum flows between any of its nodes.

use std::fmt::Debug;
use std::sync::{Mutex, PoisonError};

use foldhash::{HashMap, HashSet};
use portflow_graph::{Adjacency, Arc, Network, NodeId};
use portflow_maxflow::{CutOptions, PairFlows};
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, with_weight};
use tracing::debug_span;

use crate::links::{Links, merge_rigid};
use crate::survey::capacities_of;
use crate::{Error, Settings, least_flow};

/// A network without its ports and supplies.
#[derive(Debug)]
pub struct Prepared {
    settings: Settings,
    /// How many nodes may be asked about.
    nodes: usize,
    zones: HashMap<NodeId, Zone>,
    flows: Box<dyn Flows>,
}

/// A node through which no flow passes. Flow starts at the node itself, and ends at another.
#[derive(Debug, Clone, Copy)]
struct Zone {
    /// Where its arcs leave from, and where they arrive. Without a capacity those are the start and the end.
    gates: [usize; 2],
    end: usize,
}

/// The part of the work that depends on the width of the integers.
trait Flows: Debug + Send + Sync {
    fn most(&self, sources: &[u32], sinks: &[u32], options: CutOptions<'_>) -> Option<Amount>;
}

#[derive(Debug)]
struct Pool<W> {
    units: Units<W>,
    /// The node that stands for each, where unbounded two-way lines make several into one.
    heirs: Vec<u32>,
    first: PairFlows<W>,
    /// Copies that no thread is using.
    idle: Mutex<Vec<PairFlows<W>>>,
}

impl<W: Weight> Flows for Pool<W> {
    fn most(&self, sources: &[u32], sinks: &[u32], options: CutOptions<'_>) -> Option<Amount> {
        let [sources, sinks] = [sources, sinks].map(|nodes| {
            let mut heirs: Vec<u32> = nodes.iter().map(|&node| self.heirs[node as usize]).collect();
            heirs.sort_unstable();
            heirs.dedup();
            heirs
        });
        if sinks.iter().any(|sink| sources.binary_search(sink).is_ok()) {
            return Some(Amount::INFINITY);
        }
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut flows = spare.unwrap_or_else(|| self.first.clone());
        let most = flows.most(&sources, &sinks, options);
        idle().push(flows);
        Some(self.units.amount(&most?))
    }
}

impl Settings {
    /// Prepares a network in which no flow passes through `zones`.
    pub fn prepare(&self, network: &Network, zones: &[NodeId]) -> Result<Prepared, Error> {
        let _span = debug_span!("prepare").entered();
        self.check()?;
        let nodes = network.declared_nodes().len();
        if zones.iter().any(|zone| zone.index() >= nodes) {
            return Err(Error::UnknownId);
        }
        if let Some(arc) = links(network).find(|(arc, _)| !least_flow(arc.bounds()).is_zero()) {
            return Err(Error::ForcedFlow { arc: arc.0.to_string() });
        }
        let (mut count, mut split) = (network.node_count(), HashMap::default());
        for &zone in zones {
            split.entry(zone).or_insert_with(|| {
                let (end, has_capacity) = (count, network.node_capacity(zone).is_some());
                count += if has_capacity { 3 } else { 1 };
                Zone {
                    gates: if has_capacity { [end + 1, end + 2] } else { [zone.index(), end] },
                    end,
                }
            });
        }
        let bounds = links(network).map(|(arc, _)| arc.bounds());
        let scale = Scale::of(bounds.flat_map(|bounds| [bounds.lower(), bounds.upper()]))?;
        let flows: Box<dyn Flows> = with_weight!(scale.width(), W => {
            Box::new(Pool::<W>::new(network, &split, count, scale.saturating_units(), self)?)
        });
        Ok(Prepared { settings: self.clone(), nodes, zones: split, flows })
    }
}

/// The arcs that have two ends.
fn links(network: &Network) -> impl Iterator<Item = (Arc<'_>, [NodeId; 2])> {
    network.arcs().filter_map(|arc| Some((arc, [arc.from()?, arc.to()?])))
}

impl<W: Weight> Pool<W> {
    fn new(
        network: &Network,
        zones: &HashMap<NodeId, Zone>,
        nodes: usize,
        units: Units<W>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        // An arc at a zone becomes two.
        let mut edges = Links::new(nodes, 2 * network.arc_count());
        let mut add = |from: usize, to: usize, capacities: [W; 2]| {
            if from != to && capacities != [W::ZERO; 2] {
                edges.add(from, to, capacities, units.ceiling());
            }
        };
        for (arc, ends) in links(network) {
            let [forward, backward] = capacities_of::<W>(arc.bounds(), &units);
            match ends.map(|end| zones.get(&network.declared_node(end))) {
                [None, None] => add(ends[0].index(), ends[1].index(), [forward, backward]),
                [Some(zone), _] if arc.is_auxiliary() => {
                    if arc.name().is_some() {
                        let start = network.declared_node(ends[0]).index();
                        add(start, zone.gates[0], [forward.clone(), W::ZERO]);
                        add(zone.gates[1], zone.end, [forward, W::ZERO]);
                    }
                }
                at => {
                    let [from, to] =
                        [0, 1].map(|end| at[end].map_or([ends[end].index(); 2], |zone| zone.gates));
                    add(from[0], to[1], [forward, W::ZERO]);
                    add(to[0], from[1], [backward, W::ZERO]);
                }
            }
        }
        let (mut ends, mut capacities) = edges.into_edges();
        let heirs = merge_rigid(nodes, &mut ends, &mut capacities, units.ceiling());
        let graph = Adjacency::new(nodes, &ends);
        let first = PairFlows::new(&graph, capacities, units.ceiling());
        settings.check()?;
        Ok(Self { units, heirs, first, idle: Mutex::default() })
    }
}

impl Prepared {
    /// The most that can flow from `sources` to `sinks`. It is infinite if they share a node.
    pub fn most(&self, sources: &[NodeId], sinks: &[NodeId]) -> Result<Amount, Error> {
        self.settings.check()?;
        if sources.iter().chain(sinks).any(|node| node.index() >= self.nodes) {
            return Err(Error::UnknownId);
        }
        let is_source: HashSet<&NodeId> = sources.iter().collect();
        if sinks.iter().any(|sink| is_source.contains(sink)) {
            return Ok(Amount::INFINITY);
        }
        let end = |node: &NodeId| self.zones.get(node).map_or(node.index(), |zone| zone.end) as u32;
        let starts: Vec<u32> = sources.iter().map(|node| node.index() as u32).collect();
        let ends: Vec<u32> = sinks.iter().map(end).collect();
        let is_stopped = || self.settings.is_stopped();
        let most = self.flows.most(&starts, &ends, CutOptions::default().stop(&is_stopped));
        self.settings.check()?;
        Ok(most.expect("only a stop ends a solve with no limit on its work"))
    }
}
