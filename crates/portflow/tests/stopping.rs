//! Cancelling a typing, and its deadline.

use std::thread;
use std::time::Instant;

use portflow::{
    Amount, Cancellation, Direction, Engine, Error, Interval, Network, NetworkBuilder, NodeId,
    Solver,
};

/// A square grid of unlike lines, with ports spread over it.
fn grid(side: usize, ports: usize) -> Network {
    let mut builder = NetworkBuilder::with_numbered_nodes(side * side);
    for node in 0..side * side {
        let right = (node % side + 1 < side).then_some(node + 1);
        for other in right.into_iter().chain((node + side < side * side).then_some(node + side)) {
            let size = 10 + (37 * node + 11 * other) as i64 % 90;
            builder.arc(NodeId::new(node), NodeId::new(other), -size..=size + node as i64 % 3);
        }
    }
    for port in 0..ports {
        let node = NodeId::new(port * 37 % (side * side));
        builder.port(&format!("p{port}"), Direction::Both, node, -500..=500);
    }
    builder.build().unwrap()
}

#[test]
fn no_engine_starts_once_cancelled_or_late() {
    let (network, cancellation) = (grid(3, 2), Cancellation::new());
    cancellation.cancel();
    for engine in [Engine::Auto, Engine::Tables, Engine::Flows, Engine::Paper] {
        let solver = || Solver::new().engine(engine);
        assert!(solver().typing(&network).is_ok(), "{engine}");
        let cancelled = solver().cancellation(cancellation.clone()).typing(&network);
        assert!(matches!(cancelled, Err(Error::Cancelled)), "{engine}");
        let late = solver().deadline(Instant::now()).typing(&network);
        assert!(matches!(late, Err(Error::DeadlinePassed)), "{engine}");
    }
}

#[test]
fn another_thread_stops_a_typing_under_way() {
    let (network, cancellation) = (grid(30, 22), Cancellation::new());
    let solver = Solver::new().cancellation(cancellation.clone());
    let progress = solver.progress();
    thread::scope(|scope| {
        let typing = scope.spawn(|| solver.typing(&network));
        while progress.fraction() == 0.0 && !typing.is_finished() {
            thread::yield_now();
        }
        cancellation.cancel();
        assert!(matches!(typing.join().unwrap(), Err(Error::Cancelled)));
    });
    assert!(progress.fraction() < 1.0);
}

#[test]
fn huge_tables_of_big_integers_are_solved_aside_and_can_be_cancelled() {
    let (size, ports) = ("1e40".parse::<Amount>().unwrap(), 17);
    let mut builder = Network::builder();
    for port in 0..ports {
        let bounds = Interval::new(-&size, size.clone()).unwrap();
        builder.port(&format!("p{port}"), Direction::Both, "hub", bounds);
    }
    let (network, cancellation) = (builder.build().unwrap(), Cancellation::new());
    let solver = Solver::new().engine(Engine::Flows).cancellation(cancellation.clone());
    let typing = solver.typing(&network).unwrap().into_result().unwrap();
    assert_eq!(typing.type_of(["p0", "p5", "p16"]).unwrap().upper(), &(&size * Amount::from(3)));

    let solver = Solver::new().engine(Engine::Tables).cancellation(cancellation.clone());
    let progress = solver.progress();
    thread::scope(|scope| {
        let typing = scope.spawn(|| solver.typing(&network));
        while progress.fraction() == 0.0 && !typing.is_finished() {
            thread::yield_now();
        }
        cancellation.cancel();
        assert!(matches!(typing.join().unwrap(), Err(Error::Cancelled)));
    });
}

#[test]
fn the_questions_of_a_compact_typing_can_be_cancelled() {
    let typing = Solver::new().compact(&grid(3, 2)).unwrap().into_result().unwrap();
    let cancellation = Cancellation::new();
    let solver = Solver::new().cancellation(cancellation.clone());
    let questions = solver.asking(&typing);
    assert!(questions.type_of(["p0"]).is_ok());
    cancellation.cancel();
    assert!(matches!(questions.type_of(["p0"]), Err(Error::Cancelled)));
    assert!(matches!(questions.port_types(), Err(Error::Cancelled)));
    assert!(matches!(questions.check(&Default::default()), Err(Error::Cancelled)));
    assert!(matches!(questions.to_network(), Err(Error::Cancelled)));
}

#[test]
fn a_failed_check_names_its_place() {
    let (error, line) = (Error::failed_check(), line!());
    assert!(error.to_string().contains(&format!("stopping.rs:{line}:")), "{error}");
}
