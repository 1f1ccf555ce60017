//! The gate: what the files state, less what a question obeys, is what its answer left out.

use portflow::{Field, Network};
use portflow_formats::Domain;
use serde::Serialize;

use crate::error::Stop;
use crate::{AskError, Asker, Needs, Part};

/// The fields that could change any flow.
pub(crate) const LAWS: &[Field] = &[
    Field::Reactance,
    Field::Shift,
    Field::AngleMin,
    Field::AngleMax,
    Field::Efficiency,
    Field::FixedLoss,
];

/// Whether physics obeys what is left out under this name.
pub(crate) fn is_law(name: &str) -> bool {
    name == crate::fields::FURTHER_ENDS || LAWS.iter().any(|field| field.name() == name)
}

/// What can only forbid flows that bounds allow. With anything else left out, such as an efficiency, the real network may
/// also do what the model cannot.
const ONLY_FORBIDS: &[&str] = &[
    "angle_max",
    "angle_min",
    "pressure",
    "ramp_limit_down",
    "ramp_limit_up",
    "reactance",
    "shift",
];

/// Which model answered.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Model {
    physics: bool,
    left_out: Vec<String>,
}

/// What a question asks, and which fields it obeys.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scope {
    pub(crate) subject: Subject,
    pub(crate) physics: bool,
    /// Whether it has the option `physics`, so that a note may name that.
    pub(crate) heeds_physics: bool,
    /// The fields that it obeys beside those of physics.
    pub(crate) obeys: &'static [Field],
    /// What it obeys that is no field, by the names under which other questions leave that out.
    pub(crate) holds: &'static [&'static str],
    /// Whether it would use stores under physics.
    pub(crate) is_over_time: bool,
    /// Whether demand may go short in it, so that advice to ask `serve` would be no news.
    pub(crate) lets_demand_fall_short: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    /// What can be carried. Laws that only forbid flows can only narrow it.
    Ranges,
    Prices,
    Rankings,
    Risks,
    Comparisons,
    Traffic,
    Building,
}

impl Scope {
    pub(crate) const RANGES: Self = Self::of(Subject::Ranges);

    /// Under the transport model.
    pub(crate) const fn of(subject: Subject) -> Self {
        Self {
            subject,
            physics: false,
            heeds_physics: false,
            obeys: &[],
            holds: &[],
            is_over_time: false,
            lets_demand_fall_short: false,
        }
    }

    pub(crate) const fn under(self, physics: bool) -> Self {
        Self { physics, heeds_physics: true, ..self }
    }

    /// Where arcs are lost, it obeys `reliable`.
    pub(crate) const fn surviving(self, losses: Option<usize>) -> Self {
        if losses.is_some() { Self { obeys: &[Field::Reliable], ..self } } else { self }
    }

    pub(crate) const fn serving(self, lets_demand_fall_short: bool) -> Self {
        Self { lets_demand_fall_short, ..self }
    }
}

impl Model {
    /// Whether flows followed reactances and efficiencies.
    pub fn has_physics(&self) -> bool {
        self.physics
    }

    /// What the files state, could change the answer, and was not used.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    /// That of a page that shows a network's flows, and its prices or its traffic.
    #[doc(hidden)]
    pub fn of_page(network: &Network, is_traffic: bool, physics: bool) -> Self {
        let subject = if is_traffic { Subject::Traffic } else { Subject::Prices };
        let mut model = Self { physics, ..Self::default() };
        model.add_network(network, &Scope::of(subject).under(physics));
        model
    }

    /// Itself, unless there is nothing to say. Results then have no field `model`.
    #[doc(hidden)]
    pub fn if_stated(&self) -> Option<&Self> {
        (self.physics || !self.left_out.is_empty()).then_some(self)
    }

    pub(crate) fn leave_out(&mut self, name: &str) {
        if self.left_out.iter().all(|other| other != name) {
            self.left_out.push(name.to_owned());
        }
    }

    pub(crate) fn add(&mut self, parts: &[Part], scope: &Scope) {
        self.physics |= scope.physics;
        for part in parts {
            part.network().inspect(|network| self.add_network(network, scope));
            part.facts.left_out.iter().for_each(|name| self.leave_out(name));
        }
    }

    fn add_network(&mut self, network: &Network, scope: &Scope) {
        let laws = LAWS.iter().filter(|_| !scope.physics);
        let times = [Field::Time].iter().filter(|_| scope.subject == Subject::Traffic);
        let unused = laws.chain(times).filter(|field| !scope.obeys.contains(field));
        let stated = unused.filter(|&&field| network.has_field(field)).map(|field| field.name());
        let stated =
            stated.chain(crate::fields::of_further_ends(network).filter(|_| !scope.physics));
        let costs = network.left_out_of_costs().filter(|name| match scope.subject {
            Subject::Building => *name != "capital_cost",
            subject => subject == Subject::Prices,
        });
        stated.for_each(|name| self.leave_out(name));
        let stores =
            network.stores().any(|(_, store)| !store.replaces_supply()).then_some("stores");
        let others = network.left_out().chain(costs).chain(stores);
        others.filter(|name| !scope.holds.contains(name)).for_each(|name| self.leave_out(name));
    }
}

impl Asker {
    /// Tells a person what the model ignores, and what follows from that.
    pub(crate) fn note_model(&self, parts: &[Part], scope: &Scope) {
        let mut model = Model::default();
        model.add(parts, scope);
        let domain = parts.iter().find_map(|part| part.facts.domain);
        let is_obeyable =
            scope.heeds_physics && !scope.physics && model.left_out.iter().any(|name| is_law(name));
        let has_network = parts.iter().all(|part| part.network().is_some());
        let has_stores = |part: &Part| part.network().is_some_and(|it| it.has_stores());
        let can_store = scope.is_over_time && parts.iter().any(has_stores);
        let advice = self.spelt(match (is_obeyable && has_network, can_store && !scope.physics) {
            (true, true) => "; [physics] obeys reactances, efficiencies and stores",
            (true, false) => "; [physics] makes flows follow reactances and efficiencies",
            (false, true) => "; [physics] lets stores tie the steps together",
            (false, false) => "",
        });
        model
            .sentence(domain, scope)
            .inspect(|sentence| self.note(format_args!("{sentence}{advice}")));
        let lacks_lines =
            |part: &Part| part.network().is_some_and(|it| !portflow::physics::applies(it));
        let may_tie = can_store || scope.holds.contains(&"global_constraints");
        if scope.physics && !may_tie && parts.iter().all(lacks_lines) {
            self.note(
                self.spelt("no arc has a reactance or an efficiency, so [physics] changes nothing"),
            );
        }
    }

    /// A part in which these arcs are never lost.
    ///
    /// # Errors
    /// If it lacks one of them.
    #[doc(hidden)]
    pub fn with_reliable(&self, part: Part, arcs: &[String]) -> Result<Part, AskError> {
        Ok(crate::reliable::marked(&[part], arcs).map_err(Stop::into_error)?[0].clone())
    }

    /// The network of a page, after the checks and the notes that a question would have had.
    ///
    /// # Errors
    /// If the part does not meet the needs.
    #[doc(hidden)]
    pub fn open_page<'a>(
        &self,
        part: &'a Part,
        needs: Needs,
        physics: bool,
    ) -> Result<&'a Network, AskError> {
        self.vet(part, needs).map_err(Stop::into_error)?;
        let scope = Scope::of(Subject::Prices).under(physics);
        self.vet_fields(part, &scope).map_err(Stop::into_error)?;
        self.note_model(std::slice::from_ref(part), &scope);
        Ok(part.graph().map_err(Stop::into_error)?)
    }
}

impl Model {
    fn sentence(&self, domain: Option<Domain>, scope: &Scope) -> Option<String> {
        let is_congested = scope.obeys.contains(&Field::Time);
        let law = domain.and_then(|domain| match domain {
            Domain::Power => (!scope.physics).then_some("voltage angles"),
            Domain::Gas => Some("gas pressure"),
            Domain::Road => (!is_congested).then_some("congestion"),
            _ => Some("the network's physics"),
        });
        let is_said = |name: &&str| match *name {
            "reactance" | "shift" | "angle_min" | "angle_max" => domain == Some(Domain::Power),
            "pressure" => domain == Some(Domain::Gas),
            "time" => domain == Some(Domain::Road),
            _ => false,
        };
        let others = self.left_out.iter().map(String::as_str).filter(|name| !is_said(name));
        let others = others.map(|name| format!("`{name}`"));
        let ignored: Vec<String> = law.map(str::to_owned).into_iter().chain(others).collect();
        let ignored = match &ignored[..] {
            [] => return None,
            [only] => only.clone(),
            [first @ .., last] => format!("{} and {last}", first.join(", ")),
        };
        let only_forbids = self.left_out.iter().all(|name| ONLY_FORBIDS.contains(&name.as_str()));
        let consequence = match scope.subject {
            _ if law == Some("congestion") => "and real traffic may pass a road's capacity",
            Subject::Ranges | Subject::Traffic if only_forbids => "so these are outer bounds",
            Subject::Ranges | Subject::Traffic => "so the real network may carry more or less",
            Subject::Building => "so what is built may fall short, or be needless",
            Subject::Prices => "so real flows and prices may differ either way",
            Subject::Risks if only_forbids => "so the real risk may be higher",
            Subject::Risks => "so the real risk may be higher or lower",
            Subject::Rankings => "so the real ranking may differ",
            Subject::Comparisons => "so the real parts may compare otherwise",
        };
        let model = if scope.physics { "this model" } else { "a transport model" };
        Some(format!("{model} ignores {ignored}, {consequence}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_called_an_outer_bound_only_where_it_is_one() {
        let claims = |left_out: &[&str], domain, subject| {
            let left_out = left_out.iter().map(|&name| name.to_owned()).collect();
            let sentence = Model { physics: false, left_out }.sentence(domain, &Scope::of(subject));
            sentence.unwrap().contains("outer bounds")
        };
        assert!(claims(&["reactance", "ramp_limit_up"], Some(Domain::Power), Subject::Ranges));
        assert!(claims(&[], Some(Domain::Gas), Subject::Ranges));
        assert!(!claims(&["reactance", "efficiency"], Some(Domain::Power), Subject::Ranges));
        assert!(!claims(&["committable"], None, Subject::Ranges));
        assert!(!claims(&[], Some(Domain::Road), Subject::Ranges));
        for subject in [Subject::Prices, Subject::Rankings, Subject::Comparisons] {
            assert!(!claims(&["reactance"], Some(Domain::Power), subject));
        }
    }
}
