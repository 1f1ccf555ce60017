//! Writes pages, with the solver's own answers, for the tests in `web/`.

use std::process::Command;

use fastrand::Rng;
use portflow::{
    Amount, Assignment, Direction, Engine, Network, NodeId, Objective, Solver, port_labels,
};
use portflow_report::Report;
use portflow_testkit::{Shape, awkward_of_size, scaled};
use serde_json::{Value, json};

use crate::samples::{HOSTILE, county, hostile, infeasible, mill, routes, tolls, towns, triangle};

/// Values for some ports, with the verdict. Half are from a flow, which tends to lie on the edge of what is possible.
fn trials(network: &Network, rng: &mut Rng) -> Option<Vec<Value>> {
    let solver = Solver::new();
    let flow = solver.flow(network, &portflow::FlowQuery::maximum()).unwrap().into_result().ok()?;
    let mut trial = |round: usize| {
        let mut value = |port: portflow::Port<'_>| {
            let nudge = ["0", "0", "0", "1e-30", "-1/3"][rng.usize(..5)].parse().unwrap();
            let carried =
                flow.arcs().get(port.arc().id().index()).filter(|_| round.is_multiple_of(2));
            let value =
                carried.cloned().unwrap_or(Amount::from(rng.i32(-2..6))).checked_add(&nudge);
            value.filter(|_| rng.u8(..3) > 0)
        };
        let values: Vec<Option<Amount>> = network.ports().map(&mut value).collect();
        let given = network
            .ports()
            .zip(&values)
            .filter_map(|(port, value)| Some((port.name(), value.clone()?)));
        let verdicts = solver.check_batch(network, &[given.collect::<Assignment>()]);
        let verdict = verdicts.unwrap().remove(0).into_result().unwrap();
        let reason = verdict.tightest().map(|tightest| {
            format!("{} is {},", tightest.ports().notation(&port_labels(network)), tightest.value())
        });
        let values: Vec<String> =
            values.iter().map(|value| value.iter().map(Amount::to_string).collect()).collect();
        json!({"values": values, "satisfied": verdict.is_satisfied(), "reason": reason})
    };
    Some((0..40).map(&mut trial).collect())
}

/// A grid of 10,000 nodes with 30 ports.
fn large() -> Network {
    let mut builder = Shape::strip(100, 100).shuffled(0).lines(0);
    for port in 0..30 {
        let direction = [Direction::In, Direction::Out][port % 2];
        builder.port(&format!("p{port}"), direction, NodeId::new(port), 0..);
    }
    builder.build().unwrap()
}

/// A chain of 300 long names, with a producer beside the last.
fn chain() -> Network {
    let name = |node: usize| format!("Substation of the northern district, number {node}");
    let mut builder = Network::builder();
    (1..300).for_each(|node| _ = builder.arc(name(node - 1), name(node), -5..=5));
    builder.supply(name(298), 0..=9);
    builder.supply(name(299), -1..=-1);
    builder.build().unwrap()
}

/// Pairs of ports whose regions are a whole line, a quadrant and a point.
fn degenerate() -> Network {
    let mut builder = Network::builder();
    builder.port("a", Direction::Both, "u", ..);
    builder.port("b", Direction::Both, "u", ..);
    builder.port("c", Direction::In, "v", 0..);
    builder.port("d", Direction::Out, "v", 1..);
    builder.port("e", Direction::In, "w", 3..=3);
    builder.port("f", Direction::Out, "w", 0..);
    builder.supply("v", ..);
    builder.build().unwrap()
}

#[expect(clippy::print_stdout, reason = "the browsers' logs say which check failed")]
#[test]
#[ignore = "needs Chromium, Firefox and npm packages: run web/check.sh"]
fn the_page_works_in_a_browser() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, network: &Network, engine, title: &str| {
        let html = Report::new(&Solver::new().engine(engine), network, title).unwrap().to_html();
        std::fs::write(folder.path().join(format!("{name}.html")), html.unwrap()).unwrap();
    };
    write("hostile", &hostile(), Engine::Paper, HOSTILE[0]);
    write("paper", &Shape::rings(1, 3, 3).network(1), Engine::Paper, "paper");
    let named = [
        ("mill", mill()),
        ("towns", towns()),
        ("short", county(8)),
        ("county", county(15)),
        ("tolls", tolls()),
        ("infeasible", infeasible()),
        ("large", large()),
        ("chain", chain()),
        ("degenerate", degenerate()),
        ("empty", Network::default()),
    ];
    named.iter().for_each(|(name, network)| write(name, network, Engine::Auto, name));
    let traffic = Report::of_routing(&triangle(), &routes(Objective::Utilisation, 8), "traffic")
        .unwrap()
        .to_html();
    std::fs::write(folder.path().join("traffic.html"), traffic.unwrap()).unwrap();

    let mut rng = Rng::with_seed(0);
    let checks = (0..24).filter_map(|seed| {
        let factor = ["1", "1e40", "1/7"][seed as usize % 3].parse().unwrap();
        let network = scaled(&awkward_of_size(seed, 5, 7, 4), &factor);
        let (name, trials) = (format!("check{seed}"), trials(&network, &mut rng)?);
        write(&name, &network, Engine::Auto, &name);
        Some(json!({"page": name, "trials": trials}))
    });
    std::fs::write(folder.path().join("checks.json"), checks.collect::<Value>().to_string())
        .unwrap();

    // The test is in `deps`, beside which the command is.
    let command = std::env::current_exe().unwrap().parent().unwrap().with_file_name("portflow");
    let start = |script: &str, browser: &str| {
        let mut node = Command::new("node");
        node.arg(format!("{}/web/{script}", env!("CARGO_MANIFEST_DIR")));
        node.env("PAGES", folder.path()).env("PORTFLOW", &command).env("KIND", browser);
        node.output().expect("node is on the PATH")
    };
    let written = start("cases.js", "");
    assert!(written.status.success(), "{}", String::from_utf8_lossy(&written.stderr));
    print!("{}", String::from_utf8_lossy(&written.stdout));
    let passes = std::thread::scope(|scope| {
        let runs = ["chromium", "firefox"]
            .map(|browser| (browser, scope.spawn(|| start("all.test.js", browser))));
        runs.map(|(browser, run)| {
            let output = run.join().unwrap();
            println!(
                "{browser}:\n{}",
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
            );
            output.status.success()
        })
    });
    assert_eq!(passes, [true; 2]);
}
