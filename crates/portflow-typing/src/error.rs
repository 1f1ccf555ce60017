//! Why an operation on typings was refused.

use portflow_number::{Direction, NumberError};

use crate::{Contract, Typing};

/// Why an operation on typings was refused. Infeasibility is no error: see [`Outcome`](crate::Outcome).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TypingError {
    /// No port has this name.
    #[error("there is no port `{name}`; {}", list_ports(ports))]
    #[non_exhaustive]
    UnknownPort {
        /// The name asked for.
        name: String,
        /// The ports that exist.
        ports: Vec<String>,
    },
    /// One set or assignment names a port twice.
    #[error("the port `{name}` is given twice; {}", list_ports(ports))]
    #[non_exhaustive]
    RepeatedPort {
        /// The name.
        name: String,
        /// The ports that exist.
        ports: Vec<String>,
    },
    /// Two ports of one typing would share a name.
    #[error("two ports are named `{name}`: rename one of them")]
    #[non_exhaustive]
    NameClash {
        /// The name.
        name: String,
    },
    /// Two inputs, or two outputs, were to be bound.
    #[error(
        "cannot bind `{first}` to `{second}`: both are `{direction}` ports. Bind an input to an \
         output, or give one of them the direction `both`"
    )]
    #[non_exhaustive]
    SameDirection {
        /// One port.
        first: String,
        /// The other.
        second: String,
        /// Their direction.
        direction: Direction,
    },
    /// A port was assigned an infinity.
    #[error("the value of the port `{name}` must be finite")]
    #[non_exhaustive]
    InfiniteValue {
        /// The port.
        name: String,
    },
    /// One connected part has more than [`Typing::MAX_PORTS`] ports.
    #[error(
        "a full typing can have at most {} connected ports, and this has {ports}",
        Typing::MAX_PORTS
    )]
    #[non_exhaustive]
    TooManyPorts {
        /// How many it has.
        ports: usize,
    },
    /// Tables do not fit the ports that they were given with.
    #[error("the tables do not fit their ports: {reason}")]
    #[non_exhaustive]
    Malformed {
        /// What is wrong.
        reason: &'static str,
    },
    /// A list offered as a principal typing lacks the type of a set.
    #[error(
        "the type of `{set}` is missing: a principal typing has one for every set of connected ports"
    )]
    #[non_exhaustive]
    MissingType {
        /// The set, in the paper's notation.
        set: String,
    },
    /// One set is given two types.
    #[error("the type of `{set}` is given twice: keep one")]
    #[non_exhaustive]
    RepeatedType {
        /// The set, in the paper's notation.
        set: String,
    },
    /// The ports balance, but the type of a set is not the opposite of its complement's.
    #[error(
        "not a principal typing: {set} and {complement}, but what enters through one set leaves \
         through the other, so each type must be minus the other"
    )]
    #[non_exhaustive]
    Asymmetric {
        /// The set and its type, in words.
        set: String,
        /// The other ports and their type, in words.
        complement: String,
    },
    /// Some bound of a table is not reached by any assignment that meets the others.
    #[error(
        "not a principal typing: the types of `{}` are not submodular, so no network reaches all \
         their bounds",
        sets.join("`, `")
    )]
    #[non_exhaustive]
    NotSubmodular {
        /// Two sets, their intersection and their union, in the paper's notation. With supplies, some may be replaced
        /// by their complements.
        sets: Vec<String>,
    },
    /// Two parts to be compared or intersected do not have the same port names.
    #[error(
        "the parts have different ports: {}. Ports match by name, so rename them, or add the \
         missing ones with bounds [0, 0]",
        list_unmatched(first, second)
    )]
    #[non_exhaustive]
    DifferentPorts {
        /// The ports that only the first part has.
        first: Vec<String>,
        /// The ports that only the second part has.
        second: Vec<String>,
    },
    /// Two parts to be compared or intersected give one port different directions.
    #[error(
        "the port `{name}` is `{first}` in one part and `{second}` in the other: give it the same \
         direction in both"
    )]
    #[non_exhaustive]
    DifferentDirections {
        /// The port.
        name: String,
        /// Its direction in the first part.
        first: Direction,
        /// Its direction in the second part.
        second: Direction,
    },
    /// Linear programming is needed over more than [`Contract::MAX_PORTS`] ports.
    #[error(
        "this needs exact linear programming, which takes at most {} linked ports, and there are \
         {ports}: group some ports into one",
        Contract::MAX_PORTS
    )]
    #[non_exhaustive]
    TooManyLinkedPorts {
        /// How many there are.
        ports: usize,
    },
    /// The numbers are past a limit.
    #[error(transparent)]
    Number(#[from] NumberError),
}

impl TypingError {
    #[doc(hidden)]
    pub fn too_many_linked_ports(ports: usize) -> Self {
        Self::TooManyLinkedPorts { ports }
    }
}

fn list_ports(ports: &[String]) -> String {
    match ports {
        [] => "there are no ports".to_owned(),
        _ => format!("the ports are {}", list(ports)),
    }
}

fn list_unmatched(first: &[String], second: &[String]) -> String {
    let sides =
        [("first", first), ("second", second)].into_iter().filter(|side| !side.1.is_empty());
    let clauses = sides.map(|(side, ports)| format!("only the {side} has {}", list(ports)));
    clauses.collect::<Vec<_>>().join(", and ")
}

fn list(names: &[String]) -> String {
    const SHOWN: usize = 60;
    match names.len() {
        0..=SHOWN => names.join(", "),
        count => format!("{} and {} more", names[..SHOWN].join(", "), count - SHOWN),
    }
}
