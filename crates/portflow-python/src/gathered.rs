//! Writing a result that has only its fields, since it was pickled or was gathered from workers.

use std::path::PathBuf;

use portflow_ask::{Answer, Form, Kind, Value};
use portflow_io::write_atomically;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyList, PyTuple};

use crate::answer::form_of;
use crate::errors::{Failure, Result};
use crate::numbers::Number;
use crate::parts::Taken;

/// `table` is its CSV, if that was kept. The files of `source` are not replaced.
#[pyfunction]
pub(crate) fn write_fields(
    path: PathBuf,
    fields: Bound<'_, PyAny>,
    table: Option<&str>,
    source: Option<Taken>,
    decimals: Option<u8>,
) -> Result<()> {
    if let Some(source) = source {
        source.named(String::new()).facts().originals.check(&path, Kind::Other)?;
    }
    match (form_of(&path)?, table, decimals) {
        (Form::Json, ..) => {
            let answer = Answer::of_fields(value_of(&fields)?).decimals(decimals);
            Ok(write_atomically(&path, |output| answer.write(Form::Json, output))?)
        }
        (Form::Csv, Some(table), None) => {
            Ok(write_atomically(&path, |output| output.write_all(table.as_bytes()))?)
        }
        _ => Err(Failure::input(
            "a result that was pickled or gathered is written as .json, and a gathered one also as .csv without `decimals`: `to_pandas` gives any other table",
        )),
    }
}

fn value_of(object: &Bound<'_, PyAny>) -> Result<Value> {
    Ok(if object.is_none() {
        Value::Null
    } else if let Ok(flag) = object.cast::<PyBool>() {
        Value::Flag(flag.is_true())
    } else if let Ok(text) = object.extract::<String>() {
        Value::Text(text.into())
    } else if let Ok(items) = object.cast::<PyList>() {
        Value::List(items.iter().map(|item| value_of(&item)).collect::<Result<_>>()?)
    } else if let Ok(range) = object.cast::<PyTuple>() {
        Value::Range([value_of(&range.get_item(0)?)?, value_of(&range.get_item(1)?)?].into())
    } else if let Ok(dict) = object.cast::<PyDict>() {
        let fields = dict.iter().map(|(key, item)| Ok((value_of(&key)?, value_of(&item)?)));
        Value::Object(fields.collect::<Result<_>>()?)
    } else if let Some(float) = object.cast::<PyFloat>().ok().filter(|it| it.value().is_finite()) {
        Value::Float(float.value())
    } else {
        Value::Amount(Number::of(object)?.amount)
    })
}
