//! A network beside saved typings. They become one network, in which each saved part is sealed.

use std::borrow::Cow;
use std::sync::Arc;

use portflow::{Assembly, CompactTyping, Network};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Asked, Stop, refuse};
use crate::questions::compose::principal;
use crate::questions::physics::is_in_play;
use crate::steps::Snapshots;
use crate::{Answer, AskError, Asker, Costs, Facts, Held, Needs, Part, Request};

/// A flow is repaired by visiting every entry of a table, so larger ones would be too slow.
const MOST_TERMINALS: u32 = 20;

/// What a question can do with a table that is no network.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tables {
    Obeyed,
    /// It asks only of the typing of the whole.
    Composed,
    Refused,
    /// It takes each typing as a reduced network, which a table is not.
    UnderPhysics,
}

impl Request {
    /// How it takes saved typings beside a network, or `None` if it is to get them as they are.
    fn takes_neighbours(&self, parts: &[Part]) -> Option<Tables> {
        match self {
            Self::Check(_) | Self::Cost(_) if parts.len() == 1 => None,
            Self::Check(check) => check.survive.is_none().then_some(Tables::Composed),
            Self::Flow(_) | Self::Serve(_) | Self::Outages(_) | Self::Upgrades(_) => {
                Some(Tables::Obeyed)
            }
            Self::Cost(_)
            | Self::CostSeries(_)
            | Self::ServeSeries(_)
            | Self::Risk(_)
            | Self::Build(_) => Some(Tables::Refused),
            _ => None,
        }
    }
}

/// Each part, and after it those that were read beside it.
pub(crate) fn unpacked(parts: &[Part]) -> Cow<'_, [Part]> {
    if parts.iter().all(|part| part.facts.beside.is_empty()) {
        return parts.into();
    }
    let unpack = |part: &Part| {
        let mut own = part.clone();
        let beside = std::mem::take(&mut own.facts.beside);
        std::iter::once(own).chain(beside)
    };
    parts.iter().flat_map(unpack).collect()
}

impl Asker {
    /// The parts as a request takes them: as one, if it is about one network and some are saved typings.
    pub(crate) fn gathered_for<'a>(
        &self,
        request: &Request,
        parts: &'a [Part],
    ) -> Asked<Cow<'a, [Part]>> {
        let has_saved = parts.iter().any(|part| part.network().is_none());
        let Some(tables) = request.takes_neighbours(parts).filter(|_| has_saved) else {
            return Ok(parts.into());
        };
        let question = request.question();
        let tables = match question.scope().physics && is_in_play(true, self, parts)? {
            true => Tables::UnderPhysics,
            false => tables,
        };
        Ok(vec![self.joined(parts, question.needs(), tables)?].into())
    }

    /// A part and the saved typings beside it as one network, for a page.
    ///
    /// # Errors
    /// If they cannot be bound, or one is a table that is no network.
    #[doc(hidden)]
    pub fn whole(&self, part: &Part, needs: Needs) -> Result<Part, AskError> {
        match &*unpacked(std::slice::from_ref(part)) {
            [only] if only.network().is_some() => Ok(only.clone()),
            parts => self.joined(parts, needs, Tables::Refused).map_err(Stop::into_error),
        }
    }

    fn joined(&self, parts: &[Part], needs: Needs, tables: Tables) -> Asked<Part> {
        let (own, saved): (Vec<&Part>, Vec<&Part>) =
            parts.iter().partition(|it| it.network().is_some());
        let mut whole = match own[..] {
            _ if needs.purpose == crate::Purpose::Links => {
                return refuse(format_args!(
                    "{} has no arcs, and this question needs them all",
                    saved[0].name
                ));
            }
            [] => Part::new(&parts[0].name, Network::default()),
            [only] => only.clone(),
            _ => return refuse("saved typings go beside one network: read the others with it"),
        };
        let network = whole.graph()?.clone();
        let (own, names) = ((&*whole.name, &*network), saved.iter().map(|part| &*part.name));
        let joined = if tables == Tables::UnderPhysics {
            let reduced = saved.iter().map(|part| self.reduced_network(part));
            let reduced = reduced.collect::<Asked<Vec<_>>>()?;
            let named = Vec::from_iter(names.zip(reduced.iter().map(|it| &**it)));
            self.solver.beside_under_physics(own, &named)?
        } else {
            let typings = saved.iter().map(|part| self.typing_of(part, needs));
            let typings = typings.collect::<Asked<Vec<_>>>()?;
            self.solver.beside(own, &Vec::from_iter(names.zip(typings.iter().map(|it| &**it))))?
        };
        self.doubt_neighbours(&joined, &saved, needs, &mut whole.facts)?;

        let facts = &mut whole.facts;
        for part in &saved {
            facts.left_out.extend(part.facts.left_out.iter().cloned());
            facts.originals.extend(&part.facts.originals);
        }
        let added = joined.supply_terms().count() - network.supply_terms().count();
        let fitted = |own: &Snapshots| Snapshots { supplies: own.supplies + added, ..own.clone() };
        facts.own_steps = facts.own_steps.as_deref().map(fitted).map(Arc::new);
        facts.port_hint.take_if(|_| joined.ports().len() > 0);

        let largest = joined.tables().max_by_key(|(_, cuts)| cuts.len());
        let largest =
            largest.map(|(nodes, cuts)| (joined.sealed_part(nodes[0]), cuts.len().ilog2()));
        whole.held = match (largest, tables) {
            (None, _) | (Some((_, ..=MOST_TERMINALS)), Tables::Obeyed) => joined.into(),
            (_, Tables::Composed) => self.composed(parts)?,
            (Some((part, terminals)), _) => {
                return refuse(format_args!(
                    "{} is a table of {terminals} terminals, and this question needs a network behind it: {}",
                    part.unwrap_or_default(),
                    self.spelt("have the part saved with `[?type] [as network]`")
                ));
            }
        };
        Ok(whole)
    }

    /// The network that stands for a saved part under physics.
    fn reduced_network(&self, part: &Part) -> Asked<Arc<Network>> {
        if let Some(network) = part.with_laws() {
            return Ok(network.clone());
        }
        let part = principal(self, part)?;
        let typing = part.principal().ok_or(portflow::Error::UnknownId)?;
        Ok(self.solver.join(Assembly::new().add(&part.name, typing))?.into())
    }

    /// What a saved part allows, with its costs only if they are wanted.
    fn typing_of(&self, part: &Part, needs: Needs) -> Asked<Arc<CompactTyping>> {
        if part.equivalent().is_some() {
            let needed = self.spelt("and goes beside a network only in a question with [physics]");
            return refuse(format_args!("{} was saved under physics, {needed}", part.name));
        }
        let typing = compact(&principal(self, part)?).ok_or(portflow::Error::UnknownId)?;
        if needs.costs != Costs::Ignored || !typing.has_costs() {
            return Ok(typing);
        }
        let mut pieces = typing.pieces().to_vec();
        pieces.iter_mut().for_each(|piece| piece.costs.clear());
        Ok(CompactTyping::new(typing.ports().to_vec(), pieces, false).into())
    }

    fn composed(&self, parts: &[Part]) -> Asked<Held> {
        let wanted = crate::request::Wanted::default().keep(true);
        let request = Request::from(crate::request::Compose::default().wanted(wanted));
        let answer = request.question().answer(self, parts)?;
        Ok(answer.part().ok_or(portflow::Error::failed_check())?.held)
    }

    /// Warns of a part that nothing binds, and of one whose costs are missing.
    fn doubt_neighbours(
        &self,
        joined: &Network,
        typings: &[&Part],
        needs: Needs,
        facts: &mut Facts,
    ) -> Asked<()> {
        let open: std::collections::HashSet<_> = joined.ports().map(|port| port.name()).collect();
        let has_company =
            typings.len() > 1 || joined.declared_nodes().any(|it| joined.sealed_part(it).is_none());
        if needs.costs == Costs::Required && !joined.has_costs() {
            let advice = || self.spelt("no part has costs: save one with `[?type] [costs]`");
            return refuse(facts.cost_fault.clone().unwrap_or_else(advice));
        }
        for typing @ Part { name, held, .. } in typings {
            let has_costs = match held {
                Held::Compact(typing) => typing.has_costs(),
                Held::Physical(typing) => typing.has_costs(),
                _ => false,
            };
            if has_company && typing.ports().iter().all(|port| open.contains(port.name())) {
                self.warn(format_args!(
                    "no port of {name} has its name in another part, so nothing binds it"
                ));
            }
            if needs.costs != Costs::Ignored && joined.has_costs() && !has_costs {
                let advice = self.spelt("`[?type] [costs]` keeps them");
                self.warn(format_args!(
                    "{name} was saved without its costs, so all within it is free: {advice}"
                ));
                facts.left_out.push("cost".to_owned());
            }
        }
        Ok(())
    }
}

/// Gives the network that an answer has widened as its user's own again, with its ports and without its neighbours.
pub(crate) fn unseal(answer: Answer, parts: &[Part]) -> Answer {
    let widened = answer.part().and_then(|part| part.network().cloned());
    let Some(widened) = widened.filter(|it| it.has_sealed_parts()) else { return answer };
    let own = parts.iter().find_map(Part::network).cloned().unwrap_or_default();
    let mut network = Network::clone(&own);
    for arc in own.declared_arcs() {
        let wider = widened.arc(arc.id());
        network.set_bounds(arc.id(), wider.bounds().clone());
        for (field, _) in arc.fields().chain(wider.fields()) {
            network.set_field(arc.id(), field, wider.field(field).cloned());
        }
    }
    own.supplies().for_each(|(node, _)| network.set_supplies(node, widened.supplies_at(node)));
    answer.giving(Part::new(&parts[0].name, network))
}

fn compact(part: &Part) -> Option<Arc<CompactTyping>> {
    match &part.held {
        Held::Typing(typing) => Some(CompactTyping::from(&**typing).into()),
        Held::Compact(typing) => Some(typing.clone()),
        _ => None,
    }
}

pub(crate) fn serialize<S: Serializer>(parts: &[Part], serializer: S) -> Result<S::Ok, S::Error> {
    let record = |part: &Part| Some((part.name.clone(), compact(part)?, part.facts.clone()));
    let records: Option<Vec<_>> = parts.iter().map(record).collect();
    let fault = || serde::ser::Error::custom("only a principal typing is kept beside a network");
    records.ok_or_else(fault)?.serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<Part>, D::Error> {
    let records = Vec::<(String, CompactTyping, Facts)>::deserialize(deserializer)?.into_iter();
    Ok(records.map(|(name, typing, facts)| Part::new(name, typing).with_facts(facts)).collect())
}
