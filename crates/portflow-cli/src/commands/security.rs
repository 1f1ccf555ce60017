//! The flags of secure questions, and the keys of groups.

use std::path::{Path, PathBuf};

use portflow::Amount;
use portflow_ask::request::{Contingencies, Dispatch, Keys, Security, Table};

#[derive(Debug, clap::Args)]
pub(super) struct LossFlags {
    /// Multiply the ratings by this after a loss [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    emergency: Option<Amount>,
    /// Look only at this line, or at those listed in @FILE; may be repeated
    #[arg(long, value_name = "ARC|@FILE")]
    monitor: Vec<String>,
    /// Lose only this line, or those listed in @FILE; may be repeated
    #[arg(long, value_name = "ARC|@FILE")]
    losses: Vec<String>,
}

impl LossFlags {
    pub(super) fn contingencies(&self) -> Contingencies {
        let list = |items: &Vec<String>| Some(items.clone()).filter(|items| !items.is_empty());
        Contingencies::default()
            .emergency(self.emergency.clone())
            .monitor(list(&self.monitor))
            .losses(list(&self.losses))
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct SecurityFlags {
    /// Keep every line within its rating after any one line's loss, with nothing redispatched; implies --physics
    #[arg(long)]
    secure: bool,
    #[command(flatten)]
    losses: LossFlags,
    /// Share each group's value among its nodes by `capacity`, by `demand`, `equal`ly or by a table of `node` and `key`; implies --physics
    #[arg(long, value_name = "HOW|FILE")]
    keys: Option<PathBuf>,
}

impl SecurityFlags {
    pub(super) fn security(&self) -> Security {
        let keys = self.keys.as_ref().map(|how| match how.to_str() {
            Some("capacity") => Keys::Capacity,
            Some("demand") => Keys::Demand,
            Some("equal") => Keys::Equal,
            _ => Keys::Table(Table::File(how.clone())),
        });
        Security::default()
            .secure(self.secure)
            .contingencies(self.losses.contingencies())
            .keys(keys)
    }
}

/// For the questions about ports.
#[derive(Debug, clap::Args)]
pub(super) struct TransferFlags {
    #[command(flatten)]
    flags: SecurityFlags,
    /// Hold the supplies and controllable arcs at their `own` set points, the `cheapest` dispatch or a file's, so that the ports shift it; implies --physics --supplies
    #[arg(long, value_name = "HOW|FILE")]
    dispatch: Option<PathBuf>,
}

impl TransferFlags {
    pub(super) fn security(&self) -> Security {
        self.flags.security().dispatch(self.dispatch.as_deref().map(dispatch))
    }
}

pub(super) fn dispatch(how: &Path) -> Dispatch {
    match how.to_str() {
        Some("own") => Dispatch::Own,
        Some("cheapest") => Dispatch::Cheapest,
        _ => Dispatch::Table(Table::File(how.to_owned())),
    }
}
