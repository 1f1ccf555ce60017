//! Joining mimics at the ports that they share.

use portflow_number::DisjointSets;

use super::Mimic;

/// A mimic in an assembly, and what is added to its ports' numbers there.
pub type Placed<'a> = (&'a Mimic<'a>, u32);

/// Mimics that bindings link. Two ports are bound when they have one *variable*.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Cluster {
    /// Positions in the list of mimics, ascending.
    pub members: Vec<usize>,
    /// The variables that two ports have, ascending. They are the first inner nodes of the glued mimic.
    pub bound: Vec<u32>,
    /// Those that one port has, ascending.
    pub open: Vec<u32>,
}

impl Cluster {
    /// All the clusters, in the order of their first members.
    pub fn all(pieces: &[Placed<'_>], variable: impl Fn(u32) -> u32) -> Vec<Self> {
        let mut ports: Vec<(u32, usize)> = Vec::new();
        for (index, &(mimic, offset)) in pieces.iter().enumerate() {
            ports.extend(mimic.ports.iter().map(|port| (variable(port + offset), index)));
        }
        ports.sort_unstable();
        let holders = || ports.chunk_by(|a, b| a.0 == b.0);
        let mut sets = DisjointSets::new(pieces.len());
        holders().for_each(|holders| {
            _ = sets.union(holders[0].1 as u32, holders[holders.len() - 1].1 as u32)
        });
        let (numbers, count) = sets.into_numbers();
        let mut clusters = vec![Self::default(); count];
        numbers
            .iter()
            .enumerate()
            .for_each(|(piece, &at)| clusters[at as usize].members.push(piece));
        for holders in holders() {
            let (variable, cluster) = (holders[0].0, &mut clusters[numbers[holders[0].1] as usize]);
            if holders.len() == 1 { &mut cluster.open } else { &mut cluster.bound }.push(variable);
        }
        clusters
    }

    /// One mimic for the members, whose ports are the open variables. It has costs if a member does.
    pub fn glued<'a>(&self, pieces: &[Placed<'a>], variable: impl Fn(u32) -> u32) -> Mimic<'a> {
        let members = || self.members.iter().map(|&member| pieces[member]);
        let inner = self.bound.len() + members().map(|(mimic, _)| mimic.inner).sum::<usize>();
        let mut whole = Mimic::new(self.open.clone(), inner);
        let has_costs = members().any(|(mimic, _)| !mimic.costs.is_empty());
        let (mut first, mut terminals) = (self.bound.len() as u32, Vec::new());
        for (mimic, offset) in members() {
            terminals.clear();
            terminals.extend(mimic.ports.iter().map(|port| {
                let variable = variable(port + offset);
                let open = |_| inner + self.open.partition_point(|&other| other < variable);
                self.bound.binary_search(&variable).unwrap_or_else(open) as u32
            }));
            terminals.push(whole.ground());
            let place = |point: u32| match (point as usize).checked_sub(mimic.inner) {
                Some(terminal) => terminals[terminal],
                None => first + point,
            };
            whole.ends.extend(mimic.ends.iter().map(|ends| ends.map(place)));
            whole.bounds.extend_from_slice(&mimic.bounds);
            whole.terms.extend(mimic.terms.iter().map(|term| term.moved(place)));
            if has_costs {
                whole.costs.extend_from_slice(&mimic.costs);
                whole.costs.resize(whole.ends.len(), None);
            }
            first += mimic.inner as u32;
        }
        whole
    }
}
