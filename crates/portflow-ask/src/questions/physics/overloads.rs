//! The lines that pass their ratings at a price.

use std::io::{self, Write};

use portflow::physics::{Overload, rounded};
use portflow::{ArcId, Network};
use serde::Serialize;

use super::figure;
use super::limits::after;
use crate::json::pieces::Number;
use crate::text::{Page, counted, exact_arc_name};

#[derive(Serialize)]
pub(super) struct Row {
    arc: usize,
    excess: Number,
    lost: Option<usize>,
}

impl From<&Overload> for Row {
    fn from(overload: &Overload) -> Self {
        let excess = Number(rounded(overload.excess(), 0.0));
        Self { arc: overload.arc().index(), excess, lost: overload.lost().map(ArcId::index) }
    }
}

pub(super) fn write(page: &mut Page<'_>, network: &Network, all: &[Overload]) -> io::Result<()> {
    let total = figure(&rounded(all.iter().map(Overload::excess).sum(), 0.0));
    match all.len() {
        0 => writeln!(page, "no line passes its rating")?,
        count => {
            writeln!(page, "that pays for an excess of {total} on {}", counted(count, "line"))?
        }
    }
    let lines = all.iter().map(|it| {
        let (name, excess) =
            (exact_arc_name(network, network.arc(it.arc())), rounded(it.excess(), 0.0));
        format!("{name} : {}{}", figure(&excess), after(network, it.lost()))
    });
    page.section("overloads, each with its greatest excess", lines)
}
