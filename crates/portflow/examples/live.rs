//! Keeps a typing up to date while lines fail and are upgraded.
#![expect(clippy::print_stdout, reason = "an example reports to its reader")]

use portflow::{Direction, Edit, Network, Outcome, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = Network::builder();
    builder.port("import", Direction::In, "coast", 0..);
    builder.supply("city", -90..=-60);
    let north = builder.arc("coast", "city", -50..=50);
    let south = builder.arc("coast", "city", -50..=50);
    let mut live = Solver::new().live(builder.build()?)?;

    for (event, edit) in [
        ("the north line fails", Edit::Lose(north)),
        ("the south line is upgraded", Edit::Bounds(south, (-75..=75).try_into()?)),
        ("the north line is back", Edit::Restore(north)),
    ] {
        live.update([edit])?;
        match live.typing()? {
            Outcome::Feasible(typing) => print!("{event}: {typing}"),
            Outcome::Infeasible(witness) => println!("{event}: {witness}"),
        }
    }
    Ok(())
}
