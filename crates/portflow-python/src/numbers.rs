//! Python's numbers as exact amounts, and back.

use num_bigint::BigInt;
use num_rational::BigRational;
use portflow::Amount;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyList, PyString};
use pyo3::{IntoPyObjectExt, intern};

use crate::errors::{Failure, Result};

/// Floats hold every whole number below this.
const WHOLE_FLOATS: f64 = (1u64 << 53) as f64;

/// An argument that is any kind of number.
#[derive(Clone)]
pub(crate) struct Number {
    pub(crate) amount: Amount,
    /// Whether it was a finite float. An infinity has no other spelling, so it does not count.
    pub(crate) is_float: bool,
}

impl Number {
    fn exact(amount: impl Into<Amount>) -> Self {
        Self { amount: amount.into(), is_float: false }
    }

    fn float(float: f64) -> Result<Self> {
        let is_whole = float.abs() < WHOLE_FLOATS && float == float as i64 as f64;
        let amount = if is_whole { (float as i64).into() } else { Amount::try_from(float)? };
        Ok(Self { amount, is_float: float.is_finite() })
    }

    pub(crate) fn of(object: &Bound<'_, PyAny>) -> Result<Self> {
        let py = object.py();
        if object.is_instance_of::<PyInt>() {
            return Ok(object
                .extract::<i64>()
                .map(Self::exact)
                .or_else(|_| object.extract::<BigInt>().map(Self::exact))?);
        }
        if let Ok(float) = object.cast::<PyFloat>() {
            return Self::float(float.value());
        }
        if let Some(denominator) = object.getattr_opt(intern!(py, "denominator"))? {
            let numerator = object.getattr(intern!(py, "numerator"))?;
            return Ok(Self::exact(BigRational::new(numerator.extract()?, denominator.extract()?)));
        }
        // What is left spells itself exactly: a `Decimal`, a NumPy float of another width, or text such as "1/3".
        let is_text = object.is_instance_of::<PyString>();
        if !is_text && !object.hasattr(intern!(py, "__float__"))? {
            return Err(PyTypeError::new_err(format!("{} is not a number", object.repr()?)).into());
        }
        let amount: Amount = object.str()?.to_cow()?.parse()?;
        Ok(Self {
            is_float: amount.is_finite() && !is_text && object.hasattr(intern!(py, "dtype"))?,
            amount,
        })
    }
}

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self::of(&object)?)
    }
}

/// Any number as the exact text that a request takes.
#[pyfunction]
pub(crate) fn spelt(number: Number) -> String {
    number.amount.to_string()
}

/// The amount, if it is a whole number that a float could hold.
pub(crate) fn small_whole(amount: &Amount) -> Option<i64> {
    let float = amount.to_f64();
    (float.abs() < WHOLE_FLOATS && Amount::from(float as i64) == *amount).then_some(float as i64)
}

/// An `int` if it is whole, and otherwise a `Fraction` or a `float`. An infinity is always a `float`.
pub(crate) fn to_python<'py>(
    py: Python<'py>,
    amount: &Amount,
    as_float: bool,
) -> PyResult<Bound<'py, PyAny>> {
    if let Some(whole) = small_whole(amount) {
        return whole.into_bound_py_any(py);
    }
    match amount.to_ratio() {
        Some(ratio) if ratio.is_integer() => ratio.to_integer().into_bound_py_any(py),
        // A float would hold too large a number as an infinity.
        Some(ratio) if !as_float || amount.to_f64().is_infinite() => ratio.into_bound_py_any(py),
        _ => amount.to_f64().into_bound_py_any(py),
    }
}

pub(crate) fn to_list<'a, 'py>(
    py: Python<'py>,
    amounts: impl IntoIterator<Item = &'a Amount>,
    as_float: bool,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    amounts.into_iter().map(|amount| to_python(py, amount, as_float)).collect()
}

/// A value for each arc.
#[derive(FromPyObject)]
pub(crate) enum Column<'py> {
    Listed(Bound<'py, PyList>),
    /// The bytes of an array, after its type code: `q` for int64, `d` for float64 or `f` for float32.
    Packed(char, Bound<'py, PyBytes>),
    /// The one value of every arc.
    Same(Bound<'py, PyAny>),
}

/// A column that is ready to be read quickly.
pub(crate) enum Cells<'a, 'py> {
    Objects(&'a Bound<'py, PyList>),
    Wholes(&'a [[u8; 8]]),
    Doubles(&'a [[u8; 8]]),
    Singles(&'a [[u8; 4]]),
    Same(Number),
}

impl<'py> Column<'py> {
    pub(crate) fn cells(&self) -> Result<Cells<'_, 'py>> {
        Ok(match self {
            Self::Listed(list) => Cells::Objects(list),
            Self::Packed('q', bytes) => Cells::Wholes(bytes.as_bytes().as_chunks().0),
            Self::Packed('f', bytes) => Cells::Singles(bytes.as_bytes().as_chunks().0),
            Self::Packed(_, bytes) => Cells::Doubles(bytes.as_bytes().as_chunks().0),
            Self::Same(object) => Cells::Same(Number::of(object)?),
        })
    }
}

impl Cells<'_, '_> {
    /// `None` if one value serves any number of arcs.
    pub(crate) fn len(&self) -> Option<usize> {
        match self {
            Self::Objects(list) => Some(list.len()),
            Self::Wholes(cells) | Self::Doubles(cells) => Some(cells.len()),
            Self::Singles(cells) => Some(cells.len()),
            Self::Same(_) => None,
        }
    }

    #[inline]
    pub(crate) fn number(&self, at: usize) -> Result<Number> {
        match self {
            Self::Objects(list) => Number::of(&list.get_item(at)?),
            Self::Wholes(cells) => Ok(Number::exact(i64::from_ne_bytes(cells[at]))),
            Self::Doubles(cells) => Number::float(f64::from_ne_bytes(cells[at])),
            Self::Singles(cells) => {
                let float = f32::from_ne_bytes(cells[at]);
                Ok(Number { amount: float.try_into()?, is_float: float.is_finite() })
            }
            Self::Same(number) => Ok(number.clone()),
        }
    }

    /// The position of one of `count` nodes.
    #[inline]
    pub(crate) fn index(&self, at: usize, count: usize) -> Result<usize> {
        let index = match self {
            Self::Objects(list) => list.get_item(at)?.extract()?,
            Self::Wholes(cells) => i64::from_ne_bytes(cells[at]),
            _ => return Err(Failure::input("nodes must be whole numbers")),
        };
        let known = usize::try_from(index).ok().filter(|&index| index < count);
        known.ok_or_else(|| {
            Failure::input(format!("the node {index} is not among the {count} that count from 0"))
        })
    }
}
