//! Formats that are recognised and not read, each with a way to convert it.

use std::collections::HashSet;

use super::{Head, Reader};
use crate::Format;
use crate::draft::Draft;
use crate::error::{Fault, Parsed};

/// A format that portflow only writes.
pub(super) struct WrittenOnly(pub(super) Format);

impl Reader for WrittenOnly {
    fn recognises(&self, head: &Head) -> bool {
        ["digraph", "graph", "strict "].iter().any(|word| head.first.starts_with(word))
            && head.first.contains('{')
    }

    fn read(&self, _text: &str, _draft: &mut Draft) -> Parsed {
        Err(Fault::whole(format_args!("a network cannot be read from {}", self.0)))
    }
}

/// How the start of a file, in lower case, gives its format away.
enum Sign {
    /// Some line starts with this.
    Line(&'static str),
    /// The file starts with the first, and holds the second.
    Within(&'static str, &'static str),
    Test(fn(&str) -> bool),
}

use Sign::{Line, Test, Within};

const AS_TABLE: &str = "save its links as a table with the columns `from`, `to` and `capacity`";

const FORMATS: &[(&str, &[Sign], &str)] = &[
    (
        "a PSS/E case in RAWX or before version 33",
        &[Test(is_psse), Within("{", "\"caseid\"")],
        "save it as RAW of version 33 to 35. In MATPOWER, psse2mpc('case.raw', 'case.m') converts an earlier one",
    ),
    (
        "an EPANET or SWMM model",
        &[Line("[junctions]"), Line("[pipes]"), Line("[conduits]")],
        "it has diameters and no capacities. Save its pipes as a table with the columns `from`, `to` and `capacity`, for example from WNTR's to_graph",
    ),
    (
        "an IEEE Common Data Format case",
        &[Line("bus data follows")],
        "in MATPOWER, cdf2mpc('case.cdf', 'case.m') converts it",
    ),
    ("a pandapower network", &[Within("{", "\"pandapowernet\"")], "write it with to_mpc"),
    (
        "a CIM or CGMES model",
        &[Within("<", "<rdf:rdf")],
        "load it in pandapower or PowSyBl, and write its lines as CSV",
    ),
    (
        "a Pajek network",
        &[Line("*vertices")],
        "in NetworkX, read_pajek and write_graphml convert it",
    ),
    (
        "GEXF",
        &[Within("<", "<gexf")],
        "Gephi exports it as GraphML, and so do NetworkX's read_gexf and write_graphml",
    ),
    (
        "OpenStreetMap XML",
        &[Within("<", "<osm ")],
        "in OSMnx, graph_from_xml and save_graphml convert it",
    ),
    ("an LGL graph", &[Test(is_lgl)], "in igraph, Read_Lgl and write_graphml convert it"),
    (
        "NetworkX's adjacency JSON",
        &[Within("{", "\"adjacency\"")],
        "in NetworkX, adjacency_graph and write_graphml convert it",
    ),
    (
        "Cytoscape JSON",
        &[Within("{", "\"elements\"")],
        "Cytoscape exports it as GraphML, and so do NetworkX's cytoscape_graph and write_graphml",
    ),
    ("a MATSim network", &[Within("<", "matsim.org")], AS_TABLE),
    ("a SUMO network", &[Within("<", "sumo.dlr.de")], AS_TABLE),
];

/// A RAW file starts with `IC, SBASE, REV, ...`, and a line `0 / END OF BUS DATA` ends a section.
fn is_psse(head: &str) -> bool {
    let first = head.lines().next().unwrap_or("");
    let comment =
        |line: &str, word: &str| line.split_once('/').is_some_and(|(_, rest)| rest.contains(word));
    let cells: Vec<_> =
        first.split([',', ' ', '\t']).filter(|cell| !cell.is_empty()).take(2).collect();
    let has_base = matches!(cells[..], ["0" | "1", "100.0" | "100.00"]);
    let ends_section = |line: &str| line.trim() == "0" || line.trim_start().starts_with("0 /");
    first.starts_with("@!ic")
        || (first.starts_with(['0', '1']) && comment(first, "pss"))
        || (has_base && head.lines().any(ends_section))
        || head.lines().any(|line| ends_section(line) && comment(line, "end of bus data"))
}

/// A line `# NODE` heads that node's neighbours, which an edge list would take for a comment above edges.
fn is_lgl(head: &str) -> bool {
    let lines = || head.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_heading = |line: &str| line.starts_with("# ");
    let first_words: HashSet<_> = lines().filter_map(|line| line.split(' ').next()).collect();
    lines().next().is_some_and(is_heading)
        && lines().all(|line| line.split_whitespace().count() <= 2)
        && lines().filter_map(|line| line.strip_prefix("# ")).any(|it| first_words.contains(it))
}

/// What the text is and how to convert it, if it is in one of these formats.
pub(crate) fn advice(text: &str) -> Option<String> {
    let text = text.trim_start();
    let head = text[..text.floor_char_boundary(1 << 16)].to_ascii_lowercase();
    let shows = |sign: &Sign| match *sign {
        Line(start) => head.lines().any(|line| line.trim_start().starts_with(start)),
        Within(start, word) => {
            head.starts_with(start) && head.contains(word) && !head.contains("<graphml")
        }
        Test(test) => test(&head),
    };
    let (name, _, way) = FORMATS.iter().find(|(_, signs, _)| signs.iter().any(shows))?;
    Some(format!("this is {name}, which portflow does not read: {way}"))
}
