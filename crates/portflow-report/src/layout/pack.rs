//! Puts components side by side.

use crate::geometry::{Point, Rect, point};

/// Moves the pieces onto shelves, tallest first, so that together they are about as wide as a screen.
pub(super) fn shelve(pieces: &mut [Vec<Point>]) {
    let frame = |piece: &[Point]| Rect::around(piece.iter().copied()).grown(0.5);
    let mut framed: Vec<_> = pieces.iter_mut().map(|piece| (frame(piece), piece)).collect();
    framed.sort_by(|a, b| b.0.size().y.total_cmp(&a.0.size().y));
    let sizes = framed.iter().map(|(frame, _)| frame.size());
    let area: f64 = sizes.clone().map(|size| size.x * size.y).sum();
    let width = sizes.map(|size| size.x).fold((2.6 * area).sqrt(), f64::max);

    let (mut corner, mut bottom) = (Point::default(), 0.0_f64);
    for (frame, piece) in framed {
        if corner.x + frame.size().x > width {
            corner = point(0.0, bottom);
        }
        piece.iter_mut().for_each(|at| *at = *at - frame.min + corner);
        bottom = bottom.max(corner.y + frame.size().y);
        corner.x += frame.size().x;
    }
}
