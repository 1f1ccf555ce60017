//! The SVG elements that the picture and its legend are made of.

use std::fmt;

use super::{INK, PAPER, Stroke};
use crate::declared::NodeKind;
use crate::geometry::{Point, point};
use crate::text::markup;

/// Writes `x y`, as path data takes it.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", short(self.x), short(self.y))
    }
}

/// Two decimals at most, and no negative zero.
pub(super) fn short(number: f64) -> f64 {
    (number * 100.0).round() / 100.0 + 0.0
}

pub(super) fn line(path: &str, Stroke { colour, width, is_dashed }: Stroke) -> String {
    let dashes = if is_dashed { r#" stroke-dasharray="4 5""# } else { "" };
    format!(
        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{}"{dashes}/>"#,
        short(width)
    )
}

/// The head of a one-way arc is solid. That of the flow on a two-way line is open.
pub(super) fn arrow(middle: Point, heading: Point, stroke: Stroke, is_solid: bool) -> String {
    let size = 2.6 + 1.1 * stroke.width;
    let (tip, back, wing) =
        (middle + heading * size, middle - heading * size, heading.normal() * (0.8 * size));
    let fill = if is_solid { stroke.colour } else { PAPER };
    let corners = format!("M{tip}L{}L{}Z", back + wing, back - wing);
    format!(r#"<path d="{corners}" fill="{fill}" stroke="{}" stroke-width="1.3"/>"#, stroke.colour)
}

pub(super) fn disc(at: Point, radius: f64, fill: &str) -> String {
    format!(
        r#"<circle cx="{}" cy="{}" r="{}" fill="{fill}"/>"#,
        short(at.x),
        short(at.y),
        short(radius)
    )
}

pub(super) fn node(at: Point, radius: f64, kind: NodeKind) -> String {
    let square = |fill: &str| {
        let (corner, side) = (at - point(radius, radius), short(2.0 * radius));
        let edge = short(radius / 3.5);
        format!(
            r#"<path d="M{corner}h{side}v{side}h-{side}Z" fill="{fill}" stroke="{INK}" stroke-width="{edge}"/>"#
        )
    };
    match kind {
        NodeKind::Junction => disc(at, radius, INK) + &disc(at, 0.7 * radius, PAPER),
        NodeKind::Producer => square("#35b58c"),
        NodeKind::Consumer => square(INK),
    }
}

/// Text whose middle is at height `at.y`.
pub(super) fn text(content: &str, at: Point, size: f64, colour: &str, style: &str) -> String {
    let (x, y) = (short(at.x), short(at.y + 0.35 * size));
    format!(
        r#"<text x="{x}" y="{y}" font-size="{size}" fill="{colour}"{style}>{}</text>"#,
        markup(content)
    )
}

/// A generous guess: the viewer chooses the font.
pub(super) fn text_width(content: &str, size: f64) -> f64 {
    let width = |letter: char| match letter {
        ' ' | '.' | ',' | 'i' | 'l' | 'f' | 't' | 'r' => 0.38,
        'A'..='Z' | 'm' | 'w' => 0.78,
        '\u{2e80}'.. => 1.05,
        _ => 0.62,
    };
    size * content.chars().map(width).sum::<f64>()
}
