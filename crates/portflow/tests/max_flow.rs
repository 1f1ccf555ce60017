//! One maximum flow, and many on a prepared network, against shortest augmenting paths on exact amounts.

mod common;

use std::collections::{BTreeMap, VecDeque};
use std::time::Instant;

use common::{all_types, set_of};
use fastrand::Rng;
use portflow::{
    Amount, Cancellation, Direction, Engine, Error, FlowQuery, Interval, Network, NetworkBuilder,
    NodeId, Solver, verify,
};
use portflow_testkit::families::Textbook;
use portflow_testkit::{Shape, scaled};

/// The room from each node to each neighbour.
#[derive(Clone, Default)]
struct Oracle(BTreeMap<usize, BTreeMap<usize, Amount>>);

const SOURCE: usize = usize::MAX;
const SINK: usize = usize::MAX - 1;

impl Oracle {
    fn add(&mut self, from: usize, to: usize, amount: &Amount) {
        *self.0.entry(from).or_default().entry(to).or_default() += amount;
    }

    /// From the first port to the second.
    fn of(network: &Network) -> Self {
        let mut oracle = Self::default();
        for arc in network.arcs() {
            let from = arc.from().map_or(SOURCE, NodeId::index);
            let to = arc.to().map_or(SINK, NodeId::index);
            oracle.add(from, to, arc.bounds().upper());
            oracle.add(to, from, &-arc.bounds().lower());
        }
        oracle
    }

    fn most(mut self, source: usize, sink: usize) -> Amount {
        let mut total = Amount::ZERO;
        loop {
            let (mut before, mut queue) = (BTreeMap::new(), VecDeque::from([source]));
            while let Some(node) = queue.pop_front() {
                for (&next, room) in self.0.get(&node).into_iter().flatten() {
                    if room.is_positive() && next != source && !before.contains_key(&next) {
                        before.insert(next, node);
                        queue.push_back(next);
                    }
                }
            }
            let step = |to: usize| Some((*before.get(&to)?, to));
            let path: Vec<_> = std::iter::successors(step(sink), |&(from, _)| step(from)).collect();
            let rooms = path.iter().map(|(from, to)| self.0[from][to].clone());
            let Some(amount) = rooms.min() else { return total };
            if !amount.is_finite() {
                return amount;
            }
            for (from, to) in path {
                self.add(from, to, &-&amount);
                self.add(to, from, &amount);
            }
            total += amount;
        }
    }
}

fn assert_range(network: &Network, what: impl std::fmt::Debug) {
    let oracle = Oracle::of(network);
    let least = -oracle.clone().most(SINK, SOURCE);
    let expected = Interval::new(least, oracle.most(SOURCE, SINK)).unwrap();
    for engine in [Engine::Auto, Engine::Flows] {
        let solver = Solver::new().engine(engine);
        let range = solver.flow_range(network).unwrap().into_result().unwrap();
        assert_eq!(range.as_ref(), Some(&expected), "{what:?}, {engine}");
        let flow = solver.flow(network, &FlowQuery::maximum()).unwrap().into_result().unwrap();
        assert_eq!(*flow.range(), expected, "{what:?}, {engine}");
        if flow.value().is_finite() {
            let inputs = [0].into_iter().collect();
            let carried = verify::flow(network, flow.arcs(), flow.supplies(), &inputs);
            assert_eq!(carried.as_ref(), Ok(expected.upper()), "{what:?}, {engine}");
        }
    }
}

/// Mostly small and whole. A rare one is what a sample of the arcs would miss.
fn capacity(rng: &mut Rng) -> Amount {
    match rng.u8(..150) {
        0 => Amount::INFINITY,
        1 => "7/3".parse().unwrap(),
        2 => "0.125".parse().unwrap(),
        3 => Amount::from(1_i128 << rng.u8(28..70)),
        _ => rng.u8(..20).into(),
    }
}

fn bounds(rng: &mut Rng) -> Interval {
    let lower = if rng.bool() { Amount::ZERO } else { -capacity(rng) };
    Interval::new(lower, capacity(rng)).unwrap()
}

#[test]
fn every_textbook_family_has_its_maximum_flow_at_every_integer_width() {
    for seed in 0..3 {
        let families = [
            Textbook::frames(seed, 3, 8),
            Textbook::frames(seed, 6, 3),
            Textbook::levels(seed, 4, 20),
            Textbook::levels(seed, 20, 4),
            Textbook::matching(seed, 90),
            Textbook::picture(seed, &[13, 13]),
            Textbook::picture(seed, &[4, 4, 4]),
            Textbook::dense(seed, 20),
            Textbook::strip(seed, 2, 40),
            Textbook::strip(seed, 8, 10),
        ];
        for (index, family) in families.iter().enumerate() {
            let bits = [0, 14, 22, 28, 42, 50, 70][(3 * index + seed as usize) % 7];
            let factor = Amount::from(1_i128 << bits);
            assert_range(&family.network(), (seed, index));
            assert_range(&scaled(&family.network(), &factor), (seed, index, bits));
        }
    }
}

#[test]
fn two_threads_that_push_from_opposite_ends_find_the_value_that_one_does() {
    for family in [Textbook::matching(1, 20_000), Textbook::levels(1, 1_500, 20)] {
        let network = family.network();
        let [one, two] = [1, 2].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Solver::new().flow(&network, &FlowQuery::maximum()))
                .unwrap()
                .into_result()
                .unwrap()
        });
        assert_eq!(one, two);
        let inputs = [0].into_iter().collect();
        let carried = verify::flow(&network, two.arcs(), two.supplies(), &inputs).unwrap();
        let cut = verify::cut(&network, two.cut().unwrap().nodes(), &inputs).unwrap();
        assert_eq!([two.value(); 2], [&carried, cut.upper()]);
    }
}

#[test]
fn many_arcs_between_few_nodes_have_their_maximum_flow() {
    for seed in 0..6 {
        let (mut rng, nodes) = (Rng::with_seed(seed), 16);
        let mut builder = NetworkBuilder::with_numbered_nodes(nodes);
        builder.port("in", Direction::In, NodeId::new(0), Interval::UNBOUNDED);
        builder.port("out", Direction::Out, NodeId::new(1), Interval::UNBOUNDED);
        for _ in 0..30 * nodes {
            let mut ends = [(); 2].map(|()| NodeId::new(rng.usize(..nodes)));
            for _ in 0..rng.usize(1..3) {
                builder.arc(ends[0], ends[1], 0..=rng.i32(0..20));
                rng.shuffle(&mut ends);
            }
        }
        assert_range(&builder.build().unwrap(), seed);
    }
}

#[test]
fn a_picture_has_the_same_flow_however_far_its_excess_must_spread() {
    for (seed, sides) in (0..12).zip([&[40, 40][..], &[12, 12, 12]].into_iter().cycle()) {
        let mut picture = Textbook::picture(seed, sides);
        let lines = picture.arcs.iter_mut().filter(|(from, to, _)| *from > 1 && *to > 1);
        lines.for_each(|(.., capacity)| *capacity = *capacity * (1 + seed as i64) / 4);
        let factor = Amount::from(1_u64 << [0, 10, 40][seed as usize % 3]);
        let (network, query) = (scaled(&picture.network(), &factor), FlowQuery::maximum());
        let flow = Solver::new().flow(&network, &query).unwrap().into_result().unwrap();
        let inputs = [0].into_iter().collect();
        let carried = verify::flow(&network, flow.arcs(), flow.supplies(), &inputs);
        assert_eq!(carried.as_ref(), Ok(flow.value()), "seed {seed}");
        // A flow that fills a cut is a maximum.
        let side = flow.cut().unwrap().nodes();
        let is_inside = |node: &NodeId| side.binary_search(node).is_ok();
        let leaving = network.arcs().filter(|arc| {
            arc.from().is_none_or(|from| is_inside(&from))
                && !arc.to().is_some_and(|to| is_inside(&to))
        });
        let cut: Amount = leaving.map(|arc| arc.bounds().upper().clone()).sum();
        assert_eq!(cut, *flow.value(), "seed {seed}");
    }
}

#[test]
fn a_band_of_any_width_has_its_range_even_with_a_stray_arc() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let (nodes, width) = (rng.usize(16..50), 1 + seed as usize % 9);
        let mut builder = NetworkBuilder::with_numbered_nodes(nodes + 2);
        let spans = [1, width, rng.usize(1..=width), rng.usize(..=width)];
        let near = (0..nodes).flat_map(|low| spans.map(|span| [low, low + span]));
        let stray = (seed % 4 == 0).then(|| [rng.usize(..nodes), rng.usize(..nodes)]);
        let hubs = (0..6).map(|hub| [nodes + hub % 2, rng.usize(..nodes)]).collect::<Vec<_>>();
        for mut ends in near.filter(|ends| ends[1] < nodes).chain(stray).chain(hubs) {
            rng.shuffle(&mut ends);
            builder.arc(NodeId::new(ends[0]), NodeId::new(ends[1]), bounds(&mut rng));
        }
        for (name, direction, hub) in [("s", Direction::In, 0), ("t", Direction::Out, 1)] {
            let kinds = [Interval::NON_NEGATIVE, Interval::UNBOUNDED, bounds(&mut rng)];
            builder.port(name, direction, NodeId::new(nodes + hub), rng.choice(kinds).unwrap());
        }
        assert_range(&builder.build().unwrap(), seed);
    }
}

#[test]
fn isolating_cuts_change_no_type_of_a_grid_with_many_ports() {
    for seed in 0..6 {
        let (mut rng, shape) = (Rng::with_seed(seed), Shape::sparse(seed, 60, 150));
        let mut builder = shape.builder();
        for ends in &shape.edges {
            let [from, to] = ends.map(|end| NodeId::new(end as usize));
            let most = if rng.u8(..5) == 0 { Amount::INFINITY } else { rng.u8(1..30).into() };
            builder.arc(from, to, Interval::new(-&most, most).unwrap());
        }
        for port in 0..8 {
            builder.port(&format!("p{port}"), Direction::Both, NodeId::new(7 * port), -99..=99);
        }
        let (network, solver) = (builder.build().unwrap(), Solver::new().engine(Engine::Flows));
        let typing = solver.typing(&network).unwrap().into_result().unwrap();
        let alone = |set| solver.types(&network, &[set]).unwrap().into_result().unwrap().remove(0);
        let one_by_one: Vec<_> = (0..256).map(set_of).map(alone).collect();
        assert_eq!(all_types(&network, &typing), one_by_one, "seed {seed}");
    }
}

#[test]
fn a_prepared_network_heeds_node_capacities_and_zones_and_forgets_each_flow() {
    let mut positive = 0;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let nodes = rng.usize(2..25);
        let mut builder = NetworkBuilder::with_numbered_nodes(nodes);
        let zones: Vec<_> = (0..nodes).filter(|_| rng.u8(..6) == 0).map(NodeId::new).collect();
        // Arcs reach node `v` at `3v` and leave it at `3v + 1`. At a zone those lead to `3v + 2`, and from `3v + 3 * nodes`.
        let is_zone = |node: usize| zones.contains(&NodeId::new(node));
        let start = |node: usize| 3 * node + if is_zone(node) { 3 * nodes } else { 0 };
        let end = |node: usize| 3 * node + if is_zone(node) { 2 } else { 1 };
        let mut oracle = Oracle::default();
        for node in 0..nodes {
            let limit = (rng.u8(..4) == 0).then(|| Amount::from(rng.u8(..30)));
            if let Some(limit) = &limit {
                builder.node_capacity(NodeId::new(node), limit.clone());
            }
            let limit = limit.unwrap_or(Amount::INFINITY);
            oracle.add(3 * node, end(node), &limit);
            if is_zone(node) {
                oracle.add(start(node), 3 * node + 1, &limit);
            }
        }
        for _ in 0..3 * nodes {
            let (from, to) = (rng.usize(..nodes), rng.usize(..nodes));
            let is_rigid = seed % 3 == 0 && rng.u8(..6) == 0;
            let bounds = if is_rigid { Interval::UNBOUNDED } else { bounds(&mut rng) };
            oracle.add(3 * from + 1, 3 * to, bounds.upper());
            oracle.add(3 * to + 1, 3 * from, &-bounds.lower());
            builder.arc(NodeId::new(from), NodeId::new(to), bounds);
        }
        builder.port("ignored", Direction::Both, NodeId::new(0), 1..=9);
        let prepared = Solver::new().prepare_with_zones(&builder.build().unwrap(), &zones).unwrap();
        for _ in 0..6 {
            let mut chosen = rng.choose_multiple(0..nodes, 2 + seed as usize % 4);
            rng.shuffle(&mut chosen);
            let (sources, sinks) = chosen.split_at(rng.usize(1..chosen.len()));
            let mut oracle = oracle.clone();
            sources.iter().for_each(|&node| oracle.add(SOURCE, start(node), &Amount::INFINITY));
            sinks.iter().for_each(|&node| oracle.add(end(node), SINK, &Amount::INFINITY));
            let ids = |nodes: &[usize]| nodes.iter().copied().map(NodeId::new).collect::<Vec<_>>();
            let most = prepared.max_flow(&ids(sources), &ids(sinks)).unwrap();
            assert_eq!(most, oracle.most(SOURCE, SINK), "seed {seed}, {sources:?} to {sinks:?}");
            positive += usize::from(most.is_positive());
        }
    }
    assert!(positive > 700, "{positive}");
}

#[test]
fn a_pair_that_needs_a_bulk_method_leaves_nothing_behind() {
    let network = Textbook::levels(1, 100, 12).network();
    let solver = Solver::new();
    let prepared = solver.prepare(&network).unwrap();
    let range = solver.flow_range(&network).unwrap().into_result().unwrap().unwrap();
    let [source, sink, inner] = [0, 1, 7].map(NodeId::new);
    let alone = Oracle::of(&network).most(inner.index(), sink.index());
    let flows = prepared.max_flows(&[(source, sink), (inner, sink), (source, sink)]).unwrap();
    assert_eq!(flows, [range.upper().clone(), alone, range.upper().clone()]);
}

#[test]
fn a_prepared_network_refuses_what_it_cannot_answer() {
    let mut network = Shape::strip(2, 4).network(1);
    let [first, unknown] = [0, 99].map(NodeId::new);
    let cancellation = Cancellation::new();
    let prepared = Solver::new().cancellation(cancellation.clone()).prepare(&network).unwrap();
    assert_eq!(prepared.max_flow(&[first], &[first]).unwrap(), Amount::INFINITY);
    assert_eq!(prepared.max_flow(&[first], &[]).unwrap(), Amount::ZERO);
    assert!(matches!(prepared.max_flow(&[first], &[unknown]), Err(Error::UnknownId)));
    cancellation.cancel();
    assert!(matches!(prepared.max_flows(&[(first, NodeId::new(3))]), Err(Error::Cancelled)));
    let late = Solver::new().deadline(Instant::now());
    assert!(matches!(late.prepare(&network), Err(Error::DeadlinePassed)));

    let arc = network.arcs().find(|arc| arc.port().is_none()).unwrap().id();
    network.set_bounds(arc, Interval::new(1.into(), 2.into()).unwrap());
    assert!(matches!(Solver::new().prepare(&network), Err(Error::ForcedFlow { .. })));
}
