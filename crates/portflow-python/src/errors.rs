//! The library's errors as the package's exceptions.

use portflow::{Error, NetworkError, NumberError, SplitError};
use portflow_ask::{AskError, ErrorKind};
use portflow_io::WriteError;
use portflow_report::ReportError;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

pyo3::import_exception!(portflow.errors, InputError);
pyo3::import_exception!(portflow.errors, LimitError);
pyo3::import_exception!(portflow.errors, ReadError);
pyo3::import_exception!(portflow.errors, UndecidedError);

/// An exception that can be made without the interpreter's lock, from errors that PyO3 does not know.
pub(crate) struct Failure(PyErr);

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    pub(crate) fn input(cause: impl ToString) -> Self {
        Self(InputError::new_err(cause.to_string()))
    }

    pub(crate) fn limit(cause: impl ToString) -> Self {
        Self(LimitError::new_err(cause.to_string()))
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self(error.into())
    }
}

impl From<AskError> for Failure {
    fn from(error: AskError) -> Self {
        if let Some(error) = error.read_error() {
            return error.clone().into();
        }
        match error.kind() {
            ErrorKind::Limit => Self::limit(error),
            ErrorKind::Undecided => Self(UndecidedError::new_err(error.to_string())),
            ErrorKind::Bug => Self(PyRuntimeError::new_err(error.to_string())),
            _ => Self::input(error),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        AskError::of(error).into()
    }
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Self {
        match error {
            ReportError::Solver(error) => error.into(),
            ReportError::TooLarge { .. } => Self::limit(error),
            _ => Self::input(error),
        }
    }
}

impl From<portflow_io::ReadError> for Failure {
    fn from(error: portflow_io::ReadError) -> Self {
        let error = error.spelled(crate::reading::as_keyword);
        Self(ReadError::new_err((error.to_string(), error.file().map(str::to_owned), error.line())))
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        if let WriteError::Io(error) = error { error.into() } else { Self::input(error) }
    }
}

macro_rules! bad_input {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::input(error)
            }
        }
    )*};
}
bad_input!(NetworkError, NumberError, SplitError, serde_json::Error);
