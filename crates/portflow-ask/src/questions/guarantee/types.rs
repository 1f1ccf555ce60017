//! The guarantees of a part or an assembly, to list or to save.

use std::io::{self, Write};
use std::sync::Arc;

use portflow::{GradedTyping, PortSet, Solver, Survivor, Typing};
use portflow_formats::{Format, WriteError};
use portflow_saved::Saving;
use rayon::prelude::*;

use super::Whole;
use super::listed::Listed;
use super::proof::Proven;
use crate::Kind;
use crate::answer::Body;
use crate::questions::prelude::*;
use crate::request::Wanted;
use crate::text::ledger::Ledger;

/// A cut takes a maximum flow. Every set gets its cuts while the sets times the arcs are no more than this.
const PROVEN_UP_TO: usize = 500_000;

fn is_saved(wanted: &Wanted) -> bool {
    wanted.is_whole() && (wanted.keep || matches!(wanted.file, Some(Form::Pft | Form::Json)))
}

/// The losses, unless the answer is a plain typing. One that is saved for no losses is that.
pub(crate) fn losses(
    asker: &Asker,
    survive: Option<usize>,
    wanted: &Wanted,
    parts: &[Part],
) -> Option<usize> {
    if survive.is_none() && parts.iter().all(|part| part.guarantees().is_some()) {
        asker.note(asker.spelt("this is the typing with nothing lost: [survive K] gives the guarantees that were saved"));
    }
    survive.filter(|&losses| losses > 0 || !is_saved(wanted))
}

pub(crate) fn answer(asker: &Asker, whole: Whole, wanted: &Wanted) -> Asked<Answer> {
    let survivor = whole.survivor(asker, &[])?;
    if !is_saved(wanted) {
        return Ok(Answer::new(list(asker, whole, &survivor, wanted)?));
    }
    let typing =
        Arc::new(if wanted.needs_table() { survivor.table()? } else { survivor.typing()? });
    let shown = wanted.shown.then(|| list(asker, whole, &survivor, wanted)).transpose()?;
    let part = Part::graded("the typing", typing.clone());
    Ok(Answer::new(Saved { typing, shown, solver: asker.solver.clone() }).giving(part))
}

fn list(asker: &Asker, whole: Whole, survivor: &Survivor, wanted: &Wanted) -> Asked<Listed> {
    let (ports, is_asked) = (survivor.ports().to_vec(), !wanted.is_whole());
    let is_wide = survivor.connected_ports() > Typing::MAX_PORTS && !wanted.needs_table();
    let typed = |set: PortSet| survivor.type_of(&set).map(|it| Proven::bare(set, it));
    let mut types: Vec<Proven> = if is_asked {
        wanted.sets(&ports)?.into_iter().map(typed).collect::<Result<_, _>>()?
    } else if is_wide {
        asker.note(format_args!(
            "{} ports are connected, so this lists each one alone: {}",
            survivor.connected_ports(),
            asker.spelt("[only] gives any other set")
        ));
        let each = survivor.port_types()?.into_iter().enumerate();
        each.map(|(port, it)| Proven::bare(PortSet::from_iter([port]), it)).collect()
    } else {
        survivor.types()?.into_iter().map(|(set, it)| Proven::bare(set, it)).collect()
    };
    let inputs = Some(survivor.inputs()).filter(|inputs| !inputs.is_empty() && !wanted.keep);
    let flow = inputs.map(|inputs| match types.iter().find(|it| it.set == inputs) {
        Some(listed) => Ok(Proven::bare(inputs, listed.guarantee.clone())),
        None => typed(inputs),
    });
    let mut flow = flow.transpose()?;

    let arcs = whole.network().map_or(0, |network| network.arc_count());
    let proves_all = is_asked || types.len().saturating_mul(arcs) <= PROVEN_UP_TO;
    let proves_ports = ports.len() <= Typing::MAX_PORTS;
    let chosen = types.par_iter_mut().filter(|it| proves_all || proves_ports && it.set.len() == 1);
    chosen.chain(&mut flow).try_for_each(|it| it.prove(asker, &whole))?;
    let bottleneck = match &flow {
        Some(flow) => flow.ledger(asker, &whole, &ports, true)?,
        None => Ledger::default(),
    };
    Ok(Listed { whole, ports, types, flow, bottleneck, is_partial: is_asked || is_wide, is_asked })
}

/// A graded typing for a file, and any list that is shown beside it.
struct Saved {
    typing: Arc<GradedTyping>,
    shown: Option<Listed>,
    solver: Solver,
}

impl Body for Saved {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        self.shown.iter().try_for_each(|shown| Body::text(shown, page))
    }

    fn write(&self, form: Form, output: &mut dyn Write) -> Result<(), WriteError> {
        Saving::new(&self.solver).graded(&self.typing, form.format()?, output)
    }

    fn save(&self, left_out: &[String], output: &mut dyn Write) -> Result<(), WriteError> {
        Saving::new(&self.solver).leaving_out(left_out).graded(&self.typing, Format::Pft, output)
    }

    fn json(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.shown.as_ref().map_or(self as &dyn Body, |shown| shown).write(Form::Json, output)
    }

    fn kind(&self) -> Kind {
        Kind::Typing
    }
}
