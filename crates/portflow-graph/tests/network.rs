//! Building networks, and the way in from and out to petgraph.

use petgraph::graph::UnGraph;
use petgraph::stable_graph::StableDiGraph;
use petgraph::unionfind::UnionFind;
use portflow_graph::{
    ArcId, Cost, Direction, Field, Interval, Network, NetworkBuilder, NodeId, PetgraphNode, Supply,
};

fn listing(network: &Network) -> Vec<String> {
    network.arcs().map(|arc| format!("{arc:?}")).collect()
}

fn sample() -> NetworkBuilder {
    let mut builder = Network::builder();
    builder.port("in", Direction::In, "a", 0..);
    builder.arc("a", "b", -4..=4);
    builder.named_arc("pipe", "b", "c", 0.5..=2.5);
    builder.port("out", Direction::Out, "c", ..);
    builder.supply("b", -3..=-1);
    builder.supply("b", 0..=10);
    builder.node("alone");
    builder
}

#[test]
fn the_builder_keeps_order_names_and_bounds() {
    let network = sample().build().unwrap();
    assert_eq!(
        listing(&network),
        ["in [0, inf]", "a->b [-4, 4]", "pipe [0.5, 2.5]", "out [-inf, inf]"]
    );
    let b = network.find_node("b").unwrap();
    assert_eq!(network.supply(b).unwrap().to_string(), "[-3, 9]");
    assert_eq!(network.arc(ArcId::new(3)).to(), None);
    let components = network.components();
    assert_eq!(network.nodes().map(|node| components.of(node)).collect::<Vec<_>>(), [0, 0, 0, 1]);
}

#[test]
fn the_first_fault_is_reported() {
    let fault = |add: fn(&mut NetworkBuilder) -> ArcId| {
        let mut builder = sample();
        add(&mut builder);
        builder.build().unwrap_err().to_string()
    };
    assert_eq!(
        fault(|b| b.arc("a", "b", 2.0..=1.0)),
        "arc 4: the lower bound 2 is above the upper bound 1"
    );
    assert_eq!(fault(|b| b.arc("a", "b", 0.0..=f64::NAN)), "arc 4: NaN is not a number");
    assert_eq!(fault(|b| b.port("in", Direction::Out, "b", 0..)), "two ports are named `in`");
    assert_eq!(fault(|b| b.arc("a", NodeId::new(9), 0..)), "node 9 is not in this network");
}

#[test]
fn numbered_nodes_answer_only_to_their_plain_number() {
    let mut builder = NetworkBuilder::with_numbered_nodes(3);
    let ids = ["2", "02", "4", "0", "+1", "02"].map(|name| builder.node(name).index());
    assert_eq!(ids, [1, 3, 4, 5, 6, 3]);
    assert_eq!(builder.draft().node_name(NodeId::new(2)), "3");
}

#[test]
fn a_node_capacity_keeps_declared_arcs_and_reopens_cleanly() {
    let mut builder = sample();
    builder.node_capacity("a", 2);
    let draft = builder.draft().clone();
    let network = builder.build().unwrap();
    assert_eq!(listing(&network)[..4], listing(&draft));
    assert_eq!(listing(&network)[4], "a (capacity) [0, 2]");
    assert_eq!(network.arcs().filter(|arc| !arc.is_auxiliary()).count(), 4);
    assert_eq!(network.clone().into_builder().draft(), &draft);
    assert_eq!(network.clone().into_builder().build().unwrap(), network);
}

#[test]
fn holes_in_a_stable_graph_shift_no_name() {
    let mut graph =
        StableDiGraph::<(), u8>::from_edges([(0, 1, 1), (1, 2, 2), (0, 3, 3), (3, 2, 4)]);
    graph.remove_node(1.into());
    let builder =
        NetworkBuilder::from_petgraph(&graph, |edge| 0..=*petgraph::visit::EdgeRef::weight(&edge));
    let network = builder.build().unwrap();
    assert_eq!(network.node_count(), 3);
    assert_eq!(listing(&network), ["0->3 [0, 3]", "3->2 [0, 4]"]);
}

#[test]
fn undirected_edges_are_two_way() {
    let graph = UnGraph::<(), f64>::from_edges([(0, 1, 0.1)]);
    let network = NetworkBuilder::from_petgraph(&graph, |edge| 0.0..=*edge.weight()).build();
    assert_eq!(listing(&network.unwrap()), ["0->1 [-0.1, 0.1]"]);
}

#[test]
fn ports_become_terminals_in_petgraph() {
    let graph = StableDiGraph::from(sample().build().unwrap().to_petgraph());
    let ends = |edge: u32| graph.edge_endpoints(edge.into()).map(|(a, b)| (a.index(), b.index()));
    assert_eq!([0, 1, 2, 3].map(ends), [(4, 0), (0, 1), (1, 2), (2, 5)].map(Some));
    let terminal = graph.node_weight(5.into()).unwrap();
    assert!(matches!(terminal, PetgraphNode::Terminal { direction: Direction::Out, .. }));
}

#[test]
fn components_agree_with_a_union_find() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let nodes = rng.usize(1..60);
        let (mut builder, mut sets) =
            (NetworkBuilder::with_numbered_nodes(nodes), UnionFind::new(nodes));
        for _ in 0..rng.usize(..2 * nodes) {
            let [from, to] = [rng.usize(..nodes), rng.usize(..nodes)];
            builder.arc(NodeId::new(from), NodeId::new(to), 0..=1);
            sets.union(from, to);
        }
        let components = builder.build().unwrap().components();
        let mut roots = Vec::new();
        for root in (0..nodes).map(|node| sets.find(node)) {
            roots.extend((!roots.contains(&root)).then_some(root));
        }
        assert_eq!(components.count(), roots.len());
        for node in 0..nodes {
            assert_eq!(roots[components.of(NodeId::new(node))], sets.find(node), "seed {seed}");
        }
    }
}

fn line_with_all_it_can_carry() -> Network {
    let mut builder = Network::builder();
    let line = builder.named_arc("line", "a", "b", -2..=5);
    builder.port("in", Direction::In, "a", 0..);
    builder.cost(line, Cost::two_way(3, 7));
    for (field, value) in [(Field::Reactance, 4), (Field::Shift, 1), (Field::AngleMax, 2)] {
        builder.field(line, field, value);
    }
    builder.arc_attribute(line, "owner", "grid");
    builder.mark_added(line);
    builder.mark_hub("b");
    builder.node_capacity("a", 9);
    builder.node_field("a", Field::Reference, 1);
    builder.position("a", [1.0, 2.0]);
    builder.attribute("a", "area", "north");
    builder.separate_supply("b", Supply::new(Interval::ZERO).with_field(Field::RepairHours, 50));
    builder.leave_out("committable");
    builder.build().unwrap()
}

#[test]
fn a_copy_of_every_node_and_arc_equals_the_original() {
    let original = line_with_all_it_can_carry();
    let mut builder = NetworkBuilder::copy_of(&original);
    let copies: Vec<_> =
        original.declared_nodes().map(|node| builder.copy_node(&original, node)).collect();
    for arc in original.declared_arcs() {
        builder.copy_arc(arc, |node| copies[node.index()]);
    }
    assert_eq!(builder.build().unwrap(), original);
}

#[test]
fn the_ends_of_a_cut_line_have_its_laws_once() {
    let original = line_with_all_it_can_carry();
    let (mut builder, line) = (Network::builder(), original.arc(ArcId::new(0)));
    let node = builder.node("v");
    builder.copy_sending_end(line, "sending", node);
    builder.copy_receiving_end(line, "receiving", node);
    let ends = builder.build().unwrap();
    let fields = |index| {
        let fields = ends.arc(ArcId::new(index)).fields();
        fields.map(|(field, value)| format!("{field} {value}")).collect::<Vec<_>>()
    };
    assert_eq!(fields(0), ["reactance 4", "shift -1", "angle_min -2"]);
    assert_eq!(fields(1), ["reactance 0"]);
}

#[test]
fn a_field_that_is_removed_leaves_no_trace() {
    let plain = line_with_all_it_can_carry();
    let mut network = plain.clone();
    network.set_field(ArcId::new(1), Field::Toll, Some(3.into()));
    assert!(network.has_field(Field::Toll) && network.has_field(Field::RepairHours));
    network.set_field(ArcId::new(1), Field::Toll, None);
    assert_eq!(network, plain);
}
