//! Many unrelated flows.

use std::io::{self, Write};

use portflow::{Amount, Network, NodeId};
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::form::Forms;
use crate::json::pieces::{List, NodeName, Number};
use portflow_formats::{Cell, TableWriter};

/// The result of `flow --between`.
#[derive(Debug, Clone)]
pub struct PairFlowsResult<'a> {
    network: &'a Network,
    pairs: &'a [(NodeId, NodeId)],
    values: &'a [Amount],
}

#[derive(Serialize)]
struct Row<'a> {
    from: NodeName<'a>,
    to: NodeName<'a>,
    value: Number,
}

impl<'a> PairFlowsResult<'a> {
    /// For the `values` that [`max_flows`](portflow::PreparedNetwork::max_flows) gave for these pairs.
    ///
    /// # Panics
    /// Unless there is one value for each pair.
    pub fn new(network: &'a Network, pairs: &'a [(NodeId, NodeId)], values: &'a [Amount]) -> Self {
        assert_eq!(pairs.len(), values.len(), "each pair has one value");
        Self { network, pairs, values }
    }

    fn rows(&self) -> impl Iterator<Item = Row<'a>> + Clone {
        self.pairs.iter().zip(self.values).map(|(&(from, to), value)| Row {
            from: NodeName::of(self.network, from),
            to: NodeName::of(self.network, to),
            value: value.into(),
        })
    }
}

impl Forms for PairFlowsResult<'_> {
    /// A row for each pair.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["from", "to", "value"])?;
        self.rows().try_for_each(|Row { from, to, value }| {
            table.row([Cell::Text(&from), Cell::Text(&to), Cell::Amount(&value.0)])
        })?;
        table.finish()
    }
}

impl Serialize for PairFlowsResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut result = serializer.serialize_struct("PairFlowsResult", 1)?;
        result.serialize_field("flows", &List(self.rows()))?;
        result.end()
    }
}
