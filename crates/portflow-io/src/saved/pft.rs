//! The `.pft` file. This is the only module that uses bincode.
//!
//! The magic, the version, the length of the body and its CRC-32 come first, all little-endian. The body is in bincode's
//! standard encoding: the ports, then each component's ports and cut values, the values as exact text.

use std::io::{self, Write};

use bincode::config::standard;
use bincode::{BorrowDecode, Encode};
use portflow_typing::{Amount, Component, Direction, PortLabel, PortSet, Typing};

/// As in PNG, the odd bytes show when a file was sent as text.
const MAGIC: &[u8; 8] = b"\x89PFT\r\n\x1a\n";
const VERSION: u32 = 1;
const DIRECTIONS: [Direction; 3] = [Direction::In, Direction::Out, Direction::Both];

pub(crate) fn is_pft(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC[..4])
}

pub(super) fn write(typing: &Typing, mut output: impl Write) -> io::Result<()> {
    let body = encode(typing)?;
    output.write_all(MAGIC)?;
    output.write_all(&VERSION.to_le_bytes())?;
    output.write_all(&(body.len() as u64).to_le_bytes())?;
    output.write_all(&crc32fast::hash(&body).to_le_bytes())?;
    output.write_all(&body)?;
    output.flush()
}

fn put(body: &mut Vec<u8>, value: impl Encode) -> io::Result<()> {
    bincode::encode_into_std_write(value, body, standard()).map(drop).map_err(io::Error::other)
}

fn encode(typing: &Typing) -> io::Result<Vec<u8>> {
    let (mut body, mut text) = (Vec::new(), Vec::new());
    put(&mut body, typing.ports().len())?;
    for port in typing.ports() {
        let direction = DIRECTIONS.iter().position(|&it| it == port.direction());
        put(&mut body, (port.name(), direction.ok_or(io::ErrorKind::Unsupported)?))?;
    }
    put(&mut body, typing.components().len())?;
    for component in typing.components() {
        put(&mut body, component.ports().iter().collect::<Vec<_>>())?;
        put(&mut body, component.cuts().len())?;
        for cut in component.cuts() {
            text.clear();
            write!(text, "{cut}")?;
            put(&mut body, &text)?;
        }
    }
    Ok(body)
}

pub(super) fn read(bytes: &[u8]) -> Result<Typing, String> {
    let mut body = Body(checked_body(bytes)?);
    let ports = body.list(Body::port);
    let parts = ports.and_then(|ports| Some((body.list(|body| body.table(ports.len()))?, ports)));
    let (tables, ports) =
        parts.filter(|_| body.0.is_empty()).ok_or("the saved typing is malformed")?;
    let component = |(ports, cuts)| match Component::from_cuts(ports, cuts) {
        Ok(outcome) => {
            outcome.into_result().map_err(|_| "the saved typing admits no flow".to_owned())
        }
        Err(error) => Err(error.to_string()),
    };
    let components = tables.into_iter().map(component).collect::<Result<_, _>>()?;
    let typing = Typing::from_components(ports, components).map_err(|error| error.to_string())?;
    typing.validate().map_err(|error| error.to_string())?;
    Ok(typing)
}

fn checked_body(bytes: &[u8]) -> Result<&[u8], String> {
    const CUT_SHORT: &str = "the saved typing is cut short";
    let (magic, rest) = bytes.split_first_chunk().ok_or(CUT_SHORT)?;
    if magic != MAGIC {
        return Err("the saved typing is damaged: it may have been copied as text".to_owned());
    }
    let (version, rest) = rest.split_first_chunk().ok_or(CUT_SHORT)?;
    let version = u32::from_le_bytes(*version);
    if version != VERSION {
        return Err(format!(
            "the saved typing has version {version}, and this release reads version {VERSION}: upgrade portflow"
        ));
    }
    let (length, rest) = rest.split_first_chunk().ok_or(CUT_SHORT)?;
    let (checksum, body) = rest.split_first_chunk().ok_or(CUT_SHORT)?;
    match u64::from_le_bytes(*length) {
        length if length > body.len() as u64 => {
            Err(format!("{CUT_SHORT}: it has {} of {length} bytes", body.len()))
        }
        length if length < body.len() as u64 => {
            Err("the saved typing has bytes after its end".to_owned())
        }
        _ if crc32fast::hash(body) != u32::from_le_bytes(*checksum) => {
            Err("the saved typing was altered: its checksum does not match".to_owned())
        }
        _ => Ok(body),
    }
}

/// What is left of the body. Nothing is allocated on the word of a length.
struct Body<'a>(&'a [u8]);

impl<'a> Body<'a> {
    fn take<T: BorrowDecode<'a, ()>>(&mut self) -> Option<T> {
        let (value, length) = bincode::borrow_decode_from_slice(self.0, standard()).ok()?;
        self.0 = &self.0[length..];
        Some(value)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.take::<usize>()?).map(|_| item(self)).collect()
    }

    fn port(&mut self) -> Option<PortLabel> {
        let (name, direction): (&str, usize) = self.take()?;
        Some(PortLabel::new(name, *DIRECTIONS.get(direction)?))
    }

    fn table(&mut self, port_count: usize) -> Option<(PortSet, Vec<Amount>)> {
        let ports = self.list(|body| body.take().filter(|&port: &usize| port < port_count))?;
        let cuts = self.list(|body| body.take::<&str>()?.parse().ok())?;
        ports
            .is_sorted_by(|first, second| first < second)
            .then(|| (ports.into_iter().collect(), cuts))
    }
}
