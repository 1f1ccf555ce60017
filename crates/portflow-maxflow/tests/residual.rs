//! What a caller may and may not do with a residual network.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use portflow_maxflow::{
    Adjacency, CutOptions, PairFlows, Residual, Stop, cancel_cycles, cancel_cycles_until, settle,
};

fn pipe_with_loop(capacities: [i32; 2]) -> Residual<i32> {
    let graph = Adjacency::new(3, &[[1, 0], [0, 2], [0, 0]]);
    Residual::new(&graph, vec![[9, 0], [9, -1], capacities], 2, &1_000).unwrap()
}

#[test]
fn a_loop_carries_what_its_bounds_force() {
    assert_eq!(pipe_with_loop([5, -2]).room()[2], [3, 0]);
    assert_eq!(pipe_with_loop([-2, 5]).room()[2], [0, 3]);
    let cuts = pipe_with_loop([5, -2]).terminal_cuts(&1_000, CutOptions::default());
    assert_eq!(cuts.unwrap(), [0, 9, -1, 0]);
}

#[test]
#[should_panic = "a lower bound is above its upper bound"]
fn a_loop_with_no_room_is_refused() {
    pipe_with_loop([1, -2]);
}

#[test]
#[should_panic = "the cuts are counted from the first flow"]
fn cuts_are_refused_once_flow_has_been_routed() {
    let mut residual = pipe_with_loop([0, 0]);
    residual.route(&mut [(1, 4), (2, -4)]);
    residual.terminal_cuts(&1_000, CutOptions::default());
}

#[test]
fn a_changed_room_holds_for_the_next_routing() {
    let mut residual = pipe_with_loop([0, 0]);
    residual.set_room(0, [3, 0]);
    assert_eq!(residual.route(&mut [(1, 50), (2, -50)]), 3);
}

#[test]
fn a_symmetric_table_may_start_from_a_forced_flow() {
    let graph = Adjacency::new(2, &[[0, 1], [0, 1]]);
    let residual = Residual::new(&graph, vec![[5, -2], [0, 7]], 2, &1_000).unwrap();
    let cuts = residual.terminal_cuts(&1_000, CutOptions::default().symmetric(true));
    assert_eq!(cuts.unwrap(), [0, 5, 5, 0]);
}

#[test]
fn settling_moves_what_can_arrive() {
    let (mut room, mut excess) = ([[9, 0], [4, 0]], [7, 0, -6]);
    settle(&Adjacency::new(3, &[[0, 1], [1, 2]]), &mut room, &mut excess);
    assert_eq!((room[1], excess[0] + excess[1], excess[2]), ([0, 4], 3, -2));
}

/// A random network whose last nodes are terminals with many edges each.
fn tangle(nodes: u32, terminals: u32) -> Residual<i64> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut edges: Vec<_> = (0..4 * nodes).map(|_| [rng.u32(..nodes), rng.u32(..nodes)]).collect();
    edges.extend((0..nodes).map(|node| [node, nodes + node % terminals]));
    let capacities = edges.iter().map(|_| [rng.i64(1..99), rng.i64(1..99)]).collect();
    let graph = Adjacency::new((nodes + terminals) as usize, &edges);
    Residual::new(&graph, capacities, terminals as usize, &(1 << 40)).unwrap()
}

#[test]
fn a_table_stops_when_told() {
    for (nodes, terminals, allowed) in [(20_000, 2, 2), (200, 12, 0), (200, 12, 100)] {
        let asked = AtomicUsize::new(0);
        let is_stopped = || asked.fetch_add(1, Ordering::Relaxed) >= allowed;
        let options = CutOptions::default().stop(&is_stopped);
        assert_eq!(tangle(nodes, terminals).terminal_cuts(&(1 << 40), options), None);
        assert!(asked.into_inner() <= allowed + 2 * rayon::current_num_threads());
    }
}

#[test]
fn a_table_gives_up_only_when_its_patience_runs_out() {
    let cuts = |visits| {
        tangle(20_000, 2).terminal_cuts(&(1 << 40), CutOptions::default().patience(visits))
    };
    assert!(cuts(1).is_none() && cuts(1 << 30).is_some());
}

#[test]
fn progress_adds_up_to_every_set() {
    let spokes: Vec<_> = (1..=13).map(|terminal| [0, terminal]).collect();
    let star = Residual::new(&Adjacency::new(14, &spokes), vec![[1, 1]; 13], 13, &99).unwrap();
    for is_symmetric in [false, true] {
        let done = AtomicU64::new(0);
        let report = |sets| _ = done.fetch_add(sets, Ordering::Relaxed);
        let options = CutOptions::default().symmetric(is_symmetric).progress(&report);
        star.clone().terminal_cuts(&99, options).unwrap();
        assert_eq!(done.into_inner(), 1 << 13);
    }
}

#[test]
fn a_stopped_routing_leaves_its_work_undone() {
    let offers = [(20_000, 1 << 30), (20_001, -(1 << 30))];
    let mut residual = tangle(20_000, 2);
    let whole = residual.clone().route(&mut offers.clone());
    residual.set_stop(Stop::when(|| true));
    assert!(residual.route(&mut offers.clone()) < whole);
}

#[test]
fn preparing_for_pairs_and_cancelling_cycles_stop_when_told() {
    let ring: Vec<_> = (0..50_000).map(|node| [node, (node + 1) % 50_000]).collect();
    let (graph, stop) = (Adjacency::new(ring.len(), &ring), Stop::when(|| true));
    let mut surplus = vec![[3, 0]; ring.len()];
    let mut flows = PairFlows::new(&graph, surplus.clone(), &99);
    assert_eq!(flows.most(&[0], &[1], CutOptions::default()), Some(3));
    assert_eq!(flows.most(&[0], &[1], CutOptions::default().stop(&|| true)), None);
    assert_eq!(flows.most(&[1], &[0], CutOptions::default()), Some(3));
    cancel_cycles_until(&graph, &mut surplus, &stop);
    assert_eq!(surplus[0], [3, 0]);
    cancel_cycles(&graph, &mut surplus);
    assert_eq!(surplus[0], [0, 0]);
}
