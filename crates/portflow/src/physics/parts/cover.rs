//! A proof that needs no likeness between the parts, for few ports.
//!
//! Simplices cover the old part's points. The new part's points are a convex set, so a simplex whose corners it reaches is done.
//! A corner that it misses gives a direction. Either the old part goes too far that way, which is an excess, or a plane across
//! that direction cuts the corner off the cover.

use std::cell::Cell;
use std::rc::Rc;

use super::beyond::{End, Pair, TOLERANCE};
use super::sums::dot;
use crate::physics::Halt;

/// Past this many dimensions, no cover would end in time.
const MOST_DIMENSIONS: usize = 10;
/// How many scattered directions are tried for an excess first.
const PROBES: u32 = 64;

/// A point, and how far it lies in some direction.
type Extreme = (Vec<f64>, f64);

struct Corner {
    point: Vec<f64>,
    is_reached: Cell<bool>,
}

fn corner(point: Vec<f64>) -> Rc<Corner> {
    Rc::new(Corner { point, is_reached: Cell::new(false) })
}

fn moved(point: &[f64], length: f64, direction: &[f64]) -> Vec<f64> {
    point.iter().zip(direction).map(|(at, by)| at + length * by).collect()
}

/// The direction of what is left of a vector across some orthonormal ones, with its length.
fn across<'a>(
    vector: Vec<f64>,
    others: impl Iterator<Item = &'a Vec<f64>> + Clone,
) -> (Vec<f64>, f64) {
    // A second pass takes out what rounding left of the first.
    let twice = others.clone().chain(others);
    let rest = twice.fold(vector, |rest, other| moved(&rest, -dot(&rest, other), other));
    let length = dot(&rest, &rest).sqrt();
    (rest.iter().map(|it| it / length).collect(), length)
}

impl Pair<'_, '_> {
    /// The old part's farthest point in a direction, and how far that is, unless there is none. `size` rises to its largest flow.
    fn farthest(&mut self, direction: &[f64], size: &mut f64) -> Result<Option<Extreme>, End> {
        let mut sum = self.old.of_units([]);
        direction.iter().zip(&self.coordinates[0]).for_each(|(&by, it)| sum.add(by, it));
        let (most, best) = self.old.greatest(&sum, 1.0)?;
        *size = size.max(best.proof.size);
        Ok(Some((self.judge(&best)?, most)).filter(|_| best.ray.is_none()))
    }

    /// The same both ways, the backward one first.
    fn extent(&mut self, direction: &[f64], size: &mut f64) -> Result<Option<[Extreme; 2]>, End> {
        let back: Vec<f64> = direction.iter().map(|it| -it).collect();
        Ok(self.farthest(&back, size)?.zip(self.farthest(direction, size)?).map(Into::into))
    }

    /// The corners of one simplex that holds the old part's points, and has no more dimensions than they span.
    fn first_simplex(&mut self, size: &mut f64) -> Result<Option<Vec<Vec<f64>>>, End> {
        let count = self.coordinates[0].len();
        let (mut spanned, mut flat, mut start) = (Vec::new(), Vec::new(), Vec::new());
        while spanned.len() + flat.len() < count {
            let axis = |at| (0..count).map(|it| f64::from(u8::from(it == at))).collect();
            let open = (0..count).map(|at| across(axis(at), spanned.iter().chain(&flat)));
            let (direction, _) = open.max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a port");
            let Some([low, high]) = self.extent(&direction, size)? else { return Ok(None) };
            match low.1 + high.1 > 0.01 * TOLERANCE * *size {
                true => spanned.push(across(moved(&high.0, -1.0, &low.0), spanned.iter()).0),
                false => flat.push(direction),
            }
            if spanned.len() > MOST_DIMENSIONS {
                return Ok(None);
            }
            start = low.0;
        }
        let mut widths = Vec::new();
        for direction in &spanned {
            let Some([low, high]) = self.extent(direction, size)? else { return Ok(None) };
            start = moved(&start, -low.1 - dot(&start, direction), direction);
            widths.push(low.1 + high.1);
        }
        let tips = spanned.iter().zip(widths);
        let tips = tips.map(|(it, width)| moved(&start, spanned.len() as f64 * width, it));
        Ok(Some(tips.chain([start.clone()]).collect()))
    }

    /// Whether the new part reaches every point of the old. It is false if that is out of this method's reach.
    pub(super) fn is_covered(&mut self) -> Result<bool, End> {
        let (count, mut size) = (self.coordinates[0].len() as u32, self.old.first.proof.size);
        for probe in 0..PROBES {
            let scatter = |at: u32| f64::from(probe * count + at + 1).powi(2).sin();
            self.farthest(&(0..count).map(scatter).collect::<Vec<_>>(), &mut size)?;
        }
        let Some(first) = self.first_simplex(&mut size)? else { return Ok(false) };
        let mut waiting: Vec<Vec<Rc<Corner>>> = vec![first.into_iter().map(corner).collect()];
        let mut planes: Vec<(Vec<f64>, f64)> = Vec::new();
        while let Some(simplex) = waiting.pop() {
            self.old.run.layout.physics.solver.settings.check().map_err(Halt::from)?;
            let slack = 0.01 * TOLERANCE * size;
            let heights = |(normal, level): &(Vec<f64>, f64)| -> Vec<f64> {
                simplex.iter().map(|corner| dot(normal, &corner.point) - level).collect()
            };
            let mut cutting: Vec<Vec<f64>> = planes.iter().map(heights).collect();
            cutting.retain(|heights| heights.iter().any(|&it| it > slack));
            if cutting.iter().any(|heights| heights.iter().all(|&it| it >= -slack)) {
                continue;
            }
            if let Some(heights) = cutting.first() {
                waiting.extend(halves(simplex, heights));
            } else if let Some(open) = simplex.iter().find(|it| !it.is_reached.get()) {
                let (distance, normal) = self.distance(&open.point)?;
                if distance > 3.0 * TOLERANCE * size {
                    match self.farthest(&normal, &mut size)? {
                        Some((_, level))
                            if dot(&normal, &open.point) - level > TOLERANCE * size =>
                        {
                            planes.push((normal, level));
                        }
                        _ => return Ok(false),
                    }
                } else {
                    open.is_reached.set(true);
                }
                waiting.push(simplex);
            }
        }
        Ok(true)
    }
}

/// Splits a simplex where a plane crosses the edge from its lowest corner to its highest.
fn halves(simplex: Vec<Rc<Corner>>, heights: &[f64]) -> [Vec<Rc<Corner>>; 2] {
    let by_height = |a: &usize, b: &usize| heights[*a].total_cmp(&heights[*b]);
    let ends = [(0..heights.len()).min_by(by_height), (0..heights.len()).max_by(by_height)];
    let [low, high] = ends.map(|end| end.expect("it has corners"));
    let edge = moved(&simplex[high].point, -1.0, &simplex[low].point);
    let share = heights[low] / (heights[low] - heights[high]);
    let crossing = corner(moved(&simplex[low].point, share, &edge));
    crossing.is_reached.set(simplex[low].is_reached.get() && simplex[high].is_reached.get());
    let mut halves = [simplex.clone(), simplex];
    halves[0][low] = crossing.clone();
    halves[1][high] = crossing;
    halves
}
