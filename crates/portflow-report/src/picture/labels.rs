//! Labels that do not cover each other.

use super::PAPER;
use super::figure::{short, text, text_width};
use crate::geometry::{Point, Rect, point};

/// The labels placed so far, and the room that they take.
#[derive(Default)]
pub(super) struct Labels {
    pub(super) taken: Vec<Rect>,
    pub(super) elements: Vec<String>,
}

/// Where a label may go: `gap` from a point, in some direction.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) at: Point,
    pub(super) toward: Point,
    pub(super) gap: f64,
}

impl Spot {
    fn frame(self, half: Point) -> Rect {
        let Self { at, toward, gap } = self;
        // On a slant the label hangs by its corner, which keeps it clear of a line across that direction.
        let lean = |share: f64| (2.5 * share).clamp(-1.0, 1.0);
        let centre = at + toward * gap + point(lean(toward.x) * half.x, lean(toward.y) * half.y);
        Rect { min: centre - half, max: centre + half }
    }
}

impl Labels {
    /// Takes the first free spot.
    fn claim(&mut self, spots: impl IntoIterator<Item = Spot>, half: Point) -> Option<Rect> {
        let mut frames = spots.into_iter().map(|spot| spot.frame(half));
        let free = frames.find(|&frame| !self.taken.iter().any(|taken| taken.meets(frame)));
        self.taken.extend(free);
        free
    }

    /// Plain text, on a patch of background.
    pub(super) fn write(&mut self, content: &str, spots: &[Spot], size: f64, colour: &str) {
        let half = point(text_width(content, size) / 2.0, 0.55 * size);
        let Some(frame) = self.claim(spots.iter().copied(), half) else { return };
        let halo = format!(r#" stroke="{PAPER}" stroke-width="3" paint-order="stroke""#);
        self.elements.push(text(content, frame.centre(), size, colour, &halo));
    }

    /// White text on a coloured tag.
    pub(super) fn tag(&mut self, content: &str, spot: Spot, colour: &str) {
        let half = point(text_width(content, 12.5) / 2.0 + 8.0, 10.5);
        let Some(frame) = self.claim([spot], half) else { return };
        let [x, y, width] = [frame.min.x, frame.min.y, frame.size().x].map(short);
        self.elements.push(format!(
            r#"<rect x="{x}" y="{y}" width="{width}" height="21" rx="6" fill="{colour}"/>"#
        ));
        self.elements.push(text(content, frame.centre(), 12.0, PAPER, r#" font-weight="600""#));
    }
}
