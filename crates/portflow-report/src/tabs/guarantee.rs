//! What the ports can still carry whichever arcs are lost, beside what they can carry with none lost.

use portflow::{
    Amount, ArcId, FlowQuery, Guarantee, Interval, LostArc, Outcome, PortSet, port_labels,
};
use portflow_ask::text::{counted, figure, grouped};

use super::changes::without;
use super::flow::{overview, span};
use super::{Panel, Row, Tab, View};
use crate::Result;
use crate::asking::Asking;
use crate::declared::Declared;
use crate::marks::Marks;
use crate::text::printable;

/// Up to this many ports every set is listed. With more, the first so many sets' worth of single ports are.
const FEW_PORTS: usize = 5;

fn arcs(lost: &[LostArc]) -> Vec<ArcId> {
    lost.iter().filter_map(|lost| lost.arc()).collect()
}

fn safe(guarantee: &Guarantee) -> String {
    guarantee
        .range()
        .map_or_else(|| "nothing is safe".to_owned(), |it| span(it.lower(), it.upper()))
}

pub(crate) fn find(asking: &Asking, network: Declared<'_>, losses: usize) -> Result<(Marks, Tab)> {
    let any = match losses {
        1 => "any one arc".to_owned(),
        _ => format!("any {}", counted(losses, "arc")),
    };
    let tab = |marks: &Marks| Tab::new("guarantee", "Guarantee", network, marks);
    let survivor = match asking.solver.survive(network.whole, losses)? {
        Outcome::Feasible(survivor) => survivor,
        Outcome::Infeasible(breakdown) => {
            let (marks, _) =
                without(network, &arcs(breakdown.lost()), |damaged| overview(asking, damaged))?;
            let note = format!(
                "The network cannot survive the loss of {any}. The map shows as few losses as leave it no feasible flow."
            );
            let tab = tab(&marks).headline("", "No guarantee", true);
            return Ok((
                marks,
                tab.with([Panel::new("guarantees", "Nothing is guaranteed", note)]),
            ));
        }
    };
    let (labels, inputs) = (port_labels(network.whole), survivor.inputs());
    let mut rows: Vec<(PortSet, Guarantee)> = match labels.len() {
        ..=FEW_PORTS => survivor.types()?,
        count => {
            let singles = (0..count.min(1 << FEW_PORTS)).map(|port| PortSet::from_iter([port]));
            singles.map(|set| Ok((set.clone(), survivor.type_of(&set)?))).collect::<Result<_>>()?
        }
    };
    rows.sort_by_key(|(set, _)| set.iter().count());
    if !inputs.is_empty() {
        rows.retain(|(set, _)| *set != inputs);
        rows.insert(0, (inputs.clone(), survivor.type_of(&inputs)?));
    }
    let plain = asking
        .types(network, &Vec::from_iter(rows.iter().map(|it| it.0.clone())))?
        .unwrap_or_default();
    let notation = |set: &PortSet| printable(&set.notation(&labels).to_string());

    // A row shows the losses behind the end that they move. If they move both, it is the greatest.
    let worst = |row: usize| -> Result<(Marks, View)> {
        let ((set, guarantee), plain) = (&rows[row], &plain[row]);
        let (query, end, lost, intact) =
            match guarantee.max() == plain.upper() && guarantee.min() != plain.lower() {
                true => (FlowQuery::minimum(), "Least", guarantee.min_lost(), plain.lower()),
                false => (FlowQuery::maximum(), "Greatest", guarantee.max_lost(), plain.upper()),
            };
        let query = query.through(set.iter().map(|port| labels[port].name()));
        let subject = if *set == inputs {
            format!("{end} flow")
        } else {
            format!("{end} value of {}", notation(set))
        };
        without(network, &arcs(lost), |damaged| {
            let mut marks = asking.flow(damaged, &query, Some(subject))?;
            marks.caption += &match lost {
                [] => format!(", even after the loss of {any}"),
                _ => format!(
                    ", against {} with none lost. No loss of {any} is worse",
                    figure(intact).replace("inf", "∞")
                ),
            };
            Ok(marks)
        })
    };
    let row = |((set, guarantee), plain): (&(PortSet, Guarantee), &Interval)| {
        let ends = |range: &Interval| [range.lower(), range.upper()].map(Amount::to_f64);
        Row {
            name: Some(notation(set)),
            text: safe(guarantee),
            aside: Some(format!("{} with none lost", span(plain.lower(), plain.upper()))),
            bars: guarantee.range().map(|safe| vec![ends(&safe), ends(plain)]).unwrap_or_default(),
            is_bad: guarantee.range().is_none(),
            ..Row::default()
        }
    };
    let note = match rows.is_empty() {
        true => format!(
            "A feasible flow is left after the loss of {any}. There are no ports whose ranges could narrow."
        ),
        false => format!(
            "Every value in these ranges can be carried after the loss of {any}, when the flow is routed afresh. Choose one to see its worst losses."
        ),
    };
    let foot = match labels.len() {
        ..=FEW_PORTS => String::new(),
        count => format!(
            "Of the sets of {} ports, portflow type --survive {losses} --only gives any other.",
            grouped(count)
        ),
    };
    let panel = Panel::new("guarantees", "What is guaranteed", note)
        .listing(["Ports", "Guaranteed"], rows.iter().zip(&plain).map(row).collect(), foot)
        .with_views(asking.affordable(network), |row| Ok(Some(worst(row)?.1)))?;
    let marks = if rows.is_empty() { overview(asking, network)? } else { worst(0)?.0 };
    let tab = match rows.first().filter(|_| !inputs.is_empty()) {
        Some((_, flow)) => {
            tab(&marks).headline("Guaranteed flow", &safe(flow), flow.range().is_none())
        }
        None => tab(&marks),
    };
    Ok((marks, tab.with([panel])))
}
