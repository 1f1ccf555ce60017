//! The picture alone, and the look that its two formats share.

mod dot;
mod figure;
mod labels;
mod legend;
mod svg;

use portflow::{Arc, Direction};

use crate::marks::{Load, Marks};
pub(crate) use dot::Dot;
pub(crate) use svg::Svg;

const PAPER: &str = "#ffffff";
const INK: &str = "#1c2733";
const MUTED: &str = "#566373";
const ALARM: &str = "#cf2a3c";
const SIDE: &str = "#ffe3a3";
/// The most characters of a name that a picture shows.
const NAME_LIMIT: usize = 28;

#[derive(Clone, Copy)]
struct Stroke {
    colour: &'static str,
    width: f64,
    is_dashed: bool,
}

impl Stroke {
    fn of_load(load: Load) -> Self {
        let (colour, width) = match load {
            Load::Idle => ("#a3aebb", 1.3),
            Load::Light => ("#62a8dc", 2.2),
            Load::Heavy => ("#2672b8", 3.0),
            Load::Full => ("#173f73", 3.8),
        };
        Self { colour, width, is_dashed: false }
    }

    fn of_proof(is_dashed: bool) -> Self {
        Self { colour: ALARM, width: if is_dashed { 1.8 } else { 4.4 }, is_dashed }
    }

    fn of_arc(marks: &Marks, arc: Arc<'_>) -> Self {
        if marks.proof.has_arc(arc) {
            Self::of_proof(marks.is_empty_in_cut(arc))
        } else {
            Self::of_load(marks.load(arc))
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
