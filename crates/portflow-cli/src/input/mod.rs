//! Reading networks and parts as the flags say.

mod flags;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context as _, Result, bail};
use clap::Args;
pub(crate) use flags::ReadFlags;
use portflow::Network;
use portflow_ask::{Costs, Files, Needs, Part, Purpose};

use crate::Context;

/// One network, in one or more files.
#[derive(Debug, Args)]
pub(crate) struct NetworkArgs {
    /// Network files or a PyPSA folder, read as one network; `-` is standard input
    #[arg(value_name = "NET", required = true)]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) read: ReadFlags,
}

impl NetworkArgs {
    /// The table that `flag` names, or else the workbook that holds the network.
    pub(crate) fn table_or_workbook<'a>(
        &'a self,
        table: Option<&'a std::path::Path>,
        flag: &str,
    ) -> Result<&'a std::path::Path> {
        (table.or(self.workbook()))
            .ok_or_else(|| anyhow::anyhow!("give {flag} FILE, or a workbook that has such a sheet"))
    }

    /// The first of the files that is a workbook.
    pub(crate) fn workbook(&self) -> Option<&std::path::Path> {
        let is_workbook =
            |file: &&PathBuf| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("xlsx"));
        self.files.iter().find(is_workbook).map(PathBuf::as_path)
    }

    pub(crate) fn part(&self, needs: Needs, context: &Context) -> Result<Part> {
        Ok(self.read.parts(&[&self.files], needs, context)?.remove(0))
    }

    /// The network with all that it carries, to be written again.
    pub(crate) fn copy(&self, context: &Context) -> Result<Arc<Network>> {
        let part = self.part(Needs::new(Purpose::Copy, Costs::IfReadable), context)?;
        part.network().cloned().context("this needs a network")
    }
}

impl ReadFlags {
    /// Reads a part from each list of files, and applies `--set` and `--without`.
    pub(crate) fn parts(
        &self,
        files: &[&[PathBuf]],
        needs: Needs,
        context: &Context,
    ) -> Result<Vec<Part>> {
        let is_piped = files.iter().copied().flatten().any(|file| file == "-");
        if let Some(table) = context.usage.piped_table().filter(|_| is_piped) {
            bail!("standard input can hold the network or the {table}, but not both");
        }
        let mut how = Files::default();
        (how.options, how.cost) = (self.options(), self.cost.clone());
        (how.set, how.without) = (self.naming.set.clone(), self.naming.without.clone());
        context.asker.read_tables_with(how.options.clone());
        let parts = context.asker.read(files, &how, needs)?;
        self.naming.check_found(&parts)?;
        Ok(parts)
    }
}
