//! The picture alone, and the look that its two formats share.

mod body;
mod dot;
mod dots;
mod figure;
mod labels;
mod legend;
mod svg;

use portflow::{Arc, Direction};

use crate::declared::Declared;
use crate::marks::{BANDS, Load, Marks, Reason, is_closed};
pub(crate) use dot::Dot;
pub(crate) use svg::Svg;

const PAPER: &str = "#ffffff";
const INK: &str = "#1c2733";
const MUTED: &str = "#566373";
const ALARM: &str = "#cf2a3c";
const SIDE: &str = "#ffe3a3";
const STRANDED: &str = "#b86e00";
/// From the lowest prices to the highest.
const PRICES: [&str; BANDS] = ["#2b6cb0", "#5fb0c9", "#b5d9a0", "#f6d365", "#ee8f3f", "#b8322f"];
/// The most characters of a name that a picture shows.
const NAME_LIMIT: usize = 28;

#[derive(Clone, Copy, PartialEq)]
struct Stroke {
    colour: &'static str,
    width: f64,
    is_dashed: bool,
}

impl Stroke {
    const CLOSED: Self = Self { colour: MUTED, width: 1.0, is_dashed: true };

    fn of_load(load: Load, reason: Reason) -> Self {
        let (colour, width) = match (load, reason) {
            (Load::Idle, _) => ("#a3aebb", 1.3),
            (Load::Light, _) => ("#62a8dc", 2.2),
            (Load::Heavy, Reason::Traffic) => ("#e6b93c", 2.6),
            (Load::Full, Reason::Traffic) => ("#e8802a", 3.0),
            (Load::Heavy, _) => ("#2672b8", 3.0),
            (Load::Full, _) => ("#173f73", 3.8),
            (Load::Over, _) => (ALARM, 3.4),
        };
        Self { colour, width, is_dashed: false }
    }

    fn of_proof(reason: Reason, is_dashed: bool) -> Self {
        let (colour, width) =
            if reason == Reason::Traffic { ("#5c1445", 6.0) } else { (ALARM, 4.4) };
        Self { colour, width: if is_dashed { 1.8 } else { width }, is_dashed }
    }

    fn of_arc(network: Declared<'_>, marks: &Marks, arc: Arc<'_>) -> Self {
        if marks.is_marked(network, arc) {
            Self::of_proof(marks.proof.reason, marks.is_empty_in_cut(arc))
        } else if is_closed(arc) {
            Self::CLOSED
        } else {
            Self::of_load(marks.load(arc), marks.proof.reason)
        }
    }
}

fn port_colour(direction: Direction) -> &'static str {
    match direction {
        Direction::In => "#0b7a5b",
        Direction::Out => "#7a45b8",
        _ => "#8a5a00",
    }
}
