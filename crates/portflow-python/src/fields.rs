//! The fields of an answer as Python's values.

use portflow_ask::Value;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};

use crate::numbers::to_python;

/// Numbers are exact, and each node is a `NodeName`. `Naming.own` then puts them in the user's terms.
pub(crate) fn convert(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    let naming = py.import("portflow._naming")?;
    Types { node: naming.getattr("NodeName")?, range: naming.getattr("Range")? }.convert(value)
}

struct Types<'py> {
    node: Bound<'py, PyAny>,
    range: Bound<'py, PyAny>,
}

impl<'py> Types<'py> {
    fn convert(&self, value: Value) -> PyResult<Bound<'py, PyAny>> {
        let py = self.node.py();
        match value {
            Value::Flag(flag) => flag.into_bound_py_any(py),
            Value::Count(count) => count.into_bound_py_any(py),
            Value::Amount(amount) => to_python(py, &amount, false),
            Value::Float(float) => float.into_bound_py_any(py),
            Value::Text(std::borrow::Cow::Borrowed(key)) => {
                Ok(PyString::intern(py, key).into_any())
            }
            Value::Text(text) => text.into_bound_py_any(py),
            Value::Node(name) => self.node.call1((name,)),
            Value::Range(ends) => {
                let [min, max] = *ends;
                self.range.call1((self.convert(min)?, self.convert(max)?))
            }
            Value::List(items) => {
                py.check_signals()?;
                let items = items.into_iter().map(|item| self.convert(item));
                Ok(PyList::new(py, items.collect::<PyResult<Vec<_>>>()?)?.into_any())
            }
            Value::Object(fields) => {
                let dict = PyDict::new(py);
                for (key, value) in fields {
                    dict.set_item(self.convert(key)?, self.convert(value)?)?;
                }
                Ok(dict.into_any())
            }
            _ => Ok(py.None().into_bound(py)),
        }
    }
}
