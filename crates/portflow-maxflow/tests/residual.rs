//! What a caller may and may not do with a residual network.

use portflow_maxflow::{Adjacency, CutOptions, Residual};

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
