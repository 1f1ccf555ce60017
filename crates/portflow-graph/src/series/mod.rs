//! Steps of time, and the numbers of a network that change from one to the next.

mod check;
#[cfg(feature = "serde")]
mod serial;
mod state;
mod target;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use portflow_number::Amount;

pub use check::SeriesError;
pub use target::{Element, Target};

/// Steps of time, and the numbers of one network that change from step to step.
///
/// Each such number is a factor times a column, which has a value for each step. Many may share one column, as demands
/// share a load profile, and no product is taken until it is needed.
///
/// ```
/// use portflow_graph::{Amount, Element, Interval, Network, Series, Target};
///
/// let mut builder = Network::builder();
/// builder.supply("farm", 0..=80);
/// let network = builder.build()?;
///
/// let mut series = Series::new(2);
/// let wind = ["0.25".parse::<Amount>()?, 1.into()];
/// series.vary(Target::Upper(Element::Supply(0)), 80, wind);
/// series.check(&network)?;
/// let farm = network.find_node("farm").unwrap();
/// assert_eq!(series.network_at(&network, 0).supply(farm), Some(&Interval::try_from(0..=20)?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
/// Methods that take a step panic if it is past the last, and those that take a network may panic unless it passes
/// [`check`](Self::check).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Series {
    hours: Vec<Amount>,
    names: Option<Vec<String>>,
    /// For costs, and for energy.
    weights: Option<[Vec<Amount>; 2]>,
    /// A column of one value is the same at every step.
    varying: BTreeMap<Target, (Amount, Arc<[Amount]>)>,
    emission_limit: Option<Amount>,
}

/// One step of an hour, in which nothing changes.
impl Default for Series {
    fn default() -> Self {
        Self::new(1)
    }
}

impl Series {
    /// So many steps of an hour each, in which nothing changes.
    pub fn new(steps: usize) -> Self {
        Self::with_hours(vec![1.into(); steps])
    }

    /// Steps of these lengths, in which nothing changes.
    pub fn with_hours(hours: Vec<Amount>) -> Self {
        Self { hours, names: None, weights: None, varying: BTreeMap::new(), emission_limit: None }
    }

    /// Names each step.
    pub fn set_names(&mut self, names: Vec<String>) {
        self.names = Some(names);
    }

    /// Lets each step count for other hours than it lasts: `costs` in the sum of costs, and `energy` in the sums of
    /// energy and emissions. Stores still fill by the steps' own lengths.
    pub fn set_weights(&mut self, costs: Vec<Amount>, energy: Vec<Amount>) {
        self.weights = Some([costs, energy]);
    }

    /// Makes `target` the product of `factor` and `column`, which has a value for each step or one for all.
    pub fn vary(
        &mut self,
        target: Target,
        factor: impl Into<Amount>,
        column: impl Into<Arc<[Amount]>>,
    ) {
        self.varying.insert(target, (factor.into(), column.into()));
    }

    /// Keeps only the targets for which `keep` is true. The others are as the network has them.
    pub fn retain(&mut self, keep: impl Fn(Target) -> bool) {
        self.varying.retain(|&target, _| keep(target));
    }

    /// Limits the sum of the [emissions](Target::Emission) over all the steps.
    pub fn limit_emissions(&mut self, most: impl Into<Amount>) {
        self.emission_limit = Some(most.into());
    }

    /// How many steps there are.
    pub fn steps(&self) -> usize {
        self.hours.len()
    }

    /// A step's name, if the steps have names.
    pub fn name(&self, step: usize) -> Option<&str> {
        Some(&self.names.as_ref()?[step])
    }

    /// The length of each step.
    pub fn hours(&self) -> &[Amount] {
        &self.hours
    }

    /// The hours for which each step counts in the sum of costs.
    pub fn cost_weights(&self) -> &[Amount] {
        self.weights.as_ref().map_or(&self.hours, |[costs, _]| costs)
    }

    /// The hours for which each step counts in the sums of energy and emissions.
    pub fn energy_weights(&self) -> &[Amount] {
        self.weights.as_ref().map_or(&self.hours, |[_, energy]| energy)
    }

    /// The limit on emissions.
    pub fn emission_limit(&self) -> Option<&Amount> {
        self.emission_limit.as_ref()
    }

    /// Each target that is given, in order, with its factor and its column.
    pub fn targets(&self) -> impl Iterator<Item = (Target, &Amount, &Arc<[Amount]>)> + Clone {
        self.varying.iter().map(|(&target, (factor, column))| (target, factor, column))
    }

    /// A target's value at a step, if it is given. Zero times an infinity is zero.
    pub fn value(&self, target: Target, step: usize) -> Option<Amount> {
        let (factor, column) = self.varying.get(&target)?;
        let value = &column[if column.len() == 1 { 0 } else { step }];
        Some(factor.checked_mul(value).unwrap_or_default())
    }

    /// Only these steps. A limit on emissions stays as it is.
    #[must_use]
    pub fn slice(&self, steps: Range<usize>) -> Self {
        let part = |column: &[Amount]| column[steps.clone()].to_vec();
        let mut parts = foldhash::HashMap::<*const Amount, Arc<[Amount]>>::default();
        let mut varying = self.varying.clone();
        for (_, column) in varying.values_mut().filter(|(_, column)| column.len() > 1) {
            *column = parts.entry(column.as_ptr()).or_insert_with(|| part(column).into()).clone();
        }
        Self {
            hours: part(&self.hours),
            names: self.names.as_ref().map(|names| names[steps.clone()].to_vec()),
            weights: self.weights.as_ref().map(|both| both.each_ref().map(|it| part(it))),
            varying,
            emission_limit: self.emission_limit.clone(),
        }
    }
}
