//! The files that a command read, which its output must not destroy.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Result, bail};
use clap::ArgMatches;
use same_file::Handle;

/// What a file holds. A network, a typing or a contract may replace an input of its own kind, and nothing else may.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Network,
    Typing,
    Contract,
    /// Any other input or result, such as demands, one table of a folder, a flow, or a part of a network.
    Other,
}

pub(crate) struct Originals {
    /// The files that flags name, so that none is forgotten. Each counts as [`Kind::Other`] unless it is also in `read`.
    named: Vec<PathBuf>,
    read: Mutex<Vec<(PathBuf, Kind)>>,
}

impl Originals {
    /// Starts with every path among a command's arguments but `-o`, and every `@FILE`.
    pub(crate) fn named_in(arguments: &ArgMatches) -> Self {
        let ids = || arguments.ids().map(clap::Id::as_str).filter(|&id| id != "output");
        let paths = ids().flat_map(|id| values::<PathBuf>(arguments, id)).cloned();
        let lists = ids().flat_map(|id| values::<String>(arguments, id)).flat_map(|text| {
            let rests = text.match_indices('@').map(|(at, _)| &text[at + 1..]);
            rests.flat_map(|rest| {
                let ends = rest.match_indices([',', '=']).map(|(at, _)| at).chain([rest.len()]);
                ends.map(|end| PathBuf::from(rest[..end].trim()))
            })
        });
        Self { named: paths.chain(lists).collect(), read: Mutex::default() }
    }

    fn read(&self) -> MutexGuard<'_, Vec<(PathBuf, Kind)>> {
        self.read.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn record(&self, path: &Path, kind: Kind) {
        self.read().push((path.to_owned(), kind));
    }

    pub(crate) fn includes(&self, kind: Kind) -> bool {
        self.read().iter().any(|&(_, read)| read == kind)
    }

    /// Refuses to let a file of this kind be written to `path` if that would lose an input.
    pub(crate) fn check(&self, path: &Path, kind: Kind) -> Result<()> {
        let Some(target) = identity(path) else { return Ok(()) };
        let read = self.read();
        let unread = self.named.iter().filter(|&named| read.iter().all(|(read, _)| read != named));
        let inputs = read.iter().map(|(input, held)| (input, *held));
        let mut inputs = inputs.chain(unread.map(|input| (input, Kind::Other)));
        let Some((input, held)) = inputs.find(|&(input, held)| {
            (held != kind || held == Kind::Other) && identity(input).as_ref() == Some(&target)
        }) else {
            return Ok(());
        };
        let what = match held {
            Kind::Network => "the network",
            Kind::Typing => "the typing",
            Kind::Contract => "the contract",
            Kind::Other => "the input",
        };
        let input = if input == "-" { "on standard input".as_ref() } else { input.as_path() };
        bail!(
            "cannot write {}: that would replace {what} {}; give -o another name",
            path.display(),
            input.display()
        )
    }
}

fn values<'a, T: Any + Clone + Send + Sync>(
    arguments: &'a ArgMatches,
    id: &str,
) -> impl Iterator<Item = &'a T> {
    arguments.try_get_many(id).ok().flatten().into_iter().flatten()
}

/// The file behind any spelling of its path. A pipe has nothing to lose, and opening one could wait for ever.
fn identity(path: &Path) -> Option<Handle> {
    if path == "-" {
        Handle::stdin().ok()
    } else {
        path.is_file().then(|| Handle::from_path(path).ok())?
    }
}
