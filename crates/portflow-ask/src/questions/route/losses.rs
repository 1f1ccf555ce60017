//! The losses that a request asks for, and what a person reads of them.

use std::io::{self, Write};

use portflow::{Amount, Contingency, Field, Network, RouteLoss, RouteLosses, WithoutArc};

use super::Route;
use super::result::Losses;
use super::text::{ends, float};
use crate::Asker;
use crate::error::{Asked, refuse, undecided};
use crate::text::{Page, counted, exact_arc_name, grouped, is_real, listing, node_name, number};

/// An answer for the whole network, with or without its losses.
pub(super) enum Studied<T> {
    Intact(T),
    WithLosses(RouteLosses<T>),
}

impl<T> Studied<T> {
    pub(super) fn intact(&self) -> &T {
        match self {
            Self::Intact(intact) => intact,
            Self::WithLosses(study) => study.intact(),
        }
    }

    pub(super) fn losses(&self) -> Option<Losses<'_>> {
        if let Self::WithLosses(study) = self { Some(Losses::of(study)) } else { None }
    }
}

impl Route {
    pub(super) fn has_losses(&self) -> bool {
        self.outages || self.survive == Some(1) || self.nodes || self.by.is_some()
    }

    /// What is to be lost in turn, if anything is. A reliable arc is lost only with its node.
    pub(super) fn losses(&self, network: &Network) -> Asked<Option<Vec<Contingency>>> {
        let mut losses = match &self.by {
            _ if !self.has_losses() => return Ok(None),
            None if self.nodes => Contingency::nodes(network),
            None => Contingency::links(network),
            Some(key) if !self.nodes && network.arc_attribute_keys().any(|it| it == key) => {
                Contingency::link_groups(network, key)
            }
            Some(key) if network.attribute_keys().any(|it| it == key) => {
                Contingency::groups(network, key)
            }
            Some(key) => {
                let keys: Vec<_> = network
                    .arc_attribute_keys()
                    .filter(|_| !self.nodes)
                    .chain(network.attribute_keys())
                    .collect();
                let known =
                    if keys.is_empty() { "none".to_owned() } else { listing(keys, usize::MAX) };
                let owners = if self.nodes { "node" } else { "arc or node" };
                return refuse(format_args!(
                    "no {owners} has the attribute `{key}`; they have {known}"
                ));
            }
        };
        let may_fail =
            |&arc: &_| network.arc(arc).field(Field::Reliable).is_none_or(Amount::is_zero);
        losses.retain_mut(|lost| {
            if let Contingency::Arcs(_, arcs) = lost {
                arcs.retain(may_fail);
            }
            is_real(network, lost)
                && (lost.named_arcs().iter().any(may_fail) || !lost.named_nodes().is_empty())
        });
        Ok(Some(losses))
    }

    /// Whether the answer is a yes, where `is_yes` says so for the whole network.
    pub(super) fn verdict<T>(
        &self,
        asker: &Asker,
        studied: &Studied<T>,
        is_yes: bool,
    ) -> Asked<bool> {
        match studied.losses().filter(|_| self.survive == Some(1)).map(|losses| losses.survives) {
            None => Ok(is_yes),
            Some(Some(survives)) => Ok(survives),
            Some(None) => undecided(asker.spelt(
                "undecided: the time limit passed before it was known whether the demands survive; [outages] shows what is known",
            )),
        }
    }
}

impl Losses<'_> {
    /// The line that leads the text. `fails` says what a failing loss does.
    pub(super) fn write_verdict(&self, page: &mut Page<'_>, fails: &str) -> io::Result<()> {
        let all = match self.rows.len() {
            1 => "1 loss".to_owned(),
            count => format!("{} losses", grouped(count)),
        };
        match (self.survives, self.failing) {
            (Some(true), _) => writeln!(page, "yes: the demands survive each of {all}\n"),
            (None, _) => writeln!(
                page,
                "undecided: none of {all} is known to fail, but the time limit left some open\n"
            ),
            (_, 0) => writeln!(page, "no: the demands do not fit even with nothing lost\n"),
            (_, failing) => writeln!(page, "no: {fails} after {} of {all}\n", grouped(failing)),
        }?;
        write!(page, "with nothing lost, ")
    }

    /// Each loss with what it leaves, which is called `what`.
    pub(super) fn write_rows(
        &self,
        page: &mut Page<'_>,
        network: &Network,
        what: &str,
    ) -> io::Result<()> {
        let kind = match self.rows.first().map(RouteLoss::lost) {
            Some(Contingency::Arc(_)) => "arc",
            Some(Contingency::Node(_)) => "node",
            _ => "group",
        };
        let line = |loss: &RouteLoss| {
            let dropped = Some(loss.dropped()).filter(|it| it.is_positive());
            let dropped =
                dropped.map(|it| format!("; its own demands of {} are dropped", number(it)));
            format!(
                "{} : {}{}",
                lost_name(network, loss.lost()),
                left(network, loss),
                dropped.unwrap_or_default()
            )
        };
        page.section(
            format_args!("{what} with each {kind} lost, worst first"),
            self.rows.iter().map(line),
        )
    }
}

fn lost_name(network: &Network, lost: &Contingency) -> String {
    match lost {
        Contingency::Arc(arc) => exact_arc_name(network, network.arc(*arc)),
        Contingency::Node(node) => node_name(network, *node),
        Contingency::Arcs(name, arcs) => format!("{name} ({})", counted(arcs.len(), "arc")),
        Contingency::Group(name, nodes) => format!("{name} ({})", counted(nodes.len(), "node")),
        _ => format!("{lost:?}"),
    }
}

fn left(network: &Network, loss: &RouteLoss) -> String {
    match (loss.result(), loss.added_time()) {
        (WithoutArc::Routed { is_within_gap: true, .. }, Some(added)) => float(added),
        (WithoutArc::Routed { .. }, Some(added)) => format!("{} (the gap is open)", float(added)),
        (WithoutArc::Routed { value, is_within_gap: true, .. }, _) => number(value),
        (WithoutArc::Routed { value, bound, .. }, _) => {
            format!("{}, with the bound {} (the gap is open)", number(value), number(bound))
        }
        (WithoutArc::NoPath(demand), _) => format!("no path from {}", ends(network, demand)),
        (WithoutArc::Overloaded(least), _) => {
            format!("does not fit, with a utilisation of {} or more", number(least))
        }
        _ => "undecided at the time limit".to_owned(),
    }
}
