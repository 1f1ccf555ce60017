//! The picture alone, and the look that its two formats share.

mod body;
mod dot;
mod dots;
mod figure;
mod labels;
mod legend;
mod svg;

use portflow::{Arc, ArcId, Direction};

use crate::declared::Declared;
use crate::marks::{BANDS, Load, Marks, Reason, Scale, is_closed};
pub(crate) use dot::Dot;
pub(crate) use svg::Svg;

const PAPER: &str = "#ffffff";
const INK: &str = "#1c2733";
const MUTED: &str = "#566373";
const ALARM: &str = "#cf2a3c";
const SIDE: &str = "#ffe3a3";
const STRANDED: &str = "#b86e00";
const PEAK: &str = "#5c1445";
/// From the lowest prices to the highest.
const PRICES: [&str; BANDS] = ["#2b6cb0", "#5fb0c9", "#b5d9a0", "#f6d365", "#ee8f3f", "#b8322f"];

#[derive(Clone, Copy, PartialEq)]
struct Stroke {
    colour: &'static str,
    width: f64,
    is_dashed: bool,
}

impl Stroke {
    const CLOSED: Self = Self { colour: MUTED, width: 1.0, is_dashed: true };
    const LOST: Self = Self { colour: INK, width: 3.0, is_dashed: true };

    fn of_load(load: Load, scale: Scale) -> Self {
        let (colour, width) = match (load, scale) {
            (Load::Idle, Scale::Faint) => ("#dde2e9", 1.3),
            (Load::Idle, _) => ("#a3aebb", 1.3),
            (_, Scale::Faint) => ("#a3aebb", 1.8),
            (Load::Light, _) => ("#62a8dc", 2.2),
            (Load::Heavy, Scale::Shares) => ("#e6b93c", 2.6),
            (Load::Full, Scale::Shares) => ("#e8802a", 3.0),
            (Load::Heavy, _) => ("#2672b8", 3.0),
            (Load::Full, _) => ("#173f73", 3.8),
            (Load::Over, _) => (ALARM, 3.4),
        };
        Self { colour, width, is_dashed: false }
    }

    fn of_proof(marks: &Marks, is_dashed: bool) -> Self {
        let (colour, width) = match (marks.proof.reason, marks.scale()) {
            (Reason::Built, _) => (port_colour(Direction::In), 6.0),
            (Reason::Risk, _) | (_, Scale::Shares | Scale::Faint) => (PEAK, 5.5),
            _ => (ALARM, 4.4),
        };
        Self { colour, width: if is_dashed { 1.8 } else { width }, is_dashed }
    }

    fn of_arc(network: Declared<'_>, marks: &Marks, arc: Arc<'_>) -> Self {
        if marks.lost.contains(&arc.id().index()) {
            Self::LOST
        } else if marks.is_marked(network, arc) {
            Self::of_proof(marks, marks.is_empty_in_cut(arc))
        } else if is_closed(arc) {
            Self::CLOSED
        } else {
            Self::of_load(marks.load(arc), marks.scale())
        }
    }
}

/// The caption, after what was lost.
fn caption(network: Declared<'_>, marks: &Marks) -> String {
    let lost = marks.lost.iter().map(|&arc| arc_name(network, arc));
    match Vec::from_iter(lost).join(" and ") {
        none if none.is_empty() => marks.caption.clone(),
        lost => format!("Without {lost}. {}", marks.caption),
    }
}

fn arc_name(network: Declared<'_>, index: usize) -> String {
    let arc = network.whole.arc(ArcId::new(index));
    let is_telling = |name: &&str| !name.bytes().all(|byte| byte.is_ascii_digit());
    match (arc.name().filter(is_telling), arc.from().zip(arc.to())) {
        (None, Some((from, to))) => format!("{} – {}", network.name(from), network.name(to)),
        _ => arc.to_string(),
    }
}

fn port_colour(direction: Direction) -> &'static str {
    match direction {
        Direction::In => "#0b7a5b",
        Direction::Out => "#7a45b8",
        _ => "#8a5a00",
    }
}
