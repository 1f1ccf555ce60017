//! Reading networks and parts as the flags say.

mod flags;
mod ports;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use portflow::Network;
use portflow_io::{Content, Domain, ReadOptions, Reading, Source};
use tracing::debug_span;

use crate::{Context, Kind};
pub(crate) use flags::ReadFlags;
pub(crate) use ports::{assignment, port_names};

/// One network, in one or more files.
#[derive(Debug, Args)]
pub(crate) struct NetworkArgs {
    /// Network files or a PyPSA folder, read as one network; `-` is standard input
    #[arg(value_name = "NET", required = true)]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) read: ReadFlags,
}

impl NetworkArgs {
    pub(crate) fn network(&self, context: &Context) -> Result<Network> {
        self.read.network(&self.files, context, true)
    }

    /// The network after `--set` and `--without`, with all that was understood on the way to it.
    pub(crate) fn reading(
        &self,
        context: &Context,
        purpose: Purpose,
        costs: Costs,
    ) -> Result<Reading> {
        self.read.reading(&self.files, context, purpose, costs)
    }

    /// The same with every snapshot of its time series, and without costs.
    pub(crate) fn reading_snapshots(&self, context: &Context) -> Result<Reading> {
        let options = self.read.options().all_snapshots();
        self.read.reading_with(options, &self.files, context, (Purpose::Supplies, Costs::Ignored))
    }
}

/// What a network is read for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A question about its ports.
    Ports,
    /// A question that supplies alone can raise.
    Supplies,
    /// A question that leaves ports and supplies out. The links of zones stay open.
    Links,
    /// Writing it again.
    Copy,
}

/// What a command wants of a network's costs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Costs {
    Ignored,
    /// A fault leaves them all out, with a note.
    IfReadable,
    Required,
    /// Any that there are must be readable. One part of a network may well have none.
    IfAny,
}

/// A part after `--set` and `--without`.
pub(crate) enum Loaded {
    Network(Box<Network>),
    Typing(portflow::Typing),
    Compact(portflow::CompactTyping),
    Contract(portflow::Contract),
}

impl Loaded {
    /// Anything but a contract, as the library takes it.
    pub(crate) fn as_part(&self) -> Option<portflow::Part<'_>> {
        match self {
            Self::Network(network) => Some((&**network).into()),
            Self::Typing(typing) => Some(typing.into()),
            Self::Compact(typing) => Some(typing.into()),
            Self::Contract(_) => None,
        }
    }
}

pub(crate) fn source(path: &Path) -> Source {
    if path == Path::new("-") { Source::stdin() } else { Source::path(path) }
}

impl ReadFlags {
    /// Reads one network. It `needs_ports` if it is to be solved, and not if it is only written again.
    pub(crate) fn network(
        &self,
        files: &[PathBuf],
        context: &Context,
        needs_ports: bool,
    ) -> Result<Network> {
        let (purpose, costs) = if needs_ports {
            (Purpose::Ports, Costs::Ignored)
        } else {
            (Purpose::Copy, Costs::IfReadable)
        };
        Ok(self.reading(files, context, purpose, costs)?.into_network())
    }

    pub(crate) fn reading(
        &self,
        files: &[PathBuf],
        context: &Context,
        purpose: Purpose,
        costs: Costs,
    ) -> Result<Reading> {
        self.reading_with(self.options_for(purpose, costs), files, context, (purpose, costs))
    }

    fn reading_with(
        &self,
        options: ReadOptions,
        files: &[PathBuf],
        context: &Context,
        (purpose, costs): (Purpose, Costs),
    ) -> Result<Reading> {
        let sources = files.iter().map(|file| source(file));
        let mut reading =
            debug_span!("read").in_scope(|| portflow_io::read_network(sources, &options))?;
        announce(&reading, context, purpose);
        self.check_costs(&reading, context, costs)?;
        reading.edit(|network| self.naming.edit(&mut [network]))?;
        record(files, Kind::Network, context);
        Ok(reading)
    }

    fn options_for(&self, purpose: Purpose, costs: Costs) -> ReadOptions {
        let options = match purpose {
            Purpose::Ports | Purpose::Supplies => self.options(),
            Purpose::Links => self.options().open_zones(),
            Purpose::Copy => self.options().arc_attributes(),
        };
        match costs {
            Costs::Ignored => options,
            _ => self.cost.iter().fold(options.costs(), ReadOptions::cost),
        }
    }

    fn check_costs(&self, reading: &Reading, context: &Context, costs: Costs) -> Result<()> {
        let is_faulty = costs == Costs::IfAny && reading.cost_fault().is_some();
        if costs == Costs::Required || is_faulty || (costs != Costs::Ignored && self.cost.is_some())
        {
            reading.require_costs()?;
        } else if costs == Costs::IfAny && reading.require_costs().is_err() {
            context.console.note("there is no cost field, so everything in this part is free");
        } else if let Some(fault) = reading.cost_fault() {
            context.console.note(format_args!("costs are left out: {fault}"));
        }
        Ok(())
    }

    /// Reads one network, saved typing or contract.
    pub(crate) fn part(&self, files: &[PathBuf], context: &Context) -> Result<Loaded> {
        self.part_with(files, context, Costs::Ignored)
    }

    pub(crate) fn part_with(
        &self,
        files: &[PathBuf],
        context: &Context,
        costs: Costs,
    ) -> Result<Loaded> {
        Ok(self.parts_with(&[files], context, costs)?.remove(0))
    }

    /// Reads several parts. The flags apply to each that is a network: a port where its node is, and an edit where its arc is.
    pub(crate) fn parts(&self, parts: &[&[PathBuf]], context: &Context) -> Result<Vec<Loaded>> {
        self.parts_with(parts, context, Costs::Ignored)
    }

    pub(crate) fn parts_with(
        &self,
        parts: &[&[PathBuf]],
        context: &Context,
        costs: Costs,
    ) -> Result<Vec<Loaded>> {
        let purpose = if costs == Costs::Required { Purpose::Supplies } else { Purpose::Ports };
        let (_span, options) = (debug_span!("read").entered(), self.options_for(purpose, costs));
        let options = if parts.len() > 1 { options.skip_absent_ports() } else { options };
        let load = |files: &&[PathBuf]| match portflow_io::read_compact_part(
            files.iter().map(|file| source(file)),
            &options,
        )? {
            Content::Network(reading) => {
                announce(&reading, context, purpose);
                self.check_costs(&reading, context, costs)?;
                Ok(Loaded::Network(reading.into_network().into()))
            }
            Content::Typing(typing) => Ok(Loaded::Typing(typing)),
            Content::Compact(typing) => Ok(Loaded::Compact(typing)),
            Content::Contract(contract) => Ok(Loaded::Contract(contract)),
            _ => bail!("{} holds neither a network nor a typing", files[0].display()),
        };
        let mut loaded = parts.iter().map(load).collect::<Result<Vec<_>>>()?;
        let networks = loaded.iter_mut().filter_map(|part| match part {
            Loaded::Network(network) => Some(&mut **network),
            _ => None,
        });
        let mut networks: Vec<&mut Network> = networks.collect();
        self.naming.edit_parts(&mut networks)?;
        for (files, part) in parts.iter().zip(&loaded) {
            let kind = match part {
                Loaded::Network(_) => Kind::Network,
                Loaded::Typing(_) | Loaded::Compact(_) => Kind::Typing,
                Loaded::Contract(_) => Kind::Contract,
            };
            record(files, kind, context);
        }
        Ok(loaded)
    }
}

/// Guards the files that were read against `-o`.
fn record(files: &[PathBuf], kind: Kind, context: &Context) {
    for file in files {
        context.has_read(file, kind);
        let tables = file.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let is_table =
            |path: &PathBuf| path.extension().is_some_and(|end| end == "csv" || end == "gz");
        tables.filter(is_table).for_each(|table| context.has_read(&table, Kind::Other));
    }
}

fn announce(reading: &Reading, context: &Context, purpose: Purpose) {
    let has_supplies = reading.network().supplies().len() > 0;
    let needs_ports = purpose == Purpose::Ports || (purpose == Purpose::Supplies && !has_supplies);
    let console = &context.console;
    console.note(reading.summary());
    let ignored =
        reading.domain().filter(|_| purpose != Purpose::Copy).map(|domain| match domain {
            Domain::Power => "voltage angles",
            Domain::Gas => "gas pressure",
            Domain::Road => "congestion",
            _ => "the network's physics",
        });
    ignored.inspect(|what| {
        console.note(format_args!("a transport model ignores {what}, so these are outer bounds"))
    });
    reading.notes().iter().for_each(|note| console.note(note));
    reading.warnings().iter().for_each(|warning| console.warn(warning));
    reading.port_hint().filter(|_| needs_ports).inspect(|hint| console.warn(hint));
    if purpose == Purpose::Copy && reading.zone_count() > 0 {
        console.warn(
            "the links of zones are written with no capacity, except those that leave an --in or enter an --out: give \
             those flags now, since a zone cannot get a port later",
        );
    }
}
