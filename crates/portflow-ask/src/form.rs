//! The files that an answer is written as.

use std::io::{self, Write};

use portflow_formats::{Format, WriteError};
use serde::{Deserialize, Serialize};

use crate::json::write_json;

/// A kind of file for an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// A saved typing.
    Pft,
    /// Every field.
    Json,
    /// The main list, as a table.
    Csv,
    /// A map.
    GeoJson,
}

impl Form {
    pub(crate) const JSON: &[Self] = &[Self::Json];
    pub(crate) const TABLE: &[Self] = &[Self::Json, Self::Csv];
    pub(crate) const MAP: &[Self] = &[Self::Json, Self::Csv, Self::GeoJson];
    pub(crate) const TYPING: &[Self] = &[Self::Pft, Self::Json, Self::Csv];

    /// Its extension, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Pft => "pft",
            Self::Json => "json",
            Self::Csv => "csv",
            Self::GeoJson => "geojson",
        }
    }

    /// The form that has this extension, in any case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        let mut forms = [Self::Pft, Self::Json, Self::Csv, Self::GeoJson].into_iter();
        forms.find(|form| form.extension().eq_ignore_ascii_case(extension))
    }

    /// For the writers of typings.
    pub(crate) fn format(self) -> Result<Format, WriteError> {
        match self {
            Self::Pft => Ok(Format::Pft),
            Self::Json => Ok(Format::Json),
            Self::Csv => Ok(Format::Csv),
            Self::GeoJson => Err(lacks("map").into()),
        }
    }
}

/// A result for programs. Its `Serialize` is its JSON.
pub(crate) trait Forms: Serialize {
    fn table(&self, _output: &mut dyn Write) -> io::Result<()> {
        Err(lacks("table"))
    }

    fn map(&self, _output: &mut dyn Write) -> Result<(), WriteError> {
        Err(lacks("map").into())
    }

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError> {
        match form {
            Form::Json => Ok(write_json(output, &self)?),
            Form::Csv => Ok(self.table(output)?),
            Form::GeoJson => self.map(output),
            Form::Pft => Err(lacks("typing").into()),
        }
    }
}

fn lacks(what: &str) -> io::Error {
    io::Error::other(format!("this result has no {what}"))
}
