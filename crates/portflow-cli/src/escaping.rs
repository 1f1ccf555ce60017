//! Text that cannot drive a terminal.

use std::io::{self, Write};

use portflow_ask::text::is_unprintable;

/// Passes UTF-8 on, with an escape for each character that would drive a terminal or reverse its text, but for line ends and
/// tabs. JSON keeps its meaning.
pub(crate) struct Escaping<W> {
    output: W,
    /// The start of a character, which is held back until the rest shows what it is.
    held: Vec<u8>,
}

/// The first bytes of the further control characters, and of those that reverse text.
const LEADS: [u8; 2] = [0xc2, 0xe2];

impl<W: Write> Escaping<W> {
    pub(crate) fn new(output: W) -> Self {
        Self { output, held: Vec::new() }
    }
}

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_suspect = |byte: u8| {
            (byte.is_ascii_control() & (byte != b'\n') & (byte != b'\t'))
                | (byte == LEADS[0])
                | (byte == LEADS[1])
        };
        // With no early exit, the scan runs on vectors.
        if !bytes.iter().fold(!self.held.is_empty(), |any, &byte| any | is_suspect(byte)) {
            return self.output.write_all(bytes).map(|()| bytes.len());
        }
        let mut safe = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            if self.held.is_empty() && !is_suspect(byte) {
                safe.push(byte);
                continue;
            }
            self.held.push(byte);
            match str::from_utf8(&self.held).map(|text| text.chars().next()) {
                Err(error) if error.error_len().is_none() => continue,
                Ok(Some(letter)) if is_unprintable(letter) => {
                    write!(safe, "\\u{:04x}", u32::from(letter))?
                }
                Ok(_) => safe.extend(&self.held),
                Err(_) => write!(safe, "{}", char::REPLACEMENT_CHARACTER)?,
            }
            self.held.clear();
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
        let text = "a\u{1b}[2J\u{9b}°ß€\u{202e}\r\u{7f}\n";
        for size in 1..=text.len() {
            let mut output = Escaping::new(Vec::new());
            text.as_bytes().chunks(size).for_each(|chunk| output.write_all(chunk).unwrap());
            assert_eq!(output.output, "a\\u001b[2J\\u009b°ß€\\u202e\\u000d\\u007f\n".as_bytes());
        }
    }
}
