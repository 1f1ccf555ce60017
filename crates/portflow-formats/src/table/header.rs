//! Telling from a row's names whether it is a header, and of what.

use crate::ReadOptions;
use crate::words::field_key;

/// The usual names of an arc's two ends, the surest first.
const ENDS: &str = "from:to source:target fromnodeid:tonodeid bus0:bus1 frombus:tobus fbus:tbus \
    busfrom:busto frombusnumber:tobusnumber frombusid:tobusid bus1:bus2 busa:busb hvbus:lvbus \
    fromnode:tonode fromid:toid nodefrom:nodeto sourceid:targetid sourcenode:targetnode \
    initnode:termnode tail:head tailnode:headnode src:dst src:dest src:tgt source:destination \
    source:dest source:sink origin:destination origin:dest startnode:endnode node1:node2 \
    node0:node1 nodea:nodeb anode:bnode u:v start:end von:nach i:j \
    nodeid1:nodeid2 node1id:node2id id1:id2 vertex1:vertex2 srcid:dstid startid:endid \
    originid:destinationid sourcenodeid:targetnodeid startnodeid:endnodeid fromname:toname \
    fromjunction:tojunction fromstation:tostation fromsite:tosite fromcity:tocity \
    fromlocation:tolocation fromregion:toregion fromcountry:tocountry fromarea:toarea";

const CAPACITIES: &str = "upper upperbound ub cap max maximum maxflow flowmax limit snom pnom pmax \
    smax ratea rateb ratec ntc bandwidth linkspeedraw kapazität";

const NODE_IDS: [&str; 8] = ["nodeid", "busid", "busi", "id", "node", "bus", "nodename", "name"];

/// How surely a row is a header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Unknown,
    Nodes,
    /// It has a capacity, and ends with unusual names.
    UnclearArcs,
    Arcs,
}

pub(crate) fn kind_of(names: &[String], options: &ReadOptions) -> Kind {
    let keys = Keys::new(names);
    let has_ends = keys.has(&options.from_column) || keys.has(&options.to_column);
    if has_ends || keys.usual_ends().next().is_some() {
        Kind::Arcs
    } else if names.len() > 1 && keys.surely_nodes(options) {
        Kind::Nodes
    } else if names.len() > 2 && keys.has_capacity(options) {
        Kind::UnclearArcs
    } else if names.len() > 1 && keys.node_id().is_some() {
        Kind::Nodes
    } else {
        Kind::Unknown
    }
}

pub(super) fn is_capacity(key: &str) -> bool {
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
pub(crate) struct Keys(pub(super) Vec<String>);

impl Keys {
    pub(crate) fn new(names: &[String]) -> Self {
        Self(names.iter().map(|name| field_key(name)).collect())
    }

    /// The column of the first of `keys` that the header has.
    pub(crate) fn find(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|key| self.0.iter().position(|other| other == key))
    }

    pub(crate) fn node_id(&self) -> Option<usize> {
        self.find(&NODE_IDS)
    }

    /// Whether some column is a capacity, by its name or because it was asked for.
    pub(crate) fn has_capacity(&self, options: &ReadOptions) -> bool {
        let asked =
            options.capacities.iter().map(|it| field_key(it.rsplit('=').next().unwrap_or(it)));
        self.0.iter().any(|key| is_capacity(key))
            || asked.into_iter().any(|key| self.0.contains(&key))
    }

    /// Whether some column gives nodes a supply or a demand.
    pub(crate) fn has_supplies(&self) -> bool {
        self.supplies().next().is_some()
    }

    /// The columns that give nodes supplies, demands or stores.
    pub(crate) fn supplies(&self) -> impl Iterator<Item = &'static str> {
        let keys = ["supply", "demand", "supplymin", "supplymax", "storeenergy"];
        keys.into_iter().filter(|key| self.find(&[key]).is_some())
    }

    /// Whether the rows are steps of time, and not arcs or demands between nodes.
    pub(crate) fn has_steps(&self) -> bool {
        const TIMES: [&str; 13] = [
            "hours",
            "demandfactor",
            "step",
            "snapshot",
            "period",
            "timestep",
            "timestamp",
            "datetime",
            "time",
            "date",
            "hour",
            "week",
            "month",
        ];
        self.find(&TIMES).is_some() && self.0.len() > 1 && self.usual_ends().next().is_none()
    }

    fn has(&self, asked: &Option<String>) -> bool {
        asked.as_ref().is_some_and(|name| self.0.contains(&field_key(name)))
    }

    /// Whether more than a column called `id` or `name` says that the rows are nodes.
    pub(super) fn surely_nodes(&self, options: &ReadOptions) -> bool {
        let has_any = |keys: &[&str]| self.find(keys).is_some();
        let has_position = has_any(&["x", "xcoord", "lon", "longitude"])
            && has_any(&["y", "ycoord", "lat", "latitude"]);
        let has_node_field = has_position
            || self.has(&options.node_capacity)
            || self.find(&["supply", "supplymax"]).is_some();
        has_any(&["nodeid", "busid", "busi", "node", "nodename"])
            || (has_node_field && self.node_id().is_some())
    }

    /// The pairs of columns that could be an arc's ends, the surest first.
    pub(crate) fn usual_ends(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = ENDS.split(' ').filter_map(|pair| pair.split_once(':'));
        // SNAP calls both ends of an undirected edge `NodeId`.
        let are_twins = matches!(&self.0[..], [from, to, ..] if from == "nodeid" && from == to);
        pairs
            .filter_map(|(from, to)| Some([self.find(&[from])?, self.find(&[to])?]))
            .chain(are_twins.then_some([0, 1]))
    }
}
