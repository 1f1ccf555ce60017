//! A table with the hours, demands and capacities of each step.

mod columns;
mod layout;

use std::collections::BTreeSet;
use std::sync::Arc;

use portflow_graph::{Direction, Element, Interval, Network, Series, Target};
use portflow_number::Amount;

use crate::formats::workbook::holds_steps;
use crate::naming::{Elements, Meant, consumes};
use crate::words::{counted, listed, quoted};
use crate::{ReadError, ReadOptions, Source};
use columns::{Column, Columns};
use layout::{Layout, Subject};

/// Reads one or more tables as one series for `network`, and gives it with a sentence for each doubt.
///
/// A *wide* table has a row for each step. Its columns are `hours`, `demand_factor`, and the names of supplies, arcs,
/// ports, areas, and nodes with one supply. A *long* table has a row for each step and name. An empty cell leaves the
/// network's own value. Of `options`, only the decimal mark, the encoding and the sheet apply.
///
/// ```
/// use portflow_formats::{ReadOptions, Source, read_series};
/// use portflow_graph::Network;
///
/// let mut builder = Network::builder();
/// builder.supply("town", -5..=-5);
/// let network = builder.build()?;
/// let table = Source::bytes("weeks", "week,hours,town\n1,168,4\n2,168,7");
/// let (series, _) = read_series([table], &network, &ReadOptions::new())?;
/// let town = network.find_node("town").unwrap();
/// assert_eq!(series.network_at(&network, 1).supply(town).unwrap().to_string(), "[-7, -7]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a column of numbers, or a name, means nothing or several things, if a value is negative, or if the tables differ in
/// their number of steps.
pub fn read_series(
    sources: impl IntoIterator<Item = Source>,
    network: &Network,
    options: &ReadOptions,
) -> Result<(Series, Vec<String>), ReadError> {
    let (options, elements) = (&options.for_tables(), Elements::new(network));
    let score = |names: &[String]| layout::score(&elements, names);
    let likeness =
        |sheet: &str| if holds_steps(sheet) { 4 } else { layout::likeness(&elements, sheet) };
    let (mut all, mut warnings) = (Columns::default(), Vec::new());
    for source in sources {
        let text = source.load()?.into_likeliest_table(options, &likeness)?;
        let mut doubts = Vec::new();
        let found = text.parse(|_| {
            let table = text.table(score)?;
            let layout = Layout::of(&table, &elements)?;
            if layout.own.is_empty() && layout.long.is_none() {
                return Err(table.fault(None, "no column is `hours`, `demand_factor`, or the name of a supply, an arc or a port"));
            }
            let skipped = listed(layout.skipped.iter().map(|&it| &table.names[it]));
            doubts.extend((!skipped.is_empty()).then(|| format!("skipped the text in {skipped}")));
            Columns::read(&table, &layout, &elements, options.decimal)
        })?;
        doubts.extend(doubts_of(&found, &elements));
        warnings.extend(text.warning.clone());
        warnings.extend(doubts.iter().map(|doubt| format!("{}: {doubt}", text.name)));
        join(&mut all, found).map_err(|cause| ReadError::in_file(&text.name, cause))?;
    }
    Ok((series(all, &elements).map_err(ReadError::new)?, warnings))
}

fn doubts_of(found: &Columns, elements: &Elements) -> Vec<String> {
    let such = |is_so: &dyn Fn(&Column) -> bool| {
        listed(found.columns.iter().filter(|it| is_so(it)).map(|it| &it.name))
    };
    let gaps = such(&|column| column.values.contains(&None));
    let unsized_demands = such(&|column| {
        let Subject::Of(Meant::One(Element::Supply(at))) = column.subject else { return false };
        let supply = &elements.supplies[at].1;
        *supply.range() == Interval::ZERO && supply.name().is_none() && consumes(supply)
    });
    [
        (!gaps.is_empty())
            .then(|| format!("some steps have no value for {gaps}, and keep the network's own")),
        (!unsized_demands.is_empty()).then(|| {
            format!("read {unsized_demands} as demand, since the network gives only a supply of 0")
        }),
    ]
    .into_iter()
    .flatten()
    .chain(found.skipped.iter().map(|&what| what.to_owned()))
    .collect()
}

fn join(all: &mut Columns, more: Columns) -> Result<(), String> {
    if all.steps.is_empty() {
        *all = more;
        return Ok(());
    } else if all.steps.len() != more.steps.len() {
        return Err(format!(
            "it has {}, and the earlier series {}",
            counted(more.steps.len(), "step"),
            all.steps.len()
        ));
    }
    let mut pairs = all.steps.iter().zip(&more.steps);
    if let Some((earlier, own)) =
        pairs.find(|(one, other)| one != other && !one.is_empty() && !other.is_empty())
    {
        return Err(format!(
            "it has the step {} where the earlier series has {}",
            quoted(own),
            quoted(earlier)
        ));
    }
    for column in more.columns {
        match all.columns.iter().find(|earlier| earlier.subject == column.subject) {
            Some(earlier) if earlier.values == column.values => {}
            Some(_) => {
                return Err(format!(
                    "an earlier series gives other values for {}",
                    quoted(&column.name)
                ));
            }
            None => all.columns.push(column),
        }
    }
    Ok(())
}

fn filled(values: Vec<Option<Amount>>, own: &Amount) -> Arc<[Amount]> {
    values.into_iter().map(|value| value.unwrap_or_else(|| own.clone())).collect()
}

fn series(found: Columns, elements: &Elements) -> Result<Series, String> {
    let (Columns { steps, mut columns, .. }, network, one) =
        (found, elements.network, Amount::from(1));
    let mut take = |subject| {
        Some(filled(
            columns.remove(columns.iter().position(|it| it.subject == subject)?).values,
            &one,
        ))
    };
    let mut series = take(Subject::Hours)
        .map_or_else(|| Series::new(steps.len()), |it| Series::with_hours(it.to_vec()));
    if steps.iter().all(|name| !name.trim().is_empty()) {
        series.set_names(steps);
    }
    let factors = take(Subject::DemandFactor);
    let scaled = |sizes: Arc<[Amount]>| match &factors {
        Some(factors) => {
            sizes.iter().zip(factors.iter()).map(|(size, factor)| size * factor).collect()
        }
        None => sizes,
    };
    let range = |at: usize| elements.supplies[at].1.range();
    let (mut given, both) = (BTreeSet::new(), [Target::Lower, Target::Upper]);
    for Column { name, subject, values } in columns {
        let Subject::Of(meant) = subject else { continue };
        let members = match &meant {
            Meant::One(element) => vec![*element],
            Meant::Area(demands) => demands.iter().copied().map(Element::Supply).collect(),
        };
        if !members.into_iter().all(|element| given.insert(element)) {
            return Err(format!(
                "the series gives {} both by itself and as part of an area",
                quoted(&name)
            ));
        }
        match meant {
            Meant::Area(demands) => {
                let total: Amount = demands.iter().map(|&at| -range(at).upper()).sum();
                let sizes = scaled(filled(values, &total));
                for (at, end) in demands.into_iter().flat_map(|at| both.map(|end| (at, end))) {
                    series.vary(
                        end(Element::Supply(at)),
                        range(at).upper() / &total,
                        sizes.clone(),
                    );
                }
            }
            // What may be taken and need not is no demand, so its size is only a limit.
            Meant::One(element @ Element::Supply(at))
                if range(at).upper().is_zero() && range(at).lower().is_negative() =>
            {
                series.vary(Target::Lower(element), -1, filled(values, &-range(at).lower()));
            }
            Meant::One(element @ Element::Supply(at)) if consumes(&elements.supplies[at].1) => {
                let sizes = scaled(filled(values, &-range(at).upper()));
                both.into_iter().for_each(|end| series.vary(end(element), -1, sizes.clone()));
            }
            Meant::One(element @ Element::Supply(at)) => {
                series.vary(Target::Upper(element), 1, filled(values, range(at).upper()))
            }
            Meant::One(element @ Element::Arc(arc)) => {
                let bounds = network.arc(arc).bounds();
                if bounds.lower().is_negative() {
                    series.vary(
                        Target::Lower(element),
                        -1,
                        filled(values.clone(), &-bounds.lower()),
                    );
                }
                series.vary(Target::Upper(element), 1, filled(values, bounds.upper()));
            }
            Meant::One(_) => {}
        }
    }
    let Some(factors) = factors else { return Ok(series) };
    let supplies = (0..elements.supplies.len()).map(|at| (Element::Supply(at), range(at)));
    let outputs =
        network.ports().filter(|port| port.direction() == Direction::Out).map(|port| port.arc());
    let outputs = outputs
        .map(|arc| (Element::Arc(arc.id()), arc.bounds()))
        .filter(|it| it.1.lower().is_positive());
    for (element, range) in
        supplies.filter(|it| it.1.upper().is_negative() && !given.contains(&it.0)).chain(outputs)
    {
        series.vary(Target::Lower(element), range.lower().clone(), factors.clone());
        if !given.contains(&element) {
            series.vary(Target::Upper(element), range.upper().clone(), factors.clone());
        }
    }
    Ok(series)
}
