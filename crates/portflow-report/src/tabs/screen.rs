//! The loadings of one dispatch, and what each line's loss does to them.

use std::collections::BTreeMap;

use portflow::physics::{Island, Loading, Loss, LossPair, Screened, rounded};
use portflow::{Amount, ArcId, NodeId};
use portflow_ask::text::{counted, exact_arc_name, figure, grouped, percent};

use super::panel::SHOWN;
use super::{Panel, Row, Tab, View, traffic};
use crate::Result;
use crate::declared::Declared;
use crate::marks::{Account, Marks, Proof, Reason};
use crate::text::printable;

fn share(line: &Loading) -> Amount {
    rounded(line.loading(), 1e3)
}

/// A line with no rating in the direction of its flow has no finite loading.
fn loading(line: &Loading) -> String {
    if line.loading().is_finite() {
        percent(&share(line))
    } else {
        "against its direction".to_owned()
    }
}

fn name(network: Declared<'_>, arc: ArcId) -> String {
    printable(&exact_arc_name(network.whole, network.whole.arc(arc))).replace("->", " – ")
}

fn overview(network: Declared<'_>, screened: &Screened, ranked: &[&Loss]) -> Marks {
    let mut hit = BTreeMap::new();
    let firsts = ranked.iter().filter_map(|loss| loss.added()).filter(|line| {
        let is_first = !hit.contains_key(&line.arc().index());
        hit.entry(line.arc().index()).or_insert_with(|| format!("up to {}", loading(line)));
        is_first
    });
    let lines: Vec<&Loading> = firsts.collect();
    let arcs = Vec::from_iter(lines.iter().take(SHOWN).map(|line| line.arc()));
    let losses = format!(
        "{} of {} losses",
        grouped(ranked.len()),
        grouped(screened.losses().iter().filter(|it| it.island().is_none()).count())
    );
    let caption = match screened.overloaded().len() {
        _ if screened.is_secure() => {
            "Secure: no loss that was screened overloads a line".to_owned()
        }
        0 if ranked.is_empty() => {
            "Not secure: no single loss overloads a line, but a pair does".to_owned()
        }
        0 => format!("Not secure: an overload follows {losses}"),
        count => format!(
            "Not secure: {} overloaded with nothing lost, and more after {losses}",
            counted(count, "line")
        ),
    };
    let causes =
        lines.iter().map(|line| (network.place(line.arc()), format!("up to {}", loading(line))));
    let account = Account::listing("A loss hits hardest on", causes);
    hit.retain(|&arc, _| arcs.contains(&ArcId::new(arc)));
    Marks {
        caption,
        account: account.closing("The other colours show the loadings with nothing lost."),
        proof: Proof::new(network, Reason::Overload, [], &arcs, |_| true),
        tags: hit,
        ..Marks::of_floats(network, screened.flows())
    }
}

fn after(network: Declared<'_>, screened: &Screened, loss: &Loss) -> Option<View> {
    let (mut marks, added) =
        (Marks::of_floats(network, &screened.flows_after(loss.arc())?), loss.added()?);
    for lanes in &mut marks.lanes {
        lanes.share = rounded(lanes.share.to_f64() / screened.emergency(), 1e3);
    }
    marks.lanes[added.arc().index()].share = share(added);
    let before = screened.loadings()[added.arc().index()].filter(|it| it.is_finite());
    let before =
        before.map(|it| format!(", from {}", percent(&rounded(it / screened.emergency(), 1e3))));
    let cause = (network.place(added.arc()), loading(added) + &before.unwrap_or_default());
    marks.account = Account::listing("The worst overload that it adds is on", [cause].into_iter());
    if screened.emergency() != 1.0 {
        marks.account.closing =
            format!("Ratings are {} times the usual ones.", screened.emergency());
    }
    marks.caption = format!("{} overloaded", counted(loss.overloads(), "line"));
    marks.lost = vec![loss.arc().index()];
    Some(View::new(network, &marks))
}

fn islands(network: Declared<'_>, screened: &Screened) -> Result<Panel> {
    let imbalance = |island: &Island| rounded(island.imbalance(), screened.size());
    let mut islands =
        Vec::from_iter(screened.losses().iter().filter_map(|it| Some((it.arc(), it.island()?))));
    islands.sort_by_cached_key(|(_, island)| std::cmp::Reverse(imbalance(island).abs()));
    let balance = |island: &Island| match imbalance(island) {
        none if none.is_zero() => "balances".to_owned(),
        surplus if surplus.is_positive() => format!("{} to spare", figure(&surplus)),
        lack => format!("short by {}", figure(&-lack)),
    };
    let cut_off = |island: &Island| match (island.nodes(), island.size()) {
        (&[node], 1) => format!("node {}", network.name(node)),
        (_, size) => counted(size, "node"),
    };
    let row = |&(arc, island): &(ArcId, &Island)| Row {
        aside: Some(format!("cuts off {}", cut_off(island))),
        ..Row::at(network.place(arc), balance(island), &imbalance(island).abs())
    };
    let view = |row: usize| {
        let (arc, island) = islands[row];
        let side = island.nodes().iter().copied().map(NodeId::index);
        let marks = Marks {
            caption: format!("An island of {}: {}", cut_off(island), balance(island)),
            proof: Proof::new(network, Reason::Island, side, &[], |_| true),
            lost: vec![arc.index()],
            ..Marks::default()
        };
        Ok(Some(View::new(network, &marks)))
    };
    let note = "The flows after these depend on who makes up the imbalance, and are not screened.";
    Panel::new("islands", "Losses that make an island", note)
        .ranking(["Without", "The island"], islands.iter().map(row))
        .with_views(SHOWN, view)
}

pub(super) fn tab(
    network: Declared<'_>,
    screened: &Screened,
    summary: String,
) -> Result<(Marks, Tab)> {
    let ranked = screened.ranked();
    let marks = overview(network, screened, &ranked);
    let on = |line: &Loading| Row {
        aside: Some(format!("on {}", name(network, line.arc()))),
        ..Row::named(String::new(), loading(line), line.loading())
            .bad_if(line.loading() > screened.limit())
    };
    let row = |loss: &&Loss| Row {
        place: Some(network.place(loss.arc())),
        name: None,
        ..loss.added().map(on).unwrap_or_default()
    };
    let advice =
        if ranked.is_empty() { "" } else { " Choose a loss to see the loadings after it." };
    let losses = Panel::new("losses", "Losses that add an overload", summary + advice)
        .ranking(["Without", "Worst added"], ranked.iter().map(row))
        .with_views(SHOWN, |row| Ok(after(network, screened, ranked[row])))?;
    let row = |pair: &LossPair| Row {
        place: Some(network.place(pair.worst().arc())),
        name: Some(pair.arcs().map(|arc| name(network, arc)).join(" and ")),
        ..on(pair.worst())
    };
    let pairs = Panel::new("pairs", "Worst pairs of losses", "").ranking(
        ["Without", "Worst loading"],
        screened.pairs().unwrap_or_default().iter().map(row),
    );

    let tab = Tab::new("screen", "Screening", network, &marks)
        .with([losses])
        .with(Some(pairs).filter(|it| !it.is_empty()));
    let tab = traffic::with_fullest(
        tab,
        "With nothing lost",
        "Each flow as a share of its rating.".into(),
        &marks.fullest(network),
    );
    let tab = tab.with(Some(islands(network, screened)?).filter(|it| !it.is_empty()));
    Ok((
        marks,
        tab.headline(
            "",
            if screened.is_secure() { "Secure" } else { "Not secure" },
            !screened.is_secure(),
        ),
    ))
}
