//! Paths for when there is no time for a tree from each origin. Each trip goes by the best of a few landmarks.

use crate::model::{Graph, NONE, Path, Split, Terms};
use crate::number::scrambled;
use crate::trees::Tree;
use crate::{Error, Search};

/// The lanes that the trees of all the landmarks may read: about a tenth of a second.
const WORK: usize = 1_000_000;

/// Gives a path to each trip that has none. The inner error is a demand that is proven to have none.
pub(crate) fn fill(
    search: &Search,
    graph: &Graph,
    terms: &Terms<f64>,
    lengths: &[f64],
    splits: &mut [Split<f64>],
) -> Result<Result<(), usize>, Error> {
    let waiting: Vec<_> = (0..splits.len()).filter(|&trip| splits[trip].is_empty()).collect();
    let (back, vertices) = (graph.reversed(), graph.vertex_count());
    let (mut inwards, mut outwards) = (Tree::new(vertices), Tree::new(vertices));
    let (mut shortest, mut places) = (vec![f64::INFINITY; splits.len()], vec![NONE; vertices]);
    let mut pathless = waiting.clone();
    let landmarks = (WORK / (2 * graph.ends.len())).max(2);
    for round in 0..landmarks.min(waiting.len()) {
        search.check()?;
        let among = if pathless.is_empty() { &waiting } else { &pathless };
        let chosen = &graph.trips[among[scrambled(round as u64) as usize % among.len()]];
        outwards.grow_from(graph, lengths, chosen.from, &[], &f64::INFINITY);
        if outwards.distances[chosen.to as usize].is_infinite() && !graph.may_refuse {
            return Ok(Err(chosen.demand));
        }
        // An origin may be a zone, which no path passes through, so the landmark is halfway along.
        let mut landmark = chosen.from;
        if outwards.distances[chosen.to as usize].is_finite() {
            let path = outwards.path(graph, chosen.to);
            landmark = graph.ends[path[path.len() / 2] as usize][0];
            outwards.grow_from(graph, lengths, landmark, &[], &f64::INFINITY);
        }
        inwards.grow_from(&back, lengths, landmark, &[], &f64::INFINITY);
        for &at in &waiting {
            let trip = &graph.trips[at];
            let length =
                inwards.distances[trip.from as usize] + outwards.distances[trip.to as usize];
            if length < shortest[at] {
                let (first, second) =
                    (inwards.path(&back, trip.from), outwards.path(graph, trip.to));
                let path = without_loops(graph, first.iter().rev().chain(&second), &mut places);
                (shortest[at], splits[at]) = (length, vec![(path, terms.amounts[at])]);
            }
        }
        pathless.retain(|&trip| splits[trip].is_empty());
    }
    if !pathless.is_empty() && !graph.may_refuse {
        return Err(Error::Stopped);
    }
    for trip in pathless {
        splits[trip].push(([graph.refusal()].into(), terms.amounts[trip]));
    }
    Ok(Ok(()))
}

/// `places` is scratch: for each vertex, where the path leaves it.
fn without_loops<'a>(
    graph: &Graph,
    walk: impl Iterator<Item = &'a u32>,
    places: &mut [u32],
) -> Path {
    let mut path = Vec::new();
    let tail = |lane: u32| graph.ends[lane as usize][0] as usize;
    for &lane in walk {
        places[tail(lane)] = path.len() as u32;
        path.push(lane);
        let earlier = places[graph.ends[lane as usize][1] as usize];
        if earlier != NONE {
            path.drain(earlier as usize..).for_each(|lane| places[tail(lane)] = NONE);
        }
    }
    path.iter().for_each(|&lane| places[tail(lane)] = NONE);
    path.into()
}
