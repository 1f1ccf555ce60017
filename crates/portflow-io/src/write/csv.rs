//! portflow's CSV: a row for each arc.

use std::io::Write;

use super::{Declared, cannot_hold, is_two_way_port, is_unprintable};
use crate::words::{counted, quoted};
use crate::{Cell, Format, TableWriter, WriteError};

const HEADER: [&str; 6] = ["name", "from", "to", "lower", "upper", "direction"];

pub(super) fn write(network: Declared, output: &mut impl Write) -> Result<Vec<String>, WriteError> {
    if let Some((node, _)) = network.0.supplies().next() {
        return Err(cannot_hold(
            Format::Csv,
            format_args!("the supply of node {}", quoted(&network.0.node_name(node))),
        ));
    }
    network.check_no_node_capacity(Format::Csv)?;
    network.check_names(Format::Csv)?;
    if let Some(name) =
        network.arcs().filter_map(|arc| arc.name()).find(|name| name.contains(is_unprintable))
    {
        return Err(cannot_hold(
            Format::Csv,
            format_args!("the control characters in {}", quoted(name)),
        ));
    }
    let width = HEADER.len() - usize::from(!network.arcs().any(is_two_way_port));
    let mut table = TableWriter::new(output, &HEADER[..width])?;
    let mut is_touched = vec![false; network.0.node_count()];
    for arc in network.arcs() {
        network.ends(arc).into_iter().flatten().for_each(|node| is_touched[node.index()] = true);
        let [from, to] = network.end_names(arc).map(Option::unwrap_or_default);
        let cells = [
            Cell::Text(arc.name().unwrap_or("")),
            Cell::Text(&from),
            Cell::Text(&to),
            Cell::Amount(arc.bounds().lower()),
            Cell::Amount(arc.bounds().upper()),
            Cell::Text(if is_two_way_port(arc) { "both" } else { "" }),
        ];
        table.row(cells.into_iter().take(width))?;
    }
    table.finish()?;
    let loose = is_touched.iter().filter(|&&is_touched| !is_touched).count();
    let mut left_out = network.node_details(Format::Csv);
    left_out.extend(
        (loose > 0).then(|| format!("CSV leaves out {} without arcs", counted(loose, "node"))),
    );
    Ok(left_out)
}
