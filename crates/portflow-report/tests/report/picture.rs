//! SVG and DOT.

use portflow::{Direction, Network, NetworkBuilder, Solver};
use portflow_formats::{ReadOptions, Source, read_network};
use portflow_report::{Report, ReportError};
use portflow_testkit::awkward;
use quick_xml::events::Event;

use crate::samples::{HOSTILE, hostile, infeasible, mill, report};

fn assert_only_drawing_elements(svg: &str) {
    const ALLOWED: [&str; 7] = ["svg", "title", "g", "rect", "path", "circle", "text"];
    let mut reader = quick_xml::Reader::from_str(svg);
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                assert!(ALLOWED.iter().any(|name| tag.starts_with(name)), "{tag:?}");
                assert!(!tag.contains("NaN") && !tag.contains("inf"), "{tag:?}");
            }
            Event::Eof => return,
            other => {
                assert!(matches!(other, Event::End(_) | Event::Text(_) | Event::GeneralRef(_)))
            }
        }
    }
}

#[test]
fn names_stay_text() {
    let network = hostile();
    let report = Report::new(&Solver::new(), &network, &HOSTILE.concat()).unwrap();
    let (svg, dot) = (report.to_svg(), report.to_dot());
    assert_only_drawing_elements(&svg);
    assert!(svg.contains(">&lt;/script&gt;&lt;b id=evil&gt;</text>"));
    assert!(
        dot.contains(r#"label="&quot;]; evil [label=&quot;""#) && dot.contains(r#"label="back\\""#)
    );
    for text in [svg, dot] {
        assert!(text.contains("nul␀ line␊\u{fffd}\u{fffd}") && text.contains("&amp;lt;"));
        assert!(text.chars().all(|letter| letter == '\n' || !letter.is_control()));
    }
}

#[test]
fn awkward_networks_are_drawn_whole_and_always_alike() {
    for network in (0..60).map(awkward).chain([Network::default()]) {
        let drawn = report(&network);
        assert_only_drawing_elements(&drawn.to_svg());
        assert_eq!(drawn.to_svg(), report(&network).to_svg());
        assert_eq!(drawn.to_dot().matches(" -> ").count(), network.arc_count());
    }
}

#[test]
fn the_bottleneck_is_red_and_two_way_lines_have_two_heads() {
    let dot = report(&mill()).to_dot();
    let red: Vec<&str> = dot.lines().filter(|line| line.contains("#cf2a3c")).collect();
    assert!(
        matches!(red[..], [b, c] if b.contains("n0 -> n1 [label=\"10 of 10\"") && c.contains("n0 -> n2"))
    );
    assert_eq!(dot.matches("dir=both").count(), 1);
}

#[test]
fn an_infeasible_network_shows_its_witness() {
    let network = infeasible();
    let report = report(&network);
    assert_eq!(report.witness().unwrap().shortfall(), 2.into());
    assert!(report.to_svg().contains("No feasible flow: node a must take in at least 7"));
}

#[test]
fn a_node_with_a_capacity_is_one_node() {
    let mut builder = Network::builder();
    builder.port("in", Direction::In, "a", 0..);
    builder.arc("a", "hub", 0..=9);
    builder.port("out", Direction::Out, "hub", 0..);
    builder.node_capacity("hub", 4);
    let network = builder.build().unwrap();
    let dot = report(&network).to_dot();
    assert_eq!((dot.matches("fillcolor").count(), dot.matches(" -> ").count()), (2, 3));
    assert!(dot.lines().any(|line| line.contains("\"hub\"") && line.contains("#cf2a3c")));
}

#[test]
fn a_huge_network_is_refused() {
    let network = NetworkBuilder::with_numbered_nodes(50_001).build().unwrap();
    let refusal = Report::new(&Solver::new(), &network, "").unwrap_err();
    assert!(matches!(refusal, ReportError::TooLarge { nodes: 50_001, .. }));
}

/// With `UPDATE_IMAGES=1` it writes the picture instead.
#[test]
fn the_picture_of_the_readme_is_current() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let fixture = Source::path(root.join("fixtures/valley.json"));
    let network = read_network([fixture], &ReadOptions::new()).unwrap().into_network();
    let svg = Report::new(&Solver::new(), &network, "valley.json").unwrap().to_svg();
    let path = root.join("docs/images/network.svg");
    if std::env::var_os("UPDATE_IMAGES").is_some() {
        std::fs::write(&path, &svg).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == svg, "run this test with UPDATE_IMAGES=1");
}
