//! Telling a mesh, such as a grid or a road network, from a strip and from a tangle.

use portflow_maxflow::Adjacency;

use crate::Integer;
use crate::simplex::Simplex;

/// The square of a mesh's diameter is between an eighth of its nodes and this many times them.
const LONGEST: usize = 32;
const SHORTEST: usize = 8;

/// Whether the network is about as long as it is wide. Hubs, such as the node from which all supplies come, do not count.
pub(crate) fn is_mesh<F: Integer, C: Integer>(problem: &Simplex<F, C>) -> bool {
    let nodes = problem.supplies.len();
    let ends: Vec<[u32; 2]> = problem.links.iter().map(|link| [link.tail, link.head]).collect();
    let graph = Adjacency::new(nodes, &ends);
    let is_hub: Vec<bool> = (0..nodes).map(|it| graph.leaving(it).len().pow(2) > nodes).collect();
    let farthest_from = |start: usize| {
        let (mut is_seen, mut queue, mut next) = (is_hub.clone(), vec![(start, 0_usize)], 0);
        is_seen[start] = true;
        while let Some(&(node, steps)) = queue.get(next) {
            next += 1;
            let heads = graph.leaving(node).iter().map(|half| half.head());
            let new = heads.filter(|&head| !std::mem::replace(&mut is_seen[head], true));
            queue.extend(new.map(|head| (head, steps + 1)));
        }
        (queue[next - 1], next)
    };
    let ((end, _), _) = farthest_from(ends[ends.len() / 2][0] as usize);
    let ((_, diameter), reached) = farthest_from(end);
    2 * reached > nodes && (reached / SHORTEST..=reached * LONGEST).contains(&diameter.pow(2))
}
