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
    /// Loops are left out, as they cross no cut.
    pub(super) fn new(nodes: usize, links: &[Link<C>]) -> Self {
        let lists = |link: &Link<C>| [2 * link.tail as usize, 2 * link.head as usize + 1];
        let mut starts = vec![0_u32; 2 * nodes + 3];
        for link in links.iter().filter(|link| link.tail != link.head) {
            lists(link).into_iter().for_each(|list| starts[list] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![Entry { other: 0, arc: 0, cost: C::ZERO }; total as usize];
        let mut place = |(arc, link): (usize, &Link<C>)| {
            if link.tail == link.head {
                return [0; 2];
            }
            let [leaving, entering] = lists(link);
            [(leaving, link.head), (entering, link.tail)].map(|(list, other)| {
                starts[list] -= 1;
                entries[starts[list] as usize] =
                    Entry { other, arc: arc as u32, cost: link.cost.clone() };
                starts[list]
            })
        };
        let positions = links.iter().enumerate().map(&mut place).collect();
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
