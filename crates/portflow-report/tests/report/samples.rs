//! Networks for the tests, and a way into a page's data.

use portflow::{Cost, Direction, Network, NodeId, Objective, RouteQuery, Routing, Solver, Supply};
use portflow_report::Report;
use serde_json::{Value, json};

pub(crate) const HOSTILE: [&str; 7] = [
    "</script><b id=evil>",
    "<!--<script>",
    "\"]; evil [label=\"",
    "back\\",
    "&lt; {title} 'x'",
    "nul\0 line\n\u{202e}\u{ffff}",
    "__proto__",
];

/// A ring in which every node, arc and port has a hostile name.
pub(crate) fn hostile() -> Network {
    let mut builder = Network::builder();
    for (place, name) in HOSTILE.into_iter().enumerate() {
        builder.named_arc(&format!("{name}~"), name, HOSTILE[(place + 1) % HOSTILE.len()], 0..=5);
        builder.port(name, [Direction::In, Direction::Out][place % 2], name, 0..);
    }
    builder.build().unwrap()
}

/// Its flow is at most 11.5, set by the two arcs that leave `a`.
pub(crate) fn mill() -> Network {
    let mut builder = Network::builder();
    builder.port("plant", Direction::In, "a", 0..);
    builder.port("town", Direction::Out, "b", 0..);
    builder.port("mill", Direction::Out, "c", 2..);
    builder.arc("a", "b", 0..=10);
    builder.arc("a", "c", 0.0..=1.5);
    builder.arc("b", "c", -4..=4);
    builder.build().unwrap()
}

pub(crate) fn infeasible() -> Network {
    let mut builder = Network::builder();
    builder.port("feed", Direction::In, "a", 7..);
    builder.arc("a", "b", 0..=5);
    builder.port("drain", Direction::Out, "b", 0..);
    builder.build().unwrap()
}

pub(crate) fn report(network: &Network) -> Report<'_> {
    Report::new(&Solver::new(), network, "test").unwrap()
}

pub(crate) fn data(report: &Report<'_>) -> Value {
    let html = report.to_html().unwrap();
    let (_, rest) = html.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script").unwrap().0).unwrap()
}

fn with_id<'a>(list: &'a Value, id: &str) -> &'a Value {
    items(list).iter().find(|item| item["id"] == id).unwrap_or(&Value::Null)
}

pub(crate) fn view<'a>(data: &'a Value, tab: &str) -> &'a Value {
    &with_id(&data["tabs"], tab)["view"]
}

pub(crate) fn panel<'a>(data: &'a Value, tab: &str, id: &str) -> &'a Value {
    with_id(&with_id(&data["tabs"], tab)["panels"], id)
}

/// A panel's rows, each as its arc and its figure.
pub(crate) fn ranked(panel: &Value) -> Value {
    items(&panel["rows"]).iter().map(|row| json!([row["arc"], row["text"]])).collect()
}

pub(crate) fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// A ring of five labelled towns, fed at `1` and `2` and drained at `4` and `5`, through hubs as the port flags make them.
pub(crate) fn towns() -> Network {
    let mut builder = Network::builder();
    let labels = ["Ash", "Birch", "Cedar", "Elm", "Elm"];
    for (id, label) in (1..).zip(labels) {
        builder.attribute(id.to_string(), "label", label);
    }
    for (id, billions) in (1..=5).zip([9, 7, 8, 9, 5]) {
        let bound = billions * 1_000_000_000_i64;
        builder.arc(id.to_string(), (id % 5 + 1).to_string(), -bound..=bound);
    }
    let arcs = [["west", "1"], ["west", "2"], ["4", "east"], ["5", "east"]];
    let mut added = arcs.map(|[from, to]| builder.arc(from, to, 0..)).to_vec();
    for (hub, direction) in [("west", Direction::In), ("east", Direction::Out)] {
        builder.mark_hub(hub);
        added.push(builder.port(hub, direction, hub, 0..));
    }
    added.into_iter().for_each(|arc| builder.mark_added(arc));
    builder.build().unwrap()
}

/// The values of one field in a list.
pub(crate) fn column(list: &Value, key: &str) -> Value {
    items(list).iter().map(|row| row[key].clone()).collect()
}

/// A cheap plant and a dear one, for three demands. The village wants 12, and gets it over a line of `reach`.
pub(crate) fn county(reach: i32) -> Network {
    let mut builder = Network::builder();
    for (from, to, bound) in
        [("plant", "city", 40), ("city", "village", reach), ("plant", "mine", 30)]
    {
        builder.arc(from, to, -bound..=bound);
    }
    for (node, most, price) in [("plant", 100, 10), ("city", 30, 50)] {
        builder.separate_supply(
            node,
            Supply::new((0..=most).try_into().unwrap()).costing(Cost::linear(price)),
        );
    }
    for (node, demand) in [("city", 50), ("village", 12), ("mine", 20)] {
        builder.separate_supply(node, Supply::new((-demand..=-demand).try_into().unwrap()));
    }
    builder.build().unwrap()
}

/// Two roads from `s` to `t`: 4 can go at 1 each, and 6 more at 3.
pub(crate) fn tolls() -> Network {
    let mut builder = Network::builder();
    builder.port("in", Direction::In, "s", 0..);
    builder.port("out", Direction::Out, "t", 0..);
    for (name, bound, price) in [("lane", 4, 1), ("highway", 6, 3)] {
        let road = builder.named_arc(name, "s", "t", 0..=bound);
        builder.cost(road, Cost::per_unit(price));
    }
    builder.build().unwrap()
}

/// A triangle in which `c` can take in 6, and a spur from `c` to `d`.
pub(crate) fn triangle() -> Network {
    let mut builder = Network::builder();
    for (from, to, bound) in [("a", "b", 2), ("b", "c", 2), ("a", "c", 4), ("c", "d", 10)] {
        builder.arc(from, to, -bound..=bound);
    }
    builder.build().unwrap()
}

/// Routes in the triangle: `amount` from `a` to `c`, 1 from `b` to `c`, and 3 from `d` to `c` with 1 back.
pub(crate) fn routes(objective: Objective, amount: i32) -> Routing {
    let [a, b, c, d] = [0, 1, 2, 3].map(NodeId::new);
    let query = RouteQuery::new(objective).demand(a, c, amount).demand(b, c, 1).demand(d, c, 3);
    let routed = Solver::new().route(&triangle(), &query.demand(c, d, 1).gap(0)).unwrap();
    routed.into_result().unwrap()
}
