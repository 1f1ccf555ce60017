//! The HTML page.

use portflow::Error;

use crate::Report;
use crate::text::markup;

pub(crate) fn html(report: &Report<'_>) -> Result<String, Error> {
    let (title, picture) = (markup(&report.title), report.to_svg());
    Ok(format!("<!doctype html>\n<meta charset=\"utf-8\">\n<title>{title}</title>\n{picture}"))
}
