//! Ending a solve early.

use std::fmt;
use std::sync::Arc;

use crate::Error;

/// Says whether a solve should end with [`Error::Stopped`]. It is asked at every step.
#[derive(Clone, Default)]
pub struct Stop(Option<Arc<dyn Fn() -> bool + Send + Sync>>);

impl Stop {
    /// Lets every solve finish.
    pub fn never() -> Self {
        Self(None)
    }

    /// Ends a solve once `is_due` is true.
    pub fn when(is_due: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(is_due)))
    }

    /// Lets work go on.
    ///
    /// # Errors
    /// If it should end.
    pub fn check(&self) -> Result<(), Error> {
        if self.0.as_ref().is_some_and(|is_due| is_due()) { Err(Error::Stopped) } else { Ok(()) }
    }
}

impl fmt::Debug for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Stop::when(..)" } else { "Stop::never()" })
    }
}
