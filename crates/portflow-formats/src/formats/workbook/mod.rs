//! Excel workbooks. A sheet is copied out as CSV with a line for each row, so that messages give the row's number.

mod archive;
mod cells;

use std::io::Cursor;

use calamine::{Reader as _, SheetType, SheetVisible, Xlsx};

use super::{Head, Reader, pandapower, pypsa};
use crate::draft::Draft;
use crate::error::Parsed;
use crate::spelling::SHEET;
use crate::table::{self, Keys, Kind, kind_of};
use crate::words::{listed, quoted};
use crate::{Format, ReadOptions};

pub(super) struct Workbook;

impl Reader for Workbook {
    fn recognises(&self, _head: &Head) -> bool {
        false
    }

    fn waits(&self, stem: &str, _text: &str) -> bool {
        pypsa::is_series(stem)
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        match headerless(text, draft.options)
            .filter(|_| !draft.file.is_in_export && draft.file.format.is_none())
        {
            Some(format) => {
                draft.heeds(&[SHEET]);
                super::reader(format).read(text, draft)
            }
            None => pypsa::read_any_table(text, true, draft),
        }
    }
}

/// What a sheet without the usual header holds, if it is a matrix or a list of edges.
fn headerless(text: &str, options: &ReadOptions) -> Option<Format> {
    let has_columns = text.trim_start().lines().next().is_some_and(|line| line.contains(','));
    let format = options.format.unwrap_or_else(|| super::detect(text, options));
    (has_columns && matches!(format, Format::Matrix | Format::EdgeList)).then_some(format)
}

/// Whether a table has a row for each step, or for each step and name. In a table of nodes with a date, no name comes twice.
fn is_over_time(table: &table::Table) -> bool {
    let keys = Keys::new(&table.names);
    let Some(id) = keys.node_id().filter(|_| keys.has_steps()) else { return keys.has_steps() };
    let (mut seen, mut repeats) = (std::collections::HashSet::new(), false);
    _ = table.each_row(|row| {
        repeats |= !row.cell(id).is_empty() && !seen.insert(row.cell(id).to_owned());
        Ok(())
    });
    repeats || keys.find(&["step", "hours", "demandfactor"]).is_some()
}

/// Whether a sheet surely holds steps of time.
pub(crate) fn holds_steps(text: &str) -> bool {
    let score = |names: &[String]| {
        let keys = Keys::new(names);
        usize::from(keys.has_steps() || keys.usual_ends().next().is_some())
    };
    table::Table::open(text, true, score).is_ok_and(|table| is_over_time(&table))
}

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(crate) struct Sheet {
    pub(crate) name: String,
    pub(crate) content: String,
    /// The program of whose export it is one table.
    pub(crate) export: Option<Format>,
    /// Whether the workbook has no other.
    pub(crate) is_alone: bool,
}

pub(crate) struct Book<'a> {
    file: Xlsx<Cursor<&'a [u8]>>,
    /// Each worksheet's name, and whether it is shown.
    sheets: Vec<(String, bool)>,
    options: &'a ReadOptions,
}

fn damaged(cause: impl std::fmt::Display) -> String {
    let cause: String =
        cause.to_string().replace(char::is_control, " ").chars().take(200).collect();
    format!("the workbook is damaged: {cause}")
}

impl<'a> Book<'a> {
    pub(crate) fn open(bytes: &'a [u8], options: &'a ReadOptions) -> Result<Self, String> {
        archive::check(bytes)?;
        let file = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let sheets =
            file.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let sheets: Vec<_> = sheets
            .map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible))
            .collect();
        if sheets.len() > archive::MAX_SHEETS {
            return Err(format!("a workbook may have at most {} sheets", archive::MAX_SHEETS));
        }
        Ok(Self { file, sheets, options })
    }

    fn sheet(&mut self, position: usize) -> Result<Sheet, String> {
        let name = self.sheets[position].0.clone();
        let content = cells::as_csv(&mut self.file, &name, self.options.decimal)?;
        Ok(Sheet { name, content, export: None, is_alone: self.sheets.len() == 1 })
    }

    fn find(&self, asked: &str) -> Option<usize> {
        let named = self
            .sheets
            .iter()
            .position(|(name, _)| name.trim().to_lowercase() == asked.trim().to_lowercase());
        named.or_else(|| {
            asked.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.sheets.len())
        })
    }

    /// The first sheet with the greatest `likeness`, among those asked for and then those shown, or else the first with any
    /// text. Unless it was asked for, beside it are the names of the others that are as likely.
    pub(crate) fn choose(
        &mut self,
        likeness: &dyn Fn(&str) -> usize,
    ) -> Result<(Sheet, Vec<String>), String> {
        let asked: Vec<_> =
            self.options.sheets.iter().filter_map(|asked| self.find(asked)).collect();
        let shown: Vec<_> = self.shown().filter(|at| !asked.contains(at)).collect();
        let (mut best, mut rivals) = (None::<(usize, bool, Sheet)>, Vec::new());
        for &position in asked.iter().chain(&shown) {
            let sheet = match self.sheet(position) {
                Ok(sheet) if sheet.content.trim().is_empty() => continue,
                // A sheet past the limits is no fault once the table has been found.
                Err(_) if matches!(best, Some((1.., _, _))) => continue,
                sheet => sheet?,
            };
            let rank = likeness(&sheet.content);
            match best {
                Some((most, is_asked, _)) if rank <= most => {
                    rivals.extend((rank == most && rank > 0 && !is_asked).then_some(sheet.name))
                }
                _ => (best, rivals) = (Some((rank, asked.contains(&position), sheet)), Vec::new()),
            }
        }
        best.map(|(_, _, sheet)| (sheet, rivals)).ok_or_else(|| "the workbook is empty".to_owned())
    }

    /// The program that exported the workbook, if one did, and its tables in the order of reading.
    fn export(&mut self) -> Result<Option<(Format, Vec<String>)>, String> {
        let names = || self.sheets.iter().map(|it| &*it.0);
        if pypsa::is_export(names()) {
            return Ok(Some((Format::PyPsa, pypsa::table_names(self.options))));
        }
        let Some(buses) = names().position(|name| name == "bus") else { return Ok(None) };
        let is_pandapower = pandapower::is_bus_table(&self.sheet(buses)?.content);
        let tables = pandapower::table_names(self.options).map(str::to_owned);
        Ok(is_pandapower.then(|| (Format::Pandapower, tables.collect())))
    }

    fn shown(&self) -> impl Iterator<Item = usize> {
        (0..self.sheets.len()).filter(|&at| self.sheets[at].1)
    }

    /// The sheets that give nodes supplies, demands or stores. Of those with the same column, as for two years, it is the first.
    fn node_sheets(&mut self, arcs: &str) -> Vec<Sheet> {
        let (options, mut given, mut sheets) = (self.options, Vec::new(), Vec::new());
        for sheet in Vec::from_iter(self.shown()).into_iter().filter_map(|at| self.sheet(at).ok()) {
            let Ok(table) = table::open(&sheet.content, true, options) else { continue };
            let (keys, kind) = (Keys::new(&table.names), kind_of(&table.names, options));
            let columns = Vec::from_iter(
                keys.supplies().map(|key| key.trim_end_matches("min").trim_end_matches("max")),
            );
            let is_new = keys.has_supplies() && !columns.iter().any(|key| given.contains(key));
            let is_of_nodes = kind == Kind::Nodes && sheet.name != arcs && !is_over_time(&table);
            drop(table);
            if is_new && is_of_nodes {
                given.extend(columns);
                sheets.push(sheet);
            }
        }
        sheets
    }

    /// The name of the first sheet that surely holds steps of time, among those asked for and then those shown.
    pub(crate) fn sheet_of_steps(&mut self) -> Option<String> {
        if self.sheets.len() < 2 || self.export().ok()?.is_some() {
            return None;
        }
        let (sheet, _) = self.choose(&|text| holds_steps(text).into()).ok()?;
        holds_steps(&sheet.content).then_some(sheet.name)
    }

    /// The sheet of arcs and, if supplies are asked for, that of the nodes which have them; and a note on the choice.
    fn usual_sheets(&mut self) -> Result<(Vec<Sheet>, Option<String>), String> {
        let options = self.options;
        let likeness_to_arcs = |text: &str| match table::open(text, true, options) {
            Ok(table) if table.hints.is_matrix => 2,
            Ok(table) if kind_of(&table.names, options) != Kind::Arcs => 0,
            Ok(table) if Keys::new(&table.names).has_capacity(options) => 3,
            Ok(table) if table::likeness_to_demands(&table, options) == 3 => 1,
            table => 2 * usize::from(table.is_ok()),
        };
        let mut sheets = vec![self.choose(&likeness_to_arcs)?.0];
        let mut taken = format!("the sheet {}", quoted(&sheets[0].name));
        if options.supplies && self.sheets.len() > 1 {
            sheets.extend(self.node_sheets(&sheets[0].name));
            if sheets.len() > 1 {
                let names = listed(sheets[1..].iter().map(|it| &it.name));
                taken = format!("{taken} as arcs and {names} as nodes");
            }
        }
        let names = self.sheets.iter().map(|(name, _)| name);
        let others = listed(names.filter(|&name| sheets.iter().all(|it| it.name != *name)));
        let others = if others.is_empty() { others } else { format!(", and not {others}") };
        Ok((
            sheets,
            (self.sheets.len() > 1).then(|| format!("read {taken}{others}; {SHEET} chooses")),
        ))
    }

    /// The sheets asked for, or else the usual ones; and a remark on the others. An export's are all read.
    pub(crate) fn network_sheets(&mut self) -> Result<(Vec<Sheet>, Option<String>), String> {
        let options = self.options;
        if options.sheets.is_empty()
            && let Some((export, names)) = self.export()?
        {
            let tables: Vec<_> = names.iter().filter_map(|name| self.find(name)).collect();
            let sheet = |at| Ok(Sheet { export: Some(export), ..self.sheet(at)? });
            let mut sheets = tables.into_iter().map(sheet).collect::<Result<Vec<_>, String>>()?;
            sheets.retain(|sheet| !sheet.content.trim().is_empty());
            return Ok((sheets, None));
        }
        if options.sheets.is_empty() {
            return self.usual_sheets();
        }
        let found: Vec<_> = options.sheets.iter().filter_map(|asked| self.find(asked)).collect();
        let missing = options.sheets.iter().find(|asked| self.find(asked).is_none()).map(|asked| {
            format!(
                "there is no sheet {}; the sheets are {}",
                quoted(asked),
                listed(self.sheets.iter().map(|(name, _)| name))
            )
        });
        match missing {
            Some(missing) if found.is_empty() => Err(missing),
            _ => {
                Ok((found.into_iter().map(|at| self.sheet(at)).collect::<Result<_, _>>()?, missing))
            }
        }
    }
}
