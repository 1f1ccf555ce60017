//! Questions that a network, a typing and a contract all answer.

use std::sync::Arc;
use std::time::Instant;

use portflow::{Comparison, FlowQuery, Interface, Outcome, PortLabel, Verdict, port_labels};
use portflow_io::results::{CheckResult, CompareResult, Infeasible, write_json};
use pyo3::prelude::*;

use crate::answer::{Answer, Form, deliver};
use crate::errors::{Failure, Result, feasible};
use crate::network::Network;
use crate::numbers::{Values, assignment};
use crate::routes::seconds;
use crate::solver::Solver;
use crate::typings::{Contract, Typing};

#[derive(FromPyObject)]
pub(crate) enum Part {
    Network(Py<Network>),
    Typing(Py<Typing>),
    Contract(Py<Contract>),
}

impl Part {
    pub(crate) fn network(&self) -> Option<&portflow::Network> {
        if let Self::Network(network) = self { Some(&network.get().graph) } else { None }
    }

    /// All but a contract.
    pub(crate) fn principal(&self) -> Option<portflow::Part<'_>> {
        match self {
            Self::Network(network) => Some(network.get().graph.as_ref().into()),
            Self::Typing(typing) => Some((&typing.get().0).into()),
            Self::Contract(_) => None,
        }
    }

    fn ports(&self) -> Vec<PortLabel> {
        match self {
            Self::Network(network) => port_labels(&network.get().graph),
            Self::Typing(typing) => typing.get().0.ports().to_vec(),
            Self::Contract(contract) => contract.get().0.ports().to_vec(),
        }
    }

    /// A contract as it is, and anything else as a table.
    fn listed(&self, solver: &portflow::Solver) -> Result<Listed<'_>> {
        Ok(match self {
            Self::Network(network) => {
                Listed::Table(feasible(&network.get().graph, solver.typing(&network.get().graph)?)?)
            }
            Self::Typing(typing) => Listed::Table(solver.tabulate(&typing.get().0)?),
            Self::Contract(contract) => Listed::Contract(&contract.get().0),
        })
    }
}

enum Listed<'a> {
    Table(portflow::Typing),
    Contract(&'a portflow::Contract),
}

impl Listed<'_> {
    fn interface(&self) -> Interface<'_> {
        match self {
            Self::Table(typing) => typing.into(),
            Self::Contract(contract) => (*contract).into(),
        }
    }
}

/// The flow that reaches the end of the type that was passed. Its cut is to blame.
fn blame(
    solver: &portflow::Solver,
    network: &portflow::Network,
    verdict: &Verdict,
) -> Result<Option<portflow::Flow>> {
    let Some(broken) = verdict.tightest().filter(|_| !verdict.is_satisfied()) else {
        return Ok(None);
    };
    let query = if broken.value() > broken.range().upper() {
        FlowQuery::maximum()
    } else {
        FlowQuery::minimum()
    };
    let ports = port_labels(network);
    let query = query.through(broken.ports().iter().map(|port| ports[port].name()));
    Ok(solver.flow(network, &query)?.into_result().ok())
}

/// The rows count from `first`. Without it, there is one row, and the answer is its verdict.
#[pyfunction]
pub(crate) fn check(
    py: Python<'_>,
    solver: &Solver,
    part: Part,
    rows: Vec<Values>,
    first: Option<usize>,
) -> Result<Answer> {
    let (ports, rows) = (part.ports(), rows.into_iter().map(assignment).collect::<Vec<_>>());
    solver.run(py, |solver| {
        let (network, verdicts) = match &part {
            Part::Network(network) => {
                let network = &network.get().graph;
                (network.clone(), feasible(network, solver.check(network, &rows)?)?)
            }
            Part::Typing(typing) => (Arc::default(), typing.get().0.check_all(&rows)?),
            Part::Contract(contract) => (
                Arc::default(),
                rows.iter().map(|row| contract.get().0.check(row)).collect::<Result<_, _>>()?,
            ),
        };
        if let Some(first) = first {
            let lines: Vec<_> = (first..first + rows.len()).collect();
            return Ok(Answer::new(&network, move |request| {
                deliver!(request, CheckResult::of_rows(&ports, &verdicts, &lines), no_map)
            }));
        }
        let flow = part
            .network()
            .map(|network| blame(solver, network, &verdicts[0]))
            .transpose()?
            .flatten();
        Ok(Answer::new(&network, move |request| {
            let result = flow.iter().fold(CheckResult::new(&ports, &verdicts[0]), |it, flow| {
                it.blaming(request.network, flow)
            });
            deliver!(request, result, no_map)
        }))
    })
}

#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    solver: &Solver,
    old: Part,
    new: Part,
    demonic: bool,
    time_limit: f64,
) -> Result<Answer> {
    let deadline = Instant::now().checked_add(seconds(time_limit)?);
    let comparison = solver.run(py, |solver| {
        for (name, part) in [("old", &old), ("new", &new)] {
            if let Some(network) = part.network()
                && let Outcome::Infeasible(witness) = solver.types(network, &[])?
            {
                return Err(Failure::infeasible(
                    format!("in the {name} part, {witness}"),
                    &Infeasible::in_part(name, network, &witness),
                ));
            }
        }
        let solver = deadline.into_iter().fold(solver.clone(), portflow::Solver::deadline);
        if let Some((old, new)) = old.principal().zip(new.principal()) {
            let outcome =
                if demonic { solver.compare_demonic(old, new) } else { solver.compare(old, new) };
            return outcome?.into_result().map_err(|_| portflow::Error::SelfCheck.into());
        }
        let (old, new) = (old.listed(&solver)?, new.listed(&solver)?);
        let compare = if demonic { Comparison::demonic } else { Comparison::angelic };
        Ok(compare(old.interface(), new.interface())?)
    })?;
    Ok(Answer::new(&Arc::default(), move |request| match request.form {
        Form::Json => Ok(write_json(request.output, &CompareResult::new(&comparison))?),
        _ => Err(std::io::Error::other("a comparison is written as .json").into()),
    }))
}
