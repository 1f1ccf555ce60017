//! The flags that name nodes and arcs: they add ports and change bounds.

use anyhow::{Result, bail};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};
use portflow::Direction;
use portflow_ask::Part;
use portflow_io::ReadOptions;

#[derive(Debug, Args)]
pub(crate) struct NamingFlags {
    #[command(flatten)]
    ports: PortFlags,
    /// Give an arc new bounds. ARC is its name, FROM->TO, FROM,TO or #INDEX. @FILE has one setting on each line
    #[arg(long, value_name = "ARC=LOWER:UPPER", allow_hyphen_values = true)]
    pub(crate) set: Vec<String>,
    /// Take an arc, or a named supply or store, out of service, or each one that @FILE lists
    #[arg(long, value_name = "ARC", allow_hyphen_values = true)]
    pub(crate) without: Vec<String>,
}

impl NamingFlags {
    pub(crate) fn add_ports(&self, options: ReadOptions) -> ReadOptions {
        self.ports.0.iter().fold(options, |options, (direction, nodes)| match direction {
            Some(direction) => options.port(*direction, nodes),
            None => options.in_out(nodes),
        })
    }

    /// Checks that each flag found its node in one of the parts. Among several, reading lets a node be absent.
    pub(crate) fn check_found(&self, parts: &[Part]) -> Result<()> {
        let networks: Vec<_> = parts.iter().filter_map(Part::network).collect();
        if networks.is_empty()
            && !(self.ports.0.is_empty() && self.set.is_empty() && self.without.is_empty())
        {
            bail!(
                "a saved typing has no nodes or arcs, so --in, --out, --port, --set and --without need the network itself"
            );
        }
        for (direction, nodes) in self.ports.0.iter().filter(|_| parts.len() > 1) {
            let suffix = if direction.is_some() { "" } else { ".in" };
            let names = [nodes.as_str(), nodes.split('=').next().unwrap_or_default()];
            let names = names.map(|name| format!("{}{suffix}", name.trim()));
            let mut ports = networks.iter().flat_map(|network| network.ports());
            if !ports.any(|port| names.iter().any(|name| name == port.name())) {
                bail!("no part has a node for the port `{nodes}`");
            }
        }
        Ok(())
    }
}

/// The port flags, in the order in which they were given. `--in-out` has no one direction.
#[derive(Debug)]
struct PortFlags(Vec<(Option<Direction>, String)>);

const PORT_FLAGS: [(&str, Option<Direction>, &str); 4] = [
    (
        "in",
        Some(Direction::In),
        "Add an unbounded input at a node, or one for a group: NAME=MEMBER,MEMBER,... A member is a node, \
         ATTRIBUTE:VALUE, FIRST..LAST or @FILE",
    ),
    ("out", Some(Direction::Out), "Likewise, an output"),
    ("port", Some(Direction::Both), "Likewise, a two-way port"),
    (
        "in-out",
        None,
        "Likewise, NAME.in and NAME.out: a two-way group that is no short cut between its members",
    ),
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
