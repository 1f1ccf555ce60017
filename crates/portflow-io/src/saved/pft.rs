//! The `.pft` file. This is the only module that uses bincode.
//!
//! The magic, the version, the length of the body and its CRC-32 come first, all little-endian. The body is in bincode's
//! standard encoding, with amounts as exact text.
//!
//! - Version 1 has the ports, then each component's ports and cut values.
//! - Version 2 says after the ports whether it has costs. A component with no cut values is a network: its count of inner
//!   nodes, its arcs, and its tables. An arc has two points, its upper bound, its lower bound unless that is the opposite,
//!   and its cost if there are costs.

use std::io::{self, Write};

use bincode::config::standard;
use bincode::{BorrowDecode, Encode};
use portflow::mimic::{Mimic, Term};
use portflow::{Cost, CostShape};
use portflow_typing::{Amount, Component, Direction, Interval, PortLabel, Typing};

use super::{Content, pieces};

/// As in PNG, the odd bytes show when a file was sent as text.
const MAGIC: &[u8; 8] = b"\x89PFT\r\n\x1a\n";
/// The version that holds only tables, and is still written for them.
const TABLES: u32 = 1;
const VERSION: u32 = 2;
const DIRECTIONS: [Direction; 3] = [Direction::In, Direction::Out, Direction::Both];

pub(crate) fn is_pft(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC[..4])
}

pub(super) fn write(
    ports: &[PortLabel],
    pieces: &[Mimic<'_>],
    has_costs: bool,
    mut output: impl Write,
) -> io::Result<()> {
    let is_tables = !has_costs && pieces.iter().all(|piece| piece.as_table().is_some());
    let mut draft = Draft::default();
    draft.put(ports.len())?;
    for port in ports {
        let direction = DIRECTIONS.iter().position(|&it| it == port.direction());
        draft.put((port.name(), direction.ok_or(io::ErrorKind::Unsupported)?))?;
    }
    if !is_tables {
        draft.put(has_costs)?;
    }
    draft.put(pieces.len())?;
    pieces.iter().try_for_each(|piece| draft.piece(piece, has_costs))?;
    let body = draft.body;
    output.write_all(MAGIC)?;
    output.write_all(&if is_tables { TABLES } else { VERSION }.to_le_bytes())?;
    output.write_all(&(body.len() as u64).to_le_bytes())?;
    output.write_all(&crc32fast::hash(&body).to_le_bytes())?;
    output.write_all(&body)?;
    output.flush()
}

/// The bytes that a piece without costs takes.
pub(super) fn piece_bytes(piece: &Mimic<'_>) -> usize {
    let mut draft = Draft::default();
    draft.piece(piece, false).map_or(usize::MAX, |()| draft.body.len())
}

#[derive(Default)]
struct Draft {
    body: Vec<u8>,
    text: Vec<u8>,
}

impl Draft {
    fn put(&mut self, value: impl Encode) -> io::Result<()> {
        bincode::encode_into_std_write(value, &mut self.body, standard())
            .map(drop)
            .map_err(io::Error::other)
    }

    fn amount(&mut self, amount: Option<&Amount>) -> io::Result<()> {
        let mut text = std::mem::take(&mut self.text);
        text.clear();
        amount.map_or(Ok(()), |amount| write!(text, "{amount}"))?;
        self.put(&text)?;
        self.text = text;
        Ok(())
    }

    fn amounts(&mut self, amounts: &[Amount]) -> io::Result<()> {
        self.put(amounts.len())?;
        amounts.iter().try_for_each(|amount| self.amount(Some(amount)))
    }

    fn piece(&mut self, piece: &Mimic<'_>, has_costs: bool) -> io::Result<()> {
        self.put(&piece.ports)?;
        self.amounts(piece.as_table().unwrap_or_default())?;
        if piece.as_table().is_some() {
            return Ok(());
        }
        self.put((piece.inner, piece.ends.len()))?;
        for (edge, (ends, bounds)) in piece.ends.iter().zip(&piece.bounds).enumerate() {
            self.put(ends)?;
            self.amount(Some(bounds.upper()))?;
            self.amount(Some(bounds.lower()).filter(|&lower| -lower != *bounds.upper()))?;
            if has_costs {
                self.cost(piece.costs.get(edge).and_then(Option::as_ref))?;
            }
        }
        self.put(piece.terms.len())?;
        piece.terms.iter().try_for_each(|term| {
            self.put(&term.points[..])?;
            self.amounts(&term.cuts)
        })
    }

    fn cost(&mut self, cost: Option<&Cost>) -> io::Result<()> {
        let (kind, terms): (u8, Vec<Amount>) = match cost.map(Cost::shape) {
            None => return self.put(0_u8),
            Some(CostShape::PerUnit(with, against)) => (1, vec![with.clone(), against.clone()]),
            Some(CostShape::Points(points)) => (2, points.as_flattened().to_vec()),
            Some(CostShape::Quadratic(terms)) => (3, terms.to_vec()),
            Some(_) => return Err(io::ErrorKind::Unsupported.into()),
        };
        self.put(kind)?;
        self.amounts(&terms)
    }
}

const MALFORMED: &str = "the saved typing is malformed";

pub(super) fn read(bytes: &[u8]) -> Result<Content, String> {
    let (version, body) = checked_body(bytes)?;
    let mut body = Body(body);
    let ports = body.list(Body::port).ok_or(MALFORMED)?;
    if version == TABLES {
        return read_tables(ports, body).map(Content::Typing);
    }
    let has_costs = body.take().ok_or(MALFORMED)?;
    let pieces = body.list(|body| body.piece(has_costs)).filter(|_| body.0.is_empty());
    pieces::checked(ports, pieces.ok_or(MALFORMED)?, has_costs).map(Content::Compact)
}

fn read_tables(ports: Vec<PortLabel>, mut body: Body<'_>) -> Result<Typing, String> {
    let tables = body.list(|body| {
        let own = body.list(|body| body.take().filter(|&port: &usize| port < ports.len()))?;
        let is_sorted = own.is_sorted_by(|first, second| first < second);
        Some((own.into_iter().collect(), body.amounts()?)).filter(|_| is_sorted)
    });
    let tables = tables.filter(|_| body.0.is_empty()).ok_or(MALFORMED)?;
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

fn checked_body(bytes: &[u8]) -> Result<(u32, &[u8]), String> {
    const CUT_SHORT: &str = "the saved typing is cut short";
    let (magic, rest) = bytes.split_first_chunk().ok_or(CUT_SHORT)?;
    if magic != MAGIC {
        return Err("the saved typing is damaged: it may have been copied as text".to_owned());
    }
    let (version, rest) = rest.split_first_chunk().ok_or(CUT_SHORT)?;
    let version = u32::from_le_bytes(*version);
    if !(TABLES..=VERSION).contains(&version) {
        return Err(format!(
            "the saved typing has version {version}, and this release reads up to version {VERSION}: upgrade portflow"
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
        _ => Ok((version, body)),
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

    fn amounts(&mut self) -> Option<Vec<Amount>> {
        self.list(|body| body.take::<&str>()?.parse().ok())
    }

    fn piece(&mut self, has_costs: bool) -> Option<Mimic<'static>> {
        let (ports, cuts): (Vec<u32>, _) = (self.list(Self::take)?, self.amounts()?);
        if !cuts.is_empty() {
            let bits = (cuts.len().ilog2() as usize).checked_sub(ports.len());
            return matches!(bits, Some(0 | 1)).then(|| Mimic::of_cuts(ports, cuts));
        }
        let mut piece = Mimic::new(ports, self.take()?);
        self.list(|body| {
            let (ends, upper, lower): ([u32; 2], &str, &str) = body.take()?;
            let upper: Amount = upper.parse().ok()?;
            let lower = if lower.is_empty() { -&upper } else { lower.parse().ok()? };
            piece.add_edge(ends, Interval::new(lower, upper).ok()?);
            if has_costs {
                piece.costs.push(body.cost()?);
            }
            Some(())
        })?;
        piece.terms = self.list(|body| Some(Term::new(body.list(Self::take)?, body.amounts()?)))?;
        Some(piece)
    }

    fn cost(&mut self) -> Option<Option<Cost>> {
        let kind: u8 = self.take()?;
        let terms = if kind == 0 { Vec::new() } else { self.amounts()? };
        Some(match (kind, &terms[..]) {
            (0, _) => None,
            (1, [with, against]) => Some(Cost::two_way(with.clone(), against.clone())),
            (2, points) if points.len().is_multiple_of(2) => {
                Some(Cost::points(points.as_chunks().0.iter().cloned()))
            }
            (3, [a, b, c]) => Some(Cost::quadratic(a.clone(), b.clone(), c.clone())),
            _ => return None,
        })
    }
}
