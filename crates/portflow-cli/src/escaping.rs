//! Text that cannot drive a terminal.

use std::io::{self, Write};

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
    fn control_characters_are_escaped_wherever_the_writes_are_cut() {
        let text = "a\u{1b}[2J\u{9b}°ß\r\u{7f}\n";
        for size in 1..=text.len() {
            let mut output = Escaping::new(Vec::new());
            text.as_bytes().chunks(size).for_each(|chunk| output.write_all(chunk).unwrap());
            assert_eq!(output.output, "a\\u001b[2J\\u009b°ß\\u000d\\u007f\n".as_bytes());
        }
    }
}
