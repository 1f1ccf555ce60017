//! The programs that portflow is timed against.
//!
//! A peer is started on a [`Problem`] file, builds its graph and prints `ready`. Each line that it then reads is a list of
//! queries, and it answers with one line: the mean seconds of one solve, and each query's value. A query is the bit mask
//! of the ports on the source side, or the index of a loss or of a pair of nodes in a second file.

mod dinics;
mod problem;
mod setup;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub use dinics::serve_petgraph;
pub use problem::Problem;
pub use setup::{BOOST, CXX_FLAGS, LEMON, set_up};

use crate::tools;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Lemon,
    OrTools,
    PyMaxflow,
    PyMaxflowReusing,
    Petgraph,
    LemonOutages,
    LemonPairs,
    LemonReader,
    LemonSimplex,
    LemonScaling,
    OrToolsCost,
    LemonTree,
    Boost,
    BoostLists,
}

impl Peer {
    /// The peers that solve each maximum flow afresh. The first is rarely far behind, so it sets the pace.
    pub const COLD: [Self; 4] = [Self::Lemon, Self::PyMaxflow, Self::OrTools, Self::Petgraph];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lemon | Self::LemonOutages | Self::LemonPairs | Self::LemonReader => "LEMON",
            Self::LemonTree => "LEMON",
            Self::LemonSimplex => "LEMON simplex",
            Self::LemonScaling => "LEMON scaling",
            Self::OrTools | Self::OrToolsCost => "OR-Tools",
            Self::PyMaxflow => "PyMaxflow",
            Self::PyMaxflowReusing => "PyMaxflow reusing",
            Self::Petgraph => "petgraph",
            Self::Boost => "Boost",
            Self::BoostLists => "Boost, std::list",
        }
    }

    /// The command, to which the input files are still to be added, or `None` if the peer is not set up.
    pub fn command(self) -> Option<Command> {
        static HAS_ORTOOLS: LazyLock<bool> = LazyLock::new(|| tools::has_python_module("ortools"));
        static HAS_MAXFLOW: LazyLock<bool> = LazyLock::new(|| tools::has_python_module("maxflow"));
        match self {
            Self::Lemon => compiled("lemon", &["subsets"]),
            Self::LemonOutages => compiled("lemon", &["outages"]),
            Self::LemonPairs => compiled("lemon", &["pairs"]),
            Self::LemonReader => compiled("lemon", &["read"]),
            Self::LemonTree => compiled("lemon", &["tree"]),
            Self::LemonSimplex => compiled("lemon-cost", &["simplex"]),
            Self::LemonScaling => compiled("lemon-cost", &["scaling"]),
            Self::OrToolsCost => HAS_ORTOOLS.then(|| {
                let mut command = tools::python();
                command.arg("-B").arg(sources().join("ortools_cost.py"));
                command
            }),
            Self::Boost => compiled("boost", &[]),
            Self::BoostLists => compiled("boost-lists", &[]),
            Self::OrTools => HAS_ORTOOLS.then(|| script("ortools")),
            Self::PyMaxflow => HAS_MAXFLOW.then(|| script("cold")),
            Self::PyMaxflowReusing => HAS_MAXFLOW.then(|| script("reuse")),
            Self::Petgraph => {
                let mut command = Command::new(std::env::current_exe().ok()?);
                command.arg("petgraph");
                Some(command)
            }
        }
    }
}

/// The folder of the peers' source.
pub fn sources() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("peers")
}

fn program(name: &str) -> PathBuf {
    tools::target().join("peers").join(name)
}

fn compiled(name: &str, arguments: &[&str]) -> Option<Command> {
    // Boost's embedding recurses on the size of the graph.
    const WITH_LARGEST_STACK: &str = r#"ulimit -s "$(ulimit -Hs)"; exec "$0" "$@""#;
    let mut command = Command::new("sh");
    command.args(["-c", WITH_LARGEST_STACK]).arg(program(name)).args(arguments);
    program(name).exists().then_some(command)
}

fn script(mode: &str) -> Command {
    let mut command = tools::python();
    command.arg(sources().join("peers.py")).arg(mode);
    command
}
