//! The greatest flow, the outages that do it most harm, and the upgrades that would raise it.

use portflow::{Amount, ArcId, Effect, Interval, Study};
use portflow_ask::text::{figure, grouped};

use super::changes::{
    self, by_shortfall, imbalance, losing, lost_arc, out_of_reach, real_losses, without,
};
use super::{Panel, Row, Tab};
use crate::asking::Asking;
use crate::declared::Declared;
use crate::marks::Marks;
use crate::{Result, Subject};

/// A witness proves one shortfall, and there may be others, so its caption also has all the demand that goes unserved.
pub(crate) fn overview(asking: &Asking, network: Declared<'_>) -> Result<Marks> {
    let mut marks = asking.greatest_flow(network)?;
    if let Some(witness) = marks.witness.as_ref().filter(|_| portflow::has_demand(network.whole))
        && let (_, Some(served)) = asking.demand(network)?
        && *served.totals.unserved() > witness.shortfall()
    {
        marks.caption +=
            &format!(". In the whole network, {} goes unserved", figure(served.totals.unserved()));
    }
    Ok(marks)
}

/// `12 to 40`, or the one value.
pub(super) fn span(low: &Amount, high: &Amount) -> String {
    let text =
        if low == high { figure(low) } else { format!("{} to {}", figure(low), figure(high)) };
    text.replace("inf", "∞")
}

/// Without asking anything more.
pub(super) fn tab(network: Declared<'_>, marks: &Marks) -> Tab {
    let row =
        |(arc, weight): &(ArcId, Amount)| Row::at(network.place(*arc), figure(weight), weight);
    let note = "What a unit more on that arc alone would bring, until another limit takes over.";
    let limits = Panel::new("limits", "Limits", note)
        .ranking(["Arc", "A unit more brings"], marks.limits.iter().map(row));
    Tab::new(Subject::Flow.id(), "Flow", network, marks)
        .with(Some(limits).filter(|it| !it.is_empty()))
}

/// `range` is that of the flow, if there is an `in` port.
pub(crate) fn find(
    asking: &Asking,
    network: Declared<'_>,
    marks: &Marks,
    range: Option<&Interval>,
) -> Result<Tab> {
    let mut tab = tab(network, marks);
    if marks.is_infeasible() {
        let note = "Some nodes cannot balance, whatever the rest of the network does. Relax a bound on a red arc, or a \
                    supply or capacity among those nodes. There may be other such places. Until a flow exists there \
                    are no types and no outages to show.";
        let panel = Panel::new("witness", "This network has no feasible flow", note);
        return Ok(tab.headline("", "Infeasible", true).with([panel]));
    }
    if let Some(range) = range {
        tab = tab.headline("Flow", &span(range.lower(), range.upper()), false);
    } else if network.whole.ports().len() == 0 {
        tab = tab.headline("Add ports with --in, --out or --port to see types.", "", false);
    }
    if let Some(panel) = out_of_reach(asking, network, "outages", "outages") {
        return Ok(tab.with([panel]));
    }
    if let Some(study) = asking.flow_outages(network, real_losses(network))? {
        tab = tab.with(outages(asking, network, &study)?);
    }
    if range.is_some_and(|range| range.upper().is_finite()) {
        let (words, gains) = (
            ["upgrades", "raises the greatest flow", "More flow", ""],
            asking.upgrades(network, false)?,
        );
        tab = tab.with([changes::upgrades(asking, network, words, &gains, Asking::greatest_flow)?]);
    }
    Ok(tab)
}

/// The losses that leave no flow are ranked by all that goes unserved or is stranded, and the others by the flow that they leave.
fn outages(asking: &Asking, network: Declared<'_>, study: &Study<Interval>) -> Result<Vec<Panel>> {
    let worst = study.worst_first();
    let (fatal, others) = worst.split_at(worst.partition_point(|row| row.left().is_none()));
    let untested = match network.has_inputs() || network.whole.ports().len() == 0 {
        true => "",
        false => {
            " There is no in port, so nothing else was tested: a loss may still narrow what the ports can carry."
        }
    };
    let mut panels = Vec::new();
    if !fatal.is_empty() {
        let note = losing(fatal.len(), "leaves no feasible flow") + untested;
        let panel = Panel::new(
            "fatal",
            "Worst outages",
            note + " They are ranked by what is unserved and stranded together.",
        );
        let served =
            asking.serve_outages(network, fatal.iter().map(|row| row.lost().clone()).collect())?;
        let mut worst = served.as_ref().map(|it| it.worst_first()).unwrap_or_default();
        worst.sort_by_cached_key(|row| row.left().map(|left| std::cmp::Reverse(imbalance(left))));
        panels.push(by_shortfall(asking, network, panel, &worst)?);
    }
    if !others.is_empty() {
        let heading = if fatal.is_empty() { "Worst outages" } else { "Other outages" };
        let note =
            losing(others.len(), "changes the flow range") + " Choose one to see what is left.";
        panels.push(by_flow(
            asking,
            network,
            Panel::new("outages", heading, note),
            study.intact(),
            others,
        )?);
    }
    if worst.is_empty() {
        let harmless = if network.has_inputs() {
            "changes the flow range"
        } else {
            "leaves the network without a feasible flow"
        };
        let note = format!(
            "None of the {} single losses {harmless}.{untested}",
            grouped(study.rows().len())
        );
        panels.push(Panel::new("outages", "Worst outages", note));
    }
    Ok(panels)
}

fn by_flow(
    asking: &Asking,
    network: Declared<'_>,
    panel: Panel,
    intact: &Interval,
    worst: &[&Effect<Interval>],
) -> Result<Panel> {
    // While no loss moves the least flow, the greatest says it all.
    let is_floor_fixed =
        worst.iter().filter_map(|row| row.left()).all(|left| left.lower() == intact.lower());
    let ends = |range: &Interval| [range.lower(), range.upper()].map(Amount::to_f64);
    let row = |effect: &&Effect<Interval>| {
        let left = effect.left().unwrap_or(intact);
        Row {
            place: Some(network.place(lost_arc(effect))),
            text: span(if is_floor_fixed { left.upper() } else { left.lower() }, left.upper()),
            bars: vec![ends(left), ends(intact)],
            ..Row::default()
        }
    };
    let view = |row: usize| {
        without(network, &[lost_arc(worst[row])], |damaged| asking.greatest_flow(damaged))
    };
    (panel.ranking(["Without", "Flow left"], worst.iter().map(row)))
        .with_views(asking.affordable(network), |row| Ok(Some(view(row)?.1)))
}
