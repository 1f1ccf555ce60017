//! The laws that PyPSA's linear solvers give lines, transformers and links.

use portflow_graph::ArcId;
use portflow_number::Amount;

use super::types;
use crate::draft::Draft;
use crate::draft::assets::Component;
use crate::draft::laws::Law;
use crate::draft::quantities::{Quantity, derived};
use crate::error::Parsed;
use crate::table::{Keys, Numbers, Row, Table};
use crate::words::{field_key, quoted};

const FIGURES: [&str; 9] =
    ["x", "r", "snom", "length", "numparallel", "tapratio", "tapposition", "phaseshift", "vangmax"];

/// The columns that give a branch its law.
pub(super) struct Laws<'t> {
    table: &'t Table<'t>,
    numbers: Numbers<'t>,
    /// By [`FIGURES`].
    figures: [Option<usize>; 9],
    kind: Option<usize>,
    efficiency: Option<usize>,
    /// A link's further buses, each with its efficiency.
    further: Vec<(usize, Option<usize>)>,
}

impl<'t> Laws<'t> {
    pub(super) fn new(table: &'t Table, draft: &Draft) -> Self {
        let keys = Keys::new(&table.names);
        let figures = FIGURES.map(|key| keys.find(&[key]));
        let further = table.names.iter().enumerate().filter_map(|(column, name)| {
            let number: u32 = field_key(name).strip_prefix("bus")?.parse().ok()?;
            (number > 1).then(|| (column, keys.find(&[&format!("efficiency{number}")])))
        });
        let further: Vec<_> = further.collect();
        let efficiency = keys.find(&["efficiency"]);
        let shares = further.iter().map(|it| it.1).chain([efficiency]);
        let numeric = figures.into_iter().chain(shares).flatten().collect();
        Self {
            table,
            numbers: Numbers::new(table, numeric, draft.options.decimal),
            figures,
            kind: keys.find(&["type"]),
            efficiency,
            further,
        }
    }

    fn text<'r>(&self, row: &'r Row, column: Option<usize>) -> Option<&'r str> {
        row.text(column).filter(|text| !self.table.is_gap(text))
    }

    fn figure(&self, row: &Row, key: &str, default: f64) -> Parsed<f64> {
        let column = FIGURES.iter().position(|&it| it == key).and_then(|at| self.figures[at]);
        Ok(self.numbers.get(row, column)?.map_or(default, |value| value.to_f64()))
    }

    fn of_type<const N: usize>(
        &self,
        row: &Row,
        standard: &[(&str, [f64; N])],
        draft: &Draft,
    ) -> Parsed<Option<[f64; N]>> {
        let Some((column, name)) = self.kind.zip(self.text(row, self.kind)) else {
            return Ok(None);
        };
        let cause = || format!("{} is no standard type, and is in no table of types", quoted(name));
        types::find(name, standard, draft).map(Some).ok_or_else(|| row.fault(column, cause()))
    }

    /// The size that a transformer's type gives it, in place of its own.
    pub(super) fn rating(&self, row: &Row, draft: &mut Draft) -> Option<Amount> {
        let found = self.of_type(row, types::TRANSFORMERS, draft);
        if found.is_err() {
            draft.leave_out("type", "it is unknown, so the capacity is `s_nom`");
        }
        derived(found.ok()??[0])
    }

    /// The share of a link's flow that arrives at `bus1`.
    pub(super) fn efficiency(&self, row: &Row, draft: &mut Draft) -> Amount {
        self.share(row, self.efficiency, draft)
    }

    fn share(&self, row: &Row, column: Option<usize>, draft: &mut Draft) -> Amount {
        let share = column.and_then(|column| {
            draft.read_quantity(Quantity::Efficiency, || {
                match self.numbers.get(row, Some(column))? {
                    Some(share) if !share.is_finite() => {
                        Err(row.fault(column, "an efficiency must be finite"))
                    }
                    share => Ok(share),
                }
            })
        });
        share.unwrap_or(1.into())
    }

    /// Notes the law of the branch in a row, which is about to become `arc`.
    pub(super) fn read(&self, row: &Row, arc: ArcId, component: Component, draft: &mut Draft) {
        if component == Component::Link {
            for &(column, share) in &self.further {
                let Some(bus) = self.text(row, Some(column)) else { continue };
                let law = Law::FurtherBus(bus.to_owned(), self.share(row, share, draft));
                draft.assets.laws.push((arc, law));
            }
        } else if self.figures[..2].iter().any(Option::is_some)
            || self.text(row, self.kind).is_some()
        {
            let law = self.impedance(row, component, draft);
            let law = draft.read_quantity(Quantity::Reactance, || law.map(Some));
            draft.assets.laws.extend(law.map(|law| (arc, law)));
        }
    }

    fn impedance(&self, row: &Row, component: Component, draft: &Draft) -> Parsed<Law> {
        let figure = |key, default| self.figure(row, key, default);
        // Without a type, PyPSA pays no heed to the number of circuits.
        let circuits =
            if self.text(row, self.kind).is_some() { figure("numparallel", 1.0)? } else { 1.0 };
        let is_line = component == Component::Line;
        let ([r, x], shift) = match is_line {
            false => self.transformer(row, circuits, draft)?,
            true => match self.of_type(row, types::LINES, draft)? {
                Some(per_km) => {
                    let length = figure("length", 0.0)?;
                    (per_km.map(|it| it * length / circuits), 0.0)
                }
                None => ([figure("r", 0.0)?, figure("x", 0.0)?], 0.0),
            },
        };
        Ok(Law::Impedance {
            r,
            x,
            is_in_ohms: is_line,
            shift,
            angle_limit: figure("vangmax", f64::INFINITY)?,
            circuits,
        })
    }

    /// The resistance and the reactance on a base of 1 MVA, and the shift in degrees.
    fn transformer(&self, row: &Row, circuits: f64, draft: &Draft) -> Parsed<([f64; 2], f64)> {
        let figure = |key, default| self.figure(row, key, default);
        let [size, r, x, ratio, shift] = match self.of_type(row, types::TRANSFORMERS, draft)? {
            Some([size, vsc, vscr, shift, neutral, step]) => {
                let (r, x) = (vscr / 100.0, (vsc * vsc - vscr * vscr).sqrt() / 100.0);
                let ratio = 1.0 + (figure("tapposition", 0.0)? - neutral) * step / 100.0;
                [size, r / circuits, x / circuits, ratio, shift]
            }
            None => {
                let [size, r, x, shift] =
                    ["snom", "r", "x", "phaseshift"].map(|key| figure(key, 0.0));
                [size?, r?, x?, figure("tapratio", 1.0)?, shift?]
            }
        };
        Ok(([r, x].map(|it| it / size * ratio), shift))
    }
}
