//! `outages --upgrades`.

use std::io::{self, Write};

use portflow::{Network, Upgrade};
use portflow_io::results::UpgradesResult;
use portflow_io::{Format, WriteError};

use crate::answer::{Answer, csv_or_json};
use crate::names::exact_arc_name;
use crate::text::{exact_if_short, write_rows};

pub(super) struct Upgrades<'a> {
    pub(super) network: &'a Network,
    pub(super) upgrades: Vec<Upgrade>,
    /// Whether the gains are in demand served, and not in flow.
    pub(super) serves: bool,
}

impl Answer for Upgrades<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let (aim, more) = match self.serves {
            true => ("serves more demand", "more served"),
            false => ("raises the maximum flow", "more"),
        };
        if self.upgrades.is_empty() {
            return writeln!(output, "no single upgrade {aim}");
        }
        let line = |upgrade: &Upgrade| {
            let name = exact_arc_name(self.network, self.network.arc(upgrade.arc()));
            format!("upgrading {name} : up to {} {more}", exact_if_short(upgrade.gain()))
        };
        write_rows(output, self.upgrades.iter().map(line), self.upgrades.len(), rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(UpgradesResult::new(self.network, &self.upgrades), format, output)
    }

    fn geojson(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        UpgradesResult::new(self.network, &self.upgrades).write_geojson(output)
    }
}
