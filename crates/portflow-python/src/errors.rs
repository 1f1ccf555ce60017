//! The library's errors as the package's exceptions.

use portflow::{
    AssemblyError, CutTreeError, Error, Network, NetworkError, NumberError, Outcome, RouteError,
    SplitError, TypingError, Witness,
};
use portflow_io::WriteError;
use portflow_io::results::{Infeasible, Serialize};
use portflow_report::ReportError;
use pyo3::prelude::*;

pyo3::import_exception!(portflow.errors, InfeasibleError);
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

    pub(crate) fn undecided(cause: impl ToString) -> Self {
        Self(UndecidedError::new_err(cause.to_string()))
    }

    /// `result` is what the command would print as JSON.
    pub(crate) fn infeasible(reason: impl ToString, result: &impl Serialize) -> Self {
        match serde_json::to_string(result) {
            Ok(json) => Self(InfeasibleError::new_err((reason.to_string(), json))),
            Err(error) => error.into(),
        }
    }
}

/// The answer, or the exception that carries its witness.
pub(crate) fn feasible<T>(network: &Network, outcome: Outcome<T, Witness>) -> Result<T> {
    outcome
        .into_result()
        .map_err(|witness| Failure::infeasible(&witness, &Infeasible::new(network, &witness)))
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

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Typing(error) => error.into(),
            Error::TooManyPorts { .. } | Error::OutOfMemory { .. } | Error::Number(_) => {
                Self::limit(error)
            }
            Error::DeadlinePassed => Self::undecided(error),
            Error::SelfCheck => Self(pyo3::exceptions::PyRuntimeError::new_err(error.to_string())),
            _ => Self::input(error),
        }
    }
}

impl From<TypingError> for Failure {
    fn from(error: TypingError) -> Self {
        match error {
            TypingError::TooManyPorts { .. } | TypingError::TooManyLinkedPorts { .. } => {
                Self::limit(error)
            }
            _ => Self::input(error),
        }
    }
}

impl From<AssemblyError> for Failure {
    fn from(error: AssemblyError) -> Self {
        match error {
            AssemblyError::OutOfMemory { .. } => Self::limit(error),
            _ => Self::input(error),
        }
    }
}

impl From<RouteError> for Failure {
    fn from(error: RouteError) -> Self {
        match error {
            RouteError::Solver(error) => error.into(),
            RouteError::Undecided => Self::undecided(error),
            _ => Self::input(error),
        }
    }
}

impl From<CutTreeError> for Failure {
    fn from(error: CutTreeError) -> Self {
        if let CutTreeError::Refused(error) = error { error.into() } else { Self::input(error) }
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
