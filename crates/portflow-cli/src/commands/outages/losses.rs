//! Losses, ranked for a person.

use std::io::{self, Write};

use portflow::{Contingency, Effect, Interval, Islands, Network, NodeId, Shortfall, Study, Supply};
use portflow_io::results::{LossKind, OutagesResult, RowName};
use portflow_io::{Format, WriteError};

use crate::answer::{Answer, csv_or_json};
use crate::commands::serve::{missing, share_of_demand};
use crate::names::{exact_arc_name, node_name};
use crate::text::{counted, exact_if_short, grouped, listing, write_rows};

pub(super) struct ByFlow<'a> {
    pub(super) network: &'a Network,
    pub(super) kind: LossKind,
    /// What the nodes of each group share, if groups are lost.
    pub(super) attribute: &'a str,
    pub(super) study: Study<Interval>,
    pub(super) has_inputs: bool,
    pub(super) is_pinned: bool,
}

impl ByFlow<'_> {
    fn result(&self) -> OutagesResult<'_> {
        OutagesResult::of_flow(self.network, self.kind, &self.study)
    }

    pub(super) fn has_infeasible_rows(&self) -> bool {
        self.study
            .rows()
            .iter()
            .any(|row| row.left().is_none() && is_real(self.network, row.lost()))
    }
}

impl Answer for ByFlow<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        if self.has_inputs {
            writeln!(output, "flow: {}\n", grouped(self.study.intact()))?;
        }
        let left = |effect: &Effect<Interval>| match effect.left() {
            Some(flow) => grouped(flow),
            None if self.is_pinned => "the assignment is impossible".to_owned(),
            None => "infeasible".to_owned(),
        };
        let harmless = if self.has_inputs { "change nothing" } else { "leave a feasible flow" };
        let worst = self.study.worst_first();
        let ranking = Ranking::new(self.network, self.kind, self.attribute, &self.study, worst);
        ranking.write(output, left, harmless, rows)?;
        if self.has_inputs {
            return Ok(());
        }
        writeln!(
            output,
            "there is no `in` port, so nothing else was tested: --in and --out give a flow to compare"
        )
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(self.result(), format, output)
    }

    fn geojson(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.result().write_geojson(output)
    }
}

pub(super) struct ByService<'a> {
    pub(super) network: &'a Network,
    pub(super) kind: LossKind,
    /// What the nodes of each group share, if groups are lost.
    pub(super) attribute: &'a str,
    pub(super) study: Study<Shortfall>,
    /// Those of the scenarios, if there are any.
    pub(super) names: &'a [RowName],
}

impl ByService<'_> {
    fn result(&self) -> OutagesResult<'_> {
        OutagesResult::of_service(self.network, self.kind, &self.study, self.names)
    }
}

impl Answer for ByService<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let intact = self.study.intact();
        let when = if self.names.is_empty() { "" } else { ", at worst" };
        let unserved = share_of_demand(intact.unserved(), intact.demand());
        writeln!(output, "unserved with nothing lost{when}: {unserved}\n")?;
        let left = |effect: &Effect<Shortfall>| {
            let left = effect.left().map_or("infeasible, whatever is served".to_owned(), missing);
            match self.names.get(effect.scenario()) {
                Some(name) => format!("{left} in {name}"),
                None => left,
            }
        };
        let worst = self.study.worst_first();
        let ranking = Ranking::new(self.network, self.kind, self.attribute, &self.study, worst);
        ranking.write(output, left, "make it no worse", rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(self.result(), format, output)
    }

    fn geojson(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.result().write_geojson(output)
    }
}

/// Whether a loss can happen, unlike that of a port or a hub that was added to ask the question.
fn is_real(network: &Network, lost: &Contingency) -> bool {
    !lost.named_arcs().iter().any(|&arc| network.arc(arc).is_added())
        && !lost.named_nodes().iter().any(|&node| network.is_hub(node))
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
    fn new(
        network: &'a Network,
        kind: LossKind,
        attribute: &'a str,
        study: &Study<T>,
        mut worst: Vec<&'a Effect<T>>,
    ) -> Self {
        worst.retain(|row| is_real(network, row.lost()));
        let tried = study.rows().iter().filter(|row| is_real(network, row.lost())).count();
        let (supplies, islands) = (network.separate_supplies().collect(), Islands::new(network));
        Self {
            network,
            attribute,
            supplies,
            islands,
            worst,
            tried: (kind != LossKind::Pairs).then_some(tried),
        }
    }

    /// `harmless` ends the words "losses that".
    fn write(
        &self,
        output: &mut dyn Write,
        left: impl Fn(&Effect<T>) -> String,
        harmless: &str,
        rows: usize,
    ) -> io::Result<()> {
        let lines = self.worst.iter().map(|&row| {
            format!("without {} : {}{}", self.name(row.lost()), left(row), self.island(row.lost()))
        });
        write_rows(output, lines, self.worst.len(), rows)?;
        match self.tried {
            Some(tried) => {
                let [others, tried] = [tried - self.worst.len(), tried].map(grouped);
                writeln!(output, "losses that {harmless}: {others} of {tried}")
            }
            None if self.worst.is_empty() => writeln!(output, "the worst pairs {harmless}"),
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
