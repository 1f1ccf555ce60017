//! PyPSA's netCDF-4 files, which are HDF5. Their variables are copied out as the tables that its folder would hold.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveDateTime};
use hdf5_reader::{Dataset, Datatype, H5Type, Hdf5File, OpenOptions};

use crate::ReadOptions;
use crate::formats::sheet::{Grid, guarded, timestamp};
use crate::words::quoted;

/// The most values in one variable.
const MAX_VALUES: u64 = 1 << 26;

pub(crate) fn is_hdf5(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89HDF\r\n\x1a\n")
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the netCDF file is cut short or damaged: {}", quoted(&cause.to_string()))
}

/// Each table that is in use, as its name and its CSV.
pub(crate) fn tables(
    bytes: Vec<u8>,
    options: &ReadOptions,
) -> Result<Vec<(String, String)>, String> {
    guarded(|| {
        let most = 8 * MAX_VALUES as usize;
        let limits = OpenOptions::default().with_max_read_bytes(most).with_max_chunk_bytes(most);
        let root =
            Hdf5File::from_vec_with_options(bytes, limits).and_then(|file| file.root_group());
        let root = root.map_err(damaged)?;
        let variables = root.datasets().map_err(damaged)?.into_iter();
        let variables =
            variables.map(|it| (it.name().trim_start_matches('/').to_owned(), it)).collect();
        let file = File { variables, options };
        if !file.variables.contains_key("buses_i") {
            return Err(
                "this is netCDF or HDF5, and not a network of PyPSA's export_to_netcdf".to_owned()
            );
        }
        if file.variables.contains_key("scenario") {
            return Err(
                "this network has stochastic scenarios: export one of them, from get_scenario"
                    .to_owned(),
            );
        }
        let version = root.attribute("network_pypsa_version").and_then(|it| it.read_string());
        let version =
            version.unwrap_or_default().replace(|it: char| !it.is_ascii_digit() && it != '.', "");
        let (snapshots, is_needed) = file.snapshots()?;
        let mut tables = Vec::new();
        for name in super::table_names(options) {
            let table = match name.split_once('-') {
                None if name == "network" => {
                    Some(format!("name,pypsa_version\nnetwork,{version}\n"))
                }
                None if name == "snapshots" => snapshots.clone(),
                None => file.statics(&name)?,
                Some((component, attribute)) => file.series(component, attribute, &is_needed)?,
            };
            tables.extend(table.map(|table| (name, table)));
        }
        Ok(tables)
    })
}

struct File<'a> {
    variables: BTreeMap<String, Dataset>,
    options: &'a ReadOptions,
}

impl File<'_> {
    /// The lists of `count` values whose names start with `prefix`, under the rest of their names.
    fn columns(&self, prefix: &str, count: usize) -> Result<Vec<(&str, Values)>, String> {
        let named =
            self.variables.iter().filter_map(|(name, it)| Some((name.strip_prefix(prefix)?, it)));
        let is_column = |(name, it): &(&str, &Dataset)| {
            it.shape() == [count as u64]
                && *name != "i"
                && !name.starts_with("t_")
                && !name.starts_with("pw_")
        };
        named.filter(is_column).map(|(name, it)| Ok((name, Values::of(it)?))).collect()
    }

    fn table(&self, name: &str, columns: &[(&str, Values)], rows: usize) -> Result<String, String> {
        let mut grid = Grid::new(name, self.options.decimal);
        columns.iter().try_for_each(|(name, _)| grid.text(name))?;
        grid.end_row();
        for row in 0..rows {
            columns.iter().try_for_each(|(_, values)| values.put(row, &mut grid))?;
            grid.end_row();
        }
        Ok(grid.finish())
    }

    fn statics(&self, component: &str) -> Result<Option<String>, String> {
        let Some(index) = self.variables.get(&format!("{component}_i")) else { return Ok(None) };
        let mut columns = vec![("name", Values::of(index)?)];
        let count = columns[0].1.len();
        columns.extend(self.columns(&format!("{component}_"), count)?);
        (count > 0).then(|| self.table(component, &columns, count)).transpose()
    }

    /// The table of snapshots, and whether the options could choose each.
    fn snapshots(&self) -> Result<(Option<String>, Vec<bool>), String> {
        let Some(index) = self.variables.get("snapshots") else { return Ok((None, Vec::new())) };
        let index = Values::of(index)?;
        let count = index.len();
        let mut columns = self.columns("snapshots_", count)?;
        // In early files, the index holds the times themselves.
        let names = ["snapshot", "timestep"];
        if !columns.iter().any(|(name, _)| names.contains(name)) {
            columns.insert(0, ("snapshot", index));
        }
        columns.insert(0, ("", Values::Whole((0..count as i64).collect())));
        let wants_all = self.options.all_snapshots || self.options.as_series;
        let asked = self.options.snapshot.as_deref().filter(|_| !wants_all);
        let is_needed = |row: usize| match asked.map(|asked| asked.parse::<usize>()) {
            None => wants_all || row == 0,
            Some(Ok(place))
                if place < count
                    && matches!(
                        columns.iter().find(|it| names.contains(&it.0)),
                        Some((_, Values::Times(_)))
                    ) =>
            {
                row == place
            }
            Some(_) => true,
        };
        Ok((Some(self.table("snapshots", &columns, count)?), (0..count).map(is_needed).collect()))
    }

    /// A row that is not needed is left empty, which saves spelling a year of numbers to read one hour.
    fn series(
        &self,
        component: &str,
        attribute: &str,
        is_needed: &[bool],
    ) -> Result<Option<String>, String> {
        if let Some(attribute) = attribute.strip_suffix("-pw") {
            let prefix = format!("{component}_pw_{attribute}");
            return Ok(self
                .variables
                .keys()
                .any(|name| name.starts_with(&prefix))
                .then(|| "name\n".to_owned()));
        }
        let name = format!("{component}_t_{attribute}");
        let Some((values, assets)) =
            self.variables.get(&name).zip(self.variables.get(&format!("{name}_i")))
        else {
            return Ok(None);
        };
        let assets = Values::of(assets)?;
        let width = assets.len();
        if values.shape() != [is_needed.len() as u64, width as u64] {
            return Err(format!(
                "{} does not have a value for each snapshot and asset",
                quoted(&name)
            ));
        }
        let (values, mut grid) = (Values::of(values)?, Grid::new(&name, self.options.decimal));
        grid.text("")?;
        (0..width).try_for_each(|column| assets.put(column, &mut grid))?;
        grid.end_row();
        for (row, &is_needed) in is_needed.iter().enumerate() {
            grid.number(row)?;
            (row * width..)
                .take(if is_needed { width } else { 0 })
                .try_for_each(|at| values.put(at, &mut grid))?;
            grid.end_row();
        }
        Ok((width > 0).then(|| grid.finish()))
    }
}

/// A variable's values, in the order of its rows.
enum Values {
    Texts(Vec<String>),
    Whole(Vec<i64>),
    /// In seconds since the start of 1970.
    Times(Vec<i64>),
    Singles(Vec<f32>),
    Doubles(Vec<f64>),
}

fn numbers<T: H5Type + Default + Clone>(
    variable: &Dataset,
    count: usize,
) -> Result<Vec<T>, String> {
    let mut values = vec![T::default(); count];
    variable.read_into(&mut values).map_err(damaged)?;
    Ok(values)
}

impl Values {
    fn of(variable: &Dataset) -> Result<Self, String> {
        let count = variable.num_elements().map_err(damaged)?;
        if count > MAX_VALUES {
            return Err(format!(
                "{} is past the limit of {MAX_VALUES} values",
                quoted(variable.name())
            ));
        }
        let count = count as usize;
        let values = match variable.dtype() {
            _ if count == 0 => Self::Whole(Vec::new()),
            Datatype::FloatingPoint { size: 4, .. } => Self::Singles(numbers(variable, count)?),
            Datatype::FloatingPoint { .. } => Self::Doubles(numbers(variable, count)?),
            Datatype::FixedPoint { size: 1, .. } => Self::whole(numbers::<i8>(variable, count)?),
            Datatype::FixedPoint { size: 2, .. } => Self::whole(numbers::<i16>(variable, count)?),
            Datatype::FixedPoint { size: 4, .. } => Self::whole(numbers::<i32>(variable, count)?),
            Datatype::FixedPoint { .. } => Self::Whole(numbers(variable, count)?),
            _ => Self::Texts(variable.read_strings().map_err(damaged)?),
        };
        if variable.attribute("scale_factor").is_ok() || variable.attribute("add_offset").is_ok() {
            return Err(format!(
                "{} is packed with a scale or an offset, which PyPSA does not write",
                quoted(variable.name())
            ));
        }
        let units = variable.attribute("units").and_then(|it| it.read_string()).unwrap_or_default();
        Ok(match (values, clock(&units)) {
            (Self::Whole(ticks), Some((start, tick))) => Self::Times(
                ticks
                    .into_iter()
                    .map(|it| start.saturating_add((it as f64 * tick).round() as i64))
                    .collect(),
            ),
            (values, _) => values,
        })
    }

    fn whole(values: Vec<impl Into<i64>>) -> Self {
        Self::Whole(values.into_iter().map(Into::into).collect())
    }

    fn len(&self) -> usize {
        match self {
            Self::Texts(values) => values.len(),
            Self::Whole(values) | Self::Times(values) => values.len(),
            Self::Singles(values) => values.len(),
            Self::Doubles(values) => values.len(),
        }
    }

    fn put(&self, at: usize, grid: &mut Grid) -> Result<(), String> {
        match self {
            Self::Texts(values) => grid.text(&values[at]),
            Self::Whole(values) => grid.number(values[at]),
            Self::Times(values) => grid.text(&timestamp(values[at])),
            Self::Singles(values) => grid.number(values[at]),
            Self::Doubles(values) => grid.number(values[at]),
        }
    }
}

/// The start and the tick, in seconds, of units such as `hours since 2015-01-01 00:00:00`.
fn clock(units: &str) -> Option<(i64, f64)> {
    const TICKS: [(&str, f64); 7] = [
        ("days", 86_400.0),
        ("hours", 3600.0),
        ("minutes", 60.0),
        ("seconds", 1.0),
        ("milliseconds", 1e-3),
        ("microseconds", 1e-6),
        ("nanoseconds", 1e-9),
    ];
    let (tick, start) = units.split_once(" since ")?;
    let midnight = || start.parse::<NaiveDate>().ok()?.and_hms_opt(0, 0, 0);
    let start = start.replacen(' ', "T", 1).parse::<NaiveDateTime>().ok().or_else(midnight)?;
    Some((start.and_utc().timestamp(), TICKS.iter().find(|it| it.0 == tick)?.1))
}
