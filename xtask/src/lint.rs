//! Linting the peers' Python and C++.

use std::process::Command;

use anyhow::Result;

use crate::peers::{BOOST, CXX_FLAGS, LEMON, sources};
use crate::tools::{self, apt_install, pip_install, python, succeeds};

pub fn run() -> Result<()> {
    // mypy needs numpy's types.
    for package in ["ruff", "mypy", "numpy"] {
        pip_install(package, package)?;
    }
    let cache = format!("--cache-dir={}", tools::target().join("mypy").display());
    let checks: [&[&str]; 3] = [
        &["ruff", "check", "--no-cache"],
        &["ruff", "format", "--check", "--no-cache"],
        &["mypy", "--strict", &cache],
    ];
    for check in checks {
        tools::run(python().current_dir(sources()).arg("-m").args(check).arg("."))?;
    }
    if !succeeds(Command::new("clang-tidy").arg("--version")) {
        apt_install(&["clang-tidy"])?;
    }
    LEMON.install()?;
    BOOST.install()?;
    for entry in sources().read_dir()? {
        let source = entry?.path();
        if source.extension().is_none_or(|extension| extension != "cpp") {
            continue;
        }
        tools::run(Command::new("c++").args(CXX_FLAGS).arg("-fsyntax-only").arg(&source))?;
        tools::run(
            Command::new("clang-tidy").arg("--quiet").arg(&source).arg("--").args(CXX_FLAGS),
        )?;
    }
    println!("The Python and the C++ are clean.");
    Ok(())
}
