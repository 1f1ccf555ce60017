//! The guarantees of sets of ports, and their proofs.

use portflow_contingency::graded::{Graded, Grades};
use portflow_graph::Network;
use portflow_number::{Amount, Direction};
use portflow_typing::PortSet;

use super::{Guarantee, LostArc, Piece, Survivor};
use crate::{Cut, Error, FlowQuery, Solver, port_labels, verify};

/// The ports whose bits are set.
pub(super) fn members(ports: &[u32], mask: usize) -> PortSet {
    let chosen = ports.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
    chosen.map(|(_, &port)| port as usize).collect()
}

impl Survivor {
    /// The guarantee of every non-empty set of ports within one component, in the order of [`Typing::types`](crate::Typing::types).
    ///
    /// # Errors
    /// If more than [`Typing::MAX_PORTS`](crate::Typing::MAX_PORTS) ports are connected, the list does not fit in memory,
    /// or the work is out of reach.
    pub fn types(&self) -> Result<Vec<(PortSet, Guarantee)>, Error> {
        Error::check_ports(self.connected_ports())?;
        let sets: u64 = self.pieces.iter().map(|piece| 1 << piece.ports.len()).sum();
        self.solver.settings.reserve(sets * 2 * size_of::<(PortSet, Guarantee)>() as u64)?;
        let mut types = Vec::new();
        for piece in &self.pieces {
            let (cuts, first) = (self.cuts(&piece.held(&self.terms))?, types.len());
            let typed =
                |mask| (members(&piece.ports, mask), self.guarantee(&cuts, mask, self.losses));
            types.extend((1..1 << piece.ports.len()).map(typed));
            types[first..].sort_unstable_by(|one, other| one.0.cmp(&other.0));
        }
        Ok(types)
    }

    /// The guarantee of one set, at any number of ports. The components that it spans share the losses.
    ///
    /// # Errors
    /// If the set has a position past the last port, or the work is out of reach.
    pub fn type_of(&self, set: &PortSet) -> Result<Guarantee, Error> {
        if set.iter().any(|port| port >= self.ports.len()) {
            return Err(Error::UnknownId);
        }
        let is_met = |piece: &&Piece| piece.ports.iter().any(|&port| set.contains(port as usize));
        let met: Vec<&Piece> = self.pieces.iter().filter(is_met).collect();
        let cuts =
            self.cuts(&self.side_by_side(&met, 2, |port| usize::from(!set.contains(port))))?;
        Ok(self.guarantee(&cuts, 1, self.losses))
    }

    /// The guarantee of each port alone, in the order of [`ports`](Self::ports).
    ///
    /// # Errors
    /// If the work is out of reach.
    pub fn port_types(&self) -> Result<Vec<Guarantee>, Error> {
        let mut types = Vec::with_capacity(self.ports.len());
        for piece in &self.pieces {
            let cuts = piece.held(&self.terms).own_cuts(self.losses, &self.solver.settings)?;
            let guarantees = cuts.iter().map(|cuts| self.guarantee(cuts, 1, self.losses));
            types.extend(piece.ports.iter().zip(guarantees));
        }
        types.sort_unstable_by_key(|&(port, _)| port);
        Ok(types.into_iter().map(|(_, guarantee)| guarantee).collect())
    }

    /// The set of all the `In` ports, whose guarantee is that of the flow.
    pub fn inputs(&self) -> PortSet {
        (0..self.ports.len())
            .filter(|&port| self.ports[port].direction() == Direction::In)
            .collect()
    }

    pub(super) fn cuts(&self, graded: &Graded) -> Result<Vec<Grades<Amount>>, Error> {
        graded.cuts(self.losses, &self.solver.settings)
    }

    /// That of the terminals whose bits are `mask`, at up to so many losses.
    pub(super) fn guarantee(
        &self,
        cuts: &[Grades<Amount>],
        mask: usize,
        losses: usize,
    ) -> Guarantee {
        let [takes, sends] = [cuts.len() - 1 - mask, mask].map(|set| cuts[set].at(losses));
        Guarantee {
            ends: [-&takes.value, sends.value.clone()],
            lost: [takes, sends].map(|it| self.named(&it.lost)),
        }
    }
}

impl Solver {
    /// The cuts that hold a network's guarantee to its `min` and to its `max`, once the losses of that end are closed. An
    /// infinite end has none. Each takes one maximum flow, and is checked by [`verify::guarantee`].
    ///
    /// # Errors
    /// If the guarantee is not that of this set of this network under so many losses.
    pub fn guarantee_cuts(
        &self,
        network: &Network,
        set: &PortSet,
        guarantee: &Guarantee,
        losses: usize,
    ) -> Result<[Option<Cut>; 2], Error> {
        let labels = port_labels(network);
        let names: Option<Vec<&str>> =
            set.iter().map(|port| Some(labels.get(port)?.name())).collect();
        let names = names.ok_or(Error::UnknownId)?;
        let cut = |end: usize, query: FlowQuery| {
            let (claimed, lost) = (&guarantee.ends[end], &guarantee.lost[end]);
            let arcs: Vec<_> = lost.iter().filter_map(|it| it.arc()).collect();
            if arcs.iter().any(|arc| arc.index() >= network.declared_arcs().len()) {
                return Err(Error::UnknownId);
            }
            let flow = self
                .flow(&LostArc::close_in(lost, network), &query.through(names.iter().copied()))?;
            let flow = flow
                .into_result()
                .ok()
                .filter(|it| it.value() == claimed)
                .ok_or(Error::failed_check())?;
            let Some(cut) = flow.cut() else { return Ok(None) };
            let proven = verify::guarantee(network, &arcs, losses, cut.nodes(), set);
            let is_proven =
                proven.is_ok_and(|range| [range.lower(), range.upper()][end] == claimed);
            if is_proven { Ok(Some(cut.clone())) } else { Err(Error::failed_check()) }
        };
        Ok([cut(0, FlowQuery::minimum())?, cut(1, FlowQuery::maximum())?])
    }
}
