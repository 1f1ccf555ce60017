//! A source as the text that a reader takes.

use std::path::Path;

use super::encoding::decode;
use super::{Loaded, Source};
use crate::error::{Parsed, ReadError};
use crate::formats::workbook::{Book, Sheet, is_zip};
use crate::formats::{self, pandapower, pypsa};
use crate::json::quote_non_finite;
use crate::spelling::{ENCODING, SHEET, Spelling, plain, spelled};
use crate::table::Table;
use crate::words::{listed, quoted};
use crate::{Format, ReadOptions};

/// A source as UTF-8 with no byte-order mark, whose lines end in `\n` or `\r\n`.
pub(crate) struct Text {
    pub(crate) name: String,
    /// The name without folder and extension, or the sheet's.
    pub(crate) stem: String,
    pub(crate) content: String,
    pub(crate) format: Format,
    /// Whether it is one table of a whole PyPSA export.
    pub(crate) is_pypsa: bool,
    /// Set if the encoding was a guess, or a sheet is missing.
    pub(crate) warning: Option<String>,
    /// Set if it was chosen among a workbook's sheets.
    pub(crate) note: Option<String>,
    /// The source's other texts: a folder's tables, or further sheets.
    pub(crate) others: Vec<Text>,
    spelling: Spelling,
}

impl Text {
    /// Runs a parser, and gives its fault a file and a line.
    pub(crate) fn parse<'a, T>(
        &'a self,
        parser: impl FnOnce(&'a str) -> Parsed<T>,
    ) -> Result<T, ReadError> {
        parser(&self.content)
            .map_err(|fault| fault.locate(&self.name, &self.content).spelled(self.spelling))
    }

    /// Whether it was copied out of a container as CSV.
    pub(crate) fn is_sheet(&self) -> bool {
        matches!(self.format, Format::Workbook | Format::Parquet)
    }

    /// Its table, whose header is the row to which `score` gives most. `NaN` is an empty cell.
    pub(crate) fn table(&self, score: impl Fn(&[String]) -> usize) -> Parsed<Table<'_>> {
        let mut table = match self.format {
            Format::Records => formats::records::open(&self.content)?,
            _ => Table::open(&self.content, self.is_sheet(), score)?,
        };
        table.hints.has_nan_gaps = true;
        Ok(table)
    }

    fn new(name: String, content: String, format: Format) -> Self {
        let file = Path::new(&name).file_name().and_then(|file| file.to_str()).unwrap_or(&name);
        let stem = file.split('.').next().unwrap_or(file).to_owned();
        let is_pypsa = format == Format::PyPsa;
        Self {
            name,
            stem,
            content,
            format,
            is_pypsa,
            warning: None,
            note: None,
            others: Vec::new(),
            spelling: plain,
        }
    }

    fn of_sheet(file: &str, Sheet { name, content, export, is_alone }: Sheet) -> Self {
        let title = if is_alone { file.to_owned() } else { format!("{file} [{name}]") };
        let format = export.filter(|&it| it == Format::Pandapower).unwrap_or(Format::Workbook);
        Self {
            stem: name,
            is_pypsa: export == Some(Format::PyPsa),
            ..Self::new(title, content, format)
        }
    }

    /// The tables that a program's own file holds, each as its name and its CSV.
    fn of_tables(
        file: &str,
        tables: Result<Vec<(String, String)>, String>,
        format: Format,
    ) -> Result<Self, ReadError> {
        let text = |(stem, content)| {
            let name = format!("{file} [{stem}]");
            Self { stem, ..Self::new(name, content, format) }
        };
        let texts = tables.map_err(|cause| ReadError::in_file(file, cause))?.into_iter().map(text);
        Self::join(texts.collect()).ok_or_else(|| ReadError::in_file(file, "there are no tables"))
    }

    /// Its tables, if it is pandapower's JSON, and else itself.
    fn unpack(self, options: &ReadOptions) -> Result<Self, ReadError> {
        if self.format != Format::Json || !pandapower::json::is_network(&self.content) {
            return Ok(self);
        }
        let tables = self.parse(|content| pandapower::json::tables(content, options))?;
        Ok(Self {
            warning: self.warning,
            ..Self::of_tables(&self.name, Ok(tables), Format::Pandapower)?
        })
    }

    /// The text with its messages in the caller's words.
    fn spelled(self, spelling: Spelling) -> Self {
        let [warning, note] = [self.warning, self.note].map(|it| Some(spelled(&it?, spelling)));
        let others = self.others.into_iter().map(|text| text.spelled(spelling)).collect();
        Self { warning, note, others, spelling, ..self }
    }

    /// The first of some texts, holding the others.
    fn join(texts: Vec<Self>) -> Option<Self> {
        let mut texts = texts.into_iter();
        texts.next().map(|first| Self { others: texts.collect(), ..first })
    }
}

impl Loaded {
    /// The text of a network, a typing or a contract. A byte-order mark overrides the encoding in `options`.
    pub(crate) fn into_text(self, options: &ReadOptions) -> Result<Text, ReadError> {
        let text = match &self.folder {
            Some(folder) => read_folder(folder, &self.name, options),
            None if is_zip(&self.bytes) => {
                self.sheets(options).map_err(|cause| ReadError::in_file(&self.name, cause))
            }
            #[cfg(feature = "netcdf")]
            None if pypsa::netcdf::is_hdf5(&self.bytes) => {
                let tables = pypsa::netcdf::tables(self.bytes, options);
                Text::of_tables(&self.name, tables, Format::PyPsa)
            }
            None => self.decode(options).and_then(|text| text.unpack(options)),
        };
        spell(text, options)
    }

    /// The text of a table that goes with a network. Of a workbook, it is a sheet that `is_wanted`.
    pub(crate) fn into_table(
        self,
        options: &ReadOptions,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Text, ReadError> {
        self.into_likeliest_table(options, &|sheet| is_wanted(sheet).into())
    }

    /// The same for the sheet with the greatest `likeness`, which is 0 for one that is not wanted.
    pub(crate) fn into_likeliest_table(
        self,
        options: &ReadOptions,
        likeness: &dyn Fn(&str) -> usize,
    ) -> Result<Text, ReadError> {
        let fault = |cause| ReadError::in_file(&self.name, cause);
        if self.folder.is_some() {
            return Err(fault("this is a folder, and a table is needed here".to_owned()));
        }
        if !is_zip(&self.bytes) {
            return spell(self.decode(options), options);
        }
        let chosen = Book::open(&self.bytes, options).and_then(|mut book| book.choose(likeness));
        let text = chosen.map(|(sheet, rivals)| {
            let taken = format!("{}: read the sheet {}", self.name, quoted(&sheet.name));
            let doubt = format!("{taken}, and not {}; {SHEET} chooses", listed(&rivals));
            let note = (rivals.is_empty() && !sheet.is_alone).then_some(taken);
            let warning = (!rivals.is_empty()).then_some(doubt);
            Text { note, warning, ..Text::of_sheet(&self.name, sheet) }
        });
        spell(text.map_err(fault), options)
    }

    fn sheets(&self, options: &ReadOptions) -> Result<Text, String> {
        let (sheets, remark) = Book::open(&self.bytes, options)?.network_sheets()?;
        let texts = sheets.into_iter().map(|sheet| Text::of_sheet(&self.name, sheet)).collect();
        let text = Text::join(texts).ok_or("the workbook has no sheets")?;
        let remark = remark.map(|remark| format!("{}: {remark}", self.name));
        Ok(if options.sheets.is_empty() {
            Text { note: remark, ..text }
        } else {
            Text { warning: remark, ..text }
        })
    }

    fn decode(self, options: &ReadOptions) -> Result<Text, ReadError> {
        let Self { name, bytes, .. } = self;
        #[cfg(feature = "parquet")]
        if formats::parquet::is_parquet(&bytes) {
            let content = formats::parquet::as_csv(bytes, options)
                .map_err(|cause| ReadError::in_file(&name, cause))?;
            return Ok(Text::new(name, content, Format::Parquet));
        }
        let (mut content, guessed) = decode(bytes, options.encoding.as_deref())
            .map_err(|cause| ReadError::in_file(&name, cause))?;
        let marks = content.len() - content.trim_start_matches('\u{feff}').len();
        content.drain(..marks);
        // DOS programs end a file with Ctrl-Z.
        content.truncate(content.trim_end_matches('\u{1a}').len());
        let bytes = content.as_bytes();
        if memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n')) {
            content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        let warning = guessed.then(|| {
            format!("{name} is not UTF-8 and was read as Windows-1252; if names look wrong, give {ENCODING}")
        });
        let format = options.format.unwrap_or_else(|| formats::detect(&content, options));
        if matches!(format, Format::Json | Format::NodeLink | Format::Records | Format::GeoJson) {
            quote_non_finite(&mut content);
        }
        Ok(Text { warning, ..Text::new(name, content, format) })
    }
}

fn spell(text: Result<Text, ReadError>, options: &ReadOptions) -> Result<Text, ReadError> {
    let spelling = options.speller();
    text.map(|text| text.spelled(spelling)).map_err(|error| error.spelled(spelling))
}

fn read_folder(folder: &Path, name: &str, options: &ReadOptions) -> Result<Text, ReadError> {
    let options = options.clone().format(Format::PyPsa);
    let find = |stem: String| {
        ["csv", "csv.gz"]
            .map(|end| folder.join(format!("{stem}.{end}")))
            .into_iter()
            .find(|path| path.is_file())
    };
    let is_export = find("buses".to_owned()).is_some();
    let paths = pypsa::table_names(&options).into_iter().filter(|_| is_export).filter_map(find);
    let texts = paths.map(|path| Source::path(path).load()?.decode(&options));
    Text::join(texts.collect::<Result<_, _>>()?).ok_or_else(|| {
        ReadError::in_file(name, "this is a folder, and not one that PyPSA exported, as it has no `buses.csv`: name the files in it")
    })
}
