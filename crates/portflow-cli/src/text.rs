//! Numbers, names and lists as a person reads them.

use std::cmp::Ordering;
use std::fmt::Display;
use std::io::{self, Write};

use portflow::Amount;

/// A number or a range with its thousands set off, as in `[-9999, 12,500.25]`. Nothing is rounded.
pub(crate) fn grouped(number: impl Display) -> String {
    /// Four digits read well as they are.
    const FEWEST_DIGITS: usize = 5;
    let text = number.to_string();
    let mut result = String::with_capacity(text.len());
    for run in text.split_inclusive(|letter: char| !letter.is_ascii_digit()) {
        let digits = run.bytes().take_while(u8::is_ascii_digit).count();
        let is_grouped = digits >= FEWEST_DIGITS && !result.ends_with('.');
        for (at, letter) in run.char_indices() {
            if is_grouped && (1..digits).contains(&at) && (digits - at) % 3 == 0 {
                result.push(',');
            }
            result.push(letter);
        }
    }
    result
}

/// A short decimal as it is, and any other number rounded and marked with `~`.
pub(crate) fn number(amount: &Amount) -> String {
    const LONGEST_EXACT: usize = 13;
    const DIGITS: usize = 7;
    let (exact, float) = (amount.to_string(), amount.to_f64());
    if (!exact.contains('/') && exact.len() <= LONGEST_EXACT) || !float.is_normal() {
        return grouped(exact);
    }
    let near: f64 = format!("{float:.*e}", DIGITS - 1).parse().unwrap_or(float);
    let is_plain = (1e-6..1e15).contains(&near.abs());
    format!("~{}", if is_plain { grouped(near) } else { format!("{near:e}") })
}

/// Exactly, unless it has so long a fraction as files of floating-point numbers give.
pub(crate) fn exact_if_short(amount: &Amount) -> String {
    const LONGEST_EXACT: usize = 16;
    let exact = amount.to_string();
    if exact.len() > LONGEST_EXACT && exact.contains(['.', '/']) {
        number(amount)
    } else {
        grouped(exact)
    }
}

/// To a tenth. Only what is exactly nothing or exactly all shows as 0% or 100%.
pub(crate) fn percent(share: &Amount) -> String {
    let tenths = (share.to_f64() * 1000.0).round();
    let tenths = match share.cmp(&1.into()) {
        Ordering::Less if tenths == 0.0 && share.is_positive() => return "under 0.1%".to_owned(),
        Ordering::Less => tenths.min(999.0),
        Ordering::Equal => tenths,
        Ordering::Greater => tenths.max(1001.0),
    };
    format!("{}%", tenths / 10.0)
}

/// `1 node`, or `12,500 nodes`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// One line, with its control characters spelt as JSON spells them.
pub(crate) fn printable(text: impl Display) -> String {
    let text = text.to_string();
    if !text.contains(char::is_control) {
        return text;
    }
    let spelt = |letter: char| match letter {
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if letter.is_control() => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.to_string(),
    };
    text.chars().map(spelt).collect()
}

/// The first `most` items, joined by commas.
pub(crate) fn listing(items: impl IntoIterator<Item: Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(printable).collect();
    match (shown.is_empty(), items.next()) {
        (true, _) => "none".to_owned(),
        (false, None) => shown.join(", "),
        (false, Some(_)) => format!("{}, ...", shown.join(", ")),
    }
}

/// Writes at most `rows` of `count` lines, and says how to see the others.
pub(crate) fn write_rows(
    output: &mut dyn Write,
    lines: impl Iterator<Item: Display>,
    count: usize,
    rows: usize,
) -> io::Result<()> {
    lines.take(rows).try_for_each(|line| writeln!(output, "{}", printable(line)))?;
    match count.saturating_sub(rows) {
        0 => Ok(()),
        more => writeln!(
            output,
            "... and {} more; --all, --json or -o FILE gives them all",
            grouped(more)
        ),
    }
}

/// Writes an empty line, a title and at most `rows` lines, unless there are none.
pub(crate) fn section(
    output: &mut dyn Write,
    title: impl Display,
    lines: impl ExactSizeIterator<Item = String>,
    rows: usize,
) -> io::Result<()> {
    let count = lines.len();
    if count == 0 {
        return Ok(());
    }
    writeln!(output, "\n{title}:")?;
    write_rows(output, lines, count, rows)
}

/// Passes UTF-8 on, with each control character but line ends and tabs as an escape. JSON keeps its meaning.
pub(crate) struct Escaping<W> {
    output: W,
    /// Whether the last byte was [`C1_LEAD`], which is held back until the next shows what it starts.
    holds_lead: bool,
}

/// The first byte of U+0080 to U+00BF, whose first half are control characters.
const C1_LEAD: u8 = 0xc2;

impl<W: Write> Escaping<W> {
    pub(crate) fn new(output: W) -> Self {
        Self { output, holds_lead: false }
    }
}

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_suspect = |byte: u8| {
            (byte.is_ascii_control() & (byte != b'\n') & (byte != b'\t')) | (byte == C1_LEAD)
        };
        // With no early exit, the scan runs on vectors.
        if !bytes.iter().fold(self.holds_lead, |any, &byte| any | is_suspect(byte)) {
            return self.output.write_all(bytes).map(|()| bytes.len());
        }
        let mut safe = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match (std::mem::replace(&mut self.holds_lead, byte == C1_LEAD), byte) {
                (true, 0xa0..) => safe.extend([C1_LEAD, byte]),
                (false, C1_LEAD) => {}
                (false, _) if !is_suspect(byte) => safe.push(byte),
                _ => write!(safe, "\\u{byte:04x}")?,
            }
        }
        self.output.write_all(&safe).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_whole_parts_are_grouped() {
        let numbers = ["9999", "-10000", "123456.7890123", "[0.00001, 1234567]", "100000/3", "inf"];
        assert_eq!(
            numbers.map(grouped),
            ["9999", "-10,000", "123,456.7890123", "[0.00001, 1,234,567]", "100,000/3", "inf"]
        );
    }

    #[test]
    fn control_characters_are_escaped_wherever_the_writes_are_cut() {
        let text = "a\u{1b}[2J\u{9b}°ß\r\u{7f}\n";
        for size in 1..=text.len() {
            let mut output = Escaping::new(Vec::new());
            text.as_bytes().chunks(size).for_each(|chunk| output.write_all(chunk).unwrap());
            assert_eq!(output.output, "a\\u001b[2J\\u009b°ß\\u000d\\u007f\n".as_bytes());
        }
    }
}
