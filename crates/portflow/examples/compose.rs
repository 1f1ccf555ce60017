//! Types a district once, assembles a town from three copies, and checks a cheaper design against it.

use std::error::Error;
use std::io::{Write, stdout};

use portflow::{Assembly, Comparison, Direction, Network, Solver, Typing};

/// A stretch of water main of this capacity, with a branch to homes that draw from 2 to 5.
fn district(solver: &Solver, main: u32) -> Result<Typing, Box<dyn Error>> {
    let mut builder = Network::builder();
    builder.port("in", Direction::In, "inlet", 0..);
    builder.arc("inlet", "junction", 0..=main);
    builder.arc("junction", "homes", 0..=6);
    builder.supply("homes", -5..=-2);
    builder.port("out", Direction::Out, "junction", 0..);
    Ok(solver.typing(&builder.build()?)?.into_result()?)
}

/// Three districts in a row. Only their typings are needed.
fn town(solver: &Solver, [north, centre, south]: [&Typing; 3]) -> Result<Typing, Box<dyn Error>> {
    let mut assembly = Assembly::new();
    assembly
        .add_labelled("north", north)
        .add_labelled("centre", centre)
        .add_labelled("south", south);
    assembly.bind("north.out", "centre.in").bind("centre.out", "south.in");
    Ok(solver.compose(&assembly)?.into_result()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let solver = Solver::new();
    let standard = district(&solver, 20)?;
    let built = town(&solver, [&standard; 3])?;
    writeln!(stdout(), "{built}")?;

    for main in [16, 12] {
        let cheaper = town(&solver, [&standard, &standard, &district(&solver, main)?])?;
        match Comparison::angelic(&built, &cheaper)?.witness() {
            None => writeln!(stdout(), "A main of {main} in the south loses nothing.")?,
            Some(lost) => writeln!(stdout(), "A main of {main} in the south cannot carry {lost}.")?,
        }
    }
    Ok(())
}
