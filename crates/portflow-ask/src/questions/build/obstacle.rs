//! Why no widening will do.

use portflow::{Network, Obstacle, Series, Unbuildable, Unroutable};
use serde::Serialize;

use super::element_name;
use super::result::ElementJson;
use crate::error::Stop;
use crate::json::pieces::{NodeName, Number, Side};
use crate::questions::route::text::{ends, overloaded};
use crate::text::{exact_arc_name, listing, node_listing, number};
use crate::{Answer, Asker};

/// The most nodes or arcs that a sentence names.
const NAMED: usize = 8;

#[derive(Default, Serialize)]
struct Blame<'a> {
    feasible: bool,
    reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
    /// Empty if the demands fail with nothing lost.
    lost: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<Side<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shortfall: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unserved_energy: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_path: Option<Pair<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    utilisation: Option<Number>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    limits: Vec<ElementJson<'a>>,
}

#[derive(Serialize)]
struct Pair<'a> {
    from: NodeName<'a>,
    to: NodeName<'a>,
    amount: Number,
}

/// Ends the question with the case and the cut that are to blame.
pub(super) fn refuted(
    asker: &Asker,
    network: &Network,
    series: Option<&Series>,
    proof: &Unbuildable,
) -> Stop {
    let supplies: Vec<_> = network.separate_supplies().collect();
    let name = |&arc: &_| exact_arc_name(network, network.arc(arc));
    let lost = proof.lost().iter().map(|arc| arc.index()).collect();
    let mut blame = Blame { step: series.and(proof.step()), lost, ..Blame::default() };
    let why = match proof.obstacle() {
        Obstacle::Cut { nodes, arcs, shortfall, is_overfull, .. } => {
            (blame.cut, blame.shortfall) =
                (Some(Side::new(network, nodes, arcs)), Some(shortfall.into()));
            let (lacks, shortfall) = (
                if *is_overfull { "cannot let out" } else { "must go without" },
                number(shortfall),
            );
            let behind = match &arcs[..] {
                [] => "with no arc to the rest".to_owned(),
                arcs => format!("behind {}", listing(arcs.iter().map(name), NAMED)),
            };
            format!("{} {lacks} {shortfall}, {behind}", node_listing(network, nodes, NAMED))
        }
        Obstacle::Routes(Unroutable::NoPath(demand)) => {
            let [from, to] = [demand.from(), demand.to()].map(|node| NodeName::of(network, node));
            blame.no_path = Some(Pair { from, to, amount: demand.amount().into() });
            format!("there is no path from {}", ends(network, demand))
        }
        Obstacle::Routes(Unroutable::Overloaded { utilisation, lengths, .. }) => {
            let full = lengths
                .arcs()
                .filter(|(_, ways)| ways.iter().any(|way| way.length().is_positive()));
            let full = full
                .filter_map(|(arc, _)| ElementJson::new(network, &[], portflow::Element::Arc(arc)));
            (blame.limits, blame.utilisation) = (full.collect(), Some(utilisation.into()));
            overloaded(network, utilisation, lengths)
        }
        Obstacle::Limits { elements, shortfall, .. } => {
            blame.shortfall = Some(shortfall.into());
            blame.limits = elements
                .iter()
                .filter_map(|&it| ElementJson::new(network, &supplies, it))
                .collect();
            let names = elements.iter().map(|&it| element_name(network, &supplies, it));
            let held =
                (!elements.is_empty()).then(|| format!(", held back by {}", listing(names, NAMED)));
            format!("{} must go unserved{}", number(shortfall), held.unwrap_or_default())
        }
        Obstacle::Energy(energy) => {
            blame.unserved_energy = Some(energy.into());
            format!("an energy of {} must go unserved over the steps", number(energy))
        }
        Obstacle::Conflict(reason) => reason.clone(),
        _ => "the demands cannot be met".to_owned(),
    };
    let step = series
        .zip(proof.step())
        .map(|(it, step)| format!("in {}, ", it.describe_step(step)))
        .unwrap_or_default();
    let loss =
        proof.lost().map(|arc| format!("after the loss of {}, ", name(&arc))).unwrap_or_default();
    blame.reason = format!("no widening will do: {step}{loss}{why}");
    let advice = proof.lost().map(|_| {
        asker.spelt("only arcs that exist can be widened; [reliable ARC] leaves an arc's loss out")
    });
    Answer::infeasible(&blame, &blame.reason).advising(advice).stop()
}
