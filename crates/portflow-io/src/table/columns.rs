//! What a table's columns mean.

use super::rows::Table;
use crate::ReadOptions;
use crate::draft::Domain;
use crate::draft::fields::{LOWER_KEYS, find_asked};
use crate::error::Parsed;
use crate::words::{field_key, listed, quoted};

/// The usual names of an arc's two ends, the surest first.
const ENDS: &str = "from:to source:target fromnodeid:tonodeid bus0:bus1 frombus:tobus fbus:tbus \
    busfrom:busto frombusnumber:tobusnumber frombusid:tobusid bus1:bus2 busa:busb hvbus:lvbus \
    fromnode:tonode fromid:toid nodefrom:nodeto sourceid:targetid sourcenode:targetnode \
    initnode:termnode tail:head tailnode:headnode src:dst src:dest src:tgt source:destination \
    source:dest source:sink origin:destination origin:dest startnode:endnode node1:node2 \
    node0:node1 nodea:nodeb anode:bnode u:v start:end von:nach i:j";

const CAPACITIES: &str = "upper upperbound ub cap max maximum maxflow flowmax limit snom pnom pmax \
    smax ratea rateb ratec ntc bandwidth linkspeedraw kapazität";

const NODE_IDS: [&str; 8] = ["nodeid", "busid", "busi", "id", "node", "bus", "nodename", "name"];

/// How surely a row is a header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Unknown,
    Nodes,
    /// It has a capacity, and ends with unusual names.
    UnclearArcs,
    Arcs,
}

pub(super) fn kind_of(names: &[String], options: &ReadOptions) -> Kind {
    let keys = Keys::new(names);
    let has_ends = keys.has(&options.from_column) || keys.has(&options.to_column);
    if has_ends || keys.usual_ends().next().is_some() {
        Kind::Arcs
    } else if names.len() > 1 && keys.surely_nodes(options) {
        Kind::Nodes
    } else if names.len() > 2 && keys.0.iter().any(|key| is_capacity(key)) {
        Kind::UnclearArcs
    } else if names.len() > 1 && keys.node_id().is_some() {
        Kind::Nodes
    } else {
        Kind::Unknown
    }
}

fn is_capacity(key: &str) -> bool {
    const UNITS: [&str; 9] = ["", "mw", "mva", "kw", "gw", "mbps", "gbps", "vph", "vehh"];
    const NOT_LIMITS: [&str; 7] = ["min", "lower", "unit", "cost", "factor", "used", "operating"];
    let is_named = |stem| CAPACITIES.split(' ').any(|name| name == stem);
    let is_described =
        key.contains("capacity") || key.starts_with("rating") || key.ends_with("rating");
    let is_no_limit =
        |word: &&str| key.replace("nominal", "").replace("operatingcapacity", "").contains(word);
    UNITS.iter().filter_map(|unit| key.strip_suffix(unit)).any(is_named)
        || (is_described && !NOT_LIMITS.iter().any(is_no_limit))
}

/// A header's names, as they are compared.
pub(super) struct Keys(Vec<String>);

impl Keys {
    pub(super) fn new(names: &[String]) -> Self {
        Self(names.iter().map(|name| field_key(name)).collect())
    }

    /// The column of the first of `keys` that the header has.
    pub(super) fn find(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|key| self.0.iter().position(|other| other == key))
    }

    pub(super) fn node_id(&self) -> Option<usize> {
        self.find(&NODE_IDS)
    }

    fn has(&self, asked: &Option<String>) -> bool {
        asked.as_ref().is_some_and(|name| self.0.contains(&field_key(name)))
    }

    /// Whether more than a column called `id` or `name` says that the rows are nodes.
    pub(super) fn surely_nodes(&self, options: &ReadOptions) -> bool {
        let has_any = |keys: &[&str]| self.find(keys).is_some();
        let has_position = has_any(&["x", "xcoord", "lon", "longitude"])
            && has_any(&["y", "ycoord", "lat", "latitude"]);
        let has_node_field = has_position || self.has(&options.node_capacity);
        has_any(&["nodeid", "busid", "busi", "node", "nodename"])
            || (has_node_field && self.node_id().is_some())
    }

    /// The pairs of columns that could be an arc's ends, the surest first.
    pub(super) fn usual_ends(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = ENDS.split(' ').filter_map(|pair| pair.split_once(':'));
        pairs.filter_map(|(from, to)| Some([self.find(&[from])?, self.find(&[to])?]))
    }
}

/// The columns of a table of arcs.
pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) name: Option<usize>,
    pub(super) upper: Option<usize>,
    pub(super) lower: Option<usize>,
    pub(super) direction: Option<usize>,
    /// A column of yes and no, and which of them means two-way.
    pub(super) two_way: Option<(usize, bool)>,
    pub(super) in_service: Option<usize>,
    /// GMNS gives the capacity of one lane.
    pub(super) lanes: Option<usize>,
    pub(super) domain: Option<Domain>,
    /// Whether the ends are called `from` and `to`.
    pub(super) is_ours: bool,
}

impl Columns {
    pub(super) fn new(table: &Table, options: &ReadOptions) -> Parsed<Self> {
        let keys = Keys::new(&table.names);
        let ends = ends(table, &keys, options)?;
        let [from, to] = ends.map(|column| keys.0[column].as_str());
        let is_gmns = from == "fromnodeid";
        let lower = asked(table, &options.lower, "--lower")?.or_else(|| keys.find(&LOWER_KEYS));
        let upper = capacity(table, &keys, options, |column| {
            !ends.contains(&column) && Some(column) != lower
        })?;
        let one_way = keys.find(&["directed", "oneway"]).map(|column| (column, false));
        let lanes = keys
            .find(&["lanes"])
            .filter(|_| is_gmns && upper.is_some_and(|it| keys.0[it] == "capacity"));
        let power = (from.contains("bus") && to.contains("bus")).then_some(Domain::Power);
        let columns = Self {
            ends,
            name: keys.find(&["linkid", "name", "uid", "edgeid", "lineid", "branchid", "id"]),
            upper,
            lower,
            direction: keys.find(&["direction"]),
            two_way: one_way.or(keys
                .find(&["twoway", "bidirectional", "undirected"])
                .map(|column| (column, true))),
            in_service: keys.find(&["inservice", "active", "brstatus"]),
            lanes,
            domain: power.or(keys.find(&["lanes"]).map(|_| Domain::Road)),
            is_ours: (from, to) == ("from", "to"),
        };
        columns.check_distinct(table).map(|()| columns)
    }

    /// Whether a column has a part in an arc's ends, name or bounds.
    pub(super) fn uses(&self, column: usize) -> bool {
        let two_way = self.two_way.map(|(column, _)| column);
        let others = [
            self.name,
            self.upper,
            self.lower,
            self.direction,
            two_way,
            self.in_service,
            self.lanes,
        ];
        self.ends.contains(&column) || others.contains(&Some(column))
    }

    fn check_distinct(&self, table: &Table) -> Parsed {
        let deciding = [self.upper, self.lower, self.lanes, self.two_way.map(|(column, _)| column)];
        let used: Vec<_> = self.ends.into_iter().chain(deciding.into_iter().flatten()).collect();
        for (count, &column) in used.iter().enumerate() {
            let name = &table.names[column];
            let twin = table.names.iter().rposition(|other| other.eq_ignore_ascii_case(name));
            if twin != Some(column) {
                return Err(
                    table.fault(twin, format_args!("two columns are named {}", quoted(name)))
                );
            }
            if used[..count].contains(&column) {
                return Err(table
                    .fault(twin, format_args!("the column {} is asked for twice", quoted(name))));
            }
        }
        Ok(())
    }
}

fn asked(table: &Table, name: &Option<String>, flag: &str) -> Parsed<Option<usize>> {
    let found = name.as_deref().map(|name| find_asked(&table.names, name, flag));
    found.transpose().map_err(|cause| table.fault(None, cause))
}

fn filled_names(table: &Table) -> String {
    listed(table.names.iter().filter(|name| !name.is_empty()))
}

fn ends(table: &Table, keys: &Keys, options: &ReadOptions) -> Parsed<[usize; 2]> {
    let usual = keys.usual_ends().next();
    let from = asked(table, &options.from_column, "--from-column")?;
    let to = asked(table, &options.to_column, "--to-column")?;
    let from = from.or(usual.map(|[from, _]| from)).or_else(|| keys.find(&["from", "source"]));
    let to = to.or(usual.map(|[_, to]| to)).or_else(|| keys.find(&["to", "target"]));
    from.zip(to).map(Into::into).ok_or_else(|| match table.names.len() {
        1 => table.fault(None, "this is not a format that portflow knows. A table needs a header such as `from,to,capacity`; --format names another format"),
        _ => table.fault(None, format_args!(
            "cannot tell which of {} hold an arc's ends: name them with --from-column and --to-column, or add a header such as `from,to,capacity`",
            filled_names(table)
        )),
    })
}

fn capacity(
    table: &Table,
    keys: &Keys,
    options: &ReadOptions,
    is_free: impl Fn(usize) -> bool,
) -> Parsed<Option<usize>> {
    if options.capacity.is_some() {
        return asked(table, &options.capacity, "--capacity");
    }
    let found: Vec<_> =
        (0..keys.0.len()).filter(|&it| is_free(it) && is_capacity(&keys.0[it])).collect();
    match found[..] {
        [] if options.default_capacity.is_none() => Err(table.fault(None, format_args!(
            "no column is a capacity: name one with --capacity, or use --default-capacity N. The columns are {}", filled_names(table)
        ))),
        [_, second, ..] => Err(table.fault(Some(second), format_args!(
            "{} could each be the capacity: choose one with --capacity",
            listed(found.iter().map(|&column| &table.names[column]))
        ))),
        _ => Ok(found.first().copied()),
    }
}
