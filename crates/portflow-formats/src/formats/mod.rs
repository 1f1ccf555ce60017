//! One module for each format, behind [`Reader`].

mod csv;
pub(crate) mod dimacs;
pub(crate) mod edge_list;
pub(crate) mod foreign;
pub(crate) mod gaslib;
mod geojson;
mod gml;
mod graphml;
mod json_network;
mod lgf;
mod matpower;
pub(crate) mod matrix;
pub(crate) mod matrix_market;
mod node_link;
pub(crate) mod pandapower;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod psse;
pub(crate) mod pypsa;
pub(crate) mod records;
pub(crate) mod rts;
pub(crate) mod sheet;
pub(crate) mod sndlib;
pub(crate) mod tntp;
mod tokens;
pub(crate) mod workbook;
mod xml;

use crate::draft::Draft;
use crate::error::Parsed;
use crate::{Format, ReadOptions};

/// What it takes to read a format.
pub(crate) trait Reader: Sync {
    /// Whether a text that no earlier format in [`READERS`] has recognised is in this one.
    fn recognises(&self, head: &Head) -> bool;

    /// Adds what the text says to the network.
    fn read(&self, text: &str, draft: &mut Draft) -> Parsed;

    /// Whether the text describes what other files declare, and so is read after them.
    fn waits(&self, _stem: &str, _text: &str) -> bool {
        false
    }

    /// Whether its meaning depends on the formats of later files, which must then be loaded first.
    fn minds_company(&self) -> bool {
        false
    }
}

/// The surest signs come first.
const READERS: &[(Format, &dyn Reader)] = &[
    (Format::Psse, &psse::Psse),
    (Format::Records, &records::Records),
    (Format::Json, &json_network::JsonNetwork),
    (Format::NodeLink, &json_network::JsonNetwork),
    (Format::MatrixMarket, &matrix_market::MatrixMarket),
    (Format::Sndlib, &sndlib::Sndlib),
    (Format::Tntp, &tntp::Tntp),
    (Format::GasLib, &gaslib::GasLib),
    (Format::GraphMl, &graphml::GraphMl),
    (Format::Dimacs, &dimacs::Dimacs),
    (Format::Dot, &foreign::WrittenOnly(Format::Dot)),
    (Format::Gml, &gml::Gml),
    (Format::Matpower, &matpower::Matpower),
    (Format::Lgf, &lgf::Lgf),
    (Format::Matrix, &matrix::Matrix),
    (Format::EdgeList, &edge_list::EdgeList),
    (Format::Csv, &csv::Csv),
    (Format::Workbook, &workbook::Workbook),
    (Format::PyPsa, &pypsa::PyPsa),
    (Format::Parquet, &workbook::Workbook),
    (Format::Pandapower, &pandapower::Pandapower),
    (Format::GeoJson, &json_network::JsonNetwork),
];

pub(crate) fn reader(format: Format) -> &'static dyn Reader {
    let found = READERS.iter().find(|(other, _)| *other == format);
    found.map_or(&foreign::WrittenOnly(Format::Pft), |&(_, reader)| reader)
}

/// Tells the format from the first lines. What is nothing else is a table.
pub(crate) fn detect(text: &str, options: &ReadOptions) -> Format {
    let head = Head::new(text, options);
    // The names in portflow's own table could look like any format.
    let is_ours = head.first.starts_with("name,from,to,");
    let found = READERS.iter().find(|(_, reader)| !is_ours && reader.recognises(&head));
    found.map_or(Format::Csv, |&(format, _)| format)
}

/// The start of a text.
pub(crate) struct Head<'a> {
    text: &'a str,
    /// Whether the text goes on.
    is_cut: bool,
    /// The first line that is not blank or a comment.
    first: &'a str,
    options: &'a ReadOptions,
}

impl<'a> Head<'a> {
    fn new(text: &'a str, options: &'a ReadOptions) -> Self {
        let whole = text.trim_start();
        let text = &whole[..whole.floor_char_boundary(1 << 20)];
        let head = Self { text, is_cut: text.len() < whole.len(), first: "", options };
        let first =
            head.lines().find(|line| !line.starts_with(['#', '~']) && !line.starts_with("//"));
        Self { first: first.unwrap_or(""), ..head }
    }

    /// The lines that are not blank, trimmed.
    fn lines(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty())
    }
}
