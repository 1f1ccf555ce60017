//! A screening for a person.

use std::any::Any;
use std::io::{self, Write};

use portflow::physics::{Island, Loading, Loss, rounded};
use portflow::{ArcId, Network};

use super::{Overloads, share};
use crate::questions::physics::figure;
use crate::questions::prelude::*;
use crate::text::{counted, exact_arc_name, grouped, listing, node_name, percent};

pub(super) fn name(network: &Network, arc: ArcId) -> String {
    exact_arc_name(network, network.arc(arc))
}

/// `direct carries 120 (133.3%)`, without its closing bracket.
fn carrying(network: &Network, line: &Loading) -> String {
    let flow = figure(&rounded(line.flow().abs(), 0.0));
    format!("{} carries {flow} ({}", name(network, line.arc()), loading(line.loading()))
}

pub(super) fn loaded(network: &Network, line: &Loading) -> String {
    carrying(network, line) + ")"
}

fn loading(loading: f64) -> String {
    if loading.is_finite() { percent(&share(loading)) } else { "against its direction".to_owned() }
}

/// `1 loss`, or `2 losses`.
pub(super) fn losses(count: usize) -> String {
    format!("{} loss{}", grouped(count), if count == 1 { "" } else { "es" })
}

impl Overloads {
    fn verdict(&self) -> String {
        let screened = &self.screened;
        let all = losses(screened.losses().iter().filter(|loss| loss.island().is_none()).count());
        let adding = grouped(screened.ranked().len());
        match screened.overloaded().len() {
            _ if screened.is_secure() => {
                format!("secure: no overload with nothing lost, or after any of {all}")
            }
            0 if screened.ranked().is_empty() => {
                format!("not secure: no overload after any of {all}, but there is after a pair")
            }
            0 => format!("not secure: an overload follows {adding} of {all}"),
            count => format!(
                "not secure: {} overloaded with nothing lost, and more after {adding} of {all}",
                counted(count, "line")
            ),
        }
    }

    fn loss(&self, loss: &Loss) -> Option<String> {
        let (network, added) = (&*self.network, loss.added()?);
        let before =
            self.screened.loadings()[added.arc().index()].map(|it| it / self.screened.emergency());
        let before = before.filter(|it| it.is_finite()).map(|it| format!(", from {}", loading(it)));
        let all = (loss.overloads() > 1)
            .then(|| format!("; {} overloads in all", grouped(loss.overloads())));
        let (lost, added) = (name(network, loss.arc()), carrying(network, added));
        Some(format!("{lost} : {added}{}){}", before.unwrap_or_default(), all.unwrap_or_default()))
    }

    fn island(&self, lost: ArcId, island: &Island) -> String {
        let names = listing(island.nodes().iter().map(|&node| node_name(&self.network, node)), 3);
        let nodes = match island.size() {
            ..=3 => names,
            size => format!("{} ({names})", counted(size, "node")),
        };
        let balance = match rounded(island.imbalance(), self.screened.size()) {
            none if none.is_zero() => "which balances".to_owned(),
            surplus if surplus.is_positive() => format!("with a surplus of {}", figure(&surplus)),
            lack => format!("short by {}", figure(&-lack)),
        };
        format!("{} : cuts off {nodes}, {balance}", name(&self.network, lost))
    }
}

impl Found for Overloads {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, screened) = (&*self.network, &self.screened);
        writeln!(page, "{}", self.verdict())?;
        let references = screened.references().iter().map(|&(node, amount)| {
            let (way, amount) = (if amount > 0.0 { "puts in" } else { "takes out" }, amount.abs());
            format!(
                "{} {way} {}",
                node_name(network, node),
                figure(&rounded(amount, screened.size()))
            )
        });
        if references.len() > 0 {
            writeln!(page, "to balance the dispatch, node {}", listing(references, 6))?;
        }
        let overloaded = screened.overloaded().iter().map(|line| loaded(network, line));
        page.section("overloaded with nothing lost", overloaded)?;
        let ranked = screened.ranked().into_iter().map(|loss| self.loss(loss).unwrap_or_default());
        page.section("losses that add an overload, the worst first", ranked)?;

        let mut islands: Vec<_> =
            screened.losses().iter().filter_map(|it| Some((it.arc(), it.island()?))).collect();
        islands.sort_by_cached_key(|(_, it)| {
            std::cmp::Reverse(rounded(it.imbalance().abs(), screened.size()))
        });
        let islands = islands.into_iter().map(|(lost, island)| self.island(lost, island));
        page.section("losses that make an island, whose flows are not screened", islands)?;

        let Some((pairs, islanding)) = screened.pairs().zip(screened.islanding_pairs()) else {
            return Ok(());
        };
        let pairs = pairs.iter().map(|pair| {
            let [one, other] = pair.arcs().map(|arc| name(network, arc));
            format!("{one} and {other} : {}", loaded(network, pair.worst()))
        });
        page.section("pairs of losses, the worst first", pairs)?;
        writeln!(page, "\npairs that make an island, and are not ranked: {}", grouped(islanding))
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn inner(&self) -> &dyn Any {
        &self.screened
    }
}
