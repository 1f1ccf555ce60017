//! An assembly whose typing follows the swapping of its parts.

use std::sync::Arc;

use foldhash::HashMap;
use portflow_graph::Network;
use portflow_number::scaled::Scale;
use portflow_number::with_weight;
use portflow_typing::{Component, Outcome, PortLabel, Typing};

use super::cluster::Cluster;
use super::kept::{Kept, LiveCluster};
use super::wiring::Wiring;
use super::{Assembly, AssemblyConflict, AssemblyError, Member, Part, address};
use crate::{Error, Solver};

/// An [`Assembly`] and its typing, kept up to date as parts are swapped.
///
/// It keeps a balanced tree of partial tables, so a swap recomputes one path to the root, and stops where a table comes out
/// unchanged. It starts afresh only for a part with other ports or components, or numbers that outgrow its integers.
#[derive(Debug)]
pub struct LiveAssembly {
    solver: Solver,
    members: Vec<(String, bool, Held)>,
    bindings: Vec<[String; 2]>,
    /// There is none while some part is infeasible by itself.
    state: Option<State>,
}

#[derive(Debug, Clone)]
enum Held {
    Typing(Arc<Typing>),
    /// A network with no feasible flow, kept for its witness.
    Infeasible(Arc<Network>),
}

impl Held {
    fn new(solver: &Solver, name: &str, part: Part<'_>) -> Result<Self, AssemblyError> {
        let network = match part {
            Part::Typing(typing) => return Ok(Self::Typing(Arc::new(typing.clone()))),
            Part::Network(network) => network,
        };
        let outcome = solver
            .typing(network)
            .map_err(|cause| AssemblyError::Part { part: name.to_owned(), cause })?;
        Ok(outcome.into_result().map_or_else(
            |_| Self::Infeasible(Arc::new(network.clone())),
            |typing| Self::Typing(Arc::new(typing)),
        ))
    }

    fn typing(&self) -> Option<&Typing> {
        if let Self::Typing(typing) = self { Some(typing) } else { None }
    }
}

#[derive(Debug)]
struct State {
    ports: Vec<PortLabel>,
    clusters: Vec<Box<dyn LiveCluster>>,
    /// For each member, the cluster and the piece of each component, under the component's first port.
    places: HashMap<[usize; 2], [usize; 2]>,
}

impl Solver {
    /// Composes an assembly, and keeps what it takes to swap its parts. An infeasible assembly is accepted.
    ///
    /// # Errors
    /// As for [`compose`](Self::compose). The tables that are kept count towards the memory limit.
    pub fn live_assembly(&self, assembly: &Assembly<'_>) -> Result<LiveAssembly, AssemblyError> {
        let (mut shared, mut members) = (HashMap::<usize, Held>::default(), Vec::new());
        for Member { name, is_labelled, part } in &assembly.members {
            let key = match *part {
                Part::Network(network) => address(network),
                Part::Typing(typing) => std::ptr::from_ref(typing).addr(),
            };
            let held =
                shared.get(&key).cloned().map_or_else(|| Held::new(self, name, *part), Ok)?;
            shared.insert(key, held.clone());
            members.push((name.clone(), *is_labelled, held));
        }
        let mut live = LiveAssembly {
            solver: self.clone(),
            members,
            bindings: assembly.bindings.clone(),
            state: None,
        };
        live.state = live.fresh_state()?;
        Ok(live)
    }
}

impl LiveAssembly {
    /// The present typing, or why there is no feasible flow. Tracing a conflict composes the assembly afresh.
    ///
    /// # Errors
    /// If that is refused.
    pub fn typing(&self) -> Result<Outcome<Typing, AssemblyConflict>, AssemblyError> {
        let typing = self.state.as_ref().and_then(|state| {
            let components: Option<Vec<Component>> =
                state.clusters.iter().map(|cluster| cluster.component()).collect();
            Some(Typing::from_components(state.ports.clone(), components?))
        });
        typing.map_or_else(
            || self.solver.compose(&self.assembly()),
            |typing| Ok(Outcome::Feasible(typing?)),
        )
    }

    /// Replaces the part at `position`, in the order of adding. It keeps its name or label, and the bindings stay.
    ///
    /// # Errors
    /// If there is no such part, or the new assembly would be refused. Nothing has then changed.
    pub fn swap<'a>(
        &mut self,
        position: usize,
        part: impl Into<Part<'a>>,
    ) -> Result<(), AssemblyError> {
        let unknown =
            || AssemblyError::Part { part: position.to_string(), cause: Error::UnknownId };
        let (name, _, old) = self.members.get(position).ok_or_else(unknown)?;
        let new = Held::new(&self.solver, name, part.into())?;
        let is_swapped = match (&mut self.state, old.typing(), new.typing()) {
            (Some(state), Some(old), Some(new)) => state.swap(position, old, new),
            _ => false,
        };
        let old = std::mem::replace(&mut self.members[position].2, new);
        if !is_swapped {
            self.state = self.fresh_state().inspect_err(|_| self.members[position].2 = old)?;
        }
        Ok(())
    }

    fn assembly(&self) -> Assembly<'_> {
        let members = self.members.iter().map(|(name, is_labelled, held)| {
            let part = match held {
                Held::Typing(typing) => Part::Typing(typing),
                Held::Infeasible(network) => Part::Network(network),
            };
            Member { name: name.clone(), is_labelled: *is_labelled, part }
        });
        Assembly { members: members.collect(), bindings: self.bindings.clone() }
    }

    fn fresh_state(&self) -> Result<Option<State>, AssemblyError> {
        let assembly = self.assembly();
        let wiring = Wiring::new(&assembly)?;
        let typings: Option<Vec<&Typing>> =
            self.members.iter().map(|(.., held)| held.typing()).collect();
        let Some(typings) = typings else { return Ok(None) };
        let mut state =
            State { ports: wiring.open_ports(), clusters: Vec::new(), places: HashMap::default() };
        for cluster in Cluster::all(&wiring, typings.into_iter()) {
            let mut scale = Scale::of([])?;
            for (index, piece) in cluster.pieces.iter().enumerate() {
                let member = wiring.member(piece.first_slot).0;
                state
                    .places
                    .insert([member, first_port(piece.component)], [state.clusters.len(), index]);
                // Room to double, so that swaps near a width's limit do not keep starting afresh.
                let own = piece.component.scale()?;
                scale = scale.join(&own)?.join(&own)?;
            }
            state.clusters.push(with_weight!(scale.width(), W => {
                Box::new(Kept::<W>::new(&cluster, scale.saturating_units(), &self.solver)?)
            }));
        }
        Ok(Some(state))
    }
}

fn first_port(component: &Component) -> usize {
    component.ports().iter().next().unwrap_or(0)
}

impl State {
    /// Swaps in place if that is possible, and otherwise changes nothing.
    fn swap(&mut self, member: usize, old: &Typing, new: &Typing) -> bool {
        let same_shape = old
            .components()
            .iter()
            .map(Component::ports)
            .eq(new.components().iter().map(Component::ports));
        if old.ports() != new.ports() || !same_shape {
            return false;
        }
        let mut by_cluster: HashMap<usize, Vec<(usize, &Component)>> = HashMap::default();
        for component in new.components() {
            let [cluster, piece] = self.places[&[member, first_port(component)]];
            by_cluster.entry(cluster).or_default().push((piece, component));
        }
        let fits =
            by_cluster.iter().all(|(&cluster, pieces)| self.clusters[cluster].accepts(pieces));
        by_cluster
            .iter()
            .filter(|_| fits)
            .for_each(|(&cluster, pieces)| self.clusters[cluster].update(pieces));
        fits
    }
}
