//! What the page holds. What it does with that is tested in a browser.

use portflow::paper::PaperPlan;
use portflow::{Amount, Direction, Engine, Network, NodeId, Solver};
use portflow_report::Report;
use portflow_testkit::oracle::types_by_cuts;
use portflow_testkit::{Shape, awkward};
use serde_json::{Value, json};

use crate::samples::{
    HOSTILE, data, hostile, infeasible, items, mill, panel, ranked, report, view,
};

fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

#[test]
fn names_cannot_end_or_open_an_element() {
    let network = hostile();
    let hostile = Report::new(&Solver::new(), &network, &HOSTILE.concat()).unwrap();
    let tags = |report: &Report<'_>| report.to_html().unwrap().matches('<').count();
    assert_eq!(tags(&hostile), tags(&report(&mill())));
    assert_eq!(data(&hostile)["ports"][0]["name"], HOSTILE[0]);
}

#[test]
fn each_row_has_its_type_and_a_cut_of_that_value_for_each_end() {
    for network in (0..80).map(awkward) {
        let (data, types) = (data(&report(&network)), types_by_cuts(&network));
        assert_eq!(data["typing"].is_null(), types.is_none());
        let Some(types) = types else { continue };
        for (place, row) in items(&data["typing"]["rows"]).iter().enumerate() {
            let ports: Vec<usize> = items(&row["ports"]).iter().map(index).collect();
            let range = &types[ports.iter().map(|port| 1 << port).sum::<usize>()];
            assert_eq!(row["range"], json!([range.lower().to_string(), range.upper().to_string()]));
            for (end, value) in [range.lower(), range.upper()].into_iter().enumerate() {
                let view = &data["typing"]["cuts"][place][end];
                assert_eq!(view["reason"] == "bottleneck", value.is_finite());
                if value.is_finite() {
                    assert_eq!(&cut_value(&network, &ports, view, end == 1), value);
                    let terms = items(&view["account"]["terms"]).iter();
                    let amount =
                        |term: &Value| term["amount"].as_str().unwrap().parse::<Amount>().unwrap();
                    assert_eq!(&terms.map(amount).sum::<Amount>(), value);
                }
            }
        }
    }
}

/// The most, or the least, that the bounds let out of the view's side together with the loose ends of `ports`.
fn cut_value(network: &portflow::Network, ports: &[usize], view: &Value, is_most: bool) -> Amount {
    let is_inside =
        |node: NodeId| view["side"].as_str().unwrap().as_bytes().get(node.index()) == Some(&b'1');
    let chosen: Vec<_> =
        ports.iter().map(|&port| network.ports().nth(port).unwrap().arc().id()).collect();
    let arcs = network.arcs().filter_map(|arc| {
        let [from, to] =
            [arc.from(), arc.to()].map(|end| end.map_or(chosen.contains(&arc.id()), is_inside));
        assert_eq!(items(&view["proof"]).contains(&arc.id().index().into()), from != to);
        (from != to).then(|| if from { arc.bounds().clone() } else { -arc.bounds() })
    });
    let supplies = network.supplies().filter(|(node, _)| is_inside(*node)).map(|(_, range)| -range);
    let total: portflow::Interval = arcs.chain(supplies).sum();
    if is_most { total.upper() } else { total.lower() }.clone()
}

#[test]
fn outages_come_worst_first_with_the_flow_that_is_left() {
    let data = data(&report(&mill()));
    assert_eq!(ranked(panel(&data, "flow", "fatal")), json!([[0, "2"], [3, "0.5"], [5, "0.5"]]));
    let outages = panel(&data, "flow", "outages");
    assert_eq!(ranked(outages), json!([[1, "2 to 5.5"], [4, "2 to 10"], [2, "0 to 11.5"]]));
    assert_eq!(outages["rows"][1]["view"]["caption"], "Greatest flow: 10");
}

#[test]
fn without_an_input_the_outages_claim_only_what_was_tested() {
    let mut builder = Network::builder();
    builder.port("west", Direction::Both, "a", ..);
    builder.port("east", Direction::Both, "b", ..);
    builder.arc("a", "b", -5..=5);
    let data = data(&report(&builder.build().unwrap()));
    assert!(
        panel(&data, "flow", "outages")["note"]
            .as_str()
            .unwrap()
            .contains("nothing else was tested")
    );
}

#[test]
fn too_many_ports_leave_the_flow_and_the_smallest_sets() {
    let mut builder = Shape::strip(1, 30).lines(0);
    (0..30).for_each(|node| {
        _ = builder.port(&format!("p{node}"), Direction::In, NodeId::new(node), 0..=1)
    });
    let typing = &data(&report(&builder.build().unwrap()))["typing"];
    assert_eq!(typing["complete"], false);
    assert_eq!(items(&typing["rows"]).len(), 30 + 30 * 29 / 2);
}

#[test]
fn an_infeasible_page_has_the_witness_and_no_types() {
    let data = data(&report(&infeasible()));
    assert!(data["typing"].is_null() && panel(&data, "flow", "outages").is_null());
    assert_eq!(
        (&view(&data, "flow")["side"], &view(&data, "flow")["proof"]),
        (&json!("10"), &json!([0, 1]))
    );
}

#[test]
fn the_paper_engine_adds_merges_that_end_at_the_ports() {
    let network = Shape::rings(1, 3, 3).network(1);
    assert!(data(&report(&network))["paper"].is_null());
    let solver = Solver::new().engine(Engine::Paper);
    let paper = &data(&Report::new(&solver, &network, "").unwrap())["paper"];
    let plan = PaperPlan::new(&network).unwrap();
    assert_eq!(items(&paper["levels"]).iter().map(index).max(), Some(plan.outerplanarity()));
    let boundaries: Vec<_> =
        items(&paper["merges"]).iter().map(|merge| index(&merge["boundary"])).collect();
    assert_eq!(boundaries.len() + 1, plan.regular().network().node_count());
    assert_eq!(boundaries.last(), Some(&network.ports().len()));
    assert!(boundaries.iter().all(|&boundary| boundary <= plan.choice().index()));

    let tangled = Shape::dense(5).network(0);
    assert!(Report::new(&solver, &tangled, "").unwrap_err().to_string().contains("planar"));
}
