//! The file formats.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::ReadError;
use crate::words::{listed, quoted};

/// A file format. It parses from names such as `csv` and `node-link`, and displays as its usual name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// portflow's JSON, for a network or a typing.
    Json,
    /// A table with commas, semicolons, tabs or bars between its cells.
    Csv,
    /// A DIMACS `max`, `min`, `sp` or `edge` problem.
    Dimacs,
    /// A MATPOWER case. Read only.
    Matpower,
    /// A TNTP link or node file. Read only.
    Tntp,
    /// GraphML.
    GraphMl,
    /// GML. Read only.
    Gml,
    /// A GasLib network or nomination. Read only.
    GasLib,
    /// NetworkX's node-link JSON. Read only.
    NodeLink,
    /// Graphviz DOT. Written only.
    Dot,
    /// portflow's binary typing.
    Pft,
    /// One arc on each line, with no header or with spaces between the columns. Read only.
    EdgeList,
    /// An Excel workbook, `.xlsx`. Read only.
    Workbook,
    /// An adjacency matrix, written out in full. Read only.
    Matrix,
    /// Matrix Market. Read only.
    MatrixMarket,
    /// A table as a JSON list of objects, or as JSON Lines. Read only.
    Records,
    /// The LEMON Graph Format. Read only.
    Lgf,
    /// The tables that PyPSA exports to a folder or a netCDF file. Read only.
    PyPsa,
    /// A pandapower network, as JSON or as a workbook. Read only.
    Pandapower,
    /// A PSS/E case in the RAW format. Read only.
    Psse,
    /// GeoJSON with a line for each arc. Read only.
    GeoJson,
    /// A table in Parquet. Read only.
    Parquet,
    /// An SNDlib network, native or XML. Read only.
    Sndlib,
}

const READ_NAMES: &[(&str, Format)] = &[
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("tsv", Format::Csv),
    ("dimacs", Format::Dimacs),
    ("matpower", Format::Matpower),
    ("tntp", Format::Tntp),
    ("graphml", Format::GraphMl),
    ("gml", Format::Gml),
    ("gaslib", Format::GasLib),
    ("node-link", Format::NodeLink),
    ("edge-list", Format::EdgeList),
    ("xlsx", Format::Workbook),
    ("matrix", Format::Matrix),
    ("matrix-market", Format::MatrixMarket),
    ("records", Format::Records),
    ("lgf", Format::Lgf),
    ("psse", Format::Psse),
    ("geojson", Format::GeoJson),
    ("sndlib", Format::Sndlib),
];

impl Format {
    /// The format to write to `path`: `.json`, `.csv`, `.graphml`, `.dimacs`, `.max`, `.min`, `.dot`, `.gv` or `.pft`.
    pub fn for_output(path: impl AsRef<Path>) -> Option<Self> {
        Some(match path.as_ref().extension()?.to_str()?.to_lowercase().as_str() {
            "json" => Self::Json,
            "csv" => Self::Csv,
            "graphml" => Self::GraphMl,
            "dimacs" | "max" | "min" => Self::Dimacs,
            "dot" | "gv" => Self::Dot,
            "pft" => Self::Pft,
            _ => return None,
        })
    }
}

impl FromStr for Format {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Self, ReadError> {
        let found = READ_NAMES.iter().find(|(other, _)| other.eq_ignore_ascii_case(name));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let names = listed(READ_NAMES.iter().map(|(name, _)| name));
            ReadError::new(format!("{} is not a format; the formats are {names}", quoted(name)))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Json => "JSON",
            Self::Csv => "CSV",
            Self::Dimacs => "DIMACS",
            Self::Matpower => "MATPOWER",
            Self::Tntp => "TNTP",
            Self::GraphMl => "GraphML",
            Self::Gml => "GML",
            Self::GasLib => "GasLib",
            Self::NodeLink => "node-link JSON",
            Self::Dot => "DOT",
            Self::Pft => "PFT",
            Self::EdgeList => "edge list",
            Self::Workbook => "workbook",
            Self::Matrix => "matrix",
            Self::MatrixMarket => "Matrix Market",
            Self::Records => "JSON records",
            Self::Lgf => "LGF",
            Self::PyPsa => "PyPSA",
            Self::Pandapower => "pandapower",
            Self::Psse => "PSS/E",
            Self::GeoJson => "GeoJSON",
            Self::Parquet => "Parquet",
            Self::Sndlib => "SNDlib",
        })
    }
}
