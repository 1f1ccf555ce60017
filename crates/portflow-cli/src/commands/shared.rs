//! Flags that several commands have.

use std::path::PathBuf;

use portflow_ask::request::{Names, Rows, Shape, Wanted};

use crate::Context;
use crate::answer::Destination;

#[derive(Debug, clap::Args)]
pub(super) struct DetailFlags {
    /// Also give the flow as paths, and as cycles where it has any
    #[arg(long)]
    pub(super) paths: bool,
    /// Also give the number of arcs in use, the greatest utilisation and the delay
    #[arg(long)]
    pub(super) measures: bool,
}

#[derive(Debug, clap::Args)]
pub(super) struct PhysicsFlag {
    /// Make flows follow reactances and efficiencies, as in a DC power flow
    #[arg(long, visible_alias = "dc")]
    pub(super) physics: bool,
}

#[derive(Debug, clap::Args)]
pub(super) struct ReliableFlag {
    /// Never lose this arc, or each one that @FILE lists; may be repeated
    #[arg(long = "reliable", value_name = "ARC", allow_hyphen_values = true)]
    pub(super) arcs: Vec<String>,
}

#[derive(Debug, clap::Args)]
pub(super) struct SurviveFlags {
    /// Ask what holds whichever K arcs, or fewer, are lost
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    pub(super) survive: Option<usize>,
    #[command(flatten)]
    pub(super) reliable: ReliableFlag,
}

#[derive(Debug, clap::Args)]
pub(super) struct ScenarioFlags {
    /// Serve each row of a table whose header names ports; an empty cell leaves its port as it is
    #[arg(long, value_name = "FILE", conflicts_with_all = ["at", "snapshots"])]
    assignments: Option<PathBuf>,
    /// Serve each snapshot of a PyPSA folder
    #[arg(long, conflicts_with = "snapshot")]
    pub(super) snapshots: bool,
}

impl ScenarioFlags {
    pub(super) fn assignments(&self) -> Option<Rows> {
        self.assignments.clone().map(Rows::File)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Form {
    /// The smaller form for .pft; a table for .json, up to 24 connected ports
    Auto,
    /// The type of every set
    Table,
    /// A small network with the same typing
    Network,
}

/// The flags of the commands that give a typing.
#[derive(Debug, clap::Args)]
pub(super) struct TypingArgs {
    /// Give only the type of this set of ports, at any number of ports; may be repeated
    #[arg(long, value_name = "P,Q", conflicts_with_all = ["form", "costs"])]
    only: Vec<String>,
    /// The form in which to save the typing
    #[arg(long = "as", value_name = "FORM", default_value = "auto")]
    form: Form,
    /// Save the costs too, so that `cost` can be asked of the typing and of what it composes to
    #[arg(long, requires = "output")]
    costs: bool,
}

impl TypingArgs {
    pub(super) fn wanted(&self) -> Wanted {
        let shape = match self.form {
            Form::Auto => Shape::Auto,
            Form::Table => Shape::Table,
            Form::Network => Shape::Network,
        };
        let only: Vec<_> = self.only.iter().cloned().map(Names::Joined).collect();
        Wanted::default().only(only).shape(shape).costs(self.costs)
    }

    /// The same, once it is known where the typing goes.
    pub(super) fn wanted_at(&self, destination: &Destination<'_>, context: &Context) -> Wanted {
        self.wanted().file(destination.form()).shown(context.json)
    }
}
