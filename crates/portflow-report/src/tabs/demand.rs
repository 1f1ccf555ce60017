//! Who goes short, the outages that would make it worse, and the upgrades that would help.

use portflow::{Amount, ArcId, Effect, Shortfall, Unmet};
use portflow_ask::text::{counted, figure, percent};

use super::changes::{self, by_shortfall, losing, out_of_reach, real_losses, unserved};
use super::{Panel, Row, Tab};
use crate::asking::Asking;
use crate::declared::{Declared, Place};
use crate::marks::{Marks, Served};
use crate::text::printable;
use crate::{Result, Subject};

/// Without asking anything more. `growth` is the factor by which all demands could grow.
pub(super) fn tab(
    network: Declared<'_>,
    marks: &Marks,
    served: &Served,
    growth: Option<&Amount>,
) -> Tab {
    let totals = &served.totals;
    let (missing, demand) = (figure(totals.unserved()), figure(totals.demand()));
    let mut note = match totals.unserved().is_zero() {
        true => format!("Nobody: the whole demand of {demand} can be served."),
        false => format!(
            "At best, {missing} of a demand of {demand} is unserved. That total is the least possible; neighbours may be able to share it differently."
        ),
    };
    if !totals.stranded().is_zero() {
        note += &format!(" Forced production of {} is stranded.", figure(totals.stranded()));
    }
    note.extend(growth.map(|factor| format!(" {}", growth_in_words(factor))));
    let row = |it: &Unmet| Row {
        name: Some(network.name(it.node())),
        aside: it
            .port()
            .and_then(|port| network.whole.arc(port).name())
            .map(|name| format!("port {}", printable(name))),
        ..Row::at(
            Place::Node(network.index(it.node())),
            format!("{} of {}", figure(it.missing()), figure(it.asked())),
            it.missing(),
        )
        .bad_if(true)
    };
    let short = Panel::new("short", "Who goes short", note)
        .ranking(["Node", "Unserved"], served.short.iter().map(row));
    let row =
        |(arc, weight): &(ArcId, Amount)| Row::at(network.place(*arc), figure(weight), weight);
    let note = "What a unit more on that arc alone would serve, until another limit takes over.";
    let limits = Panel::new("causes", "Limits", note)
        .ranking(["Arc", "A unit more serves"], marks.limits.iter().map(row));
    (Tab::new(Subject::Demand.id(), "Demand", network, marks))
        .headline("Unserved", &missing, !totals.unserved().is_zero())
        .with([short])
        .with(Some(limits).filter(|it| !it.is_empty()))
}

fn growth_in_words(factor: &Amount) -> String {
    match factor - &Amount::from(1) {
        _ if !factor.is_finite() => "No limit stops the demand from growing.".into(),
        _ if factor.is_zero() => "Some demand cannot be reached at all.".into(),
        room if room.is_negative() => {
            format!("If all were cut alike, {} of every demand could be served.", percent(factor))
        }
        room if room.is_zero() => "There is no room for all demands to grow.".into(),
        room => format!(
            "All demands could grow together by {} before anyone goes short.",
            percent(&room)
        ),
    }
}

pub(crate) fn find(asking: &Asking, network: Declared<'_>) -> Result<Tab> {
    let (marks, served) = asking.demand(network)?;
    let Some(served) = served else {
        let panel = Panel::new(
            "short",
            "Who goes short",
            "Whatever is served, no flow meets the other bounds.",
        );
        let tab = Tab::new(Subject::Demand.id(), "Demand", network, &marks);
        return Ok(tab.headline("", "Infeasible", true).with([panel]));
    };
    let mut tab = tab(network, &marks, &served, asking.growth(network)?.as_ref());
    if let Some(panel) = out_of_reach(asking, network, "losses", "outages --serve") {
        return Ok(tab.with([panel]));
    }
    if !served.totals.unserved().is_zero() {
        let why = if served.lacks_production {
            ": too little is produced within reach of those that go short"
        } else {
            ""
        };
        let (words, gains) =
            (["cures", "serves more demand", "More served", why], asking.upgrades(network, true)?);
        tab = tab.with([changes::upgrades(asking, network, words, &gains, unserved)?]);
    }
    let Some(study) = asking.serve_outages(network, real_losses(network))? else { return Ok(tab) };
    let worst = study.worst_first();
    let panel = Panel::new("losses", "Worst outages", losses_in_words(&worst, &served.totals));
    Ok(tab.with([by_shortfall(asking, network, panel, &worst)?]))
}

fn losses_in_words(worst: &[&Effect<Shortfall>], intact: &Shortfall) -> String {
    let left = worst.iter().filter_map(|row| row.left());
    let harmful = left.clone().filter(|left| left.unserved() > intact.unserved()).count();
    let (stranding, infeasible) = (left.clone().count() - harmful, worst.len() - left.count());
    let effect =
        format!("leaves{} demand unserved", if intact.unserved().is_zero() { "" } else { " more" });
    let sentences = [
        (infeasible > 0)
            .then(|| losing(infeasible, "leaves lower bounds on arcs that no flow can meet")),
        (harmful > 0).then(|| losing(harmful, &effect)),
        (harmful + infeasible == 0).then(|| format!("No single loss of an arc {effect}.")),
        (stranding > 0).then(|| {
            format!("For {}, the loss only strands production.", counted(stranding, "arc"))
        }),
        (!worst.is_empty()).then(|| "Choose one to see what is left.".to_owned()),
    ];
    Vec::from_iter(sentences.into_iter().flatten()).join(" ")
}
