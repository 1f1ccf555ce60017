//! The typing of an assembly.

use portflow::{Assembly, AssemblyConflict, AssemblyError, Outcome};

use super::guarantee::{self, Whole};
use super::physics;
use super::prelude::*;
use super::typings::refuted;
use crate::error::Stop;
use crate::json::Infeasible;
use crate::request::Wanted;

options! {
    /// The typing of parts that are joined by ports of one name.
    pub struct Compose {
        /// What to give of the typing.
        wanted: Wanted,
        /// The position of each part to use, with a label that renames its ports to `LABEL.port`. A part that is used
        /// many times is typed once. By default each is used once, with no label.
        uses: Vec<(usize, Option<String>)>,
        /// Further pairs of ports to bind.
        bind: Vec<(String, String)>,
        /// Asks what holds whichever so many arcs, or fewer, are lost.
        survive: Option<usize>,
        /// Arcs that are never lost, each by its name, its ends or `#INDEX`, or a list as `@FILE`.
        reliable: Vec<String>,
        /// Flows follow reactances and efficiencies. A part that was saved with them implies it.
        physics: bool,
    }
}

impl Question for Compose {
    fn needs(&self) -> Needs {
        self.wanted.needs()
    }

    fn scope(&self) -> Scope {
        self.wanted.scope().under(self.physics).surviving(self.survive)
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        guarantee::vet(asker, self.survive, &self.reliable, &self.scope())?;
        self.wanted.forms(asker, false)
    }

    fn exempted(&self) -> &[String] {
        &self.reliable
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let wanted = &self.wanted;
        let each = (0..parts.len()).map(|position| (position, None));
        let uses = if self.uses.is_empty() { each.collect() } else { self.uses.clone() };
        if let Some(losses) = guarantee::types::losses(asker, self.survive, wanted, parts) {
            let members = uses.into_iter().map(|(at, label)| Some((parts.get(at)?.clone(), label)));
            let members = members.collect::<Option<_>>().ok_or(portflow::Error::UnknownId)?;
            let whole = Whole::assembled(members, &self.bind, losses);
            return guarantee::types::answer(asker, whole, wanted);
        }
        let mut parts =
            parts.iter().map(|part| principal(asker, part)).collect::<Asked<Vec<_>>>()?;
        let has_physics = physics::is_in_play(self.physics, asker, &parts)?;
        let has_costs = self.keep_costs(asker, &mut parts, has_physics)?;

        let mut assembly = Assembly::new();
        for (position, label) in &uses {
            let part = parts.get(*position).and_then(|part| {
                let reduced = part.equivalent().map(|typing| (&**typing.network()).into());
                Some((&part.name, reduced.or_else(|| part.principal())?))
            });
            match (part.ok_or(portflow::Error::UnknownId)?, label) {
                ((_, part), Some(label)) => assembly.add_labelled(label, part),
                ((name, part), None) => assembly.add(name, part),
            };
        }
        for (first, second) in &self.bind {
            assembly.bind(first, second);
        }
        if has_physics {
            let used: Vec<&Part> = uses.iter().map(|it| &parts[it.0]).collect();
            return physics::compose::answer(wanted, asker, &assembly, &used, has_costs);
        }
        let refuted = |conflict: AssemblyConflict| {
            let first = conflict.parts().next().map(|(position, _)| &parts[uses[position].0]);
            let network = first.and_then(Part::network).map(|network| &**network);
            Answer::infeasible(&Infeasible::of_assembly(&conflict, network), &conflict).stop()
        };
        if wanted.is_whole() && !wanted.is_compact(has_costs) {
            match asker.solver.compose(&assembly) {
                Err(AssemblyError::TooManyOpenPorts { .. }) if !wanted.needs_table() => {}
                table => {
                    return wanted.of_table(asker, table?.into_result().map_err(refuted)?.into());
                }
            }
        }
        let typing = asker.solver.compose_compact(&assembly)?.into_result().map_err(refuted)?;
        wanted.of_compact(asker, typing.into())
    }
}

/// A contract as the typing of all that it allows, and any other part as it is.
pub(crate) fn principal(asker: &Asker, part: &Part) -> Asked<Part> {
    let (Held::Contract(contract), name) = (&part.held, &part.name) else {
        return Ok(part.clone());
    };
    let refusal = format_args!("{name} is a contract, and only principal typings compose");
    let typing = contract.to_typing().map_err(|error| Stop::from(error).within(refusal))?;
    let typing = typing.into_result().map_err(|conflict| refuted(&conflict))?;
    asker.warn(format_args!("{name} is a contract: composing all that it allows"));
    Ok(Part::new(name, typing))
}

impl Compose {
    /// Whether every part has its costs, once the networks have been given theirs if that is asked.
    fn keep_costs(&self, asker: &Asker, parts: &mut [Part], has_physics: bool) -> Asked<bool> {
        let Wanted { costs: is_asked, file, .. } = self.wanted;
        let has_costs = |part: &Part| match &part.held {
            Held::Compact(typing) => typing.has_costs(),
            Held::Physical(typing) => typing.has_costs(),
            held => matches!(held, Held::Network(_)) && has_physics && is_asked,
        };
        for part in parts.iter_mut().filter(|_| is_asked) {
            if let Some(network) = part.network().filter(|_| !has_physics) {
                let typing = asker.solver.compact_with_costs(network);
                // An infeasible one stays as it is, and is the conflict.
                if let Outcome::Feasible(typing) =
                    typing.map_err(|it| Stop::from(it).within(&part.name))?
                {
                    part.held = typing.into();
                }
            } else if !has_costs(part) {
                let advice = asker.spelt("run `type [costs]` on its network");
                return refuse(format_args!("{} was saved without its costs: {advice}", part.name));
            }
        }
        let lacking = parts.iter().find(|part| !has_costs(part));
        if let Some(part) =
            lacking.filter(|_| file.is_some() && !is_asked && parts.iter().any(has_costs))
        {
            let why = asker.spelt(match part.held {
                Held::Network(_) => "is read without its own unless you add [costs]",
                _ => "was saved without its own",
            });
            asker.warn(format_args!("costs are left out, because {} {why}", part.name));
        }
        Ok(lacking.is_none())
    }
}
