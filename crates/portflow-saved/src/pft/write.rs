//! Writing a `.pft` file.

use std::io::{self, BufWriter, Write};

use bincode::Encode;
use bincode::config::standard;
use bincode::error::EncodeError;
use portflow::{Cost, CostShape, GradedTyping};
use portflow_engine::mimic::Mimic;
use portflow_typing::{Amount, PortLabel};

use super::{COMPACT, DIRECTIONS, MAGIC, TABLES, VERSION, graded, tag};

/// In the earliest version that holds it.
pub(crate) fn write(
    ports: &[PortLabel],
    pieces: &[Mimic<'_>],
    has_costs: bool,
    left_out: &[String],
    output: impl Write,
) -> io::Result<()> {
    let is_tables = !has_costs && pieces.iter().all(|piece| piece.as_table().is_some());
    let content = |draft: &mut Draft<'_>| {
        if !is_tables {
            draft.put(has_costs)?;
        }
        draft.put(pieces.len())?;
        pieces.iter().try_for_each(|piece| draft.piece(piece, has_costs))
    };
    if left_out.is_empty() {
        return write_file(if is_tables { TABLES } else { COMPACT }, ports, output, content);
    }
    write_sections(ports, left_out, output, |draft| {
        draft.put(if is_tables { tag::TABLES } else { tag::COMPACT })?;
        content(draft)
    })
}

pub(crate) fn write_graded(
    typing: &GradedTyping,
    left_out: &[String],
    output: impl Write,
) -> io::Result<()> {
    let record = typing.record();
    write_sections(typing.ports(), left_out, output, |draft| {
        draft.put(tag::GRADED)?;
        graded::write(draft, &record)
    })
}

/// `network` is the JSON of a typing under physics.
pub(crate) fn write_physical(
    ports: &[PortLabel],
    has_costs: bool,
    network: &str,
    left_out: &[String],
    output: impl Write,
) -> io::Result<()> {
    write_sections(ports, left_out, output, |draft| draft.put((tag::PHYSICS, has_costs, network)))
}

/// Version 3. `typing` puts the tag and the content of the section that holds it.
pub(super) fn write_sections(
    ports: &[PortLabel],
    left_out: &[String],
    output: impl Write,
    typing: impl Fn(&mut Draft<'_>) -> io::Result<()>,
) -> io::Result<()> {
    write_file(VERSION, ports, output, |draft| {
        if !left_out.is_empty() {
            draft.put((tag::MODEL, left_out))?;
        }
        typing(draft)
    })
}

fn write_file(
    version: u32,
    ports: &[PortLabel],
    mut output: impl Write,
    content: impl Fn(&mut Draft<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let body = |output: &mut dyn Write| {
        let mut draft = Draft::new(output);
        draft.put(ports.len())?;
        for port in ports {
            let direction = DIRECTIONS.iter().position(|&it| it == port.direction());
            draft.put((port.name(), direction.ok_or(io::ErrorKind::Unsupported)?))?;
        }
        content(&mut draft)?;
        draft.body.flush()
    };
    // The body is made twice, because holding it could take more memory than the tables do.
    let mut measure = Measure::default();
    body(&mut measure)?;
    output.write_all(MAGIC)?;
    output.write_all(&version.to_le_bytes())?;
    output.write_all(&(measure.length as u64).to_le_bytes())?;
    output.write_all(&measure.checksum.finalize().to_le_bytes())?;
    body(&mut output)
}

/// The bytes that a piece without costs takes.
pub(crate) fn piece_bytes(piece: &Mimic<'_>) -> usize {
    let mut measure = Measure::default();
    let written = Draft::new(&mut measure).piece(piece, false);
    written.map_or(usize::MAX, |()| measure.length)
}

#[derive(Default)]
struct Measure {
    length: usize,
    checksum: crc32fast::Hasher,
}

impl Write for Measure {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length += bytes.len();
        self.checksum.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Draft<'a> {
    body: BufWriter<&'a mut dyn Write>,
    text: Vec<u8>,
}

impl<'a> Draft<'a> {
    fn new(output: &'a mut dyn Write) -> Self {
        Self { body: BufWriter::new(output), text: Vec::new() }
    }

    pub(super) fn put(&mut self, value: impl Encode) -> io::Result<()> {
        match bincode::encode_into_std_write(value, &mut self.body, standard()) {
            Err(EncodeError::Io { inner, .. }) => Err(inner),
            written => written.map(drop).map_err(io::Error::other),
        }
    }

    fn amount(&mut self, amount: Option<&Amount>) -> io::Result<()> {
        let mut text = std::mem::take(&mut self.text);
        text.clear();
        amount.map_or(Ok(()), |amount| write!(text, "{amount}"))?;
        self.put(&text)?;
        self.text = text;
        Ok(())
    }

    pub(super) fn amounts(&mut self, amounts: &[Amount]) -> io::Result<()> {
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
