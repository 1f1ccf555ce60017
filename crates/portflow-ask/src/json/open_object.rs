//! One more field at the end of JSON that is being streamed.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;

/// Passes a JSON object on but for its end, so that one more field can follow.
#[derive(Debug)]
pub struct OpenObject<W> {
    output: W,
    held: Vec<u8>,
}

impl<W: Write> OpenObject<W> {
    /// Enough for the closing brace and the space round it.
    const HELD: usize = 16;
    const BUFFERED: usize = 1 << 16;

    /// Passes on to `output`.
    pub fn new(output: W) -> Self {
        Self { output, held: Vec::new() }
    }

    /// Ends the object with a field, laid out as the others are. It says whether there was an object.
    ///
    /// # Errors
    /// If the output fails.
    pub fn close(mut self, key: &str, value: &impl Serialize) -> io::Result<bool> {
        let Some(body) = self.held.trim_ascii_end().strip_suffix(b"}") else {
            return self.output.write_all(&self.held).map(|()| false);
        };
        let fields = body.trim_ascii_end();
        self.output.write_all(fields)?;
        if fields.len() < body.len() {
            write!(self.output, ",\n  \"{key}\": ")?;
            value
                .serialize(&mut serde_json::Serializer::with_formatter(&mut self.output, Spaced))?;
        } else {
            write!(self.output, ",\"{key}\":")?;
            serde_json::to_writer(&mut self.output, value)?;
        }
        self.output.write_all(&self.held[fields.len()..])?;
        self.output.flush().map(|()| true)
    }
}

impl<W: Write> Write for OpenObject<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend(bytes);
        if self.held.len() > Self::BUFFERED {
            let ready = self.held.len() - Self::HELD;
            self.output.write_all(&self.held[..ready])?;
            self.held.drain(..ready);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// One line, with a space after each comma and colon.
struct Spaced;

impl Formatter for Spaced {
    fn begin_array_value<W: ?Sized + Write>(
        &mut self,
        output: &mut W,
        is_first: bool,
    ) -> io::Result<()> {
        output.write_all(if is_first { b"" } else { b", " })
    }

    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        output: &mut W,
        is_first: bool,
    ) -> io::Result<()> {
        self.begin_array_value(output, is_first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, output: &mut W) -> io::Result<()> {
        output.write_all(b": ")
    }
}
