//! Points and boxes in the plane. As on a screen, y grows downwards.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use serde::{Serialize, Serializer};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(crate) fn at_angle(angle: f64) -> Self {
        point(angle.cos(), angle.sin())
    }

    /// Somewhere within 1 of the origin on each axis.
    pub(crate) fn random(rng: &mut fastrand::Rng) -> Self {
        point(2.0 * rng.f64() - 1.0, 2.0 * rng.f64() - 1.0)
    }

    pub(crate) fn mean(points: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        let count = points.clone().count();
        (count > 0).then(|| points.sum::<Self>() * (1.0 / count as f64))
    }

    pub(crate) fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same direction at length 1. The origin points right.
    pub(crate) fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * (1.0 / length) } else { point(1.0, 0.0) }
    }

    /// Turned by a right angle.
    pub(crate) fn normal(self) -> Self {
        point(-self.y, self.x)
    }

    pub(crate) fn distance_to(self, [from, to]: [Self; 2]) -> f64 {
        let along = to - from;
        let share = (self - from).dot(along) / along.dot(along).max(f64::MIN_POSITIVE);
        (self - from - along * share.clamp(0.0, 1.0)).length()
    }
}

/// Whether two segments cross at a point inside both.
pub(crate) fn cross(first: [Point; 2], second: [Point; 2]) -> bool {
    let separates =
        |[a, b]: [Point; 2], [c, d]: [Point; 2]| (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0;
    separates(first, second) && separates(second, first)
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl Sum for Point {
    fn sum<I: Iterator<Item = Self>>(points: I) -> Self {
        points.fold(Self::default(), Add::add)
    }
}

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.x as f32, self.y as f32].serialize(serializer)
    }
}

/// A box with upright sides.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Rect {
    pub(crate) min: Point,
    pub(crate) max: Point,
}

impl Rect {
    /// The least box round some points, or the origin if there are none.
    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let boxes = points.into_iter().map(|at| Self { min: at, max: at });
        let both = |a: Self, b: Self| Self {
            min: point(a.min.x.min(b.min.x), a.min.y.min(b.min.y)),
            max: point(a.max.x.max(b.max.x), a.max.y.max(b.max.y)),
        };
        boxes.reduce(both).unwrap_or_default()
    }

    pub(crate) fn size(self) -> Point {
        self.max - self.min
    }

    pub(crate) fn centre(self) -> Point {
        self.min * 0.5 + self.max * 0.5
    }

    pub(crate) fn grown(self, margin: f64) -> Self {
        let margin = point(margin, margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        (self.min.x <= other.max.x && other.min.x <= self.max.x)
            && (self.min.y <= other.max.y && other.min.y <= self.max.y)
    }
}
