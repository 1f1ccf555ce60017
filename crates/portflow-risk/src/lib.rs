#![doc = include_str!("../README.md")]
#![expect(
    clippy::exhaustive_structs,
    clippy::exhaustive_enums,
    reason = "the driver asks for this exact version"
)]

mod assess;
mod convolve;
mod fair;
mod flows;
mod history;
mod judge;
mod listing;
mod pilot;
mod plate;
mod proposal;
mod rounds;
mod sample;
mod score;
mod screen;
mod store;
mod system;
mod table;
mod tally;

pub use assess::{Assessment, Goal, Progressed, assess};
pub use flows::{Flows, Totals};
pub use judge::{Halt, Host, Judge, Offer, Short};
pub use rounds::{BATCHES, Ending};
pub use store::{Reservoir, StoreStep};
pub use system::{System, Unit};
pub use table::{Item, Kind, Table, Term};
pub use tally::{Estimate, Figure};
