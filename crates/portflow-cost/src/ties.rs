//! Nodes between which flow can move both ways at no cost.
//!
//! Where many paths tie, as on a grid of equal costs, most detours are free but long. Knowing these groups saves the search.

/// For each node, the other end and the edge of each free way that leaves it; and the same for those that enter it.
pub(crate) type FreeWays = [Vec<Vec<(usize, usize)>>; 2];

const NONE: usize = usize::MAX;

/// The strongly connected components of the free ways.
pub(crate) struct Ties {
    /// For each node, one node of its group, the *root*.
    roots: Vec<usize>,
    /// For each edge, whether a group might fall apart without it.
    is_needed: Vec<bool>,
}

impl Ties {
    pub(crate) fn new(ways: &FreeWays, edges: usize) -> Self {
        let mut ties = Self { roots: roots(ways), is_needed: vec![false; edges] };
        // A group holds together if its root reaches every node, and every node reaches its root.
        ways.iter().for_each(|ways| ties.mark_only_ways(ways));
        ties
    }

    /// What stands for a node in a search that avoids an edge.
    pub(crate) fn place(&self, node: usize, avoided: usize) -> usize {
        if self.is_needed[avoided] { node } else { self.roots[node] }
    }

    /// Searches each group from its root, and marks each edge that is the only way to a node from those no deeper.
    fn mark_only_ways(&mut self, ways: &[Vec<(usize, usize)>]) {
        let mut queue: Vec<usize> = (0..ways.len()).filter(|&it| self.roots[it] == it).collect();
        let (mut depths, mut only_ways) = (vec![NONE; ways.len()], vec![None; ways.len()]);
        queue.iter().for_each(|&root| depths[root] = 0);
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            let inside = ways[node].iter().filter(|way| self.roots[way.0] == self.roots[node]);
            for &(other, edge) in inside {
                if depths[other] == NONE {
                    (depths[other], only_ways[other]) = (depths[node] + 1, Some(edge));
                    queue.push(other);
                } else if other != node && depths[node] <= depths[other] {
                    only_ways[other] = None;
                }
            }
        }
        only_ways.into_iter().flatten().for_each(|edge| self.is_needed[edge] = true);
    }
}

/// Kosaraju's method.
fn roots([leaving, entering]: &FreeWays) -> Vec<usize> {
    let (mut is_seen, mut finished, mut path) =
        (vec![false; leaving.len()], Vec::new(), Vec::new());
    for start in 0..leaving.len() {
        if !std::mem::replace(&mut is_seen[start], true) {
            path.push((start, leaving[start].iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|way| !std::mem::replace(&mut is_seen[way.0], true)) {
                Some(&(next, _)) => path.push((next, leaving[next].iter())),
                None => {
                    finished.push(*node);
                    path.pop();
                }
            }
        }
    }
    let (mut roots, mut waiting) = (vec![NONE; leaving.len()], Vec::new());
    for &root in finished.iter().rev() {
        waiting.push(root);
        while let Some(node) = waiting.pop() {
            if roots[node] == NONE {
                roots[node] = root;
                waiting.extend(entering[node].iter().map(|way| way.0));
            }
        }
    }
    roots
}
