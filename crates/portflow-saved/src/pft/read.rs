//! Reading a `.pft` file.

use bincode::BorrowDecode;
use bincode::config::standard;
use portflow::{Cost, Solver};
use portflow_engine::mimic::{Mimic, Term};
use portflow_formats::internal::quoted;
use portflow_typing::{Amount, Component, Interval, PortLabel, Typing};

use super::{COMPACT, DIRECTIONS, MAGIC, TABLES, VERSION, graded, tag};
use crate::{Content, Saved};

const MALFORMED: &str = "the saved typing is malformed";

pub(crate) fn read(bytes: &[u8], solver: &Solver) -> Result<Saved, String> {
    let (version, body) = checked_body(bytes)?;
    let mut body = Body(body);
    let ports = body.list(Body::port).ok_or(MALFORMED)?;
    let saved = match version {
        TABLES => Content::Typing(read_tables(ports, &mut body)?).into(),
        COMPACT => read_compact(ports, &mut body, solver)?.into(),
        _ => sections(&ports, &mut body, solver)?,
    };
    if body.0.is_empty() { Ok(saved) } else { Err(MALFORMED.to_owned()) }
}

fn sections(ports: &[PortLabel], body: &mut Body<'_>, solver: &Solver) -> Result<Saved, String> {
    let (mut left_out, mut saved) = (None, None);
    while !body.0.is_empty() {
        let typing: Saved = match body.take().ok_or(MALFORMED)? {
            tag::MODEL => {
                let names = body.list(|body| body.take().map(str::to_owned));
                left_out = Some(names.filter(|_| left_out.is_none()).ok_or(MALFORMED)?);
                continue;
            }
            tag::TABLES => Content::Typing(read_tables(ports.to_vec(), body)?).into(),
            tag::COMPACT => read_compact(ports.to_vec(), body, solver)?.into(),
            tag::PHYSICS => {
                let (has_costs, network) = body.take().ok_or(MALFORMED)?;
                Content::Physical(crate::physical::read(network, ports, has_costs, solver)?).into()
            }
            tag::GRADED => {
                let record = graded::read(body, ports).ok_or(MALFORMED)?;
                solver.graded_from_record(record).map_err(|error| error.to_string())?.into()
            }
            other => {
                return Err(format!(
                    "the saved typing has a section {} that this release does not know: upgrade portflow",
                    quoted(other)
                ));
            }
        };
        if saved.replace(typing).is_some() {
            return Err(MALFORMED.to_owned());
        }
    }
    Ok(Saved { left_out: left_out.unwrap_or_default(), ..saved.ok_or(MALFORMED)? })
}

fn read_compact(
    ports: Vec<PortLabel>,
    body: &mut Body<'_>,
    solver: &Solver,
) -> Result<Content, String> {
    let has_costs = body.take().ok_or(MALFORMED)?;
    let pieces = body.list(|body| body.piece(has_costs)).ok_or(MALFORMED)?;
    let typing = solver.compact_from_pieces(ports, pieces, has_costs);
    typing.map(Content::Compact).map_err(|error| error.to_string())
}

fn read_tables(ports: Vec<PortLabel>, body: &mut Body<'_>) -> Result<Typing, String> {
    let tables = body.list(|body| {
        let own = body.list(|body| body.take().filter(|&port: &usize| port < ports.len()))?;
        let is_sorted = own.is_sorted_by(|first, second| first < second);
        Some((own.into_iter().collect(), body.amounts()?)).filter(|_| is_sorted)
    });
    let tables = tables.ok_or(MALFORMED)?;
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
pub(super) struct Body<'a>(&'a [u8]);

impl<'a> Body<'a> {
    pub(super) fn take<T: BorrowDecode<'a, ()>>(&mut self) -> Option<T> {
        let (value, length) = bincode::borrow_decode_from_slice(self.0, standard()).ok()?;
        self.0 = &self.0[length..];
        Some(value)
    }

    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        (0..self.take::<usize>()?).map(|_| item(self)).collect()
    }

    fn port(&mut self) -> Option<PortLabel> {
        let (name, direction): (&str, usize) = self.take()?;
        Some(PortLabel::new(name, *DIRECTIONS.get(direction)?))
    }

    pub(super) fn amounts(&mut self) -> Option<Vec<Amount>> {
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
