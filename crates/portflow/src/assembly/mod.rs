//! Composing networks and saved typings.

mod blame;
mod cluster;
mod error;
mod kept;
mod live;
mod order;
mod plan;
mod run;
mod wiring;

use std::ptr;

use foldhash::{HashMap, HashMapExt};
use portflow_graph::Network;
use portflow_typing::{Component, Outcome, Typing};
use rayon::prelude::*;
use tracing::debug_span;

pub use self::blame::AssemblyConflict;
use self::cluster::Cluster;
pub use self::error::AssemblyError;
pub use self::live::LiveAssembly;
use self::run::Job;
use self::wiring::Wiring;
use crate::Solver;

/// What an [`Assembly`] is made of. A `&Network` or a `&Typing` converts to it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Part<'a> {
    /// A network, which is typed once however often it is added.
    Network(&'a Network),
    /// A principal typing.
    Typing(&'a Typing),
}

impl<'a> From<&'a Network> for Part<'a> {
    fn from(network: &'a Network) -> Self {
        Self::Network(network)
    }
}

impl<'a> From<&'a Typing> for Part<'a> {
    fn from(typing: &'a Typing) -> Self {
        Self::Typing(typing)
    }
}

/// One use of a part.
#[derive(Debug, Clone)]
struct Member<'a> {
    name: String,
    is_labelled: bool,
    part: Part<'a>,
}

/// Parts and the bindings between their ports, for [`Solver::compose`].
///
/// Ports of one name in two parts bind, as do those given to [`bind`](Self::bind): what leaves through one enters
/// through the other. An input binds to an output, and a two-way port to any. The other ports stay open, in the order in
/// which they were added.
///
/// ```
/// use portflow::{Assembly, Direction, Network, Solver};
///
/// let mut builder = Network::builder();
/// builder.port("in", Direction::In, "tap", 0..=10);
/// builder.port("out", Direction::Out, "tap", 0..);
/// builder.supply("tap", -3..=-3);
/// let street = builder.build()?;
///
/// let mut assembly = Assembly::new();
/// assembly.add_labelled("upper", &street).add_labelled("lower", &street).bind("upper.out", "lower.in");
/// let typing = Solver::new().compose(&assembly)?.into_result()?;
/// assert_eq!(typing.type_of(["upper.in"])?.to_string(), "[6, 10]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Assembly<'a> {
    members: Vec<Member<'a>>,
    bindings: Vec<[String; 2]>,
}

impl<'a> Assembly<'a> {
    /// An assembly with no parts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a part whose ports keep their names. `name` stands for it in errors and conflicts.
    pub fn add(&mut self, name: impl Into<String>, part: impl Into<Part<'a>>) -> &mut Self {
        self.members.push(Member { name: name.into(), is_labelled: false, part: part.into() });
        self
    }

    /// Adds a part whose ports are renamed to `label.port`, so that one part can be used many times.
    pub fn add_labelled(
        &mut self,
        label: impl Into<String>,
        part: impl Into<Part<'a>>,
    ) -> &mut Self {
        self.members.push(Member { name: label.into(), is_labelled: true, part: part.into() });
        self
    }

    /// Binds two ports, which may belong to one part. Names are checked when the assembly is composed.
    pub fn bind(&mut self, first: impl Into<String>, second: impl Into<String>) -> &mut Self {
        self.bindings.push([first.into(), second.into()]);
        self
    }
}

type Composed<T> = Result<Outcome<T, AssemblyConflict>, AssemblyError>;

impl Solver {
    /// The principal typing of an assembly, over its open ports. Parts that no binding links stay separate components.
    ///
    /// The order of merges is planned first, and independent merges run in parallel. Each takes time exponential in the
    /// ports that are open or bound at that point, so a chain of small parts takes linear time.
    ///
    /// # Errors
    /// If the bindings are unclear or join two inputs or two outputs, a network cannot be typed, too many ports stay
    /// open, or the plan is too wide or past [`max_memory`](Self::max_memory). A plan is refused before it starts.
    pub fn compose(
        &self,
        assembly: &Assembly<'_>,
    ) -> Result<Outcome<Typing, AssemblyConflict>, AssemblyError> {
        let _span = debug_span!("compose").entered();
        let wiring = Wiring::new(assembly)?;
        let typed = match self.type_networks(&assembly.members)? {
            Outcome::Feasible(typed) => typed,
            Outcome::Infeasible(conflict) => return Ok(Outcome::Infeasible(conflict)),
        };
        let typings = assembly.members.iter().map(|member| match member.part {
            Part::Network(network) => &typed[&address(network)],
            Part::Typing(typing) => typing,
        });
        let clusters = Cluster::all(&wiring, typings);
        let jobs: Vec<_> = clusters.par_iter().map(|cluster| Job::new(cluster, self)).collect();
        let jobs: Vec<Job<'_>> = jobs.into_iter().collect::<Result<_, _>>()?;
        let outcomes: Vec<_> = jobs.par_iter().map(Job::run).collect();
        let outcomes: Vec<_> = outcomes.into_iter().collect::<Result<_, _>>()?;
        let components: Result<Vec<Component>, _> =
            outcomes.into_iter().map(Outcome::into_result).collect();
        Ok(match components {
            Ok(components) => {
                Outcome::Feasible(Typing::from_components(wiring.open_ports(), components)?)
            }
            Err(conflict) => Outcome::Infeasible(conflict),
        })
    }

    /// The typing of each distinct network, by its address.
    fn type_networks(&self, members: &[Member<'_>]) -> Composed<HashMap<usize, Typing>> {
        let mut typed = HashMap::new();
        let networks = members.iter().enumerate().filter_map(|(index, member)| match member.part {
            Part::Network(network) => Some((index, network)),
            Part::Typing(_) => None,
        });
        let networks: Vec<(usize, &Network)> = networks
            .filter(|(_, network)| typed.insert(address(network), Typing::default()).is_none())
            .collect();
        let outcomes: Vec<_> =
            networks.par_iter().map(|(_, network)| self.typing(network)).collect();
        for ((index, network), outcome) in networks.into_iter().zip(outcomes) {
            let part = || members[index].name.clone();
            match outcome.map_err(|cause| AssemblyError::Part { part: part(), cause })? {
                Outcome::Feasible(typing) => typed.insert(address(network), typing),
                Outcome::Infeasible(witness) => {
                    return Ok(Outcome::Infeasible(AssemblyConflict::within(
                        index,
                        part(),
                        witness,
                    )));
                }
            };
        }
        Ok(Outcome::Feasible(typed))
    }
}

fn address(network: &Network) -> usize {
    ptr::from_ref(network).addr()
}
