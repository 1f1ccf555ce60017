//! A typing that follows edits to its network.

use std::collections::BTreeMap;

use foldhash::HashMap;
use portflow_engine::live::{self, LiveComponent};
use portflow_engine::{CutTable, Problem, Terminals};
use portflow_graph::{ArcId, Network, NodeId};
use portflow_number::scaled::Scale;
use portflow_number::{Amount, Interval};
use portflow_typing::Typing;
use rayon::prelude::*;
use tracing::debug_span;

use crate::types::{infeasible, typing_from};
use crate::{Error, Flow, FlowQuery, Solved, Solver};

/// One change to the network of a [`LiveTyping`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// Gives an arc, a port or a node capacity's arc new bounds. A lost arc stays lost, and has them once it is restored.
    Bounds(ArcId, Interval),
    /// Gives a node a new supply; [`Interval::ZERO`] ends it.
    Supply(NodeId, Interval),
    /// Takes an arc out of service: its bounds become `[0, 0]`.
    Lose(ArcId),
    /// Puts a lost arc back in service.
    Restore(ArcId),
}

/// A network and its typing, kept up to date through edits.
///
/// A narrow component keeps a balanced tree of partial tables: an edit recomputes one path to the root, and stops where a
/// table comes out unchanged. A wide one repairs its flows. Only two things make it start afresh: a node's first
/// supply, and numbers that the integers in use cannot hold, because they are too large or have a new denominator.
///
/// ```
/// use portflow::{Direction, Edit, Network, Solver};
///
/// let mut builder = Network::builder();
/// builder.port("in", Direction::In, "a", 0..);
/// builder.port("out", Direction::Out, "b", 0..);
/// let main = builder.arc("a", "b", 0..=7);
/// builder.arc("a", "b", 0..=2);
///
/// let mut live = Solver::new().live(builder.build()?)?;
/// live.update([Edit::Lose(main)])?;
/// assert_eq!(live.typing()?.into_result()?.type_of(["in"])?.to_string(), "[0, 2]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LiveTyping {
    solver: Solver,
    network: Network,
    /// The bounds that lost arcs will have again.
    lost: HashMap<ArcId, Interval>,
    state: State,
}

#[derive(Debug)]
struct State {
    components: Vec<Box<dyn LiveComponent>>,
    /// The component and the edge of each arc, and of each supply.
    arcs: Vec<[u32; 2]>,
    supplies: HashMap<NodeId, [u32; 2]>,
    /// The denominators in use, which a fresh start keeps if it can. Edits would otherwise take turns to bring them back.
    grain: Scale,
}

impl State {
    fn new(solver: &Solver, network: &Network, grain: &Scale) -> Result<Self, Error> {
        let _span = debug_span!("live").entered();
        let grouping = Terminals::apart(network);
        let problems = Problem::all_components(network, &grouping);
        Error::check_ports(grouping.most_ports(&problems))?;
        let components: Vec<_> = problems
            .par_iter()
            .map(|problem| live::start(&solver.settings, problem, grain))
            .collect();
        let (mut arcs, mut supplies) = (vec![[0; 2]; network.arc_count()], HashMap::default());
        for (problem, component) in problems.iter().zip(0..) {
            for (arc, edge) in (0..).map_while(|edge| problem.arc(edge)).zip(0..) {
                arcs[arc.id().index()] = [component, edge];
            }
            supplies.extend(
                problem
                    .supplied()
                    .zip((problem.arc_count() as u32..).map(|edge| [component, edge])),
            );
        }
        let (components, scales): (_, Vec<Scale>) =
            components.into_iter().collect::<Result<_, _>>()?;
        let grain = scales.iter().try_fold(Scale::of([])?, Scale::join).unwrap_or(grain.clone());
        Ok(Self { components, arcs, supplies, grain: grain.with_total(&Amount::ZERO) })
    }
}

impl Solver {
    /// Types a network, and keeps what it takes to follow edits. The `Paper` engine does that as `Auto` does.
    ///
    /// # Errors
    /// As for [`typing`](Self::typing). A network with no feasible flow is accepted.
    pub fn live(&self, network: Network) -> Result<LiveTyping, Error> {
        let state = State::new(self, &network, &Scale::of([])?)?;
        Ok(LiveTyping { solver: self.clone(), network, lost: HashMap::default(), state })
    }
}

impl LiveTyping {
    /// The network as edited so far.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Whether the network has a feasible flow at present. This is known at once; a witness takes a solve.
    pub fn is_feasible(&self) -> bool {
        self.state.components.iter().all(|component| component.table().is_some())
    }

    /// The present typing, or the witness that there is no feasible flow.
    ///
    /// # Errors
    /// If a witness is needed and the whole network's common denominator is past the limit.
    pub fn typing(&self) -> Solved<Typing> {
        let tables: Option<Vec<CutTable>> =
            self.state.components.iter().map(|part| part.table().cloned()).collect();
        tables
            .map_or_else(|| infeasible(&self.network), |tables| typing_from(&self.network, tables))
    }

    /// A flow on every arc of the network as edited, and the cut that proves it: see [`Solver::flow`]. It takes one solve.
    ///
    /// # Errors
    /// If the query names an unknown port, or a forced engine cannot run.
    pub fn flow(&self, query: &FlowQuery) -> Solved<Flow> {
        self.solver.flow(&self.network, query)
    }

    /// Makes a batch of edits, in order. The network may be infeasible before or after.
    ///
    /// # Errors
    /// If an id is not in the network, an auxiliary arc [cannot take](crate::Arc::can_take) its bounds, or the new numbers are
    /// past a limit. Nothing has then changed.
    pub fn update(&mut self, edits: impl IntoIterator<Item = Edit>) -> Result<(), Error> {
        let batch = Batch::new(self, edits)?;
        let mut by_component: BTreeMap<u32, Vec<(usize, &Interval)>> = BTreeMap::new();
        let arcs =
            batch.arcs.iter().map(|(arc, bounds)| (self.state.arcs.get(arc.index()), bounds));
        let supplies =
            batch.supplies.iter().map(|(node, range)| (self.state.supplies.get(node), range));
        let mut fits = true;
        for (place, bounds) in arcs.chain(supplies) {
            match place {
                Some(&[component, edge]) => {
                    by_component.entry(component).or_default().push((edge as usize, bounds))
                }
                None => fits = false,
            }
        }
        let components = &mut self.state.components;
        if fits
            && by_component.iter().all(|(&index, edges)| components[index as usize].accepts(edges))
        {
            by_component
                .iter()
                .for_each(|(&index, edges)| components[index as usize].update(edges));
            batch.apply_to(&mut self.network);
        } else {
            let mut network = self.network.clone();
            batch.apply_to(&mut network);
            self.state = State::new(&self.solver, &network, &self.state.grain)?;
            self.network = network;
        }
        for (arc, saved) in batch.lost {
            match saved {
                Some(bounds) => self.lost.insert(arc, bounds),
                None => self.lost.remove(&arc),
            };
        }
        Ok(())
    }
}

/// The net effect of some edits.
#[derive(Default)]
struct Batch {
    arcs: BTreeMap<ArcId, Interval>,
    supplies: BTreeMap<NodeId, Interval>,
    lost: BTreeMap<ArcId, Option<Interval>>,
}

impl Batch {
    fn new(live: &LiveTyping, edits: impl IntoIterator<Item = Edit>) -> Result<Self, Error> {
        let mut batch = Self::default();
        for edit in edits {
            let arc = match edit {
                Edit::Supply(node, range) if node.index() < live.network.node_count() => {
                    batch.supplies.insert(live.network.declared_node(node), range);
                    continue;
                }
                Edit::Bounds(arc, _) | Edit::Lose(arc) | Edit::Restore(arc)
                    if arc.index() < live.network.arc_count() =>
                {
                    arc
                }
                _ => return Err(Error::UnknownId),
            };
            let wanted = match &edit {
                Edit::Bounds(_, bounds) => Some(bounds),
                Edit::Lose(_) => Some(&Interval::ZERO),
                _ => None,
            };
            if wanted.is_some_and(|bounds| !live.network.arc(arc).can_take(bounds)) {
                return Err(Error::AuxiliaryArc);
            }
            let present =
                batch.arcs.entry(arc).or_insert_with(|| live.network.arc(arc).bounds().clone());
            let saved = batch.lost.entry(arc).or_insert_with(|| live.lost.get(&arc).cloned());
            match edit {
                Edit::Bounds(_, bounds) => *saved.as_mut().unwrap_or(present) = bounds,
                Edit::Lose(_) if saved.is_none() => {
                    *saved = Some(std::mem::replace(present, Interval::ZERO))
                }
                Edit::Restore(_) => saved.take().into_iter().for_each(|bounds| *present = bounds),
                _ => {}
            }
        }
        Ok(batch)
    }

    fn apply_to(&self, network: &mut Network) {
        self.arcs.iter().for_each(|(&arc, bounds)| network.set_bounds(arc, bounds.clone()));
        self.supplies
            .iter()
            .for_each(|(&node, range)| network.set_supply(node, Some(range.clone())));
    }
}
