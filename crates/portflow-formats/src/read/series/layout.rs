//! Telling what each column of a series is, and whether the table is wide or long.

use crate::error::Parsed;
use crate::naming::{Elements, Hint, Meant};
use crate::table::looks_numeric;
use crate::table::{Keys, Table, is_unit};
use crate::words::{field_key, quoted};

/// Columns that tell steps apart, and may do so by numbers.
const TIMES: &str = "step snapshot period timestep time timestamp t date datetime minute hour day week month quarter \
    year season label";
/// Columns that only number or name the rows.
const INDICES: &str = "id index row name case scenario unnamed0";
/// Columns that say, in a long table, what each row is about.
const SUBJECTS: &str = "name node bus site location arc port element asset unit variable id";
/// Columns that hold the numbers of a long table.
const VALUES: &str = "value amount quantity qty size capacity upper max limit mw";

fn is_among(words: &str, name: &str) -> bool {
    let key = field_key(name);
    words.split(' ').any(|word| word == key)
}

/// What a column of numbers gives.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Hours,
    DemandFactor,
    Of(Meant),
}

pub(super) const SPECIAL: [&str; 2] = ["hours", "demand_factor"];

pub(super) fn special(name: &str) -> Option<Subject> {
    match field_key(name).as_str() {
        "hours" => Some(Subject::Hours),
        "demandfactor" => Some(Subject::DemandFactor),
        _ => None,
    }
}

#[derive(Default)]
pub(super) struct Layout {
    /// The columns that name the step.
    pub(super) labels: Vec<usize>,
    /// The columns that each give one thing.
    pub(super) own: Vec<(usize, Subject)>,
    /// In a long table: the column of names, and those of values.
    pub(super) long: Option<(usize, Vec<ValueColumn>)>,
    /// The columns of text that were passed over.
    pub(super) skipped: Vec<usize>,
}

/// A column of values, with what its header adds to a name.
type ValueColumn = (usize, Option<Hint>);

/// How surely a row is the header. Numbered nodes may turn up among the values too, so the first such row wins.
pub(super) fn score(elements: &Elements, names: &[String]) -> usize {
    let is_word = |name: &String| special(name).is_some() || is_among(TIMES, name);
    let is_known = |name: &String| !matches!(elements.find(name, None), Ok(None));
    let filled = names.iter().filter(|name| !name.is_empty()).count();
    match () {
        () if names.iter().any(|name| special(name).is_some())
            || (filled > 1 && names.iter().any(is_word)) =>
        {
            2
        }
        () => usize::from(names.iter().any(|name| is_known(name) || is_among(SUBJECTS, name))),
    }
}

/// How surely a workbook's sheet is a series. It is 0 for its arcs, and for its nodes.
pub(super) fn likeness(elements: &Elements, sheet: &str) -> usize {
    let has_ends = |names: &[String]| Keys::new(names).usual_ends().next().is_some();
    let rank = |names: &[String]| if has_ends(names) { 3 } else { score(elements, names) };
    let Ok(table) = Table::open(sheet, true, rank) else { return 0 };
    let is_read =
        || Layout::of(&table, elements).is_ok_and(|it| it.long.is_some() || !it.own.is_empty());
    match rank(&table.names) {
        // A sheet that names its steps is taken even with a fault, so that the fault is told.
        2 => 2 + usize::from(is_read()),
        1 => usize::from(is_read()),
        _ => 0,
    }
}

/// For each column, its first cell that is not empty, and whether any holds a number.
fn survey(table: &Table, columns: &[usize]) -> Parsed<Vec<(String, bool)>> {
    let mut found = vec![(String::new(), false); columns.len()];
    if columns.is_empty() {
        return Ok(found);
    }
    table.each_row(|row| {
        for (&column, (first, has_number)) in columns.iter().zip(&mut found) {
            let cell = row.cell(column);
            if first.is_empty() && !is_unit(cell) {
                cell.clone_into(first);
            }
            *has_number = *has_number || looks_numeric(cell);
        }
        Ok(())
    })?;
    Ok(found)
}

impl Layout {
    pub(super) fn of(table: &Table, elements: &Elements) -> Parsed<Self> {
        let (mut layout, mut others, names) = (Self::default(), Vec::new(), &table.names);
        let is_generic = |name: &str| Hint::of(name).is_some() || is_among(VALUES, name);
        let has_subjects = names.iter().any(|name| is_among(SUBJECTS, name));
        for (column, name) in names.iter().enumerate() {
            let meant = match name.as_str() {
                "" => None,
                _ if has_subjects && is_generic(name) => None,
                _ => elements.find(name, None).map_err(|cause| table.fault(Some(column), cause))?,
            };
            match special(name).or(meant.map(Subject::Of)) {
                Some(subject) => layout.own.push((column, subject)),
                None if is_among(TIMES, name) => layout.labels.push(column),
                None => others.push(column),
            }
        }
        let mut others: Vec<_> = others.iter().copied().zip(survey(table, &others)?).collect();
        others.retain(|(_, (first, _))| !first.is_empty());

        let is_wide = layout.own.iter().any(|(_, it)| matches!(it, Subject::Of(_)));
        let names_things = |(column, (first, has_number)): &(usize, (String, bool))| {
            let is_known =
                special(first).is_some() || !matches!(elements.find(first, None), Ok(None));
            let is_said = is_among(SUBJECTS, &names[*column]);
            (is_known && (is_said || !has_number))
                || (is_said && !is_among(INDICES, &names[*column]))
        };
        let subject =
            others.iter().position(names_things).filter(|_| !is_wide).map(|at| others.remove(at).0);
        let mut values = Vec::new();
        for (column, (_, has_number)) in others {
            let name = &names[column];
            let is_index = is_among(INDICES, name) || (name.is_empty() && column == 0);
            let fault = |cause| table.fault(Some(column), cause);
            if is_index || !has_number && layout.labels.is_empty() && column <= 1 {
                // A mere row number says nothing where other columns name the steps.
                layout.labels.extend(layout.labels.is_empty().then_some(column));
            } else if let Some(meant) =
                elements.find_in_any_case(name, None).map_err(fault)?.filter(|_| subject.is_none())
            {
                layout.own.push((column, Subject::Of(meant)));
            } else if !has_number {
                layout.skipped.push(column);
            } else if subject.is_some() {
                values.push((column, Hint::of(name)));
            } else {
                let cause = elements.unknown(name, &SPECIAL);
                let stop = if cause.ends_with('?') { "" } else { "." };
                return Err(fault(format!(
                    "{cause}{stop} To have the column skipped, name it `label`"
                )));
            }
        }
        layout.long = subject.map(|subject| (subject, values));
        layout.check(table)?;
        Ok(layout)
    }

    fn check(&self, table: &Table) -> Parsed {
        let Some((subject, values)) = &self.long else { return Ok(()) };
        let subjects = quoted(&table.names[*subject]);
        let unclear = values.iter().find(|&&(column, hint)| {
            let is_value = is_among(VALUES, &table.names[column]) || values.len() == 1;
            hint.is_none() && !is_value
        });
        if self.labels.is_empty() {
            Err(table.fault(None, format_args!("beside {subjects}, a column such as `step` or `week` must say when each row holds")))
        } else if values.is_empty() {
            Err(table.fault(
                None,
                format_args!("beside {subjects}, a column such as `value` must hold the numbers"),
            ))
        } else if let Some(&(column, _)) = unclear {
            let name = quoted(&table.names[column]);
            Err(table.fault(Some(column), format_args!("{name} is unknown: beside {subjects}, numbers go under `value`, `demand`, `supply` or `capacity`")))
        } else {
            Ok(())
        }
    }
}
