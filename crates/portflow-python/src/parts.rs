//! Python's networks, typings and contracts as the parts of `portflow-ask`, and back.

use std::sync::Arc;

use portflow_ask::{Held, Part};
use pyo3::prelude::*;

use crate::equivalents::Equivalent;
use crate::errors::{Failure, Result};
use crate::network::Network;
use crate::typings::{Contract, Typing};

#[derive(FromPyObject)]
pub(crate) enum Taken {
    Network(Py<Network>),
    Typing(Py<Typing>),
    Contract(Py<Contract>),
    Equivalent(Py<Equivalent>),
}

impl Taken {
    pub(crate) fn named(&self, name: String) -> Part {
        let (held, facts) = match self {
            Self::Network(it) => (Held::Network(it.get().graph.clone()), &it.get().facts),
            Self::Typing(it) => (Held::Compact(it.get().typing.clone()), &it.get().facts),
            Self::Equivalent(it) => (Held::Physical(it.get().typing.clone()), &it.get().facts),
            Self::Contract(it) => (Held::Contract(it.get().contract.clone()), &it.get().facts),
        };
        Part::new(name, held).with_facts(facts.clone())
    }
}

#[derive(IntoPyObject)]
pub(crate) enum Given {
    Network(Network),
    Typing(Typing),
    Contract(Contract),
    Equivalent(Equivalent),
}

impl TryFrom<Part> for Given {
    type Error = Failure;

    fn try_from(part: Part) -> Result<Self> {
        let facts = part.facts().clone();
        Ok(match part.held().clone() {
            Held::Network(graph) => Self::Network(Network { graph, facts }),
            Held::Typing(table) => {
                Self::Typing(Typing { typing: Arc::new((&*table).into()), facts })
            }
            Held::Compact(typing) => Self::Typing(Typing { typing, facts }),
            Held::Physical(typing) => Self::Equivalent(Equivalent { typing, facts }),
            Held::Contract(contract) => Self::Contract(Contract { contract, facts }),
            _ => return Err(Failure::input("this kind of part has no class in Python")),
        })
    }
}
