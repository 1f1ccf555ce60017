//! The rows of a series, as one column for each thing that varies.

use foldhash::HashMap;
use portflow_graph::Element;
use portflow_number::Amount;

use super::layout::{Layout, SPECIAL, Subject, special};
use crate::DecimalMark;
use crate::error::Parsed;
use crate::naming::{Elements, Hint, Meant, consumes};
use crate::table::{NO_ROWS, Numbers, Row, Table};
use crate::words::{is_total, quoted};

/// The most cells that a long table may spread out to.
const MOST_CELLS: usize = 1 << 27;

pub(super) struct Column {
    pub(super) name: String,
    pub(super) subject: Subject,
    /// For each step, unless its cell is empty.
    pub(super) values: Vec<Option<Amount>>,
}

#[derive(Default)]
pub(super) struct Columns {
    /// Each step's name, which may be empty.
    pub(super) steps: Vec<String>,
    pub(super) columns: Vec<Column>,
    /// The rows that were no data.
    pub(super) skipped: Vec<&'static str>,
    positions: HashMap<Subject, usize>,
}

/// Why a value does not suit its subject.
fn fault(subject: &Subject, value: &Amount, elements: &Elements) -> Option<&'static str> {
    let is_demand = |&at: &usize| consumes(&elements.supplies[at].1);
    let (what, may_be_infinite) = match subject {
        Subject::Hours => ("a step's hours must be finite, and 0 or more", false),
        Subject::DemandFactor => ("a demand factor must be finite, and 0 or more", false),
        Subject::Of(Meant::One(Element::Arc(_))) => ("a capacity cannot be negative", true),
        Subject::Of(Meant::One(Element::Supply(at))) if !is_demand(at) => {
            ("a producer's size cannot be negative", true)
        }
        Subject::Of(_) => {
            ("a demand is given by its size, which must be finite, and 0 or more", false)
        }
    };
    (value.is_negative() || !(may_be_infinite || value.is_finite())).then_some(what)
}

impl Columns {
    pub(super) fn read(
        table: &Table,
        layout: &Layout,
        elements: &Elements,
        decimal: Option<DecimalMark>,
    ) -> Parsed<Self> {
        let values = layout.long.iter().flat_map(|(_, values)| values).map(|it| it.0);
        let numeric: Vec<_> = layout.own.iter().map(|it| it.0).chain(values).collect();
        let numbers = Numbers::new(table, numeric.clone(), decimal);
        let mut found = Self::default();
        for (column, subject) in &layout.own {
            let name = &table.names[*column];
            let (count, at) = (found.columns.len(), found.position(subject, name));
            if at < count {
                let cause = format_args!(
                    "{} and {} are for the same thing",
                    quoted(&found.columns[at].name),
                    quoted(name)
                );
                return Err(table.fault(Some(*column), cause));
            }
        }
        let (mut steps, mut subjects) =
            (HashMap::default(), HashMap::<(String, usize), usize>::default());
        // A node may well be called `Total`.
        let is_named = |row: &Row| {
            let name = row.text(layout.long.as_ref().map(|it| it.0)).filter(|name| is_total(name));
            name.is_some_and(|name| matches!(elements.find(name, None), Ok(Some(_)) | Err(_)))
        };
        let skipped = table.each_datum(&numeric, is_named, |row| {
            let label = Vec::from_iter(layout.labels.iter().map(|&it| row.cell(it))).join(" ");
            let mut step = found.steps.len();
            if layout.long.is_some() {
                if label.trim().is_empty() {
                    return Err(row.fault(layout.labels[0], "the row's step is empty"));
                }
                step = *steps.entry(label.clone()).or_insert(step);
            }
            found.steps.extend((step == found.steps.len()).then_some(label));
            for (at, (column, _)) in layout.own.iter().enumerate() {
                let Some(value) = numbers.get(row, Some(*column))? else { continue };
                found.set([at, step], value, row, *column, elements)?;
            }
            let Some((subject, values)) = &layout.long else { return Ok(()) };
            for &(column, hint) in values {
                let Some(value) = numbers.get(row, Some(column))? else { continue };
                let key = (row.cell(*subject).to_owned(), column);
                let at = match subjects.get(&key) {
                    Some(&at) => at,
                    None => match found.subject(&key.0, hint, elements) {
                        // A table with columns for both gives a plant a demand of 0, and a town a supply of 0.
                        Err(_)
                            if value.is_zero()
                                && values.len() > 1
                                && elements.node(&key.0).is_ok_and(|it| it.is_some()) =>
                        {
                            continue;
                        }
                        at => *subjects
                            .entry(key)
                            .or_insert(at.map_err(|cause| row.fault(*subject, cause))?),
                    },
                };
                if found.columns[at].values.get(step).is_some_and(Option::is_some) {
                    return Err(row.fault(*subject, "an earlier row is for the same name and step"));
                } else if found.columns.len().saturating_mul(found.steps.len()) > MOST_CELLS {
                    return Err(row.fault(
                        *subject,
                        format_args!("names times steps may be at most {MOST_CELLS}"),
                    ));
                }
                found.set([at, step], value, row, column, elements)?;
            }
            Ok(())
        })?;
        found.skipped = skipped;
        if found.steps.is_empty() {
            return Err(table.fault(None, NO_ROWS));
        }
        found.columns.iter_mut().for_each(|column| column.values.resize(found.steps.len(), None));
        if layout.long.is_some() {
            found.sort();
        }
        Ok(found)
    }

    fn position(&mut self, subject: &Subject, name: &str) -> usize {
        *self.positions.entry(subject.clone()).or_insert_with(|| {
            self.columns.push(Column {
                name: name.to_owned(),
                subject: subject.clone(),
                values: Vec::new(),
            });
            self.columns.len() - 1
        })
    }

    /// The position of the column for a name in a long table.
    fn subject(
        &mut self,
        name: &str,
        hint: Option<Hint>,
        elements: &Elements,
    ) -> Result<usize, String> {
        let subject = match special(name) {
            Some(subject) => subject,
            None => Subject::Of(
                elements
                    .find_in_any_case(name, hint)?
                    .ok_or_else(|| elements.unknown(name, &SPECIAL))?,
            ),
        };
        Ok(self.position(&subject, name))
    }

    fn set(
        &mut self,
        [at, step]: [usize; 2],
        value: Amount,
        row: &Row,
        column: usize,
        elements: &Elements,
    ) -> Parsed {
        let Column { subject, values, .. } = &mut self.columns[at];
        if let Some(cause) = fault(subject, &value, elements) {
            return Err(row.fault(column, cause));
        }
        if values.len() <= step {
            values.resize(step + 1, None);
        }
        match values[step].replace(value) {
            Some(earlier) if Some(&earlier) != values[step].as_ref() => Err(
                row.fault(column, format_args!("an earlier row gives {earlier} for the same step"))
            ),
            _ => Ok(()),
        }
    }

    /// Puts in order the steps of a long table whose names differ only in numbers, such as `W9` and `W10` or dates that
    /// start with the year. Other steps stay in the order of their first rows.
    fn sort(&mut self) {
        let parts = |name: &String| {
            let numbers = name.split(|it: char| !it.is_ascii_digit()).filter(|it| !it.is_empty());
            let numbers: Vec<u64> = numbers.map(|it| it.parse().ok()).collect::<Option<_>>()?;
            let is_clear = numbers.len() == 1 || numbers.first().is_some_and(|&year| year > 1000);
            is_clear.then(|| (name.replace(|it: char| it.is_ascii_digit(), ""), numbers))
        };
        let keys: Option<Vec<_>> = self.steps.iter().map(parts).collect();
        let Some(keys) = keys.filter(|keys| keys.iter().all(|key| key.0 == keys[0].0)) else {
            return;
        };
        // Weeks that run on over a new year are in their order already, if every name has them all.
        if self.columns.first().is_some_and(|first| first.values.iter().all(Option::is_some))
            && keys[0].1.len() == 1
        {
            let falls = keys.windows(2).filter(|pair| pair[1] < pair[0]).count();
            if falls == 1 && keys[keys.len() - 1] < keys[0] && keys.len() > 2 {
                return;
            }
        }
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by_key(|&step| &keys[step]);
        self.steps = order.iter().map(|&step| std::mem::take(&mut self.steps[step])).collect();
        for column in &mut self.columns {
            column.values = order.iter().map(|&step| column.values[step].take()).collect();
        }
    }
}
