//! The options that make a question secure, and the keys of its groups.

use portflow::physics::{self, Physics};
use portflow::{Amount, ArcId, Field, Network};
use portflow_formats::{find_arcs, read_keys};
use serde::Deserialize;

use crate::error::{Asked, refuse};
use crate::model::Scope;
use crate::questions::physics::{Floats, figure};
use crate::request::{Dispatch, Table};
use crate::text::{counted, node_name};
use crate::{Asker, Needs, Part};

/// How the members of each group share its value.
#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Keys {
    /// By the most that their supplies can put in.
    Capacity,
    /// By their demands.
    Demand,
    /// Equally.
    Equal,
    /// By a table with the columns `node` and `key`.
    Table(Table),
}

options! {
    /// Which lines may be lost, and what must hold then.
    pub struct Contingencies {
        /// Multiplies the ratings after a loss.
        emergency: Option<Amount>,
        /// Looks only at these lines. Each item is an arc, or `@FILE`.
        monitor: Option<Vec<String>>,
        /// Loses only these lines, named likewise.
        losses: Option<Vec<String>>,
    }
}

options! {
    /// What a question under physics obeys beyond the network itself. Any of it implies physics.
    pub struct Security {
        /// Every line stays within its rating after any one line's loss that makes no island, and nothing is redispatched.
        secure: bool,
        /// Narrows that.
        contingencies: Contingencies,
        /// Lets a line pass its rating, at this price for each unit of its greatest excess.
        overload_cost: Option<Amount>,
        /// Shares each group's value among its members in a fixed proportion.
        keys: Option<Keys>,
        /// Holds the supplies and the controllable arcs at this dispatch, so that the ports' values are shifts from it.
        dispatch: Option<Dispatch>,
    }
}

/// The fields that decide what is lost, and then those that decide a dispatch.
pub(crate) const OF_SCREENING: &[Field] =
    &[Field::Circuits, Field::Reliable, Field::SetPoint, Field::Reference];

/// The arcs that a list names, if there is one.
pub(crate) fn arcs(network: &Network, list: Option<&Vec<String>>) -> Asked<Option<Vec<ArcId>>> {
    Ok(list.map(|items| find_arcs(network, items)).transpose()?)
}

impl Contingencies {
    pub(crate) fn among(&self, network: &Network, asker: &Asker) -> Asked<physics::Security> {
        if !network.has_field(Field::Reactance) {
            return refuse(asker.spelt(
                "no arc has a reactance, so there is no line to lose: `[?outages]` loses arcs of any kind",
            ));
        }
        let factor = self.emergency.as_ref().map_or(1.0, Amount::to_f64);
        let security = physics::Security::default().emergency(factor);
        let security = arcs(network, self.monitor.as_ref())?
            .into_iter()
            .fold(security, |it, arcs| it.monitor(arcs));
        let is_reliable = |arc: &portflow::Arc<'_>| {
            arc.field(Field::Reactance).is_some()
                && arc.field(Field::Reliable).is_some_and(|it| !it.is_zero())
        };
        let reliable = network.declared_arcs().filter(is_reliable).count();
        if reliable > 0 && self.losses.is_none() {
            asker.note(format_args!(
                "{} marked `reliable` will not be lost",
                counted(reliable, "line")
            ));
        }
        Ok(arcs(network, self.losses.as_ref())?
            .into_iter()
            .fold(security, |it, arcs| it.losses(arcs)))
    }
}

/// A [`Security`] in terms of one network.
#[derive(Default)]
pub(crate) struct Rules {
    security: Option<physics::Security>,
    overload_cost: Option<f64>,
    keys: Option<physics::Keys>,
    base: Option<physics::Screened>,
}

/// Physics alone.
pub(crate) static NO_RULES: Rules =
    Rules { security: None, overload_cost: None, keys: None, base: None };

impl Rules {
    pub(crate) fn security(&self) -> Option<&physics::Security> {
        self.security.as_ref()
    }

    pub(crate) fn prices_overloads(&self) -> bool {
        self.overload_cost.is_some()
    }

    pub(crate) fn over<'a>(&'a self, physics: Physics<'a>) -> Physics<'a> {
        let physics = self.security.iter().fold(physics, Physics::secure);
        let physics = self.overload_cost.into_iter().fold(physics, Physics::overload_cost);
        let physics = self.base.iter().fold(physics, Physics::holding);
        self.keys.iter().fold(physics, Physics::keys)
    }
}

impl Security {
    /// Whether anything is set, which is then an error or implies physics.
    pub fn is_given(&self) -> bool {
        self.secure || self.keys.is_some() || self.dispatch.is_some() || self.needs_secure()
    }

    fn needs_secure(&self) -> bool {
        let Contingencies { emergency, monitor, losses } = &self.contingencies;
        emergency.is_some() || monitor.is_some() || losses.is_some() || self.overload_cost.is_some()
    }

    pub(crate) fn needs(&self, needs: Needs) -> Needs {
        let sizes = matches!(self.keys, Some(Keys::Capacity | Keys::Demand));
        let needs = Needs { sizes, keys: self.keys.is_some(), ..needs };
        self.dispatch.iter().fold(needs, |needs, dispatch| dispatch.needs(needs))
    }

    pub(crate) fn scope(&self, scope: Scope) -> Scope {
        let obeys = match self.dispatch {
            Some(_) => OF_SCREENING,
            None if self.secure => &OF_SCREENING[..2],
            None => scope.obeys,
        };
        Scope { physics: scope.physics || self.is_given(), obeys, ..scope }
    }

    /// The [rules](Self::rules) of a question over steps, which can obey only `secure` and what narrows it.
    pub(crate) fn rules_over_steps(&self, asker: &Asker, parts: &[Part]) -> Asked<Rules> {
        if self.overload_cost.is_some() || self.keys.is_some() || self.dispatch.is_some() {
            return refuse(
                asker
                    .spelt("[overload_cost] and [keys] are for one step, which [snapshot] chooses"),
            );
        }
        Ok(self.rules(asker, parts)?.unwrap_or_default())
    }

    /// The rules of the one network among the parts, if anything is set.
    pub(crate) fn rules(&self, asker: &Asker, parts: &[Part]) -> Asked<Option<Rules>> {
        if !self.is_given() {
            return Ok(None);
        } else if self.needs_secure() && !self.secure {
            return refuse(
                asker.spelt("[emergency], [monitor], [losses] and [overload_cost] need [secure]"),
            );
        }
        let part = Part::only(parts)?;
        let Some(network) = part.network().filter(|it| !it.has_sealed_parts()) else {
            let why = asker
                .spelt("[secure], [keys] and [dispatch] need the network's own lines and nodes");
            return refuse(format_args!(
                "{} is no network, or has a saved typing beside it: {why}",
                part.name
            ));
        };
        Ok(Some(Rules {
            security: self.secure.then(|| self.contingencies.among(network, asker)).transpose()?,
            overload_cost: self.overload_cost.as_ref().map(Amount::to_f64),
            keys: self.keys.as_ref().map(|keys| keys.among(part, network, asker)).transpose()?,
            base: self.dispatch.as_ref().map(|it| base_case(it, part, asker)).transpose()?,
        }))
    }
}

/// The flows of a dispatch, with nothing lost.
fn base_case(dispatch: &Dispatch, part: &Part, asker: &Asker) -> Asked<physics::Screened> {
    let (network, intact) = (part.graph()?, physics::Security::default().losses([]).monitor([]));
    let (screening, mut floats) =
        (dispatch.screening(part, asker)?.security(intact), Floats::new(asker, network));
    let base = floats.found(floats.physics().screen(&screening))?;
    for &(node, amount) in base.references().iter().take(6) {
        let (node, amount) =
            (node_name(network, node), figure(&physics::rounded(amount, base.size())));
        asker.note(format_args!("to balance the dispatch, node {node} puts in {amount} more"));
    }
    Ok(base)
}

impl Keys {
    fn among(&self, part: &Part, network: &Network, asker: &Asker) -> Asked<physics::Keys> {
        if !network.ports().any(|port| network.is_hub(port.node())) {
            asker.warn(
                asker.spelt("no port is a group of several nodes, so [keys] changes nothing"),
            );
        }
        let of_supplies = |keys: fn(&Network) -> physics::Keys| {
            let sized = part.facts.with_supplies.as_deref().unwrap_or(network);
            if sized.supplies().len() == 0 {
                return refuse(asker.spelt(
                    "[keys] by capacity or demand need the nodes' supplies, and there are none: give a table of keys",
                ));
            }
            let keys = keys(sized);
            let own = |node| Some((network.find_node(&sized.node_name(node))?, keys.weight(node)));
            Ok(sized.declared_nodes().filter_map(own).collect())
        };
        match self {
            Self::Capacity => of_supplies(physics::Keys::capacity),
            Self::Demand => of_supplies(physics::Keys::demand),
            Self::Equal => Ok(physics::Keys::equal(network)),
            Self::Table(table) => {
                let keys = asker
                    .read_tables(std::slice::from_ref(table), |mut sources, options| {
                        read_keys(sources.remove(0), network, options)
                    })?;
                Ok(keys.into_iter().map(|(node, key)| (node, key.to_f64())).collect())
            }
        }
    }
}
