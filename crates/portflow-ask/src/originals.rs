//! The files that were read, which no output may destroy.

use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::{AskError, ErrorKind};

/// What a file holds. A network, a typing or a contract may replace an input of its own kind, and nothing else may.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A whole network.
    Network,
    /// A principal typing.
    Typing,
    /// A contract.
    Contract,
    /// Any other input or result, such as demands, one table of a folder, a flow, or a part of a network.
    Other,
}

/// The files that were read.
#[derive(Debug, Clone, Default)]
pub struct Originals(Vec<Original>);

#[derive(Debug, Clone, PartialEq)]
struct Original {
    /// As the user wrote it.
    name: PathBuf,
    /// It still leads to the file after a change of folder.
    absolute: PathBuf,
    kind: Kind,
}

impl Original {
    fn new(path: &Path, kind: Kind) -> Self {
        let absolute = std::path::absolute(path).ok().filter(|_| path != "-");
        Self { name: path.to_owned(), absolute: absolute.unwrap_or_else(|| path.into()), kind }
    }
}

impl Originals {
    /// A file, or a folder with its tables.
    pub fn of(path: &Path, kind: Kind) -> Self {
        let entries = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let tables =
            entries.filter(|it| it.extension().is_some_and(|end| end == "csv" || end == "gz"));
        let tables = tables.map(|table| Original::new(&table, Kind::Other));
        Self([Original::new(path, kind)].into_iter().chain(tables).collect())
    }

    /// Adds those of `other` that are new.
    pub fn extend(&mut self, other: &Self) {
        let known = self.0.len();
        // Comparing with every file would be quadratic in the parts of a large assembly.
        let recent = known.saturating_sub(64)..known;
        for original in &other.0 {
            if !self.0[recent.clone()].contains(original) {
                self.0.push(original.clone());
            }
        }
    }

    /// The same files, for a piece of what they hold, which may replace none of them.
    #[must_use]
    pub fn irreplaceable(mut self) -> Self {
        self.0.iter_mut().for_each(|original| original.kind = Kind::Other);
        self
    }

    /// Also guards a file that was named, unless it is known to have been read.
    pub fn guard(&mut self, path: &Path) {
        if path.is_file() && self.0.iter().all(|original| original.name != path) {
            self.0.push(Original::new(path, Kind::Other));
        }
    }

    /// Refuses to let a file of this kind be written to `path` if that would lose an input.
    ///
    /// # Errors
    /// With the input that would be lost.
    pub fn check(&self, path: &Path, kind: Kind) -> Result<(), AskError> {
        let Some(target) = identity(path) else { return Ok(()) };
        let is_lost = |it: &&Original| {
            (it.kind != kind || kind == Kind::Other)
                && identity(&it.absolute).as_ref() == Some(&target)
        };
        let Some(Original { name, kind, .. }) = self.0.iter().find(is_lost) else { return Ok(()) };
        let what = match kind {
            Kind::Network => "the network",
            Kind::Typing => "the typing",
            Kind::Contract => "the contract",
            Kind::Other => "the input",
        };
        let input = if name == "-" { "on standard input".as_ref() } else { name.as_path() };
        let (path, input) = (path.display(), input.display());
        let message = format!("cannot write {path}: that would replace {what} {input}");
        Err(AskError::new(ErrorKind::Input, message))
    }
}

/// The file behind any spelling of its path. A pipe has nothing to lose, and opening one could wait for ever.
fn identity(path: &Path) -> Option<Handle> {
    if path == "-" {
        Handle::stdin().ok()
    } else {
        path.is_file().then(|| Handle::from_path(path).ok())?
    }
}
