//! Installing and building the peers.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use super::{program, sources};
use crate::tools::{apt_install, pip_install, run, succeeds};

pub const CXX_FLAGS: [&str; 5] = ["-std=c++17", "-DNDEBUG", "-Wall", "-Wextra", "-Werror"];

/// A C++ library: a header that shows it is there, and its Debian package.
pub struct Library {
    header: &'static str,
    package: &'static str,
}

pub const LEMON: Library = Library { header: "lemon/config.h", package: "liblemon-dev" };
pub const BOOST: Library =
    Library { header: "boost/graph/graph_selectors.hpp", package: "libboost-graph-dev" };

impl Library {
    pub fn install(&self) -> Result<()> {
        let arguments = ["-E", "-x", "c++", "-include", self.header, "-"];
        if succeeds(Command::new("c++").args(arguments)) {
            return Ok(());
        }
        apt_install(&["g++", self.package])
    }

    /// It always compiles: a program built for another processor may not run here.
    fn build(&self, name: &str, source: &str, flags: &[&str]) -> Result<()> {
        self.install()?;
        let (source, output) = (sources().join(source), program(name));
        fs::create_dir_all(program(""))?;
        let mut compiler = Command::new("c++");
        compiler.args(CXX_FLAGS).args(["-O3", "-march=native"]).arg(source).args(flags);
        run(compiler.arg("-o").arg(output))
    }
}

/// Sets up every peer that it can, and fails at the end if one could not be.
pub fn set_up() -> Result<()> {
    type Step = fn() -> Result<()>;
    let steps: [(&str, Step); 13] = [
        ("LEMON's costs", || LEMON.build("lemon-cost", "lemon_cost.cpp", &["-llemon"])),
        ("LEMON", || LEMON.build("lemon", "lemon.cpp", &["-llemon"])),
        ("Boost", || BOOST.build("boost", "boost.cpp", &[])),
        ("Boost with std::list", || {
            BOOST.build("boost-lists", "boost.cpp", &["-DBOOST_GRAPH_PREFER_STD_LIB"])
        }),
        ("OR-Tools", || pip_install("ortools", "ortools==9.15.*")),
        ("SciPy", || pip_install("scipy", "scipy")),
        ("HiGHS", || pip_install("highspy", "highspy")),
        ("Clarabel", || pip_install("clarabel", "clarabel")),
        ("lightsim2grid", || pip_install("lightsim2grid", "lightsim2grid==1.3.*")),
        ("pandapower", || pip_install("pandapower", "pandapower")),
        ("pypowsybl", || pip_install("pypowsybl", "pypowsybl==1.17.*")),
        ("PyMaxflow", || pip_install("maxflow", "PyMaxflow==1.3.*")),
        ("GNU time", || match succeeds(Command::new("time").args(["-f", "%M", "true"])) {
            true => Ok(()),
            false => apt_install(&["time"]),
        }),
    ];
    let mut missing = Vec::new();
    for (name, step) in steps {
        match step() {
            Ok(()) => println!("{name}: ready"),
            Err(error) => {
                println!("{name}: missing: {error:#}");
                missing.push(name);
            }
        }
    }
    ensure!(missing.is_empty(), "not set up: {}", missing.join(", "));
    Ok(())
}
