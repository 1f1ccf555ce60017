//! petgraph's `dinics` as a peer.

use std::path::Path;
use std::time::Instant;
use std::{fs, io};

use anyhow::Result;
use petgraph::algo::dinics;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};

use super::problem::{SINK, SOURCE};

type Graph = DiGraph<(), u64>;

/// A port's arcs from the source and to the sink, each with its capacity when in use.
type PortArcs = [(EdgeIndex, u64); 2];

fn node(number: i64) -> NodeIndex {
    NodeIndex::new(number as usize)
}

fn read_graph(path: &Path) -> Result<(Graph, Vec<PortArcs>)> {
    let numbers: Vec<i64> =
        fs::read(path)?.as_chunks().0.iter().copied().map(i64::from_ne_bytes).collect();
    let (edges, ports) = numbers[3..].split_at(4 * numbers[1] as usize);
    let mut graph = Graph::new();
    for _ in 0..numbers[0] {
        graph.add_node(());
    }
    let mut add = |from, to, capacity: i64| {
        (graph.add_edge(node(from), node(to), capacity as u64), capacity as u64)
    };
    for &[from, to, forward, backward] in edges.as_chunks().0 {
        for (from, to, capacity) in [(from, to, forward), (to, from, backward)] {
            if capacity > 0 {
                add(from, to, capacity);
            }
        }
    }
    let ports = ports.as_chunks().0.iter();
    let ports = ports
        .map(|&[at, inward, outward]| [add(SOURCE, at, inward), add(at, SINK, outward)])
        .collect();
    Ok((graph, ports))
}

pub fn serve_petgraph(problem: &Path) -> Result<()> {
    let (mut graph, ports) = read_graph(problem)?;
    println!("ready");
    for line in io::stdin().lines() {
        let (mut seconds, mut values) = (0.0, Vec::new());
        for mask in line?.split_whitespace() {
            let mask: usize = mask.parse()?;
            for (bit, &[inward, outward]) in ports.iter().enumerate() {
                let [used, unused] =
                    if mask >> bit & 1 == 1 { [inward, outward] } else { [outward, inward] };
                (graph[used.0], graph[unused.0]) = (used.1, 0);
            }
            let start = Instant::now();
            let (value, _) = dinics(&graph, node(SOURCE), node(SINK));
            seconds += start.elapsed().as_secs_f64();
            values.push(value.to_string());
        }
        println!("{} {}", seconds / values.len() as f64, values.join(" "));
    }
    Ok(())
}
