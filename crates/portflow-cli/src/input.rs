//! Reading networks and parts as the flags say.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};
use portflow::{Amount, Assignment, Direction, Interval, Network, PortLabel};
use portflow_io::{Content, DecimalMark, Domain, Format, ReadOptions, Reading, Source};
use tracing::debug_span;

use crate::{Context, arcs};

/// One network, in one or more files.
#[derive(Debug, Args)]
pub(crate) struct NetworkArgs {
    /// Network files, read as one network; `-` is standard input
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
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading", next_display_order = 100)]
pub(crate) struct ReadFlags {
    #[command(flatten)]
    ports: PortFlags,
    /// Give an arc new bounds. ARC is its name, FROM->TO, FROM,TO or #INDEX
    #[arg(long, value_name = "ARC=LOWER:UPPER", allow_hyphen_values = true)]
    set: Vec<String>,
    /// Take an arc out of service
    #[arg(long, value_name = "ARC", allow_hyphen_values = true)]
    without: Vec<String>,
    /// json, csv, dimacs, matpower, tntp, graphml, gml, gaslib or node-link [default: told from the content]
    #[arg(long)]
    format: Option<Format>,
    /// The column or field that holds capacities
    #[arg(long, value_name = "FIELD")]
    capacity: Option<String>,
    /// The capacity of arcs that have none
    #[arg(long, value_name = "N")]
    default_capacity: Option<Amount>,
    /// Let every arc carry its capacity both ways
    #[arg(long, conflicts_with = "one_way")]
    two_way: bool,
    /// Let no arc carry flow backwards
    #[arg(long)]
    one_way: bool,
    /// Also read loads and generators
    #[arg(long)]
    supplies: bool,
    /// The column or field that holds lower bounds
    #[arg(long, value_name = "FIELD")]
    lower: Option<String>,
    /// The column or field that holds costs
    #[arg(long, value_name = "FIELD")]
    cost: Option<String>,
    /// The node attribute that limits what passes through a node
    #[arg(long, value_name = "FIELD")]
    node_capacity: Option<String>,
    /// The column that holds the node where each arc starts
    #[arg(long, value_name = "COLUMN")]
    from_column: Option<String>,
    /// The column that holds the node where each arc ends
    #[arg(long, value_name = "COLUMN")]
    to_column: Option<String>,
    /// The decimal mark in tables: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The encoding of text that does not mark its own, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

/// A part after `--set` and `--without`.
pub(crate) enum Loaded {
    Network(Box<Network>),
    Typing(portflow::Typing),
    Contract(portflow::Contract),
}

pub(crate) fn source(path: &Path) -> Source {
    if path == Path::new("-") { Source::stdin() } else { Source::path(path) }
}

impl ReadFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        type Setter = fn(ReadOptions, String) -> ReadOptions;
        let named: [(&Option<String>, Setter); 6] = [
            (&self.capacity, ReadOptions::capacity),
            (&self.lower, ReadOptions::lower),
            (&self.node_capacity, ReadOptions::node_capacity),
            (&self.from_column, ReadOptions::from_column),
            (&self.to_column, ReadOptions::to_column),
            (&self.encoding, ReadOptions::encoding),
        ];
        for (value, set) in named {
            options = value.iter().cloned().fold(options, set);
        }
        type Switch = fn(ReadOptions) -> ReadOptions;
        let switches: [(bool, Switch); 3] = [
            (self.two_way, ReadOptions::two_way),
            (self.one_way, ReadOptions::one_way),
            (self.supplies, ReadOptions::supplies),
        ];
        options = switches
            .into_iter()
            .filter(|&(is_on, _)| is_on)
            .fold(options, |options, (_, set)| set(options));
        options = self.format.into_iter().fold(options, ReadOptions::format);
        options = self.decimal.into_iter().fold(options, ReadOptions::decimal);
        options =
            self.default_capacity.iter().cloned().fold(options, ReadOptions::default_capacity);
        self.ports
            .0
            .iter()
            .fold(options, |options, (direction, nodes)| options.port(*direction, nodes))
    }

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
        let (sources, options) =
            (files.iter().map(|file| source(file)), self.options_for(purpose, costs));
        let mut reading =
            debug_span!("read").in_scope(|| portflow_io::read_network(sources, &options))?;
        announce(&reading, context, purpose);
        self.check_costs(&reading, context, costs)?;
        self.edit(&mut [reading.network_mut()])?;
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
        if costs == Costs::Required || (costs == Costs::IfReadable && self.cost.is_some()) {
            reading.require_costs()?;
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
        let load = |files: &&[PathBuf]| match portflow_io::read_part(
            files.iter().map(|file| source(file)),
            &options,
        )? {
            Content::Network(reading) => {
                announce(&reading, context, purpose);
                self.check_costs(&reading, context, costs)?;
                Ok(Loaded::Network(reading.into_network().into()))
            }
            Content::Typing(typing) => Ok(Loaded::Typing(typing)),
            Content::Contract(contract) => Ok(Loaded::Contract(contract)),
            _ => bail!("{} holds neither a network nor a typing", files[0].display()),
        };
        let mut loaded = parts.iter().map(load).collect::<Result<Vec<_>>>()?;
        let networks = loaded.iter_mut().filter_map(|part| match part {
            Loaded::Network(network) => Some(&mut **network),
            _ => None,
        });
        let mut networks: Vec<&mut Network> = networks.collect();
        if networks.is_empty()
            && !(self.ports.0.is_empty() && self.set.is_empty() && self.without.is_empty())
        {
            bail!(
                "a saved typing has no nodes or arcs, so --in, --out, --port, --set and --without need the network itself"
            );
        }
        for (_, nodes) in &self.ports.0 {
            let names =
                [nodes.as_str(), nodes.split('=').next().unwrap_or_default()].map(str::trim);
            let mut ports = networks.iter().flat_map(|network| network.ports());
            if !ports.any(|port| names.contains(&port.name())) {
                bail!("no part has a node for the port `{nodes}`");
            }
        }
        self.edit(&mut networks)?;
        Ok(loaded)
    }

    fn edit(&self, networks: &mut [&mut Network]) -> Result<()> {
        for text in &self.set {
            let (arc, bounds) =
                parse_setting(text).map_err(|cause| anyhow!("--set {text}: {cause}"))?;
            arcs::set_bounds(networks, arc, &bounds)?;
        }
        self.without.iter().try_for_each(|arc| arcs::set_bounds(networks, arc, &Interval::ZERO))
    }
}

fn parse_setting(text: &str) -> Result<(&str, Interval)> {
    let parts =
        text.rsplit_once('=').and_then(|(arc, bounds)| Some((arc, bounds.split_once(':')?)));
    let Some((arc, (lower, upper))) = parts else {
        bail!("write ARC=LOWER:UPPER, such as line7=-40:40")
    };
    Ok((arc, Interval::new(lower.parse()?, upper.parse()?)?))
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
    reading.warnings().iter().for_each(|warning| console.warn(warning));
    reading.port_hint().filter(|_| needs_ports).inspect(|hint| console.warn(hint));
    if purpose == Purpose::Copy && reading.zone_count() > 0 {
        console.warn(
            "the links of zones are written with no capacity, except those that leave an --in or enter an --out: give \
             those flags now, since a zone cannot get a port later",
        );
    }
}

/// Reads `PORT=VALUE` arguments, and checks them against `ports`.
pub(crate) fn assignment(arguments: &[String], ports: &[PortLabel]) -> Result<Assignment> {
    let parse = |text: &String| {
        let pair = text.rsplit_once('=').ok_or_else(|| anyhow!("write PORT=VALUE"));
        let pair = pair.and_then(|(port, value)| Ok((port.to_owned(), value.parse::<Amount>()?)));
        pair.map_err(|cause| {
            let names = crate::answer::listing(ports.iter().map(PortLabel::name), 60);
            anyhow!("`{text}`: {cause}; the ports are {names}")
        })
    };
    let assignment: Assignment = arguments.iter().map(parse).collect::<Result<_>>()?;
    assignment.resolve(ports)?;
    Ok(assignment)
}

/// The names in a list such as `P,Q`. A port's own name may hold commas.
pub(crate) fn port_names<'a>(list: &'a str, ports: &[PortLabel]) -> Vec<&'a str> {
    let (mut rest, mut names) = (list, Vec::new());
    loop {
        let ends = rest.match_indices(',').map(|(at, _)| at).chain([rest.len()]);
        let known =
            ends.clone().rfind(|&end| ports.iter().any(|port| port.name() == rest[..end].trim()));
        let end = known.or(ends.min()).unwrap_or(rest.len());
        names.push(rest[..end].trim());
        let Some(after) = rest.get(end + 1..) else { return names };
        rest = after;
    }
}

/// `--in`, `--out` and `--port`, in the order in which they were given.
#[derive(Debug)]
struct PortFlags(Vec<(Direction, String)>);

const PORT_FLAGS: [(&str, Direction, &str); 3] = [
    (
        "in",
        Direction::In,
        "Add an unbounded input at a node, or one for a group: NAME=NODE,NODE,...",
    ),
    ("out", Direction::Out, "Likewise, an output"),
    ("port", Direction::Both, "Likewise, a two-way port"),
];

impl Args for PortFlags {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(PORT_FLAGS.map(|(name, _, help)| {
            Arg::new(name)
                .long(name)
                .value_name("NODE")
                .action(ArgAction::Append)
                .allow_negative_numbers(true)
                .help(help)
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for PortFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Vec::new();
        for (name, direction, _) in PORT_FLAGS {
            let values = matches.get_many::<String>(name).into_iter().flatten();
            let places = matches.indices_of(name).into_iter().flatten();
            flags.extend(places.zip(values.map(|nodes| (direction, nodes.clone()))));
        }
        flags.sort_by_key(|&(place, _)| place);
        Ok(Self(flags.into_iter().map(|(_, flag)| flag).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
