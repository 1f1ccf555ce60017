//! What steers reading.

use std::str::FromStr;

use portflow_graph::Field;
use portflow_number::{Amount, Direction};

use crate::spelling::{Spelling, plain, spelled};
use crate::{Format, ReadError};

/// The character between the whole part of a number and its fraction. It parses from `point` or `comma`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,200.5`
    Point,
    /// `1.200,5`
    Comma,
}

impl FromStr for DecimalMark {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Self, ReadError> {
        match name {
            "point" => Ok(Self::Point),
            "comma" => Ok(Self::Comma),
            _ => Err(ReadError::new("the decimal mark is `point` or `comma`")),
        }
    }
}

/// What steers reading.
///
/// Names of fields and columns match whatever their case, spaces and punctuation.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) capacities: Vec<String>,
    pub(crate) default_capacity: Option<Amount>,
    pub(crate) two_way: Option<bool>,
    pub(crate) supplies: bool,
    pub(crate) has_keyed_groups: bool,
    pub(crate) from_column: Option<String>,
    pub(crate) to_column: Option<String>,
    pub(crate) lower: Option<String>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) encoding: Option<String>,
    pub(crate) node_capacity: Option<String>,
    pub(crate) ports: Vec<(Direction, String)>,
    pub(crate) skips_absent_ports: bool,
    pub(crate) costs: bool,
    pub(crate) cost: Option<String>,
    pub(crate) fields: Vec<(Field, String)>,
    pub(crate) arc_attributes: bool,
    pub(crate) opens_zones: bool,
    pub(crate) sheets: Vec<String>,
    pub(crate) snapshot: Option<String>,
    pub(crate) all_snapshots: bool,
    pub(crate) flow_unit: Option<String>,
    pub(crate) as_series: bool,
    pub(crate) is_tied: bool,
    spelling: Option<Spelling>,
}

impl ReadOptions {
    /// Options that leave everything to the files.
    pub fn new() -> Self {
        Self::default()
    }

    /// How errors, warnings and notes name an option. Without one they say, for example, ``option `capacity` ``.
    pub fn spelling(self, spelling: Spelling) -> Self {
        Self { spelling: Some(spelling), ..self }
    }

    /// Converts a GasLib nomination of [assignments](crate::read_assignments) to a network's
    /// [unit of flow](crate::Reading::flow_unit).
    pub fn flow_unit(self, unit: impl Into<String>) -> Self {
        Self { flow_unit: Some(unit.into()), ..self }
    }

    /// The [`spelling`](Self::spelling) in force, for [`ReadError::spelled`].
    pub fn speller(&self) -> Spelling {
        self.spelling.unwrap_or(plain)
    }

    /// A message with its options in the caller's words.
    pub(crate) fn spell(&self, message: &str) -> String {
        spelled(message, self.speller())
    }

    /// Only the options that apply to a table beside a network.
    pub(crate) fn for_tables(&self) -> Self {
        let Self { decimal, encoding, sheets, spelling, .. } = self.clone();
        Self { decimal, encoding, sheets, spelling, ..Self::new() }
    }

    /// Reads every source as this format, whatever it looks like.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The column or field that holds each arc's upper bound.
    pub fn capacity(self, field: impl Into<String>) -> Self {
        self.capacities([field])
    }

    /// Several such fields: each file takes the first of `fields` that it has, or the one at its own position if
    /// there is one for each file. `FILE=FIELD` is for that file alone.
    pub fn capacities(self, fields: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { capacities: fields.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds a sheet to those that are read of a workbook, by its name or its position from 1.
    pub fn sheet(mut self, sheet: impl Into<String>) -> Self {
        self.sheets.push(sheet.into());
        self
    }

    /// The time step of PyPSA's series, by its name or its position from 0, or the id of a GasLib scenario.
    pub fn snapshot(self, snapshot: impl Into<String>) -> Self {
        Self { snapshot: Some(snapshot.into()), ..self }
    }

    /// Also keeps every time step of PyPSA's series, for [`Reading::snapshots`](crate::Reading::snapshots).
    pub fn all_snapshots(self) -> Self {
        Self { all_snapshots: true, ..self }
    }

    /// Keeps PyPSA's snapshots as one [`Reading::series`](crate::Reading::series), with their weightings, ramp limits and limit
    /// on emissions, and gives the network its stores.
    pub fn series(self) -> Self {
        Self { as_series: true, ..self }
    }

    /// As [`series`](Self::series), for a question that obeys what ties the steps together. No warning calls that left out.
    pub fn tied_series(self) -> Self {
        Self { is_tied: true, ..self.series() }
    }

    /// The upper bound of arcs that have none, which are otherwise an error.
    pub fn default_capacity(self, capacity: impl Into<Amount>) -> Self {
        Self { default_capacity: Some(capacity.into()), ..self }
    }

    /// An arc `[0, c]` becomes `[-c, c]`. Ports are not changed. It undoes [`one_way`](Self::one_way).
    pub fn two_way(self) -> Self {
        Self { two_way: Some(true), ..self }
    }

    /// No arc carries flow against its direction. Ports are not changed. It undoes
    /// [`two_way`](Self::two_way).
    pub fn one_way(self) -> Self {
        Self { two_way: Some(false), ..self }
    }

    /// Also reads MATPOWER's and PyPSA's loads and generators, and the node fields `supply` and `demand`.
    pub fn supplies(self) -> Self {
        Self { supplies: true, ..self }
    }

    /// Says that keys will share out each group's value, so that no flow can pass through its hub.
    #[doc(hidden)]
    pub fn keyed_groups(self) -> Self {
        Self { has_keyed_groups: true, ..self }
    }

    /// Also reads costs. A fault in them does not stop reading: [`Reading::require_costs`](crate::Reading::require_costs)
    /// reports it.
    pub fn costs(self) -> Self {
        Self { costs: true, ..self }
    }

    /// The column or field that holds each arc's cost. It implies [`costs`](Self::costs).
    pub fn cost(self, field: impl Into<String>) -> Self {
        Self { cost: Some(field.into()), ..self.costs() }
    }

    /// The column or field that holds `field`, in place of the one of its own name. A fault in it then stops reading.
    pub fn field(mut self, field: Field, name: impl Into<String>) -> Self {
        self.fields.retain(|&(other, _)| other != field);
        self.fields.push((field, name.into()));
        self
    }

    pub(crate) fn field_for(&self, field: Field) -> Option<&str> {
        self.fields.iter().find(|&&(other, _)| other == field).map(|(_, name)| name.as_str())
    }

    /// Keeps the columns and fields of arcs that have no other use, as their attributes.
    pub fn arc_attributes(self) -> Self {
        Self { arc_attributes: true, ..self }
    }

    /// Leaves the links of TNTP zones open, for a caller that keeps flow from passing through
    /// [them](crate::Reading::zones) by itself.
    pub fn open_zones(self) -> Self {
        Self { opens_zones: true, ..self }
    }

    /// The column of a table that holds the node where each arc starts.
    pub fn from_column(self, column: impl Into<String>) -> Self {
        Self { from_column: Some(column.into()), ..self }
    }

    /// The column of a table that holds the node where each arc ends.
    pub fn to_column(self, column: impl Into<String>) -> Self {
        Self { to_column: Some(column.into()), ..self }
    }

    /// The column or field that holds each arc's lower bound.
    pub fn lower(self, field: impl Into<String>) -> Self {
        Self { lower: Some(field.into()), ..self }
    }

    /// Settles whether `1,200` in a table is above a thousand.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// The encoding of text that has no byte-order mark, such as `windows-1250` or `shift_jis`.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// The node attribute that limits all that passes through a node, or a number that limits every node.
    pub fn node_capacity(self, field: impl Into<String>) -> Self {
        Self { node_capacity: Some(field.into()), ..self }
    }

    /// Adds an unbounded port after the files' arcs and any earlier such port.
    ///
    /// `nodes` is a node's name or unique label, which also names the port, or else `NAME=NODE,NODE,...`. Several nodes
    /// are joined to a new hub node by unbounded arcs in the port's direction.
    pub fn port(mut self, direction: Direction, nodes: impl Into<String>) -> Self {
        self.ports.push((direction, nodes.into()));
        self
    }

    /// Leaves out a [`port`](Self::port) if the network has none of its nodes, as `compose` does for each part.
    pub fn skip_absent_ports(self) -> Self {
        Self { skips_absent_ports: true, ..self }
    }
}
