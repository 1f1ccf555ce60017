//! The flags that say how to read a file.

use clap::Args;
use portflow::{Amount, Field};
use portflow_io::{DecimalMark, Format, ReadOption, ReadOptions};

use crate::arcs::NamingFlags;

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading", next_display_order = 100)]
pub(crate) struct ReadFlags {
    #[command(flatten)]
    pub(super) naming: NamingFlags,
    /// json, csv, xlsx, records, edge-list, matrix, matrix-market, dimacs, matpower, psse, geojson, tntp, graphml, gml, lgf, gaslib or
    /// node-link [default: told from the content]
    #[arg(long)]
    format: Option<Format>,
    /// The column or field that holds capacities. For files that differ, repeat it, or write FILE=FIELD
    #[arg(long, value_name = "FIELD")]
    capacity: Vec<String>,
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
    pub(super) cost: Option<String>,
    /// The column or field that holds reactances
    #[arg(long, value_name = "FIELD")]
    reactance: Option<String>,
    /// The column or field that holds the share of each arc's flow that arrives
    #[arg(long, value_name = "FIELD")]
    efficiency: Option<String>,
    /// The node attribute that limits what passes through a node, or one limit for every node
    #[arg(long, value_name = "FIELD|N")]
    node_capacity: Option<String>,
    /// The column that holds the node where each arc starts
    #[arg(long, value_name = "COLUMN")]
    from_column: Option<String>,
    /// The column that holds the node where each arc ends
    #[arg(long, value_name = "COLUMN")]
    to_column: Option<String>,
    /// A sheet of a workbook, by name or by position from 1; may be repeated [default: the first that holds arcs, and with --supplies nodes]
    #[arg(long, value_name = "SHEET")]
    sheet: Vec<String>,
    /// The time step of a PyPSA network, by name or by position from 0 [default: the first]
    #[arg(long, value_name = "SNAPSHOT")]
    snapshot: Option<String>,
    /// The decimal mark in tables: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The encoding of text that does not mark its own, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl ReadFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new().spelling(as_flag);
        type Setter = fn(ReadOptions, String) -> ReadOptions;
        let named: [(&Option<String>, Setter); 8] = [
            (&self.reactance, |options, name| options.field(Field::Reactance, name)),
            (&self.efficiency, |options, name| options.field(Field::Efficiency, name)),
            (&self.snapshot, ReadOptions::snapshot),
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
        options = self.sheet.iter().fold(options, ReadOptions::sheet);
        self.naming.add_ports(options.capacities(&self.capacity))
    }
}

/// An option as it is typed in a shell.
pub(crate) fn as_flag(option: ReadOption, value: Option<&str>) -> String {
    let flag = format!("--{}", option.name().replace('_', "-"));
    let is_bare = |letter: char| letter.is_alphanumeric() || "_.-:/".contains(letter);
    match value {
        None if option == ReadOption::Demands => format!("`route {flag}`"),
        None => flag,
        Some(word) if word.chars().all(is_bare) => format!("{flag} {word}"),
        Some(words) => format!("{flag} '{}'", words.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use super::{ReadOption, as_flag};

    #[test]
    fn a_value_is_quoted_for_the_shell_where_it_must_be() {
        assert_eq!(as_flag(ReadOption::DefaultCapacity, Some("N")), "--default-capacity N");
        assert_eq!(as_flag(ReadOption::In, Some("O'Hare")), r"--in 'O'\''Hare'");
    }
}
