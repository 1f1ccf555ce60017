//! Each engine on small narrow networks, where all of them apply.

use criterion::{BenchmarkId, Criterion};
use portflow::{Direction, Engine, Network, NodeId, Solver};
use portflow_testkit::Shape;

const SEED: u64 = 1;

/// A strip with a two-way port on each node of its first and last columns.
fn strip_with_ports() -> Network {
    let shape = Shape::strip(4, 500).shuffled(SEED);
    let mut builder = shape.lines(SEED);
    for &node in shape.sources.iter().chain(&shape.sinks) {
        builder.port(&format!("p{node}"), Direction::Both, NodeId::new(node as usize), ..);
    }
    builder.build().expect("the network is legal")
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let networks = [
        ("strip, 8 ports", strip_with_ports()),
        ("rings, 2 ports", Shape::rings(SEED, 3, 2_500).shuffled(SEED).network(SEED)),
        ("outerplanar, 2 ports", Shape::outerplanar(SEED, 10_000).shuffled(SEED).network(SEED)),
    ];
    let mut group = criterion.benchmark_group("typing");
    for (name, network) in &networks {
        let expected = Solver::new().typing(network).expect("`auto` always applies");
        for engine in [Engine::Auto, Engine::Tables, Engine::Flows, Engine::Paper] {
            let solver = Solver::new().engine(engine);
            group.bench_function(BenchmarkId::new(*name, engine), |bencher| {
                bencher.iter(|| assert_eq!(solver.typing(network).expect("it applies"), expected));
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
