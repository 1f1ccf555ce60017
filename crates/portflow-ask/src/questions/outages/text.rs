//! Losses, ranked for a person.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Contingency, Effect, Interval, Islands, Network, NodeId, Shortfall, Study, Supply};

use super::{LossKind, OutagesResult};
use crate::questions::physics;
use crate::questions::prelude::*;
use crate::questions::serve::{RowName, missing, share_of_demand};
use crate::text::{counted, exact_arc_name, exact_if_short, grouped, is_real, listing, node_name};

/// What is lost from what.
pub(super) struct Losing {
    pub(super) network: Arc<Network>,
    pub(super) kind: LossKind,
    /// What the nodes of each group share, if groups are lost.
    pub(super) attribute: String,
    /// Whether the numbers are floats, of which a person wants few digits.
    pub(super) is_float: bool,
}

pub(super) struct ByFlow {
    pub(super) losing: Losing,
    pub(super) study: Study<Interval>,
    pub(super) has_inputs: bool,
    pub(super) is_pinned: bool,
}

impl ByFlow {
    pub(super) fn has_infeasible_rows(&self) -> bool {
        let mut rows = self.study.rows().iter();
        rows.any(|row| row.left().is_none() && is_real(&self.losing.network, row.lost()))
    }
}

impl Found for ByFlow {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let range =
            |it: &Interval| if self.losing.is_float { physics::range(it) } else { grouped(it) };
        if self.has_inputs {
            writeln!(page, "flow: {}\n", range(self.study.intact()))?;
        }
        let left = |effect: &Effect<Interval>| match effect.left() {
            Some(flow) => range(flow),
            None if self.is_pinned => "the assignment is impossible".to_owned(),
            None => "infeasible".to_owned(),
        };
        let harmless = if self.has_inputs { "change nothing" } else { "leave a feasible flow" };
        Ranking::new(&self.losing, &self.study, self.study.worst_first())
            .write(page, left, harmless)?;
        if self.has_inputs {
            return Ok(());
        }
        let text = "there is no `in` port, so nothing else was tested: [in] and [out] give a flow to compare";
        writeln!(page, "{}", page.spelt(text))
    }

    fn result(&self) -> impl Forms {
        OutagesResult::of_flow(&self.losing.network, self.losing.kind, &self.study)
    }

    fn inner(&self) -> &dyn Any {
        &self.study
    }
}

pub(super) struct ByService {
    pub(super) losing: Losing,
    pub(super) study: Study<Shortfall>,
    /// Those of the scenarios, if there are any.
    pub(super) names: Vec<RowName>,
}

impl Found for ByService {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let intact = self.study.intact();
        let when = if self.names.is_empty() { "" } else { ", at worst" };
        let is_float = self.losing.is_float;
        let missing = if is_float { physics::missing } else { missing };
        let share_of_demand = if is_float { physics::share_of_demand } else { share_of_demand };
        let unserved = share_of_demand(intact.unserved(), intact.demand());
        writeln!(page, "unserved with nothing lost{when}: {unserved}\n")?;
        let left = |effect: &Effect<Shortfall>| {
            let left = effect.left().map_or("infeasible, whatever is served".to_owned(), missing);
            match self.names.get(effect.scenario()) {
                Some(name) => format!("{left} in {name}"),
                None => left,
            }
        };
        let ranking = Ranking::new(&self.losing, &self.study, self.study.worst_first());
        ranking.write(page, left, "make it no worse")
    }

    fn result(&self) -> impl Forms {
        OutagesResult::of_service(&self.losing.network, self.losing.kind, &self.study, &self.names)
    }

    fn inner(&self) -> &dyn Any {
        &self.study
    }
}

struct Ranking<'a, T> {
    network: &'a Network,
    attribute: &'a str,
    supplies: Vec<(NodeId, Supply)>,
    islands: Islands,
    worst: Vec<&'a Effect<T>>,
    /// How many real losses were tried. Of pairs, only the worst are known.
    tried: Option<usize>,
}

impl<'a, T> Ranking<'a, T> {
    fn new(losing: &'a Losing, study: &Study<T>, mut worst: Vec<&'a Effect<T>>) -> Self {
        let Losing { network, kind, attribute, .. } = losing;
        worst.retain(|row| is_real(network, row.lost()));
        let tried = study.rows().iter().filter(|row| is_real(network, row.lost())).count();
        let tried = (*kind != LossKind::Pairs).then_some(tried);
        let (supplies, islands) = (network.separate_supplies().collect(), Islands::new(network));
        Self { network, attribute, supplies, islands, worst, tried }
    }

    /// `harmless` ends the words "losses that".
    fn write(
        &self,
        page: &mut Page<'_>,
        left: impl Fn(&Effect<T>) -> String,
        harmless: &str,
    ) -> io::Result<()> {
        let lines = self.worst.iter().map(|&row| {
            format!("without {} : {}{}", self.name(row.lost()), left(row), self.island(row.lost()))
        });
        page.list(lines, self.worst.len())?;
        match self.tried {
            Some(tried) => {
                let [others, tried] = [tried - self.worst.len(), tried].map(grouped);
                writeln!(page, "losses that {harmless}: {others} of {tried}")
            }
            None if self.worst.is_empty() => writeln!(page, "the worst pairs {harmless}"),
            None => Ok(()),
        }
    }

    fn name(&self, lost: &Contingency) -> String {
        let network = self.network;
        match lost {
            Contingency::Node(node) => node_name(network, *node),
            Contingency::Group(name, nodes) => {
                format!("{} {name} ({})", self.attribute, counted(nodes.len(), "node"))
            }
            Contingency::Supply(position) => {
                let (node, supply) = &self.supplies[*position];
                let (name, most) = (supply.name().unwrap_or("the supply"), supply.range().upper());
                format!("{name} at {} (up to {})", node_name(network, *node), exact_if_short(most))
            }
            _ => {
                let arcs = lost.named_arcs().iter().map(|&arc| network.arc(arc));
                arcs.map(|arc| exact_arc_name(network, arc)).collect::<Vec<_>>().join(" and ")
            }
        }
    }

    fn island(&self, lost: &Contingency) -> String {
        const NAMED: usize = 5;
        let Some(island) = self.islands.after(lost) else { return String::new() };
        let mut nodes: Vec<NodeId> = island.nodes().take(NAMED + 1).collect();
        nodes.sort_unstable();
        let names = listing(nodes.into_iter().map(|node| node_name(self.network, node)), NAMED);
        match island.size() {
            ..=NAMED => format!("; cuts off {names}"),
            size => format!("; cuts off {}: {names}", counted(size, "node")),
        }
    }
}
