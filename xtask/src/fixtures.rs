//! Writing generated networks.

use std::path::PathBuf;
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use portflow::Network;
use portflow_io::{Format, write_atomically, write_network};

use crate::family::Family;
use crate::tools;

/// The committed set: each file's name, family, nodes and width.
const COMMITTED: [(&str, Family, usize, usize); 6] = [
    ("strip.csv", Family::Strip, 32, 4),
    ("rings.csv", Family::Rings, 32, 3),
    ("outerplanar.json", Family::Outerplanar, 16, 1),
    ("tree.csv", Family::Tree, 24, 1),
    ("planar.json", Family::Planar, 36, 1),
    ("dense.csv", Family::Dense, 8, 1),
];
const SEED: u64 = 1;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The family of the one network to write. Without it, the committed set is regenerated.
    #[arg(requires = "nodes")]
    family: Option<Family>,
    /// About how many nodes it has.
    nodes: Option<u32>,
    /// The width of a strip, or the number of rings.
    #[arg(long, default_value_t = 4, requires = "family", value_parser = clap::value_parser!(u16).range(1..=4096))]
    width: u16,
    /// Decides the capacities, and the edges of a random family.
    #[arg(long, default_value_t = SEED, requires = "family")]
    seed: u64,
    /// Puts nodes and arcs in random order, and leaves out positions.
    #[arg(long, requires = "family")]
    shuffle: bool,
    /// The file to write, in the format of its extension [default: CSV on standard output].
    #[arg(short, long, requires = "family")]
    output: Option<PathBuf>,
}

fn folder() -> PathBuf {
    tools::root().join("fixtures/generated")
}

/// Each committed file's path and its content.
fn committed() -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let file = |(name, family, nodes, width): (&str, Family, usize, usize)| {
        let mut shape = family.shape(nodes, width, SEED);
        // The last digits of a sine differ between machines.
        for coordinate in shape.positions.as_flattened_mut() {
            *coordinate = (*coordinate * 1e4).round() / 1e4 + 0.0;
        }
        let mut bytes = Vec::new();
        write_network(
            &shape.network(SEED),
            Format::for_output(name).context("no format")?,
            &mut bytes,
        )?;
        Ok((folder().join(name), bytes))
    };
    COMMITTED.into_iter().map(file).collect()
}

pub fn run(options: &Options) -> Result<()> {
    let (Some(family), Some(nodes)) = (options.family, options.nodes) else {
        fs::create_dir_all(folder())?;
        return committed()?.iter().try_for_each(|(path, bytes)| Ok(fs::write(path, bytes)?));
    };
    let nodes = nodes as usize;
    let most_arcs = nodes * if family == Family::Dense { nodes / 2 } else { 5 };
    ensure!(
        most_arcs <= Network::MAX_SIZE,
        "{nodes} nodes are too many: a network has at most {} arcs",
        Network::MAX_SIZE
    );
    let shape = family.shape(nodes, options.width.into(), options.seed);
    let network =
        if options.shuffle { shape.shuffled(options.seed) } else { shape }.network(options.seed);
    match &options.output {
        None => write_network(&network, Format::Csv, io::stdout().lock())?,
        Some(path) => {
            let format = Format::for_output(path)
                .context("the output must end in .json, .csv, .graphml or .dot")?;
            write_atomically(path, |file| write_network(&network, format, file))?
        }
    };
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_committed_fixtures_are_current() {
        for (path, bytes) in committed().unwrap() {
            assert!(
                fs::read(&path).unwrap() == bytes,
                "{path:?} is stale: run `cargo xtask fixtures`"
            );
        }
        assert_eq!(fs::read_dir(folder()).unwrap().count(), COMMITTED.len());
    }
}
