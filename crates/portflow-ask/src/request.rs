//! The questions, each with its options.

use serde::Deserialize;

pub use crate::questions::outages::Losses;
pub use crate::questions::route::{Aim, Demands};
pub use crate::questions::screen::Dispatch;
pub use crate::questions::typings::{Shape, Wanted};
use crate::questions::{self, Question};
pub use crate::security::{Contingencies, Keys, Security};
pub use crate::steps::{Steps, Table};
pub use crate::values::{Names, Rows, Seconds, Values};

macro_rules! requests {
    ($($(#[$doc:meta])* $module:ident::$name:ident,)*) => {
        $(pub use questions::$module::$name;)*

        /// Any question.
        #[derive(Debug, Clone, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Request {
            $($(#[$doc])* $name($name),)*
        }

        impl Request {
            pub(crate) fn question(&self) -> &dyn Question {
                match self {
                    $(Self::$name(question) => question,)*
                }
            }
        }

        $(impl From<$name> for Request {
            fn from(question: $name) -> Self {
                Self::$name(question)
            }
        })*
    };
}

requests! {
    /// The maximum flow between each of some pairs of nodes.
    between::Between,
    /// What to widen at least cost.
    build::Build,
    /// Whether ports can take some values.
    check::Check,
    /// Whether one part can replace another.
    compare::Compare,
    /// The typing of an assembly.
    compose::Compose,
    /// The cheapest flow.
    cost::Cost,
    /// The least cost of a series of steps.
    time::CostSeries,
    /// The weakest cut, or the tree of minimum cuts.
    cuts::Cuts,
    /// Distribution factors.
    screen::Factors,
    /// The greatest or the least flow.
    flow::Flow,
    /// What each loss leaves.
    outages::Outages,
    /// What would run.
    plan::Plan,
    /// A small network with the same typing.
    reduce::Reduce,
    /// How often, and by how much, demand goes short.
    risk::Risk,
    /// Routes for many commodities.
    route::Route,
    /// The overloads after each line's loss.
    screen::Screen,
    /// Who goes short.
    serve::Serve,
    /// Who goes short over a series of steps.
    time::ServeSeries,
    /// The principal typing.
    types::Type,
    /// The arcs whose upgrade would help.
    upgrades::Upgrades,
}

impl Request {
    /// How files are to be read for it.
    #[doc(hidden)]
    pub fn needs(&self) -> crate::Needs {
        self.question().needs()
    }
}
