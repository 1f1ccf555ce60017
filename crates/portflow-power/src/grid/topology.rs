//! What follows from the graph alone: islands and bridges. No threshold decides them.

use super::{Grid, Line};

#[derive(Debug)]
pub(super) struct Islands {
    pub(super) of_node: Vec<u32>,
    pub(super) references: Vec<usize>,
}

impl Islands {
    pub(super) fn of(nodes: usize, lines: &[Line]) -> Self {
        // A union-find in which every node points to an earlier one.
        let mut earlier: Vec<u32> = (0..nodes as u32).collect();
        for line in lines.iter().filter(|line| !line.is_out) {
            let [one, other] = [line.from, line.to].map(|mut node| {
                while earlier[node] as usize != node {
                    earlier[node] = earlier[earlier[node] as usize];
                    node = earlier[node] as usize;
                }
                node
            });
            earlier[one.max(other)] = one.min(other) as u32;
        }
        let (mut of_node, mut references) = (earlier, Vec::new());
        for node in 0..nodes {
            of_node[node] = match of_node[node] as usize {
                earlier if earlier < node => of_node[earlier],
                _ => {
                    references.push(node);
                    references.len() as u32 - 1
                }
            };
        }
        Self { of_node, references }
    }
}

/// The chosen lines at each node, each with its other end.
#[derive(Debug)]
pub(super) struct Adjacency {
    starts: Vec<usize>,
    entries: Vec<(u32, u32)>,
}

impl Adjacency {
    pub(super) fn of(nodes: usize, lines: &[Line], is_chosen: impl Fn(&Line) -> bool) -> Self {
        let chosen = || lines.iter().enumerate().filter(|(_, line)| is_chosen(line));
        let mut starts = vec![0; nodes + 1];
        chosen().flat_map(|(_, line)| [line.from, line.to]).for_each(|node| starts[node] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let mut entries = vec![(0, 0); starts[nodes]];
        for (index, line) in chosen() {
            for (node, other) in [(line.from, line.to), (line.to, line.from)] {
                starts[node] -= 1;
                entries[starts[node]] = (index as u32, other as u32);
            }
        }
        Self { starts, entries }
    }

    pub(super) fn at(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let entries = self.entries[self.starts[node]..self.starts[node + 1]].iter();
        entries.map(|&(line, other)| (line as usize, other as usize))
    }
}

impl Grid {
    fn adjacency(&self) -> &Adjacency {
        self.adjacency
            .get_or_init(|| Adjacency::of(self.node_count(), &self.lines, |it| !it.is_out))
    }

    /// Whether a line's loss would part its island in two.
    pub fn is_bridge(&self, line: usize) -> bool {
        self.bridges.get_or_init(|| self.find_bridges())[line]
    }

    /// Tarjan's search: a line is a bridge if nothing below it leads back above it.
    fn find_bridges(&self) -> Vec<bool> {
        let (adjacency, mut bridges) = (self.adjacency(), vec![false; self.lines.len()]);
        // Depths count from 1, and 0 is a node not yet seen.
        let (mut depths, mut highest) = (vec![0; self.node_count()], vec![0; self.node_count()]);
        for &root in self.references() {
            (depths[root], highest[root]) = (1, 1);
            let mut path = vec![(root, usize::MAX, adjacency.at(root))];
            while let Some((node, entered_by, rest)) = path.last_mut() {
                let (node, entered_by) = (*node, *entered_by);
                match rest.next() {
                    Some((line, _)) if line == entered_by => {}
                    Some((line, other)) if depths[other] == 0 => {
                        (depths[other], highest[other]) = (depths[node] + 1, depths[node] + 1);
                        path.push((other, line, adjacency.at(other)));
                    }
                    Some((_, other)) => highest[node] = depths[other].min(highest[node]),
                    None => {
                        path.pop();
                        if let Some(&(above, ..)) = path.last() {
                            bridges[entered_by] = highest[node] > depths[above];
                            highest[above] = highest[above].min(highest[node]);
                        }
                    }
                }
            }
        }
        bridges
    }

    /// The nodes that a line's loss cuts off once the `lost` lines are out: the smaller of the two pieces, in no order. It is
    /// `None` if the line's ends stay connected. The time is that of the smaller piece, or of a way round.
    pub fn cut_off(&self, line: usize, lost: &[usize]) -> Option<Vec<usize>> {
        let Line { from, to, is_out, .. } = self.lines[line];
        if is_out || from == to || lost.contains(&line) {
            return None;
        }
        let (mut sides, mut pieces) = (vec![None; self.node_count()], [vec![from], vec![to]]);
        (sides[from], sides[to]) = (Some(false), Some(true));
        for turn in 0.. {
            let side = turn % 2 == 1;
            let piece = &mut pieces[usize::from(side)];
            let Some(&node) = piece.get(turn / 2) else { return Some(std::mem::take(piece)) };
            let onward = self.adjacency().at(node);
            for (_, other) in onward.filter(|(way, _)| *way != line && !lost.contains(way)) {
                match sides[other].replace(side) {
                    None => piece.push(other),
                    Some(before) if before != side => return None,
                    Some(_) => {}
                }
            }
        }
        None
    }
}
