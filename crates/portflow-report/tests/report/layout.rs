//! Where nodes go.

use portflow::{Direction, Engine, Network, NodeId, Solver};
use portflow_report::Report;
use portflow_testkit::Shape;
use serde_json::{Value, json};

use crate::samples::{data, items, report};

type Place = [f64; 2];

fn place(pair: &Value) -> Place {
    [0, 1].map(|axis| pair[axis].as_f64().expect("a coordinate is finite"))
}

fn places(data: &Value) -> Vec<Place> {
    items(&data["nodes"]).iter().map(|node| place(&node["at"])).collect()
}

/// An arc or port as the page draws it, in short segments, without the very ends at which arcs may meet.
fn segments(arc: &Value, places: &[Place]) -> Vec<[Place; 2]> {
    let node = |key: &str| places[arc[key].as_u64().unwrap() as usize];
    let (from, step, bend) = if arc["kind"] == "line" {
        let (from, to) = (node("from"), node("to"));
        (from, [to[0] - from[0], to[1] - from[1]], arc["bend"].as_f64().unwrap())
    } else {
        (node("node"), place(&arc["toward"]).map(|c| c * arc["room"].as_f64().unwrap()), 0.0)
    };
    let count = if bend == 0.0 { 1 } else { 12 };
    let at = |index: i32| {
        let share = 0.001 + 0.998 * f64::from(index) / f64::from(count);
        let side = 2.0 * bend * share * (1.0 - share);
        [from[0] + step[0] * share - step[1] * side, from[1] + step[1] * share + step[0] * side]
    };
    (0..count).map(|index| [at(index), at(index + 1)]).collect()
}

fn crossings(data: &Value) -> usize {
    let places = places(data);
    let arcs: Vec<_> = items(&data["arcs"]).iter().map(|arc| segments(arc, &places)).collect();
    let side = |[a, b]: [Place; 2], c: Place| {
        (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])
    };
    let cross = |s: [Place; 2], t: [Place; 2]| {
        side(s, t[0]) != side(s, t[1]) && side(t, s[0]) != side(t, s[1])
    };
    let pairs = (0..arcs.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.filter(|&(a, b)| arcs[a].iter().any(|&s| arcs[b].iter().any(|&t| cross(s, t)))).count()
}

#[test]
fn small_planar_networks_have_no_crossings() {
    for seed in 0..3 {
        let shapes = [
            Shape::planar(seed, 5, 0.6),
            Shape::rings(seed, 3, 3),
            Shape::outerplanar(seed, 14),
            Shape::tree(seed, 40),
            Shape::dense(2 + seed as usize),
        ];
        for (kind, shape) in shapes.into_iter().enumerate() {
            let mut shape = shape.shuffled(seed);
            shape.edges.extend_from_within(..shape.edges.len() / 3);
            let mut builder = shape.lines(seed);
            builder.port("s", Direction::In, NodeId::new(0), 0..);
            builder.port("t", Direction::Out, NodeId::new(1), 0..);
            let data = data(&report(&builder.build().unwrap()));
            assert_eq!(data["placement"]["kind"], "planar", "shape {kind}, seed {seed}");
            assert_eq!(crossings(&data), 0, "shape {kind}, seed {seed}");
        }
    }
}

/// Each ring is a fraction of the size of the last in a barycentric drawing.
#[test]
fn deep_nesting_has_no_crossings() {
    let network = Shape::rings(0, 22, 3).lines(0).build().unwrap();
    assert_eq!(crossings(&data(&report(&network))), 0);
}

#[test]
fn the_paper_engine_draws_its_first_peeling_outside() {
    let solver = Solver::new().engine(Engine::Paper);
    for seed in 0..6 {
        let mut shape = Shape::planar(seed, 5, 0.9).shuffled(seed);
        shape.edges.extend_from_within(..3);
        let network = shape.lines(seed).build().unwrap();
        let data = data(&Report::new(&solver, &network, "").unwrap());
        assert_eq!(crossings(&data), 0);
        let places = places(&data);
        for [x, y] in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]] {
            let reach = |node: &usize| x * places[*node][0] + y * places[*node][1];
            let furthest = (0..places.len()).max_by(|a, b| reach(a).total_cmp(&reach(b)));
            assert_eq!(data["paper"]["levels"][furthest.unwrap()], 1, "seed {seed}");
        }
    }
}

#[test]
fn a_network_that_is_not_planar_is_not_called_so() {
    let data = data(&report(&Shape::dense(5).lines(0).build().unwrap()));
    assert_eq!(data["placement"]["kind"], "stress");
    assert!(crossings(&data) > 0);
}

#[test]
fn a_large_grid_unfolds() {
    let shape = Shape::strip(20, 40).shuffled(1);
    let data = data(&report(&shape.lines(0).build().unwrap()));
    assert!(crossings(&data) < shape.edges.len() / 50);
}

fn path_through(positions: &[Option<Place>]) -> Network {
    let mut builder = Shape { positions: Vec::new(), ..Shape::strip(1, positions.len()) }.lines(0);
    for (node, position) in positions.iter().enumerate() {
        if let Some(position) = position {
            builder.position(NodeId::new(node), *position);
        }
    }
    builder.build().unwrap()
}

#[test]
fn north_is_up_and_longitude_shrinks() {
    let network = path_through(&[Some([10.1, 59.6]), Some([10.1, 60.6]), Some([12.1, 60.6]), None]);
    let data = data(&report(&network));
    assert_eq!(data["placement"], json!({"kind": "given", "missing": 1}));
    let [south, north, east, unplaced] = places(&data)[..] else { panic!("there are four nodes") };
    assert!(north[1] < south[1] && north[0] < east[0] && unplaced != east);
    // At 60 degrees, two of longitude are as long as one of latitude.
    assert!(((east[0] - north[0]) / (south[1] - north[1]) - 1.0).abs() < 0.01);
}

#[test]
fn odd_positions_still_give_each_node_its_own_place() {
    let [big, tiny] = [f64::MAX, 1e-320];
    for positions in [
        [Some([1.0, 1.0]); 3],
        [Some([0.0, 0.0]), Some([-0.0, 0.0]), Some([5.0, 0.0])],
        [Some([-big, big]), Some([big, -big]), Some([0.0, 0.0])],
        [Some([0.0, 0.0]), Some([tiny, 0.0]), Some([0.0, tiny])],
        [Some([3.0, 4.0]), None, None],
    ] {
        let places = places(&data(&report(&path_through(&positions))));
        assert!((0..3).all(|node| places[node] != places[(node + 1) % 3]), "{positions:?}");
    }
}
