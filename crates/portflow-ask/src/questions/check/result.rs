//! The result of checking assignments.

use std::io::{self, Write};

use portflow::{Amount, Flow, Network, PortLabel, Verdict};
use serde::{Serialize, Serializer};

use super::rows::{Nearest, Verdicts};
use crate::form::Forms;
use crate::json::pieces::{Number, Side};

/// The verdict on one assignment, or `"results"` with one for each row of a table.
#[derive(Debug, Clone, Copy)]
pub struct CheckResult<'a> {
    ports: &'a [PortLabel],
    verdicts: &'a [Verdict],
    lines: Option<&'a [usize]>,
    blame: Option<(&'a Network, &'a Flow)>,
}

#[derive(Serialize)]
struct Blame<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    imbalance: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<Side<'a>>,
}

impl<'a> CheckResult<'a> {
    /// For one assignment to `ports`.
    pub fn new(ports: &'a [PortLabel], verdict: &'a Verdict) -> Self {
        Self { ports, verdicts: std::slice::from_ref(verdict), lines: None, blame: None }
    }

    /// For the rows of a table, each with its line there.
    pub fn of_rows(ports: &'a [PortLabel], verdicts: &'a [Verdict], lines: &'a [usize]) -> Self {
        Self { ports, verdicts, lines: Some(lines), blame: None }
    }

    /// Adds the `cut` of the flow that reaches the end of the violated type.
    #[must_use]
    pub fn blaming(self, network: &'a Network, flow: &'a Flow) -> Self {
        Self { blame: Some((network, flow)), ..self }
    }

    /// How much more enters than can, if the values do not balance. It is negative if too little does.
    pub fn excess(verdict: &Verdict) -> Option<Amount> {
        let balance = verdict.imbalance()?;
        Some(if balance.value() > balance.range().upper() {
            -balance.room()
        } else {
            balance.room()
        })
    }
}

impl Verdicts for CheckResult<'_> {
    type Verdict = Verdict;

    fn ports(&self) -> &[PortLabel] {
        self.ports
    }

    fn verdicts(&self) -> &[Verdict] {
        self.verdicts
    }

    fn lines(&self) -> Option<&[usize]> {
        self.lines
    }

    fn passes(&self, verdict: &Verdict) -> bool {
        verdict.is_satisfied()
    }

    fn nearest<'v>(&self, verdict: &'v Verdict) -> Option<Nearest<'v>> {
        verdict.tightest().map(|it| Nearest {
            set: it.ports(),
            value: it.value(),
            ends: [it.range().lower(), it.range().upper()],
            room: it.room(),
            given: Some(it.given()),
        })
    }

    fn fields(&self, verdict: &Verdict) -> (impl Serialize, impl Serialize) {
        let cut = self.blame.and_then(|(network, flow)| {
            flow.cut().map(|cut| Side::new(network, cut.nodes(), cut.arcs()))
        });
        ((), Blame { imbalance: Self::excess(verdict).map(Number), cut })
    }
}

impl Forms for CheckResult<'_> {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        self.write_table(output)
    }
}

impl Serialize for CheckResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.write_json(serializer)
    }
}
