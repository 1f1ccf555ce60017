//! What crosses a cut, in rows that add up to the answer.

use std::fmt;

use portflow::{Amount, Arc, ArcId, Cut, Direction, Flow, Network, NodeId};

use super::{arc_along, counted, exact_if_short, node_name, printable};

/// Each amount is positive in the direction of the cut, and none is zero.
#[derive(Debug, Default)]
pub struct Ledger(Vec<Row>);

#[derive(Debug)]
struct Row {
    arc: Option<ArcId>,
    what: String,
    amount: Amount,
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let less = if self.amount.is_negative() { "less " } else { "" };
        write!(f, "{less}{} ({})", printable(&self.what), exact_if_short(&self.amount.abs()))
    }
}

/// The nodes on one side of a cut.
struct Side<'a>(&'a Cut);

impl Side<'_> {
    fn holds(&self, node: NodeId) -> bool {
        self.0.nodes().binary_search(&node).is_ok()
    }

    /// Whether an arc of the cut points away from the side. A port's loose end is across the cut from its node.
    fn is_left_by(&self, arc: Arc<'_>) -> bool {
        match arc.from() {
            Some(from) => self.holds(from),
            None => !arc.to().is_some_and(|to| self.holds(to)),
        }
    }
}

impl Ledger {
    /// For one of the cuts that prove a flow's value. The rows add up to the size of that value.
    pub fn of_flow(network: &Network, flow: &Flow, cut: &Cut) -> Self {
        let mut ledger = Self::leaving(network, cut, flow.arcs(), flow.supplies(), |_| true);
        ledger.push_tables(network, cut, flow.is_maximum(), !flow.is_maximum());
        let value = flow.value();
        if value.is_negative() || (value.is_zero() && !flow.is_maximum()) {
            ledger.reverse();
        }
        ledger
    }

    /// For nodes that cannot get enough. The rows add up to all that their demands take.
    pub fn of_shortage(network: &Network, service: &portflow::Service) -> Self {
        let flows = service.arcs();
        let is_demand = |arc: Arc<'_>| {
            arc.port().is_some_and(|port| port.direction() == Direction::Out)
                && flows[arc.id().index()].is_positive()
        };
        let produced = service.supplies().iter().filter(|(_, amount)| amount.is_positive());
        let produced: Vec<_> = produced.cloned().collect();
        let mut ledger =
            Self::leaving(network, service.cut(), flows, &produced, |arc| !is_demand(arc));
        ledger.reverse();
        ledger.push_tables(network, service.cut(), false, false);
        ledger
    }

    /// For the arcs of a cut, with what each can carry out of its nodes, or else into them.
    pub(crate) fn of_bounds(network: &Network, cut: &Cut, is_outwards: bool) -> Self {
        let mut ledger = Self::default();
        for arc in cut.arcs().iter().map(|&arc| network.arc(arc)) {
            let is_forwards = Side(cut).is_left_by(arc) == is_outwards;
            let bounds = arc.bounds();
            let amount = if is_forwards { bounds.upper().clone() } else { -bounds.lower() };
            if arc.port().is_none() {
                ledger.push_arc(network, arc, is_forwards == amount.is_positive(), amount);
            }
        }
        ledger.push_tables(network, cut, is_outwards, false);
        ledger
    }

    fn leaving(
        network: &Network,
        cut: &Cut,
        flows: &[Amount],
        supplies: &[(NodeId, Amount)],
        counts: impl Fn(Arc<'_>) -> bool,
    ) -> Self {
        let (mut ledger, side) = (Self::default(), Side(cut));
        for arc in cut.arcs().iter().map(|&arc| network.arc(arc)).filter(|&arc| counts(arc)) {
            let flow = &flows[arc.id().index()];
            let amount = if side.is_left_by(arc) { flow.clone() } else { -flow };
            ledger.push_arc(network, arc, flow.is_positive(), amount);
        }
        for (verb, has_sign) in [
            ("consumed", Amount::is_negative as fn(&Amount) -> bool),
            ("produced", Amount::is_positive),
        ] {
            let chosen = supplies.iter().filter(|(node, it)| side.holds(*node) && has_sign(it));
            let mut nodes: Vec<NodeId> = chosen.clone().map(|&(node, _)| node).collect();
            nodes.dedup();
            let place = match nodes[..] {
                [node] => node_name(network, node),
                _ => counted(nodes.len(), "node"),
            };
            ledger.push(
                None,
                format!("{verb} at {place}"),
                chosen.map(|(_, amount)| -amount).sum(),
            );
        }
        ledger
    }

    fn push(&mut self, arc: Option<ArcId>, what: String, amount: Amount) {
        if !amount.is_zero() {
            self.0.push(Row { arc, what, amount });
        }
    }

    /// All that crosses within one saved part is one row.
    fn push_arc(&mut self, network: &Network, arc: Arc<'_>, is_forwards: bool, amount: Amount) {
        let what = arc_along(network, arc, is_forwards);
        if arc.is_auxiliary() && arc.sealed_part().is_some() {
            self.add(what, amount)
        } else {
            self.push(Some(arc.id()), what, amount)
        }
    }

    /// Adds the most that each table can carry out of the cut's nodes, or else into them.
    fn push_tables(&mut self, network: &Network, cut: &Cut, is_outwards: bool, is_reversed: bool) {
        for (points, cuts) in network.tables() {
            let bits =
                points.iter().enumerate().filter(|&(_, &it)| Side(cut).holds(it) == is_outwards);
            let amount = &cuts[bits.map(|(at, _)| 1 << at).sum::<usize>()];
            let what =
                format!("the inside of {}", network.sealed_part(points[0]).unwrap_or_default());
            self.add(what, if is_reversed { -amount } else { amount.clone() });
        }
    }

    fn add(&mut self, what: String, amount: Amount) {
        let earlier =
            self.0.iter().position(|row| row.what == what).map(|at| self.0.remove(at).amount);
        self.push(None, what, earlier.unwrap_or_default() + amount);
    }

    fn reverse(&mut self) {
        self.0.iter_mut().for_each(|row| row.amount = -&row.amount);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each row's arc if it has one, its words and its amount.
    pub fn terms(&self) -> impl Iterator<Item = (Option<ArcId>, &str, &Amount)> {
        self.0.iter().map(|row| (row.arc, row.what.as_str(), &row.amount))
    }

    /// What the rows add up to.
    pub fn total(&self) -> Amount {
        self.0.iter().map(|row| &row.amount).sum()
    }

    /// What adds to the total, then what takes from it.
    fn in_order(&self) -> Vec<&Row> {
        let mut rows: Vec<&Row> = self.0.iter().collect();
        rows.sort_by_key(|row| row.amount.is_negative());
        rows
    }

    pub(crate) fn rows(&self) -> Vec<String> {
        self.in_order().into_iter().map(Row::to_string).collect()
    }

    /// The first `most` rows, and one for the rest, so that the line still adds up.
    pub(crate) fn line(&self, most: usize) -> String {
        let rows = self.in_order();
        let (shown, rest) = rows.split_at(most.min(rows.len()));
        let rest = (!rest.is_empty()).then(|| Row {
            arc: None,
            what: counted(rest.len(), "other"),
            amount: rest.iter().map(|row| &row.amount).sum(),
        });
        let cells: Vec<String> = shown.iter().copied().chain(&rest).map(Row::to_string).collect();
        if cells.is_empty() { "no open arc".to_owned() } else { cells.join(", ") }
    }
}
