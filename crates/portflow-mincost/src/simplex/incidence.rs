//! The links at each node, those that leave it apart from those that enter.

use super::Link;
use crate::Integer;

/// A link as one of its ends sees it.
#[derive(Debug, Clone)]
pub(super) struct Entry<C> {
    pub(super) other: u32,
    pub(super) arc: u32,
    pub(super) cost: C,
}

#[derive(Debug, Clone)]
pub(super) struct Incidence<C> {
    /// Node `v` has its leaving links from `starts[2 v]`, and its entering ones from `starts[2 v + 1]`.
    starts: Vec<u32>,
    entries: Vec<Entry<C>>,
    /// Where each link's tail and head list it.
    positions: Vec<[u32; 2]>,
}

impl<C: Integer> Incidence<C> {
    pub(super) fn new(nodes: usize, links: &[Link<C>]) -> Self {
        Self::of_some(nodes, links, |_| true)
    }

    /// Loops are always left out, as they cross no cut.
    pub(super) fn of_some(
        nodes: usize,
        links: &[Link<C>],
        is_needed: impl Fn(&Link<C>) -> bool,
    ) -> Self {
        let is_listed = |link: &Link<C>| link.tail != link.head && is_needed(link);
        let mut starts = vec![0_u32; 2 * nodes + 3];
        for link in links {
            let count = u32::from(is_listed(link));
            starts[2 * link.tail as usize] += count;
            starts[2 * link.head as usize + 1] += count;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![Entry { other: 0, arc: 0, cost: C::ZERO }; total as usize];
        let mut positions = vec![[0; 2]; links.len()];
        for (arc, link) in links.iter().enumerate().filter(|(_, link)| is_listed(link)) {
            let mut place = |list: usize, other: u32| {
                starts[list] -= 1;
                entries[starts[list] as usize] =
                    Entry { other, arc: arc as u32, cost: link.cost.clone() };
                starts[list]
            };
            positions[arc] = [
                place(2 * link.tail as usize, link.head),
                place(2 * link.head as usize + 1, link.tail),
            ];
        }
        Self { starts, entries, positions }
    }

    #[inline(always)]
    pub(super) fn at(&self, node: u32, entering: bool) -> &[Entry<C>] {
        let list = 2 * node as usize + usize::from(entering);
        &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    /// Records that `link` is about to face the other way.
    pub(super) fn turn(&mut self, arc: u32, link: &Link<C>) {
        if link.tail == link.head {
            return;
        }
        let [at_tail, at_head] = [link.tail, link.head].map(|node| 2 * node as usize + 1);
        self.starts[at_tail] -= 1;
        let borders = [self.starts[at_tail], self.starts[at_head]];
        self.starts[at_head] += 1;
        for (end, border) in borders.into_iter().enumerate() {
            let position = self.positions[arc as usize][end];
            self.positions[self.entries[border as usize].arc as usize][end] = position;
            self.entries.swap(position as usize, border as usize);
            self.entries[border as usize].cost = link.cost.negated();
        }
        self.positions[arc as usize] = [borders[1], borders[0]];
    }
}
