//! Nodes that are named by small whole numbers, and need no look-up.

use portflow_graph::NodeId;

use super::layout::Table;
use crate::draft::Draft;
use crate::number::digits;

/// How many of the names `1`, `2` and so on the table uses without a gap, looking only as far as its ends are numbers.
/// Such nodes need no hashing, which is otherwise most of the time that a large table takes.
pub(super) fn numbered_nodes(table: &Table, ends: [usize; 2]) -> usize {
    let mut is_used = vec![false; table.body.len() / 2 + 1];
    let mut visit = |cells: [&str; 2]| {
        let numbers = cells.map(node_number);
        numbers
            .into_iter()
            .flatten()
            .for_each(|number| is_used.get_mut(number).into_iter().for_each(|it| *it = true));
        numbers != [None; 2] || cells.contains(&"")
    };
    table.each_pair(ends, &mut visit);
    is_used.iter().skip(1).take_while(|&&is_used| is_used).count()
}

/// The number that a name spells in the plainest way.
#[inline(always)]
fn node_number(name: &str) -> Option<usize> {
    usize::try_from(digits(name).filter(|_| name.len() == 1 || !name.starts_with('0'))?).ok()
}

#[inline(always)]
pub(super) fn node(name: &str, draft: &mut Draft) -> NodeId {
    match node_number(name) {
        Some(number) if (1..=draft.numbered).contains(&number) => NodeId::new(number - 1),
        _ => draft.named_node(name),
    }
}
