//! The standalone picture.

use std::fmt;

use super::body::Body;
use super::figure::{text, text_width};
use super::legend::{ROW, legend};
use super::{INK, MUTED, PAPER, caption};
use crate::Report;
use crate::geometry::{Rect, point};
use crate::text::{markup, shortened};

const MARGIN: f64 = 24.0;

pub(crate) struct Svg<'a>(pub(crate) &'a Report<'a>);

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = self.0;
        let Body { elements, labels, .. } = Body::new(report);
        let corners = labels.taken.iter().flat_map(|taken| [taken.min, taken.max]);
        let frame = Rect::around(corners.chain(report.drawing.points.iter().copied())).grown(14.0);
        let inner = frame.size().x.max(560.0);
        let caption = caption(report.network, &report.marks);
        let caption = wrapped(&shortened(&caption, 600), inner);
        let top = 52.0 + 18.0 * caption.len() as f64;
        let (legend, legend_height) = legend(report, inner);
        let context = wrapped(&shortened(&report.context(), 600), inner);
        let foot = top + frame.size().y + ROW;
        let [width, height] =
            [inner + 2.0 * MARGIN, foot + legend_height + 18.0 * context.len() as f64]
                .map(f64::ceil);

        writeln!(
            f,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" stroke-linecap=\"round\" \
             stroke-linejoin=\"round\" font-family=\"Helvetica, Arial, sans-serif\">"
        )?;
        writeln!(f, "<title>{}</title>", markup(&report.title))?;
        writeln!(f, r#"<rect width="{width}" height="{height}" rx="10" fill="{PAPER}"/>"#)?;
        let title = shortened(&report.title, inner as usize / 11);
        writeln!(f, "{}", text(&title, point(MARGIN, 28.0), 17.0, INK, r#" font-weight="600""#))?;
        for (row, words) in caption.iter().enumerate() {
            writeln!(f, "{}", text(words, point(MARGIN, 50.0 + 18.0 * row as f64), 13.0, INK, ""))?;
        }
        for (row, words) in context.iter().enumerate() {
            let at = point(MARGIN, foot + legend_height + 18.0 * row as f64);
            writeln!(f, "{}", text(words, at, 11.5, MUTED, ""))?;
        }
        let shift = point(width / 2.0 - frame.centre().x, top - frame.min.y);
        writeln!(f, r#"<g transform="translate({shift})" text-anchor="middle">"#)?;
        elements.iter().chain(&labels.elements).try_for_each(|element| writeln!(f, "{element}"))?;
        writeln!(
            f,
            "</g>\n<g transform=\"translate({})\">\n{legend}</g>\n</svg>",
            point(MARGIN, foot)
        )
    }
}

fn wrapped(sentence: &str, width: f64) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for word in sentence.split(' ') {
        match rows.last_mut() {
            Some(row) if text_width(row, 13.0) + text_width(word, 13.0) < width => {
                *row += &format!(" {word}")
            }
            _ => rows.push(word.to_owned()),
        }
    }
    rows
}
