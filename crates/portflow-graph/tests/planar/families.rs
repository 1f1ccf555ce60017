//! Seeded planar networks of every awkward kind. The tests of other crates include this file too.

use fastrand::Rng;
use portflow_graph::Network;
use portflow_testkit::{Shape, awkward_on};

/// A planar network of roughly `size` nodes or fewer, often with loops, parallel arcs and several components.
pub(crate) fn planar_network(seed: u64, size: usize) -> Network {
    let mut rng = Rng::with_seed(seed ^ 0x91a7);
    let size = rng.usize(3..=size);
    let mut shape = match seed % 6 {
        0 => Shape::tree(seed, size),
        1 => Shape::outerplanar(seed, size),
        2 => Shape::planar(seed, size.isqrt() + 1, 0.4 + 0.6 * rng.f64()),
        3 => Shape::rings(seed, rng.usize(1..=size.isqrt()), size.isqrt()),
        _ => islands(&mut rng, size),
    };
    for _ in 0..rng.usize(..3) * rng.usize(..3) {
        let [from, to] = rng.choice(&shape.edges).copied().unwrap_or([0, 0]);
        shape.edges.push(if rng.bool() { [from, to] } else { [from, from] });
    }
    awkward_on(seed, &shape.shuffled(seed), rng.usize(..=4))
}

/// A 3-regular graph grown inside a triangle's faces by chords and by small cycles on one, two or three stalks, so that
/// inner pieces come nested, side by side, and parted by chords.
fn islands(rng: &mut Rng, size: usize) -> Shape {
    let mut faces: Vec<Vec<u32>> = vec![vec![0, 1, 2], vec![2, 1, 0]];
    let mut nodes = 3;
    while (nodes as usize) < size {
        let chosen = rng.usize(1..faces.len());
        let stalks = rng.u32(1..=3);
        // New nodes on the face, in order round it.
        let feet: Vec<u32> = (nodes..nodes + stalks).collect();
        for &foot in &feet {
            let at = rng.usize(..faces[chosen].len());
            let edge = [faces[chosen][at], faces[chosen][(at + 1) % faces[chosen].len()]];
            divide(&mut faces, edge, foot);
        }
        nodes += stalks;
        let mut face = faces.swap_remove(chosen);
        let mut places: Vec<usize> =
            feet.iter().filter_map(|foot| face.iter().position(|node| node == foot)).collect();
        places.sort_unstable();
        let mut adjacent = face.iter().zip(face.iter().cycle().skip(1));
        let apart = !adjacent.any(|(a, b)| feet.contains(a) && feet.contains(b));
        if stalks == 2 && apart {
            faces.push(face[places[0]..=places[1]].to_vec());
            faces.push([&face[places[1]..], &face[..=places[0]]].concat());
            continue;
        }
        places.push(places[0] + face.len());
        face.extend_from_within(..);
        for (stalk, span) in (0..stalks).zip(places.windows(2)) {
            let next = if stalk + 1 < stalks { stalk + 1 } else { 3 };
            let shore = (stalk..=next).rev().map(|corner| nodes + corner % 3);
            faces.push(face[span[0]..=span[1]].iter().copied().chain(shore).collect());
        }
        faces.push((nodes..nodes + 3).collect());
        nodes += 3;
    }
    let sides = faces.iter().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)));
    let edges = sides.filter(|(from, to)| from < to).map(|(&from, &to)| [from, to]).collect();
    Shape { nodes: nodes as usize, edges, ..Shape::default() }
}

fn divide(faces: &mut [Vec<u32>], [from, to]: [u32; 2], middle: u32) {
    for edge in [[from, to], [to, from]] {
        for face in faces.iter_mut() {
            let is_edge = |&at: &usize| [face[at], face[(at + 1) % face.len()]] == edge;
            if let Some(at) = (0..face.len()).find(is_edge) {
                face.insert(at + 1, middle);
            }
        }
    }
}
